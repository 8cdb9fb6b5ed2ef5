//! Curves and surfaces as functions of the file's own parameters.
//!
//! The kernel's curves and surfaces have parameters of their own. Those of the file matter only
//! where it trims a curve by them, or draws a curve in a surface's parameters.

use std::f64::consts::TAU;

use locule_geometry::spline::{Knots, Weighted, unweighted};
use locule_geometry::{Frame, Point};
use nalgebra::{Rotation3, Unit};

use super::curves::direction;
use super::entity::{Entity, LONGEST_CHAIN, Value};
use super::units::Units;
use crate::Result;

/// The values that a parameter takes.
#[derive(Clone, Copy)]
pub(super) enum Domain {
    /// It is an angle, which repeats after this much.
    Periodic(f64),
    Bounded([f64; 2]),
    Endless,
}

pub(super) struct ParametricCurve {
    pub point: Box<dyn Fn(f64) -> Point>,
    pub domain: Domain,
    /// The values of the parameter at which polynomial pieces join.
    pub breaks: Vec<f64>,
}

pub(super) struct ParametricSurface {
    pub point: Box<dyn Fn(f64, f64) -> Point>,
    pub domains: [Domain; 2],
    /// The values of each parameter at which polynomial pieces join.
    pub breaks: [Vec<f64>; 2],
}

fn curve(domain: Domain, point: impl Fn(f64) -> Point + 'static) -> ParametricCurve {
    ParametricCurve {
        point: Box::new(point),
        domain,
        breaks: Vec::new(),
    }
}

fn surface(domains: [Domain; 2], point: impl Fn(f64, f64) -> Point + 'static) -> ParametricSurface {
    ParametricSurface {
        point: Box::new(point),
        domains,
        breaks: Default::default(),
    }
}

/// The polynomial pieces of a spline in one direction.
struct Pieces {
    degree: usize,
    /// The first control point of each, and the knots that bear on it.
    windows: Vec<(usize, Vec<f64>)>,
    /// Where each begins, and where the last ends.
    breaks: Vec<f64>,
}

impl Pieces {
    fn new(entity: Entity, knots: &Knots) -> Result<Self> {
        let degree = knots.degree();
        let mut windows = Vec::new();
        let mut breaks = Vec::new();
        for (first, own) in knots.pieces() {
            breaks.pop();
            breaks.extend([own[degree], own[degree + 1]]);
            windows.push((first, own.to_vec()));
        }
        if windows.is_empty() {
            return Err(entity.error("the spline's knots do not ascend"));
        }
        Ok(Self {
            degree,
            windows,
            breaks,
        })
    }

    fn domain(&self) -> Domain {
        Domain::Bounded([self.breaks[0], self.breaks[self.windows.len()]])
    }

    /// The value at `t`, by de Boor's rule.
    fn value(&self, t: f64, control: impl Fn(usize) -> Weighted) -> Weighted {
        let piece = self.breaks[1..self.windows.len()].partition_point(|knot| *knot <= t);
        let (first, knots) = &self.windows[piece];
        let mut row: Vec<Weighted> = (*first..=first + self.degree).map(control).collect();
        for level in 1..=self.degree {
            for index in (level..=self.degree).rev() {
                let width = knots[index + self.degree + 1 - level] - knots[index];
                row[index] = row[index - 1].lerp(&row[index], (t - knots[index]) / width);
            }
        }
        row[self.degree]
    }
}

impl Units {
    /// The length of a `VECTOR`.
    fn magnitude(self, vector: Value) -> Result<f64> {
        self.length(vector.entity()?.of::<3>(&["VECTOR"])?[2])
    }

    /// The frame about an `AXIS1_PLACEMENT`.
    pub fn axis(self, value: Value) -> Result<Frame> {
        let [_, origin, z] = value.entity()?.of(&["AXIS1_PLACEMENT"])?;
        let z = z.given().map_or(Ok(Frame::WORLD.z), direction)?;
        Ok(Frame::about(self.point(origin)?, z))
    }

    /// A trimmed curve is given with the parameter of its basis.
    pub fn parametric_curve(self, mut entity: Entity) -> Result<ParametricCurve> {
        for _ in 0..LONGEST_CHAIN {
            match entity.kind() {
                "TRIMMED_CURVE" => entity = entity.arguments::<2>()?[1].entity()?,
                _ if is_on_surface(entity) => {
                    entity = entity.own::<1>("SURFACE_CURVE", 1)?[0].entity()?;
                }
                _ => return self.basic_curve(entity),
            }
        }
        Err(entity.cyclic())
    }

