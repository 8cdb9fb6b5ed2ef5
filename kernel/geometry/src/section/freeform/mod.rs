//! The section of a spline with any surface.
//!
//! [`search`] halves the spline until each tile is clear of the other surface or meets it simply, and gives a seed for
//! each that is not clear. [`trace`] follows the branches from those. A crossing is *faint* where the surfaces turn
//! back towards each other before they are a tolerance apart. A branch ends there, and that place is a contact: a
//! point, or a curve along the floor of the valley.

mod search;
mod spot;
#[cfg(test)]
mod tests;
mod trace;

use self::spot::{Relation, Spot};
use self::trace::{End, Way};
use super::{Section, Unresolved};
use crate::spline::Spline;
use crate::tolerance::{FOOT, HEALED, ROUNDING, WIDEST_CONTACT, contact_zone};
use crate::{Bounds, Point, Span, Surface};

/// A seed is faint up to this many tolerances, and a branch up to one. So none begins where another has just ended.
const SLACK: f64 = 1.5;

/// What is known of one pair of surfaces.
struct Pair<'a> {
    surfaces: [&'a Surface; 2],
    /// That of the first surface.
    spline: &'a Spline,
    window: Bounds,
    /// Branches are followed until they leave this.
    outer: Bounds,
    tolerance: f64,
    /// mm. The error in a point of either surface.
    noise: f64,
    /// The poles and apexes that are on both surfaces, and how near to those a branch is followed.
    poles: (Vec<Point>, f64),
}

fn is_near(span: &Span, point: &Point, reach: f64) -> bool {
    span.bounds().distance(point) <= reach && (span.closest(point).1 - point).norm() <= reach
}

impl Pair<'_> {
    /// mm. How closely a curve follows the surfaces.
    fn precision(&self) -> f64 {
        (0.003 * self.tolerance).max(self.noise)
    }

    /// The greater curvature of the height, or the least that could show.
    fn curvature(&self, relation: &Relation) -> f64 {
        relation.curvatures[0].abs() + self.tolerance / self.spline.size().powi(2)
    }

    /// How far across a valley the surfaces stay within tolerance.
    fn width(&self, relation: &Relation) -> f64 {
        (2.0 * self.tolerance / self.curvature(relation)).sqrt()
    }

    fn is_faint(&self, relation: &Relation, tolerances: f64) -> bool {
        /// Along a valley that is this many times longer than wide, the floor counts as level.
        const LONG: f64 = 6.0;
        let across = self.curvature(relation);
        let curvatures = [
            across,
            relation.curvatures[1].abs().max(across / (LONG * LONG)),
        ];
        (0..2).all(|index| {
            relation.slope.dot(&relation.axes[index]).powi(2)
                <= 2.0 * curvatures[index] * tolerances * self.tolerance
        })
    }

    fn pole_distance(&self, point: &Point) -> f64 {
        self.poles
            .0
            .iter()
            .map(|pole| (pole - point).norm())
            .fold(f64::INFINITY, f64::min)
    }

    /// Adds the branch through `seed`, and returns the spots where it becomes faint.
    fn add_branch<'a>(&self, seed: Spot<'a>, found: &mut Section) -> Vec<Spot<'a>> {
        let (span, ends) = self.trace(seed, Way::Crossing);
        if let Some(span) = span {
            found
                .curves
                .retain(|earlier| !is_near(&span, &earlier.witness().0, self.tolerance));
            found.curves.push(span);
        }
        found.doubts.extend(
            ends.iter()
                .filter(|end| end.0 == End::Stuck)
                .map(|end| end.1.point),
        );
        ends.into_iter()
            .filter(|end| end.0 == End::Faint)
            .map(|end| end.1)
            .collect()
    }

    /// Adds the contact that `seed` is in, if any. `valleys` are all that have been followed.
    fn add_contact(&self, seed: Spot, valleys: &mut Vec<Span>, found: &mut Section) {
        let (relation, precision) = (seed.relation(), self.precision());
        let (width, size) = (self.width(&relation), self.spline.size());
        let is_touching = |spot: &Spot| {
            spot.relation().height.abs() <= SLACK * self.tolerance && spot.is_within()
        };
        let is_known = |point: &Point, found: &Section| {
            found
                .points
                .iter()
                .any(|known| (known - point).norm() <= 2.0 * width)
                || valleys
                    .iter()
                    .any(|valley| is_near(valley, point, 2.0 * width))
        };
        if width > 0.3 * size {
            let is_new = found
                .doubts
                .iter()
                .all(|known| (known - seed.point).norm() > 0.02 * self.window.diameter());
            return found
                .doubts
                .extend((is_new && is_touching(&seed)).then_some(seed.point));
        } else if is_known(&seed.point, found) {
            return;
        }
        let is_close = |spot: &Spot, reach: f64| {
            (spot.point - seed.point).norm() <= reach && is_touching(spot)
        };
        if relation.curvatures[1].abs() > 0.1 * relation.curvatures[0].abs() {
            let summit = seed
                .summit(precision)
                .filter(|summit| is_close(summit, 10.0 * width) && !is_known(&summit.point, found));
            return found.points.extend(summit.map(|summit| summit.point));
        }
        let is_floor = |spot: &Spot| {
            is_close(spot, 3.0 * width)
                && self.is_faint(&spot.relation(), SLACK)
                && !is_known(&spot.point, found)
        };
        let Some(floor) = seed
            .crest(seed.point, &relation.axes[0], precision)
            .filter(is_floor)
        else {
            return;
        };
        let (valley, ends) = self.trace(floor, Way::Valley);
        let faded = || {
            ends.iter()
                .filter(|end| end.0 != End::Left)
                .map(|end| end.1.point)
        };
        let Some(valley) = valley else {
            return found.points.push(floor.point);
        };
        if faded().count() == 2
            && valley.length() <= WIDEST_CONTACT * contact_zone(self.tolerance).min(width)
        {
            let summit = floor
                .summit(precision)
                .filter(|summit| is_touching(summit) && is_near(&valley, &summit.point, width));
            found
                .points
                .push(summit.map_or(valley.curve.point(valley.at(0.5)), |summit| summit.point));
        } else {
            found.points.extend(faded());
            found.contacts.push(valley.clone());
        }
        valleys.push(valley);
    }
}

