//! Edits a long planar loop without tracing it again.
//!
//! A stock whose slots run out of its side has one loop of 40,000 edges. An edit opens only the fins of
//! it that it touches. The longest *stretch* between those is then traced as if it were one fin, its
//! area is found by difference, and the loop that it ends up in takes over the old loop's slot.

use std::collections::BTreeMap;

use locule_geometry::{Bounds, Point, Vector};

use super::Pass;
use super::ancestors::fingerprint;
use super::loops::OpenFin;
use crate::store::{
    Coedge, Complex, EdgeKey, FaceKey, Loop, LoopKey, SurfaceKey, UNSET, VertexKey,
};

/// A loop with more runs than this is long. Nearly all are in a build with assertions, so that small tests come here.
pub(super) const LONG: usize = if cfg!(debug_assertions) { 3 } else { 48 };

/// The runs of a long loop that have been opened, and their share of its vector area.
#[derive(Default)]
pub(super) struct Wound {
    runs: Vec<Coedge>,
    area: Vector,
}

/// By their surfaces and first runs.
pub(super) type Stretches = BTreeMap<(SurfaceKey, Coedge), Stretch>;

pub(super) struct Stretch {
    pub runs: Vec<Coedge>,
    /// Its share of a loop's vector area, about the origin of its plane.
    pub area: Vector,
    pub bounds: Bounds,
    /// The slot of the loop that it was in, which its fins still name, and that loop's face.
    pub ring: LoopKey,
    pub face: FaceKey,
}

impl Complex {
    pub(super) fn area_share(&self, run: Coedge, origin: &Point) -> Vector {
        let edge = &self.edges[run.edge()];
        let chord = edge
            .ends
            .map(|ends| ends.map(|end| self.vertices[end].point - origin))
            .map_or(Vector::zeros(), |[a, b]| a.cross(&b) * 0.5);
        if run.forward() {
            chord + edge.bulge
        } else {
            -chord - edge.bulge
        }
    }

    /// A measure of the work of reading a face's boundary.
    pub(crate) fn weight(&self, face: FaceKey) -> usize {
        let loops = self.faces[face].loops;
        loops.len()
            + loops
                .first()
                .map_or(0, |ring| self.loops[ring].coedges.len())
    }

    fn plane_of(&self, ring: LoopKey) -> Option<Point> {
        let surface = self.surface(self.faces[self.loops[ring].face].surface);
        surface.is_plane().then_some(surface.frame.origin)
    }
}

impl Pass<'_> {
    /// Opens the fin at `index` of `edge`, and with it the rest of its loop unless that is long.
    pub(super) fn open_fin(&mut self, edge: EdgeKey, index: usize) {
        let fin = self.complex.edges[edge].fins[index];
        let long = self.complex.loops[fin.loop_key].coedges.len() > LONG;
        let Some(origin) = long.then(|| self.complex.plane_of(fin.loop_key)).flatten() else {
            return self.open_loop(fin.loop_key);
        };
        let (run, wound) = (
            Coedge::new(edge, fin.forward),
            self.wounds.entry(fin.loop_key).or_default(),
        );
        wound.runs.push(run);
        wound.area += self.complex.area_share(run, &origin);
        self.complex.edges[edge].fins[index].loop_key = LoopKey(UNSET);
        self.loose.push(edge);
    }

    /// Opens each wounded loop but for its longest stretch. Returns those as fins, with their homes.
    pub(super) fn stretch_wounds(&mut self) -> Vec<(u32, OpenFin)> {
        let mut fins = Vec::new();
        while let Some((&ring, _)) = self.wounds.first_key_value() {
            let (Some(mut wound), Some(origin)) =
                (self.wounds.remove(&ring), self.complex.plane_of(ring))
            else {
                continue;
            };
            let Loop {
                coedges: runs,
                sums,
                ..
            } = &self.complex.loops[ring];
            wound.runs.sort_unstable();
            let sieve = wound.runs.iter().fold([false; 1024], |mut sieve, run| {
                sieve[run.edge().0 as usize % 1024] = true;
                sieve
            });
            let is_open = |run: &Coedge| {
                sieve[run.edge().0 as usize % 1024] && wound.runs.binary_search(run).is_ok()
            };
            let open: Vec<usize> = (0..runs.len())
                .filter(|index| is_open(&runs[*index]))
                .collect();
            let gaps = open
                .iter()
                .zip(open[1..].iter().copied().chain([open[0] + runs.len()]))
                .map(|(before, after)| (after - before - 1, before + 1));
            let Some((count, first)) = gaps.max().filter(|gap| gap.0 > 1) else {
                self.open_loop(ring);
                continue;
            };
            let (mut kept, mut area) = (
                [&runs[first..], &runs[..first]].concat(),
                sums.vector_area() - wound.area,
            );
            for run in kept
                .split_off(count)
                .into_iter()
                .filter(|run| !is_open(run))
            {
                area -= self.complex.area_share(run, &origin);
                let fins = self.complex.edges[run.edge()].fins.iter_mut();
                fins.filter(|fin| (fin.loop_key, fin.forward) == (ring, run.forward()))
                    .for_each(|fin| fin.loop_key = LoopKey(UNSET));
                self.loose.push(run.edge());
            }
            let face = self.detach_loop(ring);
            self.complex.loops[ring].face = FaceKey(UNSET);
            let (complex, record) = (&*self.complex, &self.complex.faces[face]);
            let end = |run: Coedge, last: bool| {
                complex.edges[run.edge()]
                    .ends
                    .map_or(VertexKey(UNSET), |ends| {
                        ends[usize::from(run.forward() == last)]
                    })
            };
            let (cover, home) = (
                fingerprint(record.support.iter().copied()),
                complex.smallest(record.support.iter().map(|patch| patch.operand)),
            );
            let fin = OpenFin {
                parent: face,
                cover,
                from: end(kept[0], false),
                to: end(kept[count - 1], true),
                run: kept[0],
            };
            fins.extend(home.map(|home| (home.0, fin)));
            self.stretches.insert(
                (record.surface, kept[0]),
                Stretch {
                    runs: kept,
                    area,
                    bounds: record.bounds,
                    ring,
                    face,
                },
            );
        }
        fins
    }

    /// Stores a traced loop for `face`. Returns its key, and how many of its first fins know both already.
    pub(super) fn store_loop(&mut self, ring: Loop, face: FaceKey) -> (LoopKey, usize) {
        let mut reused = None;
        // A loop's stretches come in its list of runs where their first runs are, the first at its start.
        let mut index = 0;
        while !self.stretches.is_empty() && index < ring.coedges.len() {
            match self
                .stretches
                .remove(&(self.complex.faces[face].surface, ring.coedges[index]))
            {
                Some(stretch) if index == 0 && stretch.face == face => {
                    (reused, index) = (Some((stretch.ring, stretch.runs.len())), stretch.runs.len())
                }
                Some(stretch) => {
                    self.complex.loops.remove(stretch.ring);
                    index += stretch.runs.len();
                }
                None => index += 1,
            }
        }
        let Some((key, known)) = reused else {
            return (self.complex.loops.insert(ring), 0);
        };
        self.complex.loops[key] = ring;
        (key, known)
    }
}
