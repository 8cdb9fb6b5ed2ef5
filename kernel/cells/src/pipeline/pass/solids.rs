//! Adds and merges solids, and moves sides and volume between them.
//!
//! The outside has no volume and no box, so changes to those leave it out.

use locule_geometry::Bounds;

use super::Pass;
use crate::inspect::volume_of;
use crate::store::{CellKey, Chain, FaceSide, Key, Link, Owners, SideKey, Solid, SolidKey};
use crate::work::map_chunks;

/// A solid with no more sides than this has its volume summed again after a change. A larger one
/// has it updated by difference.
pub(crate) const FEW_SIDES: usize = 48;

/// More new solids than this are linked up in parallel.
const SOLIDS_GRAIN: usize = 200;

/// A solid that is to be made of one outer shell.
pub(crate) struct NewSolid<'a> {
    pub sides: &'a [SideKey],
    pub owners: &'a Owners,
    pub volume: f64,
    pub bounds: &'a Bounds,
}

impl Pass<'_> {
    /// Adds solids whose sides are in no other.
    pub fn add_solids(&mut self, solids: &[NewSolid]) -> Vec<SolidKey> {
        let complex = &*self.complex;
        let keys = complex.solids.upcoming(solids.len());
        let keyed: Vec<(&NewSolid, SolidKey)> = solids.iter().zip(keys).collect();
        let chunks = map_chunks(&keyed, SOLIDS_GRAIN, |chunk| {
            let mut records = Vec::with_capacity(chunk.len());
            let mut sides = Vec::new();
            for &(new, solid) in chunk {
                for (place, side) in new.sides.iter().enumerate() {
                    let link = Link::among(new.sides, place);
                    sides.push((side.face(), (side.index(), FaceSide { solid, link })));
                }
                records.push(Solid {
                    sides: Chain::of(new.sides),
                    material: complex.is_material(new.owners.iter().copied()),
                    ..Solid::new(new.owners.clone(), new.volume, *new.bounds)
                });
            }
            (records, sides)
        });
        let (records, sides): (Vec<_>, Vec<_>) = chunks.into_iter().unzip();
        self.complex
            .faces
            .update(&sides, |face, (index, side)| face.sides[*index] = *side);
        self.complex.solids.append(records)
    }

    /// Gives a side to a solid, taking it from any that has it.
    #[inline]
    pub fn assign_side(&mut self, side: SideKey, solid: SolidKey) {
        self.unassign_side(side);
        let complex = &mut *self.complex;
        complex.solids[solid]
            .sides
            .push(&mut complex.faces, side, false);
        complex.faces[side.face()].sides[side.index()].solid = solid;
    }

    /// Takes a side out of its solid's list. It still names that solid, so it must next be removed
    /// or go to [`add_solids`](Self::add_solids).
    #[inline]
    pub fn unassign_side(&mut self, side: SideKey) {
        let complex = &mut *self.complex;
        let solid = complex.solid_at(side);
        if solid.is_set() {
            complex.solids[solid].sides.remove(&mut complex.faces, side);
        }
    }

    pub fn add_volume(&mut self, solid: SolidKey, volume: f64) {
        if solid != SolidKey::OUTSIDE {
            self.complex.solids[solid].volume += volume;
        }
    }

    pub fn transfer_volume(&mut self, volume: f64, from: SolidKey, to: SolidKey) {
        if from != to {
            self.add_volume(from, -volume);
            self.add_volume(to, volume);
        }
    }

    pub fn set_solid_bounds(&mut self, solid: SolidKey, bounds: Bounds) {
        self.complex.solids[solid].bounds = bounds;
    }

    pub fn set_owners(&mut self, key: SolidKey, owners: Owners) {
        let complex = &mut *self.complex;
        // A void that comes to be owned is a new cell, whatever its slot once held.
        if complex.solids[key].owners.is_empty() != owners.is_empty() {
            complex.solids.restamp(key);
        }
        let material = complex.is_material(owners.iter().copied());
        let solid = &mut complex.solids[key];
        solid.owners = owners;
        solid.material = material;
    }

    /// Gives a solid that lost these `parts` a new id, and notes what its old id became.
    pub fn note_solid_split(&mut self, key: SolidKey, parts: &[SolidKey]) {
        debug_assert_ne!(key, SolidKey::OUTSIDE);
        let id = self.complex.id(CellKey::Solid(key));
        self.complex.solids.restamp(key);
        self.remeasure_if_small(key);
        if self.complex.has(CellKey::Solid(key)) {
            for &part in parts {
                self.note_descent(id, CellKey::Solid(part));
            }
            self.note_descent(id, CellKey::Solid(key));
        }
    }

    /// Gives the sides and the volume of the `others` to `survivor`, which gets a new id, and removes
    /// them. They all have the same owners.
    pub fn merge_solids(&mut self, survivor: SolidKey, others: &[SolidKey]) {
        let mut ids = vec![self.complex.id(CellKey::Solid(survivor))];
        for &other in others {
            ids.push(self.complex.id(CellKey::Solid(other)));
            while let Some(side) = self.complex.solids[other].sides.first() {
                self.assign_side(side, survivor);
            }
            let Solid { volume, bounds, .. } = self.complex.solids[other];
            self.complex.solids.remove(other);
            if survivor != SolidKey::OUTSIDE {
                let solid = &mut self.complex.solids[survivor];
                solid.volume += volume;
                solid.bounds = solid.bounds.union(&bounds);
            }
        }
        if survivor != SolidKey::OUTSIDE {
            self.remeasure_if_small(survivor);
            self.complex.solids.restamp(survivor);
        }
        if self.complex.has(CellKey::Solid(survivor)) {
            for id in ids {
                self.note_descent(id, CellKey::Solid(survivor));
            }
        }
    }

    /// Measures a small solid afresh, so that rounding does not build up over edits.
    fn remeasure_if_small(&mut self, key: SolidKey) {
        let complex = &mut *self.complex;
        if complex.solids[key].sides.len() > FEW_SIDES {
            return;
        }
        let faces = complex.sides_of(key).map(SideKey::face);
        let bounds = Bounds::of(faces.map(|face| complex.faces[face].bounds));
        let volume = volume_of(complex, complex.sides_of(key));
        let solid = &mut complex.solids[key];
        solid.volume = volume;
        solid.bounds = bounds;
    }
}
