//! Points well inside cells, and the distribution of a solid's mass.

use locule_geometry::{
    Bounds, Curve, Moments, OFF_CENTRE, Point, Region, Span, intersect_curve_surface,
};

use super::Mass;
use crate::store::{CellKey, Complex, FaceKey, SideKey, SolidKey};

/// How many faces, largest first, are tried as a start into a solid.
const FACES_TRIED: usize = 12;
/// A start is good enough once its clearance is this part of volume over area, a measure of thickness.
const CLEAR_ENOUGH: f64 = 0.5;

impl Complex {
    pub(crate) fn inner_point(&self, cell: CellKey) -> Point {
        match cell {
            CellKey::Vertex(key) => self.vertices[key].point,
            CellKey::Edge(key) => self.edges[key]
                .span
                .curve
                .point(self.edges[key].span.at(0.5)),
            CellKey::Face(key) => self
                .face_points(key, &self.region(key).indexed())
                .first()
                .map_or_else(|| self.witness(key.side(true)).point, |best| best.1),
            CellKey::Solid(key) => self.solid_point(key).1,
        }
    }

    fn face_points(&self, face: FaceKey, region: &Region) -> Vec<(f64, Point)> {
        region.inner_points(
            &self
                .loops_of(face)
                .filter_map(|ring| Some(self.vertices[self.loops[ring].vertex?].point))
                .collect::<Vec<_>>(),
        )
    }

    /// A point inside a solid and its distance from the boundary. It lies between a face and whatever is
    /// opposite, along the normal.
    pub(crate) fn solid_point(&self, solid: SolidKey) -> (f64, Point) {
        let record = &self.solids[solid];
        let mut sides: Vec<(f64, SideKey, Bounds)> = self
            .sides_of(solid)
            .map(|side| {
                (
                    self.area(side.face()),
                    side,
                    self.faces[side.face()].bounds.padded(self.tolerance()),
                )
            })
            .collect();
        sides.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let thickness = record.volume / sides.iter().map(|side| side.0).sum::<f64>();
        let clearance = |point: &Point, bound: f64| {
            sides.iter().fold(bound, |least, (_, side, bounds)| {
                if bounds.distance(point) < least {
                    least.min(self.region(side.face()).distance(point))
                } else {
                    least
                }
            })
        };
        let mut best = (0.0, self.witness(sides[0].1).point);
        for &(_, side, _) in sides.iter().take(FACES_TRIED) {
            let region = self.region(side.face()).indexed();
            for (room, origin) in self.face_points(side.face(), &region).into_iter().take(2) {
                let direction =
                    region.surface.normal(&origin) * if side.is_front() { 1.0 } else { -1.0 };
                let mut ray = Span {
                    curve: Curve::Line { origin, direction },
                    start: 0.0,
                    end: 2.0 * record.bounds.diameter(),
                };
                let far = ray.end;
                for (_, other, bounds) in &sides {
                    if bounds.clip(&origin, &direction, [0.0, ray.end]).is_some() {
                        ray.end = self.first_hit(other.face(), &ray).unwrap_or(ray.end);
                    }
                }
                for depth in [OFF_CENTRE * ray.end, room.min(0.25 * ray.end)]
                    .into_iter()
                    .filter(|_| ray.end < far)
                {
                    if depth > best.0 {
                        let point = ray.curve.point(depth);
                        best = Some((clearance(&point, depth), point))
                            .filter(|next| next.0 > best.0)
                            .unwrap_or(best);
                    }
                }
                if best.0 >= CLEAR_ENOUGH * thickness && best.0 > 0.0 {
                    return best;
                }
            }
        }
        best
    }

    /// Where `ray` first reaches a face or its boundary, after its start.
    fn first_hit(&self, face: FaceKey, ray: &Span) -> Option<f64> {
        let record = &self.faces[face];
        let tolerance = self.tolerance_of(&record.support);
        let meeting = intersect_curve_surface(ray, self.surface(record.surface), tolerance);
        let mut region = None;
        let mut on_face = |point: &Point| {
            let place = region.get_or_insert_with(|| self.region(face)).place(point);
            place.inside || place.distance <= tolerance
        };
        meeting
            .contacts()
            .iter()
            .find(|contact| on_face(&contact.point))
            .map(|contact| contact.at)
    }

    /// The mass of what `sides` bound.
    pub(crate) fn mass(&self, sides: &[SideKey]) -> Option<Mass> {
        let origin = Bounds::of(sides.iter().map(|side| self.faces[side.face()].bounds)).centre();
        let share = |side: &SideKey| {
            let behind =
                Moments::behind(&self.region(side.face()), self.area(side.face()), &origin);
            if side.is_front() {
                behind.negated()
            } else {
                behind
            }
        };
        let mut moments = Moments::default();
        crate::work::map(sides, 64, share)
            .into_iter()
            .for_each(|share| moments += share);
        (moments.volume() > 0.0).then(|| Mass {
            volume: moments.volume(),
            centroid: origin + moments.centroid(),
            inertia: moments.inertia(),
        })
    }
}
