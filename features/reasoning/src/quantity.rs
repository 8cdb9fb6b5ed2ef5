//! Numbers with units. They are held in millimetres, newtons, seconds, degrees and kelvins.

use std::fmt;

use crate::Fault;
use crate::tolerance::WHOLE_POWER;

const BASES: [&str; 5] = ["N", "mm", "s", "deg", "K"];

/// The powers of force, length, time, angle and temperature in a quantity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dimension([i8; 5]);

impl Dimension {
    /// A plain number.
    pub const NONE: Self = Self([0; 5]);
    /// Millimetres.
    pub const LENGTH: Self = Self([0, 1, 0, 0, 0]);
    /// Square millimetres.
    pub const AREA: Self = Self([0, 2, 0, 0, 0]);
    /// Cubic millimetres.
    pub const VOLUME: Self = Self([0, 3, 0, 0, 0]);
    /// Degrees.
    pub const ANGLE: Self = Self([0, 0, 0, 1, 0]);
    const FORCE: Self = Self([1, 0, 0, 0, 0]);
    const TIME: Self = Self([0, 0, 1, 0, 0]);
    const MASS: Self = Self([1, -1, 2, 0, 0]);
    const PRESSURE: Self = Self([1, -2, 0, 0, 0]);
    const POWER: Self = Self([1, 1, -1, 0, 0]);

    fn of(powers: [f64; 5]) -> Option<Self> {
        let whole =
            |power: &f64| (power - power.round()).abs() < WHOLE_POWER && power.abs() < 100.0;
        powers
            .iter()
            .all(whole)
            .then(|| Self(powers.map(|power| power.round() as i8)))
    }
}

/// The first unit of each dimension is the one that is printed.
const UNITS: [(&str, f64, Dimension); 28] = [
    ("mm", 1.0, Dimension::LENGTH),
    ("um", 1e-3, Dimension::LENGTH),
    ("µm", 1e-3, Dimension::LENGTH),
    ("μm", 1e-3, Dimension::LENGTH),
    ("cm", 10.0, Dimension::LENGTH),
    ("m", 1e3, Dimension::LENGTH),
    ("inch", 25.4, Dimension::LENGTH),
    ("ft", 304.8, Dimension::LENGTH),
    ("deg", 1.0, Dimension::ANGLE),
    ("°", 1.0, Dimension::ANGLE),
    ("rad", 180.0 / std::f64::consts::PI, Dimension::ANGLE),
    ("N", 1.0, Dimension::FORCE),
    ("kN", 1e3, Dimension::FORCE),
    ("s", 1.0, Dimension::TIME),
    ("min", 60.0, Dimension::TIME),
    ("hour", 3600.0, Dimension::TIME),
    ("kg", 1e-3, Dimension::MASS),
    ("g", 1e-6, Dimension::MASS),
    ("MPa", 1.0, Dimension::PRESSURE),
    ("Pa", 1e-6, Dimension::PRESSURE),
    ("kPa", 1e-3, Dimension::PRESSURE),
    ("GPa", 1e3, Dimension::PRESSURE),
    ("bar", 0.1, Dimension::PRESSURE),
    ("W", 1e3, Dimension::POWER),
    ("kW", 1e6, Dimension::POWER),
    ("rpm", 6.0, Dimension([0, 0, -1, 1, 0])),
    ("K", 1.0, Dimension([0, 0, 0, 0, 1])),
    ("%", 0.01, Dimension::NONE),
];

/// A finite number with a dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    /// How much, in millimetres, newtons, seconds, degrees and kelvins.
    pub value: f64,
    /// Of what.
    pub dimension: Dimension,
}

impl Quantity {
    /// A quantity, unless `value` is not finite.
    pub fn new(value: f64, dimension: Dimension) -> Result<Self, Fault> {
        // Adding zero makes a negative zero positive, so that equal values have one text.
        let quantity = Self {
            value: value + 0.0,
            dimension,
        };
        value
            .is_finite()
            .then_some(quantity)
            .ok_or_else(|| Fault::new("the result is not a finite number"))
    }

