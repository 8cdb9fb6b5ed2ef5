//! How a pass stops when its decisions contradict each other.

use locule_geometry::Point;
use smallvec::SmallVec;

use crate::inspect::Witness;
use crate::store::{Complex, Element, FaceKey, OperandKey};

/// A failure at a face names the operands of this many of its edges.
const EDGES_BLAMED: usize = 8;

/// A self-check that did not hold.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub place: Point,
    /// The elements that are involved, perhaps repeated.
    pub elements: SmallVec<[Element; 2]>,
    pub reason: &'static str,
}

impl Failure {
    #[cold]
    pub fn new(place: Point, support: &[Element], reason: &'static str) -> Self {
        Self {
            place,
            elements: SmallVec::from_slice(support),
            reason,
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = OperandKey> {
        self.elements.iter().map(|element| element.operand)
    }

    /// A failure that involves a face and what meets it at its edges.
    #[cold]
    pub(super) fn at_face(complex: &Complex, face: FaceKey, reason: &'static str) -> Self {
        let mut elements = Vec::new();
        for coedge in complex.coedges_of(face).take(EDGES_BLAMED) {
            elements.extend_from_slice(&complex.edges[coedge.edge()].support);
        }
        elements.extend_from_slice(&complex.faces[face].support);
        let place = Witness::new(complex, face.side(true)).point;
        Self::new(place, &elements, reason)
    }
}

/// Why a pass stopped. It is still open then, and has to be abandoned.
#[derive(Debug)]
pub(crate) enum Halt {
    /// All the failures of one stage, so that one retry can mend them together.
    Failed(Vec<Failure>),
    Cancelled,
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failed(vec![failure])
    }
}
