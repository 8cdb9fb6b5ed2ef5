//! Polynomials in one variable, and their real zeros.
//!
//! Zeros are found by cascade: those of the derivative are the breaks for the polynomial itself. A
//! zero of any multiplicity is a simple zero of some derivative, so it comes out to full precision.
//!
//! A function of an angle φ is held as a polynomial in t = tan(φ/2), cleared of its denominators.
//! Its formal degree matters: a vanishing leading coefficient is a zero at φ = π. The whole turn is
//! covered by two bounded charts, one in t and one in 1/t.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};

use smallvec::{SmallVec, smallvec};

use crate::roots::{Break, Zero, Zeros, scan, solve};
use crate::tolerance::MULTIPLE_ROOT;

/// Coefficients from the constant term up.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial(pub SmallVec<[f64; 5]>);

pub(crate) type Places = SmallVec<[f64; 8]>;

/// Where a polynomial's variable ranges.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Domain {
    /// The variable itself, between two values.
    Between(f64, f64),
    /// The angle φ, over a whole turn.
    Turn,
}

impl Polynomial {
    pub fn new(coefficients: &[f64]) -> Self {
        Self(SmallVec::from_slice(coefficients))
    }

    /// `constant + cos·cos φ + sin·sin φ`.
    pub fn wave(constant: f64, cos: f64, sin: f64) -> Self {
        Self(smallvec![constant + cos, 2.0 * sin, constant - cos])
    }

    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, c| sum * x + c)
    }

    /// The value of the homogeneous form at `(s, c)`, for t = s / c.
    #[inline]
    pub fn at_ratio(&self, (s, c): (f64, f64)) -> f64 {
        self.0
            .iter()
            .rev()
            .fold((0.0, 1.0), |(sum, power), k| {
                (sum * s + k * power, power * c)
            })
            .0
    }

    pub fn norm(&self) -> f64 {
        self.0.iter().map(|c| c.abs()).sum()
    }

    /// The quotient by the factor that vanishes at t = s / c. The remainder is dropped.
    pub fn deflated(&self, (s, c): (f64, f64)) -> Self {
        let n = self.degree();
        let mut quotient: SmallVec<[f64; 5]> = smallvec![0.0; n];
        let mut carried = 0.0;
        // Division is stable from the end whose divisor is the larger.
        if c.abs() >= s.abs() {
            for i in (0..n).rev() {
                carried = (self.0[i + 1] + s * carried) / c;
                quotient[i] = carried;
            }
        } else {
            for (slot, coefficient) in quotient.iter_mut().zip(&self.0) {
                carried = (c * carried - coefficient) / s;
                *slot = carried;
            }
        }
        Self(quotient)
    }

    fn derivative(&self) -> Self {
        Self(
            self.0
                .iter()
                .enumerate()
                .skip(1)
                .map(|(i, c)| i as f64 * c)
                .collect(),
        )
    }

    /// The extrema strictly between `low` and `high`, ascending.
    fn extrema_between(&self, low: f64, high: f64) -> Places {
        match self.0[..] {
            [] | [_] | [_, _] => Places::new(),
            [_, b, a] => Some(-0.5 * b / a)
                .into_iter()
                .filter(|x| low < *x && *x < high)
                .collect(),
            _ => {
                let slope = self.derivative();
                let reach = low.abs().max(high.abs());
                // High degrees come from products, whose small values are not noise.
                let noise = if self.degree() > 8 {
                    f64::EPSILON
                } else {
                    MULTIPLE_ROOT
                };
                let floor = noise
                    * slope
                        .0
                        .iter()
                        .rev()
                        .fold(0.0, |sum, c| sum * reach + c.abs());
                let zeros = slope.zeros_between(low, high, |x| slope.at(x).abs() <= floor);
                zeros.iter().map(|zero| zero.at).collect()
            }
        }
    }

    fn zeros_between(&self, low: f64, high: f64, near: impl Fn(f64) -> bool) -> Zeros {
        let mut breaks: SmallVec<[Break; 8]> = smallvec![Break {
            at: low,
            value: self.at(low),
            near: false
        }];
        for at in self.extrema_between(low, high) {
            breaks.push(Break {
                at,
                value: self.at(at),
                near: near(at),
            });
        }
        breaks.push(Break {
            at: high,
            value: self.at(high),
            near: false,
        });
        scan(&breaks, |from, to| self.crossing(from, to))
    }

    fn crossing(&self, from: &Break, to: &Break) -> f64 {
        let x = match self.0[..] {
            [c, b] => -c / b,
            [c, b, a] => {
                let q = -0.5 * (b + (b * b - 4.0 * a * c).max(0.0).sqrt().copysign(b));
                // Of the two roots, q / a is where the slope has the sign opposite to b.
                if (to.value > from.value) == b.is_sign_negative() {
                    q / a
                } else {
                    c / q
                }
            }
            _ => return solve(|x| self.at(x), (from.at, from.value), (to.at, to.value)),
        };
        x.max(from.at).min(to.at)
    }

    /// The bound on t of the first chart, far from any zero, and the polynomial of the second.
    fn charts(&self) -> (f64, Self) {
        let clearance = |t: f64| {
            self.at(t).abs().min(self.at(-t).abs()) / (1.0 + t * t).powi(self.degree() as i32 / 2)
        };
        let candidates = [0.613, 0.829, 1.093, 1.381, 1.747].map(|t| (clearance(t), t));
        let seam = candidates
            .into_iter()
            .fold(
                (-1.0, 1.0),
                |best, next| if next.0 > best.0 { next } else { best },
            )
            .1;
        (seam, Self(self.0.iter().rev().copied().collect()))
    }

    /// Places that separate the zeros in `domain`: the extrema, then the seams of a turn's charts.
    pub fn breaks(&self, domain: Domain) -> (Places, Option<[f64; 2]>) {
        if let Domain::Between(low, high) = domain {
            return (self.extrema_between(low, high), None);
        }
        let (seam, reversed) = self.charts();
        let mut places: Places = self
            .extrema_between(-seam, seam)
            .iter()
            .map(|t| 2.0 * t.atan())
            .collect();
        places.extend(
            reversed
                .extrema_between(-1.0 / seam, 1.0 / seam)
                .iter()
                .rev()
                .map(|s| PI - 2.0 * s.atan()),
        );
        (places, Some([-2.0 * seam.atan(), 2.0 * seam.atan()]))
    }

    /// The zeros in `domain`, ascending. `near` says whether the extremum at a place counts as one.
    pub fn zeros(&self, domain: Domain, near: impl Fn(f64) -> bool) -> Zeros {
        if let Domain::Between(low, high) = domain {
            return self.zeros_between(low, high, near);
        }
        let (seam, reversed) = self.charts();
        let (front, back) = (|t: f64| 2.0 * t.atan(), |s: f64| PI - 2.0 * s.atan());
        let mut zeros = self.zeros_between(-seam, seam, |t| near(front(t)));
        zeros.iter_mut().for_each(|zero| zero.at = front(zero.at));
        let rest = reversed.zeros_between(-1.0 / seam, 1.0 / seam, |s| near(back(s)));
        zeros.extend(rest.iter().rev().map(|zero| Zero {
            at: back(zero.at),
            ..*zero
        }));
        zeros
    }
}