    fn basic_curve(self, entity: Entity) -> Result<ParametricCurve> {
        let kind = entity.kind();
        Ok(match kind {
            "LINE" => {
                let [_, origin, vector] = entity.arguments()?;
                let origin = self.point(origin)?;
                let step = super::curves::heading(vector)? * self.magnitude(vector)?;
                curve(Domain::Endless, move |t| origin + step * t)
            }
            "CIRCLE" | "ELLIPSE" | "PARABOLA" | "HYPERBOLA" => {
                let [_, place, first] = entity.arguments()?;
                let (frame, a) = (self.conic_frame(place)?, self.length(first)?);
                let b = match kind {
                    "CIRCLE" | "PARABOLA" => a,
                    _ => self.length(entity.arguments::<4>()?[3])?,
                };
                let at = move |x: f64, y: f64| frame.point(a * x, b * y, 0.0);
                match kind {
                    "PARABOLA" => curve(Domain::Endless, move |t| at(t * t, 2.0 * t)),
                    "HYPERBOLA" => curve(Domain::Endless, move |t| at(t.cosh(), t.sinh())),
                    _ => curve(Domain::Periodic(TAU / self.angle), move |t| {
                        at((t * self.angle).cos(), (t * self.angle).sin())
                    }),
                }
            }
            "POLYLINE" => {
                let points = entity.arguments::<2>()?[1].each(|point| self.point(point))?;
                let Some(last) = points.len().checked_sub(2) else {
                    return Err(entity.error("it needs at least two points"));
                };
                let breaks = (0..points.len()).map(|corner| corner as f64).collect();
                let sides = curve(Domain::Bounded([0.0, (last + 1) as f64]), move |t| {
                    let side = (t as usize).min(last);
                    points[side].lerp(&points[side + 1], t - side as f64)
                });
                ParametricCurve { breaks, ..sides }
            }
            _ if is_spline(entity, "CURVE") => {
                let (knots, controls) = self.spline_curve(entity)?;
                let pieces = Pieces::new(entity, &knots)?;
                let breaks = pieces.breaks.clone();
                let smooth = curve(pieces.domain(), move |t| {
                    unweighted(&pieces.value(t, |index| controls[index]))
                });
                ParametricCurve { breaks, ..smooth }
            }
            _ => return Err(entity.unexpected("a line, a conic, a polyline or a spline")),
        })
    }

    pub fn parametric_surface(self, entity: Entity) -> Result<ParametricSurface> {
        let turn = Domain::Periodic(TAU / self.angle);
        Ok(match entity.kind() {
            "PLANE" => {
                let frame = self.frame(entity.arguments::<2>()?[1])?;
                surface([Domain::Endless; 2], move |u, v| {
                    frame.point(u * self.length, v * self.length, 0.0)
                })
            }
            "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" => {
                let [_, place, radius] = entity.arguments()?;
                let (frame, radius) = (self.frame(place)?, self.length(radius)?);
                let mut slope = 0.0;
                if entity.kind() == "CONICAL_SURFACE" {
                    slope = (entity.arguments::<4>()?[3].number()? * self.angle).tan();
                }
                surface([turn, Domain::Endless], move |u, v| {
                    let z = v * self.length;
                    self.turned(&frame, u, radius + z * slope, z)
                })
            }
            "SPHERICAL_SURFACE" | "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let [_, place, first] = entity.arguments()?;
                let (frame, mut major, mut minor) = (self.frame(place)?, 0.0, self.length(first)?);
                if entity.kind() != "SPHERICAL_SURFACE" {
                    (major, minor) = (minor, self.length(entity.arguments::<4>()?[3])?);
                }
                surface([turn; 2], move |u, v| {
                    let (sin, cos) = (v * self.angle).sin_cos();
                    self.turned(&frame, u, major + minor * cos, minor * sin)
                })
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let [_, profile, vector] = entity.arguments()?;
                let profile = self.parametric_curve(profile.entity()?)?;
                let step = super::curves::heading(vector)? * self.magnitude(vector)?;
                let domains = [profile.domain, Domain::Endless];
                let breaks = [profile.breaks, Vec::new()];
                let swept = surface(domains, move |u, v| (profile.point)(u) + step * v);
                ParametricSurface { breaks, ..swept }
            }
            "SURFACE_OF_REVOLUTION" => {
                let [_, profile, axis] = entity.arguments()?;
                let profile = self.parametric_curve(profile.entity()?)?;
                let frame = self.axis(axis)?;
                let axis = Unit::new_unchecked(frame.z);
                let breaks = [Vec::new(), profile.breaks];
                let swept = surface([turn, profile.domain], move |u, v| {
                    let rotation = Rotation3::from_axis_angle(&axis, u * self.angle);
                    frame.origin + rotation * ((profile.point)(v) - frame.origin)
                });
                ParametricSurface { breaks, ..swept }
            }
            _ if is_spline(entity, "SURFACE") => {
                let (knots, controls) = self.spline_net(entity)?;
                let along = Pieces::new(entity, &knots[0])?;
                let across = Pieces::new(entity, &knots[1])?;
                let breaks = [along.breaks.clone(), across.breaks.clone()];
                let smooth = surface([along.domain(), across.domain()], move |u, v| {
                    let row = |row: usize| across.value(v, |column| controls[row][column]);
                    unweighted(&along.value(u, row))
                });
                ParametricSurface { breaks, ..smooth }
            }
            _ => {
                let wanted = "an elementary surface, a spline, an extrusion or a revolution";
                return Err(entity.unexpected(wanted));
            }
        })
    }

    /// The point at a `radius` and a height, turned by the file's angle `u`.
    fn turned(self, frame: &Frame, u: f64, radius: f64, z: f64) -> Point {
        let (sin, cos) = (u * self.angle).sin_cos();
        frame.point(radius * cos, radius * sin, z)
    }
}

/// Whether `curve` only says which surfaces another curve is on.
pub(super) fn is_on_surface(curve: Entity) -> bool {
    curve.is("SURFACE_CURVE")
        || matches!(
            curve.kind(),
            "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE"
        )
}

/// Whether `entity` is any kind of spline `CURVE`, or of spline `SURFACE`.
pub(super) fn is_spline(entity: Entity, what: &str) -> bool {
    let is = |kind: &&str| entity.is(&format!("{kind}_{what}"));
    ["B_SPLINE", "BEZIER", "UNIFORM", "QUASI_UNIFORM"]
        .iter()
        .any(is)
        || entity.is(&format!("B_SPLINE_{what}_WITH_KNOTS"))
}
