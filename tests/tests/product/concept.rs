//! Functions and conceptual features.

use locule::product::Severity;

use super::*;

const CLAMP: &str = "
    view concept
    function hold { all_of = [locate, press] }
    function locate { gives = [\"position\"] }
    function press { one_of = [screw, piston], needs = [\"position\"] }
    function screw
    function piston { needs = [\"oil\"], after = [locate] }
    function pump { gives = [\"oil\"], spare = true }
    rule map when primitive(?f) then { concept ?c { function = ?f, faces = [\"pad\"], pad.surface = \"plane\", let force = 1 kN .. 3 kN } }";

fn named(product: &Product, predicate: &str) -> Vec<String> {
    product
        .facts(predicate)
        .iter()
        .map(|fact| {
            fact.iter()
                .map(|name| name.to_string())
                .collect::<Vec<_>>()
                .join("<")
        })
        .collect()
}

#[test]
fn functions_decompose_and_call_for_what_they_need() {
    let mut clamp = product(CLAMP);
    assert_eq!(named(&clamp, "primitive"), ["locate", "screw"]);
    assert_eq!(
        (named(&clamp, "before"), number(&clamp, "screw_c.force")),
        (vec!["locate<press".to_owned()], 2000.0)
    );

    let outcome = clamp.set("press.variant", "piston").unwrap();
    assert!(
        outcome.added.contains(&"pump_c".into()) && outcome.removed.contains(&"screw_c".into()),
        "{outcome:?}"
    );
    assert_eq!(
        named(&clamp, "before"),
        ["locate<piston", "locate<press", "pump<piston"]
    );

    // Without a pump the piston is not feasible, and the other variant is taken.
    clamp.remove("pump").unwrap();
    assert_eq!(named(&clamp, "primitive"), ["locate", "screw"]);
    assert!(
        conflict(&mut clamp, |clamp| clamp.set("press.variant", "piston"))
            .to_string()
            .contains("no function gives")
    );
    assert!(
        conflict(&mut clamp, |clamp| clamp.set("locate.after", "[press]"))
            .to_string()
            .contains("before itself")
    );
    conflict(&mut clamp, |clamp| clamp.set("screw_c.force", "4 kN"));
}

#[test]
fn a_product_is_valid_once_its_concepts_are_realised() {
    let mut clamp = product(CLAMP);
    let open: Vec<_> = clamp
        .check()
        .into_iter()
        .map(|one| (one.subject, one.severity))
        .collect();
    assert_eq!(
        open,
        ["locate_c.realised", "screw_c.realised"]
            .map(|name| (name.to_owned(), Severity::Incomplete))
    );

    let pin = "boss pin { on = base.top, x = 9, y = 9, diameter = 4, height = 4 }";
    clamp.add(&format!("{BASE}{pin}\nlet locate_c.realised_by = [pin]\nlet screw_c.realised_by = base\nlet locate_c.pad.on = pin.top")).unwrap();
    is_sound(&clamp);
    assert!(
        conflict(&mut clamp, |clamp| clamp.set("locate_c.pad.on", "pin.wall"))
            .to_string()
            .contains("wrong kind of surface")
    );
    conflict(&mut clamp, |clamp| clamp.remove("pin"));
}
