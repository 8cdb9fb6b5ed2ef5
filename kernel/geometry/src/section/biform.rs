//! Polynomials in the two parameters of a swept surface, of degree at most four in each.

use std::ops::{Add, Mul, Sub};

use crate::polynomial::Polynomial;
use crate::tolerance::SHALLOW;

const SIZE: usize = 5;

/// `terms[i][j]` multiplies the i-th power of the first variable and the j-th of the second.
#[derive(Clone, Copy, Debug)]
pub(super) struct Biform {
    terms: [[f64; SIZE]; SIZE],
    pub degrees: [usize; 2],
}

impl Biform {
    fn zero(degrees: [usize; 2]) -> Self {
        Self {
            terms: [[0.0; SIZE]; SIZE],
            degrees,
        }
    }

    /// The product of a polynomial in each variable.
    pub fn product(first: &Polynomial, second: &Polynomial) -> Self {
        let mut product = Self::zero([first.degree(), second.degree()]);
        for (row, a) in product.terms.iter_mut().zip(&first.0) {
            row.iter_mut()
                .zip(&second.0)
                .for_each(|(slot, b)| *slot = a * b);
        }
        product
    }

    /// The same polynomial with its variables exchanged.
    pub fn transposed(&self) -> Self {
        let terms = std::array::from_fn(|i| std::array::from_fn(|j| self.terms[j][i]));
        Self {
            terms,
            degrees: [self.degrees[1], self.degrees[0]],
        }
    }

    /// The coefficient of one power of the second variable.
    pub fn coefficient(&self, power: usize) -> Polynomial {
        Polynomial(
            self.terms[..=self.degrees[0]]
                .iter()
                .map(|row| row[power])
                .collect(),
        )
    }

    /// The polynomial in the second variable where the first is the ratio `s / c`.
    #[inline]
    pub fn slice(&self, (s, c): (f64, f64)) -> Polynomial {
        let (mut sums, mut power) = ([0.0; SIZE], 1.0);
        for row in self.terms[..=self.degrees[0]].iter().rev() {
            sums = std::array::from_fn(|j| sums[j] * s + row[j] * power);
            power *= c;
        }
        Polynomial(smallvec::SmallVec::from_buf_and_len(
            sums,
            self.degrees[1] + 1,
        ))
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

    /// The nearest polynomial that meets each condition: that it vanishes against the product of two
    /// rows, one for each variable. Powers of the second variable are compared at the size `unit`.
    pub fn nearest_with(
        &self,
        conditions: impl Iterator<Item = [[f64; SIZE]; 2]>,
        unit: f64,
    ) -> Self {
        type Flat = nalgebra::SMatrix<f64, SIZE, SIZE>;
        let mut terms = Flat::from_fn(|i, j| self.terms[i][j] * unit.powi(j as i32));
        let mut met: Vec<Flat> = Vec::new();
        for [first, second] in conditions {
            let row = Flat::from_fn(|i, j| first[i] * second[j] / unit.powi(j as i32)).normalize();
            // A condition that nearly repeats others could be met only by a large change.
            if let Some(row) = met
                .iter()
                .fold(row, |row, other| row - other * other.dot(&row))
                .try_normalize(SHALLOW)
            {
                terms -= row * row.dot(&terms);
                met.push(row);
            }
        }
        Self {
            terms: std::array::from_fn(|i| {
                std::array::from_fn(|j| terms[(i, j)] / unit.powi(j as i32))
            }),
            ..*self
        }
    }

    /// The rows that give the value and the derivative, in one variable, at a ratio that moves at `rate`.
    pub fn rows(&self, variable: usize, (s, c): (f64, f64), rate: (f64, f64)) -> [[f64; SIZE]; 2] {
        let n = self.degrees[variable] as i32;
        let term = |i: i32, j: i32| {
            if i < 0 || j < 0 {
                0.0
            } else {
                s.powi(i) * c.powi(j)
            }
        };
        let slope = |i: i32| {
            f64::from(i) * term(i - 1, n - i) * rate.0
                + f64::from(n - i) * term(i, n - i - 1) * rate.1
        };
        [
            std::array::from_fn(|i| term(i as i32, n - i as i32)),
            std::array::from_fn(|i| slope(i as i32)),
        ]
    }

    /// A polynomial in the first variable that vanishes where two zeros in the second coincide.
    pub fn discriminant(&self) -> Option<Polynomial> {
        let [e, d, c, b, a] = std::array::from_fn(|power| self.coefficient(power));
        Some(match self.degrees[1] {
            2 => &d * &d - (&c * &e) * 4.0,
            3 => {
                let (p, q, r) = (
                    &c * &c - (&b * &d) * 3.0,
                    &c * &d - (&b * &e) * 9.0,
                    &d * &d - (&c * &e) * 3.0,
                );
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
        let terms =
            std::array::from_fn(|i| std::array::from_fn(|j| self.terms[i][j] + other.terms[i][j]));
        Self {
            terms,
            degrees: [0, 1].map(|k| self.degrees[k].max(other.degrees[k])),
        }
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
        Self {
            terms: self.terms.map(|row| row.map(|term| term * factor)),
            ..self
        }
    }
}

impl Mul for &Biform {
    type Output = Biform;

    /// Both factors have degree at most two in each variable.
    fn mul(self, other: Self) -> Biform {
        let mut product = Biform::zero([0, 1].map(|k| self.degrees[k] + other.degrees[k]));
        let low = || (0..3).flat_map(|i| (0..3).map(move |j| (i, j)));
        for (i, j) in low() {
            low().for_each(|(k, l)| {
                product.terms[i + k][j + l] += self.terms[i][j] * other.terms[k][l]
            });
        }
        product
    }
}
