//! Offsets of regions, with round corners.
//!
//! Each segment is moved along its normal, and an arc fills each gap that this opens at a corner.
//! That *raw offset* includes the boundary of the result. The pieces of it that have come closer to
//! the old boundary than the offset distance are dropped.

use std::f64::consts::PI;

use super::link::{link, split};
use super::{Circle, Region, Segment, TANGENT, Vector2, angle_between};

/// Slacks. How much closer than the offset distance the middle of a piece may be. It is less than
/// the one slack allowed at the ends, so that a piece that dips in between two good ends is
/// dropped.
const MIDDLE_MARGIN: f64 = 0.25;

impl<T: Copy> Region<T> {
    /// This region with its boundary moved outwards by `distance`, or inwards if that is negative.
    /// The arcs around corners get `corner_tag`. It is `None` if the pieces do not close into
    /// loops.
    pub fn offset(&self, distance: f64, corner_tag: T, slack: f64) -> Option<Self> {
        let mut raw = Vec::new();
        for segments in &self.loops {
            for (index, segment) in segments.iter().enumerate() {
                if let Some(moved) = parallel(segment, distance, slack) {
                    raw.push(moved);
                }
                let next = &segments[(index + 1) % segments.len()];
                if let Some(arc) = corner_arc(segment, next, distance, corner_tag, slack) {
                    raw.push(arc);
                }
            }
        }

        let mut clear = split(&raw, slack);
        clear.retain(|piece| self.is_at_distance(piece, distance, slack));

        // Where the region is exactly as wide as the offset takes away, two pieces run against each
        // other with nothing between them.
        let mut boundary = clear.clone();
        boundary.retain(|piece| !clear.iter().any(|other| are_opposed(piece, other, slack)));
        link(&boundary, slack)
    }

    /// What a disc of `radius` can cover while it stays `clearance` inside the boundary. The arcs
    /// that it leaves in corners get `corner_tag`.
    pub fn swept(&self, radius: f64, clearance: f64, corner_tag: T, slack: f64) -> Option<Self> {
        let centres = self.offset(-radius - clearance, corner_tag, slack)?;
        centres.offset(radius, corner_tag, slack)
    }

    /// Whether `piece` keeps the signed `distance` from the whole boundary.
    fn is_at_distance(&self, piece: &Segment<T>, distance: f64, slack: f64) -> bool {
        let is_clear = |point: &Vector2, margin: f64| {
            let least = distance.abs() - margin;
            self.segments()
                .all(|segment| segment.distance(point) >= least)
        };
        let middle = piece.at(0.5);
        is_clear(&middle, MIDDLE_MARGIN * slack)
            && is_clear(&piece.at(0.0), slack)
            && is_clear(&piece.at(1.0), slack)
            && self.contains(&middle) == (distance < 0.0)
    }
}

/// `segment` moved to its right by `distance`, unless it is an arc that shrinks to nothing.
fn parallel<T: Copy>(segment: &Segment<T>, distance: f64, slack: f64) -> Option<Segment<T>> {
    let mut moved = *segment;
    moved.from += segment.normal(0.0) * distance;
    moved.to += segment.normal(1.0) * distance;
    if let Some((circle, sweep)) = &mut moved.arc {
        circle.radius += distance * sweep.signum();
        if circle.radius <= slack {
            return None;
        }
    }
    Some(moved)
}

/// The arc across the gap that opens when two neighbours are moved to their right by `distance`.
fn corner_arc<T: Copy>(
    before: &Segment<T>,
    after: &Segment<T>,
    distance: f64,
    tag: T,
    slack: f64,
) -> Option<Segment<T>> {
    let (arriving, leaving) = (before.normal(1.0), after.normal(0.0));
    let mut turn = angle_between(&arriving, &leaving);
    // At a cusp the sign of the turn is noise, so it is taken on the side that the boundary moves
    // to.
    if turn.abs() > PI - TANGENT {
        turn = turn.copysign(distance);
    }
    let opens_gap = turn * distance > slack;
    if !opens_gap {
        return None;
    }
    let circle = Circle {
        centre: before.to,
        radius: distance.abs(),
    };
    Some(Segment {
        from: circle.centre + arriving * distance,
        to: circle.centre + leaving * distance,
        arc: Some((circle, turn)),
        tag,
    })
}

/// Whether two pieces lie on each other in opposite directions.
fn are_opposed<T: Copy>(a: &Segment<T>, b: &Segment<T>, slack: f64) -> bool {
    (b.at(0.5) - a.at(0.5)).norm() <= slack && b.normal(0.5).dot(&a.normal(0.5)) < 0.0
}

#[cfg(test)]
mod tests {
    use super::super::samples::{SLACK, assert_near, block, disc};
    use super::*;

    #[test]
    fn growing_a_block_rounds_its_corners_and_shrinking_undoes_it() {
        let grown = block([0.0, 4.0], [0.0, 2.0])
            .offset(1.0, 'c', SLACK)
            .unwrap();
        assert_near(grown.area(), 8.0 + 12.0 + PI);
        assert_eq!(grown.segments().filter(|s| s.tag == 'c').count(), 4);
        assert_near(grown.offset(-1.0, 'c', SLACK).unwrap().area(), 8.0);
    }

    #[test]
    fn a_neck_that_is_exactly_used_up_parts_the_region() {
        let dumbbell = disc(0.0, 0.0, 3.0)
            .union(&block([0.0, 10.0], [-1.0, 1.0]), SLACK)
            .and_then(|region| region.union(&disc(10.0, 0.0, 3.0), SLACK))
            .unwrap();
        assert_eq!(dumbbell.offset(-0.9, 'c', SLACK).unwrap().loops.len(), 1);
        assert_eq!(dumbbell.offset(-1.0, 'c', SLACK).unwrap().loops.len(), 2);
    }

    #[test]
    fn a_disc_cannot_reach_the_corners_of_a_pocket() {
        let pocket = block([0.0, 10.0], [0.0, 8.0]);
        let swept = pocket.swept(2.0, 1.0, 'c', SLACK).unwrap();
        assert_near(swept.area(), 48.0 - 4.0 * (4.0 - PI));
        assert!(pocket.swept(5.0, 0.0, 'c', SLACK).unwrap().loops.is_empty());
    }
}
