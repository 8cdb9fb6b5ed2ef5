use crate::{Error, Feature, Model, Shape, Step};

/// A plate with a square grid of holes, and a row of slots that run out of its front. Its top has a
/// loop for each hole, and an outer loop with three coedges more for each slot.
fn slotted_plate(rows: usize) -> Model {
    let size = 10.0 * rows as f64 + 10.0;
    let mut features = vec![Feature::add("plate", Shape::cuboid(size, size, 5.0))];
    for column in 0..rows {
        let x = 10.0 * column as f64 + 10.0;
        features.push(slot(column, x));
        for row in 0..rows {
            features.push(hole(column, row, x));
        }
    }
    Model::build(features).unwrap()
}

fn slot(column: usize, x: f64) -> Feature {
    Feature::remove(format!("slot {column}"), Shape::cuboid(2.0, 4.0, 3.0)).at(x, -1.0, 3.0)
}

fn hole(column: usize, row: usize, x: f64) -> Feature {
    let y = 10.0 * row as f64 + 10.0;
    Feature::remove(format!("hole {column} {row}"), Shape::cylinder(2.0, 5.0)).at(x, y, 0.0)
}

/// How many records the last edit changed.
fn journal_size(model: &Model) -> usize {
    let journals = &model.history.done.back().unwrap().journals;
    journals.iter().map(|it| it.size(&model.complex)).sum()
}

#[test]
fn the_journal_of_an_edit_does_not_grow_with_the_model() {
    let sizes = [20, 45].map(|rows| {
        let mut model = slotted_plate(rows);
        assert!(3 * rows > model.complex.long_loop, "the outer loop is long");
        let volume = model.volume();
        let sizes = [hole(7, 7, 80.5), slot(7, 80.5)].map(|moved| {
            model.replace(moved).unwrap();
            journal_size(&model)
        });
        assert!((model.volume() - volume).abs() < 1e-6);
        assert_eq!(model.validate(), Ok(()));
        sizes
    });
    assert_eq!(sizes[0], sizes[1]);
    assert!(sizes[1][0] < 100 && sizes[1][1] < 300, "{sizes:?}");
}

#[test]
fn a_panic_is_an_internal_error_that_is_not_retried_and_changes_nothing() {
    let mut model = slotted_plate(2);
    let (ids, volume) = (model.cells().ids(), model.volume());

    // With its surfaces missing, the first section with the plate panics, half way through the edit.
    let complex = &mut model.complex;
    let plate = complex.features[complex.named("plate").unwrap()].operands[0];
    complex.begin();
    complex.operands[plate].carriers.clear();
    let mut damage = complex.commit();
    let ball = Feature::remove("ball", Shape::sphere(1.0)).at(15.0, 15.0, 5.0);
    // A caller that passes over refusals is still told.
    let monitor = model.monitor().clone();
    let outcome = monitor.without_panics(|| model.insert(ball.clone()).is_ok());
    let error = outcome.unwrap_err();
    model.complex.exchange(&mut damage);

    let Error::Internal { step, message } = &error else {
        panic!("{error} is no internal error");
    };
    assert_eq!(*step, Step::Sections);
    assert!(message.starts_with("index out of bounds"), "{message}");
    assert!(error.to_string().starts_with("internal error"));
    assert_eq!(
        (model.monitor().panics(), model.monitor().retries()),
        (1, 0)
    );
    assert_eq!((model.cells().ids(), model.volume()), (ids, volume));
    assert_eq!(model.validate(), Ok(()));
    assert!(model.undo().is_none());
    let outcome = monitor.without_panics(|| model.insert(ball).is_ok());
    assert_eq!(outcome, Ok(true));
    assert_eq!(model.validate(), Ok(()));
}
