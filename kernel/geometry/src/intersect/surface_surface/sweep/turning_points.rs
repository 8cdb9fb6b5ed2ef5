//! Finds the turning points near a meridian, to full precision.
//!
//! The discriminant and the probes give only an approximate u. At a turning point an extremum of
//! G(u, ·) is a zero, so each extremum that is nearly one is followed until it is.

use super::Sweep;
use super::bivariate::Weights;
use super::events::{Event, Kind, is_same_contact};
use crate::frame::wrapped;
use crate::polynomial::{Polynomial, Ratio};
use crate::tolerance::{BESIDE, PARALLEL, RESIDUAL, SAME_ANGLE};

/// The most steps of Newton's method towards a turning point. It starts close to one, or fails.
const MOST_NEWTON_STEPS: usize = 8;

/// Radians. A step of that method this small leaves u well within [`SAME_ANGLE`] of the answer.
const LAST_NEWTON_STEP: f64 = 0.1 * SAME_ANGLE;

/// Follows each extremum at `u` that is close to the other surface to a turning point. The one at
/// `certain_v` is known to be at a turning point, and is kept even if it cannot be refined.
pub(super) fn add_near(sweep: &Sweep, u: f64, certain_v: Option<f64>, events: &mut Vec<Event>) {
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
