//! One step of a trace.
//!
//! Within a step the curve is a graph over its first tangent, so the *progress* along that tangent
//! is its parameter. The end of the step is found first, by predicting along the tangent and
//! correcting onto the curve. Then the samples between are found, and a segment is fitted to them.

use super::super::pair_point::PairPoint;
use super::super::tracker::PieceSide;
use super::{Course, Stop, Tracer};
use crate::Point;
use crate::roots::solve_within;
use crate::series::{DEGREE, Segment, node};
use crate::tolerance::{FOOT, HEALED};

/// The end of a step is reached in this many predictions.
const PREDICTIONS: u32 = 4;

/// The cosine of the most that a segment turns.
const STRAIGHT: f64 = 0.8;

/// Relative to a prediction's length: a longer correction may have reached another branch.
const LONGEST_CORRECTION: f64 = 0.3;

/// Relative to the precision of the curve: that of a point on a valley's floor.
const FLOOR_PRECISION: f64 = 0.1;

/// Widths of a piece: how far past its side a step ends, so that the next does not turn back.
const INTO_NEXT_PIECE: f64 = FOOT;

/// Relative to a prediction's length: how accurately that end is found.
const SIDE_PRECISION: f64 = 0.01 * FOOT;

/// Widths of a piece: a sample that is this far out shows that the curve left it and came back.
const OUT_OF_PIECE: f64 = 1e3 * FOOT;

/// What is at the end of a step.
pub(super) enum Arrival {
    /// The curve goes on in the same pieces.
    Within,
    /// The curve reaches a side of its piece on one of the two surfaces.
    AtSide { surface: usize, side: PieceSide },
    /// The curve ends.
    Stops(Stop),
}

pub(super) struct Step<'a> {
    /// `None` if the step is too short to need one.
    pub segment: Option<Segment>,
    pub end: PairPoint<'a>,
    pub arrival: Arrival,
}

