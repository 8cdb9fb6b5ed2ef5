//! Puts edges and vertices on their faces.
//!
//! The surfaces are trusted and never move. The *gap* of an edge or a vertex is its greatest
//! distance from the surfaces that it should be on. [`edges`] closes the gaps of edges,
//! [`vertices`] moves the vertices after them, and [`ends`] makes the two meet. Each edge's and each
//! vertex's tolerance has to cover the gap that remains. [`collapse`] removes the edges that are too short
//! for such a tolerance.

mod collapse;
mod edges;
mod ends;
mod vertices;

use locule_geometry::tolerance::{FIT, SHALLOW, WIDEST_GAP};
use locule_geometry::{Curve, Matrix, Point, Span, Vector};

use super::{Brep, BrepEdge, Flaw};
use crate::work::map;

/// How many times its gap an edge or a vertex may move. Where surfaces meet at a small angle,
/// their section is much farther away than either of them.
const FARTHEST_MOVE: f64 = 50.0;

/// The most steps that [`pull`] takes. It needs two or three where the surfaces cross clearly.
const PULL_STEPS: usize = 8;

/// How many samples of each piece measure the gap of a series, and of a line or a conic.
const SERIES_SAMPLES: u32 = 7;
const CONIC_SAMPLES: u32 = 3;

pub(super) fn heal(brep: &mut Brep) -> Result<(), Flaw> {
    let known_gaps = edges::heal_edges(brep)?;
    vertices::heal_vertices(brep);
    ends::fit_ends(brep, &known_gaps)?;
    if collapse::collapse_short_edges(brep) {
        ends::fit_ends(brep, &vec![None; brep.edges.len()])?;
    }
    Ok(())
}

/// Measures the gaps of a body that needs no healing.
pub(super) fn measure_gaps(brep: &mut Brep) {
    let gaps = map(&brep.edges, brep.grain(), |edge| {
        let mut end_gaps = [0.0; 2];
        for (end, &vertex) in edge.vertices.iter().flatten().enumerate() {
            let point = &brep.vertices[vertex as usize];
            let miss = (edge.span.tip(end == 0) - point).norm();
            end_gaps[end] = point_gap(brep, edge, point).max(miss);
        }
        (span_gap(brep, edge, &edge.span), end_gaps)
    });
    for (edge, (gap, end_gaps)) in brep.edges.iter_mut().zip(gaps) {
        (edge.gap, edge.end_gaps) = (gap, end_gaps);
        brep.gap = brep.gap.max(gap).max(end_gaps[0]).max(end_gaps[1]);
    }
}

/// Takes the signed distance of a point from something that it should be on, and the gradient.
type Residuals<'a> = &'a mut dyn FnMut(f64, Vector);

/// Moves `point` to where the distances that `probe` reports vanish, by least squares. The steps
/// are damped, so that the point does not slide along surfaces that are nearly tangent.
fn pull(mut point: Point, probe: &dyn Fn(&Point, Residuals)) -> Point {
    for _ in 0..PULL_STEPS {
        let mut normal_matrix = Matrix::identity() * (SHALLOW * SHALLOW);
        let mut descent = Vector::zeros();
        probe(&point, &mut |distance, gradient| {
            normal_matrix += gradient * gradient.transpose();
            descent -= gradient * distance;
        });
        let step = match normal_matrix.try_inverse() {
            Some(inverse) => inverse * descent,
            None => Vector::zeros(),
        };
        point += step;
        if step.norm() <= FIT {
            break;
        }
    }
    point
}

/// Reports the distance of `point` from each surface along `edge`.
fn probe_surfaces(brep: &Brep, edge: &BrepEdge, point: &Point, report: Residuals) {
    for surface in brep.surfaces_along(edge) {
        let (distance, normal) = surface.probe(point);
        report(distance, normal);
    }
}

/// The greater of two distances, or not a number if either is, so that such a gap is refused.
fn farther(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// The greatest distance of `point` from the surfaces along `edge`.
fn point_gap(brep: &Brep, edge: &BrepEdge, point: &Point) -> f64 {
    let mut gap = 0.0;
    for surface in brep.surfaces_along(edge) {
        gap = farther(gap, surface.distance(point).abs());
    }
    gap
}

/// The greatest distance of samples of `span` from the surfaces along `edge`.
fn span_gap(brep: &Brep, edge: &BrepEdge, span: &Span) -> f64 {
    let samples = if is_series(span) {
        SERIES_SAMPLES
    } else {
        CONIC_SAMPLES
    };
    let mut gap = 0.0;
    for point in span.samples(samples) {
        gap = farther(gap, point_gap(brep, edge, &point));
    }
    gap
}

fn check_gap(edge: &BrepEdge, gap: f64) -> Result<(), Flaw> {
    if gap <= WIDEST_GAP {
        return Ok(());
    }
    let problem = format!("the edge or one of its ends is {gap:.3e} mm from a face that it bounds");
    Err(Flaw::new(edge.id, problem))
}

fn is_series(span: &Span) -> bool {
    matches!(span.curve, Curve::Series(_))
}

fn is_on_spline(brep: &Brep, edge: &BrepEdge) -> bool {
    brep.surfaces_along(edge)
        .any(|surface| surface.spline().is_some())
}
