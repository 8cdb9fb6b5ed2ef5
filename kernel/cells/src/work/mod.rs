//! Parallel loops and small containers. Nothing here knows about cells.

mod groups;
mod parallel;
mod sets;
mod slot_map;

pub(crate) use self::groups::{ChunkedGroups, Groups};
pub(crate) use self::parallel::{map, map_chunks, map_owned};
pub(crate) use self::sets::DisjointSets;
pub(crate) use self::slot_map::SlotMap;

/// Sorts `items` and drops repeats.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
