//! How two planes, axes or points lie to each other, as gaps that a solver can close.

use locule_geometry::tolerance::{DEFAULT, PARALLEL};
use locule_geometry::{Form, Vector};
use locule_reasoning::{Fault, Gap};

use super::Datum;

fn lengths(sizes: &[f64]) -> Vec<Gap> {
    sizes.iter().map(|size| Gap::zero(*size, DEFAULT)).collect()
}

fn angles(sizes: &[f64]) -> Vec<Gap> {
    sizes
        .iter()
        .map(|size| Gap::zero(*size, PARALLEL))
        .collect()
}

fn along(a: &Vector, b: &Vector) -> Vec<Gap> {
    angles(a.cross(b).as_slice())
}

/// The direction of a plane is its normal, so between a plane and an axis the two tests change places.
fn aligned(a: &Datum, b: &Datum, parallel: bool) -> Vec<Gap> {
    match (a.direction, b.direction) {
        (Some(u), Some(v)) if parallel == (a.is_flat() == b.is_flat()) => along(&u, &v),
        (Some(u), Some(v)) => angles(&[u.dot(&v)]),
        _ => Vec::new(),
    }
}

/// The gaps of `coplanar`, `coaxial`, `parallel`, `perpendicular` or `cosurface`.
pub(crate) fn relation(name: &str, a: &Datum, b: &Datum) -> Result<Vec<Gap>, Fault> {
    let offset = a.point - b.point;
    let flat = [a, b]
        .into_iter()
        .find(|datum| datum.is_flat())
        .and_then(|datum| datum.direction);
    Ok(match (name, flat) {
        ("parallel" | "perpendicular", _) if a.direction.and(b.direction).is_some() => {
            aligned(a, b, name == "parallel")
        }
        ("parallel" | "perpendicular", _) => {
            return Err(Fault::new("a point or a sphere has no direction"));
        }
        ("coplanar", Some(normal)) => {
            [aligned(a, b, true), lengths(&[offset.dot(&normal)])].concat()
        }
        ("coplanar", None) => return Err(Fault::new("neither is flat")),
        ("coaxial", Some(_)) => return Err(Fault::new("a flat face has no axis")),
        ("coaxial", None) => {
            let aside = b
                .direction
                .or(a.direction)
                .map_or(offset, |axis| offset.cross(&axis));
            [aligned(a, b, true), lengths(aside.as_slice())].concat()
        }
        _ => match a
            .surface
            .as_ref()
            .zip(b.surface.as_ref())
            .map(|(a, b)| (a.form, b.form))
        {
            Some((Form::Plane, Form::Plane)) => relation("coplanar", a, b)?,
            Some(
                (Form::Cylinder { radius: r }, Form::Cylinder { radius: s })
                | (Form::Sphere { radius: r }, Form::Sphere { radius: s }),
            ) => [relation("coaxial", a, b)?, lengths(&[r - s])].concat(),
            Some((
                Form::Torus { major, minor },
                Form::Torus {
                    major: other,
                    minor: tube,
                },
            )) => [
                aligned(a, b, true),
                lengths(offset.as_slice()),
                lengths(&[major - other, minor - tube]),
            ]
            .concat(),
            Some((
                Form::Cone {
                    radius: r,
                    sin,
                    cos,
                },
                Form::Cone {
                    radius: s,
                    sin: other,
                    ..
                },
            )) => {
                let rise = a.direction.map_or(0.0, |axis| offset.dot(&axis));
                [
                    relation("coaxial", a, b)?,
                    angles(&[sin - other]),
                    lengths(&[r - rise * sin / cos - s]),
                ]
                .concat()
            }
            _ => vec![Gap::of(false)],
        },
    })
}

impl Datum {
    /// The distance between the two, each without end.
    pub fn distance(&self, other: &Self) -> Result<f64, Fault> {
        let (offset, parallel) = (
            self.point - other.point,
            aligned(self, other, true).iter().all(Gap::is_closed),
        );
        let flat = [self, other]
            .into_iter()
            .find(|datum| datum.is_flat())
            .and_then(|datum| datum.direction);
        match (flat, self.direction, other.direction) {
            (Some(normal), ..) if parallel => Ok(offset.dot(&normal).abs()),
            (Some(_), ..) => Err(Fault::new("they are not parallel, and so have no distance")),
            (None, Some(u), Some(v)) if !parallel => Ok(offset.dot(&u.cross(&v).normalize()).abs()),
            (None, u, v) => Ok(u.or(v).map_or(offset, |axis| offset.cross(&axis)).norm()),
        }
    }
}
