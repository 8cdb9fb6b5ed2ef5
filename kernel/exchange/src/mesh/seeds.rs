//! Chooses the points that a face's triangulation starts from, besides those on its edges.

use locule_geometry::{Bounds, BoxTree, Point, Region};

use super::Limits;
use super::chart::{Chart, ChartPoint};

/// Relative to a side of the outline: how far the edge may be from it, in space or on the chart.
const SIDE_REACH: f64 = 0.25;

/// The places of the chart's seeds that keep clear of the `sides` of the outline and of the `lone`
/// points. `bounds` holds the face.
pub(super) fn clear_seeds(
    chart: &Chart,
    region: &Region,
    sides: impl Iterator<Item = [Point; 2]>,
    lone: &[Point],
    bounds: &Bounds,
    limits: &Limits,
) -> Vec<ChartPoint> {
    let seeds = chart.seeds(bounds, limits);
    if seeds.is_empty() {
        return Vec::new();
    }
    // Classifying a point of a spline takes a walk to the nearest edge, which on a spring is long.
    // It is needless far from the outline, where a seed outside the face ends in no triangle of it.
    let near_side = |[from, to]: [Point; 2]| {
        let reach = SIDE_REACH * (to - from).norm();
        Bounds::at(from).with(to).padded(reach)
    };
    let is_spline = region.surface.spline().is_some();
    let outline = is_spline.then(|| BoxTree::new((0..).zip(sides.map(near_side))));

    let mut clear = Vec::new();
    for (spot, room) in seeds {
        let point = chart.lift(spot);
        if lone.iter().any(|other| (other - point).norm() <= room) {
            continue;
        }
        let mut may_be_near = true;
        if let Some(outline) = &outline {
            may_be_near = false;
            let window = Bounds::around(point, room.max(0.0));
            outline.search(&window, |_| may_be_near = true);
        }
        if may_be_near {
            let place = region.place(&point);
            if place.distance <= room || !(place.inside || chart.repeats()) {
                continue;
            }
        }
        clear.push(spot);
    }
    clear
}
