//! The workers' part in making faces: traces a family of fins and decides which faces its loops make.
//!
//! A face that had some loops opened is the *parent* of what they become. Its largest part with the same
//! cover is its *heir*, which keeps the parent's slot and every loop that is not looked at.

use locule_geometry::{Bounds, Role};
use smallvec::SmallVec;

use super::Failure;
use super::ancestors::fingerprint;
use super::loops::{OpenFin, Traced, Tracer};
use super::nesting::Nest;
use super::stretch::{LONG, Stretches};
use crate::store::{
    Complex, Face, FaceKey, FaceSide, Loop, LoopKey, SolidKey, Support, UNSET, VertexKey,
};
use crate::work::distinct;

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
pub(super) struct Child {
    pub support: Support,
    pub parent: FaceKey,
    pub bounds: Bounds,
    pub heir: bool,
    /// The parent's loops that it takes.
    pub adopted: SmallVec<[LoopKey; 2]>,
}

/// A face with a parent, and its new loops.
pub(super) type Offspring = (Child, SmallVec<[Loop; 1]>);

/// Faces in the making.
#[derive(Default)]
pub(super) struct Brood {
    /// Faces with no parent, and their loops in the same order.
    pub newborn: Vec<(Face, u32)>,
    pub loops: Vec<Loop>,
    pub offspring: Vec<Offspring>,
    pub scratch: Vec<Traced>,
}

impl Brood {
    fn push(&mut self, complex: &Complex, child: Child, loops: impl Iterator<Item = Loop>) {
        if child.parent.0 != UNSET {
            return self.offspring.push((child, loops.collect()));
        }
        let before = self.loops.len();
        self.loops.extend(loops);
        self.newborn.push((
            complex.bare_face(child.support, child.bounds),
            (self.loops.len() - before) as u32,
        ));
    }
}
/// The work of one group: fins and seeds with one parent and one cover.
pub(super) struct Family<'a> {
    pub fins: &'a [OpenFin],
    pub seeds: SmallVec<[&'a Seed; 2]>,
    pub parent: FaceKey,
}

impl Family<'_> {
    pub fn trace(
        &self,
        complex: &Complex,
        stretches: &Stretches,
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
            stretches,
        };
        brood.scratch.clear();
        tracer.trace(self.fins, &mut brood.scratch)?;
        brood.scratch.extend(
            self.seeds
                .iter()
                .filter_map(|seed| Some(Traced::lone(complex, seed.vertex?, seed.upper))),
        );
        raise(&tracer, self.parent, brood)
    }
}

impl Complex {
    /// A face with no loops, in no solid.
    pub(super) fn bare_face(&self, support: Support, bounds: Bounds) -> Face {
        let sides = [FaceSide {
            solid: SolidKey(UNSET),
            link: Default::default(),
        }; 2];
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
        if ring.coedges.len() > LONG {
            return self.faces[ring.face].bounds;
        }
        let lone = ring
            .vertex
            .map(|vertex| Bounds::at(self.vertices[vertex].point));
        Bounds::of(
            ring.coedges
                .iter()
                .map(|run| self.edges[run.edge()].bounds)
                .chain(lone),
        )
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
                .map(|fin| fin.loop_key)
                .chain(lone.copied())
                .filter(|ring| {
                    (self.loops[*ring].face, self.loops[*ring].role) == (face, Role::Hole)
                }),
        )
    }
}

