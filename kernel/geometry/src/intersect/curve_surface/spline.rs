//! A span against a spline.
//!
//! The spline's tree of slabs shows most of the span to be clear of it. What is left is halved
//! until the feet of its ends are on one nearly flat part of the spline, and a cubic describes the
//! distance between them. The distance also changes sign without passing zero, beyond the spline's
//! sides and between two of its folds, so each zero is checked.

use smallvec::SmallVec;

use super::survey::{
    Breaks, CubicEstimate, LONGEST_ARC_PER_CHORD, Sample, is_interior, reach_of_arc, unroll_from,
};
use super::{Contact, Meeting};
use crate::roots::{Break, signs_differ, solve, solve_within, zeros_from_breaks};
use crate::spline::{Leaf, Slab, Spline, Uv};
use crate::tolerance::{FOOT, WIDEST_CONTACT, contact_zone};
use crate::{OFF_CENTRE, Point, Span};

/// How often a piece of the span is halved at most. Half of these may be spent on the tree.
const MOST_HALVINGS: u32 = 40;

/// Halving stops at this many breaks, which bounds the work where the distance is all noise.
const MOST_BREAKS: usize = 20_000;

/// The fractions of an arc at which its distance from its chord is measured.
const SAG_SAMPLES: [f64; 3] = [0.2, 0.5, 0.8];

/// The factor on the greatest of those distances that covers the rest of the arc.
const SAG_SAFETY: f64 = 1.5;

/// Relative to its chord: an arc that sags more than this fills its slab badly, and is halved.
const MOST_SAG: f64 = 0.1;

pub(super) fn intersect(span: &Span, spline: &Spline, tolerance: f64) -> Meeting {
    let mut survey = Survey {
        span,
        spline,
        tolerance,
        breaks: Breaks::new(),
        previous_slope: None,
    };
    survey.find_breaks();
    let mut contacts = SmallVec::new();
    let Some(first_clear) = survey.breaks.iter().position(|cut| !cut.is_near_zero) else {
        if survey.distance(span.at(OFF_CENTRE)).abs() <= tolerance {
            return Meeting::Lies;
        }
        return Meeting::At(contacts);
    };
    if span.is_closed() {
        unroll_from(&mut survey.breaks, first_clear, span);
    }
    for zero in zeros_from_breaks(&survey.breaks, |a, b| survey.crossing(a, b)) {
        if zero.at.is_finite()
            && is_interior(span, zero.at)
            && let Some(contact) = survey.contact_at(span.unwrapped(zero.at))
        {
            contacts.push(contact);
        }
    }
    Meeting::At(contacts)
}

/// A sample, with the place of its foot on the spline.
#[derive(Clone, Copy)]
struct Projection<'a> {
    sample: Sample,
    uv: Uv,
    leaf: &'a Leaf,
}

/// Collects the breaks of the distance from a spline along a span, in ascending order.
struct Survey<'a> {
    span: &'a Span,
    spline: &'a Spline,
    tolerance: f64,
    breaks: Breaks,
    /// The slope at the end of the arc before, unless the tree showed that arc to be clear.
    previous_slope: Option<f64>,
}

impl<'a> Survey<'a> {
    fn find_breaks(&mut self) {
        let span = self.span;
        for piece in span.pieces() {
            self.cull(piece, 0);
        }
        if span.is_closed()
            && let Some(slope) = self.previous_slope
        {
            let first = self.project(span.start).sample;
            self.add(span.end, first.distance, signs_differ(slope, first.slope));
        }
    }

    /// Halves an arc of one piece until the tree shows it to be clear, or until it is nearly
    /// straight and no longer than the leaves beside it.
    fn cull(&mut self, [a, b]: [f64; 2], depth: u32) {
        let from = self.span.curve.point(a);
        let to = self.span.curve.point(b);
        let chord = (to - from).norm();
        let sag = self.sag([a, b], &from, &to);

        let mut is_near_a_leaf = false;
        let slab = Slab::along(from, to, sag);
        let is_too_long = self.spline.any_leaf(&slab, 2.0 * self.tolerance, |leaf| {
            is_near_a_leaf = true;
            chord > 2.0 * leaf.tile.slab.radius().max(self.tolerance) || sag > MOST_SAG * chord
        });
        let middle = a.midpoint(b);
        if !is_near_a_leaf {
            // No crossing is sought next to a break with an infinite value.
            self.breaks.push(Break::signed(middle, f64::INFINITY));
            self.previous_slope = None;
        } else if is_too_long && depth < MOST_HALVINGS / 2 {
            self.cull([a, middle], depth + 1);
            self.cull([middle, b], depth + 1);
        } else {
            self.add_breaks_of_arc([a, b], depth);
        }
    }

    /// A generous estimate of how far the arc between two parameters is from its chord.
    fn sag(&self, [a, b]: [f64; 2], from: &Point, to: &Point) -> f64 {
        if self.span.is_straight() {
            return 0.0;
        }
        let chord = to - from;
        let mut greatest = 0.0f64;
        for fraction in SAG_SAMPLES {
            let offset = self.span.curve.point(a + (b - a) * fraction) - from;
            greatest = greatest.max(offset.cross(&chord).norm() / chord.norm());
        }
        SAG_SAFETY * greatest
    }

