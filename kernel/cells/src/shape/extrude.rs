//! The boundaries of extruded solids, of walls, and of flat sheets.
//!
//! A side of the outline gives an edge at the bottom, an edge at the top and the face between them.
//! A corner gives two vertices and the upright edge between them. A loop of one side has no corner,
//! so its face has no seam.

use locule_geometry::{Curve, Frame, Span, Surface};
use smallvec::{SmallVec, smallvec};

use super::outline::{Outline, OutlineSide, stencil};
use crate::operand::{Boundary, Interior, Label};

type Indices = SmallVec<[u32; 8]>;

/// The vertices and edges of one loop or path at one height.
struct Level {
    vertices: Indices,
    edges: Indices,
}

/// The solid that `outline` sweeps from z = 0 to `height`.
pub(super) fn solid(outline: &Outline, frame: &Frame, height: f64, tolerance: f64) -> Boundary {
    let count = outline.sides().count();
    let mut boundary = Boundary::with_capacity(2 * count, 3 * count, count + 2);
    let mut bottom_edges = Indices::new();
    let mut top_edges = Indices::new();
    for sides in &outline.loops {
        let [bottom, top] = add_walls(&mut boundary, sides, true, frame, height);
        bottom_edges.extend_from_slice(&bottom.edges);
        top_edges.extend_from_slice(&top.edges);
    }

    // Both planes face along +z, which is into the solid at the bottom.
    let plane = |z: f64| Surface::plane(frame.at(frame.point(0.0, 0.0, z)));
    boundary.add_face(
        plane(0.0),
        true,
        coedges(&bottom_edges, false),
        Label::Bottom,
    );
    boundary.add_face(plane(height), false, coedges(&top_edges, true), Label::Top);

    // A stencil only approximates a spline, so points are then classified against the faces.
    let interior = if outline.has_splines() {
        Interior::Shell
    } else {
        Interior::Extruded {
            frame: *frame,
            stencil: stencil(outline.sides()),
            height,
        }
    };
    boundary.finish(interior, tolerance)
}

/// The single face that `outline` bounds.
pub(super) fn sheet(outline: &Outline, frame: &Frame, tolerance: f64) -> Boundary {
    let count = outline.sides().count();
    let mut boundary = Boundary::with_capacity(count, count, 1);
    let mut edges = Indices::new();
    for sides in &outline.loops {
        edges.extend_from_slice(&add_level(&mut boundary, sides, true, frame).edges);
    }
    boundary.add_face(
        Surface::plane(*frame),
        false,
        coedges(&edges, true),
        Label::Sheet,
    );
    boundary.finish(Interior::None, tolerance)
}

/// The faces that an open path sweeps from z = 0 to `height`.
pub(super) fn wall(sides: &[OutlineSide], frame: &Frame, height: f64, tolerance: f64) -> Boundary {
    let count = sides.len();
    let mut boundary = Boundary::with_capacity(2 * count + 2, 3 * count + 1, count);
    add_walls(&mut boundary, sides, false, frame, height);
    boundary.finish(Interior::None, tolerance)
}

fn coedges(edges: &[u32], forward: bool) -> impl Iterator<Item = (u32, bool)> {
    edges.iter().map(move |edge| (*edge, forward))
}

/// Adds the vertices and edges of `sides`, drawn in the xy plane of `frame`.
fn add_level(
    boundary: &mut Boundary,
    sides: &[OutlineSide],
    is_closed: bool,
    frame: &Frame,
) -> Level {
    let mut vertices = Indices::new();
    let mut edges = Indices::new();
    if is_closed && let [side] = sides {
        edges.push(boundary.add_edge(side.span(frame), None));
        return Level { vertices, edges };
    }

    for side in sides {
        let start = side.segment.from;
        vertices.push(boundary.add_vertex(frame.point(start.x, start.y, 0.0)));
    }
    if !is_closed {
        let end = sides[sides.len() - 1].segment.to;
        vertices.push(boundary.add_vertex(frame.point(end.x, end.y, 0.0)));
    }
    for (index, side) in sides.iter().enumerate() {
        let ends = [vertices[index], vertices[(index + 1) % vertices.len()]];
        edges.push(boundary.add_edge(side.span(frame), Some(ends)));
    }
    Level { vertices, edges }
}

