//! Checks that the faces of a polyhedron form one closed shell, and finds its outside.

use rustc_hash::FxHashMap;

use super::facet::Facet;

/// The use of an edge by a facet.
struct EdgeUse {
    facet: usize,
    /// Whether the facet runs along the edge from the lower index of a point to the higher.
    ascends: bool,
}

/// Whether the normal of each facet points into the solid. The error says what is wrong with the
/// shell.
pub(super) fn inward_facets(facets: &[Facet]) -> Result<Vec<bool>, String> {
    let mut flips = flips_to_match_first(facets)?;

    // By the divergence theorem this is three times the volume, if the first facet faces outwards.
    let mut volume = 0.0;
    for (facet, &is_flipped) in facets.iter().zip(&flips) {
        let height = (facet.frame.origin - facets[0].frame.origin).dot(&facet.frame.z);
        volume += height * if is_flipped { -facet.area } else { facet.area };
    }
    if volume < 0.0 {
        for is_flipped in &mut flips {
            *is_flipped = !*is_flipped;
        }
    }
    Ok(flips)
}

/// Whether each facet has to be flipped to face the same side of the shell as the first.
fn flips_to_match_first(facets: &[Facet]) -> Result<Vec<bool>, String> {
    let mut uses_by_edge: FxHashMap<(usize, usize), Vec<EdgeUse>> = FxHashMap::default();
    for (index, facet) in facets.iter().enumerate() {
        for (a, b) in facet.coedges() {
            let uses = uses_by_edge.entry((a.min(b), a.max(b))).or_default();
            uses.push(EdgeUse {
                facet: index,
                ascends: a < b,
            });
        }
    }

    // Two facets face the same side if they run along their common edge in opposite directions.
    let mut flips: Vec<Option<bool>> = vec![None; facets.len()];
    let mut pending = vec![(0, false)];
    while let Some((index, is_flipped)) = pending.pop() {
        if let Some(known) = flips[index] {
            if known != is_flipped {
                return Err("the faces have no consistent outside".into());
            }
            continue;
        }
        flips[index] = Some(is_flipped);
        for (a, b) in facets[index].coedges() {
            let uses = &uses_by_edge[&(a.min(b), a.max(b))];
            if uses.len() != 2 {
                return Err(format!(
                    "the edge between points {a} and {b} is in {} faces; a closed shell needs 2",
                    uses.len()
                ));
            }
            for other in uses {
                if other.facet != index {
                    let runs_alike = other.ascends == (a < b);
                    pending.push((other.facet, is_flipped != runs_alike));
                }
            }
        }
    }

    if let Some(stray) = flips.iter().position(Option::is_none) {
        return Err(format!(
            "face {stray} is not joined to face 0; give each shell its own feature"
        ));
    }
    Ok(flips.into_iter().flatten().collect())
}
