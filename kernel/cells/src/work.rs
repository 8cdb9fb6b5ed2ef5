//! Parallel loops and small containers.
//!
//! Results come back in the order of the input, so any number of threads gives the same bytes. Loops
//! too short to repay a thread's waking stay on the caller's, which is what keeps edits quick.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// `f` of each item, in parallel if there are more than `grain`.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    grain: usize,
    f: impl Fn(&T) -> R + Sync + Send,
) -> Vec<R> {
    if items.len() <= grain {
        items.iter().map(f).collect()
    } else {
        items
            .par_iter()
            .with_min_len(grain / 4 + 1)
            .map(f)
            .collect()
    }
}

/// `f` of each run of items, in parallel if there are more than `grain`. The runs do not depend on the threads.
pub(crate) fn map_runs<T: Sync, R: Send>(
    items: &[T],
    grain: usize,
    f: impl Fn(&[T]) -> R + Sync + Send,
) -> Vec<R> {
    if items.len() <= grain {
        vec![f(items)]
    } else {
        items
            .par_chunks((grain / 2).max(items.len() / 128).max(1).min(16 * grain))
            .map(f)
            .collect()
    }
}

/// Items sorted into numbered groups, each in its original order.
#[derive(Debug)]
pub(crate) struct Groups<T> {
    items: Vec<T>,
    /// The number of each group that is not empty, and where it ends.
    ends: Vec<(u32, u32)>,
}

impl<T: Copy> Groups<T> {
    /// Groups `entries`, whose numbers are below `limit`. Takes time in proportion to the entries.
    pub fn new(entries: impl Iterator<Item = (u32, T)> + Clone, limit: usize) -> Self {
        if entries.clone().nth(limit / 4).is_none() {
            let mut sorted: Vec<_> = entries.collect();
            sorted.sort_by_key(|entry| entry.0);
            let runs = sorted.chunk_by(|a, b| a.0 == b.0);
            let ends = runs
                .scan(0, |end, run| {
                    Some((run[0].0, *end + run.len() as u32)).inspect(|next| *end = next.1)
                })
                .collect();
            return Self {
                items: sorted.into_iter().map(|entry| entry.1).collect(),
                ends,
            };
        }
        let (items, starts) = Self::dense(entries, limit);
        let ends = (0..)
            .zip(starts.windows(2))
            .filter(|(_, range)| range[0] < range[1]);
        Self {
            items,
            ends: ends.map(|(number, range)| (number, range[1])).collect(),
        }
    }

    /// The items by a counting sort, and where those of each number up to `limit` begin.
    pub fn dense(
        entries: impl Iterator<Item = (u32, T)> + Clone,
        limit: usize,
    ) -> (Vec<T>, Vec<u32>) {
        let mut starts = vec![0u32; limit + 1];
        let Some((_, filler)) = entries.clone().next() else {
            return (Vec::new(), starts);
        };
        entries
            .clone()
            .for_each(|(number, _)| starts[number as usize + 1] += 1);
        let total = starts
            .iter_mut()
            .fold(0, |total, count| total + std::mem::replace(count, total));
        let mut items = vec![filler; total as usize];
        entries.for_each(|(number, item)| {
            items[starts[number as usize + 1] as usize] = item;
            starts[number as usize + 1] += 1;
        });
        (items, starts)
    }

    fn at(&self, index: usize) -> &[T] {
        &self.items[index
            .checked_sub(1)
            .map_or(0, |before| self.ends[before].1 as usize)
            ..self.ends[index].1 as usize]
    }

