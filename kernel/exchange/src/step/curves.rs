//! Points, frames and curves, in millimetres.

use locule_geometry::spline::{Knots, Weighted, weighted};
use locule_geometry::tolerance::{PARALLEL, REACH};
use locule_geometry::{Conic, Curve, Frame, Point, Span, Vector};

use super::entity::{Entity, LONGEST_CHAIN, Value};
use super::units::Units;
use crate::Result;
use crate::spline;

/// The work of one polynomial piece of a spline, as so many bytes read.
pub(super) const PIECE: usize = 600;

/// mm. The largest coordinate of any point. Some systems put the origin of a line or a plane at
/// 10¹⁰⁰ to stand for infinity; not far beyond that, products of coordinates overflow.
const FARTHEST_POINT: f64 = 1e102;

/// mm. The largest coordinate of a control point, and the largest radius of a conic. Either may be
/// well outside the solid.
const FARTHEST_CONTROL: f64 = 100.0 * REACH;

/// The largest weight of a control point, and the inverse of the smallest. Only ratios of weights
/// count, so this leaves room for any spline and keeps their products finite.
const HEAVIEST: f64 = 1e50;

fn triple(list: Value) -> Result<Vector> {
    let mut vector = Vector::zeros();
    for (slot, value) in vector.iter_mut().zip(list.list()?) {
        *slot = value.number()?;
    }
    Ok(vector)
}

pub(super) fn direction(value: Value) -> Result<Vector> {
    let entity = value.entity()?;
    let [_, ratios] = entity.of(&["DIRECTION"])?;
    let ratios = triple(ratios)?;
    if ratios.amax().is_normal() {
        Ok((ratios / ratios.amax()).normalize())
    } else {
        Err(entity.error("it is zero"))
    }
}

/// The direction of a `VECTOR`.
pub(super) fn heading(value: Value) -> Result<Vector> {
    direction(value.entity()?.of::<2>(&["VECTOR"])?[1])
}

/// The knots of a spline `entity` in one direction: those that are `listed` with their multiplicities, or else
/// those that its type implies.
pub(super) fn knots(
    entity: Entity,
    degree: Value,
    controls: usize,
    listed: Option<[Value; 2]>,
) -> Result<Knots> {
    let degree = degree.count(Knots::HIGHEST_DEGREE)?;
    let steps = (0..controls + degree + 1).map(|index| index as f64 - degree as f64);
    let is =
        |kind: &str| entity.is(&format!("{kind}_CURVE")) || entity.is(&format!("{kind}_SURFACE"));
    let last = controls.saturating_sub(degree) as f64;
    let values = match listed {
        Some([times, values]) => {
            let pairs = values
                .each(Value::number)?
                .into_iter()
                .zip(times.each(|times| times.count(degree + 2))?);
            pairs
                .flat_map(|(value, times)| std::iter::repeat_n(value, times))
                .collect()
        }
        None if is("UNIFORM") => steps.collect(),
        None if is("BEZIER") => steps
            .map(|step| (step.clamp(0.0, last) / degree as f64).ceil())
            .collect(),
        None => steps.map(|step| step.clamp(0.0, last)).collect(),
    };
    Knots::new(degree, values, controls).map_err(|problem| entity.error(problem))
}

/// The curve in space of a surface curve, or if that is left out, the first of its pcurves.
fn first_given<'a>(own: Value<'a>, pcurves: Value<'a>) -> Result<Entity<'a>> {
    match own.given() {
        Some(own) => own.entity(),
        None => pcurves.list()?.next().unwrap_or(own).entity(),
    }
}

impl Units {
    pub fn length(self, value: Value) -> Result<f64> {
        Ok(value.number()? * self.length)
    }

    pub fn point(self, value: Value) -> Result<Point> {
        self.point_within(value, FARTHEST_POINT)
    }

    fn point_within(self, value: Value, reach: f64) -> Result<Point> {
        let entity = value.entity()?;
        let [_, coordinates] = entity.of(&["CARTESIAN_POINT"])?;
        let point = triple(coordinates)? * self.length;
        if point.amax() > reach {
            return Err(entity.error(format_args!("it is not within ±{reach:e} mm")));
        }
        Ok(point.into())
    }

