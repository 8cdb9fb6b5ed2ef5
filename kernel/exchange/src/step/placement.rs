//! Where an instance goes: a rigid motion, perhaps with a reflection and a uniform scale.
//!
//! The kernel places solids only rigidly. So a [`Placement`] is taken apart: the body is scaled
//! about its origin and [mirrored](super::mirror) as it is read, and a frame does the rest.

use std::ops::RangeInclusive;

use locule_geometry::tolerance::PARALLEL;
use locule_geometry::{Frame, Vector};

use super::curves::direction;
use super::entity::{Entity, Value};
use super::units::Units;
use crate::Result;

/// The scales of an instance. They span the ratio of a kilometre to a millimetre, either way.
const SCALES: RangeInclusive<f64> = 1e-6..=1e6;

const OPERATOR: &str = "CARTESIAN_TRANSFORMATION_OPERATOR";
const OPERATOR_3D: &str = "CARTESIAN_TRANSFORMATION_OPERATOR_3D";

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    /// Where the origin and the axes go. They are left-handed for a mirrored instance.
    axes: Frame,
    /// The factor on lengths, which is positive.
    pub scale: f64,
}

impl Placement {
    pub const WORLD: Self = Self {
        axes: Frame::WORLD,
        scale: 1.0,
    };

    /// Reads an axis placement or a transformation operator, whose origin is in these `units`.
    pub fn read(value: Value, units: Units) -> Result<Self> {
        let entity = value.entity()?;
        if entity.is(OPERATOR_3D) {
            return Self::of_operator(entity, units);
        }
        Ok(Self {
            axes: units.frame(value)?,
            scale: 1.0,
        })
    }

    /// Reads a `CARTESIAN_TRANSFORMATION_OPERATOR_3D`.
    pub fn of_operator(operator: Entity, units: Units) -> Result<Self> {
        let [x, y, origin, scale, z] = operator_arguments(operator)?;
        let z = z.given().map_or(Ok(Vector::z()), direction)?;
        let usual_x = if Vector::x().cross(&z).norm() > PARALLEL {
            Vector::x()
        } else {
            Vector::y()
        };
        let x = x.given().map_or(Ok(usual_x), direction)?;
        if x.cross(&z).norm() <= PARALLEL {
            return Err(operator.error("its first and third axes are parallel"));
        }
        let mut axes = Frame::new(units.point(origin)?, z, x);

        // The second axis says only which side of the other two is positive.
        let side = y.given().map_or(Ok(Vector::y()), direction)?.dot(&axes.y);
        if side.abs() <= PARALLEL && y.given().is_some() {
            return Err(operator.error("its three axes are in one plane"));
        }
        if side < -PARALLEL {
            axes.y = -axes.y;
        }

        // The standard has no negative scale. Open CASCADE writes one for a reflection, and means
        // that the placed points are then divided by it.
        let mut scale = scale.given().map_or(Ok(1.0), Value::number)?;
        if scale < 0.0 {
            (axes.x, axes.y, axes.z) = (-axes.x, -axes.y, -axes.z);
            axes.origin /= scale;
            scale = -1.0 / scale;
        }
        Self { axes, scale }.checked(operator)
    }

    /// Itself, unless its scale is past the limits, for which `cause` is blamed.
    pub fn checked(self, cause: Entity) -> Result<Self> {
        if SCALES.contains(&self.scale) {
            return Ok(self);
        }
        Err(cause.error(format_args!(
            "the scale {:e} is not between {:e} and {:e}",
            self.scale,
            SCALES.start(),
            SCALES.end()
        )))
    }

    /// This placement, followed by `outer`.
    pub fn placed(&self, outer: &Self) -> Self {
        let scaled = self.axes.at(self.axes.origin * outer.scale);
        Self {
            axes: scaled.placed(&outer.axes),
            scale: self.scale * outer.scale,
        }
    }

    pub fn inverse(&self) -> Self {
        let axes = self.axes.inverse();
        Self {
            axes: axes.at(axes.origin / self.scale),
            scale: 1.0 / self.scale,
        }
    }

    pub fn is_mirrored(&self) -> bool {
        self.axes.x.cross(&self.axes.y).dot(&self.axes.z) < 0.0
    }

    /// The rigid motion that is left once the body is scaled and, if need be, its y is negated.
    pub fn frame(&self) -> Frame {
        let mut frame = self.axes;
        if self.is_mirrored() {
            frame.y = -frame.y;
        }
        frame
    }
}

/// The first two axes, the origin, the scale and the third axis of an operator.
fn operator_arguments(operator: Entity<'_>) -> Result<[Value<'_>; 5]> {
    if operator.kind().is_empty() {
        let [x, y, origin, scale] = operator.of(&[OPERATOR])?;
        let [z] = operator.of(&[OPERATOR_3D])?;
        return Ok([x, y, origin, scale, z]);
    }
    // It inherits two names and a description, and writers differ in how many of them they give.
    operator.of::<0>(&[OPERATOR_3D])?;
    operator
        .own(OPERATOR_3D, 3)
        .or_else(|_| operator.own(OPERATOR_3D, 2))
        .or_else(|_| operator.own(OPERATOR_3D, 1))
}
