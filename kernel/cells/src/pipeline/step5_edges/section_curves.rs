//! Cuts section curves, and keeps the pieces that are inside both their faces.

use locule_geometry::tolerance::ON_SECTION;
use locule_geometry::{Curve, Point, Span};
use smallvec::SmallVec;

use super::cutter::{Cutter, NewEdges};
use super::pieces::{Piece, Stop, Stops, between_stops};
use super::spline_curves;
use super::support::{self, Among};
use crate::pipeline::Failure;
use crate::pipeline::step3_sections::{OperandSections, SectionCurve, SplinePair};
use crate::store::{Element, Support, VertexKey};

impl Cutter<'_> {
    pub(super) fn cut_section_curves(
        &self,
        found: &OperandSections,
        made: &mut NewEdges,
    ) -> Result<(), Failure> {
        if found.curves.is_empty() {
            return Ok(());
        }
        // The vertices of a section are those that are in the closure of both its faces.
        let complex = self.complex;
        let mut by_face: SmallVec<[(u32, VertexKey); 128]> = SmallVec::new();
        for (vertex, element) in self.vertices_on(found.operand) {
            if complex.vertices[vertex].support.len() > 1 {
                complex
                    .boundary(found.operand)
                    .faces_at(element, |face| by_face.push((face, vertex)));
            }
        }
        by_face.sort_unstable();
        by_face.dedup();

        let mut on_both: SmallVec<[VertexKey; 32]> = SmallVec::new();
        for of_face in found.curves.chunk_by(|a, b| a.own_face == b.own_face) {
            let face = of_face[0].own_face;
            let start = by_face.partition_point(|(other, _)| *other < face);
            let end = by_face.partition_point(|(other, _)| *other <= face);
            for curves in of_face.chunk_by(|a, b| a.other_face == b.other_face) {
                let faces = [Element::face(found.operand, face), curves[0].other_face];
                on_both.clear();
                for &(_, vertex) in &by_face[start..end] {
                    if complex.is_on(&complex.vertices[vertex].support, faces[1]) {
                        on_both.push(vertex);
                    }
                }
                self.cut_pair(found, faces, curves, &on_both, made)?;
            }
        }
        Ok(())
    }

    /// Cuts the `curves` of one pair of faces at the `vertices` that are on both.
    fn cut_pair(
        &self,
        found: &OperandSections,
        faces: [Element; 2],
        curves: &[SectionCurve],
        vertices: &[VertexKey],
        made: &mut NewEdges,
    ) -> Result<(), Failure> {
        let rough = SplinePair::new(self.complex, faces);
        if let Some(pair) = &rough
            && curves[0].is_traced
        {
            for curve in curves {
                let (span, mut stops) = spline_curves::fit(self.complex, pair, curve, vertices)?;
                for piece in between_stops(&span, span.is_closed(), &mut stops) {
                    if self.is_inside(&piece, faces)
                        && !spline_curves::repeats_edge(pair, &piece.span)
                    {
                        self.make_section_edge(found, faces, piece, made)?;
                    }
                }
            }
            return Ok(());
        }
        let mut all_stops = self.place_vertices(found, curves, vertices)?;
        for (curve, stops) in curves.iter().zip(&mut all_stops) {
            for piece in between_stops(&curve.span, curve.span.is_closed(), stops) {
                let repeats_edge = |pair: &SplinePair| {
                    pair.is_shallow_at(&piece.point)
                        && spline_curves::repeats_edge(pair, &piece.span)
                };
                if self.is_inside(&piece, faces) && !rough.as_ref().is_some_and(repeats_edge) {
                    self.make_section_edge(found, faces, piece, made)?;
                }
            }
        }
        Ok(())
    }

    /// The stops on each of the analytic `curves`.
    fn place_vertices(
        &self,
        found: &OperandSections,
        curves: &[SectionCurve],
        vertices: &[VertexKey],
    ) -> Result<SmallVec<[Stops; 2]>, Failure> {
        let mut all_stops: SmallVec<[Stops; 2]> = curves.iter().map(|_| Stops::new()).collect();
        for &key in vertices {
            let vertex = &self.complex.vertices[key];
            let tolerance = self.complex.tolerance_of(&vertex.support);
            let reach = ON_SECTION * tolerance;
            let mut is_placed = false;
            for (curve, stops) in curves.iter().zip(&mut all_stops) {
                is_placed |= add_stops(&curve.span, key, &vertex.point, reach, stops);
            }
            // Where surfaces are nearly tangent, a point can be within tolerance of both and still
            // far from their section.
            let is_near = |point: &Point| (point - vertex.point).norm() <= reach;
            // On an imported solid that is usual, and an edge of the solid stands for the section.
            let is_imported = self.complex.level_of(&vertex.support).import > 0;
            if !is_placed && !is_imported && !found.singular_points.iter().any(is_near) {
                let reason = "a vertex on two faces is off their section";
                return Err(Failure::new(vertex.point, &vertex.support, reason));
            }
        }
        Ok(all_stops)
    }

    /// Whether a piece of their section is inside both `faces`, and not on an edge of either.
    fn is_inside(&self, piece: &Piece, faces: [Element; 2]) -> bool {
        let complex = self.complex;
        let level = complex.level_of(&faces);
        let tolerance = complex.tolerance_at(level);
        faces.into_iter().all(|face| {
            let Some(local) = complex.locate_on_face(face, &piece.point, level) else {
                return false;
            };
            // The distance rules out a piece on the far nappe of a cone.
            support::confirm(complex, piece, Element { local, ..face }, level) == Some(face.local)
                && complex.surface_of(face).distance(&piece.point).abs() <= ON_SECTION * tolerance
        })
    }

    /// Makes an edge of a piece, unless it lies in an old edge or in a third operand's.
    fn make_section_edge(
        &self,
        found: &OperandSections,
        faces: [Element; 2],
        piece: Piece,
        made: &mut NewEdges,
    ) -> Result<(), Failure> {
        let mut support = Support::from_slice(&faces);
        support::complete(self.complex, &piece, &mut support, &found.near, Among::All)?;
        if support.iter().all(|element| element.dim() == 2) && !self.is_in_old_edge(&support) {
            self.make_edge(piece, support, None, made)?;
        }
        Ok(())
    }
}

/// Adds the stops where `span` passes within `reach` of a vertex. Returns whether there is one.
fn add_stops(span: &Span, vertex: VertexKey, point: &Point, reach: f64, stops: &mut Stops) -> bool {
    let before = stops.len();
    // A fitted branch ends at a singular point, and may begin at the same one.
    if !span.is_closed() && matches!(span.curve, Curve::Series(_)) {
        for (at, tip) in [(span.start, span.tip(true)), (span.end, span.tip(false))] {
            if (tip - point).norm() <= reach {
                stops.push(Stop { at, vertex });
            }
        }
    }
    if stops.len() == before {
        let (at, foot) = span.closest(point);
        if (foot - point).norm() <= reach {
            stops.push(Stop { at, vertex });
        }
    }
    stops.len() > before
}
