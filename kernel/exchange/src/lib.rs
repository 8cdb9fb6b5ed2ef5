//! Files in and out of the kernel, and solids and meshes for other crates.

mod collider;
mod error;
mod export;
mod foreign;
mod mesh;
mod scene;
mod seams;
mod spline;
mod step;
mod text;
mod truck;
mod whole;

pub use collider::{Collider, Hit};
pub use error::{Error, Result};
pub use export::{Export, Format, Layer, Stage};
pub use mesh::{Fineness, Mesh};
pub use scene::Scene;
pub use step::{Component, Skipped, StepFile, StepOptions};
pub use text::{LARGEST_FILE, decode as decode_text, read_bytes, read_text};
pub use truck::{from_truck, to_truck};
pub use whole::write as write_whole;
