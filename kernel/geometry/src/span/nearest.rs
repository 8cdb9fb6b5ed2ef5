//! The point of a span that is nearest to another.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::Span;
use crate::polynomial::{Domain, Polynomial};
use crate::roots::solve_within;
use crate::series::Segment;
use crate::tolerance::{CONVERGED, FIT, FOOT, ROUNDING};
use crate::{Conic, Curve, Point, Series, Vector};

/// The most steps of Newton's method towards a foot on an ellipse.
const ELLIPSE_STEPS: usize = 6;

/// The intervals in which a segment is searched for feet. From beyond a centre of curvature, it can
/// come near a point more than once.
const SEGMENT_INTERVALS: u32 = 7;

/// The nearest point that has been found so far.
struct Nearest {
    distance: f64,
    at: f64,
    point: Point,
}

impl Nearest {
    /// Searches the range from `a` to `b` of one segment for a nearer point to `target`.
    fn search(&mut self, segment: &Segment, [a, b]: [f64; 2], target: &Point) {
        let segment_start = (0.5 * (a + b)).floor();
        // The derivative of half the squared distance, which rises through zero at a foot. Every
        // point at which it is evaluated is a candidate too.
        let mut slope = |t: f64| {
            let (point, velocity) = segment.jet(t - segment_start);
            let distance = (point - target).norm();
            if distance < self.distance {
                *self = Self {
                    distance,
                    at: t,
                    point,
                };
            }
            (point - target).dot(&velocity)
        };
        let mut feet: SmallVec<[f64; 4]> = SmallVec::new();
        let mut from = a;
        let mut from_slope = slope(a);
        for interval in 1..=SEGMENT_INTERVALS {
            let to = if interval == SEGMENT_INTERVALS {
                b
            } else {
                a + (b - a) * f64::from(interval) / f64::from(SEGMENT_INTERVALS)
            };
            let to_slope = slope(to);
            if from_slope < 0.0 && to_slope > 0.0 {
                feet.push(solve_within(
                    FOOT,
                    &mut slope,
                    (from, from_slope),
                    (to, to_slope),
                ));
            }
            from = to;
            from_slope = to_slope;
        }
        // Beside a foot the distance is too flat to tell it from the steps that led there, so the
        // foot wins a near tie.
        for at in feet {
            let point = segment.point(at - segment_start);
            let distance = (point - target).norm();
            if distance <= self.distance * (1.0 + FIT) + ROUNDING * point.coords.amax() {
                *self = Self {
                    distance: distance.min(self.distance),
                    at,
                    point,
                };
            }
        }
    }
}

impl Span {
    /// The parameter and the point of the span nearest `point`. An end is returned exactly.
    #[inline]
    pub fn closest(&self, point: &Point) -> (f64, Point) {
        match &self.curve {
            Curve::Line { origin, direction } => {
                let t = (point - origin)
                    .dot(direction)
                    .max(self.start)
                    .min(self.end);
                (t, origin + direction * t)
            }
            Curve::Conic(conic) if conic.is_circle() => self.closest_on_circle(conic, point),
            Curve::Conic(ellipse) => self.closest_on_ellipse(ellipse, point),
            Curve::Series(series) => self.closest_on_series(series, point),
        }
    }

    /// The distance from `point` to the span.
    #[inline]
    pub(crate) fn distance(&self, point: &Point) -> f64 {
        let (_, foot) = self.closest(point);
        (foot - point).norm()
    }

    fn closest_on_circle(&self, conic: &Conic, point: &Point) -> (f64, Point) {
        let offset = point - conic.centre;
        let (x, y) = (offset.dot(&conic.x), offset.dot(&conic.y));
        let t = self.unwrapped(y.atan2(x));
        let length = (x * x + y * y).sqrt();
        if t <= self.end && length > 0.0 {
            return (t, conic.at(x / length, y / length));
        }
        let t = if t - self.end < self.start + TAU - t {
            self.end
        } else {
            self.start
        };
        (t, self.curve.point(t))
    }

    fn closest_on_ellipse(&self, ellipse: &Conic, point: &Point) -> (f64, Point) {
        // A foot is a zero of x·sin t − y·cos t − focal·sin t·cos t.
        let Conic { major, minor, .. } = *ellipse;
        let offset = point - ellipse.centre;
        let x = offset.dot(&ellipse.x) * major;
        let y = offset.dot(&ellipse.y) * minor;
        let focal = (major - minor) * (major + minor);

        // If the point is well within the least radius of curvature of a foot, that is the nearest.
        let mut t = ellipse.angle(point);
        for _ in 0..ELLIPSE_STEPS {
            let (sin, cos) = t.sin_cos();
            let step = (x * sin - y * cos - focal * sin * cos)
                / (x * cos + y * sin - focal * (cos * cos - sin * sin));
            if step.abs() <= 4.0 * CONVERGED {
                let t = self.unwrapped(t);
                let foot = ellipse.at(cos, sin);
                if t <= self.end && (foot - point).norm() < 0.5 * minor * minor / major {
                    return (t, foot);
                }
                break;
            }
            t -= step;
        }

        // Otherwise all the feet, which are the zeros of a quartic, are compared with the ends.
        let mut best_at = self.start;
        let mut best = self.tip(true);
        let mut consider = |t: f64| {
            let candidate = self.curve.point(t);
            if (candidate - point).norm() < (best - point).norm() {
                best_at = t;
                best = candidate;
            }
        };
        let quartic = Polynomial::new(&[-y, 2.0 * (x - focal), 0.0, 2.0 * (x + focal), y]);
        for zero in quartic.zeros(Domain::Turn, |_| false) {
            let t = self.unwrapped(zero.at);
            if t < self.end {
                consider(t);
            }
        }
        consider(self.end);
        (best_at, best)
    }

    /// Searches the segments in the order of their boxes' distances, until no box is near enough.
    fn closest_on_series(&self, series: &Series, point: &Point) -> (f64, Point) {
        let mut pieces: SmallVec<[(f64, [f64; 2]); 16]> = SmallVec::new();
        for [a, b] in self.pieces() {
            pieces.push((series.bounds_at(0.5 * (a + b)).distance(point), [a, b]));
        }
        pieces.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));

        let mut nearest = Nearest {
            distance: f64::INFINITY,
            at: self.start,
            point: *point,
        };
        for (clearance, [a, b]) in pieces {
            if clearance >= nearest.distance {
                break;
            }
            let (segment, _) = series.segment(0.5 * (a + b));
            nearest.search(segment, [a, b], point);
        }
        (nearest.at, nearest.point)
    }

    /// A vector along the span at the point of it nearest `point`, which is on it.
    #[inline]
    #[doc(hidden)]
    pub fn heading(&self, point: &Point) -> Vector {
        match &self.curve {
            Curve::Line { direction, .. } => *direction,
            Curve::Conic(conic) => {
                let offset = point - conic.centre;
                conic.y * (offset.dot(&conic.x) * conic.minor * conic.minor)
                    - conic.x * (offset.dot(&conic.y) * conic.major * conic.major)
            }
            curve => {
                let (t, _) = self.closest(point);
                let (_, velocity) = curve.jet(t);
                velocity
            }
        }
    }
}
