//! Sorts the loops of one group into faces.
//!
//! A face is enclosed by an outer loop, by two *bands* that go around a cylinder or a torus in
//! opposite directions, or, on a closed surface, by nothing. A hole belongs to the smallest enclosure
//! around it.

use locule_geometry::{Bounds, BoxSet, Point, Region, Role};
use smallvec::{SmallVec, smallvec};

use super::tracer::Tracer;
use crate::pipeline::Failure;
use crate::store::{Coedge, Loop};

/// Tolerances. A hole may touch its enclosure, so it is placed with this much finer a tolerance.
const FINE_TOLERANCE: f64 = 0.01;

/// A loop that is to be nested, new or old.
#[derive(Clone, Copy)]
pub(super) struct BoxedLoop<'a> {
    pub record: &'a Loop,
    pub bounds: Bounds,
}

/// The loops of one face.
#[derive(Debug)]
pub(super) struct Nest {
    /// Their indices. Those that enclose the face come first.
    pub loops: SmallVec<[u32; 4]>,
    /// How many of them enclose it: 0, 1 or 2.
    pub enclosing: usize,
    /// The area that they enclose, holes included.
    area: f64,
    /// A box around those loops.
    pub bounds: Bounds,
}

pub(super) type Nests = SmallVec<[Nest; 2]>;

/// The faces of `loops` without their holes, smallest first.
pub(super) fn enclosures(tracer: &Tracer, loops: &[BoxedLoop]) -> Result<Nests, Failure> {
    let mut nests = Nests::new();
    for (index, outer) in (0..).zip(loops) {
        if outer.record.role == Role::Outer {
            nests.push(Nest {
                loops: smallvec![index],
                enclosing: 1,
                area: outer.record.sums.area,
                bounds: outer.bounds,
            });
        }
    }
    pair_bands(tracer, loops, &mut nests)?;
    nests.sort_by(|a, b| a.area.total_cmp(&b.area));
    Ok(nests)
}

/// Pairs each band with the nearest one that goes the other way and has the face on its near side.
fn pair_bands(tracer: &Tracer, loops: &[BoxedLoop], nests: &mut Nests) -> Result<(), Failure> {
    let with_role = |role: Role| -> SmallVec<[usize; 4]> {
        let has_role = |index: &usize| loops[*index].record.role == role;
        (0..loops.len()).filter(has_role).collect()
    };
    let unpaired_failure = |index: usize| {
        let place = point_of(tracer, loops[index].record);
        let reason = "a loop around a surface has no partner";
        Failure::new(place, tracer.support, reason)
    };
    let opposed = with_role(Role::Band(false));
    let mut unpaired = opposed.clone();
    for index in with_role(Role::Band(true)) {
        let sums = &loops[index].record.sums;
        let mut nearest: Option<(f64, usize)> = None;
        for &other in &opposed {
            if let Some(area) = tracer.surface.band_area(sums, &loops[other].record.sums)
                && nearest.is_none_or(|(least, _)| area.total_cmp(&least).is_lt())
            {
                nearest = Some((area, other));
            }
        }
        let Some((area, other)) = nearest else {
            return Err(unpaired_failure(index));
        };
        let Some(place) = unpaired.iter().position(|free| *free == other) else {
            return Err(unpaired_failure(index));
        };
        unpaired.swap_remove(place);
        nests.push(Nest {
            loops: smallvec![index as u32, other as u32],
            enclosing: 2,
            area,
            bounds: loops[index].bounds.union(&loops[other].bounds),
        });
    }
    match unpaired.first() {
        Some(&index) => Err(unpaired_failure(index)),
        None => Ok(()),
    }
}

/// A box around all that a nest encloses, on a surface that does not bulge. On a cone that may
/// include the apex.
pub(super) fn reach(tracer: &Tracer, nest: &Nest) -> Bounds {
    let mut bounds = nest.bounds;
    for apex in tracer.surface.apexes() {
        bounds = bounds.with(apex);
    }
    bounds.padded(tracer.tolerance)
}

