//! Case 1 of Chen's chapter 7.

use locule::product::{Cause, Value};
use locule::{Form, Geometry};

use super::*;

const CONTACT: &str = "contact([border_pin, border_pins], moulding)";

fn mould() -> Product {
    let mould = product(include_str!("../../../examples/ejector.locule"));
    is_sound(&mould);
    mould
}

/// The radius of the sphere under each face cell that `formula` names.
fn radii(mould: &Product, formula: &str) -> Vec<f64> {
    let radius = |face: locule::Cell| match face.geometry() {
        Geometry::Surface(surface) if let Form::Sphere { radius } = surface.form => {
            (radius * 1e6).round() / 1e6
        }
        other => panic!("{other:?}"),
    };
    mould.cells(formula).unwrap().iter().map(radius).collect()
}

/// The area of a circle of radius 2 between two lines at these distances from its centre.
fn strip(from: f64, to: f64) -> f64 {
    let integral = |x: f64| x * (4.0 - x * x).sqrt() + 4.0 * (x / 2.0).asin();
    integral(to) - integral(from)
}

#[test]
fn a_new_radius_carries_to_the_core_and_the_pin_heads() {
    let mut mould = mould();
    let heads = "[central_pin, central_pins] & heads.side_0 & crown.wall & concave.wall";
    assert_eq!(radii(&mould, heads), [81.6; 4]);
    let outcome = mould.set("nominal_radius", 100.0).unwrap();
    assert_eq!(outcome.views, ["core", "moulding", "pins"]);
    assert_eq!(radii(&mould, heads), [102.0; 4]);
    assert_eq!(radii(&mould, "crown.wall"), [102.0; 5]);
    near(
        &mould,
        "overlap(moulding, core) + overlap(moulding, pins)",
        0.0,
    );
    is_sound(&mould);
}

#[test]
fn a_larger_moulding_adds_pins_and_their_holes() {
    let mut mould = mould();
    let holes = "lumps([central_pins_guide_ejector_concept_hole, central_pins_guide_ejector_concept_holes])";
    assert_eq!(
        [number(&mould, "lumps(pins)"), number(&mould, holes)],
        [4.0 + 4.0, 4.0]
    );
    mould.set("nominal_size", 80.0).unwrap();
    assert_eq!(
        [number(&mould, "lumps(pins)"), number(&mould, holes)],
        [7.0 + 4.0, 7.0]
    );
    near(
        &mould,
        "distance(central_pins_guide_ejector_concept_hole.wall, central_pin.wall)",
        0.0,
    );
    near(&mould, "overlap(pins, core)", 0.0);
    is_sound(&mould);
}

#[test]
fn a_thinner_wall_takes_a_d_shaped_pin_because_the_concept_allows_one() {
    let mut mould = mould();
    near(&mould, CONTACT, 4.0 * strip(-2.0, 1.0));

    // With the type held, the constraint breaks, on the four faces under the wall.
    let mut held = mould.clone();
    held.add("require round: pin_type == \"normal\"").unwrap();
    let broken = &conflict(&mut held, |held| held.set("wall", 1.0)).violations[0];
    assert_eq!((&*broken.subject, broken.cells.len()), ("contact_area", 4));
    assert!(
        broken
            .cells
            .iter()
            .all(|face| face.dim == 2 && (face.measure - strip(-2.0, -1.0)).abs() < 1e-9)
    );

    let outcome = mould.set("wall", 1.0).unwrap();
    let d_shaped: Vec<_> = outcome
        .values
        .iter()
        .filter(|one| one.new == Value::from("d_shape"))
        .map(|one| &*one.path)
        .collect();
    assert_eq!(d_shaped, ["pin_type", "propel_moulding_concept.ejector"]);
    assert!(outcome.reshaped.contains(&"border_holes".into()));
    near(&mould, CONTACT, 4.0 * strip(0.0, 1.0));
    assert!(
        mould
            .explain("propel_moulding_concept.ejector")
            .unwrap()
            .to_string()
            .contains("rule ejector_type")
    );
    is_sound(&mould);
}

#[test]
fn a_pin_type_that_the_rule_does_not_allow_is_refused() {
    let mut mould = mould();
    let blade = conflict(&mut mould, |mould| mould.set("pin_type", "\"blade\""));
    assert_eq!(
        (blade.violations.len(), &*blade.violations[0].subject),
        (1, "type_of_concept")
    );
    assert!(
        blade.violations[0]
            .at_fault
            .contains(&"ejector_type".into()),
        "{blade:?}"
    );
    let direct = conflict(&mut mould, |mould| {
        mould.set("propel_moulding_concept.ejector", "\"blade\"")
    });
    assert_eq!(
        (
            direct.violations[0].cause,
            &direct.violations[0].at_fault[..]
        ),
        (Cause::Conflict, &["ejector_type".into()][..])
    );

    // Only a blade would do for this wall, so it is the rule alone that stands in the way.
    assert_eq!(
        conflict(&mut mould, |mould| mould.set("wall", 0.5)).violations[0].subject,
        "contact_area"
    );
    mould.remove("type_of_concept").unwrap();
    mould.set("wall", 0.5).unwrap();
    assert_eq!(mould.value("pin_type").unwrap(), "blade".into());
}
