//! Removes a vertex that marks nothing.
//!
//! Erasing and imprinting apply this one rule, so an edited model has the vertices of a fresh build.

use locule_geometry::Vector;
use locule_geometry::tolerance::{ON_SECTION, SMOOTH};

use super::Pass;
use crate::store::{CellKey, Complex, Edge, EdgeKey, VertexKey};

impl Pass<'_> {
    /// Removes a vertex if it is in the middle of a face or a solid, or of what would be one smooth
    /// edge without it.
    #[inline]
    pub fn dissolve_if_idle(&mut self, key: VertexKey) {
        let complex = &*self.complex;
        let vertex = &complex.vertices[key];
        if vertex.edges.is_empty() && !complex.is_crease(vertex.support.iter().copied()) {
            self.open_loops_at(key);
            self.complex.vertices.remove(key);
        } else if let [first, second] = vertex.edges[..]
            && complex.edges[first].support == vertex.support
            && complex.edges[second].support == vertex.support
        {
            self.join_edges(key, first, second);
        }
    }

    /// Makes one edge of the two at `vertex` and removes it, unless they make a corner or a cusp.
    /// The two are the same if the edge is closed.
    fn join_edges(&mut self, vertex: VertexKey, first: EdgeKey, second: EdgeKey) {
        let Some(mut joined) = joined_edge(self.complex, vertex, first, second) else {
            return;
        };
        // The fins are copied once they are open.
        self.open_loops_at(vertex);
        joined.fins = self.complex.edges[first].fins.clone();
        if first == second {
            self.rewrite_edge(first, joined);
        } else {
            let parts = [first, second].map(|edge| self.complex.id(CellKey::Edge(edge)));
            self.remove_edge(first);
            self.remove_edge(second);
            let joined = self.add_edge(joined);
            for part in parts {
                self.note_descent(part, CellKey::Edge(joined));
            }
        }
        self.complex.vertices.remove(vertex);
    }
}

/// The edge, without fins, that runs the way of `first` through `vertex` and along `second`.
/// `None` if they do not meet smoothly.
fn joined_edge(
    complex: &Complex,
    vertex: VertexKey,
    first: EdgeKey,
    second: EdgeKey,
) -> Option<Edge> {
    let (a, b) = (&complex.edges[first], &complex.edges[second]);
    let ([a_start, a_end], [b_start, b_end]) = (a.ends?, b.ends?);
    let a_starts_here = a_start == vertex;
    let b_starts_here = first != second && b_start == vertex;
    // On a smooth curve the two leave in opposite directions.
    if (leaving(a, a_starts_here) + leaving(b, b_starts_here)).norm() > SMOOTH {
        return None;
    }

    let (span, ends) = if first == second {
        (a.span.closed(), None)
    } else {
        let is_opposed = a_starts_here == b_starts_here;
        let reach = ON_SECTION * complex.tolerance_of(&a.support);
        let span = a.span.joined(&b.span, a_starts_here, is_opposed, reach);
        let far = if b_starts_here { b_end } else { b_start };
        let ends = if a_starts_here {
            [far, a_end]
        } else {
            [a_start, far]
        };
        (span, Some(ends))
    };
    Some(Edge {
        bounds: span.bounds(),
        bulge: span.bulge(),
        span,
        ends,
        support: a.support.clone(),
        fins: Default::default(),
        fragile: a.fragile,
    })
}

/// The unit direction in which an edge leaves its start, or else its end. It is that of a chord so
/// short that the edge's own bending stays far below [`SMOOTH`].
fn leaving(edge: &Edge, is_start: bool) -> Vector {
    let step = SMOOTH * SMOOTH * edge.span.stride(is_start);
    edge.span.leave(is_start, step).normalize()
}
