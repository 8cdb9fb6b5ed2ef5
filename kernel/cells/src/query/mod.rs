//! Reading a model.
//!
//! [`Cell`], [`Member`] and [`Selection`] are views: each holds a reference to the model and some
//! keys. No query changes the complex. The two that are costly to answer, which strays a solid
//! holds and which spaces are sealed, keep their answers in the model until the next edit.

mod adjustment;
mod appearance;
mod cell;
mod copy;
mod effect;
mod extent;
mod locate;
mod lumps;
mod member;
mod owners;
mod pieces;
mod reference;
mod select;
mod selection;
mod skin;
mod strays;
mod table;
mod void;

pub use self::adjustment::Adjustment;
pub use self::cell::{Cell, Geometry, Mass, Source};
pub(crate) use self::extent::{Extent, extent};
pub use self::member::Member;
pub use self::owners::Owners;
pub(crate) use self::pieces::count_pieces;
pub use self::reference::Reference;
pub use self::selection::Selection;
pub use self::skin::{Skin, SkinEdge, SkinFace};
pub(crate) use self::strays::Strays;
pub use self::table::{Rows, Table};
pub use self::void::Void;
