//! Puts each cavity in the smallest solid around it.
//!
//! The *host* of a cavity is an outer shell that was cut off from the same parent and has the same
//! owners. A cavity with no host stays in what is left of its parent.

use locule_geometry::{Bounds, BoxSet};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::SHELLS_GRAIN;
use super::measure::Shell;
use super::shells::Shells;
use crate::inspect::{Witness, encloses, volume_of};
use crate::pipeline::{Failure, Halt, Pass};
use crate::store::{Complex, FaceKey, OperandKey, SideKey, SolidKey};
use crate::work::distinct;

/// Some outer shells, ready to be searched by their boxes.
struct OuterShells<'a> {
    /// Each with a number of the caller's choice.
    shells: Vec<(usize, &'a Shell<'a>)>,
    set: BoxSet,
}

impl<'a> OuterShells<'a> {
    fn new(shells: Vec<(usize, &'a Shell<'a>)>) -> Self {
        let set = BoxSet::new(&shells, |(_, shell)| shell.bounds);
        Self { shells, set }
    }

    /// Those whose boxes meet `window` and that pass `test`, smallest first.
    fn near(
        &self,
        window: &Bounds,
        test: &dyn Fn(&Shell) -> bool,
    ) -> SmallVec<[(usize, &'a Shell<'a>); 4]> {
        let mut near: SmallVec<[(usize, &Shell); 4]> = SmallVec::new();
        self.set.search(
            &self.shells,
            |(_, shell)| shell.bounds,
            window,
            |_, &(number, shell)| {
                if test(shell) {
                    near.push((number, shell));
                }
            },
        );
        near.sort_unstable_by(|(m, a), (n, b)| a.volume.total_cmp(&b.volume).then(m.cmp(n)));
        near
    }
}

/// For each of the new `cavities`, the index of its host among `outers`.
pub(super) fn find_hosts(
    pass: &Pass,
    shells: &Shells,
    outers: &[&Shell],
    cavities: &[&Shell],
) -> Result<Vec<Option<usize>>, Halt> {
    let mut wanted: FxHashSet<(SolidKey, &[OperandKey])> = FxHashSet::default();
    for cavity in cavities {
        wanted.insert((cavity.parent, &cavity.owners));
    }
    let mut possible = Vec::new();
    for (index, &outer) in outers.iter().enumerate() {
        if wanted.contains(&(outer.parent, &outer.owners[..])) {
            possible.push((index, outer));
        }
    }
    let possible = OuterShells::new(possible);
    let chunks = pass.each(cavities, SHELLS_GRAIN, |cavity, hosts: &mut Vec<_>| {
        hosts.push(host_of(pass.complex(), shells, &possible, cavity)?);
        Ok(())
    })?;
    Ok(chunks.concat())
}

fn host_of(
    complex: &Complex,
    shells: &Shells,
    outers: &OuterShells,
    cavity: &Shell,
) -> Result<Option<usize>, Failure> {
    let is_alike = |outer: &Shell| outer.parent == cavity.parent && outer.owners == cavity.owners;
    let mut near = outers.near(&Bounds::at(cavity.witness.point), &is_alike);
    // A cavity in something owned cannot stay in the outside. It must have a host, so the largest is
    // found by elimination.
    let mut largest = None;
    if cavity.parent == SolidKey::OUTSIDE && !cavity.owners.is_empty() {
        largest = near.pop().map(|(index, _)| index);
    }
    for (index, outer) in near {
        if surrounds(complex, shells, outer, &cavity.witness)? {
            return Ok(Some(index));
        }
    }
    Ok(largest)
}

/// Whether `outer` is around the shell of `witness`, which is another.
fn surrounds(
    complex: &Complex,
    shells: &Shells,
    outer: &Shell,
    witness: &Witness,
) -> Result<bool, Failure> {
    // A shell that shares an edge with `outer` is beside it. A cavity would be one shell with it.
    let is_in_outer = |face: FaceKey| {
        let mut sides = face.sides().into_iter();
        sides.any(|side| shells.set_of(side) == Some(outer.set))
    };
    if !outer.bounds.contains(&witness.point) || witness.is_on_any(complex, is_in_outer) {
        return Ok(false);
    }
    let sides = outer.sides.iter().copied();
    encloses(complex, sides, &outer.bounds, &witness.point).ok_or_else(|| {
        let reason = "a shell is neither inside nor outside another";
        Failure::at_face(complex, witness.side.face(), reason)
    })
}

/// Moves the old cavities that no new face touches into the solids that are now around them.
/// `keys` are the solids of `outers`, and `divided` the faces that the cell index does not know yet.
pub(super) fn move_old(
    pass: &mut Pass,
    shells: &Shells,
    outers: &[&Shell],
    keys: &[SolidKey],
    divided: &[FaceKey],
) -> Result<(), Failure> {
    let slots = keys.iter().map(|key| key.0 as usize);
    let search = OuterShells::new(slots.zip(outers.iter().copied()).collect());
    let parents: FxHashSet<SolidKey> = outers.iter().map(|outer| outer.parent).collect();
    // A few boxes are searched as one.
    let mut windows: Vec<Bounds> = outers.iter().map(|outer| outer.bounds).collect();
    if !search.set.is_tree() {
        windows = vec![Bounds::of(windows)];
    }
    let mut faces = pass.complex().faces_near(&windows);
    faces.extend_from_slice(divided);
    for face in distinct(faces) {
        for side in face.sides() {
            let complex = pass.complex();
            if parents.contains(&complex.solid_at(side))
                && !shells.is_in_finished(side)
                && let Some(solid) = new_solid_around(complex, shells, &search, side)?
            {
                move_shell(pass, side, solid);
            }
        }
    }
    Ok(())
}

/// The smallest of the solids that were cut off from that of `side` that is around its shell.
fn new_solid_around(
    complex: &Complex,
    shells: &Shells,
    outers: &OuterShells,
    side: SideKey,
) -> Result<Option<SolidKey>, Failure> {
    // A face's own box may be loose. That of its first edge's ends is inside any box that the face is.
    let first_edge = complex.coedges_of(side.face()).next();
    let sample = match first_edge.and_then(|coedge| complex.edges[coedge.edge()].ends) {
        Some([a, b]) => Bounds::at(complex.vertices[a].point).with(complex.vertices[b].point),
        None => Bounds::at(Witness::new(complex, side).point),
    };
    let may_hold = |outer: &Shell| {
        outer.parent == complex.solid_at(side)
            && outer.bounds.padded(complex.tolerance()).encloses(&sample)
    };
    for (slot, outer) in outers.near(&complex.faces[side.face()].bounds, &may_hold) {
        if surrounds(complex, shells, outer, &Witness::new(complex, side))? {
            return Ok(Some(SolidKey(slot as u32)));
        }
    }
    Ok(None)
}

/// Moves the whole shell of `start` to `solid`.
fn move_shell(pass: &mut Pass, start: SideKey, solid: SolidKey) {
    let parent = pass.complex().solid_at(start);
    pass.assign_side(start, solid);
    let mut moved = vec![start];
    let mut next = 0;
    while let Some(&side) = moved.get(next) {
        let complex = pass.complex();
        let coedges = complex.coedges_of(side.face());
        for across in distinct(coedges.map(|coedge| complex.side_across(side, coedge))) {
            if pass.complex().solid_at(across) != solid {
                pass.assign_side(across, solid);
                moved.push(across);
            }
        }
        next += 1;
    }
    let volume = volume_of(pass.complex(), moved.into_iter());
    pass.transfer_volume(volume, parent, solid);
}
