//! The three intersections: of two curves, of a curve with a surface, and of two surfaces.
//!
//! [`curve_surface`] is the foundation. It finds the zeros of the distance from a surface along a
//! curve. [`curve_curve`] calls it with two surfaces through the other curve, and
//! [`surface_surface`] calls it with the meridians and parallels of one surface. [`implicit`] gives
//! the equations of the analytic surfaces as polynomials.
//!
//! One rule holds throughout. Polynomials only propose places; whether two things touch there is
//! decided by their distance in millimetres, never by the size of a coefficient.

mod curve_curve;
mod curve_surface;
mod implicit;
mod surface_surface;

pub use self::curve_curve::intersect_curves;
pub use self::curve_surface::{Contact, Meeting, intersect_curve_surface};
pub use self::surface_surface::{Section, Unresolved, intersect_surfaces, trace_surfaces};

/// Shapes that the tests of this module share.
#[cfg(test)]
mod fixtures {
    use crate::{Bounds, Conic, Frame, Point, Span, Surface, Vector};

    pub const TOLERANCE: f64 = 1e-7;

    pub fn window() -> Bounds {
        Bounds::around(Point::new(0.3, 0.1, 0.2), 60.0)
    }

    pub fn frame(origin: [f64; 3], z: [f64; 3]) -> Frame {
        Frame::about(origin.into(), Vector::from(z).normalize())
    }

    pub fn segment(from: [f64; 3], to: [f64; 3]) -> Span {
        Span::segment(from.into(), to.into())
    }

    /// A whole circle that is parallel to the xy plane.
    pub fn circle(centre: [f64; 3], radius: f64) -> Span {
        Conic::circle(centre.into(), Vector::x(), Vector::y(), radius).whole()
    }

    /// The curve of `span`, held as a series.
    pub fn as_series(span: &Span) -> Span {
        Span::along([|fraction| span.curve.point(span.at(fraction))]).unwrap()
    }

    /// A sphere or a torus, held as a spline.
    pub fn as_spline(surface: &Surface) -> Surface {
        let [start, end] = surface.latitudes();
        let meridian = Span {
            curve: surface.generator(0.0),
            start,
            end,
        };
        Surface::revolution(&meridian, &surface.frame).unwrap()
    }
}
