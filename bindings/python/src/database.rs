//! Product databases.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use locule::Monitor;
use locule::database::{Database, Record, Version};
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::failure::{Failure, Result, failure};
use crate::product::{Asked, copy, outcome, requests};
use crate::store::{Data, Store, data};
use crate::wait::{compute, wait};

#[pyclass(frozen, module = "locule._native")]
pub struct Connection(Arc<Mutex<Database>>);

fn version(one: &Version) -> Json {
    json!({
        "id": one.id, "artifact": one.artifact, "alternative": one.alternative, "view": one.view,
        "baseline": one.baseline, "revision": one.revision, "parent": one.parent, "source": one.source,
        "selected": one.is_selected, "note": one.note, "text": one.text,
    })
}

fn record(one: &Record) -> Json {
    json!({
        "id": one.id, "time": one.time, "author": one.author, "message": one.message, "base": one.base,
        "status": one.status.name(), "revision": one.revision, "judge": one.judge, "reason": one.reason,
    })
}

impl Connection {
    /// Ctrl-C waits for the call, so that nothing is committed unseen.
    fn with<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Database) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let database = self.0.clone();
        wait(py, Some(&Monitor::default()), move |pool| {
            let database = &mut *database
                .lock()
                .map_err(|_| failure("Error", "after a defect in Locule, open it again"))?;
            pool.install(|| work(database))
        })
    }
}

#[pymethods]
impl Connection {
    /// Makes the file if there is a product to put in it.
    #[new]
    #[pyo3(signature = (path, product, author))]
    fn new(py: Python, path: PathBuf, product: Option<&Store>, author: String) -> Result<Self> {
        let product = product.map(|product| copy(py, product)).transpose()?;
        compute(py, move || {
            let opened = product.map_or_else(
                || Database::open(&path),
                |product| Database::create(&path, product, &author),
            );
            let mut database = opened.map_err(|error| match error.into() {
                Failure::System(error, _) => Failure::System(error, Some(path)),
                other => Failure::within(other, path.display()),
            })?;
            database.set_author(author);
            Ok(Self(Arc::new(database.into())))
        })
    }

    #[pyo3(signature = (version))]
    fn product(&self, py: Python, version: Option<u64>) -> Result<Store> {
        self.with(py, move |database| {
            Ok(version
                .map_or_else(
                    || Ok(database.product().clone()),
                    |id| database.product_with(id),
                )?
                .into())
        })
    }

    fn revision(&self, py: Python) -> Result<u64> {
        self.with(py, |database| Ok(database.revision()))
    }

    fn refresh(&self, py: Python) -> Result<bool> {
        self.with(py, |database| Ok(database.refresh()?))
    }

    fn commit(&self, py: Python, asked: Vec<Asked>, message: String) -> Result<Data> {
        self.with(py, move |database| {
            outcome(database.commit(requests(asked, database.product())?, &message)?)
        })
    }

    fn publish(&self, py: Python, asked: Vec<Asked>, message: String) -> Result<u64> {
        self.with(py, move |database| {
            Ok(database
                .publish(requests(asked, database.product())?, &message)?
                .0)
        })
    }

    fn accept(&self, py: Python, change: u64, reason: String) -> Result<Data> {
        self.with(py, move |database| {
            outcome(database.accept(change, &reason)?)
        })
    }

    fn reject(&self, py: Python, change: u64, reason: String) -> Result<()> {
        self.with(py, move |database| Ok(database.reject(change, &reason)?))
    }

    fn history(&self, py: Python) -> Result<Data> {
        self.with(py, |database| {
            data!(database.history()?.iter().map(record).collect::<Json>())
        })
    }

    /// With no artifact, the stale views.
    #[pyo3(signature = (artifact))]
    fn versions(&self, py: Python, artifact: Option<String>) -> Result<Data> {
        self.with(py, |database| {
            let found =
                artifact.map_or_else(|| database.stale_views(), |name| database.versions(&name))?;
            data!(found.iter().map(version).collect::<Json>())
        })
    }

    fn branch(&self, py: Python, how: String, artifact: String, name: String) -> Result<Data> {
        self.with(py, move |database| {
            let made = match &*how {
                "baseline" => database.baseline(&artifact, &name),
                "alternative" => database.alternative(&artifact, &name),
                _ => database.derive_view(&artifact, &name),
            };
            data!(version(&made?))
        })
    }

    fn select(&self, py: Python, version: u64) -> Result<Data> {
        self.with(py, move |database| outcome(database.select(version)?))
    }
}
