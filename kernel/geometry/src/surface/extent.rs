//! What a surface does within a box: how far it reaches, and whether it is another.

use smallvec::SmallVec;

use super::{Form, Surface};
use crate::spline::Slab;
use crate::{Bounds, Frame, Point, SKEW, Vector};

impl Surface {
    /// Points of a surface that [bulges](Self::bulges), among which are those where a world coordinate is stationary.
    #[doc(hidden)]
    pub fn extremes(&self) -> SmallVec<[Point; 12]> {
        let axes = [Vector::x(), Vector::y(), Vector::z()]
            .into_iter()
            .flat_map(|axis| [axis, -axis]);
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
        let radius = if let Form::Sphere { radius } = self.form {
            radius
        } else {
            0.25 * self.radius_near(&bounds.centre())
        };
        (diameter < radius).then(|| bounds.padded(0.25 * diameter * diameter / radius))
    }

    /// Whether the surface may pass through `window`.
    #[inline]
    #[doc(hidden)]
    pub fn may_meet(&self, window: &Bounds) -> bool {
        if let Some(spline) = self.spline() {
            return spline.any_leaf(&Slab::from(window), 0.0, |_| true);
        }
        let reach = if self.is_plane() {
            window.reach(&self.frame.z)
        } else {
            0.5 * window.diameter()
        };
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
                other
                    .distance(&(window.centre() - self.frame.z * height))
                    .abs()
                    + tilt * reach
            }
            (Form::Sphere { radius: a }, Form::Sphere { radius: b }) => {
                shift.norm() + (a - b).abs()
            }
            (Form::Cylinder { radius: a }, Form::Cylinder { radius: b }) => {
                other.split(&on_axis).0.norm() + (a - b).abs() + tilt * reach
            }
            (
                Form::Cone { radius, sin, cos },
                Form::Cone {
                    sin: other_sin,
                    cos: other_cos,
                    ..
                },
            ) if self.frame.z.dot(&other.frame.z) > 0.0 => {
                let (aside, z) = other.split(&on_axis);
                let opening = (sin * other_cos - cos * other_sin).abs() / cos;
                aside.norm()
                    + other
                        .meridian_distance(radius + height * sin / cos, z)
                        .abs()
                    + (tilt + opening) * reach
            }
            (
                Form::Torus { major, minor },
                Form::Torus {
                    major: other_major,
                    minor: other_minor,
                },
            ) => {
                shift.norm()
                    + (major - other_major).abs()
                    + (minor - other_minor).abs()
                    + tilt * major.abs()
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
            Form::Cone { radius, sin, cos } => (
                heading + aside.dot(&SKEW) + radius * cos - along * sin,
                swing,
            ),
            Form::Sphere { radius } => (origin.coords.dot(&SKEW) + radius, 2.0),
            Form::Torus { minor, .. } => (origin.coords.dot(&SKEW) + minor, 2.0),
            Form::Spline => (0.0, 0.0),
        }
    }
}
