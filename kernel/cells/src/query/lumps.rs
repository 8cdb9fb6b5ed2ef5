//! How the cells of a selection hang together: its skin, its lumps and its merged faces.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Cell, Selection};
use crate::store::{CellKey, SideKey, SolidKey};
use crate::work::{Sets, Table, distinct};

impl Selection<'_> {
    /// The place of each of its solids among them, by slot.
    fn solid_places(&self) -> Table {
        let solids = self.keys_of_dim(3);
        let mut places = Table::new(solids.len(), self.model.complex.solids.capacity());
        (0..)
            .zip(solids)
            .for_each(|(place, solid)| places.set(solid.slot(), place));
        places
    }

    /// Gathers what `pick` makes of each side of its solids, given their places and that of the solid beyond.
    fn across<T: Send + Clone>(
        &self,
        pick: impl Fn(SideKey, u32, Option<u32>) -> Option<T> + Sync + Send,
    ) -> Vec<T> {
        let (complex, places, solids) = (
            &self.model.complex,
            self.solid_places(),
            self.keys_of_dim(3),
        );
        let of_side = |side: SideKey| {
            pick(
                side,
                places.get(complex.solid_at(side).0)?,
                places.get(complex.solid_at(side.opposite()).0),
            )
        };
        if let Table::Sparse(_) = places {
            return solids
                .iter()
                .flat_map(|solid| complex.sides_of(SolidKey(solid.slot())))
                .filter_map(of_side)
                .collect();
        }
        // For much of a model, a scan is faster than following links.
        complex
            .faces
            .scan(|faces| {
                faces
                    .flat_map(|(face, _)| face.sides())
                    .filter_map(of_side)
                    .collect::<Vec<T>>()
            })
            .concat()
    }

    /// The sides of its solids that have none of them beyond.
    pub(crate) fn outer_sides(&self) -> Vec<SideKey> {
        self.across(|side, _, beyond| beyond.is_none().then_some(side))
    }

    /// The cells that bound exactly one of its cells of the highest dimension: for solids, their skin.
    #[must_use]
    pub fn boundary(&self) -> Self {
        let Some(dim) = self.keys.last().map(|key| key.dim()) else {
            return self.clone();
        };
        if dim == 3 {
            return self.model.select_keys(distinct(
                self.outer_sides()
                    .into_iter()
                    .map(|side| CellKey::Face(side.face())),
            ));
        }
        let mut lower: Vec<CellKey> = self
            .keys_of_dim(dim)
            .iter()
            .flat_map(|key| self.model.complex.below(*key))
            .filter(|key| key.dim() + 1 == dim)
            .collect();
        lower.sort_unstable();
        self.model.select_keys(
            lower
                .chunk_by(|a, b| a == b)
                .filter(|uses| uses.len() == 1)
                .map(|uses| uses[0])
                .collect(),
        )
    }

    /// The classes of `keys` when the two places of each of `joins` are in one.
    fn classes(&self, keys: &[CellKey], joins: impl IntoIterator<Item = (u32, u32)>) -> Vec<Self> {
        let mut sets = Sets::new(keys.len());
        for (a, b) in joins {
            sets.join(a, b);
        }
        let groups = crate::work::Groups::new(
            sets.into_labels().iter().copied().zip(keys.iter().copied()),
            keys.len(),
        );
        groups
            .iter()
            .map(|(_, keys)| self.model.select_keys(keys.to_vec()))
            .collect()
    }

    /// The pieces that its cells of the highest dimension form, joined across cells one dimension lower.
    pub fn lumps(&self) -> Vec<Self> {
        let (complex, dim) = (
            &self.model.complex,
            self.keys.last().map_or(0, |key| key.dim()),
        );
        let keys = self.keys_of_dim(dim);
        if dim == 3 {
            return self.classes(
                keys,
                self.across(|side, place, beyond| {
                    Some((place, beyond.filter(|_| side.is_front())?))
                }),
            );
        }
        let neighbours = |key: CellKey| {
            complex
                .below(key)
                .into_iter()
                .filter(|lower| lower.dim() + 1 == dim)
                .flat_map(|lower| complex.above(lower))
        };
        self.classes(
            keys,
            (0..).zip(keys).flat_map(|(place, key)| {
                neighbours(*key)
                    .filter_map(move |other| Some((place, keys.binary_search(&other).ok()? as u32)))
            }),
        )
    }

    /// How many lumps its solids lie in, among all the model's solids that pass `test`. The largest is not walked.
    pub fn lumps_among(&self, test: impl Fn(Cell) -> bool) -> usize {
        let passes = |key: CellKey| self.model.complex.has(key) && test(self.model.view(key));
        let seeds: Vec<CellKey> = self
            .keys_of_dim(3)
            .iter()
            .copied()
            .filter(|key| passes(*key))
            .collect();
        self.model.complex.count_pieces(&seeds, |_, to| passes(to))
    }

    /// Whether every way from its solids to the outside of the model leads through a solid that passes `is_wall`.
    pub fn is_enclosed_by(&self, is_wall: impl Fn(Cell) -> bool) -> bool {
        let complex = &self.model.complex;
        let mut pending: VecDeque<SolidKey> = self
            .keys_of_dim(3)
            .iter()
            .map(|key| SolidKey(key.slot()))
            .collect();
        let mut seen: FxHashSet<SolidKey> = pending.iter().copied().collect();
        while let Some(solid) = pending.pop_front() {
            for beyond in complex
                .sides_of(solid)
                .map(|side| complex.solid_at(side.opposite()))
            {
                let key = CellKey::Solid(beyond);
                if beyond == SolidKey::OUTSIDE {
                    return false;
                } else if seen.insert(beyond)
                    && !(complex.has(key) && is_wall(self.model.view(key)))
                {
                    pending.push_back(beyond);
                }
            }
        }
        true
    }

    /// Its faces, merged across each edge where just two of them meet, on one surface. Call it on a
    /// [`boundary`](Self::boundary) to get the faces that a conventional boolean would leave.
    pub fn merged_faces(&self) -> Vec<Self> {
        let (complex, faces) = (&self.model.complex, self.keys_of_dim(2));
        let edges = distinct(
            faces
                .iter()
                .flat_map(|face| complex.coedges_of(crate::store::FaceKey(face.slot())))
                .map(|run| run.edge()),
        );
        let join = |edge| {
            let fins = complex.edges[edge].fins.iter().filter_map(|fin| {
                Some((
                    fin.surface,
                    faces.binary_search(&CellKey::Face(fin.face)).ok()? as u32,
                ))
            });
            match fins.collect::<SmallVec<[_; 4]>>()[..] {
                [(first, a), (second, b)] if first == second => Some((a, b)),
                _ => None,
            }
        };
        self.classes(faces, edges.into_iter().filter_map(join))
    }
}
