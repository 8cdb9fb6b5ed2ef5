//! One try at an edit: what it takes out and puts in, and the checks that it has to pass.

use locule_geometry::Bounds;

use super::{MOST_NEIGHBOURS, is_crowded};
use crate::edit::history::HistoryStep;
use crate::inspect::inner_point;
use crate::pipeline::{self, Failure, Halt, Insertion, Pass};
use crate::store::{Complex, FeatureKey, OperandKey};
use crate::work::distinct;
use crate::{Defect, Monitor, Step, validate};

/// At most this many of the validator's defects steer a retry.
const MOST_DEFECTS: usize = 64;

/// The operands that an attempt takes out and puts in. One that is done again is in both lists.
pub(super) struct Attempt {
    /// Ascending.
    pub removed: Vec<OperandKey>,
    pub inserted: Vec<Insertion>,
    /// The features of the operands that are done again or moved, and the boxes of those.
    pub redone: Vec<(FeatureKey, Bounds)>,
    /// How many tries have failed since the schedule was last begun.
    pub failed: usize,
    pub alignments: usize,
    pub has_restarted: bool,
}

impl Attempt {
    pub fn new(removed: Vec<OperandKey>, inserted: Vec<Insertion>) -> Self {
        Self {
            removed,
            inserted,
            redone: Vec::new(),
            failed: 0,
            alignments: 0,
            has_restarted: false,
        }
    }

    /// Has an old operand taken out and put in again, unless it is being taken out already.
    pub fn redo(
        &mut self,
        complex: &Complex,
        key: OperandKey,
        retry: u8,
    ) -> Option<&mut Insertion> {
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
    pub fn restart(&mut self, complex: &Complex) {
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
    pub fn run(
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
    let reason = "the cells there do not pass the validator";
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
