//! Solids from and to [truck](https://docs.rs/truck-modeling).

mod read;
mod write;

pub use self::read::from_truck;
pub use self::write::to_truck;