    pub fn get(&self, number: u32) -> &[T] {
        match self.ends.get(number as usize) {
            Some(end) if end.0 == number => self.at(number as usize),
            _ => self
                .ends
                .binary_search_by_key(&number, |end| end.0)
                .map_or(&[], |index| self.at(index)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &[T])> {
        self.ends
            .iter()
            .enumerate()
            .map(|(index, end)| (end.0, self.at(index)))
    }
}

/// Numbered items that workers made in runs, found by number without being moved again.
#[derive(Debug)]
pub(crate) struct Filed<T> {
    runs: Vec<Vec<(u32, T)>>,
    /// For each number: a run, and the range of it that has the number.
    index: Groups<[u32; 3]>,
}

impl<T: Copy + Send + Sync> Filed<T> {
    /// The numbers are below `limit`. Items of one number stay in their order.
    pub fn new(mut runs: Vec<Vec<(u32, T)>>, limit: usize) -> Self {
        let ranges = |(run, items): (usize, &mut Vec<(u32, T)>)| {
            items.sort_by_key(|item| item.0);
            let range = |start: &mut u32, alike: &[(u32, T)]| {
                Some((
                    alike[0].0,
                    [
                        run as u32,
                        std::mem::replace(start, *start + alike.len() as u32),
                        *start,
                    ],
                ))
            };
            items
                .chunk_by(|a, b| a.0 == b.0)
                .scan(0, range)
                .collect::<Vec<_>>()
        };
        let ranges: Vec<_> = if runs.len() > 1 && runs.iter().map(Vec::len).sum::<usize>() > 1000 {
            runs.par_iter_mut().enumerate().map(ranges).collect()
        } else {
            runs.iter_mut().enumerate().map(ranges).collect()
        };
        Self {
            index: Groups::new(ranges.iter().flatten().copied(), limit),
            runs,
        }
    }

    #[inline]
    pub fn get(&self, number: u32) -> impl Iterator<Item = T> + Clone {
        self.index
            .get(number)
            .iter()
            .flat_map(|&[run, start, end]| &self.runs[run as usize][start as usize..end as usize])
            .map(|item| item.1)
    }

    /// The numbers that have items, ascending.
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.index.iter().map(|group| group.0)
    }
}

/// `f` of each item, in parallel if there are several.
pub(crate) fn map_owned<T: Send, R: Send>(
    items: Vec<T>,
    f: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    if items.len() > 1 {
        items.into_par_iter().map(f).collect()
    } else {
        items.into_iter().map(f).collect()
    }
}

/// A map from small numbers to numbers: an array when it will be well filled, else hashed.
#[derive(Debug)]
pub(crate) enum Table {
    Dense(Vec<u32>),
    Sparse(FxHashMap<u32, u32>),
}

impl Table {
    pub fn new(expected: usize, limit: usize) -> Self {
        if expected * 32 >= limit {
            Self::Dense(vec![u32::MAX; limit])
        } else {
            Self::Sparse(FxHashMap::with_capacity_and_hasher(
                2 * expected,
                Default::default(),
            ))
        }
    }

    #[inline]
    pub fn get(&self, key: u32) -> Option<u32> {
        match self {
            Self::Dense(values) => Some(values[key as usize]).filter(|value| *value != u32::MAX),
            Self::Sparse(values) => values.get(&key).copied(),
        }
    }

    #[inline]
    pub fn set(&mut self, key: u32, value: u32) {
        match self {
            Self::Dense(values) => values[key as usize] = value,
            Self::Sparse(values) => drop(values.insert(key, value)),
        }
    }
}

/// Disjoint sets of the numbers from zero. A set is known by its least member.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn add(&mut self) -> u32 {
        self.0.push(self.0.len() as u32);
        self.0.len() as u32 - 1
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let above = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = above;
            member = above;
        }
        member
    }

    /// Joins two sets. Returns the one that remains and the one that went into it, unless they were one.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> Option<(u32, u32)> {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        (a != b).then_some((a.min(b), a.max(b)))
    }

    /// The set of each member.
    pub fn into_labels(mut self) -> Vec<u32> {
        for member in 0..self.0.len() {
            self.0[member] = self.0[self.0[member] as usize];
        }
        self.0
    }
}

/// Sorts `items` and drops repeats.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
