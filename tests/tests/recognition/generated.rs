//! Generated parts, and recognition against their labels.

use std::collections::{BTreeMap, BTreeSet};

use locule::StepFile;
use locule::recognition::{Class, Generator, Labels, Part, Recognition};
use rayon::prelude::*;

fn read_back(generator: &Generator, seed: u64) -> (Labels, Part, Recognition) {
    let (text, labels) = generator.part(seed).unwrap().to_step().unwrap();
    let part = Part::new(StepFile::parse(text).unwrap().shape()).unwrap();
    let found = Recognition::of(&part).unwrap();
    (labels, part, found)
}

#[test]
fn every_class_alone_is_found_with_its_faces_and_volume() {
    Class::ALL[..=26].par_iter().for_each(|&class| {
        for seed in 0..4 {
            let (labels, _, found) = read_back(
                &Generator::new()
                    .classes([class])
                    .features(1..=1)
                    .turned(true),
                seed,
            );
            assert_eq!(
                found.instances().len(),
                labels.instances.len(),
                "{class} {seed}"
            );
            for made in &labels.instances {
                let instance = found
                    .instances()
                    .iter()
                    .find(|instance| instance.faces.contains(&made.faces[0]))
                    .unwrap();
                let faces = |faces: &[String]| faces.iter().cloned().collect::<BTreeSet<_>>();
                assert_eq!(
                    (instance.class, faces(&instance.faces)),
                    (made.class, faces(&made.faces)),
                    "seed {seed}"
                );
                // The volume of a cone goes on down its hole.
                let is_same = (found.cells(instance).volume() / made.volume - 1.0).abs() < 1e-6;
                assert!(
                    is_same || made.class == Class::Countersink,
                    "{class} {seed}"
                );
            }
        }
    });
}

#[test]
fn features_that_cut_each_other_are_told_apart() {
    let score = |seed: u64| {
        let (labels, part, found) = read_back(&Generator::new().turned(true), seed);
        let got: BTreeMap<_, _> = found
            .instances()
            .iter()
            .flat_map(|one| one.faces.iter().map(|face| (face, one.class.name())))
            .collect();
        assert!(
            part.face_names()
                .iter()
                .all(|face| labels.faces.contains_key(face))
        );
        assert!(
            (found.model().volume() / part.volume() - 1.0).abs() < 1e-6,
            "seed {seed}"
        );
        let right = labels
            .faces
            .iter()
            .filter(|(face, class)| got.get(face).unwrap_or(&"stock") == *class)
            .count();
        [
            right,
            labels.faces.len(),
            usize::from(found.misfit() <= 1e-6 * part.volume()),
            labels.interactions.len(),
        ]
    };
    let add = |a: [usize; 4], b: [usize; 4]| std::array::from_fn(|k| a[k] + b[k]);
    let [right, faces, rebuilt, interactions] =
        (0..200).into_par_iter().map(score).reduce(|| [0; 4], add);
    assert!(
        right * 100 >= faces * 97 && rebuilt >= 196 && interactions > 200,
        "{right}/{faces}, {rebuilt}, {interactions}"
    );
}

#[test]
fn a_turn_changes_no_instance() {
    (300..360).into_par_iter().for_each(|seed| {
        let [plain, turned] = [false, true].map(|turned| {
            let (_, _, found) = read_back(&Generator::new().turned(turned), seed);
            found
                .instances()
                .iter()
                .map(|one| (one.name.clone(), one.faces.len(), found.cells(one).volume()))
                .collect::<Vec<_>>()
        });
        let is_same = |(a, b): (&(String, usize, f64), &(String, usize, f64))| {
            (&a.0, a.1) == (&b.0, b.1) && (a.2 / b.2 - 1.0).abs() < 1e-6
        };
        assert!(
            plain.len() == turned.len() && plain.iter().zip(&turned).all(is_same),
            "{seed}: {plain:?} {turned:?}"
        );
    });
}

#[test]
fn a_seed_gives_one_file_with_no_hint_of_its_labels() {
    let file = |seed| Generator::new().part(seed).unwrap().to_step().unwrap();
    let (text, labels) = file(5);
    assert!(text == file(5).0 && text != file(6).0);
    assert!(labels.faces.values().all(|class| !text.contains(class)));
    assert!(
        labels
            .instances
            .iter()
            .all(|instance| !instance.faces.is_empty() && instance.volume > 0.0)
    );
}

#[test]
fn what_cannot_be_generated_is_refused() {
    let refusal = |generator: Generator| generator.part(0).unwrap_err().to_string();
    assert!(refusal(Generator::new().classes([Class::Pocket])).contains("pocket"));
    assert!(refusal(Generator::new().classes([])).contains("none"));
    assert!(refusal(Generator::new().features(5..=500)).contains("up to 100"));
    assert!(
        "hole"
            .parse::<Class>()
            .unwrap_err()
            .to_string()
            .contains("through_hole")
    );
}
