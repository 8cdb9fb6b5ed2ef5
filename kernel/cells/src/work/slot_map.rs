//! A map whose cost follows the entries in an edit, and that is a plain array in a build.

use rustc_hash::FxHashMap;

/// An array is used if at least one in so many of its entries will be filled.
const LEAST_FILL: usize = 32;

/// Marks an empty entry of the array.
const VACANT: u32 = u32::MAX;

/// A map from the slots of an arena to numbers.
#[derive(Debug)]
pub(crate) enum SlotMap {
    Dense(Vec<u32>),
    Sparse(FxHashMap<u32, u32>),
}

impl SlotMap {
    /// A map for about `expected` of the slots below `limit`.
    pub fn new(expected: usize, limit: usize) -> Self {
        if expected * LEAST_FILL >= limit {
            Self::Dense(vec![VACANT; limit])
        } else {
            let map = FxHashMap::with_capacity_and_hasher(2 * expected, Default::default());
            Self::Sparse(map)
        }
    }

    #[inline]
    pub fn get(&self, slot: u32) -> Option<u32> {
        match self {
            Self::Dense(values) if values[slot as usize] == VACANT => None,
            Self::Dense(values) => Some(values[slot as usize]),
            Self::Sparse(values) => values.get(&slot).copied(),
        }
    }

    #[inline]
    pub fn set(&mut self, slot: u32, value: u32) {
        debug_assert_ne!(value, VACANT);
        match self {
            Self::Dense(values) => values[slot as usize] = value,
            Self::Sparse(values) => {
                values.insert(slot, value);
            }
        }
    }
}
