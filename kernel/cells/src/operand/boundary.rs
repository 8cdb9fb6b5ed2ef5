//! The records of an operand's boundary, and how a shape fills them in.

use std::sync::Arc;

use locule_geometry::tolerance::{BESIDE, SMOOTH};
use locule_geometry::{Border, Bounds, BoxSet, Point, Region, Span, Surface, Vector};
use smallvec::SmallVec;

use super::{Interior, Label, LocalElement, Motion};
use crate::appearance::Appearance;
use crate::tolerance::ToleranceLevel;

/// A polygon with more sides than this is not tested for convexity, which takes quadratic time.
const MOST_CONVEX_SIDES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct OperandVertex {
    pub point: Point,
    /// The faces whose closure holds it.
    pub faces: SmallVec<[u32; 4]>,
    /// See [`ToleranceLevel::tube`]. It is at least those of its edges.
    pub tube: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct OperandEdge {
    pub span: Span,
    /// The vertices at its start and its end. A closed edge may have none.
    pub vertices: Option<[u32; 2]>,
    pub bounds: Bounds,
    /// The faces that it bounds, and whether each is on its left.
    pub faces: SmallVec<[(u32, bool); 2]>,
    /// Whether two faces meet here at an angle, so that a curve that lies in one of them and crosses
    /// the edge pierces the other.
    pub sharp: bool,
    /// See [`ToleranceLevel::tube`].
    pub tube: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct OperandFace {
    pub surface: Surface,
    /// Whether the surface's normal points into the solid.
    pub flipped: bool,
    /// Whether it is planar with straight edges, and so within the hull of its vertices.
    pub polygon: bool,
    /// Whether it is known to be a convex polygon.
    pub convex: bool,
    /// Its edges, and whether it is on the left of each as seen from the normal's side.
    pub edges: SmallVec<[(u32, bool); 4]>,
    /// The vertices inside it, such as the tip of a cone.
    pub apexes: SmallVec<[u32; 2]>,
    /// An imported face's area, and infinite for any other.
    pub most_area: f64,
    pub bounds: Bounds,
    pub label: Label,
}

/// An operand's B-rep. Every box in it is padded by the widest tolerance that could apply.
#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub vertices: Vec<OperandVertex>,
    pub edges: Vec<OperandEdge>,
    pub faces: Vec<OperandFace>,
    pub bounds: Bounds,
    /// The [import level](ToleranceLevel::import) of its faces.
    pub import_level: u8,
    /// How it was moved from its feature's place to make its contacts exact, if it was.
    pub motion: Option<Box<Motion>>,
    /// Its colours and names, if it comes from a file.
    pub appearance: Option<Arc<Appearance>>,
    pub(super) interior: Interior,
    edge_search: BoxSet,
    face_search: BoxSet,
}

impl Boundary {
    /// An empty boundary. Add its vertices, edges and faces, and then [`finish`](Self::finish) it.
    pub fn with_capacity(vertices: usize, edges: usize, faces: usize) -> Self {
        Self {
            vertices: Vec::with_capacity(vertices),
            edges: Vec::with_capacity(edges),
            faces: Vec::with_capacity(faces),
            bounds: Bounds::EMPTY,
            import_level: 0,
            motion: None,
            appearance: None,
            interior: Interior::None,
            edge_search: BoxSet::default(),
            face_search: BoxSet::default(),
        }
    }

    pub fn add_vertex(&mut self, point: Point) -> u32 {
        self.vertices.push(OperandVertex {
            point,
            faces: SmallVec::new(),
            tube: 0,
        });
        self.vertices.len() as u32 - 1
    }

    pub fn add_edge(&mut self, span: Span, vertices: Option<[u32; 2]>) -> u32 {
        self.edges.push(OperandEdge {
            bounds: span.bounds(),
            span,
            vertices,
            faces: SmallVec::new(),
            sharp: false,
            tube: 0,
        });
        self.edges.len() as u32 - 1
    }

    /// Adds a face. Each of `edges` says whether the face is on its left, seen from outside the solid.
    pub fn add_face(
        &mut self,
        surface: Surface,
        flipped: bool,
        edges: impl IntoIterator<Item = (u32, bool)>,
        label: Label,
    ) {
        // The record is seen from the normal's side, which for a flipped face is the inside.
        let edges = edges
            .into_iter()
            .map(|(edge, is_left)| (edge, is_left != flipped));
        self.link_face(OperandFace {
            polygon: surface.is_plane(),
            surface,
            flipped,
            convex: false,
            edges: edges.collect(),
            apexes: SmallVec::new(),
            most_area: f64::INFINITY,
            bounds: Bounds::EMPTY,
            label,
        });
    }

    /// Enters `face` at its edges and vertices, and fills in what follows from those.
    fn link_face(&mut self, mut face: OperandFace) {
        let index = self.faces.len() as u32;
        for &(edge, is_left) in &face.edges {
            let edge = &mut self.edges[edge as usize];
            edge.faces.push((index, is_left));
            face.bounds = face.bounds.union(&edge.bounds);
            face.polygon &= edge.span.is_straight();
            let Some(ends) = edge.vertices else { continue };
            for end in ends {
                let faces = &mut self.vertices[end as usize].faces;
                if faces.last() != Some(&index) {
                    faces.push(index);
                }
            }
        }
        face.convex =
            face.polygon && face.edges.len() <= MOST_CONVEX_SIDES && self.is_convex(&face);
        self.faces.push(face);
    }

    /// Whether each edge of a polygon is on the inner side of all the others.
    fn is_convex(&self, polygon: &OperandFace) -> bool {
        let normal = &polygon.surface.frame.z;
        for &(edge, _) in &polygon.edges {
            // The ends themselves are on the lines of the neighbouring edges.
            let span = &self.edges[edge as usize].span;
            let ends = [BESIDE, 1.0 - BESIDE].map(|fraction| span.curve.point(span.at(fraction)));
            for &(other, is_left) in &polygon.edges {
                let is_inside = |end: &Point| self.inset(other, is_left, normal, end) > 0.0;
                if other != edge && !ends.iter().all(is_inside) {
                    return false;
                }
            }
        }
        true
    }

    /// How far `point` is from the line of a straight edge, in a plane with this `normal`. It is
    /// positive on the edge's left if `is_left`, and else on its right.
    #[inline]
    pub(super) fn inset(&self, edge: u32, is_left: bool, normal: &Vector, point: &Point) -> f64 {
        let (origin, direction) = self.edges[edge as usize].span.curve.jet(0.0);
        let inset = normal.cross(&direction).dot(&(point - origin));
        if is_left { inset } else { -inset }
    }

    /// Puts `vertex` inside the face that was added last.
    pub fn add_apex(&mut self, vertex: u32) {
        let index = self.faces.len() - 1;
        let face = &mut self.faces[index];
        if !face.apexes.contains(&vertex) {
            let apex = &mut self.vertices[vertex as usize];
            face.apexes.push(vertex);
            face.bounds = face.bounds.with(apex.point);
            apex.faces.push(index as u32);
        }
    }

    /// Completes the boxes and the search trees, for a model with this `tolerance`.
    pub fn finish(mut self, interior: Interior, tolerance: f64) -> Self {
        let margin_of = |import: u8| 2.0 * ToleranceLevel::widest(import, tolerance);
        let margin = margin_of(self.import_level);
        for index in 0..self.faces.len() {
            let bounds = self.bounds_of_face(&self.faces[index], tolerance);
            let tube = self.widest_tube_in(LocalElement::face(index as u32));
            self.faces[index].bounds = bounds.padded(margin_of(tube.max(self.import_level)));
        }
        for index in 0..self.edges.len() {
            let tube = self.widest_tube_in(LocalElement::edge(index as u32));
            let edge = &mut self.edges[index];
            edge.bounds = edge.bounds.padded(margin_of(tube.max(self.import_level)));
            edge.sharp = is_sharp(edge, &self.faces);
        }
        self.bounds = if self.faces.is_empty() {
            let around = |vertex: &OperandVertex| Bounds::around(vertex.point, margin);
            Bounds::of(self.vertices.iter().map(around))
        } else {
            Bounds::of(self.faces.iter().map(|face| face.bounds))
        };
        self.edge_search = BoxSet::new(&self.edges, |edge| edge.bounds);
        self.face_search = BoxSet::new(&self.faces, |face| face.bounds);
        self.interior = interior;
        self
    }

    /// The [tube level](ToleranceLevel::tube) of one element.
    #[inline]
    pub fn tube_of(&self, element: LocalElement) -> u8 {
        match element.dim() {
            0 => self.vertices[element.index()].tube,
            1 => self.edges[element.index()].tube,
            _ => 0,
        }
    }

    /// The widest tube level of any of its elements.
    pub fn widest_tube(&self) -> u8 {
        let vertices = self.vertices.iter().map(|vertex| vertex.tube);
        let edges = self.edges.iter().map(|edge| edge.tube);
        vertices.chain(edges).fold(0, u8::max)
    }

    /// The widest tube level in the closure of an element.
    #[inline]
    pub fn widest_tube_in(&self, element: LocalElement) -> u8 {
        if self.import_level == 0 {
            return 0;
        }
        let mut widest = self.tube_of(element);
        if element.dim() == 1 {
            for &end in self.edges[element.index()].vertices.iter().flatten() {
                widest = widest.max(self.vertices[end as usize].tube);
            }
        } else if element.dim() == 2 {
            for &(edge, _) in &self.faces[element.index()].edges {
                widest = widest.max(self.widest_tube_in(LocalElement::edge(edge)));
            }
        }
        widest
    }

    /// A box around a face. One on a sphere, a torus or a spline can bulge out of that of its edges.
    fn bounds_of_face(&self, face: &OperandFace, tolerance: f64) -> Bounds {
        if let Some(spline) = face.surface.spline()
            && face.surface.bulges()
        {
            face.bounds.union(&spline.hull())
        } else if face.surface.is_closed() {
            self.region(face, tolerance).bounds(face.bounds)
        } else {
            face.bounds
        }
    }

    /// Visits the edges whose boxes meet `window`, with their indices.
    #[inline]
    pub fn edges_near<'a>(&'a self, window: &Bounds, mut visit: impl FnMut(u32, &'a OperandEdge)) {
        self.edge_search.search(
            &self.edges,
            |edge| edge.bounds,
            window,
            |index, edge| visit(index as u32, edge),
        );
    }

    /// Visits the faces whose boxes meet `window`, with their indices.
    #[inline]
    pub fn faces_near<'a>(&'a self, window: &Bounds, mut visit: impl FnMut(u32, &'a OperandFace)) {
        self.face_search.search(
            &self.faces,
            |face| face.bounds,
            window,
            |index, face| visit(index as u32, face),
        );
    }

    /// Visits the faces whose closure holds `element`.
    #[inline]
    pub fn faces_at(&self, element: LocalElement, mut visit: impl FnMut(u32)) {
        match element.dim() {
            0 => {
                for &face in &self.vertices[element.index()].faces {
                    visit(face);
                }
            }
            1 => {
                for &(face, _) in &self.edges[element.index()].faces {
                    visit(face);
                }
            }
            _ => visit(element.index() as u32),
        }
    }

    /// Whether `part` is in the closure of `whole`.
    #[inline]
    pub fn holds(&self, whole: LocalElement, part: LocalElement) -> bool {
        let index = whole.index() as u32;
        match (whole.dim(), part.dim()) {
            (2, 0) => self.vertices[part.index()].faces.contains(&index),
            (2, 1) => {
                let faces = &self.edges[part.index()].faces;
                faces.iter().any(|(face, _)| *face == index)
            }
            (1, 0) => {
                let ends = self.edges[whole.index()].vertices;
                ends.is_some_and(|ends| ends.contains(&(part.index() as u32)))
            }
            _ => whole == part,
        }
    }

    /// An edge as the border of a face that is on its left, or else on its right.
    #[inline]
    pub(super) fn border(&self, (edge, is_left): (u32, bool)) -> Border<'_> {
        let edge = &self.edges[edge as usize];
        Border {
            span: &edge.span,
            forward: is_left,
            corners: edge.vertices,
            bounds: &edge.bounds,
        }
    }

    /// A face as a part of its surface.
    pub fn region<'a>(&'a self, face: &'a OperandFace, tolerance: f64) -> Region<'a> {
        let borders = face.edges.iter().map(|edge| self.border(*edge));
        Region::new(&face.surface, borders, tolerance).with_area(face.most_area)
    }
}

/// See [`OperandEdge::sharp`].
fn is_sharp(edge: &OperandEdge, faces: &[OperandFace]) -> bool {
    let [(first, _), (second, _)] = edge.faces[..] else {
        return false;
    };
    let first = &faces[first as usize].surface;
    let second = &faces[second as usize].surface;
    // The angle at a spline may change along the edge, so one point does not tell.
    if first.spline().is_some() || second.spline().is_some() {
        return false;
    }
    let (point, _) = edge.span.witness();
    first.normal(&point).cross(&second.normal(&point)).norm() > SMOOTH
}
