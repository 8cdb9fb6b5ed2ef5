//! What the rules ask of the order of jobs.

use crate::jobs::{Family, Job, Workshop};
use crate::shop::Strength;
use crate::tolerance::ALIGNED;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub first: usize,
    pub second: usize,
    pub rule: &'static str,
    /// What the rule brings about.
    pub why: &'static str,
    pub is_hard: bool,
    /// Whether the first has to be in an earlier setup, and not only earlier.
    pub is_strict: bool,
}

impl Link {
    pub fn other(&self, job: usize) -> Option<usize> {
        [(self.first, self.second), (self.second, self.first)]
            .into_iter()
            .find(|pair| pair.0 == job)
            .map(|pair| pair.1)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    pub before: Vec<Link>,
    /// Pairs that go in one setup.
    pub together: Vec<Link>,
}

impl Workshop<'_> {
    pub fn links(&self, jobs: &[Job]) -> Links {
        let (rules, wanted, mut links) = (&self.shop.rules, &self.design.wanted, Links::default());
        let axis = |job: &Job| {
            job.ways
                .open
                .first()?
                .steps
                .first()
                .map(|step| step.cut.sweep.frame)
                .filter(|_| job.family == Family::Hole)
        };
        let planned = || {
            jobs.iter()
                .enumerate()
                .filter(|(_, job)| !job.ways.open.is_empty())
        };
        for ((first, a), (second, b)) in planned()
            .flat_map(|a| planned().map(move |b| (a, b)))
            .filter(|(a, b)| a.0 != b.0)
        {
            let link = |rule, why, strength| {
                (strength != Strength::Ignore).then_some(Link {
                    first,
                    second,
                    rule,
                    why,
                    is_hard: strength == Strength::Require,
                    is_strict: false,
                })
            };
            let concentric = b
                .faces
                .iter()
                .flat_map(|face| &wanted[*face].concentric)
                .filter(|tie| a.faces.contains(&tie.0));
            let are_halves = a.faces == b.faces;
            if concentric
                .clone()
                .any(|tie| tie.1 <= rules.concentric_setup)
                && !are_halves
            {
                links.together.extend(link(
                    "concentric_setup",
                    "concentric faces are cut in one setup",
                    Strength::Require,
                ));
            }
            if !are_halves
                && (concentric.count() > 0
                    || b.faces
                        .iter()
                        .flat_map(|face| &wanted[*face].datums)
                        .any(|datum| a.faces.contains(datum)))
            {
                // A side that looks up is cut in the same setup; any other is needed finished, to locate on.
                let is_strict = rules.locate_on_datums
                    && a.family == Family::Facing
                    && b.ways
                        .open
                        .iter()
                        .all(|way| way.up.vector() != a.volume.sweep.frame.z);
                let link = link(
                    "datums_first",
                    "a datum is finished before what is measured from it",
                    rules.datums_first,
                );
                links
                    .before
                    .extend(link.map(|link| Link { is_strict, ..link }));
            }
            if a.family == Family::Milling && b.family == Family::Hole && self.are_neighbours(a, b)
            {
                links.before.extend(link(
                    "burrs",
                    "milling leaves no burr in a hole",
                    rules.burrs,
                ));
            }
            let is_coaxial = axis(a).zip(axis(b)).is_some_and(|(a, b)| {
                a.z.cross(&b.z).norm() <= ALIGNED && a.local(&b.origin).xy().norm() <= self.slack
            });
            if first < second && is_coaxial && !are_halves {
                links.together.extend(link(
                    "same_direction",
                    "holes on one axis are made in one setup",
                    rules.same_direction,
                ));
            }
        }
        links
    }
}
