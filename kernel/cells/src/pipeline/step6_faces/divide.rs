//! Decides which faces the loops of one group make, together with the loops that its parent still has.
//!
//! If the group has the parent's own support, its largest face is the *survivor*. That one keeps the
//! parent's slot and every old loop that is not looked at, so a plate with 10,000 holes gains another
//! without reading them.

use locule_geometry::{Bounds, Role};
use smallvec::SmallVec;

use super::nesting::{self, BoxedLoop, Nest};
use super::tracer::{TracedLoop, Tracer};
use crate::pipeline::Failure;
use crate::pipeline::pass::NewFaces;
use crate::store::{Complex, Face, FaceKey, Key, Loop, LoopKey, Support};
use crate::work::distinct;

/// A parent with more loops than this is searched for those that matter, and not read whole.
const FEW_LOOPS: usize = 24;

/// A face that is all or part of an old one.
#[derive(Debug)]
pub(super) struct FacePart {
    pub parent: FaceKey,
    pub support: Support,
    pub bounds: Bounds,
    pub is_survivor: bool,
    /// Its loops that were just traced.
    pub loops: SmallVec<[Loop; 1]>,
    /// The parent's loops that it takes.
    pub old_loops: SmallVec<[LoopKey; 2]>,
}

/// The faces that one worker made.
#[derive(Default)]
pub(super) struct FaceBatch {
    pub new_faces: NewFaces,
    pub parts: Vec<FacePart>,
    /// An allocation that the worker uses for one group after another.
    pub spare_loops: Vec<TracedLoop>,
}

impl FaceBatch {
    #[inline]
    fn add(
        &mut self,
        tracer: &Tracer,
        bounds: Bounds,
        is_survivor: bool,
        loops: impl Iterator<Item = Loop>,
        old_loops: &[LoopKey],
    ) {
        let support = Support::from_slice(tracer.support);
        if tracer.parent.is_set() {
            self.parts.push(FacePart {
                parent: tracer.parent,
                support,
                bounds,
                is_survivor,
                loops: loops.collect(),
                old_loops: SmallVec::from_slice(old_loops),
            });
        } else {
            debug_assert!(!is_survivor && old_loops.is_empty());
            let face = Face::new(tracer.surface_key, support, bounds);
            self.new_faces.push(face, loops);
        }
    }
}

pub(super) fn into_faces(
    tracer: &Tracer,
    loops: &mut Vec<TracedLoop>,
    batch: &mut FaceBatch,
) -> Result<(), Failure> {
    // The loops that the parent still has were not touched, so they have its old support.
    let faces = &tracer.complex.faces;
    let has_survivor =
        tracer.parent.is_set() && faces[tracer.parent].support[..] == *tracer.support;
    let has_old_loops = has_survivor && faces[tracer.parent].loops.len() > 0;
    if !has_old_loops && loops.iter().all(|it| it.record.role == Role::Outer) {
        one_face_for_each(tracer, loops, has_survivor, batch);
        Ok(())
    } else {
        nest(tracer, loops, has_survivor, batch)
    }
}

/// The common case, in which there are only outer loops. With no loop, the face is a whole surface.
fn one_face_for_each(
    tracer: &Tracer,
    loops: &mut Vec<TracedLoop>,
    has_survivor: bool,
    batch: &mut FaceBatch,
) {
    if loops.is_empty() {
        let bounds = bounds_of_support(tracer);
        batch.add(tracer, bounds, false, std::iter::empty(), &[]);
    }
    let longest = (0..loops.len()).max_by_key(|index| loops[*index].record.coedges.len());
    for (index, TracedLoop { record, mut bounds }) in loops.drain(..).enumerate() {
        if tracer.surface.bulges() {
            bounds = bulging_bounds(tracer, &bounds);
        }
        let is_survivor = has_survivor && Some(index) == longest;
        batch.add(tracer, bounds, is_survivor, std::iter::once(record), &[]);
    }
}

