//! Step 2: the places where the branches change in number or in order.
//!
//! - At a *singular* point the surfaces are tangent, or one has an apex. Any even number of
//!   branches may meet there, or none.
//! - At a *turning point* the section is tangent to a meridian, so two branches begin or end.
//! - At an *exit* a branch reaches an end of the range of v.
//!
//! The first two are double zeros of G(u, ·), and so zeros of its discriminant. If G is quadratic
//! in v, the discriminant changes sign at a turning point and touches zero at a tangency. At a
//! higher degree it is too ill-conditioned for that. The swept surface is then a torus, whose
//! tangencies are found from its centre circle, and whose turning points by [`probes`].

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::bivariate::Weights;
use super::probes::{self, Effort};
use super::shared_curves::SharedCurves;
use super::{Sweep, zeros_to_rounding};
use crate::frame::wrapped;
use crate::polynomial::{Domain, Polynomial, Ratio};
use crate::tolerance::{BESIDE, PARALLEL, RESIDUAL, SAME_ANGLE};

/// Relative to the contact angle: the most that two normals differ at a tangency of a torus.
const MOST_TILT: f64 = 0.1;

/// The most steps of Newton's method towards a turning point. It starts close to one, or fails.
const MOST_NEWTON_STEPS: usize = 8;

/// Radians. A step of that method this small leaves u well within [`SAME_ANGLE`] of the answer.
const LAST_NEWTON_STEP: f64 = 0.1 * SAME_ANGLE;

/// Tolerances. Two places this close are one contact, whatever lies between them.
const SAME_CONTACT: f64 = 4.0;

/// Relative to the size: two places this far apart are separate contacts, whatever lies between.
const SEPARATE_CONTACTS: f64 = 0.05;

/// Relative to the distance of two places: if they are less far apart than this in u, they count
/// as being on one meridian.
const SAME_MERIDIAN: f64 = 0.01;

/// What happens at an event or at a node. Where two coincide, the earlier in this list prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// The surfaces are tangent, or one has an apex.
    Singular,
    /// A branch reaches an end of the range.
    Exit,
    /// The section is smooth: it passes through the meridian, or turns back.
    Regular,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub u: f64,
    pub v: f64,
    pub kind: Kind,
}

/// All the events. The equation is adjusted so that it is exactly singular at each tangency.
pub(super) fn find(sweep: &mut Sweep, shared: &SharedCurves, effort: Effort) -> Vec<Event> {
    // At an apex a branch passes from one sheet of the other surface to the second, so it is always
    // an event. But G is not singular there if a shared curve through it was divided out.
    let mut events = Vec::new();
    let mut apexes_on_shared_curves = Vec::new();
    for [u, v] in apexes_of_other(sweep) {
        if shared.pass_near(sweep, u, v) {
            apexes_on_shared_curves.push([u, v]);
        } else {
            add_singular(sweep, u, v, &mut events);
        }
    }
    if sweep.needs_probes() {
        add_tangencies_of_torus(sweep, shared, &mut events);
    } else if let Some(discriminant) = sweep.equation.discriminant() {
        read_discriminant(sweep, &discriminant, &mut events);
    }
    if !events.is_empty() {
        make_singular(sweep, &events);
    }
    for [u, v] in apexes_on_shared_curves {
        add_singular(sweep, u, v, &mut events);
    }
    add_turning_points(sweep, effort, &mut events);
    add_exits(sweep, &mut events);
    events
}

/// The parameters of the other surface's apexes that lie on the searched part of the swept one.
fn apexes_of_other(sweep: &Sweep) -> SmallVec<[[f64; 2]; 2]> {
    let mut places = SmallVec::new();
    for apex in sweep.other.apexes() {
        if sweep.swept.distance(&apex).abs() <= sweep.tolerance
            && !sweep.swept.is_apex(&apex, sweep.tolerance)
        {
            let (u, v) = sweep.swept.parameters(&apex);
            let is_in_range =
                sweep.is_v_an_angle() || (sweep.range[0]..sweep.range[1]).contains(&v);
            if is_in_range && sweep.touches(u, v) {
                places.push([u, v]);
            }
        }
    }
    places
}

/// Adds a singular event, unless it is part of the same contact as an earlier one.
fn add_singular(sweep: &Sweep, u: f64, v: f64, events: &mut Vec<Event>) {
    if !events
        .iter()
        .any(|event| is_same_contact(sweep, event, u, v))
    {
        events.push(Event {
            u,
            v,
            kind: Kind::Singular,
        });
    }
}

