//! Turns shells into solids.
//!
//! A shell with a positive volume encloses a solid. Any other is a cavity.
//! What is left of a parent keeps the parent's slot.

use locule_geometry::Bounds;
use locule_geometry::tolerance::FIT;
use rustc_hash::{FxHashMap, FxHashSet};

use super::faces::Divided;
use super::shells::Shells;
use super::{Failure, Halt, Pass, Witness};
use crate::store::{
    CellKey, Chain, Complex, EdgeKey, FaceKey, FaceSide, Owners, SideKey, Solid, SolidKey,
    VertexKey,
};
use crate::work::{Groups, distinct, map_runs};

/// A parent with no more sides than this has its volume summed again, and not taken by difference.
const FEW_SIDES: usize = 48;

pub(super) struct Shell<'a> {
    pub set: u32,
    pub sides: &'a [SideKey],
    pub parent: SolidKey,
    pub volume: f64,
    encloses: bool,
    pub bounds: Bounds,
    pub witness: Witness,
    pub owners: Owners,
}

impl Complex {
    /// A bound on the error in a face's share of a volume, from rounding and from vertices that are off it.
    fn leak(&self, key: FaceKey) -> f64 {
        let (face, surface) = (&self.faces[key], self.surface(self.faces[key].surface));
        let ends = self.coedges_of(key).take(FEW_SIDES).flat_map(|run| {
            self.edges[run.edge()]
                .ends
                .into_iter()
                .flatten()
                .zip([true, false])
                .map(move |end| (run.edge(), end))
        });
        let gap = |(edge, (end, start)): (EdgeKey, (VertexKey, bool))| {
            let point = self.vertices[end].point;
            surface.distance(&point).abs() + (self.edges[edge].span.tip(start) - point).norm()
        };
        let size = if surface.is_plane() {
            face.bounds.diameter()
        } else {
            2.0 * surface.girth(&face.bounds.centre())
        };
        (ends.map(gap).sum::<f64>() + FIT * size) * size * size
    }

    pub(crate) fn volume_of(&self, sides: impl Iterator<Item = SideKey> + Clone) -> f64 {
        let Some(first) = sides.clone().next() else {
            return 0.0;
        };
        let origin = self.faces[first.face()].bounds.centre();
        sides.map(|side| self.volume_share(side, &origin)).sum()
    }
}

/// The sides of each set, and for each node its set.
pub(super) struct Sorted<'a> {
    pub shells: &'a Shells,
    labels: Vec<u32>,
}

impl Sorted<'_> {
    pub fn set_of(&self, side: SideKey) -> Option<u32> {
        self.shells
            .node(side)
            .map(|node| self.labels[node as usize])
    }

    fn shell<'a>(
        &self,
        complex: &Complex,
        set: u32,
        sides: &'a [SideKey],
        parent: SolidKey,
    ) -> Shell<'a> {
        // A face with the shell on both sides adds nothing to its volume.
        let single = sides
            .iter()
            .copied()
            .filter(|side| self.set_of(side.opposite()) != Some(set));
        let origin = complex.faces[sides[0].face()].bounds.centre();
        let (mut volume, mut noise, mut flat) = (0.0, 0.0, true);
        for side in single {
            volume += complex.volume_share(side, &origin);
            noise += complex.area(side.face()).abs()
                * complex.tolerance_of(&complex.faces[side.face()].support);
            flat = false;
        }
        // The volume of a sliver is noise, but a cavity surrounds a whole feature and is no sliver.
        let encloses = !flat
            && (volume > -noise
                || sides
                    .iter()
                    .scan(volume + noise, |rest, side| {
                        *rest += complex.leak(side.face());
                        Some(*rest)
                    })
                    .take(FEW_SIDES)
                    .any(|rest| rest > 0.0));
        let witness = complex.witness(sides[0]);
        let bounds = Bounds::of(sides.iter().map(|side| complex.faces[side.face()].bounds));
        Shell {
            set,
            sides,
            parent,
            volume,
            encloses,
            bounds,
            owners: witness.owners(complex),
            witness,
        }
    }
}

