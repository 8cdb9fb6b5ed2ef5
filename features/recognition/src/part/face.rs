//! The faces of a part, with the points by which they are tested.

use locule_cells::Cell;
use locule_geometry::{Bounds, Form, Point, Surface, Vector};

use super::Part;
use crate::tolerance::ALIGNED;

#[derive(Clone, Debug)]
pub struct Face {
    /// Only reports read it.
    pub name: String,
    pub surface: Surface,
    /// Whether the surface's normal points into the material. A curved face is then hollow.
    pub reversed: bool,
    pub area: f64,
    pub bounds: Bounds,
    /// Each edge, and whether it is run forward with the face on the left of the surface's normal.
    pub loops: Vec<Vec<(usize, bool)>>,
    /// Points along its border.
    pub points: Vec<Point>,
    /// Points inside it: one well inside, one just off each edge, and on a spline one on each flat part.
    pub probes: Vec<Point>,
    /// The first face that is on the same surface and looks the same way.
    pub kin: usize,
}

impl Face {
    pub fn new(
        cell: Cell,
        surface: Surface,
        reversed: bool,
        loops: Vec<Vec<(usize, bool)>>,
    ) -> Self {
        let name = cell
            .sources()
            .pop()
            .map(|source| source.face)
            .unwrap_or_default();
        let (area, bounds, probes) = (cell.measure(), cell.bounds(), vec![cell.point()]);
        Self {
            name,
            surface,
            reversed,
            area,
            bounds,
            loops,
            points: Vec::new(),
            probes,
            kin: 0,
        }
    }

    pub fn inner(&self) -> Point {
        self.probes[0]
    }

    /// Whether it is on a cylinder, a cone, a sphere or a torus.
    pub fn is_round(&self) -> bool {
        !matches!(self.surface.form, Form::Plane | Form::Spline)
    }

    /// The unit normal that points into the air.
    pub fn normal(&self, point: &Point) -> Vector {
        if self.reversed {
            -self.surface.normal(point)
        } else {
            self.surface.normal(point)
        }
    }

    /// That normal, if it is flat.
    pub fn facing(&self) -> Option<Vector> {
        self.surface.is_plane().then(|| self.normal(&self.inner()))
    }

    /// How fast it bends towards the air, leaving `point` along `direction`.
    pub fn hollowness(&self, point: &Point, direction: &Vector) -> f64 {
        self.surface.curvature(point, direction) * if self.reversed { -1.0 } else { 1.0 }
    }

    /// Whether it is on the surface of `other`, and looks the same way.
    pub fn lies_on(&self, other: &Self, slack: f64) -> bool {
        other.surface.distance(&self.inner()).abs() <= slack
            && self
                .surface
                .lies_in(&other.surface, &self.bounds, slack)
                .is_some()
            && self.normal(&self.inner()).dot(&other.normal(&self.inner())) > 0.0
    }
}

impl Part {
    /// The `points` and the `probes` of a face.
    pub(super) fn samples(&self, index: usize) -> (Vec<Point>, Vec<Point>) {
        let (face, region) = (&self.faces[index], self.region(index));
        let chords = |edge: usize| self.edges[edge].bounds.diameter();
        let width = face.area
            / face
                .loops
                .iter()
                .flatten()
                .map(|run| chords(run.0))
                .sum::<f64>();
        let probe = |&(edge, forward): &(usize, bool)| {
            let (point, tangent) = self.edges[edge].span.witness();
            let step = 0.1 * width.min(chords(edge)) * if forward { 1.0 } else { -1.0 };
            Some(
                face.surface
                    .project(&(point + face.surface.normal(&point).cross(&tangent) * step)),
            )
            .filter(|probe| region.contains(probe))
        };
        let apexes = face
            .surface
            .apexes()
            .into_iter()
            .filter(|apex| region.distance(apex) <= self.slack);
        let points = self
            .around(index)
            .flat_map(|(edge, _)| edge.points())
            .chain(apexes)
            .collect();
        let marks = face
            .surface
            .spline()
            .into_iter()
            .flat_map(|spline| spline.landmarks())
            .filter(|mark| region.contains(mark));
        (
            points,
            [face.inner()]
                .into_iter()
                .chain(face.loops.iter().flatten().filter_map(probe))
                .chain(marks)
                .collect(),
        )
    }

    /// The greatest of `direction · p` over a face.
    #[doc(hidden)]
    pub fn reach(&self, index: usize, direction: &Vector) -> f64 {
        let face = &self.faces[index];
        let frame = &face.surface.frame;
        let spoke = (direction - frame.z * direction.dot(&frame.z))
            .try_normalize(ALIGNED)
            .unwrap_or(frame.x);
        let summits = match face.surface.form {
            Form::Sphere { radius } => vec![frame.origin + direction * radius],
            Form::Torus { major, minor } => vec![frame.origin + spoke * major + direction * minor],
            _ => face
                .surface
                .spline()
                .into_iter()
                .flat_map(|spline| spline.summits(*direction))
                .collect(),
        };
        let inside = summits
            .into_iter()
            .filter(|summit| self.region(index).distance(summit) <= self.slack);
        let marks = inside
            .chain(face.points.last().copied())
            .map(|point| point.coords.dot(direction));
        self.around(index)
            .map(|(edge, _)| edge.reach(direction))
            .chain(marks)
            .fold(f64::NEG_INFINITY, f64::max)
    }
}
