//! The figures of Chen's chapter 4, and the other interactions.

use std::f64::consts::PI;

use locule::product::{Cause, Request, Severity};

use super::*;

const COOLING: &str = "
    block mould { length = 100, width = 60, height = 30 }
    view concept
    let turn = 80 mm
    let level = 15 mm
    wire circuit { points = [[0, 15, level], [turn, 15, level], [turn, 45, level], [0, 45, level]] }
    view design
    hole inlet { on = mould.left, x = free(10), y = free(10), diameter = 8, depth = turn + 6 mm, allow = \"splitting\" }
    hole outlet { on = mould.left, x = free(40), y = free(10), diameter = 8, depth = turn + 6 mm, allow = \"splitting\" }
    hole across { on = mould.front, x = free(70), y = free(10), diameter = 6, depth = 52, allow = \"splitting\" }
    require follow: coaxial([inlet.wall, across.wall, outlet.wall], circuit)
    require within: inside(circuit, [inlet, across, outlet])";

#[test]
fn figure_4_14_a_cooling_circuit_is_a_wire_inside_its_channels() {
    let mut mould = product(COOLING);
    near(&mould, "length(circuit)", 190.0);
    near(&mould, "length(circuit & across)", 30.0 + 2.0 * 3.0);
    let (design, concept) = (
        mould.view("design").unwrap(),
        mould.view("concept").unwrap(),
    );
    assert!(
        mould
            .cells("circuit")
            .unwrap()
            .iter()
            .all(|edge| edge.dim() == 1 && !concept.is_material(edge))
    );
    assert!(!design.is_material(mould.model().cell_at([40.0, 15.0, 15.0]).unwrap()));

    // The concept sees three edges, which the channels divide; the design sees no wire.
    let (own, other) = (concept.division().unwrap(), design.division().unwrap());
    assert_eq!(<[usize; 4]>::from(own.model().counts()), [4, 3, 0, 0]);
    let parts = |edge| own.parts(edge).of_dim(1).len();
    assert_eq!(
        own.model().edges().iter().map(parts).sum::<usize>(),
        2 + 3 + 2
    );
    let wire = mould.model().cell_at([40.0, 15.0, 15.0]).unwrap();
    assert_eq!(
        (
            own.whole(wire).unwrap().measure(),
            other.whole(wire).unwrap().dim()
        ),
        (80.0, 3)
    );

    let outcome = mould
        .apply([Request::set("turn", 60.0), Request::set("level", 20.0)])
        .unwrap();
    assert_eq!(outcome.views, ["concept", "design"]);
    assert_eq!(
        ["across.x", "across.y", "inlet.y"].map(|path| number(&mould, path)),
        [60.0, 20.0, 20.0]
    );
    let short = conflict(&mut mould, |mould| mould.set("across.depth", 30.0));
    assert_eq!(
        (
            &*short.violations[0].subject,
            short.violations[0].cells[0].dim
        ),
        ("within", 1)
    );
    is_sound(&mould);
}

#[test]
fn figure_4_16_a_face_lies_wholly_on_another() {
    let mut stack = on_base(
        "block top { on = base.top, x = 10, y = 10, length = 30, width = 20, height = 10 }",
    );
    let holds = |product: &Product, test: &str| product.value(test).unwrap() == true.into();
    assert!(
        holds(&stack, "completely_adjacent(top, base)")
            && !holds(&stack, "completely_adjacent(base, top)")
    );
    assert!(!holds(&stack, "completely_adjacent(base.top, top.bottom)"));

    stack
        .add("require seated: completely_adjacent(top.bottom, base.top)")
        .unwrap();
    stack.set("top.x", 50.0).unwrap();
    let overhang = &conflict(&mut stack, |stack| stack.set("top.x", 55.0)).violations[0];
    assert_eq!(
        (overhang.cells.len(), overhang.cells[0].measure),
        (1, 5.0 * 20.0)
    );
    assert_eq!(overhang.at_fault, ["top", "base"]);
}

const SLOT: &str = "slot cut { on = base.top, x = 40, angle = 90, width = 10, depth = 25 }";

#[test]
fn figure_4_17_a_slot_splits_a_hole() {
    let mut block =
        on_base("hole bore { on = base.left, x = 25, y = 15, diameter = 10, through = true }");
    let warnings = block.add(SLOT).unwrap().warnings;
    let [split] = &warnings[..] else {
        panic!("{warnings:?}")
    };
    assert_eq!(
        (split.cause, split.severity, &*split.subject),
        (Cause::Splitting, Severity::Warning, "bore")
    );
    assert_eq!(
        (&split.at_fault[..], &split.cells[0].owners[..]),
        (
            &["cut".into()][..],
            &["base", "bore", "cut"].map(String::from)[..]
        )
    );
    assert!((split.cells[0].measure - PI * 25.0 * 10.0).abs() < 1e-9);
    assert_eq!(block.cells("bore").unwrap().len(), 3);

    block.remove("cut").unwrap();
    block.set("bore.forbid", "\"splitting\"").unwrap();
    assert_eq!(refusal(&mut block, SLOT).cause, Cause::Splitting);
}

#[test]
fn figure_4_17_a_slot_splits_a_clamp_of_another_view() {
    let mut block = on_base(
        "view fixture\nsheet clamp { on = base.front, x = 40, y = 20, length = 60, width = 10 }",
    );
    block
        .add("require grip: exposed(clamp) >= 450 mm^2")
        .unwrap();
    let outcome = block.add(SLOT).unwrap();
    assert_eq!(
        (outcome.warnings[0].cause, &*outcome.warnings[0].view),
        (Cause::Splitting, "fixture")
    );
    let design = block.view("design").unwrap();
    let mut faces: Vec<_> = block
        .cells("clamp")
        .unwrap()
        .iter()
        .map(|face| (face.measure().round() as i32, design.is_material(face)))
        .collect();
    faces.sort();
    assert_eq!(faces, [(100, false), (250, true), (250, true)]);

    // The design does not see the clamp's outline, nor the fixture the slot's.
    assert_eq!(
        design.division().unwrap().model().counts(),
        on_base(SLOT).model().counts()
    );
    assert_eq!(
        block
            .view("fixture")
            .unwrap()
            .division()
            .unwrap()
            .model()
            .counts()
            .faces,
        1
    );
    let wide = conflict(&mut block, |block| block.set("cut.width", 20.0));
    assert!(
        wide.to_string().contains(
            "grip: `exposed(clamp) >= 450 mm^2` does not hold (400 mm^2 against 450 mm^2)"
        ),
        "{wide}"
    );
}

#[test]
fn figure_4_18_a_slot_makes_a_blind_hole_a_through_hole() {
    let mut block =
        on_base("hole bore { on = base.left, x = 25, y = 15, diameter = 10, depth = 38 }");
    let opened = refusal(&mut block, SLOT);
    assert_eq!(
        (opened.cause, &*opened.subject, &opened.at_fault[..]),
        (Cause::Transmutation, "bore", &["cut".into()][..])
    );
    assert_eq!(
        (
            opened.cells.len(),
            opened.cells[0].dim,
            opened.cells[0].point[0]
        ),
        (1, 2, 38.0)
    );

    block.set("bore.allow", "\"transmutation\"").unwrap();
    block.add(SLOT).unwrap();
    assert_eq!(block.cells("bore").unwrap().len(), 2);
    near(&block, "exposed(bore.bottom)", 0.0);
}

#[test]
fn each_interaction_names_the_feature_at_fault() {
    let mut block =
        on_base("hole bore { on = base.top, x = 20, y = 25, diameter = 10, depth = 10 }");
    let cases = [
        (
            "pocket p { on = base.top, x = 20, y = 25, length = 20, width = 20, depth = 15 }",
            Cause::Absorption,
            "bore",
            "p",
        ),
        (
            "boss b { on = base.top, x = 26, y = 25, diameter = 8, height = 5 }",
            Cause::BlockedMouth,
            "bore",
            "b",
        ),
        (
            "hole h { on = base.top, x = 60, y = 25, diameter = 4, depth = 31 }",
            Cause::Transmutation,
            "h",
            "h",
        ),
        (
            "hole h { on = base.top, x = 200, y = 25, diameter = 4, depth = 3 }",
            Cause::Absorption,
            "h",
            "h",
        ),
        (
            "block v { x = 50, y = 20, z = 10, length = 5, width = 5, height = 5, nature = \"remove\" }",
            Cause::Closure,
            "v",
            "v",
        ),
        (
            "block c { x = 50, length = 5, width = 50, height = 30, nature = \"remove\" }",
            Cause::Disconnection,
            "c",
            "c",
        ),
        (
            "boss b { on = base.top, x = 100, y = 25, diameter = 8, height = 5 }",
            Cause::Disconnection,
            "b",
            "b",
        ),
        (
            "point p { x = 20, y = 25, z = 25 }\nrequire apart: separate(p, bore)",
            Cause::Interference,
            "apart",
            "p",
        ),
    ];
    for (text, cause, subject, culprit) in cases {
        let violation = refusal(&mut block, text);
        assert_eq!(
            (
                violation.cause,
                &*violation.subject,
                &*violation.at_fault[0]
            ),
            (cause, subject, culprit),
            "{violation}"
        );
        assert!(!violation.cells.is_empty(), "{violation}");
    }
    // A hole in the bottom of a hole is meant to be there.
    block
        .add("hole pilot { on = bore.bottom, diameter = 3, through = true }")
        .unwrap();
    let foot = "boss foot { on = base.bottom, x = 20, y = 25, diameter = 12, height = 5 }";
    assert!(
        refusal(&mut block, foot)
            .to_string()
            .starts_with("pilot: it ends in foot, which covers its exit, near (")
    );
}

#[test]
fn a_cut_far_away_disconnects_when_the_bridge_goes() {
    let mut ring = product(
        "block a { length = 60, width = 10, height = 10 }
        block b { length = 10, width = 60, height = 10 }
        block c { x = 50, length = 10, width = 60, height = 10 }
        block bridge { y = 50, length = 60, width = 10, height = 10 }
        block cut { x = 25, length = 5, width = 10, height = 10, nature = \"remove\" }",
    );
    let violation = &conflict(&mut ring, |ring| ring.remove("bridge")).violations[0];
    assert_eq!(
        (violation.cause, &*violation.subject),
        (Cause::Disconnection, "cut")
    );
}