/// The section of `swept`, whose spline is `spline`, with `other`.
pub(super) fn section(
    swept: &Surface,
    spline: &Spline,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let (surfaces, outer) = ([swept, other], window.padded(0.3 * window.diameter()));
    let tips = |surface: &Surface| -> Vec<Point> {
        surface
            .spline()
            .into_iter()
            .flat_map(Spline::poles)
            .chain(surface.apexes())
            .collect()
    };
    let is_shared = |pole: &Point| {
        outer.contains(pole)
            && surfaces
                .iter()
                .all(|surface| surface.distance(pole).abs() <= tolerance)
    };
    let poles: Vec<Point> = surfaces
        .into_iter()
        .flat_map(tips)
        .filter(is_shared)
        .collect();
    let noise = FOOT
        + 10.0
            * (spline.noise()
                + other
                    .spline()
                    .map_or(ROUNDING * other.frame.origin.coords.amax(), Spline::noise));
    let mut found = Section {
        points: poles.clone(),
        ..Section::default()
    };
    let poles = (
        poles,
        (4.0 * tolerance).max(0.03 * (tolerance * spline.size()).sqrt()),
    );
    let pair = Pair {
        surfaces,
        spline,
        window: *window,
        outer,
        tolerance,
        noise,
        poles,
    };

    let (mut crossings, mut contacts) = pair.seeds()?;
    crossings.sort_by_cached_key(|seed| std::cmp::Reverse(seed.tangent().norm().to_bits()));
    for seed in crossings {
        let is_known = |curve: &Span| is_near(curve, &seed.point, tolerance.max(HEALED));
        if pair.pole_distance(&seed.point) > SLACK * pair.poles.1
            && !found.curves.iter().any(is_known)
        {
            contacts.extend(if pair.is_faint(&seed.relation(), SLACK) {
                vec![seed]
            } else {
                pair.add_branch(seed, &mut found)
            });
        }
    }
    let mut valleys = Vec::new();
    contacts
        .into_iter()
        .for_each(|seed| pair.add_contact(seed, &mut valleys, &mut found));
    Ok(found)
}
