use std::f64::consts::TAU;

use locule_geometry::Point;

use super::{OperandSections, run};
use crate::Feature;
use crate::pipeline::step2_intern;
use crate::pipeline::testing::{assert_measures, ball, block, cube, hole, with_pass};

fn sections(old: &[Feature], new: &[Feature]) -> Vec<OperandSections> {
    with_pass(old, new, |pass, insertions| {
        let scope = step2_intern::run(pass, insertions);
        run(pass, &scope).unwrap()
    })
}

/// The points of the candidates that are not an operand's own vertices.
fn crossings(found: &[OperandSections]) -> Vec<Point> {
    let candidates = found.iter().flat_map(|found| &found.candidates);
    let crossings = candidates.filter(|candidate| candidate.on[0].dim() > 0);
    crossings.map(|candidate| candidate.point).collect()
}

#[test]
fn the_smaller_operand_finds_the_circles_of_a_hole() {
    let found = sections(&[], &[block(), hole()]);
    assert!(found[0].curves.is_empty());
    let lengths = found[1].curves.iter().map(|curve| curve.span.length());
    assert_measures(lengths, &[3.0 * TAU, 3.0 * TAU]);
    assert!(crossings(&found).is_empty());
}

#[test]
fn an_old_operand_works_only_if_it_is_the_smaller() {
    assert_eq!(sections(&[block()], &[hole()]).len(), 1);
    assert_eq!(sections(&[hole()], &[block()]).len(), 2);
}

#[test]
fn edges_pierce_faces_in_both_directions() {
    let found = sections(&[], &[cube("a", 4.0), cube("b", 4.0).at(1.0, 2.0, 3.0)]);
    let points = crossings(&found);
    assert_eq!(points.len(), 6);
    for expected in [Point::new(4.0, 4.0, 3.0), Point::new(1.0, 2.0, 4.0)] {
        assert!(points.iter().any(|point| (point - expected).norm() < 1e-12));
    }
}

#[test]
fn three_balls_meet_in_two_points() {
    let centres = [(3.0, 0.0), (-3.0, 0.0), (0.0, 3.0)];
    let balls = centres.map(|(x, y)| ball(&format!("{x} {y}"), 5.0).at(x, y, 0.0));
    let points = crossings(&sections(&[], &balls));
    assert_measures(points.iter().map(|point| point.z), &[-4.0, 4.0]);
}
