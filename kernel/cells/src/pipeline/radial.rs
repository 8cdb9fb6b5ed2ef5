//! Orders the faces around an edge.
//!
//! Each face is compared by the direction of a chord that leaves the edge at a right angle. Where faces
//! are tangent, their curvatures then decide. No two of our surfaces agree to second order along a curve.

use std::f64::consts::PI;

use locule_geometry::tolerance::{SAME_BEARING, ordering_step};
use locule_geometry::{Point, Span, Surface, Vector};
use smallvec::SmallVec;

use super::Failure;
use crate::store::{Complex, Covers, Element, FaceKey, Fin, LoopKey, UNSET};

/// The direction in which a face on `surface` leaves an edge at `point`, a short step away.
#[inline]
pub(crate) fn bearing(
    surface: &Surface,
    forward: bool,
    span: &Span,
    point: &Point,
    tangent: &Vector,
    tolerance: f64,
) -> Vector {
    let normal = surface.normal(point);
    let away = if forward { normal.cross(tangent) } else { tangent.cross(&normal) };
    if surface.is_plane() {
        return away;
    }
    let pace = if span.is_straight() { 1.0 } else { span.curve.jet(span.at(0.5)).1.norm() };
    let step = ordering_step(tolerance).min(0.05 * pace * (span.end - span.start));
    away + normal * (0.5 * step * surface.curvature(point, &away))
}

/// The fins of an edge with these covers, in order and in no face yet.
pub(super) fn fins(
    complex: &Complex,
    covers: &Covers,
    span: &Span,
    point: &Point,
    tangent: &Vector,
    support: &[Element],
) -> Result<SmallVec<[Fin; 4]>, Failure> {
    let mut fins: SmallVec<[Fin; 4]> = SmallVec::new();
    for &(surface, forward, _) in covers {
        if !fins.iter().any(|fin| (fin.surface, fin.forward) == (surface, forward)) {
            fins.push(Fin { surface, forward, face: FaceKey(UNSET), ring: LoopKey(UNSET) });
        }
    }
    if fins.len() < 3 {
        return Ok(fins);
    }
    let tolerance = complex.tolerance_of(support);
    let way = |fin: &Fin| bearing(complex.surface(fin.surface), fin.forward, span, point, tangent, tolerance);
    let x = way(&fins[0]);
    let y = tangent.cross(&x);
    let mut turned: SmallVec<[(f64, Fin); 8]> = SmallVec::new();
    for fin in &fins[1..] {
        let way = way(fin);
        let (along, across) = (way.dot(&x), way.dot(&y));
        // Not the angle, but as good for sorting: it grows with it, from 0 to 2π.
        let sine = across / (along.abs() + across.abs());
        turned.push((
            0.5 * PI
                * if along < 0.0 {
                    2.0 - sine
                } else if sine < 0.0 {
                    4.0 + sine
                } else {
                    sine
                },
            *fin,
        ));
    }
    turned.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut last = 0.0;
    for turn in turned.iter().map(|entry| entry.0).chain([2.0 * PI]) {
        if turn.is_nan() || turn - std::mem::replace(&mut last, turn) <= SAME_BEARING {
            return Err(Failure::new(*point, support, "two faces leave an edge in the same direction"));
        }
    }
    fins[1..].iter_mut().zip(turned).for_each(|(slot, (_, fin))| *slot = fin);
    Ok(fins)
}
