//! The only way in which the steps change the complex.
//!
//! Each method keeps the links at both of its ends. Between the steps one invariant is relaxed: a
//! change to an edge *opens* the loops along it, which leaves their fins in no loop. The pass lists
//! the edges that have such fins, and the step that makes faces closes them all.

mod dissolve;
mod edges;
mod faces;
mod long_loops;
mod loops;
mod operands;
mod solids;
mod vertices;

use std::collections::BTreeMap;

use locule_geometry::Bounds;

pub(super) use self::faces::NewFaces;
use self::long_loops::OpenedLoop;
pub(super) use self::long_loops::{KeptChain, KeptChains, area_share};
pub(super) use self::solids::{FEW_SIDES, NewSolid};
pub(super) use self::vertices::{Sheet, edge_leaves_on, is_pinch};
use super::{Failure, Halt};
use crate::store::{CellKey, Complex, EdgeKey, LoopKey};
use crate::work::map_chunks;
use crate::{CellId, Monitor};

/// One erasure or one imprint, on a complex in which a pass has begun.
pub(crate) struct Pass<'a> {
    complex: &'a mut Complex,
    monitor: &'a Monitor,
    /// Pairs of a cell and one that it became, in whole or in part.
    lineage: &'a mut Vec<(CellId, CellId)>,
    /// Boxes around the near misses that the pass has met, where the full validator has to run.
    suspects: &'a mut Vec<Bounds>,
    /// Edges that may have open fins. Some may be repeated, or gone.
    open_edges: Vec<EdgeKey>,
    /// Long loops of which only some fins are open.
    opened_loops: BTreeMap<LoopKey, OpenedLoop>,
    /// What was kept of those, until it is in a loop again.
    kept_chains: KeptChains,
}

impl<'a> Pass<'a> {
    pub fn new(
        complex: &'a mut Complex,
        monitor: &'a Monitor,
        lineage: &'a mut Vec<(CellId, CellId)>,
        suspects: &'a mut Vec<Bounds>,
    ) -> Self {
        Self {
            complex,
            monitor,
            lineage,
            suspects,
            open_edges: Vec::new(),
            opened_loops: BTreeMap::new(),
            kept_chains: KeptChains::new(),
        }
    }

    #[inline]
    pub(super) fn complex(&self) -> &Complex {
        self.complex
    }

    pub(super) fn monitor(&self) -> &'a Monitor {
        self.monitor
    }

    /// Has the full validator run around `place` when the pass is over.
    pub(super) fn suspect(&mut self, place: Bounds) {
        self.suspects.push(place);
    }

    #[cfg(test)]
    pub(super) fn suspects(&self) -> &[Bounds] {
        self.suspects
    }

    /// Notes that the cell `from` lives on in `to`.
    pub(super) fn note_descent(&mut self, from: CellId, to: CellKey) {
        self.lineage.push((from, self.complex.id(to)));
    }

    /// Runs `work` on every item, in parallel if there are more than `grain`. Each chunk of items
    /// fills one `R`. An item that fails does not stop the others.
    pub(super) fn each<T: Sync, R: Default + Send>(
        &self,
        items: &[T],
        grain: usize,
        work: impl Fn(&T, &mut R) -> Result<(), Failure> + Sync,
    ) -> Result<Vec<R>, Halt> {
        let chunks = map_chunks(items, grain, |chunk| {
            let (mut result, mut failures) = (R::default(), Vec::new());
            for item in chunk {
                if self.monitor.is_cancelled() {
                    break;
                }
                if let Err(failure) = work(item, &mut result) {
                    failures.push(failure);
                }
            }
            (result, failures)
        });
        if self.monitor.is_cancelled() {
            return Err(Halt::Cancelled);
        }
        let mut results = Vec::with_capacity(chunks.len());
        let mut all_failures = Vec::new();
        for (result, mut failures) in chunks {
            results.push(result);
            all_failures.append(&mut failures);
        }
        if all_failures.is_empty() {
            Ok(results)
        } else {
            Err(Halt::Failed(all_failures))
        }
    }
}
