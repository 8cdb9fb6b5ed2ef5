//! The section of any two analytic surfaces, by sweeping one with its meridians.
//!
//! The *swept* surface is a cylinder, a cone or a torus. Its parameter u is the angle about its
//! axis, and v runs along a meridian. On it, the other surface's [`equation`] is a [`bivariate`]
//! polynomial G(u, v) of degree at most four in each. The section is the set of zeros of G. A
//! *branch* is one zero of G(u, ·), followed as u grows. The steps are these.
//!
//! 1. [`shared_curves`]: a meridian or a parallel that lies on the other surface is a curve of the
//!    section by itself. Its factor is divided out of G.
//! 2. [`events`]: the places where branches cross, turn back or leave the range of v. Where there
//!    are more than two branches, [`probes`] helps to find them. [`turning_points`] refines them.
//! 3. [`stations`]: the meridians through the events, each with the *nodes* at which the section
//!    meets it. Between two stations, the branches keep their number and their order.
//! 4. [`branches`]: the branches between each two stations, and the nodes that they join.
//! 5. [`curves`]: the branches are chained into curves, which [`fit`] turns into series.

mod bivariate;
mod branches;
mod curves;
mod equation;
mod events;
mod fit;
mod probes;
mod shared_curves;
mod stations;
#[cfg(test)]
mod tests;
mod turning_points;

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};

use self::bivariate::Bivariate;
use self::probes::Effort;
use self::shared_curves::SharedCurves;
use super::{Section, Unresolved, ruled_range};
use crate::frame::wrapped;
use crate::polynomial::{Domain, Parameters, Polynomial, Ratio};
use crate::roots::Zeros;
use crate::tolerance::{MULTIPLE_ROOT, contact_zone};
use crate::{Bounds, Form, Point, SKEW, Surface};

pub(super) fn section(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let mut found = Section::default();
    let Some(mut sweep) = Sweep::new(swept, other, window, tolerance) else {
        return Ok(found);
    };
    let shared = shared_curves::divide_out(&mut sweep, &mut found);
    if sweep.equation.degrees.contains(&0) {
        // What is left depends on one parameter only, so it has no branches.
        return Ok(found);
    }

    // If probes miss an event, the branches do not join up, and the sweep is done again with more.
    // An attempt may adjust the equation, so each starts from this copy.
    let equation = sweep.equation;
    for effort in Effort::SCHEDULE {
        sweep.equation = equation;
        let outcome = attempt(&mut sweep, &shared, effort, found.clone());
        if outcome.is_ok() || !sweep.needs_probes() {
            return outcome;
        }
    }
    Err(Unresolved)
}

/// Steps 2 to 5, which add to what has been `found`.
fn attempt(
    sweep: &mut Sweep,
    shared: &SharedCurves,
    effort: Effort,
    mut found: Section,
) -> Result<Section, Unresolved> {
    let events = events::find(sweep, shared, effort);
    let stations = stations::through(sweep, events);
    let branches = branches::between(sweep, &stations)?;
    curves::add(sweep, &stations, &branches, &mut found)?;
    Ok(found)
}

/// The two surfaces, and the equation of one on the other.
struct Sweep<'a> {
    swept: Surface,
    other: &'a Surface,
    /// G, in tan(u/2) and in v, or in tan(v/2) if v is an angle.
    equation: Bivariate,
    /// The part of v that is searched. On a ring torus it is a whole turn, cut at no special place.
    range: [f64; 2],
    /// mm. A length typical of the searched part.
    size: f64,
    tolerance: f64,
    /// Once a curve has been divided out, the factor that turns a value of G into an underestimate
    /// of the distance from a zero.
    residual_scale: Option<f64>,
    /// The values of u at which a branch met more or fewer zeros than it expected. An event was
    /// missed near each, so the next attempt probes there.
    miscounts: RefCell<Vec<f64>>,
}

/// An extremum of G along a meridian. Two branches are near each other only around one of these.
#[derive(Clone, Copy)]
struct Extremum {
    v: f64,
    /// See [`Sweep::gap`].
    gap: f64,
}

impl<'a> Sweep<'a> {
    /// `None` if the swept surface is not in the window.
    fn new(swept: &Surface, other: &'a Surface, window: &Bounds, tolerance: f64) -> Option<Self> {
        let mut swept = swept.clone();
        let mut range = swept.latitudes();
        let size;
        if let Form::Torus { major, minor } = swept.form {
            if swept.is_ring() {
                range = [SKEW.x - PI, SKEW.x + PI];
            }
            size = major.abs() + minor;
        } else {
            let [low, high] = ruled_range(&swept, window);
            let low = low.max(range[0]);
            if low >= high {
                return None;
            }
            // The coefficients are best conditioned with v = 0 in the middle of the window.
            let ([rho, z], _) = swept.meridian(0.5 * (low + high));
            swept.frame.origin += swept.frame.z * z;
            if let Form::Cone { radius, .. } = &mut swept.form {
                *radius = rho;
            }
            range = [0.5 * (low - high), 0.5 * (high - low)];
            size = rho + range[1];
        }
        Some(Self {
            equation: equation::on(&swept, other),
            swept,
            other,
            range,
            size,
            tolerance,
            residual_scale: None,
            miscounts: RefCell::default(),
        })
    }

