//! An analytic surface's equation along a line, a conic or another surface.
//!
//! The moving point is given in the surface's own frame as homogeneous polynomials. On a line or a
//! circle, its squared distance from the origin is given separately and is only a quadratic. That
//! keeps even the equation of a torus at degree four.

use std::ops::{Add, Mul, Sub};

use crate::polynomial::Polynomial;
use crate::{Conic, Form, Point, Surface, Vector};

/// The point `(x, y, z) / w`, whose squared distance from the origin is `square / w`. `P` is a
/// polynomial in one variable or in two.
pub(super) struct MovingPoint<P> {
    pub x: P,
    pub y: P,
    pub z: P,
    pub w: P,
    pub square: P,
}

impl<P> MovingPoint<P>
where
    P: Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
    for<'a> &'a P: Mul<Output = P>,
{
    /// A polynomial that vanishes where the point is on `form`.
    ///
    /// The distance ρ from the axis is a square root, which is removed by squaring. So the equation
    /// also vanishes on a *second sheet*, where ρ is negative: the other nappe of a cone, or the
    /// other part of a torus that crosses its axis.
    pub fn equation(self, form: Form) -> P {
        let Self { x, y, z, w, square } = self;
        let rho_squared = || &x * &x + &y * &y;
        match form {
            Form::Plane | Form::Spline => z,
            Form::Sphere { radius } => square - w * (radius * radius),
            Form::Cylinder { radius } => rho_squared() - (&w * &w) * (radius * radius),
            Form::Cone { radius, sin, cos } => {
                // ρ·cos = radius·cos + z·sin.
                let right = w * (radius * cos) + z * sin;
                rho_squared() * (cos * cos) - &right * &right
            }
            Form::Torus { major, minor } => {
                // ρ² + z² + major² − minor² = 2·major·ρ.
                let left = square + w * (major * major - minor * minor);
                &left * &left - rho_squared() * (4.0 * major * major)
            }
        }
    }
}

/// The equation of `surface` along `origin + t·direction`.
pub(super) fn along_line(surface: &Surface, origin: &Point, direction: &Vector) -> Polynomial {
    let p = surface.frame.local(origin);
    let d = surface.frame.components(direction);
    let [x, y, z] = [0, 1, 2].map(|axis| Polynomial::new(&[p[axis], d[axis]]));
    let w = Polynomial::new(&[1.0]);
    let square = Polynomial::new(&[p.dot(&p), 2.0 * p.dot(&d), d.dot(&d)]);
    MovingPoint { x, y, z, w, square }.equation(surface.form)
}

/// Whether [`along_conic`] applies. An ellipse and a torus would need degree eight.
pub(super) fn is_quartic_along(surface: &Surface, conic: &Conic) -> bool {
    conic.is_circle() || !matches!(surface.form, Form::Torus { .. })
}

/// The equation of `surface` along `conic`, in the tangent of half its parameter.
pub(super) fn along_conic(surface: &Surface, conic: &Conic) -> Polynomial {
    // The point is c + a·cos t + b·sin t.
    let c = surface.frame.local(&conic.centre);
    let a = surface.frame.components(&conic.x) * conic.major;
    let b = surface.frame.components(&conic.y) * conic.minor;
    let [x, y, z] = [0, 1, 2].map(|axis| Polynomial::sinusoid(c[axis], a[axis], b[axis]));
    let w = Polynomial::sinusoid(1.0, 0.0, 0.0);
    // Only on a circle is the squared distance a sinusoid.
    if let Form::Sphere { radius } = surface.form
        && !conic.is_circle()
    {
        return &x * &x + &y * &y + &z * &z - (&w * &w) * (radius * radius);
    }
    let square = Polynomial::sinusoid(c.dot(&c) + a.dot(&a), 2.0 * c.dot(&a), 2.0 * c.dot(&b));
    MovingPoint { x, y, z, w, square }.equation(surface.form)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Frame;

    #[test]
    fn a_diameter_of_a_torus_has_four_zeros() {
        // (t² − 3²)·(t² − 7²).
        let torus = Surface::torus(Frame::WORLD, 5.0, 2.0);
        let equation = along_line(&torus, &Point::origin(), &Vector::x());
        assert_eq!(equation.coefficients[..], [441.0, 0.0, -58.0, 0.0, 1.0]);
    }
}
