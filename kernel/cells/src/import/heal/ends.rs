//! Makes each edge end at its vertices, and measures the gap that is left.

use std::ops::Range;

use locule_geometry::Span;
use locule_geometry::tolerance::SPLINE_GAP;

use super::{check_gap, farther, is_on_spline, point_gap, span_gap};
use crate::import::trim::trimmed;
use crate::import::{Brep, BrepEdge, Flaw};
use crate::work::map;

/// The factors by which trimming may change the parameter range of an edge. The ends of a very
/// short edge can change places, which reverses it or takes it the long way around a closed curve.
const PLAUSIBLE_GROWTH: Range<f64> = 0.1..1.9;

/// How much is cut from an edge that is bent to its vertex, as a multiple of the miss. This keeps
/// the bend to about 15 degrees.
const BEND_LENGTH: f64 = 4.0;

/// Relative to an edge: the most that is cut from one end, so that its middle stays.
const LONGEST_BEND: f64 = 0.3;

/// An edge that has been trimmed to its vertices.
struct Trim {
    span: Span,
    /// The greatest distance of the span from its faces.
    span_gap: f64,
    /// The same for each of its vertices.
    vertex_gaps: [f64; 2],
    /// The distance of each end of the span from its vertex.
    misses: [f64; 2],
}

impl Trim {
    fn face_gap(&self) -> f64 {
        self.vertex_gaps.into_iter().fold(self.span_gap, farther)
    }

    fn gap(&self) -> f64 {
        self.misses.into_iter().fold(self.face_gap(), farther)
    }
}

/// Sets the gaps of the edges and of the solid. `known_gaps` has the gaps of the edges that have not moved.
pub(super) fn fit_ends(brep: &mut Brep, known_gaps: &[Option<f64>]) -> Result<(), Flaw> {
    let edges: Vec<_> = brep.edges.iter().zip(known_gaps).collect();
    let trims = map(&edges, 2 * brep.grain(), |&(edge, known_gap)| {
        trim(brep, edge, *known_gap)
    });

    // Where splines are tangent, a vertex can be on all its faces and yet well off its edges. An
    // edge is bent to such a vertex if the miss would otherwise set the solid's gap.
    let allowed_miss = if brep.has_splines() {
        let face_gaps = trims.iter().map(Trim::face_gap);
        face_gaps.fold(SPLINE_GAP, f64::max)
    } else {
        f64::INFINITY
    };

    brep.gap = 0.0;
    for (index, mut trim) in trims.into_iter().enumerate() {
        let edge = &brep.edges[index];
        if trim.gap() > allowed_miss
            && !trim.span.is_closed()
            && let Some(bent) = bend(brep, edge, &trim, allowed_miss)
            && bent.gap() < trim.gap()
        {
            trim = bent;
        }
        check_gap(edge, trim.gap())?;
        brep.gap = brep.gap.max(trim.gap());
        let edge = &mut brep.edges[index];
        edge.gap = trim.span_gap;
        edge.end_gaps = [0, 1].map(|end| trim.vertex_gaps[end].max(trim.misses[end]));
        edge.span = trim.span;
    }
    Ok(())
}

fn trim(brep: &Brep, edge: &BrepEdge, known_gap: Option<f64>) -> Trim {
    debug_assert!(edge.vertices.is_some(), "vertices are pruned after healing");
    let ends = edge.vertices.unwrap_or_default();
    let points = ends.map(|end| &brep.vertices[end as usize]);
    let mut span = trimmed(&edge.span, points, ends[0] == ends[1]);
    let growth = (span.end - span.start) / (edge.span.end - edge.span.start);
    let is_plausible = growth > PLAUSIBLE_GROWTH.start
        && (growth < PLAUSIBLE_GROWTH.end || span.curve.period().is_none());
    if !is_plausible {
        span = edge.span.clone();
    }

    // Distances from a spline are costly, so they are not measured twice.
    let span_gap = match known_gap {
        Some(gap) if is_on_spline(brep, edge) => gap,
        _ => span_gap(brep, edge, &span),
    };
    Trim {
        misses: [0, 1].map(|end| (span.tip(end == 0) - points[end]).norm()),
        span,
        span_gap,
        vertex_gaps: points.map(|point| point_gap(brep, edge, point)),
    }
}

/// The trimmed span, bent to the vertices that it misses by more than is allowed.
fn bend(brep: &Brep, edge: &BrepEdge, trim: &Trim, allowed_miss: f64) -> Option<Trim> {
    let vertices = edge.vertices?;
    let mut span = trim.span.clone();
    for (end, miss) in trim.misses.into_iter().enumerate() {
        if miss > allowed_miss {
            let cut = (BEND_LENGTH * miss / span.length()).min(LONGEST_BEND);
            span = if end == 0 {
                span.between(span.at(cut), span.end)
            } else {
                span.between(span.start, span.at(1.0 - cut))
            };
            span = span.extended(end == 0, &brep.vertices[vertices[end] as usize]);
        }
    }
    Some(Trim {
        span_gap: farther(trim.span_gap, span_gap(brep, edge, &span)),
        vertex_gaps: trim.vertex_gaps,
        misses: trim
            .misses
            .map(|miss| if miss > allowed_miss { 0.0 } else { miss }),
        span,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::tetrahedron;
    use crate::import::weld::weld;

    #[test]
    fn an_edge_is_trimmed_to_its_vertex_and_the_rest_is_the_gap() {
        let mut brep = weld(tetrahedron()).unwrap();
        brep.vertices[0].y = 1e-3;
        fit_ends(&mut brep, &[None; 6]).unwrap();
        assert!((brep.edges[0].span.length() - 5.999).abs() < 1e-12);
        assert!((brep.gap - 1e-3).abs() < 1e-12);
    }

    #[test]
    fn a_bent_edge_reaches_its_vertex() {
        let mut brep = weld(tetrahedron()).unwrap();
        brep.vertices[0].x = 1e-3;
        let edge = &brep.edges[0];
        let span = bend(&brep, edge, &trim(&brep, edge, None), 1e-5)
            .unwrap()
            .span;
        assert!((span.tip(true) - brep.vertices[0]).norm() < 1e-12);
    }
}