impl<'a> Tracer<'a, '_> {
    /// A step of this `length` at most; `None` if it has to be shorter.
    pub(super) fn try_step(&self, length: f64) -> Option<Step<'a>> {
        let (end, arrival) = self.find_end(length)?;
        let is_negligible = self.progress(&end.point) <= self.pair.precision().min(HEALED);
        let segment = if is_negligible {
            None
        } else {
            Some(self.segment_to(&end)?)
        };
        Some(Step {
            segment,
            end,
            arrival,
        })
    }

    fn find_end(&self, length: f64) -> Option<(PairPoint<'a>, Arrival)> {
        let mut last = self.at;
        for prediction in 1..=PREDICTIONS {
            let progress = length * f64::from(prediction) / f64::from(PREDICTIONS);
            let next = self.advance(&last, progress)?;
            let (next, arrival) = self.clip_to_pieces(&last, next)?;
            if let Some(seed) = self.seed_between(&last, &next) {
                return Some((seed, Arrival::Stops(Stop::Closed)));
            }
            if self.course == Course::ValleyFloor && !self.is_contact(&next) {
                return None;
            }
            if !self.pair.outer_window.contains(&next.point) {
                return Some((next, Arrival::Stops(Stop::Boundary)));
            }
            if !matches!(arrival, Arrival::Within) {
                return Some((next, arrival));
            }
            last = next;
        }
        Some((last, Arrival::Within))
    }

    /// The point of the curve at this `progress`, predicted from one that is near.
    fn advance(&self, from: &PairPoint<'a>, progress: f64) -> Option<PairPoint<'a>> {
        let heading = self.heading_at(from);
        let step = heading * ((progress - self.progress(&from.point)) / heading.dot(&self.heading));
        let next = self.correct(from, from.point + step)?;
        let correction = (next.point - from.point - step).norm();
        let is_same_curve = correction <= LONGEST_CORRECTION * step.norm() + self.pair.tolerance
            && self.heading_at(&next).dot(&self.heading) > STRAIGHT;
        is_same_curve.then_some(next)
    }

    /// The point of the curve with the same progress as `guess`. The feet start from those of
    /// `from`.
    fn correct(&self, from: &PairPoint<'a>, guess: Point) -> Option<PairPoint<'a>> {
        match self.course {
            Course::Crossing => from.onto_section(guess, Some(&self.heading), self.pair.noise),
            Course::ValleyFloor => {
                let across = self.heading.cross(&self.at.normal());
                let precision = FLOOR_PRECISION * self.pair.precision() + self.pair.noise;
                from.onto_valley_floor(guess, &across, precision)
            }
        }
    }

    /// Draws `to` back to where the curve first leaves a piece after `from`, if it does.
    fn clip_to_pieces(
        &self,
        from: &PairPoint<'a>,
        mut to: PairPoint<'a>,
    ) -> Option<(PairPoint<'a>, Arrival)> {
        let mut arrival = Arrival::Within;
        for surface in 0..2 {
            for side in PieceSide::ALL {
                let excess = |at: &PairPoint| at.trackers[surface].past(side) - INTO_NEXT_PIECE;
                if excess(&to) > 0.0 {
                    to = self.zero_between(from, &to, &excess)?;
                    arrival = Arrival::AtSide { surface, side };
                }
            }
        }
        Some((to, arrival))
    }

    /// The point of the curve at which `excess` becomes positive, as it is at `to`.
    fn zero_between(
        &self,
        from: &PairPoint<'a>,
        to: &PairPoint<'a>,
        excess: &dyn Fn(&PairPoint) -> f64,
    ) -> Option<PairPoint<'a>> {
        if excess(from) >= 0.0 {
            return Some(*from);
        }
        let first = self.progress(&from.point);
        let last = self.progress(&to.point);
        // Where the curve is lost, a value of zero ends the search. The step then fails below.
        let excess_at = |progress: f64| self.advance(from, progress).map_or(0.0, |at| excess(&at));
        let precision = SIDE_PRECISION * (last - first);
        self.advance(
            from,
            solve_within(
                precision,
                excess_at,
                (first, excess(from)),
                (last, excess(to)),
            ),
        )
    }

    /// The point at which the curve comes back to its seed, if that is between these two. A closed
    /// curve turns too much to do so within its first two segments.
    fn seed_between(&self, from: &PairPoint<'a>, to: &PairPoint<'a>) -> Option<PairPoint<'a>> {
        let progress = self.progress(&self.seed);
        let range = self.progress(&from.point)..=self.progress(&to.point) + self.pair.tolerance;
        if self.segments.len() < 2 || !range.contains(&progress) {
            return None;
        }
        let level = self.advance(from, progress)?;
        let is_seed = (level.point - self.seed).norm() <= self.pair.same_curve();
        is_seed.then_some(level)
    }

    /// Whether the surfaces touch at a point of a valley's floor.
    fn is_contact(&self, floor: &PairPoint) -> bool {
        let model = floor.height_model();
        model.height.abs() <= self.pair.tolerance && self.pair.is_near_tangent(&model, 1.0)
    }

    /// The segment from the start of the step to `end`, if it is smooth and stays in its pieces.
    fn segment_to(&self, end: &PairPoint<'a>) -> Option<Segment> {
        // The cubic with the curve's points and derivatives at both ends gives the guesses.
        let start = self.at.point;
        let chord = end.point - start;
        let length = self.progress(&end.point);
        let end_heading = self.heading_at(end);
        let start_bend = self.heading * length - chord;
        let end_bend = end_heading * (length / end_heading.dot(&self.heading)) - chord;

        let mut samples = [start; DEGREE + 1];
        samples[DEGREE] = end.point;
        let mut at = self.at;
        for (index, sample) in (1..).zip(&mut samples[1..DEGREE]) {
            let t = node(index);
            let guess =
                start + chord * t + (start_bend * (1.0 - t) - end_bend * t) * (t * (1.0 - t));
            at = self.correct(&at, guess)?;
            if !at.is_past_no_side(|past| past < OUT_OF_PIECE) {
                return None;
            }
            // A floor is found on the surface, which changes the progress a little. This undoes
            // that.
            let heading = self.heading_at(&at);
            let shortfall = length * t - self.progress(&at.point);
            *sample = at.point + heading * (shortfall / heading.dot(&self.heading));
        }

        let segment = Segment::through(&samples);
        let is_smooth = segment.tail() <= self.pair.precision() + self.uncertainty(end);
        is_smooth.then_some(segment)
    }

    /// mm. How far sideways the samples up to `end` can be from the true curve.
    fn uncertainty(&self, end: &PairPoint) -> f64 {
        match self.course {
            Course::Crossing => self.pair.noise / end.tangent().norm(),
            Course::ValleyFloor => {
                let to_level = |at: &PairPoint| {
                    at.tangent().norm() / self.pair.curvature_across(&at.height_model())
                };
                to_level(&self.at) + to_level(end)
            }
        }
    }
}
