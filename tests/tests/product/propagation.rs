//! Changes across views, and changes against building from scratch.

use locule::product::{Request, Types};

use super::*;

#[test]
fn each_view_has_its_own_order_and_material() {
    let mut part = on_base(
        "block notch { length = 10, width = 10, height = 30, nature = \"remove\", allow = \"absorption\" }
        view plan
        block blank { x = -5, length = 90, width = 50, height = 30 }
        block cut { x = 80, length = 5, width = 50, height = 30, nature = \"remove\" }",
    );
    assert_eq!(
        ["volume(design)", "volume(plan)"].map(|formula| number(&part, formula)),
        [117_000.0, 127_500.0]
    );
    let plan = part.view("plan").unwrap();
    let own = plan.division().unwrap();
    assert_eq!(
        (plan.material().len(), own.model().material().len()),
        (3, 1)
    );
    assert_eq!(
        own.parts(own.model().material().iter().next().unwrap())
            .of_dim(3),
        plan.material()
    );

    let ids = part.model().cells().ids();
    part.apply([Request::Move {
        name: "notch".into(),
        before: Some("base".into()),
    }])
    .unwrap();
    assert_eq!(
        (number(&part, "volume(design)"), part.model().cells().ids()),
        (120_000.0, ids)
    );
    assert_eq!(product(&part.to_text()).features()[0].name(), "notch");
    assert!(part.undo());
    assert_eq!(number(&part, "volume(design)"), 117_000.0);
}

#[test]
fn a_conflict_lists_the_view_of_the_change_first() {
    let mut part = on_base(
        "require z_local: base.height < 50 mm\nview plan\nrequire a_far: base.height < 40 mm",
    );
    let found = conflict(&mut part, |part| part.set("base.height", 60.0));
    assert_eq!(
        found
            .violations
            .iter()
            .map(|one| &*one.view)
            .collect::<Vec<_>>(),
        ["design", "plan"]
    );
}

#[test]
fn the_fewest_choices_are_changed() {
    let mut choice = product(
        "let need = 1\nlet a = any(1 .. 3)\nlet b = any(0, 10)\nlet c = any(1 .. 3)\nrequire enough: a + b + c > need",
    );
    let changed = |outcome: Outcome| {
        outcome
            .values
            .into_iter()
            .map(|one| one.path)
            .collect::<Vec<_>>()
    };
    assert_eq!(changed(choice.set("need", 8.0).unwrap()), ["b", "need"]);
    assert_eq!(
        changed(choice.set("need", 15.0).unwrap()),
        ["a", "c", "need"]
    );
    assert_eq!(
        conflict(&mut choice, |choice| choice.set("need", 16.0)).tried,
        ["a", "b", "c"]
    );
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let text: String = (1..=20_000)
        .map(|k| format!("let v{k} = v{} + 1\n", k - 1))
        .collect();
    let mut chain = product(&format!("let a = v20000\nlet v0 = 0\n{text}"));
    chain.set("v0", 5.0).unwrap();
    assert_eq!(number(&chain, "a"), 20_005.0);
}

#[test]
fn a_change_leaves_alone_what_does_not_depend_on_it() {
    let holes: String = (0..7)
        .map(|k| {
            format!(
                "hole h{k} {{ on = base.top, x = {}, y = 25, diameter = 4, depth = 9 }}\n",
                10 + 10 * k
            )
        })
        .collect();
    let mut part = on_base(&holes);
    let others = part
        .cells("[h0, h1, h2, h4, h5, h6]")
        .unwrap()
        .closure()
        .ids();
    assert_eq!(part.set("h3.diameter", 6.0).unwrap().reshaped, ["h3"]);
    assert_eq!(
        part.cells("[h0, h1, h2, h4, h5, h6]")
            .unwrap()
            .closure()
            .ids(),
        others
    );
}

#[test]
fn random_changes_agree_with_building_from_scratch() {
    let rules = "let size = 8 mm
        rule wide when hole(?h), ?h.diameter > 9 mm then { chamfer ?c { edge = ?h.on & ?h.wall, distance = 0.7 } } or { let ?h.burr = true }
        rule deep when pocket(?p), ?p.depth > 12 mm then { require ?p.roomy: exposed(?p.floor) > 30 mm^2 }";
    let (mut made, mut refused, mut warned) = (0, 0, 0);
    for seed in 0..8 {
        let (mut random, mut part) = (fastrand::Rng::with_seed(seed), on_base(rules));
        for _ in 0..40 {
            let (name, face) = (
                format!("f{}", random.u8(..8)),
                random.choice(["top", "front", "left", "bottom"]).unwrap(),
            );
            let place = format!(
                "on = base.{face}, x = {}, y = {}",
                5 * random.u8(1..10),
                5 * random.u8(1..6)
            );
            let (kind, depth) = (random.u8(..9), 5 * random.u8(1..6));
            let request = match kind {
                0 | 1 => Request::Add(format!(
                    "hole {name} {{ {place}, diameter = size, depth = {depth} }}"
                )),
                2 => Request::Add(format!(
                    "pocket {name} {{ {place}, length = 10, width = size, depth = {depth} }}"
                )),
                3 => Request::Add(format!(
                    "slot {name} {{ {place}, width = 4, depth = {depth} }}"
                )),
                4 => Request::Add(format!(
                    "boss {name} {{ {place}, diameter = 6, height = 5 }}"
                )),
                5 => Request::Remove(name),
                6 => Request::set("size", random.u8(3..7) * 2),
                7 => Request::Move { name, before: None },
                _ => Request::set(format!("{name}.x"), depth),
            };
            let before = part.snapshot();
            match part.apply([request.clone()]) {
                Ok(_) => made += 1,
                Err(error) => {
                    refused += usize::from(matches!(error, Error::Refused(_)));
                    assert_eq!(part.snapshot(), before);
                    continue;
                }
            }
            let fresh = Product::restore(part.snapshot(), Types::default()).unwrap();
            let state = |product: &Product| {
                let violations: Vec<_> = product
                    .violations()
                    .into_iter()
                    .map(|one| (one.subject, one.problem))
                    .collect();
                (
                    product.model().counts(),
                    violations,
                    product.entries(),
                    (number(product, "volume(design)") * 1e3).round(),
                )
            };
            assert_eq!(state(&part), state(&fresh), "seed {seed}: {request:?}");
            warned += usize::from(!part.violations().is_empty());
        }
    }
    assert!(
        made > 100 && refused > 20 && warned > 5,
        "{made} {refused} {warned}"
    );
}
