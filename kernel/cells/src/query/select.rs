//! Selects cells from a model.
//!
//! The complex keeps every cell of every feature, so a boolean operation only selects among them,
//! and computes no geometry.

use super::{Owners, Selection, extent};
use crate::store::CellKey;
use crate::work::distinct;
use crate::{CellId, FeatureId, Model, Result};

impl Model {
    /// The selection of `keys`, which must ascend.
    pub(crate) fn select_keys(&self, keys: Vec<CellKey>) -> Selection<'_> {
        debug_assert!(keys.is_sorted());
        Selection { model: self, keys }
    }

    /// Every cell.
    pub fn cells(&self) -> Selection<'_> {
        let mut keys = Vec::new();
        for dim in 0..4 {
            keys.extend(self.complex.cells_of_dim(dim));
        }
        self.select_keys(keys)
    }

    /// Every vertex.
    pub fn vertices(&self) -> Selection<'_> {
        self.select_keys(self.complex.cells_of_dim(0))
    }

    /// Every edge.
    pub fn edges(&self) -> Selection<'_> {
        self.select_keys(self.complex.cells_of_dim(1))
    }

    /// Every face.
    pub fn faces(&self) -> Selection<'_> {
        self.select_keys(self.complex.cells_of_dim(2))
    }

    /// Every solid.
    pub fn solids(&self) -> Selection<'_> {
        self.select_keys(self.complex.cells_of_dim(3))
    }

    /// The solids that are material: the part.
    pub fn material(&self) -> Selection<'_> {
        let mut keys = Vec::new();
        for (key, solid) in self.complex.solids.iter() {
            if solid.material {
                keys.push(CellKey::Solid(key));
            }
        }
        self.select_keys(keys)
    }

    /// The cells with these ids.
    pub fn select(&self, ids: impl IntoIterator<Item = CellId>) -> Result<Selection<'_>> {
        let mut keys = Vec::new();
        for id in ids {
            keys.push(self.cell(id)?.key);
        }
        Ok(self.select_keys(distinct(keys)))
    }

    /// The cells that any of `features` owns. See [`Selection::regularized`].
    pub fn union(&self, features: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
        let mut keys = Vec::new();
        for feature in features {
            if let Ok(member) = self.feature(feature) {
                keys.extend(member.cells().keys);
            }
        }
        self.select_keys(distinct(keys))
    }

    /// The cells that all of `features` own. Features that only touch share faces, edges or
    /// vertices.
    pub fn intersection(&self, features: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
        // Only the cells of the smallest feature are tested. One that has been removed is the
        // smallest of all, and has no cells.
        let features: Vec<FeatureId> = features.into_iter().collect();
        let extent_of =
            |id: &FeatureId| Some(extent(&self.complex, self.complex.feature_key(*id)?));
        let smallest = features.iter().copied().min_by_key(extent_of);
        self.union(smallest).matching(Owners::all_of(features))
    }

    /// The cells that `feature` owns and none of `others` does.
    pub fn difference(
        &self,
        feature: FeatureId,
        others: impl IntoIterator<Item = FeatureId>,
    ) -> Selection<'_> {
        self.union([feature]) - self.union(others)
    }
}
