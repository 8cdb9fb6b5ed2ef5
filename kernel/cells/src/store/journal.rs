//! Passes over the complex, and the journals that take them back.

use super::{Complex, Edge, Face, FeatureRecord, Log, Loop, Name};
use super::{Operand, SharedSurface, Solid, Vertex};

/// The other state of everything that one pass changed: the earlier state while the pass stands,
/// and the later one while it is undone.
#[derive(Clone, Debug)]
pub(crate) struct Journal {
    pub features: Log<FeatureRecord>,
    pub operands: Log<Operand>,
    pub surfaces: Log<SharedSurface>,
    pub vertices: Log<Vertex>,
    pub edges: Log<Edge>,
    pub loops: Log<Loop>,
    pub faces: Log<Face>,
    pub solids: Log<Solid>,
}

impl Complex {
    /// Begins a pass. What it inserts is *fresh* until the next one begins.
    pub fn begin(&mut self) {
        debug_assert!(!self.is_in_pass, "passes do not nest");
        self.pass += 1;
        self.is_in_pass = true;
        self.features.begin(self.pass);
        self.operands.begin(self.pass);
        self.surfaces.begin(self.pass);
        self.vertices.begin(self.pass);
        self.edges.begin(self.pass);
        self.loops.begin(self.pass);
        self.faces.begin(self.pass);
        self.solids.begin(self.pass);
    }

    /// Ends the pass.
    pub fn commit(&mut self) -> Journal {
        let journal = self.take_journal();
        self.update_cell_indices(&journal);
        journal
    }

    /// Takes back the pass that is open, if there is one. Each slot is logged before it is changed,
    /// so this restores the complex wherever the pass stopped, even at a panic.
    pub fn abandon(&mut self) {
        if self.is_in_pass {
            let mut journal = self.take_journal();
            self.exchange_arenas(&mut journal);
            self.update_operand_indices(&journal);
        }
    }

    /// Undoes a committed pass, or redoes an undone one.
    pub fn exchange(&mut self, journal: &mut Journal) {
        debug_assert!(!self.is_in_pass, "the open pass comes off first");
        self.exchange_arenas(journal);
        self.update_operand_indices(journal);
        self.update_cell_indices(journal);
    }

    fn take_journal(&mut self) -> Journal {
        self.is_in_pass = false;
        Journal {
            features: self.features.commit(),
            operands: self.operands.commit(),
            surfaces: self.surfaces.commit(),
            vertices: self.vertices.commit(),
            edges: self.edges.commit(),
            loops: self.loops.commit(),
            faces: self.faces.commit(),
            solids: self.solids.commit(),
        }
    }

    fn exchange_arenas(&mut self, journal: &mut Journal) {
        self.features.exchange(&mut journal.features);
        self.operands.exchange(&mut journal.operands);
        self.surfaces.exchange(&mut journal.surfaces);
        self.vertices.exchange(&mut journal.vertices);
        self.edges.exchange(&mut journal.edges);
        self.loops.exchange(&mut journal.loops);
        self.faces.exchange(&mut journal.faces);
        self.solids.exchange(&mut journal.solids);
    }

    /// Brings the indices of features, operands and surfaces from the journal's state to this one.
    fn update_operand_indices(&mut self, journal: &Journal) {
        // A name or a place may have passed from one feature to another, so all go before any comes.
        for (_, other) in self.features.changes(&journal.features) {
            if let Some((_, record)) = other {
                self.names.remove(record.feature.name.as_str());
                self.order.remove(&record.order);
            }
        }
        for (key, _) in self.features.changes(&journal.features) {
            if let Some(record) = self.features.get(key) {
                self.names.insert(Name(record.feature.clone()), key);
                self.order.insert(record.order, key);
            }
        }
        for (key, _) in self.operands.changes(&journal.operands) {
            match self.operands.get(key) {
                Some(operand) => self.tree.insert(key.0, &operand.bounds),
                None => self.tree.remove(key.0),
            }
        }
        for (key, _) in self.surfaces.changes(&journal.surfaces) {
            self.carriers.remove(key);
            if let Some(shared) = self.surfaces.get(key) {
                self.carriers.insert(key, &shared.surface);
            }
        }
    }

    /// Brings the totals and the cell index from the journal's state to this one.
    fn update_cell_indices(&mut self, journal: &Journal) {
        for (key, other) in self.solids.changes(&journal.solids) {
            if let Some((_, solid)) = other {
                self.totals.subtract(solid);
            }
            if let Some(solid) = self.solids.get(key) {
                self.totals.add(solid);
            }
        }
        if let Some(mut index) = self.cell_index.take() {
            index.update(self, journal);
            self.cell_index = index.into();
        }
    }
}

#[cfg(test)]
impl Journal {
    /// How many records the pass changed, inserted or removed.
    pub fn size(&self, complex: &Complex) -> usize {
        complex.features.changes(&self.features).count()
            + complex.operands.changes(&self.operands).count()
            + complex.surfaces.changes(&self.surfaces).count()
            + complex.vertices.changes(&self.vertices).count()
            + complex.edges.changes(&self.edges).count()
            + complex.loops.changes(&self.loops).count()
            + complex.faces.changes(&self.faces).count()
            + complex.solids.changes(&self.solids).count()
    }
}
