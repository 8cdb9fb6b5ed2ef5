//! Areas and volumes from boundaries alone, by Green's theorem.
//!
//! A loop's *vector area* N = ½∮p × dp does not depend on the surface, and gives the area on a plane
//! or a cone. On a sphere the area is a solid angle. Elsewhere it is −∮f(v) du, where f is the
//! area per radian below v. The flux ∫(p − o)·n of a face, a third of which adds to a volume, follows
//! from its area and N on every surface but a torus or a spline, which has an integral of its own.
//!
//! On a closed surface a loop has two finite sides. Its area is signed so that the smaller counts:
//! positive if that is on its left. A face with no such loop gets the whole surface added.

mod tally;
mod walk;

use std::f64::consts::{PI, TAU};
pub use tally::Tally;

use nalgebra::{Complex, Vector1};

use crate::quadrature::integrate;
use crate::spline::{Spline, UvLoop};
use crate::tolerance::{AREA_NOISE, MEASURE, SHALLOW, TINY_LOOP};
use crate::{Bounds, Curve, Form, Point, SKEW, Span, Surface, Vector};
use walk::Walk;

/// What a loop is to the face on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It encloses the face.
    Outer,
    /// It goes around a cylinder or a ring, and encloses the face together with one that goes the other way.
    Band(bool),
    /// The face surrounds it.
    Hole,
}

/// The integrals around a loop.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    /// Its signed share of the face's area.
    pub area: f64,
    flux: f64,
    normal: Vector,
}

impl Sums {
    /// The integrals and the role of a loop with this vector area on `plane`. An area within `noise` is none.
    pub fn planar(normal: Vector, plane: &Surface, noise: f64) -> (Self, Role) {
        let area = normal.dot(&plane.frame.z);
        (
            Self {
                area,
                flux: 0.0,
                normal,
            },
            if area > noise {
                Role::Outer
            } else {
                Role::Hole
            },
        )
    }

    /// ½∮p × dp around the loop.
    pub fn vector_area(&self) -> Vector {
        self.normal
    }
}

/// A closed path on a surface, added up one span at a time.
pub struct Circuit<'a> {
    /// Each span, whether it is run forward, the corner where the run begins, and the span's bulge.
    pub steps: &'a [(&'a Span, bool, Point, Vector)],
    /// A box around the path.
    pub bounds: Bounds,
}

fn sign(forward: bool) -> f64 {
    if forward { 1.0 } else { -1.0 }
}

