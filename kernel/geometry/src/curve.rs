//! Unbounded curves.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::{Point, Series, Span, Vector};

/// A circle or an ellipse: `centre + major·cos t·x + minor·sin t·y`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conic {
    /// Its centre.
    pub centre: Point,
    /// The unit direction of its first axis.
    pub x: Vector,
    /// The unit direction of its second axis.
    pub y: Vector,
    /// The radius along `x`.
    pub major: f64,
    /// The radius along `y`.
    pub minor: f64,
}

impl Conic {
    /// The circle that runs from `x` towards `y`.
    #[doc(hidden)]
    pub fn circle(centre: Point, x: Vector, y: Vector, radius: f64) -> Self {
        Self {
            centre,
            x,
            y,
            major: radius,
            minor: radius,
        }
    }

    /// The whole conic as a span.
    pub fn whole(self) -> Span {
        Span::arc(self, TAU)
    }

    /// Whether both radii are equal.
    #[inline]
    pub fn is_circle(&self) -> bool {
        self.major == self.minor
    }

    /// The unit normal about which the conic runs anticlockwise.
    #[inline]
    pub fn axis(&self) -> Vector {
        self.x.cross(&self.y)
    }

    /// The point with this cosine and sine of the parameter.
    #[inline]
    pub(crate) fn at(&self, cos: f64, sin: f64) -> Point {
        self.centre + (self.x * (self.major * cos) + self.y * (self.minor * sin))
    }

    /// The parameter of a point on the conic, in (−π, π].
    #[inline]
    #[doc(hidden)]
    pub fn angle(&self, point: &Point) -> f64 {
        let offset = point - self.centre;
        (offset.dot(&self.y) * self.major).atan2(offset.dot(&self.x) * self.minor)
    }
}

/// The carrier of an edge.
///
/// ```
/// use locule_geometry::{Curve, Point, Vector};
///
/// let line = Curve::Line { origin: Point::new(1.0, 0.0, 0.0), direction: Vector::z() };
/// assert_eq!(line.point(2.5), Point::new(1.0, 0.0, 2.5));
/// assert_eq!((line.kind(), line.period()), ("line", None));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// `origin + t·direction`.
    Line {
        /// The point at t = 0.
        origin: Point,
        /// A unit vector.
        direction: Vector,
    },
    /// A circle or an ellipse.
    Conic(Conic),
    /// Any other section of two surfaces.
    Series(Arc<Series>),
}

impl Curve {
    /// The name of its kind, in lower case.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Line { .. } => "line",
            Self::Conic(conic) if conic.is_circle() => "circle",
            Self::Conic(_) => "ellipse",
            Self::Series(_) => "section",
        }
    }

    /// The point at `t`.
    #[inline]
    pub fn point(&self, t: f64) -> Point {
        match self {
            Self::Line { origin, direction } => origin + direction * t,
            Self::Conic(conic) => {
                let (sin, cos) = t.sin_cos();
                conic.at(cos, sin)
            }
            Self::Series(series) => series.point(t),
        }
    }

    /// The point and the derivative at `t`.
    #[inline]
    #[doc(hidden)]
    pub fn jet(&self, t: f64) -> (Point, Vector) {
        match self {
            Self::Line { origin, direction } => (origin + direction * t, *direction),
            Self::Conic(conic) => {
                let (sin, cos) = t.sin_cos();
                (
                    conic.at(cos, sin),
                    conic.y * (conic.minor * cos) - conic.x * (conic.major * sin),
                )
            }
            Self::Series(series) => series.jet(t),
        }
    }

    /// The period of a closed curve.
    #[inline]
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Line { .. } => None,
            Self::Conic(_) => Some(TAU),
            Self::Series(series) => series.is_closed().then(|| series.end()),
        }
    }
}
