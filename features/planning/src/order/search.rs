//! The search for the fewest setups.
//!
//! A setup is a direction and an axis to clamp across. It takes every job that it can, so a list of setups is a path
//! through sets of finished jobs, and the shortest is found breadth first. Each job then moves to its best setup.

use rustc_hash::FxHashMap;

use super::{Link, Links};
use crate::blank::Direction;

/// How many sets of finished jobs are followed at each length.
const BEAM: usize = 60;
/// What it is worth, against the cost of a way, to be with a job on the same axis, or to stay as it was.
const FOR_COMPANY: f64 = 1e3;
pub(super) const FOR_STAYING: f64 = 1e2;

/// A way, with the axes across which the workpiece can be clamped for it, and the jobs that clear room for its holder.
pub(super) struct Choice {
    pub way: usize,
    pub up: Direction,
    pub axes: Vec<usize>,
    pub hosts: Vec<usize>,
    pub cost: f64,
}

#[derive(Clone)]
pub(super) struct Path {
    pub setups: Vec<(Direction, usize)>,
    /// For each job, its setup and its choice.
    pub places: Vec<Option<(usize, usize)>>,
}

pub(super) struct Arranger<'a> {
    pub choices: Vec<Vec<Choice>>,
    pub before: Vec<&'a Link>,
    pub links: &'a Links,
}

impl Arranger<'_> {
    fn fitting(
        &self,
        job: usize,
        (up, axis): (Direction, usize),
    ) -> impl Iterator<Item = (usize, &Choice)> {
        self.choices[job]
            .iter()
            .enumerate()
            .filter(move |(_, choice)| choice.up == up && choice.axes.contains(&axis))
    }

    fn extended(&self, path: &Path, setup: (Direction, usize)) -> Option<Path> {
        let (mut places, last) = (path.places.clone(), path.setups.len());
        for (job, place) in places
            .iter_mut()
            .enumerate()
            .filter(|(_, place)| place.is_none())
        {
            *place = self
                .fitting(job, setup)
                .min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
                .map(|(choice, _)| (last, choice));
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
                places[*job].is_some_and(|place| {
                    self.choices[*job][place.1]
                        .hosts
                        .iter()
                        .any(|host| places[*host].is_none())
                })
            });
            let barred: Vec<usize> = early
                .chain(apart.filter(|pair| waits(pair[0])).map(|pair| pair[1]))
                .chain(unhosted)
                .filter(is_new)
                .collect();
            if barred.is_empty() {
                return (places != path.places).then(|| Path {
                    setups: [&path.setups[..], &[setup]].concat(),
                    places,
                });
            }
            barred.into_iter().for_each(|job| places[job] = None);
        }
    }

    fn cost(&self, path: &Path, job: usize, (setup, choice): (usize, usize)) -> f64 {
        let mates = self
            .links
            .together
            .iter()
            .filter_map(|link| link.other(job));
        self.choices[job][choice].cost
            - FOR_COMPANY
                * mates
                    .filter(|mate| path.places[*mate].is_some_and(|place| place.0 == setup))
                    .count() as f64
    }

    /// The cost of a path, rounded so that rounding errors break no tie.
    fn total(&self, path: &Path) -> i64 {
        let costs = path
            .places
            .iter()
            .enumerate()
            .filter_map(|(job, place)| Some(self.cost(path, job, (*place)?)));
        (16.0 * costs.sum::<f64>()) as i64
    }

    /// Moves each job to the cheapest setup that keeps the order.
    fn improved(&self, mut path: Path) -> Path {
        let count = path.places.len();
        for job in (0..count).rev().chain(0..count) {
            let setup = |other: usize| path.places[other].map(|place| place.0);
            let guests = (0..count).filter(|other| {
                path.places[*other]
                    .is_some_and(|place| self.choices[*other][place.1].hosts.contains(&job))
            });
            let tied = self
                .links
                .together
                .iter()
                .filter(|link| link.is_hard)
                .filter_map(|link| link.other(job));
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
            let places = (earliest.unwrap_or(0)
                ..latest.map_or(path.setups.len(), |latest| latest + 1))
                .flat_map(|place| {
                    let is_hosted = move |choice: &Choice| {
                        choice
                            .hosts
                            .iter()
                            .all(|host| setup(*host).is_some_and(|host| host <= place))
                    };
                    self.fitting(job, path.setups[place])
                        .filter(move |found| is_hosted(found.1))
                        .map(move |found| (place, found.0))
                });
            let best = places.min_by(|a, b| {
                self.cost(&path, job, *a)
                    .total_cmp(&self.cost(&path, job, *b))
            });
            path.places[job] = path.places[job].and(best).or(path.places[job]);
        }
        path
    }

    pub(super) fn undone(&self, path: &Path) -> usize {
        path.places
            .iter()
            .zip(&self.choices)
            .filter(|(place, choices)| place.is_none() && !choices.is_empty())
            .count()
    }

    /// The shortest path, which follows `earlier` setups if they are as few.
    pub(super) fn search(&self, earlier: &[Direction]) -> Path {
        let setups: Vec<(Direction, usize)> = Direction::all()
            .flat_map(|up| up.across().map(|axis| (up, axis)))
            .collect();
        let strays = |path: &Path| {
            path.setups
                .iter()
                .zip(earlier)
                .filter(|(setup, up)| setup.0 != **up)
                .count()
        };
        let mut paths = vec![Path {
            setups: Vec::new(),
            places: vec![None; self.choices.len()],
        }];
        while self.undone(&paths[0]) > 0 {
            let mut longer: Vec<Path> = paths
                .iter()
                .flat_map(|path| {
                    setups
                        .iter()
                        .filter_map(|setup| self.extended(path, *setup))
                })
                .collect();
            longer.sort_by_cached_key(|path| (self.undone(path), strays(path), self.total(path)));
            let mut seen: FxHashMap<Vec<bool>, usize> = FxHashMap::default();
            longer.retain(|path| {
                let times = seen
                    .entry(path.places.iter().map(Option::is_some).collect())
                    .or_default();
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
        let finished = paths
            .iter()
            .filter(|path| self.undone(path) == least)
            .map(|path| self.improved(path.clone()));
        finished
            .min_by_key(|path| (strays(path), self.total(path)))
            .unwrap_or_else(|| paths[0].clone())
    }
}
