//! Reads a bounded surface, which has no topology, as one face.
//!
//! Its border is a rectangle of its parameters, or loops of curves. Where a rectangle goes all the
//! way round, two of its sides coincide, and sewing makes a seam of them.

use locule_cells::raw::{RawEdge, RawFace, RawSolid};
use locule_geometry::tolerance::{HEALED, UNIT, WIDEST_GAP};
use locule_geometry::{Point, Span};

use crate::Result;
use crate::step::entity::{Entity, LONGEST_CHAIN};
use crate::step::parametric::{Domain, is_on_surface, is_spline};
use crate::step::units::Units;

/// So many points of a face are enough to tell which sheet of its surface it is on.
const MOST_MARKS: usize = 32;

/// A side of a loop.
struct Side {
    /// Where the loop enters it and leaves it.
    ends: [Point; 2],
    carrier: Option<Span>,
    /// Whether the loop runs the way of the carrier.
    forward: bool,
}

pub(super) fn is_bounded(item: Entity) -> bool {
    matches!(
        item.kind(),
        "RECTANGULAR_TRIMMED_SURFACE" | "CURVE_BOUNDED_SURFACE"
    ) || is_whole(item)
        || is_spline(item, "SURFACE")
}

/// Whether `surface` is closed, and so needs no border.
fn is_whole(surface: Entity) -> bool {
    matches!(surface.kind(), "SPHERICAL_SURFACE" | "TOROIDAL_SURFACE")
}

pub(super) fn read(item: Entity, units: Units) -> Result<RawSolid> {
    let mut loops = Vec::new();
    let mut basis = item;
    if item.kind() == "CURVE_BOUNDED_SURFACE" {
        let [_, surface, boundaries, has_implicit_outer] = item.arguments()?;
        basis = surface.entity()?;
        if has_implicit_outer.flag()? {
            if !is_bounded(basis) {
                return Err(item.error("its outer border is that of a surface which has none"));
            }
            loops.push(rectangle(basis, units)?);
        }
        for boundary in boundaries.list()? {
            loops.push(boundary_loop(boundary.entity()?, units)?);
        }
    } else {
        loops.push(rectangle(item, units)?);
    }

    let (mut raw, mut edges) = (RawSolid::default(), Vec::new());
    for sides in loops {
        let first = raw.vertices.len();
        for (index, side) in sides.iter().enumerate() {
            let next = (index + 1) % sides.len();
            let gap = (side.ends[1] - sides[next].ends[0]).norm();
            if gap.is_nan() || gap > WIDEST_GAP {
                return Err(item.error(format_args!("its border has a gap of {gap:.3e} mm")));
            }
            let (from, to) = (first + index, first + next);
            raw.vertices.push(side.ends[0]);
            edges.push((raw.edges.len(), side.forward));
            raw.edges.push(RawEdge {
                id: item.id,
                ends: if side.forward { [from, to] } else { [to, from] },
                carrier: side.carrier.clone(),
            });
        }
    }
    let marks = &raw.vertices[..raw.vertices.len().min(MOST_MARKS)];
    let (surface, reversed) = units.surface(item, basis.as_value(), marks)?;
    raw.faces.push(RawFace {
        id: item.id,
        shell: 0,
        surface,
        reversed,
        edges,
    });
    Ok(raw)
}

/// The parameters at which a side from `from` to `to` is cut into smooth paths, ends included. On an
/// angle it goes up or down as `ascends` says, and at most once round.
fn stations(domain: Domain, breaks: &[f64], [from, mut to]: [f64; 2], ascends: bool) -> Vec<f64> {
    if let Domain::Periodic(period) = domain {
        let sign = if ascends { 1.0 } else { -1.0 };
        let share = (sign * (to - from) / period).rem_euclid(1.0);
        let is_full = !(UNIT..=1.0 - UNIT).contains(&share);
        to = from + sign * period * if is_full { 1.0 } else { share };
    }
    let mut stations = vec![from.min(to)];
    stations.extend(
        breaks
            .iter()
            .filter(|at| from.min(to) < **at && **at < from.max(to)),
    );
    stations.push(from.max(to));
    if to < from {
        stations.reverse();
    }
    stations
}

