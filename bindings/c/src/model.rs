//! Models, and the lock that lets any thread use one.

use std::sync::RwLock;

use locule::{CellId, Model, Monitor, Selection};

use crate::lists::LoculeNames;
use crate::pool;
use crate::status::{Failure, LoculeStatus, Result, give, guard, handle, one};

/// Features, and all the cells that they make.
pub struct LoculeModel {
    model: RwLock<Model>,
    monitor: Monitor,
}

fn spoilt<T>(_: T) -> Failure {
    Failure(
        LoculeStatus::Internal,
        "an earlier defect has left this model unsafe to use".into(),
    )
}

impl LoculeModel {
    pub fn handle(mut model: Model) -> *mut Self {
        let monitor = Monitor::default();
        model.set_monitor(monitor.clone());
        handle(Self {
            model: model.into(),
            monitor,
        })
    }

    pub fn read<T: Send>(&self, work: impl FnOnce(&Model) -> Result<T> + Send) -> Result<T> {
        let model = &*self.model.read().map_err(spoilt)?;
        pool::run(|| work(model))
    }

    pub fn edit<T: Send>(&self, work: impl FnOnce(&mut Model) -> Result<T> + Send) -> Result<T> {
        let model = &mut *self.model.write().map_err(spoilt)?;
        self.monitor.resume();
        pool::run(|| work(model))
    }

    pub fn with_cells<T: Send>(
        &self,
        ids: &[u64],
        work: impl FnOnce(Selection) -> Result<T> + Send,
    ) -> Result<T> {
        self.read(|model| work(model.select(ids.iter().copied().map(CellId::from_bits))?))
    }
}

/// An empty model. A `tolerance` of 0 gives the default, 1e-7 mm.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_new(
    tolerance: f64,
    out: *mut *mut LoculeModel,
) -> LoculeStatus {
    unsafe {
        give(out, || {
            Ok(LoculeModel::handle(if tolerance == 0.0 {
                Model::new()
            } else {
                Model::with_tolerance(tolerance)?
            }))
        })
    }
}

/// A copy of a model, whose cells have the same ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_copy(
    model: *const LoculeModel,
    out: *mut *mut LoculeModel,
) -> LoculeStatus {
    unsafe {
        give(out, || {
            one(model, "model")?
                .read(|model| Ok(model.clone()))
                .map(LoculeModel::handle)
        })
    }
}

/// Frees a model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_free(model: *mut LoculeModel) {
    drop((!model.is_null()).then(|| unsafe { Box::from_raw(model) }));
}

/// Stops the edit that another thread is making, if there is one. That leaves the model as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_cancel(model: *const LoculeModel) -> LoculeStatus {
    guard(|| unsafe { one(model, "model") }.map(|model| model.monitor.cancel()))
}

/// The names of its features, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_features(
    model: *const LoculeModel,
    out: *mut LoculeNames,
) -> LoculeStatus {
    let names = |model: &Model| {
        Ok(model
            .features()
            .map(|member| member.name().to_owned())
            .collect::<Vec<_>>())
    };
    unsafe { give(out, || one(model, "model")?.read(names).map(Into::into)) }
}

/// Runs every check on the complex. A defect is LOCULE_STATUS_INTERNAL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_validate(model: *const LoculeModel) -> LoculeStatus {
    let first = |defects: Vec<locule::Defect>| {
        Failure(
            LoculeStatus::Internal,
            defects.first().map(ToString::to_string).unwrap_or_default(),
        )
    };
    guard(|| unsafe { one(model, "model") }?.read(|model| model.validate().map_err(first)))
}
