use approx::assert_abs_diff_eq;

use super::*;
use crate::Frame;
use crate::intersect::fixtures::{TOLERANCE, as_series, as_spline, circle, frame, segment};

/// The x coordinates of the contacts, ascending.
fn places(meeting: &Meeting) -> Vec<f64> {
    let mut places: Vec<f64> = meeting
        .contacts()
        .iter()
        .map(|contact| contact.point.x)
        .collect();
    places.sort_by(f64::total_cmp);
    places
}

/// Checks the contacts of a span with a closed surface, with each in both of its forms.
fn assert_contacts(span: &Span, surface: &Surface, expected: &[f64]) {
    for span in [span, &as_series(span)] {
        for surface in [surface, &as_spline(surface)] {
            let found = places(&intersect_curve_surface(span, surface, TOLERANCE));
            assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-7);
        }
    }
}

#[test]
fn a_line_crosses_touches_or_misses_a_torus() {
    let torus = Surface::torus(Frame::WORLD, 5.0, 2.0);
    let at_height = |z: f64| segment([-9.0, 0.0, z], [10.0, 0.0, z]);
    assert_contacts(&at_height(0.0), &torus, &[-7.0, -3.0, 3.0, 7.0]);
    assert_contacts(&at_height(2.0 - 0.5 * TOLERANCE), &torus, &[-5.0, 5.0]);
    assert_contacts(&at_height(2.0 + 2.0 * TOLERANCE), &torus, &[]);
}

#[test]
fn a_tangency_at_the_start_of_a_closed_span_is_found_once() {
    let ball = Surface::sphere(Point::new(7.0, 0.0, 0.0), 2.0);
    assert_contacts(&circle([0.0; 3], 5.0), &ball, &[5.0]);
}

#[test]
fn a_parallel_lies_on_its_torus() {
    let torus = Surface::torus(Frame::WORLD, 5.0, 2.0);
    for surface in [as_spline(&torus), torus] {
        let meeting = intersect_curve_surface(&circle([0.0, 0.0, 2.0], 5.0), &surface, TOLERANCE);
        assert!(matches!(meeting, Meeting::Lies));
    }
}

#[test]
fn closed_forms_agree_with_the_general_search() {
    let plane = Surface::plane(frame([1.0, 0.0, 0.0], [1.0, 0.4, 0.3]));
    let ball = Surface::sphere(Point::new(4.0, 1.0, 1.0), 3.0);
    let line = segment([-3.0, 1.0, 0.0], [4.0, 2.0, 1.0]);
    let circle = circle([0.0; 3], 5.0);
    for (span, surface, count) in [
        (&line, &plane, 1),
        (&circle, &plane, 2),
        (&circle, &ball, 2),
    ] {
        let closed = places(&intersect_curve_surface(span, surface, TOLERANCE));
        let general = places(&analytic::intersect(span, surface, TOLERANCE));
        assert_eq!(closed.len(), count);
        assert_abs_diff_eq!(closed[..], general[..], epsilon = 1e-13);
    }
}

#[test]
fn the_spread_grows_as_the_angle_closes() {
    let floor = Surface::plane(Frame::WORLD);
    let shallow = segment([-24.0, 0.0, -7.0], [24.0, 0.0, 7.0]);
    let meeting = intersect_curve_surface(&shallow, &floor, TOLERANCE);
    assert_abs_diff_eq!(
        meeting.contacts()[0].spread,
        TOLERANCE * 25.0 / 7.0,
        epsilon = 1e-20
    );
}
