//! Whether a point of a surface is within a boundary.
//!
//! A ball about a point of a surface meets it in one connected piece, spindle tori and splines aside. The ball
//! that just reaches the boundary is therefore wholly inside or wholly outside, and the side from
//! which it touches tells which. That needs no ray, no seam and no pole.

use std::f64::consts::PI;

use smallvec::SmallVec;

use crate::tolerance::{BESIDE_CORNER, BESIDE_CUSP};
use crate::{Bounds, Curve, Form, Point, SKEW, Span, Surface, Vector, turn};

/// Radians. How far around a surface a point is moved when it is straight across from a border.
const ASIDE: f64 = 0.1;

/// A piece of boundary, with the region on its left as seen from the normal's side.
#[derive(Clone, Copy, Debug)]
pub struct Border<'a> {
    /// Where it runs.
    pub span: &'a Span,
    /// Whether it runs the way of the span.
    pub forward: bool,
    /// Numbers for the corners at the span's start and end, which borders that meet there share.
    pub corners: Option<[u32; 2]>,
    /// A box around the span.
    pub bounds: &'a Bounds,
}

/// Where a point is, relative to a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Whether it is in the region. This says nothing of a point on the boundary.
    pub inside: bool,
    /// Its distance from the boundary.
    pub distance: f64,
    /// The index of the nearest border.
    pub border: usize,
}

/// Places `point` among the borders with the given indices. With no border, all of the surface is inside.
#[inline]
pub fn place<'a>(
    surface: &Surface,
    indices: impl Iterator<Item = usize> + Clone,
    border: impl Fn(usize) -> Border<'a>,
    point: &Point,
    tolerance: f64,
) -> Place {
    if let Some(spline) = surface.spline() {
        return spline.classify(point, tolerance, &|point| {
            nearest(surface, indices.clone(), &border, point, tolerance)
        });
    }
    let nearest = |point: &Point| {
        let (found, foot) = nearest(surface, indices.clone(), &border, point, tolerance);
        let clear = !surface.is_plane()
            && found.distance > tolerance
            && found.distance.is_finite()
            && !surface.is_apex(&foot, tolerance);
        if !clear
            || surface.normal(&foot).cross(&(point - foot)).norm() >= BESIDE_CORNER * found.distance
        {
            return (found, foot);
        }
        // Straight across the surface a border has no near side. A short step away from here it has.
        let step = surface.normal(point).cross(&SKEW)
            * (ASIDE * found.distance.min(surface.radius_near(point)));
        let (next, foot) = nearest(
            surface,
            indices.clone(),
            &border,
            &surface.project(&(point + step)),
            tolerance,
        );
        (
            Place {
                inside: next.inside,
                ..found
            },
            foot,
        )
    };
    let (mut found, mut foot) = nearest(point);
    if let Form::Torus { minor, .. } = surface.form
        && !surface.is_ring()
        && found.distance > tolerance
        && found.distance.is_finite()
    {
        // The ball may reach across the axis from one apex to the other. The point then walks towards the
        // equator, in steps too short to pass a border, until its ball is in one piece.
        let ((u, mut v), mut clearance) = (surface.parameters(point), found.distance);
        for _ in 0..200 {
            if (surface.parameters(&foot).1 - v).abs() <= PI - 2.0 * ASIDE
                && !surface.is_pinch(&foot, tolerance)
                || v == 0.0
            {
                break;
            }
            v -= (0.9 * clearance / minor).min(v.abs()).copysign(v);
            let next;
            (next, foot) = nearest(&surface.point(u, v));
            (found.inside, clearance) = (
                if next.distance > tolerance {
                    next.inside
                } else {
                    found.inside
                },
                next.distance,
            );
        }
    }
    found
}

