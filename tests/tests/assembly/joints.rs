//! Artifacts and declared joints.

use approx::assert_relative_eq;
use locule::Point;
use locule::assembly::{Assembly, Fit};

use super::*;

const PIN: &str = "artifact plate { x = 5, angle = 30 }
    block slab in plate { length = 40, width = 40, height = 10 }
    hole bore in plate { on = slab.top, x = 20, y = 20, diameter = 10, through = true }
    anchor mouth in plate { on = slab.top, x = 20, y = 20 }
    artifact pin
    boss shank in pin { diameter = 10, height = 14 }
    anchor neck in pin { on = shank.top }\n";

#[test]
fn each_kind_of_joint_has_its_freedoms() {
    let kinds = [
        ("rigid", 0),
        ("revolute", 1),
        ("prismatic", 1),
        ("cylindrical", 2),
        ("spherical", 3),
        ("planar", 3),
    ];
    for (kind, freedoms) in kinds
        .map(|(kind, freedoms)| (format!("{kind:?}"), freedoms))
        .into_iter()
        .chain([("\"helical\", pitch = 2".into(), 1)])
    {
        let joined = product(&format!(
            "{PIN}joint j {{ kind = {kind}, on = mouth, to = neck }}"
        ));
        assert_eq!(
            Assembly::of_product(&joined)
                .unwrap()
                .declared_mobility()
                .freedoms,
            freedoms,
            "{kind}"
        );
        near(&joined, "contact(plate, pin)", 100.0 * std::f64::consts::PI);
    }
}

#[test]
fn a_joint_moves_its_part_within_its_limits() {
    let mut joined = product(&format!(
        "{PIN}joint j {{ kind = \"helical\", pitch = 2, on = mouth, to = neck, limits.slide = 0 .. 3 }}"
    ));
    assert_eq!(joined.set("j.turn", 450).unwrap().reshaped, ["shank"]);
    let pose = joined.view("pin").unwrap().pose().unwrap();
    assert_relative_eq!(pose.origin.z, -1.5, epsilon = 1e-12);
    assert_relative_eq!(pose.x.y, 120f64.to_radians().sin(), epsilon = 1e-12);
    refused(joined.set("j.turn", 720), "beyond its limits");
    refused(
        joined.set("j.slide_x", 1),
        "a helical joint has no `slide_x`",
    );
    refused(joined.set("j.kind", "\"hinge\""), "is not one of");
    refused(joined.set("j.to", "slab"), "both its ends are in `plate`");
    refused(joined.remove("pin"), "still has");
    refused(joined.add("artifact a in b\nartifact b in a"), "");
    assert_eq!(open(&joined), [""; 0]);
}

#[test]
fn geometry_contradicts_a_joint_that_it_blocks_or_leaves_loose() {
    let verdict = |kind: &str, more: &str| {
        let joined = product(&format!(
            "{PIN}joint j {{ kind = {kind:?}, on = mouth, to = neck }}\n{more}"
        ));
        let assembly = Assembly::of_product(&joined).unwrap();
        (
            assembly
                .contradictions()
                .first()
                .map(|one| (one.blocked, one.loose)),
            assembly.joints()[0].fit.unwrap(),
        )
    };
    let (head, pressed) = (
        "boss head in pin { on = shank.top, diameter = 16, height = 3 }",
        "let bore.wall.class = \"H6\"\nlet shank.wall.class = \"p6\"",
    );
    assert_eq!(verdict("cylindrical", ""), (None, Fit::Exact));
    assert_eq!(verdict("revolute", "").0, Some((0, 1)));
    assert_eq!(verdict("revolute", head).0, None);
    assert_eq!(verdict("cylindrical", head).0, Some((1, 0)));
    assert_eq!(verdict("spherical", "").0, Some((2, 1)));
    assert_eq!(
        verdict("revolute", pressed),
        (Some((1, 0)), Fit::Interference)
    );
    assert_eq!(verdict("rigid", pressed).0, None);
}

#[test]
fn a_loop_of_four_bars_is_solved_for_its_free_joints() {
    let bar = |name: &str, length: u32| {
        format!("artifact {name}\nanchor {name}_end in {name} {{ x = {length} }}\n")
    };
    let bars = [("ground", 60), ("crank", 20), ("rod", 60), ("rocker", 20)]
        .map(|(name, length)| bar(name, length))
        .concat();
    let mut linkage = product(&format!(
        "{bars}joint b {{ kind = \"revolute\", on = crank_end, to = rod, turn = free(-80 deg) }}
        joint a {{ kind = \"revolute\", on = ground, to = crank, turn = 90 }}
        joint c {{ kind = \"revolute\", on = rod_end, to = rocker, turn = free(-80 deg) }}
        joint d {{ kind = \"revolute\", on = rocker_end, to = ground_end, limits.turn = 0 .. 135 }}"
    ));
    linkage.set("a.turn", 60).unwrap();
    near(&linkage, "motion(d, \"turn\")", 120.0);
    assert_relative_eq!(
        linkage.view("rocker").unwrap().pose().unwrap().origin,
        Point::new(70.0, 300f64.sqrt(), 0.0),
        epsilon = 1e-7
    );
    let mobility = Assembly::of_product(&linkage).unwrap().declared_mobility();
    assert_eq!((mobility.freedoms, mobility.redundant), (1, 3));
    refused(linkage.set("a.turn", 30), "d_turn_limit");
    refused(linkage.set("rod_end.x", 200), "d.closed");
}

#[test]
fn a_live_copy_follows_and_a_detached_one_does_not() {
    let nested = PIN.replace("artifact pin", "artifact pin in plate");
    let mut product = product(&format!(
        "{nested}joint j in plate {{ on = mouth, to = neck }}\nartifact live {{ copy_of = plate, z = 50 }}"
    ));
    product
        .apply(
            product
                .detached_copy("plate", "own")
                .unwrap()
                .into_iter()
                .chain([locule::product::Request::set("own.z", 100)]),
        )
        .unwrap();
    let before = product.number("volume(plate)").unwrap();
    product.set("shank.height", 24).unwrap();
    near(
        &product,
        "volume(live)",
        before + 250.0 * std::f64::consts::PI,
    );
    near(&product, "volume(own)", before);
    assert_relative_eq!(
        product.cells("live").unwrap().bounds().min.z,
        36.0,
        epsilon = 1e-6
    );
    near(
        &product,
        "contact(own_pin, own_slab)",
        100.0 * std::f64::consts::PI,
    );
    refused(
        product.add("artifact inner in plate { copy_of = plate }"),
        "",
    );
    assert_eq!(open(&product), [""; 0]);
}
