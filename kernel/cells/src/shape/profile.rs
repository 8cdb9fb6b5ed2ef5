//! Profiles as users give them, and the checks that turn them into outlines.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use locule_geometry::tolerance::{REACH, SMALLEST_SIZE, contact_zone};
use locule_geometry::{Bounds, BoxSet, Frame, Point, Span, Vector, intersect_curves};

use super::outline::{Bend, Outline, Side, Sides, Spot, Stencil};
use super::{Bow, Fault, Label};

/// Points `[x, y, bulge]` joined by lines, arcs and splines.
///
/// As in DXF, the bulge belongs to the side that starts at its point: it is the tangent of a quarter of
/// the arc's angle, positive anticlockwise, and zero for a line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// The sides that are splines, by the index of the point that each starts at.
    pub splines: BTreeMap<usize, Bow>,
}

impl FromIterator<[f64; 3]> for Path {
    fn from_iter<T: IntoIterator<Item = [f64; 3]>>(points: T) -> Self {
        Self {
            points: points.into_iter().collect(),
            splines: BTreeMap::new(),
        }
    }
}

impl<const N: usize> From<[[f64; 2]; N]> for Path {
    fn from(points: [[f64; 2]; N]) -> Self {
        points.map(|[x, y]| [x, y, 0.0]).into()
    }
}

impl<const N: usize> From<[[f64; 3]; N]> for Path {
    fn from(points: [[f64; 3]; N]) -> Self {
        points.into_iter().collect()
    }
}

/// A plane region: a closed outline and then its holes, each in either direction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile(pub Vec<Path>);

impl<T: Into<Path>> From<T> for Profile {
    fn from(outline: T) -> Self {
        Self(vec![outline.into()])
    }
}

impl Path {
    /// The rectangle from the origin to `(x, y)`.
    pub fn rectangle(x: f64, y: f64) -> Self {
        [[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]].into()
    }

    /// The circle about `(x, y)`.
    pub fn circle(x: f64, y: f64, radius: f64) -> Self {
        [[x - radius, y, 1.0], [x + radius, y, 1.0]].into()
    }

    /// This path with a spline for the side that starts at the point with this `index`.
    ///
    /// ```
    /// # use locule_cells::{Bow, Path};
    /// let wavy = Path::rectangle(40.0, 20.0).with_spline(2, Bow::Through(vec![[28.0, 24.0], [12.0, 17.0]]));
    /// ```
    #[must_use]
    pub fn with_spline(mut self, index: usize, bow: Bow) -> Self {
        self.splines.insert(index, bow);
        self
    }

    /// Its mirror image in the x axis.
    #[must_use]
    pub fn mirrored(mut self) -> Self {
        self.points
            .iter_mut()
            .for_each(|[_, y, bulge]| (*y, *bulge) = (-*y, -*bulge));
        for Bow::Through(points) | Bow::Controls(points) in self.splines.values_mut() {
            points.iter_mut().for_each(|[_, y]| *y = -*y);
        }
        self
    }

    pub(super) fn point_count(&self) -> usize {
        self.points.len()
            + self
                .splines
                .values()
                .map(|bow| bow.points().len())
                .sum::<usize>()
    }