/// Adds each hole among `loops` to its nest.
///
/// The last nest takes the holes that are in no other, and is never searched. On an open surface it
/// is the largest enclosure. On a closed one it is a face that nothing encloses, which is added here.
pub(super) fn place_holes(
    tracer: &Tracer,
    loops: &[BoxedLoop],
    nests: &mut Nests,
) -> Result<(), Failure> {
    if loops.iter().all(|it| it.record.role != Role::Hole) {
        return Ok(());
    }
    let stray_failure = |index: usize| {
        let place = point_of(tracer, loops[index].record);
        Failure::new(place, tracer.support, "a hole is in no face")
    };
    if tracer.surface.is_closed() {
        nests.push(Nest {
            loops: SmallVec::new(),
            enclosing: 0,
            area: f64::INFINITY,
            bounds: Bounds::EMPTY,
        });
    }
    let Some((last, inner)) = nests.split_last_mut() else {
        return Err(stray_failure(0));
    };

    let search = NestSearch::new(tracer, inner);
    for (index, hole) in (0..).zip(loops) {
        if hole.record.role == Role::Hole {
            match search.smallest_around(tracer, hole.record, inner, loops) {
                Some(nest) => inner[nest].loops.push(index),
                None => last.loops.push(index),
            }
        }
    }

    // Bands cut through the handle of a torus, which a face that nothing encloses would need.
    let has_bands = inner.iter().any(|nest| nest.enclosing == 2);
    if last.loops.is_empty() {
        nests.pop();
    } else if tracer.surface.is_closed() && has_bands {
        return Err(stray_failure(last.loops[0] as usize));
    }
    Ok(())
}

/// Finds the nests that may be around a point, by their boxes.
struct NestSearch {
    boxes: Vec<Bounds>,
    set: BoxSet,
}

impl NestSearch {
    fn new(tracer: &Tracer, nests: &[Nest]) -> Self {
        // On a surface that bulges, the box of a loop says nothing of what it encloses.
        if tracer.surface.bulges() {
            let everywhere = Bounds::around(tracer.surface.frame.origin, f64::MAX.sqrt());
            return Self {
                boxes: vec![everywhere; nests.len()],
                set: BoxSet::default(),
            };
        }
        let boxes: Vec<Bounds> = nests.iter().map(|nest| reach(tracer, nest)).collect();
        let set = BoxSet::new(&boxes, |bounds| *bounds);
        Self { boxes, set }
    }

    /// The index of the first of `nests` that encloses `hole`.
    fn smallest_around(
        &self,
        tracer: &Tracer,
        hole: &Loop,
        nests: &[Nest],
        loops: &[BoxedLoop],
    ) -> Option<usize> {
        if nests.is_empty() {
            return None;
        }
        let point = point_of(tracer, hole);
        let mut near: SmallVec<[usize; 4]> = SmallVec::new();
        self.set.search(
            &self.boxes,
            |bounds| *bounds,
            &Bounds::at(point),
            |index, _| near.push(index),
        );
        near.sort_unstable();
        near.into_iter()
            .find(|index| encloses(tracer, &nests[*index], loops, hole, &point))
    }
}

/// Whether `nest` is around `hole`, of which `point` is a point.
fn encloses(tracer: &Tracer, nest: &Nest, loops: &[BoxedLoop], hole: &Loop, point: &Point) -> bool {
    let enclosing = nest.loops[..nest.enclosing].iter();
    let coedges = enclosing.flat_map(|index| &loops[*index as usize].record.coedges);
    // An enclosure that shares an edge with the hole is on the far side of that edge.
    if let Some(own) = hole.coedges.first()
        && coedges.clone().any(|it: &Coedge| it.edge() == own.edge())
    {
        return false;
    }
    let borders = coedges.map(|coedge| tracer.complex.border(*coedge));
    let region = Region::new(tracer.surface, borders, FINE_TOLERANCE * tracer.tolerance);
    region.place(point).inside
}

/// A point of a loop. For a lone vertex at a pinch, it is one on the loop's own funnel.
fn point_of(tracer: &Tracer, record: &Loop) -> Point {
    if let Some(vertex) = record.vertex {
        let point = &tracer.complex.vertices[vertex].point;
        return tracer
            .surface
            .stand_in(point, record.upper, tracer.tolerance);
    }
    let (point, _) = tracer.complex.edges[record.coedges[0].edge()]
        .span
        .witness();
    point
}
