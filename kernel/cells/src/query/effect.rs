//! What a feature does to the part as a whole.

use rustc_hash::FxHashSet;

use super::Member;
use crate::Nature;
use crate::store::{CellKey, Complex, FeatureKey, SolidKey};
use crate::work::{Sets, distinct};

impl Complex {
    fn is_material_without(&self, solid: SolidKey, feature: FeatureKey) -> bool {
        self.is_material(
            self.solids[solid]
                .owners
                .iter()
                .copied()
                .filter(|operand| self.feature_of(*operand) != feature),
        )
    }

    fn solids_owned(&self, feature: FeatureKey) -> impl Iterator<Item = SolidKey> {
        self.cells_owned(feature, 3)
            .into_iter()
            .map(|cell| SolidKey(cell.slot()))
    }

    /// The solids whose nature depends on `feature`.
    fn decided_by(&self, feature: FeatureKey) -> Vec<SolidKey> {
        self.solids_owned(feature)
            .filter(|solid| {
                self.solids[*solid].material != self.is_material_without(*solid, feature)
            })
            .collect()
    }

    /// The empty solids and voids that have no way to the outside.
    fn sealed(&self) -> FxHashSet<SolidKey> {
        let mut sets = Sets::new(self.solids.capacity());
        for [a, b] in self
            .faces
            .iter()
            .map(|(_, face)| face.sides.map(|side| side.solid))
        {
            if !self.solids[a].material && !self.solids[b].material {
                sets.join(a.0, b.0);
            }
        }
        self.solids
            .iter()
            .filter(|(key, solid)| !solid.material && sets.find(key.0) != SolidKey::OUTSIDE.0)
            .map(|(key, _)| key)
            .collect()
    }
}

impl Member<'_> {
    /// Whether it adds or removes, and yet the material is the same without it.
    pub fn is_absorbed(self) -> bool {
        self.definition().nature != Nature::None
            && self.definition().shape.dim() == 3
            && self.model.complex.decided_by(self.key).is_empty()
    }

    /// Whether it removes, leaves some space empty, and none of that space has a way out of the material.
    pub fn is_closed(self) -> bool {
        let complex = &self.model.complex;
        let empty: Vec<SolidKey> = complex
            .solids_owned(self.key)
            .filter(|solid| !complex.solids[*solid].material)
            .collect();
        if self.definition().nature != Nature::Remove || empty.is_empty() {
            return false;
        } else if self.model.sealed.get().is_none() {
            let _ = self.model.sealed.set(complex.sealed());
        }
        self.model
            .sealed
            .get()
            .is_some_and(|sealed| empty.iter().all(|solid| sealed.contains(solid)))
    }

    /// Whether the material is in more lumps with it than without it. An added feature that is a lump by
    /// itself counts if an earlier feature has added material.
    pub fn disconnects(self) -> bool {
        let complex = &self.model.complex;
        let decided = complex.decided_by(self.key);
        let beside = decided
            .iter()
            .flat_map(|solid| complex.sides_of(*solid))
            .map(|side| complex.solid_at(side.opposite()));
        let near = distinct(beside.chain(decided.iter().copied()));
        let lumps = |material: &dyn Fn(SolidKey) -> bool| {
            let seeds: Vec<CellKey> = near
                .iter()
                .copied()
                .filter(|solid| material(*solid))
                .map(CellKey::Solid)
                .collect();
            complex.count_pieces(&seeds, |_, to| material(SolidKey(to.slot())))
        };
        let with = lumps(&|solid| complex.solids[solid].material);
        let without =
            lumps(&|solid| complex.solids[solid].material != decided.binary_search(&solid).is_ok());
        let mut earlier = self.model.features().take_while(|other| *other != self);
        with > without
            && (without > 0
                || earlier.any(|other| {
                    other.definition().nature == Nature::Add && other.definition().shape.dim() == 3
                }))
    }
}
