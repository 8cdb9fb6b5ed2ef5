//! Finds which sides are in one shell, without walking the large shells that an edit only touches.
//!
//! The sides of the new faces are joined across their edges. Where that reaches the sides of an old
//! solid, a search spreads over those from each set, by turns. The searches stop when only one is
//! left. So the cost follows the small pieces that are cut off, and not the large one that remains.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::store::{Complex, EdgeKey, FaceKey, LoopKey, SideKey};
use crate::work::{DisjointSets, SlotMap, map_chunks};

/// How many coedges a search crosses in one turn, so that a long loop does not hold up the others.
const COEDGES_PER_TURN: usize = 12;

/// The wedges of more edges than this are gathered in parallel.
const EDGES_GRAIN: usize = 2000;

/// A place on an old side's boundary from which a search has yet to go on.
struct Cursor {
    side: SideKey,
    loop_key: LoopKey,
    coedge: usize,
}

/// Sets of sides that are known to be in one shell.
///
/// Each side that has been reached is a *node*. Those of the new faces come first, front and back, so
/// every set's root is a side of a new face.
pub(super) struct ShellSearch {
    nodes: SlotMap,
    /// By node.
    pub sides: Vec<SideKey>,
    /// How many of them are of new faces.
    pub new_sides: usize,
    pub sets: DisjointSets,
    /// For each set that is not finished, by its root.
    frontiers: FxHashMap<u32, VecDeque<Cursor>>,
}

impl ShellSearch {
    /// Joins the sides of the `new` faces across `edges`, among which are all of theirs.
    pub fn new(complex: &Complex, new: &[FaceKey], edges: &[EdgeKey]) -> Self {
        let sides: Vec<SideKey> = new.iter().flat_map(|face| face.sides()).collect();
        let mut nodes = SlotMap::new(2 * sides.len(), 2 * complex.faces.capacity());
        for (node, side) in (0..).zip(&sides) {
            nodes.set(side.0, node);
        }
        let mut search = Self {
            nodes,
            new_sides: sides.len(),
            sets: DisjointSets::new(sides.len()),
            sides,
            frontiers: FxHashMap::default(),
        };
        let chunks = map_chunks(edges, EDGES_GRAIN, |keys| {
            let mut wedges = Vec::new();
            for &key in keys {
                let edge = &complex.edges[key];
                wedges.extend((0..edge.fins.len()).map(|index| edge.wedge(index)));
            }
            wedges
        });
        for wedges in chunks {
            for [first, second] in wedges {
                if let Some(node) = search.new_node(first) {
                    search.reach(complex, node, second);
                } else if let Some(node) = search.new_node(second) {
                    search.reach(complex, node, first);
                }
            }
        }
        search
    }

    /// The node of a side, if it has been reached.
    #[inline]
    pub fn node(&self, side: SideKey) -> Option<u32> {
        self.nodes.get(side.0)
    }

    /// The node of a side, if its face is new.
    #[inline]
    pub fn new_node(&self, side: SideKey) -> Option<u32> {
        self.node(side)
            .filter(|node| (*node as usize) < self.new_sides)
    }

    /// Whether the set with this root is a whole shell.
    pub fn is_finished(&self, set: u32) -> bool {
        !self.frontiers.contains_key(&set)
    }

    /// Puts `side` in the set of `node`.
    #[inline]
    fn reach(&mut self, complex: &Complex, node: u32, side: SideKey) {
        match self.node(side) {
            Some(other) => self.join(node, other),
            None => self.add_old_side(complex, node, side),
        }
    }

    fn add_old_side(&mut self, complex: &Complex, node: u32, side: SideKey) {
        let added = self.sets.add();
        self.nodes.set(side.0, added);
        self.sides.push(side);
        self.sets.join(node, added);
        let frontier = self.frontiers.entry(self.sets.find(node)).or_default();
        if let Some(loop_key) = complex.faces[side.face()].loops.first() {
            frontier.push_back(Cursor {
                side,
                loop_key,
                coedge: 0,
            });
        }
    }

    #[inline]
    fn join(&mut self, a: u32, b: u32) {
        if let Some((kept, gone)) = self.sets.join(a, b)
            && !self.frontiers.is_empty()
            && let Some(mut shorter) = self.frontiers.remove(&gone)
        {
            let longer = self.frontiers.entry(kept).or_default();
            if longer.len() < shorter.len() {
                std::mem::swap(longer, &mut shorter);
            }
            longer.append(&mut shorter);
        }
    }

    /// Spreads from `sets` by turns until at most `left` of them are unfinished, and returns those.
    pub fn spread(&mut self, complex: &Complex, mut sets: Vec<u32>, left: usize) -> Vec<u32> {
        loop {
            // A set loses its frontier when it is finished, and when it goes into another.
            sets.retain(|set| self.frontiers.contains_key(set));
            if sets.len() <= left {
                return sets;
            }
            for &set in &sets {
                self.take_turn(complex, set);
            }
        }
    }

    fn take_turn(&mut self, complex: &Complex, set: u32) {
        let Some(frontier) = self.frontiers.get_mut(&set) else {
            return;
        };
        let Some(cursor) = frontier.pop_front() else {
            self.frontiers.remove(&set);
            return;
        };
        let side = cursor.side;
        let coedges = &complex.loops[cursor.loop_key].coedges[cursor.coedge..];
        let loops = &complex.faces[side.face()].loops;
        if coedges.len() > COEDGES_PER_TURN {
            let coedge = cursor.coedge + COEDGES_PER_TURN;
            frontier.push_back(Cursor { coedge, ..cursor });
        } else if let Some(loop_key) = loops.after(&complex.loops, cursor.loop_key) {
            frontier.push_back(Cursor {
                side,
                loop_key,
                coedge: 0,
            });
        }
        for &coedge in coedges.iter().take(COEDGES_PER_TURN) {
            self.reach(complex, set, complex.side_across(side, coedge));
        }
    }
}
