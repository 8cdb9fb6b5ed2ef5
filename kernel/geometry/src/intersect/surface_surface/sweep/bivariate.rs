//! Polynomials in two variables, of degree at most four in each.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use smallvec::SmallVec;

use crate::polynomial::{Polynomial, Ratio};
use crate::tolerance::SHALLOW;

/// The number of powers of each variable.
const SIZE: usize = 5;

/// Weights for the powers of one variable. With the coefficients they give a value or a derivative.
pub(super) type Weights = [f64; SIZE];

/// The [`Weights`] that evaluate a polynomial at one place, and those that differentiate it there.
pub(super) struct Evaluation {
    pub value: Weights,
    pub slope: Weights,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bivariate {
    /// `terms[i][j]` multiplies the i-th power of the first variable and the j-th of the second.
    terms: [[f64; SIZE]; SIZE],
    /// The formal degree in each variable.
    pub degrees: [usize; 2],
}

impl Bivariate {
    fn zero(degrees: [usize; 2]) -> Self {
        debug_assert!(degrees[0] < SIZE && degrees[1] < SIZE);
        Self {
            terms: [[0.0; SIZE]; SIZE],
            degrees,
        }
    }

    /// The product of a polynomial in each variable.
    pub fn product(first: &Polynomial, second: &Polynomial) -> Self {
        let mut product = Self::zero([first.degree(), second.degree()]);
        for (row, a) in product.terms.iter_mut().zip(&first.coefficients) {
            for (term, b) in row.iter_mut().zip(&second.coefficients) {
                *term = a * b;
            }
        }
        product
    }

    /// The same polynomial with its variables exchanged.
    pub fn transposed(&self) -> Self {
        Self {
            terms: from_fn(|i| from_fn(|j| self.terms[j][i])),
            degrees: [self.degrees[1], self.degrees[0]],
        }
    }

    /// The polynomial in the first variable that multiplies one power of the second.
    fn coefficient(&self, power: usize) -> Polynomial {
        let rows = &self.terms[..=self.degrees[0]];
        Polynomial {
            coefficients: rows.iter().map(|row| row[power]).collect(),
        }
    }

    /// The polynomial in the second variable where the first has this value.
    #[inline]
    pub fn with_first(&self, Ratio { s, c }: Ratio) -> Polynomial {
        let mut sums = [0.0; SIZE];
        let mut power = 1.0;
        for row in self.terms[..=self.degrees[0]].iter().rev() {
            sums = from_fn(|j| sums[j] * s + row[j] * power);
            power *= c;
        }
        Polynomial {
            coefficients: SmallVec::from_buf_and_len(sums, self.degrees[1] + 1),
        }
    }

    /// The quotient by the factor that vanishes where the first variable is `ratio`.
    pub fn deflated(&self, ratio: Ratio) -> Self {
        let mut quotient = Self::zero([self.degrees[0] - 1, self.degrees[1]]);
        for power in 0..=self.degrees[1] {
            let column = self.coefficient(power).deflated(ratio);
            for (row, term) in quotient.terms.iter_mut().zip(column.coefficients) {
                row[power] = term;
            }
        }
        quotient
    }

    /// The weights of one `variable` at a ratio whose two parts change at the given `rates`.
    pub fn evaluation(
        &self,
        variable: usize,
        Ratio { s, c }: Ratio,
        rates: [f64; 2],
    ) -> Evaluation {
        let monomial = |i: i32, j: i32| {
            if i < 0 || j < 0 {
                0.0
            } else {
                s.powi(i) * c.powi(j)
            }
        };
        let mut value = [0.0; SIZE];
        let mut slope = [0.0; SIZE];
        for power in 0..SIZE {
            let i = power as i32;
            let j = self.degrees[variable] as i32 - i;
            value[power] = monomial(i, j);
            slope[power] = f64::from(i) * monomial(i - 1, j) * rates[0]
                + f64::from(j) * monomial(i, j - 1) * rates[1];
        }
        Evaluation { value, slope }
    }

    /// The nearest polynomial that meets the `conditions`. Each has weights for the two variables,
    /// under which the polynomial is to vanish. The second variable is about `unit` in size.
    ///
    /// The conditions are linear in the coefficients. They are made orthonormal one after another,
    /// and the polynomial's component along each is removed.
    pub fn nearest_with(&self, conditions: &[[Weights; 2]], unit: f64) -> Self {
        type Terms = nalgebra::SMatrix<f64, SIZE, SIZE>;
        let scale = |j: usize| unit.powi(j as i32);
        let mut terms = Terms::from_fn(|i, j| self.terms[i][j] * scale(j));
        let mut applied: Vec<Terms> = Vec::new();
        for [first, second] in conditions {
            let mut condition = Terms::from_fn(|i, j| first[i] * second[j] / scale(j)).normalize();
            for earlier in &applied {
                condition -= earlier * earlier.dot(&condition);
            }
            // A condition that nearly repeats others could be met only by a large change.
            if let Some(condition) = condition.try_normalize(SHALLOW) {
                terms -= condition * condition.dot(&terms);
                applied.push(condition);
            }
        }
        Self {
            terms: from_fn(|i| from_fn(|j| terms[(i, j)] / scale(j))),
            degrees: self.degrees,
        }
    }

