//! Counts the connected pieces that some cells are in, without walking the largest.
//!
//! A search spreads from each seed, a few steps at a time and by turns. Searches that meet become
//! one, and the count is known as soon as only one is still going.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::store::{CellKey, Complex, FaceKey, LoopKey, SideKey, SolidKey};
use crate::work::DisjointSets;

/// How many sides of a solid a search crosses in one turn. A small solid is done in one, and a
/// stock with thousands of sides does not hold up the other searches.
const SIDES_PER_TURN: usize = 12;

/// Given the cell between two neighbours and the second of them, says whether a piece continues.
type Passes<'a> = &'a dyn Fn(CellKey, CellKey) -> bool;

/// How many pieces the distinct `seeds` are in.
pub(crate) fn count_pieces(complex: &Complex, seeds: &[CellKey], passes: Passes) -> usize {
    if seeds.len() < 2 {
        return seeds.len();
    }
    let mut searches = Searches {
        complex,
        passes,
        reached: seeds.iter().copied().zip(0..).collect(),
        queues: seeds.iter().map(|seed| [Task::new(*seed)].into()).collect(),
        merged: DisjointSets::new(seeds.len()),
        pieces: seeds.len(),
    };
    let mut going: Vec<u32> = (0..seeds.len() as u32).collect();
    while going.len() > 1 {
        for &search in &going {
            searches.take_turn(search);
        }
        going.retain(|search| !searches.queues[*search as usize].is_empty());
    }
    searches.pieces
}

/// A cell whose neighbours are still to be visited.
#[derive(Clone, Copy)]
struct Task {
    cell: CellKey,
    /// The slot of the side of a solid, or the loop of a face, at which an earlier turn stopped.
    resume_at: Option<u32>,
}

impl Task {
    fn new(cell: CellKey) -> Self {
        Self {
            cell,
            resume_at: None,
        }
    }
}

/// The searches, which are numbered like their seeds.
struct Searches<'a> {
    complex: &'a Complex,
    passes: Passes<'a>,
    /// The search that reached each cell first.
    reached: FxHashMap<CellKey, u32>,
    /// Of searches that have merged, only the representative has tasks.
    queues: Vec<VecDeque<Task>>,
    merged: DisjointSets,
    pieces: usize,
}

impl Searches<'_> {
    fn take_turn(&mut self, search: u32) {
        let Some(mut task) = self.queues[search as usize].pop_front() else {
            return;
        };
        task.resume_at = match task.cell {
            CellKey::Solid(key) => self.leave_solid(search, key, task.resume_at),
            CellKey::Face(key) => self.leave_face(search, key, task.resume_at),
            cell => {
                for vertex in self.complex.below(cell) {
                    self.step_across(search, cell, vertex);
                }
                None
            }
        };
        if task.resume_at.is_some() {
            self.enqueue(search, task);
        }
    }

    /// Crosses a few sides of `solid`, and returns the next one.
    fn leave_solid(&mut self, search: u32, solid: SolidKey, from: Option<u32>) -> Option<u32> {
        let complex = self.complex;
        let sides = complex.solids[solid].sides;
        let mut side = from.map(SideKey).or(sides.first())?;
        for _ in 0..SIDES_PER_TURN {
            let beyond = complex.solid_at(side.opposite());
            self.step(search, CellKey::Face(side.face()), CellKey::Solid(beyond));
            side = sides.after(&complex.faces, side)?;
        }
        Some(side.0)
    }

    /// Crosses the edges of one loop of `face`, and returns the next loop.
    fn leave_face(&mut self, search: u32, face: FaceKey, from: Option<u32>) -> Option<u32> {
        let complex = self.complex;
        let loops = complex.faces[face].loops;
        let key = from.map(LoopKey).or(loops.first())?;
        for coedge in &complex.loops[key].coedges {
            self.step_across(search, CellKey::Face(face), CellKey::Edge(coedge.edge()));
        }
        loops.after(&complex.loops, key).map(|next| next.0)
    }

    /// Steps from a cell to each other one that `between` bounds.
    fn step_across(&mut self, search: u32, from: CellKey, between: CellKey) {
        for to in self.complex.above(between) {
            if to != from {
                self.step(search, between, to);
            }
        }
    }

    fn step(&mut self, search: u32, between: CellKey, to: CellKey) {
        if let Some(&other) = self.reached.get(&to) {
            if self.merged.find(other) != self.merged.find(search) && (self.passes)(between, to) {
                self.merge(search, other);
            }
        } else if (self.passes)(between, to) {
            self.reached.insert(to, search);
            self.enqueue(search, Task::new(to));
        }
    }

    fn enqueue(&mut self, search: u32, task: Task) {
        self.queues[self.merged.find(search) as usize].push_back(task);
    }

    fn merge(&mut self, a: u32, b: u32) {
        let Some((survivor, removed)) = self.merged.join(a, b) else {
            return;
        };
        // The shorter queue is the one that is copied.
        let mut moved = std::mem::take(&mut self.queues[removed as usize]);
        let queue = &mut self.queues[survivor as usize];
        if queue.len() < moved.len() {
            std::mem::swap(queue, &mut moved);
        }
        queue.extend(moved);
        self.pieces -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Feature, Model, Shape};

    #[test]
    fn the_ends_of_a_bar_are_joined_only_through_its_middle() {
        let bar = Feature::add("bar", Shape::cuboid(9.0, 2.0, 2.0));
        let cut = Feature::remove("cut", Shape::cuboid(1.0, 2.0, 2.0)).at(4.0, 0.0, 0.0);
        let model = Model::build([bar, cut]).unwrap();
        let (complex, ends) = (&model.complex, model.material().keys);
        assert_eq!(count_pieces(complex, &ends, &|_, to| complex.has(to)), 1);
        let is_material = |_, to| complex.cell_is_material(to);
        assert_eq!(count_pieces(complex, &ends, &is_material), 2);
    }
}
