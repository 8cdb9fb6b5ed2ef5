//! The kinds of item that are sewn, and the faces of each.

use locule_cells::raw::RawSolid;

use super::{bounded, tessellated};
use crate::Result;
use crate::step::assembly::Placed;
use crate::step::entity::{Entity, Value};
use crate::step::mirror::mirror;
use crate::step::solid::{loose_faces, unwrapped};
use crate::step::units::Units;

const MODELS: [&str; 2] = ["SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL"];
const SHELLS: [&str; 3] = ["OPEN_SHELL", "CLOSED_SHELL", "CONNECTED_FACE_SET"];
const FACES: [&str; 3] = ["ADVANCED_FACE", "FACE_SURFACE", "ORIENTED_FACE"];

/// The faces of one item.
#[derive(Default)]
pub(super) struct Faces {
    /// Each has edges and vertices of its own, even if the file shares them.
    pub shells: Vec<RawSolid>,
    /// Those of the faces that have one, by id.
    pub names: Vec<(u32, String)>,
}

fn is_any(item: Entity, kinds: &[&str]) -> bool {
    item.kinds().any(|kind| kinds.contains(&kind))
}

pub(super) fn is_tessellated_solid(item: Entity) -> bool {
    item.kind() == "TESSELLATED_SOLID"
}

pub(super) fn is_tessellated(item: Entity) -> bool {
    is_tessellated_solid(item)
        || item.kind() == "TESSELLATED_SHELL"
        || tessellated::TRIANGULATED.contains(&item.kind())
}

/// The members of a geometric set; none if `item` is something else.
pub(super) fn members(item: Entity<'_>) -> Result<Vec<Entity<'_>>> {
    if item.kind() != "GEOMETRIC_SET" {
        return Ok(Vec::new());
    }
    item.arguments::<2>()?[1].each(Value::entity)
}

/// Whether `item` is made of faces that have to be sewn.
pub(in crate::step) fn is_sewn(item: Entity) -> bool {
    is_any(item, &MODELS)
        || is_any(item, &SHELLS)
        || is_any(item, &FACES)
        || is_tessellated(item)
        || bounded::is_bounded(item)
        || members(item).is_ok_and(|members| members.into_iter().any(bounded::is_bounded))
}

/// The faces of an item, with the size and the handedness of its instance.
pub(super) fn read(placed: &Placed) -> Result<Faces> {
    let (item, mut units) = (placed.solid, placed.units);
    units.length *= placed.placement.scale;
    let mut faces = Faces::default();
    if is_tessellated(item) {
        faces = tessellated::read(item, units)?;
    } else if let Some(kind) = MODELS.iter().find(|kind| item.is(kind)) {
        for shell in item.own::<1>(kind, 1)?[0].list()? {
            let (shell, _) = match shell.entity()?.kind() {
                "ORIENTED_OPEN_SHELL" => unwrapped::<4>(shell, "ORIENTED_OPEN_SHELL")?,
                _ => unwrapped::<4>(shell, "ORIENTED_CLOSED_SHELL")?,
            };
            add_shell(shell, units, &mut faces)?;
        }
    } else if is_any(item, &SHELLS) {
        add_shell(item, units, &mut faces)?;
    } else if is_any(item, &FACES) {
        let (raw, names) = loose_faces(&[item.as_value()], units)?;
        (faces.shells, faces.names) = (vec![raw], names);
    } else {
        faces.shells.push(bounded::read(item, units)?);
        let name = item
            .own("REPRESENTATION_ITEM", 0)
            .ok()
            .and_then(|[name]| name.name());
        faces.names.extend(name.map(|name| (item.id, name)));
    }
    if faces.shells.is_empty() {
        return Err(item.error("it has no shell"));
    }
    if placed.placement.is_mirrored() {
        faces.shells.iter_mut().for_each(mirror);
    }
    Ok(faces)
}

fn add_shell(shell: Entity, units: Units, faces: &mut Faces) -> Result<()> {
    let list = shell.of::<2>(&SHELLS)?[1].each(Ok)?;
    if list.is_empty() {
        return Err(shell.error("it has no face"));
    }
    let (raw, names) = loose_faces(&list, units)?;
    faces.shells.push(raw);
    faces.names.extend(names);
    Ok(())
}
