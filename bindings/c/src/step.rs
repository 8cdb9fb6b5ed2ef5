//! Reading STEP files with options, and the list of what was left out.

use std::ffi::c_char;

use locule::{Scene, Shape, Skipped, StepFile, StepOptions};

use crate::files::in_file;
use crate::lists::{lend, lend_text, reclaim, reclaim_text};
use crate::model::LoculeModel;
use crate::pool;
use crate::shapes::LoculeShape;
use crate::status::{Failure, LoculeStatus, Result, give, handle, invalid, text};

/// How a STEP file is read. Join flags with |, or give 0 for none.
#[repr(C)]
pub enum LoculeStepFlag {
    /// Skip a solid or a product that cannot be read, and go on.
    KeepGoing = 1,
    /// Read surfaces beside solids, as sheets and as more solids.
    Surfaces = 2,
}

/// A body or a product of a STEP file that was not read.
#[repr(C)]
pub struct LoculeSkipped {
    /// The file that has its entity.
    pub file: *const c_char,
    /// The path of the component that lacks it.
    pub path: *const c_char,
    /// Its own name, which may be empty.
    pub name: *const c_char,
    /// The number of its entity.
    pub entity: u64,
    /// The type of its entity.
    pub kind: *const c_char,
    /// Why it was not read.
    pub reason: *const c_char,
}

/// All that a reading left out.
#[repr(C)]
pub struct LoculeSkippedList {
    /// The bodies and the products.
    pub items: *const LoculeSkipped,
    /// How many there are.
    pub count: usize,
}

fn options(flags: u32) -> Result<StepOptions> {
    let keep_going = LoculeStepFlag::KeepGoing as u32;
    let surfaces = LoculeStepFlag::Surfaces as u32;
    if flags & !(keep_going | surfaces) != 0 {
        return Err(invalid(format!(
            "flags {flags} has a bit that is no LoculeStepFlag"
        )));
    }
    Ok(StepOptions::new()
        .keep_going(flags & keep_going != 0)
        .surfaces(flags & surfaces != 0))
}

/// Writes `skipped` to `out`, unless that is null.
unsafe fn give_skipped(skipped: &[Skipped], out: *mut LoculeSkippedList) {
    if out.is_null() {
        return;
    }
    let mut items = Vec::new();
    for one in skipped {
        items.push(LoculeSkipped {
            file: lend_text(&one.file.clone().unwrap_or_default().to_string_lossy()),
            path: lend_text(&one.path),
            name: lend_text(one.name.as_deref().unwrap_or_default()),
            entity: one.entity,
            kind: lend_text(&one.kind),
            reason: lend_text(&one.reason),
        });
    }
    let (count, items) = (items.len(), lend(items));
    unsafe { out.write(LoculeSkippedList { items, count }) };
}

fn shape_of(file: &StepFile, path: &str, part: Option<&str>) -> Result<Shape> {
    let Some(part) = part else {
        return Ok(file.shape());
    };
    let absent = || {
        Failure(
            LoculeStatus::NotFound,
            format!("{path}: it has no part {part:?}"),
        )
    };
    file.shape_of(part).ok_or_else(absent)
}

/// The same as locule_shape_read_step, with `flags` of LoculeStepFlag. Unless `skipped` is NULL, it gets what was left
/// out of those solids, and is yours to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_read_step_with(
    path: *const c_char,
    part: *const c_char,
    flags: u32,
    skipped: *mut LoculeSkippedList,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe {
        give(out, || {
            let (path, options) = (text(path, "path")?, options(flags)?);
            let part = (!part.is_null()).then(|| text(part, "part")).transpose()?;
            let read = || StepFile::read_with(path, &options).map_err(|error| in_file(path, error));
            let file = pool::run(read)?;
            let shape = shape_of(&file, path, part)?;
            give_skipped(&file.skipped()[file.skipped_range(part)], skipped);
            Ok(handle(LoculeShape(shape)))
        })
    }
}

/// The same as locule_model_read, with `flags` of LoculeStepFlag. Unless `skipped` is NULL, it gets what was left out
/// of the STEP files, and is yours to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_read_with(
    path: *const c_char,
    flags: u32,
    skipped: *mut LoculeSkippedList,
    out: *mut *mut LoculeModel,
) -> LoculeStatus {
    unsafe {
        give(out, || {
            let (path, options) = (text(path, "path")?, options(flags)?);
            let (model, left_out) = pool::run(|| {
                Scene::read_with(path, &options)
                    .and_then(|scene| Ok((scene.build()?, scene.skipped)))
                    .map_err(|error| in_file(path, error))
            })?;
            give_skipped(&left_out, skipped);
            Ok(LoculeModel::handle(model))
        })
    }
}

/// Frees a list of what was left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_skipped_list_free(skipped: *mut LoculeSkippedList) {
    let Some(list) = (unsafe { skipped.as_mut() }) else {
        return;
    };
    for one in unsafe { reclaim(&mut list.items, std::mem::take(&mut list.count)) } {
        for text in [one.file, one.path, one.name, one.kind, one.reason] {
            unsafe { reclaim_text(text) };
        }
    }
}
