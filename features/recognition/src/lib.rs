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
mod flat;
mod generate;
mod graph;
mod part;
mod reading;
mod recognition;
mod search;
mod stock;
mod tolerance;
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
