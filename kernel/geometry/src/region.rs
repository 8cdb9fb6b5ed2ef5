//! Whether a point of a surface is within a boundary.
//!
//! A ball about a point of a surface meets it in one connected piece, spindle tori and splines aside. The ball
//! that just reaches the boundary is therefore wholly inside or wholly outside, and the side from
//! which it touches tells which. That needs no ray, no seam and no pole.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use crate::tolerance::{BESIDE_CORNER, BESIDE_CUSP, PARALLEL};
use crate::{
    Bounds, BoxSet, Conic, Curve, Form, Frame, Meeting, OFF_CENTRE, Point, SKEW, Span, Surface, Vector, meet, turn,
};

/// Radians. How far around a surface a point is moved when it is straight across from a border.
const ASIDE: f64 = 0.1;

/// A piece of boundary, with the region on its left as seen from the normal's side.
#[derive(Clone, Copy, Debug)]
pub struct Border<'a> {
    /// Where it runs.
    pub span: &'a Span,
    /// Whether it runs the way of the span.
    pub forward: bool,
    /// Numbers for the corners at the span's start and end, which borders that meet there share.
    pub corners: Option<[u32; 2]>,
    /// A box around the span.
    pub bounds: &'a Bounds,
}

/// Where a point is, relative to a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Whether it is in the region. This says nothing of a point on the boundary.
    pub inside: bool,
    /// Its distance from the boundary.
    pub distance: f64,
    /// The index of the nearest border.
    pub border: usize,
}

/// Places `point` among the borders with the given indices. With no border, all of the surface is inside.
#[inline]
pub fn place<'a>(
    surface: &Surface,
    indices: impl Iterator<Item = usize> + Clone,
    border: impl Fn(usize) -> Border<'a>,
    point: &Point,
    tolerance: f64,
) -> Place {
    if let Some(spline) = surface.spline() {
        return spline.place(point, tolerance, |point| nearest(surface, indices.clone(), &border, point, tolerance));
    }
    let nearest = |point: &Point| {
        let (found, foot) = nearest(surface, indices.clone(), &border, point, tolerance);
        let clear = !surface.is_plane()
            && found.distance > tolerance
            && found.distance.is_finite()
            && !surface.is_apex(&foot, tolerance);
        if !clear || surface.normal(&foot).cross(&(point - foot)).norm() >= BESIDE_CORNER * found.distance {
            return (found, foot);
        }
        // Straight across the surface a border has no near side. A short step away from here it has.
        let step = surface.normal(point).cross(&SKEW) * (ASIDE * found.distance.min(surface.radius_near(point)));
        let (next, foot) = nearest(surface, indices.clone(), &border, &surface.project(&(point + step)), tolerance);
        (Place { inside: next.inside, ..found }, foot)
    };
    let (mut found, mut foot) = nearest(point);
    if let Form::Torus { minor, .. } = surface.form
        && !surface.is_ring()
        && found.distance > tolerance
        && found.distance.is_finite()
    {
        // The ball may reach across the axis from one apex to the other. The point then walks towards the
        // equator, in steps too short to pass a border, until its ball is in one piece.
        let ((u, mut v), mut clearance) = (surface.parameters(point), found.distance);
        for _ in 0..200 {
            if (surface.parameters(&foot).1 - v).abs() <= PI - 2.0 * ASIDE && !surface.is_pinch(&foot, tolerance)
                || v == 0.0
            {
                break;
            }
            v -= (0.9 * clearance / minor).min(v.abs()).copysign(v);
            let next;
            (next, foot) = nearest(&surface.point(u, v));
            (found.inside, clearance) =
                (if next.distance > tolerance { next.inside } else { found.inside }, next.distance);
        }
    }
    found
}

/// The place of `point` as told by the nearest border, and the nearest point of that.
#[inline]
fn nearest<'a>(
    surface: &Surface,
    indices: impl Iterator<Item = usize> + Clone,
    border: &impl Fn(usize) -> Border<'a>,
    point: &Point,
    tolerance: f64,
) -> (Place, Point) {
    let mut best = (f64::INFINITY, 0, 0.0, *point);
    let (mut chosen, mut both_sides) = (std::ptr::null(), false);
    for index in indices.clone() {
        let Border { span, bounds, .. } = border(index);
        if std::ptr::eq(span, chosen) {
            both_sides = true;
        } else if span.is_straight() || bounds.distance(point).powi(2) <= best.0 {
            let (t, foot) = span.closest(point);
            let squared = (foot - point).norm_squared();
            if squared < best.0 {
                (best, chosen, both_sides) = ((squared, index, t, foot), span, false);
            }
        }
    }
    let (squared, index, t, mut foot) = best;
    let mut place = Place { inside: true, distance: squared.sqrt(), border: index };
    if squared.is_finite() && place.distance > tolerance {
        let Border { span, forward, corners, .. } = border(index);
        let heading = if let Curve::Conic(circle) = span.curve
            && circle.is_circle()
        {
            circle.axis().cross(&(foot - circle.centre))
        } else {
            span.curve.jet(t).1
        };
        // Beside a cusp two borders are equally near, to within rounding, and only their order can tell.
        let (reach, margin) = (place.distance / heading.norm(), (t - span.start).min(span.end - t));
        let is_twin =
            |other: Border| !std::ptr::eq(other.span, span) && (other.span.closest(point).1 - foot).norm() <= tolerance;
        let osculates =
            margin <= BESIDE_CUSP * reach && margin > BESIDE_CORNER * reach && indices.clone().map(border).any(is_twin);
        let beside = (reach * if osculates { BESIDE_CUSP } else { BESIDE_CORNER }).min(0.25 * (span.end - span.start));
        let is_flat_between = |start: bool| {
            let tip = span.tip(start);
            surface.is_apex(&tip, tolerance) || (tip - foot).norm() <= 0.1 * surface.radius_near(&tip)
        };
        place.inside = match corners {
            Some(corners) if margin <= beside && is_flat_between(t - span.start <= beside) => {
                let start = t - span.start <= beside;
                foot = span.tip(start);
                in_corner(surface, indices.map(border), corners[usize::from(!start)], &foot, &(point - foot), tolerance)
            }
            _ => both_sides || (surface.normal(&foot).cross(&heading).dot(&(point - foot)) > 0.0) == forward,
        };
    }
    (place, foot)
}

