//! Follows a branch or a valley from a seed.
//!
//! Each segment lies in one piece of each spline, where the curve is analytic and its series converges fast. It is a
//! graph over its first tangent, and each of its samples is refined on both surfaces.

use super::Pair;
use super::spot::{Exit, Spot};
use crate::roots::solve_within;
use crate::series::{DEGREE, Segment, node};
use crate::tolerance::{FOOT, HEALED};
use crate::{Point, Span, Vector};

const MOST_STEPS: usize = 20_000;

/// The cosine of the most that a segment turns.
const STRAIGHT: f64 = 0.8;

/// What is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Crossing,
    Valley,
}

/// Why a curve ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// It has left the window or a surface, or come to a pole.
    Left,
    Faint,
    Stuck,
    Closed,
}

/// What cuts a step short.
enum Event {
    None,
    Passes(usize, Exit),
    Ends(End),
}

struct Tracer<'a, 'p> {
    pair: &'p Pair<'p>,
    way: Way,
    /// Along a crossing, 1 or −1: the factor on [`Spot::tangent`].
    sense: f64,
    seed: Point,
    at: Spot<'a>,
    heading: Vector,
    segments: Vec<Segment>,
}

impl<'a> Tracer<'a, '_> {
    fn heading(&self, spot: &Spot) -> Vector {
        match self.way {
            Way::Crossing => spot.tangent().normalize() * self.sense,
            Way::Valley => Some(spot.relation().axes[1]).map_or(self.heading, |along| {
                along * along.dot(&self.heading).signum()
            }),
        }
    }

    /// The spot of the curve that is level with `guess`.
    fn refined(&self, from: &Spot<'a>, guess: Point) -> Option<Spot<'a>> {
        match self.way {
            Way::Crossing => from.crossing(guess, Some(&self.heading), self.pair.noise),
            Way::Valley => from.crest(
                guess,
                &self.heading.cross(&self.at.tracks[0].normal),
                0.1 * self.pair.precision() + self.pair.noise,
            ),
        }
    }

    fn progress(&self, point: &Point) -> f64 {
        (point - self.at.point).dot(&self.heading)
    }

    /// The spot at this `progress`, from one that is near.
    fn ahead(&self, from: &Spot<'a>, progress: f64) -> Option<Spot<'a>> {
        let heading = self.heading(from);
        let step = heading * ((progress - self.progress(&from.point)) / heading.dot(&self.heading));
        let spot = self.refined(from, from.point + step)?;
        let is_same =
            (spot.point - from.point - step).norm() <= 0.3 * step.norm() + self.pair.tolerance;
        (is_same && self.heading(&spot).dot(&self.heading) > STRAIGHT).then_some(spot)
    }

    /// Where the curve first leaves a piece between two spots, if it does.
    fn exit(&self, from: &Spot<'a>, mut to: Spot<'a>) -> Option<(Spot<'a>, Event)> {
        let mut event = Event::None;
        for (track, exit) in Spot::EXITS {
            // It goes a hair into the next piece, so that it does not come straight back.
            let past = |spot: &Spot| spot.tracks[track].past(exit) - FOOT;
            if past(&to) > 0.0 {
                let [a, b] = [from, &to].map(|spot| (self.progress(&spot.point), past(spot)));
                let beyond =
                    |progress: f64| self.ahead(from, progress).map_or(0.0, |spot| past(&spot));
                to = if a.1 >= 0.0 {
                    *from
                } else {
                    self.ahead(from, solve_within(0.01 * FOOT * (b.0 - a.0), beyond, a, b))?
                };
                event = Event::Passes(track, exit);
            }
        }
        Some((to, event))
    }

    /// The end of a step of this `length` at most.
    fn reach(&self, length: f64) -> Option<(Spot<'a>, Event)> {
        let (pair, mut last) = (self.pair, self.at);
        for quarter in 1..=4 {
            let (spot, event) =
                self.exit(&last, self.ahead(&last, length * f64::from(quarter) / 4.0)?)?;
            let home = self.progress(&self.seed);
            if self.segments.len() > 1
                && (self.progress(&last.point)..=self.progress(&spot.point) + pair.tolerance)
                    .contains(&home)
                && let Some(back) = self
                    .ahead(&last, home)
                    .filter(|back| (back.point - self.seed).norm() <= pair.tolerance.max(HEALED))
            {
                return Some((back, Event::Ends(End::Closed)));
            } else if self.way == Way::Valley
                && !Some(spot.relation()).is_some_and(|floor| {
                    floor.height.abs() <= pair.tolerance && pair.is_faint(&floor, 1.0)
                })
            {
                return None;
            } else if !pair.outer.contains(&spot.point) {
                return Some((spot, Event::Ends(End::Left)));
            } else if !matches!(event, Event::None) {
                return Some((spot, event));
            }
            last = spot;
        }
        Some((last, Event::None))
    }

    /// The segment from here to `end`, if it is smooth.
    fn segment(&self, end: &Spot<'a>) -> Option<Segment> {
        let (length, last_heading) = (self.progress(&end.point), self.heading(end));
        let (chord, first, last) = (
            end.point - self.at.point,
            self.heading * length,
            last_heading * (length / last_heading.dot(&self.heading)),
        );
        let (mut samples, mut spot) = ([self.at.point; DEGREE + 1], self.at);
        for (index, sample) in samples.iter_mut().enumerate().take(DEGREE).skip(1) {
            let t = node(index);
            let guess = self.at.point
                + chord * t
                + ((first - chord) * (1.0 - t) - (last - chord) * t) * (t * (1.0 - t));
            spot = self.refined(&spot, guess)?;
            Spot::EXITS
                .iter()
                .all(|(track, exit)| spot.tracks[*track].past(*exit) < 1e3 * FOOT)
                .then_some(())?;
            // A crest is found on the surface, which takes it a little along the curve.
            *sample = spot.point
                + self.heading(&spot)
                    * ((length * t - self.progress(&spot.point))
                        / self.heading(&spot).dot(&self.heading));
        }
        samples[DEGREE] = end.point;
        let vague = match self.way {
            Way::Crossing => self.pair.noise / end.tangent().norm(),
            Way::Valley => [&self.at, end]
                .map(|spot| spot.tangent().norm() / self.pair.curvature(&spot.relation()))
                .iter()
                .sum(),
        };
        Some(Segment::through(&samples))
            .filter(|segment| segment.tail() <= self.pair.precision() + vague)
    }

    /// The longest step that cannot pass a pole or a place where the surfaces are tangent, and the least worth taking.
    fn limits(&self) -> Result<[f64; 2], End> {
        let (pair, relation) = (self.pair, self.at.relation());
        let (pole, sine) = (pair.pole_distance(&self.at.point), relation.slope.norm());
        let room = self
            .at
            .tracks
            .iter()
            .map(|track| track.room(&self.heading))
            .fold(0.8 * pole, f64::min);
        match self.way {
            _ if pole <= pair.poles.1 => Err(End::Left),
            Way::Valley => Ok([room, 0.1 * pair.width(&relation)]),
            Way::Crossing if pair.is_faint(&relation, 1.0) => Err(End::Faint),
            Way::Crossing if sine > 0.5 => Ok([room, pair.precision()]),
            Way::Crossing => Ok([
                room.min(0.35 * sine / relation.change(&self.heading).norm()),
                pair.precision(),
            ]),
        }
    }

    fn run(&mut self) -> End {
        let (pair, mut pace) = (self.pair, 0.25 * self.pair.window.diameter());
        for _ in 0..MOST_STEPS {
            let [room, least] = match self.limits() {
                Ok(limits) => limits,
                Err(end) => return end,
            };
            let length = pace.min(room);
            let step = self.reach(length).and_then(|(end, event)| {
                let is_speck = self.progress(&end.point) <= pair.precision().min(HEALED);
                Some((
                    if is_speck {
                        None
                    } else {
                        Some(self.segment(&end)?)
                    },
                    end,
                    event,
                ))
            });
            let Some((segment, mut end, event)) = step else {
                if length <= least || length.is_nan() {
                    return End::Stuck;
                }
                pace = 0.4 * length;
                continue;
            };
            self.segments.extend(segment);
            pace = pace
                .max(2.0 * self.progress(&end.point))
                .min(pair.window.diameter());
            self.at = end;
            match event {
                Event::Ends(end) => return end,
                Event::Passes(track, exit) if end.tracks[track].pass(exit).is_none() => {
                    return End::Left;
                }
                _ => (self.at, self.heading) = (end, self.heading(&end)),
            }
        }
        End::Stuck
    }
}

impl Pair<'_> {
    /// The curve through `seed`, unless it has no length; and its ends, unless it is closed.
    pub(super) fn trace<'a>(
        &self,
        mut seed: Spot<'a>,
        way: Way,
    ) -> (Option<Span>, Vec<(End, Spot<'a>)>) {
        seed.tracks.iter_mut().for_each(|track| track.locked = true);
        let heading = if way == Way::Crossing {
            seed.tangent().normalize()
        } else {
            seed.relation().axes[1]
        };
        let (mut segments, mut ends) = (Vec::new(), Vec::new());
        for sense in [-1.0, 1.0] {
            let mut tracer = Tracer {
                pair: self,
                way,
                sense,
                seed: seed.point,
                at: seed,
                heading: heading * sense,
                segments: Vec::new(),
            };
            let end = tracer.run();
            if end == End::Closed {
                return (Some(Span::uneven(tracer.segments, true)), Vec::new());
            }
            segments = if sense < 0.0 {
                tracer
                    .segments
                    .into_iter()
                    .rev()
                    .map(Segment::reversed)
                    .collect()
            } else {
                [segments, tracer.segments].concat()
            };
            tracer
                .at
                .tracks
                .iter_mut()
                .for_each(|track| track.locked = false);
            ends.push((end, tracer.at));
        }
        (
            (!segments.is_empty()).then(|| Span::uneven(segments, false)),
            ends,
        )
    }
}
