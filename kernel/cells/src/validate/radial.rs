//! Checks that the faces around each edge are stored in their true order.
//!
//! Going anticlockwise from each face to the next, the angles add up to one turn if the order is
//! right, and to two or more if it is not.

use std::f64::consts::TAU;

use locule_geometry::{Frame, Point, Vector};

use super::{Verdict, require};
use crate::inspect::fin_directions;
use crate::store::{CellKey, Complex, Edge};

/// Fractions along an edge at which its order may be examined. It holds all along the edge, so
/// these differ from the one at which it was made.
const FRACTIONS: [f64; 3] = [0.61, 0.17, 0.87];

/// mm. A point at which no surface has a smaller radius is clear of any apex.
const AMPLE_RADIUS: f64 = 1.0;

/// A later point is chosen only if its least radius is larger by this factor.
const CLEAR_GAIN: f64 = 2.0;

pub(super) fn check(complex: &Complex, cell: CellKey) -> Verdict {
    let CellKey::Edge(key) = cell else {
        return Ok(());
    };
    let edge = &complex.edges[key];
    // Two faces have only one cyclic order.
    if edge.fins.len() < 3 {
        return Ok(());
    }
    let (point, velocity) = sample(complex, edge);
    let frame = Frame::about(point, velocity.normalize());
    let directions = fin_directions(
        complex,
        &edge.fins,
        &edge.span,
        &point,
        &frame.z,
        &edge.support,
    );
    let angles: Vec<f64> = directions.iter().map(|way| frame.azimuth(way)).collect();
    let mut total = 0.0;
    for (index, angle) in angles.iter().enumerate() {
        total += (angles[(index + 1) % angles.len()] - angle).rem_euclid(TAU);
    }
    let is_one_turn = total < 1.5 * TAU;
    require(is_one_turn, "has faces that go around it more than once")
}

/// A point of `edge` that is away from any apex, and the velocity there.
fn sample(complex: &Complex, edge: &Edge) -> (Point, Vector) {
    let least_radius = |(point, _): &(Point, Vector)| {
        let mut least = AMPLE_RADIUS;
        for fin in &edge.fins {
            least = least.min(complex.surface(fin.surface).radius_near(point));
        }
        least
    };
    let [mut best, others @ ..] = FRACTIONS.map(|at| edge.span.curve.jet(edge.span.at(at)));
    for other in others {
        if least_radius(&other) > CLEAR_GAIN * least_radius(&best) {
            best = other;
        }
    }
    best
}