    /// The sides, numbered from `first`. A point that repeats the one before it adds none.
    fn sides(
        &self,
        field: &dyn Fn() -> String,
        closed: bool,
        first: u32,
        tolerance: f64,
    ) -> Result<Sides, Fault> {
        let fault =
            |index: usize, problem: String| Fault::new(format!("{}[{index}]", field()), problem);
        if let Some(index) = self
            .points
            .iter()
            .position(|point| !point.iter().all(|c| c.abs() <= REACH))
        {
            return Err(fault(
                index,
                format!("numbers must be finite and within ±{REACH:e}"),
            ));
        }
        let (mut sides, count) = (
            Sides::new(),
            self.points.len().saturating_sub(usize::from(!closed)),
        );
        if let Some(index) = self
            .splines
            .keys()
            .find(|index| **index >= count || self.points[**index][2] != 0.0)
        {
            return Err(fault(
                *index,
                "a spline has to start at a point that has a side and no bulge".into(),
            ));
        }
        for index in 0..count {
            let ([x, y, bulge], [to_x, to_y, _]) = (
                self.points[index],
                self.points[(index + 1) % self.points.len()],
            );
            if let Some(bow) = self.splines.get(&index) {
                let (from, to, label) = ([x, y], [to_x, to_y], Label::Side(first + index as u32));
                sides.push(
                    bow.side(
                        from,
                        (self.points.len() > 1).then_some(to),
                        label,
                        tolerance,
                    )
                    .map_err(|problem| fault(index, problem))?,
                );
                continue;
            }
            let (dx, dy) = (to_x - x, to_y - y);
            let chord = (dx * dx + dy * dy).sqrt();
            if chord <= 0.01 * tolerance {
                continue;
            } else if chord < SMALLEST_SIZE * tolerance {
                return Err(fault(
                    index,
                    format!(
                        "the side from here is shorter than {SMALLEST_SIZE} times the tolerance"
                    ),
                ));
            }
            let bend = (0.5 * chord * bulge.abs() > tolerance).then(|| {
                let aside = 0.25 * (1.0 / bulge - bulge);
                let centre = [x + 0.5 * dx - aside * dy, y + 0.5 * dy + aside * dx];
                Bend {
                    centre,
                    radius: 0.25 * chord * (1.0 / bulge + bulge).abs(),
                    sweep: 4.0 * bulge.atan(),
                }
            });
            if bend.is_some_and(|bend| bend.radius > REACH) {
                return Err(fault(
                    index,
                    format!("the bulge makes an arc whose radius is more than {REACH:e} mm"),
                ));
            }
            let side = Side {
                from: [x, y],
                to: [to_x, to_y],
                bend,
                spline: None,
                label: Label::Side(first + index as u32),
            };
            match sides
                .last_mut()
                .and_then(|last| merged(last, &side, tolerance).map(|whole| (last, whole)))
            {
                Some((last, whole)) => *last = whole,
                None => sides.push(side),
            }
        }
        if closed
            && sides.len() > 1
            && let Some(whole) = merged(&sides[sides.len() - 1], &sides[0], tolerance)
        {
            sides[0] = Side {
                label: sides[0].label,
                ..whole
            };
            sides.pop();
        }
        Ok(sides)
    }

    pub(super) fn open_sides(&self, tolerance: f64) -> Result<Sides, Fault> {
        let field = || "shape.path".to_owned();
        let sides = self.sides(&field, false, 0, tolerance)?;
        if sides.is_empty() {
            return Err(Fault::new(
                field(),
                "a path needs at least two distinct points",
            ));
        } else if distance(sides[0].from, sides[sides.len() - 1].to) <= tolerance {
            return Err(Fault::new(
                field(),
                "the path must be open, but it ends where it starts",
            ));
        }
        match first_contact(std::slice::from_ref(&sides), false, tolerance) {
            Some((_, problem)) => Err(Fault::new(field(), problem)),
            None => Ok(sides),
        }
    }
}

fn distance(a: Spot, b: Spot) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// One side for two, if the second continues the line or the circle of the first.
fn merged(first: &Side, second: &Side, tolerance: f64) -> Option<Side> {
    let bend = match (first.bend, second.bend) {
        _ if first.spline.is_some() || second.spline.is_some() => return None,
        (None, None) => {
            let [a, b] =
                [first, second].map(|side| [side.to[0] - side.from[0], side.to[1] - side.from[1]]);
            let straight = (a[0] * b[1] - a[1] * b[0]).abs()
                <= 0.1 * tolerance * distance(first.from, second.to);
            (straight && a[0] * b[0] + a[1] * b[1] > 0.0).then_some(None)?
        }
        (Some(a), Some(b)) => {
            let same = distance(a.centre, b.centre) + (a.radius - b.radius).abs() <= tolerance
                && a.sweep * b.sweep > 0.0;
            let closes = distance(first.from, second.to) <= tolerance;
            let sweep = if closes {
                TAU.copysign(a.sweep)
            } else {
                a.sweep + b.sweep
            };
            (same && sweep.abs() <= TAU).then_some(Some(Bend { sweep, ..a }))?
        }
        _ => return None,
    };
    Some(Side {
        to: second.to,
        bend,
        ..first.clone()
    })
}