/// The border of a trimmed surface or a spline, anticlockwise about its normal.
fn rectangle(item: Entity, units: Units) -> Result<Vec<Side>> {
    if is_whole(item) {
        return Ok(Vec::new());
    }
    let (surface, us, vs);
    if item.kind() == "RECTANGULAR_TRIMMED_SURFACE" {
        let [_, basis, u1, u2, v1, v2, u_sense, v_sense] = item.arguments()?;
        surface = units.parametric_surface(basis.entity()?)?;
        us = stations(
            surface.domains[0],
            &surface.breaks[0],
            [u1.number()?, u2.number()?],
            u_sense.flag()?,
        );
        vs = stations(
            surface.domains[1],
            &surface.breaks[1],
            [v1.number()?, v2.number()?],
            v_sense.flag()?,
        );
    } else {
        surface = units.parametric_surface(item)?;
        [us, vs] = surface.breaks.clone();
    }
    let (Some((&u1, &u2)), Some((&v1, &v2))) =
        (us.first().zip(us.last()), vs.first().zip(vs.last()))
    else {
        return Err(item.unexpected("a bounded surface"));
    };
    let point = &surface.point;
    Ok(vec![
        side_along(&|u| point(u, v1), &us, true),
        side_along(&|v| point(u2, v), &vs, true),
        side_along(&|u| point(u, v2), &us, false),
        side_along(&|v| point(u1, v), &vs, false),
    ])
}

fn side_along(point: &dyn Fn(f64) -> Point, stations: &[f64], forward: bool) -> Side {
    let paths = stations
        .array_windows()
        .map(|&[a, b]| move |fraction: f64| point(a + (b - a) * fraction));
    let [start, end] = [0, stations.len() - 1].map(|index| point(stations[index]));
    // A side at a pole has no length.
    let carrier = Span::along(paths).filter(|span| span.bounds().diameter() > HEALED);
    Side {
        ends: if forward { [start, end] } else { [end, start] },
        carrier: carrier.map(Span::simplified),
        forward,
    }
}

/// The sides of a `BOUNDARY_CURVE`.
fn boundary_loop(boundary: Entity, units: Units) -> Result<Vec<Side>> {
    boundary.own::<1>("COMPOSITE_CURVE", 1)?[0].each(|segment| {
        let [_, same_sense, parent] = segment.entity()?.arguments()?;
        let mut ends = curve_ends(parent.entity()?, units)?;
        let (carrier, reversed) = units.curve(parent, &ends)?;
        if !same_sense.flag()? {
            ends.reverse();
        }
        Ok(Side {
            ends,
            carrier,
            forward: same_sense.flag()? != reversed,
        })
    })
}

/// Where a bounded curve starts and ends.
fn curve_ends(mut entity: Entity, units: Units) -> Result<[Point; 2]> {
    for _ in 0..LONGEST_CHAIN {
        if is_on_surface(entity) {
            entity = entity.own::<1>("SURFACE_CURVE", 1)?[0].entity()?;
        } else if entity.kind() == "TRIMMED_CURVE" {
            let [_, _, start, end] = entity.arguments()?;
            return Ok([
                units.trim_point(entity, start)?,
                units.trim_point(entity, end)?,
            ]);
        } else {
            let curve = units.parametric_curve(entity)?;
            let whole = match curve.domain {
                Domain::Bounded(limits) => limits,
                Domain::Periodic(period) => [0.0, period],
                Domain::Endless => return Err(entity.unexpected("a bounded curve")),
            };
            return Ok(whole.map(curve.point));
        }
    }
    Err(entity.cyclic())
}
