//! Slots with typed indices, and a log that takes changes back.
//!
//! Every change belongs to a *pass*. The first change to a slot in a pass saves what was there, so
//! the log is as large as the change. Applying a log exchanges the saved slots with the present
//! ones, which undoes the pass and leaves a log that redoes it.

mod bulk;
mod log;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

pub(crate) use self::log::Log;
use super::Key;

/// The number of the pass in which a slot's occupant came to be. No slot has the same one twice.
pub(crate) type Stamp = u32;

#[derive(Clone, Debug)]
struct Slot<T> {
    stamp: Stamp,
    item: Option<T>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arena<K, T> {
    slots: Vec<Slot<T>>,
    /// The vacant slots, as a stack.
    free: Vec<u32>,
    /// How many slots are occupied.
    live: usize,
    pass: Stamp,
    log: Log<T>,
    /// One bit for each slot: whether the log holds it.
    logged: Vec<u64>,
    /// Slots emptied in this pass. They are not used again before it ends, so that a key from the
    /// beginning of the pass never names something else.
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

    /// Whether the slot is occupied.
    #[inline]
    pub fn contains(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    pub fn iter(&self) -> Occupied<'_, K, T> {
        self.occupied(0, self.slots.len())
    }

    fn occupied(&self, start: usize, end: usize) -> Occupied<'_, K, T> {
        Occupied {
            slots: self.slots[start..end].iter(),
            next: start as u32,
            key: PhantomData,
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    #[inline]
    pub fn stamp(&self, key: K) -> Stamp {
        self.slots[key.slot() as usize].stamp
    }

    /// Whether the occupant came to be in the latest pass.
    #[inline]
    pub fn is_fresh(&self, key: K) -> bool {
        self.stamp(key) == self.pass
    }

    pub fn reserve(&mut self, more: usize) {
        self.slots.reserve(more.saturating_sub(self.free.len()));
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
}

/// The occupants of a range of slots, with their keys.
#[derive(Clone)]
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
        for slot in &mut self.slots {
            self.next += 1;
            if let Some(item) = &slot.item {
                return Some((K::new(self.next - 1), item));
            }
        }
        None
    }
}

impl<K: Key, T: Clone> Index<K> for Arena<K, T> {
    type Output = T;

    #[inline]
    fn index(&self, key: K) -> &T {
        self.get(key).expect("a key outlived its slot")
    }
}

/// Borrowing a record mutably logs it, whether or not it is then changed.
impl<K: Key, T: Clone> IndexMut<K> for Arena<K, T> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut T {
        let slot = self.slot_mut(key.slot());
        slot.item.as_mut().expect("a key outlived its slot")
    }
}
