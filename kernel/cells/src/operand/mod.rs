//! The boundary of one operand, before it meets any other.
//!
//! An *operand* is a connected piece of a feature: a solid, a sheet, one segment of a wire, or a
//! point. Its boundary is an ordinary B-rep of vertices, edges and faces, which never changes. The
//! cells of the complex are the pieces into which the operands cut each other, and each cell records
//! the [`LocalElement`] of each operand that it lies in.

mod boundary;
mod element;
mod interior;
mod label;
mod locate;
mod motion;
mod tolerant;

pub(crate) use self::boundary::{Boundary, OperandEdge, OperandFace};
pub(crate) use self::element::LocalElement;
pub(crate) use self::interior::Interior;
pub(crate) use self::label::Label;
pub(crate) use self::motion::Motion;
pub(crate) use self::tolerant::Locator;
