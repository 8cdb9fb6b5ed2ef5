//! Bounded pieces of curves.

mod ends;
mod extent;
mod nearest;

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use nalgebra::Vector1;

use crate::quadrature::{integrate, rule};
use crate::series::Segment;
use crate::tolerance::CONVERGED;
use crate::{Conic, Curve, OFF_CENTRE, Point, Series, Vector};

/// A curve between two parameters, the lower first.
///
/// ```
/// use locule_geometry::{Conic, Curve, Point, Span, Vector};
///
/// let (x, y) = (Vector::x(), Vector::y());
/// let circle = Conic { centre: Point::origin(), x, y, major: 2.0, minor: 2.0 };
/// let arc = Span { curve: Curve::Conic(circle), start: 0.0, end: 1.5 };
/// assert_eq!(arc.length(), 3.0);
/// // The nearest point to one behind the arc is its start.
/// assert_eq!(arc.closest(&Point::new(5.0, -1.0, 0.0)), (0.0, Point::new(2.0, 0.0, 0.0)));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// The carrier.
    pub curve: Curve,
    /// The first parameter.
    pub start: f64,
    /// The last parameter.
    pub end: f64,
}

impl Span {
    /// The straight span between two distinct points.
    #[doc(hidden)]
    pub fn segment(from: Point, to: Point) -> Self {
        let length = (to - from).norm();
        Self {
            curve: Curve::Line {
                origin: from,
                direction: (to - from) / length,
            },
            start: 0.0,
            end: length,
        }
    }

    /// The arc of `conic` from parameter 0 to `angle`.
    #[doc(hidden)]
    pub fn arc(conic: Conic, angle: f64) -> Self {
        Self {
            curve: Curve::Conic(conic),
            start: 0.0,
            end: angle,
        }
    }

    pub(crate) fn series(segments: Vec<Segment>, closed: bool) -> Self {
        Self::of_segments(segments, closed, false)
    }

    /// A series whose segments follow the knots of a spline.
    pub(crate) fn uneven(segments: Vec<Segment>, closed: bool) -> Self {
        Self::of_segments(segments, closed, true)
    }

    fn is_uneven(&self) -> bool {
        matches!(&self.curve, Curve::Series(series) if series.is_uneven)
    }

    fn of_segments(segments: Vec<Segment>, closed: bool, is_uneven: bool) -> Self {
        let end = segments.len() as f64;
        Self {
            curve: Curve::Series(Arc::new(Series::new(segments, closed, is_uneven))),
            start: 0.0,
            end,
        }
    }

    /// Another span of the same curve.
    #[inline]
    #[doc(hidden)]
    pub fn between(&self, start: f64, end: f64) -> Self {
        Self {
            curve: self.curve.clone(),
            start,
            end,
        }
    }

    /// Whether it is a straight line.
    #[inline]
    #[doc(hidden)]
    pub fn is_straight(&self) -> bool {
        matches!(self.curve, Curve::Line { .. })
    }

    /// Whether it is a whole closed curve.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.curve
            .period()
            .is_some_and(|period| self.end - self.start >= period * (1.0 - 4.0 * CONVERGED))
    }

    /// The parameter a `fraction` of the way along.
    #[inline]
    pub fn at(&self, fraction: f64) -> f64 {
        if let Curve::Series(series) = &self.curve
            && series.is_uneven
            && 0.0 < fraction
            && fraction < 1.0
        {
            // The segments may differ greatly in length, so each counts by its own.
            let speed = |[a, b]: [f64; 2]| {
                let (segment, _) = series.segment(a.midpoint(b));
                segment.half_length()
            };
            let total: f64 = self.pieces().map(|[a, b]| speed([a, b]) * (b - a)).sum();
            let mut left = fraction * total;
            for [a, b] in self.pieces() {
                let speed = speed([a, b]);
                if left < speed * (b - a) {
                    return a + left / speed;
                }
                left -= speed * (b - a);
            }
        }
        self.start + (self.end - self.start) * fraction
    }

    /// The point at the start, or else at the end.
    #[inline]
    #[doc(hidden)]
    pub fn tip(&self, start: bool) -> Point {
        self.curve.point(if start { self.start } else { self.end })
    }

    /// A point well inside the span and on no axis of symmetry, and the unit tangent there.
    #[inline]
    #[doc(hidden)]
    pub fn witness(&self) -> (Point, Vector) {
        let (point, velocity) = self.curve.jet(self.at(OFF_CENTRE));
        (
            point,
            if self.is_straight() {
                velocity
            } else {
                velocity.normalize()
            },
        )
    }

    /// The parameter equal to `t` on the curve, in the period that begins at the start.
    #[inline]
    #[doc(hidden)]
    pub fn unwrapped(&self, t: f64) -> f64 {
        match self.curve.period() {
            Some(period) => {
                let t = t - period * ((t - self.start) / period).floor();
                // Rounding can take a parameter just before the start to the end of the period.
                if t < self.start || t >= self.start + period {
                    self.start
                } else {
                    t
                }
            }
            None => t,
        }
    }

    /// Consecutive ranges that cover the span, on each of which the curve is one smooth, short arc.
    #[doc(hidden)]
    pub fn pieces(&self) -> impl Iterator<Item = [f64; 2]> {
        let (start, end) = (self.start, self.end);
        let (first, step) = match self.curve {
            Curve::Line { .. } => (start, end - start),
            Curve::Conic(_) => (
                start,
                (end - start) / ((end - start) / FRAC_PI_2 - CONVERGED).ceil().max(1.0),
            ),
            Curve::Series(_) => (start.floor(), 1.0),
        };
        let count = ((end - first) / step * (1.0 - CONVERGED)).ceil().max(1.0) as u32;
        let cut = move |index: u32| {
            if index == count {
                end
            } else {
                (first + step * f64::from(index)).max(start)
            }
        };
        (0..count).map(move |index| [cut(index), cut(index + 1)])
    }

    /// Whether its length has a closed form.
    #[inline]
    #[doc(hidden)]
    pub fn has_plain_length(&self) -> bool {
        self.is_straight() || matches!(&self.curve, Curve::Conic(conic) if conic.is_circle())
    }

    /// Its length.
    pub fn length(&self) -> f64 {
        match &self.curve {
            Curve::Line { .. } => self.end - self.start,
            Curve::Conic(conic) if conic.is_circle() => conic.major * (self.end - self.start),
            curve => self
                .pieces()
                .map(|[a, b]| integrate(|t| Vector1::new(curve.jet(t).1.norm()), a, b, 0.0).x)
                .sum(),
        }
    }

    /// The vector area between the span and its chord: ½∫(p − p₀) × dp.
    #[doc(hidden)]
    pub fn bulge(&self) -> Vector {
        match &self.curve {
            Curve::Line { .. } => Vector::zeros(),
            Curve::Conic(conic) => {
                let angle = self.end - self.start;
                conic.axis() * (0.5 * conic.major * conic.minor * (angle - angle.sin()))
            }
            curve => {
                // The terms that the fixed rule leaves out are products of two that are already
                // tiny.
                let first = self.tip(true);
                let mut sum = Vector::zeros();
                for [a, b] in self.pieces() {
                    for (t, weight) in rule(a, b) {
                        let (point, velocity) = curve.jet(t);
                        sum += (point - first).cross(&velocity) * (0.5 * weight);
                    }
                }
                sum
            }
        }
    }
}