    /// The frame of a conic, which may be in a surface's parameters.
    pub fn conic_frame(self, value: Value) -> Result<Frame> {
        let entity = value.entity()?;
        if entity.kind() != "AXIS2_PLACEMENT_2D" {
            return self.frame(value);
        }
        let [_, origin, x] = entity.arguments()?;
        let x = x.given().map_or(Ok(Vector::x()), direction)?;
        if x.z != 0.0 {
            return Err(entity.error("its direction is not in the plane"));
        }
        Ok(Frame::new(self.point(origin)?, Vector::z(), x))
    }

    pub fn frame(self, value: Value) -> Result<Frame> {
        let [_, origin, z, x] = value.entity()?.of(&["AXIS2_PLACEMENT_3D"])?;
        let (origin, z) = (
            self.point(origin)?,
            z.given().map_or(Ok(Vector::z()), direction)?,
        );
        let x = x.given().map(direction).transpose()?;
        let across = x
            .into_iter()
            .chain([Vector::x(), Vector::y()])
            .find(|x| x.cross(&z).norm() > PARALLEL);
        Ok(Frame::new(origin, z, across.unwrap_or(Vector::y())))
    }

    /// A row of control points, with their `weights` if it is rational.
    pub fn controls(
        self,
        entity: Entity,
        points: Value,
        weights: Option<Value>,
    ) -> Result<Vec<Weighted>> {
        let points = points.each(|point| self.point_within(point, FARTHEST_CONTROL))?;
        let weights = weights.map_or(Ok(vec![1.0; points.len()]), |weights| {
            weights.each(Value::number)
        })?;
        if weights.len() != points.len() || weights.iter().any(|weight| *weight <= 0.0) {
            return Err(entity.error("each control point needs a positive weight"));
        }
        let is_usable = |weight: &f64| (HEAVIEST.recip()..=HEAVIEST).contains(weight);
        if !weights.iter().all(is_usable) {
            return Err(entity.error("a weight is too large or too small"));
        }
        Ok(points
            .into_iter()
            .zip(weights)
            .map(|(point, weight)| weighted(point, weight))
            .collect())
    }

    /// The knots and the control points of a spline curve.
    pub fn spline_curve(self, entity: Entity) -> Result<(Knots, Vec<Weighted>)> {
        let [degree, points] = entity.own("B_SPLINE_CURVE", 1)?;
        let weights = entity
            .is("RATIONAL_B_SPLINE_CURVE")
            .then(|| entity.own("RATIONAL_B_SPLINE_CURVE", 6));
        let controls = self.controls(
            entity,
            points,
            weights.transpose()?.map(|[weights]| weights),
        )?;
        let listed = entity
            .is("B_SPLINE_CURVE_WITH_KNOTS")
            .then(|| entity.own("B_SPLINE_CURVE_WITH_KNOTS", 6));
        entity.charge(PIECE * controls.len())?;
        let knots = knots(entity, degree, controls.len(), listed.transpose()?)?;
        Ok((knots, controls))
    }

    fn spline(self, entity: Entity) -> Result<Option<Span>> {
        let (knots, controls) = self.spline_curve(entity)?;
        Ok(spline::curve(&knots, &controls))
    }

    /// A parabola or a hyperbola, between the points of it that are level with `ends`.
    fn open_conic(self, entity: Entity, ends: &[Point]) -> Result<Option<Span>> {
        let [_, place, size] = entity.arguments()?;
        let (frame, size) = (self.conic_frame(place)?, self.length(size)?);
        let minor = entity
            .is("HYPERBOLA")
            .then(|| self.length(entity.arguments::<4>()?[3]))
            .transpose()?;
        let heights = ends.iter().map(|end| frame.local(end).y);
        let (low, high) = (
            heights.clone().fold(f64::INFINITY, f64::min),
            heights.fold(f64::NEG_INFINITY, f64::max),
        );
        let path = |fraction: f64| {
            let y = low + (high - low) * (1.1 * fraction - 0.05);
            frame.point(
                minor.map_or(y * y / (4.0 * size), |minor| size * (y / minor).hypot(1.0)),
                y,
                0.0,
            )
        };
        Ok(Span::along([path]))
    }

