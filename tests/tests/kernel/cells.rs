use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::{Cell, Feature, Geometry, Matrix, Path, Point, Profile, Shape, Vector};

use crate::{block, built, counts, hole, slot};

fn names(cell: Cell<'_>) -> Vec<&str> {
    cell.owners()
        .into_iter()
        .map(|owner| owner.name())
        .collect()
}

#[test]
fn seams_and_poles_are_not_cells() {
    let alone = |shape| counts(&built([Feature::add("a", shape)]).0);
    assert_eq!(alone(Shape::sphere(5.0)), [0, 0, 1, 1]);
    assert_eq!(alone(Shape::torus(5.0, 2.0)), [0, 0, 1, 1]);
    assert_eq!(alone(Shape::torus(2.0, 5.0)), [2, 0, 1, 1]);
    assert_eq!(alone(Shape::cylinder(5.0, 2.0)), [0, 2, 3, 1]);
    assert_eq!(alone(Shape::cone(5.0, 0.0, 2.0)), [1, 1, 2, 1]);
    assert_eq!(
        alone(Shape::extrude(Path::circle(0.0, 0.0, 5.0), 2.0)),
        [0, 2, 3, 1]
    );
    assert_eq!(
        alone(Shape::extrude(
            [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.0, 2.0]],
            2.0
        )),
        [6, 9, 5, 1]
    );
}

#[test]
fn a_polyhedron_takes_its_faces_in_either_direction() {
    let points = [
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 4.0, 0.0],
        [0.0, 4.0, 0.0],
        [2.0, 2.0, 3.0],
    ];
    let faces = [
        vec![0, 1, 2, 3],
        vec![0, 1, 4],
        vec![4, 2, 1],
        vec![2, 3, 4],
        vec![0, 3, 4],
    ];
    let (model, _) = built([Feature::add("pyramid", Shape::polyhedron(points, faces))]);
    assert_eq!(counts(&model), [5, 8, 5, 1]);
    assert_relative_eq!(model.volume(), 16.0, max_relative = 1e-14);
}

#[test]
fn the_cell_at_a_point_is_the_lowest_there() {
    let (model, _) = built([block(), hole()]);
    let at = |point: [f64; 3]| {
        model
            .cell_at(point)
            .map(|cell| (cell.dim(), names(cell), cell.is_material()))
    };
    assert_eq!(at([1.0, 1.0, 1.0]), Some((3, vec!["block"], true)));
    assert_eq!(
        at([9.0, 25.0, 20.0]),
        Some((3, vec!["block", "hole"], false))
    );
    assert_eq!(
        at([9.0, 25.0, 25.0]),
        Some((2, vec!["block", "hole"], true))
    );
    assert_eq!(
        at([0.0, 25.0, 20.0]),
        Some((2, vec!["block", "hole"], false))
    );
    assert_eq!(
        at([0.0, 30.0, 20.0]),
        Some((1, vec!["block", "hole"], true))
    );
    assert_eq!(at([80.0, 50.0, 30.0]), Some((0, vec!["block"], true)));
    assert_eq!((at([81.0, 0.0, 0.0]), at([f64::NAN; 3])), (None, None));
}

#[test]
fn a_face_names_the_faces_that_it_came_from() {
    let (model, _) = built([block(), hole()]);
    let sources = |point: [f64; 3]| {
        model
            .cell_at(point)
            .unwrap()
            .sources()
            .iter()
            .map(|source| format!("{}.{}", source.feature.name(), source.face))
            .collect::<Vec<_>>()
    };
    assert_eq!(sources([9.0, 25.0, 25.0]), ["hole.wall"]);
    assert_eq!(sources([0.0, 25.0, 20.0]), ["block.left", "hole.bottom"]);
}

#[test]
fn faces_go_around_an_edge_in_order() {
    let (model, _) = built([block(), hole(), slot()]);
    let edge = model.cell_at([30.0, 25.0, 25.0]).unwrap();
    let kinds: Vec<_> = edge
        .radial()
        .iter()
        .map(|face| matches!(face.geometry(), Geometry::Surface(surface) if surface.is_plane()))
        .collect();
    assert!(kinds == [true, false, true, false] || kinds == [false, true, false, true]);
    assert!(
        edge.coboundary()
            .iter()
            .all(|face| face.boundary().contains(&edge))
    );
    assert_eq!(
        model.cell_at([40.0, 25.0, 20.0]).unwrap().adjacent().len(),
        3
    );
}

#[test]
fn a_sheet_may_lie_on_a_face_end_inside_or_cut_through() {
    let with = |size: f64, corner: f64, z: f64| {
        built([
            block(),
            Feature::neutral("sheet", Shape::sheet(Path::rectangle(size, size)))
                .at(corner, corner, z),
        ])
        .0
    };
    assert_eq!(counts(&with(10.0, 5.0, 30.0)), [12, 16, 7, 1]);
    assert_eq!(with(100.0, -5.0, 10.0).solids().len(), 2);
    let inside = with(10.0, 5.0, 10.0);
    let (solid, sheet) = (
        inside.cell_at([1.0; 3]).unwrap(),
        inside.cell_at([7.0, 7.0, 10.0]).unwrap(),
    );
    assert_eq!(
        solid
            .boundary()
            .iter()
            .filter(|face| **face == sheet)
            .count(),
        2
    );
    assert_eq!(names(sheet), ["block", "sheet"]);
}

