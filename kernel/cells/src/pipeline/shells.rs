//! Joins face sides into shells.
//!
//! The sides of new faces are joined across their edges. Where that reaches the sides of an old solid,
//! searches spread from all the new faces in it by turns, and stop when only one is left. So the cost
//! follows the small pieces that are cut off, and the large one that remains is never walked.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Failure, Pass};
use crate::store::{Complex, EdgeKey, FaceKey, LoopKey, SideKey, SolidKey, UNSET};
use crate::work::{Sets, Table, map_runs};

const RUNS_PER_TURN: usize = 12;

/// Sets of sides that are known to be in one shell.
pub(super) struct Shells {
    nodes: Table,
    /// By node. The sides of the new faces come first, front and back.
    pub sides: Vec<SideKey>,
    pub sets: Sets,
    /// For each set that is not finished, the loops of its old sides that are yet to be followed, and from which run.
    frontiers: FxHashMap<u32, VecDeque<(SideKey, LoopKey, usize)>>,
}

impl Shells {
    pub fn new(complex: &Complex, born: &[FaceKey], edges: &[EdgeKey]) -> Self {
        let sides: Vec<SideKey> = born.iter().flat_map(|face| face.sides()).collect();
        let mut nodes = Table::new(2 * sides.len(), 2 * complex.faces.capacity());
        (0..)
            .zip(&sides)
            .for_each(|(node, side)| nodes.set(side.0, node));
        let (new, sets) = (sides.len() as u32, Sets::new(sides.len()));
        let mut shells = Self {
            nodes,
            sides,
            sets,
            frontiers: FxHashMap::default(),
        };
        let wedges = |edge: &EdgeKey| {
            let edge = &complex.edges[*edge];
            (0..edge.fins.len()).map(|index| edge.wedge(index))
        };
        for [a, b] in map_runs(edges, 2000, |run| {
            run.iter().flat_map(wedges).collect::<Vec<_>>()
        })
        .into_iter()
        .flatten()
        {
            match [a, b].map(|side| shells.nodes.get(side.0).filter(|node| *node < new)) {
                [Some(node), _] => shells.reach(complex, node, b),
                [_, Some(node)] => shells.reach(complex, node, a),
                _ => {}
            }
        }
        shells
    }

    pub fn set_of(&mut self, side: SideKey) -> Option<u32> {
        self.nodes.get(side.0).map(|node| self.sets.find(node))
    }

    pub fn node(&self, side: SideKey) -> Option<u32> {
        self.nodes.get(side.0)
    }

    pub fn is_finished(&self, set: u32) -> bool {
        !self.frontiers.contains_key(&set)
    }

    /// Puts `side` in the set of `node`.
    #[inline]
    fn reach(&mut self, complex: &Complex, node: u32, side: SideKey) {
        let Some(other) = self.nodes.get(side.0) else {
            let added = self.sets.add();
            self.nodes.set(side.0, added);
            self.sides.push(side);
            self.sets.join(node, added);
            let first = complex.faces[side.face()].loops.first();
            return self
                .frontiers
                .entry(self.sets.find(node))
                .or_default()
                .extend(first.map(|ring| (side, ring, 0)));
        };
        if let Some((kept, gone)) = self.sets.join(node, other)
            && !self.frontiers.is_empty()
            && let Some(mut frontier) = self.frontiers.remove(&gone)
        {
            let joined = self.frontiers.entry(kept).or_default();
            if joined.len() < frontier.len() {
                std::mem::swap(joined, &mut frontier);
            }
            joined.extend(frontier);
        }
    }

    /// Spreads from the `sets` of one old solid until at most `left` are unfinished, and returns those.
    pub fn search(&mut self, complex: &Complex, mut sets: Vec<u32>, left: usize) -> Vec<u32> {
        loop {
            sets.retain(|set| self.frontiers.contains_key(set));
            if sets.len() <= left {
                return sets;
            }
            for &set in &sets {
                let Some(frontier) = self.frontiers.get_mut(&set) else {
                    continue;
                };
                let Some((side, ring, from)) = frontier.pop_front() else {
                    self.frontiers.remove(&set);
                    continue;
                };
                let runs = &complex.loops[ring].coedges[from..];
                let next = || {
                    complex.faces[side.face()]
                        .loops
                        .after(&complex.loops, ring)
                        .map(|next| (side, next, 0))
                };
                frontier.extend(if runs.len() > RUNS_PER_TURN {
                    Some((side, ring, from + RUNS_PER_TURN))
                } else {
                    next()
                });
                runs.iter()
                    .take(RUNS_PER_TURN)
                    .for_each(|run| self.reach(complex, set, complex.side_across(side, *run)));
            }
        }
    }
}

impl Pass<'_> {
    /// The old solid that each new face is in, by the face's index among the `born`.
    pub(super) fn parents(
        &self,
        shells: &mut Shells,
        born: &[FaceKey],
    ) -> Result<Vec<SolidKey>, Failure> {
        let complex = &*self.complex;
        if born.len() == complex.faces.len() {
            return Ok(vec![SolidKey::OUTSIDE; born.len()]);
        }
        let mut kin = shells.sets.clone();
        for face in 0..born.len() as u32 {
            kin.join(2 * face, 2 * face + 1);
        }
        let kin = kin.into_labels();
        let mut parents = vec![SolidKey(UNSET); 2 * born.len()];
        for (side, family) in shells.sides.iter().zip(&kin).skip(2 * born.len()) {
            let before = std::mem::replace(&mut parents[*family as usize], complex.solid_at(*side));
            if before.0 != UNSET && before != complex.solid_at(*side) {
                return Err(complex.failure_at(side.face(), "a new face lies in two solids"));
            }
        }
        let parent = |(index, face): (usize, &FaceKey)| {
            let parent = &mut parents[kin[2 * index] as usize];
            if parent.0 == UNSET {
                let witness = complex.witness(face.side(true));
                let mut owners = witness.owners(complex);
                owners.retain(|operand| !complex.operands.is_fresh(*operand));
                *parent = complex
                    .solid_holding(&witness.point, &owners)
                    .ok_or_else(|| complex.failure_at(*face, "a new face lies in no solid"))?;
            }
            Ok(*parent)
        };
        born.iter().enumerate().map(parent).collect()
    }
}

impl Complex {
    pub(super) fn failure_at(&self, face: FaceKey, reason: &'static str) -> Failure {
        let point = self.witness(face.side(true)).point;
        let edges = self
            .coedges_of(face)
            .take(8)
            .flat_map(|run| self.edges[run.edge()].support.iter().copied());
        Failure::new(
            point,
            &edges
                .chain(self.faces[face].support.iter().copied())
                .collect::<Vec<_>>(),
            reason,
        )
    }
}
