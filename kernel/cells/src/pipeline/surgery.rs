//! The small changes that every step is made of. Each keeps the links on both of its ends.

use locule_geometry::Role;

use super::Pass;
use crate::store::{
    Edge, EdgeKey, Face, FaceKey, Loop, LoopKey, OperandKey, SideKey, SolidKey, UNSET, VertexKey,
};

impl Pass<'_> {
    #[inline]
    pub(super) fn add_edge(&mut self, edge: Edge) -> EdgeKey {
        let ends = edge.ends;
        self.doubts.extend(edge.fragile.then_some(edge.bounds));
        let key = self.complex.edges.insert(edge);
        ends.into_iter()
            .flatten()
            .for_each(|end| self.complex.vertices[end].edges.push(key));
        self.loose.push(key);
        key
    }

    fn unhook_edge(&mut self, key: EdgeKey) {
        self.open_loops_along(key);
        for end in self.complex.edges[key].ends.into_iter().flatten() {
            self.complex.vertices[end].edges.retain(|edge| *edge != key);
        }
    }

    /// Notes the operands that meet without a clean crossing.
    pub(super) fn graze(&mut self, operands: impl Iterator<Item = OperandKey>) {
        for operand in operands {
            if !self.complex.operands[operand].grazed {
                self.complex.operands[operand].grazed = true;
            }
        }
    }

    pub(super) fn remove_edge(&mut self, key: EdgeKey) {
        self.unhook_edge(key);
        self.complex.edges.remove(key);
    }

    /// Gives an edge a new record and lets it keep its id.
    pub(super) fn rewrite_edge(&mut self, key: EdgeKey, edge: Edge) {
        self.unhook_edge(key);
        edge.ends
            .into_iter()
            .flatten()
            .for_each(|end| self.complex.vertices[end].edges.push(key));
        self.doubts.extend(edge.fragile.then_some(edge.bounds));
        self.complex.edges[key] = edge;
        self.loose.push(key);
    }

    /// Takes a loop out of its face, and returns the face.
    pub(super) fn detach_loop(&mut self, ring: LoopKey) -> FaceKey {
        let complex = &mut *self.complex;
        let Loop {
            face: key,
            sums,
            role,
            ..
        } = complex.loops[ring];
        let face = &mut complex.faces[key];
        face.loops.remove(&mut complex.loops, ring);
        face.tally -= (sums, role);
        if face.loops.len() == 0 {
            face.tally = Default::default();
        }
        key
    }

    /// Puts a loop into a face, and tells its fins, apart from the first few that are `known`.
    #[inline]
    pub(super) fn attach_loop(&mut self, ring: LoopKey, key: FaceKey, known: usize) {
        let complex = &mut *self.complex;
        let (record, face) = (&mut complex.loops[ring], &mut complex.faces[key]);
        record.face = key;
        face.tally += (record.sums, record.role);
        for run in &record.coedges[known..] {
            let fins = complex.edges[run.edge()].fins.iter_mut();
            fins.filter(|fin| fin.surface == face.surface && fin.forward == run.forward())
                .for_each(|fin| (fin.face, fin.loop_key) = (key, ring));
        }
        let encloses = record.role != Role::Hole;
        face.loops.push(&mut complex.loops, ring, encloses);
    }

    pub(super) fn move_loop(&mut self, ring: LoopKey, to: FaceKey) {
        if self.wounds.contains_key(&ring) {
            return self.open_loop(ring);
        }
        self.detach_loop(ring);
        self.attach_loop(ring, to, 0);
    }

    /// Deletes a loop and leaves its fins to be traced again.
    pub(super) fn open_loop(&mut self, ring: LoopKey) {
        self.detach_loop(ring);
        self.wounds.remove(&ring);
        let complex = &mut *self.complex;
        for run in &complex.loops[ring].coedges {
            if complex.edges.get(run.edge()).is_none() {
                continue;
            }
            complex.edges[run.edge()]
                .fins
                .iter_mut()
                .filter(|fin| fin.loop_key == ring)
                .for_each(|fin| fin.loop_key = LoopKey(UNSET));
            self.loose.push(run.edge());
        }
        if let Some(vertex) = complex.loops[ring].vertex {
            complex.vertices[vertex]
                .loops
                .retain(|other| *other != ring);
        }
        complex.loops.remove(ring);
    }

    pub(super) fn open_loops_along(&mut self, edge: EdgeKey) {
        while let Some(index) = self.complex.edges[edge]
            .fins
            .iter()
            .position(|fin| !fin.is_open())
        {
            self.open_fin(edge, index);
        }
    }

    pub(super) fn open_loops_at(&mut self, vertex: VertexKey) {
        for edge in self.complex.vertices[vertex].edges.clone() {
            self.open_loops_along(edge);
        }
        while let Some(&ring) = self.complex.vertices[vertex].loops.last() {
            self.open_loop(ring);
        }
    }

    /// Gives a side to a solid, taking it from any that has it.
    #[inline]
    pub(super) fn assign_side(&mut self, side: SideKey, solid: SolidKey) {
        self.unassign_side(side);
        let complex = &mut *self.complex;
        complex.solids[solid]
            .sides
            .push(&mut complex.faces, side, false);
        complex.faces[side.face()].sides[side.index()].solid = solid;
    }

    #[inline]
    pub(super) fn unassign_side(&mut self, side: SideKey) {
        let complex = &mut *self.complex;
        let solid = complex.solid_at(side);
        if solid.0 != UNSET {
            complex.solids[solid].sides.remove(&mut complex.faces, side);
        }
    }

    /// Adds a face with no loops, between the same solids as `parent`.
    #[inline]
    pub(super) fn add_face(&mut self, face: Face, parent: FaceKey) -> FaceKey {
        let key = self.complex.faces.insert(face);
        for (side, old) in key.sides().into_iter().zip(parent.sides()) {
            self.assign_side(side, self.complex.solid_at(old));
        }
        key
    }

    /// Deletes a face that has no loops left.
    pub(super) fn remove_face(&mut self, key: FaceKey) {
        key.sides()
            .into_iter()
            .for_each(|side| self.unassign_side(side));
        self.complex.faces.remove(key);
    }
}
