//! Small raw solids for the tests of each stage.

use std::f64::consts::TAU;

use locule_geometry::{Conic, Frame, Point, Span, Surface, Vector};

use super::{RawEdge, RawFace, RawSolid};

fn add_face(raw: &mut RawSolid, surface: Surface, edges: Vec<(usize, bool)>) {
    raw.faces.push(RawFace {
        id: 100 + raw.faces.len() as u32,
        shell: 0,
        surface,
        reversed: false,
        edges,
    });
}

fn add_edge(raw: &mut RawSolid, ends: [usize; 2], carrier: Span) -> usize {
    raw.edges.push(RawEdge {
        id: raw.edges.len() as u32,
        ends,
        carrier: Some(carrier),
    });
    raw.edges.len() - 1
}

fn level_plane(height: f64, normal: Vector) -> Surface {
    Surface::plane(Frame::about(Point::new(0.0, 0.0, height), normal))
}

fn level_circle(radius: f64, height: f64) -> Span {
    let centre = Point::new(0.0, 0.0, height);
    Span::arc(Conic::circle(centre, Vector::x(), Vector::y(), radius), TAU)
}

/// A solid with planar faces, each of which lists its points anticlockwise from outside.
pub(crate) fn polyhedron(points: &[[f64; 3]], faces: &[&[usize]]) -> RawSolid {
    let points: Vec<Point> = points.iter().map(|point| Point::from(*point)).collect();
    let mut raw = RawSolid::default();
    for face in faces {
        let mut edges = Vec::new();
        for (index, &from) in face.iter().enumerate() {
            let to = face[(index + 1) % face.len()];
            if let Some(edge) = raw.edges.iter().position(|edge| edge.ends == [to, from]) {
                edges.push((edge, false));
            } else {
                let span = Span::segment(points[from], points[to]);
                edges.push((add_edge(&mut raw, [from, to], span), true));
            }
        }
        let [a, b, c] = [0, 1, 2].map(|index| points[face[index]]);
        let normal = (b - a).cross(&(c - b)).normalize();
        add_face(&mut raw, Surface::plane(Frame::about(a, normal)), edges);
    }
    raw.vertices = points;
    raw
}

/// The corner of the first octant, with legs of 6 and a volume of 36. Edge 0 runs from the origin
/// along y.
pub(super) fn tetrahedron() -> RawSolid {
    let points = [[0.0; 3], [6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]];
    polyhedron(&points, &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[0, 3, 2]])
}

/// A cylinder of radius 2 and height 5. Its wall is face 2, and has edge 2 as a seam.
pub(super) fn cylinder() -> RawSolid {
    let (low, high) = (Point::new(2.0, 0.0, 0.0), Point::new(2.0, 0.0, 5.0));
    let mut raw = RawSolid::default();
    raw.vertices.extend([low, high]);
    add_edge(&mut raw, [0, 0], level_circle(2.0, 0.0));
    add_edge(&mut raw, [1, 1], level_circle(2.0, 5.0));
    add_edge(&mut raw, [0, 1], Span::segment(low, high));
    add_face(&mut raw, level_plane(0.0, -Vector::z()), vec![(0, false)]);
    add_face(&mut raw, level_plane(5.0, Vector::z()), vec![(1, true)]);
    let wall = vec![(0, true), (2, true), (1, false), (2, false)];
    add_face(&mut raw, Surface::cylinder(Frame::WORLD, 2.0), wall);
    raw
}

/// A cone of radius 3 with its apex at a height of 4. Its wall is face 1, and has no seam.
pub(super) fn cone() -> RawSolid {
    let mut raw = RawSolid::default();
    raw.vertices.push(Point::new(3.0, 0.0, 0.0));
    add_edge(&mut raw, [0, 0], level_circle(3.0, 0.0));
    add_face(&mut raw, level_plane(0.0, -Vector::z()), vec![(0, false)]);
    let wall = Surface::cone(Frame::WORLD, 3.0, -3.0, 4.0);
    add_face(&mut raw, wall, vec![(0, true)]);
    raw
}
