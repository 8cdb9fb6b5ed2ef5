//! Chebyshev interpolation: the nodes, the transform from samples to terms, and the basis.
//!
//! A smooth function on −1 ≤ x ≤ 1 is written Σ cₙ·Tₙ(x), where Tₙ(cos θ) = cos nθ. Sampled at
//! equal steps of θ, its terms cₙ are a cosine transform of the samples. They shrink geometrically
//! if the function is analytic, so the last ones estimate the error. A *fraction* is the same
//! parameter scaled to run from 0 to 1.
//!
//! Curves in space and loops in a spline's parameters are both fitted with this. Each caller
//! chooses its degree, and has its own test for when a fit is good enough.

use std::f64::consts::PI;

use nalgebra::SVector;

/// The fraction at which node `index` lies, of the `degree + 1` nodes from 0 to 1. An index that is
/// half way between two whole ones gives about the place of the greatest error between them.
pub(crate) fn node(index: f64, degree: usize) -> f64 {
    0.5 - 0.5 * (PI * index / degree as f64).cos()
}

/// Interpolation through `N` samples, by a polynomial of degree `N − 1`.
pub(crate) struct Interpolation<const N: usize> {
    /// The fractions at which the samples are taken, ascending.
    pub nodes: [f64; N],
    /// cos(π·n·k / degree), by term n and sample k.
    cosines: [[f64; N]; N],
}

impl<const N: usize> Interpolation<N> {
    const DEGREE: usize = N - 1;

    pub fn new() -> Self {
        let mut nodes = [0.0; N];
        let mut cosines = [[0.0; N]; N];
        for (n, row) in cosines.iter_mut().enumerate() {
            nodes[n] = node(n as f64, Self::DEGREE);
            for (k, cosine) in row.iter_mut().enumerate() {
                *cosine = (PI * (n * k) as f64 / Self::DEGREE as f64).cos();
            }
        }
        Self { nodes, cosines }
    }

    /// The terms of the polynomial that has these values at the nodes.
    pub fn terms<const D: usize>(&self, samples: &[SVector<f64, D>; N]) -> [SVector<f64, D>; N] {
        // The angle θ grows as x falls, so the transform takes the samples in reverse.
        let mut weighted = *samples;
        weighted.reverse();
        weighted[0] *= 0.5;
        weighted[Self::DEGREE] *= 0.5;

        let mut terms = [SVector::zeros(); N];
        for (n, term) in terms.iter_mut().enumerate() {
            let mut sum = SVector::zeros();
            for (sample, cosine) in weighted.iter().zip(&self.cosines[n]) {
                sum += sample * *cosine;
            }
            let is_end = n == 0 || n == Self::DEGREE;
            let weight = if is_end { 1.0 } else { 2.0 };
            *term = sum * (weight / Self::DEGREE as f64);
        }
        terms
    }
}

/// The basis polynomials at one place, degree after degree, starting from n = 1.
///
/// The derivative of Tₙ is n·Uₙ₋₁, where U are the polynomials of the second kind. Both kinds obey
/// the recurrence Pₙ₊₁ = 2x·Pₙ − Pₙ₋₁.
pub(crate) struct Basis {
    x: f64,
    /// Tₙ₋₁ and Tₙ.
    first_kind: [f64; 2],
    /// Uₙ₋₂ and Uₙ₋₁.
    second_kind: [f64; 2],
}

impl Basis {
    #[inline]
    pub fn at(x: f64) -> Self {
        Self {
            x,
            first_kind: [1.0, x],
            second_kind: [0.0, 1.0],
        }
    }

    /// Tₙ(x).
    #[inline]
    pub fn value(&self) -> f64 {
        self.first_kind[1]
    }

    /// The derivative of Tₙ at x, divided by n.
    #[inline]
    pub fn slope_per_degree(&self) -> f64 {
        self.second_kind[1]
    }

    /// Goes on to the next degree.
    #[inline]
    pub fn advance(&mut self) {
        let [previous, current] = self.first_kind;
        self.first_kind = [current, 2.0 * self.x * current - previous];
        let [previous, current] = self.second_kind;
        self.second_kind = [current, 2.0 * self.x * current - previous];
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use nalgebra::Vector1;

    use super::*;

    #[test]
    fn a_cubic_has_its_known_terms() {
        // x³ = (3·T₁ + T₃) / 4.
        let interpolation = Interpolation::<6>::new();
        let samples = interpolation
            .nodes
            .map(|f| Vector1::new((2.0 * f - 1.0).powi(3)));
        let terms = interpolation.terms(&samples).map(|term| term.x);
        assert_abs_diff_eq!(
            terms[..],
            [0.0, 0.75, 0.0, 0.25, 0.0, 0.0][..],
            epsilon = 1e-15
        );
    }

    #[test]
    fn the_basis_is_the_cosine_of_multiple_angles() {
        let angle = 0.7f64;
        let mut basis = Basis::at(angle.cos());
        for n in 1..10 {
            let multiple = f64::from(n) * angle;
            assert_abs_diff_eq!(basis.value(), multiple.cos(), epsilon = 1e-14);
            let slope = multiple.sin() / angle.sin();
            assert_abs_diff_eq!(basis.slope_per_degree(), slope, epsilon = 1e-14);
            basis.advance();
        }
    }
}
