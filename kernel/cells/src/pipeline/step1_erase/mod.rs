//! Takes operands out.
//!
//! The removed operands leave the support of every cell. A cell goes when nothing that is left in its
//! support calls for it, and the cells on its two sides merge into the largest of them. No geometry is
//! intersected, and no curve or point moves.
//!
//! Changes: cells of every dimension near the operands, and at last the operands themselves.

mod merge;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::pass::{Sheet, edge_leaves_on};
use super::step6_faces::{self, Seed};
use super::{Halt, Pass};
use crate::store::{CellKey, Complex, EdgeKey, Element, FaceKey, OperandKey, SolidKey, VertexKey};
use crate::work::distinct;

/// The cells that lie on or in the removed operands.
struct Affected {
    vertices: Vec<VertexKey>,
    edges: Vec<EdgeKey>,
    faces: Vec<FaceKey>,
    solids: Vec<SolidKey>,
}

/// An end of an edge that was removed from inside a face. The vertex may now be alone in the face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LooseEnd {
    vertex: VertexKey,
    face: FaceKey,
    /// See [`Sheet`].
    upper: bool,
}

pub(super) fn run(pass: &mut Pass, operands: &[OperandKey]) -> Result<(), Halt> {
    let removed: FxHashSet<OperandKey> = operands.iter().copied().collect();
    let affected = find_affected(pass, operands, &removed);
    for &key in &affected.vertices {
        pass.remove_from_support(CellKey::Vertex(key), &removed);
    }
    for &key in &affected.edges {
        pass.remove_from_support(CellKey::Edge(key), &removed);
    }
    for &key in &affected.faces {
        pass.remove_from_support(CellKey::Face(key), &removed);
    }

    // A face that lies in no operand goes, and the solids on its two sides will be one.
    let mut unsupported = affected.faces;
    unsupported.retain(|face| pass.complex().faces[*face].support.is_empty());
    let mut solid_pairs = Vec::with_capacity(unsupported.len());
    for &face in &unsupported {
        solid_pairs.push(face.sides().map(|side| pass.complex().solid_at(side)));
        while let Some(key) = pass.complex().faces[face].loops.first() {
            pass.open_loop(key);
        }
    }
    let (face_pairs, mut loose_ends) = erase_edges(pass, &affected.edges);
    for &face in &unsupported {
        pass.remove_face(face);
    }

    // The faces that remain are merged, and their loops are closed again.
    let survivors = merge::faces(pass, &face_pairs);
    let survivor_of = |face: FaceKey| survivors.get(&face).copied().unwrap_or(face);
    for &vertex in &affected.vertices {
        pass.dissolve_if_idle(vertex);
    }
    for end in &mut loose_ends {
        end.face = survivor_of(end.face);
    }
    let seeds = lone_vertices(pass.complex(), loose_ends);
    step6_faces::close_merged(pass, &seeds, &survivor_of)?;

    for key in affected.solids {
        let mut owners = pass.complex().solids[key].owners.clone();
        owners.retain(|owner| !removed.contains(owner));
        pass.set_owners(key, owners);
    }
    merge::solids(pass, &solid_pairs)?;
    for &operand in operands {
        pass.remove_operand(operand);
    }
    Ok(())
}

fn find_affected(
    pass: &mut Pass,
    operands: &[OperandKey],
    removed: &FxHashSet<OperandKey>,
) -> Affected {
    let windows = pass.complex().boxes_of_operands(operands);
    let mut edges = pass.complex().edges_near(&windows);
    // A near miss that was settled beside the removed operands has to hold without them.
    for &key in &edges {
        let edge = &pass.complex().edges[key];
        if edge.fragile {
            pass.suspect(edge.bounds);
        }
    }

    let complex = pass.complex();
    let is_affected = |support: &[Element]| {
        let mut operands = support.iter().map(|element| &element.operand);
        operands.any(|operand| removed.contains(operand))
    };
    let mut vertices = complex.vertices_near(&windows);
    let mut faces = complex.faces_near(&windows);
    let mut solids = complex.solids_near(&windows);
    vertices.retain(|key| is_affected(&complex.vertices[*key].support));
    edges.retain(|key| is_affected(&complex.edges[*key].support));
    faces.retain(|key| is_affected(&complex.faces[*key].support));
    solids.retain(|key| {
        let owners = &complex.solids[*key].owners;
        owners.iter().any(|owner| removed.contains(owner))
    });
    Affected {
        vertices,
        edges,
        faces,
        solids,
    }
}

/// Drops the fins of the faces that go, and removes the edges that now lie inside a face or a solid.
/// Returns the pairs of faces that those edges divided, and the edges' ends.
fn erase_edges(pass: &mut Pass, edges: &[EdgeKey]) -> (Vec<[FaceKey; 2]>, Vec<LooseEnd>) {
    let (mut face_pairs, mut loose_ends) = (Vec::new(), Vec::new());
    for &key in edges {
        pass.drop_unsupported_fins(key);
        let complex = pass.complex();
        let edge = &complex.edges[key];
        if complex.is_crease(edge.support.iter().copied()) {
            continue;
        }
        if let [first, second] = edge.fins[..] {
            face_pairs.push([first.face, second.face]);
            let (surface, face) = (first.surface, first.face);
            for &vertex in edge.vertices() {
                for upper in [false, true] {
                    if edge_leaves_on(complex, edge, vertex, Sheet { surface, upper }) {
                        loose_ends.push(LooseEnd {
                            vertex,
                            face,
                            upper,
                        });
                    }
                }
            }
        }
        pass.remove_edge(key);
    }
    (face_pairs, loose_ends)
}

/// Seeds for those of the ends that are still vertices and have no edge left in their face.
fn lone_vertices(complex: &Complex, ends: Vec<LooseEnd>) -> Vec<Seed> {
    let mut seeds = Vec::new();
    for end in distinct(ends) {
        let Some(vertex) = complex.vertices.get(end.vertex) else {
            continue;
        };
        let face = &complex.faces[end.face];
        let sheet = Sheet {
            surface: face.surface,
            upper: end.upper,
        };
        let is_in_face =
            |edge: &EdgeKey| edge_leaves_on(complex, &complex.edges[*edge], end.vertex, sheet);
        if !vertex.edges.iter().any(is_in_face) {
            seeds.push(Seed {
                parent: end.face,
                support: face.support.clone(),
                vertex: Some(end.vertex),
                upper: end.upper,
            });
        }
    }
    seeds
}
