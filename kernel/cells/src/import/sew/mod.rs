//! Sews loose faces into shells, and tells those that are closed from those that are not.
//!
//! An edge is *free* if just one face uses it. A *patch* is a set of faces that are connected
//! across edges which have two uses.
//!
//! | Stage | Afterwards |
//! |---|---|
//! | [`stitch`] | Free edges that run together are one edge. |
//! | [`sew`] | The faces of each patch agree about their sides. A closed patch is a shell. |
//! | [`cells`] | Each region that several patches enclose between them has a shell. |
//! | [`nest`] | A shell inside another is a void of it. |
//!
//! Neighbours are found through a grid and a tree of boxes, so the time is near linear in the faces.

mod cells;
mod clusters;
mod nest;
mod stitch;
#[cfg(test)]
mod tests;

use locule_geometry::tolerance::HEALED;
use locule_geometry::{Frame, Point, Span, Vector};
use rustc_hash::FxHashMap;

pub use self::nest::Nested;
pub(crate) use self::nest::nest_with;
use super::check::check_surfaces;
use super::orient::reverse_loops;
use super::raw::edge_lists;
use super::trim::trimmed;
use super::weld::{SMALLEST_LOOP, check_ends};
use super::{Flaw, RawEdge, RawFace, RawSolid};
use crate::orientation::{EdgeUse, orient_shells};

/// Relative to an edge's length, or to its face's radius if that is less: how far from the edge the
/// face is sampled. Faces that are only tangent along the edge have parted there.
const PROBE_STEP: f64 = 0.02;

/// What some faces become. Each face keeps its `shell` number, so a caller can mark it with that.
#[derive(Debug, Default)]
pub struct Sewn {
    /// The closed shells. A face between two of them is in both.
    pub closed: Vec<RawSolid>,
    /// The patches that are in no closed shell.
    pub open: Vec<RawSolid>,
}

/// Sews the faces of `raw`, which may share any of their edges already.
pub fn sew(mut raw: RawSolid) -> Result<Sewn, Flaw> {
    check_surfaces(&raw)?;
    for edge in &raw.edges {
        check_ends(edge, &raw.vertices)?;
    }
    let is_stitched = stitch::stitch(&mut raw);

    // An edge without length, as at a pole, neither joins faces nor leaves a shell open.
    let mut lists: Vec<Vec<EdgeUse>> = Vec::with_capacity(raw.faces.len());
    for face in &raw.faces {
        let mut list = face.edges.clone();
        list.retain(|&(edge, _)| has_length(&raw.edges[edge], &raw.vertices));
        lists.push(list);
    }
    let lists: Vec<&[EdgeUse]> = lists.iter().map(Vec::as_slice).collect();
    let orientation = orient_shells(&lists, raw.edges.len());

    let (mut sewn, mut open) = (Sewn::default(), Vec::new());
    for shell in orientation.shells {
        let mut patch = shell.faces;
        patch.sort_unstable();
        let is_closed = shell.is_orientable && has_no_rim(&patch, &lists);
        // A shell that came closed is oriented as any solid's is, when it is made one.
        if is_stitched || !is_closed {
            for &face in &patch {
                if orientation.turned[face] {
                    turn_over(&mut raw.faces[face]);
                }
            }
        }
        if is_closed {
            sewn.closed.push(raw.part(&patch));
        } else if shell.is_orientable {
            open.push(patch);
        } else {
            sewn.open.push(raw.part(&patch));
        }
    }
    cells::find_cells(&raw, &open, &mut sewn)?;
    Ok(sewn)
}

/// Whether the faces of `patch` use each of their edges an even number of times.
fn has_no_rim(patch: &[usize], lists: &[&[EdgeUse]]) -> bool {
    let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
    for &face in patch {
        for &(edge, _) in lists[face] {
            *counts.entry(edge).or_default() += 1;
        }
    }
    counts.values().all(|count| count % 2 == 0)
}

/// Swaps the sides of `face`, which covers the same points afterwards.
fn turn_over(face: &mut RawFace) {
    reverse_loops(face);
    face.reversed = !face.reversed;
}

fn is_loop(edge: &RawEdge, vertices: &[Point]) -> bool {
    (vertices[edge.ends[0]] - vertices[edge.ends[1]]).norm() <= HEALED
}

fn has_length(edge: &RawEdge, vertices: &[Point]) -> bool {
    let Some(carrier) = &edge.carrier else {
        return false;
    };
    !is_loop(edge, vertices)
        || (!carrier.is_straight() && carrier.bounds().diameter() > SMALLEST_LOOP)
}

/// The span between the ends of an edge that has a length, and whether it runs against the edge.
fn span_of(edge: &RawEdge, vertices: &[Point]) -> Option<(Span, bool)> {
    if !has_length(edge, vertices) {
        return None;
    }
    let ends = edge.ends.map(|end| &vertices[end]);
    let span = trimmed(edge.carrier.as_ref()?, ends, is_loop(edge, vertices));
    if span.end < span.start {
        return Some((span.between(span.end, span.start), true));
    }
    (span.start < span.end).then_some((span, false))
}

/// How far from `point`, on an edge of this `length`, to sample `face`.
fn probe_step(face: &RawFace, point: &Point, length: f64) -> f64 {
    PROBE_STEP * length.min(face.surface.radius_near(point))
}

/// The vector from `point`, on an edge of `face`, to the face's surface about a `step` inward. The
/// face's loop has this `heading` there.
fn inward(face: &RawFace, point: &Point, heading: &Vector, step: f64) -> Vector {
    let side = if face.reversed { -step } else { step };
    let beside = point + face.surface.normal(point).cross(heading) * side;
    face.surface.project(&beside) - face.surface.project(point)
}

impl RawSolid {
    /// Adds the faces of `other`, placed in `frame`. They share no edge with those that it has.
    pub fn append(&mut self, other: &Self, frame: &Frame) {
        let (first_vertex, first_edge) = (self.vertices.len(), self.edges.len());
        for vertex in &other.vertices {
            self.vertices.push(frame.place(vertex));
        }
        for edge in &other.edges {
            self.edges.push(RawEdge {
                id: edge.id,
                ends: edge.ends.map(|end| first_vertex + end),
                carrier: edge.carrier.as_ref().map(|span| span.placed(frame)),
            });
        }
        for face in &other.faces {
            let mut face = face.clone();
            face.surface = face.surface.placed(frame);
            for (edge, _) in &mut face.edges {
                *edge += first_edge;
            }
            self.faces.push(face);
        }
    }

    /// Some of its faces, with only the edges and vertices that those need.
    fn part(&self, faces: &[usize]) -> Self {
        let mut part = Self::default();
        let (mut vertices, mut edges) = (FxHashMap::default(), FxHashMap::default());
        for &face in faces {
            let mut face = self.faces[face].clone();
            for (index, _) in &mut face.edges {
                *index = *edges.entry(*index).or_insert_with(|| {
                    let mut edge = self.edges[*index].clone();
                    for end in &mut edge.ends {
                        *end = *vertices.entry(*end).or_insert_with(|| {
                            part.vertices.push(self.vertices[*end]);
                            part.vertices.len() - 1
                        });
                    }
                    part.edges.push(edge);
                    part.edges.len() - 1
                });
            }
            part.faces.push(face);
        }
        part
    }

    /// For each edge, the faces that use it, and whether each does so forward.
    fn uses(&self) -> Vec<Vec<(usize, bool)>> {
        crate::orientation::uses_by_edge(&edge_lists(&self.faces), self.edges.len())
    }
}
