//! The point of a span that is nearest to another.

use std::f64::consts::TAU;

use super::Span;
use crate::polynomial::{Domain, Polynomial};
use crate::roots::solve_within;
use crate::tolerance::{CONVERGED, FIT, FOOT, ROUNDING};
use crate::{Conic, Curve, Point, Series, Vector};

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
        let (t, length) = (self.unwrapped(y.atan2(x)), (x * x + y * y).sqrt());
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
        let (offset, Conic { major, minor, .. }) = (point - ellipse.centre, *ellipse);
        let (x, y, spread) = (
            offset.dot(&ellipse.x) * major,
            offset.dot(&ellipse.y) * minor,
            (major - minor) * (major + minor),
        );
        // Where the point is nearer than any centre of curvature, the first foot found is the only one.
        let mut t = ellipse.angle(point);
        for _ in 0..6 {
            let (sin, cos) = t.sin_cos();
            let step = (x * sin - y * cos - spread * sin * cos)
                / (x * cos + y * sin - spread * (cos * cos - sin * sin));
            if step.abs() <= 4.0 * CONVERGED {
                let (t, foot) = (self.unwrapped(t), ellipse.at(cos, sin));
                if t <= self.end && (foot - point).norm() < 0.5 * minor * minor / major {
                    return (t, foot);
                }
                break;
            }
            t -= step;
        }
        let approach = Polynomial::new(&[-y, 2.0 * (x - spread), 0.0, 2.0 * (x + spread), y]);
        let feet = approach
            .zeros(Domain::Turn, |_| false)
            .into_iter()
            .map(|zero| self.unwrapped(zero.at))
            .filter(|t| *t < self.end);
        let nearer = |best: (f64, Point), t: f64| {
            Some((t, self.curve.point(t)))
                .filter(|next| (next.1 - point).norm() < (best.1 - point).norm())
                .unwrap_or(best)
        };
        feet.chain([self.end])
            .fold((self.start, self.tip(true)), nearer)
    }

    fn closest_on_series(&self, series: &Series, point: &Point) -> (f64, Point) {
        let bounds = |[a, b]: [f64; 2]| series.segment(0.5 * (a + b)).0.bounds();
        let clearance = |piece| bounds(piece).distance(point);
        let mut pieces: smallvec::SmallVec<[_; 16]> = self
            .pieces()
            .map(|piece| (clearance(piece), piece))
            .collect();
        pieces.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        const FOOT_STEPS: u32 = 7;
        let (mut best, mut feet) = (
            (f64::INFINITY, self.start, *point),
            smallvec::SmallVec::<[f64; 4]>::new(),
        );
        for (clearance, [a, b]) in pieces {
            if clearance >= best.0 {
                break;
            }
            let (segment, base) = (series.segment(0.5 * (a + b)).0, (0.5 * (a + b)).floor());
            // Returns a number that rises through zero at a foot, and notes the point if it is the nearest so far.
            let mut approach = |t: f64| {
                let (at, velocity) = segment.jet(t - base);
                if (at - point).norm() < best.0 {
                    best = ((at - point).norm(), t, at);
                }
                (at - point).dot(&velocity)
            };
            // From beyond a centre of curvature, a piece can come near more than once.
            let mut last = (a, approach(a));
            for step in 1..=FOOT_STEPS {
                let t = if step == FOOT_STEPS {
                    b
                } else {
                    a + (b - a) * f64::from(step) / f64::from(FOOT_STEPS)
                };
                let next = (t, approach(t));
                if last.1 < 0.0 && next.1 > 0.0 {
                    feet.push(solve_within(FOOT, &mut approach, last, next));
                }
                last = next;
            }
            // Beside a foot the distance is too flat to tell it from the steps that led there.
            for t in feet.drain(..) {
                let at = segment.point(t - base);
                if (at - point).norm() <= best.0 * (1.0 + FIT) + ROUNDING * at.coords.amax() {
                    best = ((at - point).norm().min(best.0), t, at);
                }
            }
        }
        (best.1, best.2)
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
            curve => curve.jet(self.closest(point).0).1,
        }
    }
}
