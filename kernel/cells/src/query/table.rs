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
    fn of(keys: &[CellKey], row: impl Fn(CellKey, &mut Vec<u32>) + Sync) -> Self {
        let chunk = |keys: &[CellKey]| {
            let (mut ends, mut places) = (Vec::with_capacity(keys.len()), Vec::new());
            for key in keys {
                let start = places.len();
                row(*key, &mut places);
                places[start..].sort_unstable();
                ends.push(places.len());
            }
            (ends, places)
        };
        let mut rows = Self {
            starts: vec![0],
            places: Vec::new(),
        };
        for (ends, places) in keys.par_chunks(CHUNK).map(chunk).collect::<Vec<_>>() {
            rows.starts
                .extend(ends.iter().map(|end| rows.places.len() + end));
            rows.places.extend(places);
        }
        rows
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
        let (model, keys) = (self.model(), &self.keys[..]);
        let (complex, features) = (
            &model.complex,
            model
                .features()
                .map(|member| member.id())
                .collect::<Vec<_>>(),
        );
        let ranks: FxHashMap<FeatureKey, u32> = features.iter().map(|id| id.key).zip(0..).collect();
        let place = |cell: crate::Cell| {
            keys.binary_search(&cell.id().key)
                .ok()
                .map(|place| place as u32)
        };
        let (measures, material) = keys
            .par_iter()
            .map(|key| (complex.measure(*key), complex.cell_is_material(*key)))
            .unzip();
        Table {
            ids: self.ids(),
            measures,
            material,
            boundaries: Rows::of(keys, |key, row| {
                row.extend(model.view(key).boundary().into_iter().filter_map(place))
            }),
            owners: Rows::of(keys, |key, row| {
                row.extend(
                    complex
                        .owners_of(key)
                        .into_iter()
                        .map(|owner| ranks[&owner]),
                )
            }),
            features,
        }
    }
}
