//! Reads off a feature's numbers how far rounding may have moved it.
//!
//! An axis that is written with few digits, and is nearly but not quite a unit vector, has been
//! rounded. So has the origin beside it. A feature that shows no such sign is taken at its word.

use locule_geometry::Vector;
use locule_geometry::tolerance::ROUNDING;

use crate::{Feature, Shape};

/// Numbers with fewer decimals than the first are taken as meant, and with more than the last as exact.
const DECIMALS: std::ops::RangeInclusive<i32> = 3..=9;

/// A step of the last digit of each of three components moves a point by less than this many steps.
const STEPS: f64 = 2.0;

/// The step of the last digit that all `numbers` were written with, unless they have full precision.
fn last_digit(numbers: &[f64]) -> Option<f64> {
    for decimals in DECIMALS {
        let scale = 10f64.powi(decimals);
        if numbers
            .iter()
            .all(|number| (number * scale).round() / scale == *number)
        {
            return Some(scale.recip());
        }
    }
    let is_single = |number: &f64| f64::from(*number as f32) == *number;
    let largest = numbers
        .iter()
        .fold(0.0f64, |most, number| most.max(number.abs()));
    numbers
        .iter()
        .all(is_single)
        .then_some(largest * f64::from(f32::EPSILON))
}

/// The step to which a unit vector was rounded, if it was.
fn rounding_of_axis(axis: &Vector) -> Option<f64> {
    let error = (axis.norm() - 1.0).abs();
    last_digit(axis.as_slice()).filter(|step| ROUNDING < error && error <= *step)
}

/// mm. How far rounding its origin and its axes may have moved a feature of this `size`.
pub(super) fn of_placement(feature: &Feature, size: f64) -> Option<f64> {
    let axes = [Some(feature.z), feature.x].into_iter().flatten();
    let turn = axes
        .filter_map(|axis| rounding_of_axis(&axis))
        .reduce(f64::max)?;
    let origin = feature.origin.coords;
    // A whole number may be one that was rounded to many decimals.
    let shift = last_digit(origin.as_slice()).unwrap_or(0.0);
    let shift = shift.min(turn * origin.amax().max(1.0) * STEPS);
    Some(STEPS * (shift + turn * size))
}

/// mm. How far rounding the points of its shape may have moved each of them.
pub(super) fn of_points(shape: &Shape) -> Option<f64> {
    let mut numbers = Vec::new();
    match shape {
        Shape::Extrude { profile, .. }
        | Shape::Revolve { profile, .. }
        | Shape::Sheet { profile } => {
            for path in &profile.0 {
                numbers.extend(path.points.iter().flat_map(|[x, y, _]| [*x, *y]));
            }
        }
        Shape::Wall { path, .. } => {
            numbers.extend(path.points.iter().flat_map(|[x, y, _]| [*x, *y]))
        }
        Shape::Polyhedron { points, .. } => numbers.extend(points.iter().flatten()),
        _ => return None,
    }
    // A designer's own numbers seldom need the last digit in half of all places.
    let step = last_digit(&numbers)?;
    let needs_it =
        |number: &&f64| (*number / (10.0 * step) - (*number / (10.0 * step)).round()).abs() > 0.01;
    (2 * numbers.iter().filter(needs_it).count() >= numbers.len()).then_some(STEPS * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_axis_that_misses_unit_length_by_its_last_digit_is_rounded() {
        let cube = Feature::add("cube", Shape::cuboid(1.0, 1.0, 1.0)).at(1.234, 0.0, 0.0);
        let doubt = |x, y| of_placement(&cube.clone().along(x, y, 0.0), 10.0);
        assert_eq!(
            [doubt(1.0, 1.0), doubt(0.6, 0.8), doubt(0.0, 1.0)],
            [None; 3]
        );
        assert!((doubt(0.973, 0.23).unwrap() - 0.022).abs() < 1e-12);
        assert!(doubt(0.559075, -0.829117).unwrap() < 3e-5);
    }

    #[test]
    fn a_profile_in_round_numbers_is_meant_so() {
        let doubt = |x: f64| of_points(&Shape::extrude([[x, x], [9.0, x], [x, 9.0]], 1.0));
        assert_eq!((doubt(1.5), doubt(1.234)), (None, Some(0.002)));
    }
}
