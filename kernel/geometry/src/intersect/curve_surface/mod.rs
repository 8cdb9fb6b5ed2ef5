//! Curve–surface intersection: the zeros of the signed distance from a surface along a span.
//!
//! The commonest pairs have a [`closed_form`]. For the others, [`analytic`] or [`spline`] cuts the
//! span at the extrema of the distance, and [`roots`](crate::roots) finds the zeros from those
//! breaks. An extremum within tolerance of zero is a tangent contact. [`survey`] has what the two
//! searches share.

mod analytic;
mod closed_form;
mod spline;
mod survey;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use crate::tolerance::contact_zone;
use crate::{Curve, Form, Point, Span, Surface};

/// A point where a span crosses or touches something.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// The span's parameter.
    pub at: f64,
    /// The point.
    pub point: Point,
    /// How far along the span the contact could move and stay within tolerance.
    pub spread: f64,
}

/// How a span meets a surface.
#[derive(Clone, Debug)]
pub enum Meeting {
    /// All of it is on the surface.
    Lies,
    /// It meets the surface at these points. Contact at an end of the span may be left out.
    At(SmallVec<[Contact; 2]>),
}

impl Meeting {
    /// The separate points of contact; none if the span lies on the surface.
    pub fn contacts(&self) -> &[Contact] {
        match self {
            Self::Lies => &[],
            Self::At(contacts) => contacts,
        }
    }
}

/// Where `span` comes within `tolerance` of `surface`.
///
/// ```
/// use locule_geometry::{Curve, Point, Span, Surface, Vector, intersect_curve_surface};
///
/// # let ball = Surface::sphere(Point::origin(), 5.0);
/// // `ball` is a sphere of radius 5 about the origin. This line touches its top.
/// let curve = Curve::Line { origin: Point::new(0.0, 0.0, 5.0), direction: Vector::x() };
/// let meeting = intersect_curve_surface(&Span { curve, start: -9.0, end: 9.0 }, &ball, 1e-7);
/// assert_eq!(meeting.contacts().len(), 1);
/// assert_eq!(meeting.contacts()[0].point, Point::new(0.0, 0.0, 5.0));
/// ```
#[inline]
pub fn intersect_curve_surface(span: &Span, surface: &Surface, tolerance: f64) -> Meeting {
    if let Some(spline) = surface.spline() {
        return spline::intersect(span, spline, tolerance);
    }
    match (&span.curve, surface.form) {
        (Curve::Line { origin, direction }, Form::Plane) => {
            closed_form::line_and_plane(span, origin, direction, surface, tolerance)
        }
        (Curve::Conic(conic), Form::Plane) => {
            closed_form::conic_and_plane(span, conic, surface, tolerance)
        }
        (Curve::Conic(circle), Form::Sphere { radius }) if circle.is_circle() => {
            closed_form::circle_and_sphere(span, circle, surface, radius, tolerance)
        }
        _ => analytic::intersect(span, surface, tolerance),
    }
}

/// The spread of a contact at which the span meets the surface at an angle with this `sine`.
#[inline]
fn spread(sine: f64, tolerance: f64) -> f64 {
    (tolerance / sine.abs()).min(contact_zone(tolerance))
}

/// The contact with an analytic surface at the parameter `at`.
fn contact_at(span: &Span, surface: &Surface, at: f64, tolerance: f64) -> Contact {
    let (point, velocity) = span.curve.jet(at);
    let sine = surface.normal(&point).dot(&velocity) / velocity.norm();
    Contact {
        at,
        point,
        spread: spread(sine, tolerance),
    }
}
