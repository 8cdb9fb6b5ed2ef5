//! The geometry of a feature: its bodies, the names of their faces, and what has to stay true of them.

use std::sync::{Arc, OnceLock};

use locule_cells::{Feature, Model, Nature, Reference, Shape};
use locule_geometry::{Frame, Point};
use locule_reasoning::{Fault, Name};
use serde::{Deserialize, Serialize};

use super::Site;

/// What has to stay true of a face. Features that are placed on the face's feature are exempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Condition {
    /// Material lies behind all of it, as behind the bottom of a blind hole.
    Backed,
    /// Material lies behind some of it, as behind the floor of a pocket.
    PartlyBacked,
    /// It is a mouth, and no material covers it.
    Mouth,
    /// It is where the feature leaves the material again, and no material covers it.
    Exit,
}

/// Something worked out when first asked for. It takes no part in comparisons.
#[derive(Clone, Debug)]
struct Cached<T>(Arc<OnceLock<Result<T, Fault>>>);

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T> PartialEq for Cached<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Cached<T> {
    fn get(&self, make: impl FnOnce() -> Result<T, Fault>) -> Result<&T, Fault> {
        // Making may run on rayon, and so must not hold the lock.
        let made = self.0.get().is_none().then(make);
        self.0
            .get_or_init(|| made.expect("it was made if it was not there"))
            .as_ref()
            .map_err(Fault::clone)
    }
}

/// One placed shape of a feature. It is one owner of cells in the shared model.
///
/// A body that adds or removes must make a difference to the material. One that removes must leave a way out, and
/// the material in no more lumps. One that adds on a face of its own view must hold on to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// Its name is that of the part, and empty for a feature's only body.
    pub(crate) feature: Feature,
    /// Our names for faces, each with the shape's.
    pub(crate) faces: Vec<(Name, Name)>,
    pub(crate) conditions: Vec<(Name, Condition)>,
    alone: Cached<Box<Model>>,
    corners: Cached<[Point; 8]>,
}

pub(crate) fn unbuildable(error: locule_cells::Error) -> Fault {
    match error {
        locule_cells::Error::Invalid { field, problem, .. } => {
            Fault::new(format!("{field}: {problem}"))
        }
        error => Fault::new(error.to_string()),
    }
}

impl Body {
    /// `shape`, placed in `frame`.
    pub fn new(nature: Nature, shape: Shape, frame: &Frame) -> Self {
        let mut feature = Feature::new("", nature, shape);
        (feature.origin, feature.z, feature.x) = (frame.origin, frame.z, Some(frame.x));
        Self::of(feature)
    }

    pub(crate) fn of(feature: Feature) -> Self {
        Self {
            feature,
            faces: Vec::new(),
            conditions: Vec::new(),
            alone: Cached::default(),
            corners: Cached::default(),
        }
    }

    /// Names it among several. Its faces are then also known as `FACE_PART`, and all of it as the face `PART`.
    #[must_use]
    pub fn part(mut self, name: impl Into<String>) -> Self {
        self.feature.name = name.into();
        self
    }

    /// Gives `name` to the face that the shape calls `of_shape`. Several faces can share a name.
    #[must_use]
    pub fn face(mut self, name: &str, of_shape: &str) -> Self {
        self.faces.push((name.into(), of_shape.into()));
        self
    }

    /// States what has to stay true of a face.
    #[must_use]
    pub fn keeps(mut self, face: &str, condition: Condition) -> Self {
        self.conditions.push((face.into(), condition));
        self
    }

    pub(crate) fn frame(&self) -> Result<Frame, Fault> {
        self.feature.frame().map_err(unbuildable)
    }

    /// A copy that `motion` has moved.
    pub(crate) fn moved(&self, motion: &Frame) -> Result<Self, Fault> {
        let plain = Self::new(
            self.feature.nature,
            self.feature.shape.clone(),
            &self.frame()?.placed(motion),
        );
        Ok(Self {
            faces: self.faces.clone(),
            conditions: self.conditions.clone(),
            ..plain
        })
    }

    /// Its name in the shared model.
    pub(crate) fn name_in(&self, feature: &str) -> String {
        if self.feature.name.is_empty() {
            feature.to_owned()
        } else {
            format!("{feature}/{}", self.feature.name)
        }
    }

    /// The kernel's feature for it.
    pub(crate) fn named(&self, name: String, nature: Nature) -> Feature {
        let mut feature = self.feature.clone();
        (feature.name, feature.nature) = (name, nature);
        feature
    }

    /// A model of it alone, in which it is called `body`.
    pub(crate) fn alone(&self) -> Result<&Model, Fault> {
        let make = || {
            Model::build([self.named("body".into(), Nature::None)])
                .map(Box::new)
                .map_err(unbuildable)
        };
        self.alone.get(make).map(|model| &**model)
    }

