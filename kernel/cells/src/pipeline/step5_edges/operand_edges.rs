//! Cuts the edges of a fresh operand.

use smallvec::SmallVec;

use super::cutter::{Cutter, NewEdges};
use super::pieces::{Stop, Stops, between_stops};
use super::support::{self, Among};
use crate::operand::{LocalElement, OperandEdge};
use crate::pipeline::Failure;
use crate::pipeline::step3_sections::OperandSections;
use crate::store::{Complex, Element, Support, VertexKey};

/// Vertices with the element of one operand that each is on, sorted.
type ByElement = [(LocalElement, VertexKey)];

impl Cutter<'_> {
    pub(super) fn cut_operand_edges(
        &self,
        found: &OperandSections,
        made: &mut NewEdges,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let mut vertices: SmallVec<[(LocalElement, VertexKey); 64]> = SmallVec::new();
        for (vertex, element) in self.vertices_on(found.operand) {
            if element.dim() < 2 {
                vertices.push((element, vertex));
            }
        }
        vertices.sort_unstable();

        for (index, edge) in (0..).zip(&complex.boundary(found.operand).edges) {
            let own = Element::edge(found.operand, index);
            let mut stops = stops_on(complex, own, edge, &vertices)?;
            for piece in between_stops(&edge.span, edge.vertices.is_none(), &mut stops) {
                let mut support = Support::from_slice(&[own]);
                support::complete(complex, &piece, &mut support, &found.near, Among::All)?;
                let least_edge = support.iter().find(|element| element.dim() == 1);
                if least_edge == Some(&own) && !self.is_in_old_edge(&support) {
                    self.make_edge(piece, support, None, made)?;
                }
            }
        }
        Ok(())
    }
}

/// The entries of `vertices` that are on `element`.
fn on_element(vertices: &ByElement, element: LocalElement) -> &ByElement {
    let rest = &vertices[vertices.partition_point(|(on, _)| *on < element)..];
    let count = rest.iter().take_while(|(on, _)| *on == element).count();
    &rest[..count]
}

/// The vertices inside an operand's edge, and at its ends.
fn stops_on(
    complex: &Complex,
    own: Element,
    edge: &OperandEdge,
    vertices: &ByElement,
) -> Result<Stops, Failure> {
    let mut stops = Stops::new();
    for &(_, vertex) in on_element(vertices, own.local) {
        let (at, _) = edge.span.closest(&complex.vertices[vertex].point);
        stops.push(Stop { at, vertex });
    }
    if let Some([start, end]) = edge.vertices {
        for (index, at) in [(start, edge.span.start), (end, edge.span.end)] {
            let &[(_, vertex)] = on_element(vertices, LocalElement::vertex(index)) else {
                let reason = "a corner is not exactly one vertex";
                return Err(Failure::new(edge.span.curve.point(at), &[own], reason));
            };
            stops.push(Stop { at, vertex });
        }
    }
    Ok(stops)
}
