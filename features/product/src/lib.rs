//! The unified feature model, after Chen (2007): the features of several views in one cell complex, held together
//! by constraints and rules.

mod assembly;
mod catalogue;
mod check;
mod design;
mod engine;
mod error;
mod explain;
mod feature;
mod functions;
mod geometry;
mod outcome;
mod prelude;
mod product;
mod request;
mod snapshot;
mod text;
mod tolerance;
mod tolerancing;
mod variants;
mod view;

pub use error::{Cause, Conflict, Error, Result, Severity, Spot, Violation};
pub use explain::{Explanation, Reason};
pub use feature::{
    Body, Condition, FeatureType, Field, Input, Parameter, Role, Site, Specification, Types,
    UnifiedFeature,
};
pub use locule_reasoning::{Dimension, Fault, Name, Quantity, Value};
pub use outcome::{Outcome, ValueChange};
pub use product::Product;
pub use request::Request;
pub use snapshot::Snapshot;
pub use text::Entry;
pub use variants::{Comparison, Difference, Draft};
pub use view::{Division, View};

/// What assemblies build on. It is no part of the public API, and may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::assembly::DeclaredJoint;
    pub use crate::variants::overlay;
}
