//! Finds a fixture for each setup. Where there is none, setups change places or are divided.

use std::cell::Cell;

use locule_geometry::Bounds;
use locule_geometry::sorting::CompactSort;

use super::Plan;
use crate::PadRole;
use crate::fixture::{Facets, Fixture, Scene, Seat};
use crate::jobs::{Job, Way, Workshop};
use crate::order::{Links, Stint};
use crate::tolerance::descending;

/// How many setups may be looked at beyond the first order, in search of a better one.
const RETRIES: usize = 16;

/// Pads of the user's, and what their check found.
pub(super) struct Trial {
    pub setup: usize,
    pub seats: Vec<Seat>,
    pub found: Option<Fixture>,
}

#[derive(Clone)]
pub(super) struct Held {
    pub stint: Stint,
    /// The one in use, and its alternatives.
    pub fixtures: Vec<Fixture>,
    pub is_placed: bool,
}

pub(super) struct Holder<'a, 'w> {
    pub workshop: &'a Workshop<'w>,
    pub jobs: &'a [Job],
    pub links: &'a Links,
    pub facets: Facets,
}

impl<'w> Holder<'_, 'w> {
    fn scene(&self, done: &[bool], work: &[(usize, Way)], axis: usize) -> Option<Scene<'_, 'w>> {
        let mut later = done.to_vec();
        work.iter().for_each(|(job, _)| later[*job] = true);
        let faces = work.iter().flat_map(|(job, _)| &self.jobs[*job].faces);
        let datums = faces
            .flat_map(|face| &self.workshop.design.wanted[*face].datums)
            .copied()
            .collect();
        Some(Scene::new(
            self.workshop,
            self.workshop.vice(axis)?,
            [self.facets.skin(done), self.facets.skin(&later)],
            work,
            datums,
        ))
    }

    /// The best fixture across each axis, best first.
    fn fixtures(&self, done: &[bool], stint: &Stint) -> Vec<Fixture> {
        let best = |axis: usize| {
            self.scene(done, &stint.work, axis)?
                .gripped(axis, |job| self.jobs[job].name.clone())
        };
        let mut found: Vec<_> = stint.up.across().into_iter().filter_map(best).collect();
        found.compact_sort_by_key(|(rank, fixture)| {
            (
                !fixture.problems.is_empty(),
                *rank,
                descending(fixture.pads[1].area),
            )
        });
        found.into_iter().map(|found| found.1).collect()
    }

    fn is_ready(&self, job: usize, waiting: &[usize]) -> bool {
        let mates = self
            .links
            .together
            .iter()
            .filter(|link| link.is_hard)
            .filter_map(|link| link.other(job));
        !self
            .links
            .before
            .iter()
            .filter(|link| link.is_hard && link.second == job)
            .map(|link| link.first)
            .chain(mates)
            .any(|other| waiting.contains(&other))
    }

    /// As much of a setup as can be held, and the rest of it.
    fn hold(&self, done: &[bool], stint: &Stint) -> Option<(Held, Option<Stint>)> {
        let (mut now, mut rest) = (stint.clone(), Vec::new());
        while !now.work.is_empty() {
            let mut fixtures = self.fixtures(done, &now);
            let mut later = fixtures
                .first()
                .map_or_else(|| vec![self.lowest(&now)], |best| best.hit_by.clone());
            fixtures.retain(|fixture| fixture.problems.is_empty());
            if !fixtures.is_empty() {
                rest.compact_sort_by_key(|(job, _): &(usize, Way)| {
                    stint.work.iter().position(|known| known.0 == *job)
                });
                return Some((
                    Held {
                        stint: now,
                        fixtures,
                        is_placed: false,
                    },
                    (!rest.is_empty()).then_some(Stint {
                        up: stint.up,
                        work: rest,
                    }),
                ));
            } else if stint.work.len() - now.work.len() > RETRIES / 4 {
                break;
            }
            while let Some((job, _)) = now
                .work
                .iter()
                .find(|(job, _)| !later.contains(job) && !self.is_ready(*job, &later))
            {
                later.push(*job);
            }
            rest.extend(now.work.extract_if(.., |(job, _)| later.contains(job)));
        }
        None
    }

    /// The job of a setup that is most in the way of any fixture: of those that go lowest, the widest.
    fn lowest(&self, stint: &Stint) -> usize {
        let key = |(_, way): &&(usize, Way)| {
            let bounds = Bounds::of(way.steps.iter().map(|step| step.envelope.bounds()));
            bounds.diameter() * (self.workshop.blank.top(stint.up) - stint.up.heights(&bounds)[0])
        };
        stint
            .work
            .iter()
            .max_by(|a, b| key(a).total_cmp(&key(b)))
            .map_or(0, |found| found.0)
    }

    /// The setups that can be held, in order, and about how much stock those that cannot would have taken.
    fn ordered(&self, done: &[bool], pending: &[Stint], retries: &Cell<usize>) -> (Vec<Held>, f64) {
        let size = |(job, _): &(usize, Way)| {
            self.jobs[*job]
                .volume
                .bounds()
                .intersection(&self.workshop.blank.bounds)
                .diameter()
                .powi(3)
        };
        let mut best = (
            Vec::new(),
            pending
                .iter()
                .flat_map(|stint| &stint.work)
                .map(size)
                .sum::<f64>(),
        );
        let mut is_first = true;
        for (place, stint) in pending.iter().enumerate() {
            let mut others: Vec<Stint> = [&pending[..place], &pending[place + 1..]].concat();
            let waiting: Vec<usize> = others
                .iter()
                .flat_map(|other| &other.work)
                .map(|work| work.0)
                .collect();
            if best.1 == 0.0 || !is_first && retries.replace(retries.get().saturating_sub(1)) == 0 {
                break;
            }
            let Some((held, rest)) = stint
                .work
                .iter()
                .all(|work| self.is_ready(work.0, &waiting))
                .then(|| self.hold(done, stint))
                .flatten()
            else {
                continue;
            };
            let mut later = done.to_vec();
            held.stint.work.iter().for_each(|work| later[work.0] = true);
            others.splice(place..place, rest);
            let (following, lost) = self.ordered(&later, &others, retries);
            if std::mem::take(&mut is_first) || lost < best.1 {
                best = ([vec![held], following].concat(), lost);
            }
        }
        best
    }

    /// The setups with their fixtures. Those of an `earlier` plan are kept where they still pass, and `events` says what
    /// became of them.
    pub fn all(
        &self,
        stints: &[Stint],
        earlier: Option<&Plan>,
        mut trial: Option<&mut Trial>,
        events: &mut Vec<String>,
    ) -> Vec<Held> {
        let mut done = vec![false; self.jobs.len()];
        let (mut setups, _) = self.ordered(&done, stints, &Cell::new(RETRIES));
        let mut known: Vec<_> = earlier
            .iter()
            .flat_map(|plan| &plan.setups)
            .enumerate()
            .collect();
        for (place, held) in setups.iter_mut().enumerate() {
            let check = |seats: &[Seat]| {
                let axis = seats
                    .iter()
                    .find(|seat| seat.role == PadRole::Clamping)
                    .map_or(held.stint.up.across()[0], |seat| seat.side.axis);
                Some(
                    self.scene(&done, &held.stint.work, axis)?
                        .check(seats.to_vec(), |job| self.jobs[job].name.clone()),
                )
            };
            let (number, was) = known
                .iter()
                .position(|known| known.1.up == held.stint.up)
                .map(|was| known.remove(was))
                .unzip();
            let mut kept = was.and_then(|was| Some((check(&was.fixture.seats)?, was.is_placed)));
            if let Some((was, (now, _))) = was.zip(kept.as_ref()) {
                let area = |fixture: &Fixture| fixture.pads.iter().map(|pad| pad.area).sum::<f64>();
                let lost = area(&was.fixture) - area(now);
                match &now.problems[..] {
                    [] if lost
                        > was.fixture.pads.len() as f64
                            * self.workshop.slack
                            * self.workshop.part.size =>
                    {
                        events.push(format!(
                            "setup {}: the fixture has lost {lost:.1} mm², and still holds",
                            place + 1
                        ));
                    }
                    [] => {}
                    problems => events.push(format!(
                        "setup {}: the fixture is void: {}",
                        place + 1,
                        problems.join("; ")
                    )),
                }
            }
            if let Some(trial) = trial.as_mut().filter(|trial| Some(trial.setup) == number) {
                trial.found = check(&trial.seats);
                kept = trial.found.clone().map(|fixture| (fixture, true));
            }
            if let Some((fixture, is_placed)) = kept.filter(|kept| kept.0.problems.is_empty()) {
                let clamp = |fixture: &Fixture| {
                    fixture
                        .seats
                        .iter()
                        .find(|seat| seat.role == PadRole::Clamping)
                        .map(|seat| seat.side.axis)
                };
                held.fixtures
                    .retain(|other| is_placed || clamp(other) != clamp(&fixture));
                held.fixtures.insert(0, fixture);
                held.is_placed = is_placed;
            }
            held.stint.work.iter().for_each(|work| done[work.0] = true);
        }
        setups
    }
}
