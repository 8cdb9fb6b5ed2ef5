//! Where two spans meet.

use smallvec::SmallVec;

use crate::tolerance::{FOOT, contact_zone};
use crate::{Contact, Curve, Frame, Span, Surface, intersect_curve_surface};

/// The points where `span` crosses or touches `other`. A stretch that they share gives none, and one point may be
/// listed more than once.
pub fn intersect_curves(span: &Span, other: &Span, tolerance: f64) -> SmallVec<[Contact; 2]> {
    // Two surfaces whose section is the other curve: the span cannot lie on both without sharing it.
    let cutters = match &other.curve {
        Curve::Line { origin, direction } => {
            let frame = Frame::about(*origin, *direction);
            [frame.x, frame.y].map(|z| {
                Surface::plane(Frame {
                    x: *direction,
                    y: z.cross(direction),
                    z,
                    ..frame
                })
            })
        }
        Curve::Conic(conic) => {
            let frame = Frame {
                origin: conic.centre,
                x: conic.x,
                y: conic.y,
                z: conic.axis(),
            };
            let lean = conic.minor / conic.major;
            let axis = frame.z * lean + frame.x * (1.0 - lean * lean).max(0.0).sqrt();
            let round = match conic.is_circle() {
                true => Surface::sphere(conic.centre, conic.major),
                false => Surface::cylinder(Frame::about(conic.centre, axis), conic.minor),
            };
            [Surface::plane(frame), round]
        }
        Curve::Series(_) => return cross_series(span, other, tolerance),
    };
    let mut found = SmallVec::new();
    for cutter in &cutters {
        let on_other = |contact: &&Contact| {
            (other.closest(&contact.point).1 - contact.point).norm() <= tolerance
        };
        found.extend(
            intersect_curve_surface(span, cutter, tolerance)
                .contacts()
                .iter()
                .filter(on_other)
                .copied(),
        );
    }
    found
}

/// The parameters at which two short, gentle stretches come nearest.
fn approach(a: &Span, b: &Span) -> [f64; 2] {
    let (mut s, mut t) = (a.start.midpoint(a.end), b.start.midpoint(b.end));
    for _ in 0..30 {
        let ((p, along), (q, other)) = (a.curve.jet(s), b.curve.jet(t));
        let normal = along.cross(&other);
        let step = (q - p).cross(&other).dot(&normal) / normal.norm_squared();
        let next = (s + if step.is_finite() { step } else { 0.0 }).clamp(a.start, a.end);
        let last = (t + (p + along * (next - s) - q).dot(&other) / other.norm_squared())
            .max(b.start)
            .min(b.end);
        let next = (s + (q + other * (last - t) - p).dot(&along) / along.norm_squared())
            .max(a.start)
            .min(a.end);
        let moved = (next - s).abs() * along.norm() + (last - t).abs() * other.norm();
        (s, t) = (next, last);
        if moved <= FOOT {
            break;
        }
    }
    [s, t]
}

fn cross_series(span: &Span, other: &Span, tolerance: f64) -> SmallVec<[Contact; 2]> {
    let pieces = |span: &Span| -> Vec<_> {
        span.pieces()
            .map(|[a, b]| span.between(a, b))
            .map(|piece| (piece.bounds().padded(tolerance), piece))
            .collect()
    };
    let thirds = |piece: &Span| {
        [0.0, 1.0, 2.0]
            .map(|third| piece.between(piece.at(third / 3.0), piece.at((third + 1.0) / 3.0)))
    };
    let (others, mut found) = (pieces(other), SmallVec::<[Contact; 2]>::new());
    for (bounds, piece) in pieces(span) {
        let near = others
            .iter()
            .filter(|other| other.0.meets(&bounds))
            .flat_map(|other| thirds(&other.1));
        for (a, b) in near.flat_map(|b| thirds(&piece).map(|a| (a, b.clone()))) {
            let [s, t] = approach(&a, &b);
            let ((point, along), (foot, heading)) = (span.curve.jet(s), other.curve.jet(t));
            let (sine, gap) = (
                along.normalize().cross(&heading.normalize()).norm(),
                (foot - point).norm(),
            );
            // The end of a stretch that merely comes near is vague by its gap.
            let contact = Contact {
                at: s,
                point,
                spread: ((tolerance + gap) / sine).min(contact_zone(tolerance)),
            };
            let shares = |side: f64| {
                let beside = span.curve.point(
                    (s + side * 4.0 * contact_zone(tolerance) / along.norm())
                        .clamp(span.start, span.end),
                );
                (other.closest(&beside).1 - beside).norm() <= tolerance
            };
            if gap <= tolerance
                && (contact.spread < contact_zone(tolerance) || !shares(1.0) && !shares(-1.0))
            {
                found.push(contact);
            }
        }
    }
    found
}
