//! Classifies every pair at once.
//!
//! The time goes into reaching memory. So the cells are read once, in the order in which they are
//! stored, and handed out to their features. Each feature then classifies its pairs with the
//! features of greater extent.

use super::classify::{Context, KnownOverlaps, classify_feature};
use super::overlap::{Overlap, SolidGraph};
use super::summary::Summaries;
use super::table::Pair;
use super::touch::{Findings, Touch};
use crate::query::Extent;
use crate::store::{CellKey, Complex, FeatureKey, OperandKey};
use crate::work::{ChunkedGroups, Groups, map};

/// With fewer faces than this, the first two scans are not worth a second thread.
const LEAST_PARALLEL_FACES: usize = 2000;

/// How many features are worth a thread when overlaps are found, and when pairs are classified.
const OVERLAP_GRAIN: usize = 64;
const PAIR_GRAIN: usize = 32;

/// The pairs that are filed under each feature, by slot.
pub(super) fn classify_all(complex: &Complex) -> Vec<Vec<Pair>> {
    let summaries = &Summaries::new(complex);
    let firsts = &summaries.firsts;
    let (graph, shares) = if complex.faces.len() < LEAST_PARALLEL_FACES {
        (SolidGraph::new(complex), Shares::new(complex, summaries))
    } else {
        rayon::join(
            || SolidGraph::new(complex),
            || Shares::new(complex, summaries),
        )
    };

    let overlaps = map(firsts, OVERLAP_GRAIN, |first| {
        let summary = summaries.of(*first);
        let Extent { dim, feature, .. } = summary.extent;
        if !summary.is_only || dim < 3 {
            return None;
        }
        graph.overlaps(complex, feature, shares.cells_of(feature), summaries)
    });
    let mut indices = vec![0; complex.features.capacity()];
    for (index, first) in (0..).zip(firsts) {
        indices[summaries.feature_of(*first).0 as usize] = index;
    }

    let classified = map(firsts, PAIR_GRAIN, |first| {
        let context = SurveyContext {
            extent: summaries.of(*first).extent,
            summaries,
            indices: &indices,
            overlaps: &overlaps,
        };
        let feature = context.extent.feature;
        let touches = shares.touches.get(feature.0);
        let cells = shares.cells_of(feature);
        classify_feature(complex, &context, feature, cells, touches)
    });
    let mut filed = vec![Vec::new(); complex.features.capacity()];
    for (first, pairs) in firsts.iter().zip(classified) {
        filed[summaries.feature_of(*first).0 as usize] = pairs;
    }
    filed
}

/// The cells and the touches of each feature, in descending dimension.
struct Shares {
    /// For each feature in turn: its solids, or all its cells if it is not a solid.
    cells: Vec<CellKey>,
    /// By the slot of the feature, where its cells begin.
    starts: Vec<u32>,
    touches: ChunkedGroups<Touch>,
}

impl Shares {
    fn new(complex: &Complex, summaries: &Summaries) -> Self {
        /// Room for this many owners of each solid spares most runs a second allocation.
        const USUAL_OWNERS: usize = 3;
        let mut cell_runs = complex.solids.scan(|solids| {
            let mut entries = Vec::with_capacity(USUAL_OWNERS * solids.slots());
            for (key, solid) in solids {
                for &owner in &solid.owners {
                    entries.push((summaries.feature_of(owner).0, CellKey::Solid(key)));
                }
            }
            entries
        });
        // If no operand is grazed, the solids tell everything.
        let mut touch_runs = Vec::new();
        if summaries.any_grazed() {
            for findings in scan_lower_cells(complex, summaries) {
                cell_runs.push(findings.cells);
                touch_runs.push(findings.touches);
            }
        }
        let slots = complex.features.capacity();
        let (cells, starts) = Groups::dense(cell_runs.iter().flatten().copied(), slots);
        Self {
            cells,
            starts,
            touches: ChunkedGroups::new(touch_runs, slots),
        }
    }

    #[inline]
    fn cells_of(&self, feature: FeatureKey) -> &[CellKey] {
        let slot = feature.0 as usize;
        &self.cells[self.starts[slot] as usize..self.starts[slot + 1] as usize]
    }
}

/// The findings of each run of faces, then of edges, then of vertices.
fn scan_lower_cells(complex: &Complex, summaries: &Summaries) -> Vec<Findings> {
    let mut findings = complex.faces.scan(|faces| {
        let cells = faces.map(|(key, face)| (CellKey::Face(key), &face.support[..]));
        Findings::of(complex, summaries, cells)
    });
    findings.extend(complex.edges.scan(|edges| {
        let cells = edges.map(|(key, edge)| (CellKey::Edge(key), &edge.support[..]));
        Findings::of(complex, summaries, cells)
    }));
    findings.extend(complex.vertices.scan(|vertices| {
        let cells = vertices.map(|(key, vertex)| (CellKey::Vertex(key), &vertex.support[..]));
        Findings::of(complex, summaries, cells)
    }));
    findings
}

struct SurveyContext<'a> {
    /// That of the feature that is being classified.
    extent: Extent,
    summaries: &'a Summaries,
    /// By the slot of a feature, its index in `overlaps` and among the first operands.
    indices: &'a [u32],
    overlaps: &'a [Option<Vec<Overlap>>],
}

impl Context for SurveyContext<'_> {
    #[inline]
    fn partner(&self, operand: OperandKey) -> Option<FeatureKey> {
        let other = self.summaries.of(operand).extent;
        (self.extent < other).then_some(other.feature)
    }

    #[inline]
    fn known_overlaps(&self, feature: FeatureKey) -> Option<KnownOverlaps<'_>> {
        let index = self.indices[feature.0 as usize] as usize;
        Some(KnownOverlaps {
            operand: self.summaries.firsts[index],
            overlaps: self.overlaps[index].as_deref()?,
        })
    }
}
