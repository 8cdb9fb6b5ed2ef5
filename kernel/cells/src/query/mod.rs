//! Reading a model.

mod adjustment;
mod cell;
mod copy;
mod effect;
mod interior;
mod locate;
mod lumps;
mod member;
mod owners;
mod pieces;
mod reference;
mod selection;
mod skin;
mod table;

pub use self::adjustment::Adjustment;
pub use self::cell::{Cell, Geometry, Mass, Source, Void};
pub(crate) use self::locate::Strays;
pub use self::member::Member;
pub use self::owners::Owners;
pub use self::reference::Reference;
pub use self::selection::Selection;
pub use self::skin::{Skin, SkinEdge, SkinFace};
pub use self::table::{Rows, Table};
