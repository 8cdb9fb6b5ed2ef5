//! Finds the cells near a place.
//!
//! Each cell is filed under the smallest operand that it lies in, its *home*. The cells in a box are
//! then among those of the operands that meet the box, and a stock that meets everything is home only
//! to the few cells that nothing else touches.

use locule_geometry::{Bounds, BoxSet, Point};

use super::{CellKey, Complex, EdgeKey, FaceKey, Journal, OperandKey, SolidKey, UNSET, VertexKey};

/// The cells of one dimension.
#[derive(Clone, Debug, Default)]
struct Directory {
    /// By home: the slots and their boxes. Home 0 is for voids, and operands follow.
    lists: Vec<Vec<(u32, Bounds)>>,
    /// By slot: the home and the place in its list.
    places: Vec<(u32, u32)>,
}

impl Directory {
    fn file(&mut self, slot: u32, entry: Option<(u32, Bounds)>) {
        if self.places.len() <= slot as usize {
            self.places.resize(slot as usize + 1, (UNSET, 0));
        }
        let (home, place) = std::mem::replace(&mut self.places[slot as usize], (UNSET, 0));
        if home != UNSET {
            let list = &mut self.lists[home as usize];
            list.swap_remove(place as usize);
            if let Some((moved, _)) = list.get(place as usize) {
                self.places[*moved as usize].1 = place;
            }
        }
        if let Some((home, bounds)) = entry {
            if self.lists.len() <= home as usize {
                self.lists.resize_with(home as usize + 1, Vec::new);
            }
            self.places[slot as usize] = (home, self.lists[home as usize].len() as u32);
            self.lists[home as usize].push((slot, bounds));
        }
    }

    fn search(&self, home: u32, window: &Bounds) -> impl Iterator<Item = u32> {
        let list = self.lists.get(home as usize).map_or(&[][..], Vec::as_slice);
        list.iter()
            .filter(|(_, bounds)| bounds.meets(window))
            .map(|(slot, _)| *slot)
    }
}

#[derive(Clone, Debug)]
pub(super) struct CellIndex([Directory; 4]);

impl CellIndex {
    fn new(complex: &Complex) -> Self {
        let directory = |dim: u8, capacity: usize| {
            let mut directory = Directory::default();
            (0..capacity as u32)
                .for_each(|slot| directory.file(slot, complex.entry(CellKey::new(dim, slot))));
            directory
        };
        let ((vertices, faces), (edges, solids)) = rayon::join(
            || {
                (
                    directory(0, complex.vertices.capacity()),
                    directory(2, complex.faces.capacity()),
                )
            },
            || {
                (
                    directory(1, complex.edges.capacity()),
                    directory(3, complex.solids.capacity()),
                )
            },
        );
        Self([vertices, edges, faces, solids])
    }

    pub fn follow(&mut self, complex: &Complex, journal: &Journal) {
        let changed = (complex
            .vertices
            .changes(&journal.vertices)
            .map(|(key, _)| CellKey::Vertex(key)))
        .chain(
            complex
                .edges
                .changes(&journal.edges)
                .map(|(key, _)| CellKey::Edge(key)),
        )
        .chain(
            complex
                .faces
                .changes(&journal.faces)
                .map(|(key, _)| CellKey::Face(key)),
        )
        .chain(
            complex
                .solids
                .changes(&journal.solids)
                .map(|(key, _)| CellKey::Solid(key)),
        );
        changed.for_each(|cell| self.0[cell.dim() as usize].file(cell.slot(), complex.entry(cell)));
    }
}

impl Complex {
    /// The smallest of some operands.
    #[inline]
    pub fn smallest(&self, operands: impl Iterator<Item = OperandKey>) -> Option<OperandKey> {
        operands.min_by_key(|operand| self.rank(*operand))
    }

    #[inline]
    pub fn rank(&self, operand: OperandKey) -> u64 {
        u64::from(self.operands[operand].size.to_bits()) << 32 | u64::from(operand.0)
    }

