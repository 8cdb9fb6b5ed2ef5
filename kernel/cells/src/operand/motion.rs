//! Moves a boundary rigidly.

use locule_geometry::{Bounds, Frame};

use super::{Boundary, Interior};

/// All the moves that a boundary has made.
#[derive(Clone, Debug)]
pub(crate) struct Motion {
    pub frame: Frame,
    /// mm. A bound on how far they have moved any of its points.
    pub distance: f64,
}

impl Boundary {
    /// A copy that is placed in `motion`, which moves it by at most `distance`, for a model with this
    /// `tolerance`.
    pub fn moved(&self, motion: &Frame, distance: f64, tolerance: f64) -> Self {
        let mut moved = self.clone();
        for vertex in &mut moved.vertices {
            vertex.point = motion.place(&vertex.point);
        }
        for edge in &mut moved.edges {
            edge.span = edge.span.placed(motion);
            edge.bounds = edge.span.bounds();
        }
        for face in &mut moved.faces {
            face.surface = face.surface.placed(motion);
            let edges = face.edges.iter();
            face.bounds = Bounds::of(edges.map(|(edge, _)| moved.edges[*edge as usize].bounds));
            for &apex in &face.apexes {
                face.bounds = face.bounds.with(moved.vertices[apex as usize].point);
            }
        }
        if distance > 0.0 {
            let earlier = self.motion.as_deref();
            moved.motion = Some(Box::new(Motion {
                frame: earlier.map_or(*motion, |earlier| earlier.frame.placed(motion)),
                distance: distance + earlier.map_or(0.0, |earlier| earlier.distance),
            }));
        }
        let mut interior = std::mem::take(&mut moved.interior);
        if let Interior::Extruded { frame, .. } | Interior::Revolved { frame, .. } = &mut interior {
            *frame = frame.placed(motion);
        }
        moved.finish(interior, tolerance)
    }
}
