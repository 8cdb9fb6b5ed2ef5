//! Joins the sides of faces into shells, and makes solids of those.
//!
//! Two sides are in one shell if they bound the same wedge around an edge. A shell with a positive
//! volume is the outer shell of a solid, and any other is a cavity in one. Each new face lies in one
//! old solid, its *parent*. What is left of a parent keeps the parent's slot.
//!
//! Changes: adds solids with their owners, gives every new side a solid, and moves old sides and
//! volume from parents to the solids that are cut off.

mod cavities;
mod measure;
mod parents;
mod search;
mod shells;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use self::measure::Shell;
use self::search::ShellSearch;
use self::shells::Shells;
use super::pass::NewSolid;
use super::step6_faces::FaceChanges;
use super::{Failure, Halt, Pass};
use crate::store::{Complex, SolidKey};

/// More shells than this are measured or nested in parallel.
const SHELLS_GRAIN: usize = 100;

pub(super) fn run(pass: &mut Pass, faces: &FaceChanges) -> Result<(), Halt> {
    let complex = pass.complex();
    let has_old_faces = faces.new.len() < complex.faces.len();
    let mut search = ShellSearch::new(complex, &faces.new, pass.open_edges());
    let parents = parents::of_new_faces(complex, &search, &faces.new)?;
    let walked = parents::search_each(complex, &mut search, &parents);
    let shells = Shells::new(search, parents);

    let measured = measure::finished_shells(pass, &shells)?;
    let (outers, cavities): (Vec<&Shell>, Vec<&Shell>) =
        measured.iter().flatten().partition(|shell| shell.is_outer);
    let (survivors, cut_off) = choose_survivors(complex, outers, &walked)?;
    let hosts = cavities::find_hosts(pass, &shells, &cut_off, &cavities)?;

    // A shell that was not walked to its end is a large one that its parent keeps.
    for (side, parent) in shells.new_sides_of_unfinished() {
        pass.assign_side(side, parent);
    }
    let keys = add_solids(pass, &cut_off, has_old_faces);
    for survivor in survivors {
        give_shell(pass, survivor, survivor.parent);
        pass.set_solid_bounds(survivor.parent, survivor.bounds);
    }
    for (cavity, host) in cavities.iter().zip(hosts) {
        give_shell(pass, cavity, host.map_or(cavity.parent, |it| keys[it]));
    }
    if has_old_faces {
        cavities::move_old(pass, &shells, &cut_off, &keys, &faces.divided)?;
        note_splits(pass, &cut_off, &keys);
    }
    Ok(())
}

/// Divides the outer shells into the survivors and those that are cut off.
///
/// A parent that was `walked` whole has no outer shell but these, and the largest of them takes its
/// place. Any other parent still has its own.
fn choose_survivors<'a>(
    complex: &Complex,
    outers: Vec<&'a Shell<'a>>,
    walked: &FxHashSet<SolidKey>,
) -> Result<(Vec<&'a Shell<'a>>, Vec<&'a Shell<'a>>), Failure> {
    let mut largest: FxHashMap<SolidKey, &Shell> = FxHashMap::default();
    for &outer in &outers {
        if walked.contains(&outer.parent) {
            let best = largest.entry(outer.parent).or_insert(outer);
            if outer.volume > best.volume {
                *best = outer;
            }
        }
    }
    for parent in walked {
        if !largest.contains_key(parent) {
            let place = complex.solids[*parent].bounds.centre();
            return Err(Failure::new(place, &[], "a solid has no outer shell"));
        }
    }
    let is_survivor = |outer: &&Shell| {
        let best = largest.get(&outer.parent);
        best.is_some_and(|best| best.set == outer.set)
    };
    Ok(outers.into_iter().partition(is_survivor))
}

/// Makes a solid of each outer shell, out of its parent.
fn add_solids(pass: &mut Pass, outers: &[&Shell], has_old_faces: bool) -> Vec<SolidKey> {
    let mut solids = Vec::with_capacity(outers.len());
    for outer in outers {
        if has_old_faces {
            for &side in outer.sides {
                pass.unassign_side(side);
            }
            pass.add_volume(outer.parent, -outer.volume);
        }
        solids.push(NewSolid {
            sides: outer.sides,
            owners: &outer.owners,
            volume: outer.volume,
            bounds: &outer.bounds,
        });
    }
    pass.add_solids(&solids)
}

fn give_shell(pass: &mut Pass, shell: &Shell, solid: SolidKey) {
    for &side in shell.sides {
        pass.assign_side(side, solid);
    }
    pass.transfer_volume(shell.volume, shell.parent, solid);
}

/// Notes for each parent that the solids with these `keys` were cut off from it.
fn note_splits(pass: &mut Pass, cut_off: &[&Shell], keys: &[SolidKey]) {
    let mut pairs: Vec<(SolidKey, SolidKey)> = Vec::with_capacity(keys.len());
    for (outer, &key) in cut_off.iter().zip(keys) {
        if outer.parent != SolidKey::OUTSIDE {
            pairs.push((outer.parent, key));
        }
    }
    pairs.sort_unstable();
    for of_parent in pairs.chunk_by(|(a, _), (b, _)| a == b) {
        let (parent, _) = of_parent[0];
        let parts: Vec<SolidKey> = of_parent.iter().map(|(_, part)| *part).collect();
        pass.note_solid_split(parent, &parts);
    }
}
