//! Machining features from a part that has no history, and labelled parts to learn from.
//!
//! ```
//! use locule_recognition::{Class, Generator, Part, Recognition};
//!
//! let made = Generator::new().classes([Class::BlindHole]).features(1..=1).part(7)?;
//! let found = Recognition::of(&Part::from_cells(&made.model().material())?)?;
//! assert_eq!(found.instances()[0].class, Class::BlindHole);
//! # Ok::<(), locule_recognition::Error>(())
//! ```

mod class;
mod error;
mod generate;
mod graph;
mod outline;
#[allow(missing_docs)]
mod part;
mod reading;
mod recognition;
mod search;
mod stock;
mod tolerance;
#[allow(missing_docs)]
mod tool;

pub use class::Class;
pub use error::{Error, Result};
pub use generate::{Generator, Labelled, LabelledInstance, LabelledInteraction, Labels};
pub use graph::{CellGraph, CellLink, CellNode, FaceGraph, FaceLink, FaceNode};
pub use part::{Convexity, Part};
pub use reading::Reading;
pub use recognition::{Instance, Recognition, Unrecognised};
pub use search::{Volume, maximal_volumes};
pub use stock::Stock;

/// What process planning needs. It is no part of the public API, and may change in any release.
#[doc(hidden)]
pub mod raw {
    pub use crate::outline::{On, Segment};
    pub use crate::part::{Edge, Face};
    pub use crate::tolerance::{ALIGNED, MODEL, SLIVER, TANGENT, descending};
    pub use crate::tool::{Obstacles, Role, Sweep, Tool};
}
