//! How a span leaves its ends, and spans made by moving or joining them.

use std::f64::consts::TAU;

use super::Span;
use crate::roots::solve;
use crate::series::{Segment, node};
use crate::tolerance::{FIT, STALLED};
use crate::{Curve, Point, Vector};

impl Span {
    /// A vector along the span, away from its start or else its end, which is at `tip`. At a cusp a section comes to
    /// a stop, and its derivative is only noise.
    #[inline]
    #[doc(hidden)]
    pub fn departure(&self, start: bool, tip: &Point) -> Option<Vector> {
        let sign = if start { 1.0 } else { -1.0 };
        let Curve::Series(series) = &self.curve else {
            return Some(self.heading(tip) * sign);
        };
        let (from, stretch) = (
            if start {
                self.start
            } else {
                self.end.next_down()
            },
            0.5 * (self.end - self.start).min(1.0),
        );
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
            (self.curve.point(self.near(start)) - self.tip(start)).norm()
        }
    }

    fn near(&self, start: bool) -> f64 {
        self.at(if start { 0.25 } else { 0.75 })
    }

    /// The chord from one end to where the span is `distance` from it, at most its [`stride`](Self::stride).
    #[doc(hidden)]
    pub fn leave(&self, start: bool, distance: f64) -> Vector {
        if let Curve::Line { direction, .. } = self.curve {
            return direction * if start { distance } else { -distance };
        }
        let (tip, far) = (self.tip(start), self.near(start));
        if let Curve::Conic(circle) = &self.curve
            && circle.is_circle()
        {
            let (inward, sine) = (
                (circle.centre - tip) / circle.major,
                0.5 * distance / circle.major,
            );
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
        let whole = match &self.curve {
            Curve::Line { .. } => self.between(f64::NEG_INFINITY, f64::INFINITY),
            Curve::Conic(_) => self.between(0.0, TAU),
            Curve::Series(series) => self.between(0.0, series.end()),
        };
        let far = other.tip(before != reversed);
        let on_curve = |point: Point| (whole.closest(&point).1 - point).norm() <= tolerance;
        if on_curve(far)
            && on_curve(other.witness().0)
            && on_curve(other.curve.point(other.at(0.8)))
        {
            let t = whole.closest(&far).0;
            let closes = (far - self.tip(!before)).norm() <= tolerance;
            match self.curve.period() {
                Some(period) if closes && before => {
                    return self.between(self.end - period, self.end);
                }
                Some(period) if closes => return self.between(self.start, self.start + period),
                Some(period) if before => {
                    return self.between(self.unwrapped(t) - period, self.end);
                }
                Some(_) => return self.between(self.start, self.unwrapped(t)),
                None if closes => {}
                None if before && t < self.start => return self.between(t, self.end),
                None if !before && t > self.end => return self.between(self.start, t),
                None => {}
            }
        }
        let mut added = other.segments();
        if reversed {
            added = added.into_iter().rev().map(Segment::reversed).collect();
        }
        let segments = if before {
            [added, self.segments()]
        } else {
            [self.segments(), added]
        }
        .concat();
        Self::of_segments(segments, false, self.is_uneven() || other.is_uneven())
    }

    /// This span as a series that runs the other way.
    pub fn reversed(&self) -> Self {
        Self::uneven(
            self.segments()
                .into_iter()
                .rev()
                .map(Segment::reversed)
                .collect(),
            self.is_closed(),
        )
    }

    /// This span, carried on from its start or else its end to `point`, which is a short way ahead.
    pub fn extended(&self, start: bool, point: &Point) -> Self {
        let (tip, heading) = self.curve.jet(if start { self.start } else { self.end });
        let onward = heading * ((point - tip).dot(&heading) / heading.norm_squared());
        let bridge = Segment::through(&std::array::from_fn(|index| {
            tip + onward * node(index) + (point - tip - onward) * node(index).powi(2)
        }));
        Self::uneven(
            if start {
                [vec![bridge.reversed()], self.segments()]
            } else {
                [self.segments(), vec![bridge]]
            }
            .concat(),
            false,
        )
    }

    /// This span, whose ends meet, as a whole closed curve.
    #[doc(hidden)]
    pub fn closed(&self) -> Self {
        match self.curve.period() {
            Some(period) => self.between(self.start, self.start + period),
            None => Self::of_segments(self.segments(), true, self.is_uneven()),
        }
    }

    fn segments(&self) -> Vec<Segment> {
        let resample = |[a, b]: [f64; 2]| {
            Segment::through(&std::array::from_fn(|i| {
                self.curve.point(a + (b - a) * node(i))
            }))
        };
        // A piece of no length would have no tangent.
        let least = (self.end - self.start) * FIT;
        self.pieces()
            .filter(|[a, b]| b - a > least)
            .map(resample)
            .collect()
    }
}
