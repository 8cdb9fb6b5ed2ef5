//! How a span leaves its ends, and spans made by moving or joining them.

use std::f64::consts::TAU;

use super::Span;
use crate::roots::solve;
use crate::series::{Segment, node};
use crate::tolerance::{FIT, STALLED};
use crate::{Curve, Point, Vector};

/// The fraction of a span at which it is tested for lying on another's curve, besides its far end
/// and its witness.
const THIRD_SAMPLE: f64 = 0.8;

impl Span {
    /// A vector along the span, away from its start or else its end, which is at `tip`. At a cusp a
    /// section comes to a stop, and its derivative is only noise.
    #[inline]
    #[doc(hidden)]
    pub fn departure(&self, start: bool, tip: &Point) -> Option<Vector> {
        let sign = if start { 1.0 } else { -1.0 };
        let Curve::Series(series) = &self.curve else {
            return Some(self.heading(tip) * sign);
        };
        let from = if start {
            self.start
        } else {
            self.end.next_down()
        };
        let stretch = 0.5 * (self.end - self.start).min(1.0);
        let (point, heading) = series.jet(from);
        let is_moving = heading.norm() * stretch
            > STALLED * (self.curve.point(from + sign * stretch) - point).norm();
        is_moving.then_some(heading * sign)
    }

    /// How far from one end the span certainly runs without turning back.
    #[doc(hidden)]
    pub fn stride(&self, start: bool) -> f64 {
        if self.is_straight() {
            self.end - self.start
        } else {
            (self.curve.point(self.quarter_from(start)) - self.tip(start)).norm()
        }
    }

    /// The parameter a quarter of the way from one end.
    fn quarter_from(&self, start: bool) -> f64 {
        self.at(if start { 0.25 } else { 0.75 })
    }

    /// The chord from one end to where the span is `distance` from it, at most its
    /// [`stride`](Self::stride).
    #[doc(hidden)]
    pub fn leave(&self, start: bool, distance: f64) -> Vector {
        if let Curve::Line { direction, .. } = self.curve {
            return direction * if start { distance } else { -distance };
        }
        let tip = self.tip(start);
        let far = self.quarter_from(start);
        if let Curve::Conic(circle) = &self.curve
            && circle.is_circle()
        {
            // The chord leans inwards from the tangent by half the angle that it spans.
            let inward = (circle.centre - tip) / circle.major;
            let sine = 0.5 * distance / circle.major;
            let along = self.heading(&tip).normalize() * if start { 1.0 } else { -1.0 };
            return (along * (1.0 - sine * sine).max(0.0).sqrt() + inward * sine) * distance;
        }
        let excess = |t: f64| (self.curve.point(t) - tip).norm() - distance;
        self.curve.point(solve(
            excess,
            (if start { self.start } else { self.end }, -distance),
            (far, excess(far)),
        )) - tip
    }

    /// One span for this and `other`, which meets it at this span's start if `before`, else at its
    /// end. `reversed` says that `other` runs the opposite way. The direction is this span's.
    #[doc(hidden)]
    pub fn joined(&self, other: &Self, before: bool, reversed: bool, tolerance: f64) -> Self {
        if let Some(span) =
            self.lengthened_over(other, before, &other.tip(before != reversed), tolerance)
        {
            return span;
        }
        let added = if reversed {
            other.reversed_segments()
        } else {
            other.segments()
        };
        let parts = if before {
            [added, self.segments()]
        } else {
            [self.segments(), added]
        };
        Self::of_segments(parts.concat(), false, self.is_uneven() || other.is_uneven())
    }

    /// This span with its start moved, if `before`, or else its end, to the `far` end of `other`.
    /// `None` unless `other` goes on along this span's curve.
    fn lengthened_over(
        &self,
        other: &Self,
        before: bool,
        far: &Point,
        tolerance: f64,
    ) -> Option<Self> {
        let whole = match &self.curve {
            Curve::Line { .. } => self.between(f64::NEG_INFINITY, f64::INFINITY),
            Curve::Conic(_) => self.between(0.0, TAU),
            Curve::Series(series) => self.between(0.0, series.end()),
        };
        let (witness, _) = other.witness();
        let samples = [*far, witness, other.curve.point(other.at(THIRD_SAMPLE))];
        if !samples
            .iter()
            .all(|point| whole.distance(point) <= tolerance)
        {
            return None;
        }
        let (t, _) = whole.closest(far);
        let closes = (far - self.tip(!before)).norm() <= tolerance;
        let [start, end] = match self.curve.period() {
            Some(period) if closes && before => [self.end - period, self.end],
            Some(period) if closes => [self.start, self.start + period],
            Some(period) if before => [self.unwrapped(t) - period, self.end],
            Some(_) => [self.start, self.unwrapped(t)],
            None if !closes && before && t < self.start => [t, self.end],
            None if !closes && !before && t > self.end => [self.start, t],
            None => return None,
        };
        Some(self.between(start, end))
    }

    /// This span as a series that runs the other way.
    pub fn reversed(&self) -> Self {
        Self::uneven(self.reversed_segments(), self.is_closed())
    }

    /// This span, carried on from its start or else its end to `point`, which is a short way ahead.
    pub fn extended(&self, start: bool, point: &Point) -> Self {
        // The addition is a parabola that leaves along the span's tangent.
        let (tip, heading) = self.curve.jet(if start { self.start } else { self.end });
        let onward = heading * ((point - tip).dot(&heading) / heading.norm_squared());
        let addition = Segment::through(&std::array::from_fn(|index| {
            tip + onward * node(index) + (point - tip - onward) * node(index).powi(2)
        }));
        let mut segments = self.segments();
        if start {
            segments.insert(0, addition.reversed());
        } else {
            segments.push(addition);
        }
        Self::uneven(segments, false)
    }

    /// This span, whose ends meet, as a whole closed curve.
    #[doc(hidden)]
    pub fn closed(&self) -> Self {
        match self.curve.period() {
            Some(period) => self.between(self.start, self.start + period),
            None => Self::of_segments(self.segments(), true, self.is_uneven()),
        }
    }

    /// A segment for each of its pieces.
    fn segments(&self) -> Vec<Segment> {
        // A piece of no length would have no tangent.
        let shortest = (self.end - self.start) * FIT;
        let mut segments = Vec::new();
        for [a, b] in self.pieces() {
            if b - a > shortest {
                let samples =
                    std::array::from_fn(|index| self.curve.point(a + (b - a) * node(index)));
                segments.push(Segment::through(&samples));
            }
        }
        segments
    }

    fn reversed_segments(&self) -> Vec<Segment> {
        self.segments()
            .into_iter()
            .rev()
            .map(Segment::reversed)
            .collect()
    }
}
