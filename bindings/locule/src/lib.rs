#![doc = include_str!("../../../docs/guide.md")]

pub use locule_cells::*;
pub use locule_exchange::{Error as FileError, Scene};
pub use locule_geometry::{Bounds, Conic, Curve, Form, Frame, Matrix, Point, Series, Span, Surface, Vector};
