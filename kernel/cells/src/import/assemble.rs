//! Makes a body of parts that need no healing: some faces of a solid, or the cells of a complex.

use std::sync::OnceLock;

use locule_geometry::{Point, Span};
use rustc_hash::FxHashMap;

use super::{Brep, BrepEdge, RawFace, heal};

/// What has become of the places where a solid meets itself.
#[derive(Clone, Debug)]
pub(crate) enum Untangled {
    /// There are none that matter.
    AsItIs,
    /// This boundary has a vertex or an edge at each.
    Replaced(Box<Brep>),
    /// The faces with these ids pass through each other, and could not be intersected.
    Crossed { faces: [u32; 2], place: Point },
}

/// Holds what is worked out when a solid is first built. It plays no part in comparing solids.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memo(OnceLock<Untangled>);

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::ops::Deref for Memo {
    type Target = OnceLock<Untangled>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// A body in the making.
pub(crate) struct Assembler(Brep);

impl Assembler {
    /// One with no faces yet, and with the measures and the colours of `original`.
    pub fn like(original: &Brep) -> Self {
        Self(Brep {
            vertices: Vec::new(),
            edges: Vec::new(),
            faces: Vec::new(),
            face_areas: Vec::new(),
            apexes: Vec::new(),
            untangled: Memo(OnceLock::from(Untangled::AsItIs)),
            appearance: original.appearance.clone(),
            gap: 0.0,
            volume: original.volume,
            area: original.area,
        })
    }

    pub fn add_vertex(&mut self, point: Point) -> u32 {
        self.0.vertices.push(point);
        self.0.vertices.len() as u32 - 1
    }

    pub fn add_edge(&mut self, id: u32, span: Span, vertices: Option<[u32; 2]>) -> usize {
        self.0.edges.push(BrepEdge {
            id,
            span,
            vertices,
            faces: Vec::new(),
            gap: 0.0,
            end_gaps: [0.0; 2],
        });
        self.0.edges.len() - 1
    }

    /// Adds a face with this `area`, which has the `lone` vertices inside it.
    pub fn add_face(&mut self, face: RawFace, area: f64, lone: &[u32]) {
        let index = self.0.faces.len();
        for &(edge, _) in &face.edges {
            self.0.edges[edge].faces.push(index);
        }
        self.0
            .apexes
            .extend(lone.iter().map(|vertex| (index, *vertex)));
        self.0.faces.push(face);
        self.0.face_areas.push(area);
    }

    /// The body with its gaps measured, unless it has no face.
    pub fn finish(mut self) -> Option<Brep> {
        heal::measure_gaps(&mut self.0);
        (!self.0.faces.is_empty()).then_some(self.0)
    }
}

impl Brep {
    pub(crate) fn face_id(&self, index: usize) -> u32 {
        self.faces[index].id
    }

    /// Some of its `faces` as a sheet. Their edges keep the gaps that they have in the solid.
    pub(crate) fn sheet_of(&self, faces: &[usize]) -> Self {
        let mut sheet = Assembler::like(self);
        let (mut vertices, mut edges) = (FxHashMap::default(), FxHashMap::default());
        let mut copy_vertex = |sheet: &mut Assembler, old: u32| {
            *vertices
                .entry(old)
                .or_insert_with(|| sheet.add_vertex(self.vertices[old as usize]))
        };
        for &index in faces {
            let mut face = self.faces[index].clone();
            for (edge, _) in &mut face.edges {
                let old = &self.edges[*edge];
                *edge = *edges.entry(*edge).or_insert_with(|| {
                    let ends = old
                        .vertices
                        .map(|ends| ends.map(|end| copy_vertex(&mut sheet, end)));
                    let new = sheet.add_edge(old.id, old.span.clone(), ends);
                    sheet.0.edges[new].gap = old.gap;
                    sheet.0.edges[new].end_gaps = old.end_gaps;
                    new
                });
            }
            let mut lone = Vec::new();
            for &(_, vertex) in self.apexes.iter().filter(|(face, _)| *face == index) {
                lone.push(copy_vertex(&mut sheet, vertex));
            }
            sheet.add_face(face, self.face_areas[index], &lone);
        }
        Self {
            gap: self.gap,
            volume: 0.0,
            ..sheet.0
        }
    }
}
