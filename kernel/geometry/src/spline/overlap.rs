//! Whether an extrusion would run into itself if it were continued.
//!
//! It would if its profile, seen along the direction of extrusion, passes over itself at another
//! height. A helix of one turn or more does, and it then passes over both of its own ends.

use super::{Weighted, bernstein, unweighted};
use crate::tolerance::HEALED;
use crate::{Point, Vector};

/// The sides of the polygon that stands for one piece, for each of its control points.
const SIDES_PER_CONTROL: usize = 4;

/// Relative to a side of that polygon: a generous bound on its distance from the profile.
const MOST_SAG: f64 = 0.25;

/// One point is over another if its height above it is this many times its distance to the side.
const STEEPNESS: f64 = 4.0;

/// The profile has gone away and come back if its path is this many times the distance covered.
const DETOUR: f64 = 2.0;

/// Whether the chain of Bézier pieces with these `controls` passes over or under one of its ends,
/// seen along the unit vector `up`. Takes linear time.
pub(super) fn passes_over_an_end(controls: &[Weighted], degree: usize, up: &Vector) -> bool {
    let sides = SIDES_PER_CONTROL * (degree + 1);
    let shares: Vec<Vec<f64>> = (1..=sides)
        .map(|step| bernstein(degree, step as f64 / sides as f64))
        .collect();
    let mut polygon = vec![unweighted(&controls[0])];
    for piece in controls.windows(degree + 1).step_by(degree) {
        for shares in &shares {
            let mut sum = Weighted::zeros();
            for (control, share) in piece.iter().zip(shares) {
                sum += control * *share;
            }
            polygon.push(unweighted(&sum));
        }
    }
    if passes_over_start(&polygon, up) {
        return true;
    }
    polygon.reverse();
    passes_over_start(&polygon, up)
}

fn passes_over_start(polygon: &[Point], up: &Vector) -> bool {
    let level = |vector: Vector| vector - up * vector.dot(up);
    let mut travelled = 0.0;
    for [from, to] in polygon.array_windows() {
        let side = level(to - from);
        let share = (polygon[0] - from).dot(&side) / side.norm_squared();
        let nearest = from.lerp(to, share.clamp(0.0, 1.0)) - polygon[0];
        let aside = level(nearest).norm();
        if aside < MOST_SAG * side.norm()
            && travelled > DETOUR * aside + side.norm()
            && nearest.dot(up).abs() > STEEPNESS * aside + HEALED
        {
            return true;
        }
        travelled += side.norm();
    }
    false
}
