//! Directions, unbounded lines and whole circles.

use std::f64::consts::PI;

use super::Segment;

/// Sine of an angle. Lines that are closer to parallel than this cross too far away to be of use.
const PARALLEL: f64 = 1e-4;

/// A point or a direction in the plane.
pub type Vector2 = nalgebra::Vector2<f64>;

/// The unit vector at `angle`, anticlockwise from the x axis.
pub fn spoke(angle: f64) -> Vector2 {
    Vector2::new(angle.cos(), angle.sin())
}

/// The angle of `direction`, anticlockwise from the x axis, between -π and π.
pub fn bearing(direction: &Vector2) -> f64 {
    direction.y.atan2(direction.x)
}

/// The anticlockwise angle from one direction to another, between -π and π.
pub fn angle_between(from: &Vector2, to: &Vector2) -> f64 {
    from.perp(to).atan2(from.dot(to))
}

/// `direction`, turned a quarter turn anticlockwise.
pub fn left(direction: &Vector2) -> Vector2 {
    Vector2::new(-direction.y, direction.x)
}

/// The line `normal · p = offset`, and the half plane behind it.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// The unit normal, which points out of the half plane.
    pub normal: Vector2,
    /// The signed distance of the line from the origin.
    pub offset: f64,
}

impl Line {
    /// The line with this `normal` through `point`.
    pub fn through(point: &Vector2, normal: Vector2) -> Self {
        let offset = normal.dot(point);
        Self { normal, offset }
    }

    /// The line with this `normal` whose half plane just holds all of `points`.
    pub fn holding(points: &[Vector2], normal: Vector2) -> Self {
        let mut offset = f64::NEG_INFINITY;
        for point in points {
            offset = offset.max(normal.dot(point));
        }
        Self { normal, offset }
    }

    /// How far `point` is outside the half plane. It is negative inside.
    pub fn excess(&self, point: &Vector2) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// Where it crosses `other`, unless they are parallel.
    pub fn crossing(&self, other: &Self) -> Option<Vector2> {
        let sine = self.normal.perp(&other.normal);
        if sine.abs() > PARALLEL {
            Some((left(&self.normal) * other.offset - left(&other.normal) * self.offset) / sine)
        } else {
            None
        }
    }
}

/// A whole circle.
#[derive(Clone, Copy, Debug)]
pub struct Circle {
    /// Its centre.
    pub centre: Vector2,
    /// Its radius.
    pub radius: f64,
}

impl Circle {
    /// Its point at the bearing `angle`.
    pub fn at(&self, angle: f64) -> Vector2 {
        self.centre + spoke(angle) * self.radius
    }

    /// The arc that starts at the bearing `from` and turns anticlockwise by `sweep`.
    pub fn arc<T>(self, from: f64, sweep: f64, tag: T) -> Segment<T> {
        Segment {
            from: self.at(from),
            to: self.at(from + sweep),
            arc: Some((self, sweep)),
            tag,
        }
    }

    /// The circle as an anticlockwise loop of two halves.
    pub fn outline<T: Copy>(self, tag: T) -> Vec<Segment<T>> {
        vec![self.arc(0.0, PI, tag), self.arc(PI, PI, tag)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_cross_unless_they_are_parallel() {
        let upright = Line::through(&Vector2::new(3.0, 9.0), Vector2::x());
        let level = Line::holding(&[Vector2::zeros(), Vector2::new(7.0, 2.0)], Vector2::y());
        assert_eq!(upright.crossing(&level), Some(Vector2::new(3.0, 2.0)));
        assert_eq!(upright.crossing(&upright), None);
        assert_eq!(level.excess(&Vector2::new(0.0, 5.0)), 3.0);
    }
}