impl Pass<'_> {
    pub(super) fn divide_solids(&mut self, faces: &Divided) -> Result<(), Halt> {
        let mut shells = Shells::new(self.complex, &faces.born, &self.loose);
        let parents = self.parents(&mut shells, &faces.born)?;
        let emptied = self.search_parents(&mut shells, &parents);

        let complex = &*self.complex;
        let sorted = Sorted {
            labels: shells.sets.clone().into_labels(),
            shells: &shells,
        };
        let groups = Groups::new(
            sorted
                .labels
                .iter()
                .copied()
                .zip(shells.sides.iter().copied()),
            sorted.labels.len(),
        );
        let parent_of = |set: u32| parents[set as usize / 2];
        let (finished, unfinished): (Vec<_>, Vec<_>) =
            groups.iter().partition(|(set, _)| shells.is_finished(*set));
        let runs = self.each(&finished, 100, |&(set, sides), made: &mut Vec<Shell>| {
            made.push(sorted.shell(complex, set, sides, parent_of(set)));
            Ok(())
        })?;
        let (outers, cavities): (Vec<&Shell>, Vec<&Shell>) =
            runs.iter().flatten().partition(|shell| shell.encloses);

        // The largest part of a parent that has lost its own outer shell takes its place.
        let mut heirs: FxHashMap<SolidKey, &Shell> = FxHashMap::default();
        for outer in outers
            .iter()
            .filter(|outer| emptied.contains(&outer.parent))
        {
            heirs
                .entry(outer.parent)
                .and_modify(|heir| {
                    *heir = if outer.volume > heir.volume {
                        outer
                    } else {
                        heir
                    }
                })
                .or_insert(outer);
        }
        if let Some(parent) = emptied.iter().find(|parent| !heirs.contains_key(parent)) {
            return Err(Failure::new(
                complex.solids[*parent].bounds.centre(),
                &[],
                "a solid has no outer shell",
            )
            .into());
        }
        let is_heir = |outer: &Shell| {
            heirs
                .get(&outer.parent)
                .is_some_and(|heir| heir.set == outer.set)
        };
        let cut_off: Vec<&Shell> = outers
            .iter()
            .copied()
            .filter(|outer| !is_heir(outer))
            .collect();
        let homes = self.nest_cavities(&sorted, &cut_off, &cavities)?;

        for (set, sides) in unfinished {
            sides
                .iter()
                .filter(|side| (shells.node(**side).unwrap_or(0) as usize) < 2 * faces.born.len())
                .for_each(|side| self.assign_side(*side, parent_of(set)));
        }
        let keys = self.add_solids(&cut_off, faces.born.len() < self.complex.faces.len());
        let placed = cavities
            .iter()
            .zip(homes)
            .map(|(cavity, home)| (*cavity, home.map_or(cavity.parent, |index| keys[index])));
        let inherited = outers
            .iter()
            .filter(|outer| is_heir(outer))
            .map(|heir| (*heir, heir.parent));
        for (shell, solid) in inherited.chain(placed) {
            shell
                .sides
                .iter()
                .for_each(|side| self.assign_side(*side, solid));
            self.transfer_volume(shell.volume, shell.parent, solid);
        }
        heirs
            .values()
            .for_each(|heir| self.complex.solids[heir.parent].bounds = heir.bounds);
        if faces.born.len() < self.complex.faces.len() {
            self.move_old_cavities(&sorted, &cut_off, &keys, &faces.inherited)?;
            self.record_splits(cut_off.iter().map(|outer| outer.parent).zip(keys).collect());
        }
        Ok(())
    }

    /// Makes a solid of each outer shell. Some of their sides may be in `old` solids.
    fn add_solids(&mut self, outers: &[&Shell], old: bool) -> Vec<SolidKey> {
        for outer in outers.iter().take_while(|_| old) {
            outer
                .sides
                .iter()
                .for_each(|side| self.unassign_side(*side));
            if outer.parent != SolidKey::OUTSIDE {
                self.complex.solids[outer.parent].volume -= outer.volume;
            }
        }
        let complex = &*self.complex;
        let keyed: Vec<_> = outers
            .iter()
            .zip(complex.solids.upcoming(outers.len()))
            .collect();
        let runs = map_runs(&keyed, 200, |run| {
            let mut sides = Vec::new();
            let solid =
                |&(outer, solid): &(&&Shell, SolidKey)| {
                    let (chain, links) = Chain::of(outer.sides);
                    sides.extend(outer.sides.iter().zip(links).map(|(side, link)| {
                        (side.face(), (side.index(), FaceSide { solid, link }))
                    }));
                    Solid {
                        sides: chain,
                        material: complex.is_material(outer.owners.iter().copied()),
                        ..Solid::new(outer.owners.clone(), outer.volume, outer.bounds)
                    }
                };
            (run.iter().map(solid).collect::<Vec<_>>(), sides)
        });
        let (solids, sides): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
        self.complex
            .faces
            .update(&sides, |face, (index, side)| face.sides[*index] = *side);
        self.complex.solids.append(solids)
    }

    pub(super) fn transfer_volume(&mut self, volume: f64, from: SolidKey, to: SolidKey) {
        for (solid, change) in [(from, -volume), (to, volume)] {
            if from != to && solid != SolidKey::OUTSIDE {
                self.complex.solids[solid].volume += change;
            }
        }
    }

    /// Searches each parent as far as needed. Returns those whose outer shell is among the finished.
    fn search_parents(&self, shells: &mut Shells, parents: &[SolidKey]) -> FxHashSet<SolidKey> {
        let complex = &*self.complex;
        let new = 2 * parents.len();
        let reached: Vec<SideKey> = shells.sides[new..].to_vec();
        let started = distinct(
            reached
                .into_iter()
                .filter_map(|side| Some((complex.solid_at(side), shells.set_of(side)?))),
        );
        let mut unfinished: FxHashMap<SolidKey, Vec<u32>> = FxHashMap::default();
        for group in started.chunk_by(|a, b| a.0 == b.0) {
            let left = shells.search(complex, group.iter().map(|entry| entry.1).collect(), 1);
            unfinished.insert(group[0].0, left);
        }
        // What is not in a finished shell has the rest of the volume, which is large only with the outer shell.
        let remainders = |shells: &mut Shells| {
            let whole = |solid: SolidKey| {
                (
                    complex.solids[solid].volume,
                    complex.solids[solid].sides.len(),
                )
            };
            let mut remainders: FxHashMap<_, _> = started
                .iter()
                .map(|entry| (entry.0, whole(entry.0)))
                .collect();
            remainders.remove(&SolidKey::OUTSIDE);
            for node in 0..if remainders.is_empty() {
                0
            } else {
                shells.sides.len()
            } {
                let set = shells.sets.find(node as u32);
                if let Some((volume, sides)) = remainders
                    .get_mut(&parents[set as usize / 2])
                    .filter(|_| shells.is_finished(set))
                {
                    *volume -= complex.volume_share(
                        shells.sides[node],
                        &complex.faces[shells.sides[set as usize].face()]
                            .bounds
                            .centre(),
                    );
                    *sides -= usize::from(node >= new);
                }
            }
            // A sliver's volume is noise, so its sides are counted as well.
            remainders
                .retain(|parent, (volume, sides)| *sides == 0 || *volume < 0.5 * whole(*parent).0);
            distinct(remainders.into_keys())
        };
        for parent in remainders(shells) {
            shells.search(complex, unfinished.remove(&parent).unwrap_or_default(), 0);
        }
        remainders(shells).into_iter().collect()
    }

    fn record_splits(&mut self, mut parts: Vec<(SolidKey, SolidKey)>) {
        parts.sort_unstable();
        for parts in parts
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|parts| parts[0].0 != SolidKey::OUTSIDE)
        {
            let parent = parts[0].0;
            let (id, owned) = (
                self.complex.id(CellKey::Solid(parent)),
                !self.complex.solids[parent].owners.is_empty(),
            );
            self.complex.solids.restamp(parent);
            self.refresh_solid(parent);
            for part in parts
                .iter()
                .map(|part| part.1)
                .chain([parent])
                .filter(|_| owned)
            {
                self.descend(id, CellKey::Solid(part));
            }
        }
    }

    /// Measures a small solid afresh, so that rounding does not build up over edits.
    pub(super) fn refresh_solid(&mut self, key: SolidKey) {
        let complex = &mut *self.complex;
        if complex.solids[key].sides.len() <= FEW_SIDES {
            let bounds = Bounds::of(
                complex
                    .sides_of(key)
                    .map(|side| complex.faces[side.face()].bounds),
            );
            let volume = complex.volume_of(complex.sides_of(key));
            (complex.solids[key].volume, complex.solids[key].bounds) = (volume, bounds);
        }
    }
}
