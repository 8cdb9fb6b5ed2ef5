//! What an edit did, read off its journals.

use locule_geometry::Bounds;
use rustc_hash::FxHashSet;

use super::history::HistoryStep;
use crate::store::{CellKey, Complex, Journal, Stamp};
use crate::work::distinct;
use crate::{CellId, FeatureId};

/// What an edit, an undo or a redo did. Every list is sorted, and a cell in none of them has kept its id.
///
/// Replacing a feature merges the cells that it divided and then divides them anew, so a cell can be
/// listed both as split and as merged.
///
/// ```
/// use locule_cells::{Edit, Feature, Model, Shape};
///
/// let mut model = Model::build([Feature::add("block", Shape::cuboid(20.0, 20.0, 10.0))])?;
/// let block = model.solids().ids()[0];
/// let hole = Feature::remove("hole", Shape::cylinder(3.0, 10.0)).at(10.0, 10.0, 0.0);
/// let change = model.apply([Edit::Insert(hole)])?;
///
/// // The block's solid fell into the plug and the rest.
/// let (_, parts) = change.split.iter().find(|(whole, _)| *whole == block).unwrap();
/// assert_eq!(*parts, model.solids().ids());
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// Cells that come from no cell of their dimension.
    pub created: Vec<CellId>,
    /// Cells that became no cell of their dimension.
    pub deleted: Vec<CellId>,
    /// Each cell that was divided, with its parts.
    pub split: Vec<(CellId, Vec<CellId>)>,
    /// Each set of cells that was joined, with what they became. A cell that was redone whole is a set of one.
    pub merged: Vec<(Vec<CellId>, CellId)>,
    /// Cells that kept their ids, and became material or ceased to be.
    pub flipped: Vec<CellId>,
    /// The features that were edited, and those that they meet or met.
    pub features: Vec<FeatureId>,
    /// The pairs of features whose interaction began, ended or was classified again.
    pub interactions: Vec<[FeatureId; 2]>,
}

/// The cells that an edit may affect, and whether each was material before it.
pub(super) struct MaterialBefore(Vec<(CellId, bool)>);

impl MaterialBefore {
    pub fn new(complex: &Complex, windows: &[Bounds]) -> Self {
        let mut cells = Vec::new();
        for dim in 0..4 {
            for cell in complex.cells_near(dim, windows) {
                cells.push((complex.id(cell), complex.cell_is_material(cell)));
            }
        }
        Self(cells)
    }
}

impl Change {
    /// What `step` has just done, or undone.
    pub(super) fn new(
        complex: &Complex,
        step: &HistoryStep,
        is_undone: bool,
        before: MaterialBefore,
        interactions: Vec<[FeatureId; 2]>,
    ) -> Self {
        let mut change = Self {
            interactions,
            ..Self::default()
        };
        let (gone, come) = gone_and_come(complex, step, is_undone);
        let mut lineage = step.lineage.clone();
        if is_undone {
            for (from, to) in &mut lineage {
                std::mem::swap(from, to);
            }
        }
        change.list_cells(gone, &come, &distinct(lineage));

        for (cell, was_material) in before.0 {
            if complex.is_live(cell) && complex.cell_is_material(cell.key) != was_material {
                change.flipped.push(cell);
            }
        }
        let mut features = [&step.features, change.interactions.as_flattened()].concat();
        for solid in change.flipped.iter().filter(|cell| cell.dim() == 3) {
            for owner in complex.owners_of(solid.key) {
                features.push(complex.feature_id(owner));
            }
        }
        change.features = distinct(features);
        change
    }

