//! The straight segments and arcs that loops are made of.

use std::f64::consts::TAU;

use super::{Circle, Line, Vector2, angle_between, bearing, left};
use crate::{Conic, Frame, Span};

/// A directed piece of a line or of a circle.
///
/// A *fraction* gives a position along it, from 0 at `from` to 1 at `to`.
#[derive(Clone, Copy, Debug)]
pub struct Segment<T> {
    /// Where it starts.
    pub from: Vector2,
    /// Where it ends.
    pub to: Vector2,
    /// For an arc, its circle and its *sweep*: the angle that it turns by, positive anticlockwise.
    pub arc: Option<(Circle, f64)>,
    /// What the segment stands for, to the caller.
    pub tag: T,
}

impl<T: Copy> Segment<T> {
    /// The straight segment between two points.
    pub fn straight(from: Vector2, to: Vector2, tag: T) -> Self {
        Self {
            from,
            to,
            arc: None,
            tag,
        }
    }

    /// The arc between two points with this [bulge](Self::bulge), which must not be zero.
    pub fn bulging(from: Vector2, to: Vector2, bulge: f64, tag: T) -> Self {
        let chord = to - from;
        // The centre is to the left of the middle of the chord, by this many chord lengths.
        let aside = 0.25 * (1.0 / bulge - bulge);
        let circle = Circle {
            centre: from + chord * 0.5 + left(&chord) * aside,
            radius: 0.25 * chord.norm() * (1.0 / bulge + bulge).abs(),
        };
        Self {
            from,
            to,
            arc: Some((circle, 4.0 * bulge.atan())),
            tag,
        }
    }

    /// The tangent of a quarter of its sweep, as in DXF. It is zero for a straight segment.
    pub fn bulge(&self) -> f64 {
        self.arc.map_or(0.0, |(_, sweep)| (0.25 * sweep).tan())
    }

    /// Whether it is an arc of a whole turn.
    pub fn is_whole_circle(&self) -> bool {
        self.arc.is_some_and(|(_, sweep)| sweep.abs() == TAU)
    }

    /// The segment with the same sweep between other ends.
    pub fn moved(&self, from: Vector2, to: Vector2) -> Self {
        let mut moved = Self::straight(from, to, self.tag);
        if let Some((_, sweep)) = self.arc {
            let centre = from.lerp(&to, 0.5) + left(&(to - from)) * (0.5 / (0.5 * sweep).tan());
            let radius = (from - centre).norm();
            moved.arc = Some((Circle { centre, radius }, sweep));
        }
        moved
    }

    /// The piece between two fractions.
    pub fn piece(&self, start: f64, end: f64) -> Self {
        Self {
            from: self.at(start),
            to: self.at(end),
            arc: self
                .arc
                .map(|(circle, sweep)| (circle, sweep * (end - start))),
            tag: self.tag,
        }
    }

