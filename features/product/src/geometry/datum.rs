//! The plane, axis or point of a face, an edge or a vertex. It is read off the features that name it, and so does
//! not depend on the shared cells.

use locule_cells::{Cell, Geometry, Model, Nature, Reference, Selection};
use locule_geometry::{Curve, Form, Point, Surface, Vector};
use locule_reasoning::{Fault, Name, Value};

use crate::feature::Surroundings;

/// Something that others are placed on or measured from.
#[derive(Clone, Debug)]
pub(crate) struct Datum {
    pub point: Point,
    /// An axis, or the normal of a plane, out of the material. A point or a sphere has none.
    pub direction: Option<Vector>,
    pub surface: Option<Surface>,
    /// 1 if the surface's own normal points out of the material, and otherwise −1.
    pub outward: f64,
}

/// A model of just the bodies that meet somewhere, and the name of that place in it.
pub(crate) struct Meeting {
    model: Model,
    references: Vec<Reference>,
    /// Whether space is material before the first body, as it is if that removes.
    background: bool,
}

impl Meeting {
    pub fn of(value: &Value, around: &mut dyn Surroundings) -> Result<Self, Fault> {
        let mut names: Vec<Name> = value.things().into_iter().cloned().collect();
        around.sort(&mut names);
        names.dedup();
        let mut features = Vec::new();
        for name in &names {
            features.extend(
                around
                    .form(name)?
                    .bodies
                    .iter()
                    .map(|body| body.named(body.name_in(name), body.feature.nature)),
            );
        }
        let background = features
            .first()
            .is_some_and(|first| first.nature == Nature::Remove);
        let model = Model::build(features).map_err(crate::feature::unbuildable)?;
        Ok(Self {
            model,
            references: super::measures::references(value, around)?,
            background,
        })
    }

    pub fn cells(&self) -> Result<Selection<'_>, Fault> {
        super::measures::resolve(&self.model, &self.references)
    }

    /// The cells of something else that its bodies have.
    pub fn named(
        &self,
        value: &Value,
        around: &mut dyn Surroundings,
    ) -> Result<Selection<'_>, Fault> {
        super::measures::resolve(&self.model, &super::measures::references(value, around)?)
    }

    pub fn is_on_a_face(&self, point: Point) -> bool {
        self.model.cell_at(point).is_some_and(|cell| cell.dim() < 3)
    }

    pub fn is_material(&self, solid: Option<Cell>) -> bool {
        solid.map_or(self.background, Cell::is_material)
    }
}

impl Datum {
    fn of(cell: Cell, nature: Nature, up: &Vector) -> Option<Self> {
        let plain = |point, direction| Self {
            point,
            direction,
            surface: None,
            outward: 1.0,
        };
        Some(match cell.geometry() {
            Geometry::Point(point) => plain(point, None),
            Geometry::Curve(span) => match span.curve {
                Curve::Line { origin, direction } => plain(origin, Some(direction)),
                Curve::Conic(conic) => plain(conic.centre, Some(conic.axis())),
                _ => return None,
            },
            Geometry::Surface(surface) => {
                let leaves = match cell.sides() {
                    [None, None] => !surface.is_plane() || surface.frame.z.dot(up) > 0.0,
                    [_, behind] => behind.is_some() != (nature == Nature::Remove),
                };
                let outward = if leaves { 1.0 } else { -1.0 };
                let direction = match surface.form {
                    Form::Plane => Some(surface.frame.z * outward),
                    _ => surface.axis(),
                };
                Self {
                    point: surface.frame.origin,
                    direction,
                    surface: Some(surface.clone()),
                    outward,
                }
            }
            Geometry::Space => return None,
        })
    }

    /// The datum of each face, edge or vertex that `value` names.
    pub fn all(value: &Value, around: &mut dyn Surroundings) -> Result<Vec<Self>, Fault> {
        let none = || value.is_not("a face, a straight or circular edge, or a point");
        let (feature, face) = match value {
            Value::Thing(feature) => (feature, None),
            Value::Face(feature, face) => (feature, Some(&**face)),
            Value::List(items) => {
                return Ok(items
                    .iter()
                    .map(|item| Self::all(item, around))
                    .collect::<Result<Vec<_>, _>>()?
                    .concat());
            }
            Value::Meet(_) => {
                let meeting = Meeting::of(value, around)?;
                let cells = meeting.cells()?.lumps();
                let datums = cells
                    .iter()
                    .map(|lump| Self::of(lump.iter().next()?, Nature::None, &Vector::z()));
                return datums
                    .collect::<Option<Vec<_>>>()
                    .filter(|datums| !datums.is_empty())
                    .ok_or_else(none);
            }
            _ => return Err(none()),
        };
        let form = around.form(feature)?;
        if let (Some(site), [], None) = (form.site, &form.bodies[..], face) {
            return Ok(vec![Self {
                point: site.frame.origin,
                direction: Some(site.frame.z),
                surface: None,
                outward: 1.0,
            }]);
        }
        let datums = form.patches(feature, face)?.into_iter().map(|patch| {
            let cells =
                super::measures::resolve(patch.body.alone()?, &[patch.reference("body".into())])?;
            let feature = &patch.body.feature;
            cells
                .iter()
                .next()
                .and_then(|cell| Self::of(cell, feature.nature, &feature.z))
                .ok_or_else(none)
        });
        Some(datums.collect::<Result<Vec<_>, _>>()?)
            .filter(|datums| !datums.is_empty())
            .ok_or_else(none)
    }

    pub fn is_flat(&self) -> bool {
        self.surface.as_ref().is_some_and(Surface::is_plane)
    }
}
