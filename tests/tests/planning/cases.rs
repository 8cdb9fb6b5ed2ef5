//! Chen's example part, and his second and third cases.

use locule::planning::{Error, Plan, Section};

use crate::{BLOCK, assert_sound, find, planned};

/// The cuts of the elements of table 5.3, from OE1 to OE9.
const ELEMENTS: [&str; 9] = [
    "side +z: rough_milling",
    "pocket: rough_milling",
    "bore: drilling",
    "bore: semi_finish_boring",
    "side -x: rough_milling",
    "side_1: drilling",
    "side_2: drilling",
    "side -y: rough_milling",
    "side -z: rough_milling",
];

#[test]
fn the_example_part_has_the_routes_elements_precedences_and_setups_of_the_tables() {
    let planned = planned(&BLOCK.replace("5 um", "2.5 um"));
    let plan = planned.plan();
    assert_eq!(plan.routes().len(), 15);
    for route in plan.routes() {
        let wanted: &[&str] = match &route.face[..] {
            "bore.wall" => &["drilling", "semi_finish_boring"],
            face if face.starts_with("side_") => &["drilling"],
            _ => &["rough_milling"],
        };
        assert_eq!(route.methods, wanted, "{}", route.face);
    }
    assert!(
        plan.routes()
            .iter()
            .all(|route| route.face != "base.right" && route.face != "base.back")
    );

    let element = |number: usize| find(plan, ELEMENTS[number - 1]);
    let faces = |number: usize| {
        element(number)
            .1
            .faces
            .iter()
            .map(|face| (&face.face[..], face.section))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (
            plan.operations().count(),
            plan.cuts().count(),
            plan.unmachinable().len()
        ),
        (9, 9, 0)
    );
    for (number, face) in [
        (1, "base.top"),
        (3, "bore.wall"),
        (4, "bore.wall"),
        (5, "base.left"),
        (8, "base.front"),
        (9, "base.bottom"),
    ] {
        assert_eq!(
            faces(number).iter().map(|face| face.0).collect::<Vec<_>>(),
            [face]
        );
    }
    assert!(
        faces(2)
            .iter()
            .all(|(face, section)| face.starts_with("pocket.")
                && (*section == Section::End) == (*face == "pocket.floor"))
    );
    assert!(
        ["left", "right", "front", "back", "floor"]
            .iter()
            .all(|side| faces(2)
                .iter()
                .any(|face| face.0 == format!("pocket.{side}")))
    );
    assert_eq!(
        [2, 3, 4].map(|number| element(number).1.cutter),
        ["end_mill", "drill", "boring_bar"]
    );

    let table: [(&str, usize, &[usize]); 6] = [
        ("datums_first", 9, &[1, 2]),
        ("datums_first", 1, &[6, 7]),
        ("datums_first", 5, &[2, 3, 4]),
        ("datums_first", 8, &[2, 3, 4, 6, 7]),
        ("burrs", 2, &[3, 4]),
        ("rough_first", 3, &[4]),
    ];
    for (rule, first, later) in table {
        for second in later {
            let (before, after) = (element(first).1.number, element(*second).1.number);
            let is_stated = plan
                .precedences()
                .iter()
                .any(|pair| (pair.before, pair.after, pair.rule) == (before, after, rule));
            assert!(before < after && is_stated, "OE{first} before OE{second}");
        }
    }

    assert!(plan.setups().len() <= 4);
    assert!(
        [2, 3, 4]
            .iter()
            .all(|number| element(*number).0 == element(1).0)
    );
    assert_eq!(
        [1, 6, 7].map(|number| plan.setups()[element(number).0].direction),
        [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]]
    );
    let mut located: Vec<&str> = plan.setups()[element(2).0]
        .fixture
        .pads
        .iter()
        .flat_map(|pad| &pad.faces)
        .map(String::as_str)
        .collect();
    located.dedup();
    assert_eq!(
        located,
        ["base.front", "base.back", "base.bottom", "base.left"]
    );
    assert_eq!(plan.workpiece(9), plan.model().material());
}

#[test]
fn a_finer_bore_is_bored_after_a_smaller_drill_and_nothing_else_changes() {
    let mut planned = planned(BLOCK);
    let pocket = |plan: &Plan| find(plan, "pocket: rough_milling").1.cuts[0].feature;
    let (before, diameter) = (
        pocket(planned.plan()),
        find(planned.plan(), "bore: drilling").1.diameter,
    );
    let revision = planned.set("bore.wall.roughness", "2.5 um").unwrap();
    assert_sound(&planned);
    assert_eq!(
        [revision.replanned, revision.added, revision.changed],
        [["bore"], ["bore: semi_finish_boring"], ["bore: drilling"]]
    );
    assert!(
        revision.removed.is_empty()
            && revision.fixtures.is_empty()
            && pocket(planned.plan()) == before
    );
    let [drill, bar] =
        ["bore: drilling", "bore: semi_finish_boring"].map(|cut| find(planned.plan(), cut));
    assert_eq!(
        (drill.0, drill.1.number + 1, bar.1.diameter),
        (bar.0, bar.1.number, diameter)
    );
    assert!(drill.1.diameter < diameter);
    let why = planned
        .plan()
        .explain("bore: semi_finish_boring")
        .unwrap()
        .to_string();
    assert!(
        why.contains("for Ra 2.5") && why.contains("rule routes"),
        "{why}"
    );
}

