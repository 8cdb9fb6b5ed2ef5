//! Clips a convex loop to one limit, in linear time.
//!
//! The segments are split where they meet the limit, the pieces beyond it are dropped, and each gap
//! is closed along the limit.

use std::f64::consts::TAU;

use super::crossing::Crossings;
use super::{Circle, Line, Segment, Vector2, bearing, encloses};

/// A part of the plane to clip to, with the tags for the new segments along its boundary.
#[derive(Clone, Copy, Debug)]
pub enum Limit<T> {
    /// The half plane behind a line.
    HalfPlane(Line, T),
    /// The inside of a circle.
    Disc(Circle, T),
    /// Everything but what is beyond the arc between two bearings. The loop must have been clipped
    /// to the tangents at the ends of the arc already.
    Arc(Circle, [f64; 2], T),
    /// The union of two half planes, whose lines meet at the given point.
    Ridge([Line; 2], Vector2, [T; 2]),
}

impl<T: Copy> Limit<T> {
    /// How far `point` is beyond the limit. It is negative inside.
    pub fn excess(&self, point: &Vector2) -> f64 {
        match self {
            Self::HalfPlane(line, _) => line.excess(point),
            Self::Disc(circle, _) => (point - circle.centre).norm() - circle.radius,
            Self::Arc(circle, [from, to], _) => {
                let radial = point - circle.centre;
                if (bearing(&radial) - from).rem_euclid(TAU) > to - from {
                    return f64::NEG_INFINITY;
                }
                radial.norm() - circle.radius
            }
            Self::Ridge([first, second], ..) => first.excess(point).min(second.excess(point)),
        }
    }

    /// Points that include all those where `segment` crosses the limit.
    fn crossings(&self, segment: &Segment<T>, slack: f64) -> Crossings {
        match self {
            Self::HalfPlane(line, _) => segment.crossings_with_line(line, slack),
            Self::Disc(circle, _) | Self::Arc(circle, ..) => {
                segment.crossings_with_circle(circle, slack)
            }
            Self::Ridge([first, second], ..) => {
                let mut points = segment.crossings_with_line(first, slack);
                points.extend(segment.crossings_with_line(second, slack));
                points
            }
        }
    }

    /// Adds the pieces of `segment` that are inside the limit to `kept`.
    fn keep_inside(&self, segment: &Segment<T>, slack: f64, kept: &mut Vec<Segment<T>>) {
        let margin = slack / segment.length();
        let mut fractions = vec![0.0, 1.0];
        for point in self.crossings(segment, slack) {
            let fraction = segment.fraction(&point);
            if (margin..1.0 - margin).contains(&fraction) {
                fractions.push(fraction);
            }
        }
        fractions.sort_by(f64::total_cmp);

        // Where the last piece starts, if it was kept and so can be lengthened.
        let mut kept_from = None;
        for pair in fractions.windows(2) {
            let (start, end) = (pair[0], pair[1]);
            // A piece may touch the limit in its middle, so its quarter points tell whether it is
            // inside. One that runs along the limit is dropped, and comes back with the limit's
            // tag.
            let excess = |share: f64| self.excess(&segment.at(start + share * (end - start)));
            if excess(0.25).min(excess(0.75)) >= -slack || excess(0.5) > slack {
                kept_from = None;
                continue;
            }
            if kept_from.is_some() {
                kept.pop();
            }
            kept.push(segment.piece(*kept_from.get_or_insert(start), end));
        }
    }

    /// Adds the boundary of the limit between two of its points to `segments`.
    fn close_gap(&self, from: Vector2, to: Vector2, segments: &mut Vec<Segment<T>>) {
        match *self {
            Self::HalfPlane(_, tag) => segments.push(Segment::straight(from, to, tag)),
            Self::Disc(circle, tag) | Self::Arc(circle, _, tag) => {
                let turn = bearing(&(to - circle.centre)) - bearing(&(from - circle.centre));
                let arc = Some((circle, turn.rem_euclid(TAU)));
                segments.push(Segment { from, to, arc, tag });
            }
            Self::Ridge([first, _], apex, mut tags) => {
                let ends_on_first = first.excess(&from).abs() > first.excess(&to).abs();
                if ends_on_first {
                    tags.reverse();
                }
                segments.push(Segment::straight(from, apex, tags[0]));
                segments.push(Segment::straight(apex, to, tags[1]));
            }
        }
    }
}

/// The loop around what is within both a convex anticlockwise loop and `limit`. It is empty if
/// nothing is.
pub fn clip<T: Copy>(segments: &[Segment<T>], limit: &Limit<T>, slack: f64) -> Vec<Segment<T>> {
    let mut kept = Vec::new();
    for segment in segments {
        limit.keep_inside(segment, slack, &mut kept);
    }

    // A disc that holds no piece of the loop is wholly inside it or wholly outside.
    if let Limit::Disc(circle, tag) = *limit
        && kept.is_empty()
        && encloses(segments, &circle.centre)
    {
        return circle.outline(tag);
    }

    let mut clipped = Vec::with_capacity(kept.len() + 2);
    for (index, piece) in kept.iter().enumerate() {
        clipped.push(*piece);
        let next_start = kept[(index + 1) % kept.len()].from;
        if (next_start - piece.to).norm() > slack {
            limit.close_gap(piece.to, next_start, &mut clipped);
        }
    }
    clipped
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI};

    use super::super::samples::{SLACK, assert_near, circle};
    use super::super::{area, rectangle};
    use super::*;

    #[track_caller]
    fn assert_clips_square(limit: Limit<char>, tags: &str, expected_area: f64) {
        let clipped = clip(&rectangle([0.0, 4.0], [0.0, 4.0], '.'), &limit, SLACK);
        assert_eq!(clipped.iter().map(|s| s.tag).collect::<String>(), tags);
        assert_near(area(&clipped), expected_area);
    }

    #[test]
    fn a_half_plane_tags_the_segment_along_it() {
        let left_of = |x| Limit::HalfPlane(Line::through(&Vector2::new(x, 0.0), Vector2::x()), 'w');
        assert_clips_square(left_of(1.0), ".w..", 4.0);
        assert_clips_square(left_of(4.0), ".w..", 16.0);
        assert_clips_square(left_of(-1.0), "", 0.0);
    }

    #[test]
    fn a_disc_may_cross_the_loop_or_touch_it_from_inside() {
        assert_clips_square(Limit::Disc(circle(0.0, 0.0, 2.0), 'w'), ".w.", PI);
        assert_clips_square(Limit::Disc(circle(2.0, 2.0, 2.0), 'w'), "ww", 4.0 * PI);
    }

    #[test]
    fn an_arc_rounds_one_corner() {
        let round = Limit::Arc(circle(3.0, 3.0, 1.0), [0.0, FRAC_PI_2], 'w');
        assert_clips_square(round, "..w..", 15.0 + PI / 4.0);
    }

    #[test]
    fn a_ridge_leaves_a_notch_with_a_tag_for_each_line() {
        let apex = Vector2::new(3.0, 2.0);
        let lines = [Vector2::x(), Vector2::y()].map(|normal| Line::through(&apex, normal));
        assert_clips_square(Limit::Ridge(lines, apex, ['x', 'y']), "..yx..", 14.0);
    }
}
