//! Merges the faces and the solids that removed cells divided.
//!
//! The largest of each set is its *survivor*. It keeps its slot, and the others are poured into it,
//! so the cost follows the small ones.

use rustc_hash::FxHashMap;

use crate::pipeline::{Failure, Pass};
use crate::store::{FaceKey, Key, SolidKey};
use crate::work::{DisjointSets, distinct};

/// The sets of two or more keys that `pairs` connect, each ascending.
fn connected_sets<K: Key>(pairs: &[[K; 2]]) -> Vec<Vec<K>> {
    let keys = distinct(pairs.as_flattened().iter().copied());
    let mut sets = DisjointSets::new(keys.len());
    for pair in pairs {
        let [a, b] = pair.map(|key| keys.partition_point(|other| *other < key) as u32);
        sets.join(a, b);
    }
    let mut members = vec![Vec::new(); keys.len()];
    for (root, key) in sets.into_labels().into_iter().zip(keys) {
        members[root as usize].push(key);
    }
    members.retain(|set| set.len() > 1);
    members
}

/// Returns the survivor that each other face went into.
pub(super) fn faces(pass: &mut Pass, pairs: &[[FaceKey; 2]]) -> FxHashMap<FaceKey, FaceKey> {
    let mut survivors = FxHashMap::default();
    for mut set in connected_sets(pairs) {
        set.sort_by_key(|face| pass.complex().boundary_size(*face));
        let Some(survivor) = set.pop() else { continue };
        pass.merge_faces(survivor, &set);
        for face in set {
            survivors.insert(face, survivor);
        }
    }
    survivors
}

pub(super) fn solids(pass: &mut Pass, pairs: &[[SolidKey; 2]]) -> Result<(), Failure> {
    for mut set in connected_sets(pairs) {
        let solids = &pass.complex().solids;
        set.sort_by_key(|key| (*key == SolidKey::OUTSIDE, solids[*key].sides.len()));
        let Some(survivor) = set.pop() else { continue };
        for &key in &set {
            if solids[key].owners != solids[survivor].owners {
                let place = solids[key].bounds.centre();
                let reason = "merged solids have different owners";
                return Err(Failure::new(place, &[], reason));
            }
        }
        pass.merge_solids(survivor, &set);
    }
    Ok(())
}
