//! Making and measuring single loops.

use super::{Segment, Vector2};

/// An axis-aligned box: the least and the greatest x, and then those of y.
pub type Box2 = [[f64; 2]; 2];

/// The loop of straight segments through `corners`.
pub fn polygon<T: Copy>(corners: &[Vector2], tag: T) -> Vec<Segment<T>> {
    let count = corners.len();
    (0..count)
        .map(|index| Segment::straight(corners[index], corners[(index + 1) % count], tag))
        .collect()
}

/// The anticlockwise loop around a range of x and a range of y.
pub fn rectangle<T: Copy>(x: [f64; 2], y: [f64; 2], tag: T) -> Vec<Segment<T>> {
    let corners = [[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]];
    polygon(&corners.map(Vector2::from), tag)
}

/// The same loop, or open chain, in the opposite direction.
pub fn reversed<T: Copy>(segments: &[Segment<T>]) -> Vec<Segment<T>> {
    segments.iter().rev().map(Segment::reversed).collect()
}

/// The area within a loop. It is negative if the loop runs clockwise.
pub fn area<T: Copy>(segments: &[Segment<T>]) -> f64 {
    let origin = Vector2::zeros();
    segments
        .iter()
        .map(|segment| segment.area_about(&origin))
        .sum()
}

/// The least and the greatest of `direction · p` over some segments, for a unit `direction`.
pub fn extent<T: Copy>(segments: &[Segment<T>], direction: &Vector2) -> [f64; 2] {
    let [mut low, mut high] = [f64::INFINITY, f64::NEG_INFINITY];
    let mut include = |point: Vector2| {
        low = low.min(point.dot(direction));
        high = high.max(point.dot(direction));
    };
    for segment in segments {
        if let Some((circle, _)) = segment.arc {
            for reach in [-circle.radius, circle.radius] {
                let extreme = circle.centre + direction * reach;
                if segment.fraction(&extreme) < 1.0 {
                    include(extreme);
                }
            }
        }
        include(segment.from);
        include(segment.to);
    }
    [low, high]
}

/// The smallest box around some segments.
pub fn bounds<T: Copy>(segments: &[Segment<T>]) -> Box2 {
    [
        extent(segments, &Vector2::x()),
        extent(segments, &Vector2::y()),
    ]
}

/// Whether two boxes come within `margin` of each other along both axes.
pub(super) fn overlap(a: &Box2, b: &Box2, margin: f64) -> bool {
    (0..2).all(|axis| a[axis][0] <= b[axis][1] + margin && b[axis][0] <= a[axis][1] + margin)
}

/// The corners of the convex hull of `points`, anticlockwise. A point within `slack` of the line
/// between its neighbours is no corner.
pub fn hull(points: &[Vector2], slack: f64) -> Vec<Vector2> {
    let mut points = points.to_vec();
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));

    // The first pass runs from left to right along the lower chain, and the second back along the
    // upper chain. Each drops the corners at which its chain would not turn left.
    let mut corners: Vec<Vector2> = Vec::new();
    for _ in 0..2 {
        let chain_start = corners.len();
        for point in &points {
            while let [.., a, b] = corners[chain_start..]
                && (b - a).perp(&(point - a)) <= slack * (point - a).norm()
            {
                corners.pop();
            }
            corners.push(*point);
        }
        // The end of this chain is the start of the other.
        corners.pop();
        points.reverse();
    }
    corners
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::samples::{SLACK, assert_near, circle};
    use super::*;

    #[test]
    fn the_sign_of_an_area_is_the_direction_of_its_loop() {
        assert_eq!(area(&rectangle([1.0, 4.0], [2.0, 4.0], ())), 6.0);
        assert_near(
            area(&reversed(&circle(5.0, 7.0, 2.0).outline(()))),
            -4.0 * PI,
        );
    }

    #[test]
    fn a_box_holds_only_the_extremes_that_an_arc_reaches() {
        let [x, y] = bounds(&[circle(0.0, 0.0, 2.0).arc(PI / 6.0, 2.0 * PI / 3.0, ())]);
        assert_near(x[1], 3f64.sqrt());
        assert_near(y[0], 1.0);
        assert_near(y[1], 2.0);
    }

    #[test]
    fn a_hull_drops_inner_and_collinear_points() {
        let points = [[0.0, 2.0], [0.5, 0.5], [1.0, 0.0], [2.0, 0.0], [0.0, 0.0]];
        let corners = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]];
        assert_eq!(
            hull(&points.map(Vector2::from), SLACK),
            corners.map(Vector2::from)
        );
    }
}
