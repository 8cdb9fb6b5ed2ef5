//! Formulas, units, and text that is wrong.

use locule::product::Value;

use super::*;

#[test]
fn formulas_have_units_and_the_usual_precedence() {
    let cases = [
        ("1 inch + 2 cm - 400 um", "45 mm"),
        ("-2^2 + 2^3^2 / 4 * 2 - 1 - 1", "250"),
        ("12 N/mm^2 * (5 mm)^2", "300 N"),
        ("2 kg * 9.81 m/s^2", "19.62 N"),
        ("sqrt(9 mm^2) * sin(30°) + abs(-1 mm)", "2.5 mm"),
        ("atan(1 mm, 1 mm) + pi * 1 rad", "225 deg"),
        (
            "[ceil(0.1 * 30), min(3 mm, [1 cm, 2 mm]), count([1, 2]), 50 %]",
            "[3, 2 mm, 2, 0.5]",
        ),
        (
            "not 3 in 1 .. 2 and (\"a\" in [\"b\"] or 0.1 + 0.2 == 0.3) and not 1 < 1",
            "true",
        ),
        ("if(1 mm > 0, \"a\\\"\\n\", 1 / 0)", "\"a\\\"\\n\""),
    ];
    for (formula, wanted) in cases {
        let saved = product(&product(&format!("let a = {formula}")).to_text());
        assert_eq!(
            format!("{:#}", saved.value("a").unwrap()),
            wanted,
            "{formula}"
        );
    }
}

#[test]
fn errors_give_the_line_and_the_cause() {
    let deep = format!("let a = {}1", "-".repeat(5000));
    let long = format!("let a = 1{}", "+1".repeat(5000));
    let cases = [
        ("\nlet a = (1 +\n2", "line 2: a bracket is not closed"),
        (
            "block b {\nlength = 1\nwidht = 2 }",
            "line 3: `block` has no parameter `widht`",
        ),
        ("point p in plan", "line 1: there is no view `plan`"),
        ("blok b", "line 1: there is no type `blok`"),
        ("let a = 1\n\nlet a = 2", "line 3: there is a `a` already"),
        (
            "let a = 1\nlet b = 1 mm + 1 deg",
            "line 2: b: the units of 1 mm and 1 deg do not agree",
        ),
        (
            "block b {\nlength = 1, width = 1\nheight = 3 N }",
            "line 3: b.height: 3 N is not a number of mm",
        ),
        (
            "\nblock b { length = 1, width = 1 }",
            "line 2: b: `height` needs a value",
        ),
        (
            "\nblock b { length = 1, width = 1, height = 1e9 }",
            "line 2: b: shape.size[2]: 1e9 is more than the limit",
        ),
        ("let a = sine(1)", "line 1: there is no function `sine`"),
        ("let a = 1e999", "line 1: the number 1 is too large"),
        (
            "rule r\nwhen hole(?h),\n?g.depth > 1\nthen {}",
            "line 3: nothing gives `?g` a value",
        ),
        (
            "rule r when hole(?h)\nthen {\nhole ?g { dept = 1 } }",
            "line 3: `hole` has no parameter `dept`",
        ),
        (
            "fact n(1 mm)\nrule r when n(?k), ?k > 1 deg then {}",
            "line 2: r: `1 mm > 1 deg`: the units",
        ),
        ("let a = any(1, 2)\nchoose a = 3", "a: it cannot be 3"),
        ("\nchoose a = 3", "line 2: `a` has no options"),
        (
            "version 2",
            "line 1: this program reads version 1 and earlier",
        ),
        (&deep, "line 1: a formula is more than 200 levels deep"),
        (&long, "line 1: a formula is more than 200 levels deep"),
    ];
    for (text, wanted) in cases {
        let error = Product::parse(text).unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
}

#[test]
fn statements_that_can_have_no_effect_are_warned_of() {
    let idle = on_base("let bsae.colour = 1\nrule r when hoel(?h) then { fact seen(?h) }").check();
    assert_eq!(
        idle.iter().map(|one| &*one.problem).collect::<Vec<_>>(),
        [
            "there is no feature `bsae`",
            "nothing gives facts `hoel(…)`"
        ]
    );
}

#[test]
fn text_stays_text_however_it_is_saved() {
    let note = Value::from("a\"; }\n\\ \u{1b}[0m é");
    let mut part = on_base("let Größe = \"\"");
    part.set("Größe", &note).unwrap();
    let (folder, text) = (tempfile::tempdir().unwrap(), part.to_text());
    let wide = |text: String| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    for bytes in [
        text.replace('\n', "\r").into_bytes(),
        wide(text.replace('\n', "\r\n")),
    ] {
        std::fs::write(folder.path().join("p"), bytes).unwrap();
        let read = Product::read(folder.path().join("p")).unwrap();
        assert_eq!(
            (read.value("Größe").unwrap(), read.to_text()),
            (note.clone(), text.clone())
        );
    }
}

#[test]
fn mangled_text_is_read_or_refused_without_a_panic() {
    let words: Vec<&str> = include_str!("../../data/product-1.locule")
        .split_inclusive([' ', '\n', '.', '(', ','])
        .collect();
    let (mut random, mut read) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let mut mangled = words.clone();
        for _ in 0..random.u8(1..3) {
            let other = [
                words[random.usize(..words.len())],
                "",
                "0 ",
                "-",
                "none ",
                "1e300 ",
                "[] ",
            ][random.usize(..10).saturating_sub(3)];
            mangled[random.usize(..words.len())] = other;
        }
        if let Ok(part) = Product::parse(&mangled.concat()) {
            assert_eq!(product(&part.to_text()).to_text(), part.to_text());
            read += 1;
        }
    }
    assert!(read > 20, "{read}");
}
