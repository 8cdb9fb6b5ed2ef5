//! Where segments, lines and circles cross or touch.
//!
//! Curves that come within the slack of being tangent meet in one point. Curves that coincide have
//! no crossings.

use smallvec::{SmallVec, smallvec};

use super::{Circle, Line, Segment, Vector2, left};

pub(super) type Crossings = SmallVec<[Vector2; 2]>;

fn line_and_circle(line: &Line, circle: &Circle, slack: f64) -> Crossings {
    let height = line.excess(&circle.centre);
    let foot = circle.centre - line.normal * height;
    let clearance = height.abs() - circle.radius;
    if clearance > slack {
        return Crossings::new();
    }
    if clearance >= -slack {
        return smallvec![foot];
    }
    let half_chord = left(&line.normal) * (circle.radius.powi(2) - height * height).sqrt();
    smallvec![foot - half_chord, foot + half_chord]
}

fn two_circles(first: &Circle, second: &Circle, slack: f64) -> Crossings {
    let between = second.centre - first.centre;
    let apart = between.norm();
    if apart <= slack {
        return Crossings::new();
    }
    // The common points lie on a line that is square to the line between the centres.
    let along = 0.5 * (apart + (first.radius.powi(2) - second.radius.powi(2)) / apart);
    let chord = Line::through(&(first.centre + between * (along / apart)), between / apart);
    line_and_circle(&chord, first, slack)
}

impl<T: Copy> Segment<T> {
    /// The points where it meets `line`. Those of an arc may be anywhere on its circle.
    pub(super) fn crossings_with_line(&self, line: &Line, slack: f64) -> Crossings {
        if let Some((circle, _)) = self.arc {
            return line_and_circle(line, &circle, slack);
        }
        let (first, last) = (line.excess(&self.from), line.excess(&self.to));
        if first * last < 0.0 {
            smallvec![self.at(first / (first - last))]
        } else {
            Crossings::new()
        }
    }

    /// The points where its line or its circle meets `circle`. They may be beyond its ends.
    pub(super) fn crossings_with_circle(&self, circle: &Circle, slack: f64) -> Crossings {
        match self.arc {
            Some((own, _)) => two_circles(&own, circle, slack),
            None => line_and_circle(&self.line(), circle, slack),
        }
    }

    /// Whether both are straight, and this one stays within `slack` of the line of `other`.
    fn is_along(&self, other: &Self, slack: f64) -> bool {
        if self.arc.is_some() || other.arc.is_some() {
            return false;
        }
        let line = other.line();
        line.excess(&self.from).abs() <= slack && line.excess(&self.to).abs() <= slack
    }

    /// The points where it crosses or is tangent to `other`. A point where one of the two only
    /// ends on the other may be missing.
    pub fn crossings(&self, other: &Self, slack: f64) -> SmallVec<[Vector2; 2]> {
        let mut points = match other.arc {
            Some((circle, _)) => self.crossings_with_circle(&circle, slack),
            // Rounding makes segments on one line cross anywhere, and each at a different point.
            None if self.is_along(other, slack) || other.is_along(self, slack) => Crossings::new(),
            None => self.crossings_with_line(&other.line(), slack),
        };
        points.retain(|point| self.distance(point) <= slack && other.distance(point) <= slack);
        points
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::samples::{SLACK, assert_near, circle};
    use super::*;

    #[test]
    fn a_line_crosses_touches_or_misses_an_arc() {
        let arc = circle(0.0, 0.0, 5.0).arc(0.0, PI, ());
        let level = |y| Segment::straight(Vector2::new(-9.0, y), Vector2::new(9.0, y), ());
        for (y, count) in [(3.0, 2), (5.0 - 0.5 * SLACK, 1), (5.1, 0), (-3.0, 0)] {
            assert_eq!(level(y).crossings(&arc, SLACK).len(), count);
            assert_eq!(arc.crossings(&level(y), SLACK).len(), count);
        }
    }

    #[test]
    fn segments_on_one_line_do_not_cross_by_rounding() {
        let level = Segment::straight(Vector2::zeros(), Vector2::new(4.0, 0.0), ());
        let tilted = Segment::straight(Vector2::new(1.0, -1e-15), Vector2::new(3.0, 1e-15), ());
        assert!(level.crossings(&tilted, SLACK).is_empty());
        assert!(tilted.crossings(&level, SLACK).is_empty());
    }

    #[test]
    fn arcs_cross_only_within_their_ends() {
        let arc = circle(0.0, 0.0, 5.0).arc(0.0, PI, ());
        let points = arc.crossings(&circle(8.0, 0.0, 5.0).arc(0.0, PI, ()), SLACK);
        assert_eq!(points.len(), 1);
        assert_near((points[0] - Vector2::new(4.0, 3.0)).norm(), 0.0);
        assert!(arc.crossings(&arc, SLACK).is_empty());
    }
}
