//! Surfaces.
//!
//! Every curved surface but a [`Spline`] is a *meridian*, a line or a circle, turned about the frame's z axis. The
//! parameter `u` is the angle of the turn and `v` runs along the meridian; ∂u × ∂v is the normal,
//! which points away from the axis or from the meridian's centre. A surface is only the sheet where
//! the meridian's radius is positive: a cone has one nappe.

use std::f64::consts::{FRAC_PI_2, PI};

use std::sync::Arc;

use smallvec::SmallVec;

use crate::spline::{Slab, Spline};

use crate::tolerance::{SHALLOW, TINY_LOOP, contact_zone};
use crate::{Bounds, Conic, Curve, Frame, Point, SKEW, Vector};

/// The kind and size of a surface in its frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// The xy plane.
    Plane,
    /// A cylinder about z.
    Cylinder {
        /// Its radius.
        radius: f64,
    },
    /// A cone that widens along z.
    Cone {
        /// Its radius at z = 0.
        radius: f64,
        /// The sine of its half angle.
        sin: f64,
        /// The cosine of its half angle.
        cos: f64,
    },
    /// A sphere about the origin.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// A torus about z.
    Torus {
        /// The distance of the tube's centre from the axis; negative for a lemon shape.
        major: f64,
        /// The radius of the tube.
        minor: f64,
    },
    /// Any other shape: see [`Surface::spline`]. Its frame is only a point of it.
    Spline,
}

/// An oriented plane, cylinder, cone, sphere, torus or spline.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    /// Where it is.
    pub frame: Frame,
    /// What it is.
    pub form: Form,
    pub(crate) spline: Option<Arc<Spline>>,
}

#[inline]
fn length(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}

impl Surface {
    fn analytic(frame: Frame, form: Form) -> Self {
        Self { frame, form, spline: None }
    }

    /// An analytic surface of the same form in another frame. A spline stays as it is.
    pub fn in_frame(&self, frame: Frame) -> Self {
        if self.spline.is_some() { self.clone() } else { Self::analytic(frame, self.form) }
    }

    /// The spline that it is, unless it is analytic.
    #[inline]
    pub fn spline(&self) -> Option<&Spline> {
        self.spline.as_deref()
    }

    /// The xy plane of `frame`.
    #[doc(hidden)]
    pub fn plane(frame: Frame) -> Self {
        Self::analytic(frame, Form::Plane)
    }

    /// The cylinder about the z axis of `frame`.
    #[doc(hidden)]
    pub fn cylinder(frame: Frame, radius: f64) -> Self {
        Self::analytic(frame, Form::Cylinder { radius })
    }

    /// The cone with `radius` at the origin of `frame`, which grows by `widening` over `rise` along z.
    #[doc(hidden)]
    pub fn cone(frame: Frame, radius: f64, widening: f64, rise: f64) -> Self {
        let slant = length(widening, rise);
        let frame = if widening * rise < 0.0 { frame.flipped() } else { frame };
        Self::analytic(frame, Form::Cone { radius, sin: widening.abs() / slant, cos: rise.abs() / slant })
    }

    /// A sphere.
    #[doc(hidden)]
    pub fn sphere(centre: Point, radius: f64) -> Self {
        let frame = Frame { origin: centre, x: Vector::x(), y: Vector::y(), z: Vector::z() };
        Self::analytic(frame, Form::Sphere { radius })
    }

    /// The torus about the z axis of `frame`.
    #[doc(hidden)]
    pub fn torus(frame: Frame, major: f64, minor: f64) -> Self {
        Self::analytic(frame, Form::Torus { major, minor })
    }

