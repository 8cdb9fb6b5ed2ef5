//! Reading, inserting and changing many slots at once, in parallel.

use rayon::prelude::*;

use super::{Arena, Key, Occupied, Slot};
use crate::work::{map, map_owned};

/// More changes than this at once are made in parallel.
const BULK: usize = 3000;

/// A bulk of items is moved in in this many batches, so that they are never all held twice.
const BATCHES: usize = 8;

/// The slots in one chunk of a scan.
const SCAN_CHUNK: usize = 1024;

/// In an update each thread reads the whole list of changes, so more than this many gain nothing.
const MOST_UPDATING_THREADS: usize = 8;

impl<K: Key, T: Clone + Send + Sync> Arena<K, T> {
    /// `work` of each chunk of occupied slots, in parallel if there are many.
    pub fn scan<'a, R: Send>(
        &'a self,
        work: impl Fn(Occupied<'a, K, T>) -> R + Sync + Send,
    ) -> Vec<R> {
        let starts: Vec<usize> = (0..self.slots.len()).step_by(SCAN_CHUNK).collect();
        map(&starts, 2, |&start| {
            work(self.occupied(start, self.slots.len().min(start + SCAN_CHUNK)))
        })
    }

    /// The keys that [`append`](Self::append) will give to so many items.
    pub fn upcoming(&self, count: usize) -> Vec<K> {
        let mut keys = Vec::with_capacity(count);
        // A bulk goes after the last slot, and leaves the vacant ones alone.
        if count <= BULK {
            let vacant = self.free.iter().rev().take(count);
            keys.extend(vacant.map(|slot| K::new(*slot)));
        }
        let added = (self.slots.len() as u32..).take(count - keys.len());
        keys.extend(added.map(K::new));
        keys
    }

    /// Inserts chunks of items in order, in parallel if there are many, and returns their keys.
    pub fn append(&mut self, chunks: Vec<Vec<T>>) -> Vec<K> {
        let count = chunks.iter().map(Vec::len).sum();
        if count <= BULK {
            self.reserve(count);
            let items = chunks.into_iter().flatten();
            return items.map(|item| self.insert(item)).collect();
        }
        let keys = self.upcoming(count);
        // The spare room is untouched, so it costs nothing until an edit needs it.
        self.slots.reserve(count + count / 4);
        let batch_size = (chunks.len() / BATCHES).max(2 * rayon::current_num_threads());
        let mut chunks = chunks.into_iter();
        while chunks.len() > 0 {
            self.append_batch(chunks.by_ref().take(batch_size).collect());
        }
        self.live += count;
        keys
    }

    fn append_batch(&mut self, chunks: Vec<Vec<T>>) {
        let (start, stamp) = (self.slots.len(), self.pass);
        // Most of the time goes into touching new pages, so the vacant slots are made in parallel too.
        let count: usize = chunks.iter().map(Vec::len).sum();
        let vacant = (0..count).into_par_iter();
        self.slots
            .par_extend(vacant.map(|_| Slot { stamp, item: None }));

        let mut rest = &mut self.slots[start..];
        let mut jobs = Vec::with_capacity(chunks.len());
        for chunk in chunks {
            let slots;
            (slots, rest) = rest.split_at_mut(chunk.len());
            jobs.push((slots, chunk));
        }
        map_owned(jobs, |(slots, chunk)| {
            for (slot, item) in slots.iter_mut().zip(chunk) {
                slot.item = Some(item);
            }
        });
    }

    /// Applies `change` to the slot of each update. Those of one slot are applied in order.
    pub fn update<U: Sync>(&mut self, updates: &[Vec<(K, U)>], change: impl Fn(&mut T, &U) + Sync) {
        // Old slots have to be logged, which one thread does. Slots that this pass added need no
        // log, so in a bulk each thread has a range of those to itself.
        let is_bulk = updates.iter().map(Vec::len).sum::<usize>() > BULK;
        let first_parallel = if is_bulk {
            self.log.shared
        } else {
            self.slots.len()
        };
        if first_parallel > 0 {
            for (key, update) in updates.iter().flatten() {
                if (key.slot() as usize) < first_parallel {
                    change(&mut self[*key], update);
                }
            }
        }
        if first_parallel == self.slots.len() {
            return;
        }
        let threads = rayon::current_num_threads().min(MOST_UPDATING_THREADS);
        let width = (self.slots.len() - first_parallel).div_ceil(threads);
        let starts = (first_parallel..).step_by(width);
        let ranges = self.slots[first_parallel..].chunks_mut(width).zip(starts);
        map_owned(ranges.collect(), |(slots, start)| {
            for chunk in updates {
                for (key, update) in chunk {
                    // A slot before the range wraps round to an index beyond it.
                    let index = (key.slot() as usize).wrapping_sub(start);
                    if let Some(slot) = slots.get_mut(index)
                        && let Some(item) = &mut slot.item
                    {
                        change(item, update);
                    }
                }
            }
        });
    }
}
