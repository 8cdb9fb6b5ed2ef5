//! The bodies that a selection is written as.

use std::collections::BTreeSet;

use locule_cells::raw::Colour;
use locule_cells::{Cell, Geometry, Selection, Shape};
use locule_geometry::{Point, Vector};
use rustc_hash::FxHashMap;

use super::owners;
use crate::Mesh;

/// The most parts that are listed in the name of a lump.
const MOST_NAMES: usize = 4;

/// A face of a body.
#[derive(Clone, Copy)]
pub(crate) struct OrientedFace<'a> {
    pub face: Cell<'a>,
    /// Whether its surface's normal points into the body.
    pub reversed: bool,
    /// The colour that a file gave it, or the material behind it.
    pub colour: Option<Colour>,
}

/// A lump, a solid, or a face that bounds none of the selection's solids.
pub(crate) struct ExportedBody<'a> {
    pub name: String,
    /// Whether it is named for the imported parts in it.
    pub is_part: bool,
    pub cells: Selection<'a>,
    pub sides: Vec<OrientedFace<'a>>,
}

/// The names of the imported parts in `lump`, as one text, if there are any.
fn part_names(lump: &Selection) -> Option<String> {
    let mut names = BTreeSet::new();
    for (appearance, feature) in lump.iter().filter_map(Cell::appearance) {
        // A feature that is a whole file may hold many parts.
        let is_one_part =
            matches!(&feature.definition().shape, Shape::Imported(from) if from.part().is_some());
        names.insert(if is_one_part {
            feature.name()
        } else {
            &appearance.product
        });
    }
    let listed: Vec<&str> = names.iter().copied().take(MOST_NAMES).collect();
    match names.len() {
        0 => None,
        1..=MOST_NAMES => Some(listed.join(", ")),
        count => Some(format!(
            "{} and {} more",
            listed.join(", "),
            count - MOST_NAMES
        )),
    }
}

impl<'a> ExportedBody<'a> {
    pub fn all(selection: &Selection<'a>, separate: bool) -> Vec<Self> {
        let (model, solids) = (selection.model(), selection.clone().of_dim(3));
        let single = |cell: Cell<'a>| {
            let name = format!("{} {}", cell.id(), owners(cell));
            Some(Self::new(name, false, model.select([cell.id()]).ok()?))
        };
        let mut bodies = Vec::new();
        if separate {
            bodies.extend(solids.iter().filter_map(single));
        } else {
            for (number, lump) in (1..).zip(solids.lumps()) {
                bodies.push(match part_names(&lump) {
                    Some(name) => Self::new(name, true, lump),
                    None => Self::new(format!("lump {number}"), false, lump),
                });
            }
        }
        let is_free = |face: &Cell| {
            face.dim() == 2
                && !face
                    .sides()
                    .into_iter()
                    .flatten()
                    .any(|solid| solids.contains(solid))
        };
        bodies.extend(selection.iter().filter(is_free).filter_map(single));
        bodies
    }

    /// `cells` are some solids, or one face.
    fn new(name: String, is_part: bool, cells: Selection<'a>) -> Self {
        let mut sides = Vec::new();
        if let Some(face) = cells.iter().next().filter(|cell| cell.dim() == 2) {
            sides.push(OrientedFace::sheet(face));
        } else {
            for face in cells.boundary().iter() {
                let [front, back] = face.sides();
                let reversed = front.is_some_and(|front| cells.contains(front));
                let solid = if reversed { front } else { back };
                let colour = solid.and_then(|solid| face.colour_in(solid));
                sides.push(OrientedFace {
                    face,
                    reversed,
                    colour,
                });
            }
        }
        Self {
            name,
            is_part,
            cells,
            sides,
        }
    }
}

impl<'a> OrientedFace<'a> {
    /// A face by itself.
    pub fn sheet(face: Cell<'a>) -> Self {
        Self {
            face,
            reversed: false,
            colour: face.colour_in(face),
        }
    }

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
