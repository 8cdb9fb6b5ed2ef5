//! The cell complex in memory. Every method of [`Complex`] is in this folder.
//!
//! The arenas are the state. Each *pass* over them leaves a [`Journal`] that takes it back, which
//! is rollback, undo and redo alike. The indices beside the arenas are derived, and follow
//! whichever way a journal is applied.
//!
//! The store only looks things up. What needs geometry, such as which solid holds a point, is in
//! [`inspect`](crate::inspect), and what changes cells is in [`pipeline`](crate::pipeline).

mod adjacency;
mod arena;
mod carriers;
mod cell_index;
mod chain;
mod id;
mod journal;
mod keys;
mod name;
mod operands;
mod owners;
mod records;
mod totals;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use locule_geometry::{Bounds, BoxTree};
use rustc_hash::FxHashMap;

pub(crate) use self::arena::{Arena, Log, Stamp};
use self::carriers::CarrierIndex;
use self::cell_index::CellIndex;
pub(crate) use self::chain::{Chain, Link};
pub use self::id::{CellId, FeatureId, FeatureRef};
pub(crate) use self::journal::Journal;
pub(crate) use self::keys::*;
pub(crate) use self::name::Name;
pub(crate) use self::operands::Covers;
pub(crate) use self::records::*;
use self::totals::Totals;
use crate::tolerance::Tolerances;

/// A planar loop with more coedges than this is edited in place, and not traced again. Below it,
/// tracing is quicker than the bookkeeping.
const LONG_LOOP: usize = 48;

/// The features, their operands, and the cells into which those divide space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Complex {
    pub features: Arena<FeatureKey, FeatureRecord>,
    pub operands: Arena<OperandKey, Operand>,
    pub surfaces: Arena<SurfaceKey, SharedSurface>,
    pub vertices: Arena<VertexKey, Vertex>,
    pub edges: Arena<EdgeKey, Edge>,
    pub loops: Arena<LoopKey, Loop>,
    pub faces: Arena<FaceKey, Face>,
    pub solids: Arena<SolidKey, Solid>,

    /// The number of the latest pass, and whether it has yet to be committed or abandoned.
    pass: Stamp,
    is_in_pass: bool,
    pub tolerances: Tolerances,
    /// [`LONG_LOOP`], unless a test has lowered it so that small scenes have long loops.
    pub long_loop: usize,

    // A pass keeps these four indices up to date as it goes.
    pub names: FxHashMap<Name, FeatureKey>,
    /// The features by their places in the order.
    pub order: BTreeMap<u64, FeatureKey>,
    /// The boxes of the operands.
    pub tree: BoxTree,
    carriers: CarrierIndex,

    // These two follow when a pass is committed.
    pub totals: Totals,
    /// Built on first need, since a model that is only built and read never needs it.
    cell_index: OnceLock<CellIndex>,
}

impl Complex {
    /// Empty space: no cells, and the [outside](SolidKey::OUTSIDE).
    pub fn new(tolerance: f64) -> Self {
        let mut complex = Self {
            tolerances: Tolerances::new(tolerance),
            long_loop: LONG_LOOP,
            ..Self::default()
        };
        let outside = Solid::new(Owners::new(), 0.0, Bounds::EMPTY);
        let key = complex.solids.insert(outside);
        debug_assert_eq!(key, SolidKey::OUTSIDE);
        complex
    }
}
