//! What can go wrong.

use locule_geometry::Point;

use crate::{CellId, Step};

/// Why an operation was refused. The model is always as it was before.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field of a feature has a value that makes no shape.
    #[error("feature {feature:?}: {field}: {problem}")]
    Invalid {
        /// The feature's name.
        feature: String,
        /// The field, as a path such as `shape.profile[0][2]`.
        field: String,
        /// What is wrong with it.
        problem: String,
    },
    /// Two features would have one name.
    #[error("feature {0:?}: name: another feature already has this name")]
    DuplicateName(String),
    /// No feature has this name or id.
    #[error("there is no feature {0}")]
    UnknownFeature(String),
    /// The feature has no face of this name.
    #[error("feature {feature:?} has no face {face:?}; it has {}", known.join(", "))]
    UnknownFace {
        /// The feature's name.
        feature: String,
        /// The name that was asked for.
        face: String,
        /// The first few names that it has.
        known: Vec<String>,
    },
    /// An edit has split, merged or deleted this cell.
    #[error("cell {0} is not in the model any more")]
    StaleCell(CellId),
    /// The tolerance is outside the supported range.
    #[error("tolerance: {0} mm is not between 1e-9 and 0.01")]
    Tolerance(f64),
    /// The model would have more than [`MOST_FEATURES`](crate::MOST_FEATURES).
    #[error("{0} features are more than the limit of {limit}", limit = crate::MOST_FEATURES)]
    TooManyFeatures(usize),
    /// Features come so nearly into contact that no tolerance gives a complex that passes its checks.
    #[error("cannot resolve how {features:?} meet near ({:.6}, {:.6}, {:.6}): {reason}. Try moving one of them by 0.01 mm, or making their contact exact", place.x, place.y, place.z)]
    Unresolved {
        /// The features at the place.
        features: Vec<String>,
        /// Where a check failed.
        place: Point,
        /// The check that failed.
        reason: &'static str,
    },
    /// The model's [`Monitor`](crate::Monitor) was cancelled.
    #[error("cancelled")]
    Cancelled,
    /// Locule's own code panicked. That is a defect in Locule, and says nothing against the input.
    #[error(
        "internal error in the step {:?}: {message}. This is a defect in Locule, and the model is \
         unchanged. Please report it with the features that led to it",
        step.name()
    )]
    #[non_exhaustive]
    Internal {
        /// The step that was running.
        step: Step,
        /// What the panic said.
        message: String,
    },
}

/// The result of an operation on a model.
pub type Result<T, E = Error> = std::result::Result<T, E>;
