//! Curve–curve intersection.
//!
//! A line or a conic is the section of two simple surfaces, so a span is intersected with those. A
//! series has no such surfaces. It is cut into short arcs, and each pair of arcs that may meet is
//! searched for its closest approach.

use smallvec::SmallVec;

use crate::tolerance::{FOOT, contact_zone};
use crate::{
    Bounds, Conic, Contact, Curve, Frame, Point, Span, Surface, Vector, intersect_curve_surface,
};

/// The most steps of the search for a closest approach. It converges only linearly at a tangency.
const MOST_STEPS: usize = 30;

/// Contact zones. Curves that are still within tolerance this far from a contact share an arc.
const SHARED_ARC: f64 = 4.0;

/// The points where `span` crosses or touches `other`. An arc that they share gives none, and one
/// point may be listed more than once.
///
/// ```
/// use locule_geometry::{Curve, Point, Span, Vector, intersect_curves};
///
/// let line = |origin, direction| {
///     Span { curve: Curve::Line { origin, direction }, start: 0.0, end: 5.0 }
/// };
/// let along_x = line(Point::origin(), Vector::x());
/// let along_y = line(Point::new(3.0, -1.0, 0.0), Vector::y());
/// let contacts = intersect_curves(&along_x, &along_y, 1e-7);
/// assert_eq!(contacts[0].point, Point::new(3.0, 0.0, 0.0));
/// ```
pub fn intersect_curves(span: &Span, other: &Span, tolerance: f64) -> SmallVec<[Contact; 2]> {
    let surfaces = match &other.curve {
        Curve::Line { origin, direction } => planes_through_line(origin, direction),
        Curve::Conic(conic) => surfaces_through_conic(conic),
        Curve::Series(_) => return intersect_with_series(span, other, tolerance),
    };
    // The span may lie on one of the surfaces, and then the other finds the contacts. If it lies on
    // both, it shares the other curve.
    let mut found = SmallVec::new();
    for surface in &surfaces {
        for contact in intersect_curve_surface(span, surface, tolerance).contacts() {
            if other.distance(&contact.point) <= tolerance {
                found.push(*contact);
            }
        }
    }
    found
}

/// Two planes that meet at right angles in the line.
fn planes_through_line(origin: &Point, direction: &Vector) -> [Surface; 2] {
    let frame = Frame::about(*origin, *direction);
    [frame.x, frame.y].map(|normal| {
        Surface::plane(Frame {
            origin: *origin,
            x: *direction,
            y: normal.cross(direction),
            z: normal,
        })
    })
}

/// The plane of the conic, and a sphere or a circular cylinder that meets that plane in it.
fn surfaces_through_conic(conic: &Conic) -> [Surface; 2] {
    let frame = Frame {
        origin: conic.centre,
        x: conic.x,
        y: conic.y,
        z: conic.axis(),
    };
    let curved = if conic.is_circle() {
        Surface::sphere(conic.centre, conic.major)
    } else {
        // An ellipse looks like a circle from a direction that is tilted towards its major axis.
        let cos = conic.minor / conic.major;
        let axis = frame.z * cos + frame.x * (1.0 - cos * cos).max(0.0).sqrt();
        Surface::cylinder(Frame::about(conic.centre, axis), conic.minor)
    };
    [Surface::plane(frame), curved]
}

fn intersect_with_series(span: &Span, other: &Span, tolerance: f64) -> SmallVec<[Contact; 2]> {
    let other_pieces = boxed_pieces(other, tolerance);
    let mut found = SmallVec::new();
    for (bounds, piece) in boxed_pieces(span, tolerance) {
        for (other_bounds, other_piece) in &other_pieces {
            if !other_bounds.meets(&bounds) {
                continue;
            }
            for other_arc in &thirds(other_piece) {
                for arc in &thirds(&piece) {
                    let parameters = closest_approach(arc, other_arc);
                    if let Some(contact) = contact_at(span, other, parameters, tolerance) {
                        found.push(contact);
                    }
                }
            }
        }
    }
    found
}

/// The smooth pieces of `span`, each with a box that holds everything within tolerance of it.
fn boxed_pieces(span: &Span, tolerance: f64) -> Vec<(Bounds, Span)> {
    let mut pieces = Vec::new();
    for [from, to] in span.pieces() {
        let piece = span.between(from, to);
        pieces.push((piece.bounds().padded(tolerance), piece));
    }
    pieces
}

