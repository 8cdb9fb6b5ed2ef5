//! Gives old solids their fresh owners, and makes the check that ends every imprint.
//!
//! Each shell has found its owners by itself, by testing one point against the operands. Crossing a
//! face must now enter or leave exactly the operands that the face bounds.
//!
//! Changes: the owners of old solids that are inside a fresh operand.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::step6_faces::FaceChanges;
use super::{Failure, Halt, Pass, Scope};
use crate::inspect::{Witness, owners_agree};
use crate::store::{Coedge, Complex, EdgeKey, FaceKey, OperandKey, Owners, SideKey, SolidKey};
use crate::work::distinct;

/// More faces than this are checked in parallel.
const FACES_GRAIN: usize = 2000;

/// The owners of more solids than this are found in parallel.
const SOLIDS_GRAIN: usize = 500;

/// So many edges of a face are asked for its owners, when the cause of a failure is sought.
const MOST_EDGES_ASKED: usize = 200;

pub(super) fn run(pass: &mut Pass, scope: &Scope, faces: &FaceChanges) -> Result<(), Halt> {
    let mut old = pass.complex().faces_near(&scope.windows);
    old.extend_from_slice(&faces.divided);
    let old = distinct(old);
    if scope.is_incremental() {
        add_fresh_owners(pass, &[&old[..], &faces.new].concat())?;
    }
    match check(pass, &old).and_then(|()| check(pass, &faces.new)) {
        Err(Halt::Failed(failures)) => {
            let causes = find_causes(pass, &[&old[..], &faces.new].concat());
            causes.and(Err(Halt::Failed(failures)))
        }
        result => result,
    }
}

/// Fails at each face whose own edges disagree about the owners beside it.
///
/// One lost section or one wrong order joins two shells, and then the owners disagree all over
/// them. The fault itself is on a face that has a part in each.
fn find_causes(pass: &Pass, faces: &[FaceKey]) -> Result<(), Halt> {
    let complex = pass.complex();
    type Known = FxHashMap<EdgeKey, Owners>;
    pass.each(faces, SOLIDS_GRAIN, |&face, known: &mut Known| {
        let is_shared = |coedge: Coedge| complex.edges[coedge.edge()].support.len() > 1;
        if !complex.coedges_of(face).any(is_shared) {
            return Ok(());
        }
        let mut votes = Vec::new();
        for coedge in complex.coedges_of(face).take(MOST_EDGES_ASKED) {
            let witness = Witness::at(complex, face.side(true), coedge);
            let around = known.entry(coedge.edge()).or_insert_with(|| {
                complex.operands_around(&witness.point, &complex.edges[coedge.edge()].support)
            });
            votes.push((
                witness.owners_among(complex, around.clone()),
                coedge,
                witness.point,
            ));
        }
        let count = |owners: &Owners| votes.iter().filter(|(other, ..)| other == owners).count();
        match votes.iter().min_by_key(|(owners, ..)| count(owners)) {
            Some((owners, coedge, point)) if count(owners) < votes.len() => {
                let edge = &complex.edges[coedge.edge()];
                let support = [&edge.support[..], &complex.faces[face].support].concat();
                let reason = "a face is partly inside a feature and partly outside";
                Err(Failure::new(*point, &support, reason))
            }
            _ => Ok(()),
        }
    })?;
    Ok(())
}

/// Finds the owners of the solids at `faces` again. A solid that a fresh operand holds whole has no
/// new shell to tell it so, and neither has the survivor of one that was divided.
fn add_fresh_owners(pass: &mut Pass, faces: &[FaceKey]) -> Result<(), Halt> {
    let complex = pass.complex();
    let mut solids: Vec<(SolidKey, SideKey)> = Vec::with_capacity(2 * faces.len());
    for face in faces {
        for side in face.sides() {
            solids.push((complex.solid_at(side), side));
        }
    }
    solids.sort_unstable();
    solids.dedup_by_key(|(solid, _)| *solid);
    let chunks = pass.each(&solids, SOLIDS_GRAIN, |&(solid, side), all: &mut Vec<_>| {
        if let Some(owners) = changed_owners(complex, solid, side)? {
            all.push((solid, owners));
        }
        Ok(())
    })?;
    for (solid, owners) in chunks.into_iter().flatten() {
        pass.set_owners(solid, owners);
    }
    Ok(())
}

/// The owners of the solid at `side`, if they are more than it has.
fn changed_owners(
    complex: &Complex,
    solid: SolidKey,
    side: SideKey,
) -> Result<Option<Owners>, Failure> {
    let is_old = |owner: &&OperandKey| !complex.operands.is_fresh(**owner);
    let known = &complex.solids[solid].owners;
    // A solid with a fresh owner got its owners in this pass.
    if solid == SolidKey::OUTSIDE || !known.iter().all(|owner| is_old(&owner)) {
        return Ok(None);
    }
    let owners = Witness::new(complex, side).owners(complex);
    if !owners.iter().filter(is_old).eq(known) {
        let reason = "a solid is not inside the features that own it";
        return Err(Failure::at_face(complex, side.face(), reason));
    }
    Ok((owners.len() > known.len()).then_some(owners))
}

fn check(pass: &Pass, faces: &[FaceKey]) -> Result<(), Halt> {
    let complex = pass.complex();
    pass.each(faces, FACES_GRAIN, |&face, (): &mut ()| {
        if owners_agree(complex, face) {
            return Ok(());
        }
        let reason = "the owners on the two sides of a face disagree";
        Err(Failure::at_face(complex, face, reason))
    })?;
    Ok(())
}
