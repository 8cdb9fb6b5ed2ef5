//! The classified pairs of a model.
//!
//! Each pair is filed under the feature of lesser [extent](crate::query::Extent). A stock with
//! 10,000 holes then has no list of its own that each edit would have to search.

use locule_geometry::Bounds;

use super::remainder::Remainder;
use super::{survey, update};
use crate::FeatureId;
use crate::store::{CellKey, Complex, FeatureKey};
use crate::work::distinct;

/// Two features that own a cell together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// The feature that it is filed under comes first.
    pub features: [FeatureId; 2],
    /// The highest dimension of a shared cell.
    pub dim: u8,
    /// The total measure in that dimension. It is forgotten when an edit nearby may have divided
    /// the shared cells, and then summed on request. Cells that close up only to within the
    /// tolerance would otherwise not add up to it exactly.
    pub measure: Option<f64>,
    /// What is left of each feature without the other.
    pub remainders: [Remainder; 2],
}

impl Pair {
    /// The shared cells of the highest dimension, ascending.
    pub fn shared_cells(&self, complex: &Complex) -> Vec<CellKey> {
        let [lesser, greater] = self.features;
        let mut cells = complex.cells_owned(lesser.key, self.dim);
        cells.retain(|cell| complex.owns(greater.key, *cell));
        cells
    }

    /// What is left of `feature` without the other, if it is one of the two.
    pub fn remainder_of(&self, feature: FeatureId) -> Option<Remainder> {
        let index = self.features.iter().position(|id| *id == feature)?;
        Some(self.remainders[index])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Interactions {
    /// By the slot of the feature that they are filed under.
    filed: Vec<Vec<Pair>>,
    count: usize,
}

impl Interactions {
    pub(super) fn new(complex: &Complex) -> Self {
        let filed = survey::classify_all(complex);
        Self {
            count: filed.iter().map(Vec::len).sum(),
            filed,
        }
    }

    /// Classifies again the pairs of the `reshaped` features, which ascend, and whose old and new
    /// boxes are among `windows`. Returns the pairs that were dropped or added.
    pub fn update(
        &mut self,
        complex: &Complex,
        reshaped: &[FeatureKey],
        windows: &[Bounds],
    ) -> Vec<[FeatureId; 2]> {
        debug_assert!(reshaped.is_sorted());
        if reshaped.is_empty() {
            return Vec::new();
        }
        let slots = self.filed.len().max(complex.features.capacity());
        self.filed.resize_with(slots, Vec::new);
        let near = features_near(complex, windows, reshaped);
        let mut changed = self.drop_pairs(reshaped, &near);
        for pair in update::classify_reshaped(complex, reshaped, &near) {
            changed.push(pair.features);
            self.filed[pair.features[0].key.0 as usize].push(pair);
            self.count += 1;
        }
        distinct(changed.into_iter().map(|[a, b]| [a.min(b), a.max(b)]))
    }

    /// Of the pairs that are filed under the `near` features, drops and returns those with a
    /// `reshaped` one, and forgets the measures of the rest.
    fn drop_pairs(&mut self, reshaped: &[FeatureKey], near: &[FeatureKey]) -> Vec<[FeatureId; 2]> {
        let is_reshaped = |id: &FeatureId| reshaped.binary_search(&id.key).is_ok();
        let mut dropped = Vec::new();
        for feature in near {
            let Some(pairs) = self.filed.get_mut(feature.0 as usize) else {
                continue;
            };
            for pair in pairs.extract_if(.., |pair| pair.features.iter().any(is_reshaped)) {
                dropped.push(pair.features);
            }
            for pair in pairs {
                pair.measure = None;
            }
        }
        self.count -= dropped.len();
        dropped
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.filed.iter().flatten()
    }

    /// The pairs that are filed under `feature`.
    pub(super) fn under(&self, feature: FeatureKey) -> &[Pair] {
        match self.filed.get(feature.0 as usize) {
            Some(pairs) => pairs,
            None => &[],
        }
    }

    /// The pair of two features, given in either order.
    pub(super) fn find(&self, a: FeatureId, b: FeatureId) -> Option<&Pair> {
        for features in [[a, b], [b, a]] {
            for pair in self.under(features[0].key) {
                if pair.features == features {
                    return Some(pair);
                }
            }
        }
        None
    }
}

/// The features with a box that meets one of `windows`, together with `others`, ascending.
pub(super) fn features_near(
    complex: &Complex,
    windows: &[Bounds],
    others: &[FeatureKey],
) -> Vec<FeatureKey> {
    let mut features = others.to_vec();
    for window in windows {
        for operand in complex.operands_near(window) {
            features.push(complex.feature_of(operand));
        }
    }
    distinct(features)
}
