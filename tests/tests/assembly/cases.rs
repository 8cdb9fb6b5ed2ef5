//! The cases of Jacobs, Shooter, Baysal and Xie.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::assembly::{Assembly, Replacement};
use locule::database::Database;
use locule::graph::{DesignState, Direction, Effect, Graph, LinkKind};
use locule::planning::{Design, Plan, Shop};
use locule::product::Request;

use super::*;

#[test]
fn a_bearing_stack_changes_the_step_and_the_bore_and_the_old_one_stays() {
    let folder = tempfile::tempdir().unwrap();
    let mut database =
        Database::create(folder.path().join("spindle.db"), example("spindle"), "").unwrap();
    let has = |product: &Product, [bore, outer, length]: [f64; 3]| {
        near(
            product,
            "volume(shaft)",
            PI / 4.0
                * (38.0 * 38.0 * 100.0
                    - 6.0 * 4.2 * 4.2 * 10.0
                    - (38.0 * 38.0 - bore * bore) * (length + 15.0)),
        );
        near(
            product,
            "volume(housing)",
            PI / 4.0 * (8100.0 * 70.0 - 42.0 * 42.0 * (70.0 - length) - outer * outer * length),
        );
    };
    has(database.product(), [25.0, 52.0, 30.0]);
    near(
        database.product(),
        "stack.life / 1 hour",
        (2f64.powf(0.7) * 14.0 / 1.5).powi(3) * 1e6 / 60.0 / 4000.0,
    );
    let two = database.baseline("spindle", "two bearings").unwrap();
    database.alternative("spindle", "three").unwrap();
    database
        .commit(
            [
                Request::set("stack.count", 3),
                Request::set("stack.bearing", "\"6006\""),
            ],
            "stiffer",
        )
        .unwrap();
    has(database.product(), [30.0, 55.0, 39.0]);
    let three = database.versions("spindle").unwrap().pop().unwrap();
    assert_eq!(
        [two.to_string(), three.to_string()],
        ["main.main.1.0", "three.main.0.1"]
    );

    let comparison = database
        .product_with(two.id)
        .unwrap()
        .compare(database.product())
        .unwrap();
    let shaft = comparison
        .parts
        .iter()
        .find(|part| part.view() == "shaft")
        .unwrap();
    assert_relative_eq!(
        shaft.gained().volume(),
        PI / 4.0 * (900.0 - 625.0) * 45.0,
        max_relative = 1e-9
    );
    assert_relative_eq!(
        shaft.lost().volume(),
        PI / 4.0 * (38.0 * 38.0 - 900.0) * 9.0,
        max_relative = 1e-9
    );
    assert!(
        comparison
            .values
            .iter()
            .any(|change| change.path == "stack.count" && change.new == 3.0.into())
    );

    database.select(two.id).unwrap();
    has(database.product(), [25.0, 52.0, 30.0]);
    database.select(three.id).unwrap();
    has(database.product(), [30.0, 55.0, 39.0]);
    assert_eq!(database.versions("spindle").unwrap().len(), 4);
    assert_eq!(open(database.product()), ["drive_shaft.designed"]);
    assert_eq!(
        Assembly::of_product(database.product())
            .unwrap()
            .contradictions(),
        []
    );
    refused(
        example("spindle").set("stack.count", 1),
        "wear out too soon",
    );
}

#[test]
fn hub_and_wheel_share_four_bolts_and_the_travel_has_a_limit() {
    let mut spindle = example("spindle");
    for (count, size, [tap, clear]) in [(4.0, 12, [10.25, 13.5]), (5.0, 16, [14.0, 17.5])] {
        spindle
            .apply([
                Request::set("bolts.count", count),
                Request::set("bolts.size", format!("\"M{size}\"")),
            ])
            .unwrap();
        near(
            &spindle,
            "volume(hub)",
            PI / 4.0 * 20.0 * (140.0 * 140.0 - 6.0 * 5.5 * 5.5 - count * tap * tap),
        );
        near(
            &spindle,
            "volume(wheel)",
            PI / 4.0 * 8.0 * (330.0 * 330.0 - count * clear * clear),
        );
        assert_eq!(
            text(&spindle, "coaxial(studs_thread.wall, studs_hole.wall)"),
            "true"
        );
        near(
            &spindle,
            "contact(hub, wheel)",
            PI / 4.0 * (140.0 * 140.0 - 6.0 * 5.5 * 5.5 - count * clear * clear),
        );
    }
    refused(spindle.set("bolts.size", "\"M4\""), "overloaded");
    for travel in [25.0, 75.0, 125.0] {
        spindle.set("travel", travel).unwrap();
        assert_relative_eq!(
            spindle.view("drive_shaft").unwrap().pose().unwrap().z.y,
            -travel / 500.0,
            epsilon = 1e-12
        );
    }
    refused(spindle.set("travel", 175), "beyond its limits");
}

