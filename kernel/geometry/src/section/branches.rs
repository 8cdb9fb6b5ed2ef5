//! Chains the branches of a sweep into curves.
//!
//! Between two stations a branch is the k-th zero of each meridian. At either end it joins the nearest
//! node. A plain node joins exactly two branches; curves end at every other node.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use smallvec::SmallVec;

use super::events::{Kind, Node, Station};
use super::fit::Fit;
use super::sweep::Sweep;
use super::{Section, Unresolved};
use crate::polynomial::Places;
use crate::tolerance::{BESIDE, SAME_ANGLE, TURNING};
use crate::{OFF_CENTRE, Point, Span};

#[derive(Clone, Copy)]
struct Branch {
    /// The values of `u` at its two stations.
    between: [f64; 2],
    index: usize,
    count: usize,
    nodes: [usize; 2],
}

impl Branch {
    /// The branch's `v` at `u`. Beside a tangency, a pair of zeros that is within tolerance of
    /// appearing or vanishing is made to agree with the rest of the interval.
    fn latitude(&self, sweep: &Sweep, u: f64) -> Option<f64> {
        let mut zeros = sweep.zeros(u);
        while zeros.len() != self.count {
            let candidates: Places = match zeros.len().checked_sub(self.count) {
                _ if zeros.len().abs_diff(self.count) < 2 => return None,
                Some(_) => zeros
                    .windows(2)
                    .map(|pair| 0.5 * (pair[0] + pair[1]))
                    .collect(),
                None => sweep
                    .ridges(u)
                    .into_iter()
                    .filter(|v| !zeros.contains(v) && is_dip(sweep, u, *v))
                    .collect(),
            };
            let (index, gap) = candidates
                .iter()
                .map(|v| sweep.gap(u, *v))
                .enumerate()
                .min_by(|a, b| a.1.total_cmp(&b.1))?;
            if gap > 2.0 * sweep.tolerance {
                return None;
            } else if zeros.len() > self.count {
                zeros.drain(index..index + 2);
            } else {
                zeros.insert_from_slice(
                    zeros.partition_point(|zero| *zero < candidates[index]),
                    &[candidates[index]; 2],
                );
            }
        }
        Some(zeros[self.index])
    }

    fn at(&self, fraction: f64) -> f64 {
        self.between[0] + (self.between[1] - self.between[0]) * fraction
    }

    /// The index of the node of `station` at which the branch's first or last end lies.
    fn node(&self, sweep: &Sweep, station: &Station, end: usize) -> Option<usize> {
        let least = (0.1 * SAME_ANGLE / (self.between[1] - self.between[0])).clamp(BESIDE, 0.25);
        let mut offsets = std::iter::successors(Some(least), |offset| {
            Some(offset * 10.0).filter(|offset| *offset < 0.5)
        });
        let v = offsets.find_map(|offset| {
            self.latitude(sweep, self.at(if end == 0 { offset } else { 1.0 - offset }))
        })?;
        let apart = |index: &usize| sweep.apart(station.nodes[*index].v, v);
        (0..station.nodes.len()).min_by(|a, b| apart(a).total_cmp(&apart(b)))
    }
}

/// Whether the extremum at `v` is the least size of the equation nearby, and so has no zeros beside it.
fn is_dip(sweep: &Sweep, u: f64, v: f64) -> bool {
    let slice = sweep.slice(u);
    let step = BESIDE.sqrt() * (sweep.range[1] - sweep.range[0]);
    let [before, here, after] = [v - step, v, v + step].map(|v| slice.at_ratio(sweep.ratio(v)));
    here * (before + after - 2.0 * here) >= 0.0
}

/// A branch, and whether it is walked towards greater `u`.
type Step = (Branch, bool);

pub(super) fn trace(
    sweep: &Sweep,
    stations: &[Station],
    found: &mut Section,
) -> Result<(), Unresolved> {
    let mut nodes: Vec<Node> = stations
        .iter()
        .flat_map(|station| station.nodes.iter().copied())
        .collect();
    let branches = branches(sweep, stations)?;
    let mut ends: Vec<SmallVec<[(usize, usize); 4]>> = vec![SmallVec::new(); nodes.len()];
    for (index, branch) in branches.iter().enumerate() {
        (0..2).for_each(|end| ends[branch.nodes[end]].push((index, end)));
    }
    for (node, ends) in nodes.iter_mut().zip(&ends) {
        match (node.kind, ends.len()) {
            (Kind::Plain, count) if count % 2 == 1 => {
                return Err(Unresolved);
            }
            (Kind::Plain, 4..) => node.kind = Kind::Singular,
            _ => {}
        }
        if node.kind == Kind::Singular {
            found.points.push(node.point);
        }
    }

    // Open curves come first. A closed one starts where it turns back, if it does, to spare a joint.
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by_key(|&node| {
        (
            nodes[node].kind,
            ends[node].iter().map(|end| end.1).sum::<usize>() % 2,
        )
    });
    let mut walked = vec![false; branches.len()];
    for start in order {
        for &first in &ends[start] {
            let (mut chain, mut next) = (Vec::new(), Some(first));
            while let Some((index, end)) = next.filter(|(index, _)| !walked[*index]) {
                walked[index] = true;
                chain.push((branches[index], end == 0));
                let node = branches[index].nodes[1 - end];
                next = ends[node]
                    .iter()
                    .copied()
                    .find(|other| nodes[node].kind == Kind::Plain && *other != (index, 1 - end));
            }
            if !chain.is_empty() {
                let mut fit = Fit::new(&sweep.swept, sweep.other, sweep.size, sweep.tolerance);
                chain
                    .chunk_by(|a, b| a.1 == b.1)
                    .try_for_each(|run| follow(sweep, run, &nodes, &mut fit))?;
                found.curves.push(Span::series(
                    fit.finish()?,
                    nodes[start].kind == Kind::Plain,
                ));
            }
        }
    }
    Ok(())
}

