//! Errors on their way to Python. They are made without the interpreter, and become classes of `locule.errors`.

use std::path::PathBuf;

use locule::{FileError, database, planning, product, recognition};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

pub enum Failure {
    /// The name of a class, the message, and the further arguments of the class.
    Locule(&'static str, String, Json),
    System(std::io::Error, Option<PathBuf>),
    Python(PyErr),
}

pub type Result<T> = std::result::Result<T, Failure>;

pub fn failure(class: &'static str, message: impl ToString) -> Failure {
    Failure::Locule(class, message.to_string(), Json::Null)
}

pub fn invalid(message: impl ToString) -> Failure {
    failure("InvalidError", message)
}

impl Failure {
    /// It, with the name of a file or a feature in front.
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Locule(class, message, more) => {
                Self::Locule(class, format!("{place}: {message}"), more)
            }
            other => other,
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(error) => error,
            Failure::System(error, path) => match error.raw_os_error() {
                Some(code) => {
                    let message = error
                        .to_string()
                        .replace(&format!(" (os error {code})"), "");
                    PyOSError::new_err((code, message, path.map(PathBuf::into_os_string)))
                }
                None => error.into(),
            },
            Failure::Locule(class, message, more) => Python::attach(|py| {
                let made = || {
                    py.import("locule.errors")?
                        .call_method1("_make", (class, message, pythonize::pythonize(py, &more)?))
                };
                made().map_or_else(|error| error, Self::from_value)
            }),
        }
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<locule::Error> for Failure {
    fn from(error: locule::Error) -> Self {
        let class = match error {
            locule::Error::UnknownFeature(_) | locule::Error::UnknownFace { .. } => "NotFoundError",
            locule::Error::StaleCell(_) => "StaleError",
            locule::Error::Unresolved { .. } => "UnresolvedError",
            locule::Error::Internal { .. } => "InternalError",
            _ => "InvalidError",
        };
        failure(class, error)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Io { path, source } => Self::System(source, Some(path)),
            FileError::Model(error) => error.into(),
            other if other.is_internal() => failure("InternalError", other),
            other => failure("FormatError", other),
        }
    }
}

impl From<product::Error> for Failure {
    fn from(error: product::Error) -> Self {
        match error {
            product::Error::File(error) => error.into(),
            product::Error::Refused(conflict) => Self::Locule(
                "RefusedError",
                conflict.to_string(),
                json!(conflict.violations),
            ),
            product::Error::Unbound(_) => failure("UnboundError", error),
            other => invalid(other),
        }
    }
}

impl From<database::Error> for Failure {
    fn from(error: database::Error) -> Self {
        match error {
            database::Error::Product(error) => error.into(),
            database::Error::Io(error) => Self::System(error, None),
            database::Error::Stale { .. } => failure("StaleError", error),
            database::Error::Foreign | database::Error::Newer(_) | database::Error::Damaged(_) => {
                failure("FormatError", error)
            }
            other => invalid(other),
        }
    }
}

impl From<recognition::Error> for Failure {
    fn from(error: recognition::Error) -> Self {
        if let recognition::Error::Model(error) = error {
            error.into()
        } else {
            invalid(error)
        }
    }
}

impl From<planning::Error> for Failure {
    fn from(error: planning::Error) -> Self {
        match error {
            planning::Error::Product(error) => error.into(),
            planning::Error::Part(error) => error.into(),
            planning::Error::File(error) => error.into(),
            planning::Error::Model(error @ locule::Error::Internal { .. }) => error.into(),
            planning::Error::Conflict { ref rules, .. } => {
                Self::Locule("PlanningError", error.to_string(), json!(rules))
            }
            other => invalid(other),
        }
    }
}
