//! Sets of cells. Booleans are selections, and cost no geometry.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use locule_geometry::Bounds;
use smallvec::SmallVec;

use super::{Cell, Mass, Owners};
use crate::store::CellKey;
use crate::work::{distinct, map, map_runs};
use crate::{CellId, FeatureId, Model, Result};

/// A set of cells of one model, in ascending dimension. Combine two with `|`, `&` and `-`.
#[derive(Clone)]
pub struct Selection<'a> {
    pub(crate) model: &'a Model,
    pub(crate) keys: Vec<CellKey>,
}

impl Model {
    /// `keys` ascend.
    pub(crate) fn select_keys(&self, keys: Vec<CellKey>) -> Selection<'_> {
        Selection { model: self, keys }
    }

    /// Every cell.
    pub fn cells(&self) -> Selection<'_> {
        self.select_keys(
            (0..4)
                .flat_map(|dim| self.complex.cells_of_dim(dim))
                .collect(),
        )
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
        self.select_keys(
            self.complex
                .solids
                .iter()
                .filter(|(_, solid)| solid.material)
                .map(|(key, _)| CellKey::Solid(key))
                .collect(),
        )
    }

    /// The cells with these ids.
    pub fn select(&self, ids: impl IntoIterator<Item = CellId>) -> Result<Selection<'_>> {
        Ok(self.select_keys(distinct(
            ids.into_iter()
                .map(|id| Ok(self.cell(id)?.key))
                .collect::<Result<Vec<_>>>()?,
        )))
    }

    /// The cells that any of `features` owns. See [`Selection::regularized`].
    pub fn union(&self, features: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
        let members = features
            .into_iter()
            .filter_map(|feature| self.feature(feature).ok());
        self.select_keys(distinct(members.flat_map(|member| member.cells().keys)))
    }

    /// The cells that all of `features` own. Features that only touch share faces, edges or vertices.
    pub fn intersection(&self, features: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
        let features: Vec<FeatureId> = features.into_iter().collect();
        let size = |id: &FeatureId| {
            self.complex
                .feature_key(*id)
                .map(|key| self.complex.extent(key))
        };
        self.union(features.iter().copied().min_by_key(size))
            .matching(Owners::all_of(features))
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

impl<'a> Selection<'a> {
    /// The model that its cells are in.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// How many cells it has.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether it has no cell.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Its cells.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Cell<'a>> + ExactSizeIterator + Clone {
        self.keys.iter().map(|key| self.model.view(*key))
    }

    /// The ids of its cells.
    pub fn ids(&self) -> Vec<CellId> {
        self.iter().map(Cell::id).collect()
    }

    /// Whether it has `cell`.
    pub fn contains(&self, cell: Cell) -> bool {
        std::ptr::eq(self.model, cell.model) && self.has(cell.key)
    }

    pub(crate) fn has(&self, key: CellKey) -> bool {
        self.keys.binary_search(&key).is_ok()
    }

    pub(crate) fn keys_of_dim(&self, dim: u8) -> &[CellKey] {
        &self.keys[self.keys.partition_point(|key| key.dim() < dim)
            ..self.keys.partition_point(|key| key.dim() <= dim)]
    }

    /// Its cells that pass `test`.
    #[must_use]
    pub fn filter(self, test: impl Fn(Cell<'a>) -> bool + Sync + Send) -> Self {
        let kept = map_runs(&self.keys, 2000, |run| {
            run.iter()
                .copied()
                .filter(|key| test(self.model.view(*key)))
                .collect::<Vec<_>>()
        });
        self.model.select_keys(kept.concat())
    }

    /// Its cells of one dimension.
    #[must_use]
    pub fn of_dim(self, dim: u8) -> Self {
        self.model.select_keys(self.keys_of_dim(dim).to_vec())
    }

    /// Its cells that `feature` owns.
    #[must_use]
    pub fn owned_by(self, feature: FeatureId) -> Self {
        self.filter(|cell| cell.is_owned_by(feature))
    }

    /// Its cells that `feature` does not own.
    #[must_use]
    pub fn not_owned_by(self, feature: FeatureId) -> Self {
        self.filter(|cell| !cell.is_owned_by(feature))
    }

    /// Its cells whose owners meet a condition, such as `(a | b) - c`.
    #[must_use]
    pub fn matching(self, owners: impl Into<Owners>) -> Self {
        let (owners, complex) = (owners.into(), &self.model.complex);
        self.filter(|cell| {
            owners.hold_for(
                &complex
                    .raw_owners(cell.key)
                    .into_iter()
                    .map(|key| complex.feature_id(key))
                    .collect::<SmallVec<[_; 8]>>(),
            )
        })
    }

    /// Its cells that are material.
    #[must_use]
    pub fn material(self) -> Self {
        self.filter(Cell::is_material)
    }

    /// Its cells that are not material.
    #[must_use]
    pub fn air(self) -> Self {
        self.filter(|cell| !cell.is_material())
    }

    /// Its cells and all that bound them.
    #[must_use]
    pub fn closure(mut self) -> Self {
        for dim in [3, 2, 1] {
            let lower: Vec<CellKey> = self
                .keys_of_dim(dim)
                .iter()
                .flat_map(|key| self.model.view(*key).boundary())
                .map(|cell| cell.key)
                .collect();
            self.keys = distinct(self.keys.into_iter().chain(lower));
        }
        self
    }

    /// The closure of its interior: its solids and what bounds them, with nothing left dangling.
    #[must_use]
    pub fn regularized(self) -> Self {
        self.of_dim(3).closure()
    }

    fn total(&self, dim: u8) -> f64 {
        self.keys_of_dim(dim)
            .iter()
            .map(|key| self.model.complex.measure(*key))
            .fold(0.0, |sum, measure| sum + measure)
    }

    /// The volume of its solids.
    pub fn volume(&self) -> f64 {
        self.total(3)
    }

    /// The area around its solids, plus that of its faces that bound none of them.
    pub fn area(&self) -> f64 {
        let complex = &self.model.complex;
        let free = self.keys_of_dim(2).iter().copied().filter(|face| {
            !complex
                .above(*face)
                .into_iter()
                .any(|solid| self.has(solid))
        });
        self.outer_sides()
            .into_iter()
            .map(|side| CellKey::Face(side.face()))
            .chain(free)
            .fold(0.0, |sum, face| sum + complex.measure(face))
    }

    /// The length of its edges.
    pub fn length(&self) -> f64 {
        self.total(1)
    }

    /// The smallest box around it.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(map(&self.keys, 200, |key| {
            self.model.complex.tight_bounds(*key)
        }))
    }

    /// The centroid and the inertia of its solids together, if it has any.
    pub fn mass(&self) -> Option<Mass> {
        self.model.complex.mass(&self.outer_sides())
    }
}

impl BitOr for Selection<'_> {
    type Output = Self;

    /// The cells in either. Cells of another model are left out.
    fn bitor(self, other: Self) -> Self {
        let added = other
            .keys
            .iter()
            .copied()
            .filter(|_| std::ptr::eq(self.model, other.model));
        self.model
            .select_keys(distinct(self.keys.iter().copied().chain(added)))
    }
}

impl BitAnd for Selection<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.filter(|cell| other.contains(cell))
    }
}

impl Sub for Selection<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.filter(|cell| !other.contains(cell))
    }
}

impl PartialEq for Selection<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.keys == other.keys
    }
}

impl fmt::Debug for Selection<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
