use locule::{Model, Scene};
use locule_tests::{Case, Style, Verdict, judge};
use locule_workloads::WORKLOADS;
use rayon::prelude::*;

/// Sums, membership, order, pose, edits and undo: see `judge`.
#[test]
fn generated_scenes_are_right() {
    let failures: Vec<_> = (0..700)
        .into_par_iter()
        .map(|seed| (seed, judge(&Case::new(seed))))
        .filter(|outcome| outcome.1 != Verdict::Right)
        .collect();
    assert_eq!(failures, []);
}

#[test]
fn scenes_that_once_failed_are_right() {
    let paths: Vec<_> = std::fs::read_dir(crate::data("data/shrunk"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(paths.len() > 20);
    for path in paths {
        let (scene, name) = (
            Scene::read(&path).unwrap(),
            path.file_stem().unwrap().to_str().unwrap(),
        );
        let (style, seed) = name.split_once('-').unwrap();
        let style = if style == "nudged" {
            Style::Nudged
        } else {
            Style::Turned
        };
        assert_eq!(
            judge(&Case {
                style,
                features: scene.features,
                edits: scene.edits,
                seed: seed.parse().unwrap()
            }),
            Verdict::Right,
            "{name}"
        );
    }
}

#[test]
fn the_thread_count_changes_no_bit() {
    for workload in WORKLOADS {
        let on = |threads: usize| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| {
                    let model = Model::build(workload.features(700, 3)).unwrap();
                    let cells: Vec<_> = model
                        .cells()
                        .iter()
                        .map(|cell| {
                            (
                                cell.id(),
                                cell.measure(),
                                cell.boundary().first().map(|lower| lower.id()),
                            )
                        })
                        .collect();
                    (
                        cells,
                        model.volume(),
                        model
                            .interactions()
                            .iter()
                            .map(|pair| (pair.features(), pair.measure()))
                            .collect::<Vec<_>>(),
                    )
                })
        };
        assert!(on(1) == on(3), "{}", workload.name);
    }
}

#[test]
fn every_workload_is_valid() {
    for workload in WORKLOADS {
        assert_eq!(
            Model::build(workload.features(700, 0)).unwrap().validate(),
            Ok(()),
            "{}",
            workload.name
        );
    }
}
