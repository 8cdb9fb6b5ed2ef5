//! Users' values on cells.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Change;
use crate::store::Complex;
use crate::{CellId, Model, Result};

#[derive(Clone, Default)]
struct Values {
    /// The cell's measure, which is needed after it is gone.
    measure: f64,
    by_key: BTreeMap<String, Arc<dyn Any + Send + Sync>>,
}

/// A cell that is gone keeps its values while an undo can bring it back.
#[derive(Clone, Default)]
pub(crate) struct Data(FxHashMap<CellId, Values>);

impl Data {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn forget(&mut self, cell: CellId) {
        self.0.remove(&cell);
    }

    /// Hands values down to the cells that `change` made. Returns the cells with values that are gone.
    pub(super) fn hand_down(&mut self, complex: &Complex, change: &Change) -> Vec<CellId> {
        if self.is_empty() {
            return Vec::new();
        }
        let mut descents = Vec::new();
        for (from, to) in change.descents() {
            if let Some(values) = self.0.get(&from) {
                descents.push((from, to, values.clone()));
            }
        }
        // A later value replaces an earlier one, so the largest part comes last.
        descents.sort_by(|(a, _, first), (b, _, second)| {
            first.measure.total_cmp(&second.measure).then(b.cmp(a))
        });
        let mut gone = change.deleted.clone();
        gone.retain(|cell| self.0.contains_key(cell));
        for (from, to, values) in descents {
            self.entry(complex, to).by_key.extend(values.by_key);
            gone.push(from);
        }
        gone
    }

    fn entry(&mut self, complex: &Complex, cell: CellId) -> &mut Values {
        self.0.entry(cell).or_insert_with(|| Values {
            measure: complex.measure(cell.key),
            by_key: BTreeMap::new(),
        })
    }
}

impl Model {
    /// Attaches `value` to a cell under `key`.
    ///
    /// When a cell is split, every part gets its values. When cells merge, each key takes its value from
    /// the largest part that has one. Undo brings back the values with the cells; attaching is not itself
    /// a step to undo.
    pub fn set_data(
        &mut self,
        cell: CellId,
        key: &str,
        value: impl Any + Send + Sync,
    ) -> Result<()> {
        self.cell(cell)?;
        self.data
            .entry(&self.complex, cell)
            .by_key
            .insert(key.to_owned(), Arc::new(value));
        Ok(())
    }

    /// The value under `key` on a cell, if it has one of this type.
    pub fn data<T: Any>(&self, cell: CellId, key: &str) -> Result<Option<&T>> {
        self.cell(cell)?;
        Ok(self
            .data
            .0
            .get(&cell)
            .and_then(|values| values.by_key.get(key)?.downcast_ref()))
    }

    /// Takes the value under `key` off a cell. Returns whether it had one.
    pub fn remove_data(&mut self, cell: CellId, key: &str) -> Result<bool> {
        self.cell(cell)?;
        Ok(self
            .data
            .0
            .get_mut(&cell)
            .and_then(|values| values.by_key.remove(key))
            .is_some())
    }
}
