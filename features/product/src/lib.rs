//! The unified feature model, after Chen (2007): the features of several views in one cell complex, held together
//! by constraints and rules.

mod check;
mod design;
mod engine;
mod error;
mod explain;
mod feature;
mod geometry;
mod outcome;
mod product;
mod request;
mod snapshot;
mod tolerance;
mod view;

pub use error::{Cause, Conflict, Error, Result, Severity, Spot, Violation};
pub use explain::{Explanation, Reason};
pub use feature::{
    Body, Condition, FeatureType, Field, Input, Parameter, Role, Site, Specification, Types, UnifiedFeature,
};
pub use locule_reasoning::{Dimension, Fault, Name, Quantity, Value};
pub use outcome::{Outcome, ValueChange};
pub use product::Product;
pub use request::Request;
pub use snapshot::{Entry, Snapshot};
pub use view::{Division, View};
