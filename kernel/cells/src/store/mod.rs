//! The cell complex in memory.
//!
//! The arenas are the state, and each pass over them leaves a [`Journal`] that takes it back. The
//! indices beside them are derived, and follow whichever way a journal is applied.

mod arena;
mod carriers;
mod cell_index;
mod chain;
mod derived;
mod records;
mod tolerance;
mod walk;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use locule_geometry::tolerance::RETRY_FACTORS;
use locule_geometry::{Bounds, BoxTree};
use rustc_hash::FxHashMap;

pub(crate) use self::arena::{Arena, Key, Log, Stamp};
use self::carriers::Carriers;
use self::cell_index::CellIndex;
pub(crate) use self::chain::{Chain, Link};
pub(crate) use self::records::*;
pub(crate) use self::walk::Covers;
use crate::Nature;

macro_rules! complex {
    ($($arena:ident: $key:ty => $item:ty),*) => {
        #[derive(Clone, Debug, Default)]
        pub(crate) struct Complex {
            $(pub $arena: Arena<$key, $item>,)*
            pass: Stamp,
            /// The tolerance on each rung of the ladder.
            tolerances: [f64; RETRY_FACTORS.len()],
            pub tree: BoxTree,
            carriers: Carriers,
            /// Built on first need, since a model that is only built and read never needs it.
            homes: OnceLock<CellIndex>,
            pub names: FxHashMap<Name, FeatureKey>,
            pub order: BTreeMap<u64, FeatureKey>,
            pub totals: Totals,
        }

        /// The other state of everything that one pass changed.
        #[derive(Clone, Debug)]
        pub(crate) struct Journal {
            $(pub $arena: Log<$item>,)*
        }

        impl Complex {
            pub fn begin(&mut self) {
                self.pass += 1;
                self.reopen();
            }

            /// Begins a pass in which what the last one made is still fresh.
            pub fn reopen(&mut self) {
                $(self.$arena.begin(self.pass);)*
            }

            fn take_journal(&mut self) -> Journal {
                Journal { $($arena: self.$arena.commit(),)* }
            }

            fn exchange_arenas(&mut self, journal: &mut Journal) {
                $(self.$arena.exchange(&mut journal.$arena);)*
            }
        }
    };
}

complex!(
    features: FeatureKey => FeatureRecord,
    operands: OperandKey => Operand,
    surfaces: SurfaceKey => SharedSurface,
    vertices: VertexKey => Vertex,
    edges: EdgeKey => Edge,
    loops: LoopKey => Loop,
    faces: FaceKey => Face,
    solids: SolidKey => Solid
);

/// A feature as a key that is its name.
#[derive(Clone, Debug)]
pub(crate) struct Name(pub std::sync::Arc<crate::Feature>);

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0.name
    }
}

impl std::hash::Hash for Name {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.name.as_str().hash(state);
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.0.name == other.0.name
    }
}

impl Eq for Name {}

/// Sums over the solids, kept by difference.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub owned: usize,
    pub material: usize,
    pub volume: f64,
    /// What rounding has dropped from `volume`, so that a huge feature leaves nothing behind when it goes.
    pub residue: f64,
}

impl Totals {
    fn count(&mut self, solid: &Solid, sign: isize) {
        self.owned = self
            .owned
            .wrapping_add_signed(sign * isize::from(!solid.owners.is_empty()));
        if solid.material {
            self.material = self.material.wrapping_add_signed(sign);
            let term = solid.volume * sign as f64;
            let sum = self.volume + term;
            self.residue += if self.volume.abs() >= term.abs() {
                (self.volume - sum) + term
            } else {
                (term - sum) + self.volume
            };
            self.volume = sum;
        }
    }
}

impl Complex {
    pub fn new(tolerance: f64) -> Self {
        let mut complex = Self {
            tolerances: Self::ladder(tolerance),
            ..Self::default()
        };
        complex
            .solids
            .insert(Solid::new(Owners::new(), 0.0, Bounds::EMPTY));
        complex
    }

    /// Ends the pass.
    pub fn commit(&mut self) -> Journal {
        let journal = self.take_journal();
        self.follow(&journal);
        journal
    }

    /// Ends the pass and takes it back.
    pub fn abandon(&mut self) {
        let mut journal = self.take_journal();
        self.exchange_arenas(&mut journal);
        self.follow_live_indices(&journal);
    }

    /// Undoes a pass, or redoes an undone one.
    pub fn exchange(&mut self, journal: &mut Journal) {
        self.exchange_arenas(journal);
        self.follow_live_indices(journal);
        self.follow(journal);
    }

    /// Brings up to date the indices that a pass keeps as it goes.
    fn follow_live_indices(&mut self, journal: &Journal) {
        for (_, old) in self
            .features
            .changes(&journal.features)
            .filter_map(|change| change.1)
        {
            self.names.remove(old.feature.name.as_str());
            self.order.remove(&old.order);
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
            self.carriers
                .file(key, self.surfaces.get(key).map(|shared| &shared.surface));
        }
    }

    fn follow(&mut self, journal: &Journal) {
        for (key, old) in self.solids.changes(&journal.solids) {
            old.into_iter()
                .for_each(|(_, old)| self.totals.count(old, -1));
            self.solids
                .get(key)
                .into_iter()
                .for_each(|solid| self.totals.count(solid, 1));
        }
        if let Some(mut homes) = self.homes.take() {
            homes.follow(self, journal);
            self.homes = homes.into();
        }
    }

    /// Whether a solid with these owners is material: the last that adds or removes decides.
    pub fn is_material(&self, owners: impl IntoIterator<Item = OperandKey>) -> bool {
        let records = owners
            .into_iter()
            .map(|operand| &self.features[self.operands[operand].feature]);
        let deciding = records
            .filter(|record| record.feature.nature != Nature::None)
            .max_by_key(|record| record.order);
        deciding.is_some_and(|record| record.feature.nature == Nature::Add)
    }
}
