//! The result of the search: the sides of each shell, and the shell of each side.

use super::search::ShellSearch;
use crate::store::{SideKey, SolidKey};
use crate::work::Groups;

/// A shell is known by its *set*, which is its least node in the search.
pub(super) struct Shells {
    search: ShellSearch,
    /// By node.
    set_of_node: Vec<u32>,
    sides: Groups<SideKey>,
    /// By new face.
    parents: Vec<SolidKey>,
}

impl Shells {
    pub fn new(mut search: ShellSearch, parents: Vec<SolidKey>) -> Self {
        let set_of_node = std::mem::take(&mut search.sets).into_labels();
        let members = set_of_node.iter().zip(&search.sides);
        let sides = Groups::new(members.map(|(set, side)| (*set, *side)), set_of_node.len());
        Self {
            search,
            set_of_node,
            sides,
            parents,
        }
    }

    /// `None` for an old side that the search did not reach.
    #[inline]
    pub fn set_of(&self, side: SideKey) -> Option<u32> {
        let node = self.search.node(side)?;
        Some(self.set_of_node[node as usize])
    }

    pub fn parent_of(&self, set: u32) -> SolidKey {
        self.parents[set as usize / 2]
    }

    /// Whether `side` is in a shell of which all sides are known.
    pub fn is_in_finished(&self, side: SideKey) -> bool {
        self.set_of(side)
            .is_some_and(|set| self.search.is_finished(set))
    }

    /// The shells of which all sides are known, with those.
    pub fn finished(&self) -> Vec<(u32, &[SideKey])> {
        let shells = self.sides.iter();
        shells
            .filter(|(set, _)| self.search.is_finished(*set))
            .collect()
    }

    /// The sides of new faces that are in the other shells, each with its parent.
    pub fn new_sides_of_unfinished(&self) -> Vec<(SideKey, SolidKey)> {
        let mut found = Vec::new();
        for (set, sides) in self.sides.iter() {
            if self.search.is_finished(set) {
                continue;
            }
            for &side in sides {
                if self.search.new_node(side).is_some() {
                    found.push((side, self.parent_of(set)));
                }
            }
        }
        found
    }
}