impl Circuit<'_> {
    /// The loop's integrals on `surface`, and its role. A `slit` runs along each of its spans both ways.
    pub fn measure(&self, surface: &Surface, slit: bool, tolerance: f64) -> (Sums, Role) {
        if slit {
            return (Sums::default(), Role::Hole);
        }
        let first = self.steps[0].2;
        let chords = self.steps[1..]
            .windows(2)
            .map(|pair| (pair[0].2 - first).cross(&(pair[1].2 - first)) * 0.5);
        let normal = chords
            .chain(self.steps.iter().map(|step| step.3 * sign(step.1)))
            .sum::<Vector>();
        let mut sums = Sums {
            normal,
            ..Sums::default()
        };
        let mut band = None;
        match surface.form {
            Form::Plane => sums.area = normal.dot(&surface.frame.z),
            _ if let Some(spline) = surface.spline() => {
                let copy = UvLoop::new(
                    spline,
                    self.steps.iter().map(|step| (step.0, step.1)),
                    tolerance,
                );
                let scale =
                    self.bounds.diameter().powi(2) * tolerance.sqrt().max(TINY_LOOP) / TINY_LOOP;
                [sums.area, sums.flux] = copy
                    .integral(&Spline::area_and_flux(surface.frame.origin), scale)
                    .into();
                let is_band = copy.turns() != [0.0; 2] && spline.axes()[1].poles[0].is_none();
                band = is_band.then_some(copy.turns() > [0.0; 2]);
            }
            _ if self.bounds.diameter() < TINY_LOOP * surface.radius_near(&first) => {
                let facing = surface.normal(&first);
                sums.area = normal.dot(&facing);
                sums.flux = sums.area * facing.dot(&(first - surface.frame.origin));
            }
            Form::Cone { sin, .. } if sin > SHALLOW => {
                sums.area = -normal.dot(&surface.frame.z) / sin
            }
            Form::Sphere { radius } => {
                sums.area = radius * radius * self.solid_angle(&surface.frame.origin, radius)
            }
            _ => (sums.area, sums.flux, band) = self.swept_area(surface, tolerance),
        }
        if surface.is_closed() && !surface.is_ring() {
            // A loop that halves the surface encloses the face on either side of it.
            let [area, flux] = surface.totals();
            let extra = (sums.area / area - 0.5 - surface.area_noise()).ceil();
            (sums.area, sums.flux) = (sums.area - extra * area, sums.flux - extra * flux);
        }
        (
            sums,
            band.map_or(
                if sums.area > 0.0 {
                    Role::Outer
                } else {
                    Role::Hole
                },
                Role::Band,
            ),
        )
    }

    /// The solid angle on the left, up to whole spheres: triangles from a pole, and a sector for each arc.
    fn solid_angle(&self, centre: &Point, radius: f64) -> f64 {
        let unit = |point: &Point| (point - centre) / radius;
        let hub = |span: &Span| match &span.curve {
            Curve::Conic(circle) if circle.is_circle() => {
                let height = unit(&circle.centre).dot(&circle.axis());
                Some((circle.axis() * height.signum(), height))
            }
            _ => None,
        };
        // The formulas fail opposite the pole, so it is chosen away from everything that they use.
        let clearance = |pole: &Vector| {
            let least = |&(span, _, corner, _): &(&Span, bool, Point, Vector)| match hub(span) {
                Some((hub, _)) => pole.dot(&unit(&corner)).min(pole.dot(&hub)),
                None => span
                    .pieces()
                    .flat_map(|[a, b]| [a, 0.5 * (a + b), b])
                    .map(|t| pole.dot(&unit(&span.curve.point(t))))
                    .fold(1.0, f64::min),
            };
            self.steps.iter().map(least).fold(1.0, f64::min)
        };
        let (skew, mut best) = (SKEW.normalize(), (-2.0, SKEW));
        for pole in [
            unit(&self.steps[0].2),
            skew,
            -skew,
            skew.yzx(),
            -skew.yzx(),
            Vector::new(skew.z, -skew.x, -skew.y),
            Vector::new(-skew.z, skew.x, skew.y),
        ] {
            if best.0 < -0.8 {
                best = Some((clearance(&pole), pole))
                    .filter(|next| next.0 > best.0)
                    .unwrap_or(best);
            }
        }
        let pole = best.1.normalize();
        // Half a triangle's solid angle is the argument of this number, so a product sums them.
        let triangle = |a: &Vector, b: &Vector| {
            Complex::new(
                1.0 + pole.dot(a) + a.dot(b) + b.dot(&pole),
                pole.dot(&a.cross(b)),
            )
        };
        let (mut product, mut angle) = (Complex::new(1.0, 0.0), 0.0);
        for (index, &(span, forward, corner, _)) in self.steps.iter().enumerate() {
            if let Some((hub, height)) = hub(span) {
                angle += sign(forward) * (span.end - span.start) * (height.signum() - height);
                product *= triangle(&unit(&corner), &hub)
                    * triangle(&hub, &unit(&self.steps[(index + 1) % self.steps.len()].2));
                product /= product.re.abs() + product.im.abs();
            } else {
                let swept = |t: f64| {
                    let (point, velocity) = span.curve.jet(t);
                    Vector1::new(
                        pole.dot(&unit(&point).cross(&velocity))
                            / (radius * (1.0 + pole.dot(&unit(&point)))),
                    )
                };
                angle += sign(forward)
                    * span
                        .pieces()
                        .map(|[a, b]| integrate(swept, a, b, TINY_LOOP).x)
                        .sum::<f64>();
            }
        }
        angle + 2.0 * product.im.atan2(product.re)
    }

    /// −∮f du and −∮g du, and the way that the loop goes around the surface, if it does.
    fn swept_area(&self, surface: &Surface, tolerance: f64) -> (f64, f64, Option<bool>) {
        let scale = self.bounds.diameter().powi(2) * TINY_LOOP.sqrt();
        let mut walk = Walk::new(surface, self.steps[0].0, self.steps[0].1, scale, tolerance);
        let (first_v, first_base) = (walk.v, walk.base);
        for (index, &(span, forward, ..)) in self.steps.iter().enumerate() {
            walk.follow(span, forward);
            if self.steps.len() > 1 || !span.is_closed() || surface.is_closed() {
                let next = self.steps[(index + 1) % self.steps.len()];
                walk.jump(&span.tip(!forward), &next.0.tip(next.1));
            }
        }
        let start = || self.steps[0].0.tip(self.steps[0].1);
        if walk.base != first_base {
            walk.rebase(first_base, &start());
        }
        let turns = (walk.total.z / TAU).round();
        let climbs = if surface.is_ring() {
            ((walk.v - first_v) / TAU).round()
        } else {
            0.0
        };
        let [area, flux] = match surface.form {
            // On a ring f gains with each climb, which this term makes independent of where the loop starts.
            Form::Torus { .. } if climbs != 0.0 => surface
                .totals()
                .map(|whole| whole * climbs * surface.parameters(&start()).0 / TAU),
            // A slim cone's area is counted from its apex, which may be too far away to put in the integrand.
            Form::Cone { .. } => surface.below(surface.latitudes()[0]).map(|least| {
                least
                    * if walk.at_apex {
                        walk.total.z
                    } else {
                        TAU * turns
                    }
            }),
            _ => [0.0; 2],
        };
        let banded = (surface.is_ring() || matches!(surface.form, Form::Cylinder { .. }))
            && (turns, climbs) != (0.0, 0.0);
        (
            area - walk.total.x,
            flux - walk.total.y,
            banded.then_some((turns, climbs) > (0.0, 0.0)),
        )
    }
}

