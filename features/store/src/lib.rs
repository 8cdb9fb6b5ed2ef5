//! The product database: one SQLite file that several processes work on. `docs/database.md` describes its tables.

mod database;
mod error;
mod file;
mod log;
mod tables;
mod versions;

pub use database::Database;
pub use error::{Error, Result};
pub use log::{Effect, Record, Status};
pub use versions::Version;
