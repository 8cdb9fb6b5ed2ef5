//! Opens up an outline whose edges cross each other within their gaps.
//!
//! The two edges of an imported sliver can change places, and no finer division then parts them. So
//! each point is laid on the chart a little to one side of its edge. The triangles keep the true
//! points, so they still meet their neighbours exactly, and fold over only within the gaps.

use locule_geometry::{Point, Vector};
use rustc_hash::FxHashMap;

use super::triangulate::Outline;

/// The spreads that are tried, in tolerances. A sliver of the face needs a positive one, and a thin
/// gap in it a negative one. Where surfaces are tangent, an edge can be several tolerances to the side
/// of its true place.
pub(super) const SPREADS: [f64; 6] = [1.0, -1.0, 0.25, -0.25, 6.0, -6.0];

/// For each point of `outline`, the step that takes it `spread` of its tolerances out of the face.
pub(super) fn steps(outline: &Outline, points: &[Point], spread: f64) -> FxHashMap<u32, Vector> {
    let mut steps: FxHashMap<u32, Vector> = FxHashMap::default();
    if spread == 0.0 {
        return steps;
    }
    for segment in &outline.segments {
        let [from, to] = segment.ends.map(|end| points[end as usize]);
        let normal = outline.surface.normal(&from.lerp(&to, 0.5));
        let outward = (to - from)
            .cross(&normal)
            .try_normalize(0.0)
            .unwrap_or_default();
        for end in segment.ends {
            *steps.entry(end).or_default() += outward * (0.5 * spread * segment.tolerance);
        }
    }
    steps
}
