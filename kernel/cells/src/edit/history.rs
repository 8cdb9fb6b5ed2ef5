//! Undo, redo and transactions. Each costs as much as the edit changed, and restores every id.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use locule_geometry::Bounds;

use super::Change;
use crate::store::{Complex, FeatureKey, Journal};
use crate::work::distinct;
use crate::{CellId, FeatureId, Model};

/// How many steps can be undone, unless the user says otherwise.
const DEFAULT_LIMIT: usize = 100;

/// One edit or one transaction, as it is undone and redone.
#[derive(Clone, Debug, Default)]
pub(super) struct HistoryStep {
    /// One for each pass, in their order.
    pub journals: Vec<Journal>,
    /// Pairs of a cell and one that it became, through every pass.
    pub lineage: Vec<(CellId, CellId)>,
    /// Boxes around all that changed.
    pub windows: Vec<Bounds>,
    /// The features that the edits named.
    pub features: Vec<FeatureId>,
    /// The features whose cells were redone.
    pub reshaped: Vec<FeatureKey>,
    /// Cells that are gone, whose data is kept in case the step is undone.
    pub cells_gone: Vec<CellId>,
}

impl HistoryStep {
    /// Takes back and drops all its passes but the first `count`.
    pub fn roll_back_to(&mut self, count: usize, complex: &mut Complex) {
        for mut journal in self.journals.drain(count..).rev() {
            complex.exchange(&mut journal);
        }
    }

    /// Makes one step of several.
    fn joined(steps: VecDeque<Self>) -> Self {
        let mut whole = Self::default();
        for step in steps {
            whole.journals.extend(step.journals);
            whole.lineage.extend(step.lineage);
            whole.windows.extend(step.windows);
            whole.features.extend(step.features);
            whole.reshaped.extend(step.reshaped);
            whole.cells_gone.extend(step.cells_gone);
        }
        whole.reshaped = distinct(whole.reshaped);
        whole
    }
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    pub(super) done: VecDeque<HistoryStep>,
    undone: Vec<HistoryStep>,
    limit: usize,
    /// Within a transaction, how many steps were done before it. Those cannot be undone from inside.
    floor: Option<usize>,
}

impl Default for History {
    fn default() -> Self {
        Self {
            done: VecDeque::new(),
            undone: Vec::new(),
            limit: DEFAULT_LIMIT,
            floor: None,
        }
    }
}

/// A transaction that has begun.
pub struct Open {
    floor: usize,
    /// The floor of the transaction around it.
    outer_floor: Option<usize>,
    /// The steps that could be redone before it, and can be again if it is rolled back.
    undone: Vec<HistoryStep>,
}

impl Model {
    /// Takes back the last edit or transaction, if there is one.
    pub fn undo(&mut self) -> Option<Change> {
        if self.history.done.len() <= self.history.floor.unwrap_or(0) {
            return None;
        }
        let mut step = self.history.done.pop_back()?;
        let before = self.before_change(&step);
        self.undo_passes(&mut step);
        let change = self.after_change(&step, Some(before), true);
        self.history.undone.push(step);
        Some(change)
    }

    /// Makes again the last edit or transaction that was undone, if no edit has been made since.
    pub fn redo(&mut self) -> Option<Change> {
        let mut step = self.history.undone.pop()?;
        let before = self.before_change(&step);
        for journal in &mut step.journals {
            self.complex.exchange(journal);
        }
        let change = self.after_change(&step, Some(before), false);
        self.history.done.push_back(step);
        Some(change)
    }

    /// Runs `work` as one step. If it returns an error or panics, its edits are rolled back.
    pub fn transaction<T, E>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let open = self.begin();
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        self.end(open, matches!(outcome, Ok(Ok(_))));
        // The panic is the caller's own, and goes on its way.
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Opens a transaction, for a language whose blocks are not closures.
    #[doc(hidden)]
    pub fn begin(&mut self) -> Open {
        let floor = self.history.done.len();
        Open {
            floor,
            outer_floor: self.history.floor.replace(floor),
            undone: std::mem::take(&mut self.history.undone),
        }
    }

    /// Closes the transaction that was opened last.
    #[doc(hidden)]
    pub fn end(&mut self, open: Open, is_kept: bool) {
        self.history.floor = open.outer_floor;
        let first = open.floor.min(self.history.done.len());
        let steps = self.history.done.split_off(first);
        if is_kept && !steps.is_empty() {
            self.record(HistoryStep::joined(steps));
            return;
        }
        for mut step in steps.into_iter().rev() {
            self.undo_passes(&mut step);
            self.after_change(&step, None, true);
        }
        self.history.undone = open.undone;
    }

    /// Keeps at most this many steps to undo. The default is 100.
    pub fn set_history_limit(&mut self, steps: usize) {
        self.history.limit = steps;
        self.trim_history(steps);
    }

    /// Drops every step that could be undone or redone, except those of an open transaction.
    pub fn forget_history(&mut self) {
        self.history.undone.clear();
        self.trim_history(0);
    }

    pub(super) fn record(&mut self, step: HistoryStep) {
        self.history.undone.clear();
        self.history.done.push_back(step);
        self.trim_history(self.history.limit);
    }

    /// Drops the oldest steps beyond `limit`. An open transaction counts on their places, so it
    /// keeps them all.
    fn trim_history(&mut self, limit: usize) {
        if self.history.floor.is_some() {
            return;
        }
        let surplus = self.history.done.len().saturating_sub(limit);
        for step in self.history.done.drain(..surplus) {
            for cell in step.cells_gone {
                self.data.forget(cell);
            }
        }
    }

    fn undo_passes(&mut self, step: &mut HistoryStep) {
        for journal in step.journals.iter_mut().rev() {
            self.complex.exchange(journal);
        }
    }
}
