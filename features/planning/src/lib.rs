//! Process plans for a three-axis machining centre and a vice. Cuts and clamps are features in the part's own cells.
//!
//! ```
//! use locule_cells::{Feature, Shape};
//! use locule_planning::{Design, Plan, Shop};
//!
//! let design = Design::new([Feature::add("block", Shape::cuboid(80.0, 50.0, 30.0))])?;
//! let plan = Plan::new(&design, &Shop::default())?;
//! assert_eq!(plan.workpiece(plan.cuts().count()), plan.model().material());
//! # Ok::<(), locule_planning::Error>(())
//! ```

mod blank;
mod cutting;
mod design;
mod error;
mod fixture;
mod jobs;
mod order;
mod plan;
mod planned;
mod route;
mod shop;
mod tolerance;

pub use design::Design;
pub use error::{Error, Result};
pub use fixture::{Fixture, Pad, PadRole};
pub use jobs::Hindrance;
pub use plan::{
    Cut, Machined, Operation, Plan, Precedence, Revision, Section, Setup, Unmachinable,
};
pub use planned::Planned;
pub use route::Route;
pub use shop::Shop;
