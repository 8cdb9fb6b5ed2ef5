//! Whatever has cells, behind a lock that lets any thread use it.

use std::sync::{Arc, RwLock};

use locule::planning::{Plan, Planned};
use locule::product::Product;
use locule::recognition::{Recognition, Stock};
use locule::{CellId, Model, Monitor, Open, Selection};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use serde_json::Value as Json;

use crate::failure::{Failure, Result, failure, invalid};
use crate::wait::{guarded, pool, wait};

#[allow(
    clippy::large_enum_variant,
    reason = "each is alone in its own allocation"
)]
pub enum Held {
    /// With its open transactions.
    Model(Model, Vec<Open>),
    Product(Product),
    Recognition(Recognition, Stock),
    Plan(Plan),
    Planned(Planned),
}

impl Held {
    pub fn model(&self) -> &Model {
        match self {
            Self::Model(model, _) => model,
            Self::Product(product) => product.model(),
            Self::Recognition(found, _) => found.model(),
            Self::Plan(plan) => plan.model(),
            Self::Planned(planned) => planned.plan().model(),
        }
    }

    pub fn product(&self) -> Result<&Product> {
        match self {
            Self::Product(product) => Ok(product),
            Self::Planned(planned) => Ok(planned.product()),
            _ => Err(invalid("it is not a product")),
        }
    }
}

#[pyclass(frozen, module = "locule._native")]
pub struct Store {
    held: Arc<RwLock<Held>>,
    monitor: Monitor,
}

fn spoilt<T>(_: T) -> Failure {
    failure(
        "Error",
        "an earlier defect in Locule has left this unsafe to use",
    )
}

impl From<Held> for Store {
    fn from(held: Held) -> Self {
        Self {
            monitor: held.model().monitor().clone(),
            held: Arc::new(held.into()),
        }
    }
}

impl From<Model> for Store {
    fn from(mut model: Model) -> Self {
        model.set_monitor(Monitor::default());
        Held::Model(model, Vec::new()).into()
    }
}

// Locks are taken outside the pool, as a thread that waited for one there could not help its holder.
impl Store {
    /// Asks something that is quickly answered.
    pub fn peek<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Held) -> Result<T> + Send,
    ) -> Result<T> {
        let pool = pool(py)?;
        py.detach(|| {
            let held = &*self.held.read().map_err(spoilt)?;
            guarded(|| pool.install(|| work(held)))
        })
    }

    pub fn read<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Held) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let held = self.held.clone();
        wait(py, None, move |pool| {
            let held = &*held.read().map_err(spoilt)?;
            pool.install(|| work(held))
        })
    }

    pub fn edit<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Held) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let held = self.held.clone();
        wait(py, Some(&self.monitor), move |pool| {
            let held = &mut *held.write().map_err(spoilt)?;
            pool.install(|| work(held))
        })
    }

    pub fn with_cells<T: Send + 'static>(
        &self,
        py: Python,
        ids: Ids,
        work: impl FnOnce(Selection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.read(py, |held| work(held.model().select(ids.0)?))
    }
}

/// Cells, which Python holds as an array of numbers.
pub struct Ids(pub Vec<CellId>);

impl From<Selection<'_>> for Ids {
    fn from(cells: Selection) -> Self {
        Self(cells.ids())
    }
}

impl<'py> FromPyObject<'_, 'py> for Ids {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(
            array
                .extract::<PyReadonlyArray1<u64>>()?
                .as_array()
                .iter()
                .copied()
                .map(CellId::from_bits)
                .collect(),
        ))
    }
}

impl<'py> IntoPyObject<'py> for Ids {
    type Target = PyArray1<u64>;
    type Output = Bound<'py, Self::Target>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> std::result::Result<Self::Output, Self::Error> {
        Ok(self
            .0
            .into_iter()
            .map(CellId::to_bits)
            .collect::<Vec<_>>()
            .into_pyarray(py))
    }
}

/// Plain data, which Python gets as dicts and lists.
pub struct Data(pub Json);

impl<'py> IntoPyObject<'py> for Data {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(pythonize::pythonize(py, &self.0)?)
    }
}

/// [`Data`] in the notation of `json!`.
macro_rules! data {
    ($($json:tt)+) => { Ok($crate::store::Data(serde_json::json!($($json)+))) };
}
pub(crate) use data;

/// An array of numbers.
pub struct Array<T>(pub Vec<T>);

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Vec::from_iter(items))
    }
}

impl<'py, T: numpy::Element> IntoPyObject<'py> for Array<T> {
    type Target = PyArray1<T>;
    type Output = Bound<'py, Self::Target>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> std::result::Result<Self::Output, Self::Error> {
        Ok(self.0.into_pyarray(py))
    }
}

pub fn bits(ids: &[CellId]) -> Vec<u64> {
    ids.iter().map(|id| id.to_bits()).collect()
}
