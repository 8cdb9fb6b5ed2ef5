//! Reads a solid's boundary off the complex that its own faces make.
//!
//! The *winding number* of a region is how many more times a path from far away has entered the
//! solid through a face than it has left. The material is where that is positive.

use rustc_hash::FxHashMap;

use crate::import::{Assembler, Brep, RawFace};
use crate::operand::Label;
use crate::store::{Complex, EdgeKey, FaceKey, SolidKey, VertexKey};

/// The boundary of the material, to replace that of the `original`. `None` if the faces do not close.
pub(super) fn of_material(complex: &Complex, original: &Brep) -> Option<Brep> {
    let windings = winding_numbers(complex)?;
    let mut copier = Copier {
        complex,
        skin: Assembler::like(original),
        vertices: FxHashMap::default(),
        edges: FxHashMap::default(),
    };
    for key in complex.faces.keys() {
        let [in_front, behind] = [true, false].map(|front| complex.solid_at(key.side(front)));
        let is_material = |solid: SolidKey| windings.get(&solid).is_some_and(|count| *count > 0);
        if is_material(in_front) != is_material(behind) {
            copier.add_face(key, is_material(in_front));
        }
    }
    copier.skin.finish()
}

/// `None` if two paths to a region give it different numbers.
fn winding_numbers(complex: &Complex) -> Option<FxHashMap<SolidKey, i32>> {
    let mut windings = FxHashMap::from_iter([(SolidKey::OUTSIDE, 0)]);
    let mut pending = vec![SolidKey::OUTSIDE];
    while let Some(solid) = pending.pop() {
        for side in complex.sides_of(solid) {
            let mut winding = windings[&solid];
            for &face in &complex.faces[side.face()].support {
                let enters = complex.carrier(face).outward == side.is_front();
                winding += if enters { 1 } else { -1 };
            }
            let beyond = complex.solid_at(side.opposite());
            match windings.insert(beyond, winding) {
                None => pending.push(beyond),
                Some(known) if known != winding => return None,
                Some(_) => {}
            }
        }
    }
    Some(windings)
}

/// Copies faces, and each of their edges and vertices once.
struct Copier<'a> {
    complex: &'a Complex,
    skin: Assembler,
    vertices: FxHashMap<VertexKey, u32>,
    edges: FxHashMap<EdgeKey, usize>,
}

impl Copier<'_> {
    /// The face is `reversed` if the material is in front of it.
    fn add_face(&mut self, key: FaceKey, reversed: bool) {
        let complex = self.complex;
        let Label::Entity(id) = complex.operand_face(complex.faces[key].support[0]).label else {
            unreachable!("the sheets are labelled by their ids")
        };
        let mut edges = Vec::new();
        for coedge in complex.coedges_of(key) {
            edges.push((self.edge(coedge.edge(), id), coedge.forward() != reversed));
        }
        let lone: Vec<u32> = complex
            .lone_vertices_of(key)
            .map(|it| self.vertex(it))
            .collect();
        let face = RawFace {
            id,
            shell: 0,
            surface: complex.face_surface(key).clone(),
            reversed,
            edges,
        };
        self.skin.add_face(face, complex.area(key), &lone);
    }

    fn edge(&mut self, key: EdgeKey, id: u32) -> usize {
        if let Some(&index) = self.edges.get(&key) {
            return index;
        }
        let edge = &self.complex.edges[key];
        let ends = edge.ends.map(|ends| ends.map(|end| self.vertex(end)));
        let index = self.skin.add_edge(id, edge.span.clone(), ends);
        self.edges.insert(key, index);
        index
    }

    fn vertex(&mut self, key: VertexKey) -> u32 {
        let point = self.complex.vertices[key].point;
        *self
            .vertices
            .entry(key)
            .or_insert_with(|| self.skin.add_vertex(point))
    }
}
