//! Checks that a raw solid is closed, and gives it the kernel's kind of topology.
//!
//! Files cut closed surfaces open along seams, and put edges without length at poles. The kernel
//! has neither, so both are dropped, and the ends of a dropped edge without length become one
//! vertex.

use locule_geometry::tolerance::{HEALED, REACH};
use locule_geometry::{Point, Span};

use super::raw::edge_lists;
use super::trim::trimmed;
use super::{Brep, BrepEdge, Flaw, RawEdge, RawFace, RawSolid};
use crate::orientation::uses_by_edge;
use crate::work::DisjointSets;

/// mm. A closed curve whose box is no larger than this is a point, written with rounding.
pub(super) const SMALLEST_LOOP: f64 = 10.0 * HEALED;

pub(super) fn weld(raw: RawSolid) -> Result<Brep, Flaw> {
    weld_faces(raw, true)
}

/// The same for any faces. They need to be closed only if they bound a solid.
pub(super) fn weld_faces(raw: RawSolid, is_solid: bool) -> Result<Brep, Flaw> {
    let RawSolid {
        vertices,
        edges: raw_edges,
        mut faces,
    } = raw;
    faces.retain(|face| !is_point_face(face, &raw_edges, &vertices));
    let uses = uses_by_edge(&edge_lists(&faces), raw_edges.len());
    let survivors = merge_vertices(&raw_edges, &vertices);

    // For each raw edge that is kept: its new number, and whether it runs the other way.
    let mut renumbered = vec![None; raw_edges.len()];
    let mut edges = Vec::with_capacity(raw_edges.len());
    for (index, raw_edge) in raw_edges.iter().enumerate() {
        check_ends(raw_edge, &vertices)?;
        let ends = raw_edge.ends.map(|end| survivors[end]);
        if let Some((edge, backward)) =
            weld_edge(raw_edge, ends, &uses[index], &vertices, is_solid)?
        {
            renumbered[index] = Some((edges.len(), backward));
            edges.push(edge);
        }
    }
    for face in &mut faces {
        for (old, forward) in std::mem::take(&mut face.edges) {
            if let Some((new, backward)) = renumbered[old] {
                face.edges.push((new, forward != backward));
            }
        }
    }
    Ok(Brep {
        vertices,
        edges,
        faces,
        face_areas: Vec::new(),
        apexes: Vec::new(),
        untangled: Default::default(),
        appearance: None,
        gap: 0.0,
        volume: 0.0,
        area: 0.0,
    })
}

fn ends_coincide(edge: &RawEdge, vertices: &[Point]) -> bool {
    let [from, to] = edge.ends;
    (vertices[from] - vertices[to]).norm() <= HEALED
}

/// Whether `face` has shrunk to a point. On a closed surface, a loop without length bounds all
/// the rest of the surface instead.
fn is_point_face(face: &RawFace, edges: &[RawEdge], vertices: &[Point]) -> bool {
    if face.surface.is_closed() || face.edges.is_empty() {
        return false;
    }
    face.edges.iter().all(|&(edge, _)| {
        let edge = &edges[edge];
        ends_coincide(edge, vertices) && edge.carrier.as_ref().is_none_or(Span::is_straight)
    })
}

/// For each vertex, the one that survives when the coincident ends of each edge are merged.
fn merge_vertices(edges: &[RawEdge], vertices: &[Point]) -> Vec<u32> {
    let mut sets = DisjointSets::new(vertices.len());
    for edge in edges {
        if ends_coincide(edge, vertices) {
            sets.join(edge.ends[0] as u32, edge.ends[1] as u32);
        }
    }
    sets.into_labels()
}

pub(super) fn check_ends(edge: &RawEdge, vertices: &[Point]) -> Result<(), Flaw> {
    for end in edge.ends {
        if !vertices[end].iter().all(|value| value.abs() <= REACH) {
            let problem = format!("an end of the edge is not within ±{REACH:e} mm");
            return Err(Flaw::new(edge.id, problem));
        }
    }
    Ok(())
}

/// In a closed, oriented shell, each edge is used as often forward as backward.
fn check_uses(edge: &RawEdge, uses: &[(usize, bool)]) -> Result<(), Flaw> {
    if uses.len() % 2 == 1 {
        return Err(Flaw::new(edge.id, "the shell is open along this edge"));
    }
    let forward_uses = uses.iter().filter(|(_, forward)| *forward).count();
    if uses.len() != 2 * forward_uses {
        let problem = "the faces along this edge disagree about which side is outside";
        return Err(Flaw::new(edge.id, problem));
    }
    Ok(())
}

/// The edge that `raw` becomes between its merged `ends`, and whether that runs the other way. An
/// edge that is unused, is a seam or has no length becomes none.
fn weld_edge(
    raw: &RawEdge,
    mut ends: [u32; 2],
    uses: &[(usize, bool)],
    vertices: &[Point],
    is_solid: bool,
) -> Result<Option<(BrepEdge, bool)>, Flaw> {
    let is_closed = ends[0] == ends[1];
    let Some(carrier) = &raw.carrier else {
        if is_closed {
            return Ok(None);
        }
        let problem = "the edge's curve has no length, but its ends are apart";
        return Err(Flaw::new(raw.id, problem));
    };
    let has_length =
        !is_closed || (!carrier.is_straight() && carrier.bounds().diameter() > SMALLEST_LOOP);
    if !has_length {
        return Ok(None);
    }
    let is_seam = matches!(uses, [(a, _), (b, _)] if a == b);
    if is_solid || is_seam {
        check_uses(raw, uses)?;
    }
    if uses.is_empty() || is_seam {
        return Ok(None);
    }

    // Between two points of an open curve there is only one way, whichever the file names.
    let mut span = trimmed(carrier, ends.map(|end| &vertices[end as usize]), is_closed);
    let backward = span.end < span.start;
    if backward {
        span = span.between(span.end, span.start);
        ends.reverse();
    }
    let edge = BrepEdge {
        id: raw.id,
        span,
        vertices: Some(ends),
        faces: uses.iter().map(|&(face, _)| face).collect(),
        gap: 0.0,
        end_gaps: [0.0; 2],
    };
    Ok(Some((edge, backward)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::{cylinder, tetrahedron};
    use crate::import::orient::reverse_loops;

    #[test]
    fn a_seam_is_dropped() {
        let brep = weld(cylinder()).unwrap();
        assert_eq!(brep.edges.len(), 2);
        assert_eq!(brep.faces[2].edges, [(0, true), (1, false)]);
        assert_eq!(brep.edges[1].faces, [1, 2]);
    }

    #[test]
    fn an_edge_against_its_line_is_turned_with_its_uses() {
        let mut raw = tetrahedron();
        raw.edges[0].carrier = Some(Span::segment(raw.vertices[2], raw.vertices[0]));
        let brep = weld(raw).unwrap();
        assert_eq!(brep.edges[0].vertices, Some([2, 0]));
        assert_eq!(brep.faces[0].edges[0], (0, false));
    }

    #[test]
    fn open_and_disagreeing_shells_are_refused() {
        let mut open = tetrahedron();
        open.faces.pop();
        let expected = Flaw::new(0, "the shell is open along this edge");
        assert_eq!(weld(open), Err(expected));
        let mut disagreeing = tetrahedron();
        reverse_loops(&mut disagreeing.faces[0]);
        assert!(weld(disagreeing).unwrap_err().problem.contains("disagree"));
    }
}
