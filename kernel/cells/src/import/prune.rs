//! Drops the vertices that only a seam, or the start of a closed curve, called for.

use locule_geometry::tolerance::HEALED;

use super::{Brep, BrepEdge};

/// Also numbers the remaining vertices in the order in which the edges reach them.
pub(super) fn prune_vertices(brep: &mut Brep) {
    let mut degrees = vec![0; brep.vertices.len()];
    for edge in &brep.edges {
        if let Some([from, to]) = edge.vertices {
            degrees[from as usize] += 1;
            degrees[to as usize] += 1;
        }
    }
    let mut kept = Vec::new();
    let mut renumbered = vec![None; brep.vertices.len()];
    for index in 0..brep.edges.len() {
        if has_needless_vertex(brep, &brep.edges[index], &degrees) {
            brep.edges[index].vertices = None;
        }
        let Some(ends) = &mut brep.edges[index].vertices else {
            continue;
        };
        for end in ends {
            let old = *end as usize;
            *end = *renumbered[old].get_or_insert_with(|| {
                kept.push(brep.vertices[old]);
                kept.len() as u32 - 1
            });
        }
    }
    brep.vertices = kept;
}

/// Whether `edge` is a closed curve whose vertex is on no other edge, and at no apex of its faces.
fn has_needless_vertex(brep: &Brep, edge: &BrepEdge, degrees: &[u32]) -> bool {
    let Some([from, to]) = edge.vertices else {
        return false;
    };
    let point = &brep.vertices[from as usize];
    from == to
        && degrees[from as usize] == 2
        && edge.span.is_closed()
        && !brep
            .surfaces_along(edge)
            .any(|surface| surface.is_apex(point, HEALED))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::{cylinder, tetrahedron};
    use crate::import::weld::weld;

    #[test]
    fn circles_lose_their_vertices_and_polygons_keep_theirs() {
        for (raw, expected) in [(cylinder(), 0), (tetrahedron(), 4)] {
            let mut brep = weld(raw).unwrap();
            prune_vertices(&mut brep);
            assert_eq!(brep.vertices.len(), expected);
            assert_eq!(brep.edges[0].vertices.is_some(), expected > 0);
        }
    }
}