    /// A polynomial in the first variable that vanishes where two zeros in the second coincide.
    /// `None` if there are never two.
    pub fn discriminant(&self) -> Option<Polynomial> {
        // The polynomial is a·t⁴ + b·t³ + c·t² + d·t + e in the second variable t.
        let [e, d, c, b, a] = from_fn(|power| self.coefficient(power));
        match self.degrees[1] {
            2 => Some(&d * &d - (&c * &e) * 4.0),
            3 => {
                // A cubic has a double zero when its Hessian, p·t² + q·t + r, has one.
                let p = &c * &c - (&b * &d) * 3.0;
                let q = &c * &d - (&b * &e) * 9.0;
                let r = &d * &d - (&c * &e) * 3.0;
                Some((&p * &r) * 4.0 - &q * &q)
            }
            4 => {
                // These are the two invariants of a quartic.
                let i = (&a * &e) * 12.0 - (&b * &d) * 3.0 + &c * &c;
                let j = &c * &((&a * &e) * 72.0 + (&b * &d) * 9.0 - (&c * &c) * 2.0)
                    - (&a * &(&d * &d) + &e * &(&b * &b)) * 27.0;
                Some((&i * &(&i * &i)) * 4.0 - &j * &j)
            }
            _ => None,
        }
    }
}

impl Add for Bivariate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            terms: from_fn(|i| from_fn(|j| self.terms[i][j] + other.terms[i][j])),
            degrees: [0, 1].map(|k| self.degrees[k].max(other.degrees[k])),
        }
    }
}

impl Sub for Bivariate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Bivariate {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        for term in self.terms.as_flattened_mut() {
            *term *= factor;
        }
        self
    }
}

impl Mul for &Bivariate {
    type Output = Bivariate;

    /// Both factors have degree at most two in each variable.
    fn mul(self, other: Self) -> Bivariate {
        debug_assert!(
            self.degrees
                .iter()
                .chain(&other.degrees)
                .all(|degree| *degree <= 2)
        );
        let mut product = Bivariate::zero([0, 1].map(|k| self.degrees[k] + other.degrees[k]));
        for i in 0..3 {
            for j in 0..3 {
                for k in 0..3 {
                    for l in 0..3 {
                        product.terms[i + k][j + l] += self.terms[i][j] * other.terms[k][l];
                    }
                }
            }
        }
        product
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    /// `of_x(x)·of_y(y)`, from their coefficients.
    fn product(of_x: &[f64], of_y: &[f64]) -> Bivariate {
        Bivariate::product(&Polynomial::new(of_x), &Polynomial::new(of_y))
    }

    #[test]
    fn the_discriminant_vanishes_where_two_zeros_meet() {
        // The zeros of (y² − x)·rest(y) meet at x = 0, and none do at x = 1.
        for rest in [&[1.0][..], &[-3.0, 1.0], &[6.0, -5.0, 1.0]] {
            let parabola = product(&[1.0], &[0.0, 0.0, 1.0]) - product(&[0.0, 1.0], &[1.0]);
            let discriminant = (&parabola * &product(&[1.0], rest)).discriminant().unwrap();
            assert_eq!(discriminant.at(0.0), 0.0);
            assert!(discriminant.at(1.0) > 0.0);
        }
    }

    #[test]
    fn the_nearest_polynomial_has_the_zero_that_is_asked_for() {
        let near_miss = product(&[1.0, -2.0, 1.0], &[1.0]) + product(&[1.0], &[1e-6, 0.0, 1.0]);
        let at_x = near_miss.evaluation(0, Ratio::of(1.0), [1.0, 0.0]);
        let at_y = near_miss.evaluation(1, Ratio::of(0.0), [1.0, 0.0]);
        let exact = near_miss.nearest_with(&[[at_x.value, at_y.value]], 1.0);
        assert_abs_diff_eq!(
            exact.with_first(Ratio::of(1.0)).at(0.0),
            0.0,
            epsilon = 1e-15
        );
        assert_abs_diff_eq!(
            exact.with_first(Ratio::of(0.0)).at(1.0),
            2.0,
            epsilon = 2e-6
        );
    }
}
