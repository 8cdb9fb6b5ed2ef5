//! Slots with typed indices, and a log that takes changes back.
//!
//! Every change belongs to a *pass*. The first change to a slot in a pass saves what was there, so the
//! log is as large as the change. Applying a log exchanges the saved slots with the present ones,
//! which undoes the pass and leaves a log that redoes it.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use rayon::prelude::*;

/// More changes than this at once are made in parallel.
const BULK: usize = 3000;

/// In how many goes a bulk of items is moved in.
const WAVES: usize = 8;

/// A typed index.
pub(crate) trait Key: Copy + Ord + Send + Sync {
    fn new(slot: u32) -> Self;
    fn slot(self) -> u32;
}

/// The number of the pass in which a slot's occupant came to be. It is never used twice for one slot.
pub(crate) type Stamp = u32;

#[derive(Clone, Debug)]
pub(crate) struct Slot<T> {
    pub stamp: Stamp,
    pub item: Option<T>,
}

#[derive(Clone, Debug)]
pub(crate) struct Log<T> {
    saved: Vec<(u32, Slot<T>)>,
    /// The length that both states share, and the other state's slots beyond it.
    shared: usize,
    tail: Vec<Slot<T>>,
    /// How many free slots the other state lacks, and those that it has instead.
    surplus: usize,
    missing: Vec<u32>,
    live: usize,
}

impl<T> Log<T> {
    fn new(shared: usize, live: usize) -> Self {
        Self {
            saved: Vec::new(),
            shared,
            tail: Vec::new(),
            surplus: 0,
            missing: Vec::new(),
            live,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Arena<K, T> {
    slots: Vec<Slot<T>>,
    free: Vec<u32>,
    live: usize,
    pass: Stamp,
    log: Log<T>,
    /// One bit for each slot: whether the log holds it.
    logged: Vec<u64>,
    /// Slots emptied in this pass. They are not used again before it ends, so that keys stay distinct.
    emptied: Vec<u32>,
    key: PhantomData<K>,
}

impl<K: Key, T: Clone> Default for Arena<K, T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            free: Vec::new(),
            live: 0,
            pass: 0,
            log: Log::new(0, 0),
            logged: Vec::new(),
            emptied: Vec::new(),
            key: PhantomData,
        }
    }
}

impl<K: Key, T: Clone> Arena<K, T> {
    /// How many slots are occupied.
    pub fn len(&self) -> usize {
        self.live
    }

    /// One more than the largest slot.
    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn get(&self, key: K) -> Option<&T> {
        self.slots.get(key.slot() as usize)?.item.as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &T)> + Clone {
        self.slots
            .iter()
            .enumerate()
            .filter_map(|(index, slot)| Some((K::new(index as u32), slot.item.as_ref()?)))
    }

