//! A span against a plane, a cylinder, a cone, a sphere or a torus.
//!
//! Along a line or a conic, the surface's equation is a polynomial, whose extrema separate the
//! zeros of the distance. Along any other curve the extrema are found by sampling. Either way, the
//! true distance at each extremum says whether the span touches the surface there.

use smallvec::SmallVec;

use super::survey::{Breaks, CubicEstimate, Sample, is_interior, reach_of_arc, unroll_from};
use super::{Contact, Meeting, contact_at};
use crate::intersect::implicit;
use crate::polynomial::Domain;
use crate::roots::{Break, signs_differ, solve, zeros_from_breaks};
use crate::tolerance::{WIDEST_CONTACT, contact_zone};
use crate::{Conic, Curve, OFF_CENTRE, Span, Surface, Vector};

/// How often a piece of the span is halved at most.
const MOST_HALVINGS: u32 = 30;

/// Halving stops at this many breaks, which bounds the work where the distance is all noise.
const MOST_BREAKS: usize = 2000;

/// Relative to the surface's radius: the longest chord over which a cubic describes the distance.
const LONGEST_CHORD: f64 = 0.7;

/// Relative to the surface's radius: a contact with this spread is not widened any more.
const WIDEST_SPREAD: f64 = 0.05;

pub(super) fn intersect(span: &Span, surface: &Surface, tolerance: f64) -> Meeting {
    let mut survey = Survey {
        span,
        surface,
        tolerance,
        breaks: Breaks::new(),
    };
    survey.find_breaks();
    let Some(first_clear) = survey.breaks.iter().position(|cut| !cut.is_near_zero) else {
        return Meeting::Lies;
    };
    if span.is_closed() {
        unroll_from(&mut survey.breaks, first_clear, span);
    }

    let zeros = zeros_from_breaks(&survey.breaks, |a, b| {
        solve(|t| survey.distance(t), (a.at, a.value), (b.at, b.value))
    });
    let mut contacts = SmallVec::new();
    for zero in &zeros {
        if is_interior(span, zero.at) {
            let mut contact = contact_at(span, surface, span.unwrapped(zero.at), tolerance);
            if zero.is_touching {
                survey.widen(&mut contact);
            }
            contacts.push(contact);
        }
    }
    Meeting::At(contacts)
}

/// Collects the breaks of the distance from a surface along a span.
struct Survey<'a> {
    span: &'a Span,
    surface: &'a Surface,
    tolerance: f64,
    breaks: Breaks,
}