/// The place of `point` as told by the nearest border, and the nearest point of that.
#[inline]
fn nearest<'a>(
    surface: &Surface,
    indices: impl Iterator<Item = usize> + Clone,
    border: &impl Fn(usize) -> Border<'a>,
    point: &Point,
    tolerance: f64,
) -> (Place, Point) {
    let mut best = (f64::INFINITY, 0, 0.0, *point);
    let (mut chosen, mut both_sides) = (std::ptr::null(), false);
    for index in indices.clone() {
        let Border { span, bounds, .. } = border(index);
        if std::ptr::eq(span, chosen) {
            both_sides = true;
        } else if span.is_straight() || bounds.distance(point).powi(2) <= best.0 {
            let (t, foot) = span.closest(point);
            let squared = (foot - point).norm_squared();
            if squared < best.0 {
                (best, chosen, both_sides) = ((squared, index, t, foot), span, false);
            }
        }
    }
    let (squared, index, t, mut foot) = best;
    let mut place = Place {
        inside: true,
        distance: squared.sqrt(),
        border: index,
    };
    if squared.is_finite() && place.distance > tolerance {
        let Border {
            span,
            forward,
            corners,
            ..
        } = border(index);
        let heading = if let Curve::Conic(circle) = span.curve
            && circle.is_circle()
        {
            circle.axis().cross(&(foot - circle.centre))
        } else {
            span.curve.jet(t).1
        };
        // Beside a cusp two borders are equally near, to within rounding, and only their order can tell.
        let (reach, margin) = (
            place.distance / heading.norm(),
            (t - span.start).min(span.end - t),
        );
        let is_twin = |other: Border| {
            !std::ptr::eq(other.span, span)
                && (other.span.closest(point).1 - foot).norm() <= tolerance
        };
        let osculates = margin <= BESIDE_CUSP * reach
            && margin > BESIDE_CORNER * reach
            && indices.clone().map(border).any(is_twin);
        let beside = (reach
            * if osculates {
                BESIDE_CUSP
            } else {
                BESIDE_CORNER
            })
        .min(0.25 * (span.end - span.start));
        let is_flat_between = |start: bool| {
            let tip = span.tip(start);
            surface.is_apex(&tip, tolerance)
                || (tip - foot).norm() <= 0.1 * surface.radius_near(&tip)
        };
        place.inside = match corners {
            Some(corners) if margin <= beside && is_flat_between(t - span.start <= beside) => {
                let start = t - span.start <= beside;
                foot = span.tip(start);
                in_corner(
                    surface,
                    indices.map(border),
                    corners[usize::from(!start)],
                    &foot,
                    &(point - foot),
                    tolerance,
                )
            }
            _ => {
                both_sides
                    || (surface.normal(&foot).cross(&heading).dot(&(point - foot)) > 0.0) == forward
            }
        };
    }
    (place, foot)
}

/// Whether `direction` leaves a corner into the region: the next border anticlockwise must be arriving.
fn in_corner<'a>(
    surface: &Surface,
    borders: impl Iterator<Item = Border<'a>>,
    corner: u32,
    at: &Point,
    direction: &Vector,
    tolerance: f64,
) -> bool {
    let mut ends: SmallVec<[(&Span, bool, bool); 4]> = SmallVec::new();
    for Border {
        span,
        forward,
        corners,
        ..
    } in borders
    {
        for start in [true, false] {
            if corners.is_some_and(|corners| corners[usize::from(!start)] == corner) {
                ends.push((span, start, start != forward));
            }
        }
    }
    let step = surface.step_from(
        at,
        ends.iter().map(|(span, start, _)| span.stride(*start)),
        tolerance,
    );
    // At a pinch the point is on the equator, from where either funnel is reached.
    let funnel = ends
        .first()
        .filter(|_| surface.is_pinch(at, tolerance))
        .map(|(span, start, _)| span.leave(*start, step));
    let pivot = surface.pivot(at, &funnel.unwrap_or(*direction), tolerance);
    let (x, y) = (
        direction - pivot * direction.dot(&pivot),
        pivot.cross(direction),
    );

    let mut next = (f64::INFINITY, false);
    for (span, start, arriving) in ends {
        let way = span.leave(start, step);
        let bearing = (turn(&way, &x, &y), !arriving);
        if bearing < next && surface.pivot(at, &way, tolerance).dot(&pivot) > 0.0 {
            next = bearing;
        }
    }
    !next.1
}

impl Surface {
    /// A distance from `corner` at which curves that leave it, with these strides, are in their true order.
    pub fn step_from(
        &self,
        corner: &Point,
        strides: impl Iterator<Item = f64>,
        tolerance: f64,
    ) -> f64 {
        let bend = if self.is_apex(corner, tolerance) {
            f64::INFINITY
        } else {
            self.radius_near(corner)
        };
        0.3 * strides.fold(bend, f64::min)
    }
}
