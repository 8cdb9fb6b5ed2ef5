//! Keeps the complex the arrangement of its operands' boundaries.
//!
//! There are two kinds of pass. [`erase`] takes operands out, which only merges cells and needs no
//! intersection. [`imprint`] puts *fresh* operands in, which only splits cells. A build is the imprint
//! in which every operand is fresh. The folders are the steps, in their order.
//!
//! # What a step may touch
//!
//! A step reads the whole complex through [`Pass::complex`], and cannot borrow it mutably. Every
//! change is a method of [`Pass`], in the folder `pass`, which keeps the links at both of its ends.
//! Within a step, workers compute values in parallel, and one thread then commits those in order.
//! So any number of threads gives the same bits. Each step's module says what it changes.

mod failure;
mod pass;
mod step1_erase;
mod step2_intern;
mod step3_sections;
mod step4_vertices;
mod step5_edges;
mod step6_faces;
mod step7_solids;
mod step8_owners;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use locule_geometry::{Bounds, Point};
use smallvec::SmallVec;

pub(crate) use self::failure::{Failure, Halt};
pub(crate) use self::pass::Pass;
use crate::Step;
use crate::operand::Boundary;
use crate::store::{Complex, FeatureKey, OperandKey};

/// An operand that is to be put in.
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub feature: FeatureKey,
    pub boundary: Arc<Boundary>,
    /// Its place in the retry schedule.
    pub retry: u8,
}

/// Takes operands out, and merges the cells that only they divided.
pub(crate) fn erase(pass: &mut Pass, operands: &[OperandKey]) -> Result<(), Halt> {
    pass.monitor()
        .run(Step::Erase, || step1_erase::run(pass, operands))
}

/// Puts operands in, and divides the cells by their boundaries.
pub(crate) fn imprint(pass: &mut Pass, insertions: &[Insertion]) -> Result<(), Halt> {
    let monitor = pass.monitor();
    let scope = monitor.run(Step::Intern, || step2_intern::run(pass, insertions));
    let mut sections = monitor.run(Step::Sections, || step3_sections::run(pass, &scope))?;
    let vertices = monitor.run(Step::Vertices, || {
        step4_vertices::run(pass, &scope, &mut sections)
    })?;
    let seeds = monitor.run(Step::Edges, || {
        step5_edges::run(pass, &scope, sections, &vertices)
    })?;
    let faces = monitor.run(Step::Faces, || step6_faces::run(pass, &seeds))?;
    monitor.run(Step::Solids, || step7_solids::run(pass, &faces))?;
    monitor.run(Step::Owners, || step8_owners::run(pass, &scope, &faces))
}

/// What an imprint works on.
struct Scope {
    /// The operands that it puts in.
    fresh: Vec<OperandKey>,
    /// The boxes in which it may meet old cells. There are none in a build.
    windows: Vec<Bounds>,
}

impl Scope {
    /// With no more fresh operands than this, it is quicker to try them all than to search.
    const FEW_OPERANDS: usize = 8;

    /// Whether there were operands before this pass.
    fn is_incremental(&self) -> bool {
        !self.windows.is_empty()
    }

    /// The fresh operands whose boxes may hold `point`.
    fn fresh_near(&self, complex: &Complex, point: &Point) -> SmallVec<[OperandKey; 8]> {
        if self.fresh.len() <= Self::FEW_OPERANDS {
            return SmallVec::from_slice(&self.fresh);
        }
        let mut near = complex.operands_near(&Bounds::at(*point));
        near.retain(|operand| complex.operands.is_fresh(*operand));
        near
    }
}
