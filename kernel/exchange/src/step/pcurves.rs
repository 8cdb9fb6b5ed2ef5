//! Curves that are given only in the parameters of a surface. They are mapped into space.
//!
//! A point in the parameters is held as a point in space, with u for x and v for y.

use locule_geometry::tolerance::PARALLEL;
use locule_geometry::{Curve, Point, Span, Vector};

use super::bounded::{Directed, ranges};
use super::curves::{PIECE, heading};
use super::entity::{Entity, LONGEST_CHAIN};
use super::parametric::{Domain, ParametricSurface};
use super::units::Units;
use crate::Result;

/// The parts into which each period of an angle is cut, so that each is a gentle arc.
const PARTS_PER_TURN: f64 = 4.0;

/// The basis of a pcurve, and its curve in that surface's parameters.
pub(super) fn parts_of(pcurve: Entity) -> Result<(Entity, Entity)> {
    let [_, basis, representation] = pcurve.arguments()?;
    let [_, items] = representation.entity()?.arguments()?;
    let curve = items.list()?.next().unwrap_or(items).entity()?;
    // A trimmed surface is taken to keep the parameters of its basis.
    let mut basis = basis.entity()?;
    for _ in 0..LONGEST_CHAIN {
        if basis.kind() != "RECTANGULAR_TRIMMED_SURFACE" {
            return Ok((basis, curve));
        }
        basis = basis.arguments::<2>()?[1].entity()?;
    }
    Err(basis.cyclic())
}

impl Units {
    /// The units of a curve in a surface's parameters, whose coordinates are plain numbers.
    pub fn of_parameters(self) -> Self {
        Self {
            length: 1.0,
            ..self
        }
    }

    /// Enough of a pcurve to hold `ends`, running its way. It is part of `depth` other curves.
    pub fn pcurve(self, entity: Entity, ends: &[Point], depth: usize) -> Result<Option<Span>> {
        let (basis, flat) = parts_of(entity)?;
        if basis.kind() == "PLANE" {
            // The parameters of a plane are lengths, so the curve has only to be placed.
            let frame = self.frame(basis.arguments::<2>()?[1])?;
            let ends: Vec<Point> = ends.iter().map(|end| frame.local(end).into()).collect();
            let directed = if matches!(flat.kind(), "LINE" | "PARABOLA" | "HYPERBOLA") {
                let (span, reversed) = self.nested_curve(flat, &ends, depth)?;
                span.map(|span| (span, reversed))
            } else {
                self.bounded(flat, &ends, depth)?
            };
            return Ok(match directed {
                Some((span, false)) => Some(span.placed(&frame)),
                Some(backward) => mapped(&backward, &ranges(&backward), &|at| frame.place(&at)),
                None => None,
            });
        }
        let surface = self.parametric_surface(basis)?;
        let directed = if flat.kind() == "LINE" {
            Some((self.clipped_line(flat, &surface, ends)?, false))
        } else {
            self.of_parameters().bounded(flat, &[], depth)?
        };
        let Some(directed) = directed else {
            return Ok(None);
        };
        let mut parts = Vec::new();
        for range in ranges(&directed) {
            let [from, to] = range.map(|t| directed.0.curve.point(t));
            let count = part_count(&surface, &from, &to);
            entity.charge(count.saturating_mul(PIECE).min(u32::MAX as usize))?;
            let at = |part: usize| range[0] + (range[1] - range[0]) * part as f64 / count as f64;
            parts.extend((0..count).map(|part| [at(part), at(part + 1)]));
        }
        Ok(mapped(&directed, &parts, &|at| (surface.point)(at.x, at.y)))
    }

    /// The part of an endless line that is on `surface` and can hold `ends`.
    fn clipped_line(
        self,
        line: Entity,
        surface: &ParametricSurface,
        ends: &[Point],
    ) -> Result<Span> {
        let [_, origin, vector] = line.arguments()?;
        let (origin, direction) = (self.of_parameters().point(origin)?, heading(vector)?);
        let (mut start, mut end) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut periods = Vec::new();
        for axis in 0..2 {
            if direction[axis].abs() <= PARALLEL {
                continue;
            }
            let limits = match surface.domains[axis] {
                Domain::Bounded(limits) => Some(limits),
                Domain::Endless => levels(surface, &origin, axis, ends),
                Domain::Periodic(period) => {
                    periods.push(period / direction[axis].abs());
                    None
                }
            };
            if let Some(limits) = limits {
                let [a, b] = limits.map(|limit| (limit - origin[axis]) / direction[axis]);
                (start, end) = (start.max(a.min(b)), end.min(a.max(b)));
            }
        }
        // A line along one angle alone is a closed curve.
        if let [period] = periods[..]
            && direction.x.abs().min(direction.y.abs()) <= PARALLEL
        {
            (start, end) = (0.0, period);
        }
        if !(end - start).is_finite() || end < start {
            return Err(line.error("its ends on its surface cannot be told; trim it"));
        }
        let curve = Curve::Line { origin, direction };
        Ok(Span { curve, start, end })
    }
}

/// The range of an endless parameter over `ends`. `None` unless it measures the height along a
/// straight line, as it does on a cylinder, a cone or an extrusion of a level profile.
fn levels(
    surface: &ParametricSurface,
    at: &Point,
    axis: usize,
    ends: &[Point],
) -> Option<[f64; 2]> {
    let point = |shift: Vector| (surface.point)(at.x + shift.x, at.y + shift.y);
    let (along, across) = (Vector::ith(axis, 1.0), Vector::ith(1 - axis, 1.0));
    let base = point(Vector::zeros());
    let step = point(along) - base;
    if (point(along * 2.0) - base - step * 2.0).norm() > PARALLEL.sqrt() * step.norm() {
        return None;
    }
    // About an axis, opposite generators lean opposite ways, so their sum points along it.
    let mut up = step;
    if let Domain::Periodic(period) = surface.domains[1 - axis] {
        let opposite = across * (0.5 * period);
        up += point(opposite + along) - point(opposite);
    }
    let mut limits = [f64::INFINITY, f64::NEG_INFINITY];
    for end in ends {
        let level = at[axis] + (end - base).dot(&up) / step.dot(&up);
        limits = [limits[0].min(level), limits[1].max(level)];
    }
    Some(limits)
}

/// Into how many parts an arc between two places is cut, so that each maps to a gentle one.
fn part_count(surface: &ParametricSurface, from: &Point, to: &Point) -> usize {
    let mut count: usize = 1;
    for axis in 0..2 {
        let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
        let is_crossed = |knot: &&f64| low < **knot && **knot < high;
        count = count.saturating_add(surface.breaks[axis].iter().filter(is_crossed).count());
        if let Domain::Periodic(period) = surface.domains[axis] {
            count = count.saturating_add((PARTS_PER_TURN * (high - low) / period) as usize);
        }
    }
    count
}

/// The curve in space that `place` makes of these `parts` of a curve in the parameters.
fn mapped(
    (span, _): &Directed,
    parts: &[[f64; 2]],
    place: &dyn Fn(Point) -> Point,
) -> Option<Span> {
    let paths = parts
        .iter()
        .map(|[from, to]| move |share: f64| place(span.curve.point(from + (to - from) * share)));
    Span::along(paths).map(Span::simplified)
}