impl Add for Polynomial {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (mut long, short) = if self.0.len() < other.0.len() {
            (other, self)
        } else {
            (self, other)
        };
        long.0.iter_mut().zip(&short.0).for_each(|(a, b)| *a += b);
        long
    }
}

impl Sub for Polynomial {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Polynomial {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|c| *c *= factor);
        self
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product: SmallVec<[f64; 5]> = smallvec![0.0; self.0.len() + other.0.len() - 1];
        for (i, a) in self.0.iter().enumerate() {
            product[i..]
                .iter_mut()
                .zip(&other.0)
                .for_each(|(slot, b)| *slot += a * b);
        }
        Polynomial(product)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn with_roots(roots: &[f64]) -> Polynomial {
        roots.iter().fold(Polynomial::new(&[1.0]), |p, root| {
            &p * &Polynomial::new(&[-root, 1.0])
        })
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
        let zeros = Polynomial::wave(0.0, 0.0, 1.0).zeros(Domain::Turn, |_| false);
        assert_eq!(
            zeros.iter().map(|zero| zero.at).collect::<Vec<_>>(),
            [0.0, PI]
        );
    }

    #[test]
    fn deflation_leaves_the_other_zeros() {
        for root in [0.25, 40.0] {
            let rest = with_roots(&[root, -0.5, 0.75]).deflated((root, 1.0));
            assert_abs_diff_eq!(rest.0[..], with_roots(&[-0.5, 0.75]).0[..], epsilon = 1e-13);
        }
    }
}
