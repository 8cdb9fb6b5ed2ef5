//! Operands.

mod boundary;
mod label;
mod locate;

pub(crate) use self::boundary::{Boundary, Interior, LocalElement, OperandFace};
pub(crate) use self::label::Label;
