//! Traces the open fins of one group into loops, and measures those.
//!
//! Within a group there is usually one way on from each vertex, so geometry is asked only where there
//! are several.

use locule_geometry::{Bounds, Role, Sums, Surface, Vector};
use smallvec::{SmallVec, smallvec};

use super::groups::GroupKey;
use super::turning::sharpest_left_turn;
use crate::inspect::{LoopMeasure, measure_loop};
use crate::pipeline::Failure;
use crate::pipeline::pass::{KeptChain, KeptChains, area_share};
use crate::store::{Coedge, Complex, Element, FaceKey, Key, Link, Loop, SurfaceKey, VertexKey};

type Coedges = SmallVec<[Coedge; 6]>;

/// A fin that is in no loop, or a kept chain that begins with this coedge.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenFin {
    pub group: GroupKey,
    /// The vertices where it begins and ends. They are unset on a closed edge that has none.
    pub from: VertexKey,
    pub to: VertexKey,
    pub coedge: Coedge,
}

/// A loop that is in no face yet.
pub(super) struct TracedLoop {
    pub record: Loop,
    pub bounds: Bounds,
}

impl TracedLoop {
    fn new(coedges: Coedges, LoopMeasure { sums, role, bounds }: LoopMeasure) -> Self {
        let record = Loop {
            face: FaceKey::UNSET,
            coedges,
            vertex: None,
            upper: false,
            sums,
            role,
            link: Link::default(),
        };
        Self { record, bounds }
    }

    /// The loop that is one vertex: a hole with no area.
    pub fn lone(complex: &Complex, vertex: VertexKey, upper: bool) -> Self {
        let measure = LoopMeasure {
            sums: Sums::default(),
            role: Role::Hole,
            bounds: Bounds::at(complex.vertices[vertex].point),
        };
        let mut lone = Self::new(Coedges::new(), measure);
        lone.record.vertex = Some(vertex);
        lone.record.upper = upper;
        lone
    }
}

/// What the loops of one group lie on.
pub(super) struct Tracer<'a> {
    pub complex: &'a Complex,
    pub support: &'a [Element],
    /// The old face that they lie in, or unset.
    pub parent: FaceKey,
    pub surface_key: SurfaceKey,
    pub surface: &'a Surface,
    pub tolerance: f64,
    chains: &'a KeptChains,
}

impl<'a> Tracer<'a> {
    pub fn new(
        complex: &'a Complex,
        support: &'a [Element],
        parent: FaceKey,
        chains: &'a KeptChains,
    ) -> Self {
        let surface_key = complex.carrier(support[0]).surface;
        Self {
            complex,
            support,
            parent,
            surface_key,
            surface: complex.surface(surface_key),
            tolerance: complex.tolerance_of(support),
            chains,
        }
    }

    /// Appends the loops of `fins`, which are sorted by the vertices where they begin.
    pub fn trace(&self, fins: &[OpenFin], loops: &mut Vec<TracedLoop>) -> Result<(), Failure> {
        debug_assert!(fins.is_sorted_by_key(|fin| fin.from));
        let mut is_used: SmallVec<[bool; 64]> = smallvec![false; fins.len()];
        for first in 0..fins.len() {
            if is_used[first] {
                continue;
            }
            let (mut coedges, mut index) = (Coedges::new(), first);
            while !is_used[index] {
                is_used[index] = true;
                coedges.push(fins[index].coedge);
                // A closed edge with no vertex is a loop by itself.
                if fins[index].to.is_set() {
                    index = self.next(fins, &fins[index])?;
                }
            }
            if index != first {
                return Err(self.failure(fins[index].from, "two loops run along one edge"));
            }
            loops.push(self.measure(coedges));
        }
        Ok(())
    }

    /// The index of the fin that follows `arriving`.
    #[inline]
    fn next(&self, fins: &[OpenFin], arriving: &OpenFin) -> Result<usize, Failure> {
        let vertex = arriving.to;
        let first = fins.partition_point(|fin| fin.from < vertex);
        let leaves_here = |fin: &&OpenFin| fin.from == vertex;
        let count = fins[first..].iter().take_while(leaves_here).count();
        if count == 0 {
            return Err(self.failure(vertex, "a loop does not close"));
        }
        if count == 1 {
            return Ok(first);
        }
        let last = match self.chain_from(arriving.coedge) {
            Some(chain) => chain.coedges[chain.coedges.len() - 1],
            None => arriving.coedge,
        };
        let leaving = &fins[first..first + count];
        Ok(first + sharpest_left_turn(self.complex, self.surface, vertex, last, leaving))
    }

    /// The kept chain that begins with `coedge`.
    fn chain_from(&self, coedge: Coedge) -> Option<&KeptChain> {
        self.chains.get(&(self.surface_key, coedge))
    }

    fn failure(&self, vertex: VertexKey, reason: &'static str) -> Failure {
        let vertex = &self.complex.vertices[vertex];
        let elements = [self.support, &vertex.support].concat();
        Failure::new(vertex.point, &elements, reason)
    }

    fn measure(&self, mut coedges: Coedges) -> TracedLoop {
        if let Some(place) = self.longest_chain_among(&coedges) {
            // With that chain first, the loop can take over the slot that the chain's fins name.
            coedges.rotate_left(place);
            return self.measure_with_chains(&coedges);
        }
        let measure = measure_loop(self.complex, self.surface, &coedges, self.tolerance);
        TracedLoop::new(coedges, measure)
    }

    /// The place of the coedge that stands for the longest kept chain, if any does.
    fn longest_chain_among(&self, coedges: &[Coedge]) -> Option<usize> {
        if self.chains.is_empty() {
            return None;
        }
        let (mut found, mut longest) = (None, 0);
        for (place, &coedge) in coedges.iter().enumerate() {
            if let Some(chain) = self.chain_from(coedge)
                && chain.coedges.len() >= longest
            {
                found = Some(place);
                longest = chain.coedges.len();
            }
        }
        found
    }

    /// Writes out the chains of a planar loop, and adds up its area without reading their edges.
    fn measure_with_chains(&self, coedges: &[Coedge]) -> TracedLoop {
        let first_length = self.chain_from(coedges[0]).map_or(0, |it| it.coedges.len());
        let mut all = Coedges::with_capacity(first_length + coedges.len());
        let (mut area, mut bounds) = (Vector::zeros(), Bounds::EMPTY);
        for &coedge in coedges {
            if let Some(chain) = self.chain_from(coedge) {
                all.extend_from_slice(&chain.coedges);
                area += chain.area;
                bounds = bounds.union(&chain.bounds);
            } else {
                all.push(coedge);
                area += area_share(self.complex, coedge, &self.surface.frame.origin);
                bounds = bounds.union(&self.complex.edges[coedge.edge()].bounds);
            }
        }
        let (sums, role) = Sums::planar(area, self.surface, self.tolerance * bounds.diameter());
        TracedLoop::new(all, LoopMeasure { sums, role, bounds })
    }
}
