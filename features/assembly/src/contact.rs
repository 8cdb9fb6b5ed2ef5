//! Where two parts touch, as points with the normals along which they can push each other.

use locule_cells::{Cell, Geometry, Selection};
use locule_geometry::{Point, Vector};

use crate::assembly::PartGeometry;
use crate::tolerance::ALIGNED;

pub(crate) type Push = (Point, Vector);

/// Enough points of a cell to span all the pushes that it can carry.
fn points(cell: Cell) -> Vec<Point> {
    match cell.geometry() {
        Geometry::Curve(span) => [0.07, 0.29, 0.53, 0.71, 0.93]
            .map(|share| span.curve.point(span.at(share)))
            .into(),
        Geometry::Surface(_) => cell
            .boundary()
            .into_iter()
            .flat_map(points)
            .chain([cell.point()])
            .collect(),
        _ => vec![cell.point()],
    }
}

/// The normal of a part at a point of one of its edges or vertices, if it is smooth there.
fn normal(body: &PartGeometry, cell: Cell, point: &Point) -> Option<Vector> {
    let above = cell.coboundary();
    let faces = above
        .iter()
        .flat_map(|above| above.coboundary())
        .chain(above.iter().copied());
    let own = |face: Cell| match face.geometry() {
        Geometry::Surface(surface) if body.skin.contains(face) => {
            Some((!surface.is_apex(point, face.tolerance())).then(|| surface.normal(point)))
        }
        _ => None,
    };
    let normals: Vec<Vector> = faces.filter_map(own).collect::<Option<_>>()?;
    normals.first().copied().filter(|first| {
        normals
            .iter()
            .all(|other| other.cross(first).norm() <= ALIGNED)
    })
}

/// The cells in which two parts touch, without the edges and vertices that only bound those or the `overlap`.
pub(crate) fn touching<'a>(
    [first, second]: [&PartGeometry<'a>; 2],
    overlap: &Selection<'a>,
) -> Selection<'a> {
    let is_between = |cell: Cell| {
        cell.dim() < 2
            || cell
                .sides()
                .into_iter()
                .flatten()
                .all(|side| !overlap.contains(side))
    };
    let shared = (first.skin.clone() & second.skin.clone()).filter(is_between);
    let faces = shared.clone().of_dim(2);
    let lower = shared - faces.clone().closure() - overlap.clone().closure();
    let edges = lower.clone().of_dim(1);
    faces | edges.clone() | (lower - edges.closure())
}

/// The pushes across a cell of contact. A corner on a corner carries none.
pub(crate) fn pushes(bodies: [&PartGeometry; 2], cell: Cell) -> Vec<Push> {
    let push = |point: Point| match cell.geometry() {
        Geometry::Surface(surface) => {
            (!surface.is_apex(&point, cell.tolerance())).then(|| (point, surface.normal(&point)))
        }
        _ => Some((
            point,
            bodies.iter().find_map(|body| normal(body, cell, &point))?,
        )),
    };
    points(cell).into_iter().filter_map(push).collect()
}
