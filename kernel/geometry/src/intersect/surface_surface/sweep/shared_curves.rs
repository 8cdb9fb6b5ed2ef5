//! Step 1: the meridians and parallels that lie on the other surface.
//!
//! G vanishes all along such a curve, so it has a factor in one variable only: twice, if the
//! surfaces are tangent there. The curve is added to the section as the line or circle that it is.
//! Its factor is divided out, so that the later steps see only branches that vary with u.

use std::f64::consts::TAU;

use super::bivariate::Bivariate;
use super::{Section, Sweep, zeros_to_rounding};
use crate::frame::wrapped;
use crate::polynomial::{Domain, Parameters, Ratio};
use crate::tolerance::{MULTIPLE_ROOT, RESIDUAL};
use crate::{Curve, OFF_CENTRE, SKEW, Span};

/// The fractions at which a curve is tested. A quartic with five zeros vanishes everywhere.
const SAMPLES: [f64; 5] = [0.0, 0.23, 0.58, 0.81, 0.97];

/// Relative to the size, a double factor that is exact only within tolerance leaves about the
/// tolerance behind after one division. A distinct curve nearby leaves at least its square root.
/// This power of the tolerance lies between the two.
const REPEATED_FACTOR_POWER: f64 = 0.75;

/// The whole curves of the swept surface that lie on the other.
pub(super) struct SharedCurves {
    /// Their values of u.
    pub meridians: Parameters,
    /// Their values of v. An apex counts as a parallel of no size.
    pub parallels: Parameters,
}

impl SharedCurves {
    /// Whether `(u, v)` is within a contact zone of one of them.
    pub fn pass_near(&self, sweep: &Sweep, u: f64, v: f64) -> bool {
        let zone = sweep.contact_angle();
        self.meridians
            .iter()
            .any(|meridian| wrapped(u - meridian).abs() <= zone)
            || self
                .parallels
                .iter()
                .any(|parallel| sweep.v_distance(v, *parallel) <= zone)
    }
}

/// Adds the shared curves to `found`, and removes them from the equation.
pub(super) fn divide_out(sweep: &mut Sweep, found: &mut Section) -> SharedCurves {
    let shared = SharedCurves {
        meridians: find_meridians(sweep),
        parallels: find_parallels(sweep),
    };
    if shared.meridians.is_empty() && shared.parallels.is_empty() {
        return shared;
    }
    for &u in &shared.meridians {
        let elsewhere = Ratio::half_angle(u + SKEW.z);
        sweep.equation = without_factor(sweep, sweep.equation, Ratio::half_angle(u), elsewhere);
        let [start, end] = sweep.range;
        found.curves.push(match sweep.swept.generator(u) {
            Curve::Conic(circle) => circle.whole(),
            curve => Span { curve, start, end },
        });
    }
    for &v in &shared.parallels {
        let longest_step = if sweep.is_v_an_angle() { 1.0 } else { f64::MAX };
        let elsewhere = sweep.v_ratio(v + SKEW.z * sweep.range_width().min(longest_step));
        let transposed = sweep.equation.transposed();
        sweep.equation =
            without_factor(sweep, transposed, sweep.v_ratio(v), elsewhere).transposed();
        found.add_parallel(sweep.swept.parallel(v), sweep.tolerance);
    }
    add_junctions(sweep, &shared, found);
    sweep.residual_scale = Some(RESIDUAL * sweep.size / largest_value(sweep));
    shared
}

/// A shared meridian crosses every parallel, so the zeros on any one parallel are the candidates.
fn find_meridians(sweep: &Sweep) -> Parameters {
    let is_shared = |u: f64| {
        SAMPLES
            .iter()
            .all(|fraction| sweep.touches(u, sweep.v_at(*fraction)))
    };
    let mut meridians = Parameters::new();
    for zero in sweep
        .on_parallel(sweep.v_at(OFF_CENTRE))
        .zeros(Domain::Turn, is_shared)
    {
        if is_shared(zero.at) {
            meridians.push(zero.at);
        }
    }
    meridians
}

/// Likewise, the zeros on any one meridian are the candidates for shared parallels.
fn find_parallels(sweep: &Sweep) -> Parameters {
    let is_shared = |v: f64| {
        SAMPLES
            .iter()
            .all(|fraction| sweep.touches(TAU * fraction, v))
    };
    let is_apex = |v: f64| sweep.swept.radius_at(v).abs() <= sweep.tolerance;
    let mut parallels = Parameters::new();
    for zero in sweep
        .on_meridian(SKEW.y)
        .zeros(sweep.v_domain(0.0), is_shared)
    {
        if !is_apex(zero.at) && is_shared(zero.at) {
            parallels.push(zero.at);
        }
    }
    // An apex is at an end of the range, where it is known more exactly than as a zero.
    for v in sweep.range {
        if is_apex(v) && is_shared(v) {
            parallels.push(v);
        }
    }
    parallels.dedup_by(|a, b| sweep.v_distance(*a, *b) <= MULTIPLE_ROOT);
    parallels
}

/// `equation` without the factor that vanishes where its first variable is `at`, however often that
/// is repeated. Its size `elsewhere` is the measure of what counts as vanishing.
fn without_factor(
    sweep: &Sweep,
    mut equation: Bivariate,
    at: Ratio,
    elsewhere: Ratio,
) -> Bivariate {
    let threshold = (sweep.tolerance / sweep.size).powf(REPEATED_FACTOR_POWER);
    while equation.degrees[0] > 0 {
        equation = equation.deflated(at);
        if equation.with_first(at).norm() >= threshold * equation.with_first(elsewhere).norm() {
            break;
        }
    }
    equation
}

/// Adds the points where a shared curve meets another part of the section. The surfaces are tangent
/// at each of them.
fn add_junctions(sweep: &Sweep, shared: &SharedCurves, found: &mut Section) {
    for &u in &shared.meridians {
        for zero in zeros_to_rounding(&sweep.on_meridian(u), sweep.v_domain(0.0)) {
            found.points.push(sweep.point(u, zero.at));
        }
        for &v in &shared.parallels {
            found.points.push(sweep.point(u, v));
        }
    }
    for &v in &shared.parallels {
        if sweep.swept.radius_at(v) > sweep.tolerance {
            for zero in zeros_to_rounding(&sweep.on_parallel(v), Domain::Turn) {
                found.points.push(sweep.point(zero.at, v));
            }
        }
    }
}

/// About the greatest size of G on the swept surface. It is never zero.
fn largest_value(sweep: &Sweep) -> f64 {
    let mut largest = f64::MIN_POSITIVE;
    for around in SAMPLES {
        for along in SAMPLES {
            largest = largest.max(sweep.value(TAU * around, sweep.v_at(along)).abs());
        }
    }
    largest
}
