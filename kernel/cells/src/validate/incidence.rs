//! Checks that each link between two records is known at both ends, and that each loop closes.
//!
//! A link may lead to a slot that is empty, so it is followed with `get` until it has been checked.

use super::{Verdict, require};
use crate::store::{CellKey, Coedge, Complex, EdgeKey, FaceKey, Fin, LoopKey, VertexKey};

/// The most coedges of a loop that is searched for each of its fins. That takes quadratic time, so
/// for a longer loop [`check_fin_count`] stands in.
const LONGEST_SEARCHED_LOOP: usize = 64;

pub(super) fn check(complex: &Complex, cell: CellKey) -> Verdict {
    let support = complex.support_of(cell);
    for element in support {
        let is_live = complex.operands.get(element.operand).is_some();
        require(is_live, "lies on a feature that is gone")?;
    }
    let has_support = !support.is_empty() && support.is_sorted();
    require(cell.dim() == 3 || has_support, "lies on no feature")?;
    match cell {
        CellKey::Vertex(key) => check_vertex(complex, key),
        CellKey::Edge(key) => check_edge(complex, key),
        CellKey::Face(key) => check_face(complex, key),
        CellKey::Solid(key) => {
            let mut sides = complex.sides_of(key);
            let are_its_own = sides.all(|side| complex.solid_at(side) == key);
            require(are_its_own, "lists a side of another solid")
        }
    }
}

/// Each coedge has been seen to have its fin. If there are no more fins than coedges, then each fin
/// has its coedge too.
pub(super) fn check_fin_count(complex: &Complex) -> Verdict {
    let mut fins = 0;
    for (_, edge) in complex.edges.iter() {
        fins += edge.fins.len();
    }
    let mut coedges = 0;
    for (_, record) in complex.loops.iter() {
        coedges += record.coedges.len();
    }
    require(fins == coedges, "the fins and the coedges do not pair up")
}

fn check_vertex(complex: &Complex, key: VertexKey) -> Verdict {
    let vertex = &complex.vertices[key];
    for &edge in &vertex.edges {
        let listed = vertex.edges.iter().filter(|other| **other == edge).count();
        let ends_here = match complex.edges.get(edge).and_then(|edge| edge.ends) {
            Some(ends) => ends.iter().filter(|end| **end == key).count(),
            None => 0,
        };
        require(ends_here == listed, "lists an edge that does not end at it")?;
    }
    for &loop_key in &vertex.loops {
        let lone_vertex = complex.loops.get(loop_key).and_then(|record| record.vertex);
        require(lone_vertex == Some(key), "lists a loop that it is not")?;
    }
    Ok(())
}

fn check_edge(complex: &Complex, key: EdgeKey) -> Verdict {
    let edge = &complex.edges[key];
    let lists_edge = |end: VertexKey| {
        let vertex = complex.vertices.get(end);
        vertex.is_some_and(|vertex| vertex.edges.contains(&key))
    };
    let ends_agree = match edge.ends {
        Some([from, to]) => lists_edge(from) && lists_edge(to),
        None => edge.span.is_closed(),
    };
    require(ends_agree, "has an end that does not list it")?;
    let are_in_loops = edge.fins.iter().all(|fin| is_in_loop(complex, key, fin));
    require(are_in_loops, "has a fin that no loop runs along")
}

fn is_in_loop(complex: &Complex, edge: EdgeKey, fin: &Fin) -> bool {
    let Some(record) = complex.loops.get(fin.loop_key) else {
        return false;
    };
    let Some(face) = complex.faces.get(fin.face) else {
        return false;
    };
    let has_coedge = record.coedges.len() > LONGEST_SEARCHED_LOOP
        || record.coedges.contains(&Coedge::new(edge, fin.forward));
    has_coedge && record.face == fin.face && face.surface == fin.surface
}

fn check_face(complex: &Complex, key: FaceKey) -> Verdict {
    for side in &complex.faces[key].sides {
        let is_live = complex.solids.get(side.solid).is_some();
        require(is_live, "has a side in no solid")?;
    }
    for loop_key in complex.loops_of(key) {
        check_loop(complex, key, loop_key)?;
    }
    Ok(())
}

fn check_loop(complex: &Complex, face: FaceKey, key: LoopKey) -> Verdict {
    // A loop is either one vertex or a cycle of coedges.
    let record = &complex.loops[key];
    let vertex = record.vertex.and_then(|key| complex.vertices.get(key));
    let is_vertex = vertex.is_some_and(|vertex| vertex.loops.contains(&key));
    require(
        record.face == face && is_vertex == record.coedges.is_empty(),
        "has a loop that is not its own",
    )?;
    for coedge in &record.coedges {
        let is_its_fin = |fin: &Fin| fin.loop_key == key && fin.forward == coedge.forward();
        let edge = complex.edges.get(coedge.edge());
        let has_fin = edge.is_some_and(|edge| edge.fins.iter().any(is_its_fin));
        require(has_fin, "runs along an edge that has no fin for it")?;
    }
    for (index, &coedge) in record.coedges.iter().enumerate() {
        let next = record.coedges[(index + 1) % record.coedges.len()];
        let [_, reached] = ends_of(complex, coedge);
        let [left, _] = ends_of(complex, next);
        require(reached == left, "has a loop that does not close")?;
    }
    Ok(())
}

/// The vertices that `coedge` leaves and reaches.
fn ends_of(complex: &Complex, coedge: Coedge) -> [Option<VertexKey>; 2] {
    match complex.edges[coedge.edge()].ends {
        Some([from, to]) if coedge.forward() => [Some(from), Some(to)],
        Some([from, to]) => [Some(to), Some(from)],
        None => [None, None],
    }
}
