//! Checks that the faces of a polyhedron form one closed shell, and finds its outside.

use rustc_hash::FxHashMap;

use super::facet::Facet;
use crate::orientation::{EdgeUse, Orientation, ShellFault, orient_shells};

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
    // An edge is a pair of points, and runs forward from the lower index to the higher.
    let mut numbers: FxHashMap<(usize, usize), usize> = FxHashMap::default();
    let mut faces: Vec<Vec<EdgeUse>> = Vec::with_capacity(facets.len());
    for facet in facets {
        let mut uses = Vec::new();
        for (a, b) in facet.coedges() {
            let next = numbers.len();
            let edge = *numbers.entry((a.min(b), a.max(b))).or_insert(next);
            uses.push((edge, a < b));
        }
        faces.push(uses);
    }
    let faces: Vec<&[EdgeUse]> = faces.iter().map(Vec::as_slice).collect();
    let Orientation { turned, shells } = orient_shells(&faces, numbers.len());

    match shells[0].fault {
        Some(ShellFault::NonOrientable) => Err("the faces have no consistent outside".into()),
        Some(ShellFault::UnpairedEdge { face, index, uses }) => {
            let coedges: Vec<(usize, usize)> = facets[face].coedges().collect();
            let (a, b) = coedges[index];
            Err(format!(
                "the edge between points {a} and {b} is in {uses} faces; a closed shell needs 2"
            ))
        }
        None if shells.len() > 1 => Err(format!(
            "face {} is not joined to face 0; give each shell its own feature",
            shells[1].faces[0]
        )),
        None => Ok(turned),
    }
}
