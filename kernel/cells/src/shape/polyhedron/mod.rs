//! The boundary of a solid that is given as a list of planar faces.
//!
//! Each face is checked alone, the shell is checked and oriented, and the finished boundary is
//! searched for places where it meets itself.

mod facet;
mod orient;

use locule_geometry::{Point, Span, Surface, intersect_curve_surface};
use rustc_hash::FxHashMap;

use self::facet::Facet;
use self::orient::inward_facets;
use super::Fault;
use crate::operand::{Boundary, Interior, Label};

/// The solid within `faces`, each of which lists its loops as indices of `points`.
pub(super) fn solid(
    points: &[Point],
    faces: &[Vec<Vec<usize>>],
    tolerance: f64,
) -> Result<Boundary, Fault> {
    if faces.len() < 4 {
        return Err(Fault::new(
            "shape.faces",
            "a solid needs at least four faces",
        ));
    }
    let face_fault = |index: usize, problem| Fault::new(format!("shape.faces[{index}]"), problem);
    let mut facets = Vec::with_capacity(faces.len());
    for (index, loops) in faces.iter().enumerate() {
        let facet = Facet::new(points, loops, tolerance);
        facets.push(facet.map_err(|problem| face_fault(index, problem))?);
    }
    let inward = inward_facets(&facets).map_err(|problem| Fault::new("shape.faces", problem))?;

    let boundary = sew(points, &facets, &inward).finish(Interior::Shell, tolerance);
    if let Some((face, at)) = self_contact(&boundary, tolerance) {
        let problem = format!(
            "another face crosses or touches it at ({:.6}, {:.6}, {:.6})",
            at.x, at.y, at.z
        );
        return Err(face_fault(face as usize, problem));
    }
    Ok(boundary)
}

/// The boundary in which the facets share their vertices and edges. Unused points are left out.
fn sew(points: &[Point], facets: &[Facet], inward: &[bool]) -> Boundary {
    debug_assert_eq!(facets.len(), inward.len());
    let mut boundary =
        Boundary::with_capacity(points.len(), points.len() + facets.len(), facets.len());
    let mut vertices = FxHashMap::default();
    let mut edges = FxHashMap::default();
    for (index, (facet, &flipped)) in facets.iter().zip(inward).enumerate() {
        let mut coedges = Vec::new();
        for (a, b) in facet.coedges() {
            // An edge runs from the point with the lower index to that with the higher.
            let (low, high) = (a.min(b), a.max(b));
            let ends = [low, high].map(|point| {
                *vertices
                    .entry(point)
                    .or_insert_with(|| boundary.add_vertex(points[point]))
            });
            let edge = *edges.entry((low, high)).or_insert_with(|| {
                boundary.add_edge(Span::segment(points[low], points[high]), Some(ends))
            });
            coedges.push((edge, (a < b) != flipped));
        }
        let plane = Surface::plane(facet.frame);
        boundary.add_face(plane, flipped, coedges, Label::Face(index as u32));
    }
    boundary
}

/// A face, and a point where an edge of other faces meets it. Two planar faces that meet do so
/// along an edge of one of them at least, so only edges need to be tested.
fn self_contact(boundary: &Boundary, tolerance: f64) -> Option<(u32, Point)> {
    for (edge_index, edge) in boundary.edges.iter().enumerate() {
        let mut found = None;
        boundary.faces_near(&edge.bounds, |face, _| {
            let bounds_face = edge.faces.iter().any(|(own, _)| *own == face);
            if found.is_none()
                && !bounds_face
                && let Some(point) = contact_point(boundary, edge_index, face, tolerance)
            {
                found = Some((face, point));
            }
        });
        if found.is_some() {
            return found;
        }
    }
    None
}

/// A point where an edge meets a face, other than a vertex that they share.
fn contact_point(boundary: &Boundary, edge: usize, face: u32, tolerance: f64) -> Option<Point> {
    let edge = &boundary.edges[edge];
    let surface = &boundary.faces[face as usize].surface;
    let is_contact = |point: &Point| {
        if surface.distance(point).abs() > tolerance {
            return false;
        }
        let Some(element) = boundary.locate_on_face(face, point, tolerance) else {
            return false;
        };
        let is_end_of_edge = element.dim() == 0
            && edge
                .vertices
                .is_some_and(|ends| ends.contains(&(element.index() as u32)));
        !is_end_of_edge
    };

    // An edge in the plane of the face has no crossing with it, so its ends and middle are tested.
    let (inner_point, _) = edge.span.witness();
    let crossings = intersect_curve_surface(&edge.span, surface, tolerance);
    [edge.span.tip(true), edge.span.tip(false), inner_point]
        .into_iter()
        .chain(crossings.contacts().iter().map(|contact| contact.point))
        .find(is_contact)
}

#[cfg(test)]
mod tests {
    use crate::shape::Shape;
    use crate::shape::build::tests::{built, counts, refusal};

    /// A pyramid on the unit square, without its base.
    const ROOF: [[usize; 3]; 4] = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [4, 0, 3]];

    fn points(second_apex: [f64; 3]) -> [[f64; 3]; 6] {
        [
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 0.0],
            [1.0, 1.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.5, 0.5, 1.0],
            second_apex,
        ]
    }

    fn bipyramid(second_apex: [f64; 3]) -> Shape {
        let floor = [[0, 1, 5], [1, 2, 5], [2, 3, 5], [3, 0, 5]];
        Shape::polyhedron(points(second_apex), [ROOF, floor].concat())
    }

    #[test]
    fn faces_in_either_direction_are_turned_outwards() {
        let octahedron = bipyramid([0.5, 0.5, -1.0]);
        assert_eq!(counts(octahedron.clone()), [6, 12, 8]);
        let flipped: Vec<bool> = built(octahedron)
            .faces
            .iter()
            .map(|face| face.flipped)
            .collect();
        assert_eq!(flipped, [false, false, false, true, true, true, true, true]);
    }

    #[test]
    fn an_open_shell_is_refused() {
        assert_eq!(
            refusal(Shape::polyhedron(points([0.0; 3]), ROOF)),
            "shape.faces: the edge between points 0 and 1 is in 1 faces; a closed shell needs 2"
        );
    }

    #[test]
    fn a_shell_that_passes_through_itself_is_refused() {
        assert!(refusal(bipyramid([3.0, 0.5, 0.5])).contains("another face crosses or touches it"));
    }
}
