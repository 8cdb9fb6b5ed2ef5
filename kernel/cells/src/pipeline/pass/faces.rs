//! Adds, merges and removes faces.

use locule_geometry::Bounds;

use super::Pass;
use crate::store::{CellKey, Chain, EdgeKey, Face, FaceKey, Fin, Link, Loop, LoopKey};
use crate::store::{Support, VertexKey};
use crate::work::map_owned;

/// Faces where there was none, with their loops.
#[derive(Default)]
pub(crate) struct NewFaces {
    faces: Vec<Face>,
    /// For each face, where its loops end.
    loop_ends: Vec<u32>,
    loops: Vec<Loop>,
}

/// What edges and vertices have to be told about some new faces.
struct BackLinks {
    fins: Vec<(EdgeKey, Fin)>,
    lone_vertices: Vec<(VertexKey, LoopKey)>,
}

impl NewFaces {
    pub fn push(&mut self, face: Face, loops: impl Iterator<Item = Loop>) {
        self.faces.push(face);
        self.loops.extend(loops);
        self.loop_ends.push(self.loops.len() as u32);
    }

    /// Links the faces and their loops to each other, given the keys that they are going to have.
    fn link(&mut self, face_keys: &[FaceKey], loop_keys: &[LoopKey]) -> BackLinks {
        let mut back_links = BackLinks {
            fins: Vec::with_capacity(self.loops.iter().map(|it| it.coedges.len()).sum()),
            lone_vertices: Vec::new(),
        };
        let mut start = 0;
        for (index, face) in self.faces.iter_mut().enumerate() {
            let end = self.loop_ends[index] as usize;
            let own_keys = &loop_keys[start..end];
            face.loops = Chain::of(own_keys);
            for (place, record) in self.loops[start..end].iter_mut().enumerate() {
                record.face = face_keys[index];
                record.link = Link::among(own_keys, place);
                face.tally += (record.sums, record.role);
                for coedge in &record.coedges {
                    let fin = Fin {
                        surface: face.surface,
                        forward: coedge.forward(),
                        face: record.face,
                        loop_key: own_keys[place],
                    };
                    back_links.fins.push((coedge.edge(), fin));
                }
                if let Some(vertex) = record.vertex {
                    back_links.lone_vertices.push((vertex, own_keys[place]));
                }
            }
            start = end;
        }
        back_links
    }
}

impl Pass<'_> {
    /// Adds faces whose sides are in no solid yet. Their keys are known beforehand, so they are
    /// linked up in parallel.
    pub fn add_new_faces(&mut self, batches: Vec<NewFaces>) -> Vec<FaceKey> {
        let complex = &mut *self.complex;
        let face_count = batches.iter().map(|batch| batch.faces.len()).sum();
        let loop_count = batches.iter().map(|batch| batch.loops.len()).sum();
        let face_keys = complex.faces.upcoming(face_count);
        let loop_keys = complex.loops.upcoming(loop_count);

        let mut jobs = Vec::with_capacity(batches.len());
        let (mut first_face, mut first_loop) = (0, 0);
        for batch in batches {
            let keys = (&face_keys[first_face..], &loop_keys[first_loop..]);
            first_face += batch.faces.len();
            first_loop += batch.loops.len();
            jobs.push((batch, keys));
        }
        let linked = map_owned(jobs, |(mut batch, (face_keys, loop_keys))| {
            let back_links = batch.link(face_keys, loop_keys);
            (batch, back_links)
        });

        let (mut faces, mut loops) = (Vec::new(), Vec::new());
        let (mut fins, mut lone_vertices) = (Vec::new(), Vec::new());
        for (batch, back_links) in linked {
            faces.push(batch.faces);
            loops.push(batch.loops);
            fins.push(back_links.fins);
            lone_vertices.push(back_links.lone_vertices);
        }
        let added = complex.faces.append(faces);
        debug_assert_eq!(added, face_keys);
        complex.loops.append(loops);
        complex.edges.update(&fins, |edge, fin| {
            if let Some(index) = edge.fin(fin.surface, fin.forward) {
                edge.fins[index] = *fin;
            }
        });
        complex
            .vertices
            .update(&lone_vertices, |vertex, key| vertex.loops.push(*key));
        added
    }

    /// Adds a face with no loops, on the surface of `parent` and between the same solids.
    pub fn add_part_of(&mut self, parent: FaceKey, support: Support, bounds: Bounds) -> FaceKey {
        let face = Face::new(self.complex.faces[parent].surface, support, bounds);
        let key = self.complex.faces.insert(face);
        for (side, old) in key.sides().into_iter().zip(parent.sides()) {
            self.assign_side(side, self.complex.solid_at(old));
        }
        key
    }

    /// Makes a face stand for a part of what it was.
    pub fn narrow_face(&mut self, key: FaceKey, support: Support, bounds: Bounds) {
        let face = &mut self.complex.faces[key];
        face.support = support;
        face.bounds = bounds;
    }

    /// Gives a face that lost these `parts` a new id, and notes what its old id became.
    pub fn note_face_split(&mut self, key: FaceKey, parts: &[FaceKey]) {
        let id = self.complex.id(CellKey::Face(key));
        self.complex.faces.restamp(key);
        for &part in parts {
            self.note_descent(id, CellKey::Face(part));
        }
        self.note_descent(id, CellKey::Face(key));
    }

    /// Gives the loops of the `others` to `survivor`, which gets a new id, and removes them.
    pub fn merge_faces(&mut self, survivor: FaceKey, others: &[FaceKey]) {
        let mut ids = vec![self.complex.id(CellKey::Face(survivor))];
        for &other in others {
            ids.push(self.complex.id(CellKey::Face(other)));
            while let Some(key) = self.complex.faces[other].loops.first() {
                self.move_loop(key, survivor);
            }
            let bounds = self.complex.faces[other].bounds;
            let face = &mut self.complex.faces[survivor];
            face.bounds = face.bounds.union(&bounds);
            self.remove_face(other);
        }
        self.complex.faces.restamp(survivor);
        for id in ids {
            self.note_descent(id, CellKey::Face(survivor));
        }
    }

    /// Removes a face that has no loops left.
    pub fn remove_face(&mut self, key: FaceKey) {
        debug_assert_eq!(self.complex.faces[key].loops.len(), 0);
        for side in key.sides() {
            self.unassign_side(side);
        }
        self.complex.faces.remove(key);
    }
}
