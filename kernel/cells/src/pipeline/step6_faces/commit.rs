//! Puts the parts of old faces into the complex.

use super::divide::FacePart;
use crate::pipeline::{Failure, Pass};
use crate::store::{Complex, FaceKey};

/// Replaces each parent by its parts, and returns those.
pub(super) fn divide_parents(
    pass: &mut Pass,
    mut parts: Vec<FacePart>,
) -> Result<Vec<FaceKey>, Failure> {
    // The last part of a parent takes its slot, once the others have taken their loops out of it.
    // That is the survivor, if there is one.
    parts.sort_by_key(|part| (part.parent, part.is_survivor));
    let mut keys = Vec::with_capacity(parts.len());
    let mut split_off = Vec::new();
    let mut parts = parts.into_iter().peekable();
    while let Some(part) = parts.next() {
        let parent = part.parent;
        let is_last = parts.peek().is_none_or(|next| next.parent != parent);
        if !is_last {
            split_off.push(add_part(pass, part));
            continue;
        }
        take_over_parent(pass, part)?;
        if !split_off.is_empty() {
            pass.note_face_split(parent, &split_off);
        }
        keys.append(&mut split_off);
        keys.push(parent);
    }
    Ok(keys)
}

fn add_part(pass: &mut Pass, part: FacePart) -> FaceKey {
    let key = pass.add_part_of(part.parent, part.support, part.bounds);
    for record in part.loops {
        pass.add_loop(key, record);
    }
    for old in part.old_loops {
        pass.move_loop(old, key);
    }
    key
}

fn take_over_parent(pass: &mut Pass, part: FacePart) -> Result<(), Failure> {
    // Only a survivor may inherit loops unseen. A part with another support would have had them
    // opened.
    let loops_left = pass.complex().faces[part.parent].loops.len();
    if !part.is_survivor && loops_left > part.old_loops.len() {
        let reason = "a face is covered only in part of its boundary";
        return Err(Failure::new(part.bounds.centre(), &part.support, reason));
    }
    pass.narrow_face(part.parent, part.support, part.bounds);
    for record in part.loops {
        pass.add_loop(part.parent, record);
    }
    check_enclosed(pass.complex(), part.parent)
}

/// Checks that a face has exactly one enclosure, or none on a closed surface.
pub(super) fn check_enclosed(complex: &Complex, key: FaceKey) -> Result<(), Failure> {
    let face = &complex.faces[key];
    if face.tally.is_one_face(complex.surface(face.surface)) {
        return Ok(());
    }
    let reason = "the loops of a face do not enclose it";
    Err(Failure::new(face.bounds.centre(), &face.support, reason))
}
