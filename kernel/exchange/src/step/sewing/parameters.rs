//! Curves and surfaces as the file parametrises them, which is how it trims them.

use locule_geometry::spline::{Knots, Weighted, unweighted};
use locule_geometry::{Point, Vector};
use nalgebra::{Rotation3, Unit};

use crate::Result;
use crate::step::curves::{PIECE, direction, knots};
use crate::step::entity::{Entity, LONGEST_CHAIN, Value};
use crate::step::units::Units;

/// One parameter of a curve or a surface.
#[derive(Clone, Default)]
pub(super) struct Range {
    /// The ends of its polynomial pieces; none if it is not of a spline.
    pub breaks: Vec<f64>,
    /// A full turn, if it is an angle.
    pub period: Option<f64>,
}

pub(super) struct ParametricCurve {
    pub point: Box<dyn Fn(f64) -> Point>,
    pub range: Range,
}

pub(super) struct ParametricSurface {
    pub point: Box<dyn Fn(f64, f64) -> Point>,
    pub ranges: [Range; 2],
}

impl Range {
    fn angle(units: Units) -> Self {
        Self {
            breaks: Vec::new(),
            period: Some(std::f64::consts::TAU / units.angle),
        }
    }

    /// All of it, unless it is endless.
    pub fn whole(&self) -> Option<[f64; 2]> {
        match (&self.breaks[..], self.period) {
            ([first, .., last], _) => Some([*first, *last]),
            (_, period) => period.map(|period| [0.0, period]),
        }
    }
}

/// The pieces of a spline along one parameter: the first control point and the knots of each.
struct Basis {
    degree: usize,
    pieces: Vec<(usize, Vec<f64>)>,
}

impl Basis {
    fn new(knots: &Knots) -> Self {
        let pieces = knots.pieces().map(|(first, own)| (first, own.to_vec()));
        Self {
            degree: knots.degree(),
            pieces: pieces.collect(),
        }
    }

    fn range(&self) -> Range {
        let mut breaks: Vec<f64> = self
            .pieces
            .iter()
            .map(|(_, own)| own[self.degree])
            .collect();
        breaks.extend(self.pieces.last().map(|(_, own)| own[self.degree + 1]));
        Range {
            breaks,
            period: None,
        }
    }

    /// The point at `t`, by de Boor's algorithm.
    fn blend(&self, t: f64, control: impl Fn(usize) -> Weighted) -> Weighted {
        let degree = self.degree;
        let after = self.pieces.partition_point(|(_, own)| own[degree] <= t);
        let (first, own) = &self.pieces[after.saturating_sub(1)];
        let mut points: Vec<Weighted> = (*first..=first + degree).map(control).collect();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let share = (t - own[index]) / (own[index + degree + 1 - level] - own[index]);
                points[index] = points[index - 1].lerp(&points[index], share);
            }
        }
        points[degree]
    }
}

/// Whether `entity` is a spline `CURVE` or `SURFACE`, as `what` says.
pub(super) fn is_spline(entity: Entity, what: &str) -> bool {
    entity.kinds().any(|kind| {
        let family = kind.trim_end_matches("_WITH_KNOTS").strip_suffix(what);
        matches!(
            family,
            Some("B_SPLINE_" | "BEZIER_" | "UNIFORM_" | "QUASI_UNIFORM_")
        )
    })
}

/// The arguments of the type `kind`, if `entity` is of it.
fn optional<'a, const N: usize>(
    entity: Entity<'a>,
    kind: &str,
    inherited: usize,
) -> Result<Option<[Value<'a>; N]>> {
    entity
        .is(kind)
        .then(|| entity.own(kind, inherited))
        .transpose()
}

fn vector(value: Value, units: Units) -> Result<Vector> {
    let [_, way, length] = value.entity()?.of(&["VECTOR"])?;
    Ok(direction(way)? * units.length(length)?)
}

