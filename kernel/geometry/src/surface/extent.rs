//! What a surface does within a box: how far it reaches, and whether it is another.

use smallvec::SmallVec;

use super::{Form, Surface};
use crate::spline::Slab;
use crate::{Bounds, Frame, Point, SKEW, Vector};

/// mm. The weight of a surface's direction in its signature. It is large, so that directions tell
/// surfaces apart as well as positions do, and not round, so that the two seldom cancel.
const LEVER: f64 = 317.0;

impl Surface {
    /// Points of a surface that [bulges](Self::bulges), among which are those where a world
    /// coordinate is stationary.
    #[doc(hidden)]
    pub fn extremes(&self) -> SmallVec<[Point; 12]> {
        let mut points = SmallVec::new();
        for axis in [Vector::x(), Vector::y(), Vector::z()] {
            self.add_highest(axis, &mut points);
            self.add_highest(-axis, &mut points);
        }
        points
    }

    /// Adds points among which are those where the normal is the unit vector `direction`.
    fn add_highest(&self, direction: Vector, points: &mut SmallVec<[Point; 12]>) {
        let origin = self.frame.origin;
        if let Form::Sphere { radius } = self.form {
            points.push(origin + direction * radius);
        } else if let Form::Torus { major, minor } = self.form {
            let spoke = self.frame.spoke(self.frame.azimuth(&direction));
            for spoke in [spoke, -spoke] {
                // A point that is across the axis from its meridian's spoke is not on the surface.
                let offset = spoke * major + direction * minor;
                if offset.dot(&spoke) > 0.0 {
                    points.push(origin + offset);
                }
            }
        } else if let Some(spline) = self.spline() {
            points.extend(spline.summits(direction));
        }
    }

    /// A box around the smaller side of a loop on a closed surface, if the loop's own `bounds` are
    /// small enough to give one.
    #[doc(hidden)]
    pub fn bounds_within(&self, bounds: &Bounds) -> Option<Bounds> {
        if self.spline.is_some() {
            return None;
        }
        let diameter = bounds.diameter();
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

    /// Whether `other` is within `tolerance` of this surface's part in `window`; and if so, whether
    /// their normals agree.
    pub fn lies_in(&self, other: &Self, window: &Bounds, tolerance: f64) -> Option<bool> {
        if let (Some(own), Some(other)) = (self.spline(), other.spline()) {
            own.lies_in(other, window, tolerance)
        } else if self.deviation(other, window) <= tolerance {
            Some(!self.is_plane() || self.frame.z.dot(&other.frame.z) > 0.0)
        } else {
            None
        }
    }

    /// A bound on the distance between this surface and `other` over this one's part in `window`.
    /// Between splines it is sampled. Surfaces of different kinds are infinitely far apart.
    #[doc(hidden)]
    pub fn deviation(&self, other: &Self, window: &Bounds) -> f64 {
        if let (Some(own), Some(other)) = (self.spline(), other.spline()) {
            return own.deviation(other, window);
        }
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