    /// Enough of a curve to hold `ends`, or `None` if it has no length; and whether it runs against the curve.
    pub fn curve(self, value: Value, ends: &[Point]) -> Result<(Option<Span>, bool)> {
        self.nested_curve(value.entity()?, ends, 0)
    }

    /// The same, for a curve that is part of `depth` others.
    pub fn nested_curve(
        self,
        mut entity: Entity,
        ends: &[Point],
        depth: usize,
    ) -> Result<(Option<Span>, bool)> {
        if depth > LONGEST_CHAIN {
            return Err(entity.cyclic());
        }
        let mut reversed = false;
        for _ in 0..LONGEST_CHAIN {
            let span = match entity.kind() {
                "LINE" => {
                    let [_, origin, vector] = entity.arguments()?;
                    let (origin, direction) = (self.point(origin)?, heading(vector)?);
                    // The file's origin can be very far away.
                    let origin = origin
                        + direction
                            * ends
                                .first()
                                .map_or(0.0, |end| (end - origin).dot(&direction));
                    Some(Span {
                        curve: Curve::Line { origin, direction },
                        start: 0.0,
                        end: 1.0,
                    })
                }
                kind @ ("CIRCLE" | "ELLIPSE") => {
                    let [_, place, first] = entity.arguments()?;
                    let second = if kind == "CIRCLE" {
                        first
                    } else {
                        entity.arguments::<4>()?[3]
                    };
                    let (frame, a, b) = (
                        self.conic_frame(place)?,
                        self.length(first)?,
                        self.length(second)?,
                    );
                    if a.max(b).max(frame.origin.coords.amax()) > FARTHEST_CONTROL {
                        let problem = format_args!("it is not within ±{FARTHEST_CONTROL:e} mm");
                        return Err(entity.error(problem));
                    }
                    let (x, y) = if a >= b {
                        (frame.x, frame.y)
                    } else {
                        (frame.y, -frame.x)
                    };
                    (a.min(b) > 0.0).then(|| {
                        Conic {
                            centre: frame.origin,
                            x,
                            y,
                            major: a.max(b),
                            minor: a.min(b),
                        }
                        .whole()
                    })
                }
                "PARABOLA" | "HYPERBOLA" => self.open_conic(entity, ends)?,
                "POLYLINE" => {
                    let points = entity.arguments::<2>()?[1]
                        .each(|point| self.point_within(point, FARTHEST_CONTROL))?;
                    entity.charge(PIECE * points.len())?;
                    let sides = points
                        .array_windows()
                        .map(|[a, b]| move |fraction: f64| a + (b - a) * fraction);
                    Span::along(sides).map(Span::simplified)
                }
                "TRIMMED_CURVE" => {
                    let [_, basis, _, _, agrees] = entity.arguments()?;
                    (entity, reversed) = (basis.entity()?, reversed == agrees.flag()?);
                    continue;
                }
                "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                    let [_, own, others] = entity.arguments()?;
                    entity = first_given(own, others)?;
                    continue;
                }
                "" if entity.is("SURFACE_CURVE") => {
                    let [own, others] = entity.of(&["SURFACE_CURVE"])?;
                    entity = first_given(own, others)?;
                    continue;
                }
                "B_SPLINE_CURVE_WITH_KNOTS"
                | "BEZIER_CURVE"
                | "UNIFORM_CURVE"
                | "QUASI_UNIFORM_CURVE" => self.spline(entity)?,
                "" if entity.is("B_SPLINE_CURVE") => self.spline(entity)?,
                "PCURVE" | "BOUNDED_PCURVE" => self.pcurve(entity, ends, depth + 1)?,
                "COMPOSITE_CURVE"
                | "COMPOSITE_CURVE_ON_SURFACE"
                | "BOUNDARY_CURVE"
                | "OUTER_BOUNDARY_CURVE" => self.composite(entity, ends, depth + 1)?,
                "" if entity.is("COMPOSITE_CURVE") => self.composite(entity, ends, depth + 1)?,
                _ => return Err(entity.unexpected("a line, a conic, a polyline or a spline")),
            };
            return Ok((span, reversed));
        }
        Err(entity.cyclic())
    }
}
