//! The design features, against volumes worked out by hand.

use std::f64::consts::PI;

use locule::product::{Cause, Request, Role, Value};

use super::*;

const VOLUME: f64 = 80.0 * 50.0 * 30.0;

/// The area that a round of radius 1 takes from a square corner, and how far its centroid is from each side.
const FILLET: f64 = 1.0 - PI / 4.0;
const CENTROID: f64 = (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);

const BORE: &str = "hole bore { on = base.top, x = 40, y = 25, diameter = 10, depth = 20 }\n";
const STUD: &str = "boss stud { on = base.top, x = 40, y = 25, diameter = 10, height = 20 }\n";
const POCKET: &str =
    "pocket p { on = base.top, x = 40, y = 25, length = 30, width = 20, depth = 10 }\n";

#[track_caller]
fn adds(text: &str, volume: f64) -> Product {
    let product = on_base(text);
    near(&product, "volume(design)", VOLUME + volume);
    is_sound(&product);
    assert_eq!(
        Product::parse(&product.to_text()).unwrap().to_text(),
        product.to_text()
    );
    product
}

#[test]
fn each_type_has_its_volume() {
    let at = "on = base.top, x = 40, y = 25";
    let cases = [
        ("boss", "diameter = 10, height = 5", 125.0 * PI),
        (
            "boss",
            "length = 20, width = 10, corner_radius = 2, height = 5",
            5.0 * (200.0 - 16.0 * FILLET),
        ),
        ("rib", "length = 30, thickness = 2, height = 10", 600.0),
        (
            "rib",
            "length = 30, thickness = 2, height = 10, end_height = 0",
            300.0,
        ),
        (
            "extrusion",
            "profile = [[0, 0], [10, 0], [0, 10]], height = 4",
            200.0,
        ),
        (
            "extrusion",
            "profile = [[[-9, 0, 1], [9, 0, 1]], [[-8, 0, 1], [8, 0, 1]]], height = 2, nature = \"remove\"",
            -34.0 * PI,
        ),
        (
            "revolution",
            "profile = [[0, 0], [6, 0], [0, 9]], sweep = 90",
            27.0 * PI,
        ),
        ("dome", "diameter = 8, radius = 5", PI * 4.0 * 13.0 / 3.0),
        (
            "dome",
            "diameter = 10, radius = 5, nature = \"remove\"",
            -PI * 250.0 / 3.0,
        ),
        ("hole", "diameter = 10, through = true", -750.0 * PI),
        (
            "hole",
            "diameter = 10, depth = 10, tip_angle = 90",
            -(250.0 + 125.0 / 3.0) * PI,
        ),
        (
            "hole",
            "diameter = 6, depth = 20, counterbore_diameter = 10, counterbore_depth = 5",
            -(125.0 + 135.0) * PI,
        ),
        (
            "hole",
            "diameter = 6, through = true, countersink_diameter = 12",
            -(63.0 + 243.0) * PI,
        ),
        (
            "pocket",
            "length = 30, width = 20, depth = 10, angle = 30",
            -6000.0,
        ),
        (
            "pocket",
            "length = 10, width = 10, corner_radius = 5, depth = 10",
            -250.0 * PI,
        ),
        ("slot", "width = 10, depth = 5", -4000.0),
        (
            "slot",
            "width = 10, depth = 5, length = 30",
            -5.0 * (200.0 + 25.0 * PI),
        ),
    ];
    for (kind, fields, volume) in cases {
        let product = adds(&format!("{kind} it {{ {at}, {fields} }}"), volume);
        let feature = product.feature("it").unwrap();
        assert!(
            feature
                .face_names()
                .iter()
                .all(|face| number(&product, &format!("area(it.{face})")) > 0.0),
            "{kind} {fields}"
        );
    }
    adds(
        "step it { on = base.top, beside = base.back, width = 10, depth = 5 }",
        -4000.0,
    );
}

