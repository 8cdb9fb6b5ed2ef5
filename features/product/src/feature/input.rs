//! What a type reads to build a feature.

use std::sync::Arc;

use locule_cells::{Nature, Path, Profile};
use locule_exchange::StepFile;
use locule_geometry::{Bounds, Form as SurfaceForm, Frame, Point, Vector};
use locule_reasoning::{Dimension, Fault, Name, Value};

use super::site::turn;
use super::{Form, Site};
use crate::geometry::Datum;

/// The rest of the product. Whatever is read through it becomes a dependency.
pub(crate) trait Surroundings {
    fn form(&mut self, feature: &Name) -> Result<Arc<Form>, Fault>;

    fn file(&mut self, name: &str) -> Result<Arc<StepFile>, Fault>;

    /// Puts features in the order in which they take effect.
    fn sort(&mut self, features: &mut [Name]);
}

/// The values of one feature's parameters, and the features that they name.
pub struct Input<'a> {
    pub(crate) around: &'a mut dyn Surroundings,
    pub(crate) values: Vec<(Name, Value)>,
    pub(crate) site: Option<Site>,
    pub(crate) host: Option<Name>,
}

fn triple(value: &Value, least: usize, last: Dimension) -> Result<[f64; 3], Fault> {
    match value.items() {
        [x, y, rest @ ..] if (least..=3).contains(&(rest.len() + 2)) => {
            let last = rest.first().map_or(Ok(0.0), |z| z.number(last))?;
            Ok([
                x.number(Dimension::LENGTH)?,
                y.number(Dimension::LENGTH)?,
                last,
            ])
        }
        _ => Err(value.is_not(if least == 3 {
            "a list of three numbers"
        } else {
            "[x, y] or [x, y, bulge]"
        })),
    }
}

