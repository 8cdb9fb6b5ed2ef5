//! Integrals over a face on a spline, from its loops: −∮f du, where f is the integral along v from a base.
//!
//! A loop is first copied into the parameters, as polynomials that join exactly. An error in that copy then only
//! moves the loop a little, and a pole or a gap between two edges is crossed by a straight step.

use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::{SVector, Vector2};

use super::{Spline, Uv};
use crate::quadrature::integrate;
use crate::roots::solve_within;
use crate::tolerance::{BESIDE, FOOT, ROUNDING};
use crate::{Point, Span, Vector};

const DEGREE: usize = 7;
const DEEPEST: u32 = 16;

/// cos(π·j·k / DEGREE), by j and k.
static COSINES: LazyLock<[[f64; DEGREE + 1]; DEGREE + 1]> = LazyLock::new(|| {
    std::array::from_fn(|j| std::array::from_fn(|k| (PI * (j * k) as f64 / DEGREE as f64).cos()))
});

/// A path in the parameters from −1 to 1, as a Chebyshev series.
struct Trail([Vector2<f64>; DEGREE + 1]);

impl Trail {
    fn straight(from: Uv, to: Uv) -> Self {
        let (from, to, mut terms) = (
            Vector2::from(from),
            Vector2::from(to),
            [Vector2::zeros(); DEGREE + 1],
        );
        (terms[0], terms[1]) = ((from + to) * 0.5, (to - from) * 0.5);
        Self(terms)
    }

    fn through(places: &[Uv; DEGREE + 1]) -> Self {
        let halved = |index: usize| {
            if index == 0 || index == DEGREE {
                0.5
            } else {
                1.0
            }
        };
        Self(std::array::from_fn(|j| {
            let terms = (0..=DEGREE)
                .map(|k| Vector2::from(places[DEGREE - k]) * (halved(k) * COSINES[j][k]));
            terms.sum::<Vector2<f64>>() * (2.0 * halved(j) / DEGREE as f64)
        }))
    }

    /// The place, and the rate of u.
    fn at(&self, t: f64) -> (Vector2<f64>, f64) {
        let (mut first, mut second, mut place, mut rate) = ([1.0, t], [0.0, 1.0], self.0[0], 0.0);
        for (n, term) in self.0.iter().enumerate().skip(1) {
            (place, rate) = (
                place + term * first[1],
                rate + term.x * n as f64 * second[1],
            );
            [first, second] = [first, second].map(|[before, now]| [now, 2.0 * t * now - before]);
        }
        (place, rate)
    }

    /// About the area, in the parameters, that it sweeps if its terms from this `degree` on are left out.
    fn swept_from(&self, degree: usize) -> f64 {
        let swept = |term: &Vector2<f64>| {
            self.0[1..4]
                .iter()
                .map(|early| term.perp(early).abs())
                .sum::<f64>()
        };
        self.0[degree..].iter().map(swept).sum()
    }
}

/// A loop in the parameters. It does not wrap around.
pub(crate) struct Copy<'a> {
    spline: &'a Spline,
    trails: Vec<Trail>,
    start: Uv,
    end: Uv,
    tolerance: f64,
}

impl Copy<'_> {
    fn place(&self, point: &Point, beside: Uv) -> Uv {
        let uv = self.spline.foot(point).uv;
        [0, 1].map(|axis| self.spline.axes[axis].beside(uv[axis], beside[axis]))
    }

    fn step_to(&mut self, to: Uv) {
        self.trails
            .push(Trail::straight(std::mem::replace(&mut self.end, to), to));
    }

    /// Adds the part of `span` between two parameters. It begins at the present end.
    fn follow(&mut self, span: &Span, [a, b]: [f64; 2], depth: u32) {
        let (mut places, mut last, mut length, mut density) =
            ([self.end; DEGREE + 1], span.curve.point(a), 0.0, 0.0f64);
        let mut gap = self.tolerance;
        for index in 1..=DEGREE {
            let point = span
                .curve
                .point(a + (b - a) * (0.5 - 0.5 * COSINES[1][index]));
            let foot = self.spline.foot_from(places[index - 1], &point);
            let is_lost = foot.gap > 2.0 * gap;
            let uv = if is_lost {
                self.place(&point, places[index - 1])
            } else {
                foot.uv
            };
            places[index] =
                [0, 1].map(|axis| self.spline.axes[axis].beside(uv[axis], places[index - 1][axis]));
            gap = gap.max(if is_lost {
                (self.spline.jet(uv).point - point).norm()
            } else {
                0.0
            });
            (length, last, density) = (
                length + (point - last).norm(),
                point,
                density.max(foot.jet.area().norm()),
            );
        }
        let trail = Trail::through(&places);
        let allowed = length * (0.01 * self.tolerance + FOOT + self.spline.noise()) / density;
        // At a pole the samples may be anywhere along a side, and a polynomial through them would swing over knots.
        if trail.swept_from(2) <= allowed {
            self.step_to(places[DEGREE]);
        } else if trail.swept_from(DEGREE - 1) <= allowed {
            self.trails.push(trail);
            self.end = places[DEGREE];
        } else if depth == DEEPEST || length <= self.tolerance {
            places[1..].iter().for_each(|place| self.step_to(*place));
        } else {
            self.follow(span, [a, a.midpoint(b)], depth + 1);
            self.follow(span, [a.midpoint(b), b], depth + 1);
        }
    }

    /// How often it goes around along u, and along v.
    pub fn turns(&self) -> Uv {
        [0, 1].map(|axis| (self.end[axis] - self.start[axis]).round())
    }

    /// The integral of `density` on its left, up to whole surfaces. Integrals below `scale` are not resolved.
    pub fn integral<const N: usize>(
        &self,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
        scale: f64,
    ) -> SVector<f64, N> {
        // Loops that go around are added up, and so need one base. Any other is best measured from nearby.
        let base = match &self.spline.axes {
            [u, _] if !u.closed => self.start[1],
            [_, v] if v.closed || v.poles[0].is_some() => 0.0,
            _ => 0.5,
        };
        let along = |trail: &Trail| self.spline.along(trail, base, density, scale);
        let sum = -self.trails.iter().map(along).sum::<SVector<f64, N>>();
        // On a ring f gains with each climb, which this term makes independent of where the loop starts.
        match self.turns()[1] {
            0.0 => sum,
            climbs => sum + along(&Trail::straight([0.0, 1.0], [self.start[0], 1.0])) * climbs,
        }
    }
}