    /// The corners of the smallest box around it in its own frame.
    pub(crate) fn corners(&self) -> Result<&[Point; 8], Fault> {
        self.corners.get(|| {
            let upright = Model::build([Feature::neutral("body", self.feature.shape.clone())])
                .map_err(unbuildable)?;
            let (bounds, frame) = (upright.cells().bounds(), self.frame()?);
            let end = |corner: usize, axis: usize| {
                if corner >> axis & 1 == 0 {
                    bounds.min[axis]
                } else {
                    bounds.max[axis]
                }
            };
            Ok(std::array::from_fn(|corner| {
                frame.point(end(corner, 0), end(corner, 1), end(corner, 2))
            }))
        })
    }

    /// The shape's names for the faces that are called `name`.
    pub(crate) fn faces_called(&self, name: &str) -> Result<Vec<Name>, Fault> {
        let renamed: Vec<Name> = self
            .faces
            .iter()
            .filter(|face| *face.0 == *name)
            .map(|face| face.1.clone())
            .collect();
        if !renamed.is_empty() || self.faces.iter().any(|face| *face.1 == *name) {
            return Ok(renamed);
        }
        Ok(self
            .alone()?
            .resolve(&Reference::face("body", name))
            .iter()
            .map(|_| name.into())
            .collect())
    }
}

/// A body, or one face of it by the shape's name.
#[derive(Clone, Debug)]
pub(crate) struct Patch<'a> {
    pub body: &'a Body,
    pub face: Option<Name>,
}

impl Patch<'_> {
    pub fn reference(&self, body: String) -> Reference {
        match &self.face {
            Some(face) => Reference::face(body, &**face),
            None => Reference::feature(body),
        }
    }
}

/// What a feature's type made of its parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Form {
    pub bodies: Vec<Body>,
    /// The axes along which positions on its faces are measured.
    pub site: Option<Site>,
    /// The feature that it is placed on.
    pub host: Option<Name>,
    /// The names of the interactions that it allows, and of those that it forbids.
    pub allowed: Vec<Name>,
    pub forbidden: Vec<Name>,
}

impl Form {
    /// The frame of its site, or else that of its coordinates.
    pub fn frame(&self) -> Frame {
        self.site.map_or(Frame::WORLD, |site| site.frame)
    }

    /// It, with its coordinates placed in `motion`.
    pub fn moved(self: Arc<Self>, motion: &Frame) -> Result<Arc<Self>, Fault> {
        if *motion == Frame::WORLD {
            return Ok(self);
        }
        let body = |body: &Body| Ok(body.moved(motion)?.part(&*body.feature.name));
        let bodies = self.bodies.iter().map(body).collect::<Result<_, Fault>>()?;
        let site = self.site.map(|site| Site {
            frame: site.frame.placed(motion),
            ..site
        });
        Ok(Self {
            bodies,
            site,
            ..Self::clone(&self)
        }
        .into())
    }

    /// What is called `face`; with none, each body.
    pub fn patches(&self, feature: &str, face: Option<&str>) -> Result<Vec<Patch<'_>>, Fault> {
        let Some(face) = face else {
            return Ok(self
                .bodies
                .iter()
                .map(|body| Patch { body, face: None })
                .collect());
        };
        let mut patches = Vec::new();
        for body in &self.bodies {
            let part = &body.feature.name;
            let within = face
                .strip_suffix(part)
                .and_then(|rest| rest.strip_suffix('_'))
                .filter(|_| !part.is_empty());
            let mut faces = body.faces_called(face)?;
            if let (Some(within), true) = (within, faces.is_empty()) {
                faces = body.faces_called(within)?;
            }
            patches.extend(faces.into_iter().map(|face| Patch {
                body,
                face: Some(face),
            }));
            patches
                .extend((part == face && !part.is_empty()).then_some(Patch { body, face: None }));
        }
        if patches.is_empty() {
            let known = self
                .face_names()?
                .into_iter()
                .take(12)
                .collect::<Vec<_>>()
                .join(", ");
            let known = if known.is_empty() {
                known
            } else {
                format!("; its faces are {known}")
            };
            return Err(Fault::missing(format!(
                "{feature} has no field or face {face:?}{known}"
            )));
        }
        Ok(patches)
    }

    pub fn face_names(&self) -> Result<Vec<String>, Fault> {
        let (mut names, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for body in &self.bodies {
            let plain = body
                .alone()?
                .features()
                .flat_map(|member| member.face_names());
            let plain = plain.filter(|name| body.faces.iter().all(|face| *face.1 != **name));
            names.extend(
                body.faces
                    .iter()
                    .map(|face| face.0.to_string())
                    .chain(plain),
            );
        }
        names.retain(|name| seen.insert(name.clone()));
        Ok(names)
    }
}
