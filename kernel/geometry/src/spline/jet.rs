//! Points and derivatives of a spline.

use smallvec::SmallVec;

use super::{Spline, Uv, Weighted};
use crate::tolerance::BESIDE;
use crate::{Point, Vector};

/// The shares of the way to the middle of the parameters at which a tangent plane is sought, when a
/// place has none of its own.
const INWARD_STEPS: [f64; 3] = [1e-6, 1e-4, 1e-2];

/// Takes a parameter of one piece to the variable of its polynomial, which runs from −1 to 1.
#[derive(Clone, Copy)]
struct PieceScale {
    middle: f64,
    factor: f64,
}

impl PieceScale {
    #[inline]
    fn local(&self, parameter: f64) -> f64 {
        (parameter - self.middle) * self.factor
    }
}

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
        let area = self.area();
        let [along, across] = self.first;
        let dual = area / area.norm_squared();
        [step.cross(&across).dot(&dual), along.cross(step).dot(&dual)]
    }

    /// The second fundamental form, about the unit `normal`, of two tangents.
    pub fn bending(&self, normal: &Vector, a: &Vector, b: &Vector) -> f64 {
        let [uu, uv, vv] = self.second.map(|second| second.dot(normal));
        let (a, b) = (self.rates(a), self.rates(b));
        uu * a[0] * b[0] + uv * (a[0] * b[1] + a[1] * b[0]) + vv * a[1] * b[1]
    }

    /// The size of the greater principal curvature.
    pub fn sharpest(&self) -> f64 {
        let normal = self.area().normalize();
        let x = self.first[0].normalize();
        let y = normal.cross(&x);
        let [xx, xy, yy] = [(x, x), (x, y), (y, y)].map(|(a, b)| self.bending(&normal, &a, &b));
        0.5 * (xx + yy).abs() + (0.25 * (xx - yy).powi(2) + xy * xy).sqrt()
    }
}

/// A piece of a spline at one u: for each power of v, the coefficient and its derivative by u.
pub(super) struct Isocurve {
    terms: SmallVec<[[Weighted; 2]; 4]>,
    v_scale: PieceScale,
}

impl Isocurve {
    /// The point, and its [`Jet::area`].
    pub fn at(&self, v: f64) -> (Point, Vector) {
        let t = self.v_scale.local(v);
        let [mut value, mut by_u, mut by_v] = [Weighted::zeros(); 3];
        for term in self.terms.iter().rev() {
            (value, by_u, by_v) = (value * t + term[0], by_u * t + term[1], by_v * t + value);
        }
        let inverse = value.w.recip();
        let point = value.xyz() * inverse;
        let [along, across] = [by_u, by_v].map(|slope| slope.xyz() - point * slope.w);
        (
            point.into(),
            along.cross(&across) * (inverse * inverse * self.v_scale.factor),
        )
    }
}

impl Spline {
    /// The coefficients of a piece and its scale along each axis.
    fn piece(&self, piece: [usize; 2]) -> (&[Weighted], [PieceScale; 2]) {
        let count = (self.axes[0].degree + 1) * (self.axes[1].degree + 1);
        let scale = |axis: usize| {
            let ends = &self.axes[axis].breaks[piece[axis]..];
            PieceScale {
                middle: 0.5 * (ends[0] + ends[1]),
                factor: 2.0 / (ends[1] - ends[0]),
            }
        };
        (
            &self.powers[(piece[0] * self.axes[1].pieces() + piece[1]) * count..][..count],
            [scale(0), scale(1)],
        )
    }

    pub(super) fn isocurve(&self, piece: [usize; 2], u: f64) -> Isocurve {
        let (powers, [u_scale, v_scale]) = self.piece(piece);
        let t = u_scale.local(u);
        let width = self.axes[1].degree + 1;
        let mut terms: SmallVec<[[Weighted; 2]; 4]> =
            smallvec::smallvec![[Weighted::zeros(); 2]; width];
        for row in powers.chunks_exact(width).rev() {
            for (term, next) in terms.iter_mut().zip(row) {
                *term = [term[0] * t + next, term[1] * t + term[0] * u_scale.factor];
            }
        }
        Isocurve { terms, v_scale }
    }

    /// The jet of one piece, which may be continued past its ends.
    pub(crate) fn jet_in(&self, piece: [usize; 2], [u, v]: Uv) -> Jet {
        let (powers, scales) = self.piece(piece);
        let (s, t) = (scales[0].local(u), scales[1].local(v));
        let [u_scale, v_scale] = scales.map(|scale| scale.factor);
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
        pu *= u_scale;
        pv *= v_scale;
        puu *= 2.0 * u_scale * u_scale;
        puv *= u_scale * v_scale;
        pvv *= 2.0 * v_scale * v_scale;

        // The quotient rule divides out the weight.
        let inverse = p.w.recip();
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

    /// `jet`, which is at `uv`; or if that has no tangent plane, as at a pole, one from just
    /// inside.
    pub(super) fn regular(&self, uv: Uv, jet: Jet) -> Jet {
        let is_regular = |jet: &Jet| {
            let [along, across] = jet.first.map(|first| first.norm());
            along.min(across) > 0.1 * BESIDE * self.size
                && jet.area().norm() > BESIDE * along * across
        };
        if is_regular(&jet) {
            return jet;
        }
        for share in INWARD_STEPS {
            let inside = self.jet(uv.map(|at| at + (0.5 - at) * share));
            if is_regular(&inside) {
                return inside;
            }
        }
        jet
    }
}
