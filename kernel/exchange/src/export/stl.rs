//! Binary STL.

use locule_geometry::Vector;

use super::ExportedBody;
use crate::{Mesh, Result};

pub(super) fn write(bodies: &[ExportedBody], mesh: &Mesh) -> Result<Vec<u8>> {
    let mut bytes = format!("{:84}", "Locule, millimetres").into_bytes();
    let mut count = 0u32;
    for triangle in bodies
        .iter()
        .flat_map(|body| &body.sides)
        .flat_map(|side| side.triangles(mesh))
    {
        let [a, b, c] = triangle.map(|corner| mesh.points[corner as usize].coords);
        let rounded = [a, b, c].map(|corner| corner.map(|part| part as f32 + 0.0));
        // A triangle that rounding has closed up leaves its neighbours joined to each other.
        if rounded[0] != rounded[1] && rounded[1] != rounded[2] && rounded[2] != rounded[0] {
            let normal = (b - a)
                .cross(&(c - a))
                .try_normalize(0.0)
                .unwrap_or(Vector::zeros())
                .map(|part| part as f32);
            bytes.extend(
                [normal]
                    .iter()
                    .chain(&rounded)
                    .flatten()
                    .flat_map(|part| part.to_le_bytes())
                    .chain([0, 0]),
            );
            count += 1;
        }
    }
    bytes[80..84].copy_from_slice(&count.to_le_bytes());
    Ok(bytes)
}
