//! Tells which parts of a section with a spline or an imported face only repeat an operand's edge.
//!
//! Such a face meets its neighbours only to within the tolerance. So where an operand's edge lies in the
//! other surface, the computed section wavers beside that edge. It is not wanted there, since the
//! operand's edge makes the cell.

use locule_geometry::tolerance::ON_SECTION;
use locule_geometry::{Point, Section, Span, Surface};

use crate::inspect::ROUGHLY_TANGENT;
use crate::pipeline::Failure;
use crate::store::{Complex, Element};

/// Tolerances. Surfaces count as still together where a point on one is this near the other.
const TOGETHER: f64 = 2.0;

/// How many of a face's edges, nearest first, a point is compared with. Two meet at a vertex.
const EDGES_TRIED: usize = 2;

/// Cosine of an angle. A point is beside an edge, and not beyond its end, if the way to it makes at
/// least about 45 degrees with the edge.
const BESIDE_EDGE: f64 = 0.7;

/// The shares of the way from a point to an edge at which the surfaces have to be together.
const ACROSS_SAMPLES: [f64; 2] = [0.3, 0.7];

/// Relative to its length: how far the way from a point to an edge may be off the surface.
const CHORD_SAG: f64 = 0.2;

/// How many points of a curve of contact are tried, to see whether any of it is clear of the edges.
const CONTACT_SAMPLES: u32 = 16;

/// Two operands' faces, of which at least one is imported or on a spline.
pub(crate) struct SplinePair<'a> {
    complex: &'a Complex,
    pub faces: [Element; 2],
    pub surfaces: [&'a Surface; 2],
    pub tolerance: f64,
}

impl<'a> SplinePair<'a> {
    /// `None` if both faces are analytic and exact.
    pub fn new(complex: &'a Complex, faces: [Element; 2]) -> Option<Self> {
        let surfaces = faces.map(|face| complex.surface_of(face));
        let are_analytic = surfaces.iter().all(|surface| surface.spline().is_none());
        if are_analytic && complex.level_of(&faces).import == 0 {
            return None;
        }
        Some(Self {
            complex,
            faces,
            surfaces,
            tolerance: complex.tolerance_of(&faces),
        })
    }

    pub fn has_spline(&self) -> bool {
        self.surfaces
            .iter()
            .any(|surface| surface.spline().is_some())
    }

    /// Whether the surfaces meet so gently at `point` that they may stay together as far as an edge.
    pub fn is_shallow_at(&self, point: &Point) -> bool {
        let [a, b] = self.surfaces.map(|surface| surface.normal(point));
        a.cross(&b).norm() < ROUGHLY_TANGENT
    }

    fn is_on_both(&self, point: &Point, reach: f64) -> bool {
        let mut surfaces = self.surfaces.iter();
        surfaces.all(|surface| surface.distance(point).abs() <= reach)
    }

    /// Whether both surfaces pass `point`, as nearly as they pass a cell with this `tolerance`.
    pub fn are_together_at(&self, point: &Point, tolerance: f64) -> bool {
        self.is_on_both(point, TOGETHER * tolerance)
    }

    /// Whether `point` is inside both faces, and belongs to none of their edges.
    pub fn is_clear_of_edges(&self, point: &Point) -> bool {
        let level = self.complex.level_of(&self.faces);
        let is_inside =
            |face: &Element| self.complex.locate_on_face(*face, point, level) == Some(face.local);
        // A point in the margin of a spline may have its nearest foot on another turn of a thread.
        self.is_on_both(point, ON_SECTION * self.tolerance)
            && self.faces.iter().all(is_inside)
            && !self.belongs_to_edge(point, 0.0)
    }

    /// Whether `point` of the section stands for an edge of one of the faces, over this `length`.
    pub fn belongs_to_edge(&self, point: &Point, length: f64) -> bool {
        for face in self.faces {
            let edges = &self.complex.boundary(face.operand).edges;
            let mut feet = Vec::new();
            for &(edge, _) in &self.complex.operand_face(face).edges {
                let span = &edges[edge as usize].span;
                let (at, foot) = span.closest(point);
                let tube = [
                    Element::edge(face.operand, edge),
                    self.faces[0],
                    self.faces[1],
                ];
                let radius = self.complex.tolerance_of(&tube);
                feet.push(Foot {
                    span,
                    at,
                    foot,
                    radius,
                });
            }
            let distance = |foot: &Foot| (foot.foot - point).norm();
            feet.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            for foot in feet.iter().take(EDGES_TRIED) {
                if self.runs_beside(point, foot, length) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether the surfaces stay together all the way from `point` to an edge, and then along the
    /// edge for as far again, or for `length`. That is not so for an edge that merely passes through
    /// the section, nor for one that continues it.
    fn runs_beside(&self, point: &Point, nearest: &Foot, length: f64) -> bool {
        let &Foot {
            span,
            at,
            foot,
            radius,
        } = nearest;
        let offset = foot - point;
        let (_, velocity) = span.curve.jet(at);
        let lengthwise = offset.dot(&velocity.normalize()).abs();
        let is_beside =
            lengthwise <= BESIDE_EDGE * offset.norm() + (ON_SECTION * self.tolerance).max(radius);

        let step = length.max(offset.norm()) / velocity.norm();
        let is_together_along = |t: f64| {
            let t = span.unwrapped(t);
            (span.start..=span.end).contains(&t)
                && self.are_together_at(&span.curve.point(t), radius)
        };
        let is_together_across = |share: f64| {
            let on_chord = point.lerp(&foot, share);
            let on_surface = self.surfaces[0].project(&on_chord);
            (on_surface - on_chord).norm() <= CHORD_SAG * offset.norm() + radius
                && self.are_together_at(&on_surface, radius)
        };
        is_beside
            && self.is_on_both(&foot, radius)
            && (is_together_along(at - step) || is_together_along(at + step))
            && ACROSS_SAMPLES.into_iter().all(is_together_across)
    }

    /// Drops the points and curves of contact that belong to edges. A place where the section is
    /// unknown does no harm there either, but anywhere else it is a failure.
    pub(super) fn drop_contacts_at_edges(&self, section: &mut Section) -> Result<(), Failure> {
        for doubt in &section.doubts {
            if self.is_clear_of_edges(doubt) {
                let reason = "a spline is too nearly tangent to a face to be intersected";
                return Err(Failure::new(*doubt, &self.faces, reason));
            }
        }
        section.points.retain(|point| self.is_clear_of_edges(point));
        section.contacts.retain(|span| {
            (0..CONTACT_SAMPLES).any(|index| {
                let fraction = (f64::from(index) + 0.5) / f64::from(CONTACT_SAMPLES);
                self.is_clear_of_edges(&span.curve.point(span.at(fraction)))
            })
        });
        Ok(())
    }
}

/// The point of an edge that is nearest some other, and its parameter.
struct Foot<'a> {
    span: &'a Span,
    at: f64,
    foot: Point,
    /// The tolerance of the edge.
    radius: f64,
}
