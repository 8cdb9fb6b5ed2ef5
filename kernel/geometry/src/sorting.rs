//! Stable sorts that compile to little code.
//!
//! The standard library compiles its whole sort again for each closure, about 8 kB of machine code
//! every time. These compile only an insertion sort for each, and share one sort of indices for
//! long lists. Under a total order they give the same result as `sort_by`. They are slower on long
//! lists, so a hot sort of thousands of items should stay with the standard library.

use std::cmp::Ordering;

/// The most items that are sorted by insertion. The standard library has the same limit.
const SHORT: usize = 20;

/// Stable sorts for lists that are usually short, or seldom sorted.
pub trait CompactSort<T> {
    /// Sorts as `sort_by` does.
    fn compact_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Sorts as `sort_by_key` does.
    fn compact_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.compact_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> CompactSort<T> for [T] {
    fn compact_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > SHORT {
            let swaps = sorting_swaps(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            for (place, other) in swaps.into_iter().enumerate() {
                self.swap(place, other);
            }
            return;
        }
        for next in 1..self.len() {
            let mut place = next;
            while place > 0 && compare(&self[place], &self[place - 1]).is_lt() {
                self.swap(place, place - 1);
                place -= 1;
            }
        }
    }
}

/// For each place in turn, the place to swap it with so that `count` items end up sorted.
fn sorting_swaps(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|a, b| compare(*a, *b));
    for place in 0..count {
        // An item that started at an earlier place has been swapped away, perhaps more than once.
        let mut source = sources[place];
        while source < place {
            source = sources[source];
        }
        sources[place] = source;
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_lists_keep_the_order_of_ties() {
        for count in (0..3 * SHORT).chain([1000]) {
            let mut items: Vec<_> = (0..count).map(|tag| (tag * tag * 31 % 17, tag)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            items.compact_sort_by_key(|&(key, _)| key);
            assert_eq!(items, expected);
        }
    }
}