impl Input<'_> {
    /// The value of a parameter; `none` if the type has no such parameter.
    pub fn value(&self, name: &str) -> &Value {
        self.values
            .iter()
            .find(|entry| *entry.0 == *name)
            .map_or(&Value::None, |entry| &entry.1)
    }

    /// Whether a parameter is other than `none`.
    pub fn has(&self, name: &str) -> bool {
        *self.value(name) != Value::None
    }

    /// What `read` makes of a parameter. A fault gets the parameter's name.
    pub fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Value) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        read(self.value(name)).map_err(|fault| {
            Fault::new(if self.has(name) {
                format!("`{name}`: {fault}")
            } else {
                format!("`{name}` needs a value")
            })
        })
    }

    /// A number, in millimetres or degrees.
    pub fn number(&self, name: &str) -> Result<f64, Fault> {
        self.read(name, |value| Ok(value.quantity()?.value))
    }

    /// A number that has to be positive.
    pub fn size(&self, name: &str) -> Result<f64, Fault> {
        self.read(name, |value| {
            Some(value.quantity()?.value)
                .filter(|size| *size > 0.0)
                .ok_or_else(|| value.is_not("positive"))
        })
    }

    /// A direction, as a unit vector.
    pub fn direction(&self, name: &str) -> Result<Vector, Fault> {
        self.read(name, |value| {
            let vector = Vector::from(triple(value, 3, Dimension::LENGTH)?);
            (vector.amax() > 0.0)
                .then(|| (vector / vector.amax()).normalize())
                .ok_or_else(|| value.is_not("a direction"))
        })
    }

    /// A list of points `[x, y, z]`.
    pub fn points(&self, name: &str) -> Result<Vec<[f64; 3]>, Fault> {
        self.read(name, |value| {
            value
                .items()
                .iter()
                .map(|point| triple(point, 3, Dimension::LENGTH))
                .collect()
        })
    }

    /// One loop of points `[x, y]` or `[x, y, bulge]`, or a list of loops.
    pub fn profile(&self, name: &str) -> Result<Profile, Fault> {
        self.read(name, |value| {
            let path = |path: &Value| {
                path.items()
                    .iter()
                    .map(|point| triple(point, 2, Dimension::NONE))
                    .collect::<Result<Path, _>>()
            };
            let first = value.items().first().and_then(|item| item.items().first());
            let loops = if matches!(first, Some(Value::List(_))) {
                value.items()
            } else {
                std::slice::from_ref(value)
            };
            loops
                .iter()
                .map(path)
                .collect::<Result<_, _>>()
                .map(Profile)
        })
    }

    /// `"add"`, `"remove"` or `"none"`.
    pub fn nature(&self, name: &str) -> Result<Nature, Fault> {
        self.read(name, |value| match value.text() {
            Ok("add") => Ok(Nature::Add),
            Ok("remove") => Ok(Nature::Remove),
            Ok("none") => Ok(Nature::None),
            _ => Err(value.is_not("\"add\", \"remove\" or \"none\"")),
        })
    }

    /// The one plane, axis or point that a parameter names.
    pub(crate) fn datum(&mut self, name: &str) -> Result<Datum, Fault> {
        let value = self.read(name, |value| {
            value
                .things()
                .first()
                .map(|_| value.clone())
                .ok_or_else(|| value.is_not("a face"))
        })?;
        match &Datum::all(&value, self.around)?[..] {
            [datum] => Ok(datum.clone()),
            _ => Err(Fault::new(format!(
                "`{name}`: {value} is not just one face"
            ))),
        }
    }

    /// Where the feature stands, by the parameters of [`Parameter::placement`](crate::Parameter::placement).
    pub fn site(&mut self) -> Result<Site, Fault> {
        let [x, y, z, angle, around] =
            ["x", "y", "z", "angle", "around"].map(|name| self.number(name).unwrap_or(0.0));
        let base = match self.value("on").clone() {
            Value::None => {
                let axis = if self.has("axis") {
                    self.direction("axis")?
                } else {
                    Vector::z()
                };
                let site = Site {
                    frame: Frame::about(Point::new(x, y, z), axis),
                    mirrored: false,
                };
                return Ok(*self.site.insert(site.shifted([0.0; 3], angle)));
            }
            _ if self.has("axis") => {
                return Err(Fault::new(
                    "`axis` does not go with `on`, whose face gives the axis",
                ));
            }
            Value::Face(host, _) => {
                let (datum, form) = (self.datum("on")?, self.around.form(&host)?);
                let own = form.site.unwrap_or(Site {
                    frame: Frame::WORLD,
                    mirrored: false,
                });
                self.host = Some(host);
                match (datum.surface.map(|surface| surface.form), datum.direction) {
                    (Some(SurfaceForm::Plane), Some(normal)) => own.on_plane(&datum.point, normal),
                    (Some(SurfaceForm::Cylinder { radius }), Some(axis)) => {
                        let across = own.on_plane(
                            &own.frame.origin,
                            axis * 1f64.copysign(axis.dot(&own.frame.z)),
                        );
                        let ([cos, sin], [u, v, axis]) = (turn(around), across.axes());
                        let spoke = u * cos + v * sin;
                        let foot = datum.point + axis * (own.frame.origin - datum.point).dot(&axis);
                        Site {
                            frame: Frame::new(foot + spoke * radius, spoke * datum.outward, axis),
                            mirrored: false,
                        }
                    }
                    _ => {
                        return Err(Fault::new(format!(
                            "`on`: {} is neither flat nor a cylinder",
                            self.value("on")
                        )));
                    }
                }
            }
            Value::Thing(host) => {
                let site = self.around.form(&host)?.site;
                let host = self.host.insert(host);
                site.ok_or_else(|| Fault::new(format!("`on`: {host} stands nowhere")))?
            }
            other => {
                return Err(Fault::new(format!(
                    "`on`: {other:#} is neither a face nor an anchor"
                )));
            }
        };
        Ok(*self.site.insert(base.shifted([x, y, z], angle)))
    }

    /// The box, in `frame`, around `features`. With none, it is around the material that the feature stands on: its
    /// host, the host's host and so on.
    pub fn reach(&mut self, frame: &Frame, features: &[Name]) -> Result<Bounds, Fault> {
        let mut forms = features
            .iter()
            .map(|name| self.around.form(name))
            .collect::<Result<Vec<_>, _>>()?;
        let mut next = self.host.clone().filter(|_| features.is_empty());
        while let Some(host) = next {
            forms.push(self.around.form(&host)?);
            next = forms.last().and_then(|form| form.host.clone());
        }
        let bodies = forms.iter().flat_map(|form| &form.bodies);
        let solid =
            bodies.filter(|body| !features.is_empty() || body.feature.nature == Nature::Add);
        let corners = solid
            .map(|body| body.corners())
            .collect::<Result<Vec<_>, _>>()?;
        if corners.is_empty() {
            return Err(Fault::new(
                "it has to pass through material, and is not `on` any",
            ));
        }
        Ok(Bounds::of(
            corners
                .into_iter()
                .flatten()
                .map(|corner| Bounds::at(frame.local(corner).into())),
        ))
    }
}
