//! Gives a vertex to each singular point inside a face: an apex of its surface, or a point where
//! the solid touches itself.

use locule_geometry::Point;
use locule_geometry::tolerance::ON_SECTION;

use super::{Brep, RawFace};

pub(super) fn add_apexes(brep: &mut Brep, touches: &[Point]) {
    let tolerance = brep.tolerance();
    for face in 0..brep.faces.len() {
        for point in singular_points(brep, &brep.faces[face], touches) {
            let is_there = |vertex: &Point| (vertex - point).norm() <= tolerance;
            let vertex = brep.vertices.iter().position(is_there).unwrap_or_else(|| {
                brep.vertices.push(point);
                brep.vertices.len() - 1
            });
            brep.apexes.push((face, vertex as u32));
        }
    }
}

/// The apexes and the `touches` that are inside `face` and clear of its edges.
fn singular_points(brep: &Brep, face: &RawFace, touches: &[Point]) -> Vec<Point> {
    let surface = &face.surface;
    let tolerance = brep.tolerance();
    let reach = ON_SECTION * tolerance;

    // Each candidate says whether it is the upper of two apexes, which on a horn torus coincide.
    let mut candidates: Vec<_> = surface.apexes().into_iter().zip([false, true]).collect();
    for point in touches {
        if surface.distance(point).abs() <= reach && !surface.is_apex(point, tolerance) {
            candidates.push((*point, false));
        }
    }
    let mut inside = Vec::new();
    if candidates.is_empty() {
        return inside;
    }
    let boxes = brep.edge_boxes(face);
    let region = brep.region(face, &boxes);
    for (point, upper) in candidates {
        let stand_in = surface.stand_in(&point, upper, tolerance);
        if region.place(&stand_in).inside && region.place(&point).distance > reach {
            inside.push(point);
        }
    }
    inside
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::{cone, cylinder};

    #[test]
    fn the_tip_of_a_cone_becomes_its_only_vertex() {
        let brep = Brep::new(cone()).unwrap();
        assert_eq!(brep.apexes, [(1, 0)]);
        assert_eq!(brep.vertices.len(), 1);
        assert!((brep.vertices[0] - Point::new(0.0, 0.0, 4.0)).norm() < 1e-12);
    }

    #[test]
    fn a_touch_counts_only_inside_a_face() {
        let touches = [[0.0, 2.0, 1.0], [0.0, 2.0, 5.0], [0.0, 2.0, 7.0]].map(Point::from);
        let brep = Brep::touching(cylinder(), &touches).unwrap();
        assert_eq!(brep.apexes, [(2, 0)]);
        assert_eq!(brep.vertices, touches[..1]);
    }
}
