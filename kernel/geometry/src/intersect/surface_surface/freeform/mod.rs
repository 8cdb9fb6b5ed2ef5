//! The section of a spline with any surface.
//!
//! 1. [`seeds`] halves the spline until each tile is clear of the other surface or meets it simply,
//!    and gives a point of the section for each that is not clear. [`shallow_tiles`] settles the
//!    tiles on which the surfaces are nearly parallel.
//! 2. [`trace`] follows a branch from each seed that is not on a known one.
//! 3. [`contacts`] finds the points and the curves at which the surfaces touch.
//!
//! All three move a [`pair_point`], which has a [`tracker`] for its foot on each surface.
//!
//! Near a tangency they work with the *height* of the first surface over the second. A point is
//! *near-tangent* if the height levels out before it has changed by the tolerance. The tolerance
//! does not fix where the section runs there, so a branch ends, and the place is a contact. A
//! *valley* is a place where the height curves much more one way than the other. Its *floor* is the
//! curve along it at which the height is level across it, whether as a minimum or as a maximum.

mod contacts;
mod pair_point;
mod seeds;
mod shallow_tiles;
#[cfg(test)]
mod tests;
mod trace;
mod tracker;

use std::cmp::Reverse;

use self::pair_point::{HeightModel, PairPoint};
use self::trace::{Course, Stop};
use super::{Section, Unresolved};
use crate::spline::Spline;
use crate::tolerance::{FOOT, HEALED, ROUNDING};
use crate::{Bounds, Point, Span, Surface};

/// A seed is dropped within this many times the limits at which a branch ends, so that no branch
/// begins where another has just ended.
const SEED_MARGIN: f64 = 1.5;

/// Relative to the window's diameter: how far past the window a branch is followed.
const OVERRUN: f64 = 0.3;

/// The factor on the rounding error of the surfaces' points that an iteration on both can reach.
const NOISE_GROWTH: f64 = 10.0;

/// Tolerances. How closely a curve follows the surfaces.
const PRECISION: f64 = 0.003;

/// Tolerances. A branch stops at least this far from a pole.
const LEAST_POLE_RADIUS: f64 = 4.0;

/// The same, relative to the geometric mean of the tolerance and the spline's size.
const POLE_RADIUS: f64 = 0.03;

/// Along a valley that is this many times longer than wide, the floor counts as level.
const LONG_VALLEY: f64 = 6.0;

/// The section of `surface`, whose spline is `spline`, with `other`.
pub(super) fn section(
    surface: &Surface,
    spline: &Spline,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let pair = SurfacePair::new([surface, other], spline, window, tolerance);
    let mut found = Section {
        points: pair.poles.clone(),
        ..Section::default()
    };
    let seeds::Seeds {
        mut crossings,
        mut contacts,
    } = seeds::find(&pair)?;

    // A branch is traced from the seed at which the surfaces cross most steeply.
    crossings.sort_by_cached_key(|seed| Reverse(seed.tangent().norm().to_bits()));
    for seed in crossings {
        let is_clear_of_poles = pair.pole_distance(&seed.point) > SEED_MARGIN * pair.pole_radius;
        let holds_seed = |curve: &Span| is_near(curve, &seed.point, pair.same_curve());
        if !is_clear_of_poles || found.curves.iter().any(holds_seed) {
            continue;
        }
        if pair.is_near_tangent(&seed.height_model(), SEED_MARGIN) {
            contacts.push(seed);
        } else {
            add_branch(&pair, seed, &mut contacts, &mut found);
        }
    }
    contacts::add(&pair, &contacts, &mut found);
    Ok(found)
}

/// Adds the branch through `seed`. Each end at which it becomes near-tangent is a seed of a
/// contact.
fn add_branch<'a>(
    pair: &SurfacePair,
    seed: PairPoint<'a>,
    contacts: &mut Vec<PairPoint<'a>>,
    found: &mut Section,
) {
    let traced = trace::through(pair, seed, Course::Crossing);
    if let Some(span) = traced.span {
        // An earlier trace may have stopped after only a part of this branch.
        found.curves.retain(|earlier| {
            let (point, _) = earlier.witness();
            !is_near(&span, &point, pair.tolerance)
        });
        found.curves.push(span);
    }
    for end in traced.ends {
        match end.stop {
            Stop::NearTangent => contacts.push(end.at),
            Stop::Stuck => found.doubts.push(end.at.point),
            Stop::Boundary | Stop::Closed => {}
        }
    }
}

