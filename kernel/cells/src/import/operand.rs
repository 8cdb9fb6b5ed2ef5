//! Places an imported solid as the boundary of an operand, and chooses its import levels.

use locule_geometry::Frame;
use locule_geometry::tolerance::{GAP_COVER, LEAST_COVER, SPLINE_GAP};

use super::{Brep, Untangled};
use crate::operand::{Boundary, Interior, Label};
use crate::tolerance::ToleranceLevel;

/// Relative to the shortest edge: the widest tolerance that keeps its two ends well apart.
const SHORT_EDGE_SHARE: f64 = 0.4;

/// The radius of a tube or a ball is this many times its gap, where there is room.
const TUBE_COVER: f64 = 2.0;

impl Brep {
    /// Its boundary when it is placed in `frame`, in a model with this `tolerance`. `label` names a
    /// face by its id.
    pub(crate) fn boundary(
        &self,
        frame: &Frame,
        label: fn(u32) -> Label,
        tolerance: f64,
    ) -> Boundary {
        if let Some(Untangled::Replaced(skin)) = self.untangled.get() {
            let mut boundary = skin.boundary(frame, label, tolerance);
            boundary.appearance.clone_from(&self.appearance);
            return boundary;
        }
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
            boundary.faces[index].most_area = self.face_areas[index];
            while let Some(&(_, vertex)) = apexes.next_if(|(face, _)| *face == index) {
                boundary.add_apex(vertex);
            }
        }
        debug_assert!(apexes.next().is_none(), "apexes are in face order");
        self.set_import_levels(&mut boundary, tolerance);
        if self.is_sheet() {
            return boundary.finish(Interior::None, tolerance);
        }
        boundary.finish(Interior::Shell, tolerance)
    }

    /// Gives the faces a tolerance that covers small gaps, and each vertex and edge one that covers
    /// its own.
    fn set_import_levels(&self, boundary: &mut Boundary, tolerance: f64) {
        let level_for = |wanted: f64| ToleranceLevel::import_level_for(wanted, tolerance);
        boundary.import_level = level_for(self.face_tolerance(tolerance));
        if TUBE_COVER * self.gap <= tolerance {
            return;
        }
        // A short edge keeps its ends apart, as far as their gaps allow.
        let mut room = vec![f64::INFINITY; self.vertices.len()];
        for edge in &self.edges {
            if let Some(chord) = self.chord(edge) {
                for &end in edge.vertices.iter().flatten() {
                    room[end as usize] = room[end as usize].min(SHORT_EDGE_SHARE * chord);
                }
            }
        }
        for (index, gap) in self.vertex_gaps().into_iter().enumerate() {
            let radius = (TUBE_COVER * gap).min(room[index]).max(LEAST_COVER * gap);
            boundary.vertices[index].tube = level_for(radius);
        }
        for (edge, placed) in self.edges.iter().zip(&mut boundary.edges) {
            placed.tube = level_for(TUBE_COVER * edge.gap);
            for &end in edge.vertices.iter().flatten() {
                let ball = boundary.vertices[end as usize].tube;
                placed.tube = placed.tube.min(ball);
            }
        }
        // Tubes and balls are looked for only on an operand whose own level is not 0.
        boundary.import_level = boundary.import_level.max(boundary.widest_tube().min(1));
    }

    /// The tolerance in millimetres of its faces, in a model with this `tolerance`.
    fn face_tolerance(&self, tolerance: f64) -> f64 {
        // Without splines, it is rounded up to a power of two times the model's.
        let gap = self.gap.min(SPLINE_GAP);
        let mut wanted = GAP_COVER * gap;
        if !self.has_splines() {
            wanted = tolerance * (wanted / tolerance).log2().ceil().exp2();
        }
        // A short edge keeps its ends apart, as far as the gap allows.
        let chords = self.edges.iter().filter_map(|edge| self.chord(edge));
        let shortest = chords.fold(f64::INFINITY, f64::min);
        wanted
            .min(SHORT_EDGE_SHARE * shortest)
            .max(LEAST_COVER * gap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::fixtures::{cone, tetrahedron};
    use crate::operand::{LocalElement, Locator};
    use crate::tolerance::Tolerances;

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

    #[test]
    fn a_wide_gap_widens_only_its_own_edge_and_the_ends_of_that() {
        let mut brep = Brep::new(tetrahedron()).unwrap();
        (brep.gap, brep.edges[0].gap) = (0.01, 0.01);
        let boundary = brep.boundary(&Frame::WORLD, Label::Entity, 1e-7);
        let tolerances = Tolerances::new(1e-7);
        let level = ToleranceLevel::of_import(boundary.import_level);
        let is_wide = |tube: u8| tolerances.at(level.with_tube(tube)) >= 0.02;
        assert!(tolerances.at(level) < 2e-4);
        assert_eq!(
            boundary
                .edges
                .iter()
                .filter(|edge| is_wide(edge.tube))
                .count(),
            1
        );
        assert_eq!(
            boundary
                .vertices
                .iter()
                .filter(|vertex| is_wide(vertex.tube))
                .count(),
            2
        );

        // A point is on the wide edge from much farther away than on any other.
        let locate = |edge: usize| {
            let (point, tangent) = boundary.edges[edge].span.witness();
            let beside = point + Frame::about(point, tangent).x * 0.01;
            Locator::new(&boundary, &beside, &tolerances, level)
                .within(LocalElement::edge(edge as u32))
        };
        assert_eq!([locate(0), locate(1)], [Some(LocalElement::edge(0)), None]);
    }
}
