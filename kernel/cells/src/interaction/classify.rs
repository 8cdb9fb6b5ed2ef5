//! Classifies the pairs that one feature is in, from its cells.
//!
//! The first stage finds each feature that it meets, with the highest dimension that they share and
//! the measure in that. The second finds what is left of each of the two without the other.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::overlap::Overlap;
use super::remainder::{Remainder, remainder};
use super::table::Pair;
use super::touch::Touch;
use crate::store::{CellKey, Complex, FeatureKey, OperandKey};

/// What differs between a survey of the whole model and an update after an edit.
pub(super) trait Context {
    /// The feature of `operand`, if its pair with the feature in hand is to be classified here.
    /// Each pair is classified by just one of its two features.
    fn partner(&self, operand: OperandKey) -> Option<FeatureKey>;

    /// The overlaps of `feature`, if they have been worked out in advance.
    fn known_overlaps(&self, feature: FeatureKey) -> Option<KnownOverlaps<'_>>;
}

/// All the overlaps of a solid feature that has one operand.
#[derive(Clone, Copy)]
pub(super) struct KnownOverlaps<'a> {
    pub operand: OperandKey,
    pub overlaps: &'a [Overlap],
}

/// The pairs of `feature` with its partners. Its `cells`, and then its `touches`, descend in
/// dimension.
pub(super) fn classify_feature(
    complex: &Complex,
    context: &impl Context,
    feature: FeatureKey,
    cells: &[CellKey],
    touches: impl Iterator<Item = Touch>,
) -> Vec<Pair> {
    let known = context.known_overlaps(feature);
    let classifier = Classifier {
        complex,
        context,
        feature,
        is_solid: known.is_some() || complex.dim_of(feature) == 3,
        cells,
        shared: OnceCell::new(),
    };
    let mut shares = Shares::new();
    match known {
        Some(known) => classifier.add_overlaps(known.overlaps, &mut shares),
        None => classifier.add_cells(&mut shares),
    }
    for touch in touches {
        add_touch(&touch, &mut shares);
    }
    shares.iter().map(|share| classifier.pair(share)).collect()
}

/// What the feature in hand has in common with one partner.
struct Share {
    other: FeatureKey,
    /// The highest dimension. Cells come in descending dimension, so it is that of the first.
    dim: u8,
    measure: f64,
    /// The last cell counted. A cell can name a partner several times, and must count once.
    last_cell: Option<CellKey>,
}

/// In ascending order of the partner.
type Shares = SmallVec<[Share; 32]>;

/// Partners, ascending, each with a cell that it shares.
type SharedCells = SmallVec<[(FeatureKey, CellKey); 16]>;

#[inline]
fn add_touch(touch: &Touch, shares: &mut Shares) {
    match shares.binary_search_by_key(&touch.other, |share| share.other) {
        Ok(index) if shares[index].dim == touch.dim => shares[index].measure += touch.measure,
        Ok(_) => {}
        Err(index) => {
            let share = Share {
                other: touch.other,
                dim: touch.dim,
                measure: touch.measure,
                last_cell: None,
            };
            shares.insert(index, share);
        }
    }
}

#[inline]
fn add_cell(complex: &Complex, cell: CellKey, other: FeatureKey, shares: &mut Shares) {
    match shares.binary_search_by_key(&other, |share| share.other) {
        Ok(index) => {
            let share = &mut shares[index];
            if share.dim == cell.dim() && share.last_cell != Some(cell) {
                share.measure += complex.measure(cell);
                share.last_cell = Some(cell);
            }
        }
        Err(index) => {
            let share = Share {
                other,
                dim: cell.dim(),
                measure: complex.measure(cell),
                last_cell: Some(cell),
            };
            shares.insert(index, share);
        }
    }
}

struct Classifier<'a, C> {
    complex: &'a Complex,
    context: &'a C,
    feature: FeatureKey,
    is_solid: bool,
    cells: &'a [CellKey],
    /// Listed only if some remainder is not known in advance.
    shared: OnceCell<SharedCells>,
}

impl<C: Context> Classifier<'_, C> {
    /// Visits each partner that may meet the feature in `cell`, perhaps more than once.
    #[inline]
    fn visit_partners(&self, cell: CellKey, mut visit: impl FnMut(FeatureKey)) {
        let complex = self.complex;
        let mut visit_operand = |operand: OperandKey| {
            if let Some(other) = self.context.partner(operand) {
                visit(other);
            }
        };
        if let CellKey::Solid(key) = cell {
            for &owner in &complex.solids[key].owners {
                visit_operand(owner);
            }
        } else if self.is_solid {
            // A feature that has this cell in its interior shares a solid too, and is found there.
            for element in complex.support_of(cell) {
                visit_operand(element.operand);
            }
        } else {
            for owner in complex.raw_owners(cell) {
                visit_operand(complex.features[owner].operands[0]);
            }
        }
    }

    fn add_cells(&self, shares: &mut Shares) {
        for &cell in self.cells {
            self.visit_partners(cell, |other| add_cell(self.complex, cell, other, shares));
        }
    }

    fn add_overlaps(&self, overlaps: &[Overlap], shares: &mut Shares) {
        for overlap in overlaps {
            // The context has the operand in a small table, which spares a read of the feature.
            let operand = match self.context.known_overlaps(overlap.other) {
                Some(known) => known.operand,
                None => self.complex.features[overlap.other].operands[0],
            };
            if let Some(other) = self.context.partner(operand) {
                shares.push(Share {
                    other,
                    dim: 3,
                    measure: overlap.volume,
                    last_cell: None,
                });
            }
        }
        shares.sort_unstable_by_key(|share| share.other);
    }

    fn pair(&self, share: &Share) -> Pair {
        let features = [self.feature, share.other];
        // Solids that only touch take nothing from each other.
        let remainders = if self.is_solid && share.dim < 3 {
            [Remainder::INTACT; 2]
        } else {
            [
                self.remainder(self.feature, share.other),
                self.remainder(share.other, self.feature),
            ]
        };
        Pair {
            features: features.map(|key| self.complex.feature_id(key)),
            dim: share.dim,
            measure: (!share.measure.is_nan()).then_some(share.measure),
            remainders,
        }
    }

    /// What is left of `whole` without `taken`. One of them is the feature in hand.
    #[inline]
    fn remainder(&self, whole: FeatureKey, taken: FeatureKey) -> Remainder {
        if let Some(known) = self.context.known_overlaps(whole)
            && let Some(overlap) = known.overlaps.iter().find(|found| found.other == taken)
        {
            return overlap.remainder;
        }
        let other = if whole == self.feature { taken } else { whole };
        remainder(self.complex, whole, taken, &self.cells_shared_with(other))
    }

    fn cells_shared_with(&self, other: FeatureKey) -> SmallVec<[CellKey; 16]> {
        let shared = self.shared.get_or_init(|| self.list_shared_cells());
        let start = shared.partition_point(|(partner, _)| *partner < other);
        let end = shared.partition_point(|(partner, _)| *partner <= other);
        shared[start..end].iter().map(|&(_, cell)| cell).collect()
    }

    fn list_shared_cells(&self) -> SharedCells {
        let mut shared = SharedCells::new();
        for &cell in self.cells {
            if !self.is_solid || cell.dim() == 3 {
                self.visit_partners(cell, |other| shared.push((other, cell)));
            }
        }
        // The sort is stable, so the cells of each partner still descend in dimension.
        shared.sort_by_key(|&(other, _)| other);
        shared.dedup();
        shared
    }
}