#[test]
fn wires_and_points_are_listed_in_the_solid_around_them() {
    let wire = Feature::neutral("wire", Shape::wire([[-5.0, 5.0, 5.0], [10.0, 5.0, 5.0]]));
    let (model, _) = built([
        block(),
        wire,
        Feature::neutral("probe", Shape::Point).at(9.0, 9.0, 9.0),
    ]);
    let solid = model.cell_at([1.0; 3]).unwrap();
    assert_eq!(
        solid
            .boundary()
            .iter()
            .map(|cell| cell.dim())
            .collect::<Vec<_>>(),
        [2, 2, 2, 2, 2, 2, 1, 0]
    );
    assert_eq!(model.cell_at([9.0; 3]).unwrap().coboundary(), [solid]);
}

#[test]
fn a_lid_on_a_cup_encloses_a_void() {
    let cup = Shape::revolve(
        [
            [0.0, 0.0],
            [6.0, 0.0],
            [6.0, 9.0],
            [5.0, 9.0],
            [5.0, 1.0],
            [0.0, 1.0],
        ],
        360.0,
    );
    let (model, _) = built([
        Feature::add("cup", cup),
        Feature::add("lid", Shape::cylinder(7.0, 1.0)).at(0.0, 0.0, 9.0),
    ]);
    let [void] = model.voids()[..] else {
        panic!("not one void")
    };
    assert_relative_eq!(void.volume(), PI * 25.0 * 8.0, max_relative = 1e-12);
    assert_eq!(
        (void.boundary().len(), model.cell_at(void.point())),
        (3, None)
    );
}

#[test]
fn cavities_nest() {
    let ball = |name: &str, radius| Feature::add(name, Shape::sphere(radius)).at(40.0, 25.0, 15.0);
    let tube = Shape::extrude(
        Profile::from(Path::circle(0.0, 0.0, 2.0)).with_hole(Path::circle(0.0, 0.0, 1.0)),
        1.0,
    );
    let (model, _) = built([
        block(),
        ball("outer", 12.0),
        ball("inner", 6.0),
        Feature::remove("tube", tube).at(40.0, 25.0, 15.0),
    ]);
    assert_eq!(
        model
            .solids()
            .iter()
            .map(|solid| solid.owners().len())
            .sum::<usize>(),
        1 + 2 + 3 + 4
    );
    assert_relative_eq!(model.volume(), 120_000.0 - 3.0 * PI, max_relative = 1e-13);
}

#[test]
fn solids_have_their_true_mass() {
    let mass = |shape| {
        built([Feature::add("a", shape).at(900.0, -40.0, 7.0)])
            .0
            .solids()
            .mass()
            .unwrap()
    };
    let diagonal = |side: f64, axial: f64| Matrix::from_diagonal(&Vector::new(side, side, axial));
    let (ring, cone) = (
        mass(Shape::torus(5.0, 2.0)),
        mass(Shape::cone(3.0, 0.0, 8.0)),
    );
    assert_relative_eq!(
        ring.inertia / ring.volume,
        diagonal(12.5 + 2.5, 25.0 + 3.0),
        epsilon = 1e-9
    );
    assert_relative_eq!(cone.centroid, Point::new(900.0, -40.0, 9.0), epsilon = 1e-9);
    assert_relative_eq!(
        cone.inertia / cone.volume,
        diagonal(0.15 * 9.0 + 0.0375 * 64.0, 2.7),
        epsilon = 1e-9
    );

    let (model, [ball, rod]) = built([
        Feature::add("ball", Shape::sphere(5.0)),
        Feature::add("rod", Shape::cylinder(2.0, 20.0))
            .at(2.0, 1.0, -8.0)
            .along(0.2, 0.1, 1.0),
    ]);
    let (shared, rest) = (
        model.intersection([ball, rod]).mass().unwrap(),
        model.difference(ball, [rod]).mass().unwrap(),
    );
    assert_relative_eq!(
        shared.centroid.coords * shared.volume,
        -rest.centroid.coords * rest.volume,
        epsilon = 1e-7
    );
    assert_relative_eq!(
        shared.volume,
        model.intersection([ball, rod]).volume(),
        max_relative = 1e-9
    );
}

#[test]
fn boxes_are_tight() {
    let (model, [ball, _]) = built([
        Feature::add("ball", Shape::sphere(5.0)),
        Feature::remove("cut", Shape::cuboid(20.0, 20.0, 20.0)).at(-10.0, -10.0, 3.0),
    ]);
    let cap = model.solids().owned_by(ball).air().bounds();
    assert_relative_eq!(cap.min, Point::new(-4.0, -4.0, 3.0), epsilon = 1e-12);
    assert_relative_eq!(cap.max, Point::new(4.0, 4.0, 5.0), epsilon = 1e-12);
}