    fn add_breaks_of_arc(&mut self, [a, b]: [f64; 2], depth: u32) {
        // The speed jumps between segments, so each is sampled on its own side of the joint. An
        // extremum at a joint then shows only as a change of sign across it.
        let first = self.project(a);
        let last = self.project(b.next_down());
        let turns_at_joint = self
            .previous_slope
            .is_some_and(|slope| signs_differ(slope, first.sample.slope));
        self.add(a, first.sample.distance, self.is_end(a) || turns_at_joint);
        self.search(first, last, depth);
        if self.is_end(b) {
            self.add(b, last.sample.distance, true);
        }
        self.previous_slope = Some(last.sample.slope);
    }

    fn is_end(&self, t: f64) -> bool {
        !self.span.is_closed() && (t == self.span.start || t == self.span.end)
    }

    /// Adds the extrema that matter between two samples, and then the second sample.
    fn search(&mut self, from: Projection<'a>, to: Projection<'a>, depth: u32) {
        let (a, b) = (&from.sample, &to.sample);
        let chord = (b.point - a.point).norm();
        if a.distance.abs() + b.distance.abs() <= reach_of_arc(chord, self.tolerance) {
            let estimate = CubicEstimate::between(a, b, self.tolerance);
            // Hidden extrema do not matter on an arc that stays well within tolerance.
            let farthest = a.distance.abs().max(b.distance.abs()) + 0.25 * estimate.change;
            let lies_on_spline = farthest <= 0.5 * self.tolerance;
            let is_too_long =
                depth == 0 || (chord > self.tolerance && !self.are_feet_close(&from, &to));
            let may_halve = depth < MOST_HALVINGS && self.breaks.len() < MOST_BREAKS;
            if may_halve && (is_too_long || (estimate.is_doubtful && !lies_on_spline)) {
                let middle = self.project(a.at.midpoint(b.at));
                self.search(from, middle, depth + 1);
                self.search(middle, to, depth + 1);
                return;
            }
            if estimate.has_relevant_extremum {
                let slope = |t: f64| self.project(t).sample.slope;
                let at = solve_within(
                    FOOT * (b.at - a.at),
                    slope,
                    (a.at, a.slope),
                    (b.at, b.slope),
                );
                self.add(at, self.distance(at), true);
            }
        }
        self.add(b.at, b.distance, false);
    }

    /// Whether two feet are no farther apart, in the parameters, than either's leaf is wide.
    fn are_feet_close(&self, a: &Projection, b: &Projection) -> bool {
        let b_uv = self.spline.beside(b.uv, a.uv);
        a.leaf.spans(a.uv, b_uv) && b.leaf.spans(a.uv, b_uv)
    }

    /// Adds a break. One that is neither an extremum nor an end is left out if it is too near the
    /// spline to have a sign.
    fn add(&mut self, at: f64, distance: f64, is_extremum: bool) {
        let is_near_zero = distance.abs() <= self.tolerance;
        if is_extremum || !is_near_zero {
            self.breaks.push(Break {
                at,
                value: distance,
                is_near_zero,
            });
        }
    }

    /// The change of sign between two breaks; NaN if they are too far from the spline for it to be
    /// a zero. They may be on different pieces, so twice the usual length of arc is allowed.
    fn crossing(&self, a: &Break, b: &Break) -> f64 {
        let chord = (self.span.curve.point(a.at) - self.span.curve.point(b.at)).norm();
        if a.value.abs() + b.value.abs()
            > 2.0 * LONGEST_ARC_PER_CHORD * chord + 2.0 * self.tolerance
        {
            return f64::NAN;
        }
        solve(|t| self.distance(t), (a.at, a.value), (b.at, b.value))
    }

    /// The contact at a change of sign or at an extremum, if the span is on the spline there.
    fn contact_at(&self, at: f64) -> Option<Contact> {
        let sample = self.project(at).sample;
        let is_on_spline = sample.distance.abs() <= self.tolerance;
        if !is_on_spline {
            return None;
        }
        let (_, velocity) = self.span.curve.jet(at);
        let speed = velocity.norm();
        let zone = contact_zone(self.tolerance);
        let mut spread = (self.tolerance * speed / sample.slope.abs()).min(zone);

        // A contact of high order stays within tolerance for much longer than a plain tangency.
        let touches_at = |length: f64| {
            let t = (at + length / speed).clamp(self.span.start, self.span.end);
            self.distance(t).abs() <= self.tolerance
        };
        while (zone..WIDEST_CONTACT * zone).contains(&spread)
            && (touches_at(spread) || touches_at(-spread))
        {
            spread *= 2.0;
        }
        Some(Contact {
            at,
            point: sample.point,
            spread,
        })
    }

    fn distance(&self, t: f64) -> f64 {
        self.project(t).sample.distance
    }

    fn project(&self, at: f64) -> Projection<'a> {
        let (point, velocity) = self.span.curve.jet(at);
        let (foot, leaf) = self.spline.foot_and_leaf(&point);
        let (distance, normal) = self.spline.height(&foot, &point);
        // The distance grows along the line from the foot. The direction of a very short line is
        // mostly noise, so the normal is used unless the point is past a side.
        let gradient = if self.spline.is_above(&foot, &normal, &point) {
            normal
        } else {
            (point - foot.jet.point) / distance
        };
        let sample = Sample {
            at,
            point,
            distance,
            slope: gradient.dot(&velocity),
        };
        Projection {
            sample,
            uv: foot.uv,
            leaf,
        }
    }
}
