//! What can go wrong.

/// Why there is no plan, or why a change was sent back. Nothing has changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The design cannot be made without breaking one of some rules.
    #[error("{problem} (rules: {})", rules.join(", "))]
    Conflict {
        /// The names of the rules.
        rules: Vec<String>,
        /// The names of the faces that it is about.
        faces: Vec<String>,
        /// How they conflict.
        problem: String,
    },
    /// A field of a shop's data, or an argument, has a value that cannot be used.
    #[error("{subject}: {problem}")]
    Invalid {
        /// The field, the line or the argument.
        subject: String,
        /// What is wrong.
        problem: String,
    },
    /// The product refused a change.
    #[error(transparent)]
    Product(#[from] locule_product::Error),
    /// The part could not be read as faces.
    #[error(transparent)]
    Part(#[from] locule_recognition::Error),
    /// The kernel refused the design.
    #[error(transparent)]
    Model(#[from] locule_cells::Error),
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] locule_exchange::Error),
}

impl Error {
    pub(crate) fn invalid(subject: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Invalid {
            subject: subject.into(),
            problem: problem.into(),
        }
    }

    /// The error of a TOML reader, by its line.
    pub(crate) fn in_text(text: &str, error: &toml::de::Error) -> Self {
        let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start).min(text.len())];
        Self::invalid(
            format!(
                "line {}",
                1 + before.iter().filter(|byte| **byte == b'\n').count()
            ),
            error.message().trim(),
        )
    }
}

/// The result of planning.
pub type Result<T, E = Error> = std::result::Result<T, E>;
