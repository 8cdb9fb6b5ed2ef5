//! Finds the parts of faces' boundaries that are not edges: vertices that are alone on a surface,
//! and closed surfaces with no edge at all.

use smallvec::SmallVec;

use super::Replacement;
use super::old_faces::OldFaces;
use crate::pipeline::pass::{Sheet, edge_leaves_on, is_pinch};
use crate::pipeline::step3_sections::OperandSections;
use crate::pipeline::step6_faces::Seed;
use crate::pipeline::{Failure, Halt, Pass};
use crate::store::{Complex, Edge, Element, Support, SurfaceKey, VertexKey};
use crate::work::{Groups, SlotMap, map_chunks};

/// More vertices than this are looked at in parallel.
const VERTICES_GRAIN: usize = 1000;

/// More edges than this are looked at in parallel.
const EDGES_GRAIN: usize = 2000;

/// The new edges are in the complex by now, but the `replacements` are not.
pub(super) fn find(
    pass: &mut Pass,
    old_faces: &OldFaces,
    sections: &[OperandSections],
    touched: &[VertexKey],
    replacements: &[Replacement],
) -> Result<Vec<Seed>, Halt> {
    let mut pending: Vec<&Edge> = Vec::new();
    for replacement in replacements {
        pending.extend(&replacement.pieces.edges);
    }
    let mut seeds = lone_vertices(pass, old_faces, touched, &pending)?;
    for seed in whole_surfaces(pass, old_faces, sections, &pending)? {
        // Operands that share a whole surface meet without crossing.
        if seed.support.len() > 1 {
            for face in &seed.support {
                pass.mark_grazed(face.operand);
            }
        }
        seeds.push(seed);
    }
    Ok(seeds)
}

/// A seed for each sheet of a surface that surrounds a touched vertex and has no edge at it.
fn lone_vertices(
    pass: &Pass,
    old_faces: &OldFaces,
    touched: &[VertexKey],
    pending: &[&Edge],
) -> Result<Vec<Seed>, Halt> {
    let complex = pass.complex();
    let mut ends = Vec::new();
    for &edge in pending {
        for end in edge.vertices() {
            ends.push((end.0, edge));
        }
    }
    let pending_at = Groups::new(ends.into_iter(), complex.vertices.capacity());
    let chunks = pass.each(touched, VERTICES_GRAIN, |&key, seeds: &mut Vec<Seed>| {
        let faces = faces_around(complex, &complex.vertices[key].support);
        for sheet in bare_sheets(complex, key, &faces, pending_at.get(key.0)) {
            if let Some(seed) = seed_on_sheet(complex, old_faces, key, &faces, sheet)? {
                seeds.push(seed);
            }
        }
        Ok(())
    })?;
    Ok(chunks.concat())
}

/// The operands' faces that surround a vertex with this support on every side.
#[inline]
fn faces_around(complex: &Complex, support: &[Element]) -> Support {
    let mut faces = Support::new();
    for &element in support {
        if element.dim() == 2 {
            faces.push(element);
        } else if element.dim() == 0 {
            let boundary = complex.boundary(element.operand);
            let index = element.local.index();
            for &face in &boundary.vertices[index].faces {
                if boundary.faces[face as usize]
                    .apexes
                    .contains(&(index as u32))
                {
                    faces.push(Element::face(element.operand, face));
                }
            }
        }
    }
    faces
}

/// The sheets of `faces` at a vertex on which neither its own edges nor the `pending` ones leave it.
#[inline]
fn bare_sheets(
    complex: &Complex,
    key: VertexKey,
    faces: &[Element],
    pending: &[&Edge],
) -> SmallVec<[Sheet; 4]> {
    let mut sheets: SmallVec<[Sheet; 4]> = SmallVec::new();
    for &face in faces {
        let surface = complex.carrier(face).surface;
        for upper in [false, true] {
            let sheet = Sheet { surface, upper };
            if sheets.contains(&sheet) || (upper && !is_pinch(complex, key, surface)) {
                continue;
            }
            let leaves = |edge: &Edge| edge_leaves_on(complex, edge, key, sheet);
            let own = &complex.vertices[key].edges;
            if !own.iter().any(|edge| leaves(&complex.edges[*edge]))
                && !pending.iter().copied().any(leaves)
            {
                sheets.push(sheet);
            }
        }
    }
    sheets
}

