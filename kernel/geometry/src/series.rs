//! Curves held as [Chebyshev](crate::chebyshev) series.
//!
//! A section is analytic, so its series converges geometrically and is cut off where it follows
//! both surfaces to [`FIT`](crate::tolerance::FIT). Evaluating it then needs neither surface, costs
//! no iteration, and stays smooth where the surfaces are tangent.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::chebyshev::{Basis, Interpolation};
use crate::{Bounds, Point, Vector};

/// The degree of every segment.
pub(crate) const DEGREE: usize = 20;

/// The terms from this degree on are so small that single precision holds them, which saves a fifth
/// of the memory.
const FIRST_FINE: usize = 10;

/// The points of a curve at each [`node`] of one segment.
pub(crate) type Samples = [Point; DEGREE + 1];

type SingleVector = nalgebra::Vector3<f32>;

static INTERPOLATION: LazyLock<Interpolation<{ DEGREE + 1 }>> = LazyLock::new(Interpolation::new);

/// The fraction of a segment at which its sample `index` lies.
pub(crate) fn node(index: usize) -> f64 {
    INTERPOLATION.nodes[index]
}

/// One polynomial piece, over fractions from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment {
    /// The terms of low degree. The first is a position.
    terms: [Vector; FIRST_FINE],
    /// The remaining terms.
    fine: [SingleVector; DEGREE + 1 - FIRST_FINE],
    /// The corners of a box around the segment, measured from that position.
    reach: [SingleVector; 2],
}

impl Segment {
    /// The polynomial through the samples.
    pub fn through(samples: &Samples) -> Self {
        // Offsets from the middle sample keep the small terms accurate far from the world's origin.
        let origin = samples[DEGREE / 2];
        let terms = INTERPOLATION.terms(&samples.map(|sample| sample - origin));
        let centre = origin + terms[0];

        // The samples are h = π / DEGREE apart in the angle θ. Between them, a coordinate passes
        // their box by at most h²/8 of its second derivative in θ, which is at most Σ n²·|cₙ|.
        let mut second_derivative = Vector::zeros();
        for (n, term) in terms.iter().enumerate() {
            second_derivative += term.abs() * (n * n) as f64;
        }
        let margin = second_derivative * ((PI / DEGREE as f64).powi(2) / 8.0);
        let hull = Bounds::of(samples.iter().copied().map(Bounds::at));

        Self {
            terms: std::array::from_fn(|n| if n == 0 { centre.coords } else { terms[n] }),
            fine: std::array::from_fn(|n| terms[FIRST_FINE + n].map(|c| c as f32)),
            reach: [
                (hull.min - centre - margin).map(|c| (c as f32).next_down()),
                (hull.max - centre + margin).map(|c| (c as f32).next_up()),
            ],
        }
    }

