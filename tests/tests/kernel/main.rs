//! Tests of the public API, in one binary so that they link once.

mod bad_input;
mod cells;
mod contacts;
mod edits;
mod freeform;
mod interactions;
mod measures;
mod meshes;
mod names;
mod properties;
mod rounded;
mod scenes;
mod selections;
mod step;
mod step_format;
mod surfaces;
mod truck;
mod written;

use locule::{Feature, FeatureId, Model, Shape};

/// A valid model of `features`, and their ids.
fn built<const N: usize>(features: [Feature; N]) -> (Model, [FeatureId; N]) {
    let model = Model::build(features).unwrap();
    assert_eq!(model.validate(), Ok(()));
    let ids = model
        .features()
        .map(|member| member.id())
        .collect::<Vec<_>>()
        .try_into()
        .unwrap();
    (model, ids)
}

/// Vertices, edges, faces and solids.
fn counts(model: &Model) -> [usize; 4] {
    model.counts().into()
}

fn block() -> Feature {
    Feature::add("block", Shape::cuboid(80.0, 50.0, 30.0))
}

/// Through the block, along x.
fn hole() -> Feature {
    Feature::remove("hole", Shape::cylinder(5.0, 80.0))
        .at(0.0, 25.0, 20.0)
        .along(1.0, 0.0, 0.0)
}

/// Across the block, deep enough to cut the hole in two.
fn slot() -> Feature {
    Feature::remove("slot", Shape::cuboid(20.0, 50.0, 20.0)).at(30.0, 0.0, 10.0)
}

fn data(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