/// The seed of a vertex that is alone on `sheet`, unless none of the `faces` reaches that sheet.
fn seed_on_sheet(
    complex: &Complex,
    old_faces: &OldFaces,
    key: VertexKey,
    faces: &[Element],
    sheet: Sheet,
) -> Result<Option<Seed>, Failure> {
    let vertex = &complex.vertices[key];
    let level = complex.level_of(&vertex.support);
    let tolerance = complex.tolerance_at(level);
    // At a pinch, a point a little way into the funnel stands in for the vertex.
    let surface = complex.surface(sheet.surface);
    let point = surface.stand_in(&vertex.point, sheet.upper, tolerance);
    let mut support = Support::new();
    for &face in faces {
        if complex.carrier(face).surface == sheet.surface
            && (point == vertex.point || complex.locate_on_face(face, &point, level).is_some())
        {
            support.push(face);
        }
    }
    if support.is_empty() {
        return Ok(None);
    }
    Ok(Some(Seed {
        parent: old_faces.face_at(complex, &support, &point)?,
        support,
        vertex: Some(key),
        upper: sheet.upper,
    }))
}

/// A seed for each sphere or torus of a fresh operand that no new edge lies on.
fn whole_surfaces(
    pass: &Pass,
    old_faces: &OldFaces,
    sections: &[OperandSections],
    pending: &[&Edge],
) -> Result<Vec<Seed>, Failure> {
    let complex = pass.complex();
    let mut closed: Vec<(&OperandSections, SurfaceKey)> = Vec::new();
    for found in sections {
        if !complex.operands.is_fresh(found.operand) {
            continue;
        }
        let operand = &complex.operands[found.operand];
        for (face, carrier) in operand.boundary.faces.iter().zip(&operand.carriers) {
            if face.edges.is_empty() {
                closed.push((found, carrier.surface));
            }
        }
    }
    if closed.is_empty() {
        return Ok(Vec::new());
    }

    let mut done = surfaces_with_edges(pass, pending);
    let mut seeds = Vec::new();
    for (found, surface) in closed {
        if done.get(surface.0).is_some() {
            continue;
        }
        done.set(surface.0, 0);
        let mut support = Support::new();
        for &operand in &found.near {
            for (index, carrier) in (0..).zip(&complex.operands[operand].carriers) {
                if carrier.surface == surface {
                    support.push(Element::face(operand, index));
                }
            }
        }
        let point = complex.surface(surface).any_point();
        seeds.push(Seed {
            parent: old_faces.face_at(complex, &support, &point)?,
            support,
            vertex: None,
            upper: false,
        });
    }
    Ok(seeds)
}

/// The set of the surfaces that a new edge or a `pending` one lies on.
fn surfaces_with_edges(pass: &Pass, pending: &[&Edge]) -> SlotMap {
    let complex = pass.complex();
    let add_surfaces = |edge: &Edge, surfaces: &mut Vec<SurfaceKey>| {
        // A surface that is whole in its operand is on both sides of an edge, so one fin is enough.
        for fin in edge.fins.iter().filter(|fin| fin.forward) {
            surfaces.push(fin.surface);
        }
    };
    let mut chunks = map_chunks(pass.open_edges(), EDGES_GRAIN, |keys| {
        let mut surfaces = Vec::new();
        for &key in keys {
            add_surfaces(&complex.edges[key], &mut surfaces);
        }
        surfaces
    });
    for edge in pending {
        add_surfaces(edge, &mut chunks[0]);
    }
    let mut set = SlotMap::new(pass.open_edges().len(), complex.surfaces.capacity());
    for surface in chunks.iter().flatten() {
        set.set(surface.0, 0);
    }
    set
}
