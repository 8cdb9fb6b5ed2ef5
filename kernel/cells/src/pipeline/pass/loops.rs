//! Opens loops, and moves them into and out of faces.

use locule_geometry::{Role, Tally};

use super::Pass;
use crate::store::{EdgeKey, FaceKey, Key, Loop, LoopKey, VertexKey};

impl Pass<'_> {
    /// Adds a traced loop to a face, which closes its fins.
    #[inline]
    pub fn add_loop(&mut self, face: FaceKey, record: Loop) {
        let vertex = record.vertex;
        let (key, closed) = self.store_loop(record, face);
        if let Some(vertex) = vertex {
            self.complex.vertices[vertex].loops.push(key);
        }
        self.attach_loop(key, face, closed);
    }

    /// Moves a loop to another face. One that is partly open is opened whole instead, and will be
    /// traced into the face that its old one has become.
    pub fn move_loop(&mut self, key: LoopKey, to: FaceKey) {
        if self.opened_loops.contains_key(&key) {
            self.open_loop(key);
        } else {
            self.detach_loop(key);
            self.attach_loop(key, to, 0);
        }
    }

    /// Deletes a loop, and leaves its fins to be traced again.
    pub fn open_loop(&mut self, key: LoopKey) {
        self.detach_loop(key);
        self.opened_loops.remove(&key);
        let complex = &mut *self.complex;
        let record = &complex.loops[key];
        for coedge in &record.coedges {
            // A partly open loop still lists edges that have since been removed.
            if !complex.edges.contains(coedge.edge()) {
                continue;
            }
            for fin in &mut complex.edges[coedge.edge()].fins {
                if fin.loop_key == key {
                    fin.loop_key = LoopKey::UNSET;
                }
            }
            self.open_edges.push(coedge.edge());
        }
        if let Some(vertex) = record.vertex {
            complex.vertices[vertex].loops.retain(|other| *other != key);
        }
        complex.loops.remove(key);
    }

    /// Opens every fin of an edge.
    pub fn open_loops_along(&mut self, edge: EdgeKey) {
        for index in 0..self.complex.edges[edge].fins.len() {
            if !self.complex.edges[edge].fins[index].is_open() {
                self.open_fin(edge, index);
            }
        }
    }

    /// Opens every fin at a vertex, and deletes the loops that are the vertex alone.
    pub fn open_loops_at(&mut self, vertex: VertexKey) {
        for edge in self.complex.vertices[vertex].edges.clone() {
            self.open_loops_along(edge);
        }
        while let Some(&key) = self.complex.vertices[vertex].loops.last() {
            self.open_loop(key);
        }
    }

    /// Takes a loop out of its face, and returns the face.
    pub(super) fn detach_loop(&mut self, key: LoopKey) -> FaceKey {
        let complex = &mut *self.complex;
        let Loop {
            face: face_key,
            sums,
            role,
            ..
        } = complex.loops[key];
        let face = &mut complex.faces[face_key];
        face.loops.remove(&mut complex.loops, key);
        face.tally -= (sums, role);
        // This drops the rounding that the additions and subtractions have left.
        if face.loops.len() == 0 {
            face.tally = Tally::default();
        }
        face_key
    }

    /// Puts a loop into a face and tells its fins, but for the first few that are `closed` already.
    #[inline]
    fn attach_loop(&mut self, key: LoopKey, face_key: FaceKey, closed: usize) {
        let complex = &mut *self.complex;
        let (record, face) = (&mut complex.loops[key], &mut complex.faces[face_key]);
        record.face = face_key;
        face.tally += (record.sums, record.role);
        for coedge in &record.coedges[closed..] {
            for fin in &mut complex.edges[coedge.edge()].fins {
                if fin.surface == face.surface && fin.forward == coedge.forward() {
                    fin.face = face_key;
                    fin.loop_key = key;
                }
            }
        }
        let encloses = record.role != Role::Hole;
        face.loops.push(&mut complex.loops, key, encloses);
    }
}
