//! Point classification on a surface: whether a point is within a boundary.
//!
//! A ball about a point of a surface meets it in one connected piece, except on a spline or on a
//! torus that crosses its axis. The ball that just reaches the boundary is therefore wholly inside
//! or wholly outside, and the side from which it touches tells which. That needs no ray, no seam
//! and no pole.

mod sliver;
mod vertex;

use std::f64::consts::PI;

use smallvec::SmallVec;

use self::vertex::{BorderEnd, is_next_end_arriving};
use crate::tolerance::{BESIDE_CORNER, BESIDE_CUSP, DEFAULT};
use crate::{Bounds, Curve, Form, Point, SKEW, Span, Surface, Vector};

/// Radians. How far around a surface a point is moved when it is straight across from a border.
const ASIDE: f64 = 0.1;

/// The most steps that a point is moved towards the equator of a torus.
const MOST_STEPS: usize = 200;

/// Relative to the distance from the nearest border: the length of one such step.
const STEP: f64 = 0.9;

/// Relative to a border's range: the most of it that counts as being beside one of its ends.
const END_REGION: f64 = 0.25;

/// Relative to the surface's radius: it is nearly flat within this distance of a vertex.
const FLAT_REGION: f64 = 0.1;

/// Relative to a point's distance: a second border this near to its foot may have changed places
/// with the first.
const SLIVER_WIDTH: f64 = 0.05;

/// A piece of boundary, with the region on its left as seen from the normal's side.
#[derive(Clone, Copy, Debug)]
pub struct Border<'a> {
    /// Where it runs.
    pub span: &'a Span,
    /// Whether it runs the way of the span.
    pub forward: bool,
    /// Numbers for the vertices at the span's start and end, which borders that meet there share.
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

/// Places `point` among the borders with the given indices. With no border, all of the surface is
/// inside.
#[inline]
pub fn place<'a>(
    surface: &Surface,
    indices: impl Iterator<Item = usize> + Clone,
    border: impl Fn(usize) -> Border<'a>,
    point: &Point,
    tolerance: f64,
) -> Place {
    let boundary = Boundary {
        surface,
        indices,
        border,
        tolerance,
    };
    if let Some(spline) = surface.spline() {
        return spline.classify(point, tolerance, &|point| boundary.by_nearest_border(point));
    }
    let (found, foot) = boundary.on_analytic_surface(point);
    if let Form::Torus { minor, .. } = surface.form
        && !surface.is_ring()
        && found.distance > tolerance
        && found.distance.is_finite()
    {
        return boundary.on_self_crossing_torus(point, minor, found, foot);
    }
    found
}

/// The borders with some `indices`, on their surface.
struct Boundary<'s, I, B> {
    surface: &'s Surface,
    indices: I,
    border: B,
    tolerance: f64,
}

/// The point of a boundary that is nearest to another point.
struct Nearest {
    distance_squared: f64,
    /// The index of its border.
    index: usize,
    /// Its parameter on that border's span.
    at: f64,
    foot: Point,
    /// Whether the span is a border twice, so that the region is on both its sides.
    is_slit: bool,
}

