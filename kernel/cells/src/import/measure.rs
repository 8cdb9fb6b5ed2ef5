//! Measures an imported solid, and with that settles which way its faces and shells look.

use locule_geometry::tolerance::{DEFAULT, GAP_COVER, ON_SECTION};
use locule_geometry::{Border, Bounds, Circuit, Point, Region, Tally};
use rustc_hash::FxHashMap;

use super::{Brep, Flaw, RawFace, Rim};
use crate::work::map;

/// The region of `face`, whose edges have these `boxes`.
fn region<'a>(
    rims: &'a [Rim],
    face: &'a RawFace,
    boxes: &'a [Bounds],
    tolerance: f64,
) -> Region<'a> {
    let border = |(&(rim, forward), bounds): (&(usize, bool), _)| Border {
        span: &rims[rim].span,
        forward: forward != face.reversed,
        corners: rims[rim].corners,
        bounds,
    };
    Region::new(
        &face.surface,
        face.edges.iter().zip(boxes).map(border),
        tolerance,
    )
}

impl Brep {
    fn boxes(&self, face: &RawFace) -> Vec<Bounds> {
        face.edges
            .iter()
            .map(|edge| self.rims[edge.0].span.bounds())
            .collect()
    }

    /// Puts the faces with these numbers on the side of their loops that holds a point.
    pub(super) fn face_towards(&mut self, marks: &[(u32, Point)]) {
        for (id, mark) in marks {
            let Some(index) = self.faces.iter().position(|face| face.id == *id) else {
                continue;
            };
            let face = &self.faces[index];
            let is_inside = region(&self.rims, face, &self.boxes(face), self.tolerance())
                .place(mark)
                .inside;
            self.faces[index].reversed ^= !is_inside;
        }
    }

    fn tolerance(&self) -> f64 {
        DEFAULT.max(GAP_COVER * self.gap)
    }

    /// The edges of `face` as loops. Where there is a choice, an edge is followed by the next in the file.
    fn loops(&self, face: &RawFace) -> Result<Vec<Vec<(usize, bool)>>, Flaw> {
        let end = |place: usize, last: bool| {
            let (rim, forward) = face.edges[place];
            self.rims[rim]
                .corners
                .map(|corners| corners[usize::from(forward == last)])
        };
        let mut leaving: FxHashMap<Option<u32>, Vec<usize>> = FxHashMap::default();
        (0..face.edges.len())
            .for_each(|place| leaving.entry(end(place, false)).or_default().push(place));
        let (mut used, mut loops) = (vec![false; face.edges.len()], Vec::new());
        for first in 0..face.edges.len() {
            let (mut ring, mut place) = (Vec::new(), first);
            while !std::mem::replace(&mut used[place], true) {
                ring.push(face.edges[place]);
                if end(place, true) != end(first, false) {
                    let free = leaving
                        .get(&end(place, true))
                        .into_iter()
                        .flatten()
                        .filter(|next| !used[**next]);
                    let next = free.min_by_key(|next| next.wrapping_sub(place));
                    place = *next
                        .ok_or_else(|| Flaw::new(face.id, "a loop of the face does not close"))?;
                }
            }
            loops.extend((!ring.is_empty()).then_some(ring));
        }
        Ok(loops)
    }

    fn tally(&self, face: &RawFace, loops: &[Vec<(usize, bool)>], reversed: bool) -> Tally {
        let mut tally = Tally::default();
        for ring in loops {
            let step = |&(rim, forward): &(usize, bool)| {
                let (rim, forward) = (&self.rims[rim], forward != reversed);
                let corner = rim
                    .corners
                    .map(|corners| self.corners[corners[usize::from(!forward)] as usize]);
                (
                    &rim.span,
                    forward,
                    corner.unwrap_or_else(|| rim.span.tip(true)),
                    rim.span.bulge(),
                )
            };
            let mut steps: Vec<_> = ring.iter().map(step).collect();
            if reversed {
                steps.reverse();
            }
            let bounds = Bounds::of(steps.iter().map(|step| step.0.bounds()));
            tally += Circuit {
                steps: &steps,
                bounds,
            }
            .measure(&face.surface, false, self.tolerance());
        }
        tally
    }

    pub(super) fn measure(&mut self) -> Result<(), Flaw> {
        let Some(first) = self.faces.first() else {
            return Err(Flaw::new(0, "the solid has no face"));
        };
        let origin = self
            .corners
            .first()
            .copied()
            .unwrap_or(first.surface.frame.origin);
        let measured = |face: &RawFace| {
            let (loops, surface) = (self.loops(face)?, &face.surface);
            if loops.is_empty() && !surface.is_closed() {
                return Err(Flaw::new(
                    face.id,
                    "the face has no edge, and its surface has no end",
                ));
            }
            let tally = self.tally(face, &loops, face.reversed);
            // Loops have only one finite side on an open surface, so there they can overrule the file.
            let wrong = !surface.is_closed()
                && tally.area(surface) < -self.tolerance() * self.bounds_of(face).diameter();
            let (reversed, tally) = if wrong {
                (!face.reversed, self.tally(face, &loops, !face.reversed))
            } else {
                (face.reversed, tally)
            };
            Ok((
                reversed,
                tally.area(surface),
                tally.volume(surface, &origin) * if reversed { -1.0 } else { 1.0 },
            ))
        };
        let mut volumes =
            vec![0.0; 1 + self.faces.iter().map(|face| face.shell).max().unwrap_or(0)];
        for (result, face) in map(&self.faces, self.grain() / 2, measured)
            .into_iter()
            .zip(&mut self.faces)
        {
            let (reversed, area, volume) = result?;
            (face.reversed, self.area) = (reversed, self.area + area);
            volumes[face.shell] += volume;
        }
        for face in self
            .faces
            .iter_mut()
            .filter(|face| (volumes[face.shell] > 0.0) != (face.shell == 0))
        {
            face.reversed ^= true;
            face.edges.iter_mut().for_each(|edge| edge.1 ^= true);
        }
        self.volume =
            volumes[0].abs() - volumes[1..].iter().map(|volume| volume.abs()).sum::<f64>();
        if self.volume > 0.0 {
            Ok(())
        } else {
            Err(Flaw::new(
                self.faces[0].id,
                "the shell of this face encloses nothing",
            ))
        }
    }

    /// Gives a corner to each apex that is inside a face, and to each of `touches` that is.
    pub(super) fn find_apexes(&mut self, touches: &[Point]) {
        let tolerance = self.tolerance();
        for (index, face) in self.faces.iter().enumerate() {
            let is_touched = |point: &&Point| {
                face.surface.distance(point).abs() <= ON_SECTION * tolerance
                    && !face.surface.is_apex(point, tolerance)
            };
            let apexes = face.surface.apexes().into_iter().zip([false, true]);
            let points: Vec<(Point, bool)> = apexes
                .chain(
                    touches
                        .iter()
                        .filter(is_touched)
                        .map(|point| (*point, false)),
                )
                .collect();
            if points.is_empty() {
                continue;
            }
            let boxes = self.boxes(face);
            let region = region(&self.rims, face, &boxes, tolerance);
            for (apex, upper) in points {
                let place = region.place(&face.surface.stand_in(&apex, upper, tolerance));
                if place.inside && region.place(&apex).distance > ON_SECTION * tolerance {
                    let known = self
                        .corners
                        .iter()
                        .position(|corner| (corner - apex).norm() <= tolerance);
                    self.corners.extend(known.is_none().then_some(apex));
                    self.apexes
                        .push((index, known.unwrap_or(self.corners.len() - 1) as u32));
                }
            }
        }
    }
}
