//! A surface's equation along a line, a conic or a swept surface.
//!
//! The moving point is given in the surface's own frame as homogeneous polynomials. On a line or a
//! circle its squared distance from the origin has no higher degree than a coordinate, which keeps
//! even the torus at degree four.

use std::ops::{Add, Mul, Sub};

use crate::polynomial::Polynomial;
use crate::{Conic, Form, Point, Surface, Vector};

/// The point `(x, y, z) / w`, whose squared distance from the origin is `square / w`.
pub(crate) struct Moving<P> {
    pub x: P,
    pub y: P,
    pub z: P,
    pub w: P,
    pub square: P,
}

impl<P> Moving<P>
where
    P: Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
    for<'a> &'a P: Mul<Output = P>,
{
    /// A polynomial that vanishes where the point is on either sheet of `form`.
    #[doc(hidden)]
    pub fn equation(self, form: Form) -> P {
        let Self { x, y, z, w, square } = self;
        let radial = || &x * &x + &y * &y;
        match form {
            Form::Plane | Form::Spline => z,
            Form::Sphere { radius } => square - w * (radius * radius),
            Form::Cylinder { radius } => radial() - (&w * &w) * (radius * radius),
            Form::Cone { radius, sin, cos } => {
                let width = w * (radius * cos) + z * sin;
                radial() * (cos * cos) - &width * &width
            }
            Form::Torus { major, minor } => {
                let sum = square + w * (major * major - minor * minor);
                &sum * &sum - radial() * (4.0 * major * major)
            }
        }
    }
}

impl Surface {
    /// The equation along `origin + t·direction`.
    pub(crate) fn along_line(&self, origin: &Point, direction: &Vector) -> Polynomial {
        let (p, d) = (self.frame.local(origin), self.frame.components(direction));
        let [x, y, z] = [0, 1, 2].map(|i| Polynomial::new(&[p[i], d[i]]));
        let square = Polynomial::new(&[p.dot(&p), 2.0 * p.dot(&d), d.dot(&d)]);
        Moving {
            x,
            y,
            z,
            w: Polynomial::new(&[1.0]),
            square,
        }
        .equation(self.form)
    }

    /// The equation along `conic`, in the tangent of half its parameter. A torus takes only circles.
    pub(crate) fn along_conic(&self, conic: &Conic) -> Polynomial {
        let c = self.frame.local(&conic.centre);
        let (a, b) = (
            self.frame.components(&conic.x) * conic.major,
            self.frame.components(&conic.y) * conic.minor,
        );
        let [x, y, z] = [0, 1, 2].map(|i| Polynomial::wave(c[i], a[i], b[i]));
        let w = Polynomial::wave(1.0, 0.0, 0.0);
        if let Form::Sphere { radius } = self.form
            && !conic.is_circle()
        {
            return &x * &x + &y * &y + &z * &z - (&w * &w) * (radius * radius);
        }
        let square = Polynomial::wave(c.dot(&c) + a.dot(&a), 2.0 * c.dot(&a), 2.0 * c.dot(&b));
        Moving { x, y, z, w, square }.equation(self.form)
    }
}