fn is_near(span: &Span, point: &Point, reach: f64) -> bool {
    span.bounds().distance(point) <= reach && span.distance(point) <= reach
}

/// The two surfaces, and the lengths that follow from them and from the tolerance.
struct SurfacePair<'a> {
    surfaces: [&'a Surface; 2],
    /// That of the first surface.
    spline: &'a Spline,
    /// Seeds are sought in this box.
    window: Bounds,
    /// Branches are followed until they leave this one.
    outer_window: Bounds,
    tolerance: f64,
    /// mm. The error in a point that is found on both surfaces.
    noise: f64,
    /// The poles and apexes that are on both surfaces. There is no normal to steer by at those.
    poles: Vec<Point>,
    /// mm. How near to one of them a branch is followed.
    pole_radius: f64,
}

impl<'a> SurfacePair<'a> {
    fn new(
        surfaces: [&'a Surface; 2],
        spline: &'a Spline,
        window: &Bounds,
        tolerance: f64,
    ) -> Self {
        let outer_window = window.padded(OVERRUN * window.diameter());
        let mut poles = Vec::new();
        for surface in surfaces {
            if let Some(spline) = surface.spline() {
                poles.extend(spline.poles());
            }
            poles.extend(surface.apexes());
        }
        poles.retain(|pole| {
            let is_on = |surface: &Surface| surface.distance(pole).abs() <= tolerance;
            outer_window.contains(pole) && is_on(surfaces[0]) && is_on(surfaces[1])
        });
        let other_noise = match surfaces[1].spline() {
            Some(spline) => spline.noise(),
            None => ROUNDING * surfaces[1].frame.origin.coords.amax(),
        };
        Self {
            surfaces,
            spline,
            window: *window,
            outer_window,
            tolerance,
            noise: FOOT + NOISE_GROWTH * (spline.noise() + other_noise),
            poles,
            pole_radius: (LEAST_POLE_RADIUS * tolerance)
                .max(POLE_RADIUS * (tolerance * spline.size()).sqrt()),
        }
    }

    /// mm. How closely a curve follows the surfaces.
    fn precision(&self) -> f64 {
        (PRECISION * self.tolerance).max(self.noise)
    }

    /// mm. A point of the section that is this near to a traced curve is on that curve.
    fn same_curve(&self) -> f64 {
        self.tolerance.max(HEALED)
    }

    /// The size of the height's greater curvature. It is never less than that which changes the
    /// height by about the tolerance over the whole spline.
    fn curvature_across(&self, model: &HeightModel) -> f64 {
        model.curvatures[0].abs() + self.tolerance / self.spline.size().powi(2)
    }

    /// mm. How far across a valley the height stays within tolerance of that at its floor.
    fn valley_width(&self, model: &HeightModel) -> f64 {
        (2.0 * self.tolerance / self.curvature_across(model)).sqrt()
    }

    /// Whether the height levels out within so many `tolerances`, along both of its principal
    /// directions. With a slope s and a curvature k, it changes by s² / 2k until it is level.
    fn is_near_tangent(&self, model: &HeightModel, tolerances: f64) -> bool {
        let across = self.curvature_across(model);
        let along = model.curvatures[1]
            .abs()
            .max(across / (LONG_VALLEY * LONG_VALLEY));
        let levels_out = |axis: usize, curvature: f64| {
            model.slope.dot(&model.axes[axis]).powi(2)
                <= 2.0 * curvature * tolerances * self.tolerance
        };
        levels_out(0, across) && levels_out(1, along)
    }

    /// The distance to the nearest of the shared poles; infinite if there is none.
    fn pole_distance(&self, point: &Point) -> f64 {
        let mut least = f64::INFINITY;
        for pole in &self.poles {
            least = least.min((pole - point).norm());
        }
        least
    }
}
