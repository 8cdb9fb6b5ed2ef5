//! What can go wrong with a file.

use std::path::PathBuf;

/// Why a file was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// It is larger than [`LARGEST_FILE`](crate::LARGEST_FILE).
    #[error("the input is larger than the limit of {} MiB", crate::LARGEST_FILE >> 20)]
    TooLarge,
    /// Its content is wrong.
    #[error("line {line}: {problem}")]
    Content {
        /// Where, counted from 1.
        line: usize,
        /// What is wrong, with the feature and the field if there are any.
        problem: String,
    },
    /// A STEP file that a scene names was refused.
    #[error("feature {feature:?}: shape.file: {}: {source}", path.display())]
    Part {
        /// The feature.
        feature: String,
        /// The file.
        path: PathBuf,
        /// Why.
        source: Box<Error>,
    },
    /// A solid cannot be taken from truck, or given to it.
    #[error("{0}")]
    Truck(String),
    /// Cells cannot be meshed or written as asked.
    #[error("{0}")]
    Export(String),
    /// The kernel refused what it holds.
    #[error(transparent)]
    Model(#[from] locule_cells::Error),
    /// The kernel refused one of a scene's edits.
    #[error("edits[{index}]: {source}")]
    Edit {
        /// Which, counted from 0.
        index: usize,
        /// Why.
        source: locule_cells::Error,
    },
}

/// The result of reading or writing.
pub type Result<T, E = Error> = std::result::Result<T, E>;
