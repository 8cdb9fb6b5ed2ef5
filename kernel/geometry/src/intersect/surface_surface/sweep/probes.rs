//! Finds the turning points on a swept torus by counting zeros.
//!
//! A *probe* counts the zeros on one meridian. Between two probes whose counts differ there is a
//! turning point, which bisection finds. A loop that fits between two probes would be missed, so
//! besides even probes there is one wherever a small loop could be.

use std::f64::consts::{PI, TAU};

use super::Sweep;
use crate::frame::wrapped;
use crate::intersect::implicit;
use crate::polynomial::{Domain, Parameters};
use crate::tolerance::BESIDE;
use crate::{Conic, Form, SKEW, Span, Surface, intersect_curve_surface};

/// How many of the places where earlier attempts failed are probed.
pub(super) const MOST_MISCOUNTS: usize = 24;

/// Radians. Bisection stops at this width, a few steps of the rounding of an angle.
const NARROWEST_INTERVAL: f64 = 16.0 * f64::EPSILON;

/// Radians. The probes that a repeated attempt puts at and around each likely place.
const CLUSTER: &[f64] = &[0.0, 1e-2, -1e-2, 1e-3, -1e-3, 1e-4, -1e-4];

/// How densely one attempt probes.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The number of probes that are spread evenly around the turn.
    even: u32,
    /// Radians. Where probes are put, from each likely place.
    offsets: &'static [f64],
}

impl Effort {
    /// The attempts of a sweep, in order. The first is enough for surfaces in general position.
    pub const SCHEDULE: [Self; 3] = [
        Self {
            even: 24,
            offsets: &[0.0],
        },
        Self {
            even: 48,
            offsets: CLUSTER,
        },
        Self {
            even: 960,
            offsets: CLUSTER,
        },
    ];
}

#[derive(Clone, Copy)]
struct Probe {
    u: f64,
    /// The number of changes of sign on the whole meridian.
    zeros: usize,
}

impl Probe {
    fn at(sweep: &Sweep, u: f64) -> Self {
        let zeros = sweep.on_meridian(u).zeros(Domain::Turn, |_| false).len();
        Self { u, zeros }
    }
}

/// The values of u at which the number of zeros changes. Probes are put at the `suspects` too.
pub(super) fn turning_meridians(sweep: &Sweep, suspects: &[f64], effort: Effort) -> Vec<f64> {
    let places = probe_places(sweep, suspects, effort);
    let first = Probe::at(sweep, places[0]);
    let mut turning = Vec::new();
    let mut previous = first;
    for &u in &places[1..] {
        let probe = Probe::at(sweep, u);
        bisect(sweep, previous, probe, &mut turning);
        previous = probe;
    }
    bisect(
        sweep,
        previous,
        Probe {
            u: first.u + TAU,
            ..first
        },
        &mut turning,
    );

    // Rounding alone can change a count. At a true turning point an extremum is a zero.
    turning.retain(|u| {
        sweep
            .nearest_extremum(*u)
            .is_some_and(|nearest| nearest.gap <= 2.0 * sweep.tolerance)
    });
    turning
}

/// Where to probe, ascending within one turn.
fn probe_places(sweep: &Sweep, suspects: &[f64], effort: Effort) -> Vec<f64> {
    let mut places = Vec::new();
    for index in 0..effort.even {
        places.push(SKEW.x + TAU * f64::from(index) / f64::from(effort.even));
    }
    // A small loop either surrounds a place where the surfaces are parallel...
    for u in suspects.iter().chain(&centre_circle_extrema(sweep)) {
        for offset in effort.offsets {
            places.push(u + offset);
        }
    }
    // ...or goes around the other surface, and so crosses all its parallels or all its meridians.
    let other = sweep.other;
    if other.is_closed() {
        let parallel = other.parallel(SKEW.x * other.latitudes()[1].min(1.0));
        add_places_of_contacts(sweep, &parallel.whole(), &mut places);
    }
    let meridian = other.generator(SKEW.y);
    let reach = if other.is_closed() {
        PI
    } else {
        let apart = (other.frame.origin - sweep.swept.frame.origin).norm();
        apart + sweep.size + other.girth(&meridian.point(0.0))
    };
    let meridian = Span {
        curve: meridian,
        start: -reach,
        end: reach,
    };
    add_places_of_contacts(sweep, &meridian, &mut places);

    for u in &mut places {
        *u = wrapped(*u);
    }
    places.sort_unstable_by(f64::total_cmp);
    places
}

/// Adds u at each point where `span` meets the swept surface.
fn add_places_of_contacts(sweep: &Sweep, span: &Span, places: &mut Vec<f64>) {
    for contact in intersect_curve_surface(span, &sweep.swept, sweep.tolerance).contacts() {
        let (u, _) = sweep.swept.parameters(&contact.point);
        places.push(u);
    }
}

/// Adds the places between two probes where the number of zeros changes.
fn bisect(sweep: &Sweep, low: Probe, high: Probe, turning: &mut Vec<f64>) {
    if low.zeros == high.zeros {
        return;
    }
    let u = 0.5 * (low.u + high.u);
    if high.u - low.u <= NARROWEST_INTERVAL {
        turning.push(u);
        return;
    }
    let mut middle = Probe::at(sweep, u);
    if high.u - low.u < BESIDE.sqrt() {
        // Beside a tangency the count is noise, and only its net change is followed.
        middle.zeros = middle
            .zeros
            .clamp(low.zeros.min(high.zeros), low.zeros.max(high.zeros));
    }
    bisect(sweep, low, middle, turning);
    bisect(sweep, middle, high, turning);
}

/// The values of u at which a swept torus may be tangent to the other surface. They are the extrema
/// of that surface's equation along the centre circle, once it is offset by the tube's radius.
pub(super) fn centre_circle_extrema(sweep: &Sweep) -> Parameters {
    let mut extrema = Parameters::new();
    if let Form::Torus { major, minor } = sweep.swept.form {
        let frame = &sweep.swept.frame;
        let centre_circle = Conic::circle(frame.origin, frame.x, frame.y, major);
        for distance in [minor, -minor] {
            let equation = implicit::along_conic(&offset(sweep.other, distance), &centre_circle);
            extrema.extend(equation.extrema(Domain::Turn));
        }
    }
    extrema
}

/// An analytic surface, moved by `distance` along its normals.
fn offset(surface: &Surface, distance: f64) -> Surface {
    let mut moved = surface.clone();
    match &mut moved.form {
        Form::Plane => moved.frame.origin = surface.frame.point(0.0, 0.0, distance),
        Form::Cylinder { radius } | Form::Sphere { radius } => *radius += distance,
        Form::Cone { radius, cos, .. } => *radius += distance / *cos,
        Form::Torus { minor, .. } => *minor += distance,
        Form::Spline => {}
    }
    moved
}
