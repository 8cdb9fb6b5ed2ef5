//! Sets of cells: filtering, combining and measuring them.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use locule_geometry::Bounds;
use smallvec::SmallVec;

use super::{Cell, Mass, Owners};
use crate::inspect::{moments, tight_bounds};
use crate::store::CellKey;
use crate::work::{distinct, map, map_chunks};
use crate::{CellId, FeatureId, Model};

/// How many cells are worth a thread when each is tested, and when each is bounded.
const FILTER_GRAIN: usize = 2000;
const BOUNDS_GRAIN: usize = 200;

/// A set of cells of one model, in ascending dimension. Combine two with `|`, `&` and `-`.
///
/// ```
/// # use locule_cells::{Feature, Model, Shape};
/// let mut model = Model::new();
/// let a = model.insert(Feature::add("a", Shape::cuboid(2.0, 1.0, 1.0)))?;
/// let b = model.insert(Feature::add("b", Shape::cuboid(2.0, 1.0, 1.0)).at(1.0, 0.0, 0.0))?;
///
/// let only_a = model.solids().owned_by(a) - model.solids().owned_by(b);
/// assert!((only_a.volume() - 1.0).abs() < 1e-9);
///
/// // The union is three cubes in a row, whose 14 outer faces merge into six.
/// let skin = model.union([a, b]).boundary();
/// assert_eq!((skin.len(), skin.merged_faces().len()), (14, 6));
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone)]
pub struct Selection<'a> {
    pub(crate) model: &'a Model,
    /// In ascending order, which is also that of their dimensions.
    pub(crate) keys: Vec<CellKey>,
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
        let start = self.keys.partition_point(|key| key.dim() < dim);
        let end = self.keys.partition_point(|key| key.dim() <= dim);
        &self.keys[start..end]
    }

    /// Its cells that pass `test`.
    #[must_use]
    pub fn filter(self, test: impl Fn(Cell<'a>) -> bool + Sync + Send) -> Self {
        self.keep(&test)
    }

    /// The work of [`filter`](Self::filter), compiled once and not for each test.
    fn keep(&self, test: &(dyn Fn(Cell<'a>) -> bool + Sync)) -> Self {
        let runs = map_chunks(&self.keys, FILTER_GRAIN, |keys| {
            let mut kept = Vec::new();
            for &key in keys {
                if test(self.model.view(key)) {
                    kept.push(key);
                }
            }
            kept
        });
        self.model.select_keys(runs.concat())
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
        let condition = owners.into();
        let complex = &self.model.complex;
        self.filter(|cell| {
            let keys = complex.raw_owners(cell.key);
            let ids: SmallVec<[_; 8]> = keys.iter().map(|key| complex.feature_id(*key)).collect();
            condition.hold_for(&ids)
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
            let mut lower = Vec::new();
            for &key in self.keys_of_dim(dim) {
                for cell in self.model.view(key).boundary() {
                    lower.push(cell.key);
                }
            }
            self.keys.extend(lower);
            self.keys = distinct(self.keys);
        }
        self
    }

    /// The closure of its interior: its solids and what bounds them, with nothing left dangling.
    #[must_use]
    pub fn regularized(self) -> Self {
        self.of_dim(3).closure()
    }

    /// The sum of the measures of its cells of one dimension.
    fn total(&self, dim: u8) -> f64 {
        // `Iterator::sum` would give −0 for no cells.
        let mut total = 0.0;
        for &key in self.keys_of_dim(dim) {
            total += self.model.complex.measure(key);
        }
        total
    }

    /// The volume of its solids.
    pub fn volume(&self) -> f64 {
        self.total(3)
    }

    /// The area around its solids, plus that of its faces that bound none of them.
    pub fn area(&self) -> f64 {
        let complex = &self.model.complex;
        let mut area = 0.0;
        for side in self.outer_sides() {
            area += complex.measure(CellKey::Face(side.face()));
        }
        for &face in self.keys_of_dim(2) {
            if !complex.above(face).iter().any(|solid| self.has(*solid)) {
                area += complex.measure(face);
            }
        }
        area
    }

    /// The length of its edges.
    pub fn length(&self) -> f64 {
        self.total(1)
    }

    /// The smallest box around it.
    pub fn bounds(&self) -> Bounds {
        let complex = &self.model.complex;
        let boxes = map(&self.keys, BOUNDS_GRAIN, |key| tight_bounds(complex, *key));
        Bounds::of(boxes)
    }

    /// The centroid and the inertia of its solids together, if it has any.
    pub fn mass(&self) -> Option<Mass> {
        let (moments, origin) = moments(&self.model.complex, &self.outer_sides());
        (moments.volume() > 0.0).then(|| Mass {
            volume: moments.volume(),
            centroid: origin + moments.centroid(),
            inertia: moments.inertia(),
        })
    }
}

impl BitOr for Selection<'_> {
    type Output = Self;

    /// The cells in either. Cells of another model are left out.
    fn bitor(self, other: Self) -> Self {
        let mut keys = self.keys;
        if std::ptr::eq(self.model, other.model) {
            keys.extend(other.keys);
        }
        self.model.select_keys(distinct(keys))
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
