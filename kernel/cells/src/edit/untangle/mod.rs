//! Makes cells of the places where an imported solid touches or crosses itself.
//!
//! The pipeline never intersects an operand with itself, so an operand's boundary has to have a
//! vertex or an edge wherever it meets itself. Files seldom have those. So, once for each solid:
//!
//! 1. [`conflicts`] finds the pairs of faces that meet where they share nothing. Most solids have
//!    none, and stay as they are.
//! 2. The faces are shared out among a few sheets, so that no such pair is in one sheet. The sheets
//!    are built as a model of their own, which intersects them.
//! 3. [`skin`] counts how often the faces wind around each region of that model, and keeps those
//!    between the material and the rest. They are the solid's boundary from then on.

mod conflicts;
mod skin;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use locule_geometry::Frame;
use locule_geometry::tolerance::DEFAULT;
use rustc_hash::FxHashSet;

use self::conflicts::Conflict;
use super::Edit;
use crate::import::{Brep, Untangled};
use crate::operand::Label;
use crate::shape::Import;
use crate::work::map;
use crate::{Error, Feature, Model, Monitor, Result, Shape};

/// Untangles each solid of these edits that has not been looked at yet.
pub(super) fn untangle_all(edits: &[Edit], monitor: &Monitor) -> Result<()> {
    let (mut solids, mut seen) = (Vec::new(), FxHashSet::default());
    for edit in edits {
        if let Edit::Insert(feature) | Edit::Replace(feature) = edit
            && let Shape::Imported(imported) = &feature.shape
        {
            for solid in imported.bodies() {
                if solid.untangled.get().is_none() && seen.insert(Arc::as_ptr(solid)) {
                    solids.push(solid);
                }
            }
        }
    }
    let outcomes = map(&solids, 1, |solid| {
        if monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        // If another thread has got there first, it has found the same.
        let _ = solid.untangled.set(untangle(solid)?);
        Ok(())
    });
    outcomes.into_iter().collect()
}

fn untangle(solid: &Brep) -> Result<Untangled> {
    if solid.is_sheet() {
        return Ok(Untangled::AsItIs);
    }
    let conflicts = conflicts::find(&solid.boundary(&Frame::WORLD, Label::Entity, DEFAULT));
    if conflicts.is_empty() {
        return Ok(Untangled::AsItIs);
    }
    let mut sheets = Vec::new();
    for (index, faces) in share_out(&conflicts, solid.surfaces().count())
        .iter()
        .enumerate()
    {
        let import = Import {
            solids: vec![(Arc::new(solid.sheet_of(faces)), Frame::WORLD)],
            names: Some(Arc::default()),
            ..Import::default()
        };
        sheets.push(Feature::add(
            format!("sheet {index}"),
            Shape::Imported(import.into()),
        ));
    }
    let skin = match Model::build(sheets) {
        Ok(model) => skin::of_material(&model.complex, solid),
        Err(Error::Unresolved { .. }) => None,
        Err(error) => return Err(error),
    };
    if let Some(skin) = skin {
        return Ok(Untangled::Replaced(Box::new(skin)));
    }
    // Faces that meet only within the gaps of their edges enclose the right solid as they are.
    Ok(match conflicts.iter().find(|conflict| conflict.is_clear) {
        Some(conflict) => Untangled::Crossed {
            faces: conflict.faces.map(|face| solid.face_id(face as usize)),
            place: conflict.place,
        },
        None => Untangled::AsItIs,
    })
}

/// Divides the faces into groups without a conflict. Each goes into the first that it can join.
fn share_out(conflicts: &[Conflict], face_count: usize) -> Vec<Vec<usize>> {
    let mut earlier_rivals = vec![Vec::new(); face_count];
    for &Conflict { faces: [a, b], .. } in conflicts {
        earlier_rivals[a.max(b) as usize].push(a.min(b) as usize);
    }
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of: Vec<usize> = Vec::with_capacity(face_count);
    for (face, rivals) in earlier_rivals.iter().enumerate() {
        let mut group = 0;
        while rivals.iter().any(|rival| group_of[*rival] == group) {
            group += 1;
        }
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(face);
        group_of.push(group);
    }
    groups
}