fn branches(sweep: &Sweep, stations: &[Station]) -> Result<Vec<Branch>, Unresolved> {
    let mut branches = Vec::new();
    let mut first_node = 0;
    for (place, from) in stations.iter().enumerate() {
        let last = place + 1 == stations.len();
        let to = &stations[if last { 0 } else { place + 1 }];
        let next_node = if last {
            0
        } else {
            first_node + from.nodes.len()
        };
        let between = [from.u, to.u + if last { TAU } else { 0.0 }];
        let u = between[0] + (between[1] - between[0]) * OFF_CENTRE;
        let zeros = sweep.zeros(u);
        for (index, &v) in zeros.iter().enumerate() {
            let point = sweep.point(u, v);
            // A branch on the other surface's second sheet is no part of the section.
            if sweep.other.distance(&point).abs()
                > 2.0 * sweep.other.gap(&point) + TURNING * sweep.size
            {
                continue;
            }
            let mut branch = Branch {
                between,
                index,
                count: zeros.len(),
                nodes: [0; 2],
            };
            let (start, end) = branch
                .node(sweep, from, 0)
                .zip(branch.node(sweep, to, 1))
                .ok_or(Unresolved)?;
            branch.nodes = [first_node + start, next_node + end];
            branches.push(branch);
        }
        first_node = next_node;
    }
    Ok(branches)
}

/// Fits a run of branches that all go one way.
fn follow(sweep: &Sweep, run: &[Step], nodes: &[Node], fit: &mut Fit) -> Result<(), Unresolved> {
    let forward = run[0].1;
    let tips = [
        run[0].0.nodes[usize::from(!forward)],
        run[run.len() - 1].0.nodes[usize::from(forward)],
    ]
    .map(|node| nodes[node].point);
    let width = |branch: &Branch| branch.between[1] - branch.between[0];
    let total: f64 = run.iter().map(|(branch, _)| width(branch)).sum();
    let at = |fraction: f64| -> Option<Point> {
        let mut rest = fraction * total;
        let mut branch = &run[0].0;
        for (next, _) in &run[1..] {
            if rest <= width(branch) {
                break;
            }
            rest -= width(branch);
            branch = next;
        }
        // On a station itself the zeros are not yet in the branch's order.
        let on_station = [rest, width(branch) - rest]
            .iter()
            .position(|apart| *apart <= (0.1 * SAME_ANGLE).min(BESIDE * width(branch)));
        if let Some(end) = on_station {
            return Some(nodes[branch.nodes[if forward { end } else { 1 - end }]].point);
        }
        let u = if forward {
            branch.between[0] + rest
        } else {
            branch.between[1] - rest
        };
        let v = branch.latitude(sweep, u);
        sweep
            .surprises
            .borrow_mut()
            .extend(v.is_none().then_some(u));
        Some(sweep.point(u, v?))
    };
    // Where a branch leaves along the meridian it moves as the square root of u, so u must move as a square.
    let is_steep = |tip: usize| {
        let step = BESIDE.sqrt();
        let reach = |fraction: f64| {
            at(if tip == 0 { fraction } else { 1.0 - fraction })
                .map(|point| (point - tips[tip]).norm())
        };
        reach(step)
            .zip(reach(4.0 * step))
            .is_some_and(|(near, far)| far < 3.0 * near)
    };
    let steep = [is_steep(0), is_steep(1)];
    let eased = |s: f64| match steep {
        [true, true] => 0.5 - 0.5 * (PI * s).cos(),
        [true, false] => 1.0 - (FRAC_PI_2 * s).cos(),
        [false, true] => (FRAC_PI_2 * s).sin(),
        [false, false] => s,
    };
    let turn = total + FRAC_PI_2 * f64::from(u8::from(steep[0]) + u8::from(steep[1]));
    fit.add(&|s| at(eased(s)), tips, (turn / 1.7).ceil() as u32)
}