    fn entry(&self, cell: CellKey) -> Option<(u32, Bounds)> {
        let home = |operand: Option<OperandKey>| operand.map_or(0, |operand| operand.0 + 1);
        let (support, bounds) = match cell {
            CellKey::Vertex(key) => self
                .vertices
                .get(key)
                .map(|vertex| (&vertex.support, Bounds::at(vertex.point)))?,
            CellKey::Edge(key) => self
                .edges
                .get(key)
                .map(|edge| (&edge.support, edge.bounds))?,
            CellKey::Face(key) => self
                .faces
                .get(key)
                .map(|face| (&face.support, face.bounds))?,
            CellKey::Solid(key) => {
                return self.solids.get(key).map(|solid| {
                    (
                        home(self.smallest(solid.owners.iter().copied())),
                        solid.bounds,
                    )
                });
            }
        };
        Some((
            home(self.smallest(support.iter().map(|element| element.operand))),
            bounds,
        ))
    }

    /// Makes sure that the index exists. A pass that will search it calls this before it changes any cell.
    pub fn index_cells(&self) {
        if self.homes.get().is_none() {
            // Not `get_or_init`: a thread that waited there could be handed a job that waits there too.
            let _ = self.homes.set(CellIndex::new(self));
        }
    }

    /// The slots of the cells of one dimension whose boxes meet any of `windows`, ascending. Within a
    /// pass they are those of its beginning.
    fn slots_near(&self, dim: usize, windows: &[Bounds]) -> Vec<u32> {
        self.index_cells();
        let mut slots = Vec::new();
        for (directory, window) in self
            .homes
            .get()
            .into_iter()
            .flat_map(|homes| windows.iter().map(|window| (&homes.0[dim], window)))
        {
            self.tree.search(window, |operand| {
                slots.extend(directory.search(operand + 1, window))
            });
        }
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    pub fn vertices_near(&self, windows: &[Bounds]) -> Vec<VertexKey> {
        self.slots_near(0, windows)
            .into_iter()
            .map(VertexKey)
            .collect()
    }

    pub fn edges_near(&self, windows: &[Bounds]) -> Vec<EdgeKey> {
        self.slots_near(1, windows)
            .into_iter()
            .map(EdgeKey)
            .collect()
    }

    pub fn faces_near(&self, windows: &[Bounds]) -> Vec<FaceKey> {
        self.slots_near(2, windows)
            .into_iter()
            .map(FaceKey)
            .collect()
    }

    /// Voids are left out.
    pub fn solids_near(&self, windows: &[Bounds]) -> Vec<SolidKey> {
        self.slots_near(3, windows)
            .into_iter()
            .map(SolidKey)
            .collect()
    }

    pub fn cells_near(&self, dim: u8, windows: &[Bounds]) -> impl Iterator<Item = CellKey> + use<> {
        self.slots_near(dim as usize, windows)
            .into_iter()
            .map(move |slot| CellKey::new(dim, slot))
    }

    /// As [`cells_near`](Self::cells_near) below dimension 3, but by a scan if that spares building the index.
    pub fn cells_near_once(&self, dim: u8, windows: &[Bounds]) -> Vec<CellKey> {
        if self.homes.get().is_some() {
            return self.cells_near(dim, windows).collect();
        }
        let (search, all) = (
            BoxSet::new(windows, |window| *window),
            Bounds::of(windows.iter().copied()),
        );
        let near = |bounds: &Bounds| {
            let mut near = false;
            if all.meets(bounds) {
                search.search(windows, |window| *window, bounds, |_, _| near = true);
            }
            near
        };
        match dim {
            0 => self.vertices.scan(|run| {
                run.filter(|cell| near(&Bounds::at(cell.1.point)))
                    .map(|cell| CellKey::Vertex(cell.0))
                    .collect::<Vec<_>>()
            }),
            1 => self.edges.scan(|run| {
                run.filter(|cell| near(&cell.1.bounds))
                    .map(|cell| CellKey::Edge(cell.0))
                    .collect()
            }),
            _ => self.faces.scan(|run| {
                run.filter(|cell| near(&cell.1.bounds))
                    .map(|cell| CellKey::Face(cell.0))
                    .collect()
            }),
        }
        .concat()
    }

    /// The solids with exactly these owners whose boxes hold `point`.
    pub fn solids_around(&self, point: &Point, owners: &[OperandKey]) -> Vec<SolidKey> {
        self.index_cells();
        let home = self
            .smallest(owners.iter().copied())
            .map_or(0, |operand| operand.0 + 1);
        let window = Bounds::at(*point);
        let filed = self
            .homes
            .get()
            .into_iter()
            .flat_map(|homes| homes.0[3].search(home, &window))
            .map(SolidKey);
        filed
            .filter(|key| {
                self.solids
                    .get(*key)
                    .is_some_and(|solid| solid.owners[..] == *owners)
            })
            .collect()
    }
}
