//! Areas and volumes from boundaries alone, by Green's theorem.
//!
//! A loop's *vector area* N = ½∮p × dp does not depend on the surface, and gives the area on a plane
//! or a cone. On a sphere the area is a solid angle. Elsewhere it is −∮f(v) du, where f is the
//! area per radian below v. The flux ∫(p − o)·n of a face, a third of which adds to a volume, follows
//! from its area and N on every surface but the torus, which has an integral of its own.
//!
//! On a closed surface a loop has two finite sides. Its area is signed so that the smaller counts:
//! positive if that is on its left. A face with no such loop gets the whole surface added.

use std::f64::consts::{PI, TAU};
use std::ops::{AddAssign, SubAssign};

use nalgebra::{Complex, Vector1, Vector3};

use crate::quadrature::integrate;
use crate::tolerance::{AREA_NOISE, PARALLEL, SHALLOW, TINY_LOOP};
use crate::{Bounds, Curve, Form, Point, SKEW, Span, Surface, Vector};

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

/// A closed path on a surface, added up one span at a time.
pub struct Circuit<'a> {
    /// Each span, whether it is run forward, the corner where the run begins, and the span's bulge.
    pub steps: &'a [(&'a Span, bool, Point, Vector)],
    /// A box around the path.
    pub bounds: Bounds,
}

