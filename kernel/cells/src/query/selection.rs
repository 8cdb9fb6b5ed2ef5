//! Sets of cells. Booleans are selections, and cost no geometry.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use locule_geometry::Bounds;
use smallvec::SmallVec;

use super::{Cell, Mass, Owners};
use crate::store::{CellKey, SideKey, SolidKey};
use crate::work::{Sets, Table, distinct, map, map_runs};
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
        self.select_keys((0..4).flat_map(|dim| self.complex.cells_of_dim(dim)).collect())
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
        Ok(self.select_keys(distinct(ids.into_iter().map(|id| Ok(self.cell(id)?.key)).collect::<Result<Vec<_>>>()?)))
    }

    /// The cells that any of `features` owns. See [`Selection::regularized`].
    pub fn union(&self, features: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
        let members = features.into_iter().filter_map(|feature| self.feature(feature).ok());
        self.select_keys(distinct(members.flat_map(|member| member.cells().keys)))
    }

    /// The cells that all of `features` own. Features that only touch share faces, edges or vertices.
    pub fn intersection(&self, features: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
        let features: Vec<FeatureId> = features.into_iter().collect();
        let size = |id: &FeatureId| self.complex.feature_key(*id).map(|key| self.complex.extent(key));
        self.union(features.iter().copied().min_by_key(size)).matching(Owners::all_of(features))
    }

    /// The cells that `feature` owns and none of `others` does.
    pub fn difference(&self, feature: FeatureId, others: impl IntoIterator<Item = FeatureId>) -> Selection<'_> {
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
        &self.keys[self.keys.partition_point(|key| key.dim() < dim)..self.keys.partition_point(|key| key.dim() <= dim)]
    }

    /// Its cells that pass `test`.
    #[must_use]
    pub fn filter(self, test: impl Fn(Cell<'a>) -> bool + Sync + Send) -> Self {
        let kept = map_runs(&self.keys, 2000, |run| {
            run.iter().copied().filter(|key| test(self.model.view(*key))).collect::<Vec<_>>()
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
        self.keys_of_dim(dim).iter().map(|key| self.model.complex.measure(*key)).fold(0.0, |sum, measure| sum + measure)
    }

    /// The volume of its solids.
    pub fn volume(&self) -> f64 {
        self.total(3)
    }

    /// The area around its solids, plus that of its faces that bound none of them.
    pub fn area(&self) -> f64 {
        let complex = &self.model.complex;
        let free = self
            .keys_of_dim(2)
            .iter()
            .copied()
            .filter(|face| !complex.above(*face).into_iter().any(|solid| self.has(solid)));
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
        Bounds::of(map(&self.keys, 200, |key| self.model.complex.tight_bounds(*key)))
    }

    /// The centroid and the inertia of its solids together, if it has any.
    pub fn mass(&self) -> Option<Mass> {
        self.model.complex.mass(&self.outer_sides())
    }

    /// The place of each of its solids among them, by slot.
    fn solid_places(&self) -> Table {
        let solids = self.keys_of_dim(3);
        let mut places = Table::new(solids.len(), self.model.complex.solids.capacity());
        (0..).zip(solids).for_each(|(place, solid)| places.set(solid.slot(), place));
        places
    }

    /// Gathers what `pick` makes of each side of its solids, given their places and that of the solid beyond.
    fn across<T: Send + Clone>(&self, pick: impl Fn(SideKey, u32, Option<u32>) -> Option<T> + Sync + Send) -> Vec<T> {
        let (complex, places, solids) = (&self.model.complex, self.solid_places(), self.keys_of_dim(3));
        let of_side = |side: SideKey| {
            pick(side, places.get(complex.solid_at(side).0)?, places.get(complex.solid_at(side.opposite()).0))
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
            .scan(|faces| faces.flat_map(|(face, _)| face.sides()).filter_map(of_side).collect::<Vec<T>>())
            .concat()
    }

    /// The sides of its solids that have none of them beyond.
    pub(crate) fn outer_sides(&self) -> Vec<SideKey> {
        self.across(|side, _, beyond| beyond.is_none().then_some(side))
    }

    /// The cells that bound exactly one of its cells of the highest dimension: for solids, their skin.
    #[must_use]
    pub fn boundary(&self) -> Self {
        let Some(dim) = self.keys.last().map(|key| key.dim()) else { return self.clone() };
        if dim == 3 {
            return self
                .model
                .select_keys(distinct(self.outer_sides().into_iter().map(|side| CellKey::Face(side.face()))));
        }
        let mut lower: Vec<CellKey> = self
            .keys_of_dim(dim)
            .iter()
            .flat_map(|key| self.model.complex.below(*key))
            .filter(|key| key.dim() + 1 == dim)
            .collect();
        lower.sort_unstable();
        self.model
            .select_keys(lower.chunk_by(|a, b| a == b).filter(|uses| uses.len() == 1).map(|uses| uses[0]).collect())
    }

    /// The classes of `keys` when the two places of each of `joins` are in one.
    fn classes(&self, keys: &[CellKey], joins: impl IntoIterator<Item = (u32, u32)>) -> Vec<Self> {
        let mut sets = Sets::new(keys.len());
        for (a, b) in joins {
            sets.join(a, b);
        }
        let groups = crate::work::Groups::new(sets.into_labels().iter().copied().zip(keys.iter().copied()), keys.len());
        groups.iter().map(|(_, keys)| self.model.select_keys(keys.to_vec())).collect()
    }

    /// The pieces that its cells of the highest dimension form, joined across cells one dimension lower.
    pub fn lumps(&self) -> Vec<Self> {
        let (complex, dim) = (&self.model.complex, self.keys.last().map_or(0, |key| key.dim()));
        let keys = self.keys_of_dim(dim);
        if dim == 3 {
            return self
                .classes(keys, self.across(|side, place, beyond| Some((place, beyond.filter(|_| side.is_front())?))));
        }
        let neighbours = |key: CellKey| {
            complex.below(key).into_iter().filter(|lower| lower.dim() + 1 == dim).flat_map(|lower| complex.above(lower))
        };
        self.classes(
            keys,
            (0..).zip(keys).flat_map(|(place, key)| {
                neighbours(*key).filter_map(move |other| Some((place, keys.binary_search(&other).ok()? as u32)))
            }),
        )
    }

    /// Its faces, merged across each edge where just two of them meet, on one surface. Call it on a
    /// [`boundary`](Self::boundary) to get the faces that a conventional boolean would leave.
    pub fn merged_faces(&self) -> Vec<Self> {
        let (complex, faces) = (&self.model.complex, self.keys_of_dim(2));
        let edges = distinct(
            faces.iter().flat_map(|face| complex.runs_of(crate::store::FaceKey(face.slot()))).map(|run| run.edge()),
        );
        let join = |edge| {
            let fins = complex.edges[edge]
                .fins
                .iter()
                .filter_map(|fin| Some((fin.surface, faces.binary_search(&CellKey::Face(fin.face)).ok()? as u32)));
            match fins.collect::<SmallVec<[_; 4]>>()[..] {
                [(first, a), (second, b)] if first == second => Some((a, b)),
                _ => None,
            }
        };
        self.classes(faces, edges.into_iter().filter_map(join))
    }
}

impl BitOr for Selection<'_> {
    type Output = Self;

    /// The cells in either. Cells of another model are left out.
    fn bitor(self, other: Self) -> Self {
        let added = other.keys.iter().copied().filter(|_| std::ptr::eq(self.model, other.model));
        self.model.select_keys(distinct(self.keys.iter().copied().chain(added)))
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
