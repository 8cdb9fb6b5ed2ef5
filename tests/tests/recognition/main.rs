//! Recognition, through its public API.

mod edits;
mod generated;
mod graphs;
mod parts;

use locule::recognition::{Class, Instance, Part, Recognition};
use locule::{Feature, Model, Shape};

/// The material of some features, with no trace of them.
fn part(features: impl IntoIterator<Item = Feature>) -> Part {
    Part::from_cells(&Model::build(features).unwrap().material()).unwrap()
}

/// A block of 80 by 50 by 30, less some cuts.
fn block(cuts: impl IntoIterator<Item = Feature>) -> Part {
    part(
        [Feature::add("block", Shape::cuboid(80.0, 50.0, 30.0))]
            .into_iter()
            .chain(cuts),
    )
}

fn cut(shape: Shape, [x, y, z]: [f64; 3]) -> Feature {
    Feature::remove(format!("{shape:?} {x} {y} {z}"), shape).at(x, y, z)
}

/// Recognises a part, all of which has to be explained.
#[track_caller]
fn whole(part: &Part) -> Recognition {
    let found = Recognition::of(part).unwrap();
    assert!(
        found.unrecognised().is_empty(),
        "{:?}",
        found.unrecognised()
    );
    assert!((found.model().volume() - part.volume()).abs() <= 1e-9 * part.volume());
    assert_eq!(found.model().validate(), Ok(()));
    found
}

fn classes(found: &Recognition) -> Vec<Class> {
    found
        .instances()
        .iter()
        .map(|instance| instance.class)
        .collect()
}

#[track_caller]
fn sized<'a>(found: &'a Recognition, name: &str, sizes: &[(&str, f64)]) -> &'a Instance {
    let instance = found
        .instance(name)
        .unwrap_or_else(|_| panic!("{name} is not among {:?}", classes(found)));
    for (size, wanted) in sizes {
        let value = instance.parameters.get(size).unwrap_or(&f64::NAN);
        assert!(
            (value - wanted).abs() < 1e-6,
            "{name}: {size} is not {wanted} in {:?}",
            instance.parameters
        );
    }
    instance
}
