//! Surface–surface intersection. Its result is called a *section*.
//!
//! One routine, [`sweep`], serves every analytic pair, and [`freeform`] every pair with a spline.
//! The commonest pairs also have a [`closed_form`], which is faster and gives its lines, circles
//! and ellipses as such. The tests compare the three with each other.

mod closed_form;
mod freeform;
mod sweep;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use crate::tolerance::{FAR, contact_zone};
use crate::{Bounds, Conic, Form, Frame, Point, Span, Surface};

/// Relative to the window's diameter: how far past it curves run, so that nothing in the window is
/// at the end of one. It is not a round number, so that the ends miss designed geometry.
const OVERRUN: f64 = 0.0137;

/// Relative to a cone's greatest radius in the window: how far its range may run past the apex.
const PAST_APEX: f64 = 0.01;

/// All that two surfaces share in a window, and perhaps some beyond it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Section {
    /// Curves along which the surfaces cross or touch. Each is closed, or ends at one of `points`
    /// or outside the window. On a spline, a curve also ends past a side, and it stops short of a
    /// point where the surfaces are too nearly tangent for the tolerance to say just where it runs.
    pub curves: SmallVec<[Span; 1]>,
    /// Points where the surfaces touch, where curves meet, or where one has an apex on the other.
    pub points: Vec<Point>,
    /// Curves along which a spline touches the other surface. They are not among `curves`.
    pub contacts: Vec<Span>,
    /// Points around which the section with a spline is not known, as where the surfaces coincide.
    pub doubts: Vec<Point>,
}

impl Section {
    /// Adds a parallel of a surface of revolution. One of no size is an apex, and one with a
    /// negative radius is on the second sheet of the surface's equation.
    fn add_parallel(&mut self, circle: Conic, tolerance: f64) {
        if circle.major > tolerance {
            self.curves.push(circle.whole());
        } else if circle.major >= -tolerance {
            self.points.push(circle.centre);
        }
    }
}

/// The surfaces stay within about the tolerance of each other over too wide an area to say where
/// they meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unresolved;

/// The section of two distinct surfaces within `window`.
///
/// ```
/// use locule_geometry::{Bounds, Frame, Point, Surface, intersect_surfaces};
///
/// # let ball = Surface::sphere(Point::new(0.0, 0.0, 3.0), 5.0);
/// # let floor = Surface::plane(Frame::WORLD);
/// // `ball` has a radius of 5, and its centre is 3 above the plane `floor`.
/// let window = Bounds { min: Point::new(-9.0, -9.0, -9.0), max: Point::new(9.0, 9.0, 9.0) };
/// let section = intersect_surfaces(&ball, &floor, &window, 1e-7).unwrap();
/// assert_eq!(section.curves[0].curve.kind(), "circle");
/// assert_eq!(section.curves[0].length(), 4.0 * std::f64::consts::TAU);
/// ```
pub fn intersect_surfaces(
    a: &Surface,
    b: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let (other, swept) = if sweep_rank(a) <= sweep_rank(b) {
        (a, b)
    } else {
        (b, a)
    };
    let window = window.padded(OVERRUN * window.diameter() + contact_zone(tolerance));
    if let Some(spline) = swept.spline() {
        return freeform::section(swept, spline, other, &window, tolerance);
    }
    if let Some(section) = closed_form::section(swept, other, &window, tolerance) {
        return section;
    }
    if window.centre().coords.amax() <= FAR {
        return sweep_either(swept, other, &window, tolerance);
    }
    // The sweep's thresholds are relative to the surfaces' sizes, so it needs an origin near them.
    let here = Frame::WORLD.at(window.centre());
    let [swept, other] = [swept, other].map(|surface| surface.placed(&here.inverse()));
    let window = Bounds {
        min: window.min - here.origin.coords,
        max: window.max - here.origin.coords,
    };
    let mut section = sweep_either(&swept, &other, &window, tolerance)?;
    for span in &mut section.curves {
        *span = span.placed(&here);
    }
    for point in &mut section.points {
        *point = here.place(point);
    }
    Ok(section)
}

fn sweep_either(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    match sweep::section(swept, other, window, tolerance) {
        Err(Unresolved) if can_exchange(swept, other) => {
            sweep::section(other, swept, window, tolerance)
        }
        section => section,
    }
}

/// The section of two analytic surfaces, found as that of a spline is. One of them is a cylinder, a
/// cone or a torus.
#[doc(hidden)]
pub fn trace_surfaces(
    a: &Surface,
    b: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let (other, swept) = if sweep_rank(a) <= sweep_rank(b) {
        (a, b)
    } else {
        (b, a)
    };
    let curve = swept.generator(0.0);
    let [start, end] = match swept.form {
        Form::Torus { .. } => swept.latitudes(),
        Form::Cylinder { .. } | Form::Cone { .. } => {
            let [low, high] = ruled_range(swept, &window.padded(window.diameter()));
            [low.max(swept.latitudes()[0]), high]
        }
        Form::Plane | Form::Sphere { .. } | Form::Spline => return Err(Unresolved),
    };
    let copy = Surface::revolution(&Span { curve, start, end }, &swept.frame).ok_or(Unresolved)?;
    intersect_surfaces(&copy, other, window, tolerance)
}

/// Of two surfaces, the one with the greater rank is swept, and the other gives its equation. Of
/// two of one kind that is the thinner, around which the section is likelier to run whole.
fn sweep_rank(surface: &Surface) -> (u8, f64) {
    match surface.form {
        Form::Plane => (0, 0.0),
        Form::Sphere { radius } => (1, -radius),
        Form::Cone { sin, .. } => (2, -sin),
        Form::Cylinder { radius } => (3, -radius),
        Form::Torus { minor, .. } => (4, -minor),
        Form::Spline => (5, -surface.girth(&surface.frame.origin)),
    }
}

/// Whether the sweep also works with the roles exchanged: for two ruled surfaces, or two tori.
fn can_exchange(swept: &Surface, other: &Surface) -> bool {
    match other.form {
        Form::Cone { .. } | Form::Cylinder { .. } => !swept.is_closed(),
        Form::Torus { .. } => true,
        Form::Plane | Form::Sphere { .. } | Form::Spline => false,
    }
}

/// The range of `v` over which a cylinder or a cone can be in `window`. It may include the apex.
fn ruled_range(surface: &Surface, window: &Bounds) -> [f64; 2] {
    let (radial, height) = surface.split(&(window.centre() - surface.frame.origin));
    let reach = window.reach(&surface.frame.z);
    let Form::Cone { radius, sin, cos } = surface.form else {
        return [height - reach, height + reach];
    };
    // A flat cone is bounded better by its radius than by its height.
    let widest = radial.norm() + 0.5 * window.diameter();
    [
        ((height - reach) / cos).max((-PAST_APEX * widest - radius) / sin),
        ((height + reach) / cos).min((widest - radius) / sin),
    ]
}
