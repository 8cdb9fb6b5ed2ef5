//! The classes whose outline is turned about an axis.

use locule_geometry::planar::{Circle, Line, Vector2};

use super::Reading;
use crate::Class::*;
use crate::Convexity;
use crate::outline::On;
use crate::part::Edge;
use crate::search::{Fit, Search};
use crate::tolerance::ALIGNED;
use crate::tool::{Motion, Role, Sweep};

impl Search<'_> {
    /// Whether a narrower hole goes on about the same axis from `faces`, perhaps after a chamfer or a round.
    fn is_drilled(&self, about: &Sweep, faces: &[usize], radius: f64) -> bool {
        let part = self.part;
        let is_hole = |&(edge, beyond): &(&Edge, usize)| {
            let face = &part.faces[beyond];
            edge.convexity() != Convexity::Concave
                && !faces.contains(&beyond)
                && !face.surface.is_plane()
                && about.role(face, part.slack).is_some()
                && about.spot(&face.inner()).x < radius - part.slack
                && about.way(&face.normal(&face.inner()), &face.inner()).x < 0.0
        };
        faces
            .iter()
            .flat_map(|face| part.around(*face))
            .any(|around| is_hole(&around))
    }

    /// The same, for a circle that is drawn along `sweep`.
    pub(super) fn is_drilled_on(&self, sweep: &Sweep, faces: &[usize], circle: &Circle) -> bool {
        self.is_drilled(
            &Sweep::about(sweep.frame.at(sweep.point(&circle.centre, 0.0))),
            faces,
            circle.radius,
        )
    }
}

pub(super) fn read(search: &Search, fit: &Fit) -> Vec<Reading> {
    let bounding = &fit.bounding;
    let find = |test: &dyn Fn(Vector2) -> bool| {
        bounding
            .lines()
            .filter(|line| test(line.1.normal))
            .collect::<Vec<(usize, Line)>>()
    };
    let [outer, inner] =
        [1.0, -1.0].map(|sign| find(&|normal| sign * normal.x >= ALIGNED.cos()).pop());
    let ends = find(&|normal| normal.y.abs() > ALIGNED);
    let moving = |wall: usize, rate: f64| {
        Some(Motion::offset(&fit.tool, |other| {
            if other == wall { rate } else { 0.0 }
        }))
    };
    let breadth = |spots: &[Vector2], way: Vector2| {
        Line::holding(spots, way).offset + Line::holding(spots, -way).offset
    };
    let facing = |sign: f64| {
        fit.tool
            .outline
            .iter()
            .any(|side| matches!(side.tag, On::Wall(_)) && sign * side.normal(0.5).y > ALIGNED)
    };
    let (closed, has_cone) = (
        [-1.0, 1.0].into_iter().filter(|sign| facing(*sign)).count(),
        ends.iter().any(|end| end.1.normal.x.abs() > ALIGNED),
    );
    let is_shaft = bounding.lines().any(|line| line.1.normal.x < -ALIGNED);
    let widest = Line::holding(&bounding.spots, Vector2::x()).offset;
    let is_drilled = search.is_drilled(&bounding.sweep, &bounding.faces, widest);
    let classes = match (outer, is_shaft, closed) {
        (Some(_), true, 0 | 1) => vec![(ORing, if closed == 1 { 1.0 } else { 0.9 })],
        (_, _, 2) => vec![(Groove, 0.5)],
        (None, true, _) => vec![(
            Turning,
            if search.is_spindle(&bounding.sweep) {
                0.5
            } else {
                0.3
            },
        )],
        // A drawn circle reads a plain hole just as well, and gives it a simpler shape.
        (Some(_), false, _)
            if bounding.walls.len() <= 1 + closed
                && !has_cone
                && bounding.lines().count() == bounding.walls.len() =>
        {
            Vec::new()
        }
        (Some(_), false, _) if is_drilled => vec![(Counterbore, 1.0), (BlindHole, 0.9)],
        (Some(_), false, _) => vec![(BlindHole, 1.0)],
        (None, false, _) if has_cone && ends.len() == 1 => {
            vec![(Countersink, if is_drilled { 0.9 } else { 0.5 })]
        }
        _ => vec![(Pocket, 0.3)],
    };
    let measure = |mut reading: Reading| {
        let wall = outer
            .or(inner)
            .map_or(&bounding.spots, |wall| &bounding.walls[wall.0].spots);
        let flat = ends.iter().find(|end| end.1.normal.x.abs() <= ALIGNED);
        let floor = flat
            .or(ends.first())
            .filter(|_| closed == 1 && ends.len() == 1);
        // The depth of a drilled hole is that of its full diameter.
        let depth = breadth(
            if flat.is_some() {
                &bounding.spots
            } else {
                wall
            },
            Vector2::y(),
        );
        reading = reading.sized(
            "depth",
            depth,
            floor.and_then(|(end, line)| moving(*end, line.normal.y.abs())),
        );
        reading = match (outer, inner) {
            (Some((wall, line)), _) => {
                reading.sized("diameter", 2.0 * line.offset, moving(wall, 0.5))
            }
            (None, Some((wall, line))) => {
                reading.sized("diameter", -2.0 * line.offset, moving(wall, -0.5))
            }
            _ => reading.fixed("diameter", 2.0 * widest),
        };
        if let (Some(_), Some((wall, line))) = (outer, inner) {
            reading = reading.sized("inner_diameter", -2.0 * line.offset, moving(wall, -0.5));
        }
        if let Some((_, cone)) = ends.iter().find(|end| end.1.normal.x.abs() > ALIGNED) {
            reading = reading.fixed("angle", 2.0 * cone.normal.y.abs().asin().to_degrees());
        }
        match bounding.walls.iter().find_map(|wall| {
            if let Role::Hollow(circle) = wall.role {
                Some(circle.radius)
            } else {
                None
            }
        }) {
            Some(radius) => reading.fixed("corner_radius", radius),
            None => reading,
        }
    };
    classes
        .into_iter()
        .map(|(class, score)| measure(Reading::new(class, score)))
        .collect()
}