    /// `f` of each run of occupied slots, in parallel if there are many.
    pub fn scan<'a, R: Send>(&'a self, f: impl Fn(Occupied<'a, K, T>) -> R + Sync + Send) -> Vec<R>
    where
        T: Sync,
    {
        const RUN: usize = 1024;
        let starts: Vec<usize> = (0..self.slots.len()).step_by(RUN).collect();
        let run = |start: usize| Occupied {
            slots: self.slots[start..self.slots.len().min(start + RUN)].iter(),
            next: start as u32,
            key: PhantomData,
        };
        crate::work::map(&starts, 2, |start| f(run(*start)))
    }

    pub fn keys(&self) -> impl Iterator<Item = K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    #[inline]
    pub fn stamp(&self, key: K) -> Stamp {
        self.slots[key.slot() as usize].stamp
    }

    /// Whether the occupant came to be in the present pass.
    #[inline]
    pub fn is_fresh(&self, key: K) -> bool {
        self.stamp(key) == self.pass
    }

    pub fn reserve(&mut self, more: usize) {
        self.slots.reserve(more.saturating_sub(self.free.len()));
    }

    /// Whether `slot` has yet to be saved. From now on it counts as saved.
    #[inline]
    fn must_save(&mut self, slot: u32) -> bool {
        let (word, bit) = (slot as usize / 64, 1 << (slot % 64));
        let unsaved = (slot as usize) < self.log.shared && self.logged[word] & bit == 0;
        if unsaved {
            self.logged[word] |= bit;
        }
        unsaved
    }

    #[inline]
    fn slot_mut(&mut self, slot: u32) -> &mut Slot<T> {
        if self.must_save(slot) {
            self.log
                .saved
                .push((slot, self.slots[slot as usize].clone()));
        }
        &mut self.slots[slot as usize]
    }

    #[inline]
    pub fn insert(&mut self, item: T) -> K {
        self.live += 1;
        let filled = Slot {
            stamp: self.pass,
            item: Some(item),
        };
        let Some(slot) = self.free.pop() else {
            self.slots.push(filled);
            return K::new(self.slots.len() as u32 - 1);
        };
        self.log.missing.push(slot);
        *self.slot_mut(slot) = filled;
        K::new(slot)
    }

    /// The keys that [`append`](Self::append) will give to so many items.
    pub fn upcoming(&self, count: usize) -> Vec<K> {
        let reused = if count > BULK { &[] } else { &self.free[..] };
        reused
            .iter()
            .rev()
            .copied()
            .chain(self.slots.len() as u32..)
            .take(count)
            .map(K::new)
            .collect()
    }

    /// Inserts runs of items in order, in parallel if there are many, and returns their keys.
    pub fn append(&mut self, runs: Vec<Vec<T>>) -> Vec<K>
    where
        T: Send + Sync,
    {
        let count = runs.iter().map(Vec::len).sum();
        if count <= BULK {
            self.reserve(count);
            return runs
                .into_iter()
                .flatten()
                .map(|item| self.insert(item))
                .collect();
        }
        let (keys, stamp) = (self.upcoming(count), self.pass);
        // The spare room is untouched, so it costs nothing until an edit needs it.
        self.slots.reserve(count + count / 4);
        // A few runs at a time, so that the items are not all held twice.
        let (wave, mut runs) = (
            (runs.len() / WAVES).max(2 * rayon::current_num_threads()),
            runs.into_iter(),
        );
        while runs.len() > 0 {
            let (runs, start): (Vec<Vec<T>>, _) =
                (runs.by_ref().take(wave).collect(), self.slots.len());
            let vacant = (0..runs.iter().map(Vec::len).sum())
                .into_par_iter()
                .map(|_| Slot { stamp, item: None });
            self.slots.par_extend(vacant);
            let mut rest = &mut self.slots[start..];
            let places: Vec<_> = runs
                .iter()
                .filter_map(|run| rest.split_off_mut(..run.len()))
                .collect();
            runs.into_par_iter().zip(places).for_each(|(run, slots)| {
                slots
                    .iter_mut()
                    .zip(run)
                    .for_each(|(slot, item)| slot.item = Some(item))
            });
        }
        self.live += count;
        keys
    }

    /// Applies `change` to the slot of each update. Those of one slot are applied in order.
    pub fn update<U: Sync>(&mut self, updates: &[Vec<(K, U)>], change: impl Fn(&mut T, &U) + Sync)
    where
        T: Send,
    {
        let parallel = updates.iter().map(Vec::len).sum::<usize>() > BULK;
        // Slots that are new in this pass need no log, so each thread can have a range of them to itself.
        let first = if parallel {
            self.log.shared
        } else {
            self.slots.len()
        };
        for (key, update) in updates
            .iter()
            .flatten()
            .take_while(|_| first > 0)
            .filter(|(key, _)| (key.slot() as usize) < first)
        {
            change(&mut self[*key], update);
        }
        let width = (self.slots.len() - first).div_ceil(rayon::current_num_threads().min(8));
        if width > 0 {
            self.slots[first..]
                .par_chunks_mut(width)
                .enumerate()
                .for_each(|(part, slots)| {
                    for (key, update) in updates.iter().flatten() {
                        let slot =
                            slots.get_mut((key.slot() as usize).wrapping_sub(first + part * width));
                        slot.and_then(|slot| slot.item.as_mut())
                            .into_iter()
                            .for_each(|item| change(item, update));
                    }
                });
        }
    }

    pub fn remove(&mut self, key: K) {
        let slot = key.slot();
        let old = Slot {
            stamp: self.stamp(key),
            item: self.slots[slot as usize].item.take(),
        };
        assert!(old.item.is_some(), "a slot was emptied twice");
        if self.must_save(slot) {
            self.log.saved.push((slot, old));
        }
        self.live -= 1;
        self.emptied.push(slot);
    }

    /// Makes the occupant a new thing, which its old id does not name.
    pub fn restamp(&mut self, key: K) {
        self.slot_mut(key.slot()).stamp = self.pass;
    }

    pub fn begin(&mut self, pass: Stamp) {
        self.pass = pass;
        self.log = Log::new(self.slots.len(), self.live);
        self.logged.resize(self.slots.len().div_ceil(64), 0);
    }

    pub fn commit(&mut self) -> Log<T> {
        let mut log = std::mem::replace(&mut self.log, Log::new(0, 0));
        log.saved
            .iter()
            .for_each(|(slot, _)| self.logged[*slot as usize / 64] = 0);
        log.missing.reverse();
        log.surplus = self.emptied.len();
        self.free.append(&mut self.emptied);
        log
    }

    /// Goes to the state that `log` holds, and leaves the present one in it.
    pub fn exchange(&mut self, log: &mut Log<T>) {
        log.saved
            .iter_mut()
            .for_each(|(slot, other)| std::mem::swap(&mut self.slots[*slot as usize], other));
        let tail = self.slots.split_off(log.shared);
        self.slots.extend(std::mem::replace(&mut log.tail, tail));
        let surplus = self.free.split_off(self.free.len() - log.surplus);
        log.surplus = log.missing.len();
        self.free
            .extend(std::mem::replace(&mut log.missing, surplus));
        std::mem::swap(&mut self.live, &mut log.live);
    }

    /// Each slot that may differ from the state in `log`, with its stamp and occupant there.
    pub fn changes<'a>(
        &self,
        log: &'a Log<T>,
    ) -> impl Iterator<Item = (K, Option<(Stamp, &'a T)>)> + use<'a, K, T> {
        let saved = log.saved.iter().map(|(slot, old)| (*slot, Some(old)));
        let beyond = (log.shared..self.slots.len().max(log.shared + log.tail.len()))
            .map(|slot| (slot as u32, log.tail.get(slot - log.shared)));
        saved.chain(beyond).map(|(slot, old)| {
            (
                K::new(slot),
                old.and_then(|old| Some((old.stamp, old.item.as_ref()?))),
            )
        })
    }
}

/// The occupants of a run of slots.
pub(crate) struct Occupied<'a, K, T> {
    slots: std::slice::Iter<'a, Slot<T>>,
    next: u32,
    key: PhantomData<K>,
}

impl<K, T> Occupied<'_, K, T> {
    /// How many slots are left, occupied or not.
    pub fn slots(&self) -> usize {
        self.slots.len()
    }
}

impl<'a, K: Key, T> Iterator for Occupied<'a, K, T> {
    type Item = (K, &'a T);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.slots.find_map(|slot| {
            self.next += 1;
            Some((K::new(self.next - 1), slot.item.as_ref()?))
        })
    }
}

impl<K: Key, T: Clone> Index<K> for Arena<K, T> {
    type Output = T;

    #[inline]
    fn index(&self, key: K) -> &T {
        self.get(key).expect("a key outlived its slot")
    }
}

impl<K: Key, T: Clone> IndexMut<K> for Arena<K, T> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut T {
        self.slot_mut(key.slot())
            .item
            .as_mut()
            .expect("a key outlived its slot")
    }
}