/// Makes faces of the loops in the brood's scratch, and of those that `parent` still has.
pub(super) fn divide(tracer: &Tracer, parent: FaceKey, brood: &mut Brood) -> Result<(), Failure> {
    let (complex, bulges) = (tracer.complex, tracer.surface.bulges());
    let patch_bounds = || {
        let boxes = tracer.support.iter().map(|patch| {
            complex.operands[patch.operand].boundary.faces[patch.local.index()].bounds
        });
        boxes
            .reduce(|a, b| a.intersection(&b))
            .unwrap_or(Bounds::EMPTY)
    };
    // A face on a closed surface or a spline bulges out of the box of its outer loop.
    let bulging = |outer: Option<&Bounds>| {
        outer
            .and_then(|outer| tracer.surface.bounds_within(outer))
            .unwrap_or_else(patch_bounds)
    };
    let child = |bounds: Bounds, heir: bool| Child {
        support: Support::from_slice(tracer.support),
        parent,
        bounds,
        heir,
        adopted: SmallVec::new(),
    };
    let inherits = parent.0 != UNSET && complex.faces[parent].support[..] == *tracer.support;
    let left = if inherits {
        complex.faces[parent].loops.len()
    } else {
        0
    };
    if left == 0
        && brood
            .scratch
            .iter()
            .all(|traced| traced.ring.role == Role::Outer)
    {
        let mut scratch = std::mem::take(&mut brood.scratch);
        if scratch.is_empty() {
            brood.push(complex, child(patch_bounds(), false), std::iter::empty());
        }
        let longest = (0..scratch.len())
            .max_by_key(|index| scratch[*index].ring.coedges.len())
            .filter(|_| inherits);
        for (index, Traced { ring, bounds }) in scratch.drain(..).enumerate() {
            brood.push(
                complex,
                child(
                    if bulges {
                        bulging(Some(&bounds))
                    } else {
                        bounds
                    },
                    Some(index) == longest,
                ),
                [ring].into_iter(),
            );
        }
        brood.scratch = scratch;
        return Ok(());
    }

    let scratch = std::mem::take(&mut brood.scratch);
    let survivors = || {
        inherits
            .then(|| complex.loops_of(parent))
            .into_iter()
            .flatten()
    };
    let entry = |ring: &LoopKey| {
        (
            &complex.loops[*ring],
            complex.bounds_of_loop(&complex.loops[*ring]),
        )
    };
    let mut old: Vec<LoopKey> = survivors()
        .take_while(|ring| complex.loops[*ring].role != Role::Hole)
        .collect();
    let mut loops: SmallVec<[(&Loop, Bounds); 8]> = scratch
        .iter()
        .map(|traced| (&traced.ring, traced.bounds))
        .chain(old.iter().map(entry))
        .collect();
    let mut nests = tracer.enclosures(&loops)?;
    let holes = match &nests[..] {
        [] if tracer.surface.is_closed() => Vec::new(),
        [smaller @ .., _] if left > FEW_LOOPS && !bulges => complex.holes_near(
            parent,
            &smaller
                .iter()
                .map(|nest| tracer.reach(nest))
                .collect::<Vec<_>>(),
        ),
        _ => survivors().skip(old.len()).collect(),
    };
    loops.extend(holes.iter().map(entry));
    old.extend(holes);
    tracer.place_holes(&loops, &mut nests)?;

    let (fresh, count) = (scratch.len() as u32, nests.len());
    for (
        index,
        Nest {
            loops: members,
            bounds,
            enclosing,
            ..
        },
    ) in nests.into_iter().enumerate()
    {
        // A cone's face can reach past its enclosure, to an apex.
        let bounds = members.iter().fold(bounds, |bounds, member| {
            bounds.union(&loops[*member as usize].1)
        });
        let heir = inherits && index + 1 == count;
        let bounds = if bulges {
            bulging((enclosing == 1).then_some(&bounds))
        } else if heir && left > FEW_LOOPS {
            complex.faces[parent].bounds
        } else {
            bounds
        };
        let (new, kept): (SmallVec<[u32; 4]>, SmallVec<[u32; 4]>) =
            members.into_iter().partition(|member| *member < fresh);
        let adopted = kept
            .iter()
            .map(|member| old[(member - fresh) as usize])
            .collect();
        brood.push(
            complex,
            Child {
                adopted,
                ..child(bounds, heir)
            },
            new.iter().map(|member| loops[*member as usize].0.clone()),
        );
    }
    drop(loops);
    brood.scratch = scratch;
    Ok(())
}
