//! A solid as a reader hands it over, before any check.

use locule_geometry::{Point, Span, Surface};

use crate::orientation::EdgeUse;

/// An edge of a [`RawSolid`].
#[derive(Clone, Debug, PartialEq)]
pub struct RawEdge {
    /// The number by which an error names it.
    pub id: u32,
    /// The vertices at which it begins and ends, going the way of its curve.
    pub ends: [usize; 2],
    /// A span of its curve, which need not end at its vertices. An edge with none has no length.
    pub carrier: Option<Span>,
}

/// A face of a [`RawSolid`].
#[derive(Clone, Debug, PartialEq)]
pub struct RawFace {
    /// The number that names it.
    pub id: u32,
    /// 0 in the outer shell, and more in each void.
    pub shell: usize,
    /// What it lies on.
    pub surface: Surface,
    /// Whether the surface's normal points into the solid.
    pub reversed: bool,
    /// Its edges, loop after loop, and whether it is on the left of each as seen from outside.
    pub edges: Vec<(usize, bool)>,
}

/// A solid as a file gives it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RawSolid {
    /// The positions of its vertices.
    pub vertices: Vec<Point>,
    /// Its edges, seams included.
    pub edges: Vec<RawEdge>,
    /// Its faces.
    pub faces: Vec<RawFace>,
}

/// What is wrong with a [`RawSolid`].
#[derive(Clone, Debug, PartialEq)]
pub struct Flaw {
    /// The number of the edge or the face.
    pub id: u32,
    /// The problem, in words.
    pub problem: String,
}

impl Flaw {
    pub(super) fn new(id: u32, problem: impl Into<String>) -> Self {
        Self {
            id,
            problem: problem.into(),
        }
    }
}

/// The edges of each of `faces`.
pub(super) fn edge_lists(faces: &[RawFace]) -> Vec<&[EdgeUse]> {
    faces.iter().map(|face| &face.edges[..]).collect()
}
