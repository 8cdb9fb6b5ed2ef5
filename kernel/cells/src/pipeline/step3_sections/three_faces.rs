//! Finds the points where the faces of three operands meet.
//!
//! Such a point is on the section of the face in hand with each of two partners. It is found by
//! cutting one of those sections with the other partner's surface.

use locule_geometry::{Curve, intersect_curve_surface};

use super::Intersector;
use super::face_face::Partner;
use crate::store::Element;

/// A point on a fitted curve counts as this much less sure than one on an exact line or conic, so
/// that the exact one is kept where both are found.
const FITTED_DOUBT: f64 = 1.5;

impl Intersector<'_> {
    pub(super) fn find_triple_points(&mut self, face: Element, partners: &[Partner]) {
        for (index, a) in partners.iter().enumerate() {
            for b in &partners[..index] {
                // Two faces of one operand meet at its edge, which has pierced `face` already.
                if a.face.operand == b.face.operand || !b.window.meets(&a.window) {
                    continue;
                }
                if self.difficulty(a) <= self.difficulty(b) {
                    self.cut_section(face, a, b);
                } else {
                    self.cut_section(face, b, a);
                }
            }
        }
    }

    /// Orders sections so that the plainer, which is the quicker and the more accurate to cut, comes
    /// first. One that was not computed comes last.
    fn difficulty(&self, partner: &Partner) -> u8 {
        if partner.curves.is_empty() {
            return 3;
        }
        match self.found.curves[partner.curves.start].span.curve {
            Curve::Line { .. } => 0,
            Curve::Conic(_) => 1,
            _ => 2,
        }
    }

    /// Cuts the section of `face` and `along` with the surface of `across`.
    fn cut_section(&mut self, face: Element, along: &Partner, across: &Partner) {
        let complex = self.complex;
        let surface = complex.carrier(across.face).surface;
        if surface == complex.carrier(along.face).surface {
            return;
        }
        let on = [face, along.face, across.face];
        let level = complex.level_of(&on);
        let tolerance = complex.tolerance_at(level);
        let window = along.window.intersection(&across.window);
        for index in along.curves.clone() {
            let span = &self.found.curves[index].span;
            let is_fitted = matches!(span.curve, Curve::Series(_));
            let doubt = if is_fitted { FITTED_DOUBT } else { 1.0 };
            let meeting = intersect_curve_surface(span, complex.surface(surface), tolerance);
            for contact in meeting.contacts() {
                let is_on = |face: &Element| self.is_on_face(*face, &contact.point, level);
                if window.contains(&contact.point) && on.iter().all(is_on) {
                    self.add_candidate(contact.point, contact.spread * doubt, on);
                }
            }
        }
    }
}
