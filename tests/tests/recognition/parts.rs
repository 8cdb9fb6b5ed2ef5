//! Parts whose features are known.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::recognition::Class::*;
use locule::recognition::{Error, Part, Recognition, Stock, maximal_volumes};
use locule::{Feature, Model, Path, Relation, Shape, Vector};

use crate::{block, classes, cut, part, sized, whole};

fn crossing_slots() -> Part {
    block([
        cut(Shape::cuboid(80.0, 10.0, 8.0), [0.0, 20.0, 22.0]),
        cut(Shape::cuboid(12.0, 50.0, 15.0), [30.0, 0.0, 15.0]),
    ])
}

#[test]
fn a_slot_in_two_pieces_is_one_volume_that_shares_a_cell() {
    let found = whole(&crossing_slots());
    let deep = sized(
        &found,
        "rectangular_through_slot 1",
        &[("width", 12.0), ("depth", 15.0), ("length", 50.0)],
    );
    let split = sized(
        &found,
        "rectangular_through_slot 2",
        &[("width", 10.0), ("depth", 8.0), ("length", 80.0)],
    );
    assert_eq!(
        (
            split.faces.len(),
            found.cells(split).len(),
            found.removal().len()
        ),
        (6, 3, 4)
    );
    assert_relative_eq!(
        (found.cells(deep) & found.cells(split)).volume(),
        12.0 * 10.0 * 8.0,
        max_relative = 1e-9
    );
    assert_eq!(
        found
            .interactions()
            .iter()
            .map(|pair| pair.relation())
            .collect::<Vec<_>>(),
        [Relation::Overlap]
    );
    assert_eq!(split.access.len(), 3);
    assert!(
        [Vector::x(), -Vector::x(), Vector::z()]
            .iter()
            .all(|way| split.access.contains(way))
    );
}

#[test]
fn each_step_can_be_taken_alone() {
    let part = crossing_slots();
    let stock = Stock::fit(&part);
    let mut volumes = maximal_volumes(&part, &stock).unwrap();
    volumes.retain(|volume| volume.faces().len() == 6);
    let found = Recognition::compose(&part, &stock, volumes.clone()).unwrap();
    assert_eq!(
        (found.instances().len(), found.unrecognised()[0].faces.len()),
        (1, 3)
    );
    assert_relative_eq!(
        found.misfit(),
        12.0 * (50.0 * 15.0 - 80.0),
        max_relative = 1e-9
    );
    assert!(Recognition::compose(&block([]), &stock, volumes).is_err());
}

#[test]
fn holes_of_every_kind_have_their_sizes() {
    let drill = Shape::revolve([[0.0, -2.0], [4.0, 0.0], [4.0, 12.0], [0.0, 12.0]], 360.0);
    let found = whole(&block([
        cut(Shape::cylinder(3.0, 30.0), [15.0, 25.0, 0.0]),
        cut(Shape::cylinder(6.0, 7.0), [15.0, 25.0, 23.0]),
        cut(Shape::cylinder(2.5, 30.0), [40.0, 25.0, 0.0]),
        cut(Shape::cone(0.0, 5.0, 5.0), [40.0, 25.0, 25.0]),
        cut(drill, [65.0, 25.0, 18.0]),
    ]));
    assert_eq!(
        classes(&found),
        [
            ThroughHole,
            ThroughHole,
            BlindHole,
            Counterbore,
            Countersink
        ]
    );
    let blind = sized(
        &found,
        "blind_hole 1",
        &[
            ("diameter", 8.0),
            ("depth", 12.0),
            ("angle", 2.0 * 2f64.atan().to_degrees()),
        ],
    );
    assert_eq!(blind.access, [Vector::z()]);
    sized(
        &found,
        "countersink 1",
        &[("diameter", 10.0), ("angle", 90.0), ("depth", 2.5)],
    );
    let bore = sized(
        &found,
        "counterbore 1",
        &[("diameter", 12.0), ("depth", 7.0)],
    );
    assert_eq!(
        bore.readings
            .iter()
            .map(|reading| reading.class)
            .collect::<Vec<_>>(),
        [Counterbore, BlindHole]
    );
    assert_relative_eq!(
        found.cells(bore).volume(),
        PI * 36.0 * 7.0,
        max_relative = 1e-9
    );
}

