//! Any text is read as a product's statements or refused, and each formula is written so that it reads back the same.

#![no_main]

use locule_reasoning::{Statement, parse, parse_formula};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for line in parse(text, &|_| true).unwrap_or_default() {
        if let Statement::Let { formula, .. } = line.statement {
            assert_eq!(
                parse_formula(&formula.to_string(), None, &|_| true).as_ref(),
                Ok(&formula)
            );
        }
    }
});
