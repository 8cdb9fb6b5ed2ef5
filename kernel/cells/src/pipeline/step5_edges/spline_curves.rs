//! Fits a section with a spline to the vertices on its two faces.
//!
//! Where the surfaces become tangent, a traced branch stops short. It is carried on to the vertex
//! that it was heading for.

use locule_geometry::tolerance::{ON_SECTION, contact_zone};
use locule_geometry::{Point, Span};

use super::pieces::{Stop, Stops};
use crate::pipeline::Failure;
use crate::pipeline::step3_sections::{SectionCurve, SplinePair};
use crate::store::{Complex, VertexKey};

/// Tolerances. A branch whose tip is this close to a vertex ends there as it is.
const AT_TIP: f64 = 0.01;

/// Cosine of an angle. A vertex is ahead of a tip if it is within this of the tangent there.
const AHEAD: f64 = 0.2;

/// The shares of the way from a tip to a vertex at which the surfaces have to be together.
const BRIDGE_SAMPLES: [f64; 3] = [0.5, 0.2, 0.8];

/// The shares of the way from a contact's outermost stop to its tip at which it is tested.
const OVERHANG_SAMPLES: [f64; 3] = [0.03, 0.15, 0.5];

/// The shares of a piece at which it is compared with the operands' edges: the middle, and near
/// each end.
const PIECE_SAMPLES: [f64; 3] = [0.5, 0.15, 0.85];

/// A vertex with its tolerance.
struct Ball {
    centre: Point,
    radius: f64,
}

/// The span of `curve` with its ends carried on, and the stops of `vertices` on it.
pub(super) fn fit(
    complex: &Complex,
    pair: &SplinePair,
    curve: &SectionCurve,
    vertices: &[VertexKey],
) -> Result<(Span, Stops), Failure> {
    let mut points = Vec::with_capacity(vertices.len());
    for &key in vertices {
        let vertex = &complex.vertices[key];
        points.push(Ball {
            centre: vertex.point,
            radius: complex.tolerance_of(&vertex.support).max(pair.tolerance),
        });
    }
    let mut span = curve.span.clone();
    if !curve.is_contact && !curve.span.is_closed() {
        for is_start in [true, false] {
            if let Some(target) = target_of_tip(pair, &curve.span, is_start, &points)? {
                span = span.extended(is_start, &target);
            }
        }
    }
    let mut stops = Stops::new();
    for (&vertex, point) in vertices.iter().zip(&points) {
        add_stops(pair, &span, vertex, point, &mut stops);
    }
    if curve.is_contact && !span.is_closed() {
        check_overhangs(pair, &span, &stops)?;
    }
    Ok((span, stops))
}

/// The vertex that one end of a branch has to be carried on to, if any: the nearest one ahead, if the
/// surfaces stay together up to it.
fn target_of_tip(
    pair: &SplinePair,
    branch: &Span,
    is_start: bool,
    vertices: &[Ball],
) -> Result<Option<Point>, Failure> {
    let tip = branch.tip(is_start);
    let (at, sense) = if is_start {
        (branch.start, -1.0)
    } else {
        (branch.end, 1.0)
    };
    let (_, velocity) = branch.curve.jet(at);
    let onward = velocity.normalize() * sense;
    let distance = |vertex: &Ball| (vertex.centre - tip).norm();

    let nearest_ahead = vertices
        .iter()
        .filter(|vertex| (vertex.centre - tip).dot(&onward) > AHEAD * distance(vertex))
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    if let Some(vertex) = nearest_ahead {
        let is_together =
            |share: f64| pair.are_together_at(&tip.lerp(&vertex.centre, share), vertex.radius);
        if BRIDGE_SAMPLES.into_iter().all(is_together) && distance(vertex) > AT_TIP * pair.tolerance
        {
            return Ok(Some(vertex.centre));
        }
    }
    // Otherwise the branch has to end at a vertex already, or outside the faces.
    let is_far = |vertex: &Ball| distance(vertex) > ON_SECTION * vertex.radius;
    if vertices.iter().all(is_far) && pair.is_clear_of_edges(&tip) {
        let reason = "a section with a spline ends at no vertex";
        return Err(Failure::new(tip, &pair.faces, reason));
    }
    Ok(None)
}

/// Adds the stops where `span` passes a vertex. A loop may begin and end at the same one.
fn add_stops(pair: &SplinePair, span: &Span, vertex: VertexKey, ball: &Ball, stops: &mut Stops) {
    let point = &ball.centre;
    let is_at_tip = |is_start: bool| (span.tip(is_start) - point).norm() <= AT_TIP * pair.tolerance;
    if !span.is_closed() && is_at_tip(true) && is_at_tip(false) {
        stops.extend([span.start, span.end].map(|at| Stop { at, vertex }));
        return;
    }
    // A vertex that is a tolerance off one surface is farther off a shallow section. It belongs to
    // this branch only if the surfaces are together between the two.
    let (at, foot) = span.closest(point);
    if (foot - point).norm() <= ON_SECTION * ball.radius
        && pair.are_together_at(
            &pair.surfaces[0].project(&foot.lerp(point, 0.5)),
            ball.radius,
        )
    {
        stops.push(Stop { at, vertex });
    }
}

/// Checks that an open curve of contact is nowhere inside both faces before its first stop or after
/// its last. Nothing else would show that such a part is lost, since the owners are the same on both
/// its sides.
fn check_overhangs(pair: &SplinePair, contact: &Span, stops: &[Stop]) -> Result<(), Failure> {
    let (mut first, mut last) = (contact.end, contact.start);
    for stop in stops {
        first = stop.at.min(first);
        last = stop.at.max(last);
    }
    for (stop, tip) in [(first, contact.start), (last, contact.end)] {
        for share in OVERHANG_SAMPLES {
            let point = contact.curve.point(stop + (tip - stop) * share);
            if (point - contact.curve.point(stop)).norm() > contact_zone(pair.tolerance)
                && pair.is_clear_of_edges(&point)
            {
                let reason = "a contact with a spline ends at no vertex";
                return Err(Failure::new(point, &pair.faces, reason));
            }
        }
    }
    Ok(())
}

/// Whether a piece of a section only wavers beside an operand's edge.
pub(super) fn repeats_edge(pair: &SplinePair, piece: &Span) -> bool {
    let points = PIECE_SAMPLES.map(|fraction| piece.curve.point(piece.at(fraction)));
    let length = 0.5 * (points[2] - points[1]).norm();
    points
        .iter()
        .all(|point| pair.belongs_to_edge(point, length))
}
