//! The order in which points enter a Delaunay triangulation.
//!
//! Points that come row by row, or along a curve, each flip many sides, so that the time grows with
//! the square of their number. In a random order each flips a few, but is far from the last and
//! slow to locate. So they come in rounds: each is a random sample, larger than all before it, and
//! is sorted along a curve that fills the plane.

use super::chart::{ChartPoint, range};

/// Up to this many points are quick in any order.
const FEW_POINTS: usize = 64;

/// Each round has about 2 to this power times as many points as the one before.
const GROWTH_BITS: u32 = 2;

/// The bits of each coordinate that decide a point's place along the curve.
const GRID_BITS: u32 = 28;

/// Bits that look random, and are always the same for one number.
pub(super) fn scrambled(number: usize) -> u64 {
    let bits = (number as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// The place of a cell of the grid along the Z-order curve: the bits of x and y in turn.
fn z_order([x, y]: [u64; 2]) -> u64 {
    let mut place = 0;
    for bit in (0..=GRID_BITS).rev() {
        place = place << 2 | (x >> bit & 1) << 1 | (y >> bit & 1);
    }
    place
}

/// The indices of `spots`, in the order in which to insert them.
pub(super) fn insertion_order(spots: &[ChartPoint]) -> Vec<usize> {
    if spots.len() <= FEW_POINTS {
        return (0..spots.len()).collect();
    }
    let ranges = [0, 1].map(|axis| range(spots.iter().map(|spot| spot[axis])));
    let size = (ranges[0][1] - ranges[0][0]).max(ranges[1][1] - ranges[1][0]);
    let scale = f64::from(1 << GRID_BITS) / size;
    let mut keys = Vec::with_capacity(spots.len());
    for (index, spot) in spots.iter().enumerate() {
        let round = (u64::BITS - scrambled(index).leading_zeros()).div_ceil(GROWTH_BITS);
        let cell = [0, 1].map(|axis| ((spot[axis] - ranges[axis][0]) * scale) as u64);
        keys.push((round, z_order(cell), index));
    }
    keys.sort_unstable();
    keys.into_iter().map(|key| key.2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_comes_whole_with_short_steps_and_a_spread_start() {
        let spots: Vec<ChartPoint> = (0..10_000)
            .map(|index| [f64::from(index % 100), f64::from(index / 100)])
            .collect();
        let mut order = insertion_order(&spots);
        let step =
            |&[a, b]: &[usize; 2]| (spots[a][0] - spots[b][0]).hypot(spots[a][1] - spots[b][1]);
        assert!(order.array_windows().map(step).sum::<f64>() < 40_000.0);
        let [low, high] = range(order[..100].iter().map(|index| spots[*index][1]));
        assert!(high - low > 80.0);
        order.sort_unstable();
        assert!(order.into_iter().eq(0..10_000));
    }
}
