//! What is wrong with a product, and why a change was refused.

use std::fmt;

use locule_cells::{Cell, Reference};
use locule_geometry::Point;
use locule_reasoning::SyntaxError;
use serde::Serialize;

/// Why an operation was refused. The product is always as it was before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A statement cannot be read, or names what does not exist.
    #[error("line {line}: {problem}")]
    Text {
        /// Where, counted from 1.
        line: usize,
        /// What is wrong.
        problem: String,
    },
    /// A request or a question makes no sense for this product.
    #[error("{0}")]
    Request(String),
    /// A value was asked for that depends on this one, which has not been decided yet.
    #[error("{0} is unbound")]
    Unbound(String),
    /// The change would break something, and no alternative mends that.
    #[error("{0}")]
    Refused(Conflict),
    /// A file cannot be read or written.
    #[error(transparent)]
    File(#[from] locule_exchange::Error),
}

/// The result of an operation on a product.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl From<SyntaxError> for Error {
    fn from(SyntaxError { line, problem }: SyntaxError) -> Self {
        Self::Text { line, problem }
    }
}

impl From<locule_reasoning::Fault> for Error {
    fn from(fault: locule_reasoning::Fault) -> Self {
        Self::Request(fault.problem)
    }
}

/// Why a change cannot be made.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// What it would break: first in the views where it was made, and then in the others.
    pub violations: Vec<Violation>,
    /// The choices whose other values were tried.
    pub tried: Vec<String>,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST: usize = 10;
        let mut parts: Vec<String> = self
            .violations
            .iter()
            .take(MOST)
            .map(Violation::to_string)
            .collect();
        parts.extend(
            (self.violations.len() > MOST)
                .then(|| format!("and {} more", self.violations.len() - MOST)),
        );
        parts.extend(
            (!self.tried.is_empty())
                .then(|| format!("no other value of {} helps", self.tried.join(" or "))),
        );
        f.write_str(&parts.join("; "))
    }
}

/// The kinds of [`Violation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// A feature that removes cuts this one into pieces.
    Splitting,
    /// It has become a feature of another type, as a blind hole that breaks through.
    Transmutation,
    /// It makes no difference to the material.
    Absorption,
    /// The space that it leaves has no way out.
    Closure,
    /// It leaves the material in more lumps.
    Disconnection,
    /// Material covers its mouth.
    BlockedMouth,
    /// Features meet that have to stay apart.
    Interference,
    /// A constraint is not met.
    Constraint,
    /// A dimension or a tolerance does not fit the geometry.
    Specification,
    /// A reference names no cell any more.
    LostReference,
    /// Constraints or definitions contradict each other.
    Conflict,
    /// A value depends on itself.
    Cycle,
    /// Rules or measures keep changing each other.
    Unsettled,
    /// A value has not been decided yet.
    Unbound,
    /// A value makes no sense.
    Invalid,
}

/// How much a [`Violation`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// It is only reported.
    Warning,
    /// Work can go on, but the product is not valid yet.
    Incomplete,
    /// A change that causes it is refused.
    Error,
}

/// A cell, described so that the description outlives the change that made it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spot {
    /// From 0 for a vertex to 3 for a solid.
    pub dim: u8,
    /// The names of the bodies that own it.
    pub owners: Vec<String>,
    /// Its length, area or volume.
    pub measure: f64,
    /// A point inside it.
    pub point: [f64; 3],
    /// Its name in the shared model.
    pub reference: Reference,
}

impl From<Cell<'_>> for Spot {
    fn from(cell: Cell) -> Self {
        let owners = cell
            .owners()
            .iter()
            .map(|owner| owner.name().to_owned())
            .collect();
        Self {
            dim: cell.dim(),
            owners,
            measure: cell.measure(),
            point: cell.point().into(),
            reference: cell.reference(),
        }
    }
}

/// One thing that does not hold.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// Its kind.
    pub cause: Cause,
    /// How much it matters.
    pub severity: Severity,
    /// The feature, value, constraint or rule for which it does not hold.
    pub subject: String,
    /// The subject's view.
    pub view: String,
    /// What is wrong.
    pub problem: String,
    /// The features, constraints and rules that bring it about.
    pub at_fault: Vec<String>,
    /// The cells where it shows.
    pub cells: Vec<Spot>,
    /// The line of the subject, if it is in the text that was being added.
    pub line: Option<usize>,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line
            .map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        write!(f, "{}: {}", self.subject, self.problem)?;
        self.cells.first().map_or(Ok(()), |spot| {
            let near = Point::from(spot.point).map(|c| (c * 1e3).round() / 1e3 + 0.0);
            write!(f, ", near ({}, {}, {})", near.x, near.y, near.z)
        })
    }
}
