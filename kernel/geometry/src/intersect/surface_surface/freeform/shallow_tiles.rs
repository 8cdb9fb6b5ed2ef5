//! Settles a tile on which the surfaces are nearly parallel.
//!
//! Bounds from control points would need tiles as small as the square root of the tolerance there.
//! Instead the height is modelled to the second order at the tile's middle, and the error of that
//! model is measured at its corners. The tile is settled if the height is clear of zero, stays
//! within tolerance, has a steady slope, or forms a valley whose floor is of one kind throughout.

use super::SurfacePair;
use super::pair_point::{HeightModel, PairPoint};
use super::seeds::{SEED_REACH, Seeds, point_of_tile};
use super::tracker::Tracker;
use crate::spline::Tile;

/// The fractions of a tile at which the model is checked. They avoid its sides, which may be poles.
const CORNERS: [[f64; 2]; 4] = [[0.02, 0.02], [0.02, 0.98], [0.98, 0.02], [0.98, 0.98]];

/// Tolerances. A tile over which the height changes by less is as good as one point.
const LEVEL: f64 = 0.5;

/// Relative to the slope at the middle: if it changes by less, the tile holds only one arc.
const STEADY_SLOPE: f64 = 0.5;

/// Relative to the curvature across a valley at the middle: what it may be at the corners.
const STEADY_CURVATURE: std::ops::Range<f64> = 0.5..2.0;

/// Relative to a valley's width: how accurately its floor is found.
const FLOOR_PRECISION: f64 = 1e-3;

/// Radii of the tile: a floor that is farther away says nothing of the tile.
const FLOOR_REACH: f64 = 4.0;

/// A point of the tile, and the model of the height there.
#[derive(Clone, Copy)]
struct Measurement<'a> {
    at: PairPoint<'a>,
    model: HeightModel,
}

/// Adds the seeds of `tile`, and says whether they are known to be all that it needs. `other` is on
/// the other surface nearby.
pub(super) fn settle<'a>(
    pair: &SurfacePair<'a>,
    tile: &Tile,
    other: Tracker<'a>,
    seeds: &mut Seeds<'a>,
) -> bool {
    let Some((middle, corners)) = measure(pair, tile, other) else {
        return false;
    };
    let model = &middle.model;
    let tolerance = pair.tolerance;
    let radius = tile.slab.radius();

    let [low, high] = height_range(tile, &middle, model_error(&middle, &corners));
    if low > tolerance || high < -tolerance {
        return true;
    }
    if (low >= -tolerance && high <= tolerance) || high - low <= LEVEL * tolerance {
        seeds.add_for_level_disc(pair, middle.at, radius + tolerance / model.slope.norm());
        return true;
    }

    let has_same_slope = |corner: &Measurement| {
        (corner.model.slope - model.slope).norm() < STEADY_SLOPE * model.slope.norm()
    };
    if corners.iter().all(has_same_slope)
        && seeds.try_add_crossing(pair, middle.at, middle.at.point, SEED_REACH * radius)
    {
        return true;
    }

    let across = &model.axes[0];
    let has_same_curvature = |corner: &Measurement| {
        let curvature = corner.model.slope_change(across).dot(across);
        STEADY_CURVATURE.contains(&(curvature / model.curvatures[0]))
    };
    corners.iter().all(has_same_curvature) && settle_valley(pair, tile, &middle, seeds)
}

/// The models at the tile's middle and at its corners, if each has a foot on the other surface.
fn measure<'a>(
    pair: &SurfacePair<'a>,
    tile: &Tile,
    other: Tracker<'a>,
) -> Option<(Measurement<'a>, [Measurement<'a>; 4])> {
    let measure_at = |fractions: [f64; 2]| {
        let start = point_of_tile(pair, tile, fractions, other);
        let at = start.moved_to(start.point, pair.precision())?;
        Some(Measurement {
            at,
            model: at.height_model(),
        })
    };
    let middle = measure_at([0.5; 2])?;
    let [a, b, c, d] = CORNERS;
    Some((
        middle,
        [
            measure_at(a)?,
            measure_at(b)?,
            measure_at(c)?,
            measure_at(d)?,
        ],
    ))
}

