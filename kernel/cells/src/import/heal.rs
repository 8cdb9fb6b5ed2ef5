//! Puts edges and vertices on their faces.
//!
//! The surfaces are trusted and never move. An edge that is off them becomes their section or, where they
//! are too nearly tangent to have a clear one, is drawn towards both. Its vertices follow. What remains is
//! the solid's gap, which its tolerance has to cover.

use locule_geometry::tolerance::{DEFAULT, FIT, HEALED, SHALLOW, SPLINE_GAP};
use locule_geometry::{Curve, Frame, Matrix, Point, Span, Surface, Vector, intersect_surfaces};

use super::weld::trimmed;
use super::{Brep, Flaw, Rim};
use crate::work::{Groups, map};

/// How many times its gap an edge or a vertex may move. More than once, for surfaces that meet at a slant.
const FARTHEST_MOVE: f64 = 50.0;

/// Fractions along an edge.
const MARKS: [f64; 5] = [0.0, 0.21, 0.47, 0.83, 1.0];

/// `point`, drawn to where some distances vanish. `probes` visits each distance with its gradient. The steps
/// are damped, so that it does not slide along surfaces that are all but tangent.
fn drawn(mut point: Point, probes: impl Fn(&Point, &mut dyn FnMut((f64, Vector)))) -> Point {
    for _ in 0..8 {
        let (mut stiffness, mut pull) = (Matrix::identity() * (SHALLOW * SHALLOW), Vector::zeros());
        probes(&point, &mut |(distance, normal)| {
            stiffness += normal * normal.transpose();
            pull -= normal * distance;
        });
        let step = stiffness
            .try_inverse()
            .map_or(Vector::zeros(), |inverse| inverse * pull);
        point += step;
        if step.norm() <= FIT {
            break;
        }
    }
    point
}

