//! Adds and removes operands, and their elements in the supports of cells.

use locule_geometry::BoxTree;
use rustc_hash::FxHashSet;

use super::Pass;
use crate::pipeline::Insertion;
use crate::store::{CellKey, Operand, OperandKey};
use crate::tolerance::ToleranceLevel;

impl Pass<'_> {
    /// Adds operands in this order, each face on a shared surface. No cell lies on them yet.
    pub fn add_operands(&mut self, insertions: &[&Insertion]) -> Vec<OperandKey> {
        let complex = &mut *self.complex;
        // Building the tree anew is quicker, and gives a better tree, than doubling it by insertion.
        let rebuilds_tree = insertions.len() > complex.operands.len();
        complex.operands.reserve(insertions.len());
        let mut keys = Vec::with_capacity(insertions.len());
        for insertion in insertions {
            let boundary = &insertion.boundary;
            let level = ToleranceLevel {
                retry: insertion.retry,
                ..ToleranceLevel::of_import(boundary.import_level)
            };
            let tolerance = complex.tolerance_at(level);
            let faces = boundary.faces.iter();
            let carriers = faces.map(|face| complex.intern(face, tolerance)).collect();
            let key = complex.operands.insert(Operand {
                feature: insertion.feature,
                boundary: boundary.clone(),
                carriers,
                bounds: boundary.bounds,
                size: boundary.bounds.diameter() as f32,
                level,
                solid: boundary.is_solid(),
                grazed: !boundary.is_solid(),
            });
            complex.features[insertion.feature].operands.push(key);
            if !rebuilds_tree {
                complex.tree.insert(key.0, &boundary.bounds);
            }
            keys.push(key);
        }
        if rebuilds_tree {
            let operands = complex.operands.iter();
            complex.tree = BoxTree::new(operands.map(|(key, operand)| (key.0, operand.bounds)));
        }
        keys
    }

    /// Removes an operand that no cell lies on or in any more.
    pub fn remove_operand(&mut self, key: OperandKey) {
        let complex = &mut *self.complex;
        for carrier in complex.operands[key].carriers.clone() {
            complex.release(carrier.surface);
        }
        let feature = complex.feature_of(key);
        if complex.features.contains(feature) {
            let operands = &mut complex.features[feature].operands;
            operands.retain(|other| *other != key);
        }
        complex.operands.remove(key);
        complex.tree.remove(key.0);
    }

    /// Notes that an operand meets another without a clean crossing.
    pub fn mark_grazed(&mut self, operand: OperandKey) {
        // The test spares the journal a record that would not change.
        if !self.complex.operands[operand].grazed {
            self.complex.operands[operand].grazed = true;
        }
    }

    /// Takes the elements of the `removed` operands out of a cell's support.
    pub fn remove_from_support(&mut self, cell: CellKey, removed: &FxHashSet<OperandKey>) {
        let support = match cell {
            CellKey::Vertex(key) => &mut self.complex.vertices[key].support,
            CellKey::Edge(key) => &mut self.complex.edges[key].support,
            CellKey::Face(key) => &mut self.complex.faces[key].support,
            CellKey::Solid(_) => return,
        };
        support.retain(|element| !removed.contains(&element.operand));
    }
}
