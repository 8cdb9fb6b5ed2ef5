//! Copies solid cells into a shape, which can enter any model as a feature.
//!
//! Each lump is written out as a raw solid, and is then imported like one from a file.

use std::sync::Arc;

use locule_geometry::{Frame, Point};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cell, Selection, Skin};
use crate::import::{Brep, RawEdge, RawFace, RawSolid};
use crate::shape::Import;
use crate::store::{CellKey, Complex, Edge, EdgeKey, FaceKey, VertexKey};
use crate::work::distinct;
use crate::{Error, Result, Shape};

impl Selection<'_> {
    /// A copy of the union of its solids, in their place. The faces are `face_0` and so on.
    pub fn to_shape(&self) -> Result<Shape> {
        let complex = &self.model.complex;
        let mut import = Import::default();
        let mut face_count = 0;
        for lump in self.clone().of_dim(3).lumps() {
            let faces = lump.boundary().keys;
            let mut below = Vec::new();
            for &face in &faces {
                below.extend(complex.below(face));
            }
            below.sort_unstable();

            // A skin gives each sheet its own edges and vertices where the lump touches itself.
            // An operand must have just one there, so such a lump is copied cell by cell.
            let skin = Skin::of(&lump);
            let raw = if has_non_manifold_edge(&below) || has_repeated_vertex(&skin) {
                copy_cells(&lump, &faces, face_count)
            } else {
                copy_skin(skin, face_count)
            };
            face_count += raw.faces.len() as u32;
            let Ok(brep) = Brep::touching(raw, &lone_points(complex, &below)) else {
                return Err(too_thin(&lump));
            };
            import.solids.push((Arc::new(brep), Frame::WORLD));
        }
        Ok(Shape::Imported(import.into()))
    }
}

/// Whether an edge is used more than twice. `below` has the boundary cells of each face, sorted.
fn has_non_manifold_edge(below: &[CellKey]) -> bool {
    let mut triples = below.windows(3);
    triples.any(|three| three[0].dim() == 1 && three[0] == three[2])
}

fn has_repeated_vertex(skin: &Skin) -> bool {
    let mut seen = FxHashSet::default();
    let bits = |point: &Point| [point.x, point.y, point.z].map(f64::to_bits);
    skin.vertices.iter().any(|point| !seen.insert(bits(point)))
}

/// The points of the vertices in `below`, each of which is a loop by itself in some face.
fn lone_points(complex: &Complex, below: &[CellKey]) -> Vec<Point> {
    let vertices = distinct(below.iter().copied().filter(|cell| cell.dim() == 0));
    let point = |cell: &CellKey| complex.vertices[VertexKey(cell.slot())].point;
    vertices.iter().map(point).collect()
}

fn too_thin(lump: &Selection) -> Error {
    let owners = lump.iter().next().map(Cell::owners).unwrap_or_default();
    Error::Unresolved {
        features: owners.iter().map(|owner| owner.name().into()).collect(),
        place: lump.bounds().centre(),
        reason: "the cells are too thin to copy",
    }
}

/// The faces get the ids from `first_id` on.
fn copy_skin(skin: Skin, first_id: u32) -> RawSolid {
    let mut raw = RawSolid {
        vertices: skin.vertices,
        ..RawSolid::default()
    };
    for (id, edge) in (0..).zip(skin.edges) {
        raw.edges.push(RawEdge {
            id,
            ends: edge.ends,
            carrier: Some(edge.span),
        });
    }
    for (shell, faces) in skin.shells.into_iter().enumerate() {
        for face in faces {
            raw.faces.push(RawFace {
                id: first_id + raw.faces.len() as u32,
                shell,
                surface: face.surface,
                reversed: face.reversed,
                edges: face.loops.concat(),
            });
        }
    }
    raw
}

/// Copies the `faces` around `lump` as they are. They get the ids from `first_id` on.
fn copy_cells(lump: &Selection, faces: &[CellKey], first_id: u32) -> RawSolid {
    let complex = &lump.model.complex;
    let mut copier = Copier {
        complex,
        raw: RawSolid::default(),
        vertices: FxHashMap::default(),
        edges: FxHashMap::default(),
    };
    for (id, face) in (first_id..).zip(faces) {
        let face = FaceKey(face.slot());
        let reversed = lump.has(CellKey::Solid(complex.solid_at(face.side(true))));
        let mut edges = Vec::new();
        for coedge in complex.coedges_of(face) {
            edges.push((copier.edge(coedge.edge()), coedge.forward() != reversed));
        }
        if reversed {
            edges.reverse();
        }
        copier.raw.faces.push(RawFace {
            id,
            shell: 0,
            surface: complex.surface(complex.faces[face].surface).clone(),
            reversed,
            edges,
        });
    }
    copier.raw
}

/// Copies each edge and vertex when it is first used, and remembers its index.
struct Copier<'a> {
    complex: &'a Complex,
    raw: RawSolid,
    vertices: FxHashMap<VertexKey, usize>,
    edges: FxHashMap<EdgeKey, usize>,
}

impl Copier<'_> {
    fn vertex(&mut self, key: VertexKey) -> usize {
        *self.vertices.entry(key).or_insert_with(|| {
            self.raw.vertices.push(self.complex.vertices[key].point);
            self.raw.vertices.len() - 1
        })
    }

    fn edge(&mut self, key: EdgeKey) -> usize {
        if let Some(&index) = self.edges.get(&key) {
            return index;
        }
        let Edge { span, ends, .. } = &self.complex.edges[key];
        let ends = if let Some(ends) = ends {
            ends.map(|end| self.vertex(end))
        } else {
            // A raw edge needs a vertex even if it is closed.
            self.raw.vertices.push(span.tip(true));
            [self.raw.vertices.len() - 1; 2]
        };
        let index = self.raw.edges.len();
        self.raw.edges.push(RawEdge {
            id: index as u32,
            ends,
            carrier: Some(span.clone()),
        });
        self.edges.insert(key, index);
        index
    }
}
