use std::sync::Arc;

use approx::assert_relative_eq;
use locule_geometry::{Frame, Point};

use crate::import::fixtures::polyhedron;
use crate::import::{Brep, RawSolid, Untangled};
use crate::shape::Import;
use crate::{Error, Feature, Model, Shape};

/// One shell of two cubes with sides of 2, which share no vertex of the file.
fn two_cubes(offset: [f64; 3]) -> Brep {
    let corners: Vec<[f64; 3]> = (0..8)
        .map(|bits| [1, 2, 4].map(|bit| f64::from(2 * (bits & bit) / bit)))
        .collect();
    let faces: [&[usize]; 6] = [
        &[0, 2, 3, 1],
        &[4, 5, 7, 6],
        &[0, 1, 5, 4],
        &[2, 6, 7, 3],
        &[0, 4, 6, 2],
        &[1, 3, 7, 5],
    ];
    let (cube, mut both) = (polyhedron(&corners, &faces), RawSolid::default());
    both.append(&cube, &Frame::WORLD);
    both.append(&cube, &Frame::WORLD.at(offset.into()));
    Brep::new(both).unwrap()
}

fn part(solid: Brep) -> Feature {
    let import = Import {
        solids: vec![(Arc::new(solid), Frame::WORLD)],
        ..Import::default()
    };
    Feature::add("part", Shape::Imported(import.into()))
}

#[test]
fn a_solid_may_touch_or_cross_itself_and_be_cut_there() {
    let cases = [
        ([2.0, 2.0, 2.0], 16.0, 48.0),
        ([2.0, 2.0, 0.0], 16.0, 48.0),
        ([2.0, 2.0, 1.0], 16.0, 48.0),
        ([2.0, 1.0, 1.0], 16.0, 46.0),
        ([1.0, 1.0, 1.0], 15.0, 42.0),
    ];
    for (offset, volume, area) in cases {
        let ball = Feature::neutral("ball", Shape::sphere(0.5)).at(2.0, 2.0, 1.5);
        let model = Model::build([part(two_cubes(offset)), ball]).unwrap();
        assert_eq!(model.validate(), Ok(()), "{offset:?}");
        assert_relative_eq!(model.volume(), volume, max_relative = 1e-12);
        assert_relative_eq!(model.material().area(), area, max_relative = 1e-12);
    }
}

#[test]
fn a_solid_that_stays_clear_of_itself_is_left_as_it_is() {
    let untangled = super::untangle(&two_cubes([2.001, 0.0, 0.0])).unwrap();
    assert!(matches!(untangled, Untangled::AsItIs));
}

#[test]
fn a_crossing_that_is_not_resolved_is_refused_by_its_faces_or_left_out() {
    let solid = two_cubes([1.0; 3]);
    let (faces, place) = ([101, 104], Point::origin());
    solid
        .untangled
        .set(Untangled::Crossed { faces, place })
        .unwrap();
    let features = [
        part(solid),
        Feature::add("cube", Shape::cuboid(1.0, 1.0, 1.0)),
    ];

    let error = Model::build(features.clone()).unwrap_err();
    assert!(matches!(error, Error::Invalid { .. }));
    assert!(
        error.to_string().contains("face_101 and face_104"),
        "{error}"
    );

    let mut model = Model::new();
    let left_out = model.extend_keep_going(features).unwrap();
    assert_eq!((left_out.len(), &left_out[0].error), (1, &error));
    assert_relative_eq!(model.volume(), 1.0, max_relative = 1e-12);
}
