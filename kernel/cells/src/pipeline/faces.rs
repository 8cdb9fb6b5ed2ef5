//! Turns open fins into faces.
//!
//! A face that had some loops opened is the *parent* of what they become. Its largest part with the same
//! cover is its *heir*, which keeps the parent's slot and every loop that is not looked at.

use locule_geometry::{Bounds, Role};
use smallvec::SmallVec;

use super::ancestors::fingerprint;
use super::loops::{OpenFin, Traced, Tracer};
use super::nesting::Nest;
use super::{Failure, Halt, Pass};
use crate::store::{
    CellKey, Chain, Complex, EdgeKey, Face, FaceKey, Fin, Loop, LoopKey, Run, Side, SolidKey, Support, UNSET, VertexKey,
};
use crate::work::{Filed, Groups, distinct, map_owned};

/// A face with more loops than this is searched for those that matter, and not read whole.
const FEW_LOOPS: usize = 24;

/// A vertex alone in a face or, with none, a face that is a whole closed surface.
#[derive(Clone, Debug)]
pub(super) struct Seed {
    pub parent: FaceKey,
    pub support: Support,
    pub vertex: Option<VertexKey>,
    /// See [`Loop::upper`].
    pub upper: bool,
}

#[derive(Debug)]
struct Child {
    support: Support,
    parent: FaceKey,
    bounds: Bounds,
    heir: bool,
    /// The parent's loops that it takes.
    adopted: SmallVec<[LoopKey; 2]>,
}

/// A face with a parent, and its new loops.
type Offspring = (Child, SmallVec<[Loop; 1]>);

/// Faces in the making.
#[derive(Default)]
struct Brood {
    /// Faces with no parent, and their loops in the same order.
    newborn: Vec<(Face, u32)>,
    loops: Vec<Loop>,
    offspring: Vec<Offspring>,
    scratch: Vec<Traced>,
}

impl Brood {
    fn push(&mut self, complex: &Complex, child: Child, loops: impl Iterator<Item = Loop>) {
        if child.parent.0 != UNSET {
            return self.offspring.push((child, loops.collect()));
        }
        let before = self.loops.len();
        self.loops.extend(loops);
        self.newborn.push((complex.bare_face(child.support, child.bounds), (self.loops.len() - before) as u32));
    }
}
/// What an imprint did to the faces.
#[derive(Debug, Default)]
pub(super) struct Divided {
    /// Faces where there was none. Their sides are in no solid yet.
    pub born: Vec<FaceKey>,
    /// Faces that are all or part of an old one.
    pub inherited: Vec<FaceKey>,
}

/// The work of one group: fins and seeds with one parent and one cover.
struct Family<'a> {
    fins: &'a [OpenFin],
    seeds: SmallVec<[&'a Seed; 2]>,
    parent: FaceKey,
}

