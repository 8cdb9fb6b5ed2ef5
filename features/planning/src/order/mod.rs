//! Shares jobs among setups, and orders them.

mod links;
mod search;

pub(crate) use self::links::{Link, Links};
use self::search::{Arranger, Choice, FOR_STAYING};
use crate::blank::Direction;
use crate::jobs::{Job, Way, Workshop};
use crate::tolerance::descending;
use crate::{Error, Result};
use locule_geometry::sorting::CompactSort;

/// The jobs of one setup, each with its way.
#[derive(Clone, Debug)]
pub(crate) struct Stint {
    pub up: Direction,
    pub work: Vec<(usize, Way)>,
}

impl Workshop<'_> {
    fn choices(&self, jobs: &[Job], job: usize, was: Option<Direction>) -> Vec<Choice> {
        let choice = |(index, way): (usize, &Way)| {
            let host = |point| {
                (0..jobs.len())
                    .filter(|other| *other != job && !jobs[*other].ways.open.is_empty())
                    .find(|other| jobs[*other].volume.holds(point, -self.slack))
            };
            let mut hosts: Vec<usize> = way.needs.iter().map(host).collect::<Option<_>>()?;
            hosts.sort_unstable();
            hosts.dedup();
            let (axes, cost): (Vec<usize>, _) = (
                self.clamp_axes(way).collect(),
                way.cost
                    - if was == Some(way.up) {
                        FOR_STAYING
                    } else {
                        0.0
                    },
            );
            (!axes.is_empty()).then_some(Choice {
                way: index,
                up: way.up,
                axes,
                hosts,
                cost,
            })
        };
        jobs[job]
            .ways
            .open
            .iter()
            .enumerate()
            .filter_map(choice)
            .collect()
    }

    /// The conflict between the rules that hold two jobs in one setup or in an order, and those that keep them apart.
    fn conflict(&self, jobs: &[Job], link: &Link) -> Error {
        let (pair, mut rules) = (
            [&jobs[link.first], &jobs[link.second]],
            vec![link.rule.to_owned()],
        );
        let mut problem = format!(
            "{} and {} cannot be made so that {}",
            pair[0].name, pair[1].name, link.why
        );
        for (job, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            for refusal in job
                .ways
                .refused
                .iter()
                .filter(|refusal| other.ways.open.iter().any(|way| way.up == refusal.up))
            {
                rules.extend(
                    (!rules.iter().any(|rule| rule == refusal.rule))
                        .then(|| refusal.rule.to_owned()),
                );
                problem += &format!("; for {}, {}", job.name, refusal.why);
            }
        }
        rules.extend((rules.len() == 1).then(|| "access".to_owned()));
        Error::Conflict {
            rules,
            faces: self
                .design
                .names(pair.iter().flat_map(|job| job.faces.iter().copied())),
            problem,
        }
    }

    /// The setups. A job that is in none cannot be held, or has no way. `was` is the direction that a job had before.
    pub fn arrange(
        &self,
        jobs: &[Job],
        links: &mut Links,
        earlier: &[Direction],
        was: impl Fn(&Job) -> Option<Direction>,
    ) -> Result<Vec<Stint>> {
        let choices = (0..jobs.len())
            .map(|job| self.choices(jobs, job, was(&jobs[job])))
            .collect();
        let mut arranger = Arranger {
            choices,
            before: links.before.iter().filter(|link| link.is_hard).collect(),
            links,
        };
        let mut path = arranger.search(earlier);
        let is_stuck = |link: &&Link| {
            link.is_hard
                && [link.first, link.second]
                    .iter()
                    .all(|job| path.places[*job].is_none() && !arranger.choices[*job].is_empty())
        };
        if let Some(link) = links.together.iter().chain(&links.before).find(is_stuck) {
            return Err(self.conflict(jobs, link));
        }
        if arranger.before.len() < links.before.len() {
            arranger.before = links.before.iter().collect();
            let stricter = arranger.search(earlier);
            if (arranger.undone(&stricter), stricter.setups.len())
                <= (arranger.undone(&path), path.setups.len())
            {
                path = stricter;
            }
        }
        let mut stints: Vec<Stint> = path
            .setups
            .iter()
            .map(|setup| Stint {
                up: setup.0,
                work: Vec::new(),
            })
            .collect();
        let mut hosted = Vec::new();
        for (job, (setup, choice)) in path
            .places
            .iter()
            .enumerate()
            .filter_map(|(job, place)| Some((job, (*place)?)))
        {
            let Choice { way, hosts, .. } = &arranger.choices[job][choice];
            stints[setup]
                .work
                .push((job, jobs[job].ways.open[*way].clone()));
            hosted.extend(hosts.iter().map(|host| Link {
                first: *host,
                second: job,
                rule: "holder",
                why: "the holder has room",
                is_hard: true,
                is_strict: false,
            }));
        }
        links.before.retain(|link| {
            path.places[link.first]
                .zip(path.places[link.second])
                .is_some_and(|(first, second)| first.0 <= second.0)
        });
        links.before.extend(hosted);
        stints.retain(|stint| !stint.work.is_empty());
        stints
            .iter_mut()
            .for_each(|stint| self.settle(jobs, links, stint));
        Ok(stints)
    }

    /// Gives neighbours one cutter where that does as well, and puts the jobs of a setup in order.
    fn settle(&self, jobs: &[Job], links: &Links, stint: &mut Stint) {
        let last_cutter = |way: &Way| way.steps.last().map(|step| step.cutter.clone());
        stint.work.compact_sort_by_key(|(_, way)| {
            last_cutter(way).map(|cutter| -descending(cutter.diameter))
        });
        for later in 1..stint.work.len() {
            let (job, way) = (&jobs[stint.work[later].0], &stint.work[later].1);
            let finer = stint.work[..later].iter().filter(|(other, _)| {
                jobs[*other].family == job.family && self.are_neighbours(job, &jobs[*other])
            });
            let mut cutters = finer
                .filter_map(|(_, way)| last_cutter(way))
                .filter(|cutter| Some(cutter) != last_cutter(way).as_ref());
            let shared = cutters.find_map(|cutter| self.with_cutter(job, way, &cutter));
            if let Some(shared) = shared
                .filter(|shared| self.clamp_axes(shared).count() >= self.clamp_axes(way).count())
            {
                stint.work[later].1 = shared;
            }
        }
        let mut pending = std::mem::take(&mut stint.work);
        while !pending.is_empty() {
            let held = stint.work.last().and_then(|(_, way)| last_cutter(way));
            let rank = |(job, way): &(usize, Way)| {
                let waits = links.before.iter().filter(|link| {
                    link.second == *job && pending.iter().any(|other| other.0 == link.first)
                });
                let cutter = way.steps.first().map(|step| &step.cutter);
                (
                    waits.map(|link| link.is_hard).max(),
                    jobs[*job].family,
                    cutter != held.as_ref(),
                    cutter.map(|cutter| descending(cutter.diameter)),
                    *job,
                )
            };
            let next = (0..pending.len())
                .min_by_key(|next| rank(&pending[*next]))
                .unwrap_or(0);
            stint.work.push(pending.remove(next));
        }
    }
}
