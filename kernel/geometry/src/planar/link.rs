//! The first and the last step of a boolean or an offset: splitting segments where they meet, and
//! linking the chosen pieces into loops.

use super::loops::overlap;
use super::{BESIDE, Box2, Region, Segment, TANGENT, Vector2, angle_between, area, bounds};

/// Slacks. Two straight pieces are joined only if that moves the boundary by less than this.
const STRAIGHTNESS: f64 = 0.01;

/// Radians. Arcs are not joined beyond this, since the bulge of a nearly whole circle is inexact.
const LONGEST_SWEEP: f64 = 5.0;

/// The fraction of a piece from its end at which its direction is taken, so that pieces that leave
/// a point tangentially are ordered by their curvature.
const LOOK_AHEAD: f64 = 0.01;

/// Splits `segments` wherever one crosses, touches or ends on another. No piece is shorter than
/// `slack`.
pub(super) fn split<T: Copy>(segments: &[Segment<T>], slack: f64) -> Vec<Segment<T>> {
    let boxes: Vec<Box2> = segments.iter().map(|segment| bounds(&[*segment])).collect();
    let mut pieces = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        let length = segment.length();
        if length.is_nan() || length <= slack {
            continue;
        }
        let mut fractions = vec![0.0];
        for (other_index, other) in segments.iter().enumerate() {
            if other_index == index || !overlap(&boxes[index], &boxes[other_index], slack) {
                continue;
            }
            for point in segment.crossings(other, slack) {
                fractions.push(segment.fraction(&point));
            }
            // Segments that run along each other are split at each other's ends.
            for end in [other.from, other.to] {
                if segment.distance(&end) <= slack {
                    fractions.push(segment.fraction(&end));
                }
            }
        }
        let margin = slack / length;
        fractions.retain(|fraction| (0.0..1.0 - margin).contains(fraction));
        fractions.sort_by(f64::total_cmp);
        fractions.dedup_by(|later, kept| *later - *kept <= margin);
        fractions.push(1.0);
        for pair in fractions.windows(2) {
            pieces.push(segment.piece(pair[0], pair[1]));
        }
    }
    pieces
}

/// The region that `pieces` bound, or `None` if they do not form closed loops.
pub(super) fn link<T: Copy>(pieces: &[Segment<T>], slack: f64) -> Option<Region<T>> {
    let mut unused = without_duplicates(pieces, slack);
    let mut loops = Vec::new();
    while let Some(first) = unused.pop() {
        let segments = join_neighbours(trace_loop(first, &mut unused, slack)?, slack);
        // A loop that is no wider than the slack encloses nothing.
        let perimeter: f64 = segments.iter().map(Segment::length).sum();
        if area(&segments).abs() > slack * perimeter {
            loops.push(segments);
        }
    }
    Some(Region { loops })
}

fn is_near(a: &Vector2, b: &Vector2, slack: f64) -> bool {
    (a - b).norm() <= BESIDE * slack
}

/// Where boundaries coincide, each gives the same piece. This keeps the first.
fn without_duplicates<T: Copy>(pieces: &[Segment<T>], slack: f64) -> Vec<Segment<T>> {
    let mut distinct = Vec::with_capacity(pieces.len());
    for (index, piece) in pieces.iter().enumerate() {
        let is_same = |earlier: &Segment<T>| {
            is_near(&earlier.from, &piece.from, slack)
                && is_near(&earlier.to, &piece.to, slack)
                && is_near(&earlier.at(0.5), &piece.at(0.5), slack)
        };
        if !pieces[..index].iter().any(is_same) {
            distinct.push(*piece);
        }
    }
    distinct
}

/// Takes pieces from `unused` until they lead from `first` back to its start.
///
/// A tangent contact is located only to `slack / TANGENT` along the curves, and may leave a spur of
/// that length. Such a dead end is dropped, which can leave the loop empty. A longer one gives
/// `None`.
fn trace_loop<T: Copy>(
    first: Segment<T>,
    unused: &mut Vec<Segment<T>>,
    slack: f64,
) -> Option<Vec<Segment<T>>> {
    let mut chain = vec![first];
    while let Some(last) = chain.last()
        && !is_near(&last.to, &first.from, slack)
    {
        if let Some(next) = leftmost_successor(last, unused, slack) {
            chain.push(unused.swap_remove(next));
        } else if last.length() < slack / TANGENT {
            chain.pop();
        } else {
            return None;
        }
    }
    Some(chain)
}

/// The index of the piece that starts where `last` ends and turns farthest to the left. That choice
/// gives separate loops to parts of the region that touch in a point.
fn leftmost_successor<T: Copy>(
    last: &Segment<T>,
    pieces: &[Segment<T>],
    slack: f64,
) -> Option<usize> {
    let arriving = last.normal(1.0 - LOOK_AHEAD);
    let turn = |index: &usize| angle_between(&arriving, &pieces[*index].normal(LOOK_AHEAD));
    (0..pieces.len())
        .filter(|index| is_near(&pieces[*index].from, &last.to, slack))
        .max_by(|a, b| turn(a).total_cmp(&turn(b)))
}

/// Joins the neighbouring pieces of a loop that are on one line or circle.
fn join_neighbours<T: Copy>(pieces: Vec<Segment<T>>, slack: f64) -> Vec<Segment<T>> {
    let mut segments: Vec<Segment<T>> = Vec::with_capacity(pieces.len());
    for piece in pieces {
        if let Some(last) = segments.last_mut()
            && let Some(whole) = join(last, &piece, slack)
        {
            *last = whole;
        } else {
            segments.push(piece);
        }
    }
    if let [first, _, .., last] = &segments[..]
        && let Some(whole) = join(last, first, slack)
    {
        segments.pop();
        segments[0] = whole;
    }
    segments
}

fn join<T: Copy>(first: &Segment<T>, second: &Segment<T>, slack: f64) -> Option<Segment<T>> {
    // A step between two parallel pieces must count against their straightness.
    let second = Segment {
        from: first.to,
        ..*second
    };
    let whole = first.joined(&second, slack, STRAIGHTNESS * slack)?;
    let is_short_enough = whole
        .arc
        .is_none_or(|(_, sweep)| sweep.abs() < LONGEST_SWEEP);
    is_short_enough.then_some(whole)
}

#[cfg(test)]
mod tests {
    use super::super::rectangle;
    use super::super::samples::SLACK;
    use super::*;

    #[test]
    fn overlapping_segments_are_split_at_each_others_ends() {
        let along = |a, b| Segment::straight(Vector2::new(a, 0.0), Vector2::new(b, 0.0), ());
        let pieces = split(&[along(0.0, 4.0), along(3.0, 7.0)], SLACK);
        let lengths: Vec<f64> = pieces.iter().map(Segment::length).collect();
        assert_eq!(lengths, [3.0, 1.0, 1.0, 3.0]);
    }

    #[test]
    fn squares_that_share_a_corner_get_a_loop_each() {
        let pieces = [[0.0, 1.0], [1.0, 2.0]]
            .map(|range| rectangle(range, range, ()))
            .concat();
        let region = link(&pieces, SLACK).unwrap();
        assert_eq!(
            region.loops.iter().map(Vec::len).collect::<Vec<_>>(),
            [4, 4]
        );
    }

    #[test]
    fn an_open_chain_is_refused() {
        assert!(link(&rectangle([0.0, 1.0], [0.0, 1.0], ())[1..], SLACK).is_none());
    }
}
