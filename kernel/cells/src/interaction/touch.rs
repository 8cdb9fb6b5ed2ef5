//! Reads a run of faces, edges or vertices for a survey.
//!
//! A cell on the boundaries of two solid features is a *touch* of theirs. Touches are summed for
//! each pair as the cells go by. They decide the relation only if the two share no solid.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::summary::Summaries;
use crate::query::Extent;
use crate::store::{CellKey, Complex, Element, FeatureKey};

/// A run that has one touch usually has many, so room is made at once for this many pairs.
const USUAL_PAIRS: usize = 2048;

/// Some cells of one dimension that a feature shares with a greater one.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub other: FeatureKey,
    pub dim: u8,
    /// Not a number if it would take an integral, which can wait until it is asked for.
    pub measure: f64,
}

/// What a run of cells tells about features. Each entry begins with the slot of its feature.
#[derive(Default)]
pub(super) struct Findings {
    pub touches: Vec<(u32, Touch)>,
    /// The cells of features that are not solids.
    pub cells: Vec<(u32, CellKey)>,
}

/// The index of each pair of features among the touches.
type TouchIndices = FxHashMap<(FeatureKey, FeatureKey), u32>;

impl Findings {
    /// Reads cells of one dimension, each with its support.
    pub fn of<'a>(
        complex: &Complex,
        summaries: &Summaries,
        cells: impl Iterator<Item = (CellKey, &'a [Element])>,
    ) -> Self {
        let mut findings = Self::default();
        let mut indices = TouchIndices::default();
        let mut touching = SmallVec::<[Extent; 8]>::new();
        for (cell, support) in cells {
            touching.clear();
            for element in support {
                let summary = summaries.of(element.operand);
                let extent = summary.extent;
                if extent.dim < 3 {
                    findings.cells.push((extent.feature.0, cell));
                } else if summary.grazed && (summary.is_only || !touching.contains(&extent)) {
                    touching.push(extent);
                }
            }
            if touching.len() >= 2 {
                findings.add_touches(complex, cell, &touching, &mut indices);
            }
        }
        findings
    }

    /// Adds `cell` to the touch of each two of the features that are `touching` there.
    #[inline]
    fn add_touches(
        &mut self,
        complex: &Complex,
        cell: CellKey,
        touching: &[Extent],
        indices: &mut TouchIndices,
    ) {
        if self.touches.is_empty() {
            indices.reserve(USUAL_PAIRS);
        }
        let measure = match cell {
            CellKey::Edge(key) if !complex.edges[key].span.has_plain_length() => f64::NAN,
            _ => complex.measure(cell),
        };
        for (count, a) in touching.iter().enumerate() {
            for b in &touching[..count] {
                let lesser = a.min(b).feature;
                let other = a.max(b).feature;
                let next = self.touches.len() as u32;
                let index = *indices.entry((lesser, other)).or_insert(next);
                if let Some((_, touch)) = self.touches.get_mut(index as usize) {
                    touch.measure += measure;
                } else {
                    let touch = Touch {
                        other,
                        dim: cell.dim(),
                        measure,
                    };
                    self.touches.push((lesser.0, touch));
                }
            }
        }
    }
}
