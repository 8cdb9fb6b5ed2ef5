//! Finds what each vertex lies on, by locating its point on every operand nearby.

use locule_geometry::Point;
use locule_geometry::tolerance::SMOOTH;

use crate::pipeline::step3_sections::{Candidate, OPERANDS_GRAIN, OperandSections};
use crate::pipeline::{Failure, Halt, Pass, Scope};
use crate::store::{Complex, Element, OperandKey, Support, Vertex, VertexKey, element_of};
use crate::tolerance::ToleranceLevel;

/// More old vertices than this are located in parallel.
const VERTICES_GRAIN: usize = 2000;

/// Tolerances. A crossing has a spread of at least one, less rounding. A smaller spread marks an
/// operand's own vertex or a singular point.
const LEAST_CROSSING_SPREAD: f64 = 0.9;

/// The vertices that one worker made.
#[derive(Default)]
pub(super) struct NewVertices {
    pub vertices: Vec<Vertex>,
    /// For each, whether operands may only touch there.
    pub is_contact: Vec<bool>,
}

/// Makes a vertex of each candidate that `is_kept`.
pub(super) fn of_candidates(
    pass: &Pass,
    sections: &[OperandSections],
    mut is_kept: &[bool],
) -> Result<Vec<NewVertices>, Halt> {
    let complex = pass.complex();
    let mut jobs = Vec::with_capacity(sections.len());
    for found in sections {
        let own;
        (own, is_kept) = is_kept.split_at(found.candidates.len());
        jobs.push((found, own));
    }
    pass.each(&jobs, OPERANDS_GRAIN, |job, new: &mut NewVertices| {
        let &(found, is_kept) = job;
        for (candidate, &is_kept) in found.candidates.iter().zip(is_kept) {
            if !is_kept {
                continue;
            }
            let support = locate(complex, candidate, &found.near)?;
            let is_contact = support.len() > 1 && !is_clean_crossing(complex, candidate, &support);
            new.is_contact.push(is_contact);
            new.vertices.push(Vertex {
                point: candidate.point,
                support,
                edges: Default::default(),
                loops: Default::default(),
            });
        }
        Ok(())
    })
}

/// The support of a candidate, among the operands that are `near`.
fn locate(
    complex: &Complex,
    candidate: &Candidate,
    near: &[OperandKey],
) -> Result<Support, Failure> {
    let mut support = support_at(complex, candidate, near, candidate.level);
    // A vertex in a tube or a ball is as wide as that, and may then reach further operands.
    if near.len() > 2 {
        let level = complex.level_of(&support);
        if level.import > candidate.level.import || level.tube > candidate.level.tube {
            support = support_at(complex, candidate, near, level.max(candidate.level));
        }
    }
    debug_assert!(support.is_sorted());
    for made_by in &candidate.on {
        if element_of(&support, made_by.operand).is_none() {
            let reason = "a vertex is off a face that made it";
            return Err(Failure::new(candidate.point, &candidate.on, reason));
        }
    }
    require_one_sheet(complex, &candidate.point, &support)?;
    Ok(support)
}

fn support_at(
    complex: &Complex,
    candidate: &Candidate,
    near: &[OperandKey],
    level: ToleranceLevel,
) -> Support {
    let mut support = Support::new();
    for &operand in near {
        let mut element = None;
        if level.import > 0 {
            element = element_of(&candidate.on, operand);
        }
        support.extend(element.or_else(|| complex.element_at(operand, &candidate.point, level)));
    }
    support
}

/// Whether a curve passes through a face here at a fair angle, and nothing else is at the point.
/// The spread of a crossing is the tolerance over the sine of that angle.
fn is_clean_crossing(complex: &Complex, candidate: &Candidate, support: &[Element]) -> bool {
    let tolerance = complex.tolerance_at(candidate.level);
    let spreads = LEAST_CROSSING_SPREAD * tolerance..tolerance / SMOOTH;
    support.iter().all(|element| candidate.on.contains(element))
        && support.iter().any(|element| element.dim() == 2)
        && spreads.contains(&f64::from(candidate.spread))
}

/// The elements of fresh operands that the `old` vertices lie on, vertex after vertex.
pub(super) fn gained_by_old(
    pass: &Pass,
    scope: &Scope,
    old: &[VertexKey],
) -> Result<Vec<(VertexKey, Element)>, Halt> {
    let complex = pass.complex();
    let chunks = pass.each(old, VERTICES_GRAIN, |&key, gained: &mut Vec<_>| {
        let vertex = &complex.vertices[key];
        let level = complex.level_of(&vertex.support);
        let mut support = Support::new();
        for operand in scope.fresh_near(complex, &vertex.point) {
            if let Some(element) = complex.element_at(operand, &vertex.point, level) {
                support.push(element);
                gained.push((key, element));
            }
        }
        if support.is_empty() {
            return Ok(());
        }
        support.extend_from_slice(&vertex.support);
        require_one_sheet(complex, &vertex.point, &support)
    })?;
    Ok(chunks.concat())
}

/// A support has one element of each operand. If an operand touches itself at `point`, another's
/// contact with its second sheet would be lost, so that is refused.
fn require_one_sheet(complex: &Complex, point: &Point, support: &[Element]) -> Result<(), Failure> {
    if support.len() < 2 {
        return Ok(());
    }
    let tolerance = complex.face_tolerance_of(support);
    for element in support {
        let boundary = complex.boundary(element.operand);
        if boundary.touches_itself(element.local, point, tolerance) {
            let reason = "a solid touches itself where another feature meets it";
            return Err(Failure::new(*point, support, reason));
        }
    }
    Ok(())
}
