//! Where a span meets a spline.
//!
//! The tree of the spline clears most of the span. What is left is halved until the feet of its ends are on one
//! gentle part of the spline, and the cubic through its ends tells the whole story. The distance changes sign
//! beyond the sides and between two folds as well, so each zero is checked.

use smallvec::SmallVec;

use super::{Leaf, Slab, Spline, Uv};
use crate::roots::{Break, Forecast, LONGEST_ARC_PER_CHORD, scan, solve, solve_within};
use crate::tolerance::{FOOT, WIDEST_CONTACT, contact_zone};
use crate::{Contact, Meeting, OFF_CENTRE, Point, Span, Vector};

const DEEPEST: u32 = 40;

#[derive(Clone, Copy)]
struct Sample<'a> {
    at: f64,
    point: Point,
    value: f64,
    /// The derivative of the distance.
    slope: f64,
    uv: Uv,
    leaf: &'a Leaf,
}

struct Survey<'a> {
    span: &'a Span,
    spline: &'a Spline,
    tolerance: f64,
    breaks: Vec<Break>,
    last: Option<Sample<'a>>,
}

impl<'a> Survey<'a> {
    fn sample(&self, at: f64) -> Sample<'a> {
        let (point, velocity) = self.span.curve.jet(at);
        let (foot, leaf) = self.spline.foot_and_leaf(&point);
        let (value, normal) = self.spline.height(&foot, &point);
        // The way to a foot that is very near is mostly noise.
        let gradient: Vector = if self.spline.is_above(&foot, &normal, &point) {
            normal
        } else {
            (point - foot.jet.point) / value
        };
        Sample {
            at,
            point,
            value,
            slope: gradient.dot(&velocity),
            uv: foot.uv,
            leaf,
        }
    }

    /// Adds a break. One of no special meaning is left out if it is too near to have a sign.
    fn add(&mut self, sample: &Sample, is_extremum: bool) {
        let near = sample.value.abs() <= self.tolerance;
        self.breaks.extend((is_extremum || !near).then_some(Break {
            at: sample.at,
            value: sample.value,
            near,
        }));
    }

    /// Surveys a part of one piece, as far as the tree does not clear it.
    fn approach(&mut self, [a, b]: [f64; 2], depth: u32) {
        let [from, to] = [a, b].map(|t| self.span.curve.point(t));
        let chord = to - from;
        let aside = |share: f64| {
            (self.span.curve.point(a + (b - a) * share) - from)
                .cross(&chord)
                .norm()
                / chord.norm()
        };
        let aside = if self.span.is_straight() {
            0.0
        } else {
            1.5 * [0.2, 0.5, 0.8].map(aside).into_iter().fold(0.0, f64::max)
        };
        let (mut is_met, slab) = (false, Slab::along(from, to, aside));
        let is_long = self.spline.any_leaf(&slab, 2.0 * self.tolerance, |leaf| {
            is_met = true;
            chord.norm() > 2.0 * leaf.tile.slab.radius().max(self.tolerance)
                || aside > 0.1 * chord.norm()
        });
        if !is_met {
            self.breaks.push(Break {
                at: a.midpoint(b),
                value: f64::INFINITY,
                near: false,
            });
            self.last = None;
        } else if is_long && depth < DEEPEST / 2 {
            self.approach([a, a.midpoint(b)], depth + 1);
            self.approach([a.midpoint(b), b], depth + 1);
        } else {
            // The speed jumps between segments, so each is sampled on its own side of the joint.
            let (first, second) = (self.sample(a), self.sample(b.next_down()));
            let is_end =
                |t: f64| !self.span.is_closed() && (t == self.span.start || t == self.span.end);
            let (starts, ends) = (
                is_end(a)
                    || self
                        .last
                        .is_some_and(|last| (last.slope > 0.0) != (first.slope > 0.0)),
                is_end(b),
            );
            self.add(&first, starts);
            self.search(first, second, depth);
            if ends {
                self.add(&Sample { at: b, ..second }, true);
            }
            self.last = Some(second);
        }
    }

    /// Adds the extrema that matter between two samples, and then the second.
    fn search(&mut self, a: Sample<'a>, b: Sample<'a>, depth: u32) {
        let (chord, step) = ((b.point - a.point).norm(), b.at - a.at);
        if a.value.abs() + b.value.abs() <= LONGEST_ARC_PER_CHORD * chord + 2.0 * self.tolerance {
            let Forecast {
                turns,
                in_reach,
                is_doubtful,
                swing,
            } = Forecast::between([a.value, b.value], [a.slope, b.slope], step, self.tolerance);
            let lies = a.value.abs().max(b.value.abs()) + 0.25 * swing <= 0.5 * self.tolerance;
            let to = [0, 1].map(|axis| self.spline.axes[axis].beside(b.uv[axis], a.uv[axis]));
            let coarse =
                chord > self.tolerance && !(a.leaf.spans(a.uv, to) && b.leaf.spans(a.uv, to));
            let matters = is_doubtful && !lies;
            if depth < DEEPEST && self.breaks.len() < 20_000 && (depth == 0 || coarse || matters) {
                let middle = self.sample(a.at.midpoint(b.at));
                self.search(a, middle, depth + 1);
                return self.search(middle, b, depth + 1);
            }
            if turns && in_reach {
                let at = solve_within(
                    FOOT * step,
                    |t| self.sample(t).slope,
                    (a.at, a.slope),
                    (b.at, b.slope),
                );
                self.add(&self.sample(at), true);
            }
        }
        self.add(&b, false);
    }

    /// The zero between two breaks of opposite sign; not a number if they are too far from the spline to have one.
    fn zero(&self, a: &Break, b: &Break) -> f64 {
        let chord = (self.span.curve.point(a.at) - self.span.curve.point(b.at)).norm();
        if a.value.abs() + b.value.abs()
            > 2.0 * LONGEST_ARC_PER_CHORD * chord + 2.0 * self.tolerance
        {
            return f64::NAN;
        }
        solve(|t| self.sample(t).value, (a.at, a.value), (b.at, b.value))
    }

    fn contact(&self, at: f64) -> Option<Contact> {
        let (sample, pace) = (self.sample(at), self.span.curve.jet(at).1.norm());
        let zone = contact_zone(self.tolerance);
        let mut spread = (self.tolerance * pace / sample.slope.abs()).min(zone);
        let stays = |length: f64| {
            self.sample((at + length / pace).clamp(self.span.start, self.span.end))
                .value
                .abs()
                <= self.tolerance
        };
        while (zone..WIDEST_CONTACT * zone).contains(&spread) && (stays(spread) || stays(-spread)) {
            spread *= 2.0;
        }
        (sample.value.abs() <= self.tolerance).then_some(Contact {
            at,
            point: sample.point,
            spread,
        })
    }
}