impl<'a, I: Iterator<Item = usize> + Clone, B: Fn(usize) -> Border<'a>> Boundary<'_, I, B> {
    /// As [`by_nearest_border`](Self::by_nearest_border), and right even if the point is straight
    /// across the surface from that border, where neither side of it is the nearer.
    #[inline]
    fn on_analytic_surface(&self, point: &Point) -> (Place, Point) {
        let surface = self.surface;
        let (found, foot) = self.by_nearest_border(point);
        let may_be_across = !surface.is_plane()
            && found.distance > self.tolerance
            && found.distance.is_finite()
            && !surface.is_apex(&foot, self.tolerance);
        if !may_be_across
            || surface.normal(&foot).cross(&(point - foot)).norm() >= BESIDE_CORNER * found.distance
        {
            return (found, foot);
        }
        // A step that is shorter than the distance to the boundary keeps the answer.
        let step = surface.normal(point).cross(&SKEW)
            * (ASIDE * found.distance.min(surface.radius_near(point)));
        let (beside, foot) = self.by_nearest_border(&surface.project(&(point + step)));
        (
            Place {
                inside: beside.inside,
                ..found
            },
            foot,
        )
    }

    /// Corrects what was `found` from the nearest border, whose point is `foot`. The ball may reach
    /// along the axis from one apex to the other. The point is then moved towards the equator, in
    /// steps too short to pass a border, until its ball meets the torus in one piece.
    fn on_self_crossing_torus(
        &self,
        point: &Point,
        minor: f64,
        mut found: Place,
        mut foot: Point,
    ) -> Place {
        let surface = self.surface;
        let (u, mut v) = surface.parameters(point);
        let mut clearance = found.distance;
        for _ in 0..MOST_STEPS {
            let (_, foot_v) = surface.parameters(&foot);
            let is_one_piece =
                (foot_v - v).abs() <= PI - 2.0 * ASIDE && !surface.is_pinch(&foot, self.tolerance);
            if is_one_piece || v == 0.0 {
                break;
            }
            v -= (STEP * clearance / minor).min(v.abs()).copysign(v);
            let (here, next_foot) = self.on_analytic_surface(&surface.point(u, v));
            if here.distance > self.tolerance {
                found.inside = here.inside;
            }
            clearance = here.distance;
            foot = next_foot;
        }
        found
    }

    /// The place of `point` as told by the nearest border, and the point of that which told it.
    #[inline]
    fn by_nearest_border(&self, point: &Point) -> (Place, Point) {
        let nearest = self.nearest(point);
        let mut place = Place {
            inside: true,
            distance: nearest.distance_squared.sqrt(),
            border: nearest.index,
        };
        let mut foot = nearest.foot;
        if place.distance.is_finite() && place.distance > self.tolerance {
            // Only imported borders have gaps, and they come with a wider tolerance.
            if self.tolerance > DEFAULT
                && let Some(inside) = self.beside_sliver(&nearest, place.distance)
            {
                return (Place { inside, ..place }, foot);
            }
            let border = (self.border)(nearest.index);
            let heading = match &border.span.curve {
                Curve::Conic(circle) if circle.is_circle() => {
                    circle.axis().cross(&(foot - circle.centre))
                }
                curve => {
                    let (_, velocity) = curve.jet(nearest.at);
                    velocity
                }
            };
            if let Some(vertices) = border.corners
                && let Some(is_start) = self.end_beside(
                    border.span,
                    &nearest,
                    point,
                    place.distance / heading.norm(),
                )
            {
                foot = border.span.tip(is_start);
                place.inside =
                    self.leads_inside(vertices[usize::from(!is_start)], &foot, &(point - foot));
            } else if !nearest.is_slit {
                let is_on_left = self
                    .surface
                    .normal(&foot)
                    .cross(&heading)
                    .dot(&(point - foot))
                    > 0.0;
                place.inside = is_on_left == border.forward;
            }
        }
        (place, foot)
    }

    /// Whether a point at this `distance` is inside, if its `nearest` border makes a sliver with one
    /// other.
    fn beside_sliver(&self, nearest: &Nearest, distance: f64) -> Option<bool> {
        let reach = SLIVER_WIDTH * distance;
        let mut rival = None;
        for index in self.indices.clone() {
            let other = (self.border)(index);
            if index == nearest.index || other.bounds.distance(&nearest.foot) > reach {
                continue;
            }
            let (_, foot) = other.span.closest(&nearest.foot);
            if (foot - nearest.foot).norm() <= reach && rival.replace(other).is_some() {
                return None;
            }
        }
        if nearest.is_slit {
            return None;
        }
        let pair = [(self.border)(nearest.index), rival?];
        sliver::is_region_around(self.surface, pair, &nearest.foot)
    }

    #[inline]
    fn nearest(&self, point: &Point) -> Nearest {
        let mut best = Nearest {
            distance_squared: f64::INFINITY,
            index: 0,
            at: 0.0,
            foot: *point,
            is_slit: false,
        };
        let mut best_span = std::ptr::null();
        for index in self.indices.clone() {
            let Border { span, bounds, .. } = (self.border)(index);
            if std::ptr::eq(span, best_span) {
                best.is_slit = true;
            } else if span.is_straight() || bounds.distance(point).powi(2) <= best.distance_squared
            {
                let (at, foot) = span.closest(point);
                let distance_squared = (foot - point).norm_squared();
                if distance_squared < best.distance_squared {
                    best = Nearest {
                        distance_squared,
                        index,
                        at,
                        foot,
                        is_slit: false,
                    };
                    best_span = span;
                }
            }
        }
        best
    }

    /// If the foot is so near an end of `span` that the vertex there has to decide, whether that
    /// end is the start. `distance` is that of `point`, in units of the span's parameter.
    #[inline]
    fn end_beside(
        &self,
        span: &Span,
        nearest: &Nearest,
        point: &Point,
        distance: f64,
    ) -> Option<bool> {
        let from_start = nearest.at - span.start;
        let from_an_end = from_start.min(span.end - nearest.at);

        // Beside a cusp two borders are equally near, to within rounding, for a longer way.
        let is_as_near = |index: usize| {
            let other = (self.border)(index).span;
            if std::ptr::eq(other, span) {
                return false;
            }
            let (_, other_foot) = other.closest(point);
            (other_foot - nearest.foot).norm() <= self.tolerance
        };
        let is_beside_cusp = from_an_end <= BESIDE_CUSP * distance
            && from_an_end > BESIDE_CORNER * distance
            && self.indices.clone().any(is_as_near);
        let angle = if is_beside_cusp {
            BESIDE_CUSP
        } else {
            BESIDE_CORNER
        };
        let reach = (distance * angle).min(END_REGION * (span.end - span.start));

        if from_an_end <= reach {
            let is_start = from_start <= reach;
            let tip = span.tip(is_start);
            if self.surface.is_apex(&tip, self.tolerance)
                || (tip - nearest.foot).norm() <= FLAT_REGION * self.surface.radius_near(&tip)
            {
                return Some(is_start);
            }
        }
        None
    }

    /// Whether `direction` leads into the region from the `vertex` at the point `at`.
    fn leads_inside(&self, vertex: u32, at: &Point, direction: &Vector) -> bool {
        let mut ends: SmallVec<[BorderEnd; 4]> = SmallVec::new();
        for index in self.indices.clone() {
            let Border {
                span,
                forward,
                corners,
                ..
            } = (self.border)(index);
            let Some([first, last]) = corners else {
                continue;
            };
            if first == vertex {
                ends.push(BorderEnd {
                    span,
                    is_start: true,
                    is_leaving: forward,
                });
            }
            if last == vertex {
                ends.push(BorderEnd {
                    span,
                    is_start: false,
                    is_leaving: !forward,
                });
            }
        }
        is_next_end_arriving(self.surface, &ends, at, direction, self.tolerance)
    }
}
