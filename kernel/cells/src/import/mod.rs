//! Turns a solid that another program made into one that can be an operand.
//!
//! A reader fills a [`RawSolid`], and [`Brep::new`] takes it through these stages. A stage that
//! cannot mend what it finds returns a [`Flaw`].
//!
//! | Stage | Afterwards |
//! |---|---|
//! | [`check`] | Each index is in range, and each surface has a usable size. |
//! | [`close`] | Each edge of a loop begins at the vertex where another ends. |
//! | [`orient`] | Neighbouring faces agree about which side is outside. |
//! | [`weld`] | The shells are closed, with no seam and no edge without length. |
//! | [`heal`] | Edges and vertices are on their faces, to within the solid's *gap*. |
//! | [`prune`] | No vertex is there only to start a closed curve. |
//! | [`measure`] | Each face looks away from the material, and area and volume are known. |
//! | [`verify`] | The measures of each face have passed checks that do not share their errors. |
//! | [`apexes`] | Each singular point inside a face is a vertex. |
//!
//! That is done once for each solid. [`operand`] then makes a boundary for each placement of it.
//! Vertices, edges and faces here are those of the imported solid, and not cells.

mod apexes;
mod assemble;
mod check;
mod close;
#[cfg(test)]
pub(crate) mod fixtures;
mod heal;
mod measure;
mod operand;
mod orient;
mod prune;
mod raw;
mod sew;
mod sheet;
mod trim;
mod verify;
mod weld;

use locule_geometry::tolerance::{DEFAULT, GAP_COVER};
use locule_geometry::{Border, Bounds, Point, Region, Span, Surface};

use self::assemble::Memo;
pub(crate) use self::assemble::{Assembler, Untangled};
pub use self::raw::{Flaw, RawEdge, RawFace, RawSolid};
pub(crate) use self::sew::nest_with;
pub use self::sew::{Nested, Sewn, sew};
use crate::appearance::Appearance;

/// An edge of a [`Brep`].
#[derive(Clone, Debug, PartialEq)]
struct BrepEdge {
    /// The number by which an error names it.
    id: u32,
    span: Span,
    /// The vertices at its start and its end. A closed edge may have none after [`prune`].
    vertices: Option<[u32; 2]>,
    /// The faces along it, one entry for each use. A solid has at least two.
    faces: Vec<usize>,
    /// The greatest distance of its curve from those faces, once it is healed.
    gap: f64,
    /// The same for each of its vertices, or the vertex's distance from its end if that is more.
    end_gaps: [f64; 2],
}

/// A closed solid whose edges and vertices are on its faces, to within its [`gap`](Self::gap).
#[derive(Clone, Debug, PartialEq)]
pub struct Brep {
    vertices: Vec<Point>,
    edges: Vec<BrepEdge>,
    /// Their edge numbers index `edges`.
    faces: Vec<RawFace>,
    /// The area of each face, once it is measured.
    face_areas: Vec<f64>,
    /// Each face that has a vertex inside it, with that vertex, in the order of the faces.
    apexes: Vec<(usize, u32)>,
    /// It is set when the solid is first built.
    pub(crate) untangled: Memo,
    /// Its colours and names, if it comes from a file.
    pub appearance: Option<std::sync::Arc<Appearance>>,
    /// The greatest distance of an edge or a vertex from a face that it should be on.
    pub gap: f64,
    /// Its volume.
    pub volume: f64,
    /// Its area.
    pub area: f64,
}

impl Brep {
    /// Checks that `raw` is closed, and makes a solid of it.
    pub fn new(raw: RawSolid) -> Result<Self, Flaw> {
        Self::touching(raw, &[])
    }

    /// The same, for a solid that touches itself at these points within its faces.
    pub(crate) fn touching(mut raw: RawSolid, touches: &[Point]) -> Result<Self, Flaw> {
        check::check_indices(&raw)?;
        check::check_surfaces(&raw)?;
        close::close_loops(&mut raw);
        let inner_points = orient::orient_loops(&mut raw);
        let mut brep = weld::weld(raw)?;
        heal::heal(&mut brep)?;
        prune::prune_vertices(&mut brep);
        // A point can be classified against a face only once the face's edges are on it.
        orient::choose_sides(&mut brep, &inner_points);
        measure::measure(&mut brep)?;
        apexes::add_apexes(&mut brep, touches);
        Ok(brep)
    }

    /// The ids of its faces.
    pub fn face_ids(&self) -> impl Iterator<Item = u32> {
        self.faces.iter().map(|face| face.id)
    }

    /// The surfaces of its faces.
    pub fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        self.faces.iter().map(|face| &face.surface)
    }

    fn has_splines(&self) -> bool {
        self.surfaces().any(|surface| surface.spline().is_some())
    }

    /// How many edges are worth a thread. Projecting onto a spline takes an iteration, and onto
    /// any other surface only a formula.
    fn grain(&self) -> usize {
        if self.has_splines() { 4 } else { 200 }
    }

    /// The tolerance in millimetres at which the healed solid is examined.
    fn tolerance(&self) -> f64 {
        DEFAULT.max(GAP_COVER * self.gap)
    }

    fn surfaces_along(&self, edge: &BrepEdge) -> impl Iterator<Item = &Surface> {
        edge.faces.iter().map(|face| &self.faces[*face].surface)
    }

    /// For each vertex, the widest gap at it or along one of its edges.
    fn vertex_gaps(&self) -> Vec<f64> {
        let mut gaps = vec![0.0f64; self.vertices.len()];
        for edge in &self.edges {
            for (&end, gap) in edge.vertices.iter().flatten().zip(edge.end_gaps) {
                gaps[end as usize] = gaps[end as usize].max(gap).max(edge.gap);
            }
        }
        gaps
    }

    /// The distance between the vertices of an edge that has two different ones.
    fn chord(&self, edge: &BrepEdge) -> Option<f64> {
        let [from, to] = edge.vertices?;
        if from == to {
            return None;
        }
        Some((self.vertices[from as usize] - self.vertices[to as usize]).norm())
    }

    /// A box around each edge of `face`.
    fn edge_boxes(&self, face: &RawFace) -> Vec<Bounds> {
        let bounds = |&(edge, _): &(usize, bool)| self.edges[edge].span.bounds();
        face.edges.iter().map(bounds).collect()
    }

    /// The region of its surface that `face` covers, given its [`edge_boxes`](Self::edge_boxes).
    fn region<'a>(&'a self, face: &'a RawFace, boxes: &'a [Bounds]) -> Region<'a> {
        let borders = face.edges.iter().zip(boxes);
        let borders = borders.map(|(&(edge, forward), bounds)| Border {
            span: &self.edges[edge].span,
            forward: forward != face.reversed,
            corners: self.edges[edge].vertices,
            bounds,
        });
        Region::new(&face.surface, borders, self.tolerance())
    }
}
