//! Closes the open fins into loops, and makes faces of those.
//!
//! All the fins of one face have the same support: the operands' faces that cover them. They also
//! have the same *parent*: the old face that they lie in, if any. So the fins are first sorted into
//! groups by those two. Each group is traced into loops, the loops are measured by Green's theorem,
//! and each hole is nested in the loop around it.
//!
//! Changes: adds loops and faces, divides old faces, and closes every fin. The sides of a face with no
//! parent are in no solid yet.

mod commit;
mod divide;
mod groups;
mod nesting;
#[cfg(test)]
mod tests;
mod tracer;
mod turning;

use locule_geometry::Bounds;

use self::divide::{FaceBatch, FacePart};
pub(super) use self::groups::Fingerprint;
use self::tracer::{TracedLoop, Tracer};
use super::{Failure, Halt, Pass};
use crate::store::{FaceKey, Support, VertexKey};

/// A vertex alone in a face or, with no vertex, a face that is a whole closed surface.
#[derive(Clone, Debug)]
pub(super) struct Seed {
    /// The old face that it lies in, or unset.
    pub parent: FaceKey,
    pub support: Support,
    pub vertex: Option<VertexKey>,
    /// See [`Loop::upper`](crate::store::Loop::upper).
    pub upper: bool,
}

/// What an imprint did to the faces.
#[derive(Debug)]
pub(super) struct FaceChanges {
    /// Faces where there was none.
    pub new: Vec<FaceKey>,
    /// Faces that are all or part of an old one, and have new loops.
    pub divided: Vec<FaceKey>,
}

pub(super) fn run(pass: &mut Pass, seeds: &[Seed]) -> Result<FaceChanges, Halt> {
    let batches = groups::trace_all(pass, seeds, &|parent| parent, divide::into_faces)?;
    let (mut new_faces, mut parts) = (Vec::with_capacity(batches.len()), Vec::new());
    for mut batch in batches {
        new_faces.push(batch.new_faces);
        parts.append(&mut batch.parts);
    }
    let new = pass.add_new_faces(new_faces);
    let divided = commit::divide_parents(pass, parts)?;
    debug_assert!(pass.kept_chains().is_empty(), "each chain is in a loop");
    Ok(FaceChanges { new, divided })
}

/// Closes the loops of faces that an erasure has merged. `survivor_of` gives the face that each old
/// one became. An erasure divides no face, so there is nothing to nest.
pub(super) fn close_merged(
    pass: &mut Pass,
    seeds: &[Seed],
    survivor_of: &(dyn Fn(FaceKey) -> FaceKey + Sync),
) -> Result<(), Halt> {
    for batch in groups::trace_all(pass, seeds, survivor_of, into_one_face)? {
        for part in batch.parts {
            let face = &pass.complex().faces[part.parent];
            if face.support != part.support {
                let reason = "merged faces lie in different patches";
                return Err(Failure::new(face.bounds.centre(), &part.support, reason).into());
            }
            for record in part.loops {
                pass.add_loop(part.parent, record);
            }
            commit::check_enclosed(pass.complex(), part.parent)?;
        }
    }
    Ok(())
}

/// Gives all the loops of a group to its parent.
fn into_one_face(
    tracer: &Tracer,
    loops: &mut Vec<TracedLoop>,
    batch: &mut FaceBatch,
) -> Result<(), Failure> {
    batch.parts.push(FacePart {
        parent: tracer.parent,
        support: Support::from_slice(tracer.support),
        bounds: Bounds::EMPTY,
        is_survivor: true,
        loops: loops.drain(..).map(|traced| traced.record).collect(),
        old_loops: Default::default(),
    });
    Ok(())
}
