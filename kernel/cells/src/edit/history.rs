//! Undo, redo and transactions. Each costs as much as the edit changed, and restores every id.

use std::collections::VecDeque;

use locule_geometry::Bounds;

use super::{Change, Watch};
use crate::store::{FeatureKey, Journal};
use crate::{CellId, FeatureId, Model};

/// One undoable step.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub journals: Vec<Journal>,
    /// Pairs of a cell and one that it became, through every pass.
    pub lineage: Vec<(CellId, CellId)>,
    /// Boxes around all that changed.
    pub windows: Vec<Bounds>,
    /// The features that were named, and the slots of those whose cells were redone.
    pub features: Vec<FeatureId>,
    pub reshaped: Vec<FeatureKey>,
    /// Cells that are gone, whose data is kept in case the step is undone.
    pub buried: Vec<CellId>,
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    done: VecDeque<Entry>,
    undone: Vec<Entry>,
    limit: usize,
    /// Within a transaction, how many steps were done before it.
    floor: Option<usize>,
}

/// A transaction that has begun.
pub struct Open {
    floor: usize,
    outer: Option<usize>,
    undone: Vec<Entry>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            done: VecDeque::new(),
            undone: Vec::new(),
            limit: 100,
            floor: None,
        }
    }
}

impl Model {
    /// Takes back the last edit or transaction, if there is one.
    pub fn undo(&mut self) -> Option<Change> {
        let open = self.history.done.len() > self.history.floor.unwrap_or(0);
        let mut entry = self.history.done.pop_back_if(|_| open)?;
        let change = self.travel(&mut entry, true, true);
        self.history.undone.push(entry);
        Some(change)
    }

    /// Makes again the last edit or transaction that was undone, if no edit has been made since.
    pub fn redo(&mut self) -> Option<Change> {
        let mut entry = self.history.undone.pop()?;
        let change = self.travel(&mut entry, false, true);
        self.history.done.push_back(entry);
        Some(change)
    }

    /// Runs `work` as one step. If it returns an error or panics, its edits are rolled back.
    pub fn transaction<T, E>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let open = self.begin();
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(self)));
        self.end(open, matches!(outcome, Ok(Ok(_))));
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    /// Opens a transaction, for a language whose blocks are not closures.
    #[doc(hidden)]
    pub fn begin(&mut self) -> Open {
        let floor = self.history.done.len();
        Open {
            floor,
            outer: self.history.floor.replace(floor),
            undone: std::mem::take(&mut self.history.undone),
        }
    }

    /// Closes the transaction that was opened last.
    #[doc(hidden)]
    pub fn end(
        &mut self,
        Open {
            floor,
            outer,
            undone,
        }: Open,
        is_kept: bool,
    ) {
        self.history.floor = outer;
        let entries = self
            .history
            .done
            .split_off(floor.min(self.history.done.len()));
        if is_kept && !entries.is_empty() {
            let mut whole = Entry::default();
            for entry in entries {
                whole.journals.extend(entry.journals);
                whole.lineage.extend(entry.lineage);
                whole.windows.extend(entry.windows);
                whole.features.extend(entry.features);
                whole.reshaped.extend(entry.reshaped);
                whole.buried.extend(entry.buried);
            }
            whole.reshaped = crate::work::distinct(whole.reshaped);
            self.record(whole);
        } else {
            entries
                .into_iter()
                .rev()
                .for_each(|mut entry| drop(self.travel(&mut entry, true, false)));
            self.history.undone = undone;
        }
    }

    /// Keeps at most this many steps to undo. The default is 100.
    pub fn set_history_limit(&mut self, steps: usize) {
        self.history.limit = steps;
        self.trim(steps);
    }

    /// Drops every step that could be undone or redone, except those of an open transaction.
    pub fn forget_history(&mut self) {
        self.history.undone.clear();
        self.trim(0);
    }

    pub(super) fn record(&mut self, entry: Entry) {
        self.history.undone.clear();
        self.history.done.push_back(entry);
        self.trim(self.history.limit);
    }

    fn trim(&mut self, steps: usize) {
        let surplus = if self.history.floor.is_some() {
            0
        } else {
            self.history.done.len().saturating_sub(steps)
        };
        self.history
            .done
            .drain(..surplus)
            .flat_map(|entry| entry.buried)
            .for_each(|cell| self.data.forget(cell));
    }

    fn travel(&mut self, entry: &mut Entry, back: bool, wanted: bool) -> Change {
        let watch = wanted.then(|| Watch::new(self, &entry.windows));
        if back {
            entry
                .journals
                .iter_mut()
                .rev()
                .for_each(|journal| self.complex.exchange(journal));
        } else {
            entry
                .journals
                .iter_mut()
                .for_each(|journal| self.complex.exchange(journal));
        }
        self.settle(entry, watch, back)
    }
}
