//! Where two surfaces meet.
//!
//! One routine, [`sweep`], serves every analytic pair, and [`freeform`] every pair with a spline.
//! The commonest pairs also have a [`closed_form`], which
//! is faster and names its lines, circles and ellipses; the tests hold the two against each other.

mod biform;
mod branches;
mod closed_form;
mod events;
mod fit;
mod freeform;
mod sweep;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use crate::{Bounds, Form, Point, Span, Surface};

/// All that two surfaces share in a window, and perhaps some beyond it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Section {
    /// Curves along which the surfaces cross or touch. Each is closed, or ends at one of `points` or
    /// outside the window. On a spline, a curve also ends past a side, and it stops short of a point: where the surfaces
    /// are too nearly tangent, for the tolerance, to say just where it runs.
    pub curves: SmallVec<[Span; 1]>,
    /// Points where the surfaces touch, where curves meet, or where one has an apex on the other.
    pub points: Vec<Point>,
    /// Curves along which a spline touches the other surface. They are not among `curves`.
    pub contacts: Vec<Span>,
    /// Points around which the section with a spline is not known, as where the surfaces coincide.
    pub doubts: Vec<Point>,
}

/// The surfaces stay within about the tolerance of each other over too wide a stretch to say where they meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unresolved;

/// Orders surfaces so that the later one is the better to sweep.
fn complexity(surface: &Surface) -> (u8, f64) {
    match surface.form {
        Form::Plane => (0, 0.0),
        Form::Sphere { radius } => (1, -radius),
        Form::Cone { sin, .. } => (2, -sin),
        Form::Cylinder { radius } => (3, -radius),
        Form::Torus { minor, .. } => (4, -minor),
        Form::Spline => (5, -surface.girth(&surface.frame.origin)),
    }
}

/// The section of two distinct surfaces within `window`.
pub fn intersect_surfaces(
    a: &Surface,
    b: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let (other, swept) = if complexity(a) <= complexity(b) {
        (a, b)
    } else {
        (b, a)
    };
    // Curves run well past the window, so that nothing in it is at the end of one.
    let window =
        window.padded(0.0137 * window.diameter() + crate::tolerance::contact_zone(tolerance));
    if let Some(spline) = swept.spline() {
        return freeform::section(swept, spline, other, &window, tolerance);
    } else if let Some(section) = closed_form::section(swept, other, &window, tolerance) {
        return section;
    }
    let exchangeable = match other.form {
        Form::Cone { .. } | Form::Cylinder { .. } => !swept.is_closed(),
        form => matches!(form, Form::Torus { .. }),
    };
    match sweep::section(swept, other, &window, tolerance) {
        Err(Unresolved) if exchangeable => sweep::section(other, swept, &window, tolerance),
        section => section,
    }
}

/// The range of `v` over which a cylinder or a cone can be in `window`, were there no apex.
fn ruled_range(surface: &Surface, window: &Bounds) -> [f64; 2] {
    let rise = if let Form::Cone { cos, .. } = surface.form {
        cos
    } else {
        1.0
    };
    let (height, reach) = (
        (window.centre() - surface.frame.origin).dot(&surface.frame.z),
        window.reach(&surface.frame.z),
    );
    let mut range = [(height - reach) / rise, (height + reach) / rise];
    if let Form::Cone { radius, sin, .. } = surface.form {
        // A flat cone is bounded better by its radius than by its height.
        let widest = surface
            .split(&(window.centre() - surface.frame.origin))
            .0
            .norm()
            + 0.5 * window.diameter();
        range = [
            range[0].max((-0.01 * widest - radius) / sin),
            range[1].min((widest - radius) / sin),
        ];
    }
    range
}
