//! What the searches against an analytic surface and against a spline share: the tests that say
//! whether an interval can hide a zero, and the handling of closed spans.

use smallvec::SmallVec;

use crate::roots::{Break, signs_differ};
use crate::{Point, Span};

/// No arc within one piece of a curve is longer than this many times its chord. A half circle has
/// the ratio π/2.
pub(super) const LONGEST_ARC_PER_CHORD: f64 = 1.6;

/// A slope that departs from linear by more than this share of its size may hide two extrema.
const MOST_SLOPE_DEPARTURE: f64 = 0.2;

/// Tolerances. A distance that changes by less than this over an interval is constant there.
const NEGLIGIBLE_CHANGE: f64 = 0.01;

pub(super) type Breaks = SmallVec<[Break; 12]>;

/// The signed distance from the surface at one parameter of the span.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub at: f64,
    pub point: Point,
    pub distance: f64,
    /// The derivative of the distance by the parameter.
    pub slope: f64,
}

/// What the cubic through the distances and slopes of two samples says of the interval between.
pub(super) struct CubicEstimate {
    /// Whether there is an extremum that may be within tolerance of zero, or beyond zero.
    pub has_relevant_extremum: bool,
    /// Whether the distance may reach zero unseen, so that the interval should be halved.
    pub is_doubtful: bool,
    /// A bound on how much the distance changes.
    pub change: f64,
}

impl CubicEstimate {
    #[inline]
    pub fn between(a: &Sample, b: &Sample, tolerance: f64) -> Self {
        let step = b.at - a.at;
        let middle_slope = 1.5 * (b.distance - a.distance) / step - 0.25 * (a.slope + b.slope);
        let has_extremum = signs_differ(a.slope, b.slope);

        // If the slope is nearly linear, it has no zeros but the one that its ends show.
        let departure = (middle_slope - 0.5 * (a.slope + b.slope)).abs();
        let slope_size = if has_extremum {
            (a.slope - b.slope).abs()
        } else {
            a.slope.abs().min(b.slope.abs())
        };
        let may_hide_extrema = departure > MOST_SLOPE_DEPARTURE * slope_size;

        let change = (a.slope.abs() + b.slope.abs() + middle_slope.abs()) * step;
        let may_reach_zero = a.distance.abs().min(b.distance.abs()) <= change + tolerance;
        Self {
            has_relevant_extremum: has_extremum && may_reach_zero,
            is_doubtful: may_hide_extrema
                && may_reach_zero
                && change > NEGLIGIBLE_CHANGE * tolerance,
            change,
        }
    }
}

/// The most that the distances at the ends of an arc can add up to, if it comes within tolerance of
/// the surface. The distance changes no faster than the curve moves.
#[inline]
pub(super) fn reach_of_arc(chord: f64, tolerance: f64) -> f64 {
    LONGEST_ARC_PER_CHORD * chord + 2.0 * tolerance
}

/// Makes the breaks of a closed span run for one period, from the break at `first` to itself. That
/// one is clear of the surface, so no contact is cut in two by the ends.
pub(super) fn unroll_from(breaks: &mut Breaks, first: usize, span: &Span) {
    debug_assert!(!breaks[first].is_near_zero);
    let period = span.end - span.start;
    for earlier in &mut breaks[..first] {
        earlier.at += period;
    }
    breaks.rotate_left(first);
    breaks.push(Break {
        at: breaks[0].at + period,
        ..breaks[0]
    });
}

/// Whether the parameter `t` is not at an end of the span. A closed span has no ends.
#[inline]
pub(super) fn is_interior(span: &Span, t: f64) -> bool {
    span.is_closed() || (span.start < t && t < span.end)
}
