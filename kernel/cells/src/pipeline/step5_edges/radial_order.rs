//! Puts the fins of a new edge in their order around it.
//!
//! Directions are compared by their [`turn`] from that of the first fin: a number that grows with the
//! angle, and is 4 after a full turn.

use locule_geometry::tolerance::{FIT, SAME_BEARING, SMOOTH, contact_zone};
use locule_geometry::{Curve, Point, Span, Vector, turn};
use smallvec::SmallVec;

use super::pieces::Piece;
use crate::inspect::fin_directions;
use crate::pipeline::Failure;
use crate::store::{Complex, Covers, Element, FaceKey, Fin, Key, LoopKey};

const FULL_TURN: f64 = 4.0;

/// The shares of an edge at which a close order is checked. They avoid its simple fractions, where a
/// symmetric model has its special points.
const CHECK_SAMPLES: [f64; 3] = [0.17, 0.61, 0.87];

type Fins = SmallVec<[Fin; 4]>;

/// The turn and the index of each fin but the first, ascending.
type Turns = SmallVec<[(f64, usize); 8]>;

/// The fins of an edge along `piece`, in order and in no face yet. Also whether two of its faces are
/// all but tangent, yet not exactly.
pub(super) fn fins(
    complex: &Complex,
    covers: &Covers,
    piece: &Piece,
    support: &[Element],
) -> Result<(Fins, bool), Failure> {
    let fins = unordered_fins(covers);
    // One or two fins have only one cyclic order.
    if fins.len() < 3 {
        return Ok((fins, false));
    }
    let (span, tolerance) = (&piece.span, complex.tolerance_of(support));
    let turns = turns_at(complex, &fins, span, &piece.point, &piece.tangent, support);
    let narrowest = narrowest_wedge(&turns);
    if narrowest.is_nan() || narrowest <= SAME_BEARING {
        let reason = "two faces leave an edge in the same direction";
        return Err(Failure::new(piece.point, support, reason));
    }

    let mut is_grazing = false;
    if narrowest < SMOOTH {
        // Faces that are all but tangent could change places along the edge. They cross there, at a
        // vertex that was missed.
        for fraction in CHECK_SAMPLES {
            let (point, velocity) = span.curve.jet(span.at(fraction));
            let there = turns_at(complex, &fins, span, &point, &velocity.normalize(), support);
            let mut pairs = there.iter().zip(&turns);
            if pairs.any(|((_, a), (_, b))| a != b) {
                let reason = "two faces change places along an edge";
                return Err(Failure::new(piece.point, support, reason));
            }
        }
        is_grazing = has_almost_tangent_pair(complex, &fins, piece, tolerance);
    }

    let mut ordered = Fins::with_capacity(fins.len());
    ordered.push(fins[0]);
    for (_, index) in turns {
        ordered.push(fins[index]);
    }
    Ok((ordered, is_grazing))
}

/// One fin for each surface and direction among the covers. Flush faces share it.
#[inline]
fn unordered_fins(covers: &Covers) -> Fins {
    let mut fins = Fins::new();
    for cover in covers.iter() {
        let is_same = |fin: &Fin| fin.surface == cover.surface && fin.forward == cover.forward;
        if !fins.iter().any(is_same) {
            fins.push(Fin {
                surface: cover.surface,
                forward: cover.forward,
                face: FaceKey::UNSET,
                loop_key: LoopKey::UNSET,
            });
        }
    }
    fins
}

fn turns_at(
    complex: &Complex,
    fins: &[Fin],
    span: &Span,
    point: &Point,
    tangent: &Vector,
    support: &[Element],
) -> Turns {
    let directions = fin_directions(complex, fins, span, point, tangent, support);
    let x = directions[0];
    let y = tangent.cross(&x);
    let mut turns = Turns::new();
    for (index, direction) in directions.iter().enumerate().skip(1) {
        turns.push((turn(direction, &x, &y), index));
    }
    turns.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
    turns
}

/// The least turn from one fin to the next. It is NaN if a direction could not be computed.
fn narrowest_wedge(turns: &Turns) -> f64 {
    let (mut narrowest, mut previous) = (f64::INFINITY, 0.0);
    for turn in turns.iter().map(|(turn, _)| *turn).chain([FULL_TURN]) {
        let width = turn - previous;
        if width.is_nan() {
            return width;
        }
        narrowest = narrowest.min(width);
        previous = turn;
    }
    narrowest
}

/// Whether two surfaces meet at an angle too small to trust. An exact tangency along a line or a
/// conic does not count.
fn has_almost_tangent_pair(complex: &Complex, fins: &[Fin], piece: &Piece, tolerance: f64) -> bool {
    let is_fitted = matches!(piece.span.curve, Curve::Series(_));
    let normal = |fin: &Fin| complex.surface(fin.surface).normal(&piece.point);
    for a in fins {
        for b in fins {
            if a.surface < b.surface {
                let sine = normal(a).cross(&normal(b)).norm();
                if sine < contact_zone(tolerance) && (sine > FIT || is_fitted) {
                    return true;
                }
            }
        }
    }
    false
}
