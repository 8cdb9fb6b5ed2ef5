//! First and second moments of a solid, face by face.
//!
//! With q the position relative to an origin, the divergence theorem turns ∫1, ∫q and ∫qqᵀ over a
//! solid into integrals of H = (q·n)·(1/3, q/4, qqᵀ/5) over its faces, and Green's theorem turns
//! those into integrals along borders. A plane is swept by rays from one point. On a surface of
//! revolution the integrand is split into its mean over u and the u-derivative of a periodic
//! function; both then have potentials with no seam and no pole, once the mean over a closed
//! surface is taken out.

use std::f64::consts::TAU;
use std::ops::AddAssign;

use nalgebra::SVector;

use crate::quadrature::{integrate, rule};
use crate::spline::{Spline, UvLoop};
use crate::{Border, Form, Matrix, Point, Region, Surface, Vector};

type Terms = SVector<f64, 10>;

/// The volume and the first and second moments of a solid about some origin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments(Terms);

fn density(q: &Vector, normal: &Vector) -> Terms {
    let [x, y, z] = [q.x, q.y, q.z];
    let second = [x * x, y * y, z * z, x * y, y * z, z * x].map(|term| term / 5.0);
    Terms::from_iterator(
        [1.0 / 3.0, x / 4.0, y / 4.0, z / 4.0]
            .into_iter()
            .chain(second),
    ) * q.dot(normal)
}

/// The integrand has degree three in the sine and cosine of u, which this many samples determine.
const SPOKES: u32 = 7;

struct Revolved<'a> {
    surface: &'a Surface,
    origin: Point,
    /// The mean of the integrand over a closed surface; else zero.
    level: Terms,
}

impl Revolved<'_> {
    /// The mean over u of the integrand per unit of u and v, and the periodic antiderivative of the
    /// rest at `u`.
    fn around(&self, u: f64, v: f64) -> (Terms, Terms) {
        let ([rho, z], [widening, rise]) = self.surface.meridian(v);
        let frame = &self.surface.frame;
        let (mut mean, mut rest) = (Terms::zeros(), Terms::zeros());
        for angle in (0..SPOKES).map(|index| TAU * f64::from(index) / f64::from(SPOKES)) {
            let spoke = frame.spoke(u + angle);
            let q = frame.origin - self.origin + spoke * rho + frame.z * z;
            let value =
                density(&q, &((spoke * rise - frame.z * widening) * rho)) / f64::from(SPOKES);
            mean += value;
            rest -= value
                * (1..=SPOKES / 2)
                    .map(f64::from)
                    .map(|k| 2.0 * (k * angle).sin() / k)
                    .sum::<f64>();
        }
        (mean - self.level * (rho * widening.hypot(rise)), rest)
    }

    fn below(&self, from: f64, to: f64) -> Terms {
        let middle = 0.5 * (from + to);
        rule(from, middle)
            .chain(rule(middle, to))
            .map(|(v, weight)| self.around(0.0, v).0 * weight)
            .sum()
    }
}

impl Moments {
    /// The share of the solid behind `region`, a face with the given `area`, about `origin`.
    pub fn behind(region: &Region, area: f64, origin: &Point) -> Self {
        let surface = region.surface;
        if let Some(spline) = surface.spline() {
            return Self::behind_spline(region, spline, area, origin);
        }
        let along = |integrand: &dyn Fn(Point, Vector) -> Terms| -> Terms {
            let pieces = region
                .borders
                .iter()
                .flat_map(|border| border.span.pieces().map(move |piece| (border, piece)));
            pieces
                .map(|(border, [a, b])| {
                    let value = |t: f64| {
                        let (point, velocity) = border.span.curve.jet(t);
                        integrand(point, if border.forward { velocity } else { -velocity })
                    };
                    integrate(value, a, b, f64::EPSILON * area)
                })
                .sum()
        };
        if surface.is_plane() {
            let (hub, normal) = (surface.project(origin), surface.frame.z);
            return Self(along(&|point, velocity| {
                let ray: Terms = rule(0.0, 1.0)
                    .map(|(s, weight)| {
                        density(&(hub - origin + (point - hub) * s), &normal) * (s * weight)
                    })
                    .sum();
                ray * (point - hub).cross(&velocity).dot(&normal)
            }));
        }
        let mut revolved = Revolved {
            surface,
            origin: *origin,
            level: Terms::zeros(),
        };
        let [low, high] = surface.latitudes();
        if surface.is_closed() {
            revolved.level = revolved.below(low, high) * (TAU / surface.totals()[0]);
        }
        // A cone is measured from its apex only if the face can reach it.
        let near = surface.parameters(origin).1;
        let base = match surface.form {
            Form::Cylinder { .. } => near,
            Form::Cone { .. }
                if region.borders.iter().all(|border| {
                    border.bounds.diameter() < crate::tolerance::TINY_LOOP * (near - low)
                }) && !region.place(&surface.apexes()[0]).inside =>
            {
                near
            }
            _ => low,
        };
        let border_terms = along(&|point, velocity| {
            let (u, v) = surface.parameters(&point);
            let ([rho, _], [widening, rise]) = surface.meridian(v);
            let spoke = surface.frame.spoke(u);
            let du = if rho > 0.0 {
                surface.frame.z.cross(&spoke).dot(&velocity) / rho
            } else {
                0.0
            };
            let dv = (spoke * widening + surface.frame.z * rise).dot(&velocity)
                / (widening * widening + rise * rise);
            revolved.around(u, v).1 * dv - revolved.below(base, v) * du
        });
        Self(border_terms + revolved.level * area)
    }

    fn behind_spline(region: &Region, spline: &Spline, area: f64, origin: &Point) -> Self {
        // The area comes last. It tells how many whole surfaces the loops leave out.
        let density =
            |point: Point, normal: Vector| density(&(point - origin), &normal).push(normal.norm());
        let (mut sum, mut rest) = (SVector::<f64, 11>::zeros(), &region.borders[..]);
        while let Some(first) = rest.first() {
            let corner = |border: &Border, last: bool| {
                border
                    .corners
                    .map(|corners| corners[usize::from(border.forward == last)])
            };
            let count = rest
                .iter()
                .position(|border| corner(border, true) == corner(first, false))
                .map_or(rest.len(), |last| last + 1);
            let coedges = rest[..count]
                .iter()
                .map(|border| (border.span, border.forward));
            sum += UvLoop::new(spline, coedges, region.tolerance).integral(&density, area);
            rest = &rest[count..];
        }
        if spline.is_closed() {
            sum += spline.whole(&density) * ((area - sum[10]) / spline.totals()[0]).round();
        }
        Self(sum.fixed_rows::<10>(0).into())
    }

    /// The share of the solid in front of the face.
    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    /// The volume.
    pub fn volume(&self) -> f64 {
        self.0[0]
    }

    /// The centroid, relative to the origin.
    pub fn centroid(&self) -> Vector {
        self.0.fixed_rows::<3>(1) / self.volume()
    }

    /// The inertia tensor about the centroid, at unit density.
    pub fn inertia(&self) -> Matrix {
        let [_, _, _, _, xx, yy, zz, xy, yz, zx] = self.0.into();
        let centroid = self.centroid();
        let second = Matrix::new(xx, xy, zx, xy, yy, yz, zx, yz, zz)
            - centroid * centroid.transpose() * self.volume();
        Matrix::identity() * second.trace() - second
    }
}

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}
