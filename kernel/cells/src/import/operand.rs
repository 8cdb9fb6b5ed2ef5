//! Places an imported solid as the boundary of an operand, and chooses its import level.

use locule_geometry::Frame;
use locule_geometry::tolerance::{GAP_COVER, LEAST_COVER};

use super::Brep;
use crate::operand::{Boundary, Interior, Label};
use crate::tolerance::ToleranceLevel;

/// Relative to the shortest edge: the widest tolerance that keeps its two ends well apart.
const SHORT_EDGE_SHARE: f64 = 0.4;

impl Brep {
    /// Its boundary when it is placed in `frame`, in a model with this `tolerance`. `label` names a
    /// face by its id.
    pub(crate) fn boundary(
        &self,
        frame: &Frame,
        label: fn(u32) -> Label,
        tolerance: f64,
    ) -> Boundary {
        let mut boundary =
            Boundary::with_capacity(self.vertices.len(), self.edges.len(), self.faces.len());
        boundary.appearance.clone_from(&self.appearance);
        for vertex in &self.vertices {
            boundary.add_vertex(frame.place(vertex));
        }
        for edge in &self.edges {
            boundary.add_edge(edge.span.placed(frame), edge.vertices);
        }
        let mut apexes = self.apexes.iter().peekable();
        for (index, face) in self.faces.iter().enumerate() {
            let edges = face.edges.iter();
            let edges = edges.map(|&(edge, forward)| (edge as u32, forward));
            let surface = face.surface.placed(frame);
            boundary.add_face(surface, face.reversed, edges, label(face.id));
            while let Some(&(_, vertex)) = apexes.next_if(|(face, _)| *face == index) {
                boundary.add_apex(vertex);
            }
        }
        debug_assert!(apexes.next().is_none(), "apexes are in face order");
        boundary.import_level =
            ToleranceLevel::import_level_for(self.wanted_tolerance(tolerance), tolerance);
        if self.is_sheet() {
            return boundary.finish(Interior::None, tolerance);
        }
        boundary.finish(Interior::Shell, tolerance)
    }

    /// The tolerance in millimetres that covers its gap, in a model with this `tolerance`.
    fn wanted_tolerance(&self, tolerance: f64) -> f64 {
        // Without splines, it is rounded up to a power of two times the model's.
        let mut wanted = GAP_COVER * self.gap;
        if !self.has_splines() {
            wanted = tolerance * (wanted / tolerance).log2().ceil().exp2();
        }
        // A short edge keeps its ends apart, as far as the gap allows.
        let chords = self.edges.iter().filter_map(|edge| self.chord(edge));
        let shortest = chords.fold(f64::INFINITY, f64::min);
        wanted
            .min(SHORT_EDGE_SHARE * shortest)
            .max(LEAST_COVER * self.gap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::cone;

    #[test]
    fn the_import_level_covers_the_gap() {
        let mut brep = Brep::new(cone()).unwrap();
        let boundary = brep.boundary(&Frame::WORLD, Label::Entity, 1e-7);
        assert_eq!(boundary.import_level, 0);
        assert_eq!(boundary.faces[1].apexes[..], [0]);
        assert_eq!(boundary.faces[1].label, Label::Entity(101));
        // Four gaps are 40 tolerances, which round up to six doublings of four levels each.
        brep.gap = 1e-6;
        let boundary = brep.boundary(&Frame::WORLD, Label::Entity, 1e-7);
        assert_eq!(boundary.import_level, 24);
    }
}