#[test]
fn one_stage_of_gears_fails_and_two_pass() {
    let (mut gearbox, state) = (example("gearbox"), |product: &Product| {
        Graph::of(product).unwrap().node("gearbox").unwrap().state
    });
    assert_eq!(
        gearbox.unbound(),
        ["planet_teeth", "ring_teeth", "sun_teeth"]
    );
    assert_eq!(state(&gearbox), Some(DesignState::FamilyOfSolutions));
    let mut single = gearbox.clone();
    with_teeth(&mut single, [54, 27, 108]);
    assert_eq!(
        text(&single, "[reduction.value, reduction.verdict]"),
        "[3, out_of_bounds]"
    );
    assert_eq!(open(&single), ["reduction.lower_bound"]);

    with_teeth(&mut gearbox, [9, 17, 42]);
    gearbox
        .apply(Request::read(path("../examples/gearbox-stage.locule")).unwrap())
        .unwrap();
    gearbox
        .set("reduction.value", "ratio(sun, second_carrier, housing)")
        .unwrap();
    near(&gearbox, "reduction.value", (1.0f64 + 42.0 / 9.0).powi(2));
    assert_eq!(
        (&*text(&gearbox, "reduction.verdict"), open(&gearbox)),
        ("within_bounds", vec![])
    );
    assert_eq!(state(&gearbox), Some(DesignState::RequirementsEvaluation));
    assert_eq!(
        Assembly::of_artifact(&gearbox, "gearbox")
            .unwrap()
            .declared_mobility()
            .freedoms,
        1
    );
    assert!(
        single
            .compare(&gearbox)
            .unwrap()
            .added
            .contains(&"second_planet".into())
    );

    gearbox.set("input.turn", 289).unwrap();
    near(&gearbox, "second_output.turn", 9.0);
}

#[test]
fn the_second_sun_gear_has_to_be_turned_down_and_slotted() {
    let mut gearbox = example("gearbox");
    with_teeth(&mut gearbox, [9, 17, 42]);
    let check = |product: &Product| Replacement::check(product, "sun", "other_sun").unwrap();
    let (first, slot) = (
        check(&gearbox),
        gearbox
            .number("pi * 16 * 30 + pi * 6.5^2 * 10 - volume(sun) / 1 mm^3")
            .unwrap(),
    );
    assert!(
        !first.is_ready() && first.lacks.is_empty() && first.loosened.is_empty(),
        "{first:?}"
    );
    assert_eq!(first.rework[0].against, ["housing", "sun_drive"]);
    assert_relative_eq!(
        first.rework[0].volume,
        PI * (25.0 - 16.0) * 30.0 + slot,
        max_relative = 1e-8
    );

    gearbox.set("other_shaft.diameter", 8).unwrap();
    assert_eq!(check(&gearbox).rework[0].against, ["sun_drive"]);
    assert_relative_eq!(check(&gearbox).rework[0].volume, slot, max_relative = 1e-7);
    gearbox
        .add("pocket other_keyway in other_sun { on = other_shaft.wall, x = 22, length = 8, width = 2, depth = 1.5 }")
        .unwrap();
    assert!(check(&gearbox).is_ready());

    gearbox
        .apply([
            Request::set("other_shaft.diameter", 6),
            Request::set("other_mesh.teeth", 10),
        ])
        .unwrap();
    assert_eq!(
        (check(&gearbox).loosened, check(&gearbox).lacks.len()),
        (vec!["housing".into()], 1)
    );
}

#[test]
fn the_clamp_force_reaches_eight_parts_and_the_plate_leads_back() {
    let fixture = example("milling_fixture");
    assert_eq!(open(&fixture), [""; 0]);
    let mut graph = Graph::of(&fixture).unwrap();
    graph
        .add_plan(
            "crank",
            &Plan::new(&Design::of(&fixture, "crank").unwrap(), &Shop::default()).unwrap(),
        )
        .unwrap();
    let impact = graph.impact("clamp_force", Direction::Forwards).unwrap();
    let parts = [
        "accessory",
        "crank",
        "cylinder",
        "flange",
        "four_v_slot_block",
        "knob",
        "pin_fix",
        "vertical_plate",
    ];
    assert_eq!(impact.parts(), parts);
    let find = |name: &str| impact.reached().find(|one| one.node().name == name);
    let path: Vec<_> = find("vertical_plate")
        .unwrap()
        .path()
        .iter()
        .map(|(link, node)| (*link, &*node.name))
        .collect();
    assert_eq!(
        path[1..],
        [
            (LinkKind::Predecessor, "screw_and_nut"),
            (LinkKind::Predecessor, "flange"),
            (LinkKind::Fit, "vertical_plate")
        ]
    );
    assert_eq!(
        (
            find("nut_seat").unwrap().effect(),
            find("near_guide").is_none()
        ),
        (Effect::Meets, true)
    );
    assert!(find("lever_eye").unwrap().node().cells.iter().all(|cell| {
        fixture
            .cells("lever_eye")
            .unwrap()
            .closure()
            .ids()
            .contains(cell)
    }));
    let drilling = graph.impact("lever_pin_hole", Direction::Forwards).unwrap();
    let methods: Vec<_> = drilling
        .reached()
        .filter_map(|one| one.node().values.get("method"))
        .collect();
    assert!(
        !methods.is_empty() && methods.iter().all(|method| method.contains("drill")),
        "{methods:?}"
    );

    let back = graph
        .impact("vertical_plate", Direction::Backwards)
        .unwrap();
    let specifications: Vec<_> = back
        .reached()
        .filter(|one| one.node().kind == "specification")
        .map(|one| &*one.node().name)
        .collect();
    assert_eq!(specifications, ["clamping"]);
}
