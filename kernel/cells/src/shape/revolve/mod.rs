//! The boundary of a solid that an outline sweeps as it turns about z.
//!
//! The x of the outline is the radius r, and its y is the height z. Each corner sweeps a circular
//! edge and each side a face, unless it is on the axis. A partial turn also has two end faces,
//! which are copies of the outline.

mod axis;
mod surface;

use std::f64::consts::TAU;

use locule_geometry::tolerance::SMALLEST_SIZE;
use locule_geometry::{Conic, Form, Frame, Span, Surface};
use smallvec::SmallVec;

use self::axis::{Pinch, fit_to_axis, is_on_axis};
use self::surface::{meridian_plane, swept_surface};
use super::Fault;
use super::check::loop_field;
use super::outline::{Outline, OutlineSide, stencil};
use crate::operand::{Boundary, Interior, Label};

type Coedges = SmallVec<[(u32, bool); 4]>;

/// The solid that `outline` sweeps as it turns by `degrees` from the x of `frame` towards its y.
pub(super) fn solid(
    outline: &Outline,
    frame: &Frame,
    degrees: f64,
    tolerance: f64,
) -> Result<Boundary, Fault> {
    let angle = checked_angle(outline, degrees, tolerance)?;
    let count = outline.sides().count();
    let mut revolution = Revolution {
        boundary: Boundary::with_capacity(0, count.saturating_sub(2), count - 1),
        frame,
        angle,
        tolerance,
        start_coedges: Coedges::new(),
        end_coedges: Coedges::new(),
    };
    for (index, sides) in outline.loops.iter().enumerate() {
        let Some(sides) = fit_to_axis(sides, revolution.is_partial(), tolerance) else {
            return Err(Fault::new(
                loop_field(index),
                "crosses the axis: r must not be negative",
            ));
        };
        revolution.add_loop(&sides);
    }
    let boundary = revolution.with_end_faces();
    Ok(boundary.finish(interior(outline, frame, angle, tolerance), tolerance))
}

/// The angle in radians. It is exactly a whole turn if the gap that is left is within the
/// tolerance.
fn checked_angle(outline: &Outline, degrees: f64, tolerance: f64) -> Result<f64, Fault> {
    if !(degrees > 0.0 && degrees <= 360.0) {
        let problem = format!("must be more than 0 and at most 360 degrees, not {degrees}");
        return Err(Fault::new("shape.angle", problem));
    }
    let radius = radius_bound(outline);
    if (360.0 - degrees).to_radians() * radius <= tolerance {
        return Ok(TAU);
    }
    let angle = degrees.to_radians();
    if angle < TAU && angle.min(TAU - angle) * radius < SMALLEST_SIZE * tolerance {
        let problem = "leaves the two end faces within the tolerance of each other";
        return Err(Fault::new("shape.angle", problem));
    }
    Ok(angle)
}

/// About the largest r of the outline. An arc counts as its whole circle.
fn radius_bound(outline: &Outline) -> f64 {
    let mut bound = 0.0_f64;
    for side in outline.sides() {
        bound = bound.max(match (side.segment.arc, &side.spline) {
            (Some((circle, _)), _) => circle.centre.x + circle.radius,
            (None, Some(spline)) => spline.bounds().max.x,
            (None, None) => side.segment.from.x,
        });
    }
    bound
}

fn interior(outline: &Outline, frame: &Frame, angle: f64, tolerance: f64) -> Interior {
    // A stencil only approximates a spline, so points are then classified against the faces.
    if outline.has_splines() {
        return Interior::Shell;
    }
    // A side on the axis is never to the right of a point, so the stencil can do without it.
    let off_axis = outline.sides().filter(|OutlineSide { segment, .. }| {
        segment.arc.is_some() || segment.from.x.max(segment.to.x) > tolerance
    });
    Interior::Revolved {
        frame: *frame,
        stencil: stencil(off_axis),
        angle,
    }
}

/// What a corner of the outline sweeps.
#[derive(Clone, Copy, Default)]
struct SweptCorner {
    /// Its vertices at the start and at the end of the turn. On the axis they are the same.
    vertices: Option<[u32; 2]>,
    /// Its circle or arc, unless it is on the axis.
    edge: Option<u32>,
}

/// A revolved boundary while it is built.
struct Revolution<'a> {
    boundary: Boundary,
    frame: &'a Frame,
    /// Radians.
    angle: f64,
    tolerance: f64,
    /// The coedges of the two end faces.
    start_coedges: Coedges,
    end_coedges: Coedges,
}

