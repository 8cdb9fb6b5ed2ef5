//! Sections of splines that copy analytic surfaces, against those of the originals.

use std::f64::consts::TAU;

use approx::{assert_abs_diff_eq, assert_relative_eq};

use super::seeds::point_of_tile;
use super::tracker::Tracker;
use super::*;
use crate::intersect::fixtures::{TOLERANCE, as_spline, frame};
use crate::{Frame, Vector, intersect_surfaces};

fn window() -> Bounds {
    Bounds::around(Point::origin(), 12.0)
}

#[test]
fn every_branch_is_found_and_lies_on_both_surfaces() {
    let ring = Surface::torus(Frame::WORLD, 5.0, 2.0);
    let tilted = Frame::about(
        Point::new(0.3, 0.4, 0.1),
        Vector::new(1.0, 0.2, 0.1).normalize(),
    );
    let others = [
        Surface::plane(tilted),
        Surface::cylinder(tilted, 0.7),
        Surface::torus(tilted, 5.5, 1.0),
        Surface::sphere(Point::new(3.0, 4.0, 2.0), 0.01),
        Surface::sphere(Point::new(3.0, 4.0, 4.9999), 3.0),
    ];
    for other in others {
        let exact = intersect_surfaces(&ring, &other, &window(), TOLERANCE).unwrap();
        let length = |curves: &[Span]| curves.iter().map(Span::length).sum::<f64>();
        assert!(!exact.curves.is_empty());
        let mut forms = vec![other.clone()];
        if other.is_closed() {
            forms.push(as_spline(&other));
        }
        for second in forms {
            let found =
                intersect_surfaces(&as_spline(&ring), &second, &window(), TOLERANCE).unwrap();
            assert_eq!(found.curves.len(), exact.curves.len(), "{other:?}");
            assert_relative_eq!(
                length(&found.curves),
                length(&exact.curves),
                max_relative = 1e-5
            );
            for point in found.curves.iter().flat_map(|curve| curve.samples(7)) {
                assert!(
                    ring.distance(&point)
                        .abs()
                        .max(other.distance(&point).abs())
                        < 0.1 * TOLERANCE
                );
            }
        }
    }
}

#[test]
fn a_tangency_is_a_contact_and_a_miss_is_nothing() {
    let (ring, ball) = (
        Surface::torus(Frame::WORLD, 5.0, 2.0),
        Surface::sphere(Point::new(0.0, 0.0, 0.0), 2.0),
    );
    let counts = |surface: &Surface, origin: Point, normal: Vector| {
        let plane = Surface::plane(Frame::about(origin, normal));
        let found = intersect_surfaces(&as_spline(surface), &plane, &window(), TOLERANCE).unwrap();
        [found.curves.len(), found.contacts.len(), found.points.len()]
    };
    let way = Vector::new(0.36, 0.48, 0.8);
    assert_eq!(
        counts(&ring, Point::new(0.0, 0.0, 2.0), Vector::z()),
        [0, 1, 0]
    );
    assert_eq!(counts(&ball, (way * 2.0).into(), way), [0, 0, 1]);
    assert_eq!(counts(&ball, (way * 2.00001).into(), way), [0, 0, 0]);
}

fn pair<'a>(surface: &'a Surface, other: &'a Surface) -> SurfacePair<'a> {
    SurfacePair::new(
        [surface, other],
        surface.spline().unwrap(),
        &window(),
        TOLERANCE,
    )
}

/// The point of the first surface that is nearest `point`. The second surface is analytic.
fn point_near<'a>(pair: &SurfacePair<'a>, point: Point) -> PairPoint<'a> {
    let (_, leaf) = pair.spline.foot_and_leaf(&point);
    let start = point_of_tile(
        pair,
        &leaf.tile,
        [0.5; 2],
        Tracker::on_analytic(pair.surfaces[1]),
    );
    start.moved_to(point, 1e-12).unwrap()
}

fn torus() -> Surface {
    as_spline(&Surface::torus(Frame::WORLD, 5.0, 2.0))
}

fn plane_at(z: f64) -> Surface {
    Surface::plane(frame([0.0, 0.0, z], [0.0, 0.0, 1.0]))
}

#[test]
fn the_top_of_a_torus_is_a_valley_under_a_plane() {
    let (torus, plane) = (torus(), plane_at(2.5));
    let pair = pair(&torus, &plane);
    let start = point_near(&pair, Point::new(3.1, 4.1, 2.0));
    let outwards = Vector::new(3.1, 4.1, 0.0).normalize();
    let floor = start
        .onto_valley_floor(start.point, &outwards, 1e-10)
        .unwrap();
    assert_abs_diff_eq!(floor.point.coords.dot(&outwards), 5.0, epsilon = 1e-9);
    assert_abs_diff_eq!(floor.point.z, 2.0, epsilon = 1e-12);

    let model = floor.height_model();
    assert_abs_diff_eq!(model.height, -0.5, epsilon = 1e-12);
    assert_abs_diff_eq!(model.curvatures[..], [-0.5, 0.0][..], epsilon = 1e-9);
    assert_abs_diff_eq!(model.axes[0].dot(&outwards).abs(), 1.0, epsilon = 1e-9);
    assert!(pair.is_near_tangent(&model, 1.0));
    assert!(!pair.is_near_tangent(&start.height_model(), 1.0));
}

#[test]
fn both_circles_of_a_very_shallow_cut_get_seeds() {
    let (torus, plane) = (torus(), plane_at(2.0 - 1e-4));
    let seeds = seeds::find(&pair(&torus, &plane)).unwrap();
    assert!(seeds.contacts.is_empty());
    let offsets: Vec<f64> = seeds
        .crossings
        .iter()
        .map(|seed| seed.point.coords.xy().norm() - 5.0)
        .collect();
    assert!(
        offsets.iter().any(|offset| *offset < 0.0) && offsets.iter().any(|offset| *offset > 0.0)
    );
    for offset in offsets {
        assert_abs_diff_eq!(offset.abs(), (4e-4 - 1e-8f64).sqrt(), epsilon = 1e-7);
    }
}

#[test]
fn a_trace_crosses_pieces_and_the_seam_and_closes() {
    let (torus, plane) = (torus(), plane_at(1.2));
    let pair = pair(&torus, &plane);
    let start = point_near(&pair, Point::new(4.0, 5.2, 1.2));
    let seed = start.onto_section(start.point, None, pair.noise).unwrap();
    let traced = trace::through(&pair, seed, Course::Crossing);
    assert!(traced.ends.is_empty());
    assert_relative_eq!(
        traced.span.unwrap().length(),
        6.6 * TAU,
        max_relative = 1e-9
    );
}

#[test]
fn many_seeds_on_one_floor_give_one_contact() {
    let (torus, plane) = (torus(), plane_at(2.0));
    let pair = pair(&torus, &plane);
    let seeds = [[3.0, 4.0], [-4.0, 3.0]].map(|[x, y]| point_near(&pair, Point::new(x, y, 2.0)));
    let mut found = Section::default();
    contacts::add(&pair, &seeds, &mut found);
    assert_eq!((found.contacts.len(), found.points.len()), (1, 0));
    assert_relative_eq!(found.contacts[0].length(), 5.0 * TAU, max_relative = 1e-7);
}