#[test]
fn a_boss_and_a_fillet_stand_in_their_pocket() {
    let fillet = Path::from([
        [0.0, 0.0, 0.0],
        [3.0, 0.0, -(PI / 8.0).tan()],
        [0.0, 3.0, 0.0],
    ]);
    let found = whole(&block([
        cut(Shape::cuboid(50.0, 30.0, 10.0), [10.0, 10.0, 20.0]),
        Feature::add("boss", Shape::cylinder(5.0, 6.0)).at(35.0, 25.0, 20.0),
        Feature::add("fillet", Shape::extrude(fillet, 50.0))
            .at(10.0, 10.0, 20.0)
            .along(1.0, 0.0, 0.0)
            .facing(0.0, 1.0, 0.0),
    ]));
    assert_eq!(classes(&found), [RectangularPocket, Round, Boss]);
    sized(
        &found,
        "rectangular_pocket 1",
        &[("length", 50.0), ("width", 30.0), ("depth", 10.0)],
    );
    assert_eq!(
        sized(&found, "boss 1", &[("diameter", 10.0), ("height", 6.0)])
            .faces
            .len(),
        2
    );
    let fillet = sized(&found, "round 1", &[("radius", 3.0)]);
    assert_relative_eq!(
        found.cells(fillet).volume(),
        50.0 * 9.0 * (1.0 - PI / 4.0),
        max_relative = 1e-9
    );
}

#[test]
fn mitred_chamfers_are_cut_back() {
    let mouth = [
        [10.0, 10.0, 28.0],
        [40.0, 10.0, 28.0],
        [40.0, 30.0, 28.0],
        [10.0, 30.0, 28.0],
        [8.0, 8.0, 30.0],
        [42.0, 8.0, 30.0],
        [42.0, 32.0, 30.0],
        [8.0, 32.0, 30.0],
    ];
    let faces = [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
        [0, 1, 5, 4],
        [1, 2, 6, 5],
        [2, 3, 7, 6],
        [3, 0, 4, 7],
    ];
    let found = whole(&block([
        cut(Shape::cuboid(30.0, 20.0, 10.0), [10.0, 10.0, 20.0]),
        Feature::remove("mouth", Shape::polyhedron(mouth, faces)),
    ]));
    assert_eq!(
        classes(&found),
        [Chamfer, Chamfer, Chamfer, Chamfer, RectangularPocket]
    );
    sized(&found, "chamfer 1", &[("distance", 2.0), ("angle", 45.0)]);
}

#[test]
fn an_outline_with_no_name_is_a_pocket() {
    let corners = [
        [0.0, 0.0],
        [40.0, 0.0],
        [40.0, 10.0],
        [10.0, 10.0],
        [10.0, 30.0],
        [0.0, 30.0],
    ];
    let found = whole(&block([cut(
        Shape::extrude(corners, 9.0),
        [10.0, 10.0, 21.0],
    )]));
    assert_eq!(sized(&found, "pocket 1", &[("depth", 9.0)]).faces.len(), 7);
}

#[test]
fn a_shaft_is_turned_from_a_cylinder() {
    let outline = [
        [0.0, 0.0],
        [10.0, 0.0],
        [10.0, 20.0],
        [8.0, 20.0],
        [8.0, 23.0],
        [10.0, 23.0],
        [10.0, 40.0],
        [6.0, 40.0],
        [6.0, 60.0],
        [0.0, 60.0],
    ];
    let found = whole(&part([Feature::add(
        "shaft",
        Shape::revolve(outline, 360.0),
    )
    .along(1.0, 2.0, 3.0)]));
    assert_relative_eq!(
        found.stock().volume(),
        PI * 100.0 * 60.0,
        max_relative = 1e-9
    );
    assert_eq!(classes(&found), [Groove, Turning]);
    sized(&found, "groove 1", &[("diameter", 16.0)]);
}

