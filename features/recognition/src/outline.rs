//! The outlines of volumes: loops of plane segments that know what they lie on.

use std::f64::consts::TAU;

use locule_cells::Path;
use locule_geometry::planar::{self, Vector2};
use locule_geometry::sorting::CompactSort;

use crate::tolerance::CLOSED_ARC;

/// What a segment of a volume's outline lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum On {
    /// The stock's outline, or beyond it.
    Stock,
    /// A virtual face: the volume opens into another there.
    VirtualFace,
    /// A wall of the part, by its index among the volume's bounding walls.
    Wall(usize),
}

/// A line or an arc of a volume's outline. The volume is on its left.
pub type Segment = planar::Segment<On>;

/// The shortest anticlockwise range that holds all of `angles`, which are samples of an arc. It is
/// a whole turn if they leave no gap that is wider than the sampling explains.
pub fn covering(angles: impl Iterator<Item = f64>) -> [f64; 2] {
    let mut angles: Vec<f64> = angles.collect();
    angles.compact_sort_by(f64::total_cmp);
    let gap_before = |index: usize| {
        if index == 0 {
            angles[0] + TAU - angles[angles.len() - 1]
        } else {
            angles[index] - angles[index - 1]
        }
    };
    match (0..angles.len()).max_by(|a, b| gap_before(*a).total_cmp(&gap_before(*b))) {
        Some(widest) if gap_before(widest) > CLOSED_ARC => {
            [angles[widest], angles[widest] + TAU - gap_before(widest)]
        }
        _ => [0.0, TAU],
    }
}

/// An outline as a shape takes it, with `origin` moved to zero.
pub fn path(segments: &[Segment], origin: &Vector2) -> Path {
    let point = |segment: &Segment| {
        let start = segment.from - origin;
        [start.x, start.y, segment.bulge()]
    };
    segments.iter().map(point).collect()
}
