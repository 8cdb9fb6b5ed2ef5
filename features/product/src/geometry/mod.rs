//! What formulas and features ask of geometry.

mod conditions;
mod datum;
mod material;
mod measures;
mod relations;

pub(crate) use self::conditions::{Breach, INTERACTIONS, Inspection};
pub(crate) use self::datum::{Datum, Meeting};
pub(crate) use self::material::Material;
pub(crate) use self::measures::is_measure;
pub(crate) use self::relations::relation;
