//! Each step of the sweep, on cases whose answers are known.

use std::f64::consts::FRAC_PI_6;

use approx::assert_abs_diff_eq;

use super::events::Kind;
use super::fit::Fit;
use super::*;
use crate::intersect::fixtures::{TOLERANCE, frame, window};
use crate::{Frame, Span};

const FIRST_EFFORT: Effort = Effort::SCHEDULE[0];

/// A sweep after its first step.
fn start<'a>(swept: &Surface, other: &'a Surface) -> (Sweep<'a>, SharedCurves, Section) {
    let mut sweep = Sweep::new(swept, other, &window(), TOLERANCE).unwrap();
    let mut found = Section::default();
    let shared = shared_curves::divide_out(&mut sweep, &mut found);
    (sweep, shared, found)
}

/// A cylinder of radius 2 about z.
fn pipe() -> Surface {
    Surface::cylinder(Frame::WORLD, 2.0)
}

/// A sphere that cuts one loop from the pipe, between u = ±π/6.
fn dent() -> Surface {
    Surface::sphere(Point::new(3f64.sqrt(), 0.0, 0.0), 1.0)
}

#[test]
fn the_equation_is_the_other_surfaces_on_the_swept_one() {
    let torus = Surface::torus(frame([1.0, 0.0, 2.0], [0.2, 0.3, 1.0]), 5.0, 2.0);
    let pipe = pipe();
    let (sweep, ..) = start(&torus, &pipe);
    let point = sweep.point(0.4, 2.9);
    assert_abs_diff_eq!(
        sweep.value(0.4, 2.9),
        point.x.powi(2) + point.y.powi(2) - 4.0,
        epsilon = 1e-12
    );
}

#[test]
fn a_tangent_meridian_is_divided_out_twice() {
    let wall = Surface::plane(frame([0.0, 2.0, 0.0], [0.0, 1.0, 0.0]));
    let (sweep, shared, found) = start(&pipe(), &wall);
    assert_abs_diff_eq!(shared.meridians[..], [0.5 * PI][..], epsilon = 1e-14);
    assert_eq!(sweep.equation.degrees[0], 0);
    assert_eq!(found.curves.len(), 1);
    assert!(found.curves[0].is_straight());
}

#[test]
fn a_loop_has_two_turning_points_and_two_branches() {
    let dent = dent();
    let (mut sweep, shared, mut found) = start(&pipe(), &dent);
    let events = events::find(&mut sweep, &shared, FIRST_EFFORT);
    assert!(events.iter().all(|event| event.kind == Kind::Regular));

    let stations = stations::through(&sweep, events);
    let places: Vec<f64> = stations.iter().map(|station| station.u).collect();
    assert_abs_diff_eq!(places[..], [-FRAC_PI_6, FRAC_PI_6][..], epsilon = 1e-13);
    assert!(stations.iter().all(|station| station.nodes.len() == 1));

    let branches = branches::between(&sweep, &stations).unwrap();
    let nodes: Vec<[usize; 2]> = branches.iter().map(|branch| branch.nodes).collect();
    assert_eq!(nodes, [[0, 1], [0, 1]]);
    let top = sweep.point(0.0, branches[1].v_at(&sweep, 0.0).unwrap());
    assert_abs_diff_eq!(top.z, (4.0 * 3f64.sqrt() - 6.0).sqrt(), epsilon = 1e-13);
    assert_eq!(branches[1].v_at(&sweep, PI), None);

    curves::add(&sweep, &stations, &branches, &mut found).unwrap();
    assert_eq!((found.curves.len(), found.points.len()), (1, 0));
    assert!(found.curves[0].is_closed());
}

#[test]
fn a_branch_with_a_loose_end_is_refused() {
    let dent = dent();
    let (mut sweep, shared, mut found) = start(&pipe(), &dent);
    let events = events::find(&mut sweep, &shared, FIRST_EFFORT);
    let stations = stations::through(&sweep, events);
    let branches = branches::between(&sweep, &stations).unwrap();
    assert_eq!(
        curves::add(&sweep, &stations, &branches[..1], &mut found),
        Err(Unresolved)
    );
}

#[test]
fn a_gap_within_tolerance_is_closed_at_a_singular_event() {
    let ball = Surface::sphere(Point::new(3.0 + 0.5 * TOLERANCE, 0.0, 0.0), 1.0);
    let (mut sweep, shared, _) = start(&pipe(), &ball);
    let events = events::find(&mut sweep, &shared, FIRST_EFFORT);
    let [event] = events[..] else {
        panic!("{events:?}")
    };
    assert_eq!(event.kind, Kind::Singular);
    assert_abs_diff_eq!(
        sweep.point(event.u, event.v),
        Point::new(2.0, 0.0, 0.0),
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(sweep.value(event.u, event.v), 0.0, epsilon = 1e-13);
}

#[test]
fn probes_find_a_loop_that_is_far_narrower_than_their_spacing() {
    let torus = Surface::torus(Frame::WORLD, 5.0, 2.0);
    let pin = Surface::cylinder(frame([5.0, 0.0, 0.0], [0.0, 0.0, 1.0]), 0.05);
    let (sweep, ..) = start(&torus, &pin);
    let turning = probes::turning_meridians(&sweep, &[], FIRST_EFFORT);
    assert!(turning.iter().any(|u| *u < 0.0) && turning.iter().any(|u| *u > 0.0));
    for u in turning {
        assert_abs_diff_eq!(u.abs(), 0.01f64.asin(), epsilon = 1e-9);
    }
}

#[test]
fn a_fit_is_halved_until_it_follows_both_surfaces() {
    let (pipe, floor) = (pipe(), Surface::plane(Frame::WORLD));
    let circle = |s: f64| Point::new(2.0 * (TAU * s).cos(), 2.0 * (TAU * s).sin(), 0.0);
    let mut fit = Fit::new(&pipe, &floor, 2.0, TOLERANCE);
    fit.add(&|s| Some(circle(s)), [circle(0.0); 2], 1).unwrap();
    let segments = fit.finish().unwrap();
    assert_eq!(segments.len(), 4);
    assert_abs_diff_eq!(
        Span::series(segments, true).length(),
        2.0 * TAU,
        epsilon = 1e-11
    );
}
