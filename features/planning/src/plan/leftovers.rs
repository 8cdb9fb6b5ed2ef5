//! What a plan leaves undone: stock that no cut removes, and faces that none finishes.

use std::collections::BTreeMap;

use locule_cells::{Cell, CellId, Selection};
use locule_geometry::sorting::CompactSort;
use rustc_hash::FxHashMap;

use super::Unmachinable;
use super::sheet::PlanWriter;
use crate::Result;
use crate::jobs::{Hindrance, Job, Way};
use crate::shop::Kind;
use crate::tolerance::descending;

impl PlanWriter<'_, '_> {
    /// The faces that have a grade or a roughness, and that no cut brings to the end of their route.
    pub(super) fn unfinished(&self, ways: &FxHashMap<usize, &Way>) -> Vec<String> {
        let design = self.workshop.design;
        let is_finished = |face: usize| {
            let mut makers = ways
                .iter()
                .map(|(job, way)| (&self.jobs[*job], way))
                .filter(|(job, _)| job.faces.contains(&face));
            makers.any(|(job, way)| {
                let last = self.workshop.route(face, job.family).last();
                way.steps.iter().any(|step| {
                    Some(&step.method) == last
                        || last.is_some() && step.cutter.kind == Kind::BallMill
                })
            })
        };
        let is_asked = |face: &usize| {
            let wanted = &design.wanted[*face];
            !wanted.is_raw && (wanted.grade.is_some() || wanted.roughness.is_some())
        };
        design.names(
            (0..design.wanted.len())
                .filter(is_asked)
                .filter(|face| !is_finished(*face)),
        )
    }

    /// Why a solid is left, and the job that it is in.
    fn hindrance(&self, cell: Cell, ways: &FxHashMap<usize, &Way>) -> (Hindrance, Option<usize>) {
        let point = self.workshop.design.frame.local(&cell.point()).into();
        let reason = |(index, job): (usize, &Job)| {
            let would_cut = |way: &Way| way.steps.iter().any(|step| step.cut.holds(&point, 0.0));
            match ways.get(&index) {
                None if job.ways.open.iter().any(would_cut) => Some((
                    false,
                    self.given_up
                        .get(&index)
                        .copied()
                        .unwrap_or(Hindrance::NotHeld),
                    index,
                )),
                way => job
                    .hindrance(way.copied().or(job.ways.open.first()), &point)
                    .filter(|_| job.volume.holds(&point, 0.0))
                    .map(|reason| (true, reason, index)),
            }
        };
        match self.jobs.iter().enumerate().filter_map(reason).min() {
            Some((_, reason, job)) => (reason, Some(job)),
            None if self.workshop.is_visible(&point) => (Hindrance::NoCutter, None),
            None => (Hindrance::Undercut, None),
        }
    }

    pub(super) fn unmachinable(
        &self,
        left: Selection,
        ways: &FxHashMap<usize, &Way>,
    ) -> Result<Vec<Unmachinable>> {
        let (mut groups, mut found) = (BTreeMap::<_, Vec<CellId>>::new(), Vec::new());
        left.iter().for_each(|cell| {
            groups
                .entry(self.hindrance(cell, ways))
                .or_default()
                .push(cell.id())
        });
        for ((reason, job), cells) in groups {
            let (solids, job) = (
                left.model().select(cells.iter().copied())?,
                job.map(|job| &self.jobs[job]),
            );
            let mut rules: Vec<&str> = job
                .iter()
                .flat_map(|job| &job.ways.refused)
                .filter(|refusal| refusal.hindrance == reason)
                .map(|refusal| refusal.rule)
                .collect();
            rules.dedup();
            let point = solids
                .iter()
                .min_by_key(|cell| descending(cell.measure()))
                .map(|cell| cell.point().into())
                .unwrap_or_default();
            found.push(Unmachinable {
                reason,
                rules,
                within: job.map(|job| job.name.clone()),
                cells,
                volume: solids.volume(),
                point,
            });
        }
        found.compact_sort_by_key(|left| descending(left.volume));
        Ok(found)
    }
}
