//! Names for cells that outlast edits.

use serde::{Deserialize, Serialize};

use super::{Selection, extent};
use crate::operand::LocalElement;
use crate::store::{CellKey, Complex, Element, FeatureKey};
use crate::{Error, Model, Result};

/// How many of a feature's face names an error lists.
const NAMES_LISTED: usize = 12;

/// Names cells by the features, and the faces of features, that they lie on.
///
/// It holds only names, so it means the same after any edit, and in a model loaded from a saved
/// scene. It resolves to the cells of the highest dimension that lie on everything that it names.
///
/// ```
/// # use locule_cells::{Feature, Model, Reference, Shape};
/// let hole = |radius| Feature::remove("hole", Shape::cylinder(radius, 5.0)).at(5.0, 5.0, 0.0);
/// let block = Feature::add("block", Shape::cuboid(10.0, 10.0, 5.0));
/// let mut model = Model::build([block, hole(1.0)])?;
/// let mouth = Reference::face("block", "top").and(Reference::face("hole", "wall"));
///
/// model.replace(hole(2.0))?;
/// assert!((model.resolve(&mouth)?.length() - 4.0 * std::f64::consts::PI).abs() < 1e-9);
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    on: Vec<Anchor>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    dim: Option<u8>,
}

/// A feature, or one face of it, by name.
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
        self.dim = self.dim.or(other.dim);
        self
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

impl Model {
    /// The cells that `reference` names now. It is an error if a feature or a face in it is gone,
    /// and an empty selection if they no longer meet.
    pub fn resolve(&self, reference: &Reference) -> Result<Selection<'_>> {
        let complex = &self.complex;
        let mut targets = Vec::with_capacity(reference.on.len());
        for anchor in &reference.on {
            targets.push(Target::find(self, anchor)?);
        }
        // The cells lie on every feature that is named, so only the smallest need be searched.
        let features = targets.iter().map(|target| target.feature);
        let windows = match features.min_by_key(|feature| extent(complex, *feature)) {
            Some(smallest) => complex.boxes_of(smallest),
            None => Vec::new(),
        };
        let is_on_all = |cell: &CellKey| targets.iter().all(|target| target.holds(complex, *cell));
        for dim in [3, 2, 1, 0] {
            if reference.dim.is_some_and(|wanted| wanted != dim) {
                continue;
            }
            let cells: Vec<_> = complex
                .cells_near(dim, &windows)
                .filter(is_on_all)
                .collect();
            if !cells.is_empty() {
                return Ok(self.select_keys(cells));
            }
        }
        Ok(self.select_keys(Vec::new()))
    }
}

/// What an [`Anchor`] names in one model.
struct Target {
    feature: FeatureKey,
    /// The faces of its operands that have the name, or `None` for the whole feature.
    faces: Option<Vec<Element>>,
}

impl Target {
    fn find(model: &Model, anchor: &Anchor) -> Result<Self> {
        let feature = model.complex.named(&anchor.feature)?;
        let Some(name) = &anchor.face else {
            return Ok(Self {
                feature,
                faces: None,
            });
        };
        let faces = faces_named(&model.complex, feature, name);
        if faces.is_empty() {
            let mut known = model.member(feature).face_names();
            known.truncate(NAMES_LISTED);
            return Err(Error::UnknownFace {
                feature: anchor.feature.clone(),
                face: name.clone(),
                known,
            });
        }
        Ok(Self {
            feature,
            faces: Some(faces),
        })
    }

    fn holds(&self, complex: &Complex, cell: CellKey) -> bool {
        match &self.faces {
            Some(faces) => faces.iter().any(|face| lies_on(complex, cell, *face)),
            None => complex.owns(self.feature, cell),
        }
    }
}

/// The faces of the operands of `feature` that have `name` as their label, or as their title in a
/// file.
fn faces_named(complex: &Complex, feature: FeatureKey, name: &str) -> Vec<Element> {
    let record = &complex.features[feature];
    let mut found = Vec::new();
    for &operand in &record.operands {
        for (index, face) in (0..).zip(&complex.operands[operand].boundary.faces) {
            let title = record.feature.shape.title(face.label);
            if title == Some(name) || face.label.to_string() == name {
                let local = LocalElement::face(index);
                found.push(Element { operand, local });
            }
        }
    }
    found
}

/// Whether `cell` is in the closure of an operand's `face`.
fn lies_on(complex: &Complex, cell: CellKey, face: Element) -> bool {
    let boundary = &complex.operands[face.operand].boundary;
    let mut support = complex.support_of(cell).iter();
    support.any(|part| part.operand == face.operand && boundary.holds(face.local, part.local))
}
