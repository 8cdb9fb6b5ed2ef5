//! Moves vertices onto their healed edges and the faces along those.

use locule_geometry::tolerance::{DEFAULT, HEALED};
use locule_geometry::{Frame, Point, Vector};

use super::{FARTHEST_MOVE, Residuals, farther, probe_surfaces, pull};
use crate::import::Brep;
use crate::import::trim::trimmed;
use crate::work::{Groups, map};

/// mm. A vertex with no wider a gap is well within the default tolerance, and stays.
const NEGLIGIBLE_GAP: f64 = 0.1 * DEFAULT;

/// Relative to its shortest edge: how far a vertex may move. The two ends of that edge cannot then
/// pass each other.
const SHORT_EDGE_SHARE: f64 = 0.3;

pub(super) fn heal_vertices(brep: &mut Brep) {
    let mut ends = Vec::with_capacity(2 * brep.edges.len());
    for (index, edge) in brep.edges.iter().enumerate() {
        if let Some([from, to]) = edge.vertices {
            ends.extend([(from, index), (to, index)]);
        }
    }
    let edges_by_vertex = Groups::new(ends.iter().copied(), brep.vertices.len());
    let stars: Vec<(u32, &[usize])> = edges_by_vertex.iter().collect();
    let positions = map(&stars, 2 * brep.grain(), |&(vertex, edges)| {
        healed_position(brep, brep.vertices[vertex as usize], edges)
    });
    for (&(vertex, _), position) in stars.iter().zip(positions) {
        brep.vertices[vertex as usize] = position;
    }
}

/// Where the vertex of `edges` that is at `point` belongs.
fn healed_position(brep: &Brep, point: Point, edges: &[usize]) -> Point {
    let gap = vertex_gap(brep, edges, &point);
    let mut shortest = f64::INFINITY;
    for &edge in edges {
        shortest = shortest.min(brep.edges[edge].span.bounds().diameter());
    }
    let reach = (FARTHEST_MOVE * gap).min(gap.max(SHORT_EDGE_SHARE * shortest)) + HEALED;

    // A surface has no normal at an apex, so pulling would not converge there.
    for &edge in edges {
        for surface in brep.surfaces_along(&brep.edges[edge]) {
            for apex in surface.apexes() {
                if (apex - point).norm() <= reach {
                    return apex;
                }
            }
        }
    }
    if gap > NEGLIGIBLE_GAP {
        let moved = pull(point, &|at, report| probe(brep, edges, at, report));
        if vertex_gap(brep, edges, &moved) < gap && (moved - point).norm() <= reach {
            return moved;
        }
    }
    point
}

/// Reports the distances of `point` from the surfaces and the curves of `edges`. A curve counts as
/// two perpendicular planes through its tangent.
fn probe(brep: &Brep, edges: &[usize], point: &Point, report: Residuals) {
    for &edge in edges {
        let edge = &brep.edges[edge];
        probe_surfaces(brep, edge, point, report);
        let nearest = trimmed(&edge.span, [point; 2], false).start;
        let (foot, velocity) = edge.span.curve.jet(nearest);
        let across = Frame::about(foot, velocity.try_normalize(0.0).unwrap_or(Vector::z()));
        for normal in [across.x, across.y] {
            report((point - foot).dot(&normal), normal);
        }
    }
}

fn vertex_gap(brep: &Brep, edges: &[usize], point: &Point) -> f64 {
    let mut gap = 0.0;
    probe(brep, edges, point, &mut |distance, _| {
        gap = farther(gap, distance.abs());
    });
    gap
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::tetrahedron;
    use crate::import::weld::weld;

    #[test]
    fn only_the_displaced_vertex_moves_and_it_goes_to_its_faces() {
        let mut brep = weld(tetrahedron()).unwrap();
        brep.vertices[0] = Point::new(1e-3, -2e-3, 1e-3);
        heal_vertices(&mut brep);
        assert!(brep.vertices[0].coords.norm() < 1e-12);
        assert_eq!(brep.vertices[1..], tetrahedron().vertices[1..]);
    }
}
