//! Names for cells that outlast edits.

use serde::{Deserialize, Serialize};

use super::Selection;
use crate::store::{CellKey, Complex, Element, FeatureKey};
use crate::{Error, Model, Result};

/// Names cells by the features, and the faces of features, that they lie on.
///
/// It holds only names, so it means the same after any edit, and in a model loaded from a saved scene.
/// It resolves to the cells of the highest dimension that lie on everything that it names.
///
/// ```
/// # use locule_cells::Reference;
/// let mouth = Reference::face("block", "top").and(Reference::face("hole", "wall"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    on: Vec<Anchor>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    dim: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Anchor {
    feature: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    face: Option<String>,
}

impl Reference {
    /// The cells of a feature.
    pub fn feature(feature: impl Into<String>) -> Self {
        Self {
            on: vec![Anchor {
                feature: feature.into(),
                face: None,
            }],
            dim: None,
        }
    }

    /// The cells of one face of a feature. [`Shape`](crate::Shape) lists the names.
    pub fn face(feature: impl Into<String>, face: impl Into<String>) -> Self {
        Self {
            on: vec![Anchor {
                feature: feature.into(),
                face: Some(face.into()),
            }],
            dim: None,
        }
    }

    /// The cells that are also on what `other` names.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.on.extend(other.on);
        Self {
            dim: self.dim.or(other.dim),
            ..self
        }
    }

    /// The cells of this dimension, and not of the highest.
    #[must_use]
    pub fn of_dim(self, dim: u8) -> Self {
        Self {
            dim: Some(dim),
            ..self
        }
    }
}

impl Complex {
    fn patches_named(&self, feature: FeatureKey, name: &str) -> Vec<Element> {
        let named = |operand| {
            let patches = (0..)
                .zip(&self.operands[operand].boundary.faces)
                .filter(|(_, patch)| {
                    patch.label.to_string() == name
                        || self.features[feature].feature.shape.title(patch.label) == Some(name)
                });
            patches.map(move |(index, _)| Element {
                operand,
                local: crate::operand::LocalElement::face(index),
            })
        };
        self.features[feature]
            .operands
            .iter()
            .copied()
            .flat_map(named)
            .collect()
    }

    fn lies_on(&self, cell: CellKey, patch: &Element) -> bool {
        self.support_of(cell).iter().any(|element| {
            element.operand == patch.operand
                && self.operands[patch.operand]
                    .boundary
                    .holds(patch.local, element.local)
        })
    }
}

impl Model {
    /// The cells that `reference` names now. It is an error if a feature or a face in it is gone, and an
    /// empty selection if they no longer meet.
    pub fn resolve(&self, reference: &Reference) -> Result<Selection<'_>> {
        let complex = &self.complex;
        let mut anchors = Vec::new();
        for Anchor {
            feature: name,
            face,
        } in &reference.on
        {
            let feature = complex.named(name)?;
            let patches = face
                .as_ref()
                .map(|face| complex.patches_named(feature, face));
            if let (Some(face), Some([])) = (face, patches.as_deref()) {
                let known = self
                    .member(feature)
                    .face_names()
                    .into_iter()
                    .take(12)
                    .collect();
                return Err(Error::UnknownFace {
                    feature: name.clone(),
                    face: face.clone(),
                    known,
                });
            }
            anchors.push((feature, patches));
        }
        let windows = anchors
            .iter()
            .map(|anchor| anchor.0)
            .min_by_key(|feature| complex.extent(*feature))
            .map(|feature| complex.boxes_of(feature));
        let on_all = |cell: &CellKey| {
            anchors.iter().all(|(feature, patches)| match patches {
                Some(patches) => patches.iter().any(|patch| complex.lies_on(*cell, patch)),
                None => complex.owns(*feature, *cell),
            })
        };
        let of_dim = |dim: u8| {
            complex
                .cells_near(dim, windows.as_deref().unwrap_or_default())
                .filter(on_all)
                .collect::<Vec<_>>()
        };
        let mut found = (0..4)
            .rev()
            .filter(|dim| reference.dim.is_none_or(|wanted| wanted == *dim))
            .map(of_dim);
        Ok(self.select_keys(found.find(|cells| !cells.is_empty()).unwrap_or_default()))
    }
}