pub(crate) fn meet(span: &Span, spline: &Spline, tolerance: f64) -> Meeting {
    let mut survey = Survey {
        span,
        spline,
        tolerance,
        breaks: Vec::new(),
        last: None,
    };
    span.pieces().for_each(|piece| survey.approach(piece, 0));
    let closed = span.is_closed();
    if let Some(last) = survey.last.filter(|_| closed) {
        let first = survey.sample(span.start);
        survey.add(
            &Sample {
                at: span.end,
                ..first
            },
            (last.slope > 0.0) != (first.slope > 0.0),
        );
    }
    let mut breaks = std::mem::take(&mut survey.breaks);
    let Some(first) = breaks.iter().position(|cut| !cut.near) else {
        let lies = survey.sample(span.at(OFF_CENTRE)).value.abs() <= tolerance;
        return if lies {
            Meeting::Lies
        } else {
            Meeting::At(SmallVec::new())
        };
    };
    if closed {
        let again: Vec<Break> = breaks[..=first]
            .iter()
            .map(|cut| Break {
                at: cut.at + (span.end - span.start),
                ..*cut
            })
            .collect();
        breaks.splice(..first, []);
        breaks.extend(again);
    }
    let zeros = scan(&breaks, |a, b| survey.zero(a, b));
    let inner = zeros.iter().filter(|zero| {
        zero.at.is_finite() && (closed || span.start < zero.at && zero.at < span.end)
    });
    Meeting::At(
        inner
            .filter_map(|zero| survey.contact(span.unwrapped(zero.at)))
            .collect(),
    )
}