impl Revolution<'_> {
    fn is_partial(&self) -> bool {
        self.angle < TAU
    }

    /// The frames whose xy planes hold the outline at the start and at the end of the turn.
    fn planes(&self) -> [Frame; 2] {
        let frame = self.frame;
        let end = if self.is_partial() {
            frame.spoke(self.angle)
        } else {
            frame.x
        };
        [frame.x, end].map(|radial| meridian_plane(frame, radial))
    }

    /// Adds all that one loop sweeps: first its corners, and then its sides.
    fn add_loop(&mut self, sides: &[OutlineSide]) {
        let count = sides.len();
        let mut corners = SmallVec::<[SweptCorner; 8]>::new();
        for (index, side) in sides.iter().enumerate() {
            corners.push(self.add_corner(&sides[(index + count - 1) % count], side));
        }
        for (index, side) in sides.iter().enumerate() {
            let (from, to) = (corners[index], corners[(index + 1) % count]);
            let mut coedges = Coedges::new();
            if let Some(edge) = from.edge {
                coedges.push((edge, true));
            }
            if let Some(edge) = to.edge {
                coedges.push((edge, false));
            }
            if self.is_partial() {
                let [start, end] = self.add_end_edges(side, from, to);
                coedges.extend([(start, false), (end, true)]);
            }
            if is_on_axis(side) {
                continue;
            }
            let (surface, flipped) = swept_surface(side, self.frame, self.tolerance);
            self.boundary
                .add_face(surface, flipped, coedges, side.segment.tag);
            if !self.is_partial() {
                self.add_apexes(side, [from, to], count == 1);
            }
        }
    }

    /// Adds what the corner between two sides sweeps.
    fn add_corner(&mut self, before: &OutlineSide, after: &OutlineSide) -> SweptCorner {
        let [r, z] = after.segment.from.into();
        let centre = self.frame.point(0.0, 0.0, z);
        let mut corner = SweptCorner::default();
        if r == 0.0 {
            if self.needs_axis_vertex(before, after) {
                corner.vertices = Some([self.boundary.add_vertex(centre); 2]);
            }
        } else if !after.is_closed() {
            if self.is_partial() {
                let points = self.planes().map(|plane| plane.point(r, z, 0.0));
                corner.vertices = Some(points.map(|point| self.boundary.add_vertex(point)));
            }
            let circle = Conic::circle(centre, self.frame.x, self.frame.y, r);
            let arc = Span::arc(circle, self.angle);
            corner.edge = Some(self.boundary.add_edge(arc, corner.vertices));
        }
        corner
    }

    /// Whether a corner on the axis needs a vertex. It does where edges end, where two faces touch,
    /// and where a surface comes to a point. It does not at the centre of a disc or a sphere's
    /// pole.
    fn needs_axis_vertex(&self, before: &OutlineSide, after: &OutlineSide) -> bool {
        let is_pointed = |side: &OutlineSide| {
            let (surface, _) = swept_surface(side, self.frame, self.tolerance);
            matches!(surface.form, Form::Cone { .. } | Form::Torus { .. })
        };
        let faces_touch = !is_on_axis(before) && !is_on_axis(after);
        self.is_partial() || faces_touch || is_pointed(before) || is_pointed(after)
    }

    /// Adds the copies of `side` that bound the start face and the end face, and returns them.
    fn add_end_edges(
        &mut self,
        side: &OutlineSide,
        from: SweptCorner,
        to: SweptCorner,
    ) -> [u32; 2] {
        let planes = self.planes();
        let mut add_copy = |end: usize| {
            let vertices = from
                .vertices
                .zip(to.vertices)
                .map(|(from, to)| [from[end], to[end]]);
            self.boundary.add_edge(side.span(&planes[end]), vertices)
        };
        let start = add_copy(0);
        // A side on the axis does not move, so the two end faces share its edge.
        let end = if is_on_axis(side) { start } else { add_copy(1) };
        self.start_coedges.push((start, true));
        self.end_coedges.push((end, false));
        [start, end]
    }

    /// Puts the vertices on the axis inside the face that `side` has just swept in a whole turn.
    fn add_apexes(&mut self, side: &OutlineSide, ends: [SweptCorner; 2], is_only_side: bool) {
        for corner in ends {
            if let Some([vertex, _]) = corner.vertices {
                self.boundary.add_apex(vertex);
            }
        }
        // A whole circle that touches the axis has its corner there, and needs no second vertex.
        let starts_at_pinch = is_only_side && ends[0].vertices.is_some();
        if !starts_at_pinch && let Some(pinch) = Pinch::of(&side.segment, self.tolerance) {
            let point = self.frame.point(0.0, 0.0, pinch.circle.centre.y);
            let vertex = self.boundary.add_vertex(point);
            self.boundary.add_apex(vertex);
        }
    }

    /// The boundary, closed by its two end faces if the turn is partial.
    fn with_end_faces(mut self) -> Boundary {
        if self.is_partial() {
            let [start, end] = self.planes().map(Surface::plane);
            self.boundary
                .add_face(start, false, self.start_coedges, Label::Start);
            self.boundary
                .add_face(end, true, self.end_coedges, Label::End);
        }
        self.boundary
    }
}

#[cfg(test)]
mod tests {
    use crate::shape::build::tests::{built, counts, refusal};
    use crate::shape::{Path, Shape};

    #[test]
    fn the_end_faces_of_a_sector_share_the_edge_on_the_axis() {
        assert_eq!(
            counts(Shape::revolve(Path::rectangle(2.0, 3.0), 90.0)),
            [6, 9, 5]
        );
    }

    #[test]
    fn a_gap_within_the_tolerance_is_closed() {
        assert_eq!(
            counts(Shape::revolve(Path::rectangle(2.0, 3.0), 360.0 - 1e-7)),
            [0, 2, 3]
        );
    }

    #[test]
    fn a_torus_has_an_apex_wherever_it_meets_the_axis() {
        for (major, apexes) in [(3.0, 0), (2.0, 1), (1.0, 2)] {
            assert_eq!(
                built(Shape::torus(major, 2.0)).faces[0].apexes.len(),
                apexes
            );
        }
    }

    #[test]
    fn a_profile_may_not_cross_the_axis() {
        assert_eq!(
            refusal(Shape::revolve(Path::circle(1.0, 0.0, 2.0), 360.0)),
            "shape.profile[0]: crosses the axis: r must not be negative"
        );
    }
}
