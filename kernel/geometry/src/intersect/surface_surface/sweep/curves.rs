//! Step 5: chains the branches into curves.
//!
//! The nodes and the branches are a graph. A regular node joins exactly two branches, and a curve
//! passes through it; curves end at every other node. A curve is fitted in *legs*, along each of
//! which u only grows or only falls.

use std::f64::consts::{FRAC_PI_2, PI};

use smallvec::SmallVec;

use super::branches::{Branch, ON_STATION};
use super::events::Kind;
use super::fit::Fit;
use super::stations::{Node, Station};
use super::{Section, Sweep, Unresolved};
use crate::tolerance::BESIDE;
use crate::{Point, Span};

/// Radians. About the most that a leg turns within one of the segments that its fit starts with.
const TURN_PER_SEGMENT: f64 = 1.7;

/// A step in u that is four times as long goes four times as far along a curve, but only twice as
/// far from a turning point. This ratio tells the two apart.
const TURNING_POINT_RATIO: f64 = 3.0;

/// One end of a branch: 0 at its lower u, and 1 at its higher.
#[derive(Clone, Copy, PartialEq)]
struct BranchEnd {
    branch: usize,
    end: usize,
}

/// A branch as part of a curve.
#[derive(Clone, Copy)]
struct Step<'a> {
    branch: &'a Branch,
    /// Whether the curve runs towards greater u.
    is_forward: bool,
}

impl Step<'_> {
    fn first_node(&self) -> usize {
        self.branch.nodes[usize::from(!self.is_forward)]
    }

    fn last_node(&self) -> usize {
        self.branch.nodes[usize::from(self.is_forward)]
    }
}

/// Adds the singular points and the curves to `found`.
pub(super) fn add(
    sweep: &Sweep,
    stations: &[Station],
    branches: &[Branch],
    found: &mut Section,
) -> Result<(), Unresolved> {
    let graph = Graph::new(stations, branches)?;
    for node in &graph.nodes {
        if node.kind == Kind::Singular {
            found.points.push(node.point);
        }
    }
    let mut is_used = vec![false; branches.len()];
    for start in graph.starting_order() {
        for &first in &graph.ends[start] {
            let chain = graph.chain_from(first, &mut is_used);
            if chain.is_empty() {
                continue;
            }
            let mut fit = Fit::new(&sweep.swept, sweep.other, sweep.size, sweep.tolerance);
            for steps in chain.chunk_by(|a, b| a.is_forward == b.is_forward) {
                Leg::new(sweep, &graph.nodes, steps).add_to(&mut fit)?;
            }
            let is_closed = graph.nodes[start].kind == Kind::Regular;
            found.curves.push(Span::series(fit.finish()?, is_closed));
        }
    }
    debug_assert!(!is_used.contains(&false));
    Ok(())
}

struct Graph<'a> {
    branches: &'a [Branch],
    nodes: Vec<Node>,
    /// The ends of branches at each node.
    ends: Vec<SmallVec<[BranchEnd; 4]>>,
}

impl<'a> Graph<'a> {
    /// Fails if an odd number of branches meet at a regular node, for then an event was missed.
    fn new(stations: &[Station], branches: &'a [Branch]) -> Result<Self, Unresolved> {
        let mut nodes = Vec::new();
        for station in stations {
            nodes.extend_from_slice(&station.nodes);
        }
        let mut ends = vec![SmallVec::new(); nodes.len()];
        for (index, branch) in branches.iter().enumerate() {
            for (end, &node) in branch.nodes.iter().enumerate() {
                ends[node].push(BranchEnd { branch: index, end });
            }
        }
        for (node, ends) in nodes.iter_mut().zip(&ends) {
            if node.kind == Kind::Regular {
                if ends.len() % 2 == 1 {
                    return Err(Unresolved);
                }
                if ends.len() > 2 {
                    node.kind = Kind::Singular;
                }
            }
        }
        Ok(Self {
            branches,
            nodes,
            ends,
        })
    }

