//! Points well inside cells.
//!
//! The *clearance* of a point is its distance from the cell's boundary.

use locule_geometry::{Bounds, Curve, OFF_CENTRE, Point, Region, Span, intersect_curve_surface};

use super::Witness;
use crate::store::{CellKey, Complex, FaceKey, SideKey, SolidKey};

/// How many faces, largest first, are tried as a start into a solid.
const FACES_TRIED: usize = 12;

/// How many points of each are tried.
const POINTS_TRIED: usize = 2;

/// A point is good enough once its clearance is this share of the solid's volume over its area,
/// which is a measure of its thickness.
const CLEAR_ENOUGH: f64 = 0.5;

/// The share of the way across a solid at which a second, shallower point is tried.
const SHALLOW_DEPTH: f64 = 0.25;

pub(crate) fn inner_point(complex: &Complex, cell: CellKey) -> Point {
    match cell {
        CellKey::Vertex(key) => complex.vertices[key].point,
        CellKey::Edge(key) => {
            let span = &complex.edges[key].span;
            span.curve.point(span.at(0.5))
        }
        CellKey::Face(key) => {
            let region = complex.region(key).indexed();
            match face_points(complex, key, &region).first() {
                Some(&(_, point)) => point,
                // A sliver has no point that is clear of its edges.
                None => Witness::new(complex, key.side(true)).point,
            }
        }
        CellKey::Solid(key) => {
            let (_, point) = solid_point(complex, key);
            point
        }
    }
}

/// Points inside a face with their clearances, the clearest first.
fn face_points(complex: &Complex, face: FaceKey, region: &Region) -> Vec<(f64, Point)> {
    let lone = complex.lone_vertices_of(face);
    let lone: Vec<Point> = lone.map(|key| complex.vertices[key].point).collect();
    region.inner_points(&lone)
}

/// A side of the solid in hand.
struct Wall {
    side: SideKey,
    area: f64,
    bounds: Bounds,
}

/// The sides of a solid, largest first.
fn walls_of(complex: &Complex, solid: SolidKey) -> Vec<Wall> {
    let mut walls = Vec::new();
    for side in complex.sides_of(solid) {
        let bounds = complex.faces[side.face()].bounds;
        walls.push(Wall {
            side,
            area: complex.area(side.face()),
            bounds: bounds.padded(complex.tolerance()),
        });
    }
    walls.sort_by(|a, b| b.area.total_cmp(&a.area).then(a.side.cmp(&b.side)));
    walls
}

/// The clearance of a point inside a solid, and the point.
///
/// A ray goes into the solid from the middle of a large face, along the normal. Everything on it up
/// to the next face is inside, and the point is about half way there.
pub(crate) fn solid_point(complex: &Complex, solid: SolidKey) -> (f64, Point) {
    let record = &complex.solids[solid];
    let walls = walls_of(complex, solid);
    let thickness = record.volume / walls.iter().map(|wall| wall.area).sum::<f64>();
    let beyond = 2.0 * record.bounds.diameter();

    let mut best_clearance = 0.0;
    let mut best = Witness::new(complex, walls[0].side).point;
    for wall in walls.iter().take(FACES_TRIED) {
        let region = complex.region(wall.side.face()).indexed();
        let starts = face_points(complex, wall.side.face(), &region);
        for (room, origin) in starts.into_iter().take(POINTS_TRIED) {
            let normal = region.surface.normal(&origin);
            let direction = if wall.side.is_front() {
                normal
            } else {
                -normal
            };
            let mut ray = Span {
                curve: Curve::Line { origin, direction },
                start: 0.0,
                end: beyond,
            };
            for other in &walls {
                let within_box = other.bounds.clip(&origin, &direction, [0.0, ray.end]);
                if within_box.is_some()
                    && let Some(distance) = first_hit(complex, other.side.face(), &ray)
                {
                    ray.end = distance;
                }
            }
            // A ray that hits nothing has slipped out through a gap.
            if ray.end < beyond {
                for depth in [OFF_CENTRE * ray.end, room.min(SHALLOW_DEPTH * ray.end)] {
                    // No point is clearer than its distance from the face that the ray left.
                    if depth > best_clearance {
                        let point = ray.curve.point(depth);
                        let clearance = clearance_up_to(complex, &walls, &point, depth);
                        if clearance > best_clearance {
                            best_clearance = clearance;
                            best = point;
                        }
                    }
                }
            }
            if best_clearance >= CLEAR_ENOUGH * thickness && best_clearance > 0.0 {
                return (best_clearance, best);
            }
        }
    }
    (best_clearance, best)
}

/// The distance from `point` to the nearest wall, or `bound` if that is less.
fn clearance_up_to(complex: &Complex, walls: &[Wall], point: &Point, bound: f64) -> f64 {
    let mut least = bound;
    for wall in walls {
        if wall.bounds.distance(point) < least {
            least = least.min(complex.region(wall.side.face()).distance(point));
        }
    }
    least
}

/// Where `ray` first reaches a face or its boundary, after its start.
fn first_hit(complex: &Complex, face: FaceKey, ray: &Span) -> Option<f64> {
    let tolerance = complex.tolerance_of(&complex.faces[face].support);
    let meeting = intersect_curve_surface(ray, complex.face_surface(face), tolerance);
    if meeting.contacts().is_empty() {
        return None;
    }
    let region = complex.region(face);
    for contact in meeting.contacts() {
        let place = region.place(&contact.point);
        if place.inside || place.distance <= tolerance {
            return Some(contact.at);
        }
    }
    None
}
