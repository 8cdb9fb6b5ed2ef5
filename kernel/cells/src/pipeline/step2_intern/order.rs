//! The order in which operands are stored.
//!
//! Cells are stored in the order of their operands. Putting the operands along a Z-order curve
//! therefore keeps what is near in space near in memory.

use locule_geometry::{Bounds, Point};

use crate::pipeline::Insertion;

/// A scene with no more operands than this keeps the order that its author chose.
const SMALL_SCENE: usize = 64;

/// The largest coordinate on the curve's grid, which has ten bits for each axis.
const GRID: f64 = 1023.0;

pub(super) fn storage_order(insertions: &[Insertion]) -> Vec<&Insertion> {
    let mut ordered: Vec<&Insertion> = insertions.iter().collect();
    if ordered.len() > SMALL_SCENE {
        let centre = |insertion: &Insertion| insertion.boundary.bounds.centre();
        let all = Bounds::of(insertions.iter().map(centre).map(Bounds::at));
        ordered.sort_by_cached_key(|insertion| morton_code(&centre(insertion), &all));
    }
    // A face takes the surface of an earlier one. A rough operand may take that of an exact one, but
    // not the other way round.
    ordered.sort_by_key(|insertion| insertion.boundary.import_level);
    ordered
}

/// The place of `point` along the Z-order curve through `all`: its grid coordinates, bit by bit.
fn morton_code(point: &Point, all: &Bounds) -> u32 {
    let scale = GRID / (all.max - all.min).max();
    let mut code = 0;
    for offset in (point - all.min).iter() {
        code = code << 1 | spread_bits((offset * scale) as u32);
    }
    code
}

/// Puts two zeros between each two of the lowest ten bits.
fn spread_bits(mut bits: u32) -> u32 {
    bits = (bits | bits << 16) & 0x0300_00ff;
    bits = (bits | bits << 8) & 0x0300_f00f;
    bits = (bits | bits << 4) & 0x030c_30c3;
    (bits | bits << 2) & 0x0924_9249
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_code_interleaves_the_coordinates() {
        let all = Bounds::at(Point::origin()).with(Point::new(GRID, GRID, GRID));
        let code = morton_code(&Point::new(0b11 as f64, 0b00 as f64, 0b10 as f64), &all);
        assert_eq!(code, 0b101_100);
    }
}
