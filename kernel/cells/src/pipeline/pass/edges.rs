//! Adds, replaces and removes edges. The fins of an edge that is added are all open.

use super::Pass;
use crate::store::{CellKey, Edge, EdgeKey, Fin};
use crate::work::map_chunks;

/// The ends of more new edges than this are gathered in parallel.
const ENDS_GRAIN: usize = 2000;

impl Pass<'_> {
    /// The edges that may have open fins.
    pub fn open_edges(&self) -> &[EdgeKey] {
        &self.open_edges
    }

    /// Leaves in the list of open edges each that still exists, once, in ascending order.
    pub fn tidy_open_edges(&mut self) {
        if !self.open_edges.is_sorted_by(|a, b| a < b) {
            self.open_edges.sort_unstable();
            self.open_edges.dedup();
        }
        let edges = &self.complex.edges;
        self.open_edges.retain(|edge| edges.contains(*edge));
    }

    /// Adds many edges at once. Unlike [`add_edge`](Self::add_edge) it suspects none of them.
    pub fn add_edges(&mut self, chunks: Vec<Vec<Edge>>) {
        let keys = self.complex.edges.append(chunks);
        let edges = &self.complex.edges;
        let ends = map_chunks(&keys, ENDS_GRAIN, |keys| {
            let mut ends = Vec::with_capacity(2 * keys.len());
            for &key in keys {
                for &end in edges[key].vertices() {
                    ends.push((end, key));
                }
            }
            ends
        });
        self.complex
            .vertices
            .update(&ends, |vertex, edge| vertex.edges.push(*edge));
        self.open_edges.extend(keys);
    }

    pub fn add_edge(&mut self, edge: Edge) -> EdgeKey {
        let key = self.complex.edges.insert(edge);
        self.link_edge(key);
        key
    }

    pub fn remove_edge(&mut self, key: EdgeKey) {
        self.unlink_edge(key);
        self.complex.edges.remove(key);
    }

    /// Gives an edge a new record, and lets it keep its id.
    pub fn rewrite_edge(&mut self, key: EdgeKey, edge: Edge) {
        self.unlink_edge(key);
        self.complex.edges[key] = edge;
        self.link_edge(key);
    }

    /// Puts `pieces` in the place of an edge. It keeps its id if there is only one.
    pub fn replace_edge(&mut self, key: EdgeKey, mut pieces: Vec<Edge>) {
        if pieces.len() == 1 {
            self.rewrite_edge(key, pieces.remove(0));
            return;
        }
        let id = self.complex.id(CellKey::Edge(key));
        self.remove_edge(key);
        for piece in pieces {
            let piece = self.add_edge(piece);
            self.note_descent(id, CellKey::Edge(piece));
        }
    }

    /// Drops the fins of faces that lie in no operand any more. Their loops must be open.
    pub fn drop_unsupported_fins(&mut self, key: EdgeKey) {
        let complex = &mut *self.complex;
        let is_supported = |fin: &mut Fin| !complex.faces[fin.face].support.is_empty();
        complex.edges[key].fins.retain(is_supported);
    }

    fn link_edge(&mut self, key: EdgeKey) {
        let complex = &mut *self.complex;
        let edge = &complex.edges[key];
        for &end in edge.vertices() {
            complex.vertices[end].edges.push(key);
        }
        if edge.fragile {
            self.suspects.push(edge.bounds);
        }
        self.open_edges.push(key);
    }

    fn unlink_edge(&mut self, key: EdgeKey) {
        self.open_loops_along(key);
        let complex = &mut *self.complex;
        for &end in complex.edges[key].vertices() {
            complex.vertices[end].edges.retain(|edge| *edge != key);
        }
    }
}