    /// Whether the swept surface is a torus.
    fn is_v_an_angle(&self) -> bool {
        self.swept.is_closed()
    }

    /// Whether a meridian can have more than two zeros, as only that of a torus can.
    fn needs_probes(&self) -> bool {
        self.equation.degrees[1] > 2
    }

    fn range_width(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// The value of v a `fraction` of the way through its range.
    fn v_at(&self, fraction: f64) -> f64 {
        self.range[0] + self.range_width() * fraction
    }

    /// Where to seek zeros in v: in the range and a `margin` around it, or on the whole turn.
    fn v_domain(&self, margin: f64) -> Domain {
        if self.is_v_an_angle() {
            Domain::Turn
        } else {
            Domain::Between(self.range[0] - margin, self.range[1] + margin)
        }
    }

    /// `v` as the ratio that the equation takes.
    fn v_ratio(&self, v: f64) -> Ratio {
        if self.is_v_an_angle() {
            Ratio::half_angle(v)
        } else {
            Ratio::of(v)
        }
    }

    /// `v − w`, the shorter way round if they are angles.
    fn v_difference(&self, v: f64, w: f64) -> f64 {
        if self.is_v_an_angle() {
            wrapped(v - w)
        } else {
            v - w
        }
    }

    fn v_distance(&self, v: f64, w: f64) -> f64 {
        self.v_difference(v, w).abs()
    }

    /// Radians. The angle that a contact zone takes up on the swept surface.
    fn contact_angle(&self) -> f64 {
        contact_zone(self.tolerance) / self.size
    }

    /// G along the meridian at `u`.
    fn on_meridian(&self, u: f64) -> Polynomial {
        self.equation.with_first(Ratio::half_angle(u))
    }

    /// G along the parallel at `v`.
    fn on_parallel(&self, v: f64) -> Polynomial {
        self.equation.transposed().with_first(self.v_ratio(v))
    }

    /// G(u, v).
    fn value(&self, u: f64, v: f64) -> f64 {
        self.on_meridian(u).at_ratio(self.v_ratio(v))
    }

    fn point(&self, u: f64, v: f64) -> Point {
        self.swept.point(u, v)
    }

    /// mm. How far `(u, v)` is from being a zero: its distance from either sheet of the other
    /// surface.
    fn gap(&self, u: f64, v: f64) -> f64 {
        let gap = self.other.gap(&self.point(u, v));
        match self.residual_scale {
            // Every point beside a curve that was divided out is near the other surface. It counts
            // as a zero only if what is left of G is small there too.
            Some(scale) => gap.max(scale * self.value(u, v).abs()),
            None => gap,
        }
    }

    /// Whether `(u, v)` is within tolerance of being a zero.
    fn touches(&self, u: f64, v: f64) -> bool {
        self.gap(u, v) <= self.tolerance
    }

    /// The changes of sign on the meridian at `u`, ascending within the range.
    fn crossings(&self, u: f64) -> Parameters {
        let zeros = self.on_meridian(u).zeros(self.v_domain(0.0), |_| false);
        self.in_range(zeros.iter().map(|zero| zero.at).collect())
    }

    /// The extrema on the meridian at `u`, ascending within the range.
    fn extrema(&self, u: f64) -> Parameters {
        self.in_range(self.on_meridian(u).extrema(self.v_domain(0.0)))
    }

    /// The extremum at `u` that is nearest the other surface.
    fn nearest_extremum(&self, u: f64) -> Option<Extremum> {
        let extrema = self.extrema(u).into_iter().map(|v| Extremum {
            v,
            gap: self.gap(u, v),
        });
        extrema.min_by(|a, b| a.gap.total_cmp(&b.gap))
    }

    /// Brings angles from a whole turn into the range, and drops those that are outside it.
    fn in_range(&self, mut values: Parameters) -> Parameters {
        if self.is_v_an_angle() {
            for v in &mut values {
                *v = self.range[0] + (*v - self.range[0]).rem_euclid(TAU);
            }
            values.retain(|v| *v <= self.range[1]);
            values.sort_unstable_by(f64::total_cmp);
        }
        values
    }
}

/// The zeros of G along a curve on which distances say nothing: one that lies on the other surface,
/// or an end of the range. An extremum counts if its value is noise beside the coefficients.
fn zeros_to_rounding(polynomial: &Polynomial, domain: Domain) -> Zeros {
    let floor = MULTIPLE_ROOT * polynomial.norm();
    polynomial.zeros(domain, |x| {
        let value = match domain {
            Domain::Turn => polynomial.at_ratio(Ratio::half_angle(x)),
            Domain::Between(..) => polynomial.at(x),
        };
        value.abs() <= floor
    })
}
