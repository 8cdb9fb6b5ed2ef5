//! Finds where the edges of one operand meet the faces and the edges of another.

use locule_geometry::tolerance::contact_zone;
use locule_geometry::{Contact, Meeting, intersect_curve_surface, intersect_curves};

use super::Intersector;
use crate::operand::{OperandEdge, OperandFace};
use crate::store::{Element, OperandKey};

impl Intersector<'_> {
    /// Finds where the edges of `piercing` meet the faces of `pierced`.
    pub(super) fn pierce(&mut self, piercing: OperandKey, pierced: OperandKey) {
        let (edges, faces) = (
            self.complex.boundary(piercing),
            self.complex.boundary(pierced),
        );
        edges.edges_near(&faces.bounds, |edge_index, edge| {
            faces.faces_near(&edge.bounds, |face_index, face| {
                self.pierce_face(
                    (Element::edge(piercing, edge_index), edge),
                    (Element::face(pierced, face_index), face),
                );
            });
        });
    }

    #[inline]
    fn pierce_face(
        &mut self,
        (edge_element, edge): (Element, &OperandEdge),
        (face_element, face): (Element, &OperandFace),
    ) {
        let complex = self.complex;
        let operand = face_element.operand;
        let surface = complex.carrier(face_element).surface;
        let level = complex.level_of(&[edge_element, face_element]);
        let tolerance = complex.tolerance_at(level);

        // If a face at the edge is on this very surface, so is the edge. That is not measured again.
        let own_carriers = &complex.operands[edge_element.operand].carriers;
        let mut own_faces = edge.faces.iter();
        let is_flush = own_faces.any(|(own, _)| own_carriers[*own as usize].surface == surface);
        let meeting = if is_flush {
            Meeting::Lies
        } else {
            intersect_curve_surface(&edge.span, complex.surface(surface), tolerance)
        };
        for contact in meeting.contacts() {
            // An operand's vertex is a candidate already.
            if let Some(local) = complex.locate_on_face(face_element, &contact.point, level)
                && local.dim() > 0
            {
                let on = [edge_element, edge_element, Element { operand, local }];
                self.add_candidate(contact.point, contact.spread, on);
            }
        }

        // On a spline, an edge can lie in the surface for a part of its length. That is a vague contact.
        let is_vague = |contact: &Contact| contact.spread > contact_zone(tolerance);
        if matches!(meeting, Meeting::Lies) || meeting.contacts().iter().any(is_vague) {
            self.find_swaps((edge_element, edge), face_element);
        }

        // An edge that lies in the surface makes vertices where it crosses the face's edges. It can
        // lie in a spline for just a part of its length. At a sharp edge it pierces the face on the
        // other side, and is found there.
        if matches!(meeting, Meeting::Lies) || face.surface.spline().is_some() {
            for &(index, _) in &face.edges {
                let border = &complex.boundary(operand).edges[index as usize];
                if !border.sharp && border.bounds.meets(&edge.bounds) {
                    let on = [edge_element, edge_element, Element::edge(operand, index)];
                    let tolerance = complex.tolerance_of(&on);
                    let contacts = intersect_curves(&edge.span, &border.span, tolerance);
                    self.add_contacts(&contacts, on);
                }
            }
        }
    }

    /// Finds where two operands cross if each is one segment of a wire, with no face to pierce.
    pub(super) fn cross_wires(&mut self, first: OperandKey, second: OperandKey) {
        let (a, b) = (self.complex.boundary(first), self.complex.boundary(second));
        if a.faces.is_empty()
            && b.faces.is_empty()
            && let ([a], [b]) = (&a.edges[..], &b.edges[..])
        {
            let tolerance = self.tolerance_between(first, second);
            let on = [first, second, second].map(|operand| Element::edge(operand, 0));
            self.add_contacts(&intersect_curves(&a.span, &b.span, tolerance), on);
        }
    }
}
