use std::f64::consts::PI;

use super::{FaceChanges, run};
use crate::pipeline::testing::{assert_measures, block, hole, up_to_edges, with_pass};
use crate::pipeline::{Insertion, Pass};
use crate::store::{Complex, FaceKey};
use crate::{Feature, Shape};

fn faces(pass: &mut Pass, insertions: &[Insertion]) -> FaceChanges {
    let seeds = up_to_edges(pass, insertions);
    let changes = run(pass, &seeds).unwrap();
    for (_, edge) in pass.complex().edges.iter() {
        assert!(edge.fins.iter().all(|fin| !fin.is_open()));
    }
    changes
}

fn areas<'a>(complex: &'a Complex, faces: &'a [FaceKey]) -> impl Iterator<Item = f64> + 'a {
    faces.iter().map(|face| complex.area(*face))
}

#[test]
fn a_hole_divides_two_faces_and_its_wall_falls_into_three_bands() {
    with_pass(&[block()], &[hole()], |pass, insertions| {
        let changes = faces(pass, insertions);
        let (disc, wall) = (9.0 * PI, 30.0 * PI);
        assert_measures(
            areas(pass.complex(), &changes.new),
            &[disc, disc, wall, wall, 2.0 * wall],
        );
        assert_measures(
            areas(pass.complex(), &changes.divided),
            &[disc, disc, 400.0 - disc, 400.0 - disc],
        );
    });
}

#[test]
fn an_old_hole_moves_into_the_face_that_is_now_around_it() {
    let pad = Feature::add("pad", Shape::cylinder(5.0, 1.0)).at(10.0, 10.0, -0.5);
    with_pass(&[block(), hole()], &[pad], |pass, insertions| {
        let changes = faces(pass, insertions);
        let complex = pass.complex();
        let mut in_bottom = changes.divided;
        in_bottom.retain(|face| complex.face_surface(*face).is_plane());
        assert_measures(areas(complex, &in_bottom), &[16.0 * PI, 400.0 - 25.0 * PI]);
    });
}

#[test]
fn curvature_chooses_the_way_on_where_circles_are_tangent() {
    // The small circle touches the large one from inside, and leaves a crescent between them.
    let large = Feature::add("large", Shape::cylinder(4.0, 1.0));
    let small = Feature::add("small", Shape::cylinder(2.0, 1.0)).at(2.0, 0.0, 0.0);
    with_pass(&[], &[large, small], |pass, insertions| {
        let mut planar = faces(pass, insertions).new;
        planar.retain(|face| pass.complex().face_surface(*face).is_plane());
        assert_measures(
            areas(pass.complex(), &planar),
            &[4.0 * PI, 4.0 * PI, 12.0 * PI, 12.0 * PI],
        );
    });
}