impl Spline {
    /// The loop of these spans, each with whether it is run forward.
    pub(crate) fn copy<'a>(
        &self,
        runs: impl Iterator<Item = (&'a Span, bool)>,
        tolerance: f64,
    ) -> Copy<'_> {
        let mut copy = Copy {
            spline: self,
            trails: Vec::new(),
            start: [0.5; 2],
            end: [0.5; 2],
            tolerance,
        };
        for (index, (span, forward)) in runs.enumerate() {
            let from = copy.place(&span.tip(forward), copy.end);
            if index == 0 {
                (copy.start, copy.end) = (from, from);
            }
            copy.step_to(from);
            let mut pieces: Vec<[f64; 2]> = span
                .pieces()
                .map(|[a, b]| if forward { [a, b] } else { [b, a] })
                .collect();
            if !forward {
                pieces.reverse();
            }
            pieces
                .into_iter()
                .for_each(|piece| copy.follow(span, piece, 0));
        }
        copy.step_to([0, 1].map(|axis| self.axes[axis].beside(copy.start[axis], copy.end[axis])));
        copy
    }

    /// The breaks along `axis` that lie well between two parameters, ascending.
    fn breaks_between(&self, axis: usize, a: f64, b: f64) -> impl Iterator<Item = f64> {
        let (axis, low, high) = (&self.axes[axis], a.min(b) + BESIDE, a.max(b) - BESIDE);
        let rounds = if axis.closed {
            low.floor() as i32..=high.floor() as i32
        } else {
            0..=0
        };
        let breaks = &axis.breaks[usize::from(!axis.closed)..axis.pieces()];
        rounds.flat_map(move |round| {
            let later = &breaks[breaks.partition_point(|knot| knot + f64::from(round) <= low)..];
            later
                .iter()
                .map(move |knot| knot + f64::from(round))
                .take_while(move |knot| *knot < high)
        })
    }

    /// The integral of `density` along v, from `base` to `v`.
    fn below<const N: usize>(
        &self,
        [u, v]: Uv,
        base: f64,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
        scale: f64,
    ) -> SVector<f64, N> {
        let (u, mut from, mut sum) = (self.axes[0].wrapped(u), v.min(base), SVector::zeros());
        for to in self
            .breaks_between(1, base, v)
            .chain([v.max(base)])
            .filter(|_| (v - base).abs() > ROUNDING)
        {
            let middle = from.midpoint(to);
            let shift = self.axes[1].wrapped(middle) - middle;
            let strand = self.strand(
                [self.axes[0].piece(u), self.axes[1].piece(middle + shift)],
                u,
            );
            let value = |v: f64| {
                let (point, area) = strand.at(v);
                density(point, area)
            };
            (sum, from) = (sum + integrate(value, from + shift, to + shift, scale), to);
        }
        sum * (v - base).signum()
    }

    /// ∫f du along `trail`, which is cut where it passes from one piece to the next.
    fn along<const N: usize>(
        &self,
        trail: &Trail,
        base: f64,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
        scale: f64,
    ) -> SVector<f64, N> {
        if trail.0[1..].iter().all(|term| term.x.abs() <= ROUNDING) {
            return SVector::zeros();
        }
        let (marks, mut cuts) = (
            [-1.0, -0.63, -0.17, 0.23, 0.61, 1.0].map(|t| (t, trail.at(t).0)),
            vec![-1.0, 1.0],
        );
        for (&[(a, from), (b, to)], axis) in marks
            .array_windows()
            .flat_map(|pair| [(pair, 0), (pair, 1)])
        {
            cuts.extend(self.breaks_between(axis, from[axis], to[axis]).map(|knot| {
                solve_within(
                    FOOT,
                    |t| trail.at(t).0[axis] - knot,
                    (a, from[axis] - knot),
                    (b, to[axis] - knot),
                )
            }));
        }
        cuts.sort_by(f64::total_cmp);
        let value = |t: f64| {
            let (place, rate) = trail.at(t);
            self.below(place.into(), base, density, scale) * rate
        };
        cuts.array_windows()
            .map(|[a, b]| integrate(value, *a, *b, scale))
            .sum()
    }

    /// The integral of `density` over all of it.
    pub(crate) fn whole<const N: usize>(
        &self,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
    ) -> SVector<f64, N> {
        self.along(&Trail::straight([0.0, 1.0], [1.0, 1.0]), 0.0, density, 0.0)
    }

    /// The area, and the flux about `origin`, for a unit of each parameter.
    pub(crate) fn area_and_flux(origin: Point) -> impl Fn(Point, Vector) -> Vector2<f64> {
        move |point, area| Vector2::new(area.norm(), (point - origin).dot(&area))
    }

    /// The area and the flux of all of it, if it is closed.
    pub(crate) fn totals(&self) -> [f64; 2] {
        *self
            .totals
            .get_or_init(|| self.whole(&Self::area_and_flux(self.hull.centre())).into())
    }
}
