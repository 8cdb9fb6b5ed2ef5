//! How the cells of a selection are connected: its boundary, its lumps and its merged faces.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cell::neighbours_across_boundary;
use super::{Cell, Selection, count_pieces};
use crate::store::{CellKey, FaceKey, SideKey, SolidKey, SurfaceKey};
use crate::work::{DisjointSets, Groups, SlotMap, distinct};

impl Selection<'_> {
    /// The cells that bound exactly one of its cells of the highest dimension: for solids, their
    /// skin.
    #[must_use]
    pub fn boundary(&self) -> Self {
        let dim = self.highest_dim();
        if dim == 3 {
            let sides = self.outer_sides().into_iter();
            let faces = sides.map(|side| CellKey::Face(side.face()));
            return self.model.select_keys(distinct(faces));
        }
        let mut lower = Vec::new();
        for &key in self.keys_of_dim(dim) {
            lower.extend(self.model.complex.below(key));
        }
        lower.retain(|key| key.dim() + 1 == dim);
        lower.sort_unstable();
        let mut used_once = Vec::new();
        for uses in lower.chunk_by(|a, b| a == b) {
            if let [key] = uses {
                used_once.push(*key);
            }
        }
        self.model.select_keys(used_once)
    }

    /// The pieces that its cells of the highest dimension form, joined across cells one dimension
    /// lower.
    pub fn lumps(&self) -> Vec<Self> {
        let dim = self.highest_dim();
        let keys = self.keys_of_dim(dim);
        let mut lumps = DisjointSets::new(keys.len());
        if dim == 3 {
            // A face between two of the solids is met from both sides, and one is enough.
            let joins = self.pick_sides(|side, index, beyond| match beyond {
                Some(beyond) if side.is_front() => Some((index, beyond)),
                _ => None,
            });
            for (a, b) in joins {
                lumps.join(a, b);
            }
        } else {
            for (index, &key) in (0..).zip(keys) {
                for neighbour in neighbours_across_boundary(&self.model.complex, key) {
                    if let Ok(other) = keys.binary_search(&neighbour) {
                        lumps.join(index, other as u32);
                    }
                }
            }
        }
        self.partition(keys, lumps)
    }

    /// How many lumps its solids lie in, among all the model's solids that pass `test`. The largest
    /// is not walked.
    pub fn lumps_among(&self, test: impl Fn(Cell) -> bool) -> usize {
        let complex = &self.model.complex;
        let passes = |key: CellKey| complex.has(key) && test(self.model.view(key));
        let mut seeds = self.keys_of_dim(3).to_vec();
        seeds.retain(|key| passes(*key));
        count_pieces(complex, &seeds, &|_, to| passes(to))
    }

    /// Whether every way from its solids to the outside of the model leads through a solid that
    /// passes `is_wall`.
    pub fn is_enclosed_by(&self, is_wall: impl Fn(Cell) -> bool) -> bool {
        let complex = &self.model.complex;
        let solids = self.keys_of_dim(3).iter();
        let mut pending: VecDeque<SolidKey> = solids.map(|key| SolidKey(key.slot())).collect();
        let mut seen: FxHashSet<SolidKey> = pending.iter().copied().collect();
        while let Some(solid) = pending.pop_front() {
            for side in complex.sides_of(solid) {
                let beyond = complex.solid_at(side.opposite());
                if beyond == SolidKey::OUTSIDE {
                    return false;
                }
                if !seen.insert(beyond) {
                    continue;
                }
                // A void is not a cell, and so is never a wall.
                let key = CellKey::Solid(beyond);
                if !(complex.has(key) && is_wall(self.model.view(key))) {
                    pending.push_back(beyond);
                }
            }
        }
        true
    }

    /// Its faces, merged across each edge where just two of them meet, on one surface. Call it on a
    /// [`boundary`](Self::boundary) to get the faces that a conventional boolean would leave.
    pub fn merged_faces(&self) -> Vec<Self> {
        let complex = &self.model.complex;
        let faces = self.keys_of_dim(2);
        let mut edges = Vec::new();
        for face in faces {
            let coedges = complex.coedges_of(FaceKey(face.slot()));
            edges.extend(coedges.map(|coedge| coedge.edge()));
        }
        let mut merged = DisjointSets::new(faces.len());
        for edge in distinct(edges) {
            let mut selected = SmallVec::<[(SurfaceKey, u32); 4]>::new();
            for fin in &complex.edges[edge].fins {
                if let Ok(index) = faces.binary_search(&CellKey::Face(fin.face)) {
                    selected.push((fin.surface, index as u32));
                }
            }
            if let [(a_surface, a), (b_surface, b)] = selected[..]
                && a_surface == b_surface
            {
                merged.join(a, b);
            }
        }
        self.partition(faces, merged)
    }

    /// The sides of its solids that have none of them beyond.
    pub(crate) fn outer_sides(&self) -> Vec<SideKey> {
        self.pick_sides(|side, _, beyond| beyond.is_none().then_some(side))
    }

    fn highest_dim(&self) -> u8 {
        self.keys.last().map_or(0, |key| key.dim())
    }

    /// One selection for each of `sets`, whose members are indices into `keys`.
    fn partition(&self, keys: &[CellKey], sets: DisjointSets) -> Vec<Self> {
        let labels = sets.into_labels();
        let groups = Groups::new(labels.iter().copied().zip(keys.iter().copied()), keys.len());
        let select = |(_, keys): (u32, &[CellKey])| self.model.select_keys(keys.to_vec());
        groups.iter().map(select).collect()
    }

    /// Gathers what `pick` makes of each side of its solids. `pick` also gets the index among them
    /// of the side's solid, and that of the solid beyond if it is one of them.
    fn pick_sides<T: Send + Clone>(
        &self,
        pick: impl Fn(SideKey, u32, Option<u32>) -> Option<T> + Sync + Send,
    ) -> Vec<T> {
        let complex = &self.model.complex;
        let solids = self.keys_of_dim(3);
        let mut indices = SlotMap::new(solids.len(), complex.solids.capacity());
        for (index, solid) in (0..).zip(solids) {
            indices.set(solid.slot(), index);
        }
        let visit = |side: SideKey, picked: &mut Vec<T>| {
            if let Some(index) = indices.get(complex.solid_at(side).0) {
                let beyond = indices.get(complex.solid_at(side.opposite()).0);
                picked.extend(pick(side, index, beyond));
            }
        };

        // For a small part of a model, following links is faster than a scan of all faces.
        if let SlotMap::Sparse(_) = indices {
            let mut picked = Vec::new();
            for solid in solids {
                for side in complex.sides_of(SolidKey(solid.slot())) {
                    visit(side, &mut picked);
                }
            }
            return picked;
        }
        let runs = complex.faces.scan(|faces| {
            let mut picked = Vec::new();
            for (face, _) in faces {
                for side in face.sides() {
                    visit(side, &mut picked);
                }
            }
            picked
        });
        runs.concat()
    }
}