impl Pass<'_> {
    /// The open fins, by the smallest operand that covers each.
    fn open_fins(&mut self, parent: impl Fn(FaceKey) -> FaceKey + Sync) -> Result<Vec<Vec<(u32, OpenFin)>>, Halt> {
        if !self.loose.is_sorted_by(|a, b| a < b) {
            self.loose = distinct(std::mem::take(&mut self.loose));
        }
        let complex = &*self.complex;
        self.loose.retain(|edge| complex.edges.get(*edge).is_some());
        self.each(&self.loose, 1000, |key: &EdgeKey, open: &mut Vec<(u32, OpenFin)>| {
            let edge = &complex.edges[*key];
            let covers = complex.covers_of(edge);
            let ends = edge.ends.unwrap_or([VertexKey(UNSET); 2]);
            for fin in edge.fins.iter().filter(|fin| fin.is_open()) {
                let cover =
                    covers.iter().filter(|cover| (cover.0, cover.1) == (fin.surface, fin.forward)).map(|cover| cover.2);
                let Some(home) = complex.smallest(cover.clone().map(|patch| patch.operand)) else {
                    return Err(Failure::new(
                        edge.span.witness().0,
                        &edge.support,
                        "a face ends at an edge that it does not reach",
                    ));
                };
                let (from, to) = (ends[usize::from(!fin.forward)], ends[usize::from(fin.forward)]);
                open.push((
                    home.0,
                    OpenFin {
                        parent: parent(fin.face),
                        cover: fingerprint(cover),
                        from,
                        to,
                        run: Run::new(*key, fin.forward),
                    },
                ));
            }
            Ok(())
        })
    }

    /// Traces every open fin, and hands each family's loops to `raise`.
    fn broods(
        &mut self,
        seeds: &[Seed],
        parent: impl Fn(FaceKey) -> FaceKey + Sync,
        raise: impl Fn(&Tracer, FaceKey, &mut Brood) -> Result<(), Failure> + Sync,
    ) -> Result<Vec<Brood>, Halt> {
        let open = self.open_fins(parent)?;
        let complex = &*self.complex;
        let fins = Filed::new(open, complex.operands.capacity());
        let home = |seed: &Seed| {
            complex.smallest(seed.support.iter().map(|patch| patch.operand)).map_or(0, |operand| operand.0)
        };
        let seeds = Groups::new(seeds.iter().map(|seed| (home(seed), seed)), complex.operands.capacity());
        let homes = distinct(fins.numbers().chain(seeds.iter().map(|group| group.0)));
        self.each(&homes, 24, |home, brood: &mut Brood| {
            let mut fins: SmallVec<[OpenFin; 128]> = fins.get(*home).collect();
            fins.sort_unstable_by_key(|fin| (fin.cover, fin.parent, fin.from, fin.run));
            let kin = |seed: &Seed| (fingerprint(seed.support.iter().copied()), seed.parent);
            let mut seeds: Vec<_> = seeds.get(*home).iter().map(|seed| (kin(seed), *seed)).collect();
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
                (own_fins, fins) = fins.split_at(fins.iter().take_while(|fin| (fin.cover, fin.parent) == next).count());
                (own_seeds, seeds) = seeds.split_at(seeds.iter().take_while(|entry| entry.0 == next).count());
                let family =
                    Family { fins: own_fins, seeds: own_seeds.iter().map(|entry| entry.1).collect(), parent: next.1 };
                family.trace(complex, brood, &raise)?;
            }
            Ok(())
        })
    }

    pub(super) fn divide_faces(&mut self, seeds: Vec<Seed>) -> Result<Divided, Halt> {
        let mut broods = self.broods(&seeds, |parent| parent, divide)?;
        let mut offspring: Vec<Offspring> = broods.iter_mut().flat_map(|brood| brood.offspring.drain(..)).collect();
        let mut divided = Divided { born: self.add_newborn(broods), inherited: Vec::new() };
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
                siblings.iter().chain([&parent]).for_each(|part| self.descend(id, CellKey::Face(*part)));
            }
            divided.inherited.extend(siblings.drain(..).chain([parent]));
        }
        Ok(divided)
    }

    /// Adds the faces that have no parent. Their keys are known beforehand, so they are linked up in parallel.
    fn add_newborn(&mut self, broods: Vec<Brood>) -> Vec<FaceKey> {
        let complex = &mut *self.complex;
        let faces = complex.faces.upcoming(broods.iter().map(|brood| brood.newborn.len()).sum());
        let rings = complex.loops.upcoming(broods.iter().map(|brood| brood.loops.len()).sum());
        let (mut face_keys, mut loop_keys) = (&faces[..], &rings[..]);
        let keyed = broods.into_iter().filter_map(|brood| {
            Some((face_keys.split_off(..brood.newborn.len())?, loop_keys.split_off(..brood.loops.len())?, brood))
        });
        let linked = map_owned(keyed.collect(), |(face_keys, loop_keys, Brood { newborn, mut loops, .. })| {
            let (mut fins, mut lone, mut first) = (Vec::with_capacity(4 * loops.len()), Vec::new(), 0);
            let link = |((mut face, count), &key): ((Face, u32), &FaceKey)| {
                let own = first..first + count as usize;
                let links;
                ((face.loops, links), first) = (Chain::of(&loop_keys[own.clone()]), own.end);
                for ((ring, &ring_key), link) in loops[own.clone()].iter_mut().zip(&loop_keys[own]).zip(links) {
                    (ring.face, ring.link) = (key, link);
                    face.tally += (ring.sums, ring.role);
                    fins.extend(ring.runs.iter().map(|run| {
                        (run.edge(), Fin { surface: face.surface, forward: run.forward(), face: key, ring: ring_key })
                    }));
                    lone.extend(ring.vertex.map(|vertex| (vertex, ring_key)));
                }
                face
            };
            let faces: Vec<Face> = newborn.into_iter().zip(face_keys).map(link).collect();
            ((faces, loops), (fins, lone))
        });
        let ((new_faces, new_loops), (fins, lone)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) = linked.into_iter().unzip();
        complex.faces.append(new_faces);
        complex.loops.append(new_loops);
        complex.edges.update(&fins, |edge, fin| {
            edge.fin(fin.surface, fin.forward).into_iter().for_each(|index| edge.fins[index] = *fin)
        });
        complex.vertices.update(&lone, |vertex, ring| vertex.loops.push(*ring));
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
            brood.offspring.push((child, brood.scratch.drain(..).map(|traced| traced.ring).collect()));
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
            false => Err(Failure::new(face.bounds.centre(), &face.support, "the loops of a face do not enclose it")),
        }
    }

    fn add_child(&mut self, child: Child, loops: impl Iterator<Item = Loop>, parent: FaceKey) -> FaceKey {
        let key = self.add_face(self.complex.bare_face(child.support, child.bounds), parent);
        self.add_loops(key, loops);
        child.adopted.into_iter().for_each(|ring| self.move_loop(ring, key));
        key
    }

    #[inline]
    fn add_loops(&mut self, face: FaceKey, loops: impl Iterator<Item = Loop>) {
        for ring in loops {
            let vertex = ring.vertex;
            let key = self.complex.loops.insert(ring);
            vertex.into_iter().for_each(|vertex| self.complex.vertices[vertex].loops.push(key));
            self.attach_loop(key, face);
        }
    }
}

