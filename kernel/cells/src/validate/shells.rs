//! Checks that the sides of each solid close up, and enclose its volume.

use locule_geometry::tolerance::MEASURE;

use super::{Verdict, require, widest_tolerance};
use crate::inspect::volume_of;
use crate::store::{CellKey, Complex, Edge, FaceKey, SolidKey};

pub(super) fn check(complex: &Complex, cell: CellKey) -> Verdict {
    match cell {
        CellKey::Edge(key) => check_wedges(complex, &complex.edges[key]),
        CellKey::Solid(key) if key != SolidKey::OUTSIDE => check_volume(complex, key),
        _ => Ok(()),
    }
}

/// Shells are closed if the two sides that bound each wedge of space around an edge are in one
/// solid.
fn check_wedges(complex: &Complex, edge: &Edge) -> Verdict {
    for index in 0..edge.fins.len() {
        let [a, b] = edge.wedge(index);
        require(
            complex.solid_at(a) == complex.solid_at(b),
            "has a wedge between the sides of two solids, so their shells are open",
        )?;
    }
    Ok(())
}

fn check_volume(complex: &Complex, key: SolidKey) -> Verdict {
    let solid = &complex.solids[key];
    let volume = volume_of(complex, complex.sides_of(key));
    let sides = complex.sides_of(key);
    let slack: f64 = sides.map(|side| volume_slack(complex, side.face())).sum();
    require(solid.sides.len() > 0 && volume > -slack, "is inside out")?;
    // An infinite volume would allow itself an infinite error.
    require(
        volume.is_finite() && (solid.volume - volume).abs() <= MEASURE * volume.abs() + slack,
        "does not have the volume that its faces enclose",
    )
}

/// The error in mm³ that `face` may cause. Faces that were merged across a gap close up only to
/// within it, over the whole of the operand's face.
fn volume_slack(complex: &Complex, face: FaceKey) -> f64 {
    let source = complex.faces[face].support[0];
    let boundary = &complex.operands[source.operand].boundary;
    let size = boundary.faces[source.local.index()].bounds.diameter();
    widest_tolerance(complex, CellKey::Face(face)) * size * size
}
