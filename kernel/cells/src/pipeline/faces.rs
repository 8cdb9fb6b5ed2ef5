//! Turns open fins into faces: sorts them into families for the [workers](super::brood), and commits what those return.

use locule_geometry::Bounds;
use smallvec::SmallVec;

use super::ancestors::fingerprint;
use super::brood::{Brood, Child, Family, Offspring, Seed, divide};
use super::loops::{OpenFin, Tracer};
use super::{Failure, Halt, Pass};
use crate::store::{
    CellKey, Chain, Coedge, EdgeKey, Face, FaceKey, Fin, Loop, Support, UNSET, VertexKey,
};
use crate::work::{Filed, Groups, distinct, map_owned};

/// What an imprint did to the faces.
#[derive(Debug, Default)]
pub(super) struct Divided {
    /// Faces where there was none. Their sides are in no solid yet.
    pub born: Vec<FaceKey>,
    /// Faces that are all or part of an old one.
    pub inherited: Vec<FaceKey>,
}

impl Pass<'_> {
    /// The open fins, by the smallest operand that covers each.
    fn open_fins(
        &mut self,
        parent: impl Fn(FaceKey) -> FaceKey + Sync,
    ) -> Result<Vec<Vec<(u32, OpenFin)>>, Halt> {
        if !self.loose.is_sorted_by(|a, b| a < b) {
            self.loose = distinct(std::mem::take(&mut self.loose));
        }
        let complex = &*self.complex;
        self.loose.retain(|edge| complex.edges.get(*edge).is_some());
        self.each(
            &self.loose,
            1000,
            |key: &EdgeKey, open: &mut Vec<(u32, OpenFin)>| {
                let edge = &complex.edges[*key];
                let covers = complex.covers_of(edge);
                let ends = edge.ends.unwrap_or([VertexKey(UNSET); 2]);
                for fin in edge.fins.iter().filter(|fin| fin.is_open()) {
                    let cover = covers
                        .iter()
                        .filter(|cover| (cover.0, cover.1) == (fin.surface, fin.forward))
                        .map(|cover| cover.2);
                    let Some(home) = complex.smallest(cover.clone().map(|patch| patch.operand))
                    else {
                        return Err(Failure::new(
                            edge.span.witness().0,
                            &edge.support,
                            "a face ends at an edge that it does not reach",
                        ));
                    };
                    let (from, to) = (
                        ends[usize::from(!fin.forward)],
                        ends[usize::from(fin.forward)],
                    );
                    open.push((
                        home.0,
                        OpenFin {
                            parent: parent(fin.face),
                            cover: fingerprint(cover),
                            from,
                            to,
                            run: Coedge::new(*key, fin.forward),
                        },
                    ));
                }
                Ok(())
            },
        )
    }

    /// Traces every open fin, and hands each family's loops to `raise`.
    fn broods(
        &mut self,
        seeds: &[Seed],
        parent: impl Fn(FaceKey) -> FaceKey + Sync,
        raise: impl Fn(&Tracer, FaceKey, &mut Brood) -> Result<(), Failure> + Sync,
    ) -> Result<Vec<Brood>, Halt> {
        let stretched = self.stretch_wounds();
        let mut open = self.open_fins(parent)?;
        open.extend(Some(stretched).filter(|fins| !fins.is_empty()));
        let complex = &*self.complex;
        let fins = Filed::new(open, complex.operands.capacity());
        let home = |seed: &Seed| {
            complex
                .smallest(seed.support.iter().map(|patch| patch.operand))
                .map_or(0, |operand| operand.0)
        };
        let seeds = Groups::new(
            seeds.iter().map(|seed| (home(seed), seed)),
            complex.operands.capacity(),
        );
        let homes = distinct(fins.numbers().chain(seeds.iter().map(|group| group.0)));
        self.each(&homes, 24, |home, brood: &mut Brood| {
            let mut fins: SmallVec<[OpenFin; 128]> = fins.get(*home).collect();
            fins.sort_unstable_by_key(|fin| (fin.cover, fin.parent, fin.from, fin.run));
            let kin = |seed: &Seed| (fingerprint(seed.support.iter().copied()), seed.parent);
            let mut seeds: Vec<_> = seeds
                .get(*home)
                .iter()
                .map(|seed| (kin(seed), *seed))
                .collect();
            seeds.sort_by_key(|entry| entry.0);
            let (mut fins, mut seeds) = (&fins[..], &seeds[..]);
            while let Some(next) = fins
                .first()
                .map(|fin| (fin.cover, fin.parent))
                .into_iter()
                .chain(seeds.first().map(|entry| entry.0))
                .min()
            {
                let (own_fins, own_seeds);
                (own_fins, fins) = fins.split_at(
                    fins.iter()
                        .take_while(|fin| (fin.cover, fin.parent) == next)
                        .count(),
                );
                (own_seeds, seeds) =
                    seeds.split_at(seeds.iter().take_while(|entry| entry.0 == next).count());
                let family = Family {
                    fins: own_fins,
                    seeds: own_seeds.iter().map(|entry| entry.1).collect(),
                    parent: next.1,
                };
                family.trace(complex, &self.stretches, brood, &raise)?;
            }
            Ok(())
        })
    }

    pub(super) fn divide_faces(&mut self, seeds: Vec<Seed>) -> Result<Divided, Halt> {
        let mut broods = self.broods(&seeds, |parent| parent, divide)?;
        let mut offspring: Vec<Offspring> = broods
            .iter_mut()
            .flat_map(|brood| brood.offspring.drain(..))
            .collect();
        let mut divided = Divided {
            born: self.add_newborn(broods),
            inherited: Vec::new(),
        };
        // The heir comes last, when its siblings have taken their loops from the parent.
        offspring.sort_by_key(|(child, _)| (child.parent, child.heir));
        let mut offspring = offspring.into_iter().peekable();
        let mut siblings = Vec::new();
        while let Some((child, loops)) = offspring.next() {
            let parent = child.parent;
            if offspring.peek().is_some_and(|next| next.0.parent == parent) {
                siblings.push(self.add_child(child, loops.into_iter(), parent));
                continue;
            } else if !child.heir && self.complex.faces[parent].loops.len() > child.adopted.len() {
                return Err(Failure::new(
                    child.bounds.centre(),
                    &child.support,
                    "a face is covered only in part of its boundary",
                )
                .into());
            }
            let face = &mut self.complex.faces[parent];
            (face.support, face.bounds) = (child.support, child.bounds);
            self.add_loops(parent, loops.into_iter());
            self.check_face(parent)?;
            if !siblings.is_empty() {
                let id = self.complex.id(CellKey::Face(parent));
                self.complex.faces.restamp(parent);
                siblings
                    .iter()
                    .chain([&parent])
                    .for_each(|part| self.descend(id, CellKey::Face(*part)));
            }
            divided.inherited.extend(siblings.drain(..).chain([parent]));
        }
        Ok(divided)
    }

    /// Adds the faces that have no parent. Their keys are known beforehand, so they are linked up in parallel.
    fn add_newborn(&mut self, broods: Vec<Brood>) -> Vec<FaceKey> {
        let complex = &mut *self.complex;
        let faces = complex
            .faces
            .upcoming(broods.iter().map(|brood| brood.newborn.len()).sum());
        let rings = complex
            .loops
            .upcoming(broods.iter().map(|brood| brood.loops.len()).sum());
        let (mut face_keys, mut loop_keys) = (&faces[..], &rings[..]);
        let keyed = broods.into_iter().filter_map(|brood| {
            Some((
                face_keys.split_off(..brood.newborn.len())?,
                loop_keys.split_off(..brood.loops.len())?,
                brood,
            ))
        });
        let linked = map_owned(
            keyed.collect(),
            |(
                face_keys,
                loop_keys,
                Brood {
                    newborn, mut loops, ..
                },
            )| {
                let (mut fins, mut lone, mut first) =
                    (Vec::with_capacity(4 * loops.len()), Vec::new(), 0);
                let link = |((mut face, count), &key): ((Face, u32), &FaceKey)| {
                    let own = first..first + count as usize;
                    let links;
                    ((face.loops, links), first) = (Chain::of(&loop_keys[own.clone()]), own.end);
                    for ((ring, &ring_key), link) in loops[own.clone()]
                        .iter_mut()
                        .zip(&loop_keys[own])
                        .zip(links)
                    {
                        (ring.face, ring.link) = (key, link);
                        face.tally += (ring.sums, ring.role);
                        fins.extend(ring.coedges.iter().map(|run| {
                            (
                                run.edge(),
                                Fin {
                                    surface: face.surface,
                                    forward: run.forward(),
                                    face: key,
                                    loop_key: ring_key,
                                },
                            )
                        }));
                        lone.extend(ring.vertex.map(|vertex| (vertex, ring_key)));
                    }
                    face
                };
                let faces: Vec<Face> = newborn.into_iter().zip(face_keys).map(link).collect();
                ((faces, loops), (fins, lone))
            },
        );
        let ((new_faces, new_loops), (fins, lone)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) =
            linked.into_iter().unzip();
        complex.faces.append(new_faces);
        complex.loops.append(new_loops);
        complex.edges.update(&fins, |edge, fin| {
            edge.fin(fin.surface, fin.forward)
                .into_iter()
                .for_each(|index| edge.fins[index] = *fin)
        });
        complex
            .vertices
            .update(&lone, |vertex, ring| vertex.loops.push(*ring));
        faces
    }

    /// Closes the loops of faces that an erasure has merged; `merged` gives the face that each became.
    pub(super) fn mend_faces(
        &mut self,
        seeds: &[Seed],
        merged: impl Fn(FaceKey) -> FaceKey + Sync,
    ) -> Result<(), Halt> {
        let whole = |tracer: &Tracer, parent: FaceKey, brood: &mut Brood| {
            let child = Child {
                support: Support::from_slice(tracer.support),
                parent,
                bounds: Bounds::EMPTY,
                heir: true,
                adopted: SmallVec::new(),
            };
            brood.offspring.push((
                child,
                brood.scratch.drain(..).map(|traced| traced.ring).collect(),
            ));
            Ok(())
        };
        for brood in self.broods(seeds, merged, whole)? {
            for (child, loops) in brood.offspring {
                if self.complex.faces[child.parent].support != child.support {
                    return Err(Failure::new(
                        self.complex.faces[child.parent].bounds.centre(),
                        &child.support,
                        "merged faces lie in different patches",
                    )
                    .into());
                }
                self.add_loops(child.parent, loops.into_iter());
                self.check_face(child.parent)?;
            }
        }
        Ok(())
    }

    fn check_face(&self, key: FaceKey) -> Result<(), Failure> {
        let face = &self.complex.faces[key];
        match face.tally.is_one_face(self.complex.surface(face.surface)) {
            true => Ok(()),
            false => Err(Failure::new(
                face.bounds.centre(),
                &face.support,
                "the loops of a face do not enclose it",
            )),
        }
    }

    fn add_child(
        &mut self,
        child: Child,
        loops: impl Iterator<Item = Loop>,
        parent: FaceKey,
    ) -> FaceKey {
        let key = self.add_face(self.complex.bare_face(child.support, child.bounds), parent);
        self.add_loops(key, loops);
        child
            .adopted
            .into_iter()
            .for_each(|ring| self.move_loop(ring, key));
        key
    }

    #[inline]
    fn add_loops(&mut self, face: FaceKey, loops: impl Iterator<Item = Loop>) {
        for ring in loops {
            let vertex = ring.vertex;
            let (key, known) = self.store_loop(ring, face);
            vertex
                .into_iter()
                .for_each(|vertex| self.complex.vertices[vertex].loops.push(key));
            self.attach_loop(key, face, known);
        }
    }
}
