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
    /// A file that a STEP file refers to was refused.
    #[error("in the referenced file {name:?}: {source}")]
    #[non_exhaustive]
    Referenced {
        /// Its name, from the folder of the file that was read.
        name: String,
        /// Why.
        source: Box<Error>,
    },
    /// A gzip or zip archive is damaged, unpacks to too much, or has no one STEP file to read.
    #[error("{0}")]
    Archive(String),
    /// It is a file of another format, such as "an STL mesh".
    #[error("this is {0}, not a STEP file or any other that Locule reads")]
    OtherFormat(&'static str),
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
    /// Locule's own code panicked. That is a defect in Locule, and says nothing against the input.
    #[error(
        "internal error while reading {subject}: {message}. This is a defect in Locule, not in the \
         input. Please report it with the input"
    )]
    #[non_exhaustive]
    Internal {
        /// What was being read.
        subject: String,
        /// What the panic said.
        message: String,
    },
}

impl Error {
    /// Whether it reports a defect in Locule, and not a fault of the input or of the system.
    pub fn is_internal(&self) -> bool {
        match self {
            Self::Internal { .. } => true,
            Self::Part { source, .. } | Self::Referenced { source, .. } => source.is_internal(),
            Self::Model(source) | Self::Edit { source, .. } => {
                matches!(source, locule_cells::Error::Internal { .. })
            }
            _ => false,
        }
    }

    /// The same error, as one of the file called `name`. The limit of size is on all files at once.
    pub(crate) fn in_referenced_file(self, name: &str) -> Self {
        match self {
            Self::TooLarge | Self::Referenced { .. } => self,
            _ => Self::Referenced {
                name: name.to_owned(),
                source: Box::new(self),
            },
        }
    }
}

/// Runs `read`, and reports its panic as an internal error about `subject`.
pub(crate) fn guarded<T>(
    subject: impl FnOnce() -> String,
    read: impl FnOnce() -> Result<T>,
) -> Result<T> {
    locule_cells::raw::catch_panic(read).unwrap_or_else(|message| {
        let subject = subject();
        Err(Error::Internal { subject, message })
    })
}

/// The result of reading or writing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_not_blamed_on_the_file() {
        let empty: &[u8] = &[];
        let error = guarded(|| "the solid #12".into(), || Ok(empty[0])).unwrap_err();
        let text = error.to_string();
        assert!(text.starts_with("internal error while reading the solid #12: index out of"));
        let within = Error::Part {
            feature: "part".into(),
            path: "part.step".into(),
            source: Box::new(error),
        };
        assert!(within.is_internal() && !Error::TooLarge.is_internal());
    }
}
