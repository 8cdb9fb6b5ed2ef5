//! Items sorted into numbered groups, each of which keeps its items in their original order.

use super::map_owned;

/// Items in one array, group after group.
#[derive(Debug)]
pub(crate) struct Groups<T> {
    items: Vec<T>,
    /// The groups that are not empty, ascending.
    groups: Vec<Group>,
}

#[derive(Clone, Copy, Debug)]
struct Group {
    number: u32,
    /// Where its items end. They begin where those of the group before end.
    end: u32,
}

impl<T: Copy> Groups<T> {
    /// Groups `entries`, whose numbers are below `limit`. Takes time in proportion to the entries.
    pub fn new(entries: impl Iterator<Item = (u32, T)> + Clone, limit: usize) -> Self {
        // A counting sort visits every possible number, which an edit of a large model cannot afford.
        let is_sparse = entries.clone().nth(limit / 4).is_none();
        if is_sparse {
            return Self::by_sorting(entries.collect());
        }
        let (items, starts) = Self::dense(entries, limit);
        let mut groups = Vec::new();
        for (number, range) in (0..).zip(starts.windows(2)) {
            if range[0] < range[1] {
                let end = range[1];
                groups.push(Group { number, end });
            }
        }
        Self { items, groups }
    }

    fn by_sorting(mut entries: Vec<(u32, T)>) -> Self {
        entries.sort_by_key(|(number, _)| *number);
        let mut items = Vec::with_capacity(entries.len());
        let mut groups: Vec<Group> = Vec::new();
        for (number, item) in entries {
            items.push(item);
            let end = items.len() as u32;
            match groups.last_mut() {
                Some(last) if last.number == number => last.end = end,
                _ => groups.push(Group { number, end }),
            }
        }
        Self { items, groups }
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
        // The entry after a group's own first holds its size, then its start, and in the end its
        // end, which is the start of the next group.
        for (number, _) in entries.clone() {
            starts[number as usize + 1] += 1;
        }
        let mut total = 0;
        for entry in &mut starts {
            let size = *entry;
            *entry = total;
            total += size;
        }
        let mut items = vec![filler; total as usize];
        for (number, item) in entries {
            let next = &mut starts[number as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        (items, starts)
    }

    fn items_at(&self, index: usize) -> &[T] {
        let start = if index == 0 {
            0
        } else {
            self.groups[index - 1].end
        };
        &self.items[start as usize..self.groups[index].end as usize]
    }

    /// The items of one group, which may be empty.
    pub fn get(&self, number: u32) -> &[T] {
        // If no earlier group is empty, a group's place is its number.
        if let Some(group) = self.groups.get(number as usize)
            && group.number == number
        {
            return self.items_at(number as usize);
        }
        match self
            .groups
            .binary_search_by_key(&number, |group| group.number)
        {
            Ok(index) => self.items_at(index),
            Err(_) => &[],
        }
    }

    /// The groups that are not empty, with their numbers, ascending.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[T])> {
        (0..self.groups.len()).map(|index| (self.groups[index].number, self.items_at(index)))
    }
}

/// Numbered items that workers made in chunks, found by number without being moved to one array.
#[derive(Debug)]
pub(crate) struct ChunkedGroups<T> {
    chunks: Vec<Vec<(u32, T)>>,
    ranges: Groups<ChunkRange>,
}

/// The items of one chunk that have one number.
#[derive(Clone, Copy, Debug)]
struct ChunkRange {
    chunk: u32,
    start: u32,
    end: u32,
}

impl<T: Copy + Send + Sync> ChunkedGroups<T> {
    /// Chunks with more items than this between them are sorted in parallel.
    const GRAIN: usize = 1000;

    /// The numbers are below `limit`.
    pub fn new(mut chunks: Vec<Vec<(u32, T)>>, limit: usize) -> Self {
        let is_large = chunks.iter().map(Vec::len).sum::<usize>() > Self::GRAIN;
        let numbered = (0..).zip(&mut chunks);
        let sort = |(chunk, items): (u32, &mut Vec<(u32, T)>)| Self::sort_chunk(chunk, items);
        let ranges: Vec<_> = if is_large {
            map_owned(numbered.collect(), sort)
        } else {
            numbered.map(sort).collect()
        };
        Self {
            ranges: Groups::new(ranges.iter().flatten().copied(), limit),
            chunks,
        }
    }

    /// Sorts one chunk by number, and returns the range that each number has in it.
    fn sort_chunk(chunk: u32, items: &mut [(u32, T)]) -> Vec<(u32, ChunkRange)> {
        items.sort_by_key(|(number, _)| *number);
        let mut ranges = Vec::new();
        let mut start = 0;
        for group in items.chunk_by(|(a, _), (b, _)| a == b) {
            let (number, _) = group[0];
            let end = start + group.len() as u32;
            ranges.push((number, ChunkRange { chunk, start, end }));
            start = end;
        }
        ranges
    }

    /// The items of one group, which may be empty.
    #[inline]
    pub fn get(&self, number: u32) -> impl Iterator<Item = T> + Clone {
        let items_in = |range: &ChunkRange| {
            &self.chunks[range.chunk as usize][range.start as usize..range.end as usize]
        };
        let entries = self.ranges.get(number).iter().flat_map(items_in);
        entries.map(|(_, item)| *item)
    }

    /// The numbers that have items, ascending.
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.ranges.iter().map(|(number, _)| number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENTRIES: [(u32, char); 5] = [(3, 'a'), (0, 'b'), (3, 'c'), (1, 'd'), (0, 'e')];

    #[test]
    fn sparse_and_dense_groups_agree() {
        for limit in [4, 1000] {
            let groups = Groups::new(ENTRIES.into_iter(), limit);
            let listed: Vec<(u32, &[char])> = groups.iter().collect();
            assert_eq!(
                listed,
                [(0, &['b', 'e'][..]), (1, &['d']), (3, &['a', 'c'])]
            );
            assert_eq!(groups.get(3), ['a', 'c']);
            assert!(groups.get(2).is_empty());
        }
    }

    #[test]
    fn a_group_spans_chunks_in_their_order() {
        let groups = ChunkedGroups::new(vec![ENTRIES[..2].to_vec(), ENTRIES[2..].to_vec()], 4);
        assert_eq!(groups.get(0).collect::<String>(), "be");
        assert_eq!(groups.numbers().collect::<Vec<_>>(), [0, 1, 3]);
    }
}
