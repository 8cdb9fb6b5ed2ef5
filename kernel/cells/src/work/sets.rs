//! Union-find.

/// Disjoint sets of the numbers from zero. A set is known by its least member, its *root*.
#[derive(Clone, Debug, Default)]
pub(crate) struct DisjointSets {
    /// For each member, a member of its set that is no greater. Only a root is its own parent.
    parents: Vec<u32>,
}

impl DisjointSets {
    /// So many sets of one member each.
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count as u32).collect(),
        }
    }

    /// Adds a member in a set of its own, and returns it.
    pub fn add(&mut self) -> u32 {
        let member = self.parents.len() as u32;
        self.parents.push(member);
        member
    }

    /// The root of the set of `member`. The path to it is halved on the way.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Joins two sets. Returns the root that remains and the one that went, unless they were one.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> Option<(u32, u32)> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return None;
        }
        let (kept, gone) = (a.min(b), a.max(b));
        self.parents[gone as usize] = kept;
        Some((kept, gone))
    }

    /// The root of each member.
    pub fn into_labels(mut self) -> Vec<u32> {
        // A parent comes before its children, so it points at the root by the time that they look.
        for member in 0..self.parents.len() {
            self.parents[member] = self.parents[self.parents[member] as usize];
        }
        self.parents
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_is_known_by_its_least_member() {
        let mut sets = DisjointSets::new(5);
        assert_eq!(sets.join(4, 3), Some((3, 4)));
        assert_eq!(sets.join(4, 1), Some((1, 3)));
        assert_eq!(sets.join(3, 1), None);
        assert_eq!(sets.into_labels(), [0, 1, 2, 1, 1]);
    }
}
