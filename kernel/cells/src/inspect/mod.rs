//! Geometric questions about the stored complex, which change nothing.
//!
//! The pipeline, the validator and the queries all ask these, and none of those knows the others'
//! code.

mod containment;
mod interior;
mod measure;
mod radial;
mod witness;

pub(crate) use self::containment::{encloses, face_holding, solid_holding};
pub(crate) use self::interior::{inner_point, solid_point};
pub(crate) use self::measure::{
    LoopMeasure, closed_gap, measure_loop, moments, tight_bounds, volume_of,
};
pub(crate) use self::radial::{ROUGHLY_TANGENT, fin_directions, side_of_parting};
pub(crate) use self::witness::{Witness, owners_agree};
