//! What is left of one feature without the cells of another, found by a search of the complex.
//!
//! This works for features of any dimension and size. [`overlap`](super::overlap) gives the same
//! answers faster for a solid feature of few cells.

use crate::query::count_pieces;
use crate::store::{CellKey, Complex, FeatureKey};
use crate::work::distinct;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Remainder {
    /// Whether nothing is left, so that the feature is inside the other.
    pub is_empty: bool,
    /// Whether it is in more pieces than the feature was.
    pub is_split: bool,
}

impl Remainder {
    /// That of a feature which is neither inside the other nor split by it.
    pub const INTACT: Self = Self {
        is_empty: false,
        is_split: false,
    };
}

/// What is left of `whole` without `taken`. The cells that they share descend in dimension.
pub(super) fn remainder(
    complex: &Complex,
    whole: FeatureKey,
    taken: FeatureKey,
    shared: &[CellKey],
) -> Remainder {
    // A solid splits another only by taking solids from it. In any other pair, cells of one
    // dimension lower can split too, as a sheet does a block.
    let dim = complex.dim_of(whole);
    let are_solids = dim == 3 && complex.dim_of(taken) == 3;
    let shared_dim = shared[0].dim();
    let can_split = shared_dim >= dim || (!are_solids && shared_dim + 1 == dim);
    if !can_split {
        return Remainder::INTACT;
    }

    // Each piece that the cut leaves has a cell beside the cut, so the search starts from those.
    let remains = |cell: CellKey| complex.owns(whole, cell) && !complex.owns(taken, cell);
    let mut seeds = cells_beside(complex, shared, dim);
    seeds.retain(|cell| remains(*cell));
    let pieces_after = count_pieces(complex, &seeds, &|between, to| {
        remains(to) && (are_solids || !complex.owns(taken, between))
    });
    if dim < 3 || complex.features[whole].operands.len() == 1 {
        return Remainder {
            is_empty: seeds.is_empty() && shared_dim == dim,
            is_split: pieces_after > 1,
        };
    }

    // A feature of several operands may be in pieces already. Those that `taken` does not reach are
    // left out of both counts.
    let mut removed = shared.to_vec();
    removed.retain(|cell| cell.dim() == 3);
    let is_empty = seeds.is_empty() && removed.len() == complex.cells_owned(whole, 3).len();
    seeds.extend(removed);
    let pieces_before = count_pieces(complex, &distinct(seeds), &|_, to| complex.owns(whole, to));
    Remainder {
        is_empty,
        is_split: pieces_after > pieces_before,
    }
}

/// The cells of dimension `dim` that border on one of `cells`, ascending.
fn cells_beside(complex: &Complex, cells: &[CellKey], dim: u8) -> Vec<CellKey> {
    let mut beside = Vec::new();
    for &cell in cells {
        if let CellKey::Solid(key) = cell {
            for side in complex.sides_of(key) {
                beside.push(CellKey::Solid(complex.solid_at(side.opposite())));
            }
        } else if cell.dim() + 1 == dim {
            beside.extend(complex.above(cell));
        }
    }
    distinct(beside)
}
