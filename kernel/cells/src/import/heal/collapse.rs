//! Shrinks to a vertex each edge that is too short for any tolerance that covers the gaps at its ends.

use locule_geometry::tolerance::LEAST_COVER;

use crate::import::{Brep, BrepEdge};
use crate::work::DisjointSets;

/// Gaps at its ends. A spur that is shorter than this goes too.
const LONGEST_SPUR: f64 = 8.0;

/// Says whether any edge went. None does if a face would lose all its edges.
pub(super) fn collapse_short_edges(brep: &mut Brep) -> bool {
    // Each end of an edge claims the points within one tolerance of it.
    let gaps = brep.vertex_gaps();
    let is_too_short = |edge: &BrepEdge| {
        let ends = edge.vertices.iter().flatten();
        let gap = ends.map(|end| gaps[*end as usize]).fold(0.0, f64::max);
        let Some(chord) = brep.chord(edge).filter(|chord| *chord < LONGEST_SPUR * gap) else {
            return false;
        };
        let length = edge.span.length().max(chord);
        length < 2.0 * LEAST_COVER * gap || (length < LONGEST_SPUR * gap && is_spur(brep, edge))
    };
    let is_short: Vec<bool> = brep.edges.iter().map(is_too_short).collect();
    if !is_short.contains(&true) {
        return false;
    }
    for face in &brep.faces {
        if !face.edges.is_empty() && face.edges.iter().all(|&(edge, _)| is_short[edge]) {
            return false;
        }
    }
    remove_edges(brep, &is_short);
    true
}

/// Whether `edge` only doubles back along a longer edge that has overshot its true end.
fn is_spur(brep: &Brep, edge: &BrepEdge) -> bool {
    let Some([from, to]) = edge.vertices else {
        return false;
    };
    for other in &brep.edges {
        let Some(ends) = other.vertices else { continue };
        for (shared, free) in [(from, to), (to, from)] {
            if ends.contains(&shared) && !ends.contains(&free) {
                let point = brep.vertices[free as usize];
                let (_, foot) = other.span.closest(&point);
                if (foot - point).norm() <= LEAST_COVER * other.gap {
                    return true;
                }
            }
        }
    }
    false
}

/// Merges the ends of each removed edge at their midpoint.
fn remove_edges(brep: &mut Brep, is_removed: &[bool]) {
    let mut merged = DisjointSets::new(brep.vertices.len());
    let mut renumbered = vec![None; brep.edges.len()];
    for (index, edge) in std::mem::take(&mut brep.edges).into_iter().enumerate() {
        if is_removed[index]
            && let Some(ends) = edge.vertices
        {
            let [a, b] = ends.map(|end| merged.find(end));
            let midpoint = brep.vertices[a as usize].lerp(&brep.vertices[b as usize], 0.5);
            merged.join(a, b);
            brep.vertices[merged.find(a) as usize] = midpoint;
        } else {
            renumbered[index] = Some(brep.edges.len());
            brep.edges.push(edge);
        }
    }
    for edge in &mut brep.edges {
        if let Some(ends) = &mut edge.vertices {
            *ends = ends.map(|end| merged.find(end));
        }
    }
    for face in &mut brep.faces {
        for (old, forward) in std::mem::take(&mut face.edges) {
            if let Some(new) = renumbered[old] {
                face.edges.push((new, forward));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::polyhedron;
    use crate::import::weld::weld;

    #[test]
    fn the_short_ridge_of_a_roof_becomes_the_tip_of_a_pyramid() {
        let base = [[-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.]];
        let points = [&base[..], &[[-1e-4, 0.0, 1.0], [1e-4, 0.0, 1.0]]].concat();
        let faces: [&[usize]; 5] = [
            &[3, 2, 1, 0],
            &[0, 1, 5, 4],
            &[1, 2, 5],
            &[2, 3, 4, 5],
            &[3, 0, 4],
        ];
        let mut brep = weld(polyhedron(&points, &faces)).unwrap();
        brep.edges.iter_mut().for_each(|edge| edge.gap = 1e-5);
        assert!(!collapse_short_edges(&mut brep));
        brep.edges.iter_mut().for_each(|edge| edge.gap = 1e-4);
        assert!(collapse_short_edges(&mut brep));
        assert_eq!((brep.edges.len(), brep.faces[1].edges.len()), (8, 3));
        assert_eq!(brep.vertices[4], [0.0, 0.0, 1.0].into());
    }
}
