//! Areas and volumes from boundaries alone, by Green's theorem.
//!
//! A loop's *vector area* N = ½∮p × dp does not depend on the surface, and gives the area on a
//! plane or a cone. On a sphere the area is a solid angle. Elsewhere it is −∮f(v) du, where f is
//! the area per radian below v. The flux ∫(p − o)·n of a face, a third of which adds to a volume,
//! follows from its area and N on every surface but a torus or a spline, which has an integral of
//! its own.
//!
//! On a closed surface a loop has two finite sides. Its area is signed so that the smaller counts:
//! positive if that is on its left. A face with no such loop gets the whole surface added.

mod revolved;
mod solid_angle;
mod survey;
mod tally;

use std::f64::consts::{PI, TAU};

pub use self::survey::Survey;
pub use self::tally::Tally;
use crate::spline::{Spline, UvLoop};
use crate::tolerance::{AREA_NOISE, FAR, MEASURE, ROUNDING, SHALLOW, TINY_LOOP};
use crate::{Bounds, Form, Point, SKEW, Span, Surface, Vector};

/// Relative to the noise in the areas of two band loops: the least area between them.
const THINNEST_BAND: f64 = 0.01;

/// Relative to a surface's distance from the origin: the error in a loop's place that is allowed for.
const FAR_NOISE: f64 = 10.0 * ROUNDING;

/// What a loop is to the face on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It encloses the face.
    Outer,
    /// It goes around a cylinder or a ring torus, and encloses the face together with one that goes
    /// the other way.
    Band(bool),
    /// The face surrounds it.
    Hole,
}

impl Role {
    /// The role of a loop that does not go around its surface. An area within `noise` is none.
    fn of_area(area: f64, noise: f64) -> Self {
        if area > noise {
            Self::Outer
        } else {
            Self::Hole
        }
    }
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
    /// The integrals and the role of a loop with this vector area on `plane`. An area within
    /// `noise` is none.
    pub fn planar(normal: Vector, plane: &Surface, noise: f64) -> (Self, Role) {
        let area = normal.dot(&plane.frame.z);
        (
            Self {
                area,
                flux: 0.0,
                normal,
            },
            Role::of_area(area, noise),
        )
    }

    /// ½∮p × dp around the loop.
    pub fn vector_area(&self) -> Vector {
        self.normal
    }
}

/// A closed path on a surface, added up one span at a time.
pub struct Circuit<'a> {
    /// For each coedge: its span, whether it goes forward, the vertex where it begins, and the
    /// span's bulge.
    pub steps: &'a [(&'a Span, bool, Point, Vector)],
    /// A box around the path.
    pub bounds: Bounds,
}

fn sign(forward: bool) -> f64 {
    if forward { 1.0 } else { -1.0 }
}

/// One of the steps of a [`Circuit`].
#[derive(Clone, Copy)]
struct Coedge<'a> {
    span: &'a Span,
    forward: bool,
    /// The vertex at which it begins.
    vertex: Point,
    /// See [`Span::bulge`].
    bulge: Vector,
}

/// What is integrated around a loop on a curved surface.
struct Integrals {
    area: f64,
    flux: f64,
    /// Which way the loop goes around the surface, if it does.
    band: Option<bool>,
}

impl Integrals {
    fn of_area(area: f64) -> Self {
        Self {
            area,
            flux: 0.0,
            band: None,
        }
    }
}

impl<'a> Circuit<'a> {
    /// The loop's integrals on `surface`, and its role. A `slit` runs along each of its spans both
    /// ways.
    pub fn measure(&self, surface: &Surface, slit: bool, tolerance: f64) -> (Sums, Role) {
        if slit {
            return (Sums::default(), Role::Hole);
        }
        let normal = self.vector_area();
        Self::settle(surface, self.integrals(surface, &normal, tolerance), normal)
    }

    /// The sums and the role of a loop with these `integrals`, whose vector area is `normal`.
    #[inline]
    fn settle(surface: &Surface, integrals: Integrals, normal: Vector) -> (Sums, Role) {
        let Integrals {
            mut area,
            mut flux,
            band,
        } = integrals;
        if surface.is_closed() && !surface.is_ring() {
            // Whole surfaces are taken off until the smaller side is left. A loop that halves the
            // surface encloses the face on either side of it.
            let [whole_area, whole_flux] = surface.totals();
            let mut noise = surface.area_noise();
            // On a spline the noise can exceed the area between two such loops, which then must not
            // both enclose their face. So only those that face one way do.
            if surface.spline().is_some() && normal.dot(&SKEW) < 0.0 {
                noise = -noise;
            }
            let wholes = (area / whole_area - 0.5 - noise).ceil();
            area -= wholes * whole_area;
            flux -= wholes * whole_flux;
        }
        let role = match band {
            Some(way) => Role::Band(way),
            None => Role::of_area(area, 0.0),
        };
        (Sums { area, flux, normal }, role)
    }

