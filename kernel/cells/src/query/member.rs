//! A feature as a member of a model.

use std::fmt;

use locule_geometry::Bounds;

use super::Selection;
use crate::store::FeatureKey;
use crate::{Feature, FeatureId, FeatureRef, Model, Result};

/// A feature in a model.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub(crate) model: &'a Model,
    pub(crate) key: FeatureKey,
}

impl Model {
    pub(crate) fn member(&self, key: FeatureKey) -> Member<'_> {
        Member { model: self, key }
    }

    /// The feature with this id or name.
    pub fn feature(&self, feature: impl Into<FeatureRef>) -> Result<Member<'_>> {
        Ok(self.member(self.complex.find(&feature.into())?))
    }

    /// The features in their order.
    pub fn features(&self) -> impl DoubleEndedIterator<Item = Member<'_>> + ExactSizeIterator {
        self.complex.order.values().map(|key| self.member(*key))
    }
}

impl<'a> Member<'a> {
    /// Its id.
    pub fn id(self) -> FeatureId {
        self.model.complex.feature_id(self.key)
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        &self.definition().name
    }

    /// The feature as it was given.
    pub fn definition(self) -> &'a Feature {
        &self.model.complex.features[self.key].feature
    }

    /// The cells of every dimension that it owns, found without a scan of the model.
    pub fn cells(self) -> Selection<'a> {
        self.model.select_keys(
            (0..4)
                .flat_map(|dim| self.model.complex.cells_owned(self.key, dim))
                .collect(),
        )
    }

    /// A box around it, found without visiting its cells. It may be larger than it has to be.
    pub fn bounds(self) -> Bounds {
        Bounds::of(self.model.complex.boxes_of(self.key))
    }

    /// The names of its faces.
    pub fn face_names(self) -> Vec<String> {
        let complex = &self.model.complex;
        let patches = complex.features[self.key]
            .operands
            .iter()
            .flat_map(|operand| &complex.operands[*operand].boundary.faces);
        let mut names: Vec<String> = patches.map(|patch| patch.label.to_string()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));
        names
    }
}

impl PartialEq for Member<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.key == other.key
    }
}

impl fmt::Debug for Member<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(f)
    }
}
