//! Runs the pipeline, and mends the place where a self-check fails.
//!
//! A contact is ambiguous only when its gap is about the tolerance. So a failed attempt is taken
//! back, and the operands around each failure are done again together:
//!
//! 1. In a large batch they are first set aside, so that the rest is done only once more.
//! 2. If their numbers were rounded, [`align`] moves them until their contacts are exact.
//! 3. Otherwise [`escalate`] gives them the next tolerance of the retry schedule. They are moved
//!    only if that runs out.
//!
//! Wherever a pass has met a near miss, the full validator is one of the checks. Only a failed check
//! is retried. A panic is a defect in the code and ends the edit.

mod align;
mod escalate;
mod refusal;
mod strain;

use std::sync::Arc;

use locule_geometry::Bounds;
use rustc_hash::{FxHashMap, FxHashSet};

use self::refusal::Refusal;
use super::history::HistoryStep;
use crate::inspect::inner_point;
use crate::operand::Boundary;
use crate::pipeline::{self, Failure, Halt, Insertion, Pass};
use crate::store::{Complex, FeatureKey, OperandKey};
use crate::work::distinct;
use crate::{Defect, Error, Monitor, Result, Step, validate};

/// An operand with more neighbours than this is *crowded*, as a stock is. Doing it again would be
/// nearly a whole build, so it stays as it is. A decision takes the later retry of its operands, so
/// retrying its neighbours is enough.
const MOST_NEIGHBOURS: usize = 64;

/// At most this many of the validator's defects steer a retry.
const MOST_DEFECTS: usize = 64;

/// A batch with at least this many faces is not done again whole for the sake of one place.
const LARGE_BATCH: usize = 3000;

/// How often one edit moves operands. Each time can uncover a failure at another place.
const MOST_ALIGNMENTS: usize = 4;

/// What is done about a failed attempt, besides what has been done to its insertions.
enum Remedy {
    /// These old operands are done again, each at its place in the retry schedule.
    Redo(Vec<(OperandKey, u8)>),
    /// These old operands get new boundaries.
    Move(Vec<(OperandKey, Arc<Boundary>)>),
    /// Nothing is left to try but to begin again.
    Restart(Box<Refusal>),
}

/// The operands that an attempt takes out and puts in. One that is done again is in both lists.
struct Attempt {
    /// Ascending.
    removed: Vec<OperandKey>,
    inserted: Vec<Insertion>,
    /// The features of the operands that are done again or moved, and the boxes of those.
    redone: Vec<(FeatureKey, Bounds)>,
    /// How many tries have failed since the schedule was last begun.
    failed: usize,
    alignments: usize,
    has_restarted: bool,
}

/// Takes the `removed` operands out of the complex, and puts the `inserted` ones in.
pub(super) fn reshape(
    complex: &mut Complex,
    monitor: &Monitor,
    removed: Vec<OperandKey>,
    inserted: Vec<Insertion>,
    step: &mut HistoryStep,
) -> Result<()> {
    let strained = strain::strained_by(complex, &removed);
    let mut attempt = Attempt::new(distinct(removed), inserted);
    for operand in strained {
        attempt.redo(complex, operand, 0);
    }
    let set_aside = attempt.complete(complex, monitor, step, true)?;
    if !set_aside.is_empty() {
        Attempt::new(Vec::new(), set_aside).complete(complex, monitor, step, false)?;
    }
    Ok(())
}

fn is_crowded(complex: &Complex, operand: OperandKey) -> bool {
    let bounds = &complex.operands[operand].bounds;
    complex.operands_near(bounds).len() > MOST_NEIGHBOURS
}

impl Attempt {
    fn new(removed: Vec<OperandKey>, inserted: Vec<Insertion>) -> Self {
        Self {
            removed,
            inserted,
            redone: Vec::new(),
            failed: 0,
            alignments: 0,
            has_restarted: false,
        }
    }

    /// Tries until the checks hold. Returns the insertions that it has set aside, if it may.
    fn complete(
        mut self,
        complex: &mut Complex,
        monitor: &Monitor,
        step: &mut HistoryStep,
        may_set_aside: bool,
    ) -> Result<Vec<Insertion>> {
        let (earlier_journals, earlier_lineage) = (step.journals.len(), step.lineage.len());
        let mut set_aside = Vec::new();
        while let Err(halt) = self.run(complex, monitor, step) {
            let Halt::Failed(failures) = halt else {
                return Err(Error::Cancelled);
            };
            // The failures name operands of this attempt, so they are read before it is taken back.
            let remedy = if may_set_aside && self.set_aside(complex, &failures, &mut set_aside) {
                Remedy::Redo(Vec::new())
            } else {
                self.choose_remedy(complex, &failures)
            };
            complex.abandon();
            step.roll_back_to(earlier_journals, complex);
            step.lineage.truncate(earlier_lineage);
            self.apply(complex, remedy, monitor)?;
            monitor.count_retry();
        }
        for (feature, bounds) in self.redone {
            step.reshaped.push(feature);
            step.windows.push(bounds);
        }
        Ok(set_aside)
    }

