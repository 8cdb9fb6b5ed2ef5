//! Makes the edges and vertices of a skin. A chain of darts on one curve, with no other edge at the
//! vertices between them, becomes one edge.

use locule_geometry::{Curve, Span};

use super::darts::{Dart, Darts};
use super::{Skin, SkinEdge};
use crate::orientation::EdgeUse;

/// Adds to `skin` the edges along the `outer` darts. Returns, for each dart that begins an edge,
/// that edge and whether the dart runs forward along it.
pub(super) fn add_edges(skin: &mut Skin, darts: &Darts, outer: &[usize]) -> Vec<Option<EdgeUse>> {
    let count = darts.darts.len();
    let mut builder = EdgeBuilder {
        skin,
        darts,
        vertices: vec![None; count],
        edges: vec![None; count],
        is_done: vec![false; count],
    };
    // Edges begin where a chain has to end. The darts that are left then are on closed curves.
    for &dart in outer {
        if !builder.continues(dart) {
            builder.add_edge(darts.darts[dart].next);
        }
    }
    for &dart in outer {
        builder.add_edge(dart);
    }
    builder.edges
}

struct EdgeBuilder<'a> {
    skin: &'a mut Skin,
    darts: &'a Darts<'a>,
    /// For each dart: the vertex that it leaves, the edge that it begins, and whether it is in one.
    vertices: Vec<Option<usize>>,
    edges: Vec<Option<EdgeUse>>,
    is_done: Vec<bool>,
}

impl<'a> EdgeBuilder<'a> {
    /// The span of `dart`, and whether it runs forward along that.
    fn span_of(&self, dart: usize) -> (&'a Span, bool) {
        let coedge = self.darts.darts[dart].coedge;
        let edge = &self.darts.complex.edges[coedge.edge()];
        (&edge.span, coedge.forward())
    }

    /// `span`, which a chain runs along `forward` or not, extended by `dart` if that is on its
    /// curve.
    fn extended(&self, span: &Span, forward: bool, dart: usize) -> Option<Span> {
        let (other, other_forward) = self.span_of(dart);
        let is_series = matches!(span.curve, Curve::Series(_));
        if span.curve.kind() != other.curve.kind() || (is_series && span.curve != other.curve) {
            return None;
        }
        let reversed = forward != other_forward;
        let joined = span.joined(other, !forward, reversed, self.skin.tolerance);
        (joined.curve == span.curve).then_some(joined)
    }

    /// Whether `dart` and the next are on one curve, and on the only two edges at their vertex.
    fn continues(&self, dart: usize) -> bool {
        let Dart { next, mate, .. } = self.darts.darts[dart];
        let (span, forward) = self.span_of(dart);
        self.darts.next_around_vertex(next) == mate
            && next != dart
            && next != mate
            && self.extended(span, forward, next).is_some()
    }

    /// Makes the edge that begins with `first` and goes on for as long as its curve does, unless
    /// that dart is in an edge already.
    fn add_edge(&mut self, first: usize) {
        if self.is_done[first] {
            return;
        }
        let (span, forward) = self.span_of(first);
        let mut span = span.clone();
        let mut last = first;
        loop {
            let Dart { next, mate, .. } = self.darts.darts[last];
            self.is_done[last] = true;
            self.is_done[mate] = true;
            if self.is_done[next] || !self.continues(last) {
                break;
            }
            let Some(longer) = self.extended(&span, forward, next) else {
                break;
            };
            span = longer;
            last = next;
        }

        // The neighbouring face begins the same edge from its other end.
        let back = self.darts.darts[last].mate;
        let from = self.vertex_of(first);
        let to = self.vertex_of(back);
        let edge = self.skin.edges.len();
        self.edges[first] = Some((edge, forward));
        self.edges[back] = Some((edge, !forward));
        self.skin.edges.push(SkinEdge {
            span,
            ends: if forward { [from, to] } else { [to, from] },
        });
    }

    /// The vertex that `start` leaves. It is made on first use, for the whole fan of darts there.
    fn vertex_of(&mut self, start: usize) -> usize {
        if let Some(vertex) = self.vertices[start] {
            return vertex;
        }
        let complex = self.darts.complex;
        let coedge = self.darts.darts[start].coedge;
        let edge = &complex.edges[coedge.edge()];
        let vertex = self.skin.vertices.len();
        self.skin.vertices.push(match edge.ends {
            Some([from, _]) if coedge.forward() => complex.vertices[from].point,
            Some([_, to]) => complex.vertices[to].point,
            None => edge.span.tip(true),
        });
        let mut dart = start;
        while self.vertices[dart].replace(vertex).is_none() {
            dart = self.darts.next_around_vertex(dart);
        }
        vertex
    }
}
