//! Shares jobs among as few setups as it can find, and orders them.
//!
//! A setup is a direction and an axis to clamp across. It takes every job that it can, so a list of setups is a path
//! through sets of finished jobs, and the shortest is found breadth first. Each job then moves to its best setup.

mod links;

use rustc_hash::FxHashMap;

pub(crate) use self::links::{Link, Links};
use crate::blank::Direction;
use crate::jobs::{Job, Way, Workshop};
use crate::tolerance::descending;
use crate::{Error, Result};

/// How many sets of finished jobs are followed at each length.
const BEAM: usize = 60;
/// What it is worth, against the cost of a way, to be with a job on the same axis, or to stay as it was.
const FOR_COMPANY: f64 = 1e3;
const FOR_STAYING: f64 = 1e2;

/// The jobs of one setup, each with its way.
#[derive(Clone, Debug)]
pub(crate) struct Stint {
    pub up: Direction,
    pub work: Vec<(usize, Way)>,
}

/// A way, with the axes across which the workpiece can be clamped for it, and the jobs that clear room for its holder.
struct Choice {
    way: usize,
    up: Direction,
    axes: Vec<usize>,
    hosts: Vec<usize>,
    cost: f64,
}

#[derive(Clone)]
struct Path {
    setups: Vec<(Direction, usize)>,
    /// For each job, its setup and its choice.
    places: Vec<Option<(usize, usize)>>,
}

struct Arranger<'a> {
    choices: Vec<Vec<Choice>>,
    before: Vec<&'a Link>,
    links: &'a Links,
}

