//! Makes the darts of a skin, and finds their mates.

use rustc_hash::FxHashMap;

use crate::appearance::Colour;
use crate::store::{Coedge, Complex, SideKey, SurfaceKey};

/// The use of an edge by a face of the skin.
#[derive(Clone, Copy)]
pub(super) struct Dart {
    /// The index of its side among those of the skin.
    pub side: usize,
    /// The way that it runs, seen from outside.
    pub coedge: Coedge,
    /// The dart that follows it in its loop.
    pub next: usize,
    /// The dart of the neighbouring face, which runs the other way along the same edge.
    pub mate: usize,
}

pub(super) struct Darts<'a> {
    pub complex: &'a Complex,
    /// The sides that look into the lump.
    pub sides: &'a [SideKey],
    /// The colour of each side. Faces of different colours are not merged.
    pub colours: Vec<Option<Colour>>,
    pub darts: Vec<Dart>,
}

/// Converts between a stored coedge and the way that it runs on `side` as seen from outside. If the
/// lump is in front of a face, the outside sees the face's back, and its loops reversed.
fn seen_from_outside(coedge: Coedge, side: SideKey) -> Coedge {
    Coedge::new(coedge.edge(), coedge.forward() != side.is_front())
}

impl<'a> Darts<'a> {
    pub fn new(complex: &'a Complex, sides: &'a [SideKey], colours: Vec<Option<Colour>>) -> Self {
        let mut this = Self {
            complex,
            sides,
            colours,
            darts: Vec::new(),
        };
        this.add_loops();
        this.find_mates();
        this.swap_mates_at_contacts();
        this
    }

    fn add_loops(&mut self) {
        for (index, &side) in self.sides.iter().enumerate() {
            for loop_key in self.complex.loops_of(side.face()) {
                let coedges = &self.complex.loops[loop_key].coedges;
                let first = self.darts.len();
                let count = coedges.len();
                for (position, &coedge) in coedges.iter().enumerate() {
                    let step = if side.is_front() { count - 1 } else { 1 };
                    self.darts.push(Dart {
                        side: index,
                        coedge: seen_from_outside(coedge, side),
                        next: first + (position + step) % count,
                        mate: 0,
                    });
                }
            }
        }
    }

    /// Turns about the edge of each dart, through the lump's solids, until the skin is met again.
    fn find_mates(&mut self) {
        let mut indices = FxHashMap::default();
        for (index, dart) in self.darts.iter().enumerate() {
            indices.insert((self.sides[dart.side], dart.coedge), index);
        }
        for dart in &mut self.darts {
            let opposite = Coedge::new(dart.coedge.edge(), !dart.coedge.forward());
            let mut side = self.sides[dart.side];
            dart.mate = loop {
                let stored = seen_from_outside(dart.coedge, side);
                let met = self.complex.side_across(side, stored);
                match indices.get(&(met, opposite)) {
                    Some(&mate) => break mate,
                    None => side = met.opposite(),
                }
            };
        }
    }

    /// Where the lump touches itself along an edge, four darts can be paired in two ways. Pairing
    /// them through the air instead is chosen if it lets a face continue across the edge.
    fn swap_mates_at_contacts(&mut self) {
        let mut crowded = Vec::new();
        for (index, dart) in self.darts.iter().enumerate() {
            if self.complex.edges[dart.coedge.edge()].fins.len() >= 4 {
                crowded.push((dart.coedge, index));
            }
        }
        crowded.sort_unstable();
        for on_edge in crowded.chunk_by(|(a, _), (b, _)| a.edge() == b.edge()) {
            // The first two run the same way, so the other two are their mates.
            let &[(_, a), (_, b), _, _] = on_edge else {
                continue;
            };
            let a_mate = self.darts[a].mate;
            let b_mate = self.darts[b].mate;
            if self.are_on_one_surface(a, b_mate) || self.are_on_one_surface(b, a_mate) {
                self.pair(a, b_mate);
                self.pair(b, a_mate);
            }
        }
    }

    fn pair(&mut self, a: usize, b: usize) {
        self.darts[a].mate = b;
        self.darts[b].mate = a;
    }

    /// The surface of the face of `dart`.
    pub fn surface_of(&self, dart: usize) -> SurfaceKey {
        self.complex.faces[self.sides[self.darts[dart].side].face()].surface
    }

    /// Whether the faces of two darts are on one surface, with the lump on the same side of it.
    fn are_on_one_surface(&self, a: usize, b: usize) -> bool {
        let is_front = |dart: usize| self.sides[self.darts[dart].side].is_front();
        self.surface_of(a) == self.surface_of(b) && is_front(a) == is_front(b)
    }

    /// Whether `dart` is inside a merged face, and so is no part of the skin's edges.
    pub fn is_inner(&self, dart: usize) -> bool {
        let Dart { side, mate, .. } = self.darts[dart];
        self.are_on_one_surface(dart, mate)
            && self.colours[side] == self.colours[self.darts[mate].side]
    }

    /// The next dart that leaves the same vertex as `dart`, turning through the skin.
    pub fn next_around_vertex(&self, dart: usize) -> usize {
        self.darts[self.darts[dart].mate].next
    }

    /// Links the loops past the inner darts, which merges faces. Returns the other darts.
    pub fn bypass_inner(&mut self) -> Vec<usize> {
        let mut outer = Vec::new();
        for dart in 0..self.darts.len() {
            if self.is_inner(dart) {
                continue;
            }
            let mut next = self.darts[dart].next;
            while self.is_inner(next) {
                next = self.next_around_vertex(next);
            }
            self.darts[dart].next = next;
            outer.push(dart);
        }
        outer
    }
}