/// Whether `direction` leaves a corner into the region: the next border anticlockwise must be arriving.
fn in_corner<'a>(
    surface: &Surface,
    borders: impl Iterator<Item = Border<'a>>,
    corner: u32,
    at: &Point,
    direction: &Vector,
    tolerance: f64,
) -> bool {
    let mut ends: SmallVec<[(&Span, bool, bool); 4]> = SmallVec::new();
    for Border { span, forward, corners, .. } in borders {
        for start in [true, false] {
            if corners.is_some_and(|corners| corners[usize::from(!start)] == corner) {
                ends.push((span, start, start != forward));
            }
        }
    }
    let step = surface.step_from(at, ends.iter().map(|(span, start, _)| span.stride(*start)), tolerance);
    // At a pinch the point is on the equator, from where either funnel is reached.
    let funnel =
        ends.first().filter(|_| surface.is_pinch(at, tolerance)).map(|(span, start, _)| span.leave(*start, step));
    let pivot = surface.pivot(at, &funnel.unwrap_or(*direction), tolerance);
    let (x, y) = (direction - pivot * direction.dot(&pivot), pivot.cross(direction));

    let mut next = (f64::INFINITY, false);
    for (span, start, arriving) in ends {
        let way = span.leave(start, step);
        let bearing = (turn(&way, &x, &y), !arriving);
        if bearing < next && surface.pivot(at, &way, tolerance).dot(&pivot) > 0.0 {
            next = bearing;
        }
    }
    !next.1
}

impl Surface {
    /// A distance from `corner` at which curves that leave it, with these strides, are in their true order.
    pub fn step_from(&self, corner: &Point, strides: impl Iterator<Item = f64>, tolerance: f64) -> f64 {
        let bend = if self.is_apex(corner, tolerance) { f64::INFINITY } else { self.radius_near(corner) };
        0.3 * strides.fold(bend, f64::min)
    }
}

/// How a ray meets a region.
#[derive(Clone, Debug, Default)]
pub struct Ray {
    /// The distances at which it passes through.
    pub hits: SmallVec<[f64; 2]>,
    /// Whether it also grazes the region or its boundary, so that a count of hits proves nothing.
    pub grazes: bool,
}

/// A part of a surface, ready for many questions.
#[derive(Debug)]
pub struct Region<'a> {
    /// The carrier.
    pub surface: &'a Surface,
    /// The boundary, loop after loop.
    pub borders: SmallVec<[Border<'a>; 8]>,
    search: BoxSet,
    pub(crate) tolerance: f64,
}

impl<'a> Region<'a> {
    /// The part of `surface` on the left of `borders`.
    pub fn new(surface: &'a Surface, borders: impl IntoIterator<Item = Border<'a>>, tolerance: f64) -> Self {
        Self { surface, borders: borders.into_iter().collect(), search: BoxSet::default(), tolerance }
    }

    /// Builds a search tree if the boundary is long. It pays from about ten questions.
    pub fn indexed(self) -> Self {
        Self { search: BoxSet::new(&self.borders, |border| *border.bounds), ..self }
    }

    /// Places a point of the surface.
    pub fn place(&self, point: &Point) -> Place {
        let border = |index: usize| self.borders[index];
        if !self.search.is_tree() || self.surface.apexes().len() > 1 || self.surface.spline().is_some() {
            return place(self.surface, 0..self.borders.len(), border, point, self.tolerance);
        }
        let mut reach = self.borders[self.borders.len() / 2].bounds.diameter();
        loop {
            let mut near: SmallVec<[usize; 32]> = SmallVec::new();
            self.search.search(
                &self.borders,
                |border| *border.bounds,
                &Bounds::around(*point, reach),
                |index, _| near.push(index),
            );
            near.sort_unstable();
            let place = place(self.surface, near.iter().copied(), border, point, self.tolerance);
            if place.distance < reach || near.len() == self.borders.len() || !reach.is_finite() {
                return place;
            }
            reach = (2.0 * reach).min(1.01 * place.distance) + self.tolerance;
        }
    }

