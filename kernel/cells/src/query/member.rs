//! A feature as a member of a model.

use std::fmt;

use locule_geometry::Bounds;
use rustc_hash::FxHashSet;

use super::Selection;
use crate::store::FeatureKey;
use crate::{Feature, FeatureId, FeatureRef, Model, Result};

/// A feature in a model.
///
/// ```
/// # use locule_cells::{Feature, Model, Shape};
/// let model = Model::build([
///     Feature::add("block", Shape::cuboid(10.0, 10.0, 10.0)),
///     Feature::remove("bubble", Shape::sphere(2.0)).at(5.0, 5.0, 5.0),
/// ])?;
/// let bubble = model.feature("bubble")?;
/// assert!(bubble.is_closed());
/// assert_eq!(bubble.cells().len(), 2); // A solid, and the face around it.
/// assert_eq!(bubble.interactions().len(), 1);
/// # Ok::<(), locule_cells::Error>(())
/// ```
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
        let mut keys = Vec::new();
        for dim in 0..4 {
            keys.extend(self.model.complex.cells_owned(self.key, dim));
        }
        self.model.select_keys(keys)
    }

    /// A box around it, found without visiting its cells. It may be larger than it has to be.
    pub fn bounds(self) -> Bounds {
        Bounds::of(self.model.complex.boxes_of(self.key))
    }

    /// The names of its faces.
    pub fn face_names(self) -> Vec<String> {
        let complex = &self.model.complex;
        let mut names = Vec::new();
        let mut seen = FxHashSet::default();
        for &operand in &complex.features[self.key].operands {
            for face in &complex.operands[operand].boundary.faces {
                let name = face.label.to_string();
                if seen.insert(name.clone()) {
                    names.push(name);
                }
            }
        }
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
