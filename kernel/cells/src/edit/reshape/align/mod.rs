//! Recovers the contacts that were meant, where rounding has made them ambiguous.
//!
//! Features that were flush, coaxial or tangent miss each other slightly once their numbers are
//! rounded. No one tolerance then suits all their contacts. So the operands around a failure are
//! moved, each by no more than about its own [`doubt`], until those contacts are exact:
//!
//! 1. They are turned until the directions that are nearly parallel or perpendicular are so.
//! 2. They are shifted until the levels that nearly agree along those directions do.
//!
//! Unrelated features can line up that well by chance, and a designer may have meant every digit. So
//! this is done only where the edit would otherwise be refused.
//!
//! A shape whose own points are rounded cannot be mended by moving it whole. Its faces get the
//! tolerance that covers their rounding.

mod body;
mod doubt;
mod solve;

use std::sync::Arc;

use locule_geometry::tolerance::{COARSEST, ROUNDING};
use locule_geometry::{Frame, Vector};

use self::body::Body;
use self::solve::{Condition, least_motions};
use super::is_crowded;
use crate::Feature;
use crate::operand::Boundary;
use crate::store::{Complex, OperandKey};
use crate::tolerance::ToleranceLevel;

/// At most so many operands are moved together. Those around them stay still.
const MOST_MOVED: usize = 128;

/// mm. A wider gap is never ambiguous, so it is left even if rounding explains it.
const WIDEST_MISS: f64 = 0.05;

/// Radians. The same for an angle.
const WIDEST_TURN: f64 = 4e-3;

/// Relative to its size: the widest tolerance that a shape gets for its rounded points.
const WIDEST_ROUGHNESS: f64 = 1e-4;

/// The turns are found to the first order, so each round squares their error.
const TURN_ROUNDS: usize = 4;

/// Relative to the greatest reach: a longer motion shows that unrelated things were matched.
const LONGEST_MOTION: f64 = 2.0;

/// Roundings of its coordinates. An operand that would move by less stays as it is.
const LEAST_MOTION: f64 = 8.0;

/// An operand that is being removed may have lost its feature already.
fn feature_of(complex: &Complex, key: OperandKey) -> Option<&Feature> {
    Some(&complex.features.get(complex.feature_of(key))?.feature)
}

/// New boundaries for those operands at and around `site` that should change.
pub(super) fn align(complex: &Complex, site: &[OperandKey]) -> Vec<(OperandKey, Arc<Boundary>)> {
    let (keys, count) = gather(complex, site);
    let mut bodies: Vec<Body> = keys.iter().map(|key| body_of(complex, *key)).collect();
    let mut pairs = Vec::new();
    for first in 0..count {
        for second in first + 1..bodies.len() {
            let (a, b) = (&bodies[first], &bodies[second]);
            if a.boundary
                .bounds
                .padded(reach_between(a, b))
                .meets(&b.boundary.bounds)
            {
                pairs.push([first, second]);
            }
        }
    }
    for _ in 0..TURN_ROUNDS {
        turn(&mut bodies, &pairs, count);
    }
    shift(&mut bodies, &pairs, count);

    let reach = bodies
        .iter()
        .fold(0.0f64, |most, body| most.max(body.reach));
    let is_plausible = bodies
        .iter()
        .all(|body| body.distance_moved() <= LONGEST_MOTION * reach);
    let mut changed = Vec::new();
    for (&key, body) in keys.iter().zip(&bodies).take(count) {
        let least = LEAST_MOTION * ROUNDING * body.boundary.bounds.magnitude();
        let moves = is_plausible && body.distance_moved() > least;
        let import_level = roughness_of(complex, key);
        if moves || import_level > body.boundary.import_level {
            let mut boundary = body.boundary.clone();
            boundary.import_level = import_level.max(boundary.import_level);
            let (motion, distance) = if moves {
                (body.motion(), body.distance_moved())
            } else {
                (Frame::WORLD, 0.0)
            };
            changed.push((
                key,
                Arc::new(boundary.moved(&motion, distance, complex.tolerance())),
            ));
        }
    }
    changed
}