/// Three arcs of a piece, each straight enough to have one closest approach to another such arc.
fn thirds(piece: &Span) -> [Span; 3] {
    [0.0, 1.0, 2.0].map(|third| piece.between(piece.at(third / 3.0), piece.at((third + 1.0) / 3.0)))
}

/// The parameters at which two nearly straight arcs come nearest. Each step replaces the arcs by
/// their tangents, and finds the nearest points of those within the arcs' ranges.
fn closest_approach(a: &Span, b: &Span) -> [f64; 2] {
    let mut s = a.start.midpoint(a.end);
    let mut t = b.start.midpoint(b.end);
    for _ in 0..MOST_STEPS {
        let (p, dp) = a.curve.jet(s);
        let (q, dq) = b.curve.jet(t);

        // This step reaches the common perpendicular. Parallel tangents have none.
        let normal = dp.cross(&dq);
        let step = (q - p).cross(&dq).dot(&normal) / normal.norm_squared();
        let step = if step.is_finite() { step } else { 0.0 };
        let trial_s = (s + step).clamp(a.start, a.end);

        // Either range may cut the step short, so each point is projected onto the other tangent.
        let next_t = t + (p + dp * (trial_s - s) - q).dot(&dq) / dq.norm_squared();
        let next_t = next_t.max(b.start).min(b.end);
        let next_s = s + (q + dq * (next_t - t) - p).dot(&dp) / dp.norm_squared();
        let next_s = next_s.max(a.start).min(a.end);

        let moved = (next_s - s).abs() * dp.norm() + (next_t - t).abs() * dq.norm();
        (s, t) = (next_s, next_t);
        if moved <= FOOT {
            break;
        }
    }
    [s, t]
}

/// The contact at a closest approach, unless the curves are apart there or share an arc.
fn contact_at(span: &Span, other: &Span, [s, t]: [f64; 2], tolerance: f64) -> Option<Contact> {
    let (point, velocity) = span.curve.jet(s);
    let (other_point, other_velocity) = other.curve.jet(t);
    let sine = velocity
        .normalize()
        .cross(&other_velocity.normalize())
        .norm();
    let gap = (other_point - point).norm();
    let zone = contact_zone(tolerance);
    // An arc may end just short of the true contact, so its gap adds to the uncertainty.
    let spread = ((tolerance + gap) / sine).min(zone);

    let is_shared_towards = |sign: f64| {
        let beside = (s + sign * SHARED_ARC * zone / velocity.norm()).clamp(span.start, span.end);
        other.distance(&span.curve.point(beside)) <= tolerance
    };
    let is_transversal = spread < zone;
    if gap <= tolerance && (is_transversal || !(is_shared_towards(1.0) || is_shared_towards(-1.0)))
    {
        Some(Contact {
            at: s,
            point,
            spread,
        })
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::intersect::fixtures::{TOLERANCE, as_series, circle, segment};

    #[test]
    fn a_chord_meets_a_circle_at_the_same_points_in_either_form() {
        let chord = segment([-9.0, 3.0, 0.0], [9.0, 3.0, 0.0]);
        let exact = circle([0.0; 3], 5.0);
        for other in [as_series(&exact), exact] {
            let contacts = intersect_curves(&chord, &other, TOLERANCE);
            let mut places: Vec<f64> = contacts.iter().map(|contact| contact.point.x).collect();
            places.sort_by(f64::total_cmp);
            assert_abs_diff_eq!(places[..], [-4.0, 4.0][..], epsilon = 1e-9);
        }
    }

    #[test]
    fn a_shared_arc_gives_no_points() {
        let exact = circle([0.0; 3], 5.0);
        assert!(intersect_curves(&exact, &exact, TOLERANCE).is_empty());
        assert!(intersect_curves(&exact, &as_series(&exact), TOLERANCE).is_empty());
    }

    #[test]
    fn both_surfaces_through_an_ellipse_hold_it() {
        let ellipse = Conic {
            major: 5.0,
            ..Conic::circle(Point::origin(), Vector::x(), Vector::y(), 2.0)
        };
        for surface in surfaces_through_conic(&ellipse) {
            for point in ellipse.whole().samples(3) {
                assert_abs_diff_eq!(surface.distance(&point), 0.0, epsilon = 1e-14);
            }
        }
    }
}
