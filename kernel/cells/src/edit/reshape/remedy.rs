//! Chooses what to do about a failed attempt, and does it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::Attempt;
use super::refusal::Refusal;
use super::{align, escalate};
use crate::operand::Boundary;
use crate::pipeline::{Failure, Insertion};
use crate::store::{Complex, OperandKey};
use crate::{Monitor, Result};

/// A batch with at least this many faces is not done again whole for the sake of one place.
const LARGE_BATCH: usize = 3000;

/// How often one edit moves operands. Each time can uncover a failure at another place.
const MOST_ALIGNMENTS: usize = 4;

/// What is done about a failed attempt, besides what has been done to its insertions.
pub(super) enum Remedy {
    /// These old operands are done again, each at its place in the retry schedule.
    Redo(Vec<(OperandKey, u8)>),
    /// These old operands get new boundaries.
    Move(Vec<(OperandKey, Arc<Boundary>)>),
    /// Nothing is left to try but to begin again.
    Restart(Box<Refusal>),
}

impl Attempt {
    /// Moves the insertions around the failures to `aside`, if they are a small part of a large
    /// batch. Says whether it did.
    pub fn set_aside(
        &mut self,
        complex: &Complex,
        failures: &[Failure],
        aside: &mut Vec<Insertion>,
    ) -> bool {
        let faces = |insertions: &[Insertion]| -> usize {
            insertions.iter().map(|it| it.boundary.faces.len()).sum()
        };
        if faces(&self.inserted) < LARGE_BATCH {
            return false;
        }
        let mut troubled = FxHashSet::default();
        for failure in failures {
            for key in escalate::neighbourhood(complex, &escalate::operands_at(complex, failure)) {
                troubled.insert(Arc::as_ptr(&complex.operands[key].boundary));
            }
        }
        let is_troubled = |it: &Insertion| troubled.contains(&Arc::as_ptr(&it.boundary));
        let (near, rest): (Vec<_>, Vec<_>) = self.inserted.iter().cloned().partition(is_troubled);
        if near.is_empty() || faces(&near) + faces(aside) > faces(&rest) {
            return false;
        }
        aside.extend(near);
        self.inserted = rest;
        true
    }

    pub fn choose_remedy(&mut self, complex: &Complex, failures: &[Failure]) -> Remedy {
        self.failed += 1;
        let refusal = match escalate::escalate(complex, &mut self.inserted, failures, self.failed) {
            Ok(joining) => return Remedy::Redo(joining),
            Err(refusal) => refusal,
        };
        let site = escalate::operands_at(complex, refusal);
        if let Some(remedy) = self.align(complex, &site) {
            return remedy;
        }
        // The schedule for an imported part owes nothing to earlier edits, and is slow to repeat.
        self.has_restarted |= site
            .iter()
            .any(|key| complex.operands[*key].level.import > 0);
        Remedy::Restart(Box::new(Refusal::new(complex, refusal, &site)))
    }

    /// Gives the insertions around `site` their aligned boundaries, and begins the schedule again.
    /// `None` if that would change nothing.
    fn align(&mut self, complex: &Complex, site: &[OperandKey]) -> Option<Remedy> {
        if self.alignments == MOST_ALIGNMENTS {
            return None;
        }
        let changed = align::align(complex, site);
        if changed.is_empty() {
            return None;
        }
        self.alignments += 1;
        self.failed = 0;
        let mut by_boundary = FxHashMap::default();
        for (key, boundary) in changed {
            self.redone.push((complex.feature_of(key), boundary.bounds));
            by_boundary.insert(
                Arc::as_ptr(&complex.operands[key].boundary),
                (key, boundary),
            );
        }
        for insertion in &mut self.inserted {
            insertion.retry = 0;
            if let Some((_, boundary)) = by_boundary.remove(&Arc::as_ptr(&insertion.boundary)) {
                insertion.boundary = boundary;
            }
        }
        let mut old: Vec<_> = by_boundary.into_values().collect();
        old.sort_unstable_by_key(|(key, _)| *key);
        Some(Remedy::Move(old))
    }

    /// Does the part of a remedy that needs the complex as it was before the attempt.
    pub fn apply(&mut self, complex: &Complex, remedy: Remedy, monitor: &Monitor) -> Result<()> {
        match remedy {
            Remedy::Redo(joining) => {
                for (operand, retry) in joining {
                    self.redo(complex, operand, retry);
                }
            }
            Remedy::Move(moved) => {
                for (operand, boundary) in moved {
                    if let Some(insertion) = self.redo(complex, operand, 0) {
                        insertion.boundary = boundary;
                    }
                }
            }
            // Tolerances that earlier edits chose may be what stands in the way, so the schedule is
            // gone through once more without them.
            Remedy::Restart(_) if !self.has_restarted && complex.operands.len() > 0 => {
                self.failed = 1;
                self.has_restarted = true;
                self.restart(complex);
            }
            Remedy::Restart(refusal) => {
                monitor.note_unresolved_faces(refusal.faces);
                return Err(refusal.error);
            }
        }
        Ok(())
    }
}
