//! Who owns a cell, and whether it is material.
//!
//! Only solids store that. A lower cell is owned by the features in its support and by those that
//! own a solid beside it. A *stray* is a vertex or an edge on no face, which has no solid beside it;
//! its point is tested against the operands.

use locule_geometry::Point;
use smallvec::SmallVec;

use super::{CellKey, Complex, FaceKey, FeatureKey, OperandKey, SolidKey};
use crate::Nature;

impl Complex {
    /// Whether a solid with these owners is material: the last that adds or removes decides.
    pub fn is_material(&self, owners: impl IntoIterator<Item = OperandKey>) -> bool {
        let mut last_order = 0;
        let mut is_material = false;
        for operand in owners {
            let record = &self.features[self.feature_of(operand)];
            if record.feature.nature != Nature::None && record.order >= last_order {
                last_order = record.order;
                is_material = record.feature.nature == Nature::Add;
            }
        }
        is_material
    }

    /// A solid that `cell` is or bounds. `None` for a stray.
    #[inline]
    fn solid_beside(&self, cell: CellKey) -> Option<SolidKey> {
        let face = match cell {
            CellKey::Solid(key) => return Some(key),
            CellKey::Face(key) => key,
            CellKey::Edge(key) => self.faces_along(key).next()?,
            CellKey::Vertex(key) => self.faces_at(key).next()?,
        };
        Some(self.solid_at(face.side(true)))
    }

    /// A point of `cell`, if it is a stray.
    pub fn stray_point(&self, cell: CellKey) -> Option<Point> {
        if self.solid_beside(cell).is_some() {
            return None;
        }
        match cell {
            CellKey::Vertex(key) => Some(self.vertices[key].point),
            CellKey::Edge(key) => Some(self.edges[key].span.witness().0),
            CellKey::Face(_) | CellKey::Solid(_) => None,
        }
    }

    /// Whether `cell` is, bounds or lies in a material solid.
    pub fn cell_is_material(&self, cell: CellKey) -> bool {
        if let Some(point) = self.stray_point(cell) {
            return self.is_material(self.operands_around(&point, self.support_of(cell)));
        }
        let bounds_material = |face: FaceKey| {
            let sides = &self.faces[face].sides;
            sides.iter().any(|side| self.solids[side.solid].material)
        };
        match cell {
            CellKey::Solid(key) => self.solids[key].material,
            CellKey::Face(key) => bounds_material(key),
            CellKey::Edge(key) => self.faces_along(key).any(bounds_material),
            CellKey::Vertex(key) => self.faces_at(key).any(bounds_material),
        }
    }

    /// The features that own `cell`, in no order and perhaps repeated.
    #[inline]
    pub fn raw_owners(&self, cell: CellKey) -> SmallVec<[FeatureKey; 8]> {
        let support = self.support_of(cell);
        let mut owners = SmallVec::new();
        for element in support {
            owners.push(self.feature_of(element.operand));
        }
        // One solid is enough. The others beside the cell differ from it only by operands whose
        // boundaries pass through the cell, and those are in its support.
        if let Some(solid) = self.solid_beside(cell) {
            for &operand in &self.solids[solid].owners {
                owners.push(self.feature_of(operand));
            }
        } else if let Some(point) = self.stray_point(cell) {
            for operand in self.operands_around(&point, support) {
                owners.push(self.feature_of(operand));
            }
        }
        owners
    }

    /// The features that own `cell`, in feature order.
    pub fn owners_of(&self, cell: CellKey) -> SmallVec<[FeatureKey; 8]> {
        let mut owners = self.raw_owners(cell);
        owners.sort_unstable_by_key(|feature| self.features[*feature].order);
        owners.dedup();
        owners
    }

    #[inline]
    pub fn owns(&self, feature: FeatureKey, cell: CellKey) -> bool {
        let is_own = |operand: OperandKey| self.feature_of(operand) == feature;
        if let CellKey::Solid(key) = cell {
            return self.solids[key].owners.iter().copied().any(is_own);
        }
        let support = self.support_of(cell);
        if support.iter().any(|element| is_own(element.operand)) {
            return true;
        }
        // Only a solid can own what is not on its boundary.
        self.dim_of(feature) == 3 && self.raw_owners(cell).contains(&feature)
    }

    /// The cells of one dimension that a feature owns, found near it.
    pub fn cells_owned(&self, feature: FeatureKey, dim: u8) -> Vec<CellKey> {
        self.cells_near(dim, &self.boxes_of(feature))
            .filter(|cell| self.owns(feature, *cell))
            .collect()
    }
}
