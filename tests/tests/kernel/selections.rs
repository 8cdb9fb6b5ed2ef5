use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::{Feature, Owners, Shape};

use crate::{block, built, hole, slot};

#[test]
fn owner_expressions_choose_cells() {
    let (model, [block, hole, slot]) = built([block(), hole(), slot()]);
    let volume = |owners: Owners| model.solids().matching(owners).volume();
    assert_relative_eq!(volume(hole - slot), PI * 25.0 * 60.0, max_relative = 1e-13);
    assert_relative_eq!(volume(hole & slot), PI * 25.0 * 20.0, max_relative = 1e-13);
    assert_relative_eq!(
        volume(Owners::exactly([block])),
        model.volume(),
        max_relative = 1e-13
    );
    assert_eq!(
        model.solids().matching(!Owners::any_of([hole, slot])),
        model.material()
    );
    assert_eq!(model.solids().air(), model.solids().matching(hole | slot));
    assert_eq!(
        model
            .solids()
            .owned_by(hole)
            .not_owned_by(slot)
            .lumps()
            .len(),
        2
    );
}

#[test]
fn booleans_are_regularized_only_on_request() {
    let cube =
        |name: &str, x: f64| Feature::add(name, Shape::cuboid(2.0, 2.0, 2.0)).at(x, 0.0, 0.0);
    let (model, [a, b]) = built([cube("a", 0.0), cube("b", 2.0)]);
    assert_eq!(
        (
            model.intersection([a, b]).len(),
            model.intersection([a, b]).area()
        ),
        (9, 4.0)
    );
    assert!(model.intersection([a, b]).regularized().is_empty());
    assert_eq!(
        (
            model.difference(a, [b]).len(),
            model.difference(a, [b]).regularized().len()
        ),
        (18, 27)
    );
    assert_eq!(
        (model.union([a, b]).volume(), model.union([a, b]).area()),
        (16.0, 40.0)
    );
    assert_eq!(
        model.difference(a, [b]) | model.intersection([a, b]),
        model.union([a])
    );
}

#[test]
fn faces_on_one_surface_merge() {
    let cube =
        |name: &str, x: f64| Feature::add(name, Shape::cuboid(2.0, 2.0, 2.0)).at(x, 0.0, 0.0);
    let (model, _) = built([cube("a", 0.0), cube("b", 1.0)]);
    let skin = model.material().boundary();
    let merged = skin.merged_faces();
    assert_eq!((skin.len(), merged.len()), (14, 6));
    assert_eq!(
        merged
            .iter()
            .map(|face| face.boundary().length())
            .sum::<f64>(),
        4.0 * 10.0 + 2.0 * 8.0
    );
}
