//! The bodies that a selection is written as.

use locule_cells::{Cell, Geometry, Selection};
use locule_geometry::{Point, Vector};
use rustc_hash::FxHashMap;

use super::owners;
use crate::Mesh;

/// A face of a body.
#[derive(Clone, Copy)]
pub(crate) struct OrientedFace<'a> {
    pub face: Cell<'a>,
    /// Whether its surface's normal points into the body.
    pub reversed: bool,
}

/// A lump, a solid, or a face that bounds none of the selection's solids.
pub(crate) struct ExportedBody<'a> {
    pub name: String,
    pub cells: Selection<'a>,
    pub sides: Vec<OrientedFace<'a>>,
}

impl<'a> ExportedBody<'a> {
    pub fn all(selection: &Selection<'a>, separate: bool) -> Vec<Self> {
        let (model, solids) = (selection.model(), selection.clone().of_dim(3));
        let single = |cell: Cell| {
            Some((
                format!("{} {}", cell.id(), owners(cell)),
                model.select([cell.id()]).ok()?,
            ))
        };
        let named: Vec<(String, Selection)> = match separate {
            true => solids.iter().filter_map(single).collect(),
            false => (1..)
                .zip(solids.lumps())
                .map(|(number, lump)| (format!("lump {number}"), lump))
                .collect(),
        };
        let skinned = |(name, cells): (String, Selection<'a>)| {
            let side = |face: Cell<'a>| OrientedFace {
                face,
                reversed: face.sides()[0].is_some_and(|front| cells.contains(front)),
            };
            Self {
                name,
                sides: cells.boundary().iter().map(side).collect(),
                cells,
            }
        };
        let is_free = |face: &Cell| {
            face.dim() == 2
                && !face
                    .sides()
                    .into_iter()
                    .flatten()
                    .any(|solid| solids.contains(solid))
        };
        let sheet = |face: Cell<'a>| {
            single(face).map(|(name, cells)| Self {
                name,
                cells,
                sides: vec![OrientedFace {
                    face,
                    reversed: false,
                }],
            })
        };
        named
            .into_iter()
            .map(skinned)
            .chain(selection.iter().filter(is_free).filter_map(sheet))
            .collect()
    }
}

impl OrientedFace<'_> {
    /// Anticlockwise as seen from outside.
    pub fn triangles<'m>(self, mesh: &'m Mesh) -> impl Iterator<Item = [u32; 3]> + use<'m> {
        let reversed = self.reversed;
        mesh.triangles(self.face.id())
            .iter()
            .map(move |&[a, b, c]| if reversed { [a, c, b] } else { [a, b, c] })
    }

    /// Its own points, each with the outward normal there, and its triangles among those.
    pub fn shaded(self, mesh: &Mesh) -> (Vec<(Point, Vector)>, Vec<[u32; 3]>) {
        let Geometry::Surface(surface) = self.face.geometry() else {
            return Default::default();
        };
        let (mut points, mut known, tolerance) =
            (Vec::new(), FxHashMap::default(), self.face.tolerance());
        let local = |corners: [u32; 3]| {
            let middle = corners
                .iter()
                .map(|corner| mesh.points[*corner as usize].coords)
                .sum::<Vector>()
                / 3.0;
            corners.map(|corner| {
                let point = mesh.points[corner as usize];
                // An apex has another normal in each triangle.
                let apex = surface.is_apex(&point, tolerance);
                let mut add = || {
                    let normal = surface.normal(&if apex { middle.into() } else { point });
                    points.push((point, if self.reversed { -normal } else { normal }));
                    points.len() as u32 - 1
                };
                if apex {
                    add()
                } else {
                    *known.entry(corner).or_insert_with(add)
                }
            })
        };
        let triangles = self.triangles(mesh).map(local).collect();
        (points, triangles)
    }
}
