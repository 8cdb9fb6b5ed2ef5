//! The pairs for which the distance along the curve is linear or a sinusoid.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::{Contact, Meeting, contact_at, spread};
use crate::{Conic, Point, Span, Surface, Vector};

/// `span` is on the line `origin + t·direction`.
#[inline]
pub(super) fn line_and_plane(
    span: &Span,
    origin: &Point,
    direction: &Vector,
    plane: &Surface,
    tolerance: f64,
) -> Meeting {
    let height = plane.distance(origin);
    let slope = direction.dot(&plane.frame.z);
    let at_start = height + slope * span.start;
    let at_end = height + slope * span.end;
    if at_start.abs() <= tolerance && at_end.abs() <= tolerance {
        return Meeting::Lies;
    }
    let mut contacts = SmallVec::new();
    if at_start.abs() > tolerance && at_end.abs() > tolerance && at_start * at_end < 0.0 {
        let at = -height / slope;
        contacts.push(Contact {
            at,
            point: origin + direction * at,
            spread: spread(slope, tolerance),
        });
    }
    Meeting::At(contacts)
}

pub(super) fn conic_and_plane(
    span: &Span,
    conic: &Conic,
    plane: &Surface,
    tolerance: f64,
) -> Meeting {
    let mean = (conic.centre - plane.frame.origin).dot(&plane.frame.z);
    Sinusoid::along(conic, mean, &plane.frame.z).zeros(span, plane, tolerance)
}

/// Near a sphere of radius r, the distance of a point p from it is (|p|² − r²) / 2r to the first
/// order. Along a circle, |p|² is a sinusoid.
pub(super) fn circle_and_sphere(
    span: &Span,
    circle: &Conic,
    sphere: &Surface,
    radius: f64,
    tolerance: f64,
) -> Meeting {
    let offset = circle.centre - sphere.frame.origin;
    let mean = (offset.norm_squared() + (circle.major - radius) * (circle.major + radius))
        / (2.0 * radius);
    Sinusoid::along(circle, mean, &(offset / radius)).zeros(span, sphere, tolerance)
}

/// The distance `mean + cos·cos t + sin·sin t`, at the parameter t of a conic.
struct Sinusoid {
    mean: f64,
    cos: f64,
    sin: f64,
}

impl Sinusoid {
    /// The function that is `mean` at the conic's centre and has a constant `gradient`.
    #[inline]
    fn along(conic: &Conic, mean: f64, gradient: &Vector) -> Self {
        Self {
            mean,
            cos: gradient.dot(&conic.x) * conic.major,
            sin: gradient.dot(&conic.y) * conic.minor,
        }
    }

    fn zeros(&self, span: &Span, surface: &Surface, tolerance: f64) -> Meeting {
        let amplitude = (self.cos * self.cos + self.sin * self.sin).sqrt();
        if self.mean.abs() + amplitude <= tolerance {
            return Meeting::Lies;
        }
        let mut contacts = SmallVec::new();
        if self.mean.abs() - amplitude > tolerance {
            return Meeting::At(contacts);
        }
        let mut add_if_on_span = |t: f64| {
            let t = span.unwrapped(t);
            if t <= span.end {
                contacts.push(contact_at(span, surface, t, tolerance));
            }
        };
        let peak = self.sin.atan2(self.cos);
        if amplitude - self.mean.abs() <= tolerance {
            // The conic touches the surface, at the peak or at the trough.
            add_if_on_span(if self.mean < 0.0 { peak } else { peak + PI });
        } else {
            let half_width = (-self.mean / amplitude).acos();
            add_if_on_span(peak - half_width);
            add_if_on_span(peak + half_width);
        }
        Meeting::At(contacts)
    }
}
