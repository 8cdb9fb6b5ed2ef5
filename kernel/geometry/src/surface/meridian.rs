//! The parameters of a surface of revolution, and its apexes.

use std::f64::consts::{FRAC_PI_2, PI};

use smallvec::{SmallVec, smallvec};

use super::{Form, Surface, length};
use crate::tolerance::{SHALLOW, contact_zone};
use crate::{Conic, Curve, Frame, Point, SKEW, Vector};

impl Surface {
    /// The radius and height of the meridian at `v`, and their derivatives.
    #[inline]
    pub(crate) fn meridian(&self, v: f64) -> ([f64; 2], [f64; 2]) {
        let circle = |centre: f64, radius: f64| {
            let (sin, cos) = v.sin_cos();
            (
                [centre + radius * cos, radius * sin],
                [-radius * sin, radius * cos],
            )
        };
        match self.form {
            Form::Plane | Form::Spline => ([v, 0.0], [1.0, 0.0]),
            Form::Cylinder { radius } => ([radius, v], [0.0, 1.0]),
            Form::Cone { radius, sin, cos } => ([radius + v * sin, v * cos], [sin, cos]),
            Form::Sphere { radius } => circle(0.0, radius),
            Form::Torus { major, minor } => circle(major, minor),
        }
    }

    /// The radius of the meridian at `v`. It is negative past an apex.
    #[inline]
    pub(crate) fn radius_at(&self, v: f64) -> f64 {
        let ([radius, _], _) = self.meridian(v);
        radius
    }

    /// The point at `(u, v)`. A plane has polar parameters.
    pub fn point(&self, u: f64, v: f64) -> Point {
        if let Some(spline) = self.spline() {
            return spline.jet([u, v]).point;
        }
        let ([rho, z], _) = self.meridian(v);
        self.frame.origin + (self.frame.spoke(u) * rho + self.frame.z * z)
    }

    /// The parameter `v` at a radius and a height.
    #[inline]
    pub(crate) fn latitude(&self, rho: f64, z: f64) -> f64 {
        match self.form {
            Form::Plane | Form::Spline => rho,
            Form::Cylinder { .. } => z,
            Form::Cone { radius, sin, cos } => (rho - radius) * sin + z * cos,
            Form::Sphere { .. } => z.atan2(rho),
            Form::Torus { major, .. } => z.atan2(rho - major),
        }
    }

    /// The parameters `(u, v)` of the point nearest `point`.
    pub fn parameters(&self, point: &Point) -> (f64, f64) {
        if let Some(spline) = self.spline() {
            return spline.foot(point).uv.into();
        }
        let local = self.frame.local(point);
        (
            local.y.atan2(local.x),
            self.latitude(length(local.x, local.y), local.z),
        )
    }

    /// The range of `v` on the sheet.
    #[doc(hidden)]
    pub fn latitudes(&self) -> [f64; 2] {
        match self.form {
            Form::Plane => [0.0, f64::INFINITY],
            Form::Spline => [0.0, 1.0],
            Form::Cylinder { .. } => [f64::NEG_INFINITY, f64::INFINITY],
            Form::Cone { radius, sin, .. } => [-radius / sin, f64::INFINITY],
            Form::Sphere { .. } => [-FRAC_PI_2, FRAC_PI_2],
            Form::Torus { major, minor } if major >= minor => [-PI, PI],
            Form::Torus { major, minor } => [-(-major / minor).acos(), (-major / minor).acos()],
        }
    }

    /// The meridian of an analytic surface at `u`, whose parameter is `v`.
    #[doc(hidden)]
    pub fn generator(&self, u: f64) -> Curve {
        self.generator_along(self.frame.spoke(u))
    }

    pub(crate) fn generator_along(&self, spoke: Vector) -> Curve {
        let Frame { origin, z, .. } = self.frame;
        match self.form {
            Form::Plane | Form::Spline => Curve::Line {
                origin,
                direction: spoke,
            },
            Form::Cylinder { radius } => Curve::Line {
                origin: origin + spoke * radius,
                direction: z,
            },
            Form::Cone { radius, sin, cos } => Curve::Line {
                origin: origin + spoke * radius,
                direction: spoke * sin + z * cos,
            },
            Form::Sphere { radius } => Curve::Conic(Conic::circle(origin, spoke, z, radius)),
            Form::Torus { major, minor } => {
                Curve::Conic(Conic::circle(origin + spoke * major, spoke, z, minor))
            }
        }
    }

    /// The circle of an analytic surface at `v`, whose parameter is `u`.
    #[doc(hidden)]
    pub fn parallel(&self, v: f64) -> Conic {
        let ([rho, z], _) = self.meridian(v);
        Conic::circle(
            self.frame.point(0.0, 0.0, z),
            self.frame.x,
            self.frame.y,
            rho,
        )
    }

    /// The points where the surface has no tangent plane.
    #[doc(hidden)]
    pub fn apexes(&self) -> SmallVec<[Point; 2]> {
        let on_axis = |z: f64| self.frame.point(0.0, 0.0, z);
        match self.form {
            Form::Cone { radius, sin, cos } => smallvec![on_axis(-radius * cos / sin)],
            Form::Torus { major, minor } if major <= minor => {
                let z = ((minor - major) * (minor + major)).sqrt();
                [on_axis(-z), on_axis(z)].into()
            }
            _ => SmallVec::new(),
        }
    }

    /// Whether `point`, which is on the surface, is at an apex.
    #[inline]
    #[doc(hidden)]
    pub fn is_apex(&self, point: &Point, tolerance: f64) -> bool {
        matches!(self.form, Form::Cone { .. } | Form::Torus { .. })
            && self.radius_near(point) <= tolerance
    }

    /// Whether `point` is where the two funnels of a horn torus meet.
    #[inline]
    #[doc(hidden)]
    pub fn is_pinch(&self, point: &Point, tolerance: f64) -> bool {
        matches!(self.form, Form::Torus { major, minor } if major == minor)
            && (point - self.frame.origin).norm() <= 2.0 * tolerance
    }

    /// A point that stands for `point` in questions about faces: itself, or at a pinch a point just
    /// inside the `upper` funnel or the lower.
    #[doc(hidden)]
    pub fn stand_in(&self, point: &Point, upper: bool, tolerance: f64) -> Point {
        match self.form {
            Form::Torus { minor, .. } if self.is_pinch(point, tolerance) => {
                let v = PI - (contact_zone(tolerance) / minor).min(SHALLOW);
                self.point(SKEW.y, if upper { v } else { -v })
            }
            _ => *point,
        }
    }

    /// The unit vector about which the surface turns once around `point`, anticlockwise seen from
    /// the normal's side. It is the normal, except at an apex, where `towards` picks the sheet.
    #[doc(hidden)]
    pub fn pivot(&self, point: &Point, towards: &Vector, tolerance: f64) -> Vector {
        if !self.is_apex(point, tolerance) {
            return self.normal(point);
        }
        let height = (point - self.frame.origin).dot(&self.frame.z);
        let side = match self.form {
            Form::Torus { .. } if height.abs() > tolerance => height,
            Form::Torus { .. } => towards.dot(&self.frame.z),
            _ => -1.0,
        };
        self.frame.z * side.signum()
    }

    /// A point of the surface that no designed geometry passes through.
    #[doc(hidden)]
    pub fn any_point(&self) -> Point {
        self.point(SKEW.y, SKEW.x * self.latitudes()[1].min(1.0))
    }
}
