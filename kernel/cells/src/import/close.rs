//! Closes loops in which one edge ends at a vertex and the next begins at another beside it.
//!
//! The two become one vertex. Healing then measures how far that is from its edges, so the distance
//! between them is not lost: it shows in the solid's gap.

use locule_geometry::tolerance::WIDEST_GAP;
use rustc_hash::FxHashMap;

use super::{RawFace, RawSolid};
use crate::orientation::EdgeUse;
use crate::work::DisjointSets;

/// Relative to the edges on either side: the widest break that is closed. A wider one is more
/// likely to be a missing edge.
const WIDEST_BREAK: f64 = 0.1;

/// What cannot be closed is left for a later stage to refuse.
pub(super) fn close_loops(raw: &mut RawSolid) {
    let mut pairs = Vec::new();
    for face in &raw.faces {
        find_breaks(raw, face, &mut pairs);
    }
    if pairs.is_empty() {
        return;
    }
    let mut sets = DisjointSets::new(raw.vertices.len());
    for [a, b] in pairs {
        sets.join(a as u32, b as u32);
    }
    for edge in &mut raw.edges {
        edge.ends = edge.ends.map(|end| sets.find(end as u32) as usize);
    }
}

/// The vertices that a loop leaves and reaches as it runs along an edge.
fn ends_of(raw: &RawSolid, (edge, forward): EdgeUse) -> [usize; 2] {
    let [from, to] = raw.edges[edge].ends;
    if forward { [from, to] } else { [to, from] }
}

/// Appends the two vertices at each narrow break in the loops of `face`.
fn find_breaks(raw: &RawSolid, face: &RawFace, pairs: &mut Vec<[usize; 2]>) {
    let distance = |a: usize, b: usize| (raw.vertices[a] - raw.vertices[b]).norm();
    let mut surplus = None;
    // The index of the first edge of the present loop.
    let mut first = 0;
    for (index, &coedge) in face.edges.iter().enumerate() {
        let [_, reached] = ends_of(raw, coedge);
        let start = |index: usize| ends_of(raw, face.edges[index])[0];

        // The loop either returns to its first edge or goes on to the next in the list.
        let mut next = first;
        if index + 1 < face.edges.len()
            && reached != start(first)
            && distance(reached, start(index + 1)) <= distance(reached, start(first))
        {
            next = index + 1;
        } else {
            first = index + 1;
        }
        let left = start(next);
        if left == reached || distance(reached, left) > WIDEST_GAP {
            continue;
        }
        // Edges that are merely listed out of order leave each vertex as often as they reach it.
        let surplus = surplus.get_or_insert_with(|| surplus_arrivals(raw, face));
        let room = size(raw, coedge).min(size(raw, face.edges[next]));
        if surplus[&reached] > 0
            && surplus[&left] < 0
            && distance(reached, left) <= WIDEST_BREAK * room
        {
            pairs.push([reached, left]);
        }
    }
}

/// For each vertex of `face`, how many more of its edges end there than begin.
fn surplus_arrivals(raw: &RawSolid, face: &RawFace) -> FxHashMap<usize, i32> {
    let mut surplus = FxHashMap::default();
    for &coedge in &face.edges {
        let [from, to] = ends_of(raw, coedge);
        *surplus.entry(from).or_insert(0) -= 1;
        *surplus.entry(to).or_insert(0) += 1;
    }
    surplus
}

/// mm. The chord of a straight edge, and the size of the whole curve of any other.
fn size(raw: &RawSolid, (edge, _): EdgeUse) -> f64 {
    let edge = &raw.edges[edge];
    match &edge.carrier {
        Some(carrier) if !carrier.is_straight() => carrier.bounds().diameter(),
        _ => (raw.vertices[edge.ends[0]] - raw.vertices[edge.ends[1]]).norm(),
    }
}

#[cfg(test)]
mod tests {
    use locule_geometry::Vector;

    use crate::import::Brep;
    use crate::import::fixtures::tetrahedron;

    #[test]
    fn a_narrow_break_is_closed_and_a_wide_one_is_refused() {
        let broken = |width: f64| {
            let mut raw = tetrahedron();
            raw.vertices.push(raw.vertices[0] + Vector::y() * width);
            raw.edges[0].ends[0] = 4;
            Brep::new(raw)
        };
        for width in [0.0, 1e-4] {
            assert!((broken(width).unwrap().volume - 36.0).abs() < 1e-9);
        }
        assert!(broken(0.9).unwrap_err().problem.contains("does not close"));
    }
}
