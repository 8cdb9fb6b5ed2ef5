//! The ids that users hold for cells and features.
//!
//! An id is a slot and a stamp. A slot is used again, but never with the same stamp.

use std::fmt;

use super::{CellKey, Complex, FeatureKey, Stamp};
use crate::{Error, Result};

// In the 64 bits of a cell's id, the dimension has the top two, the slot the next 30 and the stamp
// the rest.
const DIM_SHIFT: u32 = 62;
const SLOT_SHIFT: u32 = 32;
const SLOT_MASK: u64 = (1 << (DIM_SHIFT - SLOT_SHIFT)) - 1;

/// Names one cell for as long as no edit splits, merges or deletes it, and again if that is undone.
/// It never names another. It means nothing to another model; a [`Reference`](crate::Reference) does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId {
    pub(crate) key: CellKey,
    pub(crate) stamp: Stamp,
}

impl CellId {
    /// The dimension of the cell.
    pub fn dim(self) -> u8 {
        self.key.dim()
    }

    /// It as one number, for arrays and other languages. The numbers are in the order of the ids.
    pub fn to_bits(self) -> u64 {
        u64::from(self.dim()) << DIM_SHIFT
            | u64::from(self.key.slot()) << SLOT_SHIFT
            | u64::from(self.stamp)
    }

    /// The id of a number. Any number gives one, which a model refuses if it has no such cell.
    pub fn from_bits(bits: u64) -> Self {
        let dim = (bits >> DIM_SHIFT) as u8;
        let slot = (bits >> SLOT_SHIFT & SLOT_MASK) as u32;
        Self {
            key: CellKey::new(dim, slot),
            stamp: bits as Stamp,
        }
    }
}

impl fmt::Display for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}.{}",
            ["v", "e", "f", "s"][self.dim() as usize],
            self.key.slot(),
            self.stamp
        )
    }
}

impl fmt::Debug for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Names one feature, through replacements and reorderings, until it is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FeatureId {
    pub(crate) key: FeatureKey,
    pub(crate) stamp: Stamp,
}

/// A feature by id or by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FeatureRef {
    /// By id.
    Id(FeatureId),
    /// By name.
    Name(String),
}

impl From<FeatureId> for FeatureRef {
    fn from(id: FeatureId) -> Self {
        Self::Id(id)
    }
}

impl From<&str> for FeatureRef {
    fn from(name: &str) -> Self {
        Self::Name(name.to_owned())
    }
}

impl From<String> for FeatureRef {
    fn from(name: String) -> Self {
        Self::Name(name)
    }
}

impl Complex {
    /// The id of what is in a slot now.
    pub fn id(&self, key: CellKey) -> CellId {
        let stamp = match key {
            CellKey::Vertex(key) => self.vertices.stamp(key),
            CellKey::Edge(key) => self.edges.stamp(key),
            CellKey::Face(key) => self.faces.stamp(key),
            CellKey::Solid(key) => self.solids.stamp(key),
        };
        CellId { key, stamp }
    }

    /// Whether the slot holds a cell.
    pub fn has(&self, key: CellKey) -> bool {
        match key {
            CellKey::Vertex(key) => self.vertices.contains(key),
            CellKey::Edge(key) => self.edges.contains(key),
            CellKey::Face(key) => self.faces.contains(key),
            CellKey::Solid(key) => {
                let solid = self.solids.get(key);
                solid.is_some_and(|solid| !solid.owners.is_empty())
            }
        }
    }

    /// Whether the cell that `id` names is in the complex.
    pub fn is_live(&self, id: CellId) -> bool {
        self.has(id.key) && self.id(id.key) == id
    }

    pub fn feature_id(&self, key: FeatureKey) -> FeatureId {
        let stamp = self.features.stamp(key);
        FeatureId { key, stamp }
    }

    /// The slot of a feature, unless it has been removed.
    pub fn feature_key(&self, id: FeatureId) -> Option<FeatureKey> {
        let is_live = self.features.contains(id.key) && self.features.stamp(id.key) == id.stamp;
        is_live.then_some(id.key)
    }

    pub fn find(&self, feature: &FeatureRef) -> Result<FeatureKey> {
        match feature {
            FeatureRef::Id(id) => self
                .feature_key(*id)
                .ok_or_else(|| Error::UnknownFeature("with this id any more".into())),
            FeatureRef::Name(name) => self.named(name),
        }
    }

    pub fn named(&self, name: &str) -> Result<FeatureKey> {
        match self.names.get(name) {
            Some(key) => Ok(*key),
            None => Err(Error::UnknownFeature(format!("{name:?}"))),
        }
    }
}
