//! Curves, surfaces and their sections. This crate knows no topology.
//!
//! ```
//! use locule_geometry::{Bounds, Frame, Point, Surface, Vector, intersect_surfaces};
//!
//! let ball = Surface::sphere(Point::new(0.0, 0.0, 5.0), 5.0);
//! let floor = Surface::plane(Frame::about(Point::origin(), Vector::z()));
//! let window = Bounds::around(Point::origin(), 20.0);
//! let contact = intersect_surfaces(&ball, &floor, &window, 1e-7).unwrap();
//! assert_eq!((contact.curves.len(), contact.points.len()), (0, 1));
//! ```

mod area;
mod bounds;
mod boxes;
mod chebyshev;
mod curve;
mod frame;
mod intersect;
mod moments;
mod place;
mod placed;
#[doc(hidden)]
pub mod planar;
mod polynomial;
mod quadrature;
mod recognise;
mod region;
mod roots;
mod sampled;
pub mod screws;
mod series;
#[doc(hidden)]
pub mod sorting;
mod span;
pub mod spline;
mod surface;
pub mod tolerance;

#[doc(hidden)]
pub use area::Survey;
pub use area::{Circuit, Role, Sums, Tally};
pub use bounds::Bounds;
pub use boxes::{BoxSet, BoxTree};
pub use curve::{Conic, Curve};
pub use frame::{Frame, turn};
pub use intersect::{
    Contact, Meeting, Section, Unresolved, intersect_curve_surface, intersect_curves,
    intersect_surfaces, trace_surfaces,
};
pub use moments::Moments;
pub use place::{Border, Place, place};
pub use region::{Ray, Region};
pub use series::Series;
pub use span::Span;
pub use surface::{Form, Surface};

// The names under which the three intersections were first released.
pub use {
    intersect_curve_surface as meet, intersect_curves as cross, intersect_surfaces as section,
};

/// A position in millimetres.
pub type Point = nalgebra::Point3<f64>;
/// A displacement or a direction.
pub type Vector = nalgebra::Vector3<f64>;
/// A 3 × 3 matrix.
pub type Matrix = nalgebra::Matrix3<f64>;

/// A unit vector that no designed geometry lines up with.
pub const SKEW: Vector = Vector::new(
    0.446_432_502_933_858_1,
    0.731_915_488_164_203,
    0.514_781_253_306_731_4,
);
/// A fraction near one half that no designed geometry divides a length by.
pub const OFF_CENTRE: f64 = 0.472_135_954_999_579_4;
