//! Cuts an old edge where fresh operands meet it.

use locule_geometry::tolerance::ON_SECTION;
use smallvec::SmallVec;

use super::cutter::{Cutter, NewEdges};
use super::pieces::{Stop, Stops, between_stops};
use super::support::{self, Among};
use crate::pipeline::{Failure, Scope};
use crate::store::{Edge, EdgeKey, Element, VertexKey};

impl Cutter<'_> {
    /// The pieces that replace an old edge. There are none if it stays as it is, and there is one if
    /// it only comes to lie in a fresh operand's boundary.
    pub(super) fn cut_old_edge(&self, key: EdgeKey, scope: &Scope) -> Result<NewEdges, Failure> {
        let complex = self.complex;
        let edge = &complex.edges[key];
        let mut made = NewEdges::default();
        let mut stops = self.fresh_vertices_on(edge);
        let is_split = !stops.is_empty();

        // An operand that holds all of the edge holds both its ends.
        let is_touched = |end: &VertexKey| {
            let mut support = complex.vertices[*end].support.iter();
            support.any(|element| complex.operands.is_fresh(element.operand))
        };
        if !is_split && !edge.vertices().iter().all(is_touched) {
            return Ok(made);
        }

        for (&vertex, at) in edge.vertices().iter().zip([edge.span.start, edge.span.end]) {
            stops.push(Stop { at, vertex });
        }
        for piece in between_stops(&edge.span, edge.ends.is_none(), &mut stops) {
            let mut near = SmallVec::new();
            if piece.ends.is_none() {
                near = scope.fresh_near(complex, &piece.point);
            }
            let mut support = edge.support.clone();
            support::complete(complex, &piece, &mut support, &near, Among::Fresh)?;
            if is_split || support.len() > edge.support.len() {
                self.make_edge(piece, support, Some(edge), &mut made)?;
            }
        }
        Ok(made)
    }

    /// The fresh vertices inside an old edge. Their supports include the edge's, so they are among
    /// those on its smallest operand. Other edges may have that support too, so a distance decides.
    fn fresh_vertices_on(&self, edge: &Edge) -> Stops {
        let complex = self.complex;
        let mut stops = Stops::new();
        let Some(operand) = complex.smallest_in(&edge.support) else {
            return stops;
        };
        for (key, local) in self.vertices_on(operand) {
            if !edge.support.contains(&Element { operand, local })
                || !complex.vertices.is_fresh(key)
            {
                continue;
            }
            let vertex = &complex.vertices[key];
            if edge.support.iter().all(|it| vertex.support.contains(it)) {
                let (at, foot) = edge.span.closest(&vertex.point);
                let reach = ON_SECTION * complex.tolerance_of(&vertex.support);
                if (foot - vertex.point).norm() <= reach {
                    stops.push(Stop { at, vertex: key });
                }
            }
        }
        stops
    }
}
