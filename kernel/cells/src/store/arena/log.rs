//! The difference between an arena's present state and one other.

use std::mem::{replace, swap};

use super::{Arena, Key, Slot, Stamp};

/// The bits in a word of [`Arena::logged`].
const WORD: usize = u64::BITS as usize;

/// What the other state has in place of the present one.
#[derive(Clone, Debug)]
pub(crate) struct Log<T> {
    /// Both states have at least this many slots.
    pub(super) shared: usize,
    /// The other state's content of those shared slots that may differ.
    pub(super) saved: Vec<(u32, Slot<T>)>,
    /// The other state's slots beyond the shared ones.
    tail: Vec<Slot<T>>,
    /// How many entries on top of the free stack the other state lacks.
    surplus: usize,
    /// The entries that it has there instead.
    pub(super) missing: Vec<u32>,
    /// How many of the other state's slots are occupied.
    live: usize,
}

impl<T> Log<T> {
    pub(super) fn new(shared: usize, live: usize) -> Self {
        Self {
            shared,
            saved: Vec::new(),
            tail: Vec::new(),
            surplus: 0,
            missing: Vec::new(),
            live,
        }
    }
}

impl<K: Key, T: Clone> Arena<K, T> {
    /// Starts an empty log for the pass with this number.
    pub fn begin(&mut self, pass: Stamp) {
        self.pass = pass;
        self.log = Log::new(self.slots.len(), self.live);
        self.logged.resize(self.slots.len().div_ceil(WORD), 0);
    }

    /// Whether `slot` has yet to be saved. From now on it counts as saved. A slot that the pass
    /// itself added is never saved, since taking the pass back cuts it off.
    #[inline]
    pub(super) fn must_save(&mut self, slot: u32) -> bool {
        let slot = slot as usize;
        let (word, bit) = (slot / WORD, 1 << (slot % WORD));
        if slot >= self.log.shared || self.logged[word] & bit != 0 {
            return false;
        }
        self.logged[word] |= bit;
        true
    }

    #[inline]
    pub(super) fn slot_mut(&mut self, slot: u32) -> &mut Slot<T> {
        if self.must_save(slot) {
            let old = self.slots[slot as usize].clone();
            self.log.saved.push((slot, old));
        }
        &mut self.slots[slot as usize]
    }

    /// Ends the pass, and returns the log that takes it back.
    pub fn commit(&mut self) -> Log<T> {
        let mut log = replace(&mut self.log, Log::new(0, 0));
        for (slot, _) in &log.saved {
            self.logged[*slot as usize / WORD] = 0;
        }
        // They were noted as they came off the stack.
        log.missing.reverse();
        log.surplus = self.emptied.len();
        self.free.append(&mut self.emptied);
        log
    }

    /// Goes to the state that `log` holds, and leaves the present one in it.
    pub fn exchange(&mut self, log: &mut Log<T>) {
        for (slot, other) in &mut log.saved {
            swap(&mut self.slots[*slot as usize], other);
        }
        let tail = self.slots.split_off(log.shared);
        self.slots.extend(replace(&mut log.tail, tail));

        let surplus = self.free.split_off(self.free.len() - log.surplus);
        log.surplus = log.missing.len();
        self.free.extend(replace(&mut log.missing, surplus));
        swap(&mut self.live, &mut log.live);
    }

    /// Each slot that may differ from the state in `log`, with its stamp and occupant there.
    pub fn changes<'a>(
        &self,
        log: &'a Log<T>,
    ) -> impl Iterator<Item = (K, Option<(Stamp, &'a T)>)> + use<'a, K, T> {
        let occupant = |slot: &'a Slot<T>| slot.item.as_ref().map(|item| (slot.stamp, item));
        let saved = log
            .saved
            .iter()
            .map(move |(slot, other)| (K::new(*slot), occupant(other)));
        let end = self.slots.len().max(log.shared + log.tail.len());
        let beyond = (log.shared..end).map(move |slot| {
            let other = log.tail.get(slot - log.shared);
            (K::new(slot as u32), other.and_then(occupant))
        });
        saved.chain(beyond)
    }
}
