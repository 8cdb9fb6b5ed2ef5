//! Rules and their justifications.

use locule::product::{Cause, Request, Types, Value};

use super::*;

fn facts(product: &Product, predicate: &str) -> Vec<String> {
    product
        .facts(predicate)
        .iter()
        .map(|fact| {
            fact.iter()
                .map(Value::to_string)
                .collect::<Vec<_>>()
                .join(" ")
        })
        .collect()
}

const CHAMFERS: &str = "
    hole h { on = base.top, x = 40, y = 25, diameter = 10, depth = 20 }
    rule deburr
    when hole(?h), ?h.diameter in 8 mm .. 20 mm
    then { chamfer ?edge { edge = ?h.on & ?h.wall, distance = ?h.diameter / 10 }, require ?h.slim: ?h.depth <= 2 * ?h.diameter }";

#[test]
fn a_rule_makes_features_and_constraints_for_as_long_as_it_holds() {
    let mut part = on_base(CHAMFERS);
    assert_eq!(part.feature("h_edge").unwrap().rule(), Some("deburr"));
    assert_eq!(
        conflict(&mut part, |part| part.set("h.depth", 25.0)).violations[0].at_fault,
        ["deburr", "h"]
    );
    assert_eq!(
        conflict(&mut part, |part| part.set("h_edge.distance", 2.0)).violations[0].cause,
        Cause::Conflict
    );
    assert!(
        part.remove("h_edge")
            .unwrap_err()
            .to_string()
            .contains("rule deburr")
    );

    assert_eq!(
        part.set("h.diameter", 12.0).unwrap().reshaped,
        ["h", "h_edge"]
    );
    assert_eq!(
        part.set("h.diameter", 6.0).unwrap().removed,
        ["h.slim", "h_edge"]
    );
    assert_eq!(part.model().features().len(), 2);
    assert_eq!(
        part.set("h.diameter", 10.0).unwrap().added,
        ["h.slim", "h_edge"]
    );
    assert_eq!(part.remove("h").unwrap().removed, ["h", "h_edge"]);
    is_sound(&part);
}

