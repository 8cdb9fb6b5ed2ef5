//! Classifies the pairs that one feature is in, from its cells.

use smallvec::SmallVec;

use super::graph::{Graph, Remainder};
use crate::FeatureId;
use crate::store::{CellKey, Complex, Element, FeatureKey, Solid, SolidKey};
use crate::work::{Filed, distinct, map};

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

impl Complex {
    /// Orders features by dimension, and then by size.
    pub(crate) fn extent(&self, feature: FeatureKey) -> (u8, u32, FeatureKey) {
        let size: f32 = self.features[feature].operands.iter().map(|operand| self.operands[*operand].size).sum();
        (self.dim_of(feature), size.to_bits(), feature)
    }
}

/// The pairs filed under each feature, by slot.
pub(super) fn all(complex: &Complex) -> Vec<Vec<Pair>> {
    // A solid needs its solids and, if it is grazed, the cells where its boundary meets another. The others need all their cells.
    let telling = |cell: CellKey, support: &[Element], entries: &mut Vec<(u32, CellKey)>| {
        let grazed = support
            .iter()
            .map(|element| &complex.operands[element.operand])
            .filter(|operand| operand.solid && operand.grazed)
            .count();
        let operands = support.iter().map(|element| &complex.operands[element.operand]);
        entries.extend(
            operands
                .filter(|operand| !operand.solid || (operand.grazed && grazed > 1))
                .map(|operand| (operand.feature.0, cell)),
        );
    };
    macro_rules! entries {
        ($arena:ident, $cell:path) => {
            complex.$arena.scan(|run| {
                let mut entries = Vec::new();
                run.for_each(|(key, record)| telling($cell(key), &record.support, &mut entries));
                entries
            })
        };
    }
    let owned = |(key, solid): (SolidKey, &Solid)| {
        solid
            .owners
            .iter()
            .map(|operand| (complex.feature_of(*operand).0, CellKey::Solid(key)))
            .collect::<SmallVec<[_; 8]>>()
    };
    let mut runs = complex.solids.scan(|run| run.flat_map(owned).collect::<Vec<_>>());
    if complex.operands.iter().any(|(_, operand)| operand.grazed) {
        runs.extend(
            [entries!(faces, CellKey::Face), entries!(edges, CellKey::Edge), entries!(vertices, CellKey::Vertex)]
                .into_iter()
                .flatten(),
        );
    }
    let cells = Filed::new(runs, complex.features.capacity());
    let slots: Vec<u32> = (0..complex.features.capacity() as u32).collect();
    let extents =
        map(&slots, 2000, |slot| complex.features.get(FeatureKey(*slot)).map(|_| complex.extent(FeatureKey(*slot))));
    // In the order of their operands, features follow each other in space and so in memory.
    let features: Vec<FeatureKey> = complex
        .operands
        .iter()
        .filter(|(key, operand)| complex.features[operand.feature].operands[0] == *key)
        .map(|(_, operand)| operand.feature)
        .collect();
    let graph = Graph::new(complex);
    let mut remainders = vec![None; slots.len()];
    let solids = |feature: &FeatureKey| {
        cells.get(feature.0).take_while(|cell| cell.dim() == 3).map(|cell| SolidKey(cell.slot()))
    };
    features
        .iter()
        .zip(map(&features, 64, |feature| graph.remainders(complex, *feature, solids(feature))))
        .for_each(|(feature, found)| remainders[feature.0 as usize] = found);
    let known = |whole: FeatureKey, taken: FeatureKey| {
        remainders[whole.0 as usize].as_ref()?.iter().find(|entry| entry.0 == taken).map(|entry| entry.1)
    };
    let classify = |feature: &FeatureKey| {
        let wanted = |other: FeatureKey| extents[feature.0 as usize] < extents[other.0 as usize];
        pairs_of(complex, *feature, cells.get(feature.0), wanted, known)
    };
    let mut filed = vec![Vec::new(); slots.len()];
    features.iter().zip(map(&features, 32, classify)).for_each(|(feature, pairs)| filed[feature.0 as usize] = pairs);
    filed
}
/// The pairs that the `reshaped` features are in. `near` lists them and all that they may meet.
pub(super) fn some(complex: &Complex, reshaped: &[FeatureKey], near: &[FeatureKey]) -> Vec<Pair> {
    let is_reshaped = |feature: FeatureKey| reshaped.binary_search(&feature).is_ok();
    let is_solid = |feature: FeatureKey| complex.dim_of(feature) == 3;
    let workers: Vec<FeatureKey> = near
        .iter()
        .copied()
        .filter(|key| complex.features.get(*key).is_some() && (is_reshaped(*key) || !is_solid(*key)))
        .collect();
    let classify = |&feature: &FeatureKey| {
        let boxes = complex.boxes_of(feature);
        let on = |cell: &CellKey| {
            complex.support_of(*cell).iter().any(|element| complex.feature_of(element.operand) == feature)
        };
        let grazed = complex.features[feature].operands.iter().any(|operand| complex.operands[*operand].grazed);
        let lower = [2, 1, 0].into_iter().filter(|_| grazed).flat_map(|dim| complex.cells_near(dim, &boxes)).filter(on);
        let cells: Vec<CellKey> = complex.cells_owned(feature, 3).into_iter().chain(lower).collect();
        // Either of two solids can classify their pair, so the one that changed does.
        let wanted = |other: FeatureKey| match (is_reshaped(feature), is_reshaped(other)) {
            (false, false) => false,
            (true, false) if is_solid(other) => true,
            _ => complex.extent(feature) < complex.extent(other),
        };
        pairs_of(complex, feature, cells.iter().copied(), wanted, |_, _| None)
    };
    let mut pairs = map(&workers, 16, classify).concat();
    for pair in
        pairs.iter_mut().filter(|pair| complex.extent(pair.features[0].key) > complex.extent(pair.features[1].key))
    {
        pair.features.reverse();
        pair.inside.reverse();
        pair.split.reverse();
    }
    pairs
}

