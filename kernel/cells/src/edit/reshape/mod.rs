//! Runs the pipeline, and retries where a self-check fails.
//!
//! A contact is ambiguous only when its gap is about the tolerance. So a failed attempt is taken
//! back, and the operands around each failure are done again together, with the next tolerance of the
//! retry schedule. Wherever a pass has met a near miss, the full validator is one of the checks.
//!
//! Only a failed check is retried. A panic is a defect in the code and ends the edit.

mod escalate;
mod strain;

use locule_geometry::Bounds;

use super::history::HistoryStep;
use crate::inspect::inner_point;
use crate::pipeline::{self, Failure, Halt, Insertion, Pass};
use crate::store::{Complex, OperandKey};
use crate::work::distinct;
use crate::{Defect, Error, Monitor, Result, Step, validate};

/// An operand with more neighbours than this is *crowded*, as a stock is. Doing it again would be
/// nearly a whole build, so it stays as it is. A decision takes the later retry of its operands, so
/// retrying its neighbours is enough.
const MOST_NEIGHBOURS: usize = 64;

/// At most this many of the validator's defects steer a retry.
const MOST_DEFECTS: usize = 64;

/// The operands that an attempt takes out and puts in. One that is done again is in both lists.
struct Attempt {
    /// Ascending.
    removed: Vec<OperandKey>,
    inserted: Vec<Insertion>,
}

/// Takes the `removed` operands out of the complex, and puts the `inserted` ones in.
pub(super) fn reshape(
    complex: &mut Complex,
    monitor: &Monitor,
    removed: Vec<OperandKey>,
    inserted: Vec<Insertion>,
    step: &mut HistoryStep,
) -> Result<()> {
    let asked_for = inserted.len();
    let strained = strain::strained_by(complex, &removed);
    let mut attempt = Attempt {
        removed: distinct(removed),
        inserted,
    };
    for operand in strained {
        attempt.redo(complex, operand, 0);
    }

    let earlier_journals = step.journals.len();
    let (mut failed, mut has_restarted) = (0, false);
    while let Err(halt) = attempt.run(complex, monitor, step) {
        let Halt::Failed(failures) = halt else {
            return Err(Error::Cancelled);
        };
        failed += 1;
        // The failures name operands of this attempt, so they are read before it is taken back.
        let next = escalate::escalate(complex, &mut attempt.inserted, &failures, failed);
        complex.abandon();
        step.roll_back_to(earlier_journals, complex);
        step.lineage.clear();
        match next {
            Ok(joining) => {
                for (operand, retry) in joining {
                    attempt.redo(complex, operand, retry);
                }
            }
            // Tolerances that earlier edits chose may be what stands in the way, so the schedule is
            // gone through once more without them.
            Err(_) if !has_restarted && complex.operands.len() > 0 => {
                failed = 1;
                has_restarted = true;
                attempt.restart(complex);
            }
            Err(error) => return Err(error),
        }
        monitor.count_retry();
    }
    for redone in &attempt.inserted[asked_for..] {
        step.reshaped.push(redone.feature);
        step.windows.push(redone.boundary.bounds);
    }
    Ok(())
}

fn is_crowded(complex: &Complex, operand: OperandKey) -> bool {
    let bounds = &complex.operands[operand].bounds;
    complex.operands_near(bounds).len() > MOST_NEIGHBOURS
}

impl Attempt {
    /// Has an old operand taken out and put in again, unless it is being taken out already.
    fn redo(&mut self, complex: &Complex, key: OperandKey, retry: u8) {
        if let Err(place) = self.removed.binary_search(&key) {
            let operand = &complex.operands[key];
            self.removed.insert(place, key);
            self.inserted.push(Insertion {
                feature: operand.feature,
                boundary: operand.boundary.clone(),
                retry,
            });
        }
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