    pub(crate) const fn plain(value: f64) -> Self {
        Self {
            value,
            dimension: Dimension::NONE,
        }
    }

    pub(crate) fn unit(name: &str) -> Option<Self> {
        UNITS.iter().find(|unit| unit.0 == name).map(|unit| Self {
            value: unit.1,
            dimension: unit.2,
        })
    }

    /// The proper spelling of a unit, if only one has these letters.
    #[doc(hidden)]
    pub fn spelling(name: &str) -> Option<&'static str> {
        let mut alike = UNITS
            .iter()
            .map(|unit| unit.0)
            .filter(|unit| unit.eq_ignore_ascii_case(name));
        alike.next().filter(|_| alike.next().is_none())
    }

    /// The dimension that it has in common with `other`. A plain zero goes with any.
    #[doc(hidden)]
    pub fn common(self, other: Self) -> Result<Dimension, Fault> {
        match [self, other] {
            [a, b] if a.dimension == b.dimension => Ok(a.dimension),
            [zero, rest] | [rest, zero] if zero == Self::plain(0.0) => Ok(rest.dimension),
            [a, b] => Err(Fault::new(format!(
                "the units of {a:#} and {b:#} do not agree"
            ))),
        }
    }

    pub(crate) fn times(self, other: Self) -> Result<Self, Fault> {
        self.combined(other, 1.0, self.value * other.value)
    }

    pub(crate) fn over(self, other: Self) -> Result<Self, Fault> {
        if other.value == 0.0 {
            return Err(Fault::new(format!("{self:#} is divided by zero")));
        }
        self.combined(other, -1.0, self.value / other.value)
    }

    pub(crate) fn power(self, exponent: f64) -> Result<Self, Fault> {
        let value = if exponent == 0.5 {
            self.value.sqrt()
        } else {
            self.value.powf(exponent)
        };
        let none = |_| Fault::new(format!("{self:#} has no power {exponent}"));
        Self::plain(1.0)
            .combined(self, exponent, value)
            .map_err(none)
    }

    fn combined(self, other: Self, exponent: f64, value: f64) -> Result<Self, Fault> {
        let powers = std::array::from_fn(|k| {
            f64::from(self.dimension.0[k]) + exponent * f64::from(other.dimension.0[k])
        });
        Self::new(
            value,
            Dimension::of(powers)
                .ok_or_else(|| Fault::new("the powers of its units are too high"))?,
        )
    }

    /// It, to so many significant digits.
    #[must_use]
    #[doc(hidden)]
    pub fn rounded(self, digits: usize) -> Self {
        Self {
            value: rounded(self.value, digits),
            ..self
        }
    }
}

pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1)
        .parse()
        .ok()
        .filter(|near: &f64| near.is_finite())
        .unwrap_or(value)
}

impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let powers = BASES.iter().zip(self.0).filter(|base| base.1 != 0);
        let text = |(base, power): (&&str, i8)| {
            if power == 1 {
                (*base).to_owned()
            } else {
                format!("{base}^{power}")
            }
        };
        f.write_str(&powers.map(text).collect::<Vec<_>>().join("*"))
    }
}

/// The plain form reads back exactly. The alternate form, `{:#}`, is for people.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = UNITS
            .iter()
            .find(|unit| unit.2 == self.dimension && unit.2 != Dimension::NONE);
        let (number, unit) = match named.filter(|unit| f.alternate() || unit.1 == 1.0) {
            Some(unit) => (self.value / unit.1, unit.0.to_owned()),
            None => (self.value, self.dimension.to_string()),
        };
        let number = if f.alternate() {
            rounded(number, 7)
        } else {
            number
        };
        if number == 0.0 || (1e-5..1e15).contains(&number.abs()) {
            write!(f, "{number}")
        } else {
            write!(f, "{number:e}")
        }?;
        if unit.is_empty() {
            Ok(())
        } else {
            write!(f, " {unit}")
        }
    }
}
