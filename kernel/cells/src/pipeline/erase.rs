//! Takes operands out. A cell goes when nothing left in its support calls for it, and the cells on its
//! two sides merge into the largest of them.

use locule_geometry::Bounds;
use rustc_hash::{FxHashMap, FxHashSet};

use super::brood::Seed;
use super::{Halt, Pass};
use crate::store::{
    CellKey, EdgeKey, Element, FaceKey, Key, OperandKey, Owners, SolidKey, VertexKey,
};
use crate::work::{Sets, distinct};

/// The end of an erased edge, the face that the edge was in, and whether it was on an upper funnel.
type Stranded = (VertexKey, FaceKey, bool);

/// The classes of the keys in `pairs`, where each pair is in one class.
fn classes<K: Key>(pairs: &[[K; 2]]) -> Vec<Vec<K>> {
    let keys = distinct(pairs.iter().flatten().copied());
    let mut sets = Sets::new(keys.len());
    for pair in pairs {
        let [a, b] = pair.map(|key| keys.partition_point(|other| *other < key) as u32);
        sets.join(a, b);
    }
    let labelled = distinct(sets.into_labels().into_iter().zip(keys));
    labelled
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|class| class.len() > 1)
        .map(|class| class.iter().map(|entry| entry.1).collect())
        .collect()
}

