//! Whole sections of analytic surfaces.

use std::f64::consts::TAU;

use approx::assert_relative_eq;

use super::*;
use crate::intersect::fixtures::{TOLERANCE, frame, window};

fn length(section: &Section) -> f64 {
    section.curves.iter().map(Span::length).sum()
}

fn checked(a: &Surface, b: &Surface) -> Section {
    let found = intersect_surfaces(a, b, &window(), TOLERANCE).unwrap();
    for span in &found.curves {
        for step in 0..=97 {
            let point = span.curve.point(span.at(f64::from(step) / 97.0));
            let stray = a.distance(&point).abs().max(b.distance(&point).abs());
            assert!(stray < 1e-9, "{point} is off a surface");
        }
    }
    found
}

#[test]
fn closed_forms_agree_with_the_sweep() {
    let bore = Surface::cylinder(frame([1.0, 2.0, 0.0], [0.0, 0.0, 1.0]), 5.0);
    let cone = Surface::cone(frame([1.0, 2.0, 0.0], [0.0, 0.0, 1.0]), 5.0, 1.0, 3.0);
    let ring = Surface::torus(frame([1.0, 2.0, 0.0], [0.0, 0.0, 1.0]), 6.0, 2.0);
    let slope = Surface::plane(frame([0.0, 0.0, 1.0], [0.3, 0.4, 1.0]));
    let twin = Surface::cylinder(frame([1.0, 2.0, 3.0], [1.0, 0.5, 0.4]), 5.0);
    let ball = Surface::sphere(Point::new(1.0, 2.0, 1.0), 7.0);
    for (swept, other) in [
        (&bore, &slope),
        (&cone, &slope),
        (&bore, &twin),
        (&bore, &ball),
        (&cone, &ball),
        (&ring, &bore),
        (&ring, &cone),
    ] {
        let closed = closed_form::section(swept, other, &window(), TOLERANCE)
            .unwrap()
            .unwrap();
        let general = sweep::section(swept, other, &window(), TOLERANCE).unwrap();
        assert!(length(&closed) > 1.0);
        assert_relative_eq!(length(&closed), length(&general), max_relative = 1e-10);
        assert_eq!(closed.points.len(), general.points.len());
    }
}

#[test]
fn vivianis_curve_crosses_itself_once() {
    let found = checked(
        &Surface::sphere(Point::origin(), 20.0),
        &Surface::cylinder(frame([10.0, 0.0, 0.0], [0.0, 0.0, 1.0]), 10.0),
    );
    assert_eq!((found.curves.len(), found.points.len()), (2, 1));
    // 4√2·R·E(m = 1/2).
    assert_relative_eq!(
        length(&found),
        4.0 * 2f64.sqrt() * 20.0 * 1.350_643_881_047_675_5,
        max_relative = 1e-11
    );
}

#[test]
fn a_bitangent_plane_cuts_villarceau_circles() {
    let ring = Surface::torus(frame([0.0; 3], [0.0, 0.0, 1.0]), 10.0, 6.0);
    let found = checked(&ring, &Surface::plane(frame([0.0; 3], [0.6, 0.0, 0.8])));
    assert_eq!(found.points.len(), 2);
    assert_relative_eq!(length(&found), 2.0 * TAU * 10.0, max_relative = 1e-11);
}

#[test]
fn an_elbow_shares_a_circle_with_its_pipe() {
    let ring = Surface::torus(frame([0.0; 3], [0.0, 0.0, 1.0]), 10.0, 3.0);
    let found = checked(
        &ring,
        &Surface::cylinder(frame([10.0, 0.0, 0.0], [0.0, 1.0, 0.0]), 3.0),
    );
    assert_eq!(
        found
            .curves
            .iter()
            .map(|span| span.curve.kind())
            .collect::<Vec<_>>(),
        ["circle", "section"]
    );
    assert_eq!(found.points.len(), 2);
}

#[test]
fn crossed_rods_touch_at_one_point() {
    let rod = |z: f64, axis| Surface::cylinder(frame([0.0, 0.0, z], axis), 4.0);
    let found = checked(&rod(0.0, [1.0, 0.0, 0.0]), &rod(8.0, [0.3, 1.0, 0.0]));
    assert!(found.curves.is_empty());
    assert_relative_eq!(
        found.points[..],
        [Point::new(0.0, 0.0, 4.0)][..],
        epsilon = 1e-13
    );
}

#[test]
fn a_pin_pierces_a_ring_in_four_loops() {
    let ring = Surface::torus(frame([0.0; 3], [0.0, 0.0, 1.0]), 10.0, 3.0);
    let found = checked(
        &ring,
        &Surface::cylinder(frame([0.0, 0.5, 0.2], [1.0, 0.0, 0.0]), 1.0),
    );
    assert_eq!(
        found.curves.iter().filter(|span| span.is_closed()).count(),
        4
    );
}

#[test]
fn surfaces_in_general_position_always_have_a_section() {
    let mut state = 1u64;
    let mut random = |low: f64, high: f64| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let mut surface = |kind: usize| {
        let frame = frame(
            [(); 3].map(|()| random(-5.0, 5.0)),
            [(); 3].map(|()| random(-1.0, 1.0)),
        );
        let radius = random(2.0, 9.0);
        match kind % 5 {
            0 => Surface::torus(frame, random(-1.0, 12.0), radius),
            1 => Surface::cone(frame, radius, random(0.1, 2.0), 1.0),
            2 => Surface::cylinder(frame, radius),
            3 => Surface::sphere(frame.origin, radius),
            _ => Surface::plane(frame),
        }
    };
    let curves: usize = (0..1500)
        .map(|pair| checked(&surface(pair), &surface(pair / 5)).curves.len())
        .sum();
    assert!(curves > 1500);
}