/// The pairs of `feature` with the `wanted` others. Its `cells` descend in dimension. `known` may spare a search for a [`remainder`].
fn pairs_of(
    complex: &Complex,
    feature: FeatureKey,
    cells: impl Iterator<Item = CellKey>,
    wanted: impl Fn(FeatureKey) -> bool,
    known: impl Fn(FeatureKey, FeatureKey) -> Option<Remainder>,
) -> Vec<Pair> {
    let solid = complex.dim_of(feature) == 3;
    // For each other feature, ascending: the highest dimension shared, its measure, and the last cell counted.
    let mut met: SmallVec<[(FeatureKey, u8, f64, CellKey); 32]> = SmallVec::new();
    let mut shared: SmallVec<[(FeatureKey, CellKey); 64]> = SmallVec::new();
    for cell in cells {
        let add = |other: FeatureKey| {
            if other == feature || !wanted(other) {
                return;
            }
            match met.binary_search_by_key(&other, |entry| entry.0) {
                Err(place) => met.insert(place, (other, cell.dim(), complex.measure(cell), cell)),
                Ok(place) if met[place].1 == cell.dim() && met[place].3 != cell => {
                    (met[place].2, met[place].3) = (met[place].2 + complex.measure(cell), cell)
                }
                Ok(_) => {}
            }
            // Solids that only touch take nothing from each other.
            shared.extend((!solid || cell.dim() == 3).then_some((other, cell)));
        };
        match cell {
            CellKey::Solid(key) => {
                complex.solids[key].owners.iter().map(|operand| complex.feature_of(*operand)).for_each(add)
            }
            _ if solid => {
                complex.support_of(cell).iter().map(|element| complex.feature_of(element.operand)).for_each(add)
            }
            _ => complex.raw_owners(cell).into_iter().for_each(add),
        }
    }
    shared.sort_by_key(|entry| entry.0);
    shared.dedup();
    let pair = |&(other, dim, measure, _): &(FeatureKey, u8, f64, CellKey)| {
        let left = |(whole, taken): (FeatureKey, FeatureKey)| {
            let own =
                shared[shared.partition_point(|entry| entry.0 < other)..].iter().take_while(|entry| entry.0 == other);
            known(whole, taken).unwrap_or_else(|| {
                remainder(complex, whole, taken, &own.map(|entry| entry.1).collect::<SmallVec<[_; 16]>>())
            })
        };
        let [first, second] =
            if solid && dim < 3 { [(false, false); 2] } else { [(feature, other), (other, feature)].map(left) };
        Pair {
            features: [feature, other].map(|key| complex.feature_id(key)),
            dim,
            measure: Some(measure),
            inside: [first.0, second.0],
            split: [first.1, second.1],
        }
    };
    met.iter().map(pair).collect()
}
/// Whether nothing of `whole` is left when the `shared` cells of `taken` go, and whether more pieces are.
fn remainder(complex: &Complex, whole: FeatureKey, taken: FeatureKey, shared: &[CellKey]) -> Remainder {
    let dim = complex.dim_of(whole);
    let solids = dim == 3 && complex.dim_of(taken) == 3;
    if shared[0].dim() + u8::from(!solids) < dim {
        return (false, false);
    }
    let remains = |cell: CellKey| complex.owns(whole, cell) && !complex.owns(taken, cell);
    let mut seeds: Vec<CellKey> = Vec::new();
    for &cell in shared {
        match cell {
            CellKey::Solid(key) => {
                seeds.extend(complex.sides_of(key).map(|side| CellKey::Solid(complex.solid_at(side.opposite()))))
            }
            _ if cell.dim() + 1 == dim => seeds.extend(complex.above(cell)),
            _ => {}
        }
    }
    let mut seeds = distinct(seeds);
    seeds.retain(|cell| remains(*cell));
    let left = complex.count_pieces(&seeds, |between, to| remains(to) && (solids || !complex.owns(taken, between)));
    if dim < 3 || complex.features[whole].operands.len() == 1 {
        return (seeds.is_empty() && shared[0].dim() == dim, left > 1);
    }
    // A feature of several solids may be in pieces already. Those that `taken` does not reach count on both sides.
    let gone = shared.iter().copied().filter(|cell| cell.dim() == 3);
    let before =
        complex.count_pieces(&distinct(gone.clone().chain(seeds.iter().copied())), |_, to| complex.owns(whole, to));
    (seeds.is_empty() && gone.count() == complex.cells_owned(whole, 3).len(), left > before)
}
