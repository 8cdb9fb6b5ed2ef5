//! A feature as it stands in a scene file.

use std::borrow::Cow;

use locule_cells::raw::Import;
use locule_cells::{Bow, Feature, Nature, Path, Profile, Shape};
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Each type of shape with its fields. See [`OPTIONAL`].
pub(super) const SHAPES: &[(&str, &[&str])] = &[
    ("box", &["size"]),
    ("cylinder", &["radius", "height"]),
    ("cone", &["radius", "top_radius", "height"]),
    ("sphere", &["radius"]),
    ("torus", &["major_radius", "minor_radius"]),
    ("extrude", &["profile", "height"]),
    ("revolve", &["profile", "angle"]),
    ("polyhedron", &["points", "faces"]),
    ("step", &["file", "part", "keep_going", "surfaces"]),
    ("sheet", &["profile"]),
    ("wall", &["path", "height"]),
    ("wire", &["points"]),
    ("point", &[]),
];

/// The fields of shapes that may be left out.
pub(super) const OPTIONAL: [&str; 4] = ["angle", "part", "keep_going", "surfaces"];

pub(super) const NATURES: [(&str, Nature); 3] = [
    ("add", Nature::Add),
    ("remove", Nature::Remove),
    ("none", Nature::None),
];

/// A field and what is wrong with it.
pub(super) type Fault = (String, String);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a feature")]
pub(super) struct FeatureText<'a> {
    #[serde(borrow)]
    name: Cow<'a, str>,
    #[serde(borrow, default)]
    nature: Option<Word<'a>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    origin: Option<[f64; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    z: Option<[f64; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    x: Option<[f64; 3]>,
    #[serde(borrow)]
    shape: ShapeText<'a>,
}

/// A keyword, whose letter case does not matter.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
struct Word<'a>(#[serde(borrow)] Cow<'a, str>);

macro_rules! shape_text {
    ($($field:ident: $kind:ty),*) => {
        #[derive(Default, Serialize, Deserialize)]
        #[serde(deny_unknown_fields, expecting = "a shape")]
        struct ShapeText<'a> {
            #[serde(borrow, rename = "type")]
            kind: Word<'a>,
            $(#[serde(default, skip_serializing_if = "Option::is_none")] $field: Option<$kind>,)*
        }

        impl ShapeText<'_> {
            fn given(&self) -> impl Iterator<Item = &'static str> {
                [$((stringify!($field), self.$field.is_some()),)*].into_iter().filter(|field| field.1).map(|field| field.0)
            }
        }
    };
}

shape_text!(
    size: [f64; 3], radius: f64, top_radius: f64, major_radius: f64, minor_radius: f64, profile: Vec<Vec<Corner>>,
    path: Vec<Corner>, height: f64, angle: f64, points: Vec<[f64; 3]>, faces: Vec<Vec<Vec<usize>>>,
    file: String, part: String, keep_going: bool, surfaces: bool
);

/// `[x, y]`, `[x, y, bulge]` or a [`SplineText`].
struct Corner([f64; 3], Option<Bow>);

/// A corner at which a spline starts.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SplineText {
    at: [f64; 2],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    through: Option<Vec<[f64; 2]>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    controls: Option<Vec<[f64; 2]>>,
}

