//! Sorts loops with one cover into faces.
//!
//! A face is enclosed by an outer loop, by two bands, or by nothing on a closed surface. A hole belongs
//! to the smallest enclosure around it.

use locule_geometry::{Bounds, BoxSet, Point, Region, Role};
use smallvec::{SmallVec, smallvec};

use super::Failure;
use super::loops::Tracer;
use crate::store::Loop;

/// Some loops by index, those that enclose the face first.
#[derive(Debug)]
pub(super) struct Nest {
    pub loops: SmallVec<[u32; 4]>,
    /// How many of them enclose it.
    pub enclosing: usize,
    /// The area that they enclose, holes included.
    pub area: f64,
    /// A box around the enclosure.
    pub bounds: Bounds,
}

impl Tracer<'_> {
    fn point_of(&self, ring: &Loop) -> Point {
        match ring.vertex {
            Some(vertex) => self.surface.stand_in(
                &self.complex.vertices[vertex].point,
                ring.upper,
                self.tolerance,
            ),
            None => self.complex.edges[ring.coedges[0].edge()].span.witness().0,
        }
    }

    /// The faces of `loops` without their holes, smallest first.
    pub fn enclosures(&self, loops: &[(&Loop, Bounds)]) -> Result<SmallVec<[Nest; 2]>, Failure> {
        let with = |role: Role| {
            (0..)
                .zip(loops)
                .filter(move |(_, entry)| entry.0.role == role)
        };
        let outer = |(index, (ring, bounds)): (u32, &(&Loop, Bounds))| Nest {
            loops: smallvec![index],
            enclosing: 1,
            area: ring.sums.area,
            bounds: *bounds,
        };
        let mut nests: SmallVec<[Nest; 2]> = with(Role::Outer).map(outer).collect();
        let mut unpaired: SmallVec<[_; 4]> = with(Role::Band(false)).collect();
        let lonely = |ring: &Loop| {
            Failure::new(
                self.point_of(ring),
                self.support,
                "a loop around a surface has no partner",
            )
        };
        for (index, (ring, bounds)) in with(Role::Band(true)) {
            let area = |other: &Loop| self.surface.band_area(&ring.sums, &other.sums);
            let nearest = with(Role::Band(false))
                .filter_map(|(other, entry)| Some((area(entry.0)?, other)))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let free = nearest.and_then(|(area, other)| {
                Some((area, unpaired.iter().position(|entry| entry.0 == other)?))
            });
            let (area, place) = free.ok_or_else(|| lonely(ring))?;
            let (other, entry) = unpaired.swap_remove(place);
            nests.push(Nest {
                loops: smallvec![index, other],
                enclosing: 2,
                area,
                bounds: bounds.union(&entry.1),
            });
        }
        if let Some((_, entry)) = unpaired.first() {
            return Err(lonely(entry.0));
        }
        if nests.len() > 1 {
            nests.sort_by(|a, b| a.area.total_cmp(&b.area));
        }
        Ok(nests)
    }

    /// A box around all that a nest on an open surface encloses. On a cone that may include the apex.
    pub fn reach(&self, nest: &Nest) -> Bounds {
        self.surface
            .apexes()
            .into_iter()
            .fold(nest.bounds, |bounds, apex| bounds.with(apex))
            .padded(self.tolerance)
    }

    /// Adds each hole among `loops` to its nest. Holes that nothing encloses make a last nest.
    pub fn place_holes(
        &self,
        loops: &[(&Loop, Bounds)],
        nests: &mut SmallVec<[Nest; 2]>,
    ) -> Result<(), Failure> {
        let holes = || {
            (0..)
                .zip(loops)
                .filter(|(_, entry)| entry.0.role == Role::Hole)
        };
        if holes().next().is_none() {
            return Ok(());
        }
        // On an open surface the largest enclosure takes what is left, and is never searched.
        let closed = self.surface.is_closed();
        if closed {
            nests.push(Nest {
                loops: SmallVec::new(),
                enclosing: 0,
                area: f64::INFINITY,
                bounds: Bounds::EMPTY,
            });
        }
        let Some((last, inner)) = nests.split_last_mut() else {
            return Err(Failure::new(
                self.point_of(loops[0].0),
                self.support,
                "a hole is in no face",
            ));
        };
        let bulges = self.surface.bulges();
        let everywhere = Bounds::around(self.surface.frame.origin, f64::MAX.sqrt());
        let boxes: Vec<Bounds> = inner
            .iter()
            .map(|nest| if bulges { everywhere } else { self.reach(nest) })
            .collect();
        let search = if bulges {
            BoxSet::default()
        } else {
            BoxSet::new(&boxes, |bounds| *bounds)
        };
        for (index, (hole, _)) in holes() {
            let mut around: SmallVec<[usize; 4]> = SmallVec::new();
            let point = if inner.is_empty() {
                Point::origin()
            } else {
                self.point_of(hole)
            };
            search.search(
                &boxes,
                |bounds| *bounds,
                &Bounds::at(point),
                |nest, _| around.push(nest),
            );
            around.sort_unstable();
            let holds = |nest: &Nest| {
                let runs = nest.loops[..nest.enclosing]
                    .iter()
                    .flat_map(|ring| &loops[*ring as usize].0.coedges);
                // An enclosure that shares an edge with the hole is on the far side of it.
                hole.coedges
                    .first()
                    .is_none_or(|own| runs.clone().all(|run| run.edge() != own.edge()))
                    && Region::new(
                        self.surface,
                        runs.map(|run| self.complex.border(*run)),
                        0.01 * self.tolerance,
                    )
                    .place(&point)
                    .inside
            };
            match around.into_iter().find(|nest| holds(&inner[*nest])) {
                Some(nest) => inner[nest].loops.push(index),
                None => last.loops.push(index),
            }
        }
        match last.loops.first() {
            None => drop(nests.pop()),
            // Bands cut the handle of a ring, which a face that nothing encloses would need.
            Some(&hole) if closed && inner.iter().any(|nest| nest.enclosing == 2) => {
                return Err(Failure::new(
                    self.point_of(loops[hole as usize].0),
                    self.support,
                    "a hole is in no face",
                ));
            }
            Some(_) => {}
        }
        Ok(())
    }
}
