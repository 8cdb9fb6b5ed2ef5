//! Cuts curves at their vertices into edges, and orders the faces around each.
//!
//! Three kinds of curve are cut: old edges, the edges of fresh operands, and sections. A stretch that
//! several of them share becomes one edge. It is made by the first of those kinds that has it, and
//! among operands' edges by the least. The others see that from its support, and drop their copy.
//!
//! Changes: adds edges with open fins, replaces old edges by their pieces, opens the loops at touched
//! vertices, removes vertices that mark nothing, and marks operands as grazed.

mod cutter;
mod old_edges;
mod old_faces;
mod operand_edges;
mod pieces;
mod radial_order;
mod section_curves;
mod seeds;
mod spline_curves;
mod support;
#[cfg(test)]
mod tests;

use locule_geometry::Bounds;
use locule_geometry::tolerance::ON_SECTION;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::cutter::{Cutter, NewEdges};
use self::old_faces::OldFaces;
use super::step3_sections::{OPERANDS_GRAIN, OperandSections};
use super::step4_vertices::Touched;
use super::step6_faces::Seed;
use super::{Halt, Pass, Scope};
use crate::store::{Complex, Edge, EdgeKey, Element, Vertex, VertexKey, element_of};
use crate::work::map_chunks;

/// More old edges than this are cut in parallel.
const EDGES_GRAIN: usize = 2000;

/// More vertices than this are looked over in parallel.
const VERTICES_GRAIN: usize = 4000;

/// An old edge, and the pieces that replace it.
struct Replacement {
    old: EdgeKey,
    pieces: NewEdges,
}

/// Returns the seeds of the faces that edges do not account for.
pub(super) fn run(
    pass: &mut Pass,
    scope: &Scope,
    mut sections: Vec<OperandSections>,
    touched: &Touched,
) -> Result<Vec<Seed>, Halt> {
    let old_faces = OldFaces::near(pass.complex(), &scope.windows);
    let (new_edges, replacements) = cut_curves(pass, scope, &sections, touched, &old_faces)?;
    // The arena of edges can use this memory.
    for found in &mut sections {
        found.curves = Vec::new();
    }
    let replaced = replacements.iter().map(|replacement| &replacement.pieces);
    for edges in new_edges.iter().chain(replaced) {
        for &operand in &edges.grazed {
            pass.mark_grazed(operand);
        }
    }
    add_edges(pass, new_edges);

    // A seed has to find the old face that it is in, so this comes before any old loop is opened.
    let mut seeds = seeds::find(pass, &old_faces, &sections, &touched.all, &replacements)?;
    drop(sections);
    if scope.is_incremental() {
        for &vertex in &touched.all {
            pass.open_loops_at(vertex);
        }
    }
    for Replacement { old, pieces } in replacements {
        pass.replace_edge(old, pieces.edges);
    }

    mark_point_contacts(pass, &touched.contacts);
    dissolve_idle_vertices(pass, &touched.all);
    let vertices = &pass.complex().vertices;
    seeds.retain(|seed| seed.vertex.is_none_or(|vertex| vertices.contains(vertex)));
    suspect_lone_vertices(pass, &seeds);
    Ok(seeds)
}

fn cut_curves(
    pass: &Pass,
    scope: &Scope,
    sections: &[OperandSections],
    touched: &Touched,
    old_faces: &OldFaces,
) -> Result<(Vec<NewEdges>, Vec<Replacement>), Halt> {
    let complex = pass.complex();
    let cutter = Cutter::new(complex, &touched.all, old_faces);
    let new_edges = pass.each(sections, OPERANDS_GRAIN, |found, made| {
        if complex.operands.is_fresh(found.operand) {
            cutter.cut_operand_edges(found, made)?;
        }
        cutter.cut_section_curves(found, made)
    })?;
    let old_edges = complex.edges_near(&scope.windows);
    let replacements = pass.each(&old_edges, EDGES_GRAIN, |&old, all: &mut Vec<_>| {
        let pieces = cutter.cut_old_edge(old, scope)?;
        if !pieces.edges.is_empty() {
            all.push(Replacement { old, pieces });
        }
        Ok(())
    })?;
    Ok((new_edges, replacements.into_iter().flatten().collect()))
}

