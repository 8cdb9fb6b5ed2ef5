//! Checks one face of a polyhedron, and finds its plane.

use locule_geometry::tolerance::SMALLEST_SIZE;
use locule_geometry::{Frame, Point, Vector};

use crate::shape::{Path, Profile, check};

/// Tolerances. How far a point may be off the plane of its face. Two such points are then within
/// the tolerance of each other along the normal.
const FLATNESS: f64 = 0.5;

/// A valid planar face of a polyhedron.
pub(super) struct Facet {
    /// Indices of points. The outer loop runs anticlockwise about the frame's z, and the holes
    /// clockwise.
    loops: Vec<Vec<usize>>,
    pub frame: Frame,
    pub area: f64,
}

impl Facet {
    /// The face with these loops. The error says what is wrong with them.
    pub fn new(points: &[Point], loops: &[Vec<usize>], tolerance: f64) -> Result<Self, String> {
        check_indices(points, loops, tolerance)?;
        let origin = points[loops[0][0]];
        let normal = vector_area(points, &loops[0], &origin)
            .try_normalize(0.0)
            .ok_or("has no area, or crosses itself")?;
        let frame = Frame::about(origin, normal);
        check::profile(&flattened(points, loops, &frame, tolerance)?, tolerance)
            .map_err(|_| "has loops that cross, touch or lie outside its outline")?;

        let signed_area = |indices: &[usize]| vector_area(points, indices, &origin).dot(&frame.z);
        let mut loops = loops.to_vec();
        for hole in &mut loops[1..] {
            if signed_area(hole) > 0.0 {
                hole.reverse();
            }
        }
        let area = loops.iter().map(|indices| signed_area(indices)).sum();
        Ok(Self { loops, frame, area })
    }

    /// The indices of the points at which each coedge starts and ends.
    pub fn coedges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.loops.iter().flat_map(|indices| neighbours(indices))
    }
}

/// Each index of a loop, with the one after it.
fn neighbours(indices: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    (0..indices.len()).map(|at| (indices[at], indices[(at + 1) % indices.len()]))
}

/// Checks that each loop has three points or more, which exist and differ from their neighbours.
fn check_indices(points: &[Point], loops: &[Vec<usize>], tolerance: f64) -> Result<(), String> {
    if loops.is_empty() || loops.iter().any(|indices| indices.len() < 3) {
        return Err("a loop needs at least three points".into());
    }
    if let Some(index) = loops.iter().flatten().find(|index| **index >= points.len()) {
        return Err(format!("there is no point {index}"));
    }
    for indices in loops {
        for (a, b) in neighbours(indices) {
            if (points[a] - points[b]).norm() < SMALLEST_SIZE * tolerance {
                return Err(format!("points {a} and {b} are at the same place"));
            }
        }
    }
    Ok(())
}

/// The normal about which a loop runs anticlockwise, with the loop's area as its length.
fn vector_area(points: &[Point], indices: &[usize], origin: &Point) -> Vector {
    neighbours(indices)
        .map(|(a, b)| (points[a] - origin).cross(&(points[b] - origin)) * 0.5)
        .sum()
}

/// The loops as a profile in the xy plane of `frame`, if they lie in that plane.
fn flattened(
    points: &[Point],
    loops: &[Vec<usize>],
    frame: &Frame,
    tolerance: f64,
) -> Result<Profile, String> {
    let mut paths = Vec::with_capacity(loops.len());
    for indices in loops {
        let mut path = Path::default();
        path.points.reserve(indices.len());
        for &index in indices {
            let local = frame.local(&points[index]);
            let off = local.z.abs();
            if off > FLATNESS * tolerance {
                return Err(format!("is not planar: point {index} is {off:.3e} mm off"));
            }
            path.points.push([local.x, local.y, 0.0]);
        }
        paths.push(path);
    }
    Ok(Profile(paths))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_triangles() -> [Point; 6] {
        [
            [0.0, 0.0],
            [8.0, 0.0],
            [0.0, 8.0],
            [1.0, 1.0],
            [3.0, 1.0],
            [1.0, 3.0],
        ]
        .map(|[x, y]| Point::new(x, y, 0.0))
    }

    #[test]
    fn a_hole_is_turned_against_the_outer_loop() {
        let facet = Facet::new(&two_triangles(), &[vec![0, 1, 2], vec![3, 4, 5]], 1e-7).unwrap();
        assert_eq!(facet.loops[1], [5, 4, 3]);
        assert_eq!(facet.area, 30.0);
    }

    #[test]
    fn a_point_off_the_plane_is_named() {
        let mut points = two_triangles();
        points[4].z = 0.25;
        let problem = Facet::new(&points, &[vec![0, 1, 2], vec![3, 4, 5]], 1e-7).err();
        assert_eq!(
            problem.unwrap(),
            "is not planar: point 4 is 2.500e-1 mm off"
        );
    }
}