    #[inline]
    fn coedge(&self, index: usize) -> Coedge<'a> {
        let (span, forward, vertex, bulge) = self.steps[index];
        Coedge {
            span,
            forward,
            vertex,
            bulge,
        }
    }

    fn coedge_after(&self, index: usize) -> Coedge<'a> {
        self.coedge((index + 1) % self.steps.len())
    }

    #[inline]
    fn coedges(&self) -> impl Iterator<Item = Coedge<'a>> {
        (0..self.steps.len()).map(|index| self.coedge(index))
    }

    /// The vector area of the polygon of its vertices, plus that between each span and its chord.
    fn vector_area(&self) -> Vector {
        let first = self.coedge(0).vertex;
        let mut sum = Vector::zeros();
        for index in 2..self.steps.len() {
            sum += (self.coedge(index - 1).vertex - first)
                .cross(&(self.coedge(index).vertex - first))
                * 0.5;
        }
        for coedge in self.coedges() {
            sum += coedge.bulge * sign(coedge.forward);
        }
        sum
    }

    fn integrals(&self, surface: &Surface, vector_area: &Vector, tolerance: f64) -> Integrals {
        if surface.is_plane() {
            return Integrals::of_area(vector_area.dot(&surface.frame.z));
        }
        if let Some(spline) = surface.spline() {
            return self.integrals_on_spline(spline, surface.frame.origin, tolerance);
        }
        let first = self.coedge(0).vertex;
        if self.bounds.diameter() < TINY_LOOP * surface.radius_near(&first) {
            let normal = surface.normal(&first);
            let area = vector_area.dot(&normal);
            return Integrals {
                area,
                flux: area * normal.dot(&(first - surface.frame.origin)),
                band: None,
            };
        }
        match surface.form {
            Form::Cone { sin, .. } if sin > SHALLOW => {
                Integrals::of_area(-vector_area.dot(&surface.frame.z) / sin)
            }
            Form::Sphere { radius } => Integrals::of_area(
                radius * radius * solid_angle::on_left(self, surface.frame.origin, radius),
            ),
            _ => revolved::integrals(self, surface, tolerance),
        }
    }

    fn integrals_on_spline(&self, spline: &Spline, origin: Point, tolerance: f64) -> Integrals {
        let (uv_loop, scale) = self.copy_onto(spline, tolerance);
        let [area, flux] = uv_loop
            .integral(&Spline::area_and_flux(origin), scale)
            .into();
        let band = band_of(&uv_loop, spline);
        Integrals { area, flux, band }
    }

    /// The loop in the parameters of `spline`, and the scale below which integrals over it are
    /// not resolved.
    fn copy_onto<'s>(&self, spline: &'s Spline, tolerance: f64) -> (UvLoop<'s>, f64) {
        let coedges = self.coedges().map(|coedge| (coedge.span, coedge.forward));
        let scale = self.bounds.diameter().powi(2) * tolerance.sqrt().max(TINY_LOOP) / TINY_LOOP;
        (UvLoop::new(spline, coedges, tolerance), scale)
    }
}

/// Which way a loop goes around `spline`, if it does. One around a pole encloses the face by
/// itself, and is no band.
fn band_of(uv_loop: &UvLoop, spline: &Spline) -> Option<bool> {
    let is_band = uv_loop.turns() != [0.0; 2] && spline.axes()[1].poles[0].is_none();
    is_band.then_some(uv_loop.turns() > [0.0; 2])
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
            return MEASURE;
        }
        // Far from the origin, the rounding of the loop's own points is the greater part.
        let distance = self.frame.origin.coords.amax();
        if distance <= FAR {
            return AREA_NOISE;
        }
        AREA_NOISE.max(FAR_NOISE * distance / self.girth(&self.frame.origin))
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
            (area > self.area_noise() * scale * THINNEST_BAND).then_some(area)
        }
    }
}
