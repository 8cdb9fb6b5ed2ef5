//! A part of a surface within borders: its distance, its box, its inner points and the rays through it.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use crate::tolerance::{PARALLEL, contact_zone};
use crate::{
    Border, Bounds, BoxSet, Conic, Curve, Frame, Meeting, OFF_CENTRE, Place, Point, SKEW, Span,
    Surface, intersect_curve_surface, place,
};

/// The nearest border does not decide alone where another meets it or runs beside it. So borders are
/// sought this much farther than the nearest may be.
const WIDER_SEARCH: f64 = 1.1;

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
    /// Infinite unless it is known.
    area: f64,
    pub(crate) tolerance: f64,
}

impl<'a> Region<'a> {
    /// The part of `surface` on the left of `borders`.
    pub fn new(
        surface: &'a Surface,
        borders: impl IntoIterator<Item = Border<'a>>,
        tolerance: f64,
    ) -> Self {
        Self {
            surface,
            borders: borders.into_iter().collect(),
            search: BoxSet::default(),
            area: f64::INFINITY,
            tolerance,
        }
    }

    /// Builds a search tree if the boundary is long. It pays from about ten questions.
    pub fn indexed(self) -> Self {
        Self {
            search: BoxSet::new(&self.borders, |border| *border.bounds),
            ..self
        }
    }

    /// Tells it its area. The borders of an imported sliver can cross each other, and it then seems
    /// to be all that is outside them; its area shows that it is not.
    #[doc(hidden)]
    #[must_use]
    pub fn with_area(self, area: f64) -> Self {
        Self { area, ..self }
    }

    /// Places a point of the surface.
    #[inline]
    pub fn place(&self, point: &Point) -> Place {
        let mut place = self.place_by_borders(point);
        // A point that is inside has a disc around it that reaches the nearest border.
        let radius = place.distance;
        if place.inside
            && radius.is_finite()
            && radius * radius > self.area
            && self.surface.spline().is_none()
        {
            let width = radius.min(self.surface.radius_near(point));
            place.inside = radius * width <= self.area.abs() + radius * self.tolerance;
        }
        place
    }

    fn place_by_borders(&self, point: &Point) -> Place {
        let border = |index: usize| self.borders[index];
        if !self.search.is_tree()
            || self.surface.apexes().len() > 1
            || self.surface.spline().is_some()
        {
            return place(
                self.surface,
                0..self.borders.len(),
                border,
                point,
                self.tolerance,
            );
        }
        let mut reach = self.borders[self.borders.len() / 2].bounds.diameter();
        loop {
            let mut near: SmallVec<[usize; 32]> = SmallVec::new();
            self.search.search(
                &self.borders,
                |border| *border.bounds,
                &Bounds::around(*point, WIDER_SEARCH * reach + self.tolerance),
                |index, _| near.push(index),
            );
            near.sort_unstable();
            let place = place(
                self.surface,
                near.iter().copied(),
                border,
                point,
                self.tolerance,
            );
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
        match intersect_curve_surface(ray, self.surface, self.tolerance) {
            Meeting::Lies => found.grazes = true,
            Meeting::At(contacts) => {
                for contact in contacts {
                    let place = self.place(&contact.point);
                    // No spread is above the contact zone, which for a wide tolerance is only a few times that.
                    let glancing = contact.spread
                        >= (self.tolerance / PARALLEL.powf(0.25)).min(contact_zone(self.tolerance))
                        || self.surface.is_apex(&contact.point, self.tolerance);
                    if place.distance <= self.tolerance + contact.spread
                        || (place.inside && glancing)
                    {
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
            let room = lone
                .iter()
                .map(|other| (other - point).norm())
                .fold(place.distance, f64::min);
            (place.inside && place.distance > self.tolerance).then_some(room)
        };
        if self.borders.is_empty() {
            let around = [0.0, 2.0, 4.0].map(|u| {
                self.surface.point(
                    u + OFF_CENTRE,
                    OFF_CENTRE * self.surface.latitudes()[1].min(1.0),
                )
            });
            return clearest(
                around
                    .iter()
                    .filter_map(|point| Some((clearance(point)?, *point)))
                    .collect(),
            );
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
                false => Curve::Line {
                    origin: start,
                    direction: inward,
                },
            };
            let pace = if let Curve::Conic(_) = path {
                bend.abs()
            } else {
                1.0
            };
            let mut step = OFF_CENTRE * extent.min(0.5 * TAU / bend.abs());
            let mut best: Option<(f64, Point)> = None;
            // No point is clearer than its distance from where the path began.
            while step > best.map_or(0.25 * self.tolerance, |best| best.0) {
                let point = self.surface.project(&path.point(step * pace));
                if self.surface.distance(&point).abs() <= self.tolerance
                    && let Some(room) =
                        clearance(&point).filter(|room| best.is_none_or(|best| *room > best.0))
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
            let direction =
                frame.spoke(f64::from(index) * 2.4) * (1.0 - rise * rise).sqrt() + frame.z * rise;
            Self {
                curve: Curve::Line { origin, direction },
                start: 0.0,
                end: length,
            }
        })
    }
}
