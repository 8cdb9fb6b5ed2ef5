//! Moves edges onto their faces.
//!
//! An edge that is off its surfaces becomes their section. Where they are too nearly tangent to
//! have a clear one, the edge is pulled towards both instead.

use locule_geometry::tolerance::{DEFAULT, HEALED, SHALLOW, SPLINE_GAP};
use locule_geometry::{Point, Span, Surface, intersect_surfaces};

use super::{FARTHEST_MOVE, check_gap, is_on_spline, is_series, probe_surfaces, pull, span_gap};
use crate::import::trim::trimmed;
use crate::import::{Brep, BrepEdge, Flaw};
use crate::work::{distinct, map};

/// Fractions along an edge at which it is examined. They are uneven, so that a symmetric error
/// does not vanish at all of them.
const FRACTIONS: [f64; 5] = [0.0, 0.21, 0.47, 0.83, 1.0];

/// Relative to its gap: how closely a pulled edge on a spline is fitted.
const SPLINE_FIT: f64 = 0.02;

/// A line or a conic is given up for a series only if that divides its gap by more than this.
const SERIES_GAIN: f64 = 4.0;

/// Relative to an edge's size: how far from it a section may be. Within a longer reach, another
/// branch of the section, or the other way around it, could pass for the edge.
const EDGE_SHARE: f64 = 0.15;

/// A better span for an edge.
struct Replacement {
    span: Span,
    /// Whether it runs against the old one.
    backward: bool,
}

/// Returns the gap of each edge that was left as it is.
pub(super) fn heal_edges(brep: &mut Brep) -> Result<Vec<Option<f64>>, Flaw> {
    let grain = brep.grain();
    let gaps = map(&brep.edges, grain, |edge| span_gap(brep, edge, &edge.span));
    let edges: Vec<(&BrepEdge, f64)> = brep.edges.iter().zip(gaps.iter().copied()).collect();

    let replacements = map(&edges, grain, |&(edge, gap)| replacement(brep, edge, gap));
    let mut known_gaps = Vec::with_capacity(gaps.len());
    for (index, replacement) in replacements.into_iter().enumerate() {
        if let Some(replacement) = replacement? {
            replace(brep, index, replacement);
            known_gaps.push(None);
        } else {
            known_gaps.push(Some(gaps[index]));
        }
    }
    Ok(known_gaps)
}

/// A better span for `edge`, if its `gap` calls for one. On a spline, a small gap is left.
fn replacement(brep: &Brep, edge: &BrepEdge, gap: f64) -> Result<Option<Replacement>, Flaw> {
    check_gap(edge, gap)?;
    if edge.span.start >= edge.span.end {
        let problem = "the edge's ends are at one point of its curve";
        return Err(Flaw::new(edge.id, problem));
    }
    // A series is replaced even if it has no gap, since the section may be a line or a conic.
    let is_exact = gap <= HEALED && !is_series(&edge.span);
    let on_spline = is_on_spline(brep, edge);
    if is_exact || (on_spline && gap <= SPLINE_GAP) {
        return Ok(None);
    }
    if let Some(section) = along_section(brep, edge, gap) {
        return Ok(Some(section));
    }
    // Splines that are meant to be tangent keep their gap, and the edge's tolerance covers it.
    if gap <= HEALED || (on_spline && is_smooth(brep, edge)) {
        return Ok(None);
    }
    let fit = if on_spline { SPLINE_FIT * gap } else { 0.0 };
    Ok(pulled(brep, edge, gap, fit))
}

fn replace(brep: &mut Brep, index: usize, replacement: Replacement) {
    let edge = &mut brep.edges[index];
    edge.span = replacement.span;
    if !replacement.backward {
        return;
    }
    if let Some(ends) = &mut edge.vertices {
        ends.reverse();
    }
    for face in distinct(edge.faces.iter().copied()) {
        for (used, forward) in &mut brep.faces[face].edges {
            if *used == index {
                *forward = !*forward;
            }
        }
    }
}

fn sample_points(span: &Span) -> [Point; 5] {
    FRACTIONS.map(|fraction| span.curve.point(span.at(fraction)))
}

/// The rim of a sheet has one surface, which is given twice.
fn first_two_surfaces<'a>(brep: &'a Brep, edge: &BrepEdge) -> [&'a Surface; 2] {
    [0, 1].map(|index| &brep.faces[edge.faces[index % edge.faces.len()]].surface)
}

/// Whether the surfaces along `edge` are too nearly tangent to have a clear section.
fn is_smooth(brep: &Brep, edge: &BrepEdge) -> bool {
    let [a, b] = first_two_surfaces(brep, edge);
    sample_points(&edge.span)
        .iter()
        .all(|point| a.normal(point).cross(&b.normal(point)).norm() < SHALLOW)
}

fn is_within(span: &Span, point: &Point, reach: f64) -> bool {
    let (_, foot) = span.closest(point);
    (foot - point).norm() <= reach
}

