//! Limits of size, fits, and stacks of tolerances.

mod classes;

use locule_geometry::Form as SurfaceForm;
use locule_geometry::tolerance::{DEFAULT, PARALLEL};
use locule_reasoning::{DIGITS, Dimension, Fault, Quantity, Value, dotted};

pub(crate) use self::classes::Class;
use crate::engine::Engine;
use crate::geometry::Datum;

/// The least and the most of a length.
pub(crate) struct Limits([f64; 2]);

impl Limits {
    pub fn range(self) -> Result<Value, Fault> {
        let end = |end: f64| Quantity::new(end, Dimension::LENGTH).map(|end| end.rounded(DIGITS));
        Ok(Value::Range(end(self.0[0])?, end(self.0[1])?))
    }
}

impl Engine<'_> {
    /// A field of a face, such as its `diameter.tolerance`.
    fn property(&mut self, face: &Value, path: &str) -> Result<Option<Value>, Fault> {
        let Value::Face(feature, name) = face else {
            return Err(face.is_not("a face"));
        };
        Ok(self
            .defined(format!("{}.{path}", dotted([&**feature, name])).into())?
            .map(|defined| defined.value.clone()))
    }

    fn length(&mut self, face: &Value, path: &str) -> Result<Option<f64>, Fault> {
        self.property(face, path)?
            .map(|value| value.number(Dimension::LENGTH))
            .transpose()
    }

    /// The diameter of a cylindrical face, and whether it is a hole.
    fn barrel(&mut self, face: &Value) -> Result<(f64, bool), Fault> {
        let datum = Datum::all(face, self)?.swap_remove(0);
        match datum.surface.as_ref().map(|surface| surface.form) {
            Some(SurfaceForm::Cylinder { radius }) => Ok((2.0 * radius, datum.outward < 0.0)),
            _ => Err(face.is_not("a cylinder")),
        }
    }

    /// The diameters that a face's class or tolerance allows.
    pub(crate) fn limits(&mut self, face: &Value) -> Result<Limits, Fault> {
        let (modelled, _) = self.barrel(face)?;
        let size = self.length(face, "diameter")?.unwrap_or(modelled);
        if let Some(class) = self.property(face, "class")? {
            return Class::parse(class.text()?)?.limits(size).map(Limits);
        }
        let tolerance = self.length(face, "diameter.tolerance")?.unwrap_or(0.0);
        Ok(Limits([size - tolerance, size + tolerance]))
    }

    pub(crate) fn fit(&mut self, faces: [&Value; 2]) -> Result<&'static str, Fault> {
        let [hole, shaft] = match [self.barrel(faces[0])?.1, self.barrel(faces[1])?.1] {
            [true, false] => faces,
            [false, true] => [faces[1], faces[0]],
            _ => {
                return Err(Fault::new(format!(
                    "{} and {} are not a hole and a shaft",
                    faces[0], faces[1]
                )));
            }
        };
        let (Limits(hole), Limits(shaft)) = (self.limits(hole)?, self.limits(shaft)?);
        Ok(
            match (
                hole[0] - shaft[1] >= -DEFAULT,
                hole[1] - shaft[0] <= DEFAULT,
            ) {
                (true, true) => "exact",
                (true, false) => "clearance",
                (false, true) => "interference",
                (false, false) => "transition",
            },
        )
    }

    /// The size and the tolerance of a `distance` that one of two faces has from the other.
    fn dimension(&mut self, faces: [&Value; 2]) -> Result<Option<[f64; 2]>, Fault> {
        for [face, datum] in [faces, [faces[1], faces[0]]] {
            if self
                .property(face, "distance.datum")?
                .is_some_and(|datums| datums.items().first() == Some(datum))
            {
                let [size, tolerance] = [
                    self.length(face, "distance")?,
                    self.length(face, "distance.tolerance")?,
                ];
                return Ok(size.map(|size| [size, tolerance.unwrap_or(0.0)]));
            }
        }
        Ok(None)
    }

    /// The distance from the first of some faces to the last. Each has a dimension from the next, or lies on it.
    pub(crate) fn stack(&mut self, faces: &[Value], is_statistical: bool) -> Result<Limits, Fault> {
        let datums = faces
            .iter()
            .map(|face| Ok(Datum::all(face, self)?.swap_remove(0)))
            .collect::<Result<Vec<_>, Fault>>()?;
        let normal = datums
            .iter()
            .find(|datum| datum.is_flat())
            .and_then(|datum| datum.direction);
        let normal = normal
            .filter(|_| faces.len() > 1)
            .ok_or_else(|| Fault::new("a stack has two faces or more, and a flat one"))?;
        let is_across = |datum: &Datum| {
            let lean = |way: locule_geometry::Vector| {
                if datum.is_flat() {
                    way.cross(&normal).norm()
                } else {
                    way.dot(&normal).abs()
                }
            };
            datum.direction.is_none_or(|way| lean(way) <= PARALLEL)
        };
        if let Some(place) = datums.iter().position(|datum| !is_across(datum)) {
            return Err(faces[place].is_not("parallel to the other faces of the stack"));
        }
        let mut levels: Vec<f64> = datums
            .iter()
            .map(|datum| (datum.point - datums[0].point).dot(&normal))
            .collect();
        if levels[levels.len() - 1] < -DEFAULT {
            levels.iter_mut().for_each(|level| *level = -*level);
        }
        let (mut nominal, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for (pair, levels) in faces.windows(2).zip(levels.windows(2)) {
            let rise = levels[1] - levels[0];
            let found = self
                .dimension([&pair[0], &pair[1]])?
                .or((rise.abs() <= DEFAULT).then_some([0.0; 2]));
            let apart = || {
                Fault::new(format!(
                    "{} and {} are apart, and neither has a `distance` from the other",
                    pair[0], pair[1]
                ))
            };
            let [size, tolerance] = found.ok_or_else(apart)?;
            (nominal, sum, squares) = (
                nominal + size.copysign(rise),
                sum + tolerance,
                squares + tolerance * tolerance,
            );
        }
        let spread = if is_statistical {
            f64::sqrt(squares)
        } else {
            sum
        };
        Ok(Limits([nominal - spread, nominal + spread]))
    }
}