impl Arranger<'_> {
    fn fitting(&self, job: usize, (up, axis): (Direction, usize)) -> impl Iterator<Item = (usize, &Choice)> {
        self.choices[job].iter().enumerate().filter(move |(_, choice)| choice.up == up && choice.axes.contains(&axis))
    }

    fn extended(&self, path: &Path, setup: (Direction, usize)) -> Option<Path> {
        let (mut places, last) = (path.places.clone(), path.setups.len());
        for (job, place) in places.iter_mut().enumerate().filter(|(_, place)| place.is_none()) {
            *place =
                self.fitting(job, setup).min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)).map(|(choice, _)| (last, choice));
        }
        loop {
            let waits = |job: usize| places[job].is_none() && !self.choices[job].is_empty();
            let is_new = |job: &usize| places[*job].is_some_and(|place| place.0 == last);
            let early = self
                .before
                .iter()
                .filter(|link| waits(link.first) || link.is_strict && is_new(&link.first))
                .map(|link| link.second);
            let apart = self
                .links
                .together
                .iter()
                .filter(|link| link.is_hard)
                .flat_map(|link| [[link.first, link.second], [link.second, link.first]]);
            let unhosted = (0..places.len()).filter(|job| {
                places[*job]
                    .is_some_and(|place| self.choices[*job][place.1].hosts.iter().any(|host| places[*host].is_none()))
            });
            let barred: Vec<usize> = early
                .chain(apart.filter(|pair| waits(pair[0])).map(|pair| pair[1]))
                .chain(unhosted)
                .filter(is_new)
                .collect();
            if barred.is_empty() {
                return (places != path.places).then(|| Path { setups: [&path.setups[..], &[setup]].concat(), places });
            }
            barred.into_iter().for_each(|job| places[job] = None);
        }
    }

    fn cost(&self, path: &Path, job: usize, (setup, choice): (usize, usize)) -> f64 {
        let mates = self.links.together.iter().filter_map(|link| link.other(job));
        self.choices[job][choice].cost
            - FOR_COMPANY * mates.filter(|mate| path.places[*mate].is_some_and(|place| place.0 == setup)).count() as f64
    }

    fn total(&self, path: &Path) -> f64 {
        path.places.iter().enumerate().filter_map(|(job, place)| Some(self.cost(path, job, (*place)?))).sum()
    }

    /// Moves each job to the cheapest setup that keeps the order.
    fn improved(&self, mut path: Path) -> Path {
        let count = path.places.len();
        for job in (0..count).rev().chain(0..count) {
            let setup = |other: usize| path.places[other].map(|place| place.0);
            let guests = (0..count).filter(|other| {
                path.places[*other].is_some_and(|place| self.choices[*other][place.1].hosts.contains(&job))
            });
            let tied = self.links.together.iter().filter(|link| link.is_hard).filter_map(|link| link.other(job));
            let after = self
                .before
                .iter()
                .filter(|link| link.second == job)
                .filter_map(|link| Some(setup(link.first)? + usize::from(link.is_strict)));
            let before = self
                .before
                .iter()
                .filter(|link| link.first == job)
                .filter_map(|link| setup(link.second)?.checked_sub(link.is_strict.into()));
            let (earliest, latest) = (
                after.chain(tied.clone().filter_map(setup)).max(),
                before.chain(guests.chain(tied).filter_map(setup)).min(),
            );
            let places =
                (earliest.unwrap_or(0)..latest.map_or(path.setups.len(), |latest| latest + 1)).flat_map(|place| {
                    let is_hosted = move |choice: &Choice| {
                        choice.hosts.iter().all(|host| setup(*host).is_some_and(|host| host <= place))
                    };
                    self.fitting(job, path.setups[place])
                        .filter(move |found| is_hosted(found.1))
                        .map(move |found| (place, found.0))
                });
            let best = places.min_by(|a, b| self.cost(&path, job, *a).total_cmp(&self.cost(&path, job, *b)));
            path.places[job] = path.places[job].and(best).or(path.places[job]);
        }
        path
    }

    fn undone(&self, path: &Path) -> usize {
        path.places.iter().zip(&self.choices).filter(|(place, choices)| place.is_none() && !choices.is_empty()).count()
    }

    /// The shortest path, which follows `earlier` setups if they are as few.
    fn search(&self, earlier: &[Direction]) -> Path {
        let setups: Vec<(Direction, usize)> =
            Direction::all().flat_map(|up| up.across().map(|axis| (up, axis))).collect();
        let strays = |path: &Path| path.setups.iter().zip(earlier).filter(|(setup, up)| setup.0 != **up).count();
        let mut paths = vec![Path { setups: Vec::new(), places: vec![None; self.choices.len()] }];
        while self.undone(&paths[0]) > 0 {
            let mut longer: Vec<Path> =
                paths.iter().flat_map(|path| setups.iter().filter_map(|setup| self.extended(path, *setup))).collect();
            longer.sort_by_cached_key(|path| (self.undone(path), strays(path), (16.0 * self.total(path)) as i64));
            let mut seen: FxHashMap<Vec<bool>, usize> = FxHashMap::default();
            longer.retain(|path| {
                let times = seen.entry(path.places.iter().map(Option::is_some).collect()).or_default();
                *times += 1;
                *times <= if self.undone(path) == 0 { BEAM / 4 } else { 1 }
            });
            longer.truncate(BEAM);
            if longer.is_empty() {
                break;
            }
            paths = longer;
        }
        let least = self.undone(&paths[0]);
        let finished = paths.iter().filter(|path| self.undone(path) == least).map(|path| self.improved(path.clone()));
        finished.min_by_key(|path| (strays(path), (16.0 * self.total(path)) as i64)).unwrap_or_else(|| paths[0].clone())
    }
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
            let (axes, cost): (Vec<usize>, _) =
                (self.clamp_axes(way).collect(), way.cost - if was == Some(way.up) { FOR_STAYING } else { 0.0 });
            (!axes.is_empty()).then_some(Choice { way: index, up: way.up, axes, hosts, cost })
        };
        jobs[job].ways.open.iter().enumerate().filter_map(choice).collect()
    }

    /// The conflict between the rules that hold two jobs in one setup or in an order, and those that keep them apart.
    fn conflict(&self, jobs: &[Job], link: &Link) -> Error {
        let (pair, mut rules) = ([&jobs[link.first], &jobs[link.second]], vec![link.rule.to_owned()]);
        let mut problem = format!("{} and {} cannot be made so that {}", pair[0].name, pair[1].name, link.why);
        for (job, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            for refusal in
                job.ways.refused.iter().filter(|refusal| other.ways.open.iter().any(|way| way.up == refusal.up))
            {
                rules.extend((!rules.iter().any(|rule| rule == refusal.rule)).then(|| refusal.rule.to_owned()));
                problem += &format!("; for {}, {}", job.name, refusal.why);
            }
        }
        rules.extend((rules.len() == 1).then(|| "access".to_owned()));
        Error::Conflict {
            rules,
            faces: self.design.names(pair.iter().flat_map(|job| job.faces.iter().copied())),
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
        let choices = (0..jobs.len()).map(|job| self.choices(jobs, job, was(&jobs[job]))).collect();
        let mut arranger =
            Arranger { choices, before: links.before.iter().filter(|link| link.is_hard).collect(), links };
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
            if (arranger.undone(&stricter), stricter.setups.len()) <= (arranger.undone(&path), path.setups.len()) {
                path = stricter;
            }
        }
        let mut stints: Vec<Stint> = path.setups.iter().map(|setup| Stint { up: setup.0, work: Vec::new() }).collect();
        let mut hosted = Vec::new();
        for (job, (setup, choice)) in path.places.iter().enumerate().filter_map(|(job, place)| Some((job, (*place)?))) {
            let Choice { way, hosts, .. } = &arranger.choices[job][choice];
            stints[setup].work.push((job, jobs[job].ways.open[*way].clone()));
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
            path.places[link.first].zip(path.places[link.second]).is_some_and(|(first, second)| first.0 <= second.0)
        });
        links.before.extend(hosted);
        stints.retain(|stint| !stint.work.is_empty());
        stints.iter_mut().for_each(|stint| self.settle(jobs, links, stint));
        Ok(stints)
    }

    /// Gives neighbours one cutter where that does as well, and puts the jobs of a setup in order.
    fn settle(&self, jobs: &[Job], links: &Links, stint: &mut Stint) {
        let last_cutter = |way: &Way| way.steps.last().map(|step| step.cutter.clone());
        stint.work.sort_by_key(|(_, way)| last_cutter(way).map(|cutter| -descending(cutter.diameter)));
        for later in 1..stint.work.len() {
            let (job, way) = (&jobs[stint.work[later].0], &stint.work[later].1);
            let finer = stint.work[..later]
                .iter()
                .filter(|(other, _)| jobs[*other].family == job.family && self.are_neighbours(job, &jobs[*other]));
            let mut cutters = finer
                .filter_map(|(_, way)| last_cutter(way))
                .filter(|cutter| Some(cutter) != last_cutter(way).as_ref());
            let shared = cutters.find_map(|cutter| self.with_cutter(job, way, &cutter));
            if let Some(shared) =
                shared.filter(|shared| self.clamp_axes(shared).count() >= self.clamp_axes(way).count())
            {
                stint.work[later].1 = shared;
            }
        }
        let mut pending = std::mem::take(&mut stint.work);
        while !pending.is_empty() {
            let held = stint.work.last().and_then(|(_, way)| last_cutter(way));
            let rank = |(job, way): &(usize, Way)| {
                let waits = links
                    .before
                    .iter()
                    .filter(|link| link.second == *job && pending.iter().any(|other| other.0 == link.first));
                let cutter = way.steps.first().map(|step| &step.cutter);
                (
                    waits.map(|link| link.is_hard).max(),
                    jobs[*job].family,
                    cutter != held.as_ref(),
                    cutter.map(|cutter| descending(cutter.diameter)),
                    *job,
                )
            };
            let next = (0..pending.len()).min_by_key(|next| rank(&pending[*next])).unwrap_or(0);
            stint.work.push(pending.remove(next));
        }
    }
}
