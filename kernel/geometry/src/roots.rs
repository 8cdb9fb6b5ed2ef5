//! Zeros of a function of one variable, to a tolerance.
//!
//! The caller cuts the domain at *breaks*, between which the function crosses zero at most once.
//! Consecutive breaks that are all within tolerance of zero are one *touching* zero, however often
//! the function changes sign among them. This finds a tangency as an extremum, to all its digits;
//! as a double root it would have half of them.

use smallvec::SmallVec;

use crate::tolerance::CONVERGED;

/// A place where the domain is cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Break {
    pub at: f64,
    pub value: f64,
    /// Whether the value counts as zero.
    pub is_near_zero: bool,
}

impl Break {
    /// A break that counts only for the sign of its value.
    #[inline]
    pub fn signed(at: f64, value: f64) -> Self {
        Self {
            at,
            value,
            is_near_zero: false,
        }
    }
}

/// A place where the function crosses or touches zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zero {
    pub at: f64,
    /// Whether it comes from breaks that are near zero, and not from a change of sign.
    pub is_touching: bool,
}

pub(crate) type Zeros = SmallVec<[Zero; 4]>;

/// Whether exactly one of the values is positive.
#[inline]
pub(crate) fn signs_differ(a: f64, b: f64) -> bool {
    (a > 0.0) != (b > 0.0)
}

/// The zeros at and between `breaks`, which ascend. `crossing` solves between two breaks of
/// opposite sign.
pub(crate) fn zeros_from_breaks(
    breaks: &[Break],
    mut crossing: impl FnMut(&Break, &Break) -> f64,
) -> Zeros {
    let mut zeros = Zeros::new();
    let mut index = 0;
    while index < breaks.len() {
        let first = index;
        index += 1;
        if breaks[first].is_near_zero {
            while index < breaks.len() && breaks[index].is_near_zero {
                index += 1;
            }
            // A touching zero that includes an end of the domain lies at that end.
            let last = index - 1;
            let chosen = if first == 0 {
                first
            } else if index == breaks.len() {
                last
            } else {
                (first + last) / 2
            };
            zeros.push(Zero {
                at: breaks[chosen].at,
                is_touching: true,
            });
        } else if let Some(next) = breaks.get(index)
            && !next.is_near_zero
            && signs_differ(next.value, breaks[first].value)
        {
            zeros.push(Zero {
                at: crossing(&breaks[first], next),
                is_touching: false,
            });
        }
    }
    zeros
}

/// The zero of `f` between two samples `(x, f(x))` of opposite sign, to full precision.
pub(crate) fn solve(f: impl FnMut(f64) -> f64, a: (f64, f64), b: (f64, f64)) -> f64 {
    /// Relative to the arguments: a step below their rounding.
    const LAST_STEP: f64 = 0.1 * CONVERGED;
    solve_within(LAST_STEP * (a.0.abs() + b.0.abs()), f, a, b)
}

/// As [`solve`], but done once an early step is as small as `last_step`.
///
/// This is the Anderson–Björck rule. The zero stays between `a` and `b`, of which `b` is the newer.
pub(crate) fn solve_within(
    last_step: f64,
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
) -> f64 {
    /// Enough for the bisections among them to reach full precision by themselves.
    const MOST_STEPS: u32 = 200;
    /// The first steps can be small only because the function is steep at the far end.
    const FIRST_TRUSTED_STEP: u32 = 2;
    /// A simple zero is found before this step. From here on, every other step is a bisection.
    const FIRST_SLOW_STEP: u32 = 8;

    let precision = CONVERGED * (a.abs() + b.abs());
    for step in 0..MOST_STEPS {
        if fb == 0.0 || (b - a).abs() <= precision {
            break;
        }
        let secant = b - fb * (b - a) / (fb - fa);
        if (secant - b).abs() <= last_step && (FIRST_TRUSTED_STEP..FIRST_SLOW_STEP).contains(&step)
        {
            return secant;
        }
        let must_bisect = step >= FIRST_SLOW_STEP && step % 2 == 0;
        let is_inside = (secant - a) * (b - secant) > 0.0;
        let x = if is_inside && !must_bisect {
            secant
        } else {
            0.5 * (a + b)
        };
        let fx = f(x);
        if signs_differ(fx, fb) {
            (a, fa) = (b, fb);
        } else {
            // The far end stays. Shrinking its value draws the next secant across the zero.
            let shrink = 1.0 - fx / fb;
            fa *= if shrink > 0.0 { shrink } else { 0.5 };
        }
        (b, fb) = (x, fx);
    }
    b
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    /// The zeros of a function with these values at 0, 1, 2 and so on, to a tolerance of 0.1.
    fn zeros_of(values: &[f64]) -> Vec<(f64, bool)> {
        let mut breaks = Vec::new();
        for (index, &value) in values.iter().enumerate() {
            breaks.push(Break {
                at: index as f64,
                value,
                is_near_zero: value.abs() < 0.1,
            });
        }
        let zeros = zeros_from_breaks(&breaks, |a, b| a.at.midpoint(b.at));
        zeros
            .iter()
            .map(|zero| (zero.at, zero.is_touching))
            .collect()
    }

    #[test]
    fn changes_of_sign_within_tolerance_are_one_touching_zero() {
        assert_eq!(
            zeros_of(&[1.0, 0.01, -0.01, 0.01, 1.0, -1.0]),
            [(2.0, true), (4.5, false)]
        );
    }

    #[test]
    fn a_touching_zero_that_reaches_an_end_lies_there() {
        assert_eq!(
            zeros_of(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
            [(0.0, true), (5.0, true)]
        );
    }

    #[test]
    fn the_solver_reaches_full_precision_on_a_very_flat_zero() {
        let f = |x: f64| (x - 0.3).powi(9);
        assert_abs_diff_eq!(solve(f, (0.0, f(0.0)), (1.0, f(1.0))), 0.3, epsilon = 2e-15);
    }
}
