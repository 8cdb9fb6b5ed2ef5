//! Assemblies, the product graph and versions, through the public API.

mod cases;
mod connectors;
mod graph;
mod inferred;
mod joints;
mod tolerances;
mod versions;

use std::path::{Path, PathBuf};

use locule::product::{Outcome, Product, Result, Severity};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn example(name: &str) -> Product {
    Product::read(path(&format!("../examples/{name}.locule")))
        .unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn product(text: &str) -> Product {
    Product::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn near(product: &Product, formula: &str, wanted: f64) {
    let found = product
        .number(formula)
        .unwrap_or_else(|error| panic!("{formula}: {error}"));
    assert!(
        (found - wanted).abs() <= 1e-7 * wanted.abs().max(1.0),
        "{formula} is {found}, not {wanted}"
    );
}

#[track_caller]
fn text(product: &Product, formula: &str) -> String {
    format!(
        "{:#}",
        product
            .value(formula)
            .unwrap_or_else(|error| panic!("{formula}: {error}"))
    )
    .replace('"', "")
}

#[track_caller]
fn refused(outcome: Result<Outcome>, wanted: &str) {
    let error = outcome.map(drop).unwrap_err().to_string();
    assert!(error.contains(wanted), "{error}");
}

/// The subjects of all that keeps a product from being valid, checked from scratch.
fn open(product: &Product) -> Vec<String> {
    let violations = product
        .check()
        .into_iter()
        .filter(|violation| violation.severity != Severity::Warning);
    let mut subjects: Vec<String> = violations.map(|violation| violation.subject).collect();
    subjects.sort();
    subjects
}

fn with_teeth(product: &mut Product, teeth: [u32; 3]) {
    let names = ["sun_teeth", "planet_teeth", "ring_teeth"];
    product
        .apply((0..3).map(|gear| locule::product::Request::set(names[gear], teeth[gear])))
        .unwrap();
}