    /// The name of its kind, in lower case.
    pub fn kind(&self) -> &'static str {
        match self.form {
            Form::Plane => "plane",
            Form::Cylinder { .. } => "cylinder",
            Form::Cone { .. } => "cone",
            Form::Sphere { .. } => "sphere",
            Form::Torus { .. } => "torus",
            Form::Spline => "spline",
        }
    }

    /// The normal of a plane, or the axis of a cylinder, a cone or a torus.
    pub fn axis(&self) -> Option<Vector> {
        (!matches!(self.form, Form::Sphere { .. } | Form::Spline)).then_some(self.frame.z)
    }

    /// Whether it is a plane.
    #[inline]
    #[doc(hidden)]
    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    /// Whether it has no end and a finite area.
    #[doc(hidden)]
    pub fn is_closed(&self) -> bool {
        matches!(self.form, Form::Sphere { .. } | Form::Torus { .. }) || self.spline().is_some_and(Spline::is_closed)
    }

    /// Whether a face on it can reach out of the box of its edges and vertices.
    pub fn bulges(&self) -> bool {
        self.is_closed() || self.spline().is_some_and(|spline| !spline.is_ruled())
    }

    /// Whether it is closed around a hole.
    #[doc(hidden)]
    pub fn is_ring(&self) -> bool {
        matches!(self.form, Form::Torus { major, minor } if major > minor) || self.spline().is_some_and(Spline::is_ring)
    }

    /// The part of `vector` perpendicular to the axis, and its component along it.
    #[inline]
    pub(crate) fn split(&self, vector: &Vector) -> (Vector, f64) {
        let along = vector.dot(&self.frame.z);
        (vector - self.frame.z * along, along)
    }

    /// The signed distance from the meridian's line or circle, at a signed radius and a height.
    #[inline]
    fn meridian_distance(&self, rho: f64, z: f64) -> f64 {
        match self.form {
            Form::Plane | Form::Spline => z,
            Form::Cylinder { radius } => rho - radius,
            Form::Cone { radius, sin, cos } => (rho - radius) * cos - z * sin,
            Form::Sphere { radius } => length(rho, z) - radius,
            Form::Torus { major, minor } => length(rho - major, z) - minor,
        }
    }

    /// The distance to `point`, positive on the normal's side. Beyond an apex it is an underestimate,
    /// and beyond the sides of a spline its sign means nothing.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        let offset = point - self.frame.origin;
        match self.form {
            Form::Plane => offset.dot(&self.frame.z),
            Form::Sphere { radius } => offset.norm() - radius,
            Form::Spline => self.probe(point).0,
            _ => {
                let (radial, z) = self.split(&offset);
                self.meridian_distance(radial.norm(), z)
            }
        }
    }

    /// The distance to the nearer sheet of the surface's equation.
    pub(crate) fn gap(&self, point: &Point) -> f64 {
        let (radial, z) = self.split(&(point - self.frame.origin));
        let rho = radial.norm();
        self.meridian_distance(rho, z).abs().min(self.meridian_distance(-rho, z).abs())
    }

    /// A normal of the sheet that [`gap`](Self::gap) measures to.
    pub(crate) fn normal_of_nearer_sheet(&self, point: &Point) -> Vector {
        let (radial, z) = self.split(&(point - self.frame.origin));
        match self.form {
            _ if self.distance(point).abs() <= 2.0 * self.gap(point) => self.normal(point),
            Form::Cone { sin, cos, .. } => radial.normalize() * cos + self.frame.z * sin,
            Form::Torus { major, minor } => (radial + radial.normalize() * major + self.frame.z * z) / minor,
            _ => self.normal(point),
        }
    }

    /// The unit normal at the point of the surface nearest `point`.
    #[inline]
    pub fn normal(&self, point: &Point) -> Vector {
        self.probe(point).1
    }

    /// The signed distance and the normal together.
    #[inline]
    #[doc(hidden)]
    pub fn probe(&self, point: &Point) -> (f64, Vector) {
        let offset = point - self.frame.origin;
        let unit = |vector: Vector, length: f64| if length > 0.0 { vector * (1.0 / length) } else { self.frame.x };
        match self.form {
            Form::Plane => (offset.dot(&self.frame.z), self.frame.z),
            Form::Sphere { radius } => (offset.norm() - radius, unit(offset, offset.norm())),
            _ if let Some(spline) = self.spline() => spline.height(&spline.foot(point), point),
            _ => {
                let (radial, z) = self.split(&offset);
                let rho = radial.norm();
                let (distance, spoke) = (self.meridian_distance(rho, z), unit(radial, rho));
                match self.form {
                    Form::Cone { sin, cos, .. } => (distance, spoke * cos - self.frame.z * sin),
                    Form::Torus { major, minor } => {
                        (distance, unit(spoke * (rho - major) + self.frame.z * z, distance + minor))
                    }
                    _ => (distance, spoke),
                }
            }
        }
    }

    /// The point of the surface nearest `point`.
    pub fn project(&self, point: &Point) -> Point {
        if let Some(spline) = self.spline() {
            return spline.foot(point).jet.point;
        }
        let (distance, normal) = self.probe(point);
        point - normal * distance
    }

    /// How fast the surface bends towards its normal, leaving `point` along the unit `direction`.
    #[doc(hidden)]
    pub fn curvature(&self, point: &Point, direction: &Vector) -> f64 {
        let (radial, _) = self.split(&(point - self.frame.origin));
        let rho_squared = radial.norm_squared();
        let around = || self.frame.z.cross(&radial).dot(direction).powi(2) / rho_squared;
        let parallel = || self.normal(point).dot(&radial) / rho_squared;
        match self.form {
            Form::Plane => 0.0,
            Form::Spline => self
                .spline()
                .map(|spline| spline.jet_near(point))
                .map_or(0.0, |jet| jet.bending(&jet.area().normalize(), direction, direction)),
            Form::Sphere { radius } => -1.0 / radius,
            Form::Cylinder { .. } | Form::Cone { .. } => -around() * parallel(),
            Form::Torus { minor, .. } => -around() * parallel() - (1.0 - around()) / minor,
        }
    }

    /// A length over which the surface near `point` turns by about a radian.
    #[doc(hidden)]
    pub fn radius_near(&self, point: &Point) -> f64 {
        let rho = || self.split(&(point - self.frame.origin)).0.norm();
        match self.form {
            Form::Plane => f64::INFINITY,
            Form::Cylinder { radius } | Form::Sphere { radius } => radius,
            Form::Cone { .. } => rho(),
            Form::Spline => self.spline().map_or(0.0, |spline| {
                spline.jet_near(point).sharpest().recip().min(spline.size()).max(TINY_LOOP * spline.size())
            }),
            Form::Torus { minor, .. } => minor.min(rho()),
        }
    }

    /// The largest radius that enters the measures of a face near `point`.
    #[doc(hidden)]
    pub fn girth(&self, point: &Point) -> f64 {
        match self.form {
            Form::Torus { major, minor } => major.abs() + minor,
            _ => self.spline().map_or_else(|| self.radius_near(point), Spline::size),
        }
    }

    /// The radius and height of the meridian at `v`, and their derivatives.
    #[inline]
    pub(crate) fn meridian(&self, v: f64) -> ([f64; 2], [f64; 2]) {
        let circle = |centre: f64, radius: f64| {
            let (sin, cos) = v.sin_cos();
            ([centre + radius * cos, radius * sin], [-radius * sin, radius * cos])
        };
        match self.form {
            Form::Plane | Form::Spline => ([v, 0.0], [1.0, 0.0]),
            Form::Cylinder { radius } => ([radius, v], [0.0, 1.0]),
            Form::Cone { radius, sin, cos } => ([radius + v * sin, v * cos], [sin, cos]),
            Form::Sphere { radius } => circle(0.0, radius),
            Form::Torus { major, minor } => circle(major, minor),
        }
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
        (local.y.atan2(local.x), self.latitude(length(local.x, local.y), local.z))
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
            Form::Plane | Form::Spline => Curve::Line { origin, direction: spoke },
            Form::Cylinder { radius } => Curve::Line { origin: origin + spoke * radius, direction: z },
            Form::Cone { radius, sin, cos } => {
                Curve::Line { origin: origin + spoke * radius, direction: spoke * sin + z * cos }
            }
            Form::Sphere { radius } => Curve::Conic(Conic::circle(origin, spoke, z, radius)),
            Form::Torus { major, minor } => Curve::Conic(Conic::circle(origin + spoke * major, spoke, z, minor)),
        }
    }

    /// The circle of an analytic surface at `v`, whose parameter is `u`.
    #[doc(hidden)]
    pub fn parallel(&self, v: f64) -> Conic {
        let ([rho, z], _) = self.meridian(v);
        Conic::circle(self.frame.point(0.0, 0.0, z), self.frame.x, self.frame.y, rho)
    }

    /// The points where the surface has no tangent plane.
    #[doc(hidden)]
    pub fn apexes(&self) -> SmallVec<[Point; 2]> {
        let on_axis = |z: f64| self.frame.point(0.0, 0.0, z);
        match self.form {
            Form::Cone { radius, sin, cos } => [on_axis(-radius * cos / sin)].into_iter().collect(),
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
        matches!(self.form, Form::Cone { .. } | Form::Torus { .. }) && self.radius_near(point) <= tolerance
    }

    /// Whether `point` is where the two funnels of a horn torus meet.
    #[inline]
    #[doc(hidden)]
    pub fn is_pinch(&self, point: &Point, tolerance: f64) -> bool {
        matches!(self.form, Form::Torus { major, minor } if major == minor)
            && (point - self.frame.origin).norm() <= 2.0 * tolerance
    }

    /// A point that stands for `point` in questions about faces: itself, or at a pinch a point just inside
    /// the `upper` funnel or the lower.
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

    /// The unit vector about which the surface turns once around `point`, anticlockwise seen from the
    /// normal's side. It is the normal, except at an apex, where `towards` picks the sheet.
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

    /// Points of a surface that [bulges](Self::bulges), among which are those where a world coordinate is stationary.
    #[doc(hidden)]
    pub fn extremes(&self) -> SmallVec<[Point; 12]> {
        let axes = [Vector::x(), Vector::y(), Vector::z()].into_iter().flat_map(|axis| [axis, -axis]);
        let origin = self.frame.origin;
        match self.form {
            Form::Sphere { radius } => axes.map(|axis| origin + axis * radius).collect(),
            Form::Torus { major, minor } => axes
                .flat_map(|axis| {
                    let spoke = self.frame.spoke(self.frame.azimuth(&axis));
                    [spoke, -spoke].map(|spoke| (spoke, spoke * major + axis * minor))
                })
                .filter(|(spoke, offset)| offset.dot(spoke) > 0.0)
                .map(|(_, offset)| origin + offset)
                .collect(),
            _ => self
                .spline()
                .into_iter()
                .flat_map(|spline| axes.clone().flat_map(|axis| spline.summits(axis)))
                .collect(),
        }
    }

    /// A box around the smaller side of a loop on a closed surface, if the loop's own `bounds` are small
    /// enough to give one.
    #[doc(hidden)]
    pub fn bounds_within(&self, bounds: &Bounds) -> Option<Bounds> {
        let diameter = Some(bounds.diameter()).filter(|_| self.spline.is_none())?;
        let radius =
            if let Form::Sphere { radius } = self.form { radius } else { 0.25 * self.radius_near(&bounds.centre()) };
        (diameter < radius).then(|| bounds.padded(0.25 * diameter * diameter / radius))
    }

    /// Whether the surface may pass through `window`.
    #[inline]
    #[doc(hidden)]
    pub fn may_meet(&self, window: &Bounds) -> bool {
        if let Some(spline) = self.spline() {
            return spline.any_leaf(&Slab::from(window), 0.0, |_| true);
        }
        let reach = if self.is_plane() { window.reach(&self.frame.z) } else { 0.5 * window.diameter() };
        self.distance(&window.centre()).abs() <= reach
    }

    /// Whether `other` is within `tolerance` of this surface's part in `window`; and if so, whether their normals agree.
    pub fn lies_in(&self, other: &Self, window: &Bounds, tolerance: f64) -> Option<bool> {
        match self.spline().zip(other.spline()) {
            Some((own, other)) => own.lies_in(other, window, tolerance),
            None => (self.deviation(other, window) <= tolerance)
                .then(|| !self.is_plane() || self.frame.z.dot(&other.frame.z) > 0.0),
        }
    }

    /// A bound on the distance between this surface and `other` over this one's part in `window`.
    /// Splines, and surfaces of different kinds, are infinitely far apart.
    #[doc(hidden)]
    pub fn deviation(&self, other: &Self, window: &Bounds) -> f64 {
        let reach = 0.5 * window.diameter();
        let tilt = self.frame.z.cross(&other.frame.z).norm();
        let shift = self.frame.origin - other.frame.origin;
        let height = (window.centre() - self.frame.origin).dot(&self.frame.z);
        let on_axis = shift + self.frame.z * height;
        match (self.form, other.form) {
            (Form::Plane, Form::Plane) => {
                other.distance(&(window.centre() - self.frame.z * height)).abs() + tilt * reach
            }
            (Form::Sphere { radius: a }, Form::Sphere { radius: b }) => shift.norm() + (a - b).abs(),
            (Form::Cylinder { radius: a }, Form::Cylinder { radius: b }) => {
                other.split(&on_axis).0.norm() + (a - b).abs() + tilt * reach
            }
            (Form::Cone { radius, sin, cos }, Form::Cone { sin: other_sin, cos: other_cos, .. })
                if self.frame.z.dot(&other.frame.z) > 0.0 =>
            {
                let (aside, z) = other.split(&on_axis);
                let opening = (sin * other_cos - cos * other_sin).abs() / cos;
                aside.norm() + other.meridian_distance(radius + height * sin / cos, z).abs() + (tilt + opening) * reach
            }
            (Form::Torus { major, minor }, Form::Torus { major: other_major, minor: other_minor }) => {
                shift.norm() + (major - other_major).abs() + (minor - other_minor).abs() + tilt * major.abs()
            }
            _ => f64::INFINITY,
        }
    }

    /// A number that coincident surfaces share, and a bound on how far it moves when this surface
    /// deviates by one millimetre over a window of the given diameter.
    #[doc(hidden)]
    pub fn signature(&self, diameter: f64) -> (f64, f64) {
        const LEVER: f64 = 317.0;
        let Frame { origin, z, .. } = self.frame;
        let heading = LEVER * z.dot(&SKEW).abs();
        let (aside, along) = self.split(&origin.coords);
        let swing = 4.0 + 4.0 * (LEVER + origin.coords.norm() + diameter) / diameter;
        match self.form {
            Form::Plane => (heading + along * z.dot(&SKEW), swing),
            Form::Cylinder { radius } => (heading + aside.dot(&SKEW) + radius, swing),
            Form::Cone { radius, sin, cos } => (heading + aside.dot(&SKEW) + radius * cos - along * sin, swing),
            Form::Sphere { radius } => (origin.coords.dot(&SKEW) + radius, 2.0),
            Form::Torus { minor, .. } => (origin.coords.dot(&SKEW) + minor, 2.0),
            Form::Spline => (0.0, 0.0),
        }
    }
}
