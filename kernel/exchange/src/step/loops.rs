//! Mends an edge loop in which some edges are flagged with the wrong direction.
//!
//! A loop says twice which way it runs: by the order of its edges, and by a flag on each. If the
//! flags do not make a closed path and the order does, the order is believed.

use locule_cells::raw::RawEdge;

/// `coedges` is one loop: the index of each of its `edges`, and whether it runs forward.
pub(super) fn mend_directions(edges: &[RawEdge], coedges: &mut [(usize, bool)]) {
    // The order of two edges says nothing about direction.
    if coedges.len() < 3 {
        return;
    }
    let (first, forward) = coedges[0];
    let [from, to] = edges[first].ends;
    let starts = if forward { [from, to] } else { [to, from] };
    let Some(directions) = starts.iter().find_map(|start| walk(edges, coedges, *start)) else {
        return;
    };
    let mut wrong = 0;
    for (&(edge, forward), direction) in coedges.iter().zip(&directions) {
        let [from, to] = edges[edge].ends;
        if from == to {
            // The order says nothing about a closed edge either.
            return;
        }
        wrong += usize::from(forward != *direction);
    }
    // If most flags go against the order, the edges are listed backward.
    let is_backward = 2 * wrong > coedges.len();
    for ((_, forward), direction) in coedges.iter_mut().zip(directions) {
        *forward = direction != is_backward;
    }
    if is_backward && wrong < coedges.len() {
        coedges.reverse();
    }
}

/// The direction of each edge on the path from the vertex `start`, if that is a closed path.
fn walk(edges: &[RawEdge], coedges: &[(usize, bool)], start: usize) -> Option<Vec<bool>> {
    let mut directions = Vec::with_capacity(coedges.len());
    let mut at = start;
    for &(edge, _) in coedges {
        let [from, to] = edges[edge].ends;
        if at != from && at != to {
            return None;
        }
        directions.push(at == from);
        at = if at == from { to } else { from };
    }
    (at == start).then_some(directions)
}
