//! Walks the links between cells, and reads the measures that their records hold.

use locule_geometry::{Border, Point, Region, Surface};
use smallvec::SmallVec;

use super::{CellKey, Coedge, Complex, Edge, EdgeKey, Element, FaceKey};
use super::{LoopKey, SideKey, SolidKey, VertexKey};

impl Complex {
    /// All the cells of one dimension, ascending. Voids and the outside are no cells.
    pub fn cells_of_dim(&self, dim: u8) -> Vec<CellKey> {
        match dim {
            0 => self.vertices.keys().map(CellKey::Vertex).collect(),
            1 => self.edges.keys().map(CellKey::Edge).collect(),
            2 => self.faces.keys().map(CellKey::Face).collect(),
            3 => {
                let solids = self.solids.keys().map(CellKey::Solid);
                solids.filter(|solid| self.has(*solid)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Empty for a solid.
    #[inline]
    pub fn support_of(&self, cell: CellKey) -> &[Element] {
        match cell {
            CellKey::Vertex(key) => &self.vertices[key].support,
            CellKey::Edge(key) => &self.edges[key].support,
            CellKey::Face(key) => &self.faces[key].support,
            CellKey::Solid(_) => &[],
        }
    }

    #[inline]
    pub fn solid_at(&self, side: SideKey) -> SolidKey {
        self.faces[side.face()].sides[side.index()].solid
    }

    pub fn sides_of(&self, solid: SolidKey) -> impl Iterator<Item = SideKey> + Clone {
        self.solids[solid].sides.iter(&self.faces)
    }

    pub fn loops_of(&self, face: FaceKey) -> impl Iterator<Item = LoopKey> + Clone {
        self.faces[face].loops.iter(&self.loops)
    }

    /// Loop after loop.
    pub fn coedges_of(&self, face: FaceKey) -> impl Iterator<Item = Coedge> + Clone {
        self.loops_of(face)
            .flat_map(|key| self.loops[key].coedges.iter().copied())
    }

    /// The vertices inside a face that none of its edges reaches.
    pub fn lone_vertices_of(&self, face: FaceKey) -> impl Iterator<Item = VertexKey> {
        self.loops_of(face).filter_map(|key| self.loops[key].vertex)
    }

    /// In their order around the edge.
    pub fn faces_along(&self, edge: EdgeKey) -> impl Iterator<Item = FaceKey> {
        self.edges[edge].fins.iter().map(|fin| fin.face)
    }

    /// With repeats.
    pub fn faces_at(&self, vertex: VertexKey) -> impl Iterator<Item = FaceKey> {
        let vertex = &self.vertices[vertex];
        let along_edges = vertex.edges.iter().flat_map(|edge| self.faces_along(*edge));
        let around = vertex.loops.iter().map(|key| self.loops[*key].face);
        along_edges.chain(around)
    }

    /// The edge of a coedge of `side`'s face, and the wedge there that `side` looks into.
    #[inline]
    pub fn wedge_of(&self, side: SideKey, coedge: Coedge) -> (&Edge, usize) {
        let edge = &self.edges[coedge.edge()];
        let fin = edge
            .fins
            .iter()
            .position(|fin| fin.face == side.face() && fin.forward == coedge.forward())
            .expect("a loop runs along an edge that lacks its fin");
        (edge, edge.wedge_at(fin, side))
    }

    /// The side that bounds the same solid as `side`, across the edge of `coedge`.
    #[inline]
    pub fn side_across(&self, side: SideKey, coedge: Coedge) -> SideKey {
        let (edge, wedge) = self.wedge_of(side, coedge);
        let [first, second] = edge.wedge(wedge);
        let is_first = side.is_front() == coedge.forward();
        if is_first { second } else { first }
    }

    /// The cells that the records say bound `cell`, with repeats. That leaves out the vertices and
    /// edges inside a solid that are on no face.
    pub fn below(&self, cell: CellKey) -> Vec<CellKey> {
        match cell {
            CellKey::Vertex(_) => Vec::new(),
            CellKey::Edge(key) => {
                let ends = self.edges[key].vertices();
                ends.iter().copied().map(CellKey::Vertex).collect()
            }
            CellKey::Face(key) => {
                let mut cells = Vec::new();
                for coedge in self.coedges_of(key) {
                    cells.push(CellKey::Edge(coedge.edge()));
                }
                cells.extend(self.lone_vertices_of(key).map(CellKey::Vertex));
                cells
            }
            CellKey::Solid(key) => {
                let faces = self.sides_of(key).map(SideKey::face);
                faces.map(CellKey::Face).collect()
            }
        }
    }

    /// The cells one dimension up that `cell` bounds, with repeats.
    #[inline]
    pub fn above(&self, cell: CellKey) -> SmallVec<[CellKey; 6]> {
        match cell {
            CellKey::Vertex(key) => {
                let edges = &self.vertices[key].edges;
                edges.iter().copied().map(CellKey::Edge).collect()
            }
            CellKey::Edge(key) => self.faces_along(key).map(CellKey::Face).collect(),
            CellKey::Face(key) => {
                let solids = self.faces[key].sides.map(|side| CellKey::Solid(side.solid));
                solids.into_iter().filter(|cell| self.has(*cell)).collect()
            }
            CellKey::Solid(_) => SmallVec::new(),
        }
    }

    #[inline]
    pub fn face_surface(&self, face: FaceKey) -> &Surface {
        self.surface(self.faces[face].surface)
    }

    #[inline]
    pub fn border(&self, coedge: Coedge) -> Border<'_> {
        let edge = &self.edges[coedge.edge()];
        Border {
            span: &edge.span,
            forward: coedge.forward(),
            corners: edge.ends.map(|[start, end]| [start.0, end.0]),
            bounds: &edge.bounds,
        }
    }

    /// A face as a part of its surface.
    pub fn region(&self, face: FaceKey) -> Region<'_> {
        let borders = self.coedges_of(face).map(|coedge| self.border(coedge));
        let support = &self.faces[face].support;
        let region = Region::new(self.face_surface(face), borders, self.tolerance_of(support));
        // During a pass, a face's own area may be out of date.
        if self.is_in_pass {
            return region.with_area(self.operand_face(support[0]).most_area);
        }
        region.with_area(self.area(face))
    }

    /// An estimate, in constant time, of the work of reading a face's boundary.
    pub fn boundary_size(&self, face: FaceKey) -> usize {
        let loops = self.faces[face].loops;
        let outer = loops.first().map_or(0, |key| self.loops[key].coedges.len());
        loops.len() + outer
    }

    #[inline]
    pub fn area(&self, face: FaceKey) -> f64 {
        self.faces[face].tally.area(self.face_surface(face))
    }

    /// The share of `side` in the volume of its solid, by the divergence theorem: the signed volume
    /// of the cone from `origin` to its face. The shares of closed shells do not depend on `origin`
    /// in sum.
    #[inline]
    pub fn volume_share(&self, side: SideKey, origin: &Point) -> f64 {
        let face = &self.faces[side.face()];
        let behind = face.tally.volume(self.surface(face.surface), origin);
        if side.is_front() { -behind } else { behind }
    }

    /// The length, the area or the volume of a cell.
    pub fn measure(&self, cell: CellKey) -> f64 {
        match cell {
            CellKey::Vertex(_) => 0.0,
            CellKey::Edge(key) => self.edges[key].span.length(),
            // Rounding can take a sliver's measure just below zero.
            CellKey::Face(key) => self.area(key).max(0.0),
            CellKey::Solid(key) => self.solids[key].volume.max(0.0),
        }
    }
}
