//! What each face hides from a cutter that comes down on it.
//!
//! Any material above a point has a face that looks up above it too, so those faces' shadows are the part's. A shadow is
//! exact where the face is bounded by lines and circles as the cutter sees it, and otherwise too large.

use std::sync::OnceLock;

use locule_geometry::planar::{self, Circle, Vector2, area, hull, polygon, rectangle};
use locule_geometry::{Form, Point, Vector};
use locule_recognition::raw::{Edge, Face, On, Role, Segment, Sweep};

use super::{Region, Workshop};
use crate::blank::Direction;
use crate::tolerance::{ALIGNED, TANGENT};

pub(super) struct Shadow {
    /// The height of the face's highest point.
    pub top: f64,
    pub region: Region,
}

#[derive(Default)]
pub(super) struct Shadows([OnceLock<Vec<Shadow>>; 6]);

impl Workshop<'_> {
    /// An edge as the cutter sees it, if that is lines or arcs.
    fn seen(&self, view: &Sweep, edge: &Edge, forward: bool) -> Option<Vec<Segment>> {
        let mut spots: Vec<Vector2> = edge.points().map(|point| view.spot(&point)).collect();
        if !forward {
            spots.reverse();
        }
        let (first, last) = (spots[0], spots[spots.len() - 1]);
        let on_wall = |face: &usize| match view.role(&self.part.faces[*face], self.slack)? {
            Role::Flat(_) => Some(vec![Segment::straight(first, last, On::VirtualFace)]),
            Role::Hollow(circle) | Role::Bulging(circle) => {
                let turn = |pair: &[Vector2]| {
                    (pair[0] - circle.centre)
                        .perp(&(pair[1] - circle.centre))
                        .atan2((pair[0] - circle.centre).dot(&(pair[1] - circle.centre)))
                };
                let whole = Segment {
                    from: first,
                    to: last,
                    arc: Some((circle, spots.windows(2).map(turn).sum())),
                    tag: On::VirtualFace,
                };
                Some(vec![whole.piece(0.0, 0.5), whole.piece(0.5, 1.0)])
            }
            Role::Floor(..) => None,
        };
        let sides = view
            .sides(&edge.span, forward)
            .or_else(|| edge.faces.iter().find_map(on_wall))?;
        Some(
            sides
                .into_iter()
                .filter(|side| side.length() > self.slack)
                .collect(),
        )
    }

    /// The shadow of a face that looks up all over. A hole in it that has no plain outline is filled.
    fn outline(&self, view: &Sweep, face: &Face) -> Option<Region> {
        let ring = |runs: &Vec<(usize, bool)>| {
            let sides = runs
                .iter()
                .map(|run| self.seen(view, &self.part.edges[run.0], run.1))
                .collect::<Option<Vec<_>>>()?
                .concat();
            Some(if face.reversed {
                planar::reversed(&sides)
            } else {
                sides
            })
        };
        let rings: Vec<Vec<Segment>> = face.loops.iter().filter_map(ring).collect();
        rings
            .iter()
            .any(|ring| area(ring) > 0.0)
            .then_some(Region { loops: rings })
    }

    /// A disc or a rectangle around a face.
    fn cover(&self, view: &Sweep, index: usize) -> Region {
        let (face, frame) = (
            &self.part.faces[index],
            &self.part.faces[index].surface.frame,
        );
        let disc = |radius: f64| {
            Region::within(
                Circle {
                    centre: view.spot(&frame.origin),
                    radius,
                }
                .outline(On::VirtualFace),
            )
        };
        let is_straight = self
            .part
            .around(index)
            .all(|(edge, _)| edge.span.is_straight());
        let along = if face.surface.is_plane() {
            frame.z.cross(&view.frame.z)
        } else {
            frame.z
        };
        let x = (along - view.frame.z * along.dot(&view.frame.z))
            .try_normalize(ALIGNED)
            .unwrap_or(view.frame.x);
        let [xs, ys] = [x, view.frame.z.cross(&x)]
            .map(|way: Vector| self.part.extent([index].into_iter(), &way));
        let turn = view.frame.components(&x).xy();
        let corners = rectangle(xs, ys, On::VirtualFace)
            .iter()
            .map(|side| turn * side.from.x + Vector2::new(-turn.y, turn.x) * side.from.y)
            .collect::<Vec<_>>();
        let boxed = Region::within(polygon(&corners, On::VirtualFace));
        let is_upright = frame.z.cross(&view.frame.z).norm() <= ALIGNED;
        let round = match face.surface.form {
            Form::Plane if is_straight => Some(Region::within(polygon(
                &hull(
                    &face
                        .points
                        .iter()
                        .map(|point| view.spot(point))
                        .collect::<Vec<_>>(),
                    self.slack,
                ),
                On::VirtualFace,
            ))),
            Form::Sphere { radius } => Some(disc(radius)),
            Form::Torus { major, minor } if is_upright => Some(disc(major + minor)),
            _ => None,
        };
        round
            .filter(|round| round.area() < boxed.area())
            .unwrap_or(boxed)
    }

    fn shadow(&self, up: Direction, index: usize) -> Option<Shadow> {
        let (view, face) = (up.view(), &self.part.faces[index]);
        let is_smooth = |point: &&Point| !face.surface.is_apex(point, self.slack);
        let rises = face
            .points
            .iter()
            .chain(&face.probes)
            .filter(is_smooth)
            .map(|point| face.normal(point).dot(&up.vector()));
        let [least, most] = rises
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], rise| {
                [least.min(rise), most.max(rise)]
            });
        (most > TANGENT.powi(2)).then_some(())?;
        let exact = (least >= -TANGENT.powi(2))
            .then(|| self.outline(&view, face))
            .flatten();
        let region = exact.unwrap_or_else(|| self.cover(&view, index));
        (region.area() > self.slack * region.perimeter()).then(|| Shadow {
            top: up.heights(&face.bounds)[1],
            region,
        })
    }

    /// The shadows of the faces that reach above `floor`.
    pub(super) fn shadows(
        &self,
        up: Direction,
        floor: f64,
    ) -> impl Iterator<Item = &Shadow> + Clone {
        let all = self.shadows.0[2 * up.axis + usize::from(up.is_positive)].get_or_init(|| {
            (0..self.part.faces.len())
                .filter_map(|face| self.shadow(up, face))
                .collect()
        });
        all.iter()
            .filter(move |shadow| shadow.top > floor + self.slack)
    }
}
