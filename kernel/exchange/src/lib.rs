//! Files in and out of the kernel.

mod error;
mod scene;
mod text;

pub use error::{Error, Result};
pub use scene::Scene;
pub use text::{LARGEST_FILE, read_bytes};
