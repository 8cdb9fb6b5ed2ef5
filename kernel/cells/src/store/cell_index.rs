//! Finds the cells near a place.
//!
//! Each cell is listed under the smallest operand that it lies in. The cells in a box are then among
//! those of the operands whose boxes meet it. A stock that meets everything lists only the few cells
//! that nothing else touches.
//!
//! The index follows a pass when that is committed. Within a pass it gives the cells of the pass's
//! beginning, some of which may be gone.

use locule_geometry::{Bounds, BoxSet, Point};

use super::{CellKey, Complex, EdgeKey, FaceKey, Journal, OperandKey, SolidKey, VertexKey};
use crate::work::{distinct, map};

/// The number of the list for the cells of `operand`. List 0 is for voids, which lie in none.
fn list_of(operand: Option<OperandKey>) -> u32 {
    operand.map_or(0, |operand| operand.0 + 1)
}

/// The cells of one dimension.
#[derive(Clone, Debug, Default)]
struct Directory {
    /// The slots of cells, with their boxes.
    lists: Vec<Vec<(u32, Bounds)>>,
    /// By slot.
    places: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Place {
    list: u32,
    index: u32,
}

impl Place {
    const NOWHERE: Self = Self {
        list: u32::MAX,
        index: 0,
    };
}

impl Directory {
    fn new(complex: &Complex, dim: u8) -> Self {
        let capacity = match dim {
            0 => complex.vertices.capacity(),
            1 => complex.edges.capacity(),
            2 => complex.faces.capacity(),
            _ => complex.solids.capacity(),
        };
        let mut directory = Self::default();
        for slot in 0..capacity as u32 {
            directory.update(complex, CellKey::new(dim, slot));
        }
        directory
    }

    /// Lists what is in a slot now, in place of what was.
    fn update(&mut self, complex: &Complex, cell: CellKey) {
        let slot = cell.slot() as usize;
        if self.places.len() <= slot {
            self.places.resize(slot + 1, Place::NOWHERE);
        }
        let old = std::mem::replace(&mut self.places[slot], Place::NOWHERE);
        if old != Place::NOWHERE {
            let list = &mut self.lists[old.list as usize];
            list.swap_remove(old.index as usize);
            if let Some((moved, _)) = list.get(old.index as usize) {
                self.places[*moved as usize].index = old.index;
            }
        }
        if let Some((list, bounds)) = entry_of(complex, cell) {
            if self.lists.len() <= list as usize {
                self.lists.resize_with(list as usize + 1, Vec::new);
            }
            let index = self.lists[list as usize].len() as u32;
            self.lists[list as usize].push((cell.slot(), bounds));
            self.places[slot] = Place { list, index };
        }
    }

    /// Appends to `slots` those in one list whose boxes meet `window`.
    fn search(&self, list: u32, window: &Bounds, slots: &mut Vec<u32>) {
        let Some(list) = self.lists.get(list as usize) else {
            return;
        };
        for (slot, bounds) in list {
            if bounds.meets(window) {
                slots.push(*slot);
            }
        }
    }
}

/// The list that a cell belongs in, and its box. `None` if its slot is vacant.
fn entry_of(complex: &Complex, cell: CellKey) -> Option<(u32, Bounds)> {
    let (operand, bounds) = match cell {
        CellKey::Vertex(key) => {
            let vertex = complex.vertices.get(key)?;
            let operand = complex.smallest_in(&vertex.support);
            (operand, Bounds::at(vertex.point))
        }
        CellKey::Edge(key) => {
            let edge = complex.edges.get(key)?;
            (complex.smallest_in(&edge.support), edge.bounds)
        }
        CellKey::Face(key) => {
            let face = complex.faces.get(key)?;
            (complex.smallest_in(&face.support), face.bounds)
        }
        CellKey::Solid(key) => {
            let solid = complex.solids.get(key)?;
            (complex.smallest(solid.owners.iter().copied()), solid.bounds)
        }
    };
    Some((list_of(operand), bounds))
}

#[derive(Clone, Debug)]
pub(super) struct CellIndex {
    by_dim: Vec<Directory>,
}

impl CellIndex {
    fn new(complex: &Complex) -> Self {
        Self {
            by_dim: map(&[0, 1, 2, 3], 1, |dim| Directory::new(complex, *dim)),
        }
    }

