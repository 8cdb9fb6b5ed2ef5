//! Chains, flows, behaviours and JSON.

use locule::graph::{DesignState, Direction, Graph};
use locule::product::{Error, Request};

use super::*;

const FLOWS: &str = "flow spin { kind = \"rotational\" }\nflow push { kind = \"translational\" }\nflow power { kind = \"Electrical\" }\n";

#[test]
fn flows_follow_the_rules_of_their_functions() {
    let cases = [
        ("transmit", "spin", "push", ""),
        ("transmit", "power", "spin", "f_spin_mechanical_kept"),
        ("regulate", "spin", "power", "f_power_electrical_kept"),
        ("convert", "power", "spin", ""),
        ("convert", "spin", "push", "f.conversion"),
        ("store", "power", "", ""),
        ("contain", "power", "power", "f.storage"),
        ("supply", "power", "power", "f.supply"),
    ];
    for (verb, input, output, broken) in cases {
        let text = format!(
            "{FLOWS}function f {{ verb = {verb:?}, inputs = [{input}], outputs = [{output}] }}\nartifact a {{ serves = f }}"
        );
        assert_eq!(open(&product(&text)).concat(), broken, "{verb}");
    }
    refused(
        product(FLOWS).add("function f { verb = \"whirl\", inputs = [spin] }"),
        "has no row \"whirl\"",
    );
    let mut whole = product(&format!(
        "{FLOWS}function f {{ all_of = [g, h], inputs = [power], outputs = [push] }}
        function g {{ verb = \"convert\", inputs = [power], outputs = [spin] }}
        function h {{ verb = \"change\", inputs = [spin], outputs = [push] }}
        artifact a {{ serves = [g, h] }}"
    ));
    assert_eq!(open(&whole), [""; 0]);
    whole.set("g.outputs", "[push]").unwrap();
    assert_eq!(open(&whole), ["h_spin_mechanical_f_source"]);
}

#[test]
fn a_chain_has_to_reach_an_artifact() {
    let mut design = product(
        "requirement light { at_most = 1 kg }\nfunction hold { verb = \"secure\", serves = light }
        principle clip { serves = hold }\nprinciple glue { serves = hold, selected = false }",
    );
    assert_eq!(open(&design), ["clip.chain", "light.chain"]);
    design.add("material steel { density = 8000 kg/m^3 }\nartifact bar { serves = clip, material = steel }\nblock b in bar { length = unbound, width = 10, height = 10 }").unwrap();
    let state = |product: &Product| {
        Graph::of(product)
            .unwrap()
            .node("bar")
            .unwrap()
            .state
            .unwrap()
    };
    assert_eq!(
        (open(&design), state(&design)),
        (vec!["b.length".into()], DesignState::FamilyOfSolutions)
    );
    assert!(matches!(design.value("volume(bar)"), Err(Error::Unbound(path)) if path == "b.length"));
    design.set("b.length", 1000).unwrap();
    assert_eq!(state(&design), DesignState::ProposedArtifact);
    design
        .add("behaviour mass in bar { value = volume(bar) * bar.material.density }")
        .unwrap();
    assert_eq!(
        (
            &*text(&design, "[mass.value, mass.verdict]"),
            state(&design)
        ),
        ("[0.8 kg, unintended]", DesignState::ObservedBehaviour)
    );
    design.set("mass.requirement", "light").unwrap();
    assert_eq!(
        (&*text(&design, "mass.verdict"), state(&design)),
        ("within_bounds", DesignState::RequirementsEvaluation)
    );
    design.set("b.length", 2000).unwrap();
    assert_eq!(
        (&*text(&design, "mass.verdict"), open(&design)),
        ("out_of_bounds", vec!["mass.upper_bound".into()])
    );
    assert!(
        Graph::of(&design)
            .unwrap()
            .impact("b", Direction::Forwards)
            .unwrap()
            .reached()
            .any(|one| one.node().name == "mass")
    );
    design.set("b.length", "unbound").unwrap();
    assert_eq!(
        (design.model().cells().len(), open(&design)),
        (0, vec!["b.length".into()])
    );
}

#[test]
fn a_declared_link_is_crossed_once() {
    let text = "artifact a\nartifact b\nartifact c\nlink ab { between = [a, b] }\nlink bc { kind = \"fit\", between = [b, c] }";
    let graph = Graph::of(&product(text)).unwrap();
    let reached = |name| {
        graph
            .impact(name, Direction::Forwards)
            .unwrap()
            .reached()
            .map(|one| one.node().name.clone())
            .collect::<Vec<_>>()
    };
    assert_eq!([reached("a"), reached("b")], [vec!["b"], vec!["c", "a"]]);
    assert!(graph.impact("d", Direction::Forwards).is_err());
}

#[test]
fn a_product_goes_to_json_and_comes_back() {
    for name in ["spindle", "gearbox", "milling_fixture", "ejector"] {
        let before = example(name);
        let json = Graph::of(&before).unwrap().to_json();
        let read = Graph::from_json(&json).unwrap();
        let after = read.to_product("").unwrap();
        let comparison = before.compare(&after).unwrap();
        assert!(
            comparison.values.is_empty()
                && comparison.added.is_empty()
                && comparison.removed.is_empty()
                && comparison.parts.is_empty(),
            "{comparison:?}"
        );
        assert_eq!((read.to_json(), after.unbound()), (json, before.unbound()));
    }
}

#[test]
fn a_graph_of_version_1_opens_whole_and_a_wrong_one_is_refused() {
    let json = std::fs::read_to_string(path("data/graph-1.json")).unwrap();
    let graph = Graph::from_json(&json).unwrap();
    assert_eq!(
        graph.impact("grip", Direction::Forwards).unwrap().parts(),
        ["jaw", "pad"]
    );
    let mut product = graph.to_product("").unwrap();
    near(&product, "contact(jaw, pad)", 200.0);
    product.apply([Request::set("size", 30)]).unwrap();
    let cases = [
        ("\"version\": 1", "\"version\": 2", "version 2"),
        ("\"to\": \"jaw\"", "\"to\": \"maw\"", "no node \"maw\""),
        ("\"name\": \"pad\"", "\"name\": \"jaw\"", "already"),
        (
            "\"height\": \"5\"",
            "\"height\": \"5\\nlet x = 1\"",
            "one line",
        ),
        ("\"height\": \"5\"", "\"height\": \"5 +\"", "node \""),
    ];
    for (old, new, wanted) in cases {
        refused(
            Graph::from_json(json.replace(old, new))
                .and_then(|graph| graph.to_product(""))
                .map(|_| Outcome::default()),
            wanted,
        );
    }
}
