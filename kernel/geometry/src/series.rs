//! Curves held as Chebyshev series.
//!
//! A section is analytic, so its series converges geometrically and is cut off where it follows both
//! surfaces to [`FIT`](crate::tolerance::FIT). Evaluating it then needs neither surface, costs no
//! iteration, and stays smooth where the surfaces are tangent.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::{Bounds, Point, Vector};

pub(crate) const DEGREE: usize = 20;

/// The terms from this one on are so small that single precision holds them, which saves a fifth of the memory.
const FINE: usize = 10;

type Single = nalgebra::Vector3<f32>;

/// cos(π·j·k / DEGREE), by j and k.
static COSINES: LazyLock<[[f64; DEGREE + 1]; DEGREE + 1]> = LazyLock::new(|| {
    std::array::from_fn(|j| std::array::from_fn(|k| (PI * (j * k) as f64 / DEGREE as f64).cos()))
});

/// The fraction of a segment at which its sample `index` lies.
pub(crate) fn node(index: usize) -> f64 {
    0.5 - 0.5 * COSINES[1][index]
}

/// One polynomial piece, over fractions from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment {
    /// The first is a position.
    terms: [Vector; FINE],
    fine: [Single; DEGREE + 1 - FINE],
    /// The corners of a box around it, from that position.
    reach: [Single; 2],
}

impl Segment {
    /// The polynomial through samples taken at each [`node`].
    #[doc(hidden)]
    pub fn through(samples: &[Point; DEGREE + 1]) -> Self {
        let origin = samples[DEGREE / 2];
        let halved = |index: usize| {
            if index == 0 || index == DEGREE {
                0.5
            } else {
                1.0
            }
        };
        let offsets: [Vector; DEGREE + 1] =
            std::array::from_fn(|k| (samples[DEGREE - k] - origin) * halved(k));
        let terms: [Vector; DEGREE + 1] = std::array::from_fn(|j| {
            let sum = offsets
                .iter()
                .zip(&COSINES[j])
                .fold(Vector::zeros(), |sum, (offset, cos)| sum + offset * *cos);
            sum * (2.0 * halved(j) / DEGREE as f64)
        });
        // Between samples a coordinate overshoots by at most h²/8 of its second derivative in the angle.
        let bend = (0..).zip(&terms).fold(Vector::zeros(), |sum, (j, term)| {
            sum + term.abs() * f64::from(j * j)
        });
        let margin = bend * ((PI / DEGREE as f64).powi(2) / 8.0);
        let hull = Bounds::of(samples.iter().copied().map(Bounds::at));
        let centre = origin + terms[0];
        Self {
            terms: std::array::from_fn(|j| if j == 0 { centre.coords } else { terms[j] }),
            fine: std::array::from_fn(|j| terms[FINE + j].map(|c| c as f32)),
            reach: [
                (hull.min - centre - margin).map(|c| (c as f32).next_down()),
                (hull.max - centre + margin).map(|c| (c as f32).next_up()),
            ],
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn bounds(&self) -> Bounds {
        let [min, max] = self
            .reach
            .map(|corner| Point::from(self.terms[0] + corner.map(f64::from)));
        Bounds { min, max }
    }

    #[inline]
    fn term(&self, n: usize) -> Vector {
        if n < FINE {
            self.terms[n]
        } else {
            self.fine[n - FINE].map(f64::from)
        }
    }

    /// Visits the terms after the constant, with their degrees.
    #[inline]
    fn each_term(&self, mut visit: impl FnMut(usize, Vector)) {
        (1..FINE).for_each(|n| visit(n, self.term(n)));
        (FINE..DEGREE + 1).for_each(|n| visit(n, self.term(n)));
    }

    /// About half its length.
    pub fn pace(&self) -> f64 {
        self.terms[1].norm()
    }

    /// The size of the last two terms.
    #[doc(hidden)]
    pub fn tail(&self) -> f64 {
        self.term(DEGREE).norm() + self.term(DEGREE - 1).norm()
    }

    #[doc(hidden)]
    pub fn reversed(mut self) -> Self {
        self.terms
            .iter_mut()
            .skip(1)
            .step_by(2)
            .for_each(|term| *term = -*term);
        self.fine
            .iter_mut()
            .skip(1 - FINE % 2)
            .step_by(2)
            .for_each(|term| *term = -*term);
        self
    }

    #[inline]
    #[doc(hidden)]
    pub fn point(&self, fraction: f64) -> Point {
        let x = 2.0 * fraction - 1.0;
        let (mut before, mut now, mut sum) = (1.0, x, Vector::zeros());
        self.each_term(|_, term| {
            sum += term * now;
            (before, now) = (now, 2.0 * x * now - before);
        });
        (self.terms[0] + sum).into()
    }

    #[inline]
    #[doc(hidden)]
    pub fn jet(&self, fraction: f64) -> (Point, Vector) {
        let x = 2.0 * fraction - 1.0;
        // The derivative of Tₙ is n·Uₙ₋₁, and both kinds obey one recurrence.
        let (mut first, mut second) = ([1.0, x], [0.0, 1.0]);
        let (mut sum, mut slope) = (Vector::zeros(), Vector::zeros());
        self.each_term(|n, term| {
            sum += term * first[1];
            slope += term * (n as f64 * second[1]);
            first = [first[1], 2.0 * x * first[1] - first[0]];
            second = [second[1], 2.0 * x * second[1] - second[0]];
        });
        ((self.terms[0] + sum).into(), slope * 2.0)
    }
}

/// A curve of polynomial segments, each a unit of the parameter long and turning by less than a half turn.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    segments: Box<[Segment]>,
    closed: bool,
    /// Whether the segments follow the knots of a spline, and so may differ in length by any factor.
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

    pub(crate) fn point(&self, t: f64) -> Point {
        let (segment, fraction) = self.segment(t);
        segment.point(fraction)
    }

    pub(crate) fn jet(&self, t: f64) -> (Point, Vector) {
        let (segment, fraction) = self.segment(t);
        segment.jet(fraction)
    }
}
