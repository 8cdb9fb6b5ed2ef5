//! The units of a representation.

use super::entity::{Entity, LONGEST_CHAIN};
use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Units {
    /// Millimetres in the unit of length.
    pub length: f64,
    /// Radians in the unit of angle.
    pub angle: f64,
}

const PREFIXES: [(&str, i32); 9] = [
    ("", 0),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
];

const NAMES: [(&str, f64); 8] = [
    ("mm", 1.0),
    ("cm", 10.0),
    ("dm", 100.0),
    ("m", 1e3),
    ("km", 1e6),
    ("µm", 1e-3),
    ("inch", 25.4),
    ("foot", 304.8),
];

/// The size of `unit`, given the power of ten that is its SI unit's.
fn size(start: Entity, power: i32) -> Result<f64> {
    let (mut unit, mut factor) = (start, 1.0);
    for _ in 0..LONGEST_CHAIN {
        if unit.is("SI_UNIT") {
            let [prefix] = unit.own("SI_UNIT", 1)?;
            let known = PREFIXES.iter().find(|known| known.0 == prefix.word());
            let size = factor
                * 10f64.powi(
                    power
                        + known
                            .ok_or_else(|| unit.error("the prefix is not known"))?
                            .1,
                );
            return if size.is_normal() && size > 0.0 {
                Ok(size)
            } else {
                Err(start.error("the unit has no size"))
            };
        }
        let [_, measure] = unit.own("CONVERSION_BASED_UNIT", 1)?;
        let [value, base] = measure.entity()?.own("MEASURE_WITH_UNIT", 0)?;
        (unit, factor) = (base.entity()?, factor * value.number()?);
    }
    Err(start.cyclic())
}

impl Units {
    /// Those of a file that names none.
    pub const USUAL: Self = Self {
        length: 1.0,
        angle: 1.0,
    };

    pub fn of(context: Entity) -> Result<Self> {
        let mut units = Self::USUAL;
        if context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") {
            let [list] = context.own("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2)?;
            for unit in list.each(|unit| unit.entity())? {
                if unit.is("LENGTH_UNIT") {
                    units.length = size(unit, 3)?;
                } else if unit.is("PLANE_ANGLE_UNIT") {
                    // Systems round the degree, some to eight digits.
                    let (size, degree) = (size(unit, 0)?, 1f64.to_radians());
                    units.angle = if (size / degree - 1.0).abs() < locule_geometry::tolerance::UNIT
                    {
                        degree
                    } else {
                        size
                    };
                }
            }
        }
        Ok(units)
    }

    /// The name of the unit of length.
    pub fn name(self) -> String {
        let known = NAMES
            .iter()
            .find(|known| (self.length / known.1 - 1.0).abs() < locule_geometry::tolerance::UNIT);
        known.map_or_else(|| format!("{} mm", self.length), |known| known.0.to_owned())
    }
}