/// The greater of two distances, or not a number if either is.
pub(super) fn farther(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

impl Brep {
    pub(super) fn surfaces_along(&self, rim: &Rim) -> impl Iterator<Item = &Surface> + Clone {
        rim.faces.iter().map(|face| &self.faces[*face].surface)
    }

    pub(super) fn is_freeform(&self, rim: &Rim) -> bool {
        self.surfaces_along(rim)
            .any(|surface| surface.spline().is_some())
    }

    /// Whether the surfaces along `rim` are too nearly tangent to have a clear section.
    fn is_smooth(&self, rim: &Rim) -> bool {
        let [a, b] = [0, 1].map(|index| &self.faces[rim.faces[index]].surface);
        MARKS
            .iter()
            .map(|fraction| rim.span.curve.point(rim.span.at(*fraction)))
            .all(|mark| a.normal(&mark).cross(&b.normal(&mark)).norm() < SHALLOW)
    }

    pub(super) fn stray(&self, rim: &Rim, span: &Span) -> f64 {
        let distances = |point: Point| {
            self.surfaces_along(rim)
                .map(move |surface| surface.distance(&point).abs())
        };
        span.samples(if matches!(span.curve, Curve::Series(_)) {
            7
        } else {
            3
        })
        .flat_map(distances)
        .fold(0.0, farther)
    }

    /// The stretch of the section of a rim's surfaces that the rim follows, and whether it runs backward.
    fn true_section(&self, rim: &Rim, gap: f64) -> Option<(Span, bool)> {
        let ([a, b], span) = (
            [0, 1].map(|index| &self.faces[rim.faces[index]].surface),
            &rim.span,
        );
        let marks = MARKS.map(|fraction| span.curve.point(span.at(fraction)));
        if self.is_smooth(rim) {
            return None;
        }
        let (reach, whole) = (
            FARTHEST_MOVE * gap + HEALED,
            rim.corners.is_some_and(|[a, b]| a == b),
        );
        let follows = |new: &Span| {
            marks
                .iter()
                .all(|mark| (new.closest(mark).1 - mark).norm() <= reach)
        };
        let stretch = |curve: &Span| {
            let backward = curve
                .heading(&curve.closest(&marks[2]).1)
                .dot(&span.heading(&marks[2]))
                < 0.0;
            let new = trimmed(
                curve,
                if backward {
                    [&marks[4], &marks[0]]
                } else {
                    [&marks[0], &marks[4]]
                },
                whole,
            );
            let middle = new.witness().0;
            let is_same = new.start < new.end
                && follows(&new)
                && (span.closest(&middle).1 - middle).norm() <= reach;
            is_same.then_some((new, backward))
        };
        intersect_surfaces(a, b, &span.bounds().padded(reach), DEFAULT)
            .ok()?
            .curves
            .iter()
            .filter(|curve| follows(curve))
            .find_map(stretch)
    }

    /// A better span for `rim`, if its `gap` calls for one, and whether that runs backward. On a spline, a gap up to the
    /// `floor` is left.
    fn mended(&self, rim: &Rim, gap: f64, floor: f64) -> Result<Option<(Span, bool)>, Flaw> {
        let (span, spline) = (&rim.span, matches!(rim.span.curve, Curve::Series(_)));
        let (gap, is_freeform) = (Self::require_near(rim.id, gap)?, self.is_freeform(rim));
        if span.start >= span.end {
            return Err(Flaw::new(
                rim.id,
                "the edge's ends are at one point of its curve",
            ));
        } else if gap <= HEALED && !spline || is_freeform && gap <= floor {
            return Ok(None);
        }
        let pulled = |[a, b]: [f64; 2]| {
            move |fraction: f64| {
                drawn(span.curve.point(a + (b - a) * fraction), |point, add| {
                    self.surfaces_along(rim)
                        .for_each(|surface| add(surface.probe(point)))
                })
            }
        };
        let drawn_in = || {
            let new = (gap > HEALED)
                .then(|| {
                    Span::within(
                        span.pieces().map(pulled),
                        if is_freeform { 0.02 * floor } else { 0.0 },
                    )
                })??
                .simplified();
            // A line or a circle is given up only for a clear gain.
            let gain = if spline || !matches!(new.curve, Curve::Series(_)) {
                1.0
            } else {
                4.0
            };
            (gain * self.stray(rim, &new) < gap).then_some((new, false))
        };
        Ok(self.true_section(rim, gap).or_else(drawn_in))
    }

    /// The distance of `point` from the surfaces and the curves of some rims, each with its gradient.
    fn probe(&self, rims: &[usize], point: &Point, add: &mut dyn FnMut((f64, Vector))) {
        for rim in rims.iter().map(|rim| &self.rims[*rim]) {
            self.surfaces_along(rim)
                .for_each(|surface| add(surface.probe(point)));
            let at = trimmed(&rim.span, [point; 2], false).start;
            let (foot, velocity) = rim.span.curve.jet(at);
            let across = Frame::about(foot, velocity.try_normalize(0.0).unwrap_or(Vector::z()));
            [across.x, across.y]
                .into_iter()
                .for_each(|way| add(((point - foot).dot(&way), way)));
        }
    }

    /// A better place for a corner with these rims, if it needs one.
    fn settled(&self, corner: Point, rims: &[usize]) -> Option<Point> {
        let gap = |point: &Point| {
            let mut gap = 0.0;
            self.probe(rims, point, &mut |(distance, _)| {
                gap = farther(gap, distance.abs())
            });
            gap
        };
        let before = gap(&corner);
        // It must not pass the other end of a short edge.
        let shortest = rims
            .iter()
            .map(|rim| self.rims[*rim].span.bounds().diameter())
            .fold(f64::INFINITY, f64::min);
        let reach = (FARTHEST_MOVE * before).min(before.max(0.3 * shortest)) + HEALED;
        let mut apexes = rims
            .iter()
            .flat_map(|rim| self.surfaces_along(&self.rims[*rim]))
            .flat_map(Surface::apexes);
        let moved = || {
            Some(drawn(corner, |point, add| self.probe(rims, point, add)))
                .filter(|point| gap(point) < before)
        };
        let apex = apexes.find(|apex| (apex - corner).norm() <= reach);
        apex.or_else(|| (before > 0.1 * DEFAULT).then(moved)?)
            .filter(|point| (point - corner).norm() <= reach)
    }

    pub(super) fn heal(&mut self) -> Result<(), Flaw> {
        let grain = self.grain();
        let gaps = map(&self.rims, grain, |rim| self.stray(rim, &rim.span));
        let rims: Vec<(&Rim, f64)> = self.rims.iter().zip(gaps.iter().copied()).collect();
        // Splines that are meant to be tangent keep their gap, and nothing is gained by closing a smaller one.
        let widen = |floor: f64, &(rim, gap): &(&Rim, f64)| {
            if gap > floor && self.is_freeform(rim) && self.is_smooth(rim) {
                gap
            } else {
                floor
            }
        };
        let (floor, mut known) = (
            rims.iter().fold(SPLINE_GAP, widen),
            gaps.iter().copied().map(Some).collect::<Vec<_>>(),
        );
        for (index, mended) in map(&rims, grain, |&(rim, gap)| self.mended(rim, gap, floor))
            .into_iter()
            .enumerate()
        {
            let Some((span, backward)) = mended? else {
                continue;
            };
            let rim = &mut self.rims[index];
            (rim.span, known[index]) = (span, None);
            if backward {
                rim.corners = rim.corners.map(|[a, b]| [b, a]);
                for face in crate::work::distinct(rim.faces.iter().copied()) {
                    self.faces[face]
                        .edges
                        .iter_mut()
                        .filter(|edge| edge.0 == index)
                        .for_each(|edge| edge.1 ^= true);
                }
            }
        }
        let ends = self.rims.iter().enumerate().flat_map(|(index, rim)| {
            rim.corners
                .into_iter()
                .flatten()
                .map(move |end| (end, index))
        });
        let ends = Groups::new(ends, self.corners.len());
        let ends: Vec<(u32, &[usize])> = ends.iter().collect();
        let places = map(&ends, 2 * grain, |&(corner, rims)| {
            self.settled(self.corners[corner as usize], rims)
        });
        for ((corner, _), place) in ends.iter().zip(places) {
            place
                .into_iter()
                .for_each(|place| self.corners[*corner as usize] = place);
        }
        self.fit_ends(&known)?;
        if self.collapse() {
            self.fit_ends(&vec![None; self.rims.len()])?;
        }
        Ok(())
    }
}
