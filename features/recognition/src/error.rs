//! What can go wrong.

/// Why recognition, or an edit of its result, was refused. Nothing has changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The part or the stock has no volume.
    #[error("the {0} has no solid")]
    NoSolid(&'static str),
    /// The stock does not hold the part.
    #[error("{volume:.3} mm³ of the part is outside the stock, near ({:.3}, {:.3}, {:.3})", place[0], place[1], place[2])]
    OutsideStock {
        /// How much is outside.
        volume: f64,
        /// A point of that.
        place: [f64; 3],
    },
    /// No class has this name.
    #[error("there is no class {0:?}; the classes are {known}", known = class_names())]
    UnknownClass(String),
    /// An argument has a value that cannot be used.
    #[error("{subject}: {problem}")]
    Invalid {
        /// The argument, or the instance and its parameter.
        subject: String,
        /// What is wrong.
        problem: String,
    },
    /// The kernel refused a shape or an edit.
    #[error(transparent)]
    Model(#[from] locule_cells::Error),
}

fn class_names() -> String {
    crate::Class::ALL
        .iter()
        .map(|class| class.name())
        .collect::<Vec<_>>()
        .join(", ")
}

impl Error {
    pub(crate) fn invalid(subject: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Invalid {
            subject: subject.into(),
            problem: problem.into(),
        }
    }
}

/// The result of recognition.
pub type Result<T, E = Error> = std::result::Result<T, E>;
