//! Adds vertices, and tells on which sheet of a surface an edge leaves one.

use super::Pass;
use crate::store::{Complex, Edge, Element, SurfaceKey, Vertex, VertexKey};

/// The share of its stride after which an edge is seen to rise or to fall from a pinch.
const PINCH_STEP: f64 = 0.1;

impl Pass<'_> {
    /// Adds vertices that have no edges yet.
    pub fn add_vertices(&mut self, chunks: Vec<Vec<Vertex>>) -> Vec<VertexKey> {
        self.complex.vertices.append(chunks)
    }

    /// Notes that an old vertex lies on an element of a fresh operand.
    pub fn add_to_support(&mut self, vertex: VertexKey, element: Element) {
        let support = &mut self.complex.vertices[vertex].support;
        debug_assert!(support.iter().all(|old| old.operand != element.operand));
        support.insert(support.partition_point(|old| *old < element), element);
    }
}

/// The part of a surface around a vertex. There is one, except at the pinch of a horn torus, where
/// an upper and a lower funnel meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sheet {
    pub surface: SurfaceKey,
    pub upper: bool,
}

/// Whether `vertex` is at the pinch of a horn torus.
#[inline]
pub(crate) fn is_pinch(complex: &Complex, vertex: VertexKey, surface: SurfaceKey) -> bool {
    let (vertex, surface) = (&complex.vertices[vertex], complex.surface(surface));
    surface.is_closed() && surface.is_pinch(&vertex.point, complex.tolerance_of(&vertex.support))
}

/// Whether `edge`, which ends at `vertex`, leaves it on `sheet`.
#[inline]
pub(crate) fn edge_leaves_on(
    complex: &Complex,
    edge: &Edge,
    vertex: VertexKey,
    sheet: Sheet,
) -> bool {
    if !edge.fins.iter().any(|fin| fin.surface == sheet.surface) {
        return false;
    }
    if !is_pinch(complex, vertex, sheet.surface) {
        return !sheet.upper;
    }
    let axis = complex.surface(sheet.surface).frame.z;
    for (&end, is_start) in edge.vertices().iter().zip([true, false]) {
        if end == vertex {
            let step = PINCH_STEP * edge.span.stride(is_start);
            let rises = edge.span.leave(is_start, step).dot(&axis) > 0.0;
            if rises == sheet.upper {
                return true;
            }
        }
    }
    false
}