/// What lends its parameters to a curve that only trims it, or puts it on a surface.
pub(super) fn basis_curve(mut entity: Entity<'_>) -> Result<Entity<'_>> {
    for _ in 0..LONGEST_CHAIN {
        if entity.kind() != "TRIMMED_CURVE" && !is_on_surface(entity) {
            return Ok(entity);
        }
        entity = entity.own::<1>("SURFACE_CURVE", 1)?[0].entity()?;
    }
    Err(entity.cyclic())
}

pub(super) fn is_on_surface(curve: Entity) -> bool {
    curve.is("SURFACE_CURVE")
        || matches!(
            curve.kind(),
            "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE"
        )
}

pub(super) fn curve(entity: Entity, units: Units) -> Result<ParametricCurve> {
    let entity = basis_curve(entity)?;
    let (point, range): (Box<dyn Fn(f64) -> Point>, _) = match entity.kind() {
        "LINE" => {
            let [_, origin, step] = entity.arguments()?;
            let (origin, step) = (units.point(origin)?, vector(step, units)?);
            (Box::new(move |t| origin + step * t), Range::default())
        }
        kind @ ("CIRCLE" | "ELLIPSE") => {
            let [_, place, first] = entity.arguments()?;
            let [second] = entity.own("", if kind == "CIRCLE" { 2 } else { 3 })?;
            let (frame, a, b) = (
                units.frame(place)?,
                units.length(first)?,
                units.length(second)?,
            );
            let point = move |t: f64| {
                let (sin, cos) = (t * units.angle).sin_cos();
                frame.point(a * cos, b * sin, 0.0)
            };
            (Box::new(point), Range::angle(units))
        }
        "POLYLINE" => {
            let points = units.controls(entity, entity.arguments::<2>()?[1], None)?;
            let last = points.len().saturating_sub(1) as f64;
            let values = (0..points.len() + 2).map(|index| (index as f64 - 1.0).clamp(0.0, last));
            let knots = Knots::new(1, values.collect(), points.len());
            return Ok(spline_curve(
                &knots.map_err(|problem| entity.error(problem))?,
                points,
            ));
        }
        _ if is_spline(entity, "CURVE") => {
            let [degree, points] = entity.own("B_SPLINE_CURVE", 1)?;
            let weights = optional(entity, "RATIONAL_B_SPLINE_CURVE", 6)?;
            let points = units.controls(entity, points, weights.map(|[weights]| weights))?;
            let listed = optional(entity, "B_SPLINE_CURVE_WITH_KNOTS", 6)?;
            return Ok(spline_curve(
                &knots(entity, degree, points.len(), listed)?,
                points,
            ));
        }
        _ => return Err(entity.unexpected("a line, a circle, an ellipse, a polyline or a spline")),
    };
    Ok(ParametricCurve { point, range })
}

fn spline_curve(knots: &Knots, controls: Vec<Weighted>) -> ParametricCurve {
    let basis = Basis::new(knots);
    ParametricCurve {
        range: basis.range(),
        point: Box::new(move |t| unweighted(&basis.blend(t, |index| controls[index]))),
    }
}

fn spline_surface(entity: Entity, units: Units) -> Result<ParametricSurface> {
    let [u_degree, v_degree, points] = entity.own("B_SPLINE_SURFACE", 1)?;
    let weights = match optional(entity, "RATIONAL_B_SPLINE_SURFACE", 8)? {
        Some([weights]) => weights.each(Ok)?,
        None => Vec::new(),
    };
    let mut rows = Vec::new();
    for (index, row) in points.list()?.enumerate() {
        rows.push(units.controls(entity, row, weights.get(index).copied())?);
    }
    let width = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != width) {
        return Err(entity.error("the rows of control points differ in length"));
    }
    entity.charge(PIECE * (rows.len() + width))?;
    let listed = optional::<4>(entity, "B_SPLINE_SURFACE_WITH_KNOTS", 8)?;
    let along = knots(
        entity,
        u_degree,
        rows.len(),
        listed.map(|all| [all[0], all[2]]),
    )?;
    let across = knots(entity, v_degree, width, listed.map(|all| [all[1], all[3]]))?;
    let (along, across) = (Basis::new(&along), Basis::new(&across));
    Ok(ParametricSurface {
        ranges: [along.range(), across.range()],
        point: Box::new(move |u, v| {
            unweighted(&along.blend(u, |row| across.blend(v, |column| rows[row][column])))
        }),
    })
}

/// A cylinder, a cone, a sphere or a torus. Its first parameter turns about its axis.
fn round_surface(entity: Entity, units: Units) -> Result<ParametricSurface> {
    let [_, place, radius] = entity.arguments()?;
    let (frame, radius) = (units.frame(place)?, units.length(radius)?);
    // The meridian has the radius and the height of an arc, and of a line besides.
    let (centre, arc, slope, rise) = match entity.kind() {
        "CYLINDRICAL_SURFACE" => (radius, 0.0, 0.0, units.length),
        "CONICAL_SURFACE" => {
            let angle = entity.arguments::<4>()?[3].number()? * units.angle;
            (radius, 0.0, angle.tan(), units.length)
        }
        "SPHERICAL_SURFACE" => (0.0, radius, 0.0, 0.0),
        _ => (radius, units.length(entity.arguments::<4>()?[3])?, 0.0, 0.0),
    };
    let meridian = if rise == 0.0 {
        Range::angle(units)
    } else {
        Range::default()
    };
    Ok(ParametricSurface {
        ranges: [Range::angle(units), meridian],
        point: Box::new(move |u, v| {
            let (sin, cos) = (v * units.angle).sin_cos();
            let from_axis = centre + arc * cos + slope * rise * v;
            frame.point(0.0, 0.0, arc * sin + rise * v) + frame.spoke(u * units.angle) * from_axis
        }),
    })
}

pub(super) fn surface(entity: Entity, units: Units) -> Result<ParametricSurface> {
    match entity.kind() {
        "PLANE" => {
            let frame = units.frame(entity.arguments::<2>()?[1])?;
            Ok(ParametricSurface {
                ranges: Default::default(),
                point: Box::new(move |u, v| frame.point(u * units.length, v * units.length, 0.0)),
            })
        }
        "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" | "SPHERICAL_SURFACE" | "TOROIDAL_SURFACE" => {
            round_surface(entity, units)
        }
        "SURFACE_OF_LINEAR_EXTRUSION" => {
            let [_, profile, step] = entity.arguments()?;
            let (profile, step) = (curve(profile.entity()?, units)?, vector(step, units)?);
            Ok(ParametricSurface {
                ranges: [profile.range, Range::default()],
                point: Box::new(move |u, v| (profile.point)(u) + step * v),
            })
        }
        "SURFACE_OF_REVOLUTION" => {
            let [_, profile, axis] = entity.arguments()?;
            let [_, origin, z] = axis.entity()?.of(&["AXIS1_PLACEMENT"])?;
            let (profile, origin) = (curve(profile.entity()?, units)?, units.point(origin)?);
            let z = Unit::new_unchecked(z.given().map_or(Ok(Vector::z()), direction)?);
            Ok(ParametricSurface {
                ranges: [Range::angle(units), profile.range],
                point: Box::new(move |u, v| {
                    let turn = Rotation3::from_axis_angle(&z, u * units.angle);
                    origin + turn * ((profile.point)(v) - origin)
                }),
            })
        }
        _ if is_spline(entity, "SURFACE") => spline_surface(entity, units),
        _ => {
            Err(entity.unexpected("an elementary surface, a spline, an extrusion or a revolution"))
        }
    }
}