/// Whether the surfaces stay within tolerance from a singular event to the extremum at `(u, v)`.
fn is_same_contact(sweep: &Sweep, event: &Event, u: f64, v: f64) -> bool {
    let distance = (sweep.point(u, v) - sweep.point(event.u, event.v)).norm();
    if distance <= SAME_CONTACT * sweep.tolerance {
        return true;
    }
    let is_nearby = distance < SEPARATE_CONTACTS * sweep.size;
    if !is_nearby {
        return false;
    }
    let u_step = wrapped(u - event.u);
    let v_step = sweep.v_difference(v, event.v);
    let middle = event.u + 0.5 * u_step;
    if sweep.touches(middle, event.v + 0.5 * v_step) {
        return true;
    }
    // A long contact may be curved in the parameters, so that the point half way misses it. It then
    // passes through an extremum of the meridian half way.
    let v_reach = 2.0 * v_step.abs() + SAME_ANGLE.sqrt();
    let is_on_contact =
        |w: &f64| sweep.v_distance(*w, event.v) <= v_reach && sweep.touches(middle, *w);
    u_step.abs() * sweep.size > SAME_MERIDIAN * distance
        && sweep.extrema(middle).iter().any(is_on_contact)
}

/// For a G that is quadratic in v: adds the tangencies, and returns u at each turning point.
fn read_discriminant(
    sweep: &Sweep,
    discriminant: &Polynomial,
    events: &mut Vec<Event>,
) -> Vec<f64> {
    let contact_at = |u: f64| {
        sweep
            .nearest_extremum(u)
            .filter(|nearest| nearest.gap <= sweep.tolerance)
    };
    let mut turning = Vec::new();
    for zero in discriminant.zeros(Domain::Turn, |u| contact_at(u).is_some()) {
        if zero.is_touching
            && let Some(contact) = contact_at(zero.at)
        {
            add_singular(sweep, zero.at, contact.v, events);
        } else {
            turning.push(zero.at);
        }
    }
    turning
}

/// A torus is tangent to a surface where its centre circle is tangent to that surface's offset.
fn add_tangencies_of_torus(sweep: &Sweep, shared: &SharedCurves, events: &mut Vec<Event>) {
    for u in probes::centre_circle_extrema(sweep) {
        for v in sweep.extrema(u) {
            // Branches that cross on the other surface's second sheet also change their order.
            let point = sweep.point(u, v);
            let other_normal = sweep.other.normal_of_nearer_sheet(&point);
            let tilt = sweep.swept.normal(&point).cross(&other_normal).norm();
            if sweep.touches(u, v)
                && tilt <= MOST_TILT * sweep.contact_angle()
                && !shared.pass_near(sweep, u, v)
            {
                add_singular(sweep, u, v, events);
            }
        }
    }
}

/// Makes G and both its derivatives vanish at each event, by the least change. If a gap of g were
/// left at a tangency, the branches would miss the point by about the square root of g.
fn make_singular(sweep: &mut Sweep, events: &[Event]) {
    // The values come first, since a later condition is dropped if it nearly repeats earlier ones.
    let mut conditions: SmallVec<[[Weights; 2]; 6]> = SmallVec::new();
    let mut slopes: SmallVec<[[Weights; 2]; 4]> = SmallVec::new();
    for event in events {
        let u = Ratio::half_angle(event.u);
        let v = sweep.v_ratio(event.v);
        let v_rates = if sweep.is_v_an_angle() {
            [v.c, -v.s]
        } else {
            [1.0, 0.0]
        };
        let in_u = sweep.equation.evaluation(0, u, [u.c, -u.s]);
        let in_v = sweep.equation.evaluation(1, v, v_rates);
        conditions.push([in_u.value, in_v.value]);
        slopes.push([in_u.slope, in_v.value]);
        slopes.push([in_u.value, in_v.slope]);
    }
    conditions.extend(slopes);
    let v_unit = if sweep.is_v_an_angle() {
        1.0
    } else {
        sweep.size
    };
    sweep.equation = sweep.equation.nearest_with(&conditions, v_unit);
}

