//! Enclosed spaces that no feature owns. They are stored as solids with no owner.

use locule_geometry::{Bounds, Point};

use super::Selection;
use crate::Model;
use crate::inspect::{solid_point, tight_bounds};
use crate::store::{CellKey, SolidKey};
use crate::work::distinct;

/// An enclosed space that no feature owns. It is not a cell.
#[derive(Clone, Copy, Debug)]
pub struct Void<'a> {
    model: &'a Model,
    key: SolidKey,
}

impl Model {
    /// The enclosed spaces that no feature owns.
    pub fn voids(&self) -> Vec<Void<'_>> {
        let mut voids = Vec::new();
        for (key, solid) in self.complex.solids.iter() {
            if solid.owners.is_empty() && key != SolidKey::OUTSIDE {
                voids.push(Void { model: self, key });
            }
        }
        voids
    }
}

impl<'a> Void<'a> {
    /// Its volume.
    pub fn volume(self) -> f64 {
        self.model.complex.measure(CellKey::Solid(self.key))
    }

    /// The smallest box around it.
    pub fn bounds(self) -> Bounds {
        tight_bounds(&self.model.complex, CellKey::Solid(self.key))
    }

    /// A point well inside it.
    pub fn point(self) -> Point {
        let (_, point) = solid_point(&self.model.complex, self.key);
        point
    }

    /// The faces around it.
    pub fn boundary(self) -> Selection<'a> {
        let faces = self.model.complex.below(CellKey::Solid(self.key));
        self.model.select_keys(distinct(faces))
    }
}
