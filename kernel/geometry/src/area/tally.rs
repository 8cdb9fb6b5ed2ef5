//! The measures of a face, kept as loops come and go.

use std::ops::{AddAssign, SubAssign};

use super::{Role, Sums};
use crate::{Form, Point, Surface};

/// The sums over all the loops of a face. Loops come and go in constant time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    sums: Sums,
    outers: i16,
    bands: i16,
}

impl Tally {
    /// Whether some loop, or pair of loops, encloses the face.
    pub fn is_enclosed(&self) -> bool {
        self.outers + self.bands > 0
    }

    /// Whether the loops are those of one face: one outer loop, two bands or, on a closed surface,
    /// neither.
    pub fn is_one_face(&self, surface: &Surface) -> bool {
        matches!((self.outers, self.bands), (1, 0) | (0, 2))
            || (surface.is_closed() && !self.is_enclosed())
    }

    /// How many times the whole of a closed surface is missing from the sums.
    #[inline]
    fn wraps(&self, surface: &Surface) -> f64 {
        match (surface.is_closed(), self.outers, self.bands) {
            (true, 0, 0) => 1.0,
            (true, 0, _) => (surface.area_noise() - self.sums.area / surface.totals()[0]).ceil(),
            _ => 0.0,
        }
    }

    /// The area of the face.
    #[inline]
    pub fn area(&self, surface: &Surface) -> f64 {
        match self.wraps(surface) {
            0.0 => self.sums.area,
            wraps => self.sums.area + wraps * surface.totals()[0],
        }
    }

    /// A third of ∫(p − `origin`)·n over the face: its share of the volume behind it.
    #[inline]
    pub fn volume(&self, surface: &Surface, origin: &Point) -> f64 {
        let (offset, normal) = (surface.frame.origin - origin, &self.sums.normal);
        let flux = match surface.form {
            Form::Plane => offset.dot(&surface.frame.z) * self.sums.area,
            Form::Sphere { radius } => radius * self.area(surface) + offset.dot(normal),
            Form::Torus { .. } | Form::Spline => match self.wraps(surface) {
                0.0 => self.sums.flux + offset.dot(normal),
                wraps => self.sums.flux + wraps * surface.totals()[1] + offset.dot(normal),
            },
            Form::Cylinder { radius } => {
                radius * self.sums.area + surface.split(&offset).0.dot(normal)
            }
            Form::Cone { radius, sin, cos } => {
                let (aside, along) = surface.split(&offset);
                (radius * cos - along * sin) * self.sums.area + aside.dot(normal)
            }
        };
        flux / 3.0
    }

    fn count(&mut self, (sums, role): (Sums, Role), times: i16) {
        self.sums.area += sums.area * f64::from(times);
        self.sums.flux += sums.flux * f64::from(times);
        self.sums.normal += sums.normal * f64::from(times);
        match role {
            Role::Outer => self.outers += times,
            Role::Band(_) => self.bands += times,
            Role::Hole => {}
        }
    }
}

impl AddAssign<(Sums, Role)> for Tally {
    fn add_assign(&mut self, measured: (Sums, Role)) {
        self.count(measured, 1);
    }
}

impl SubAssign<(Sums, Role)> for Tally {
    fn sub_assign(&mut self, measured: (Sums, Role)) {
        self.count(measured, -1);
    }
}