impl Pass<'_> {
    pub fn erase(&mut self, operands: &[OperandKey]) -> Result<(), Halt> {
        let complex = &*self.complex;
        let gone: FxHashSet<OperandKey> = operands.iter().copied().collect();
        let stays = |element: &mut Element| !gone.contains(&element.operand);
        let marked = |support: &[Element]| {
            support
                .iter()
                .any(|element| gone.contains(&element.operand))
        };
        let windows: Vec<Bounds> = operands
            .iter()
            .map(|operand| complex.operands[*operand].bounds)
            .collect();
        let (mut vertices, mut edges, mut faces) = (
            complex.vertices_near(&windows),
            complex.edges_near(&windows),
            complex.faces_near(&windows),
        );
        self.doubts.extend(
            edges
                .iter()
                .map(|key| &complex.edges[*key])
                .filter(|edge| edge.fragile)
                .map(|edge| edge.bounds),
        );
        vertices.retain(|key| marked(&complex.vertices[*key].support));
        edges.retain(|key| marked(&complex.edges[*key].support));
        faces.retain(|key| marked(&complex.faces[*key].support));
        let mut solids = complex.solids_near(&windows);
        solids.retain(|key| {
            complex.solids[*key]
                .owners
                .iter()
                .any(|owner| gone.contains(owner))
        });

        vertices
            .iter()
            .for_each(|key| self.complex.vertices[*key].support.retain(stays));
        edges
            .iter()
            .for_each(|key| self.complex.edges[*key].support.retain(stays));
        faces
            .iter()
            .for_each(|key| self.complex.faces[*key].support.retain(stays));
        faces.retain(|key| self.complex.faces[*key].support.is_empty());
        let parted: Vec<[SolidKey; 2]> = faces
            .iter()
            .map(|face| face.sides().map(|side| self.complex.solid_at(side)))
            .collect();
        for &face in &faces {
            while let Some(ring) = self.complex.faces[face].loops.first() {
                self.open_loop(ring);
            }
        }
        let (divided, stranded) = self.erase_edges(&edges);
        faces.iter().for_each(|face| self.remove_face(*face));
        let merged = self.merge_faces(&divided);
        let merged = |face: FaceKey| merged.get(&face).copied().unwrap_or(face);
        vertices.iter().for_each(|vertex| self.dissolve(*vertex));
        let seeds = self.lone_vertices(
            stranded
                .into_iter()
                .map(|(vertex, face, upper)| (vertex, merged(face), upper)),
        );
        self.mend_faces(&seeds, merged)?;

        for key in solids {
            let owners: Owners = self.complex.solids[key]
                .owners
                .iter()
                .copied()
                .filter(|owner| !gone.contains(owner))
                .collect();
            self.complex.set_owners(key, owners);
        }
        self.merge_solids(&parted)?;
        for &key in operands {
            let operand = self.complex.operands[key].clone();
            operand
                .carriers
                .iter()
                .for_each(|carrier| self.complex.release(carrier.surface));
            if self.complex.features.get(operand.feature).is_some() {
                self.complex.features[operand.feature]
                    .operands
                    .retain(|other| *other != key);
            }
            self.complex.operands.remove(key);
            self.complex.tree.remove(key.0);
        }
        Ok(())
    }

    /// Drops the fins of faces that are gone, and the edges that now lie in a face or a solid. Returns
    /// the pairs of faces that those divided, and their ends with a face that each was in.
    fn erase_edges(&mut self, edges: &[EdgeKey]) -> (Vec<[FaceKey; 2]>, Vec<Stranded>) {
        let (mut divided, mut stranded) = (Vec::new(), Vec::new());
        for &key in edges {
            let complex = &mut *self.complex;
            complex.edges[key]
                .fins
                .retain(|fin| !complex.faces[fin.face].support.is_empty());
            let edge = &complex.edges[key];
            if !complex.is_crease(edge.support.iter().copied()) {
                if let [a, b] = edge.fins[..] {
                    divided.push([a.face, b.face]);
                    let ends = edge
                        .ends
                        .into_iter()
                        .flatten()
                        .flat_map(|end| [(end, a.face, false), (end, a.face, true)]);
                    stranded.extend(ends.filter(|(end, _, upper)| {
                        complex.reaches(edge, *end, (a.surface, *upper))
                    }));
                }
                self.remove_edge(key);
            }
        }
        (divided, stranded)
    }

    /// Returns the face that each merged one became.
    fn merge_faces(&mut self, pairs: &[[FaceKey; 2]]) -> FxHashMap<FaceKey, FaceKey> {
        let mut merged = FxHashMap::default();
        for mut class in classes(pairs) {
            let ids: Vec<_> = class
                .iter()
                .map(|face| self.complex.id(CellKey::Face(*face)))
                .collect();
            class.sort_by_key(|face| self.complex.weight(*face));
            let Some(heir) = class.pop() else { continue };
            for face in class {
                while let Some(ring) = self.complex.faces[face].loops.first() {
                    self.move_loop(ring, heir);
                }
                self.complex.faces[heir].bounds = self.complex.faces[heir]
                    .bounds
                    .union(&self.complex.faces[face].bounds);
                self.remove_face(face);
                merged.insert(face, heir);
            }
            self.complex.faces.restamp(heir);
            ids.into_iter()
                .for_each(|id| self.descend(id, CellKey::Face(heir)));
        }
        merged
    }

    /// Seeds for those of the vertices that remain and have no edge left in their face.
    fn lone_vertices(&self, stranded: impl Iterator<Item = Stranded>) -> Vec<Seed> {
        let complex = &*self.complex;
        let alone = |&(key, face, upper): &Stranded| {
            let on_surface = |edge: &EdgeKey| {
                complex.reaches(
                    &complex.edges[*edge],
                    key,
                    (complex.faces[face].surface, upper),
                )
            };
            complex
                .vertices
                .get(key)
                .is_some_and(|vertex| !vertex.edges.iter().any(on_surface))
        };
        let seed = |(vertex, parent, upper): Stranded| Seed {
            parent,
            support: complex.faces[parent].support.clone(),
            vertex: Some(vertex),
            upper,
        };
        distinct(stranded.filter(alone))
            .into_iter()
            .map(seed)
            .collect()
    }

    fn merge_solids(&mut self, pairs: &[[SolidKey; 2]]) -> Result<(), Halt> {
        for mut class in classes(pairs) {
            let ids: Vec<_> = class
                .iter()
                .map(|solid| self.complex.id(CellKey::Solid(*solid)))
                .collect();
            class.sort_by_key(|solid| {
                (
                    *solid == SolidKey::OUTSIDE,
                    self.complex.solids[*solid].sides.len(),
                )
            });
            let Some(heir) = class.pop() else { continue };
            for key in class {
                let solid = self.complex.solids[key].clone();
                if solid.owners != self.complex.solids[heir].owners {
                    return Err(super::Failure::new(
                        solid.bounds.centre(),
                        &[],
                        "merged solids have different owners",
                    )
                    .into());
                }
                while let Some(side) = self.complex.solids[key].sides.first() {
                    self.assign_side(side, heir);
                }
                self.complex.solids.remove(key);
                if heir != SolidKey::OUTSIDE {
                    let heir = &mut self.complex.solids[heir];
                    (heir.volume, heir.bounds) =
                        (heir.volume + solid.volume, heir.bounds.union(&solid.bounds));
                }
            }
            if heir != SolidKey::OUTSIDE {
                self.refresh_solid(heir);
                self.complex.solids.restamp(heir);
            }
            if !self.complex.solids[heir].owners.is_empty() {
                ids.into_iter()
                    .for_each(|id| self.descend(id, CellKey::Solid(heir)));
            }
        }
        Ok(())
    }
}
