use approx::assert_relative_eq;
use locule::{Edit, Error, Feature, Model, Nature, Shape, Step};
use locule_tests::same_complex;
use locule_workloads::{WORKLOADS, Workload};

use crate::{block, built, counts, hole, slot};

#[test]
fn removal_leaves_no_scar() {
    let (mut model, [_, hole, slot]) = built([block(), hole(), slot()]);
    let change = model.remove(slot).unwrap();
    assert_eq!(
        change
            .merged
            .iter()
            .filter(|merged| merged.1.dim() == 3)
            .map(|merged| merged.0.len())
            .sum::<usize>(),
        5
    );
    assert_eq!(
        (
            change.features.len(),
            change.interactions.len(),
            model.interaction_count()
        ),
        (3, 2, 1)
    );
    model.remove(hole).unwrap();
    assert_eq!((counts(&model), model.validate()), ([8, 12, 6, 1], Ok(())));
}

#[test]
fn the_order_decides_the_nature_and_no_id() {
    let (mut model, [block, hole]) = built([block(), hole()]);
    let ids = model.cells().ids();
    let change = model.reorder(hole, Some(block.into())).unwrap();
    assert_eq!(
        change
            .flipped
            .iter()
            .map(|cell| cell.dim())
            .collect::<Vec<_>>(),
        [2, 2, 3]
    );
    assert_relative_eq!(model.volume(), 120_000.0, max_relative = 1e-14);
    let mut marker = crate::block();
    marker.nature = Nature::None;
    model.replace(marker).unwrap();
    assert_eq!((model.volume(), model.cells().ids()), (0.0, ids));
}

#[test]
fn features_can_be_moved_into_one_gap_for_ever() {
    let (mut model, [_, hole, slot]) = built([block(), hole(), slot()]);
    for [moved, next] in [[slot, hole], [hole, slot]].into_iter().cycle().take(71) {
        model.reorder(moved, Some(next.into())).unwrap();
    }
    assert_eq!(
        model
            .features()
            .map(|member| member.name())
            .collect::<Vec<_>>(),
        ["block", "slot", "hole"]
    );
}

#[test]
fn a_batch_is_all_or_nothing() {
    let (mut model, _) = built([block()]);
    let ids = model.cells().ids();
    let error = model
        .apply([Edit::Insert(hole()), Edit::Remove("slot".into())])
        .unwrap_err();
    assert_eq!(
        (
            error.to_string(),
            model.cells().ids(),
            model.features().len()
        ),
        ("there is no feature \"slot\"".into(), ids, 1)
    );
    model
        .apply([
            Edit::Insert(hole()),
            Edit::Insert(slot()),
            Edit::Remove("hole".into()),
            Edit::Replace(slot().at(10.0, 0.0, 10.0)),
        ])
        .unwrap();
    same_complex(
        &model,
        &built([block(), slot().at(10.0, 0.0, 10.0)]).0,
        0.0,
        "batch",
    )
    .unwrap();
}

#[test]
fn a_transaction_rolls_back_or_is_one_step() {
    let (mut model, _) = built([block()]);
    let ids = model.cells().ids();
    let failed = model.transaction(|model| model.insert(hole()).and_then(|_| model.insert(hole())));
    assert_eq!(
        (failed, model.cells().ids()),
        (Err(Error::DuplicateName("hole".into())), ids.clone())
    );
    model
        .transaction(|model| model.insert(hole()).and_then(|_| model.insert(slot())))
        .unwrap();
    let after = model.cells().ids();
    assert!(model.undo().is_some() && model.undo().is_none());
    assert_eq!((model.cells().ids(), model.interaction_count()), (ids, 0));
    assert!(model.redo().is_some() && model.redo().is_none());
    assert_eq!(
        (
            model.cells().ids(),
            model.interaction_count(),
            model.validate()
        ),
        (after, 3, Ok(()))
    );
}

#[test]
fn history_is_as_long_as_its_limit() {
    let mut model = Model::new();
    model.set_history_limit(2);
    for feature in [block(), hole(), slot()] {
        model.insert(feature).unwrap();
    }
    assert_eq!(std::iter::from_fn(|| model.undo()).count(), 2);
}

#[test]
fn a_cancelled_build_leaves_the_model_as_it_was() {
    let (mut model, _) = built([block()]);
    let (ids, monitor) = (model.cells().ids(), model.monitor().clone());
    let features = Workload::named("rubble").unwrap().features(20_000, 0);
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !(Step::Sections..Step::Owners).contains(&monitor.step()) {
                std::thread::yield_now();
            }
            monitor.cancel();
        });
        model.extend(features)
    });
    assert_eq!(
        (outcome, model.cells().ids(), model.validate()),
        (Err(Error::Cancelled), ids, Ok(()))
    );
    monitor.resume();
    assert!(model.insert(hole()).is_ok());
}

#[test]
fn edits_to_every_workload_equal_a_fresh_build() {
    for workload in WORKLOADS {
        let mut features = workload.features(150, 1);
        let mut model = Model::build(features.clone()).unwrap();
        let mut rng = fastrand::Rng::with_seed(2);
        for step in 0..40 {
            // The stock has its turn too.
            let index = if step == 20 {
                0
            } else {
                rng.usize(..features.len())
            };
            features[index].origin[step % 2] += [0.37, 5.0, -11.0][step % 3];
            if step % 5 == 4 {
                model.remove(features.remove(index).name)
            } else {
                model.replace(features[index].clone())
            }
            .unwrap();
        }
        assert_eq!(model.validate(), Ok(()), "{}", workload.name);
        same_complex(&model, &Model::build(features).unwrap(), 0.0, workload.name).unwrap();
        while model.undo().is_some() {}
        same_complex(
            &model,
            &Model::build(workload.features(150, 1)).unwrap(),
            0.0,
            workload.name,
        )
        .unwrap();
    }
}

#[test]
fn a_long_loop_survives_being_cut_and_joined() {
    let notch = |index: u32, length: f64| {
        Feature::remove(format!("notch{index}"), Shape::cuboid(1.0, length, 5.0)).at(
            1.0 + 2.0 * f64::from(index),
            0.0,
            25.0,
        )
    };
    let mut features: Vec<_> = [block()]
        .into_iter()
        .chain((0..39).map(|index| notch(index, 20.0)))
        .collect();
    let mut model = Model::build(features.clone()).unwrap();
    for (index, length) in [
        (3, 50.0),
        (20, 50.0),
        (35, 50.0),
        (20, 10.0),
        (3, 30.0),
        (19, 50.0),
        (35, 5.0),
        (19, 5.0),
    ] {
        features[index as usize + 1] = notch(index, length);
        model.replace(notch(index, length)).unwrap();
        assert_eq!(model.validate(), Ok(()));
        same_complex(
            &model,
            &Model::build(features.clone()).unwrap(),
            0.0,
            "notches",
        )
        .unwrap();
    }
}

#[test]
fn queries_run_on_many_threads() {
    let model = Model::build(Workload::named("pores").unwrap().features(200, 0)).unwrap();
    let ask = || {
        (
            model.interaction_count(),
            model
                .features()
                .map(|member| member.cells().len())
                .sum::<usize>(),
        )
    };
    let answers = std::thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(ask))
            .map(|thread| thread.join().unwrap())
    });
    assert_eq!(answers, [ask(); 4]);
}
