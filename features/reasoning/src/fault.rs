//! Why a formula or a feature has no value.

use crate::Name;

/// The kinds of [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A value makes no sense where it is.
    Invalid,
    /// A field has no value. A rule that tests it does not match.
    Missing,
    /// A value has not been decided yet.
    Unbound,
    /// A value depends on itself.
    Cycle,
    /// Two definitions of one thing disagree.
    Conflict,
    /// Rules or measures keep changing each other.
    Unsettled,
}

/// Why something has no value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct Fault {
    /// Its kind.
    #[doc(hidden)]
    pub kind: FaultKind,
    /// What is wrong.
    pub problem: String,
    /// Where it arose, once that is known.
    #[doc(hidden)]
    pub subject: Option<Name>,
    /// The rules or the values that take part in it.
    #[doc(hidden)]
    pub involved: Vec<Name>,
}

impl Fault {
    /// A value makes no sense where it is.
    pub fn new(problem: impl Into<String>) -> Self {
        Self::of(FaultKind::Invalid, problem, Vec::new())
    }

    /// A field has no value.
    #[doc(hidden)]
    pub fn missing(problem: impl Into<String>) -> Self {
        Self::of(FaultKind::Missing, problem, Vec::new())
    }

    /// A fault of any kind.
    #[doc(hidden)]
    pub fn of(kind: FaultKind, problem: impl Into<String>, involved: Vec<Name>) -> Self {
        Self {
            kind,
            problem: problem.into(),
            subject: None,
            involved,
        }
    }

    /// Whether it only waits for a value that has not been decided yet.
    #[doc(hidden)]
    pub fn is_unbound(&self) -> bool {
        self.kind == FaultKind::Unbound
    }

    /// This fault with `place` before its words.
    #[must_use]
    #[doc(hidden)]
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        if self.is_unbound() {
            self
        } else {
            Self::new(format!("{place}: {self}"))
        }
    }

    /// This fault, placed at `subject` unless it has a place.
    #[must_use]
    #[doc(hidden)]
    pub fn at(self, subject: &Name) -> Self {
        Self {
            subject: self.subject.or_else(|| Some(subject.clone())),
            ..self
        }
    }
}