#[test]
fn positions_run_along_the_hosts_axes_on_every_face() {
    let centres = [
        ("top", [9.0, 7.0, 31.0]),
        ("bottom", [9.0, 7.0, -1.0]),
        ("front", [9.0, -1.0, 7.0]),
        ("back", [9.0, 51.0, 7.0]),
        ("left", [-1.0, 9.0, 7.0]),
        ("right", [81.0, 9.0, 7.0]),
    ];
    for (face, centre) in centres {
        for text in [
            "block it { x = 8, y = 5, length = 2, width = 4",
            "extrusion it { x = 8, profile = [[0, 5], [2, 5], [2, 9], [0, 9]]",
            "block it { x = 11, y = 6, angle = 90, length = 2, width = 4",
        ] {
            let product = on_base(&format!("{text}, on = base.{face}, height = 2 }}"));
            assert!(
                (product.cells("it").unwrap().bounds().centre() - locule::Point::from(centre))
                    .norm()
                    < 1e-9,
                "{face}: {text}"
            );
        }
    }
}

#[test]
fn chamfers_and_rounds_remove_on_convex_edges_and_add_on_concave_ones() {
    let ring = |radius: f64, area: f64| 2.0 * PI * radius * area;
    adds(
        "chamfer c { edge = base.top & base.front, distance = 3 }",
        -4.5 * 80.0,
    );
    adds(
        "round r { edge = [base.left & base.front, base.right & base.back], radius = 4 }",
        -2.0 * 16.0 * FILLET * 30.0,
    );
    adds(
        &format!("{BORE}chamfer c {{ edge = base.top & bore.wall, distance = 3 }}"),
        -500.0 * PI - ring(6.0, 4.5),
    );
    adds(
        &format!("{BORE}round r {{ edge = bore.bottom & bore.wall, radius = 2 }}"),
        -500.0 * PI + ring(5.0 - 2.0 * CENTROID, 4.0 * FILLET),
    );
    adds(
        &format!("{STUD}round r {{ edge = base.top & stud.wall, radius = 2 }}"),
        500.0 * PI + ring(5.0 + 2.0 * CENTROID, 4.0 * FILLET),
    );
    adds(
        &format!("{STUD}round r {{ edge = stud.top & stud.wall, radius = 2 }}"),
        500.0 * PI - ring(5.0 - 2.0 * CENTROID, 4.0 * FILLET),
    );
    adds(
        &format!("{POCKET}round r {{ edge = p.floor & p.front, radius = 3 }}"),
        -6000.0 + 9.0 * FILLET * 30.0,
    );

    let uneven = adds(
        "chamfer c { edge = base.top & base.front, distance = 6, second_distance = 2 }",
        -6.0 * 80.0,
    );
    near(&uneven, "exposed(base.top)", 80.0 * 44.0);
    assert!(
        refusal(
            &mut on_base(""),
            "round r { edge = base.top & base.front, radius = 31 }"
        )
        .problem
        .contains("no room")
    );

    // The sides of a trapezoid lean out from its short edge, and the chamfer runs on to them.
    let leaning = product(
        "extrusion e { profile = [[0, 0], [20, 0], [30, 10], [-10, 10]], height = 10 }
        chamfer c { edge = e.top & e.side_0, distance = 3 }",
    );
    near(&leaning, "volume(design)", 3000.0 - 4.5 * (20.0 + 2.0));
}

#[test]
fn a_round_is_tangent_to_a_curved_face() {
    let half = product(
        "extrusion e { profile = [[10, 0, 1], [-10, 0]], height = 5 }
        round r { edge = e.side_0 & e.side_1, radius = 2 }",
    );
    // Each centre is 2 above the flat face and 8 from the axis.
    let angle = (2.0f64 / 8.0).asin();
    let corner = 50.0 * angle - 60f64.sqrt() - 2.0 * (PI / 2.0 + angle);
    near(&half, "volume(design)", 5.0 * (50.0 * PI - 2.0 * corner));
    is_sound(&half);
}

#[test]
fn features_follow_the_faces_that_they_are_on() {
    let mut part = on_base(&format!(
        "{POCKET}hole h {{ on = p.floor, x = 5, diameter = 4, through = true }}
        chamfer c {{ edge = p.floor & h.wall, distance = 1 }}
        linear_pattern row {{ of = [h, c], count = 2, spacing = -10 }}"
    ));
    let outcome = part
        .apply([Request::set("base.height", 40.0), Request::set("p.x", 30.0)])
        .unwrap();
    assert_eq!(outcome.reshaped, ["base", "c", "h", "p", "row"]);
    near(
        &part,
        "volume(design)",
        160_000.0 - 6000.0 - 2.0 * (120.0 * PI + PI * (2.0 + 1.0 / 3.0)),
    );
    near(&part, "distance(row.wall_3, base.left)", 25.0);
    assert!(
        conflict(&mut part, |part| part.remove("p"))
            .to_string()
            .contains("h.on: there is no parameter or feature `p`")
    );
    is_sound(&part);
}

