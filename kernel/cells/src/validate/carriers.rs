//! Checks that each vertex is on its edges and faces, that each edge is on its faces, and that each
//! face has the area of its loops.

use locule_geometry::tolerance::{MEASURE, ON_SECTION};
use locule_geometry::{Point, Tally};

use super::{FRACTIONS, Verdict, require, widest_tolerance};
use crate::inspect::measure_loop;
use crate::store::{CellKey, Complex, EdgeKey, FaceKey, SurfaceKey, VertexKey};

/// Tolerances. How far a cell may be from what it lies on: as far as a vertex from a section, and
/// one more for each of the two surfaces, which may have been merged into others.
const REACH: f64 = ON_SECTION + 2.0;

pub(super) fn check(complex: &Complex, cell: CellKey) -> Verdict {
    match cell {
        CellKey::Vertex(key) => check_vertex(complex, key),
        CellKey::Edge(key) => check_edge(complex, key),
        CellKey::Face(key) => check_face(complex, key),
        CellKey::Solid(_) => Ok(()),
    }
}

/// [`REACH`] in millimetres.
fn reach_of(complex: &Complex, cell: CellKey) -> f64 {
    REACH * widest_tolerance(complex, cell)
}

fn check_on_surface(complex: &Complex, surface: SurfaceKey, point: &Point, reach: f64) -> Verdict {
    let distance = complex.surface(surface).distance(point).abs();
    require(distance <= reach, "is off one of its faces")
}

fn check_vertex(complex: &Complex, key: VertexKey) -> Verdict {
    let point = &complex.vertices[key].point;
    let reach = reach_of(complex, CellKey::Vertex(key));
    for face in complex.faces_at(key) {
        check_on_surface(complex, complex.faces[face].surface, point, reach)?;
    }
    Ok(())
}

fn check_edge(complex: &Complex, key: EdgeKey) -> Verdict {
    let edge = &complex.edges[key];
    require(edge.span.start < edge.span.end, "has no length")?;
    if let Some([from, to]) = edge.ends {
        for (vertex, is_start) in [(from, true), (to, false)] {
            let miss = (complex.vertices[vertex].point - edge.span.tip(is_start)).norm();
            let reach = reach_of(complex, CellKey::Vertex(vertex));
            require(miss <= reach, "does not reach its vertex")?;
        }
    }
    let reach = reach_of(complex, CellKey::Edge(key));
    for fraction in FRACTIONS {
        let point = edge.span.curve.point(edge.span.at(fraction));
        for fin in &edge.fins {
            check_on_surface(complex, fin.surface, &point, reach)?;
        }
    }
    Ok(())
}

fn check_face(complex: &Complex, key: FaceKey) -> Verdict {
    let face = &complex.faces[key];
    for &source in &face.support {
        require(
            source.local.dim() == 2 && complex.carrier(source).surface == face.surface,
            "is not on the surface of its source",
        )?;
    }

    // The stored area has been kept up by differences, so it is measured afresh.
    let surface = complex.surface(face.surface);
    let tolerance = complex.tolerance_of(&face.support);
    let mut tally = Tally::default();
    for loop_key in complex.loops_of(key) {
        let coedges = &complex.loops[loop_key].coedges;
        if !coedges.is_empty() {
            let measure = measure_loop(complex, surface, coedges, tolerance);
            tally += (measure.sums, measure.role);
        }
    }
    let area = tally.area(surface);
    let slack = reach_of(complex, CellKey::Face(key)) * face.bounds.diameter();
    require(
        tally.is_one_face(surface) && area > -slack,
        "is not enclosed by its loops",
    )?;
    // An infinite area would allow itself an infinite error.
    require(
        area.is_finite() && (area - complex.area(key)).abs() <= MEASURE * area + slack,
        "does not have the area of its loops",
    )
}