    /// The same points in the opposite direction.
    pub fn reversed(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            arc: self.arc.map(|(circle, sweep)| (circle, -sweep)),
            tag: self.tag,
        }
    }

    /// One segment for this and `next`, if that continues its line or its circle in the same
    /// direction. The result has this segment's tag, and may sweep more than a whole turn.
    ///
    /// Two circles are the same within `slack`. Two straight segments are on one line if their
    /// common end is within `straightness` of the result.
    pub fn joined(&self, next: &Self, slack: f64, straightness: f64) -> Option<Self> {
        let mut whole = Self {
            to: next.to,
            ..*self
        };
        let continues = match (self.arc, next.arc) {
            (None, None) => {
                let (first, second) = (self.to - self.from, next.to - next.from);
                first.perp(&second).abs() <= straightness * whole.length()
                    && first.dot(&second) > 0.0
            }
            (Some((circle, sweep)), Some((next_circle, next_sweep))) => {
                whole.arc = Some((circle, sweep + next_sweep));
                let mismatch = (circle.centre - next_circle.centre).norm()
                    + (circle.radius - next_circle.radius).abs();
                mismatch <= slack && sweep * next_sweep > 0.0
            }
            _ => false,
        };
        continues.then_some(whole)
    }

    /// Its point at a fraction.
    pub fn at(&self, fraction: f64) -> Vector2 {
        match self.arc {
            Some((circle, sweep)) => {
                circle.at(bearing(&(self.from - circle.centre)) + fraction * sweep)
            }
            None => self.from.lerp(&self.to, fraction),
        }
    }

    /// The unit normal on its right at a fraction. It points out of the region.
    pub fn normal(&self, fraction: f64) -> Vector2 {
        match self.arc {
            Some((circle, sweep)) => {
                (self.at(fraction) - circle.centre) / circle.radius.copysign(sweep)
            }
            None => left(&(self.from - self.to)).normalize(),
        }
    }

    /// The line that a straight segment lies on.
    pub(super) fn line(&self) -> Line {
        debug_assert!(self.arc.is_none());
        Line::through(&self.from, self.normal(0.0))
    }

    /// Its length along the line or the circle.
    pub fn length(&self) -> f64 {
        match self.arc {
            Some((circle, sweep)) => circle.radius * sweep.abs(),
            None => (self.to - self.from).norm(),
        }
    }

    /// The signed area that a line from `origin` sweeps as it follows the segment.
    pub fn area_about(&self, origin: &Vector2) -> f64 {
        let twice_triangle = (self.from - origin).perp(&(self.to - origin));
        let twice_beyond_chord = match self.arc {
            Some((circle, sweep)) => circle.radius * circle.radius * (sweep - sweep.sin()),
            None => 0.0,
        };
        0.5 * (twice_triangle + twice_beyond_chord)
    }

    /// The fraction of the point of its line or circle that is nearest to `point`. It is outside
    /// 0 to 1 if that point is beyond the ends.
    pub fn fraction(&self, point: &Vector2) -> f64 {
        match self.arc {
            Some((circle, sweep)) => {
                let angle = angle_between(&(self.from - circle.centre), &(point - circle.centre));
                (angle * sweep.signum()).rem_euclid(TAU) / sweep.abs()
            }
            None => {
                let chord = self.to - self.from;
                (point - self.from).dot(&chord) / chord.norm_squared()
            }
        }
    }

    /// How far an arc turns from its start until it first reaches the bearing `angle` on its
    /// circle. It is more than the size of the sweep if the arc ends before that, and infinite for
    /// a straight segment.
    pub fn turn_to(&self, angle: f64) -> f64 {
        let Some((circle, sweep)) = self.arc else {
            return f64::INFINITY;
        };
        let start = bearing(&(self.from - circle.centre));
        ((angle - start) * sweep.signum()).rem_euclid(TAU)
    }

    /// The distance from `point` to its nearest point.
    pub fn distance(&self, point: &Vector2) -> f64 {
        let fraction = self.fraction(point);
        if !(0.0..=1.0).contains(&fraction) {
            return (point - self.from).norm().min((point - self.to).norm());
        }
        match self.arc {
            Some((circle, _)) => ((point - circle.centre).norm() - circle.radius).abs(),
            None => (self.at(fraction) - point).norm(),
        }
    }

    /// The segment as a curve in space, drawn in the xy plane of `frame`.
    pub fn span(&self, frame: &Frame) -> Span {
        let in_space = |point: Vector2| frame.point(point.x, point.y, 0.0);
        let Some((circle, sweep)) = self.arc else {
            return Span::segment(in_space(self.from), in_space(self.to));
        };
        let radial = self.from - circle.centre;
        let start = radial / radial.x.hypot(radial.y);
        let conic = Conic::circle(
            in_space(circle.centre),
            frame.vector(start.x, start.y, 0.0),
            frame.vector(-start.y, start.x, 0.0) * sweep.signum(),
            circle.radius,
        );
        Span::arc(conic, sweep.abs())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI};

    use super::super::samples::{SLACK, assert_near, circle};
    use super::*;

    #[test]
    fn a_bulge_of_one_is_an_anticlockwise_half_circle() {
        let arc = Segment::bulging(Vector2::zeros(), Vector2::new(4.0, 0.0), 1.0, ());
        assert_near((arc.at(0.5) - Vector2::new(2.0, -2.0)).norm(), 0.0);
        assert_near(arc.normal(0.5).y, -1.0);
        assert_near(arc.length(), 2.0 * PI);
        assert_near(arc.bulge(), 1.0);
        assert_near(arc.turn_to(-FRAC_PI_2), FRAC_PI_2);
        assert_near(arc.reversed().area_about(&Vector2::zeros()), -2.0 * PI);
    }

    #[test]
    fn the_distance_beyond_an_arc_is_to_its_end() {
        let arc = circle(0.0, 0.0, 3.0).arc(0.0, FRAC_PI_2, ());
        assert_near(arc.distance(&Vector2::new(3.0, 4.0)), 2.0);
        assert_near(arc.distance(&Vector2::new(3.0, -4.0)), 4.0);
    }

    #[test]
    fn only_segments_that_continue_each_other_are_joined() {
        let line = Segment::straight(Vector2::zeros(), Vector2::new(4.0, 0.0), ());
        for whole in [line, circle(1.0, 1.0, 2.0).arc(0.3, 2.0, ())] {
            let (first, second) = (whole.piece(0.0, 0.25), whole.piece(0.25, 1.0));
            let joined = first.joined(&second, SLACK, SLACK).unwrap();
            assert_near(joined.length(), 4.0);
            assert!(first.joined(&first.reversed(), SLACK, SLACK).is_none());
        }
    }
}
