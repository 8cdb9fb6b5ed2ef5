//! The equation of one analytic surface on another.
//!
//! A point of the swept surface is c + ρ(v)·(a·cos u + b·sin u) + h(v)·axis. Each coordinate is
//! thus a sum of products of a polynomial in u and one in v, and so is its squared distance from
//! any point. [`MovingPoint`] puts those into the other surface's equation.

use super::bivariate::Bivariate;
use crate::intersect::implicit::MovingPoint;
use crate::polynomial::Polynomial;
use crate::{Form, Surface};

/// A meridian as polynomials in v, or in tan(v/2) on a torus.
struct Meridian {
    /// The common denominator of the rest.
    denominator: Polynomial,
    /// The distance ρ from the axis.
    radius: Polynomial,
    /// The height h along the axis.
    height: Polynomial,
    /// ρ² + h².
    square: Polynomial,
}

impl Meridian {
    fn of(swept: &Surface) -> Self {
        if let Form::Torus { major, minor } = swept.form {
            return Self {
                denominator: Polynomial::sinusoid(1.0, 0.0, 0.0),
                radius: Polynomial::sinusoid(major, minor, 0.0),
                height: Polynomial::sinusoid(0.0, 0.0, minor),
                square: Polynomial::sinusoid(
                    major * major + minor * minor,
                    2.0 * major * minor,
                    0.0,
                ),
            };
        }
        let ([rho, _], [widening, rise]) = swept.meridian(0.0);
        Self {
            denominator: Polynomial::new(&[1.0]),
            radius: Polynomial::new(&[rho, widening]),
            height: Polynomial::new(&[0.0, rise]),
            square: Polynomial::new(&[rho * rho, 2.0 * rho * widening, 1.0]),
        }
    }

    /// `base(v) + ρ(v)·(cos·cos u + sin·sin u) + h(v)·rise`.
    fn revolved(&self, base: Polynomial, [cos, sin, rise]: [f64; 3]) -> Bivariate {
        constant_in_u(&(base + self.height.clone() * rise))
            + Bivariate::product(&Polynomial::sinusoid(0.0, cos, sin), &self.radius)
    }
}

/// A polynomial in v, over the denominator of the sinusoids in u.
fn constant_in_u(polynomial: &Polynomial) -> Bivariate {
    Bivariate::product(&Polynomial::sinusoid(1.0, 0.0, 0.0), polynomial)
}

/// The equation of `other` on `swept`, in tan(u/2) and in v or tan(v/2).
pub(super) fn on(swept: &Surface, other: &Surface) -> Bivariate {
    let meridian = Meridian::of(swept);
    let constant = |value: f64| meridian.denominator.clone() * value;

    let c = other.frame.local(&swept.frame.origin);
    let a = other.frame.components(&swept.frame.x);
    let b = other.frame.components(&swept.frame.y);
    let axis = other.frame.components(&swept.frame.z);
    let [x, y, z] = [0, 1, 2].map(|i| meridian.revolved(constant(c[i]), [a[i], b[i], axis[i]]));
    let w = constant_in_u(&meridian.denominator);
    let square = meridian.revolved(
        meridian.square.clone() + constant(c.dot(&c)),
        [2.0 * c.dot(&a), 2.0 * c.dot(&b), 2.0 * c.dot(&axis)],
    );
    MovingPoint { x, y, z, w, square }.equation(other.form)
}
