//! What is wrong with a shape, and the checks of single numbers.

use locule_geometry::tolerance::{REACH, SMALLEST_SIZE};

use crate::Error;

/// A bad value, not yet tied to a feature.
#[derive(Debug)]
pub(crate) struct Fault {
    field: String,
    problem: String,
}

impl Fault {
    pub fn new(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self {
            field: field.into(),
            problem: problem.into(),
        }
    }

    /// The error for this fault in the feature called `name`.
    pub fn in_feature(self, name: &str) -> Error {
        Error::Invalid {
            feature: name.to_owned(),
            field: self.field,
            problem: self.problem,
        }
    }

    #[cfg(test)]
    pub(super) fn text(self) -> String {
        format!("{}: {}", self.field, self.problem)
    }
}

/// Whether all of `numbers` are finite and small enough for the tolerance to mean something.
pub(super) fn are_in_reach(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.abs() <= REACH)
}

/// `value`, if it is a length that a shape may have.
pub(super) fn checked_size(field: &str, value: f64, tolerance: f64) -> Result<f64, Fault> {
    if (SMALLEST_SIZE * tolerance..=REACH).contains(&value) {
        return Ok(value);
    }
    let problem = if !value.is_finite() {
        "must be finite".to_owned()
    } else if value <= 0.0 {
        format!("must be positive, not {value}")
    } else if value >= REACH {
        format!("{value:e} is more than the limit of {REACH:e} mm")
    } else {
        format!("{value:e} is less than {SMALLEST_SIZE} times the tolerance")
    };
    Err(Fault::new(format!("shape.{field}"), problem))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_bad_size_has_its_own_message() {
        let message = |value| checked_size("height", value, 1e-7).unwrap_err().text();
        assert_eq!(message(f64::NAN), "shape.height: must be finite");
        assert_eq!(message(-2.0), "shape.height: must be positive, not -2");
        assert!(message(2e7).ends_with("more than the limit of 1e7 mm"));
        assert!(message(5e-7).ends_with("less than 10 times the tolerance"));
        assert_eq!(checked_size("height", 3.0, 1e-7).unwrap(), 3.0);
    }
}
