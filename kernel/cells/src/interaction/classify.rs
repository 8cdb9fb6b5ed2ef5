//! Classifies the pairs that one feature is in, from its cells.

use std::cell::LazyCell;

use smallvec::SmallVec;

use super::graph::{Overlap, Remainder};
use super::touch::Touch;
use crate::FeatureId;
use crate::store::{CellKey, Complex, FeatureKey, OperandKey};
use crate::work::{distinct, map};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// The feature that it is filed under comes first.
    pub features: [FeatureId; 2],
    pub dim: u8,
    /// Forgotten when an edit nearby may have divided the shared cells, and then summed on request. Cells
    /// that close up only to within the tolerance would otherwise not add up to it exactly.
    pub measure: Option<f64>,
    pub inside: [bool; 2],
    pub split: [bool; 2],
}

/// Another feature, the highest dimension shared with it, the measure in that, and the last cell counted.
type Met = (FeatureKey, u8, f64, Option<CellKey>);

impl Complex {
    /// Orders features by dimension, and then by size.
    pub(crate) fn extent(&self, feature: FeatureKey) -> (u8, u32, FeatureKey) {
        let size: f32 = self.features[feature]
            .operands
            .iter()
            .map(|operand| self.operands[*operand].size)
            .sum();
        (self.dim_of(feature), size.to_bits(), feature)
    }
}

/// The pairs that the `reshaped` features are in. `near` lists them and all that they may meet.
pub(super) fn some(complex: &Complex, reshaped: &[FeatureKey], near: &[FeatureKey]) -> Vec<Pair> {
    let is_reshaped = |feature: FeatureKey| reshaped.binary_search(&feature).is_ok();
    let is_solid = |feature: FeatureKey| complex.dim_of(feature) == 3;
    let workers: Vec<FeatureKey> = near
        .iter()
        .copied()
        .filter(|key| {
            complex.features.get(*key).is_some() && (is_reshaped(*key) || !is_solid(*key))
        })
        .collect();
    let classify = |&feature: &FeatureKey| {
        let boxes = complex.boxes_of(feature);
        let on = |cell: &CellKey| {
            complex
                .support_of(*cell)
                .iter()
                .any(|element| complex.feature_of(element.operand) == feature)
        };
        let grazed = complex.features[feature]
            .operands
            .iter()
            .any(|operand| complex.operands[*operand].grazed);
        let lower = [2, 1, 0]
            .into_iter()
            .filter(|_| grazed)
            .flat_map(|dim| complex.cells_near(dim, &boxes))
            .filter(on);
        let cells: Vec<CellKey> = complex
            .cells_owned(feature, 3)
            .into_iter()
            .chain(lower)
            .collect();
        // Either of two solids can classify their pair, so the one that changed does.
        let wanted = |other: FeatureKey| match (is_reshaped(feature), is_reshaped(other)) {
            (false, false) => false,
            (true, false) if is_solid(other) => true,
            _ => complex.extent(feature) < complex.extent(other),
        };
        let partner = |operand| {
            Some(complex.feature_of(operand)).filter(|other| *other != feature && wanted(*other))
        };
        pairs_of(complex, feature, &cells, [].into_iter(), partner, |_| None)
    };
    let mut pairs = map(&workers, 16, classify).concat();
    for pair in pairs
        .iter_mut()
        .filter(|pair| complex.extent(pair.features[0].key) > complex.extent(pair.features[1].key))
    {
        pair.features.reverse();
        pair.inside.reverse();
        pair.split.reverse();
    }
    pairs
}

/// Visits the features that may meet `feature` in one of its cells, of those that are a `partner`.
#[inline]
fn partners_in(
    complex: &Complex,
    (cell, solid): (CellKey, bool),
    partner: impl Fn(OperandKey) -> Option<FeatureKey>,
    visit: impl FnMut(FeatureKey),
) {
    match cell {
        CellKey::Solid(key) => complex.solids[key]
            .owners
            .iter()
            .copied()
            .filter_map(partner)
            .for_each(visit),
        _ if solid => complex
            .support_of(cell)
            .iter()
            .filter_map(|element| partner(element.operand))
            .for_each(visit),
        _ => {
            let owners = complex.raw_owners(cell).into_iter();
            owners
                .filter_map(|owner| partner(complex.features[owner].operands[0]))
                .for_each(visit)
        }
    }
}

