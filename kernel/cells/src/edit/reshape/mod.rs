//! Runs the pipeline, and mends the place where a self-check fails.
//!
//! A contact is ambiguous only when its gap is about the tolerance. So a failed attempt is taken
//! back, and the operands around each failure are done again together:
//!
//! 1. In a large batch they are first set aside, so that the rest is done only once more.
//! 2. [`escalate`] gives them the next tolerance of the retry schedule.
//! 3. If that runs out, [`align`] moves them until the contacts that they nearly make are exact.
//!
//! Wherever a pass has met a near miss, the full validator is one of the checks. Only a failed check
//! is retried. A panic is a defect in the code and ends the edit.

mod align;
mod attempt;
mod escalate;
mod refusal;
mod remedy;
mod strain;

use self::attempt::Attempt;
use self::remedy::Remedy;
use super::history::HistoryStep;
use crate::pipeline::{Halt, Insertion};
use crate::store::{Complex, OperandKey};
use crate::work::distinct;
use crate::{Error, Monitor, Result};

/// An operand with more neighbours than this is *crowded*, as a stock is. Doing it again would be
/// nearly a whole build, so it stays as it is. A decision takes the later retry of its operands, so
/// retrying its neighbours is enough.
const MOST_NEIGHBOURS: usize = 64;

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
}
