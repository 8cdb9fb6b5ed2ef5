//! Reflects a solid before it is healed, for a mirrored instance.

use locule_cells::raw::RawSolid;
use locule_geometry::{Frame, Vector};

/// The reflection in the xz plane, as a left-handed frame.
const REFLECTION: Frame = Frame {
    y: Vector::new(0.0, -1.0, 0.0),
    ..Frame::WORLD
};

/// Negates every y of `solid`, and keeps its faces looking outwards.
pub(super) fn mirror(solid: &mut RawSolid) {
    for vertex in &mut solid.vertices {
        *vertex = REFLECTION.place(vertex);
    }
    for edge in &mut solid.edges {
        edge.carrier = edge.carrier.as_ref().map(|span| span.placed(&REFLECTION));
    }
    for face in &mut solid.faces {
        face.surface = face.surface.placed(&REFLECTION);
        if face.surface.spline().is_some() {
            // Its normal is the cross product of two reflected tangents, which points the other way.
            face.reversed = !face.reversed;
        } else {
            // An analytic surface is symmetric in its own xz plane, so turning its y round makes
            // its frame right-handed again, and changes neither its points nor its normals.
            face.surface.frame.y = -face.surface.frame.y;
        }

        // A reflection exchanges left and right, so each loop runs the other way.
        face.edges.reverse();
        for (_, forward) in &mut face.edges {
            *forward = !*forward;
        }
    }
}
