//! Joints and mobility, inferred from geometry alone.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::assembly::JointKind::*;
use locule::assembly::{Assembly, Fit, Joint};
use locule::product::Product;
use locule::{Feature, Frame, Model, Path, Point, Profile, Shape, Vector};

fn at(shape: Shape, x: f64, y: f64, z: f64) -> Feature {
    Feature::add("", shape).at(x, y, z)
}

/// The assembly of some parts, in a pose that lines up with nothing.
fn assembly(parts: impl IntoIterator<Item = Feature>) -> Assembly {
    let pose = Frame::new(
        Point::new(31.0, -7.0, 12.0),
        Vector::new(1.0, 2.0, 2.0) / 3.0,
        Vector::x(),
    );
    let posed = parts.into_iter().enumerate().map(|(index, mut part)| {
        part.name = index.to_string();
        let frame = part.frame().unwrap().placed(&pose);
        (part.origin, part.z, part.x) = (frame.origin, frame.z, Some(frame.x));
        part
    });
    Assembly::of(&Model::build(posed).unwrap())
}

fn joint(first: Feature, second: Feature) -> Joint {
    let assembly = assembly([first, second]);
    assert_eq!(assembly.mobility().freedoms, assembly.joints()[0].freedoms);
    assembly.joints()[0].clone()
}

/// A plate of 40 by 40 by 10 about the origin, with a hole.
fn plate(hole: Path) -> Feature {
    let outline = [[-20.0, -20.0], [20.0, -20.0], [20.0, 20.0], [-20.0, 20.0]];
    at(
        Shape::extrude(Profile::from(outline).with_hole(hole), 10.0),
        0.0,
        0.0,
        0.0,
    )
}

fn round() -> Feature {
    plate(Path::circle(0.0, 0.0, 5.0))
}

fn oblong(x: f64, y: f64) -> Path {
    [[-x, -y], [x, -y], [x, y], [-x, y]].into()
}

fn pin(radius: f64) -> Feature {
    at(Shape::cylinder(radius, 20.0), 0.0, 0.0, -4.0)
}

fn headed(radius: f64) -> Feature {
    at(
        Shape::revolve(
            [
                [0.0, -4.0],
                [radius, -4.0],
                [radius, 10.0],
                [9.0, 10.0],
                [9.0, 13.0],
                [0.0, 13.0],
            ],
            360.0,
        ),
        0.0,
        0.0,
        0.0,
    )
}

#[test]
fn a_pin_has_two_freedoms_with_a_shoulder_one_and_pressed_in_none() {
    let told = |pin: Feature| {
        Some(joint(round(), pin))
            .map(|joint| (joint.kind, joint.freedoms, joint.fit))
            .unwrap()
    };
    assert_eq!(told(pin(5.0)), (Cylindrical, 2, Some(Fit::Exact)));
    assert_eq!(told(pin(4.98)), (Cylindrical, 2, Some(Fit::Clearance)));
    assert_eq!(told(headed(4.98)), (Revolute, 1, Some(Fit::Clearance)));
    assert_eq!(told(pin(5.02)), (Rigid, 0, Some(Fit::Interference)));
    assert_relative_eq!(
        joint(round(), pin(5.02)).interference,
        PI * (5.02 * 5.02 - 25.0) * 10.0,
        max_relative = 1e-9
    );
    assert_relative_eq!(
        joint(round(), headed(5.0)).area,
        PI * (100.0 + 81.0 - 25.0),
        max_relative = 1e-9
    );
    assert_relative_eq!(
        joint(round(), pin(5.0)).axis.unwrap(),
        Vector::new(1.0, 2.0, 2.0) / 3.0,
        epsilon = 1e-9
    );
    assert!(
        assembly([round(), pin(4.0)]).joints().is_empty()
            && assembly([round(), pin(4.98).at(0.0, 0.0, 11.0)])
                .joints()
                .is_empty()
    );
}