fn wrapped(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).round()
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
        let chords = self.steps[1..].windows(2).map(|pair| (pair[0].2 - first).cross(&(pair[1].2 - first)) * 0.5);
        let normal = chords.chain(self.steps.iter().map(|step| step.3 * sign(step.1))).sum::<Vector>();
        let mut sums = Sums { normal, ..Sums::default() };
        let mut band = None;
        match surface.form {
            Form::Plane => sums.area = normal.dot(&surface.frame.z),
            _ if self.bounds.diameter() < TINY_LOOP * surface.radius_near(&first) => {
                let facing = surface.normal(&first);
                sums.area = normal.dot(&facing);
                sums.flux = sums.area * facing.dot(&(first - surface.frame.origin));
            }
            Form::Cone { sin, .. } if sin > SHALLOW => sums.area = -normal.dot(&surface.frame.z) / sin,
            Form::Sphere { radius } => sums.area = radius * radius * self.solid_angle(&surface.frame.origin, radius),
            _ => (sums.area, sums.flux, band) = self.swept_area(surface, tolerance),
        }
        if surface.is_closed() && !surface.is_ring() {
            // A loop that halves the surface encloses the face on either side of it.
            let [area, flux] = surface.totals();
            let extra = (sums.area / area - 0.5 - AREA_NOISE).ceil();
            (sums.area, sums.flux) = (sums.area - extra * area, sums.flux - extra * flux);
        }
        (sums, band.map_or(if sums.area > 0.0 { Role::Outer } else { Role::Hole }, Role::Band))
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
                best = Some((clearance(&pole), pole)).filter(|next| next.0 > best.0).unwrap_or(best);
            }
        }
        let pole = best.1.normalize();
        // Half a triangle's solid angle is the argument of this number, so a product sums them.
        let triangle =
            |a: &Vector, b: &Vector| Complex::new(1.0 + pole.dot(a) + a.dot(b) + b.dot(&pole), pole.dot(&a.cross(b)));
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
                    Vector1::new(pole.dot(&unit(&point).cross(&velocity)) / (radius * (1.0 + pole.dot(&unit(&point)))))
                };
                angle += sign(forward) * span.pieces().map(|[a, b]| integrate(swept, a, b, TINY_LOOP).x).sum::<f64>();
            }
        }
        angle + 2.0 * product.im.atan2(product.re)
    }

    /// −∮f du and −∮g du, and the way that the loop goes around the surface, if it does.
    fn swept_area(&self, surface: &Surface, tolerance: f64) -> (f64, f64, Option<bool>) {
        let frame = &surface.frame;
        let unwrap = |v: f64, near: f64| if surface.is_ring() { near + wrapped(v - near) } else { v };
        let latitude = |point: &Point, near: f64| {
            let (radial, z) = surface.split(&(point - frame.origin));
            unwrap(surface.latitude(radial.norm(), z), near)
        };
        // At an apex, the parameters are those of the direction in which the span leaves.
        let tip = |span: &Span, start: bool| {
            let (point, velocity) = span.curve.jet(if start { span.start } else { span.end });
            if !surface.is_apex(&point, tolerance) {
                return (surface.split(&(point - frame.origin)).0, latitude(&point, 0.0));
            }
            let (way, chord) = (velocity * sign(start), span.leave(start, TINY_LOOP * span.stride(start)));
            let aside = Some(surface.split(&way).0).filter(|aside| aside.norm() > PARALLEL.sqrt() * way.norm());
            let upper = surface.is_closed() && surface.pivot(&point, &chord, tolerance).dot(&frame.z) > 0.0;
            (aside.unwrap_or(surface.split(&chord).0), surface.latitudes()[usize::from(upper)])
        };
        let (first_spoke, first_v) = tip(self.steps[0].0, self.steps[0].1);
        let (mut total, mut v) = (Vector3::zeros(), first_v);
        let weights = |v: f64| {
            let [f, g] = surface.below(v);
            Vector3::new(f, g, 1.0)
        };
        let scale = self.bounds.diameter().powi(2).min(1.0) * TINY_LOOP;
        for (index, &(span, forward, ..)) in self.steps.iter().enumerate() {
            let level = match &span.curve {
                Curve::Conic(circle)
                    if surface.split(&circle.axis()).0.norm() <= AREA_NOISE
                        && surface.split(&(circle.centre - frame.origin)).0.norm() <= tolerance =>
                {
                    Some(circle)
                }
                _ => None,
            };
            if let Some(circle) = level {
                v = latitude(&circle.at(1.0, 0.0), v);
                total += weights(v) * (sign(forward) * circle.axis().dot(&frame.z).signum() * (span.end - span.start));
            } else if !span.is_straight()
                || surface.is_closed()
                || surface.split(&span.heading(&frame.origin)).0.norm() > AREA_NOISE
            {
                let mut pieces: smallvec::SmallVec<[_; 16]> = span.pieces().collect();
                if !forward {
                    pieces.reverse();
                }
                for [a, b] in pieces {
                    if surface.is_ring() {
                        v = latitude(&span.curve.point(0.5 * (a + b)), v);
                    }
                    let swept = |t: f64| {
                        let (point, velocity) = span.curve.jet(t);
                        let (radial, z) = surface.split(&(point - frame.origin));
                        let squared = radial.norm_squared();
                        let rho = if let Form::Cylinder { radius } = surface.form { radius } else { squared.sqrt() };
                        let rate = frame.z.dot(&radial.cross(&velocity)) / squared.max(tolerance * tolerance);
                        weights(unwrap(surface.latitude(rho, z), v)) * rate
                    };
                    total += integrate(swept, a, b, scale) * sign(forward);
                }
            }
            let next = self.steps[(index + 1) % self.steps.len()];
            if self.steps.len() > 1 || !span.is_closed() || surface.is_ring() {
                let ((leaving, w), (arriving, _)) = (tip(span, !forward), tip(next.0, next.1));
                v = unwrap(w, v);
                total += weights(v) * frame.z.dot(&leaving.cross(&arriving)).atan2(leaving.dot(&arriving));
            }
        }
        let turns = (total.z / TAU).round();
        let climbs = if surface.is_ring() { ((v - first_v) / TAU).round() } else { 0.0 };
        // On a ring f gains with each climb, which this term makes independent of where the loop starts.
        let [area, flux] = match surface.form {
            Form::Torus { .. } if climbs != 0.0 => {
                surface.totals().map(|whole| whole * climbs * frame.azimuth(&first_spoke) / TAU)
            }
            Form::Cone { .. } if turns != 0.0 => [TAU * turns * surface.below(surface.latitudes()[0])[0], 0.0],
            _ => [0.0; 2],
        };
        let banded =
            (surface.is_ring() || matches!(surface.form, Form::Cylinder { .. })) && (turns, climbs) != (0.0, 0.0);
        (area - total.x, flux - total.y, banded.then_some((turns, climbs) > (0.0, 0.0)))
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
                let flux = major * minor * (1.5 * v + 0.5 * sin * cos) + (major * major + minor * minor) * sin;
                [minor * (major * v + minor * sin), minor * flux]
            }
            Form::Plane | Form::Sphere { .. } => [0.0; 2],
        }
    }

    /// The area and the flux of a whole closed surface.
    pub fn totals(&self) -> [f64; 2] {
        match self.form {
            Form::Sphere { radius } => [4.0 * PI * radius * radius, 4.0 * PI * radius.powi(3)],
            _ => self.below(self.latitudes()[1]).map(|half| 2.0 * TAU * half),
        }
    }

    /// The area between two band loops that go opposite ways, or `None` if they face apart.
    pub fn band_area(&self, first: &Sums, second: &Sums) -> Option<f64> {
        let area = first.area + second.area;
        if self.is_ring() {
            let whole = self.totals()[0];
            Some(area + whole * (AREA_NOISE - area / whole).ceil())
        } else {
            (area > AREA_NOISE * (first.area.abs() + second.area.abs()) * 0.01).then_some(area)
        }
    }
}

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

    /// Whether the loops are those of one face: one outer loop, two bands or, on a closed surface, neither.
    pub fn is_one_face(&self, surface: &Surface) -> bool {
        matches!((self.outers, self.bands), (1, 0) | (0, 2)) || (surface.is_closed() && !self.is_enclosed())
    }

    /// How many times the whole of a closed surface is missing from the sums.
    #[inline]
    fn wraps(&self, surface: &Surface) -> f64 {
        match (surface.is_closed(), self.outers, self.bands) {
            (true, 0, 0) => 1.0,
            (true, 0, _) => (AREA_NOISE - self.sums.area / surface.totals()[0]).ceil(),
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
            Form::Torus { .. } => self.sums.flux + self.wraps(surface) * surface.totals()[1] + offset.dot(normal),
            Form::Cylinder { radius } => radius * self.sums.area + surface.split(&offset).0.dot(normal),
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
    fn add_assign(&mut self, ring: (Sums, Role)) {
        self.count(ring, 1);
    }
}

impl SubAssign<(Sums, Role)> for Tally {
    fn sub_assign(&mut self, ring: (Sums, Role)) {
        self.count(ring, -1);
    }
}
