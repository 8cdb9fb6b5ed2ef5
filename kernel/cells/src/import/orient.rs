//! Reverses the loops of faces that a file lists backward, so that neighbours agree about each
//! edge.
//!
//! A loop on an open surface has only one finite side, so reversing it leaves no doubt about where
//! the face is. A loop on a sphere or a torus has two. There the face is found by a point of its
//! seam, which [`orient_loops`] notes before welding drops the seam, and [`choose_sides`] uses
//! after healing.

use locule_geometry::Point;

use super::raw::edge_lists;
use super::trim::trimmed;
use super::{Brep, RawFace, RawSolid};
use crate::orientation::{orient_shells, uses_by_edge};

/// A point inside the face that has this id.
pub(super) struct InnerPoint {
    face_id: u32,
    point: Point,
}

/// Reverses the loops of as few faces as will do, and returns a point in each of those that has a
/// seam. What cannot be mended so is left for welding to refuse.
pub(super) fn orient_loops(raw: &mut RawSolid) -> Vec<InnerPoint> {
    let mut inner_points = Vec::new();
    let minority = minority_faces(raw);
    if minority.is_empty() {
        return inner_points;
    }
    let uses = uses_by_edge(&edge_lists(&raw.faces), raw.edges.len());
    for index in minority {
        let face = &raw.faces[index];
        if let Some(point) = point_on_seam(raw, face, &uses) {
            let face_id = face.id;
            inner_points.push(InnerPoint { face_id, point });
        } else if face.surface.is_closed() {
            continue;
        }
        reverse_loops(&mut raw.faces[index]);
    }
    inner_points
}

/// The faces that disagree with most of their shell, ascending. In a tie, they are those that
/// agree with the shell's first face.
fn minority_faces(raw: &RawSolid) -> Vec<usize> {
    let orientation = orient_shells(&edge_lists(&raw.faces), raw.edges.len());
    let mut minority = Vec::new();
    for shell in &orientation.shells {
        if !shell.is_orientable {
            continue;
        }
        let is_turned = |face: &&usize| orientation.turned[**face];
        let turned_are_fewer = 2 * shell.faces.iter().filter(is_turned).count() < shell.faces.len();
        for &face in &shell.faces {
            if orientation.turned[face] == turned_are_fewer {
                minority.push(face);
            }
        }
    }
    minority.sort_unstable();
    minority
}

/// A point on the first seam of `face`. A seam has the face on both sides, so the point is inside.
fn point_on_seam(raw: &RawSolid, face: &RawFace, uses: &[Vec<(usize, bool)>]) -> Option<Point> {
    for &(edge, _) in &face.edges {
        if matches!(uses[edge][..], [(a, _), (b, _)] if a == b) {
            let seam = &raw.edges[edge];
            let [from, to] = seam.ends.map(|end| &raw.vertices[end]);
            let (point, _) = trimmed(seam.carrier.as_ref()?, [from, to], from == to).witness();
            return Some(point);
        }
    }
    None
}

pub(super) fn reverse_loops(face: &mut RawFace) {
    face.edges.reverse();
    for (_, forward) in &mut face.edges {
        *forward = !*forward;
    }
}

/// Puts each face that has an inner point on the side of its loops where that point is.
pub(super) fn choose_sides(brep: &mut Brep, inner_points: &[InnerPoint]) {
    for InnerPoint { face_id, point } in inner_points {
        let Some(index) = brep.faces.iter().position(|face| face.id == *face_id) else {
            continue;
        };
        let face = &brep.faces[index];
        let is_inside = brep
            .region(face, &brep.edge_boxes(face))
            .place(point)
            .inside;
        if !is_inside {
            brep.faces[index].reversed = !brep.faces[index].reversed;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::{cylinder, tetrahedron};

    #[test]
    fn the_one_backward_face_is_reversed_even_if_it_is_first() {
        for index in 0..4 {
            let mut raw = tetrahedron();
            reverse_loops(&mut raw.faces[index]);
            assert!(orient_loops(&mut raw).is_empty());
            assert_eq!(raw, tetrahedron());
        }
    }

    #[test]
    fn a_tie_goes_against_the_first_face() {
        let mut raw = tetrahedron();
        reverse_loops(&mut raw.faces[1]);
        reverse_loops(&mut raw.faces[2]);
        assert_eq!(minority_faces(&raw), [0, 3]);
    }

    #[test]
    fn a_seam_shows_which_side_of_its_loops_a_face_is_on() {
        let mut raw = cylinder();
        reverse_loops(&mut raw.faces[2]);
        raw.faces[2].reversed = true;
        let inner_points = orient_loops(&mut raw);
        assert_eq!(inner_points.len(), 1);
        assert_eq!(inner_points[0].point.xy(), [2.0, 0.0].into());
        let mut brep = crate::import::weld::weld(raw).unwrap();
        choose_sides(&mut brep, &inner_points);
        assert!(!brep.faces[2].reversed);
    }
}
