//! Axis-aligned boxes.

use crate::{Point, Vector};

/// An axis-aligned box, closed on every side.
///
/// ```
/// use locule_geometry::{Bounds, Point};
///
/// let block = Bounds { min: Point::origin(), max: Point::new(4.0, 2.0, 1.0) };
/// let above = Point::new(1.0, 1.0, 3.0);
/// assert_eq!(block.distance(&above), 2.0);
/// assert!(block.padded(2.0).contains(&above));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least coordinates.
    pub min: Point,
    /// The greatest coordinates.
    pub max: Point,
}

// `f64::min` pays for its handling of NaN, which no coordinate here is.
#[inline]
fn lower(a: &Point, b: &Point) -> Point {
    let pick = |a: f64, b: f64| if a < b { a } else { b };
    Point::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
}

#[inline]
fn upper(a: &Point, b: &Point) -> Point {
    let pick = |a: f64, b: f64| if a > b { a } else { b };
    Point::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
}

#[inline]
fn ordered(a: &Point, b: &Point) -> bool {
    (a.x <= b.x) & (a.y <= b.y) & (a.z <= b.z)
}

impl Bounds {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The box of one point.
    #[inline]
    #[doc(hidden)]
    pub fn at(point: Point) -> Self {
        Self {
            min: point,
            max: point,
        }
    }

    /// The box of a ball.
    #[inline]
    #[doc(hidden)]
    pub fn around(centre: Point, radius: f64) -> Self {
        Self::at(centre).padded(radius)
    }

    /// The smallest box that holds all of `boxes`.
    #[doc(hidden)]
    pub fn of(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes
            .into_iter()
            .fold(Self::EMPTY, |all, one| all.union(&one))
    }

    /// This box grown to hold `point`.
    #[inline]
    #[doc(hidden)]
    pub fn with(&self, point: Point) -> Self {
        self.union(&Self::at(point))
    }

    /// The smallest box that holds both.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: lower(&self.min, &other.min),
            max: upper(&self.max, &other.max),
        }
    }

    /// What both boxes hold.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            min: upper(&self.min, &other.min),
            max: lower(&self.max, &other.max),
        }
    }

    /// This box with every side moved out by `margin`.
    #[inline]
    pub fn padded(&self, margin: f64) -> Self {
        Self {
            min: self.min - Vector::repeat(margin),
            max: self.max + Vector::repeat(margin),
        }
    }

    /// Whether the box holds no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        !ordered(&self.min, &self.max)
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        ordered(&self.min, &other.max) & ordered(&other.min, &self.max)
    }

    /// Whether the box holds `point`.
    #[inline]
    pub fn contains(&self, point: &Point) -> bool {
        ordered(&self.min, point) & ordered(point, &self.max)
    }

    /// Whether the box holds all of `other`.
    #[inline]
    pub fn encloses(&self, other: &Self) -> bool {
        ordered(&self.min, &other.min) & ordered(&other.max, &self.max)
    }

    /// The middle of the box.
    #[inline]
    pub fn centre(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The length of the diagonal.
    #[inline]
    pub fn diameter(&self) -> f64 {
        (self.max - self.min).norm()
    }

    /// Half the box's extent along `direction`.
    #[inline]
    #[doc(hidden)]
    pub fn reach(&self, direction: &Vector) -> f64 {
        0.5 * (self.max - self.min).dot(&direction.abs())
    }

    /// The largest coordinate, whatever its sign.
    #[doc(hidden)]
    pub fn magnitude(&self) -> f64 {
        self.min.coords.amax().max(self.max.coords.amax())
    }

    /// The distance from `point` to the box; zero inside.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        (point - upper(&self.min, &lower(&self.max, point))).norm()
    }

    /// The part of `range` over which `origin + t * direction` is in the box.
    #[inline]
    #[doc(hidden)]
    pub fn clip(&self, origin: &Point, direction: &Vector, range: [f64; 2]) -> Option<[f64; 2]> {
        let [mut from, mut to] = range;
        for axis in 0..3 {
            let (low, high) = (self.min[axis] - origin[axis], self.max[axis] - origin[axis]);
            if direction[axis] != 0.0 {
                let (a, b) = (low / direction[axis], high / direction[axis]);
                (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (from <= to).then_some([from, to])
    }
}
