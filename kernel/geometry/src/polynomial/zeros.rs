//! The real zeros and extrema of a polynomial.
//!
//! The zeros of the derivative are the [breaks](crate::roots) for the polynomial itself, and are
//! found in the same way, down to a quadratic. A zero of any multiplicity is a simple zero of some
//! derivative, so it comes out to full precision.
//!
//! A whole turn of an angle φ is covered by two bounded charts. The front one, around φ = 0, is in
//! t = tan(φ/2). The back one, around φ = π, is in 1/t. They join at two *seams*, at ±t.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::Polynomial;
use crate::roots::{Break, Zero, Zeros, solve, zeros_from_breaks};
use crate::tolerance::MULTIPLE_ROOT;

/// The values of t that are tried for the seams. They lie around 1, so that both charts stay small,
/// and stand for no round angle.
const SEAM_CANDIDATES: [f64; 5] = [0.613, 0.829, 1.093, 1.381, 1.747];

/// A polynomial of a higher degree than this is a product of many factors. Its values can be tiny
/// beside its coefficients without being noise.
const HIGHEST_NOISY_DEGREE: usize = 8;

/// A few values of a variable.
pub(crate) type Parameters = SmallVec<[f64; 8]>;

/// Where a polynomial's variable ranges.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Domain {
    /// The variable itself, between two values.
    Between(f64, f64),
    /// The angle φ, over a whole turn.
    Turn,
}

fn front_angle(t: f64) -> f64 {
    2.0 * t.atan()
}

fn back_angle(reciprocal: f64) -> f64 {
    PI - 2.0 * reciprocal.atan()
}

impl Polynomial {
    /// The zeros in `domain`, ascending. `touches` says whether an extremum counts as one.
    pub fn zeros(&self, domain: Domain, touches: impl Fn(f64) -> bool) -> Zeros {
        match domain {
            Domain::Between(low, high) => self.zeros_between(low, high, &touches),
            Domain::Turn => self.zeros_around_turn(&touches),
        }
    }

    /// The extrema in `domain`, ascending. On a turn they are those of each chart's polynomial,
    /// which agree with those of the function of the angle wherever that touches zero.
    pub fn extrema(&self, domain: Domain) -> Parameters {
        match domain {
            Domain::Between(low, high) => self.extrema_between(low, high),
            Domain::Turn => self.extrema_around_turn(self.seam()),
        }
    }

    /// The extrema on a turn, and the angles of the two seams. Together they separate the zeros.
    pub fn extrema_and_seams(&self) -> (Parameters, [f64; 2]) {
        let seam = self.seam();
        (
            self.extrema_around_turn(seam),
            [-front_angle(seam), front_angle(seam)],
        )
    }

    /// The value of t at the seams: the candidate at which the function is farthest from zero.
    fn seam(&self) -> f64 {
        let mut best = 1.0;
        let mut best_clearance = -1.0;
        for t in SEAM_CANDIDATES {
            let denominator = (1.0 + t * t).powi(self.degree() as i32 / 2);
            let clearance = self.at(t).abs().min(self.at(-t).abs()) / denominator;
            if clearance > best_clearance {
                best = t;
                best_clearance = clearance;
            }
        }
        best
    }

    fn zeros_around_turn(&self, touches: &dyn Fn(f64) -> bool) -> Zeros {
        let seam = self.seam();
        let mut zeros = self.zeros_between(-seam, seam, &|t| touches(front_angle(t)));
        for zero in &mut zeros {
            zero.at = front_angle(zero.at);
        }
        let back = self
            .reversed()
            .zeros_between(-1.0 / seam, 1.0 / seam, &|s| touches(back_angle(s)));
        for zero in back.iter().rev() {
            zeros.push(Zero {
                at: back_angle(zero.at),
                ..*zero
            });
        }
        zeros
    }

