//! Divides a curve at the vertices on it.

use locule_geometry::{Point, Span, Vector};
use smallvec::SmallVec;

use crate::store::VertexKey;

/// A vertex on a curve, and its parameter there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub at: f64,
    pub vertex: VertexKey,
}

pub(super) type Stops = SmallVec<[Stop; 8]>;

/// The part of a curve between two consecutive stops, or a whole closed curve that has none.
///
/// No boundary meets it except at its ends, so one point inside it tells what all of it lies on.
pub(super) struct Piece {
    pub span: Span,
    pub ends: Option<[VertexKey; 2]>,
    /// That point, and the unit tangent there.
    pub point: Point,
    pub tangent: Vector,
}

impl Piece {
    fn new(span: Span, ends: Option<[VertexKey; 2]>) -> Self {
        let (point, tangent) = span.witness();
        Self {
            span,
            ends,
            point,
            tangent,
        }
    }
}

/// The pieces of `span`. What is before the first stop or after the last is left out, unless the span
/// `is_closed`; then those two make one piece.
#[inline]
pub(super) fn between_stops<'a>(
    span: &'a Span,
    is_closed: bool,
    stops: &'a mut Stops,
) -> impl Iterator<Item = Piece> + 'a {
    stops.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
    if is_closed && let Some(&first) = stops.first() {
        let at = first.at + (span.end - span.start);
        stops.push(Stop { at, ..first });
    }
    let is_whole = is_closed && stops.is_empty();
    let count = if is_whole {
        1
    } else {
        stops.len().saturating_sub(1)
    };
    (0..count).map(move |index| {
        if is_whole {
            return Piece::new(span.clone(), None);
        }
        let (from, to) = (stops[index], stops[index + 1]);
        Piece::new(span.between(from.at, to.at), Some([from.vertex, to.vertex]))
    })
}