#[test]
fn what_is_not_recognised_is_reported_and_still_removed() {
    let part = block([
        cut(Shape::torus(12.0, 4.0), [40.0, 25.0, 30.0]).along(0.0, 0.3, 1.0),
        cut(Shape::sphere(6.0), [52.0, 25.0, 30.0]),
        cut(Shape::cylinder(3.0, 30.0), [8.0, 8.0, 0.0]),
    ]);
    let dent = [
        [60.0, 2.0, 30.0],
        [75.0, 3.0, 30.0],
        [70.0, 12.0, 30.0],
        [62.0, 11.0, 30.0],
        [67.0, 7.0, 21.0],
    ];
    let dented = block([Feature::remove(
        "dent",
        Shape::polyhedron(
            dent,
            [
                vec![0, 1, 2, 3],
                vec![0, 1, 4],
                vec![1, 2, 4],
                vec![2, 3, 4],
                vec![3, 0, 4],
            ],
        ),
    )]);
    for part in [&part, &dented] {
        assert_relative_eq!(
            Recognition::of(part).unwrap().model().volume(),
            part.volume(),
            max_relative = 1e-9
        );
    }
    let found = Recognition::of(&dented).unwrap();
    assert_eq!(
        (
            found.instances().len(),
            found.unrecognised().len(),
            found.unrecognised()[0].faces.len()
        ),
        (0, 1, 4)
    );
    assert_relative_eq!(
        found.misfit(),
        120_000.0 - dented.volume(),
        max_relative = 1e-9
    );
}

#[test]
fn a_larger_stock_is_faced_and_a_smaller_one_refused() {
    let part = block([cut(Shape::cylinder(3.0, 30.0), [15.0, 25.0, 0.0])]);
    let found =
        Recognition::in_stock(&part, &Stock::fit(&part).with_allowance(2.0).unwrap()).unwrap();
    assert_eq!(
        classes(&found),
        [ThroughHole, Facing, Facing, Facing, Facing, Facing, Facing]
    );
    assert_eq!(found.misfit(), 0.0);
    sized(&found, "facing 1", &[("depth", 2.0)]);

    let bar =
        Stock::new(Feature::add("bar", Shape::cylinder(50.0, 30.0)).at(40.0, 25.0, 0.0)).unwrap();
    assert_eq!(Recognition::in_stock(&part, &bar).unwrap().misfit(), 0.0);
    let short = Stock::new(Feature::add("bar", Shape::cuboid(70.0, 50.0, 30.0))).unwrap();
    let error = Recognition::in_stock(&part, &short).unwrap_err();
    assert!(
        matches!(error, Error::OutsideStock { volume, .. } if (volume - 15_000.0).abs() < 1e-6),
        "{error}"
    );
    assert!(Stock::fit(&part).with_allowance(f64::NAN).is_err());
}

#[test]
fn a_part_needs_a_solid() {
    assert!(matches!(
        Part::new(Shape::sheet(Path::rectangle(1.0, 1.0))),
        Err(Error::NoSolid(_))
    ));
    assert!(matches!(
        Part::from_cells(&Model::new().material()),
        Err(Error::NoSolid(_))
    ));
    for shape in [
        Shape::sphere(5.0),
        Shape::torus(9.0, 2.0),
        Shape::cone(5.0, 0.0, 9.0),
    ] {
        let part = Part::new(shape).unwrap();
        assert_relative_eq!(
            Recognition::of(&part).unwrap().model().volume(),
            part.volume(),
            max_relative = 1e-9
        );
    }
}

#[test]
fn a_spline_pocket_is_reported_and_the_hole_beside_it_is_found() {
    let found = Recognition::of(&block([
        cut(
            Shape::extrude(locule_tests::arch(), 5.0),
            [20.0, 20.0, 25.0],
        ),
        cut(Shape::cylinder(4.0, 30.0), [60.0, 25.0, 0.0]),
    ]))
    .unwrap();
    assert_eq!(
        (classes(&found), found.unrecognised().len()),
        (vec![ThroughHole], 1)
    );
    assert_relative_eq!(found.unrecognised()[0].volume, 180.0, max_relative = 1e-8);
    assert_relative_eq!(
        found.model().volume(),
        120_000.0 - 180.0 - 480.0 * PI,
        max_relative = 1e-9
    );
}

#[test]
fn a_blade_between_tangent_cuts_is_convex_in_every_pose() {
    let features = [
        Feature::add("block", Shape::cuboid(80.0, 50.0, 30.0)),
        cut(Shape::cylinder(10.0, 10.0), [0.0, 0.0, 20.0]),
        cut(Shape::cuboid(30.0, 5.0, 10.0), [0.0, 10.0, 20.0]),
    ];
    for seed in 0..8 {
        let found = whole(&part(locule_tests::turned(&features, seed)));
        assert!(
            classes(&found).contains(&CircularBlindStep),
            "{seed}: {:?}",
            classes(&found)
        );
    }
}
