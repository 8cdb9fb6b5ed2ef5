//! The directions in which faces leave an edge, from which their radial order follows.
//!
//! A face's direction is that of a short chord on it that leaves the edge at a right angle. Where two
//! faces are tangent, their curvatures then tell them apart. No two analytic surfaces agree to second
//! order along a curve. Splines and imported surfaces are tangent only to within the
//! tolerance, so they are followed away from the edge until they are that far apart.

use locule_geometry::tolerance::{CLOSED_GAP, COARSEST, ROUNDING, SMOOTH, ordering_step};
use locule_geometry::{Point, Span, Surface, Vector};
use smallvec::SmallVec;

use crate::store::{Complex, Element, Fin};

/// A chord is at most this share of the edge's length and of the surface's radius.
const LONGEST_CHORD: f64 = 0.05;

/// Sine of an angle. The tangent planes of splines that are meant to be tangent differ by less.
pub(crate) const ROUGHLY_TANGENT: f64 = 0.1;

/// Scales the turn that sets a roughly tangent face beside its twin. It keeps the turn well below
/// [`SMOOTH`], so that the face passes no third one.
const TWIN_TURN: f64 = 0.1 * SMOOTH;

/// Tolerances. The first step away from the edge when two surfaces are followed.
const FIRST_STEP: f64 = 4.0;

/// Tolerances of the edge. Surfaces have parted once they are this far apart. A section before that
/// place is taken to be the edge itself.
const PARTED: f64 = 2.0;

/// Radii of the more curved surface. Two surfaces are not followed farther than this.
const LAST_STEP: f64 = 4.0;

/// mm. A flatter surface is followed only as far as one with this radius.
const LARGEST_RADIUS: f64 = 1e3;

/// Cosine of an angle. A surface is not followed once its normal has turned farther.
const WIDEST_TURN: f64 = 0.5;

/// The directions in which the faces of `fins` leave an edge along `span` at `point`.
pub(crate) fn fin_directions(
    complex: &Complex,
    fins: &[Fin],
    span: &Span,
    point: &Point,
    tangent: &Vector,
    support: &[Element],
) -> SmallVec<[Vector; 8]> {
    let level = complex.level_of(support);
    let tube = complex.tolerance_at(level);
    let mut tolerance = tube;
    if level.import > 0 {
        tolerance = complex.face_tolerance_of(support);
    }
    let mut directions: SmallVec<[Vector; 8]> = SmallVec::new();
    for fin in fins {
        let surface = complex.surface(fin.surface);
        let mut direction = chord(surface, fin.forward, span, point, tangent, tolerance);
        // If an earlier face is roughly tangent to this one, their own directions are too noisy to
        // order them. This one takes the other's, turned a little to the side that it parts to.
        for (earlier, twin_direction) in fins.iter().zip(&directions) {
            let twin = complex.surface(earlier.surface);
            if twin_direction.dot(&direction) <= 0.0 {
                continue;
            }
            let sine = twin_direction.cross(&direction).norm();
            let is_rough = level.import > 0 || is_rough(twin, tube) || is_rough(surface, tube);
            if sine < ROUGHLY_TANGENT && is_rough {
                let rise =
                    relative_curvature(twin, surface, point, twin_direction, tube, tolerance);
                direction = twin_direction + twin.normal(point) * (TWIN_TURN * rise.atan());
                break;
            }
        }
        directions.push(direction);
    }
    directions
}

/// Whether a face on `own`, which leaves `point` in the direction `away`, goes to the front of
/// `other`. `None` if the two do not part. It agrees with [`fin_directions`].
pub(crate) fn side_of_parting(
    own: &Surface,
    other: &Surface,
    point: &Point,
    away: &Vector,
    tube: f64,
    tolerance: f64,
) -> Option<bool> {
    let normal = other.normal(point);
    let sine = normal.dot(away);
    if sine.abs() >= ROUGHLY_TANGENT {
        return Some(sine > 0.0);
    }
    let rise = relative_curvature(own, other, point, away, tube, tolerance);
    (rise != 0.0).then(|| (rise > 0.0) != (normal.dot(&own.normal(point)) > 0.0))
}

/// Whether a surface's normal and curvature at an edge are too inexact to order tangent faces by.
#[inline]
fn is_rough(surface: &Surface, tolerance: f64) -> bool {
    surface.spline().is_some() || (tolerance > COARSEST && !surface.is_plane())
}

/// The direction of a short chord from `point` into a face on `surface`.
#[inline]
fn chord(
    surface: &Surface,
    forward: bool,
    span: &Span,
    point: &Point,
    tangent: &Vector,
    tolerance: f64,
) -> Vector {
    let normal = surface.normal(point);
    let away = if forward {
        normal.cross(tangent)
    } else {
        tangent.cross(&normal)
    };
    if surface.is_plane() {
        return away;
    }
    let speed = if span.is_straight() {
        1.0
    } else {
        let (_, velocity) = span.curve.jet(span.at(0.5));
        velocity.norm()
    };
    let size = (speed * (span.end - span.start)).min(surface.radius_near(point));
    let length = ordering_step(tolerance).min(LONGEST_CHORD * size);
    // A chord of length s on a curve of curvature k leans from the tangent by k s / 2.
    away + normal * (0.5 * length * surface.curvature(point, &away))
}

/// The height of `other` over `own`, divided by the square of the distance, where they part beside
/// `point` in the direction `away`. It is zero if they do not part.
fn relative_curvature(
    own: &Surface,
    other: &Surface,
    point: &Point,
    away: &Vector,
    tube: f64,
    tolerance: f64,
) -> f64 {
    let normal = own.normal(point);
    let radius = own.radius_near(point).min(other.radius_near(point));
    let (mut last_height, mut last_step) = (0.0, 1.0);
    let mut step = (FIRST_STEP * tolerance).max(tube);
    loop {
        let ahead = own.project(&(point + away * step));
        let normal_ahead = own.normal(&ahead);
        let gap = other.project(&ahead) - ahead;
        let height = gap.dot(&normal_ahead);
        // Past the side of a spline a projection stays on that side, and nothing more is learnt.
        // On `other` the gap then runs sideways, and on `own` the point falls short.
        let is_past_side =
            gap.norm() > 2.0 * height.abs() + tolerance || (ahead - point).norm() < 0.5 * step;
        if is_past_side || normal_ahead.dot(&normal) < WIDEST_TURN {
            break;
        }
        last_height = height;
        last_step = step;
        if height.abs() > PARTED * tube || step > LAST_STEP * radius.min(LARGEST_RADIUS) {
            break;
        }
        step *= 2.0;
    }
    // Parallel planes never part, but even a gap below the tolerance puts them in an order.
    if own.is_plane() && other.is_plane() && last_height.abs() > ROUNDING * point.coords.amax() {
        return last_height / tolerance;
    }
    if last_height.abs() > CLOSED_GAP * tolerance {
        last_height / (last_step * last_step)
    } else {
        0.0
    }
}
