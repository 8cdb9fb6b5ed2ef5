//! Right-handed orthonormal frames.

use crate::{Point, Vector};

/// An origin and three orthonormal axes.
///
/// ```
/// use locule_geometry::{Frame, Point, Vector};
///
/// // The frame's z is the world's x, and its x is the world's y.
/// let frame = Frame::new(Point::new(10.0, 0.0, 0.0), Vector::x(), Vector::y());
/// let point = frame.point(1.0, 2.0, 3.0);
/// assert_eq!(point, Point::new(13.0, 1.0, 2.0));
/// assert_eq!(frame.local(&point), Vector::new(1.0, 2.0, 3.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Where the axes meet.
    pub origin: Point,
    /// The first axis.
    pub x: Vector,
    /// The second axis.
    pub y: Vector,
    /// The third axis.
    pub z: Vector,
}

impl Frame {
    /// The frame with the unit vector `z`, and `x` made perpendicular to it.
    pub fn new(origin: Point, z: Vector, x: Vector) -> Self {
        let y = z.cross(&x).normalize();
        let x = y.cross(&z).normalize();
        Self {
            origin,
            x,
            y: z.cross(&x),
            z,
        }
    }

    /// A frame with the unit vector `z`, whose x is nearest the world's x, or its y if `z` is close
    /// to x.
    pub fn about(origin: Point, z: Vector) -> Self {
        Self::new(
            origin,
            z,
            if z.x.abs() > 0.9 {
                Vector::y()
            } else {
                Vector::x()
            },
        )
    }

    /// The world's own origin and axes.
    pub const WORLD: Self = Self {
        origin: Point::new(0.0, 0.0, 0.0),
        x: Vector::new(1.0, 0.0, 0.0),
        y: Vector::new(0.0, 1.0, 0.0),
        z: Vector::new(0.0, 0.0, 1.0),
    };

    /// The same axes at another origin.
    #[inline]
    pub fn at(&self, origin: Point) -> Self {
        Self { origin, ..*self }
    }

    /// This frame turned half a turn about its x axis.
    pub fn flipped(&self) -> Self {
        Self {
            y: -self.y,
            z: -self.z,
            ..*self
        }
    }

    /// The world point with these coordinates in the frame.
    #[inline]
    pub fn point(&self, x: f64, y: f64, z: f64) -> Point {
        self.origin + self.vector(x, y, z)
    }

    /// The world vector with these components in the frame.
    #[inline]
    pub fn vector(&self, x: f64, y: f64, z: f64) -> Vector {
        self.x * x + self.y * y + self.z * z
    }

    /// The coordinates of a world point.
    #[inline]
    pub fn local(&self, point: &Point) -> Vector {
        self.components(&(point - self.origin))
    }

    /// The components of a world vector.
    #[inline]
    pub fn components(&self, vector: &Vector) -> Vector {
        Vector::new(
            vector.dot(&self.x),
            vector.dot(&self.y),
            vector.dot(&self.z),
        )
    }

    /// The unit vector in the xy plane at `angle` from x.
    #[inline]
    #[doc(hidden)]
    pub fn spoke(&self, angle: f64) -> Vector {
        let (sin, cos) = angle.sin_cos();
        self.x * cos + self.y * sin
    }

    /// The angle of `vector` about z, from x.
    #[inline]
    #[doc(hidden)]
    pub fn azimuth(&self, vector: &Vector) -> f64 {
        vector.dot(&self.y).atan2(vector.dot(&self.x))
    }
}

/// `angle`, less the nearest whole number of turns.
pub(crate) fn wrapped(angle: f64) -> f64 {
    angle - std::f64::consts::TAU * (angle / std::f64::consts::TAU).round()
}

/// Not the angle of `way` from `x` towards `y`, but as good for sorting: it grows with it, from 0
/// to 4.
#[inline]
pub fn turn(way: &Vector, x: &Vector, y: &Vector) -> f64 {
    let (along, across) = (way.dot(x), way.dot(y));
    let sine = across / (along.abs() + across.abs());
    if along < 0.0 {
        2.0 - sine
    } else if sine < 0.0 {
        4.0 + sine
    } else {
        sine
    }
}
