//! Step 4: the branches between the stations.
//!
//! Between two stations, a branch is the k-th zero of each meridian. At either end it joins the
//! nearest node. Nodes are numbered through all the stations in order.

use std::f64::consts::TAU;

use super::stations::Station;
use super::{Sweep, Unresolved};
use crate::OFF_CENTRE;
use crate::polynomial::Parameters;
use crate::tolerance::{BESIDE, SAME_ANGLE, TURNING};

/// Radians. A meridian this near a station cannot be told from it.
pub(super) const ON_STATION: f64 = 0.1 * SAME_ANGLE;

/// Relative to a branch: the farthest from a station that the search for its end begins.
const FARTHEST_FIRST_LOOK: f64 = 0.25;

/// The factor by which that search moves away from the station, while the zeros there are noise.
const RETREAT: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) struct Branch {
    /// The values of u at its two stations, ascending.
    pub range: [f64; 2],
    /// Which of the zeros of each meridian it is.
    index: usize,
    /// How many zeros each of those meridians has.
    count: usize,
    /// The numbers of the nodes at its two ends.
    pub nodes: [usize; 2],
}

/// All the branches, interval after interval.
pub(super) fn between(sweep: &Sweep, stations: &[Station]) -> Result<Vec<Branch>, Unresolved> {
    debug_assert!(!stations.is_empty());
    let mut branches = Vec::new();
    let mut first_node = 0;
    for (position, from) in stations.iter().enumerate() {
        // The last interval ends at the first station, a turn later.
        let (to, turn, first_node_of_next) = match stations.get(position + 1) {
            Some(next) => (next, 0.0, first_node + from.nodes.len()),
            None => (&stations[0], TAU, 0),
        };
        let range = [from.u, to.u + turn];
        let u = range[0] + (range[1] - range[0]) * OFF_CENTRE;
        let zeros = sweep.crossings(u);
        for (index, &v) in zeros.iter().enumerate() {
            if is_on_second_sheet(sweep, u, v) {
                continue;
            }
            let mut branch = Branch {
                range,
                index,
                count: zeros.len(),
                nodes: [0; 2],
            };
            branch.nodes = [
                first_node + branch.node_at(sweep, from, 0).ok_or(Unresolved)?,
                first_node_of_next + branch.node_at(sweep, to, 1).ok_or(Unresolved)?,
            ];
            branches.push(branch);
        }
        first_node = first_node_of_next;
    }
    Ok(branches)
}

/// Whether a zero of G is on the other surface's equation, but not on that surface itself.
fn is_on_second_sheet(sweep: &Sweep, u: f64, v: f64) -> bool {
    let point = sweep.point(u, v);
    sweep.other.distance(&point).abs() > 2.0 * sweep.other.gap(&point) + TURNING * sweep.size
}

impl Branch {
    /// Radians. How much of the turn it covers.
    pub fn width(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Its v at `u`; `None` if the meridian there has the wrong number of zeros.
    ///
    /// Beside a tangency, rounding may add or remove a pair of zeros around an extremum that is
    /// within tolerance. Such a pair is made to agree with the rest of the interval.
    pub fn v_at(&self, sweep: &Sweep, u: f64) -> Option<f64> {
        let mut zeros = sweep.crossings(u);
        while zeros.len() >= self.count + 2 {
            remove_pair(sweep, u, &mut zeros)?;
        }
        while zeros.len() + 2 <= self.count {
            insert_pair(sweep, u, &mut zeros)?;
        }
        if zeros.len() == self.count {
            Some(zeros[self.index])
        } else {
            None
        }
    }

    /// The index among the nodes of `station` of the one at the branch's `end`, 0 or 1.
    fn node_at(&self, sweep: &Sweep, station: &Station, end: usize) -> Option<usize> {
        let v = self.v_near_end(sweep, end)?;
        let distance = |index: &usize| sweep.v_distance(station.nodes[*index].v, v);
        (0..station.nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Its v as near to an end as the zeros can be counted.
    fn v_near_end(&self, sweep: &Sweep, end: usize) -> Option<f64> {
        let mut offset = (ON_STATION / self.width()).clamp(BESIDE, FARTHEST_FIRST_LOOK);
        while offset < 0.5 {
            let fraction = if end == 0 { offset } else { 1.0 - offset };
            if let Some(v) = self.v_at(sweep, self.range[0] + self.width() * fraction) {
                return Some(v);
            }
            offset *= RETREAT;
        }
        None
    }
}

/// Removes the two neighbouring zeros between which the surfaces are nearest, if they touch there.
fn remove_pair(sweep: &Sweep, u: f64, zeros: &mut Parameters) -> Option<()> {
    let middles: Parameters = zeros
        .windows(2)
        .map(|pair| 0.5 * (pair[0] + pair[1]))
        .collect();
    let index = nearest_touching(sweep, u, &middles)?;
    zeros.drain(index..index + 2);
    Some(())
}

/// Inserts a double zero at the extremum that comes nearest to being one, if it touches.
fn insert_pair(sweep: &Sweep, u: f64, zeros: &mut Parameters) -> Option<()> {
    let mut candidates = sweep.extrema(u);
    candidates.retain(|v| !zeros.contains(v) && curves_away_from_zero(sweep, u, *v));
    let v = candidates[nearest_touching(sweep, u, &candidates)?];
    zeros.insert_from_slice(zeros.partition_point(|zero| *zero < v), &[v, v]);
    Some(())
}

/// The index of the candidate for v with the least gap, unless that is more than a closed gap
/// between the surfaces could explain.
fn nearest_touching(sweep: &Sweep, u: f64, candidates: &[f64]) -> Option<usize> {
    let gaps = candidates.iter().map(|v| sweep.gap(u, *v));
    let (index, gap) = gaps.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    if gap > 2.0 * sweep.tolerance {
        None
    } else {
        Some(index)
    }
}

/// Whether the size of G grows on both sides of the extremum at `v`, so that no zero is beside it.
fn curves_away_from_zero(sweep: &Sweep, u: f64, v: f64) -> bool {
    let on_meridian = sweep.on_meridian(u);
    let step = BESIDE.sqrt() * sweep.range_width();
    let [before, here, after] =
        [v - step, v, v + step].map(|v| on_meridian.at_ratio(sweep.v_ratio(v)));
    here * (before + after - 2.0 * here) >= 0.0
}
