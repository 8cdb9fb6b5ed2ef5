//! The feature layer, through its public API.

mod concept;
mod constraints;
mod database;
mod design;
mod ejector;
mod figures;
mod language;
mod propagation;
mod rules;
mod types;

use locule::product::{Conflict, Error, Outcome, Product, Violation};

const BASE: &str = "block base { length = 80, width = 50, height = 30 }\n";

fn product(text: &str) -> Product {
    Product::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

/// The block of 80 by 50 by 30, and then `text`.
fn on_base(text: &str) -> Product {
    product(&format!("{BASE}{text}"))
}

fn number(product: &Product, formula: &str) -> f64 {
    product
        .number(formula)
        .unwrap_or_else(|error| panic!("{formula}: {error}"))
}

#[track_caller]
fn near(product: &Product, formula: &str, wanted: f64) {
    let found = number(product, formula);
    assert!(
        (found - wanted).abs() <= 1e-9 * wanted.abs().max(1.0),
        "{formula} is {found}, not {wanted}"
    );
}

/// Why `change` is refused. It has to leave the statements, the cells and their ids as they were.
#[track_caller]
fn conflict(
    product: &mut Product,
    change: impl FnOnce(&mut Product) -> Result<Outcome, Error>,
) -> Conflict {
    let before = (product.snapshot(), product.model().cells().ids());
    let result = change(product);
    assert_eq!((product.snapshot(), product.model().cells().ids()), before);
    match result {
        Err(Error::Refused(conflict)) => conflict,
        other => panic!("it was not refused: {other:?}"),
    }
}

/// The one reason why `text` cannot be added.
#[track_caller]
fn refusal(product: &mut Product, text: &str) -> Violation {
    let mut conflict = conflict(product, |product| product.add(text));
    assert_eq!(conflict.violations.len(), 1, "{conflict}");
    conflict.violations.remove(0)
}

#[track_caller]
fn is_sound(product: &Product) {
    assert_eq!(product.check(), []);
}