/// mm. A generous estimate of the error of the middle's model, from how badly it predicts the
/// height and the slope at the corners.
fn model_error(middle: &Measurement, corners: &[Measurement; 4]) -> f64 {
    let model = &middle.model;
    let mut error = 0.0f64;
    for corner in corners {
        let step = corner.at.point - middle.at.point;
        let slope = model.slope + model.slope_change(&step);
        let height = model.height + 0.5 * (model.slope + slope).dot(&step);
        let height_error = (corner.model.height - height).abs();
        let slope_error = (corner.model.slope - slope).dot(&step).abs();
        error = error.max(2.0 * height_error + slope_error);
    }
    error
}

/// Bounds on the height over the tile. Along the principal axes, the model's terms are independent.
fn height_range(tile: &Tile, middle: &Measurement, error: f64) -> [f64; 2] {
    let model = &middle.model;
    let mut low = model.height - error;
    let mut high = model.height + error;
    for (axis, curvature) in model.axes.iter().zip(model.curvatures) {
        let reach =
            tile.slab.reach(axis) + (tile.slab.frame.origin - middle.at.point).dot(axis).abs();
        let linear = model.slope.dot(axis).abs() * reach;
        let quadratic = 0.5 * curvature * reach * reach;
        low = low - linear + quadratic.min(0.0);
        high = high + linear + quadratic.max(0.0);
    }
    [low, high]
}

/// Settles a tile across which the height curves one way, by the gap along the valley's floor. The
/// gap is the height there, with the sign that makes it negative where the surfaces cross.
fn settle_valley<'a>(
    pair: &SurfacePair,
    tile: &Tile,
    middle: &Measurement<'a>,
    seeds: &mut Seeds<'a>,
) -> bool {
    let Some(floor) = floor_points(pair, tile, middle) else {
        return false;
    };
    let gaps = floor.map(|point| point.height_model().height * middle.model.curvatures[0].signum());
    let least = gaps[0].min(gaps[1]).min(gaps[2]);
    let greatest = gaps[0].max(gaps[1]).max(gaps[2]);
    // Three samples may miss the extremes, so their range is doubled.
    let low = least - 0.5 * (greatest - least);
    let high = greatest + 0.5 * (greatest - least);

    if high < -pair.tolerance {
        add_crossings_beside_floor(pair, tile, &middle.model, floor[0], gaps[0], seeds)
    } else if low >= -pair.tolerance && high <= pair.tolerance {
        seeds.contacts.push(floor[0]);
        true
    } else {
        let may_touch = low <= pair.tolerance;
        !may_touch
    }
}

/// The points of the valley's floor that are level with the tile's middle and with its two ends.
fn floor_points<'a>(
    pair: &SurfacePair,
    tile: &Tile,
    middle: &Measurement<'a>,
) -> Option<[PairPoint<'a>; 3]> {
    let [across, along] = middle.model.axes;
    let precision = FLOOR_PRECISION * pair.valley_width(&middle.model);
    let floor_at = |fraction: f64| {
        let start = middle.at.point + along * (fraction * tile.slab.reach(&along));
        let floor = middle.at.onto_valley_floor(start, &across, precision)?;
        let is_nearby = (floor.point - start).norm() <= FLOOR_REACH * tile.slab.radius();
        is_nearby.then_some(floor)
    };
    Some([floor_at(0.0)?, floor_at(-1.0)?, floor_at(1.0)?])
}

/// Where the gap at the `floor` is negative, a branch runs on each side of it. Says whether each of
/// the two has a seed or does not concern the tile.
fn add_crossings_beside_floor<'a>(
    pair: &SurfacePair,
    tile: &Tile,
    model: &HeightModel,
    floor: PairPoint<'a>,
    gap: f64,
    seeds: &mut Seeds<'a>,
) -> bool {
    let distance = (-2.0 * gap / model.curvatures[0].abs()).sqrt();
    for sign in [-1.0, 1.0] {
        let guess = floor.point + model.axes[0] * (sign * distance);
        let is_far = tile.slab.distance(&guess) > distance + tile.slab.radius();
        if seeds.try_add_crossing(pair, floor, guess, distance) || is_far {
            continue;
        }
        let reached = floor.moved_to(guess, pair.valley_width(model));
        let is_past_a_side = reached.is_some_and(|point| !point.is_on_pieces());
        if !is_past_a_side {
            return false;
        }
    }
    true
}
