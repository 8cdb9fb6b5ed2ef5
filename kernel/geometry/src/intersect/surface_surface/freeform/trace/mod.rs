//! Step 2: follows a branch, or the floor of a valley, from a seed.
//!
//! The curve is made in steps, each of which gives one [`Segment`]. A step lies in one piece of
//! each spline, where the curve is analytic and its series converges fast. This file chooses the
//! lengths of the steps and says when to stop; [`step`] takes one.

mod step;

use self::step::Arrival;
use super::SurfacePair;
use super::pair_point::PairPoint;
use crate::series::Segment;
use crate::{Point, Span, Vector};

/// A trace that takes this many steps, failed ones included, is stuck.
const MOST_STEPS: usize = 20_000;

/// Relative to the window's diameter: the length of the first step that is tried.
const FIRST_STRIDE: f64 = 0.25;

/// The factor on a step's length after it has failed.
const SHRINK: f64 = 0.4;

/// The factor on a step's length after it has succeeded.
const GROW: f64 = 2.0;

/// The share of the way to a pole that one step may go.
const TOWARDS_POLE: f64 = 0.8;

/// The share of the way to where the surfaces would become tangent that one step may go.
const TOWARDS_TANGENCY: f64 = 0.35;

/// Sine of an angle. Surfaces that cross more steeply cannot become tangent within one step.
const STEEP: f64 = 0.5;

/// Relative to a valley's width: the shortest step along its floor that is worth taking.
const SHORTEST_FLOOR_STEP: f64 = 0.1;

/// What is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Course {
    /// A curve that is on both surfaces.
    Crossing,
    /// A curve on the first surface along which the second is parallel and within tolerance.
    ValleyFloor,
}

/// Why a trace stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It has left the window or a surface, or come to a pole.
    Boundary,
    /// The crossing has become too shallow for the tolerance to fix it.
    NearTangent,
    /// No step succeeds. On a valley's floor, this is where the surfaces cease to touch.
    Stuck,
    /// It is back at its seed.
    Closed,
}

/// An end of an open curve.
pub(super) struct End<'a> {
    pub stop: Stop,
    pub at: PairPoint<'a>,
}

pub(super) struct Traced<'a> {
    /// The curve, unless it has no length.
    pub span: Option<Span>,
    /// Its two ends, unless it is closed.
    pub ends: Vec<End<'a>>,
}

/// The curve through `seed`. It is traced backwards, and then forwards unless it has closed.
pub(super) fn through<'a>(
    pair: &SurfacePair,
    mut seed: PairPoint<'a>,
    course: Course,
) -> Traced<'a> {
    seed.keep_pieces(true);
    let forwards = match course {
        Course::Crossing => seed.tangent().normalize(),
        Course::ValleyFloor => seed.height_model().axes[1],
    };
    let mut segments = Vec::new();
    let mut ends = Vec::new();
    for sense in [-1.0, 1.0] {
        let mut tracer = Tracer {
            pair,
            course,
            sense,
            seed: seed.point,
            at: seed,
            heading: forwards * sense,
            segments: Vec::new(),
        };
        let stop = tracer.run();
        if stop == Stop::Closed {
            return Traced {
                span: Some(Span::uneven(tracer.segments, true)),
                ends: Vec::new(),
            };
        }
        if sense < 0.0 {
            segments.extend(tracer.segments.into_iter().rev().map(Segment::reversed));
        } else {
            segments.extend(tracer.segments);
        }
        tracer.at.keep_pieces(false);
        ends.push(End {
            stop,
            at: tracer.at,
        });
    }
    let span = if segments.is_empty() {
        None
    } else {
        Some(Span::uneven(segments, false))
    };
    Traced { span, ends }
}

/// A trace in one direction from a seed.
struct Tracer<'a, 'p> {
    pair: &'p SurfacePair<'p>,
    course: Course,
    /// Along a crossing, 1 or −1: the factor on [`PairPoint::tangent`].
    sense: f64,
    seed: Point,
    /// Where the next step starts.
    at: PairPoint<'a>,
    /// The unit tangent there.
    heading: Vector,
    segments: Vec<Segment>,
}

/// mm. The limits on the length of the next step.
struct StepLimits {
    /// A longer one could pass a pole or a tangency, or go far out of its pieces.
    longest: f64,
    /// If a step this short fails, the trace is stuck.
    shortest: f64,
}

impl Tracer<'_, '_> {
    fn run(&mut self) -> Stop {
        let window = self.pair.window.diameter();
        let mut stride = FIRST_STRIDE * window;
        for _ in 0..MOST_STEPS {
            let limits = match self.step_limits() {
                Ok(limits) => limits,
                Err(stop) => return stop,
            };
            let length = stride.min(limits.longest);
            let Some(step) = self.try_step(length) else {
                if length <= limits.shortest || length.is_nan() {
                    return Stop::Stuck;
                }
                stride = SHRINK * length;
                continue;
            };

            if let Some(segment) = step.segment {
                self.segments.push(segment);
            }
            stride = stride
                .max(GROW * self.progress(&step.end.point))
                .min(window);
            self.at = step.end;
            match step.arrival {
                Arrival::Within => {}
                Arrival::Stops(stop) => return stop,
                Arrival::AtSide { surface, side } => {
                    if self.at.trackers[surface].enter_next_piece(side).is_none() {
                        return Stop::Boundary;
                    }
                }
            }
            self.heading = self.heading_at(&self.at);
        }
        Stop::Stuck
    }

    /// The limits on the next step, or the reason to take none.
    fn step_limits(&self) -> Result<StepLimits, Stop> {
        let pair = self.pair;
        let to_pole = pair.pole_distance(&self.at.point);
        if to_pole <= pair.pole_radius {
            return Err(Stop::Boundary);
        }
        let mut longest = TOWARDS_POLE * to_pole;
        for tracker in &self.at.trackers {
            longest = longest.min(tracker.room(&self.heading));
        }

        let model = self.at.height_model();
        if self.course == Course::ValleyFloor {
            return Ok(StepLimits {
                longest,
                shortest: SHORTEST_FLOOR_STEP * pair.valley_width(&model),
            });
        }
        if pair.is_near_tangent(&model, 1.0) {
            return Err(Stop::NearTangent);
        }
        // The surfaces are tangent where the slope of the height has fallen to zero.
        let sine = model.slope.norm();
        if sine <= STEEP {
            longest =
                longest.min(TOWARDS_TANGENCY * sine / model.slope_change(&self.heading).norm());
        }
        Ok(StepLimits {
            longest,
            shortest: pair.precision(),
        })
    }

    /// The unit tangent of the curve at a point of the present step, in the direction of travel.
    fn heading_at(&self, at: &PairPoint) -> Vector {
        match self.course {
            Course::Crossing => at.tangent().normalize() * self.sense,
            Course::ValleyFloor => {
                let along = at.height_model().axes[1];
                along * along.dot(&self.heading).signum()
            }
        }
    }

    /// How far `point` is ahead of the start of the present step, along the heading there.
    fn progress(&self, point: &Point) -> f64 {
        (point - self.at.point).dot(&self.heading)
    }
}
