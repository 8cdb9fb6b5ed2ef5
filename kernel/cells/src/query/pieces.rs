//! Counts the connected pieces that some cells are in, without walking the largest.
//!
//! A search spreads from each seed, a few steps at a time and by turns. Searches that meet become one,
//! and the count is known as soon as only one is still going.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::store::{CellKey, Complex, LoopKey, SideKey};
use crate::work::Sets;

const SIDES_PER_TURN: usize = 12;

/// A cell, and the side or the loop of it to go on from.
type Cursor = (CellKey, Option<u32>);

impl Complex {
    /// Visits some neighbours of the cursor's cell, each with the cell between them. Returns where to go on.
    fn spread(&self, (cell, from): Cursor, mut visit: impl FnMut(CellKey, CellKey)) -> Option<u32> {
        let mut across = |between: CellKey| {
            self.above(between)
                .into_iter()
                .filter(|other| *other != cell)
                .for_each(|other| visit(between, other))
        };
        match cell {
            CellKey::Solid(key) => {
                let sides = self.solids[key].sides;
                let mut next = from.map(SideKey).or(sides.first());
                for _ in 0..SIDES_PER_TURN {
                    let side = next?;
                    visit(
                        CellKey::Face(side.face()),
                        CellKey::Solid(self.solid_at(side.opposite())),
                    );
                    next = sides.after(&self.faces, side);
                }
                next.map(|side| side.0)
            }
            CellKey::Face(key) => {
                let loops = self.faces[key].loops;
                let ring = from.map(LoopKey).or(loops.first())?;
                self.loops[ring]
                    .coedges
                    .iter()
                    .for_each(|run| across(CellKey::Edge(run.edge())));
                loops.after(&self.loops, ring).map(|ring| ring.0)
            }
            _ => {
                self.below(cell).into_iter().for_each(across);
                None
            }
        }
    }

    /// How many pieces the distinct `seeds` are in. `passes(between, to)` says whether a piece continues to a cell.
    pub(crate) fn count_pieces(
        &self,
        seeds: &[CellKey],
        passes: impl Fn(CellKey, CellKey) -> bool,
    ) -> usize {
        if seeds.len() < 2 {
            return seeds.len();
        }
        let mut reached: FxHashMap<CellKey, u32> = seeds.iter().copied().zip(0..).collect();
        let mut queues: Vec<VecDeque<Cursor>> =
            seeds.iter().map(|seed| [(*seed, None)].into()).collect();
        let (mut sets, mut pieces) = (Sets::new(seeds.len()), seeds.len());
        let mut going: Vec<u32> = (0..seeds.len() as u32).collect();
        while going.len() > 1 {
            for &search in &going {
                let Some(cursor) = queues[search as usize].pop_front() else {
                    continue;
                };
                let rest = self.spread(cursor, |between, to| {
                    let known = reached.get(&to).copied();
                    if known.is_some_and(|other| sets.find(other) == sets.find(search))
                        || !passes(between, to)
                    {
                        return;
                    }
                    match known.and_then(|other| sets.join(search, other)) {
                        Some((kept, gone)) => {
                            if queues[kept as usize].len() < queues[gone as usize].len() {
                                queues.swap(kept as usize, gone as usize);
                            }
                            let moved = std::mem::take(&mut queues[gone as usize]);
                            queues[kept as usize].extend(moved);
                            pieces -= 1;
                        }
                        None => {
                            reached.insert(to, search);
                            queues[sets.find(search) as usize].push_back((to, None));
                        }
                    }
                });
                queues[sets.find(search) as usize].extend(rest.map(|rest| (cursor.0, Some(rest))));
            }
            going.retain(|search| !queues[*search as usize].is_empty());
        }
        pieces
    }
}