    /// A box that holds the segment.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds {
            min: Point::from(self.terms[0] + self.reach[0].map(f64::from)),
            max: Point::from(self.terms[0] + self.reach[1].map(f64::from)),
        }
    }

    #[inline]
    fn term(&self, n: usize) -> Vector {
        if n < FIRST_FINE {
            self.terms[n]
        } else {
            self.fine[n - FIRST_FINE].map(f64::from)
        }
    }

    /// Visits the terms after the constant, with their degrees. There is a loop for each precision,
    /// so that neither has a branch in it.
    #[inline]
    fn visit_terms(&self, mut visit: impl FnMut(usize, Vector)) {
        for n in 1..FIRST_FINE {
            visit(n, self.term(n));
        }
        for n in FIRST_FINE..DEGREE + 1 {
            visit(n, self.term(n));
        }
    }

    /// About half its length: the size of the linear term.
    pub fn half_length(&self) -> f64 {
        self.terms[1].norm()
    }

    /// The size of the last two terms, which estimates the error of the fit.
    pub fn tail(&self) -> f64 {
        self.term(DEGREE).norm() + self.term(DEGREE - 1).norm()
    }

    /// The same points in the opposite order. Tₙ(−x) = (−1)ⁿ·Tₙ(x), so the odd terms change sign.
    pub fn reversed(mut self) -> Self {
        for n in (1..=DEGREE).step_by(2) {
            if n < FIRST_FINE {
                self.terms[n].neg_mut();
            } else {
                self.fine[n - FIRST_FINE].neg_mut();
            }
        }
        self
    }

    /// The point at `fraction`. The position is added last, so that it rounds the sum only once.
    #[inline]
    pub fn point(&self, fraction: f64) -> Point {
        let mut basis = Basis::at(2.0 * fraction - 1.0);
        let mut offset = Vector::zeros();
        self.visit_terms(|_, term| {
            offset += term * basis.value();
            basis.advance();
        });
        (self.terms[0] + offset).into()
    }

    /// The point, and its derivative by the fraction.
    #[inline]
    pub fn jet(&self, fraction: f64) -> (Point, Vector) {
        let mut basis = Basis::at(2.0 * fraction - 1.0);
        let mut offset = Vector::zeros();
        let mut slope = Vector::zeros();
        self.visit_terms(|n, term| {
            offset += term * basis.value();
            slope += term * (n as f64 * basis.slope_per_degree());
            basis.advance();
        });
        ((self.terms[0] + offset).into(), slope * 2.0)
    }
}

/// A curve of polynomial segments, each a unit of the parameter long and turning by less than a
/// half turn.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    segments: Box<[Segment]>,
    closed: bool,
    /// Whether the segments follow the knots of a spline, so that their lengths may differ by any
    /// factor.
    pub(crate) is_uneven: bool,
}

impl Series {
    pub(crate) fn new(segments: Vec<Segment>, closed: bool, is_uneven: bool) -> Self {
        Self {
            segments: segments.into(),
            closed,
            is_uneven,
        }
    }

    /// The parameter of the end; the start is 0.
    #[doc(hidden)]
    pub fn end(&self) -> f64 {
        self.segments.len() as f64
    }

    /// Whether the parameter wraps around.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The segment that holds `t`, and the fraction along it.
    #[inline]
    pub(crate) fn segment(&self, t: f64) -> (&Segment, f64) {
        let t = if self.closed && !(0.0..self.end()).contains(&t) {
            t.rem_euclid(self.end())
        } else {
            t
        };
        let index = (t as usize).min(self.segments.len() - 1);
        (&self.segments[index], t - index as f64)
    }

    /// A box around the segment that holds `t`.
    #[inline]
    pub(crate) fn bounds_at(&self, t: f64) -> Bounds {
        let (segment, _) = self.segment(t);
        segment.bounds()
    }

    pub(crate) fn point(&self, t: f64) -> Point {
        let (segment, fraction) = self.segment(t);
        segment.point(fraction)
    }

    pub(crate) fn jet(&self, t: f64) -> (Point, Vector) {
        let (segment, fraction) = self.segment(t);
        segment.jet(fraction)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn helix(t: f64) -> Point {
        Point::new((2.0 * t).cos(), (2.0 * t).sin(), t)
    }

    #[test]
    fn a_segment_follows_a_helix_and_its_box_holds_it() {
        let segment = Segment::through(&std::array::from_fn(|index| helix(node(index))));
        assert!(segment.tail() < 1e-14);
        for step in 0..=50 {
            let t = f64::from(step) / 50.0;
            let (point, velocity) = segment.jet(t);
            assert_abs_diff_eq!(point, helix(t), epsilon = 1e-14);
            let expected = Vector::new(-2.0 * point.y, 2.0 * point.x, 1.0);
            assert_abs_diff_eq!(velocity, expected, epsilon = 1e-11);
            assert!(segment.bounds().contains(&point));
            assert_abs_diff_eq!(
                segment.clone().reversed().point(1.0 - t),
                point,
                epsilon = 1e-14
            );
        }
    }
}