#[test]
fn a_side_pocket_joins_the_milling_and_the_other_clamping_is_taken() {
    let mut planned = planned(BLOCK);
    let (place, _) = find(planned.plan(), "pocket: rough_milling");
    let setup = planned.plan().setups()[place].clone();
    assert_eq!(
        [&setup.fixture, &setup.alternatives[0]].map(|fixture| &fixture.pads[1].faces[0][..]),
        ["base.back", "base.right"]
    );
    let revision = planned
        .add("pocket side_pocket { on = base.top, x = 35, y = 46.5, length = 16, width = 7, depth = 8 }")
        .unwrap();
    assert_sound(&planned);
    let plan = planned.plan();
    assert_eq!(revision.added, ["side_pocket: rough_milling"]);
    assert!(revision.changed.is_empty() && plan.unmachinable().is_empty());
    assert_eq!(
        find(plan, "side_pocket: rough_milling").1.number,
        find(plan, "pocket: rough_milling").1.number
    );
    assert!(
        revision.fixtures[0].contains("void")
            && revision.fixtures[0].contains("side_pocket meets the clamping pad on +y")
    );
    assert_eq!(
        plan.setups()[place].fixture.pads[1].corners,
        setup.alternatives[0].pads[1].corners
    );
}

#[test]
fn a_smaller_hole_is_drilled_from_the_other_side_and_then_cannot_be_concentric() {
    const CONCENTRIC: &str = "let right_hole.wall.concentricity = 0.05 mm from left_hole.wall";
    let mut planned = planned(include_str!("../../../examples/connector.locule"));
    let sides = |plan: &Plan| {
        ["left_hole: drilling", "right_hole: drilling"]
            .map(|cut| plan.setups()[find(plan, cut).0].direction[0])
    };
    assert_eq!(sides(planned.plan()), [-1.0, -1.0]);
    planned.clone().add(CONCENTRIC).unwrap();

    planned.set("right_hole.diameter", 6.0).unwrap();
    assert_sound(&planned);
    assert_eq!(sides(planned.plan()), [-1.0, 1.0]);
    assert!(
        planned
            .plan()
            .explain("right_hole: drilling")
            .unwrap()
            .to_string()
            .contains("rule drill_ratio")
    );

    let before = (
        planned.product().snapshot(),
        planned.plan().model().cells().ids(),
    );
    let Err(Error::Conflict { rules, faces, .. }) = planned.add(CONCENTRIC) else {
        panic!("it was accepted")
    };
    assert_eq!(rules, ["concentric_setup", "drill_ratio"]);
    assert!(faces.contains(&"left_hole.wall".into()) && faces.contains(&"right_hole.wall".into()));
    assert!(
        before
            == (
                planned.product().snapshot(),
                planned.plan().model().cells().ids()
            )
    );
}

#[test]
fn a_change_that_no_cutter_can_make_is_sent_back() {
    let mut planned = planned(BLOCK);
    let deep = planned.set("side_1.depth", 60.0).unwrap_err();
    assert!(
        matches!(&deep, Error::Conflict { rules, .. } if rules == &["drill_ratio"]),
        "{deep}"
    );
    let fine = planned.set("bore.wall.roughness", "0.01 um").unwrap_err();
    assert!(
        fine.to_string().contains("bore.wall: no route gives IT"),
        "{fine}"
    );
    assert_eq!(planned.product().number("side_1.depth").unwrap(), 15.0);
    assert!(planned.set("side_1.depth", 20.0).is_ok());
}

#[test]
fn every_decision_has_a_reason() {
    let planned = planned(BLOCK);
    let plan = planned.plan();
    let setups = (1..=plan.setups().len())
        .flat_map(|number| [format!("setup {number}"), format!("setup {number} fixture")]);
    let operations = plan
        .operations()
        .map(|operation| format!("operation {}", operation.number));
    for subject in setups
        .chain(operations)
        .chain(plan.cuts().map(|cut| cut.name.clone()))
        .chain(plan.routes().iter().map(|route| route.face.clone()))
    {
        assert_eq!(plan.explain(&subject).unwrap().reasons[0].subject, subject);
    }
    assert!(plan.explain("setup 9").is_err());
}
