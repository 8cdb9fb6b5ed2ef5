//! Classifies the pairs of the features that an edit reshaped, from the cells near them.

use super::classify::{Context, KnownOverlaps, classify_feature};
use super::table::Pair;
use crate::query::extent;
use crate::store::{CellKey, Complex, Element, FeatureKey, OperandKey};
use crate::work::map;

/// How many features are worth a thread.
const GRAIN: usize = 16;

/// The pairs that the `reshaped` features are in. `near` lists them and all that they may meet.
pub(super) fn classify_reshaped(
    complex: &Complex,
    reshaped: &[FeatureKey],
    near: &[FeatureKey],
) -> Vec<Pair> {
    // A sheet, a wire or a point can lie inside a solid without meeting its boundary. Only its own
    // cells show that, so it takes part even if it has not changed.
    let mut features = near.to_vec();
    features.retain(|&feature| {
        complex.features.get(feature).is_some()
            && (reshaped.binary_search(&feature).is_ok() || complex.dim_of(feature) < 3)
    });
    let classify = |&feature: &FeatureKey| {
        let context = EditContext {
            complex,
            reshaped,
            feature,
        };
        let cells = telling_cells(complex, feature);
        classify_feature(complex, &context, feature, &cells, std::iter::empty())
    };
    let mut pairs = map(&features, GRAIN, classify).concat();

    // Whichever feature classified a pair, it is filed under the lesser.
    for pair in &mut pairs {
        let [first, second] = pair.features.map(|id| extent(complex, id.key));
        if first > second {
            pair.features.reverse();
            pair.remainders.reverse();
        }
    }
    pairs
}

/// The cells of `feature` that show what it meets, in descending dimension: its solids and, if it
/// may touch something without overlapping it, the cells on its boundary.
fn telling_cells(complex: &Complex, feature: FeatureKey) -> Vec<CellKey> {
    let mut cells = complex.cells_owned(feature, 3);
    let operands = &complex.features[feature].operands;
    if !operands.iter().any(|key| complex.operands[*key].grazed) {
        return cells;
    }
    let boxes = complex.boxes_of(feature);
    let is_own = |element: &Element| complex.feature_of(element.operand) == feature;
    for dim in [2, 1, 0] {
        for cell in complex.cells_near(dim, &boxes) {
            if complex.support_of(cell).iter().any(is_own) {
                cells.push(cell);
            }
        }
    }
    cells
}

struct EditContext<'a> {
    complex: &'a Complex,
    reshaped: &'a [FeatureKey],
    /// The feature that is being classified.
    feature: FeatureKey,
}

impl Context for EditContext<'_> {
    fn partner(&self, operand: OperandKey) -> Option<FeatureKey> {
        let complex = self.complex;
        let other = complex.feature_of(operand);
        if other == self.feature {
            return None;
        }
        let is_reshaped = |feature| self.reshaped.binary_search(&feature).is_ok();
        let is_wanted = match (is_reshaped(self.feature), is_reshaped(other)) {
            (false, false) => false,
            // A solid that has not changed takes no part, so its pair is classified from here.
            (true, false) if complex.dim_of(other) == 3 => true,
            _ => extent(complex, self.feature) < extent(complex, other),
        };
        is_wanted.then_some(other)
    }

    fn known_overlaps(&self, _: FeatureKey) -> Option<KnownOverlaps<'_>> {
        None
    }
}
