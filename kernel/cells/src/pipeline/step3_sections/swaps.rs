//! Finds where a face that leaves another along one of its edges goes over to the other side of it.
//!
//! Two faces can share an edge and also cross. Their section then leaves the edge at a point where
//! they are tangent. Between analytic surfaces that is a singular point of the section. On a spline
//! the traced branch stops short of it, so it is sought along the edge.

use locule_geometry::tolerance::contact_zone;
use locule_geometry::{OFF_CENTRE, Span, Surface};

use super::Intersector;
use crate::inspect::side_of_parting;
use crate::operand::OperandEdge;
use crate::store::Element;

/// The places along an edge at which the side is found.
const SAMPLES: u32 = 24;

/// How often the stretch between two of them is halved.
const HALVINGS: u32 = 30;

impl Intersector<'_> {
    /// Adds a candidate at each swap along an `edge` that lies in the surface of `face`.
    pub(super) fn find_swaps(&mut self, (element, edge): (Element, &OperandEdge), face: Element) {
        let complex = self.complex;
        let on = [element, element, face];
        for &(own, is_left) in &edge.faces {
            let own = Element::face(element.operand, own);
            let surfaces = [own, face].map(|face| complex.surface_of(face));
            let has_spline = surfaces.iter().any(|surface| surface.spline().is_some());
            if !has_spline || complex.carrier(own).surface == complex.carrier(face).surface {
                continue;
            }
            let seam = Seam {
                span: &edge.span,
                surfaces,
                is_left: is_left == complex.carrier(own).agrees,
                tube: complex.tolerance_of(&on),
                tolerance: complex.face_tolerance_of(&on),
            };
            for at in seam.swaps() {
                let point = edge.span.curve.point(at);
                if self.is_on_face(face, &point, complex.level_of(&on)) {
                    self.add_candidate(point, contact_zone(seam.tolerance), on);
                }
            }
        }
    }
}

/// An edge of a face on the first surface that lies in the second.
struct Seam<'a> {
    span: &'a Span,
    surfaces: [&'a Surface; 2],
    /// Whether the face is on the left of the edge, seen from the front of its surface.
    is_left: bool,
    tube: f64,
    tolerance: f64,
}

impl Seam<'_> {
    /// Whether the face goes to the front of the second surface at the parameter `at`. `None` if the
    /// edge is off that surface there, or if the two do not part.
    fn side_at(&self, at: f64) -> Option<bool> {
        let (point, velocity) = self.span.curve.jet(at);
        let [own, other] = self.surfaces;
        if other.distance(&point).abs() > self.tube {
            return None;
        }
        let left = own.normal(&point).cross(&velocity).normalize();
        let away = if self.is_left { left } else { -left };
        side_of_parting(own, other, &point, &away, self.tube, self.tolerance)
    }

    /// The parameters at which the side changes.
    fn swaps(&self) -> Vec<f64> {
        let mut sides = Vec::new();
        for index in 0..SAMPLES {
            let at = self
                .span
                .at((f64::from(index) + OFF_CENTRE) / f64::from(SAMPLES));
            sides.extend(self.side_at(at).map(|side| (at, side)));
        }
        if self.span.is_closed()
            && let Some(&(at, side)) = sides.first()
        {
            sides.push((at + (self.span.end - self.span.start), side));
        }
        let mut swaps = Vec::new();
        for &[(mut from, side), (mut to, next_side)] in sides.array_windows() {
            if side == next_side {
                continue;
            }
            for _ in 0..HALVINGS {
                let middle = from.midpoint(to);
                match self.side_at(self.span.unwrapped(middle)) {
                    Some(found) if found == side => from = middle,
                    Some(_) => to = middle,
                    None => break,
                }
            }
            swaps.push(self.span.unwrapped(from.midpoint(to)));
        }
        swaps
    }
}
