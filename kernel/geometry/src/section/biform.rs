//! Polynomials in the two parameters of a swept surface, of degree at most four in each.

use std::ops::{Add, Mul, Sub};

use crate::polynomial::Polynomial;

const SIZE: usize = 5;

/// `terms[i][j]` multiplies the i-th power of the first variable and the j-th of the second.
#[derive(Clone, Copy, Debug)]
pub(super) struct Biform {
    terms: [[f64; SIZE]; SIZE],
    pub degrees: [usize; 2],
}

impl Biform {
    fn zero(degrees: [usize; 2]) -> Self {
        Self { terms: [[0.0; SIZE]; SIZE], degrees }
    }

    /// The product of a polynomial in each variable.
    pub fn product(first: &Polynomial, second: &Polynomial) -> Self {
        let mut product = Self::zero([first.degree(), second.degree()]);
        for (row, a) in product.terms.iter_mut().zip(&first.0) {
            row.iter_mut().zip(&second.0).for_each(|(slot, b)| *slot = a * b);
        }
        product
    }

    /// The same polynomial with its variables exchanged.
    pub fn transposed(&self) -> Self {
        let terms = std::array::from_fn(|i| std::array::from_fn(|j| self.terms[j][i]));
        Self { terms, degrees: [self.degrees[1], self.degrees[0]] }
    }

    /// The coefficient of one power of the second variable.
    pub fn coefficient(&self, power: usize) -> Polynomial {
        Polynomial(self.terms[..=self.degrees[0]].iter().map(|row| row[power]).collect())
    }

    /// The polynomial in the second variable where the first is the ratio `s / c`.
    #[inline]
    pub fn slice(&self, (s, c): (f64, f64)) -> Polynomial {
        let (mut sums, mut power) = ([0.0; SIZE], 1.0);
        for row in self.terms[..=self.degrees[0]].iter().rev() {
            sums = std::array::from_fn(|j| sums[j] * s + row[j] * power);
            power *= c;
        }
        Polynomial(smallvec::SmallVec::from_buf_and_len(sums, self.degrees[1] + 1))
    }

    /// The quotient by the factor that vanishes where the first variable is `ratio`.
    pub fn deflated(&self, ratio: (f64, f64)) -> Self {
        let mut quotient = Self::zero([self.degrees[0] - 1, self.degrees[1]]);
        for power in 0..=self.degrees[1] {
            quotient
                .terms
                .iter_mut()
                .zip(self.coefficient(power).deflated(ratio).0)
                .for_each(|(row, term)| row[power] = term);
        }
        quotient
    }

    /// A polynomial in the first variable that vanishes where two zeros in the second coincide.
    pub fn discriminant(&self) -> Option<Polynomial> {
        let [e, d, c, b, a] = std::array::from_fn(|power| self.coefficient(power));
        Some(match self.degrees[1] {
            2 => &d * &d - (&c * &e) * 4.0,
            3 => {
                let (p, q, r) = (&c * &c - (&b * &d) * 3.0, &c * &d - (&b * &e) * 9.0, &d * &d - (&c * &e) * 3.0);
                (&p * &r) * 4.0 - &q * &q
            }
            4 => {
                // The two invariants of a quartic.
                let i = (&a * &e) * 12.0 - (&b * &d) * 3.0 + &c * &c;
                let j = &c * &((&a * &e) * 72.0 + (&b * &d) * 9.0 - (&c * &c) * 2.0)
                    - (&a * &(&d * &d) + &e * &(&b * &b)) * 27.0;
                (&i * &(&i * &i)) * 4.0 - &j * &j
            }
            _ => return None,
        })
    }
}

impl Add for Biform {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let terms = std::array::from_fn(|i| std::array::from_fn(|j| self.terms[i][j] + other.terms[i][j]));
        Self { terms, degrees: [0, 1].map(|k| self.degrees[k].max(other.degrees[k])) }
    }
}

impl Sub for Biform {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Biform {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { terms: self.terms.map(|row| row.map(|term| term * factor)), ..self }
    }
}

impl Mul for &Biform {
    type Output = Biform;

    /// Both factors have degree at most two in each variable.
    fn mul(self, other: Self) -> Biform {
        let mut product = Biform::zero([0, 1].map(|k| self.degrees[k] + other.degrees[k]));
        let low = || (0..3).flat_map(|i| (0..3).map(move |j| (i, j)));
        for (i, j) in low() {
            low().for_each(|(k, l)| product.terms[i + k][j + l] += self.terms[i][j] * other.terms[k][l]);
        }
        product
    }
}