    fn extrema_around_turn(&self, seam: f64) -> Parameters {
        let mut angles = self.extrema_between(-seam, seam);
        for angle in &mut angles {
            *angle = front_angle(*angle);
        }
        let back = self.reversed().extrema_between(-1.0 / seam, 1.0 / seam);
        for &reciprocal in back.iter().rev() {
            angles.push(back_angle(reciprocal));
        }
        angles
    }

    fn zeros_between(&self, low: f64, high: f64, touches: &dyn Fn(f64) -> bool) -> Zeros {
        let mut breaks: SmallVec<[Break; 8]> = SmallVec::new();
        breaks.push(Break::signed(low, self.at(low)));
        for at in self.extrema_between(low, high) {
            breaks.push(Break {
                at,
                value: self.at(at),
                is_near_zero: touches(at),
            });
        }
        breaks.push(Break::signed(high, self.at(high)));
        zeros_from_breaks(&breaks, |from, to| self.crossing(from, to))
    }

    /// The extrema strictly between `low` and `high`, ascending.
    fn extrema_between(&self, low: f64, high: f64) -> Parameters {
        let mut extrema = Parameters::new();
        match self.coefficients[..] {
            [] | [_] | [_, _] => {}
            [_, b, a] => {
                let vertex = -0.5 * b / a;
                if low < vertex && vertex < high {
                    extrema.push(vertex);
                }
            }
            _ => {
                let slope = self.derivative();
                let noise = if self.degree() > HIGHEST_NOISY_DEGREE {
                    f64::EPSILON
                } else {
                    MULTIPLE_ROOT
                };
                let floor = noise * slope.bound_within(low.abs().max(high.abs()));
                for zero in &slope.zeros_between(low, high, &|t| slope.at(t).abs() <= floor) {
                    extrema.push(zero.at);
                }
            }
        }
        extrema
    }

    /// A bound on the size of the polynomial where the variable is within `reach` of zero.
    fn bound_within(&self, reach: f64) -> f64 {
        let mut bound = 0.0;
        for coefficient in self.coefficients.iter().rev() {
            bound = bound * reach + coefficient.abs();
        }
        bound
    }

    /// The zero between two consecutive breaks of opposite sign.
    fn crossing(&self, from: &Break, to: &Break) -> f64 {
        let root = match self.coefficients[..] {
            [c, b] => -c / b,
            [c, b, a] => {
                // The roots are q / a and c / q, neither of which loses digits by cancellation. At
                // the first, the slope has the sign opposite to that of b.
                let q = -0.5 * (b + (b * b - 4.0 * a * c).max(0.0).sqrt().copysign(b));
                let is_rising = to.value > from.value;
                if is_rising == b.is_sign_negative() {
                    q / a
                } else {
                    c / q
                }
            }
            _ => return solve(|t| self.at(t), (from.at, from.value), (to.at, to.value)),
        };
        root.max(from.at).min(to.at)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::super::tests::with_roots;
    use super::*;

    #[test]
    fn simple_zeros_come_in_order_and_only_from_the_domain() {
        let zeros =
            with_roots(&[0.5, -0.25, 3.0, 0.75]).zeros(Domain::Between(-1.0, 1.0), |_| false);
        let found: Vec<f64> = zeros.iter().map(|zero| zero.at).collect();
        assert_abs_diff_eq!(found[..], [-0.25, 0.5, 0.75][..], epsilon = 1e-14);
    }

    #[test]
    fn a_fourfold_zero_has_all_its_digits() {
        let p = with_roots(&[0.3; 4]);
        let zeros = p.zeros(Domain::Between(-1.0, 1.0), |x| p.at(x).abs() < 1e-12);
        assert_eq!(zeros.len(), 1);
        assert_abs_diff_eq!(zeros[0].at, 0.3, epsilon = 1e-15);
    }

    #[test]
    fn a_turn_includes_the_half_turn() {
        let zeros = Polynomial::sinusoid(0.0, 0.0, 1.0).zeros(Domain::Turn, |_| false);
        assert_eq!(
            zeros.iter().map(|zero| zero.at).collect::<Vec<_>>(),
            [0.0, PI]
        );
    }
}