impl Survey<'_> {
    /// Finds all the breaks, and puts them in order.
    fn find_breaks(&mut self) {
        let span = self.span;
        match &span.curve {
            Curve::Line { direction, .. } => self.add_breaks_of_line(direction),
            Curve::Conic(conic) if implicit::is_quartic_along(self.surface, conic) => {
                self.add_breaks_of_conic(conic);
            }
            _ => self.add_breaks_by_sampling(),
        }
        if !span.is_closed() {
            self.add_extremum(span.start);
            self.add_extremum(span.end);
        }
        // Before the span is said to lie on the surface, an arbitrary point of it must do so too.
        if self.breaks.iter().all(|cut| cut.is_near_zero) {
            let t = span.at(OFF_CENTRE);
            self.add_if_clear(t, self.distance(t));
        }
        self.breaks.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
    }

    fn add_breaks_of_line(&mut self, direction: &Vector) {
        // The coefficients are best conditioned about the middle of the span.
        let middle = self.span.at(0.5);
        let half = 0.5 * (self.span.end - self.span.start);
        let equation =
            implicit::along_line(self.surface, &self.span.curve.point(middle), direction);
        for t in equation.extrema(Domain::Between(-half, half)) {
            self.add_extremum(middle + t);
        }
    }

    fn add_breaks_of_conic(&mut self, conic: &Conic) {
        let (extrema, seams) = implicit::along_conic(self.surface, conic).extrema_and_seams();
        for angle in extrema {
            let t = self.span.unwrapped(angle);
            if t < self.span.end {
                self.add_extremum(t);
            }
        }
        for angle in seams {
            let t = self.span.unwrapped(angle);
            if t < self.span.end {
                self.add_if_clear(t, self.distance(t));
            }
        }
    }

    fn add_breaks_by_sampling(&mut self) {
        let span = self.span;
        let mut previous_slope = None;
        for [from, to] in span.pieces() {
            if let Curve::Series(series) = &span.curve
                && !self
                    .surface
                    .may_meet(&series.bounds_at(0.5 * (from + to)).padded(self.tolerance))
            {
                self.add_if_clear(from, self.distance(from));
                self.add_if_clear(to, self.distance(to));
                previous_slope = None;
                continue;
            }
            // The speed jumps between segments, so each is sampled on its own side of the joint. An
            // extremum at a joint then shows only as a change of sign across it.
            let first = self.sample(from);
            let last = self.sample(to.next_down());
            if previous_slope.is_some_and(|slope| signs_differ(slope, first.slope)) {
                self.add_extremum(from);
            }
            self.search(first, last, 0);
            previous_slope = Some(last.slope);
        }
        if span.is_closed()
            && let Some(slope) = previous_slope
            && signs_differ(slope, self.sample(span.start).slope)
        {
            self.add_extremum(span.start);
        }
    }

    /// Adds the extrema that matter between two samples of one piece, and then the second sample.
    ///
    /// Most intervals are too far from the surface to matter. The rest are halved until they are
    /// short beside the surface's radius and a cubic describes the distance along them.
    fn search(&mut self, a: Sample, b: Sample, depth: u32) {
        let chord = (b.point - a.point).norm();
        let is_clear = a.distance.abs() + b.distance.abs() > reach_of_arc(chord, self.tolerance);
        if !is_clear {
            let estimate = CubicEstimate::between(&a, &b, self.tolerance);
            let is_too_long = depth == 0
                || (chord > LONGEST_CHORD * self.surface.radius_near(&a.point)
                    && chord > self.tolerance);
            let may_halve = depth < MOST_HALVINGS && self.breaks.len() < MOST_BREAKS;
            if may_halve && (is_too_long || estimate.is_doubtful) {
                let middle = self.sample(0.5 * (a.at + b.at));
                self.search(a, middle, depth + 1);
                self.search(middle, b, depth + 1);
                return;
            }
            // Even a very shallow extremum is added, since it may be a contact of high order.
            if estimate.has_relevant_extremum {
                let at = solve(|t| self.sample(t).slope, (a.at, a.slope), (b.at, b.slope));
                self.add_extremum(at);
            }
        }
        self.add_if_clear(b.at, b.distance);
    }

    /// Doubles the spread of a tangent contact while the span stays within tolerance on either
    /// side. A contact of high order does so for much longer than a plain tangency.
    fn widen(&self, contact: &mut Contact) {
        let (_, velocity) = self.span.curve.jet(contact.at);
        let speed = velocity.norm();
        let at = contact.at;
        let touches_at = |length: f64| self.distance(at + length / speed).abs() <= self.tolerance;
        while contact.spread < WIDEST_CONTACT * contact_zone(self.tolerance)
            && contact.spread < WIDEST_SPREAD * self.surface.radius_near(&contact.point)
            && (touches_at(2.0 * contact.spread) || touches_at(-2.0 * contact.spread))
        {
            contact.spread *= 2.0;
        }
    }

    /// Adds an extremum or an end, which is a contact if it is within tolerance.
    fn add_extremum(&mut self, at: f64) {
        let value = self.distance(at);
        self.breaks.push(Break {
            at,
            value,
            is_near_zero: value.abs() <= self.tolerance,
        });
    }

    /// Adds an ordinary place, unless it is too near the surface to have a sign.
    fn add_if_clear(&mut self, at: f64, distance: f64) {
        if distance.abs() > self.tolerance {
            self.breaks.push(Break::signed(at, distance));
        }
    }

    fn distance(&self, t: f64) -> f64 {
        self.surface.distance(&self.span.curve.point(t))
    }

    fn sample(&self, at: f64) -> Sample {
        let (point, velocity) = self.span.curve.jet(at);
        let (distance, normal) = self.surface.probe(&point);
        Sample {
            at,
            point,
            distance,
            slope: normal.dot(&velocity),
        }
    }
}