impl Surface {
    /// The area and the flux about the origin, per radian of u, between v = 0 and `v`.
    #[inline]
    fn below(&self, v: f64) -> [f64; 2] {
        match self.form {
            Form::Cylinder { radius } => [radius * v, 0.0],
            Form::Cone { radius, sin, .. } => [v * (radius + 0.5 * v * sin), 0.0],
            Form::Torus { major, minor } => {
                let (sin, cos) = v.sin_cos();
                let flux = major * minor * (1.5 * v + 0.5 * sin * cos)
                    + (major * major + minor * minor) * sin;
                [minor * (major * v + minor * sin), minor * flux]
            }
            Form::Plane | Form::Sphere { .. } | Form::Spline => [0.0; 2],
        }
    }

    fn area_noise(&self) -> f64 {
        if self.spline().is_some() {
            MEASURE
        } else {
            AREA_NOISE
        }
    }

    /// The area and the flux of a whole closed surface.
    pub fn totals(&self) -> [f64; 2] {
        match self.form {
            Form::Sphere { radius } => [4.0 * PI * radius * radius, 4.0 * PI * radius.powi(3)],
            _ if let Some(spline) = self.spline() => spline.totals(),
            _ => self.below(self.latitudes()[1]).map(|half| 2.0 * TAU * half),
        }
    }

    /// The area between two band loops that go opposite ways, or `None` if they face apart.
    pub fn band_area(&self, first: &Sums, second: &Sums) -> Option<f64> {
        let area = first.area + second.area;
        if self.is_ring() {
            let whole = self.totals()[0];
            Some(area + whole * (self.area_noise() - area / whole).ceil())
        } else {
            let scale = first.area.abs()
                + second.area.abs()
                + self.spline().map_or(0.0, |spline| spline.size().powi(2));
            (area > self.area_noise() * scale * 0.01).then_some(area)
        }
    }
}