/// The general case, with holes, bands or old loops.
fn nest(
    tracer: &Tracer,
    traced: &[TracedLoop],
    has_survivor: bool,
    batch: &mut FaceBatch,
) -> Result<(), Failure> {
    let complex = tracer.complex;
    // The list has the traced loops first, and then those of `old`.
    let mut loops: SmallVec<[BoxedLoop; 8]> = SmallVec::new();
    for TracedLoop { record, bounds } in traced {
        let bounds = *bounds;
        loops.push(BoxedLoop { record, bounds });
    }
    let mut old: Vec<LoopKey> = Vec::new();
    if has_survivor {
        let encloses = |key: &LoopKey| complex.loops[*key].role != Role::Hole;
        old.extend(complex.loops_of(tracer.parent).take_while(encloses));
        loops.extend(old.iter().map(|key| old_loop(complex, *key)));
    }
    let mut nests = nesting::enclosures(tracer, &loops)?;
    if has_survivor {
        for key in holes_that_may_move(tracer, &nests, old.len()) {
            loops.push(old_loop(complex, key));
            old.push(key);
        }
    }
    nesting::place_holes(tracer, &loops, &mut nests)?;

    for (index, nest) in nests.iter().enumerate() {
        let is_survivor = has_survivor && index + 1 == nests.len();
        let mut own_old: SmallVec<[LoopKey; 4]> = SmallVec::new();
        let mut own_traced: SmallVec<[&Loop; 4]> = SmallVec::new();
        for &member in &nest.loops {
            match traced.get(member as usize) {
                Some(traced) => own_traced.push(&traced.record),
                None => own_old.push(old[member as usize - traced.len()]),
            }
        }
        let bounds = bounds_of_nest(tracer, nest, &loops, is_survivor);
        let own_traced = own_traced.into_iter().cloned();
        batch.add(tracer, bounds, is_survivor, own_traced, &own_old);
    }
    Ok(())
}

/// The parent's holes that may be in another face than the survivor. They follow the first
/// `enclosing` of its loops.
fn holes_that_may_move(tracer: &Tracer, nests: &[Nest], enclosing: usize) -> Vec<LoopKey> {
    let complex = tracer.complex;
    if nests.is_empty() && tracer.surface.is_closed() {
        return Vec::new();
    }
    if let Some((_, smaller)) = nests.split_last()
        && complex.faces[tracer.parent].loops.len() > FEW_LOOPS
        && !tracer.surface.bulges()
    {
        let reach = |nest: &Nest| nesting::reach(tracer, nest);
        let windows: Vec<Bounds> = smaller.iter().map(reach).collect();
        return holes_near(complex, tracer.parent, &windows);
    }
    complex.loops_of(tracer.parent).skip(enclosing).collect()
}

/// The holes of `face` that have an edge or their vertex in `windows`.
fn holes_near(complex: &Complex, face: FaceKey, windows: &[Bounds]) -> Vec<LoopKey> {
    let mut loops = Vec::new();
    for key in complex.edges_near(windows) {
        let Some(edge) = complex.edges.get(key) else {
            continue;
        };
        for fin in edge.fins.iter().filter(|fin| !fin.is_open()) {
            loops.push(fin.loop_key);
        }
    }
    for key in complex.vertices_near(windows) {
        if let Some(vertex) = complex.vertices.get(key) {
            loops.extend_from_slice(&vertex.loops);
        }
    }
    loops.retain(|key| complex.loops[*key].face == face && complex.loops[*key].role == Role::Hole);
    distinct(loops)
}

fn old_loop(complex: &Complex, key: LoopKey) -> BoxedLoop<'_> {
    let record = &complex.loops[key];
    let bounds = if let Some(vertex) = record.vertex {
        Bounds::at(complex.vertices[vertex].point)
    } else if record.coedges.len() > complex.long_loop {
        // Its face's box is loose, but spares reading a long loop.
        complex.faces[record.face].bounds
    } else {
        let edges = record.coedges.iter().map(|coedge| coedge.edge());
        Bounds::of(edges.map(|edge| complex.edges[edge].bounds))
    };
    BoxedLoop { record, bounds }
}

fn bounds_of_nest(tracer: &Tracer, nest: &Nest, loops: &[BoxedLoop], is_survivor: bool) -> Bounds {
    // A cone's face can reach past its enclosure to the apex, which is one of its holes.
    let mut bounds = nest.bounds;
    for &member in &nest.loops {
        bounds = bounds.union(&loops[member as usize].bounds);
    }
    if tracer.surface.bulges() {
        if nest.enclosing == 1 {
            return bulging_bounds(tracer, &bounds);
        }
        return bounds_of_support(tracer);
    }
    // A survivor with many loops has some that were not looked at.
    if is_survivor && tracer.complex.faces[tracer.parent].loops.len() > FEW_LOOPS {
        return tracer.complex.faces[tracer.parent].bounds;
    }
    bounds
}

/// A box around a face that bulges out of the box of its `outer` loop.
fn bulging_bounds(tracer: &Tracer, outer: &Bounds) -> Bounds {
    let bounds = tracer.surface.bounds_within(outer);
    bounds.unwrap_or_else(|| bounds_of_support(tracer))
}

/// The box that all the operands' faces in the support reach.
fn bounds_of_support(tracer: &Tracer) -> Bounds {
    let mut bounds = tracer.complex.operand_face(tracer.support[0]).bounds;
    for &face in &tracer.support[1..] {
        bounds = bounds.intersection(&tracer.complex.operand_face(face).bounds);
    }
    bounds
}