/// Adds the faces that stand on `sides`, and returns their bottom and their top level.
fn add_walls(
    boundary: &mut Boundary,
    sides: &[OutlineSide],
    is_closed: bool,
    frame: &Frame,
    height: f64,
) -> [Level; 2] {
    let top_frame = frame.at(frame.point(0.0, 0.0, height));
    let bottom = add_level(boundary, sides, is_closed, frame);
    let top = add_level(boundary, sides, is_closed, &top_frame);
    debug_assert_eq!(bottom.vertices.len(), top.vertices.len());

    let mut uprights = Indices::new();
    for (&low, &high) in bottom.vertices.iter().zip(&top.vertices) {
        let curve = Curve::Line {
            origin: boundary.vertices[low as usize].point,
            direction: frame.z,
        };
        let span = Span {
            curve,
            start: 0.0,
            end: height,
        };
        uprights.push(boundary.add_edge(span, Some([low, high])));
    }

    for (index, side) in sides.iter().enumerate() {
        let mut coedges: SmallVec<[(u32, bool); 4]> =
            smallvec![(bottom.edges[index], true), (top.edges[index], false)];
        if !uprights.is_empty() {
            coedges.push((uprights[(index + 1) % uprights.len()], true));
            coedges.push((uprights[index], false));
        }
        // The solid is outside the cylinder of a clockwise arc, where that cylinder's normal
        // points.
        let flipped = side.segment.arc.is_some_and(|(_, sweep)| sweep < 0.0);
        boundary.add_face(
            swept_surface(side, frame),
            flipped,
            coedges,
            side.segment.tag,
        );
    }
    [bottom, top]
}

/// The surface that `side` sweeps along the z of `frame`.
fn swept_surface(side: &OutlineSide, frame: &Frame) -> Surface {
    if side.spline.is_some()
        && let Some(surface) = Surface::extrusion(&side.span(frame), &frame.z)
    {
        return surface;
    }
    let segment = &side.segment;
    if let Some((circle, _)) = segment.arc {
        let centre = frame.point(circle.centre.x, circle.centre.y, 0.0);
        return Surface::cylinder(frame.at(centre), circle.radius);
    }
    // Taken from the profile, the direction is free of the rounding in far-off vertices.
    let chord = segment.to - segment.from;
    let x = frame.vector(chord.x, chord.y, 0.0).normalize();
    Surface::plane(Frame {
        origin: frame.point(segment.from.x, segment.from.y, 0.0),
        x,
        y: frame.z,
        z: x.cross(&frame.z),
    })
}

#[cfg(test)]
mod tests {
    use locule_geometry::Point;

    use crate::shape::build::tests::{TOLERANCE, built, counts};
    use crate::shape::{Path, Profile, Shape};

    fn holed_plate() -> Profile {
        Profile::from(Path::rectangle(10.0, 10.0)).with_hole(Path::circle(5.0, 5.0, 2.0))
    }

    #[test]
    fn a_round_hole_adds_two_edges_and_a_flipped_face() {
        assert_eq!(counts(Shape::extrude(holed_plate(), 3.0)), [8, 14, 7]);
        let plate = built(Shape::extrude(holed_plate(), 3.0));
        assert!(plate.faces[4].flipped);
        assert!(plate.contains(&Point::new(1.0, 1.0, 1.0), TOLERANCE));
        assert!(!plate.contains(&Point::new(5.0, 5.0, 1.0), TOLERANCE));
    }

    #[test]
    fn sheets_and_walls_are_open() {
        assert_eq!(counts(Shape::sheet(holed_plate())), [4, 5, 1]);
        assert_eq!(
            counts(Shape::wall([[0.0, 0.0], [5.0, 0.0], [5.0, 5.0]], 2.0)),
            [6, 7, 2]
        );
    }
}