/// The numbers are those of Whitney's toolkit, in appendix 2.4 of Baysal's thesis.
#[test]
fn the_joints_of_the_toolkit_have_their_freedoms() {
    let (table, ball) = (
        || at(Shape::cuboid(40.0, 40.0, 10.0), -20.0, -20.0, 0.0),
        |z| at(Shape::sphere(5.0), 0.0, 0.0, z),
    );
    let tee = [
        [-5.0, -4.0],
        [5.0, -4.0],
        [5.0, 10.0],
        [9.0, 10.0],
        [9.0, 13.0],
        [-9.0, 13.0],
        [-9.0, 10.0],
        [-5.0, 10.0],
    ];
    let key = || at(Shape::extrude(tee, 10.0), 0.0, 5.0, 0.0).along(0.0, -1.0, 0.0);
    let quarter = (PI / 8.0).tan();
    let cup = Path::from([
        [0.0, -9.0, 0.0],
        [9.0, -9.0, 0.0],
        [9.0, 0.0, 0.0],
        [5.0, 0.0, -quarter],
        [0.0, -5.0, 0.0],
    ]);
    let knife = at(
        Shape::extrude([[0.0, 10.0], [3.0, 15.0], [-3.0, 15.0]], 10.0),
        0.0,
        5.0,
        0.0,
    )
    .along(0.0, -1.0, 0.0);
    let trough = Path::from([
        [-9.0, -9.0, 0.0],
        [9.0, -9.0, 0.0],
        [9.0, 0.0, 0.0],
        [5.0, 0.0, -1.0],
        [-5.0, 0.0, 0.0],
        [-9.0, 0.0, 0.0],
    ]);
    let trough = || at(Shape::extrude(trough.clone(), 40.0), 0.0, 20.0, 0.0).along(0.0, -1.0, 0.0);
    // There are no ellipsoids, so an egg of one arc stands for them.
    let egg = |z| {
        at(
            Shape::revolve(
                [
                    [0.0, -9.0, 0.0],
                    [3.0, -8.0, 0.25],
                    [3.0, 8.0, 0.0],
                    [0.0, 9.0, 0.0],
                ],
                360.0,
            ),
            0.0,
            0.0,
            z,
        )
    };
    let cases = [
        (4, plate(oblong(5.0, 12.0)), headed(5.0), Other, 2),
        (15, trough(), ball(0.0), Other, 4),
        (14, table(), egg(15.0).along(1.0, 0.0, 0.0), Other, 5),
        (1, plate(oblong(5.0, 5.0)), key(), Rigid, 0),
        (2, round(), headed(5.0), Revolute, 1),
        (3, plate(oblong(5.0, 12.0)), key(), Prismatic, 1),
        (6, round(), pin(5.0), Cylindrical, 2),
        (
            9,
            table(),
            at(Shape::cuboid(30.0, 10.0, 3.0), 0.0, 0.0, 10.0),
            Planar,
            3,
        ),
        (
            10,
            at(Shape::revolve(cup, 360.0), 0.0, 0.0, 0.0),
            ball(0.0),
            Spherical,
            3,
        ),
        (11, round(), headed(3.0), Planar, 3),
        (13, table(), knife, Other, 4),
        (16, plate(oblong(5.0, 12.0)), pin(5.0), Other, 4),
        (17, table(), ball(15.0), Other, 5),
        (18, round(), ball(5.0), Other, 4),
        (19, plate(oblong(5.0, 12.0)), ball(5.0), Other, 5),
    ];
    for (number, first, second, kind, freedoms) in cases {
        let joint = joint(first, second);
        assert_eq!(
            (joint.kind, joint.freedoms),
            (kind, freedoms),
            "joint {number}"
        );
    }
}

/// Bars that lie on each other in turn, pinned at the corners of a polygon. Each pin is pressed into its upper bar.
fn linkage(corners: &[[f64; 2]], levels: &[f64]) -> Assembly {
    let parts = (0..corners.len()).flat_map(|k| {
        let (next, [x, y]) = ((k + 1) % corners.len(), corners[k]);
        let (way, before) = (
            Vector::new(corners[next][0] - x, corners[next][1] - y, 0.0),
            levels[(k + corners.len() - 1) % corners.len()],
        );
        let radius = |other: f64| if levels[k] > other { 1.9 } else { 2.0 };
        let outline = [
            [-4.0, -4.0],
            [way.norm() + 4.0, -4.0],
            [way.norm() + 4.0, 4.0],
            [-4.0, 4.0],
        ];
        let bar = Profile::from(outline)
            .with_hole(Path::circle(0.0, 0.0, radius(before)))
            .with_hole(Path::circle(way.norm(), 0.0, radius(levels[next])));
        [
            at(Shape::extrude(bar, 3.0), x, y, levels[k]).facing(way.x, way.y, 0.0),
            at(Shape::cylinder(2.0, 11.0), x, y, -1.0),
        ]
    });
    assembly(parts.collect::<Vec<_>>())
}

#[test]
fn four_bars_have_one_freedom_and_three_are_a_rigid_group() {
    let four = linkage(
        &[[0.0, 0.0], [60.0, 0.0], [50.0, 40.0], [5.0, 30.0]],
        &[0.0, 3.0, 0.0, 3.0],
    )
    .mobility();
    // A pin and the face beside it both stop a bar from tilting, which repeats two constraints at each corner.
    assert_eq!((four.freedoms, four.redundant), (1, 3 + 4 * 2));
    assert_eq!(
        four.groups,
        [vec![0], vec![1, 6, 7], vec![2, 3, 5], vec![4]]
    );
    let three = linkage(&[[0.0, 0.0], [60.0, 0.0], [25.0, 40.0]], &[0.0, 3.0, 6.0]).mobility();
    assert_eq!((three.freedoms, three.groups.len()), (0, 1));
}

#[test]
fn an_overlap_that_is_no_fit_holds_nothing() {
    let cube = |x: f64| at(Shape::cuboid(10.0, 10.0, 10.0), x, 0.0, 0.0);
    let clash = assembly([cube(0.0), cube(8.0), cube(50.0)]);
    assert_eq!(
        (
            clash.joints().len(),
            clash.joints()[0].area,
            clash.mobility().freedoms
        ),
        (1, 0.0, 12)
    );
    assert_relative_eq!(clash.joints()[0].interference, 200.0, max_relative = 1e-9);
    assert_eq!(assembly([]).mobility().groups.len(), 0);
}

#[test]
fn the_views_of_a_product_are_parts() {
    let text = "block base { length = 40, width = 40, height = 10 }
        hole bore { on = base.top, x = 20, y = 20, diameter = 10, through = true }
        view shaft
        boss rod { x = 20, y = 20, z = -5, diameter = 10, height = 20 }";
    let product = Product::parse(text).unwrap();
    let assembly = Assembly::new(
        product
            .views()
            .into_iter()
            .map(|view| (view.name(), view.material())),
    );
    assert_eq!(
        (assembly.parts(), assembly.joints()[0].kind),
        (&["design".into(), "shaft".into()][..], Cylindrical)
    );
}
