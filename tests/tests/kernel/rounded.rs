//! Scenes whose numbers were rounded, or that are far from the origin.

use approx::assert_relative_eq;
use locule::{Adjustment, Feature, Model, Shape};
use locule_tests::{Case, Kind, Verdict, judge};

use crate::built;

/// Two pipes that were meant to end on each other's axes, in three decimals.
fn elbow() -> [Feature; 2] {
    let first = Feature::add("first", Shape::cylinder(10.0, 100.0));
    let second = Feature::add("second", Shape::cylinder(10.0, 50.0));
    [
        first
            .at(-50.675, -144.584, 146.625)
            .along(-0.973, 0.23, 0.0),
        second
            .at(-147.986, -121.55, 146.625)
            .along(-0.23, -0.973, 0.0),
    ]
}

#[test]
fn rounded_pipes_are_moved_to_meet_and_say_so() {
    let (model, pair) = built(elbow());
    // A quarter of what two whole crossing cylinders share.
    assert_relative_eq!(
        model.intersection(pair).volume(),
        4000.0 / 3.0,
        max_relative = 1e-9
    );
    let mut distances = Vec::new();
    for adjustment in model.adjustments() {
        if let Adjustment::Moved { distance, .. } = adjustment {
            distances.push(distance);
        }
    }
    assert_eq!(distances.len(), 2);
    assert!(
        distances.iter().all(|distance| *distance < 0.02),
        "{distances:?}"
    );
}

#[test]
fn a_failure_in_a_large_batch_is_mended_by_itself() {
    let mut features = Vec::from(elbow());
    for index in 0..600 {
        let cube = Feature::add(format!("cube {index}"), Shape::cuboid(2.0, 2.0, 2.0));
        features.push(cube.at(f64::from(index), 0.5 * f64::from(index % 2), 0.0));
    }
    let apart = [&features[..2], &features[2..]].map(|part| Model::build(part.to_vec()).unwrap());
    let mut model = Model::new();
    let change = model
        .apply(features.into_iter().map(locule::Edit::Insert))
        .unwrap();
    assert_eq!(model.validate(), Ok(()));
    assert!(model.monitor().retries() > apart[0].monitor().retries());
    assert_relative_eq!(
        model.volume(),
        apart[0].volume() + apart[1].volume(),
        max_relative = 1e-12
    );
    assert_eq!(
        (change.created.len(), change.deleted.len()),
        (model.cells().len(), 0)
    );
    model.undo();
    assert_eq!(model.cells().len(), 0);
}

#[test]
fn generated_scenes_hold_when_crowded_rounded_or_far_away() {
    for (kind, count) in [(Kind::Crowded, 2), (Kind::Rounded, 40), (Kind::Far, 40)] {
        for seed in 0..count {
            assert_eq!(
                judge(&Case::of_kind(kind, seed)),
                Verdict::Right,
                "{kind:?} {seed}"
            );
        }
    }
}
