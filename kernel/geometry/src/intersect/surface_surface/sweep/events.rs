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
use super::{Sweep, turning_points, zeros_to_rounding};
use crate::frame::wrapped;
use crate::polynomial::{Domain, Polynomial, Ratio};
use crate::tolerance::SAME_ANGLE;

/// Relative to the contact angle: the most that two normals differ at a tangency of a torus.
const MOST_TILT: f64 = 0.1;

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
pub(super) fn is_same_contact(sweep: &Sweep, event: &Event, u: f64, v: f64) -> bool {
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
        turning_points::add_near(sweep, u, nearest, events);
    }
    for u in suspects {
        turning_points::add_near(sweep, u, None, events);
    }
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