#[test]
fn patterns_repeat_and_each_copy_is_checked() {
    let hole = "hole h { on = base.top, x = 20, y = 15, diameter = 4, depth = 10 }\n";
    let mut grid = adds(
        &format!("{hole}linear_pattern g {{ of = h, count = 3, spacing = 20, rows = 2 }}"),
        -6.0 * 40.0 * PI,
    );
    let outside = &conflict(&mut grid, |grid| grid.set("g.spacing", 35.0)).violations[0];
    assert_eq!(
        (outside.cause, &*outside.problem),
        (Cause::Absorption, "part 3: it is not in any material")
    );

    let around = adds(
        &format!(
            "{STUD}{}circular_pattern c {{ of = h, count = 6, about = stud.wall }}",
            hole.replace("20", "40")
        ),
        (500.0 - 240.0) * PI,
    );
    near(&around, "distance(c.wall_2, h.wall)", 10.0);
    near(&around, "distance(c.wall_4, h.wall)", 20.0);

    let radial = on_base(&format!(
        "{STUD}hole r {{ on = stud.wall, x = 12, around = 90, diameter = 2, depth = 4 }}"
    ));
    let centre = radial.cells("r.bottom").unwrap().bounds().centre();
    assert!(
        (centre - locule::Point::new(40.0, 26.0, 42.0)).norm() < 1e-9,
        "{centre}"
    );
}

#[test]
fn an_imported_part_takes_features_on_its_faces() {
    let folder = tempfile::tempdir().unwrap();
    let block = on_base("");
    locule::Export::of(block.view("design").unwrap().to_model().unwrap().material())
        .write(folder.path().join("b.step"))
        .unwrap();
    let text = "part p { file = \"b.step\", z = 5 }\nhole h { on = p.\"base.top\", x = 9, y = 9, diameter = 2, through = true }";
    std::fs::write(folder.path().join("p.locule"), text).unwrap();
    let part = Product::read(folder.path().join("p.locule")).unwrap();
    drop(folder);
    near(&part, "volume(design)", VOLUME - 30.0 * PI);
    is_sound(&part);
}

#[test]
fn faces_carry_specifications_that_are_checked() {
    let mut part = on_base(
        "hole bore {
            on = base.top, x = 40, y = 25, diameter = 10, depth = 20
            wall.diameter = 10 mm +- 0.02 mm
            wall.distance = 40 mm ± 0.1 mm from base.left
            wall.perpendicularity = 0.01 mm from [base.bottom, base.front]
            wall.roughness = 1.6 um
            let finish = \"reamed\", let partner = base, let rim = base.top & self.wall
        }",
    );
    let bore = part.feature("bore").unwrap();
    let found: Vec<_> = bore
        .specifications()
        .into_iter()
        .map(|one| (one.property, one.value, one.tolerance, one.datums.len()))
        .collect();
    assert_eq!(
        found,
        [
            ("diameter", 10.0, Some(0.02), 0),
            ("distance", 40.0, Some(0.1), 1),
            ("perpendicularity", 0.01, None, 2),
            ("roughness", 0.0016, None, 0)
        ]
    );
    let role = |name: &str| {
        bore.fields()
            .into_iter()
            .find(|field| field.name == name)
            .unwrap()
            .role
    };
    assert_eq!(
        ["depth", "finish", "partner", "rim"].map(role),
        [
            Role::Parameter,
            Role::Attribute,
            Role::Link,
            Role::Reference
        ]
    );
    assert_eq!(bore.value("finish").unwrap(), Value::from("reamed"));

    part.set("bore.x", 40.05).unwrap();
    for (path, formula, cause) in [
        ("bore.x", "41", Cause::Specification),
        (
            "bore.wall.perpendicularity.datum",
            "base.left",
            Cause::Specification,
        ),
        ("bore.side.roughness", "1 um", Cause::Specification),
        ("bore.rim", "base.bottom & self.wall", Cause::LostReference),
    ] {
        assert_eq!(
            conflict(&mut part, |part| part.set(path, formula)).violations[0].cause,
            cause,
            "{path}"
        );
    }
    near(&part, "length(bore.rim)", 10.0 * PI);
}