impl Serialize for Corner {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let at = [self.0[0], self.0[1]];
        match self.1.clone() {
            Some(Bow::Through(points)) => SplineText {
                at,
                through: Some(points),
                controls: None,
            }
            .serialize(serializer),
            Some(Bow::Controls(points)) => SplineText {
                at,
                through: None,
                controls: Some(points),
            }
            .serialize(serializer),
            _ => self.0[..if self.0[2] == 0.0 { 2 } else { 3 }].serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Corner {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Numbers;

        impl<'de> Visitor<'de> for Numbers {
            type Value = Corner;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("[x, y] or [x, y, bulge], or the start of a spline")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Corner, A::Error> {
                let SplineText {
                    at: [x, y],
                    through,
                    controls,
                } = SplineText::deserialize(serde::de::value::MapAccessDeserializer::new(map))?;
                let bow = through.map(Bow::Through).xor(controls.map(Bow::Controls));
                Ok(Corner(
                    [x, y, 0.0],
                    Some(bow.ok_or_else(|| {
                        A::Error::custom("a spline has either `through` or `controls`")
                    })?),
                ))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Corner, A::Error> {
                let (mut corner, mut count) = ([0.0; 3], 0);
                while let Some(number) = numbers.next_element()? {
                    *corner
                        .get_mut(count)
                        .ok_or_else(|| A::Error::invalid_length(count + 1, &self))? = number;
                    count += 1;
                }
                if count < 2 {
                    Err(A::Error::invalid_length(count, &self))
                } else {
                    Ok(Corner(corner, None))
                }
            }
        }

        deserializer.deserialize_any(Numbers)
    }
}

fn path(corners: Vec<Corner>) -> Path {
    let mut path: Path = corners.iter().map(|corner| corner.0).collect();
    path.splines.extend(
        corners
            .into_iter()
            .enumerate()
            .filter_map(|(index, corner)| Some((index, corner.1?))),
    );
    path
}

fn corners(path: &Path) -> Vec<Corner> {
    path.points
        .iter()
        .enumerate()
        .map(|(index, point)| Corner(*point, path.splines.get(&index).cloned()))
        .collect()
}

impl ShapeText<'_> {
    fn into_shape(self) -> Result<Shape, Fault> {
        let Some(&(kind, fields)) = SHAPES
            .iter()
            .find(|shape| shape.0.eq_ignore_ascii_case(&self.kind.0))
        else {
            let known: Vec<_> = SHAPES.iter().map(|shape| shape.0).collect();
            return Err((
                "shape.type".into(),
                format!(
                    "unknown type {:?}; the types are {}",
                    self.kind.0,
                    known.join(", ")
                ),
            ));
        };
        if let Some(field) = self.given().find(|field| !fields.contains(field)) {
            return Err((
                format!("shape.{field}"),
                format!("unknown key for a {kind}, which has {fields:?}"),
            ));
        } else if let Some(field) = fields
            .iter()
            .find(|field| !OPTIONAL.contains(field) && self.given().all(|given| given != **field))
        {
            return Err((
                format!("shape.{field}"),
                format!("missing; the type {kind} needs it"),
            ));
        }
        let [radius, top_radius, major, minor, height] = [
            self.radius,
            self.top_radius,
            self.major_radius,
            self.minor_radius,
            self.height,
        ]
        .map(Option::unwrap_or_default);
        let (profile, points) = (
            Profile(self.profile.into_iter().flatten().map(path).collect()),
            self.points.unwrap_or_default(),
        );
        Ok(match kind {
            "box" => Shape::Cuboid {
                size: self.size.unwrap_or_default(),
            },
            "cylinder" => Shape::cylinder(radius, height),
            "cone" => Shape::cone(radius, top_radius, height),
            "sphere" => Shape::sphere(radius),
            "torus" => Shape::torus(major, minor),
            "extrude" => Shape::Extrude { profile, height },
            "revolve" => Shape::Revolve {
                profile,
                angle: self.angle.unwrap_or(360.0),
            },
            "polyhedron" => Shape::Polyhedron {
                points,
                faces: self.faces.unwrap_or_default(),
            },
            // It stands in until the file is read.
            "step" => Shape::Imported(
                Import {
                    file: self.file.map(Into::into),
                    part: self.part,
                    keep_going: self.keep_going.unwrap_or_default(),
                    surfaces: self.surfaces.unwrap_or_default(),
                    ..Import::default()
                }
                .into(),
            ),
            "sheet" => Shape::Sheet { profile },
            "wall" => Shape::wall(path(self.path.unwrap_or_default()), height),
            "wire" => Shape::Wire { points },
            _ => Shape::Point,
        })
    }

    fn of(shape: &Shape, folder: &std::path::Path) -> Option<Self> {
        let named = |kind: &'static str| Self {
            kind: Word(kind.into()),
            ..Self::default()
        };
        let loops = |profile: &Profile| Some(profile.0.iter().map(corners).collect());
        Some(match shape {
            Shape::Cuboid { size } => Self {
                size: Some(*size),
                ..named("box")
            },
            Shape::Cylinder { radius, height } => Self {
                radius: Some(*radius),
                height: Some(*height),
                ..named("cylinder")
            },
            Shape::Cone {
                radius,
                top_radius,
                height,
            } => Self {
                radius: Some(*radius),
                top_radius: Some(*top_radius),
                height: Some(*height),
                ..named("cone")
            },
            Shape::Sphere { radius } => Self {
                radius: Some(*radius),
                ..named("sphere")
            },
            Shape::Torus {
                major_radius,
                minor_radius,
            } => Self {
                major_radius: Some(*major_radius),
                minor_radius: Some(*minor_radius),
                ..named("torus")
            },
            Shape::Extrude { profile, height } => Self {
                profile: loops(profile),
                height: Some(*height),
                ..named("extrude")
            },
            Shape::Revolve { profile, angle } => Self {
                profile: loops(profile),
                angle: Some(*angle),
                ..named("revolve")
            },
            Shape::Polyhedron { points, faces } => Self {
                points: Some(points.clone()),
                faces: Some(faces.clone()),
                ..named("polyhedron")
            },
            Shape::Sheet { profile } => Self {
                profile: loops(profile),
                ..named("sheet")
            },
            Shape::Wall { path, height } => Self {
                path: Some(corners(path)),
                height: Some(*height),
                ..named("wall")
            },
            Shape::Wire { points } => Self {
                points: Some(points.clone()),
                ..named("wire")
            },
            Shape::Point => named("point"),
            Shape::Imported(imported) => {
                let file = imported
                    .file()
                    .map(|file| file.strip_prefix(folder).unwrap_or(file))?
                    .to_str()?;
                Self {
                    file: Some(file.to_owned()),
                    part: imported.part().map(str::to_owned),
                    keep_going: imported.keeps_going().then_some(true),
                    surfaces: imported.has_surfaces().then_some(true),
                    ..named("step")
                }
            }
            _ => return None,
        })
    }
}