#[test]
fn an_explanation_goes_back_to_what_the_user_gave() {
    let part = on_base(&CHAMFERS.replace(
        "diameter = 10",
        "diameter = 10, let note = \"a \\\"b\\\" <c>\"",
    ));
    let explanation = part.explain("h_edge.distance").unwrap();
    let wanted = "\
h_edge.distance = 1 mm, from h.diameter / 10
  deburr(h) fired
    rule deburr
    hole h is in view design
    h.diameter = 10 mm
  chamfer h_edge is in view design
    deburr(h) fired …
  h.diameter = 10 mm
";
    assert_eq!(explanation.to_string(), wanted);
    assert_eq!(explanation.to_dot().matches(" -> ").count(), 7);
    assert!(
        part.explain("h.note")
            .unwrap()
            .to_dot()
            .contains(r#"label="h.note = \"a \\\"b\\\" <c>\"""#)
    );
}

#[test]
fn facts_that_only_hold_each_other_up_fall_together() {
    let mut graph = product(
        "fact edge(1, 2)\nfact edge(2, 3)\nfact edge(3, 2)\nfact start(1)
        rule seed when start(?a) then { fact reached(?a) }
        rule spread when reached(?a), edge(?a, ?b) then { fact reached(?b) }
        rule far when reached(2 .. 3), edge(?a, ?a) then { fact looped(?a) }",
    );
    assert_eq!(
        (
            facts(&graph, "reached").len(),
            facts(&graph, "looped").len()
        ),
        (3, 0)
    );
    graph.add("fact edge(7, 7)").unwrap();
    assert_eq!(facts(&graph, "looped"), ["7"]);
    graph.remove("edge( 1,2 )").unwrap();
    assert_eq!(
        (facts(&graph, "reached"), facts(&graph, "looped").len()),
        (vec!["1".to_owned()], 0)
    );
}

#[test]
fn salience_decides_between_definitions_and_between_rivals() {
    let mut part = on_base(
        "rule usual salience -1 when block(?b) then { let ?b.route = \"saw\" }
        rule fine salience 2 when block(?b), ?b.top.roughness < 2 um then { let ?b.route = \"grind\" }
        rule fair salience 1 when block(?b), ?b.top.roughness < 7 um then { let ?b.route = \"mill\" }
        rule second when not first(1) then { fact second(1) }
        rule first salience 1 when not second(1) then { fact first(1) }",
    );
    assert_eq!(
        (facts(&part, "first").len(), facts(&part, "second").len()),
        (1, 0)
    );
    for (roughness, route) in [("12 um", "saw"), ("1 um", "grind"), ("5 um", "mill")] {
        part.set("base.top.roughness", roughness).unwrap();
        assert_eq!(part.value("base.route").unwrap(), route.into());
    }
    let clash = refusal(
        &mut part,
        "rule other salience 1 when block(?b) then { let ?b.route = \"plane\" }",
    );
    assert_eq!(
        (clash.cause, &clash.at_fault[..]),
        (Cause::Conflict, &["fair", "other"].map(String::from)[..])
    );

    // Once the weaker rival holds, it stays, also in a restored product.
    part.add("fact second(1)").unwrap();
    part.remove("second(1)").unwrap();
    assert_eq!(
        facts(
            &Product::restore(part.snapshot(), Types::default()).unwrap(),
            "second"
        ),
        facts(&part, "second")
    );
    is_sound(&part);
}

#[test]
fn another_alternative_is_taken_when_the_first_fails() {
    let mut part = on_base(
        "rule vent when block(?b)
        then { hole ?vent { on = ?b.top, x = 40, y = 25, diameter = 4, depth = 10 } }
        or { hole ?vent { on = ?b.bottom, x = 40, y = 25, diameter = 4, depth = 10 } }",
    );
    let outcome = part
        .add("boss lid { on = base.top, x = 40, y = 25, diameter = 20, height = 5 }")
        .unwrap();
    assert_eq!(
        (outcome.values[0].new.to_string(), &outcome.reshaped[..]),
        ("base.bottom".into(), &["base_vent".into()][..])
    );
    assert_eq!(
        product(&part.to_text())
            .value("base_vent.on")
            .unwrap()
            .to_string(),
        "base.bottom"
    );

    let foot = conflict(&mut part, |part| {
        part.add("boss foot { on = base.bottom, x = 40, y = 25, diameter = 20, height = 5 }")
    });
    assert_eq!(foot.tried, ["vent(base)"]);
    conflict(&mut part, |part| part.set("vent(base)", 1.0));
    part.apply([
        Request::Remove("lid".into()),
        Request::set("vent(base)", 1.0),
    ])
    .unwrap();
    assert_eq!(part.value("base_vent.on").unwrap().to_string(), "base.top");
}

#[test]
fn rules_that_never_settle_are_stopped_and_named() {
    let mut part = on_base("fact n(0)\nrule calm when block(?b) then { fact seen(?b) }");
    let cases: [(&str, &[&str]); 5] = [
        ("rule count when n(?k) then { fact n(?k + 1) }", &["count"]),
        ("rule liar when not p(1) then { fact p(1) }", &["liar"]),
        (
            "rule up when not q(1) then { fact p(1) }\nrule down when p(1) then { fact q(1) }",
            &["down", "up"],
        ),
        (
            "type twig { of }\nrule grow when feature(?f) then { twig ?t { of = ?f } }",
            &["grow"],
        ),
        (
            "rule dig when volume(design) > 119 cm^3 then { pocket p { on = base.top, x = 40, y = 25, diameter = 20, depth = 9 } }",
            &["dig"],
        ),
    ];
    for (text, rules) in cases {
        let violation = refusal(&mut part, text);
        assert_eq!(
            (violation.cause, violation.at_fault),
            (
                Cause::Unsettled,
                rules.iter().map(|rule| rule.to_string()).collect()
            )
        );
    }
}

#[test]
fn derived_facts_agree_with_a_search_of_random_graphs() {
    let rules = "rule one when edge(?a, ?b), not shut(?a) then { fact path(?a, ?b) }
        rule more when path(?a, ?b), path(?b, ?c) then { fact path(?a, ?c) }";
    let mut random = fastrand::Rng::with_seed(6);
    let (mut graph, mut link, mut shut) = (product(rules), [[false; 6]; 6], [false; 6]);
    for _ in 0..300 {
        let (a, b) = (random.usize(..6), random.usize(..6));
        let (fact, flag) = if random.u8(..5) == 0 {
            (format!("shut({a})"), &mut shut[a])
        } else {
            (format!("edge({a}, {b})"), &mut link[a][b])
        };
        if *flag {
            graph.remove(&fact)
        } else if random.u8(..3) == 0 {
            graph.add(&format!("fact {fact}"))
        } else {
            continue;
        }
        .unwrap();
        *flag ^= true;
        let mut path: [[bool; 6]; 6] =
            std::array::from_fn(|a| link[a].map(|linked| linked && !shut[a]));
        for (via, a, b) in (0..216).map(|k| (k / 36, k / 6 % 6, k % 6)) {
            path[a][b] |= path[a][via] && path[via][b];
        }
        let wanted: Vec<String> = (0..36)
            .filter(|k| path[k / 6][k % 6])
            .map(|k| format!("{} {}", k / 6, k % 6))
            .collect();
        assert_eq!(facts(&graph, "path"), wanted);
    }
}
