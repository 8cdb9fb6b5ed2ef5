//! Intersects one face with the faces of larger operands.

use std::ops::Range;

use locule_geometry::{Bounds, intersect_surfaces, trace_surfaces};

use super::{Intersector, SectionCurve, SplinePair};
use crate::pipeline::Failure;
use crate::store::{Complex, Element, OperandKey};

/// Tolerances. The spread of a singular point: less than that of any crossing, so that it is
/// preferred to the crossings that are found around it.
const SINGULAR_SPREAD: f64 = 0.5;

/// A face of a larger operand that may meet the face in hand.
pub(super) struct Partner {
    pub face: Element,
    /// The box that both faces reach.
    pub window: Bounds,
    /// Its section, among the operand's curves. It is empty if both operands are old, since those
    /// are not intersected again.
    pub curves: Range<usize>,
}

impl Intersector<'_> {
    /// Intersects `face` with the faces of the `larger` operands, and lists its partners.
    pub(super) fn intersect_face(
        &mut self,
        face: Element,
        larger: &[OperandKey],
        partners: &mut Vec<Partner>,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let bounds = &complex.operand_face(face).bounds;
        let surface = complex.carrier(face).surface;
        let mut result = Ok(());
        for &operand in larger {
            if !complex.operands[operand].bounds.meets(bounds) {
                continue;
            }
            let are_old =
                !complex.operands.is_fresh(operand) && !complex.operands.is_fresh(face.operand);
            let tolerance = self.tolerance_between(operand, face.operand);
            complex
                .boundary(operand)
                .faces_near(bounds, |index, record| {
                    let other = Element::face(operand, index);
                    let window = bounds.intersection(&record.bounds);
                    if complex.carrier(other).surface == surface
                        || !may_cross(complex, face, other, &window, tolerance)
                        || !may_cross(complex, other, face, &window, tolerance)
                    {
                        return;
                    }
                    let first = self.found.curves.len();
                    if !are_old
                        && let Err(failure) = self.intersect_pair(face, other, &window, tolerance)
                    {
                        result = Err(failure);
                    }
                    let curves = first..self.found.curves.len();
                    if are_old || !curves.is_empty() {
                        partners.push(Partner {
                            face: other,
                            window,
                            curves,
                        });
                    }
                });
        }
        result
    }

    /// Adds the curves and the singular points of the section of two faces.
    fn intersect_pair(
        &mut self,
        face: Element,
        other: Element,
        window: &Bounds,
        tolerance: f64,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let [first, second] = [face, other].map(|face| complex.surface_of(face));
        let pair = SplinePair::new(complex, [face, other]);
        let mut is_traced = pair.as_ref().is_some_and(SplinePair::has_spline);
        let mut section = intersect_surfaces(first, second, window, tolerance);
        // Imported surfaces that were meant to be tangent may have no clear section beside the edges
        // that they share. A trace gives the rest of it, and says where it is in doubt.
        if section.is_err() && pair.is_some() && !is_traced {
            section = trace_surfaces(first, second, window, tolerance);
            is_traced = true;
        }
        let Ok(mut section) = section else {
            let reason = "two surfaces are too nearly tangent to be intersected";
            return Err(Failure::new(window.centre(), &[face, other], reason));
        };
        if let Some(pair) = pair
            && is_traced
        {
            pair.drop_contacts_at_edges(&mut section)?;
        }

        self.found.singular_points.extend(&section.points);
        let level = complex.level_of(&[face, other]);
        for point in section.points {
            if self.is_on_face(face, &point, level) && self.is_on_face(other, &point, level) {
                self.add_candidate(point, SINGULAR_SPREAD * tolerance, [face, face, other]);
            }
        }
        let curve = |span, is_contact| SectionCurve {
            own_face: face.local.index() as u32,
            other_face: other,
            span,
            is_contact,
            is_traced,
        };
        for span in section.curves {
            self.found.curves.push(curve(span, false));
        }
        for span in section.contacts {
            self.found.curves.push(curve(span, true));
        }
        Ok(())
    }
}

/// Whether `face` may pass through the surface of `other` within `window`, away from its own edges.
#[inline]
fn may_cross(
    complex: &Complex,
    face: Element,
    other: Element,
    window: &Bounds,
    tolerance: f64,
) -> bool {
    let (record, surface) = (complex.operand_face(face), complex.surface_of(other));
    if !(record.polygon && surface.is_plane()) {
        return surface.may_meet(window);
    }
    // A polygon passes through a plane only if it has vertices on both sides.
    let boundary = complex.boundary(face.operand);
    let (mut is_above, mut is_below) = (false, false);
    for &(edge, is_left) in &record.edges {
        if let Some(ends) = boundary.edges[edge as usize].vertices {
            let vertex = &boundary.vertices[ends[usize::from(is_left)] as usize];
            let height = surface.distance(&vertex.point);
            is_above |= height > tolerance;
            is_below |= height < -tolerance;
        }
    }
    is_above && is_below
}
