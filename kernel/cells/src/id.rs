//! Names for cells and features. A slot is used again, but never with the same stamp.

use std::fmt;

use crate::store::{CellKey, Complex, FeatureKey, Stamp};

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
        u64::from(self.dim()) << 62 | u64::from(self.key.slot()) << 32 | u64::from(self.stamp)
    }

    /// The id of a number. Any number gives one, which a model refuses if it has no such cell.
    pub fn from_bits(bits: u64) -> Self {
        Self {
            key: CellKey::new((bits >> 62) as u8, (bits << 2 >> 34) as u32),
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
    pub(crate) fn id(&self, key: CellKey) -> CellId {
        let stamp = match key {
            CellKey::Vertex(key) => self.vertices.stamp(key),
            CellKey::Edge(key) => self.edges.stamp(key),
            CellKey::Face(key) => self.faces.stamp(key),
            CellKey::Solid(key) => self.solids.stamp(key),
        };
        CellId { key, stamp }
    }

    /// Whether the slot holds a cell.
    pub(crate) fn has(&self, key: CellKey) -> bool {
        match key {
            CellKey::Vertex(key) => self.vertices.get(key).is_some(),
            CellKey::Edge(key) => self.edges.get(key).is_some(),
            CellKey::Face(key) => self.faces.get(key).is_some(),
            CellKey::Solid(key) => self
                .solids
                .get(key)
                .is_some_and(|solid| !solid.owners.is_empty()),
        }
    }

    pub(crate) fn is_live(&self, id: CellId) -> bool {
        self.has(id.key) && self.id(id.key) == id
    }

    pub(crate) fn feature_id(&self, key: FeatureKey) -> FeatureId {
        FeatureId {
            key,
            stamp: self.features.stamp(key),
        }
    }

    pub(crate) fn feature_key(&self, id: FeatureId) -> Option<FeatureKey> {
        self.features
            .get(id.key)
            .filter(|_| self.features.stamp(id.key) == id.stamp)
            .map(|_| id.key)
    }

    pub(crate) fn find(&self, feature: &FeatureRef) -> crate::Result<FeatureKey> {
        match feature {
            FeatureRef::Id(id) => self
                .feature_key(*id)
                .ok_or_else(|| crate::Error::UnknownFeature("with this id any more".into())),
            FeatureRef::Name(name) => self.named(name),
        }
    }

    pub(crate) fn named(&self, name: &str) -> crate::Result<FeatureKey> {
        self.names
            .get(name)
            .copied()
            .ok_or_else(|| crate::Error::UnknownFeature(format!("{name:?}")))
    }
}
