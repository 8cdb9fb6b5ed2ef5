//! Dimensions, tolerances and roughness on faces.

use locule_geometry::Form as SurfaceForm;
use locule_reasoning::{Dimension, Fault, Gap, Name, Value};

use super::Surroundings;
use crate::geometry::{Datum, relation};
use crate::tolerancing::Class;

/// Each property of a face, whether it needs a datum, and how the face has to lie to that.
const PROPERTIES: [(&str, bool, Option<&str>); 16] = [
    ("class", false, None),
    ("diameter", false, None),
    ("distance", true, None),
    ("roughness", false, None),
    ("grade", false, None),
    ("flatness", false, None),
    ("straightness", false, None),
    ("circularity", false, None),
    ("cylindricity", false, None),
    ("profile", false, None),
    ("position", true, None),
    ("angularity", true, None),
    ("runout", true, None),
    ("parallelism", true, Some("parallel")),
    ("perpendicularity", true, Some("perpendicular")),
    ("concentricity", true, Some("coaxial")),
];

/// A dimension, a tolerance or a finish of a face.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Specification {
    /// The face.
    pub face: String,
    /// What is specified, such as `roughness` or `perpendicularity`.
    pub property: &'static str,
    /// Its value in millimetres; for `grade` and `class`, the number of the IT grade.
    pub value: f64,
    /// For `class`, its name in ISO 286, such as `H7`.
    pub class: Option<String>,
    /// How far a dimension may be off either way.
    pub tolerance: Option<f64>,
    /// The faces that it is measured from.
    pub datums: Vec<Value>,
}

/// The face and the property in a field such as `wall.roughness`.
fn split(field: &str) -> Option<(&str, &'static str)> {
    let (face, last) = field.rsplit_once('.')?;
    Some((
        face.trim_matches('"'),
        PROPERTIES.iter().find(|known| known.0 == last)?.0,
    ))
}

/// Whether `field` is a property of a face, or the tolerance or the datum of one.
pub(crate) fn is_property(field: &str) -> bool {
    split(
        field
            .strip_suffix(".tolerance")
            .or(field.strip_suffix(".datum"))
            .unwrap_or(field),
    )
    .is_some()
}

impl Specification {
    /// The specifications among the fields of a feature.
    pub(crate) fn all(fields: &[(Name, Value)]) -> impl Iterator<Item = Result<Self, Fault>> {
        fields.iter().filter_map(|(field, value)| {
            let (face, property) = split(field)?;
            let extra = |suffix: &str| {
                fields
                    .iter()
                    .find(|other| other.0.strip_prefix(&**field) == Some(suffix))
                    .map(|other| &other.1)
            };
            let read = || {
                let class = (property == "class")
                    .then(|| value.text().map(str::to_owned))
                    .transpose()?;
                let value = match &class {
                    Some(class) => Class::parse(class)?.grade as f64,
                    None => value.number(if property == "grade" {
                        Dimension::NONE
                    } else {
                        Dimension::LENGTH
                    })?,
                };
                let tolerance = extra(".tolerance")
                    .map(|value| value.number(Dimension::LENGTH))
                    .transpose()?;
                let datums = extra(".datum").map_or(Vec::new(), |datums| datums.items().to_vec());
                if value < 0.0 || tolerance.is_some_and(|tolerance| tolerance < 0.0) {
                    return Err(Fault::new("it is negative"));
                }
                Ok(Self {
                    face: face.to_owned(),
                    property,
                    value,
                    class,
                    tolerance,
                    datums,
                })
            };
            Some(read().map_err(|fault| Fault::new(format!("{field}: {fault}"))))
        })
    }

    /// Whether a face and a datum are of the kinds that it can be given for.
    fn suits(&self, face: &Datum, datum: Option<&Datum>) -> Result<(), Fault> {
        let form = face.surface.as_ref().map(|surface| surface.form);
        let (is_round, is_ball) = (
            matches!(form, Some(SurfaceForm::Cylinder { .. })),
            matches!(form, Some(SurfaceForm::Sphere { .. })),
        );
        let holds = |name: &str| {
            datum.is_some_and(|datum| {
                relation(name, face, datum).is_ok_and(|gaps| gaps.iter().all(Gap::is_closed))
            })
        };
        let class = self.class.as_deref().map(Class::parse).transpose()?;
        Err(Fault::new(match self.property {
            "diameter" if !is_round && !is_ball => "the face is no cylinder",
            "cylindricity" | "class" if !is_round => "the face is no cylinder",
            "class" if class.is_some_and(|class| class.is_hole != (face.outward < 0.0)) => {
                "a hole has a capital letter, and a shaft a small one"
            }
            "flatness" if !face.is_flat() => "the face is not flat",
            "circularity" | "concentricity" if face.is_flat() => "the face is not round",
            "straightness" if is_ball || matches!(form, Some(SurfaceForm::Torus { .. })) => {
                "the face holds no straight line"
            }
            "runout" | "concentricity" if datum.is_some_and(|datum| datum.is_flat()) => {
                "its datum has no axis"
            }
            "runout"
                if !holds(if face.is_flat() {
                    "perpendicular"
                } else {
                    "coaxial"
                }) =>
            {
                "the face does not turn about its datum"
            }
            "angularity" if is_ball || datum.is_some_and(|datum| datum.direction.is_none()) => {
                "a point or a sphere has no direction"
            }
            _ => return Ok(()),
        }))
    }

    /// Whether its face and its datums exist, and lie as it says.
    pub(crate) fn check(&self, feature: &Name, around: &mut dyn Surroundings) -> Result<(), Fault> {
        let faces = Datum::all(
            &Value::Face(feature.clone(), self.face.as_str().into()),
            around,
        )?;
        let datums = self
            .datums
            .iter()
            .map(|datum| Datum::all(datum, around))
            .collect::<Result<Vec<_>, _>>()?;
        let (_, needs_datum, lies) = PROPERTIES
            .into_iter()
            .find(|known| known.0 == self.property)
            .unwrap_or_default();
        let first = datums.first().and_then(|datums| datums.first());
        if needs_datum && first.is_none() {
            return Err(Fault::new("it needs a datum, after `from`"));
        }
        if self
            .datums
            .contains(&Value::Face(feature.clone(), self.face.as_str().into()))
        {
            return Err(Fault::new("a face cannot be its own datum"));
        } else if first.is_some() && !needs_datum && self.property != "profile" {
            return Err(Fault::new("it takes no datum"));
        }
        faces.iter().try_for_each(|face| {
            self.suits(face, first)?;
            let found = match (
                self.property,
                face.surface.as_ref().map(|surface| surface.form),
                first,
            ) {
                (
                    "diameter",
                    Some(SurfaceForm::Cylinder { radius } | SurfaceForm::Sphere { radius }),
                    _,
                ) => 2.0 * radius,
                ("distance", _, Some(datum)) => face.distance(datum)?,
                (_, _, Some(datum)) if let Some(lies) = lies => {
                    let holds = relation(lies, face, datum)?.iter().all(Gap::is_closed);
                    return holds.then_some(()).ok_or_else(|| {
                        Fault::new(format!("the face is not {lies} to {}", self.datums[0]))
                    });
                }
                _ => return Ok(()),
            };
            let fits = (found - self.value).abs()
                <= self.tolerance.unwrap_or(0.0) + locule_geometry::tolerance::DEFAULT;
            fits.then_some(()).ok_or_else(|| {
                Fault::new(format!(
                    "it is {:#} mm, not {} mm",
                    Value::from(found),
                    self.value
                ))
            })
        })
    }
}
