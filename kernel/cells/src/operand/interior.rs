//! Whether a point is inside a solid operand.

use std::f64::consts::TAU;

use locule_geometry::planar::Stencil;
use locule_geometry::{Frame, Point, Span};

use super::Boundary;
use crate::parity::{self, RayCrossings};

/// How to tell whether a point is inside an operand.
///
/// The swept forms do it from their profile, without the boundary. That makes them an independent
/// check on everything that the pipeline derives from the boundary.
#[derive(Clone, Debug, Default)]
pub(crate) enum Interior {
    /// The operand is not a solid.
    #[default]
    None,
    /// The profile in the xy plane of `frame`, swept from z = 0 to `height`.
    Extruded {
        frame: Frame,
        stencil: Stencil,
        height: f64,
    },
    /// The profile as (r, z), turned about the z axis of `frame` through `angle` radians.
    Revolved {
        frame: Frame,
        stencil: Stencil,
        angle: f64,
    },
    /// What the faces enclose.
    Shell,
}

impl Boundary {
    pub fn is_solid(&self) -> bool {
        !matches!(self.interior, Interior::None)
    }

    /// Whether the solid holds `point`, which is not on its boundary.
    pub fn contains(&self, point: &Point, tolerance: f64) -> bool {
        if !self.bounds.contains(point) {
            return false;
        }
        match &self.interior {
            Interior::None => false,
            Interior::Extruded {
                frame,
                stencil,
                height,
            } => {
                let local = frame.local(point);
                0.0 < local.z && local.z < *height && stencil.contains([local.x, local.y])
            }
            Interior::Revolved {
                frame,
                stencil,
                angle,
            } => {
                let local = frame.local(point);
                let is_swept = *angle >= TAU || local.y.atan2(local.x).rem_euclid(TAU) < *angle;
                is_swept && stencil.contains([local.xy().norm(), local.z])
            }
            Interior::Shell => {
                // A ray can slip through a gap in an imported shell, so there two must agree.
                let votes_needed = if self.import_level > 0 { 2 } else { 1 };
                let cast = |ray: &Span| self.cast(point, ray, tolerance);
                parity::classify(point, &self.bounds, votes_needed, &cast).is_inside
            }
        }
    }

    /// How a ray from `origin` meets the faces.
    fn cast(&self, origin: &Point, ray: &Span, tolerance: f64) -> RayCrossings {
        let direction = ray.heading(origin);
        let mut crossings = RayCrossings::default();
        self.faces_near(&ray.bounds(), |_, face| {
            let within_box = face.bounds.clip(origin, &direction, [ray.start, ray.end]);
            if within_box.is_none() {
                return;
            }
            let cast = self.region(face, tolerance).cast(ray);
            crossings.grazes |= cast.grazes;
            for &distance in &cast.hits {
                // The edges of a face that is narrower than the gaps may cross each other, and then
                // the face seems to be everything outside them. Its box rules those hits out.
                if face.bounds.contains(&ray.curve.point(distance)) {
                    crossings.count += 1;
                }
            }
        });
        crossings
    }
}