impl Family<'_> {
    fn trace(
        &self,
        complex: &Complex,
        brood: &mut Brood,
        raise: impl Fn(&Tracer, FaceKey, &mut Brood) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let support: Support = match self.fins.first() {
            None => self.seeds[0].support.clone(),
            Some(fin) => {
                let covers = complex.covers_of(&complex.edges[fin.run.edge()]);
                let on = |surface| {
                    covers
                        .iter()
                        .filter(move |cover| (cover.0, cover.1) == (surface, fin.run.forward()))
                        .map(|cover| cover.2)
                };
                covers
                    .iter()
                    .map(|cover| on(cover.0))
                    .find(|cover| fingerprint(cover.clone()) == fin.cover)
                    .into_iter()
                    .flatten()
                    .collect()
            }
        };
        let tracer = Tracer {
            complex,
            surface: complex.surface(complex.carrier(support[0]).surface),
            tolerance: complex.tolerance_of(&support),
            support: &support,
        };
        brood.scratch.clear();
        tracer.trace(self.fins, &mut brood.scratch)?;
        brood
            .scratch
            .extend(self.seeds.iter().filter_map(|seed| Some(Traced::lone(complex, seed.vertex?, seed.upper))));
        raise(&tracer, self.parent, brood)
    }
}

impl Complex {
    /// A face with no loops, in no solid.
    fn bare_face(&self, support: Support, bounds: Bounds) -> Face {
        let sides = [Side { solid: SolidKey(UNSET), link: Default::default() }; 2];
        Face {
            surface: self.carrier(support[0]).surface,
            support,
            loops: Default::default(),
            tally: Default::default(),
            bounds,
            sides,
        }
    }

    fn bounds_of_loop(&self, ring: &Loop) -> Bounds {
        let lone = ring.vertex.map(|vertex| Bounds::at(self.vertices[vertex].point));
        Bounds::of(ring.runs.iter().map(|run| self.edges[run.edge()].bounds).chain(lone))
    }

    /// The holes of `face` that are near `windows`.
    fn holes_near(&self, face: FaceKey, windows: &[Bounds]) -> Vec<LoopKey> {
        let along = self
            .edges_near(windows)
            .into_iter()
            .filter_map(|edge| self.edges.get(edge))
            .flat_map(|edge| &edge.fins)
            .filter(|fin| !fin.is_open());
        let lone = self
            .vertices_near(windows)
            .into_iter()
            .filter_map(|vertex| self.vertices.get(vertex))
            .flat_map(|vertex| &vertex.loops);
        distinct(
            along
                .map(|fin| fin.ring)
                .chain(lone.copied())
                .filter(|ring| (self.loops[*ring].face, self.loops[*ring].role) == (face, Role::Hole)),
        )
    }
}