    /// Moves the insertions around the failures to `aside`, if they are a small part of a large
    /// batch. Says whether it did.
    fn set_aside(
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

    fn choose_remedy(&mut self, complex: &Complex, failures: &[Failure]) -> Remedy {
        self.failed += 1;
        let site = escalate::operands_at(complex, &failures[0]);
        let is_rounded = site.iter().any(|key| align::is_rounded(complex, *key));
        if is_rounded
            && self.failed == 1
            && let Some(remedy) = self.align(complex, &site)
        {
            return remedy;
        }
        let refusal = match escalate::escalate(complex, &mut self.inserted, failures, self.failed) {
            Ok(joining) => return Remedy::Redo(joining),
            Err(refusal) => refusal,
        };
        let site = escalate::operands_at(complex, refusal);
        if let Some(remedy) = self.align(complex, &site) {
            return remedy;
        }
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
    fn apply(&mut self, complex: &Complex, remedy: Remedy, monitor: &Monitor) -> Result<()> {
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

    /// Has an old operand taken out and put in again, unless it is being taken out already.
    fn redo(&mut self, complex: &Complex, key: OperandKey, retry: u8) -> Option<&mut Insertion> {
        let place = self.removed.binary_search(&key).err()?;
        let operand = &complex.operands[key];
        self.removed.insert(place, key);
        self.redone.push((operand.feature, operand.bounds));
        self.inserted.push(Insertion {
            feature: operand.feature,
            boundary: operand.boundary.clone(),
            retry,
        });
        self.inserted.last_mut()
    }

    /// Takes in the neighbours of all that has been tried, and gives everything the first tolerance.
    fn restart(&mut self, complex: &Complex) {
        let mut neighbours = Vec::new();
        for insertion in &self.inserted {
            let near = complex.operands_near(&insertion.boundary.bounds);
            if near.len() <= MOST_NEIGHBOURS {
                neighbours.extend(near);
            }
        }
        for operand in distinct(neighbours) {
            if !is_crowded(complex, operand) {
                self.redo(complex, operand, 0);
            }
        }
        for insertion in &mut self.inserted {
            insertion.retry = 0;
        }
    }

    /// Erases, imprints and validates. If a pass fails it is left open.
    fn run(
        &self,
        complex: &mut Complex,
        monitor: &Monitor,
        step: &mut HistoryStep,
    ) -> Result<(), Halt> {
        let mut suspects = Vec::new();
        if !self.removed.is_empty() {
            complex.begin();
            let mut pass = Pass::new(complex, monitor, &mut step.lineage, &mut suspects);
            pipeline::erase(&mut pass, &self.removed)?;
            step.journals.push(complex.commit());
        }
        if !self.inserted.is_empty() {
            complex.begin();
            let mut pass = Pass::new(complex, monitor, &mut step.lineage, &mut suspects);
            pipeline::imprint(&mut pass, &self.inserted)?;
            step.journals.push(complex.commit());
        }
        if suspects.is_empty() {
            return Ok(());
        }
        monitor.run(Step::Owners, || validate_around(complex, &suspects))
    }
}

fn validate_around(complex: &Complex, suspects: &[Bounds]) -> Result<(), Halt> {
    let defects = validate::around(complex, suspects);
    if defects.is_empty() {
        return Ok(());
    }
    let mut failures = Vec::new();
    for defect in defects.iter().take(MOST_DEFECTS) {
        failures.push(failure_of(complex, defect, &suspects[0]));
    }
    Err(Halt::Failed(failures))
}

/// Places a defect at its cell, or at a face if that is a solid. One of the whole model is placed
/// at a `suspect`.
fn failure_of(complex: &Complex, defect: &Defect, suspect: &Bounds) -> Failure {
    let reason = defect.problem;
    let cell = match defect.cell {
        Some(id) if id.dim() == 3 => complex.below(id.key).first().copied(),
        Some(id) => Some(id.key),
        None => None,
    };
    match cell {
        Some(cell) => Failure::new(inner_point(complex, cell), complex.support_of(cell), reason),
        None => Failure::new(suspect.centre(), &[], reason),
    }
}
