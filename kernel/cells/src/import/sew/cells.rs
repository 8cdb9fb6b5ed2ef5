//! Finds the regions that open patches enclose between them, as where a wall divides a box.
//!
//! Such patches meet three or more at an edge. Going round that edge, each two neighbours face one
//! region. The sides of patches that are linked so make up the shell of that region.

use std::collections::BTreeMap;

use locule_geometry::Frame;

use super::nest::solid_within;
use super::{Flaw, RawSolid, Sewn, has_length, inward, probe_step, span_of, turn_over};
use crate::work::DisjointSets;

/// Radians. Faces that leave an edge in directions this close cannot be put in order.
const SAME_DIRECTION: f64 = 1e-6;

/// A face at an edge where patches meet.
#[derive(Clone, Copy)]
struct Fin {
    patch: usize,
    face: usize,
    forward: bool,
}

/// The number of the front or the back of a patch.
fn side(patch: usize, is_front: bool) -> u32 {
    2 * patch as u32 + u32::from(is_front)
}

/// Adds the shell of each region that the open `patches` enclose to `sewn`, and then the patches
/// that are in none. The faces of each patch agree about their sides.
pub(super) fn find_cells(
    raw: &RawSolid,
    patches: &[Vec<usize>],
    sewn: &mut Sewn,
) -> Result<(), Flaw> {
    let mut fans = vec![Vec::new(); raw.edges.len()];
    for (patch, faces) in patches.iter().enumerate() {
        for &face in faces {
            for &(edge, forward) in &raw.faces[face].edges {
                if has_length(&raw.edges[edge], &raw.vertices) {
                    fans[edge].push(Fin {
                        patch,
                        face,
                        forward,
                    });
                }
            }
        }
    }
    drop_loose_patches(raw, patches, &mut fans);

    let mut is_used = vec![false; patches.len()];
    for sides in regions(raw, patches.len(), &fans)? {
        let mut faces = Vec::new();
        let mut is_facing = Vec::new();
        for &(patch, is_front) in &sides {
            faces.extend(&patches[patch]);
            is_facing.resize(faces.len(), is_front);
        }
        // The faces of a shell look away from its region.
        let mut shell = raw.part(&faces);
        for (face, is_facing) in shell.faces.iter_mut().zip(is_facing) {
            if is_facing {
                turn_over(face);
            }
        }
        if is_around_its_region(&shell)? {
            sewn.closed.push(shell);
            for (patch, _) in sides {
                is_used[patch] = true;
            }
        }
    }
    for (faces, is_used) in patches.iter().zip(is_used) {
        if !is_used {
            sewn.open.push(raw.part(faces));
        }
    }
    Ok(())
}

/// Takes out of `fans` each patch with a free edge, and each that is left with one by that.
fn drop_loose_patches(raw: &RawSolid, patches: &[Vec<usize>], fans: &mut [Vec<Fin>]) {
    let mut pending: Vec<usize> = (0..fans.len()).collect();
    while let Some(edge) = pending.pop() {
        let [Fin { patch, .. }] = fans[edge][..] else {
            continue;
        };
        for &face in &patches[patch] {
            for &(edge, _) in &raw.faces[face].edges {
                fans[edge].retain(|fin| fin.patch != patch);
                pending.push(edge);
            }
        }
    }
}

/// For each region, the patches around it, and whether it is in front of each.
fn regions(
    raw: &RawSolid,
    patch_count: usize,
    fans: &[Vec<Fin>],
) -> Result<Vec<Vec<(usize, bool)>>, Flaw> {
    // A face that runs forward along an edge has its front towards the next face around it.
    let mut sides = DisjointSets::new(2 * patch_count);
    for (edge, fan) in fans.iter().enumerate() {
        let fan = in_radial_order(raw, edge, fan)?;
        for (index, fin) in fan.iter().enumerate() {
            let next = fan[(index + 1) % fan.len()];
            sides.join(
                side(fin.patch, fin.forward),
                side(next.patch, !next.forward),
            );
        }
    }
    let mut is_present = vec![false; patch_count];
    for fin in fans.iter().flatten() {
        is_present[fin.patch] = true;
    }

    // A patch with one region on both its sides only stands in that region.
    let mut regions: BTreeMap<u32, Vec<(usize, bool)>> = BTreeMap::new();
    for (patch, is_present) in is_present.into_iter().enumerate() {
        let [back, front] = [false, true].map(|is_front| sides.find(side(patch, is_front)));
        if is_present && back != front {
            regions.entry(back).or_default().push((patch, false));
            regions.entry(front).or_default().push((patch, true));
        }
    }
    Ok(regions.into_values().collect())
}

/// The `fan` of an edge, anticlockwise about the edge's direction.
fn in_radial_order(raw: &RawSolid, edge: usize, fan: &[Fin]) -> Result<Vec<Fin>, Flaw> {
    if fan.len() <= 2 {
        return Ok(fan.to_vec());
    }
    let edge = &raw.edges[edge];
    let unordered = || {
        Flaw::new(
            edge.id,
            "two of the faces along this edge lie on each other",
        )
    };
    let (span, backward) = span_of(edge, &raw.vertices).ok_or_else(unordered)?;
    let (point, _) = span.witness();
    let heading = span.heading(&point).normalize() * if backward { -1.0 } else { 1.0 };
    let length = span.bounds().diameter();
    let steps = fan
        .iter()
        .map(|fin| probe_step(&raw.faces[fin.face], &point, length));
    let step = steps.fold(length, f64::min);

    let frame = Frame::about(point, heading);
    let mut bearings = Vec::with_capacity(fan.len());
    for fin in fan {
        let way = if fin.forward { heading } else { -heading };
        let direction = inward(&raw.faces[fin.face], &point, &way, step);
        bearings.push((frame.azimuth(&direction), *fin));
    }
    bearings.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (index, (bearing, _)) in bearings.iter().enumerate() {
        let (next, _) = bearings[(index + 1) % bearings.len()];
        if (0.5 * (next - bearing)).sin().abs() < SAME_DIRECTION {
            return Err(unordered());
        }
    }
    Ok(bearings.into_iter().map(|(_, fin)| fin).collect())
}

/// Whether the region behind the faces of `shell` is its inside. The shell of the space around all
/// the cells is inside out, and making a solid of it turns its faces over.
fn is_around_its_region(shell: &RawSolid) -> Result<bool, Flaw> {
    let solid = solid_within(shell)?;
    let first = &solid.faces[0];
    let mut given = shell.faces.iter();
    let given = given.find(|face| face.id == first.id && face.surface == first.surface);
    Ok(given.is_some_and(|face| face.reversed == first.reversed))
}
