//! The cell complex: features in, owned cells and their interactions out.
//!
//! ```
//! use locule_cells::{Feature, Model, Relation, Shape};
//!
//! let mut model = Model::new();
//! let block = model.insert(Feature::add("block", Shape::cuboid(80.0, 50.0, 30.0)))?;
//! let hole = model.insert(Feature::remove("hole", Shape::cylinder(5.0, 30.0)).at(40.0, 25.0, 0.0))?;
//!
//! assert_eq!(model.solids().owned_by(block).owned_by(hole).len(), 1);
//! assert_eq!(model.interaction(block, hole).relation(), Relation::Overlap);
//! # Ok::<(), locule_cells::Error>(())
//! ```

mod appearance;
mod edit;
mod error;
mod feature;
mod import;
mod inspect;
mod interaction;
#[cfg(test)]
mod layers;
mod model;
mod monitor;
mod operand;
mod orientation;
mod panics;
mod parity;
mod pipeline;
mod query;
mod shape;
mod store;
mod tolerance;
mod validate;
mod work;

pub use edit::{Change, Edit, LeftOut};
pub use error::{Error, Result};
pub use feature::{Feature, Nature};
pub use interaction::{Interaction, Relation};
pub use model::{Counts, MOST_FEATURES, Model};
pub use monitor::{Monitor, Step};
pub use query::{
    Adjustment, Cell, Geometry, Mass, Member, Owners, Reference, Rows, Selection, Source, Table,
    Void,
};
pub use shape::{Bow, Imported, Path, Profile, Shape};
pub use store::{CellId, FeatureId, FeatureRef};
pub use validate::{Check, Defect};

/// What the readers and writers of files need. It is no part of the public API, and may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::appearance::{Appearance, Colour};
    pub use crate::edit::{Open, nest};
    pub use crate::import::{Brep, Flaw, Nested, RawEdge, RawFace, RawSolid, Sewn, sew};
    pub use crate::model::set_long_loop;
    pub use crate::panics::catch_panic;
    pub use crate::query::{Skin, SkinEdge, SkinFace};
    pub use crate::shape::Import;
}