impl<'a> FeatureText<'a> {
    pub fn into_feature(self) -> Result<Feature, Fault> {
        let shape = self.shape.into_shape()?;
        let nature = match self.nature {
            None if shape.dim() == 3 => Nature::Add,
            None => Nature::None,
            Some(Word(word)) => {
                let known = NATURES
                    .iter()
                    .find(|nature| nature.0.eq_ignore_ascii_case(&word));
                known
                    .ok_or_else(|| {
                        (
                            "nature".to_owned(),
                            format!("must be add, remove or none, not {word:?}"),
                        )
                    })?
                    .1
            }
        };
        let mut feature = Feature::new(self.name, nature, shape);
        feature.origin = self.origin.map_or(feature.origin, Into::into);
        feature.z = self.z.map_or(feature.z, Into::into);
        feature.x = self.x.map(Into::into);
        Ok(feature)
    }

    /// `None` if the format has no such shape. A file in `folder` is named from there.
    pub fn of(feature: &'a Feature, folder: &std::path::Path) -> Option<Self> {
        Some(Self {
            name: Cow::Borrowed(&feature.name),
            nature: NATURES
                .iter()
                .find(|nature| nature.1 == feature.nature)
                .map(|nature| Word(nature.0.into())),
            origin: Some(feature.origin.into()).filter(|origin| *origin != [0.0; 3]),
            z: Some(feature.z.into()).filter(|z| *z != [0.0, 0.0, 1.0]),
            x: feature.x.map(Into::into),
            shape: ShapeText::of(&feature.shape, folder)?,
        })
    }
}
