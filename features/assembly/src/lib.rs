//! The joints of an assembly, read off the cells that its parts share, and the freedoms that they leave.
//!
//! ```
//! use locule_assembly::{Assembly, JointKind};
//! use locule_cells::{Feature, Model, Shape};
//!
//! let model = Model::build([
//!     Feature::add("table", Shape::cuboid(80.0, 50.0, 5.0)),
//!     Feature::add("puck", Shape::cylinder(10.0, 4.0)).at(40.0, 25.0, 5.0),
//! ])?;
//! assert_eq!(Assembly::of(&model).joints()[0].kind, JointKind::Planar);
//! # Ok::<(), locule_cells::Error>(())
//! ```

mod assembly;
mod contact;
mod declared;
mod fit;
mod joint;
mod mobility;
mod replacement;
mod stack;
mod tolerance;

pub use assembly::Assembly;
pub use declared::Contradiction;
pub use fit::Fit;
pub use joint::{Joint, JointKind};
pub use mobility::Mobility;
pub use replacement::{Replacement, Rework};
pub use stack::Stack;
