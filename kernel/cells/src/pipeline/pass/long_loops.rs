//! Edits a long planar loop without tracing it again.
//!
//! A stock whose slots run out of its side can have one loop of 40,000 edges. An edit opens only the
//! fins of it that it touches. The longest chain of coedges between those is *kept*: it is traced as
//! if it were one fin, and its area is found by difference. The loop that it ends up in takes over the
//! old loop's slot, so the chain's own fins need no change, and the journal does not grow with it.

use std::collections::BTreeMap;

use locule_geometry::{Bounds, Point, Vector};

use super::Pass;
use crate::store::{Coedge, Complex, EdgeKey, FaceKey, Key, Loop, LoopKey, SurfaceKey};

/// The size of a filter on edge keys that spares most coedges of a long loop a binary search.
const FILTER_SIZE: usize = 1024;

/// A long loop that is partly open.
#[derive(Default)]
pub(super) struct OpenedLoop {
    /// The coedges that are open. Their edges may be gone.
    coedges: Vec<Coedge>,
    /// Their share of the loop's vector area.
    area: Vector,
}

/// Consecutive coedges of a long loop that an edit has left alone.
pub(crate) struct KeptChain {
    pub coedges: Vec<Coedge>,
    /// Its share of a loop's vector area, about the origin of its plane.
    pub area: Vector,
    pub bounds: Bounds,
    /// The face that it was in.
    pub face: FaceKey,
    /// The slot of the loop that it was in, which its fins still name.
    loop_key: LoopKey,
}

/// By their surfaces and first coedges.
pub(crate) type KeptChains = BTreeMap<(SurfaceKey, Coedge), KeptChain>;

/// A coedge's share of a loop's vector area: the triangle from `origin` to its chord, and the bulge
/// of its curve.
pub(crate) fn area_share(complex: &Complex, coedge: Coedge, origin: &Point) -> Vector {
    let edge = &complex.edges[coedge.edge()];
    let mut triangle = Vector::zeros();
    if let Some(ends) = edge.ends {
        let [start, end] = ends.map(|end| complex.vertices[end].point - origin);
        triangle = start.cross(&end) * 0.5;
    }
    if coedge.forward() {
        triangle + edge.bulge
    } else {
        -triangle - edge.bulge
    }
}

/// The places of the `open` coedges, which are sorted, among those of a loop.
fn places_of(open: &[Coedge], coedges: &[Coedge]) -> Vec<usize> {
    let bucket = |coedge: &Coedge| coedge.edge().0 as usize % FILTER_SIZE;
    let mut may_be_open = [false; FILTER_SIZE];
    for coedge in open {
        may_be_open[bucket(coedge)] = true;
    }
    let mut places = Vec::with_capacity(open.len());
    for (place, coedge) in coedges.iter().enumerate() {
        if may_be_open[bucket(coedge)] && open.binary_search(coedge).is_ok() {
            places.push(place);
        }
    }
    places
}

/// The first place and the length of the longest gap between `open` places, in a cycle of `count`.
/// The first place may be `count`, which stands for 0.
fn longest_gap(open: &[usize], count: usize) -> (usize, usize) {
    let (mut first, mut longest) = (0, 0);
    for (index, &before) in open.iter().enumerate() {
        let after = open.get(index + 1).copied().unwrap_or(open[0] + count);
        let length = after - before - 1;
        if length >= longest {
            first = before + 1;
            longest = length;
        }
    }
    (first, longest)
}

impl Pass<'_> {
    pub fn kept_chains(&self) -> &KeptChains {
        &self.kept_chains
    }

    /// Opens the fin at `index` of `edge`, and with it the rest of its loop unless that is long.
    pub(super) fn open_fin(&mut self, edge: EdgeKey, index: usize) {
        let complex = &mut *self.complex;
        let fin = complex.edges[edge].fins[index];
        let surface = complex.surface(fin.surface);
        if complex.loops[fin.loop_key].coedges.len() <= complex.long_loop || !surface.is_plane() {
            self.open_loop(fin.loop_key);
            return;
        }
        let coedge = Coedge::new(edge, fin.forward);
        let opened = self.opened_loops.entry(fin.loop_key).or_default();
        opened.coedges.push(coedge);
        opened.area += area_share(complex, coedge, &surface.frame.origin);
        complex.edges[edge].fins[index].loop_key = LoopKey::UNSET;
        self.open_edges.push(edge);
    }

    /// Opens all of each partly open loop but its longest chain, which is kept.
    pub fn keep_chains(&mut self) {
        while let Some((key, opened)) = self.opened_loops.pop_first() {
            self.keep_longest_chain(key, opened);
        }
    }

    fn keep_longest_chain(&mut self, key: LoopKey, mut opened: OpenedLoop) {
        let complex = &mut *self.complex;
        let record = &complex.loops[key];
        opened.coedges.sort_unstable();
        let open = places_of(&opened.coedges, &record.coedges);
        let (first, length) = longest_gap(&open, record.coedges.len());
        if length <= 1 {
            self.open_loop(key);
            return;
        }

        // The chain's area is the loop's, less that of everything that is opened.
        let mut kept = [&record.coedges[first..], &record.coedges[..first]].concat();
        let mut area = record.sums.vector_area() - opened.area;
        let origin = complex.face_surface(record.face).frame.origin;
        for coedge in kept.split_off(length) {
            if opened.coedges.binary_search(&coedge).is_ok() {
                continue;
            }
            area -= area_share(complex, coedge, &origin);
            for fin in &mut complex.edges[coedge.edge()].fins {
                if fin.loop_key == key && fin.forward == coedge.forward() {
                    fin.loop_key = LoopKey::UNSET;
                }
            }
            self.open_edges.push(coedge.edge());
        }

        let face = self.detach_loop(key);
        self.complex.loops[key].face = FaceKey::UNSET;
        let record = &self.complex.faces[face];
        self.kept_chains.insert(
            (record.surface, kept[0]),
            KeptChain {
                coedges: kept,
                area,
                bounds: record.bounds,
                face,
                loop_key: key,
            },
        );
    }

    /// Stores a traced loop for `face`. Returns its key, and how many of its first fins name that
    /// key and the face already.
    ///
    /// The tracer puts a loop's longest chain first. If that was in this face before, the loop takes
    /// over its slot. The slots of any other chains in the loop are freed.
    pub(super) fn store_loop(&mut self, record: Loop, face: FaceKey) -> (LoopKey, usize) {
        let surface = self.complex.faces[face].surface;
        let mut reused = None;
        let mut place = 0;
        while !self.kept_chains.is_empty() && place < record.coedges.len() {
            let Some(chain) = self.kept_chains.remove(&(surface, record.coedges[place])) else {
                place += 1;
                continue;
            };
            if place == 0 && chain.face == face {
                reused = Some((chain.loop_key, chain.coedges.len()));
            } else {
                self.complex.loops.remove(chain.loop_key);
            }
            place += chain.coedges.len();
        }
        match reused {
            Some((key, closed)) => {
                self.complex.loops[key] = record;
                (key, closed)
            }
            None => (self.complex.loops.insert(record), 0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::longest_gap;

    #[test]
    fn the_longest_gap_may_wrap_around() {
        assert_eq!(longest_gap(&[1, 7], 10), (2, 5));
        assert_eq!(longest_gap(&[4, 6], 10), (7, 7));
        assert_eq!(longest_gap(&[9], 10), (10, 9));
    }
}
