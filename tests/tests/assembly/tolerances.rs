//! Classes, fits and stacks.

use approx::assert_relative_eq;
use locule::assembly::Stack;

use super::*;

const PARTS: &str = "artifact case
    block shell in case { length = 60, width = 60, height = 40 }
    pocket well in case { on = shell.top, x = 30, y = 30, diameter = 25, depth = 30 }
    let well.floor.distance = 10 mm +- 0.1 mm from shell.bottom
    let shell.top.distance = 40 mm +- 0.2 mm from shell.bottom
    artifact plug { on = well.floor }
    boss stub in plug { diameter = 25, height = 29, top.distance = 29 mm +- 0.2 mm from self.bottom }\n";

fn parts() -> Product {
    product(PARTS)
}

#[test]
fn classes_have_the_limits_of_the_standard() {
    let mut parts = parts();
    let holes = [
        ("H7", [0, 21]),
        ("F8", [20, 53]),
        ("K7", [-15, 6]),
        ("M6", [-17, -4]),
        ("N7", [-28, -7]),
        ("P7", [-35, -14]),
        ("P8", [-55, -22]),
    ];
    let shafts = [
        ("g6", [-20, -7]),
        ("h9", [-52, 0]),
        ("js9", [-26, 26]),
        ("k6", [2, 15]),
        ("p6", [22, 35]),
    ];
    for (face, (class, ends)) in holes
        .map(|one| ("well.wall", one))
        .into_iter()
        .chain(shafts.map(|one| ("stub.wall", one)))
    {
        parts
            .set(&format!("{face}.class"), format!("{class:?}"))
            .unwrap();
        for (end, micrometres) in ["min", "max"].into_iter().zip(ends) {
            near(
                &parts,
                &format!("{end}(limits({face}))"),
                25.0 + 1e-3 * f64::from(micrometres),
            );
        }
    }
    parts.set("well.wall.class", "\"H7\"").unwrap();
    for (class, fit) in [
        ("g6", "clearance"),
        ("h6", "clearance"),
        ("k6", "transition"),
        ("p6", "interference"),
    ] {
        parts.set("stub.wall.class", format!("{class:?}")).unwrap();
        assert_eq!(text(&parts, "fit(stub.wall, well.wall)"), fit);
    }
}

#[test]
fn a_tolerance_has_to_suit_its_face_and_its_datum() {
    let mut parts = parts();
    let cases = [
        ("stub.wall.class = \"H7\"", "a shaft a small one"),
        ("stub.wall.class = \"z3\"", "is not a class"),
        ("stub.top.circularity = 0.1 mm", "not round"),
        (
            "stub.top.flatness = 0.1 mm from shell.top",
            "takes no datum",
        ),
        ("stub.wall.runout = 0.1 mm from shell.top", "has no axis"),
        (
            "shell.left.runout = 0.1 mm from well.wall",
            "does not turn about",
        ),
        (
            "stub.top.parallelism = 0.1 mm from stub.top",
            "its own datum",
        ),
    ];
    cases
        .into_iter()
        .for_each(|(field, wanted)| refused(parts.add(&format!("let {field}")), wanted));
    parts
        .add("let stub.top.runout = 0.1 mm from well.wall")
        .unwrap();
}

#[test]
fn tolerances_stack_through_a_contact() {
    let mut parts = parts();
    let stack = Stack::between(&parts, "stub.top", "shell.top").unwrap();
    assert_eq!(
        stack.chain,
        [
            "stub.top",
            "stub.bottom",
            "well.floor",
            "shell.bottom",
            "shell.top"
        ]
    );
    assert_relative_eq!(
        [stack.worst_case, stack.statistical].as_flattened(),
        &[0.5, 1.5, 0.7, 1.3][..],
        epsilon = 1e-9
    );
    let chain = stack.chain.join(", ");
    parts
        .add(&format!(
            "require likely: statistical([{chain}]) in 0.6 mm .. 1.4 mm"
        ))
        .unwrap();
    refused(
        parts.add(&format!(
            "require sure: worst_case([{chain}]) in 0.6 mm .. 1.4 mm"
        )),
        "0.5 mm .. 1.5 mm",
    );
    assert!(Stack::between(&parts, "stub.top", "shell.left").is_err());
}
