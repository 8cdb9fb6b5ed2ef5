//! What a feature does to the part as a whole.
//!
//! A feature *decides* a solid if the solid would have the other nature without it. Removing the
//! feature would flip those solids and no others, so these questions need no edit.

use rustc_hash::FxHashSet;

use super::{Member, count_pieces};
use crate::store::{CellKey, Complex, FeatureKey, SolidKey};
use crate::work::{DisjointSets, distinct};
use crate::{Model, Nature};

impl Member<'_> {
    /// Whether it adds or removes, and yet the material is the same without it.
    pub fn is_absorbed(self) -> bool {
        self.definition().nature != Nature::None
            && self.definition().shape.dim() == 3
            && decided_solids(&self.model.complex, self.key).is_empty()
    }

    /// Whether it removes, leaves some space empty, and none of that space has a way out of the
    /// material.
    pub fn is_closed(self) -> bool {
        if self.definition().nature != Nature::Remove {
            return false;
        }
        let complex = &self.model.complex;
        let mut empty = owned_solids(complex, self.key);
        empty.retain(|solid| !complex.solids[*solid].material);
        if empty.is_empty() {
            return false;
        }
        let sealed = sealed_solids(self.model);
        empty.iter().all(|solid| sealed.contains(solid))
    }

    /// Whether the material is in more lumps with it than without it. An added feature that is a
    /// lump by itself counts if an earlier feature has added material.
    pub fn disconnects(self) -> bool {
        // Only the lumps that hold or border on a decided solid can differ.
        let complex = &self.model.complex;
        let decided = decided_solids(complex, self.key);
        let mut near = decided.clone();
        for &solid in &decided {
            for side in complex.sides_of(solid) {
                near.push(complex.solid_at(side.opposite()));
            }
        }
        let near = distinct(near);
        let with = count_lumps(complex, &near, &[]);
        let without = count_lumps(complex, &near, &decided);
        with > without && (without > 0 || follows_an_added_solid(self))
    }
}

/// In ascending order.
fn owned_solids(complex: &Complex, feature: FeatureKey) -> Vec<SolidKey> {
    let cells = complex.cells_owned(feature, 3);
    cells.iter().map(|cell| SolidKey(cell.slot())).collect()
}

/// In ascending order.
fn decided_solids(complex: &Complex, feature: FeatureKey) -> Vec<SolidKey> {
    let mut solids = owned_solids(complex, feature);
    solids.retain(|key| {
        let solid = &complex.solids[*key];
        let owners = solid.owners.iter().copied();
        let others = owners.filter(|operand| complex.feature_of(*operand) != feature);
        solid.material != complex.is_material(others)
    });
    solids
}

/// How many lumps of material the `solids` are in, if the `flipped` ones have the other nature.
fn count_lumps(complex: &Complex, solids: &[SolidKey], flipped: &[SolidKey]) -> usize {
    let is_material =
        |solid: SolidKey| complex.solids[solid].material != flipped.binary_search(&solid).is_ok();
    let mut seeds = Vec::new();
    for &solid in solids {
        if is_material(solid) {
            seeds.push(CellKey::Solid(solid));
        }
    }
    count_pieces(complex, &seeds, &|_, to| is_material(SolidKey(to.slot())))
}

fn follows_an_added_solid(member: Member) -> bool {
    for other in member.model.features() {
        if other == member {
            break;
        }
        if other.definition().nature == Nature::Add && other.definition().shape.dim() == 3 {
            return true;
        }
    }
    false
}

/// The empty solids and the voids that have no way to the outside. The first call after an edit
/// scans the model.
fn sealed_solids(model: &Model) -> &FxHashSet<SolidKey> {
    model.sealed.get_or_init(|| {
        let complex = &model.complex;
        let mut spaces = DisjointSets::new(complex.solids.capacity());
        for (_, face) in complex.faces.iter() {
            let [front, back] = face.sides.map(|side| side.solid);
            if !complex.solids[front].material && !complex.solids[back].material {
                spaces.join(front.0, back.0);
            }
        }
        // A set is known by its least member, and the outside has the least slot of all.
        let mut sealed = FxHashSet::default();
        for (key, solid) in complex.solids.iter() {
            if !solid.material && spaces.find(key.0) != SolidKey::OUTSIDE.0 {
                sealed.insert(key);
            }
        }
        sealed
    })
}

#[cfg(test)]
mod tests {
    use crate::{Feature, Model, Shape};

    #[test]
    fn each_effect_holds_for_the_feature_that_has_it() {
        let model = Model::build([
            Feature::add("bar", Shape::cuboid(9.0, 3.0, 3.0)),
            Feature::add("core", Shape::cuboid(1.0, 1.0, 1.0)).at(7.0, 1.0, 1.0),
            Feature::remove("cavity", Shape::cuboid(1.0, 1.0, 1.0)).at(1.0, 1.0, 1.0),
            Feature::remove("cut", Shape::cuboid(1.0, 3.0, 3.0)).at(4.0, 0.0, 0.0),
        ])
        .unwrap();
        let effects = |name: &str| {
            let it = model.feature(name).unwrap();
            [it.is_absorbed(), it.is_closed(), it.disconnects()]
        };
        assert_eq!(effects("core"), [true, false, false]);
        assert_eq!(effects("cavity"), [false, true, false]);
        assert_eq!(effects("cut"), [false, false, true]);
    }
}
