//! Removes a vertex that marks nothing. Both passes apply the one rule, so an edited model has the
//! vertices of a fresh build.

use locule_geometry::tolerance::{ON_SECTION, SMOOTH};

use super::Pass;
use crate::store::{CellKey, Edge, EdgeKey, VertexKey};

impl Pass<'_> {
    /// Removes `key` if it is in the middle of a face or a solid, or of what would be one smooth edge.
    #[inline]
    pub(super) fn dissolve(&mut self, key: VertexKey) {
        let complex = &*self.complex;
        let vertex = &complex.vertices[key];
        match vertex.edges[..] {
            [] if !complex.is_crease(vertex.support.iter().copied()) => self.open_loops_at(key),
            [a, b]
                if [a, b]
                    .iter()
                    .all(|edge| complex.edges[*edge].support == vertex.support) =>
            {
                if !self.join(key, a, b) {
                    return;
                }
            }
            _ => return,
        }
        self.complex.vertices.remove(key);
    }

    /// Makes one edge of the two that end at `vertex`, unless they make a cusp or a corner.
    fn join(&mut self, vertex: VertexKey, first: EdgeKey, second: EdgeKey) -> bool {
        let (a, b) = (&self.complex.edges[first], &self.complex.edges[second]);
        let (Some(a_ends), Some(b_ends)) = (a.ends, b.ends) else {
            return false;
        };
        let before = a_ends[0] == vertex;
        let b_starts = first != second && b_ends[0] == vertex;
        let leaving = |edge: &Edge, start: bool| {
            edge.span
                .leave(start, SMOOTH * SMOOTH * edge.span.stride(start))
                .normalize()
        };
        if (leaving(a, before) + leaving(b, b_starts)).norm() > SMOOTH {
            return false;
        }
        let far = b_ends[usize::from(b_starts)];
        let (span, ends) = match first == second {
            true => (a.span.closed(), None),
            false => {
                let span = a.span.joined(
                    &b.span,
                    before,
                    before == b_starts,
                    ON_SECTION * self.complex.tolerance_of(&a.support),
                );
                (
                    span,
                    Some(if before {
                        [far, a_ends[1]]
                    } else {
                        [a_ends[0], far]
                    }),
                )
            }
        };
        self.open_loops_at(vertex);
        let old = &self.complex.edges[first];
        let joined = Edge {
            bounds: span.bounds(),
            bulge: span.bulge(),
            span,
            ends,
            support: old.support.clone(),
            fins: old.fins.clone(),
            fragile: old.fragile,
        };
        if first == second {
            self.rewrite_edge(first, joined);
            return true;
        }
        let parts = [first, second].map(|edge| self.complex.id(CellKey::Edge(edge)));
        self.remove_edge(first);
        self.remove_edge(second);
        let joined = self.add_edge(joined);
        parts
            .into_iter()
            .for_each(|part| self.descend(part, CellKey::Edge(joined)));
        true
    }
}
