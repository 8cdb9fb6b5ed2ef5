//! The solid angle on the left of a loop on a sphere, up to whole spheres.
//!
//! It is the sum of what each coedge subtends together with one *pole*. For a circular arc, that is
//! a sector about the arc's own centre on the sphere, and two triangles that join it to the pole.
//! For any other curve it is an integral. All vectors here are on the unit sphere.

use nalgebra::{Complex, Vector1};

use super::{Circuit, sign};
use crate::quadrature::integrate;
use crate::tolerance::TINY_LOOP;
use crate::{Curve, Point, SKEW, Span, Vector};

/// The formulas fail opposite the pole. A pole is good enough if the cosine of its angle with every
/// point that they use is at least this.
const ENOUGH_CLEARANCE: f64 = -0.8;

/// A clearance that is below any cosine.
const WORSE_THAN_ANY: f64 = -2.0;

pub(super) fn on_left(circuit: &Circuit, centre: Point, radius: f64) -> f64 {
    let sphere = Sphere { centre, radius };
    let pole = sphere.choose_pole(circuit);
    // Half a triangle's solid angle is the argument of this number, so a product sums them.
    let triangle = |a: &Vector, b: &Vector| {
        Complex::new(
            1.0 + pole.dot(a) + a.dot(b) + b.dot(&pole),
            pole.dot(&a.cross(b)),
        )
    };
    let mut triangles = Complex::new(1.0, 0.0);
    let mut angle = 0.0;
    for (index, coedge) in circuit.coedges().enumerate() {
        let span = coedge.span;
        if let Some(Cap { middle, height }) = sphere.cap_of(span) {
            angle += sign(coedge.forward) * (span.end - span.start) * (height.signum() - height);
            let from = sphere.unit(&coedge.vertex);
            let to = sphere.unit(&circuit.coedge_after(index).vertex);
            triangles *= triangle(&from, &middle) * triangle(&middle, &to);
            triangles /= triangles.re.abs() + triangles.im.abs();
        } else {
            angle += sign(coedge.forward) * sphere.subtended(span, &pole);
        }
    }
    angle + 2.0 * triangles.im.atan2(triangles.re)
}

struct Sphere {
    centre: Point,
    radius: f64,
}

/// The smaller of the two parts into which a circle cuts the sphere.
struct Cap {
    middle: Vector,
    /// The signed height of the circle along its own axis.
    height: f64,
}

impl Sphere {
    fn unit(&self, point: &Point) -> Vector {
        (point - self.centre) / self.radius
    }

    fn cap_of(&self, span: &Span) -> Option<Cap> {
        match &span.curve {
            Curve::Conic(circle) if circle.is_circle() => {
                let height = self.unit(&circle.centre).dot(&circle.axis());
                Some(Cap {
                    middle: circle.axis() * height.signum(),
                    height,
                })
            }
            _ => None,
        }
    }

    /// The first of some fixed candidates that is good enough, or else the best of them.
    fn choose_pole(&self, circuit: &Circuit) -> Vector {
        let skew = SKEW.normalize();
        let across = Vector::new(skew.z, -skew.x, -skew.y);
        let first_vertex = self.unit(&circuit.coedge(0).vertex);
        let mut best = SKEW;
        let mut best_clearance = WORSE_THAN_ANY;
        for pole in [
            first_vertex,
            skew,
            -skew,
            skew.yzx(),
            -skew.yzx(),
            across,
            -across,
        ] {
            let clearance = self.clearance(circuit, &pole);
            if clearance > best_clearance {
                best = pole;
                best_clearance = clearance;
            }
            if best_clearance >= ENOUGH_CLEARANCE {
                break;
            }
        }
        best.normalize()
    }

    /// The least cosine of the angle between `pole` and the points that the formulas use.
    fn clearance(&self, circuit: &Circuit, pole: &Vector) -> f64 {
        let mut least = 1.0f64;
        for coedge in circuit.coedges() {
            if let Some(cap) = self.cap_of(coedge.span) {
                least = least
                    .min(pole.dot(&self.unit(&coedge.vertex)))
                    .min(pole.dot(&cap.middle));
                continue;
            }
            for [a, b] in coedge.span.pieces() {
                for t in [a, 0.5 * (a + b), b] {
                    least = least.min(pole.dot(&self.unit(&coedge.span.curve.point(t))));
                }
            }
        }
        least
    }

    /// The solid angle that the great arcs from `pole` to the points of `span` sweep.
    fn subtended(&self, span: &Span, pole: &Vector) -> f64 {
        let rate = |t: f64| {
            let (point, velocity) = span.curve.jet(t);
            let unit = self.unit(&point);
            Vector1::new(pole.dot(&unit.cross(&velocity)) / (self.radius * (1.0 + pole.dot(&unit))))
        };
        span.pieces()
            .map(|[a, b]| integrate(rate, a, b, TINY_LOOP).x)
            .sum()
    }
}