    /// Whether a point of the surface is inside, by more than the tolerance.
    pub fn contains(&self, point: &Point) -> bool {
        let place = self.place(point);
        place.inside && place.distance > self.tolerance
    }

    /// The distance from any point to the region.
    pub fn distance(&self, point: &Point) -> f64 {
        let foot = self.surface.project(point);
        if self.surface.distance(&foot).abs() <= self.tolerance && self.place(&foot).inside {
            (foot - point).norm()
        } else {
            self.place(point).distance
        }
    }

    /// Casts the straight span `ray`, whose parameter is the distance from its origin.
    pub fn cast(&self, ray: &Span) -> Ray {
        let mut found = Ray::default();
        match meet(ray, self.surface, self.tolerance) {
            Meeting::Lies => found.grazes = true,
            Meeting::At(contacts) => {
                for contact in contacts {
                    let place = self.place(&contact.point);
                    let glancing = contact.spread > self.tolerance / PARALLEL.powf(0.25)
                        || self.surface.is_apex(&contact.point, self.tolerance);
                    if place.distance <= self.tolerance + contact.spread || (place.inside && glancing) {
                        found.grazes = true;
                    } else if place.inside {
                        found.hits.push(contact.at);
                    }
                }
            }
        }
        found
    }

    /// Grows `boundary`, a box around the borders, to hold the region.
    pub fn bounds(&self, boundary: Bounds) -> Bounds {
        let mut bounds = boundary;
        for extreme in self.surface.extremes() {
            if !bounds.contains(&extreme) && self.place(&extreme).inside {
                bounds = bounds.with(extreme);
            }
        }
        bounds
    }

    /// Points inside the region with their clearances, the clearest first. They also keep away from
    /// the `lone` points. Each lies on a path that leaves a border at a right angle.
    pub fn inner_points(&self, lone: &[Point]) -> Vec<(f64, Point)> {
        const BORDERS_TRIED: usize = 5;
        let clearance = |point: &Point| {
            let place = self.place(point);
            let room = lone.iter().map(|other| (other - point).norm()).fold(place.distance, f64::min);
            (place.inside && place.distance > self.tolerance).then_some(room)
        };
        if self.borders.is_empty() {
            let around = [0.0, 2.0, 4.0]
                .map(|u| self.surface.point(u + OFF_CENTRE, OFF_CENTRE * self.surface.latitudes()[1].min(1.0)));
            return clearest(around.iter().filter_map(|point| Some((clearance(point)?, *point))).collect());
        }
        let extent = Bounds::of(self.borders.iter().map(|border| *border.bounds)).diameter();
        let mut longest: Vec<&Border> = self.borders.iter().collect();
        longest.sort_by(|a, b| b.bounds.diameter().total_cmp(&a.bounds.diameter()));
        let mut found = Vec::new();
        for border in longest.into_iter().take(BORDERS_TRIED) {
            let (start, tangent) = border.span.witness();
            let normal = self.surface.normal(&start);
            let inward = normal.cross(&tangent) * if border.forward { 1.0 } else { -1.0 };
            let bend = self.surface.curvature(&start, &inward);
            let path = match bend.abs() * extent > PARALLEL.sqrt() {
                true => Curve::Conic(Conic::circle(
                    start + normal / bend,
                    normal * -bend.signum(),
                    inward,
                    1.0 / bend.abs(),
                )),
                false => Curve::Line { origin: start, direction: inward },
            };
            let pace = if let Curve::Conic(_) = path { bend.abs() } else { 1.0 };
            let mut step = OFF_CENTRE * extent.min(0.5 * TAU / bend.abs());
            let mut best: Option<(f64, Point)> = None;
            // No point is clearer than its distance from where the path began.
            while step > best.map_or(0.25 * self.tolerance, |best| best.0) {
                let point = self.surface.project(&path.point(step * pace));
                if self.surface.distance(&point).abs() <= self.tolerance
                    && let Some(room) = clearance(&point).filter(|room| best.is_none_or(|best| *room > best.0))
                {
                    best = Some((room, point));
                }
                step *= 0.5;
            }
            found.extend(best);
        }
        clearest(found)
    }
}

fn clearest(mut points: Vec<(f64, Point)>) -> Vec<(f64, Point)> {
    points.sort_by(|a, b| b.0.total_cmp(&a.0));
    points
}

impl Span {
    /// Directions for rays, none of which lines up with designed geometry, as rays of this `length` from `origin`.
    pub fn rays(origin: Point, length: f64) -> impl Iterator<Item = Self> {
        let frame = Frame::about(origin, SKEW.normalize());
        (0..24).map(move |index| {
            let rise = 1.0 - 2.0 * (f64::from(index) * OFF_CENTRE + 0.1).fract();
            let direction = frame.spoke(f64::from(index) * 2.4) * (1.0 - rise * rise).sqrt() + frame.z * rise;
            Self { curve: Curve::Line { origin, direction }, start: 0.0, end: length }
        })
    }
}
