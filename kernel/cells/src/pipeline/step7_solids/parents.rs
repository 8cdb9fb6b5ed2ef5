//! Finds the old solid that each new face lies in, and searches each of those as far as needed.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::search::ShellSearch;
use crate::inspect::{Witness, solid_holding};
use crate::pipeline::Failure;
use crate::store::{Complex, FaceKey, Key, SolidKey};
use crate::work::distinct;

/// The parent of each of the `new` faces.
pub(super) fn of_new_faces(
    complex: &Complex,
    search: &ShellSearch,
    new: &[FaceKey],
) -> Result<Vec<SolidKey>, Failure> {
    if new.len() == complex.faces.len() {
        return Ok(vec![SolidKey::OUTSIDE; new.len()]);
    }
    // Both sides of a new face are in one parent, and so is all that is joined to either.
    let mut connected = search.sets.clone();
    for face in 0..new.len() as u32 {
        connected.join(2 * face, 2 * face + 1);
    }
    let roots = connected.into_labels();

    // New faces that reach an old side are in that side's solid.
    let mut parent_of_root = vec![SolidKey::UNSET; search.new_sides];
    for (&side, &root) in search.sides.iter().zip(&roots).skip(search.new_sides) {
        let parent = &mut parent_of_root[root as usize];
        if parent.is_set() && *parent != complex.solid_at(side) {
            let reason = "a new face lies in two solids";
            return Err(Failure::at_face(complex, side.face(), reason));
        }
        *parent = complex.solid_at(side);
    }
    // The others float in their parent, which is found from a point.
    let mut parents = Vec::with_capacity(new.len());
    for (index, &face) in new.iter().enumerate() {
        let parent = &mut parent_of_root[roots[2 * index] as usize];
        if !parent.is_set() {
            *parent = old_solid_around(complex, face)?;
        }
        parents.push(*parent);
    }
    Ok(parents)
}

fn old_solid_around(complex: &Complex, face: FaceKey) -> Result<SolidKey, Failure> {
    let witness = Witness::new(complex, face.side(true));
    let mut owners = witness.owners(complex);
    owners.retain(|operand| !complex.operands.is_fresh(*operand));
    solid_holding(complex, &witness.point, &owners)
        .ok_or_else(|| Failure::at_face(complex, face, "a new face lies in no solid"))
}

/// Searches each parent whose sides were reached, until at most one of its sets is unfinished and
/// that one is on its outer shell. Returns the parents for which all sets had to be finished.
pub(super) fn search_each(
    complex: &Complex,
    search: &mut ShellSearch,
    parents: &[SolidKey],
) -> FxHashSet<SolidKey> {
    let mut started = Vec::new();
    for node in search.new_sides..search.sides.len() {
        let parent = complex.solid_at(search.sides[node]);
        started.push((parent, search.sets.find(node as u32)));
    }
    let mut unfinished: BTreeMap<SolidKey, Vec<u32>> = BTreeMap::new();
    for (parent, set) in distinct(started) {
        unfinished.entry(parent).or_default().push(set);
    }
    for sets in unfinished.values_mut() {
        *sets = search.spread(complex, std::mem::take(sets), 1);
    }

    // If little of a parent's volume is outside the finished shells, its outer shell may be among
    // those, and the unfinished set a cavity. That set is then finished too. The outside has no
    // outer shell.
    let mut reached: Vec<SolidKey> = unfinished.keys().copied().collect();
    reached.retain(|parent| *parent != SolidKey::OUTSIDE);
    for parent in mostly_finished(complex, search, parents, &reached) {
        search.spread(complex, unfinished.remove(&parent).unwrap_or_default(), 0);
    }
    let walked = mostly_finished(complex, search, parents, &reached);
    walked.into_iter().collect()
}

/// Those of the `reached` solids, which are sorted, that have less than half their volume or none of
/// their sides outside the finished shells.
fn mostly_finished(
    complex: &Complex,
    search: &mut ShellSearch,
    parents: &[SolidKey],
    reached: &[SolidKey],
) -> Vec<SolidKey> {
    if reached.is_empty() {
        return Vec::new();
    }
    let solids = reached.iter().map(|key| &complex.solids[*key]);
    let mut volumes_left: Vec<f64> = solids.clone().map(|solid| solid.volume).collect();
    let mut sides_left: Vec<usize> = solids.map(|solid| solid.sides.len()).collect();
    for node in 0..search.sides.len() {
        let set = search.sets.find(node as u32);
        if let Ok(index) = reached.binary_search(&parents[set as usize / 2])
            && search.is_finished(set)
        {
            let first_face = search.sides[set as usize].face();
            let origin = complex.faces[first_face].bounds.centre();
            volumes_left[index] -= complex.volume_share(search.sides[node], &origin);
            if node >= search.new_sides {
                sides_left[index] -= 1;
            }
        }
    }
    let mut found = Vec::new();
    for (index, &key) in reached.iter().enumerate() {
        // A sliver's volume is noise, which is why its sides are counted as well.
        if sides_left[index] == 0 || volumes_left[index] < 0.5 * complex.solids[key].volume {
            found.push(key);
        }
    }
    found
}
