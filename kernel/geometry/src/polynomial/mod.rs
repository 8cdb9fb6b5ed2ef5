//! Polynomials in one variable. [`zeros`] finds their real zeros and extrema.
//!
//! A function of an angle φ is held as a polynomial in t = tan(φ/2), cleared of its denominators:
//! 1, cos φ and sin φ become 1 + t², 1 − t² and 2t. Its formal degree matters, because a vanishing
//! leading coefficient is a zero at φ = π, where t is infinite.

mod zeros;

use std::ops::{Add, Mul, Sub};

use smallvec::{SmallVec, smallvec};

pub(crate) use self::zeros::{Domain, Parameters};

/// A value of the variable, written t = s / c so that it can be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    pub s: f64,
    pub c: f64,
}

impl Ratio {
    /// The value `t` itself.
    #[inline]
    pub fn of(t: f64) -> Self {
        Self { s: t, c: 1.0 }
    }

    /// The tangent of half of `angle`.
    #[inline]
    pub fn half_angle(angle: f64) -> Self {
        let (s, c) = (0.5 * angle).sin_cos();
        Self { s, c }
    }
}

/// A polynomial of any degree. Up to a quartic, it needs no allocation.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial {
    /// From the constant term up.
    pub coefficients: SmallVec<[f64; 5]>,
}

impl Polynomial {
    pub fn new(coefficients: &[f64]) -> Self {
        Self {
            coefficients: SmallVec::from_slice(coefficients),
        }
    }

    /// `constant + cos·cos φ + sin·sin φ`, times 1 + t².
    pub fn sinusoid(constant: f64, cos: f64, sin: f64) -> Self {
        Self {
            coefficients: smallvec![constant + cos, 2.0 * sin, constant - cos],
        }
    }

    /// The formal degree, whether or not the leading coefficient is zero.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    #[inline]
    pub fn at(&self, t: f64) -> f64 {
        let mut sum = 0.0;
        for coefficient in self.coefficients.iter().rev() {
            sum = sum * t + coefficient;
        }
        sum
    }

    /// The value of the homogeneous form: that at s / c, times c to the power of the degree.
    #[inline]
    pub fn at_ratio(&self, Ratio { s, c }: Ratio) -> f64 {
        let mut sum = 0.0;
        let mut power = 1.0;
        for coefficient in self.coefficients.iter().rev() {
            sum = sum * s + coefficient * power;
            power *= c;
        }
        sum
    }

    /// The sum of the coefficients' sizes.
    pub fn norm(&self) -> f64 {
        self.coefficients.iter().map(|c| c.abs()).sum()
    }

    /// The quotient by the factor c·t − s, which vanishes at the ratio. The remainder is dropped.
    pub fn deflated(&self, Ratio { s, c }: Ratio) -> Self {
        let mut quotient: SmallVec<[f64; 5]> = smallvec![0.0; self.degree()];
        let mut carried = 0.0;
        // Division is stable from the end whose divisor is the larger.
        if c.abs() >= s.abs() {
            for power in (0..self.degree()).rev() {
                carried = (self.coefficients[power + 1] + s * carried) / c;
                quotient[power] = carried;
            }
        } else {
            for power in 0..self.degree() {
                carried = (c * carried - self.coefficients[power]) / s;
                quotient[power] = carried;
            }
        }
        Self {
            coefficients: quotient,
        }
    }

    fn derivative(&self) -> Self {
        let powers = 1..self.coefficients.len();
        Self {
            coefficients: powers
                .map(|power| power as f64 * self.coefficients[power])
                .collect(),
        }
    }

    /// The same homogeneous form in the variable 1 / t.
    fn reversed(&self) -> Self {
        Self {
            coefficients: self.coefficients.iter().rev().copied().collect(),
        }
    }
}

impl Add for Polynomial {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (mut longer, shorter) = if self.coefficients.len() < other.coefficients.len() {
            (other, self)
        } else {
            (self, other)
        };
        for (sum, term) in longer.coefficients.iter_mut().zip(&shorter.coefficients) {
            *sum += term;
        }
        longer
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
        for coefficient in &mut self.coefficients {
            *coefficient *= factor;
        }
        self
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product: SmallVec<[f64; 5]> = smallvec![0.0; self.degree() + other.degree() + 1];
        for (power, a) in self.coefficients.iter().enumerate() {
            for (sum, b) in product[power..].iter_mut().zip(&other.coefficients) {
                *sum += a * b;
            }
        }
        Polynomial {
            coefficients: product,
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    pub(super) fn with_roots(roots: &[f64]) -> Polynomial {
        let mut product = Polynomial::new(&[1.0]);
        for root in roots {
            product = &product * &Polynomial::new(&[-root, 1.0]);
        }
        product
    }

    #[test]
    fn a_sinusoid_has_its_value_at_the_half_angle() {
        let value = Polynomial::sinusoid(1.0, 2.0, 3.0).at_ratio(Ratio::half_angle(2.5));
        assert_abs_diff_eq!(
            value,
            1.0 + 2.0 * 2.5f64.cos() + 3.0 * 2.5f64.sin(),
            epsilon = 1e-14
        );
    }

    #[test]
    fn deflation_leaves_the_other_zeros() {
        for root in [0.25, 40.0] {
            let rest = with_roots(&[root, -0.5, 0.75]).deflated(Ratio::of(root));
            let expected = with_roots(&[-0.5, 0.75]);
            assert_abs_diff_eq!(
                rest.coefficients[..],
                expected.coefficients[..],
                epsilon = 1e-13
            );
        }
    }
}
