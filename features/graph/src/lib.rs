//! An index of a product's things and the links between them, for tracing a change. It holds no truth of its own: all
//! of it is read off the product, its cells and its plans.

mod graph;
mod impact;
mod json;
mod reading;
mod states;

pub use graph::{Graph, Link, LinkKind, Node};
pub use impact::{Direction, Effect, Impact, Reached};
pub use states::DesignState;
