//! A named, placed shape with a nature.

use locule_geometry::tolerance::{PARALLEL, REACH};
use locule_geometry::{Frame, Point, Vector};

use crate::Shape;
use crate::shape::Fault;

/// What a feature does to the material in its solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nature {
    /// Makes them material.
    Add,
    /// Makes them empty.
    Remove,
    /// Owns them and leaves them as they are.
    None,
}

/// The kernel's input. Its values are checked when it enters a model.
///
/// ```
/// use locule_cells::{Feature, Shape};
/// use locule_geometry::Point;
///
/// // A bore that starts at (0, 25, 20) and runs along the world's x axis.
/// let bore = Feature::remove("bore", Shape::cylinder(5.0, 80.0))
///     .at(0.0, 25.0, 20.0)
///     .along(1.0, 0.0, 0.0);
/// assert_eq!(bore.frame()?.origin, Point::new(0.0, 25.0, 20.0));
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Its name, unique in a model.
    pub name: String,
    /// What it does to material.
    pub nature: Nature,
    /// Its point set, in its own frame.
    pub shape: Shape,
    /// Where the shape's origin goes.
    pub origin: Point,
    /// The shape's z axis, of any length.
    pub z: Vector,
    /// The shape's x axis, after projection perpendicular to `z`. The default is the world's x, or its y if `z` is close to x.
    pub x: Option<Vector>,
}

impl Feature {
    /// A feature at the world's origin.
    pub fn new(name: impl Into<String>, nature: Nature, shape: Shape) -> Self {
        Self {
            name: name.into(),
            nature,
            shape,
            origin: Point::origin(),
            z: Vector::z(),
            x: None,
        }
    }

    /// A feature that adds material.
    pub fn add(name: impl Into<String>, shape: Shape) -> Self {
        Self::new(name, Nature::Add, shape)
    }

    /// A feature that removes material.
    pub fn remove(name: impl Into<String>, shape: Shape) -> Self {
        Self::new(name, Nature::Remove, shape)
    }

    /// A feature that owns cells and leaves material alone.
    pub fn neutral(name: impl Into<String>, shape: Shape) -> Self {
        Self::new(name, Nature::None, shape)
    }

    /// This feature with its origin at `(x, y, z)`.
    #[must_use]
    pub fn at(self, x: f64, y: f64, z: f64) -> Self {
        Self {
            origin: Point::new(x, y, z),
            ..self
        }
    }

    /// This feature with its z axis along `(x, y, z)`.
    #[must_use]
    pub fn along(self, x: f64, y: f64, z: f64) -> Self {
        Self {
            z: Vector::new(x, y, z),
            ..self
        }
    }

    /// This feature with its x axis towards `(x, y, z)`.
    #[must_use]
    pub fn facing(self, x: f64, y: f64, z: f64) -> Self {
        Self {
            x: Some(Vector::new(x, y, z)),
            ..self
        }
    }

    /// Its origin and axes in the world.
    pub fn frame(&self) -> crate::Result<Frame> {
        self.checked_frame()
            .map_err(|fault| fault.in_feature(&self.name))
    }

    pub(crate) fn checked_frame(&self) -> Result<Frame, Fault> {
        if !self.origin.iter().all(|c| c.abs() <= REACH) {
            return Err(Fault::new(
                "origin",
                format!("coordinates must be finite and within ±{REACH:e} mm"),
            ));
        }
        let z = unit_axis("z", self.z)?;
        let Some(x) = self.x else {
            return Ok(Frame::about(self.origin, z));
        };
        let x = unit_axis("x", x)?;
        if x.cross(&z).norm() <= PARALLEL {
            return Err(Fault::new("x", "must not be parallel to z"));
        }
        Ok(Frame::new(self.origin, z, x))
    }
}

fn unit_axis(field: &str, axis: Vector) -> Result<Vector, Fault> {
    if !axis.iter().all(|component| component.is_finite()) {
        return Err(Fault::new(field, "components must be finite"));
    }
    let largest = axis.amax();
    if largest == 0.0 {
        return Err(Fault::new(field, "an axis cannot be zero"));
    }
    // Scaling first keeps the square of a huge or a tiny length in range.
    Ok((axis / largest).normalize())
}
