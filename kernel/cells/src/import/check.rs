//! Refuses indices and surfaces with which no later stage could compute.

use locule_geometry::tolerance::{HEALED, REACH};
use locule_geometry::{Form, Surface};

use super::{Flaw, RawSolid};

/// mm. The largest radius or coordinate of a surface. A nearly flat face that is within [`REACH`]
/// can have its axis or centre far beyond it.
const SURFACE_REACH: f64 = 100.0 * REACH;

pub(super) fn check_indices(raw: &RawSolid) -> Result<(), Flaw> {
    for edge in &raw.edges {
        if edge.ends.iter().any(|end| *end >= raw.vertices.len()) {
            let problem = "the edge ends at a vertex that the solid does not have";
            return Err(Flaw::new(edge.id, problem));
        }
    }
    for face in &raw.faces {
        if face.edges.iter().any(|(edge, _)| *edge >= raw.edges.len()) {
            let problem = "the face has an edge that the solid does not have";
            return Err(Flaw::new(face.id, problem));
        }
        // Each shell has a face, so there are no more shells than faces.
        if face.shell >= raw.faces.len() {
            let problem = "the face is in a shell that the solid does not have";
            return Err(Flaw::new(face.id, problem));
        }
    }
    Ok(())
}

pub(super) fn check_surfaces(raw: &RawSolid) -> Result<(), Flaw> {
    for face in &raw.faces {
        if !has_usable_size(&face.surface) || !has_usable_frame(&face.surface) {
            let problem = "the face's surface has a size that is zero, negative or too large";
            return Err(Flaw::new(face.id, problem));
        }
    }
    Ok(())
}

fn has_usable_size(surface: &Surface) -> bool {
    let is_size = |length: f64| (HEALED..=SURFACE_REACH).contains(&length);
    match surface.form {
        Form::Cylinder { radius } | Form::Sphere { radius } => is_size(radius),
        Form::Cone { radius, sin, cos } => radius.abs() <= REACH && sin > 0.0 && cos > 0.0,
        Form::Torus { major, minor } => is_size(minor) && is_size(major + minor),
        _ => true,
    }
}

/// The y axis is derived from the other two, so it is not a number if they are zero or parallel.
fn has_usable_frame(surface: &Surface) -> bool {
    let mut coordinates = surface.frame.origin.iter().chain(&surface.frame.y);
    coordinates.all(|coordinate| coordinate.abs() <= SURFACE_REACH)
}

#[cfg(test)]
mod tests {
    use locule_geometry::Frame;

    use super::*;
    use crate::import::fixtures::cylinder;

    #[test]
    fn an_index_out_of_range_is_a_flaw() {
        let [mut vertex, mut edge, mut shell] = [cylinder(), cylinder(), cylinder()];
        vertex.edges[1].ends[1] = 2;
        edge.faces[1].edges[0].0 = 3;
        shell.faces[2].shell = usize::MAX;
        for (raw, id) in [(vertex, 1), (edge, 101), (shell, 102)] {
            assert_eq!(crate::import::Brep::new(raw).unwrap_err().id, id);
        }
    }

    #[test]
    fn names_the_face_whose_radius_is_unusable() {
        let mut raw = cylinder();
        assert_eq!(check_surfaces(&raw), Ok(()));
        for radius in [0.0, -2.0, 1e300, f64::NAN] {
            raw.faces[2].surface = Surface::cylinder(Frame::WORLD, radius);
            assert_eq!(check_surfaces(&raw).unwrap_err().id, 102);
        }
    }
}