/// The pairs of `feature` with each other that `partner` gives for an operand. Its `cells`, and then its
/// `touches`, descend in dimension. The `overlaps` that are known spare a walk of its solids and a search for a [`remainder`].
pub(super) fn pairs_of<'a>(
    complex: &Complex,
    feature: FeatureKey,
    cells: &[CellKey],
    touches: impl Iterator<Item = Touch>,
    partner: impl Fn(OperandKey) -> Option<FeatureKey> + Copy,
    overlaps: impl Fn(FeatureKey) -> Option<(OperandKey, &'a [Overlap])>,
) -> Vec<Pair> {
    let own = overlaps(feature);
    let solid = own.is_some() || complex.dim_of(feature) == 3;
    let mut met: SmallVec<[Met; 32]> = SmallVec::new();
    for found in own.map_or(&[][..], |own| own.1) {
        let operand = overlaps(found.other).map_or_else(
            || complex.features[found.other].operands[0],
            |known| known.0,
        );
        met.extend(partner(operand).map(|other| (other, 3, found.volume, None)));
    }
    met.sort_unstable_by_key(|entry| entry.0);
    for &cell in if own.is_none() { cells } else { &[] } {
        partners_in(complex, (cell, solid), partner, |other| {
            match met.binary_search_by_key(&other, |entry| entry.0) {
                Err(place) => met.insert(
                    place,
                    (other, cell.dim(), complex.measure(cell), Some(cell)),
                ),
                Ok(place) if met[place].1 == cell.dim() && met[place].3 != Some(cell) => {
                    (met[place].2, met[place].3) =
                        (met[place].2 + complex.measure(cell), Some(cell))
                }
                Ok(_) => {}
            }
        });
    }
    touches.for_each(
        |touch| match met.binary_search_by_key(&touch.other, |entry| entry.0) {
            Err(place) => met.insert(place, (touch.other, touch.dim, touch.measure, None)),
            Ok(place) if met[place].1 == touch.dim => met[place].2 += touch.measure,
            Ok(_) => {}
        },
    );
    let shared = LazyCell::new(|| {
        let mut shared: SmallVec<[(FeatureKey, CellKey); 16]> = SmallVec::new();
        // Solids that only touch take nothing from each other.
        for &cell in cells.iter().filter(|cell| !solid || cell.dim() == 3) {
            partners_in(complex, (cell, solid), partner, |other| {
                shared.push((other, cell))
            });
        }
        shared.sort_by_key(|entry| entry.0);
        shared.dedup();
        shared
    });
    let pair = |&(other, dim, measure, _): &(FeatureKey, u8, f64, _)| {
        let left = |(whole, taken): (FeatureKey, FeatureKey)| {
            let known =
                overlaps(whole).and_then(|known| known.1.iter().find(|found| found.other == taken));
            known.map(|found| found.remainder).unwrap_or_else(|| {
                let from = &shared[shared.partition_point(|entry| entry.0 < other)..];
                let cells = from
                    .iter()
                    .take_while(|entry| entry.0 == other)
                    .map(|entry| entry.1);
                remainder(complex, whole, taken, &cells.collect::<SmallVec<[_; 16]>>())
            })
        };
        let [first, second] = if solid && dim < 3 {
            [(false, false); 2]
        } else {
            [(feature, other), (other, feature)].map(left)
        };
        Pair {
            features: [feature, other].map(|key| complex.feature_id(key)),
            dim,
            measure: (!measure.is_nan()).then_some(measure),
            inside: [first.0, second.0],
            split: [first.1, second.1],
        }
    };
    met.iter().map(pair).collect()
}

/// Whether nothing of `whole` is left when the `shared` cells of `taken` go, and whether more pieces are.
fn remainder(
    complex: &Complex,
    whole: FeatureKey,
    taken: FeatureKey,
    shared: &[CellKey],
) -> Remainder {
    let dim = complex.dim_of(whole);
    let solids = dim == 3 && complex.dim_of(taken) == 3;
    if shared[0].dim() + u8::from(!solids) < dim {
        return (false, false);
    }
    let remains = |cell: CellKey| complex.owns(whole, cell) && !complex.owns(taken, cell);
    let mut seeds: Vec<CellKey> = Vec::new();
    for &cell in shared {
        match cell {
            CellKey::Solid(key) => seeds.extend(
                complex
                    .sides_of(key)
                    .map(|side| CellKey::Solid(complex.solid_at(side.opposite()))),
            ),
            _ if cell.dim() + 1 == dim => seeds.extend(complex.above(cell)),
            _ => {}
        }
    }
    let mut seeds = distinct(seeds);
    seeds.retain(|cell| remains(*cell));
    let left = complex.count_pieces(&seeds, |between, to| {
        remains(to) && (solids || !complex.owns(taken, between))
    });
    if dim < 3 || complex.features[whole].operands.len() == 1 {
        return (seeds.is_empty() && shared[0].dim() == dim, left > 1);
    }
    // A feature of several solids may be in pieces already. Those that `taken` does not reach count on both sides.
    let gone = shared.iter().copied().filter(|cell| cell.dim() == 3);
    let before = complex.count_pieces(
        &distinct(gone.clone().chain(seeds.iter().copied())),
        |_, to| complex.owns(whole, to),
    );
    (
        seeds.is_empty() && gone.count() == complex.cells_owned(whole, 3).len(),
        left > before,
    )
}
