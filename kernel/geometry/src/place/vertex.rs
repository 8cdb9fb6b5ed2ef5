//! The order of the borders around a vertex, which classifies the points beside it.

use crate::{Point, Span, Surface, Vector, turn};

/// Relative to the shortest stride or the surface's radius: where curves from a vertex are ordered.
const ORDERING_DISTANCE: f64 = 0.3;

/// A border at one of its vertices.
pub(super) struct BorderEnd<'a> {
    pub span: &'a Span,
    /// Whether the vertex is at the span's start.
    pub is_start: bool,
    /// Whether the border runs away from the vertex.
    pub is_leaving: bool,
}

/// Whether the first of the `ends` at a vertex, anticlockwise from `direction`, is of a border that
/// arrives there. The region is on the left of each border, so `direction` then leads into it.
pub(super) fn is_next_end_arriving(
    surface: &Surface,
    ends: &[BorderEnd],
    at: &Point,
    direction: &Vector,
    tolerance: f64,
) -> bool {
    let step = surface.step_from(
        at,
        ends.iter().map(|end| end.span.stride(end.is_start)),
        tolerance,
    );
    // At a pinch the point is on the equator, from where either funnel is reached. The borders say
    // which funnel is meant.
    let towards = match ends.first() {
        Some(end) if surface.is_pinch(at, tolerance) => end.span.leave(end.is_start, step),
        _ => *direction,
    };
    let pivot = surface.pivot(at, &towards, tolerance);
    let x = direction - pivot * direction.dot(&pivot);
    let y = pivot.cross(direction);

    // Of two ends in the same direction, the arriving one comes first.
    let mut least_turn = f64::INFINITY;
    let mut is_leaving = false;
    for end in ends {
        let chord = end.span.leave(end.is_start, step);
        let end_turn = turn(&chord, &x, &y);
        if (end_turn, end.is_leaving) < (least_turn, is_leaving)
            && surface.pivot(at, &chord, tolerance).dot(&pivot) > 0.0
        {
            least_turn = end_turn;
            is_leaving = end.is_leaving;
        }
    }
    !is_leaving
}

impl Surface {
    /// A distance from the vertex at `corner` at which curves that leave it, with these strides,
    /// are in their true order.
    pub fn step_from(
        &self,
        corner: &Point,
        strides: impl Iterator<Item = f64>,
        tolerance: f64,
    ) -> f64 {
        let bend = if self.is_apex(corner, tolerance) {
            f64::INFINITY
        } else {
            self.radius_near(corner)
        };
        ORDERING_DISTANCE * strides.fold(bend, f64::min)
    }
}
