//! What an edit did, read off its journals.

use locule_geometry::Bounds;
use rustc_hash::FxHashSet;

use super::history::Entry;
use crate::store::{CellKey, Complex, Journal};
use crate::work::distinct;
use crate::{CellId, FeatureId, Model};

/// What an edit, an undo or a redo did. Every list is sorted, and a cell in none of them has kept its id.
///
/// Replacing a feature merges the cells that it divided and then divides them anew, so a cell can be
/// listed both as split and as merged.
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

impl Change {
    /// Each cell that is gone with each that it became.
    pub(super) fn descents(&self) -> impl Iterator<Item = (CellId, CellId)> {
        let split = self
            .split
            .iter()
            .flat_map(|(whole, parts)| parts.iter().map(|part| (*whole, *part)));
        split.chain(
            self.merged
                .iter()
                .flat_map(|(parts, whole)| parts.iter().map(|part| (*part, *whole))),
        )
    }
}

/// The cells that an edit may affect, and whether each was material before it.
pub(super) struct Watch(Vec<(CellId, bool)>);

impl Watch {
    pub fn new(model: &Model, windows: &[Bounds]) -> Self {
        // Interactions that end can be listed only if they were known.
        model.classified();
        let complex = &model.complex;
        Self(
            (0..4)
                .flat_map(|dim| complex.cells_near(dim, windows))
                .map(|cell| (complex.id(cell), complex.cell_is_material(cell)))
                .collect(),
        )
    }

    pub fn change(
        self,
        complex: &Complex,
        entry: &Entry,
        undone: bool,
        interactions: Vec<[FeatureId; 2]>,
    ) -> Change {
        let mut before: Vec<(CellKey, Option<CellId>)> = Vec::new();
        let mut read = |journal: &Journal| {
            let state =
                |key: CellKey, stamp: Option<_>| (key, stamp.map(|stamp| CellId { key, stamp }));
            before.extend(
                complex
                    .vertices
                    .changes(&journal.vertices)
                    .map(|(key, old)| state(CellKey::Vertex(key), old.map(|old| old.0))),
            );
            before.extend(
                complex
                    .edges
                    .changes(&journal.edges)
                    .map(|(key, old)| state(CellKey::Edge(key), old.map(|old| old.0))),
            );
            before.extend(
                complex
                    .faces
                    .changes(&journal.faces)
                    .map(|(key, old)| state(CellKey::Face(key), old.map(|old| old.0))),
            );
            let solids = complex.solids.changes(&journal.solids);
            before.extend(solids.map(|(key, old)| {
                state(
                    CellKey::Solid(key),
                    old.filter(|old| !old.1.owners.is_empty()).map(|old| old.0),
                )
            }));
        };
        if undone {
            entry.journals.iter().rev().for_each(&mut read)
        } else {
            entry.journals.iter().for_each(&mut read)
        }
        before.sort_by_key(|state| state.0);
        before.dedup_by_key(|state| state.0);
        let (mut gone, mut come) = (Vec::new(), Vec::new());
        for (key, old) in before {
            let new = complex.has(key).then(|| complex.id(key));
            if old != new {
                gone.extend(old);
                come.extend(new);
            }
        }

        let lineage = distinct(
            entry
                .lineage
                .iter()
                .map(|&(from, to)| if undone { (to, from) } else { (from, to) }),
        );
        let mut change = Change::default();
        let mut descents: Vec<(CellId, CellId)> = Vec::new();
        for cell in gone {
            let heirs = descendants(&lineage, cell, |cell| come.binary_search(&cell).is_ok());
            descents.extend(heirs.iter().map(|heir| (*heir, cell)));
            match heirs.len() {
                0 => change.deleted.push(cell),
                1 => {}
                _ => change.split.push((cell, heirs)),
            }
        }
        descents.sort_unstable();
        for family in descents.chunk_by(|a, b| a.0 == b.0) {
            if family.len() > 1
                || change
                    .split
                    .binary_search_by_key(&family[0].1, |split| split.0)
                    .is_err()
            {
                change.merged.push((
                    family.iter().map(|descent| descent.1).collect(),
                    family[0].0,
                ));
            }
        }
        change.created = come
            .into_iter()
            .filter(|cell| {
                descents
                    .binary_search_by_key(cell, |descent| descent.0)
                    .is_err()
            })
            .collect();
        let flipped = self.0.into_iter().filter(|(cell, was)| {
            complex.is_live(*cell) && complex.cell_is_material(cell.key) != *was
        });
        change.flipped = flipped.map(|entry| entry.0).collect();
        let owners = change
            .flipped
            .iter()
            .filter(|cell| cell.dim() == 3)
            .flat_map(|cell| complex.owners_of(cell.key));
        change.features = distinct(
            entry
                .features
                .iter()
                .chain(interactions.iter().flatten())
                .copied()
                .chain(owners.map(|key| complex.feature_id(key))),
        );
        Change {
            interactions,
            ..change
        }
    }
}

/// The cells that `cell` leads to in the sorted `lineage`, of those that `remain`.
fn descendants(
    lineage: &[(CellId, CellId)],
    cell: CellId,
    remain: impl Fn(CellId) -> bool,
) -> Vec<CellId> {
    let next = |cell: CellId| {
        lineage[lineage.partition_point(|pair| pair.0 < cell)..]
            .iter()
            .take_while(move |pair| pair.0 == cell)
            .map(|pair| pair.1)
    };
    let (mut found, mut pending, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut current = Some(cell);
    while let Some(cell) = current {
        for heir in next(cell) {
            if remain(heir) {
                found.push(heir);
            } else if seen.insert(heir) {
                pending.push(heir);
            }
        }
        current = pending.pop();
    }
    distinct(found)
}
