//! Many cells at once, as flat arrays.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Selection;
use crate::store::{CellKey, FeatureKey};
use crate::{CellId, FeatureId};

/// How many cells one task takes.
const CHUNK: usize = 1024;

/// Lists of places, packed as the rows of a sparse matrix are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rows {
    /// Where each row starts among the places, and last where they end.
    pub starts: Vec<usize>,
    /// The rows, one after another, each in rising order.
    pub places: Vec<u32>,
}

impl Rows {
    /// One row for each of `keys`, to which `fill` appends its places.
    fn of(keys: &[CellKey], fill: &(dyn Fn(CellKey, &mut Vec<u32>) + Sync)) -> Self {
        let chunks = keys.par_chunks(CHUNK);
        let chunks: Vec<Self> = chunks.map(|keys| Self::of_chunk(keys, fill)).collect();
        let mut rows = Self::with_capacity(keys.len());
        for chunk in chunks {
            let offset = rows.places.len();
            rows.starts
                .extend(chunk.starts[1..].iter().map(|end| offset + end));
            rows.places.extend(chunk.places);
        }
        rows
    }

    fn of_chunk(keys: &[CellKey], fill: &dyn Fn(CellKey, &mut Vec<u32>)) -> Self {
        let mut rows = Self::with_capacity(keys.len());
        for &key in keys {
            let start = rows.places.len();
            fill(key, &mut rows.places);
            rows.places[start..].sort_unstable();
            rows.starts.push(rows.places.len());
        }
        rows
    }

    /// No rows yet, and room for the starts of `count`.
    fn with_capacity(count: usize) -> Self {
        let mut starts = Vec::with_capacity(count + 1);
        starts.push(0);
        Self {
            starts,
            places: Vec::new(),
        }
    }

    /// One row.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row(&self, index: usize) -> &[u32] {
        &self.places[self.starts[index]..self.starts[index + 1]]
    }
}

/// Some cells, with an entry for each in every list but `features`.
///
/// ```
/// # use locule_cells::{Feature, Model, Shape};
/// let model = Model::build([Feature::add("cube", Shape::cuboid(2.0, 2.0, 2.0))])?;
/// let table = model.cells().table();
///
/// // The cells ascend in dimension, so the solid is last.
/// let solid = table.ids.len() - 1;
/// assert!((table.measures[solid] - 8.0).abs() < 1e-9);
/// assert_eq!(table.boundaries.row(solid).len(), 6);
/// assert_eq!(table.owners.row(solid), [0]);
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// Their ids, in order.
    pub ids: Vec<CellId>,
    /// Their lengths, areas and volumes.
    pub measures: Vec<f64>,
    /// Whether each is material.
    pub material: Vec<bool>,
    /// For each, the places of those in its boundary that are in the table.
    pub boundaries: Rows,
    /// For each, the places of its owners among the features.
    pub owners: Rows,
    /// All the model's features, in order.
    pub features: Vec<FeatureId>,
}

impl Selection<'_> {
    /// Its cells with their measures, incidence and owners, worked out in parallel.
    pub fn table(&self) -> Table {
        let model = self.model;
        let complex = &model.complex;
        let keys = &self.keys[..];
        let features: Vec<FeatureId> = model.features().map(|member| member.id()).collect();
        let feature_places: FxHashMap<FeatureKey, u32> =
            features.iter().map(|id| id.key).zip(0..).collect();
        let (measures, material) = keys
            .par_iter()
            .map(|key| (complex.measure(*key), complex.cell_is_material(*key)))
            .unzip();
        let boundaries = Rows::of(keys, &|key, row| {
            for lower in model.view(key).boundary() {
                if let Ok(place) = keys.binary_search(&lower.key) {
                    row.push(place as u32);
                }
            }
        });
        let owners = Rows::of(keys, &|key, row| {
            for owner in complex.owners_of(key) {
                row.push(feature_places[&owner]);
            }
        });
        Table {
            ids: self.ids(),
            measures,
            material,
            boundaries,
            owners,
            features,
        }
    }
}