/// Adds the turning points to `events`, all of which are singular so far.
fn add_turning_points(sweep: &Sweep, effort: Effort, events: &mut Vec<Event>) {
    debug_assert!(events.iter().all(|event| event.kind == Kind::Singular));

    // There is a turning point at each `certain` value of u, and there may be one near each of the
    // `suspects`. Where one pair of branches ends just as another begins, their number stays the
    // same, but the discriminant has an extremum.
    let mut certain = Vec::new();
    let mut suspects = Vec::new();
    if let Some(discriminant) = sweep.equation.discriminant() {
        if sweep.needs_probes() {
            suspects.extend(discriminant.extrema(Domain::Turn));
            suspects.extend(sweep.miscounts.borrow().iter().take(probes::MOST_MISCOUNTS));
        } else {
            certain = read_discriminant(sweep, &discriminant, events);
        }
    }
    suspects.extend(events.iter().map(|event| event.u));
    if sweep.needs_probes() {
        certain = probes::turning_meridians(sweep, &suspects, effort);
    }

    for u in certain {
        let nearest = sweep.nearest_extremum(u).map(|nearest| nearest.v);
        add_turning_points_near(sweep, u, nearest, events);
    }
    for u in suspects {
        add_turning_points_near(sweep, u, None, events);
    }
}

/// Follows each extremum at `u` that is close to the other surface to a turning point. The one at
/// `certain_v` is known to be at a turning point, and is kept even if it cannot be refined.
fn add_turning_points_near(sweep: &Sweep, u: f64, certain_v: Option<f64>, events: &mut Vec<Event>) {
    for v in sweep.extrema(u) {
        if Some(v) == certain_v {
            let place = refine_turning_point(sweep, u, v).unwrap_or([u, v]);
            add_turning_point(sweep, place, events);
        } else if sweep.gap(u, v) <= RESIDUAL * sweep.size
            && let Some(place) = refine_turning_point(sweep, u, v)
        {
            add_turning_point(sweep, place, events);
        }
    }
}

/// Adds a turning point, unless it is known already or is part of a tangent contact.
fn add_turning_point(sweep: &Sweep, [u, v]: [f64; 2], events: &mut Vec<Event>) {
    let covers = |event: &Event| {
        if event.kind == Kind::Singular {
            is_same_contact(sweep, event, u, v)
        } else {
            // Beside a turning point v changes as the square root of u, and is known less well.
            wrapped(u - event.u).abs() <= PARALLEL && sweep.v_distance(v, event.v) <= BESIDE.sqrt()
        }
    };
    if !events.iter().any(covers) {
        events.push(Event {
            u,
            v,
            kind: Kind::Regular,
        });
    }
}

/// Follows the extremum at `(start, v)` a short way, to where it is a double zero. At an extremum G
/// does not change with v, so this is Newton's method in u alone.
fn refine_turning_point(sweep: &Sweep, start: f64, mut v: f64) -> Option<[f64; 2]> {
    let mut u = start;
    for _ in 0..MOST_NEWTON_STEPS {
        let ratio = Ratio::half_angle(u);
        let in_u = sweep
            .equation
            .evaluation(0, ratio, [0.5 * ratio.c, -0.5 * ratio.s]);
        let on_parallel = sweep.on_parallel(v);
        let step =
            weighted_sum(&in_u.value, &on_parallel) / weighted_sum(&in_u.slope, &on_parallel);
        u -= step;
        let is_nearby = (u - start).abs() <= RESIDUAL;
        if !is_nearby {
            return None;
        }
        let extrema = sweep.extrema(u).into_iter();
        v = extrema.min_by(|a, b| sweep.v_distance(*a, v).total_cmp(&sweep.v_distance(*b, v)))?;
        if step.abs() <= LAST_NEWTON_STEP {
            return Some([u, v]);
        }
    }
    None
}

fn weighted_sum(weights: &Weights, polynomial: &Polynomial) -> f64 {
    weights
        .iter()
        .zip(&polynomial.coefficients)
        .map(|(a, b)| a * b)
        .sum()
}

/// Adds the zeros on the parallels at the ends of the range. On a whole turn, the two are one.
fn add_exits(sweep: &Sweep, events: &mut Vec<Event>) {
    let is_whole_turn = sweep.is_v_an_angle() && sweep.range_width() >= TAU - SAME_ANGLE;
    let ends = if is_whole_turn {
        &sweep.range[..1]
    } else {
        &sweep.range[..]
    };
    for &v in ends {
        for zero in zeros_to_rounding(&sweep.on_parallel(v), Domain::Turn) {
            events.push(Event {
                u: zero.at,
                v,
                kind: Kind::Exit,
            });
        }
    }
}
