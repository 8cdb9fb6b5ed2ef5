//! Booleans of any number of regions.
//!
//! The boundary of the result is made of pieces of the operands' boundaries. A piece belongs to it
//! if the result holds the point just beside the piece on one side and not on the other. Each
//! function returns `None` if the chosen pieces do not close into loops.

use super::link::{link, split};
use super::loops::overlap;
use super::{BESIDE, Box2, Region, Vector2, bounds};

/// Says whether a point is in the result, given a function that says whether the operand with some
/// index holds that point.
type Rule<'a> = &'a dyn Fn(&dyn Fn(usize) -> bool) -> bool;

impl<T: Copy> Region<T> {
    /// The points of the first of `regions` for which `rule` holds. The rule is given a function
    /// that says whether the region with some index holds the point.
    pub fn combine(
        regions: &[&Self],
        slack: f64,
        rule: impl Fn(&dyn Fn(usize) -> bool) -> bool,
    ) -> Option<Self> {
        select(
            regions,
            &regions[0].bounds(),
            &|is_in| is_in(0) && rule(is_in),
            slack,
        )
    }

    /// The points that are in both regions.
    pub fn intersection(&self, other: &Self, slack: f64) -> Option<Self> {
        Self::combine(&[self, other], slack, |is_in| is_in(1))
    }

    /// The points of this region that are not in `other`.
    pub fn difference(&self, other: &Self, slack: f64) -> Option<Self> {
        Self::combine(&[self, other], slack, |is_in| !is_in(1))
    }

    /// The points that are in either region.
    pub fn union(&self, other: &Self, slack: f64) -> Option<Self> {
        let everywhere = [[f64::NEG_INFINITY, f64::INFINITY]; 2];
        select(
            &[self, other],
            &everywhere,
            &|is_in| is_in(0) || is_in(1),
            slack,
        )
    }
}

/// The points for which `rule` holds, all of which must be within `window`.
fn select<T: Copy>(
    regions: &[&Region<T>],
    window: &Box2,
    rule: Rule,
    slack: f64,
) -> Option<Region<T>> {
    let mut candidates = Vec::new();
    for region in regions {
        for segment in region.segments() {
            if overlap(&bounds(&[*segment]), window, slack) {
                candidates.push(*segment);
            }
        }
    }

    let boxes: Vec<Box2> = regions.iter().map(|region| region.bounds()).collect();
    let is_in_result = |point: Vector2| {
        let point_box = [[point.x; 2], [point.y; 2]];
        rule(&|index| overlap(&boxes[index], &point_box, 0.0) && regions[index].contains(&point))
    };
    let mut boundary = Vec::new();
    for piece in split(&candidates, slack) {
        let middle = piece.at(0.5);
        let to_right = piece.normal(0.5) * (BESIDE * slack);
        match (
            is_in_result(middle - to_right),
            is_in_result(middle + to_right),
        ) {
            (true, false) => boundary.push(piece),
            (false, true) => boundary.push(piece.reversed()),
            _ => {}
        }
    }
    link(&boundary, slack)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::samples::{SLACK, assert_near, block, disc};

    #[test]
    fn blocks_that_share_a_side_unite_into_one_rectangle() {
        let (a, b) = (block([0.0, 2.0], [0.0, 1.0]), block([2.0, 5.0], [0.0, 1.0]));
        let union = a.union(&b, SLACK).unwrap();
        assert_eq!(union.segments().count(), 4);
        assert_near(union.area(), 5.0);
        assert!(a.intersection(&b, SLACK).unwrap().loops.is_empty());
    }

    #[test]
    fn an_inscribed_disc_leaves_four_corners_with_both_tags() {
        let square = block([-1.0, 1.0], [-1.0, 1.0]);
        let corners = square.difference(&disc(0.0, 0.0, 1.0), SLACK).unwrap();
        assert_near(corners.area(), 4.0 - PI);
        assert_eq!(corners.segments().filter(|s| s.tag == 'd').count(), 4);
        assert_eq!(corners.components().len(), 4);
    }

    #[test]
    fn a_region_combines_with_itself() {
        let washer = disc(1.0, 2.0, 3.0)
            .difference(&disc(1.0, 2.0, 1.0), SLACK)
            .unwrap();
        assert_near(
            washer.intersection(&washer, SLACK).unwrap().area(),
            8.0 * PI,
        );
        assert!(washer.difference(&washer, SLACK).unwrap().loops.is_empty());
    }
}