fn add_edges(pass: &mut Pass, made: Vec<NewEdges>) {
    let mut chunks = Vec::with_capacity(made.len() + 1);
    let mut shared = Vec::new();
    for mut made in made {
        for place in made.fragile {
            pass.suspect(place);
        }
        chunks.push(made.edges);
        shared.append(&mut made.shared);
    }
    chunks.push(without_repeats(pass.complex(), shared));
    pass.add_edges(chunks);
}

/// Drops each edge that repeats an earlier one. Two edges can have the same ends and support and
/// still differ, as the two arcs of a circle do, so a point decides.
fn without_repeats(complex: &Complex, edges: Vec<Edge>) -> Vec<Edge> {
    let mut alike: FxHashMap<_, SmallVec<[usize; 2]>> = FxHashMap::default();
    let mut kept: Vec<Edge> = Vec::new();
    for edge in edges {
        let ends = edge.ends.map(|[a, b]| [a.min(b), a.max(b)]);
        let earlier = alike.entry((ends, edge.support.clone())).or_default();
        let (point, _) = edge.span.witness();
        let reach = ON_SECTION * complex.tolerance_of(&edge.support);
        let is_apart = |index: &usize| {
            let (_, foot) = kept[*index].span.closest(&point);
            (foot - point).norm() > reach
        };
        if earlier.iter().all(is_apart) {
            earlier.push(kept.len());
            kept.push(edge);
        }
    }
    kept
}

/// Marks as grazed the operands at each vertex where two of them meet and share no edge.
fn mark_point_contacts(pass: &mut Pass, vertices: &[VertexKey]) {
    let complex = pass.complex();
    let grazed = map_chunks(vertices, VERTICES_GRAIN, |keys| {
        let mut grazed = Vec::new();
        for &key in keys {
            let vertex = &complex.vertices[key];
            let is_marked = |element: &Element| complex.operands[element.operand].grazed;
            if !vertex.support.iter().all(is_marked) && is_point_contact(complex, vertex) {
                grazed.extend(vertex.support.iter().map(|element| element.operand));
            }
        }
        grazed
    });
    for operand in grazed.concat() {
        pass.mark_grazed(operand);
    }
}

fn is_point_contact(complex: &Complex, vertex: &Vertex) -> bool {
    for (index, a) in vertex.support.iter().enumerate() {
        for b in &vertex.support[..index] {
            let is_on_both = |edge: &EdgeKey| {
                let support = &complex.edges[*edge].support;
                element_of(support, a.operand).is_some() && element_of(support, b.operand).is_some()
            };
            if !vertex.edges.iter().any(is_on_both) {
                return true;
            }
        }
    }
    false
}

/// Some candidates turn out to mark nothing, such as the point where a closed section was begun.
fn dissolve_idle_vertices(pass: &mut Pass, touched: &[VertexKey]) {
    let vertices = &pass.complex().vertices;
    let maybe_idle = map_chunks(touched, VERTICES_GRAIN, |keys| {
        let mut keys = keys.to_vec();
        keys.retain(|key| vertices[*key].edges.len() <= 2);
        keys
    });
    for vertex in maybe_idle.concat() {
        pass.dissolve_if_idle(vertex);
    }
}

/// Where a face's edge meets another surface in a point alone, the section that begins there may
/// have been lost.
fn suspect_lone_vertices(pass: &mut Pass, seeds: &[Seed]) {
    for seed in seeds {
        let Some(key) = seed.vertex else { continue };
        let complex = pass.complex();
        let vertex = &complex.vertices[key];
        let has_faces = |edge: &EdgeKey| !complex.edges[*edge].fins.is_empty();
        if vertex.edges.iter().any(has_faces) {
            pass.suspect(Bounds::at(vertex.point));
        }
    }
}
