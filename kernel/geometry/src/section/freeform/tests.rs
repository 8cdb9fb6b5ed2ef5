//! Sections of splines that copy analytic surfaces, against those of the originals.

use approx::assert_relative_eq;

use crate::{Bounds, Frame, Point, Span, Surface, Vector, intersect_surfaces};

const TOLERANCE: f64 = 1e-7;

fn copy(surface: &Surface) -> Surface {
    let [start, end] = surface.latitudes();
    Surface::revolution(
        &Span {
            curve: surface.generator(0.0),
            start,
            end,
        },
        &surface.frame,
    )
    .unwrap()
}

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
        for second in [Some(other.clone()), other.is_closed().then(|| copy(&other))]
            .into_iter()
            .flatten()
        {
            let found = intersect_surfaces(&copy(&ring), &second, &window(), TOLERANCE).unwrap();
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
        let found = intersect_surfaces(&copy(surface), &plane, &window(), TOLERANCE).unwrap();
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