/// Makes faces of the loops in the brood's scratch, and of those that `parent` still has.
fn divide(tracer: &Tracer, parent: FaceKey, brood: &mut Brood) -> Result<(), Failure> {
    let (complex, closed) = (tracer.complex, tracer.surface.is_closed());
    let patch_bounds = || {
        let boxes = tracer
            .support
            .iter()
            .map(|patch| complex.operands[patch.operand].boundary.patches[patch.part.index()].bounds);
        boxes.reduce(|a, b| a.intersection(&b)).unwrap_or(Bounds::EMPTY)
    };
    // A face on a closed surface bulges out of the box of its outer loop.
    let bulging = |outer: Option<&Bounds>| {
        outer.and_then(|outer| tracer.surface.bounds_within(outer)).unwrap_or_else(patch_bounds)
    };
    let child = |bounds: Bounds, heir: bool| Child {
        support: Support::from_slice(tracer.support),
        parent,
        bounds,
        heir,
        adopted: SmallVec::new(),
    };
    let inherits = parent.0 != UNSET && complex.faces[parent].support[..] == *tracer.support;
    let left = if inherits { complex.faces[parent].loops.len() } else { 0 };
    if left == 0 && brood.scratch.iter().all(|traced| traced.ring.role == Role::Outer) {
        let mut scratch = std::mem::take(&mut brood.scratch);
        if scratch.is_empty() {
            brood.push(complex, child(patch_bounds(), false), std::iter::empty());
        }
        for Traced { ring, bounds } in scratch.drain(..) {
            brood.push(complex, child(if closed { bulging(Some(&bounds)) } else { bounds }, false), [ring].into_iter());
        }
        brood.scratch = scratch;
        return Ok(());
    }

    let scratch = std::mem::take(&mut brood.scratch);
    let survivors = || inherits.then(|| complex.loops_of(parent)).into_iter().flatten();
    let entry = |ring: &LoopKey| (&complex.loops[*ring], complex.bounds_of_loop(&complex.loops[*ring]));
    let mut old: Vec<LoopKey> = survivors().take_while(|ring| complex.loops[*ring].role != Role::Hole).collect();
    let mut loops: SmallVec<[(&Loop, Bounds); 8]> =
        scratch.iter().map(|traced| (&traced.ring, traced.bounds)).chain(old.iter().map(entry)).collect();
    let mut nests = tracer.enclosures(&loops)?;
    let holes = match &nests[..] {
        [] if closed => Vec::new(),
        [smaller @ .., _] if left > FEW_LOOPS && !closed => {
            complex.holes_near(parent, &smaller.iter().map(|nest| tracer.reach(nest)).collect::<Vec<_>>())
        }
        _ => survivors().skip(old.len()).collect(),
    };
    loops.extend(holes.iter().map(entry));
    old.extend(holes);
    tracer.place_holes(&loops, &mut nests)?;

    let (fresh, count) = (scratch.len() as u32, nests.len());
    for (index, Nest { loops: members, bounds, enclosing, .. }) in nests.into_iter().enumerate() {
        // A cone's face can reach past its enclosure, to an apex.
        let bounds = members.iter().fold(bounds, |bounds, member| bounds.union(&loops[*member as usize].1));
        let heir = inherits && index + 1 == count;
        let bounds = if closed {
            bulging((enclosing == 1).then_some(&bounds))
        } else if heir && left > FEW_LOOPS {
            complex.faces[parent].bounds
        } else {
            bounds
        };
        let (new, kept): (SmallVec<[u32; 4]>, SmallVec<[u32; 4]>) =
            members.into_iter().partition(|member| *member < fresh);
        let adopted = kept.iter().map(|member| old[(member - fresh) as usize]).collect();
        brood.push(
            complex,
            Child { adopted, ..child(bounds, heir) },
            new.iter().map(|member| loops[*member as usize].0.clone()),
        );
    }
    drop(loops);
    brood.scratch = scratch;
    Ok(())
}
