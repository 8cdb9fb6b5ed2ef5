//! Points and derivatives of a spline.

use smallvec::SmallVec;

use super::{Spline, Uv, Weighted};
use crate::tolerance::BESIDE;
use crate::{Point, Vector};

/// A point of a spline with its first two derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Jet {
    pub point: Point,
    pub first: [Vector; 2],
    /// By uu, uv and vv.
    pub second: [Vector; 3],
}

impl Jet {
    /// The normal, times the area for a unit of each parameter.
    pub fn area(&self) -> Vector {
        self.first[0].cross(&self.first[1])
    }

    /// The change of the parameters that comes nearest to moving the point by `step`.
    pub fn rates(&self, step: &Vector) -> Uv {
        let (area, [along, across]) = (self.area(), self.first);
        let dual = area / area.norm_squared();
        [step.cross(&across).dot(&dual), along.cross(step).dot(&dual)]
    }

    /// The second fundamental form, about the unit `normal`, of two tangents.
    pub fn bending(&self, normal: &Vector, a: &Vector, b: &Vector) -> f64 {
        let ([uu, uv, vv], a, b) = (
            self.second.map(|second| second.dot(normal)),
            self.rates(a),
            self.rates(b),
        );
        uu * a[0] * b[0] + uv * (a[0] * b[1] + a[1] * b[0]) + vv * a[1] * b[1]
    }

    /// The size of the greater principal curvature.
    pub fn sharpest(&self) -> f64 {
        let (normal, x) = (self.area().normalize(), self.first[0].normalize());
        let y = normal.cross(&x);
        let [xx, xy, yy] = [(x, x), (x, y), (y, y)].map(|(a, b)| self.bending(&normal, &a, &b));
        0.5 * (xx + yy).abs() + (0.25 * (xx - yy).powi(2) + xy * xy).sqrt()
    }
}

/// A piece of a spline at one u: for each power of v, the coefficient and its derivative by u.
pub(super) struct Isocurve {
    terms: SmallVec<[[Weighted; 2]; 4]>,
    v: (f64, f64),
}

impl Isocurve {
    /// The point, and its [`Jet::area`].
    pub fn at(&self, v: f64) -> (Point, Vector) {
        let t = (v - self.v.0) * self.v.1;
        let [mut value, mut by_u, mut by_v] = [Weighted::zeros(); 3];
        for term in self.terms.iter().rev() {
            (value, by_u, by_v) = (value * t + term[0], by_u * t + term[1], by_v * t + value);
        }
        let (inverse, point) = (value.w.recip(), value.xyz() * value.w.recip());
        let [along, across] = [by_u, by_v].map(|slope| slope.xyz() - point * slope.w);
        (
            point.into(),
            along.cross(&across) * (inverse * inverse * self.v.1),
        )
    }
}

impl Spline {
    /// The coefficients of a piece and, for each axis, its middle and the factor that takes its ends to ±1.
    fn piece(&self, piece: [usize; 2]) -> (&[Weighted], [(f64, f64); 2]) {
        let count = (self.axes[0].degree + 1) * (self.axes[1].degree + 1);
        let scale = |axis: usize| {
            let ends = &self.axes[axis].breaks[piece[axis]..];
            (0.5 * (ends[0] + ends[1]), 2.0 / (ends[1] - ends[0]))
        };
        (
            &self.powers[(piece[0] * self.axes[1].pieces() + piece[1]) * count..][..count],
            [scale(0), scale(1)],
        )
    }

    pub(super) fn isocurve(&self, piece: [usize; 2], u: f64) -> Isocurve {
        let (powers, [(middle, scale), v]) = self.piece(piece);
        let (t, width) = ((u - middle) * scale, self.axes[1].degree + 1);
        let mut terms: SmallVec<[[Weighted; 2]; 4]> =
            smallvec::smallvec![[Weighted::zeros(); 2]; width];
        for row in powers.chunks_exact(width).rev() {
            terms.iter_mut().zip(row).for_each(|(term, next)| {
                *term = [term[0] * t + next, term[1] * t + term[0] * scale]
            });
        }
        Isocurve { terms, v }
    }

    /// The jet of one piece, which may be continued past its ends.
    pub(crate) fn jet_in(&self, piece: [usize; 2], [u, v]: Uv) -> Jet {
        let (powers, [(u_middle, u_scale), (v_middle, v_scale)]) = self.piece(piece);
        let (s, t) = ((u - u_middle) * u_scale, (v - v_middle) * v_scale);
        // Horner's rule, which leaves the second derivatives halved.
        let [mut p, mut pu, mut pv, mut puu, mut puv, mut pvv] = [Weighted::zeros(); 6];
        for row in powers.chunks_exact(self.axes[1].degree + 1).rev() {
            let [mut value, mut slope, mut bend] = [Weighted::zeros(); 3];
            for term in row.iter().rev() {
                (value, slope, bend) = (value * t + term, slope * t + value, bend * t + slope);
            }
            (p, pu, puu) = (p * s + value, pu * s + p, puu * s + pu);
            (pv, puv, pvv) = (pv * s + slope, puv * s + pv, pvv * s + bend);
        }
        let (pu, pv, inverse) = (pu * u_scale, pv * v_scale, p.w.recip());
        let (puu, puv, pvv) = (
            puu * (2.0 * u_scale * u_scale),
            puv * (u_scale * v_scale),
            pvv * (2.0 * v_scale * v_scale),
        );
        let point = p.xyz() * inverse;
        let rest = |term: Weighted| term.xyz() - point * term.w;
        let (su, sv) = (rest(pu) * inverse, rest(pv) * inverse);
        let second = [
            (rest(puu) - su * (2.0 * pu.w)) * inverse,
            (rest(puv) - su * pv.w - sv * pu.w) * inverse,
            (rest(pvv) - sv * (2.0 * pv.w)) * inverse,
        ];
        Jet {
            point: point.into(),
            first: [su, sv],
            second,
        }
    }

    pub(crate) fn jet(&self, [u, v]: Uv) -> Jet {
        let [u, v] = [self.axes[0].wrapped(u), self.axes[1].wrapped(v)];
        self.jet_in([self.axes[0].piece(u), self.axes[1].piece(v)], [u, v])
    }

    /// `jet`, which is at `uv`; or if that has no tangent plane, as at a pole, one from just inside.
    pub(super) fn regular(&self, uv: Uv, jet: Jet) -> Jet {
        let is_regular = |jet: &Jet| {
            let [along, across] = jet.first.map(|first| first.norm());
            along.min(across) > 0.1 * BESIDE * self.size
                && jet.area().norm() > BESIDE * along * across
        };
        let inside = [1e-6, 1e-4, 1e-2]
            .into_iter()
            .map(|share| self.jet(uv.map(|at| at + (0.5 - at) * share)));
        std::iter::once(jet)
            .chain(inside)
            .find(is_regular)
            .unwrap_or(jet)
    }
}
