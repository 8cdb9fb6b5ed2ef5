//! Edits.

use std::ffi::c_char;

use locule::{Change, Edit, Feature, Model, Nature};

use crate::lists::{LoculeCells, locule_cells_free};
use crate::model::LoculeModel;
use crate::shapes::LoculeShape;
use crate::status::{LoculeStatus, Result, guard, invalid, many, one, text};

/// What a feature does to the material.
#[repr(C)]
pub enum LoculeNature {
    /// It adds.
    Add = 0,
    /// It removes.
    Remove = 1,
    /// It owns cells, and leaves the material alone.
    None = 2,
}

/// A named, placed shape. Fields that are left zero have their defaults.
#[repr(C)]
pub struct LoculeFeature {
    /// Its name, which no other feature of the model has.
    pub name: *const c_char,
    /// A LoculeNature.
    pub nature: i32,
    /// Its shape.
    pub shape: *const LoculeShape,
    /// Where the shape's origin goes.
    pub origin: [f64; 3],
    /// The direction of the shape's z axis.
    pub z: [f64; 3],
    /// That of its x axis.
    pub x: [f64; 3],
}

/// What an edit did. Each function that takes one also takes NULL; otherwise free it with locule_change_free.
#[repr(C)]
pub struct LoculeChange {
    /// The cells that are new.
    pub created: LoculeCells,
    /// Those that are gone, whose ids are now stale.
    pub deleted: LoculeCells,
    /// Those that stayed, and became material or ceased to be.
    pub flipped: LoculeCells,
}

impl LoculeFeature {
    unsafe fn read(&self) -> Result<Feature> {
        let natures = [
            (LoculeNature::Add, Nature::Add),
            (LoculeNature::Remove, Nature::Remove),
            (LoculeNature::None, Nature::None),
        ];
        let nature = natures
            .into_iter()
            .find_map(|(code, nature)| (code as i32 == self.nature).then_some(nature));
        let nature = nature.ok_or_else(|| invalid(format!("{} is not a nature", self.nature)))?;
        let mut feature = unsafe {
            Feature::new(
                text(self.name, "name")?,
                nature,
                one(self.shape, "shape")?.0.clone(),
            )
        };
        let given = |axis: [f64; 3]| (axis != [0.0; 3]).then(|| axis.into());
        (feature.origin, feature.z, feature.x) = (
            self.origin.into(),
            given(self.z).unwrap_or(feature.z),
            given(self.x),
        );
        Ok(feature)
    }
}

unsafe fn all(features: *const LoculeFeature, count: usize) -> Result<Vec<Feature>> {
    let read = |(index, feature): (usize, &LoculeFeature)| {
        unsafe { feature.read() }.map_err(|failure| {
            crate::status::Failure(failure.0, format!("features[{index}]: {}", failure.1))
        })
    };
    unsafe { many(features, count, "features") }?
        .iter()
        .enumerate()
        .map(read)
        .collect()
}

unsafe fn edit(
    model: *mut LoculeModel,
    out: *mut LoculeChange,
    work: impl FnOnce(&mut Model) -> Result<Change> + Send,
) -> Result<()> {
    let Change {
        created,
        deleted,
        flipped,
        ..
    } = unsafe { one(model, "model") }?.edit(work)?;
    if !out.is_null() {
        unsafe {
            out.write(LoculeChange {
                created: created.into(),
                deleted: deleted.into(),
                flipped: flipped.into(),
            })
        };
    }
    Ok(())
}

unsafe fn apply(model: *mut LoculeModel, out: *mut LoculeChange, edits: Vec<Edit>) -> Result<()> {
    unsafe { edit(model, out, |model| Ok(model.apply(edits)?)) }
}

/// Appends `count` features as one edit, in parallel. It is fastest with a NULL `change`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_insert(
    model: *mut LoculeModel,
    features: *const LoculeFeature,
    count: usize,
    change: *mut LoculeChange,
) -> LoculeStatus {
    guard(|| unsafe {
        let features = all(features, count)?;
        if change.is_null() {
            one(model, "model")?.edit(|model| Ok(model.extend(features)?))
        } else {
            apply(
                model,
                change,
                features.into_iter().map(Edit::Insert).collect(),
            )
        }
    })
}

/// Puts each of `count` features in the place of the one of its name, as one edit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_replace(
    model: *mut LoculeModel,
    features: *const LoculeFeature,
    count: usize,
    change: *mut LoculeChange,
) -> LoculeStatus {
    guard(|| unsafe {
        apply(
            model,
            change,
            all(features, count)?
                .into_iter()
                .map(Edit::Replace)
                .collect(),
        )
    })
}

/// Removes a feature, and merges the cells that only it divided.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_remove(
    model: *mut LoculeModel,
    name: *const c_char,
    change: *mut LoculeChange,
) -> LoculeStatus {
    guard(|| unsafe {
        apply(
            model,
            change,
            vec![Edit::Remove(text(name, "name")?.into())],
        )
    })
}

/// Moves a feature before another, or last if `before` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_reorder(
    model: *mut LoculeModel,
    name: *const c_char,
    before: *const c_char,
    change: *mut LoculeChange,
) -> LoculeStatus {
    guard(|| unsafe {
        let before = (!before.is_null())
            .then(|| text(before, "before"))
            .transpose()?
            .map(Into::into);
        apply(
            model,
            change,
            vec![Edit::Reorder {
                feature: text(name, "name")?.into(),
                before,
            }],
        )
    })
}

/// Takes back the last of up to 100 edits. Its cells get their old ids back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_undo(
    model: *mut LoculeModel,
    change: *mut LoculeChange,
) -> LoculeStatus {
    guard(|| unsafe {
        edit(model, change, |model| {
            model
                .undo()
                .ok_or_else(|| invalid("there is nothing to undo"))
        })
    })
}

/// Makes again the edit that was last taken back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_redo(
    model: *mut LoculeModel,
    change: *mut LoculeChange,
) -> LoculeStatus {
    guard(|| unsafe {
        edit(model, change, |model| {
            model
                .redo()
                .ok_or_else(|| invalid("there is nothing to redo"))
        })
    })
}

/// Frees the lists of a change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_change_free(change: *mut LoculeChange) {
    if let Some(LoculeChange {
        created,
        deleted,
        flipped,
    }) = unsafe { change.as_mut() }
    {
        [created, deleted, flipped]
            .into_iter()
            .for_each(|cells| unsafe { locule_cells_free(cells) });
    }
}