/// The index of a loop that crosses or touches itself or an earlier one, and words for where.
fn first_contact(loops: &[Sides], closed: bool, tolerance: f64) -> Option<(usize, String)> {
    let plane = Frame::about(Point::origin(), Vector::z());
    let spans: Vec<(usize, usize, Span, Bounds)> = (loops.iter().enumerate())
        .flat_map(|(ring, sides)| {
            sides
                .iter()
                .enumerate()
                .map(move |(index, side)| (ring, index, side.span(&plane)))
        })
        .map(|(ring, index, span)| (ring, index, span.clone(), span.bounds().padded(tolerance)))
        .collect();
    let search = BoxSet::new(&spans, |entry| entry.3);
    for (later, (ring, index, span, bounds)) in spans.iter().enumerate() {
        let mut found = None;
        search.search(
            &spans,
            |entry| entry.3,
            bounds,
            |earlier, (other_ring, other_index, other, _)| {
                if earlier >= later || found.is_some() {
                    return;
                }
                let follows = ring == other_ring && *index == other_index + 1;
                let precedes = closed
                    && ring == other_ring
                    && *other_index == 0
                    && index + 1 == loops[*ring].len();
                let shared = [
                    follows.then(|| span.tip(true)),
                    precedes.then(|| span.tip(false)),
                ];
                let elsewhere = |point: &Point, reach: f64| {
                    shared
                        .iter()
                        .flatten()
                        .all(|corner| (corner - point).norm() > reach)
                };
                let on = |a: &Span, b: &Span| {
                    let marks = [a.tip(true), a.tip(false), a.witness().0];
                    marks.into_iter().find(|point| {
                        elsewhere(point, tolerance)
                            && (b.closest(point).1 - point).norm() <= tolerance
                    })
                };
                let crossing = || {
                    intersect_curves(span, other, tolerance)
                        .into_iter()
                        .map(|contact| contact.point)
                        .find(|point| elsewhere(point, contact_zone(tolerance)))
                };
                found = on(span, other)
                    .or_else(|| on(other, span))
                    .or_else(crossing)
                    .map(|point| (*other_ring, point));
            },
        );
        if let Some((other, point)) = found {
            let what = if other == *ring {
                "itself".to_owned()
            } else {
                format!("loop {other}")
            };
            return Some((
                *ring,
                format!(
                    "crosses or touches {what} at ({:.6}, {:.6})",
                    point.x, point.y
                ),
            ));
        }
    }
    None
}

impl Profile {
    /// This profile with one more hole.
    #[must_use]
    pub fn with_hole(mut self, hole: impl Into<Path>) -> Self {
        self.0.push(hole.into());
        self
    }

    pub(super) fn outline(&self, tolerance: f64) -> Result<Outline, Fault> {
        let field = |ring: usize| format!("shape.profile[{ring}]");
        if self.0.is_empty() {
            return Err(Fault::new("shape.profile", "a profile needs an outline"));
        }
        let (mut outline, mut first) = (Outline(Default::default()), 0);
        for (ring, path) in self.0.iter().enumerate() {
            let sides = path.sides(&|| field(ring), true, first, tolerance)?;
            if sides.len() < 3 && sides.iter().all(Side::is_straight) {
                return Err(Fault::new(
                    field(ring),
                    "the loop is open: it needs three corners, or two and a curve, to enclose an area",
                ));
            }
            first += path.points.len() as u32;
            outline.0.push(sides);
        }
        if let Some((ring, problem)) = first_contact(&outline.0, true, tolerance) {
            return Err(Fault::new(field(ring), problem));
        }
        if outline.0.len() > 1 {
            let stencils: Vec<_> = outline
                .0
                .iter()
                .map(|sides| Stencil::new(sides.iter()))
                .collect();
            for (ring, sides) in outline.0.iter().enumerate().skip(1) {
                let holds =
                    |other: &usize| *other != ring && stencils[*other].contains(sides[0].from);
                if !holds(&0) {
                    return Err(Fault::new(
                        field(ring),
                        "the hole is not inside the outline",
                    ));
                } else if let Some(other) = (1..stencils.len()).find(holds) {
                    return Err(Fault::new(
                        field(ring),
                        format!("the hole is inside the hole of loop {other}"),
                    ));
                }
            }
        }
        for (ring, sides) in outline.0.iter_mut().enumerate() {
            if (sides
                .iter()
                .map(|side| side.area(sides[0].from))
                .sum::<f64>()
                > 0.0)
                != (ring == 0)
            {
                *sides = sides.iter().rev().map(Side::reversed).collect();
            }
        }
        Ok(outline)
    }
}
