//! Other forms of a product: detached copies of its parts, long edits, and what differs between two.

mod comparison;
mod detached;
mod draft;

pub use self::comparison::{Comparison, Difference, overlay};
pub use self::draft::Draft;
