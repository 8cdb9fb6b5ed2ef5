//! Classifies the pairs that one feature is in, from its cells.

use smallvec::SmallVec;

use crate::FeatureId;
use crate::store::{CellKey, Complex, Element, FeatureKey};
use crate::work::{Groups, distinct, map};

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
    // A solid needs its solids, and the cells where its boundary meets another. The others need all their cells.
    let telling = |cell: CellKey, support: &[Element], entries: &mut Vec<(u32, CellKey)>| {
        let operands = support.iter().map(|element| &complex.operands[element.operand]);
        entries.extend(
            operands.filter(|operand| support.len() > 1 || !operand.solid).map(|operand| (operand.feature.0, cell)),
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
    let solids = complex.solids.scan(|run| {
        run.flat_map(|(key, solid)| {
            solid.owners.iter().map(move |operand| (complex.feature_of(*operand).0, CellKey::Solid(key)))
        })
        .collect::<Vec<_>>()
    });
    let runs =
        [solids, entries!(faces, CellKey::Face), entries!(edges, CellKey::Edge), entries!(vertices, CellKey::Vertex)];
    let cells = Groups::new(runs.iter().flatten().flatten().copied(), complex.features.capacity());
    let slots: Vec<u32> = (0..complex.features.capacity() as u32).collect();
    let extents =
        map(&slots, 5000, |slot| complex.features.get(FeatureKey(*slot)).map(|_| complex.extent(FeatureKey(*slot))));
    map(&slots, 32, |slot| match extents[*slot as usize] {
        Some(extent) => {
            pairs_of(complex, FeatureKey(*slot), cells.get(*slot), |other| Some(extent) < extents[other.0 as usize])
        }
        None => Vec::new(),
    })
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
        let lower = [2, 1, 0].into_iter().flat_map(|dim| complex.cells_near(dim, &boxes)).filter(on);
        let cells: Vec<CellKey> = complex.cells_owned(feature, 3).into_iter().chain(lower).collect();
        // Either of two solids can classify their pair, so the one that changed does.
        let wanted = |other: FeatureKey| match (is_reshaped(feature), is_reshaped(other)) {
            (false, false) => false,
            (true, false) if is_solid(other) => true,
            _ => complex.extent(feature) < complex.extent(other),
        };
        pairs_of(complex, feature, &cells, wanted)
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

/// The pairs of `feature` with the `wanted` others. Its `cells` descend in dimension.
fn pairs_of(
    complex: &Complex,
    feature: FeatureKey,
    cells: &[CellKey],
    wanted: impl Fn(FeatureKey) -> bool,
) -> Vec<Pair> {
    let solid = complex.dim_of(feature) == 3;
    let mut shared: Vec<(FeatureKey, CellKey)> = Vec::new();
    let mut met: Vec<FeatureKey> = Vec::new();
    for of_one_dim in cells.chunk_by(|a, b| a.dim() == b.dim()) {
        let before = shared.len();
        for &cell in of_one_dim {
            // Two solids need only the cells of the highest dimension that they share.
            let mut add = |other: FeatureKey| {
                if other != feature && !(solid && met.binary_search(&other).is_ok()) && wanted(other) {
                    shared.push((other, cell));
                }
            };
            match cell {
                CellKey::Solid(key) => {
                    complex.solids[key].owners.iter().for_each(|operand| add(complex.feature_of(*operand)))
                }
                _ if solid => {
                    complex.support_of(cell).iter().for_each(|element| add(complex.feature_of(element.operand)))
                }
                _ => complex.raw_owners(cell).into_iter().for_each(add),
            }
        }
        met = distinct(met.into_iter().chain(shared[before..].iter().map(|entry| entry.0)));
    }
    shared.sort_unstable_by_key(|(other, cell)| (*other, std::cmp::Reverse(cell.dim()), cell.slot()));
    shared.dedup();
    let pair = |shared: &[(FeatureKey, CellKey)]| {
        let (other, dim) = (shared[0].0, shared[0].1.dim());
        let cells: SmallVec<[CellKey; 16]> = shared.iter().map(|entry| entry.1).collect();
        let [first, second] =
            [(feature, other), (other, feature)].map(|(whole, taken)| remainder(complex, whole, taken, &cells));
        Pair {
            features: [feature, other].map(|key| complex.feature_id(key)),
            dim,
            measure: Some(cells.iter().take_while(|cell| cell.dim() == dim).map(|cell| complex.measure(*cell)).sum()),
            inside: [first.0, second.0],
            split: [first.1, second.1],
        }
    };
    shared.chunk_by(|a, b| a.0 == b.0).map(pair).collect()
}

/// Whether nothing of `whole` is left when the `shared` cells of `taken` go, and whether more pieces are.
fn remainder(complex: &Complex, whole: FeatureKey, taken: FeatureKey, shared: &[CellKey]) -> (bool, bool) {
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