    /// Lists again each cell that differs from the state in `journal`.
    pub fn update(&mut self, complex: &Complex, journal: &Journal) {
        for (key, _) in complex.vertices.changes(&journal.vertices) {
            self.by_dim[0].update(complex, CellKey::Vertex(key));
        }
        for (key, _) in complex.edges.changes(&journal.edges) {
            self.by_dim[1].update(complex, CellKey::Edge(key));
        }
        for (key, _) in complex.faces.changes(&journal.faces) {
            self.by_dim[2].update(complex, CellKey::Face(key));
        }
        for (key, _) in complex.solids.changes(&journal.solids) {
            self.by_dim[3].update(complex, CellKey::Solid(key));
        }
    }
}

impl Complex {
    /// Makes sure that the index exists. A pass that will search it calls this before it changes
    /// any cell.
    pub fn index_cells(&self) {
        self.directory(0);
    }

    fn directory(&self, dim: u8) -> &Directory {
        if let Some(index) = self.cell_index.get() {
            return &index.by_dim[dim as usize];
        }
        // It is built outside the lock. A thread that held the lock while it waited for rayon could
        // be handed a job that waits for the lock.
        let index = CellIndex::new(self);
        &self.cell_index.get_or_init(|| index).by_dim[dim as usize]
    }

    /// The slots of the cells of one dimension whose boxes meet any of `windows`, ascending.
    fn slots_near(&self, dim: u8, windows: &[Bounds]) -> Vec<u32> {
        if windows.is_empty() {
            return Vec::new();
        }
        let directory = self.directory(dim);
        let mut slots = Vec::new();
        for window in windows {
            self.tree.search(window, |operand| {
                directory.search(list_of(Some(OperandKey(operand))), window, &mut slots);
            });
        }
        distinct(slots)
    }

    pub fn vertices_near(&self, windows: &[Bounds]) -> Vec<VertexKey> {
        let slots = self.slots_near(0, windows);
        slots.into_iter().map(VertexKey).collect()
    }

    pub fn edges_near(&self, windows: &[Bounds]) -> Vec<EdgeKey> {
        let slots = self.slots_near(1, windows);
        slots.into_iter().map(EdgeKey).collect()
    }

    pub fn faces_near(&self, windows: &[Bounds]) -> Vec<FaceKey> {
        let slots = self.slots_near(2, windows);
        slots.into_iter().map(FaceKey).collect()
    }

    /// Voids are left out.
    pub fn solids_near(&self, windows: &[Bounds]) -> Vec<SolidKey> {
        let slots = self.slots_near(3, windows);
        slots.into_iter().map(SolidKey).collect()
    }

    pub fn cells_near(&self, dim: u8, windows: &[Bounds]) -> impl Iterator<Item = CellKey> + use<> {
        let slots = self.slots_near(dim, windows);
        slots.into_iter().map(move |slot| CellKey::new(dim, slot))
    }

    /// As [`cells_near`](Self::cells_near) below dimension 3, but by a scan of all the cells if that
    /// spares building the index.
    pub fn cells_near_once(&self, dim: u8, windows: &[Bounds]) -> Vec<CellKey> {
        debug_assert!(dim < 3);
        if self.cell_index.get().is_some() {
            return self.cells_near(dim, windows).collect();
        }
        let search = BoxSet::new(windows, |window| *window);
        let all = Bounds::of(windows.iter().copied());
        let is_near = |bounds: &Bounds| {
            let mut is_near = false;
            if all.meets(bounds) {
                search.search(windows, |window| *window, bounds, |_, _| is_near = true);
            }
            is_near
        };
        let chunks: Vec<Vec<CellKey>> = match dim {
            0 => self.vertices.scan(|vertices| {
                let near = vertices.filter(|(_, vertex)| is_near(&Bounds::at(vertex.point)));
                near.map(|(key, _)| CellKey::Vertex(key)).collect()
            }),
            1 => self.edges.scan(|edges| {
                let near = edges.filter(|(_, edge)| is_near(&edge.bounds));
                near.map(|(key, _)| CellKey::Edge(key)).collect()
            }),
            _ => self.faces.scan(|faces| {
                let near = faces.filter(|(_, face)| is_near(&face.bounds));
                near.map(|(key, _)| CellKey::Face(key)).collect()
            }),
        };
        chunks.concat()
    }

    /// The solids with exactly these owners whose boxes hold `point`.
    pub fn solids_around(&self, point: &Point, owners: &[OperandKey]) -> Vec<SolidKey> {
        let list = list_of(self.smallest(owners.iter().copied()));
        let mut slots = Vec::new();
        self.directory(3)
            .search(list, &Bounds::at(*point), &mut slots);
        let has_owners = |key: &SolidKey| {
            let solid = self.solids.get(*key);
            solid.is_some_and(|solid| solid.owners[..] == *owners)
        };
        slots.into_iter().map(SolidKey).filter(has_owners).collect()
    }
}
