//! Runs single steps, for their unit tests.

use std::sync::Arc;

use super::{Insertion, Pass};
use crate::shape::boundaries;
use crate::store::{Complex, FeatureRecord};
use crate::{Feature, Model, Monitor, Shape};

/// A block of 20 × 20 × 10 from the origin.
pub fn block() -> Feature {
    Feature::add("block", Shape::cuboid(20.0, 20.0, 10.0))
}

/// A cylinder of radius 3 through the middle of the [`block`], which stands out 5 at each end.
pub fn hole() -> Feature {
    Feature::remove("hole", Shape::cylinder(3.0, 20.0)).at(10.0, 10.0, -5.0)
}

pub fn cube(name: &str, size: f64) -> Feature {
    Feature::add(name, Shape::cuboid(size, size, size))
}

pub fn ball(name: &str, radius: f64) -> Feature {
    Feature::add(name, Shape::sphere(radius))
}

/// Runs `steps` in a pass over the complex of `old`, with the operands of `new` ready to be put in.
pub fn with_pass<T>(
    old: &[Feature],
    new: &[Feature],
    steps: impl FnOnce(&mut Pass, &[Insertion]) -> T,
) -> T {
    let mut complex: Complex = Model::build(old.to_vec()).unwrap().complex;
    complex.begin();
    let mut insertions = Vec::new();
    for feature in new {
        let key = complex.features.insert(FeatureRecord {
            feature: Arc::new(feature.clone()),
            order: u64::from(u32::MAX) + complex.features.len() as u64,
            operands: Default::default(),
        });
        let Ok(boundaries) = boundaries(feature, complex.tolerance()) else {
            panic!("{} has no valid shape", feature.name);
        };
        for boundary in boundaries {
            insertions.push(Insertion {
                feature: key,
                boundary: Arc::new(boundary),
                retry: 0,
            });
        }
    }
    let (monitor, mut lineage, mut suspects) = (Monitor::default(), Vec::new(), Vec::new());
    let mut pass = Pass::new(&mut complex, &monitor, &mut lineage, &mut suspects);
    steps(&mut pass, &insertions)
}

/// Runs the steps of an imprint up to the one that makes the edges, and returns its seeds.
pub fn up_to_edges(pass: &mut Pass, insertions: &[Insertion]) -> Vec<super::step6_faces::Seed> {
    let scope = super::step2_intern::run(pass, insertions);
    let mut sections = super::step3_sections::run(pass, &scope).unwrap();
    let vertices = super::step4_vertices::run(pass, &scope, &mut sections).unwrap();
    super::step5_edges::run(pass, &scope, sections, &vertices).unwrap()
}

/// Sorts measures, and compares them with the `expected` ones.
#[track_caller]
pub fn assert_measures(found: impl Iterator<Item = f64>, expected: &[f64]) {
    let mut found: Vec<f64> = found.collect();
    found.sort_by(f64::total_cmp);
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs().max(1.0);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "found {found:?}, expected {expected:?}"
    );
}
