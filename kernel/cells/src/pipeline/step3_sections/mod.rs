//! Intersects the boundaries of operands whose boxes meet.
//!
//! Each pair or triple of operands is the work of its smallest member, so a stock that meets 10,000
//! holes has almost nothing to do. The results are section curves, which are not yet cut to their
//! faces, and *candidates* for vertices. A candidate is one of these:
//!
//! - an operand's own vertex;
//! - a point where an operand's edge pierces another's face, or crosses its edge;
//! - a singular point of a section, such as a point of contact;
//! - a point where a section leaves an edge that its two faces share;
//! - a point where a section passes through a third face.
//!
//! Changes: nothing.

mod edge_face;
mod face_face;
mod spline_pair;
mod swaps;
#[cfg(test)]
mod tests;
mod three_faces;

use locule_geometry::{Contact, Point, Span};
use smallvec::SmallVec;

pub(super) use self::spline_pair::SplinePair;
use super::{Failure, Halt, Pass, Scope};
use crate::store::{Complex, Element, OperandKey};
use crate::tolerance::ToleranceLevel;
use crate::work::{distinct, map};

/// The work of more operands than this is done in parallel, here and in later steps.
pub(super) const OPERANDS_GRAIN: usize = 24;

/// The neighbours of more fresh operands than this are found in parallel.
const SEARCH_GRAIN: usize = 64;

/// A point that has to be a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub point: Point,
    /// mm. How far away the true point may be. It is large where the crossing is shallow.
    pub spread: f32,
    pub level: ToleranceLevel,
    /// The elements that it was found on. If there are fewer than three, one is repeated.
    pub on: [Element; 3],
}

/// A curve on a face of the operand in hand and on a face of a larger one.
#[derive(Debug)]
pub(super) struct SectionCurve {
    pub own_face: u32,
    pub other_face: Element,
    pub span: Span,
    /// Whether a spline touches the other surface along it, and does not cross it.
    pub is_contact: bool,
    /// Whether it was traced, as one with a spline is, and so may stop short of its vertices.
    pub is_traced: bool,
}

/// All that is found where one operand meets larger ones.
#[derive(Debug)]
pub(super) struct OperandSections {
    pub operand: OperandKey,
    /// The operands whose boxes meet its own, itself included, ascending.
    pub near: SmallVec<[OperandKey; 8]>,
    /// By own face, and those of one pair of faces together.
    pub curves: Vec<SectionCurve>,
    /// The singular points of all its sections, inside the faces or not.
    pub singular_points: Vec<Point>,
    pub candidates: Vec<Candidate>,
}

pub(super) fn run(pass: &Pass, scope: &Scope) -> Result<Vec<OperandSections>, Halt> {
    let complex = pass.complex();
    let operands = operands_with_work(complex, &scope.fresh);
    let chunks = pass.each(&operands, OPERANDS_GRAIN, |operand, all: &mut Vec<_>| {
        all.push(Intersector::new(complex, *operand).run()?);
        Ok(())
    })?;
    Ok(chunks.into_iter().flatten().collect())
}

/// The fresh operands, and the old ones that are smaller than a fresh one that they meet.
fn operands_with_work(complex: &Complex, fresh: &[OperandKey]) -> Vec<OperandKey> {
    if fresh.len() == complex.operands.len() {
        return fresh.to_vec();
    }
    let no_larger = map(fresh, SEARCH_GRAIN, |&key| {
        let mut near = complex.operands_near(&complex.operands[key].bounds);
        near.retain(|other| complex.rank(*other) <= complex.rank(key));
        near
    });
    distinct(no_larger.into_iter().flatten())
}

/// Does the work of one operand.
struct Intersector<'a> {
    complex: &'a Complex,
    found: OperandSections,
}

impl<'a> Intersector<'a> {
    fn new(complex: &'a Complex, operand: OperandKey) -> Self {
        let found = OperandSections {
            operand,
            near: complex.operands_near(&complex.operands[operand].bounds),
            curves: Vec::new(),
            singular_points: Vec::new(),
            candidates: Vec::new(),
        };
        Self { complex, found }
    }

    fn run(mut self) -> Result<OperandSections, Failure> {
        let (complex, operand) = (self.complex, self.found.operand);
        let is_fresh = complex.operands.is_fresh(operand);
        let mut larger: SmallVec<[OperandKey; 16]> = SmallVec::from_slice(&self.found.near);
        larger.retain(|other| complex.rank(*other) > complex.rank(operand));

        if is_fresh {
            self.add_own_vertices();
        }
        // What two old operands make together is in the complex already.
        for &other in &larger {
            if is_fresh || complex.operands.is_fresh(other) {
                self.pierce(operand, other);
                self.pierce(other, operand);
                self.cross_wires(operand, other);
            }
        }
        let mut partners = Vec::new();
        for (index, face) in (0..).zip(&complex.boundary(operand).faces) {
            let is_fresh_nearby = |other: &OperandKey| {
                complex.operands.is_fresh(*other)
                    && complex.operands[*other].bounds.meets(&face.bounds)
            };
            if is_fresh || larger.iter().any(is_fresh_nearby) {
                let face = Element::face(operand, index);
                partners.clear();
                self.intersect_face(face, &larger, &mut partners)?;
                self.find_triple_points(face, &partners);
            }
        }
        self.found.curves.shrink_to_fit();
        Ok(self.found)
    }

    fn add_own_vertices(&mut self) {
        let operand = &self.complex.operands[self.found.operand];
        let candidates = &mut self.found.candidates;
        candidates.reserve(operand.boundary.vertices.len());
        for (index, vertex) in (0..).zip(&operand.boundary.vertices) {
            candidates.push(Candidate {
                point: vertex.point,
                spread: 0.0,
                level: operand.level.with_tube(vertex.tube),
                on: [Element::vertex(self.found.operand, index); 3],
            });
        }
    }

    fn add_candidate(&mut self, point: Point, spread: f64, mut on: [Element; 3]) {
        let mut level = self.complex.level_of(&on);
        if level.import > 0 {
            // Where tubes and balls overlap, a second search could find another element. So what
            // the point is on is decided here, once.
            for element in &mut on {
                if let Some(local) = self.complex.locate_within(*element, &point, level) {
                    element.local = local;
                }
            }
            // An operand's vertex is a candidate already.
            if on.iter().any(|element| element.dim() == 0) {
                return;
            }
            level = self.complex.level_of(&on);
        }
        self.found.candidates.push(Candidate {
            point,
            spread: spread as f32,
            level,
            on,
        });
    }

    fn add_contacts(&mut self, contacts: &[Contact], on: [Element; 3]) {
        for contact in contacts {
            self.add_candidate(contact.point, contact.spread, on);
        }
    }

    /// The tolerance of a decision about two operands.
    fn tolerance_between(&self, a: OperandKey, b: OperandKey) -> f64 {
        let operands = &self.complex.operands;
        self.complex
            .tolerance_at(operands[a].level.max(operands[b].level))
    }

    /// Whether `point`, which a section gave, is in the closure of an operand's face.
    fn is_on_face(&self, face: Element, point: &Point, level: ToleranceLevel) -> bool {
        // A section follows a surface's equation, which also has the far nappe of a cone and the
        // other sheet of a spindle torus. The distance rules those out.
        self.complex.surface_of(face).distance(point).abs()
            <= 2.0 * self.complex.tolerance_at(level)
            && self.complex.locate_on_face(face, point, level).is_some()
    }
}