/// The operands that are connected to `site`, nearest first, and then those around them that stay
/// still. Also how many may move.
fn gather(complex: &Complex, site: &[OperandKey]) -> (Vec<OperandKey>, usize) {
    // The segments of a wire would come apart.
    let may_move =
        |key: OperandKey| !complex.boundary(key).faces.is_empty() && !is_crowded(complex, key);
    let (mut moving, mut still) = (Vec::new(), Vec::new());
    let mut found = site.to_vec();
    let mut next = 0;
    loop {
        for key in found {
            if moving.contains(&key) || still.contains(&key) || feature_of(complex, key).is_none() {
                continue;
            }
            if moving.len() < MOST_MOVED && may_move(key) {
                moving.push(key);
            } else {
                still.push(key);
            }
        }
        let Some(&key) = moving.get(next) else {
            let count = moving.len();
            return ([moving, still].concat(), count);
        };
        found = complex
            .operands_near(&complex.operands[key].bounds.padded(WIDEST_MISS))
            .to_vec();
        next += 1;
    }
}

fn body_of(complex: &Complex, key: OperandKey) -> Body<'_> {
    let feature = &complex.features[complex.feature_of(key)].feature;
    let boundary = complex.boundary(key);
    let doubt = doubt::of_placement(feature, boundary.bounds.diameter());
    let mut frame = feature.frame().unwrap_or(Frame::WORLD);
    if let Some(motion) = &boundary.motion {
        frame = frame.placed(&motion.frame);
    }
    Body::new(boundary, frame, doubt.unwrap_or(0.0).max(0.5 * COARSEST))
}

/// The import level that covers the rounding of the points of an operand's shape.
fn roughness_of(complex: &Complex, key: OperandKey) -> u8 {
    let feature = &complex.features[complex.feature_of(key)].feature;
    let widest = WIDEST_ROUGHNESS * complex.operands[key].bounds.diameter();
    doubt::of_points(&feature.shape).map_or(0, |doubt| {
        ToleranceLevel::import_level_for(doubt.min(widest), complex.tolerance())
    })
}

fn reach_between(a: &Body, b: &Body) -> f64 {
    (a.reach + b.reach).min(WIDEST_MISS)
}

/// Turns the first `count` bodies about their centres.
fn turn(bodies: &mut [Body], pairs: &[[usize; 2]], count: usize) {
    let mut conditions = Vec::new();
    for &pair in pairs {
        let [a, b] = pair.map(|index| &bodies[index]);
        let widest = (a.reach / a.size() + b.reach / b.size()).min(WIDEST_TURN);
        // Turning `own` by the small vector w moves it by w × own.
        let mut make_perpendicular = |own: Vector, other: Vector| {
            conditions.push(Condition {
                bodies: pair,
                along: own.cross(&other).normalize(),
                wanted: -own.dot(&other),
            });
        };
        for own in a.directions() {
            for other in b.directions() {
                if own.dot(&other).abs() <= widest {
                    make_perpendicular(own, other);
                } else if own.cross(&other).norm() <= widest {
                    let across = Frame::about(b.pose.origin, other);
                    make_perpendicular(own, across.x);
                    make_perpendicular(own, across.y);
                }
            }
        }
    }
    for (body, turn) in bodies.iter_mut().zip(least_motions(conditions, count)) {
        let Frame { origin, x, z, .. } = body.pose;
        body.pose = Frame::new(origin, (z + turn.cross(&z)).normalize(), x + turn.cross(&x));
    }
}

/// Shifts the first `count` bodies.
fn shift(bodies: &mut [Body], pairs: &[[usize; 2]], count: usize) {
    let mut conditions = Vec::new();
    for &pair in pairs {
        let [a, b] = pair.map(|index| &bodies[index]);
        let reach = reach_between(a, b);
        let window = a
            .boundary
            .bounds
            .padded(reach)
            .intersection(&b.boundary.bounds.padded(reach));
        for along in a.directions().chain(b.directions()) {
            let [own, others] = [a, b].map(|body| body.levels(&a.pose.origin, &along, &window));
            if let Some(wanted) = least_miss(&own, &others).filter(|miss| miss.abs() <= reach) {
                conditions.push(Condition {
                    bodies: pair,
                    along,
                    wanted,
                });
            }
        }
    }
    for (body, shift) in bodies.iter_mut().zip(least_motions(conditions, count)) {
        body.pose.origin += shift;
    }
}

/// The shortest way from one of the `own` levels to one of the `others`, which are sorted.
fn least_miss(own: &[f64], others: &[f64]) -> Option<f64> {
    let mut least: Option<f64> = None;
    for level in own {
        let above = others.partition_point(|other| other < level);
        for other in others.iter().skip(above.saturating_sub(1)).take(2) {
            if least.is_none_or(|least| (other - level).abs() < least.abs()) {
                least = Some(other - level);
            }
        }
    }
    least
}
