//! Surfaces.
//!
//! Every curved surface but a [`Spline`] is a *meridian*, a line or a circle, turned about the
//! frame's z axis. The parameter `u` is the angle of the turn and `v` runs along the meridian; ∂u ×
//! ∂v is the normal, which points away from the axis or from the meridian's centre. A surface is
//! only the sheet where the meridian's radius is positive: a cone has one nappe.

mod extent;
mod meridian;

use std::sync::Arc;

use crate::spline::Spline;
use crate::tolerance::TINY_LOOP;
use crate::{Frame, Point, Vector};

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
///
/// ```
/// use locule_geometry::{Form, Frame, Point, Surface, Vector};
///
/// # let bore = Surface::cylinder(Frame::WORLD, 5.0);
/// // `bore` is the surface of a cylindrical face about the z axis.
/// assert_eq!(bore.form, Form::Cylinder { radius: 5.0 });
/// let point = Point::new(8.0, 0.0, 1.0);
/// assert_eq!(bore.distance(&point), 3.0);
/// assert_eq!(bore.normal(&point), Vector::x());
/// assert_eq!(bore.project(&point), Point::new(5.0, 0.0, 1.0));
/// ```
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
        Self {
            frame,
            form,
            spline: None,
        }
    }

    /// An analytic surface of the same form in another frame. A spline stays as it is.
    pub fn in_frame(&self, frame: Frame) -> Self {
        if self.spline.is_some() {
            self.clone()
        } else {
            Self::analytic(frame, self.form)
        }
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

    /// The cone with `radius` at the origin of `frame`, which grows by `widening` over `rise` along
    /// z.
    #[doc(hidden)]
    pub fn cone(frame: Frame, radius: f64, widening: f64, rise: f64) -> Self {
        let slant = length(widening, rise);
        let frame = if widening * rise < 0.0 {
            frame.flipped()
        } else {
            frame
        };
        Self::analytic(
            frame,
            Form::Cone {
                radius,
                sin: widening.abs() / slant,
                cos: rise.abs() / slant,
            },
        )
    }

    /// A sphere.
    #[doc(hidden)]
    pub fn sphere(centre: Point, radius: f64) -> Self {
        let frame = Frame {
            origin: centre,
            x: Vector::x(),
            y: Vector::y(),
            z: Vector::z(),
        };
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
        matches!(self.form, Form::Sphere { .. } | Form::Torus { .. })
            || self.spline().is_some_and(Spline::is_closed)
    }

    /// Whether a face on it can reach out of the box of its edges and vertices.
    pub fn bulges(&self) -> bool {
        self.is_closed() || self.spline().is_some_and(|spline| !spline.is_ruled())
    }

    /// Whether it is closed around a hole.
    #[doc(hidden)]
    pub fn is_ring(&self) -> bool {
        matches!(self.form, Form::Torus { major, minor } if major > minor)
            || self.spline().is_some_and(Spline::is_ring)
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

    /// The distance to `point`, positive on the normal's side. Beyond an apex it is an
    /// underestimate, and beyond the sides of a spline its sign means nothing.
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
        self.meridian_distance(rho, z)
            .abs()
            .min(self.meridian_distance(-rho, z).abs())
    }

    /// A normal of the sheet that [`gap`](Self::gap) measures to.
    pub(crate) fn normal_of_nearer_sheet(&self, point: &Point) -> Vector {
        let (radial, z) = self.split(&(point - self.frame.origin));
        match self.form {
            _ if self.distance(point).abs() <= 2.0 * self.gap(point) => self.normal(point),
            Form::Cone { sin, cos, .. } => radial.normalize() * cos + self.frame.z * sin,
            Form::Torus { major, minor } => {
                (radial + radial.normalize() * major + self.frame.z * z) / minor
            }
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
        let unit = |vector: Vector, length: f64| {
            if length > 0.0 {
                vector * (1.0 / length)
            } else {
                self.frame.x
            }
        };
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
                    Form::Torus { major, minor } => (
                        distance,
                        unit(spoke * (rho - major) + self.frame.z * z, distance + minor),
                    ),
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
            Form::Spline => self.spline().map_or(0.0, |spline| {
                let jet = spline.jet_near(point);
                jet.bending(&jet.area().normalize(), direction, direction)
            }),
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
                spline
                    .jet_near(point)
                    .sharpest()
                    .recip()
                    .min(spline.size())
                    .max(TINY_LOOP * spline.size())
            }),
            Form::Torus { minor, .. } => minor.min(rho()),
        }
    }

    /// The largest radius that enters the measures of a face near `point`.
    #[doc(hidden)]
    pub fn girth(&self, point: &Point) -> f64 {
        match self.form {
            Form::Torus { major, minor } => major.abs() + minor,
            _ => self
                .spline()
                .map_or_else(|| self.radius_near(point), Spline::size),
        }
    }
}
