//! Where the boundaries of solid features meet without crossing, summed for each pair as the cells go by.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::survey::Brief;
use crate::store::{CellKey, Complex, Element, FeatureKey};

/// Some cells of one dimension that a feature shares with a greater one.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub other: FeatureKey,
    pub dim: u8,
    /// Not a number if it would take an integral, which can wait until it is asked for.
    pub measure: f64,
}

/// What a run of cells tells each feature, by its slot.
#[derive(Default)]
pub(super) struct Findings {
    pub touches: Vec<(u32, Touch)>,
    /// The cells of features that are not solids.
    pub cells: Vec<(u32, CellKey)>,
    /// The place of each pair among the touches.
    places: FxHashMap<(u32, u32), u32>,
}

impl Findings {
    pub fn of<'a>(
        complex: &Complex,
        briefs: &[Brief],
        run: impl Iterator<Item = (CellKey, &'a [Element])>,
    ) -> Self {
        let (mut found, mut solids) = (Self::default(), SmallVec::<[_; 8]>::new());
        for (cell, support) in run {
            solids.clear();
            for &Brief {
                extent,
                grazed,
                only,
                ..
            } in support
                .iter()
                .map(|element| &briefs[element.operand.0 as usize])
            {
                if extent.0 < 3 {
                    found.cells.push((extent.2.0, cell));
                } else if grazed && (only || !solids.contains(&extent)) {
                    solids.push(extent);
                }
            }
            if solids.len() < 2 {
                continue;
            } else if found.touches.is_empty() {
                found.places.reserve(2048);
            }
            let measure = match cell {
                CellKey::Edge(key) if !complex.edges[key].span.has_plain_length() => f64::NAN,
                _ => complex.measure(cell),
            };
            for (index, a) in solids.iter().enumerate() {
                for b in &solids[..index] {
                    let (lesser, other) = if a < b { (a.2, b.2) } else { (b.2, a.2) };
                    let place = *found
                        .places
                        .entry((lesser.0, other.0))
                        .or_insert(found.touches.len() as u32);
                    match found.touches.get_mut(place as usize) {
                        Some(touch) => touch.1.measure += measure,
                        None => found.touches.push((
                            lesser.0,
                            Touch {
                                other,
                                dim: cell.dim(),
                                measure,
                            },
                        )),
                    }
                }
            }
        }
        Self {
            places: FxHashMap::default(),
            ..found
        }
    }
}
