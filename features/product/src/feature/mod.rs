//! The unified feature: what every feature has, whatever its type, and how a type is defined.

mod form;
mod input;
mod kind;
mod reading;
mod site;
mod specification;
mod stand_in;

pub use self::form::{Body, Condition};
pub(crate) use self::form::{Form, unbuildable};
pub use self::input::Input;
pub(crate) use self::input::Surroundings;
pub(crate) use self::kind::Kind;
pub use self::kind::{FeatureType, Parameter, Types};
pub use self::reading::{Field, Role, UnifiedFeature};
pub use self::site::Site;
pub(crate) use self::site::turn;
pub use self::specification::Specification;
pub(crate) use self::specification::is_property;