    /// The nodes in the order in which curves start from them. Regular nodes come last, when only
    /// closed curves are left. Such a curve starts at a turning point if it has one, since it needs
    /// a joint there anyway.
    fn starting_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by_key(|&node| {
            let arriving = self.ends[node].iter().filter(|at| at.end == 1).count();
            let passes_through = arriving % 2 == 1;
            (self.nodes[node].kind, passes_through)
        });
        order
    }

    /// The unused branches from `first` on, as far as they are joined by regular nodes.
    fn chain_from(&self, first: BranchEnd, is_used: &mut [bool]) -> Vec<Step<'a>> {
        let mut chain = Vec::new();
        let mut entry = first;
        while !is_used[entry.branch] {
            is_used[entry.branch] = true;
            let step = Step {
                branch: &self.branches[entry.branch],
                is_forward: entry.end == 0,
            };
            chain.push(step);
            let node = step.last_node();
            if self.nodes[node].kind != Kind::Regular {
                break;
            }
            let ends = &self.ends[node];
            debug_assert_eq!(ends.len(), 2);
            let exit = BranchEnd {
                end: 1 - entry.end,
                ..entry
            };
            entry = if ends[0] == exit { ends[1] } else { ends[0] };
        }
        chain
    }
}

/// Consecutive steps that all go one way in u.
struct Leg<'a> {
    sweep: &'a Sweep<'a>,
    nodes: &'a [Node],
    steps: &'a [Step<'a>],
    /// Radians. How much of the turn they cover.
    width: f64,
}

impl<'a> Leg<'a> {
    fn new(sweep: &'a Sweep<'a>, nodes: &'a [Node], steps: &'a [Step<'a>]) -> Self {
        let width = steps.iter().map(|step| step.branch.width()).sum();
        Self {
            sweep,
            nodes,
            steps,
            width,
        }
    }

    fn add_to(&self, fit: &mut Fit) -> Result<(), Unresolved> {
        let first = self.nodes[self.steps[0].first_node()].point;
        let last = self.nodes[self.steps[self.steps.len() - 1].last_node()].point;

        // From a turning point the curve moves as the square root of u. It is smooth in a parameter
        // of which u is a cosine, with its extremum at that end.
        let turns_at_start = self.is_turning_point(&first, true);
        let turns_at_end = self.is_turning_point(&last, false);
        let fraction = |s: f64| match (turns_at_start, turns_at_end) {
            (true, true) => 0.5 - 0.5 * (PI * s).cos(),
            (true, false) => 1.0 - (FRAC_PI_2 * s).cos(),
            (false, true) => (FRAC_PI_2 * s).sin(),
            (false, false) => s,
        };

        let turning_points = u8::from(turns_at_start) + u8::from(turns_at_end);
        let turn = self.width + FRAC_PI_2 * f64::from(turning_points);
        let parts = (turn / TURN_PER_SEGMENT).ceil() as u32;
        fit.add(&|s| self.point_at(fraction(s)), [first, last], parts)
    }

    /// Whether the leg is tangent to the meridian at `tip`, which is its start or its end.
    fn is_turning_point(&self, tip: &Point, is_start: bool) -> bool {
        let distance_after = |step: f64| {
            let point = self.point_at(if is_start { step } else { 1.0 - step })?;
            Some((point - tip).norm())
        };
        match (
            distance_after(BESIDE.sqrt()),
            distance_after(4.0 * BESIDE.sqrt()),
        ) {
            (Some(near), Some(far)) => far < TURNING_POINT_RATIO * near,
            _ => false,
        }
    }

    /// The point at a `fraction` of the leg's width. A failure is noted for the next attempt.
    fn point_at(&self, fraction: f64) -> Option<Point> {
        let mut rest = fraction * self.width;
        let mut step = &self.steps[0];
        for next in &self.steps[1..] {
            if rest <= step.branch.width() {
                break;
            }
            rest -= step.branch.width();
            step = next;
        }
        let branch = step.branch;

        // On a station itself, the zeros need not have the branch's number and order.
        let margin = ON_STATION.min(BESIDE * branch.width());
        if rest <= margin {
            return Some(self.nodes[step.first_node()].point);
        }
        if branch.width() - rest <= margin {
            return Some(self.nodes[step.last_node()].point);
        }

        let u = if step.is_forward {
            branch.range[0] + rest
        } else {
            branch.range[1] - rest
        };
        let Some(v) = branch.v_at(self.sweep, u) else {
            self.sweep.miscounts.borrow_mut().push(u);
            return None;
        };
        Some(self.sweep.point(u, v))
    }
}