/// The part of the section of its surfaces that `edge` follows.
fn along_section(brep: &Brep, edge: &BrepEdge, gap: f64) -> Option<Replacement> {
    if is_smooth(brep, edge) {
        return None;
    }
    let [a, b] = first_two_surfaces(brep, edge);
    let size = edge.span.bounds().diameter();
    let reach = (FARTHEST_MOVE * gap).min(gap.max(EDGE_SHARE * size)) + HEALED;
    let section = intersect_surfaces(a, b, &edge.span.bounds().padded(reach), DEFAULT).ok()?;

    let samples = sample_points(&edge.span);
    let [first, _, middle, _, last] = &samples;
    let passes_samples = |span: &Span| samples.iter().all(|point| is_within(span, point, reach));
    let is_closed = edge.vertices.is_some_and(|[from, to]| from == to);
    for curve in &section.curves {
        if !passes_samples(curve) {
            continue;
        }
        let (_, foot) = curve.closest(middle);
        let backward = curve.heading(&foot).dot(&edge.span.heading(middle)) < 0.0;
        let ends = if backward {
            [last, first]
        } else {
            [first, last]
        };
        let span = trimmed(curve, ends, is_closed);
        // Each must stay near the other, or the new span could go the long way around its curve.
        let (witness, _) = span.witness();
        if span.start < span.end && passes_samples(&span) && is_within(&edge.span, &witness, reach)
        {
            return Some(Replacement { span, backward });
        }
    }
    None
}

/// `edge` with each point pulled towards its surfaces and fitted to within `fit` millimetres, if
/// that narrows its `gap`.
fn pulled(brep: &Brep, edge: &BrepEdge, gap: f64, fit: f64) -> Option<Replacement> {
    // A point moves only across the edge. Along it, it would slide towards a place where the
    // surfaces touch, and the edge would shrink away from its vertices.
    let pulled_point = |t: f64| {
        let (start, velocity) = edge.span.curve.jet(t);
        let along = velocity.try_normalize(0.0).unwrap_or_default();
        pull(start, &|point, report| {
            probe_surfaces(brep, edge, point, report);
            report((point - start).dot(&along), along);
        })
    };
    let pieces = edge.span.pieces();
    let paths = pieces.map(|[a, b]| move |fraction: f64| pulled_point(a + (b - a) * fraction));
    let span = Span::within(paths, fit)?.simplified();
    let gain = if is_series(&span) && !is_series(&edge.span) {
        SERIES_GAIN
    } else {
        1.0
    };
    let is_better = gain * span_gap(brep, edge, &span) < gap;
    is_better.then_some(Replacement {
        span,
        backward: false,
    })
}

#[cfg(test)]
mod tests {
    use locule_geometry::{Frame, Vector};

    use super::*;
    use crate::import::fixtures::tetrahedron;
    use crate::import::weld::weld;

    fn with_edge_off_by(distance: f64) -> Brep {
        let mut raw = tetrahedron();
        let [from, to] = [0, 2].map(|end| raw.vertices[end] + Vector::z() * distance);
        raw.edges[0].carrier = Some(Span::segment(from, to));
        weld(raw).unwrap()
    }

    #[test]
    fn an_edge_off_its_faces_becomes_their_section() {
        let mut brep = with_edge_off_by(1e-3);
        let known_gaps = heal_edges(&mut brep).unwrap();
        assert_eq!(known_gaps[0], None);
        assert!(known_gaps[1..].iter().all(Option::is_some));
        let edge = &brep.edges[0];
        assert!(span_gap(&brep, edge, &edge.span) < 1e-12);
        let start = brep.vertices[edge.vertices.unwrap()[0] as usize];
        assert!((edge.span.tip(true) - start).norm() < 1e-12);
    }

    #[test]
    fn pulling_closes_a_gap_too() {
        let brep = with_edge_off_by(1e-3);
        let new = pulled(&brep, &brep.edges[0], 1e-3, 0.0).unwrap();
        assert!(span_gap(&brep, &brep.edges[0], &new.span) < 1e-9);
    }

    #[test]
    fn a_pulled_edge_does_not_slide_to_where_its_surfaces_touch() {
        // The edge rises from the plane z = 0 along a cylinder that is tangent to it at y = 0.
        let mut brep = with_edge_off_by(0.0);
        let axis = Frame::about(Point::new(0.0, 0.0, 0.5), Vector::x());
        let [first, second] = brep.edges[0].faces[..] else {
            unreachable!()
        };
        brep.faces[first].surface = Surface::plane(Frame::WORLD);
        brep.faces[second].surface = Surface::cylinder(axis, 0.5);
        let end = Point::new(0.0, 0.025, 6.25e-4);
        brep.edges[0].span = Span::segment(Point::origin(), end);
        let new = pulled(&brep, &brep.edges[0], 6.25e-4, 0.0).unwrap();
        assert!((new.span.tip(false) - end).norm() < 6.25e-4);
    }

    #[test]
    fn an_edge_far_off_is_refused() {
        let flaw = heal_edges(&mut with_edge_off_by(2.0)).unwrap_err();
        assert!(flaw.id == 0 && flaw.problem.contains("2.000e0 mm"));
    }
}