    /// Sorts the cells that are `gone` and those that have `come` into created, deleted, split and
    /// merged. All three arguments are sorted.
    fn list_cells(&mut self, gone: Vec<CellId>, come: &[CellId], lineage: &[(CellId, CellId)]) {
        // Each cell that has come, with each that it came from.
        let mut origins: Vec<(CellId, CellId)> = Vec::new();
        for cell in gone {
            let parts = descendants(lineage, cell, come);
            origins.extend(parts.iter().map(|part| (*part, cell)));
            if parts.is_empty() {
                self.deleted.push(cell);
            } else if parts.len() > 1 {
                self.split.push((cell, parts));
            }
        }
        origins.sort_unstable();
        for of_cell in origins.chunk_by(|(a, _), (b, _)| a == b) {
            let (cell, first) = of_cell[0];
            let split = self.split.binary_search_by_key(&first, |(whole, _)| *whole);
            let is_only_a_part = of_cell.len() == 1 && split.is_ok();
            if !is_only_a_part {
                let sources = of_cell.iter().map(|(_, source)| *source);
                self.merged.push((sources.collect(), cell));
            }
        }
        for &cell in come {
            if origins.binary_search_by_key(&cell, |(to, _)| *to).is_err() {
                self.created.push(cell);
            }
        }
    }

    /// Each cell that is gone with each that it became.
    pub(super) fn descents(&self) -> Vec<(CellId, CellId)> {
        let mut descents = Vec::new();
        for (whole, parts) in &self.split {
            descents.extend(parts.iter().map(|part| (*whole, *part)));
        }
        for (parts, whole) in &self.merged {
            descents.extend(parts.iter().map(|part| (*part, *whole)));
        }
        descents
    }
}

/// The ids that were live before `step` was done or undone and are not now, and the reverse. Both
/// are sorted.
fn gone_and_come(
    complex: &Complex,
    step: &HistoryStep,
    is_undone: bool,
) -> (Vec<CellId>, Vec<CellId>) {
    // A slot's first state is in the first journal that was applied and has the slot.
    let mut journals: Vec<&Journal> = step.journals.iter().collect();
    if is_undone {
        journals.reverse();
    }
    let mut slots = Vec::new();
    for journal in journals {
        add_earlier_stamps(complex, journal, &mut slots);
    }
    slots.sort_by_key(|(key, _)| *key);
    slots.dedup_by_key(|(key, _)| *key);

    let (mut gone, mut come) = (Vec::new(), Vec::new());
    for (key, stamp) in slots {
        let old = stamp.map(|stamp| CellId { key, stamp });
        let new = complex.has(key).then(|| complex.id(key));
        if old != new {
            gone.extend(old);
            come.extend(new);
        }
    }
    (gone, come)
}

/// Appends each slot that `journal` holds, with the stamp of the cell that it has there, if any.
fn add_earlier_stamps(
    complex: &Complex,
    journal: &Journal,
    slots: &mut Vec<(CellKey, Option<Stamp>)>,
) {
    for (key, old) in complex.vertices.changes(&journal.vertices) {
        slots.push((CellKey::Vertex(key), old.map(|(stamp, _)| stamp)));
    }
    for (key, old) in complex.edges.changes(&journal.edges) {
        slots.push((CellKey::Edge(key), old.map(|(stamp, _)| stamp)));
    }
    for (key, old) in complex.faces.changes(&journal.faces) {
        slots.push((CellKey::Face(key), old.map(|(stamp, _)| stamp)));
    }
    for (key, old) in complex.solids.changes(&journal.solids) {
        // A void is no cell.
        let old = old.filter(|(_, solid)| !solid.owners.is_empty());
        slots.push((CellKey::Solid(key), old.map(|(stamp, _)| stamp)));
    }
}

/// The cells among those that have `come` that `cell` leads to. The lineage may pass through cells
/// that lived only between two passes.
fn descendants(lineage: &[(CellId, CellId)], cell: CellId, come: &[CellId]) -> Vec<CellId> {
    let (mut found, mut pending, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut current = Some(cell);
    while let Some(cell) = current {
        let start = lineage.partition_point(|(from, _)| *from < cell);
        for &(from, to) in &lineage[start..] {
            if from != cell {
                break;
            }
            if come.binary_search(&to).is_ok() {
                found.push(to);
            } else if seen.insert(to) {
                pending.push(to);
            }
        }
        current = pending.pop();
    }
    distinct(found)
}
