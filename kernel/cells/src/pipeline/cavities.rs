//! Puts each cavity in the smallest solid around it that has its owners.

use locule_geometry::{Bounds, BoxSet};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::solids::{Shell, Sorted};
use super::{Failure, Halt, Pass, Witness};
use crate::store::{Complex, FaceKey, SideKey, SolidKey};
use crate::work::distinct;

impl Sorted<'_> {
    /// Whether `outer` is around the shell of `witness`, which is another.
    fn surrounds(
        &self,
        complex: &Complex,
        outer: &Shell,
        witness: &Witness,
    ) -> Result<bool, Failure> {
        if !outer.bounds.contains(&witness.point)
            || witness
                .faces(complex)
                .flat_map(FaceKey::sides)
                .any(|side| self.set_of(side) == Some(outer.set))
        {
            return Ok(false);
        }
        let inside = complex.encloses(outer.sides.iter().copied(), &outer.bounds, &witness.point);
        inside.ok_or_else(|| {
            complex.failure_at(
                witness.side.face(),
                "a shell is neither inside nor outside another",
            )
        })
    }
}

impl Pass<'_> {
    /// For each cavity, the index of the outer shell that it is in; `None` for what is left of its parent.
    pub(super) fn nest_cavities(
        &self,
        sorted: &Sorted,
        outers: &[&Shell],
        cavities: &[&Shell],
    ) -> Result<Vec<Option<usize>>, Halt> {
        let kinds: FxHashSet<(SolidKey, &[_])> = cavities
            .iter()
            .map(|cavity| (cavity.parent, &cavity.owners[..]))
            .collect();
        let hosts: Vec<(usize, &Shell)> = outers
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, outer)| kinds.contains(&(outer.parent, &outer.owners[..])))
            .collect();
        let search = BoxSet::new(&hosts, |host| host.1.bounds);
        let homes = self.each(cavities, 100, |cavity, homes: &mut Vec<Option<usize>>| {
            let mut around: SmallVec<[(usize, &Shell); 4]> = SmallVec::new();
            search.search(
                &hosts,
                |host| host.1.bounds,
                &Bounds::at(cavity.witness.point),
                |_, host| around.push(*host),
            );
            around.retain(|(_, outer)| {
                (outer.parent, &outer.owners) == (cavity.parent, &cavity.owners)
            });
            around.sort_unstable_by(|a, b| a.1.volume.total_cmp(&b.1.volume).then(a.0.cmp(&b.0)));
            // Something owned is not in the outside, so the largest is found by elimination.
            let mut home = (cavity.parent == SolidKey::OUTSIDE && !cavity.owners.is_empty())
                .then(|| around.pop())
                .flatten()
                .map(|host| host.0);
            for (index, outer) in around {
                if sorted.surrounds(self.complex, outer, &cavity.witness)? {
                    home = Some(index);
                    break;
                }
            }
            homes.push(home);
            Ok(())
        })?;
        Ok(homes.concat())
    }

    /// Moves the cavities that no new face touches into the pieces that are now around them.
    pub(super) fn move_old_cavities(
        &mut self,
        sorted: &Sorted,
        outers: &[&Shell],
        keys: &[SolidKey],
        inherited: &[FaceKey],
    ) -> Result<(), Failure> {
        let pieces: Vec<(&Shell, SolidKey)> =
            outers.iter().copied().zip(keys.iter().copied()).collect();
        let search = BoxSet::new(&pieces, |piece| piece.0.bounds);
        let boxes: Vec<Bounds> = outers.iter().map(|outer| outer.bounds).collect();
        let windows = if search.is_tree() {
            boxes
        } else {
            vec![Bounds::of(boxes)]
        };
        let parents: FxHashSet<SolidKey> = outers.iter().map(|outer| outer.parent).collect();
        for side in distinct(
            self.complex
                .faces_near(&windows)
                .into_iter()
                .chain(inherited.iter().copied()),
        )
        .into_iter()
        .flat_map(FaceKey::sides)
        {
            let complex = &*self.complex;
            let (parent, face) = (complex.solid_at(side), &complex.faces[side.face()]);
            if !parents.contains(&parent)
                || sorted
                    .set_of(side)
                    .is_some_and(|set| sorted.shells.is_finished(set))
            {
                continue;
            }
            // The box of a face's first edge is exact enough to be inside any box that the face is.
            let mark = complex
                .coedges_of(side.face())
                .next()
                .and_then(|run| complex.edges[run.edge()].ends)
                .map(|ends| ends.map(|end| complex.vertices[end].point));
            let mark = mark.map_or_else(
                || Bounds::at(complex.witness(side).point),
                |[a, b]| Bounds::at(a).with(b),
            );
            let mut around: SmallVec<[(&Shell, SolidKey); 4]> = SmallVec::new();
            search.search(
                &pieces,
                |piece| piece.0.bounds,
                &face.bounds,
                |_, piece| {
                    around.extend(
                        (piece.0.parent == parent
                            && piece.0.bounds.padded(complex.tolerance()).encloses(&mark))
                        .then_some(*piece),
                    )
                },
            );
            around.sort_unstable_by(|a, b| a.0.volume.total_cmp(&b.0.volume).then(a.1.cmp(&b.1)));
            for (outer, solid) in around {
                if sorted.surrounds(self.complex, outer, &self.complex.witness(side))? {
                    self.move_shell(side, solid);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Moves the whole shell of `start` to `solid`.
    fn move_shell(&mut self, start: SideKey, solid: SolidKey) {
        let (parent, mut sides) = (self.complex.solid_at(start), vec![start]);
        self.assign_side(start, solid);
        let mut next = 0;
        while let Some(&side) = sides.get(next) {
            for across in distinct(
                self.complex
                    .coedges_of(side.face())
                    .map(|run| self.complex.side_across(side, run)),
            ) {
                if self.complex.solid_at(across) != solid {
                    self.assign_side(across, solid);
                    sides.push(across);
                }
            }
            next += 1;
        }
        self.transfer_volume(self.complex.volume_of(sides.into_iter()), parent, solid);
    }
}
