//! Algebraic and geometric constraints.

use std::f64::consts::PI;

use locule::product::{Cause, Severity};

use super::*;

#[test]
fn simultaneous_equations_drive_free_values() {
    let mut plate = product(
        "let area = 1200 mm^2
        block b { length = free(50), width = free(10), height = 5 }
        require surface: b.length * b.width == area
        require girth: 2 * (b.length + b.width) == 140 mm",
    );
    assert_eq!(
        ["b.length", "b.width", "volume(design)"].map(|path| number(&plate, path)),
        [40.0, 30.0, 6000.0]
    );
    plate.set("area", 1000.0).unwrap();
    assert_eq!(
        ["b.length", "b.width"].map(|path| number(&plate, path)),
        [50.0, 20.0]
    );

    let impossible = conflict(&mut plate, |plate| plate.set("area", 2000.0));
    assert_eq!(
        (impossible.violations.len(), impossible.violations[0].cause),
        (1, Cause::Conflict)
    );
    assert!(
        impossible.to_string().contains("girth") && impossible.to_string().contains("surface"),
        "{impossible}"
    );
    conflict(&mut plate, |plate| plate.set("b.length", 45.0));
    is_sound(&plate);
}

#[test]
fn a_conflict_names_only_the_constraints_in_it() {
    let mut system = product(
        "let a = free(0)\nlet b = free(0)\nlet c = free(0)\nrequire p: a + b == 10\nrequire q: c == 2 * a\nrequire r: b >= 8",
    );
    let violation = refusal(&mut system, "require s: a >= 3");
    assert_eq!(
        (&*violation.subject, &violation.at_fault[..]),
        ("s", &["p", "r"].map(String::from)[..])
    );
}

#[test]
fn a_measured_volume_drives_a_depth() {
    let mut cup = on_base(
        "hole h { on = base.top, x = 40, y = 25, diameter = 20, depth = free(5) }\nrequire holds: volume(base & h) == 5 cm^3",
    );
    near(&cup, "h.depth", 5000.0 / (100.0 * PI));
    cup.set("h.diameter", 30.0).unwrap();
    near(&cup, "h.depth", 5000.0 / (225.0 * PI));
    is_sound(&cup);
}

#[test]
fn preferences_give_way_in_the_order_of_their_priority() {
    let mut width = product(
        "let w = 0 mm .. 100 mm\nprefer small priority 1: w == 10 mm\nprefer large priority 2: w >= 60 mm",
    );
    assert_eq!(number(&width, "w"), 60.0);
    let warnings = width.add("require fits: w <= 40 mm").unwrap().warnings;
    assert_eq!(
        (
            number(&width, "w"),
            &*warnings[0].subject,
            warnings[0].severity
        ),
        (10.0, "large", Severity::Warning)
    );
    width.remove("fits").unwrap();
    assert_eq!(number(&width, "w"), 60.0);
    conflict(&mut width, |width| width.set("w", 101.0));
}

#[test]
fn geometric_constraints_place_features() {
    let mut part = on_base(
        "hole a { on = base.top, x = 30, y = 20, diameter = 10, depth = 8 }
        hole b { on = base.bottom, x = free(10), y = free(10), diameter = 6, depth = 8 }
        pocket p { on = base.top, x = free(60), y = 25, angle = free(10), length = 10, width = 20, depth = free(3) }
        rib r { on = base.top, x = 10, y = 25, angle = free(70), length = 20, thickness = 2, height = 5 }
        require c1: coaxial(a.wall, b.wall)
        require c2: coplanar(p.floor, a.bottom)
        require c3: parallel(p.front, base.front)
        require c4: perpendicular(r.front, base.front)
        require c5: distance(a.wall, b.wall) == 0 and distance(p.floor, base.bottom) > 10 mm",
    );
    let values = |part: &Product| {
        ["b.x", "b.y", "p.depth", "p.angle", "r.angle"].map(|path| number(part, path))
    };
    assert_eq!(values(&part), [30.0, 20.0, 8.0, 0.0, 90.0]);
    part.add("require c6: distance(a.wall, p.left) == 20 mm")
        .unwrap();
    part.set("a.x", 35.0).unwrap();
    assert_eq!((number(&part, "b.x"), number(&part, "p.x")), (35.0, 60.0));
    assert_eq!(part.feature("b").unwrap().constraints(), ["c1", "c5"]);
    assert_eq!(
        conflict(&mut part, |part| part.set("a.depth", 21.0)).violations[0].cause,
        Cause::Conflict
    );
    is_sound(&part);
}

#[test]
fn cycles_are_named() {
    let mut part = on_base("let a = 1\nlet b = a + 1\nlet c = 2 * b");
    let cycle = &conflict(&mut part, |part| part.set("a", "c")).violations[0];
    let mut members = cycle.at_fault.clone();
    members.sort();
    assert_eq!(
        (cycle.cause, members),
        (Cause::Cycle, ["a", "b", "c"].map(String::from).to_vec())
    );
    for formula in [
        "volume(base) / 4000 mm^2",
        "volume(design) / 4000 mm^2",
        "distance(self.top, self.bottom)",
    ] {
        assert_eq!(
            conflict(&mut part, |part| part.set("base.height", formula)).violations[0].cause,
            Cause::Cycle
        );
    }
    let text = "boss p { on = q.top, diameter = 2, height = 1 }\nboss q { on = p.top, diameter = 2, height = 1 }";
    assert_eq!(refusal(&mut part, text).cause, Cause::Cycle);
}

#[test]
fn a_measure_of_one_view_drives_another() {
    let mut part = on_base(
        "view stock\nblock ingot { x = 200, length = 100, width = 100, height = volume(design) / (100 mm)^2 }",
    );
    near(&part, "ingot.height", 12.0);
    part.add("pocket p { on = base.top, x = 40, y = 25, length = 50, width = 20, depth = 10 }")
        .unwrap();
    near(&part, "volume(stock)", 110_000.0);
    is_sound(&part);
}
