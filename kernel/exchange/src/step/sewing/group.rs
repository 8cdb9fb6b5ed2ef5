//! Sews the items that one product has in one place. Its instances share the result.

use std::sync::Arc;

use locule_cells::raw::{Brep, Flaw, RawSolid, nest, sew};
use locule_geometry::Frame;
use rayon::prelude::*;

use super::faces::{self, is_tessellated_solid};
use crate::error::guarded;
use crate::step::StepOptions;
use crate::step::assembly::Placed;
use crate::step::entity::Entity;
use crate::{Error, Result};

/// What some items become. Each thing comes after the index of the item that it is named for.
#[derive(Default)]
pub(super) struct Group {
    pub solids: Vec<(usize, Arc<Brep>)>,
    /// The patches that closed no shell.
    pub open: Vec<(usize, RawSolid)>,
    /// Why each thing that the options let it skip was refused.
    pub faults: Vec<(usize, String)>,
    pub face_names: Vec<(u32, String)>,
}

/// The error for a flaw in the faces of `item`.
pub(super) fn refusal(item: Entity, flaw: Flaw) -> Error {
    let place = item.table.get(flaw.id).unwrap_or(item);
    place.error(format_args!("{}, in #{}", flaw.problem, item.number()))
}

/// Marks each face of `raw` with a number that sewing keeps.
pub(super) fn mark(raw: &mut RawSolid, number: usize) {
    for face in &mut raw.faces {
        face.shell = number;
    }
}

/// The mark of the first face of `raw`.
fn mark_of(raw: &RawSolid) -> usize {
    raw.faces[0].shell
}

impl Group {
    /// Notes why the item with this index was refused, if the options let the reading go on.
    pub fn skip(
        &mut self,
        index: usize,
        item: Entity,
        error: Error,
        options: &StepOptions,
    ) -> Result<()> {
        if !options.tolerates(&error) || !item.table.affords(0) {
            return Err(error);
        }
        self.faults.push((index, error.to_string()));
        Ok(())
    }

    pub fn read(items: &[Placed], options: &StepOptions) -> Result<Self> {
        // Each shell is sewn alone first, so that bodies which touch stay apart.
        let read = |placed: &Placed| {
            let subject = || format!("the surfaces of #{}", placed.solid.number());
            guarded(subject, || sew_item(placed))
        };
        let outcomes: Vec<_> = items.par_iter().map(read).collect();
        let (mut group, mut closed, mut open) = (Self::default(), Vec::new(), Vec::new());
        for (index, outcome) in outcomes.into_iter().enumerate() {
            match outcome {
                Ok(mut item) => {
                    for raw in item.closed.iter_mut().chain(&mut item.open) {
                        mark(raw, index);
                    }
                    closed.append(&mut item.closed);
                    open.append(&mut item.open);
                    group.face_names.append(&mut item.face_names);
                }
                Err(error) => group.skip(index, items[index].solid, error, options)?,
            }
        }

        let items: Vec<Entity> = items.iter().map(|placed| placed.solid).collect();
        if open.len() > 1 {
            let mut all = RawSolid::default();
            for patch in std::mem::take(&mut open) {
                all.append(&patch, &Frame::WORLD);
            }
            let first = mark_of(&all);
            match sew(all) {
                Ok(mut sewn) => {
                    closed.append(&mut sewn.closed);
                    open = sewn.open;
                }
                Err(flaw) => {
                    group.skip(first, items[first], refusal(items[first], flaw), options)?
                }
            }
        }
        group.open = open.into_iter().map(|raw| (mark_of(&raw), raw)).collect();
        group.add_solids(closed, &items, options)?;
        Ok(group)
    }

    /// Adds the solids within the `closed` shells, whose faces are marked with indices of `items`.
    pub fn add_solids(
        &mut self,
        closed: Vec<RawSolid>,
        items: &[Entity],
        options: &StepOptions,
    ) -> Result<()> {
        let nested = nest(&closed);
        for (shell, solid) in nested.solids {
            self.solids.push((mark_of(&closed[shell]), Arc::new(solid)));
        }
        for (shell, flaw) in nested.flaws {
            let index = mark_of(&closed[shell]);
            self.skip(index, items[index], refusal(items[index], flaw), options)?;
        }
        Ok(())
    }
}

/// One item, with each of its shells sewn.
#[derive(Default)]
struct SewnItem {
    closed: Vec<RawSolid>,
    open: Vec<RawSolid>,
    face_names: Vec<(u32, String)>,
}

fn sew_item(placed: &Placed) -> Result<SewnItem> {
    let (item, faces) = (placed.solid, faces::read(placed)?);
    let mut all = SewnItem {
        face_names: faces.names,
        ..SewnItem::default()
    };
    for shell in faces.shells {
        let mut sewn = sew(shell).map_err(|flaw| refusal(item, flaw))?;
        all.closed.append(&mut sewn.closed);
        all.open.append(&mut sewn.open);
    }
    if is_tessellated_solid(item)
        && let Some(patch) = all.open.first()
    {
        let flaw = Flaw {
            id: patch.faces[0].id,
            problem: "the triangles that are connected to this face do not close".into(),
        };
        return Err(refusal(item, flaw));
    }
    Ok(all)
}
