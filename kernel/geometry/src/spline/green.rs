//! Integrals over a face on a spline, from its loops, by Green's theorem.
//!
//! The integral of a *density* over the face is −∮f du around its [loops](UvLoop), where f is the
//! density's integral along v from a *base*. The density is given the point and the normal times
//! the area for a unit of each parameter. Both integrals are cut where the spline's pieces join.

use nalgebra::{SVector, Vector2};
use smallvec::SmallVec;

use super::uv_loop::{UvLoop, UvPath};
use super::{Spline, Uv};
use crate::quadrature::integrate;
use crate::roots::solve_within;
use crate::tolerance::{BESIDE, FOOT, ROUNDING};
use crate::{Point, Vector};

/// The parameters of a path between which it is taken to cross each knot line at most once.
const PATH_MARKS: [f64; 6] = [-1.0, -0.63, -0.17, 0.23, 0.61, 1.0];

/// The factor on a coarse estimate of a spline's area that covers its error and the margins.
const AREA_SAFETY: f64 = 2.0;

impl UvLoop<'_> {
    /// The integral of `density` on its left, up to whole surfaces. Integrals below `scale` are not
    /// resolved.
    pub fn integral<const N: usize>(
        &self,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
        scale: f64,
    ) -> SVector<f64, N> {
        // Loops that go around are added up, and so need one base. Any other is best measured from
        // nearby.
        let [u_axis, v_axis] = &self.spline.axes;
        let base = if !u_axis.closed {
            self.start[1]
        } else if v_axis.closed || v_axis.poles[0].is_some() {
            0.0
        } else {
            0.5
        };
        let along = |path: &UvPath| self.spline.integral_along_path(path, base, density, scale);
        let mut sum = -self.paths.iter().map(along).sum::<SVector<f64, N>>();

        // If v is closed, f grows with each turn along v. This term makes the result independent of
        // where the loop starts.
        let [_, v_turns] = self.turns();
        if v_turns != 0.0 {
            sum += along(&UvPath::straight([0.0, 1.0], [self.start[0], 1.0])) * v_turns;
        }
        sum
    }
}

impl Spline {
    /// The breaks along `axis` that lie well between two parameters, ascending. On a closed axis
    /// they repeat in every period.
    fn breaks_between(&self, axis: usize, a: f64, b: f64) -> SmallVec<[f64; 32]> {
        let axis = &self.axes[axis];
        let low = a.min(b) + BESIDE;
        let high = a.max(b) - BESIDE;
        let (periods, breaks) = if axis.closed {
            (
                low.floor() as i32..=high.floor() as i32,
                &axis.breaks[..axis.pieces()],
            )
        } else {
            (0..=0, &axis.breaks[1..axis.pieces()])
        };
        let mut between = SmallVec::new();
        for period in periods {
            let shift = f64::from(period);
            let first = breaks.partition_point(|knot| knot + shift <= low);
            let count = breaks[first..].partition_point(|knot| knot + shift < high);
            between.extend(breaks[first..first + count].iter().map(|knot| knot + shift));
        }
        between
    }

    /// f: the integral of `density` along v, from `base` to `v`.
    fn integral_along_v<const N: usize>(
        &self,
        [u, v]: Uv,
        base: f64,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
        scale: f64,
    ) -> SVector<f64, N> {
        let mut sum = SVector::zeros();
        if (v - base).abs() > ROUNDING {
            let u = self.axes[0].wrapped(u);
            let mut from = v.min(base);
            for to in self
                .breaks_between(1, base, v)
                .into_iter()
                .chain([v.max(base)])
            {
                let middle = from.midpoint(to);
                let shift = self.axes[1].wrapped(middle) - middle;
                let piece = [self.axes[0].piece(u), self.axes[1].piece(middle + shift)];
                let isocurve = self.isocurve(piece, u);
                let value = |v: f64| {
                    let (point, area) = isocurve.at(v);
                    density(point, area)
                };
                sum += integrate(value, from + shift, to + shift, scale);
                from = to;
            }
        }
        sum * (v - base).signum()
    }

    /// ∫f du along `path`.
    fn integral_along_path<const N: usize>(
        &self,
        path: &UvPath,
        base: f64,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
        scale: f64,
    ) -> SVector<f64, N> {
        let mut sum = SVector::zeros();
        if path.has_constant_u() {
            return sum;
        }
        let value = |t: f64| {
            let (place, u_rate) = path.jet(t);
            self.integral_along_v(place, base, density, scale) * u_rate
        };
        for &[from, to] in self.cuts(path).array_windows() {
            sum += integrate(value, from, to, scale);
        }
        sum
    }

    /// The ends of `path`, and the parameters at which it goes from one piece to the next,
    /// ascending.
    fn cuts(&self, path: &UvPath) -> Vec<f64> {
        let place = |t: f64| {
            let (place, _) = path.jet(t);
            place
        };
        let places = PATH_MARKS.map(place);
        let mut cuts = vec![-1.0, 1.0];
        for (&[a, b], [from, to]) in PATH_MARKS.array_windows().zip(places.array_windows()) {
            for axis in 0..2 {
                for knot in self.breaks_between(axis, from[axis], to[axis]) {
                    let excess = |t: f64| place(t)[axis] - knot;
                    cuts.push(solve_within(
                        FOOT,
                        excess,
                        (a, from[axis] - knot),
                        (b, to[axis] - knot),
                    ));
                }
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts
    }

    /// The integral of `density` over all of it.
    pub(crate) fn whole<const N: usize>(
        &self,
        density: &impl Fn(Point, Vector) -> SVector<f64, N>,
    ) -> SVector<f64, N> {
        self.integral_along_path(&UvPath::straight([0.0, 1.0], [1.0, 1.0]), 0.0, density, 0.0)
    }

    /// A coarse bound on its area, margins included, from one sample of each nearly flat part.
    #[doc(hidden)]
    pub fn area_bound(&self) -> f64 {
        let mut area = 0.0;
        for leaf in &self.tree().leaves {
            let [[left, right], [bottom, top]] = leaf.tile.ranges;
            let jet = self.jet_in(leaf.tile.piece, leaf.tile.at([0.5; 2]));
            area += jet.area().norm() * (right - left) * (top - bottom);
        }
        AREA_SAFETY * area
    }

    /// The density of the area, and of the flux about `origin`.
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
