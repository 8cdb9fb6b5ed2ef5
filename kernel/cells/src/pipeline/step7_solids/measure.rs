//! Measures each finished shell, tells outer shells from cavities, and finds their owners.

use locule_geometry::Bounds;
use locule_geometry::tolerance::{FIT, contact_zone};

use super::SHELLS_GRAIN;
use super::shells::Shells;
use crate::inspect::Witness;
use crate::pipeline::pass::FEW_SIDES;
use crate::pipeline::{Halt, Pass};
use crate::store::{Complex, FaceKey, Owners, SideKey, SolidKey};

/// Relative to the cube of its diameter, and to its noise: the least volume of a shell that is
/// surely no sliver.
const STOUT: f64 = 1e-4;
const STOUT_NOISE: f64 = 100.0;

pub(super) struct Shell<'a> {
    pub set: u32,
    pub sides: &'a [SideKey],
    pub parent: SolidKey,
    /// Negative for a cavity.
    pub volume: f64,
    pub is_outer: bool,
    pub bounds: Bounds,
    pub witness: Witness,
    /// Those of the solid that its sides face.
    pub owners: Owners,
}

pub(super) fn finished_shells<'a>(
    pass: &Pass,
    shells: &'a Shells,
) -> Result<Vec<Vec<Shell<'a>>>, Halt> {
    let finished = shells.finished();
    pass.each(
        &finished,
        SHELLS_GRAIN,
        |&(set, sides), all: &mut Vec<_>| {
            all.push(measure(pass.complex(), shells, set, sides));
            Ok(())
        },
    )
}

fn measure<'a>(complex: &Complex, shells: &Shells, set: u32, sides: &'a [SideKey]) -> Shell<'a> {
    let origin = complex.faces[sides[0].face()].bounds.centre();
    let (mut volume, mut noise, mut has_inside) = (0.0, 0.0, false);
    let mut bounds = Bounds::EMPTY;
    for &side in sides {
        let face = &complex.faces[side.face()];
        bounds = bounds.union(&face.bounds);
        // A face with this shell on both its sides, such as a sheet, adds nothing to the volume.
        if shells.set_of(side.opposite()) != Some(set) {
            volume += complex.volume_share(side, &origin);
            noise += complex.area(side.face()).abs() * complex.tolerance_of(&face.support);
            has_inside = true;
        }
    }
    let witness = Witness::new(complex, sides[0]);
    Shell {
        set,
        sides,
        parent: shells.parent_of(set),
        volume,
        is_outer: has_inside && !is_clearly_negative(complex, sides, volume, noise, &bounds),
        bounds,
        owners: witness.owners(complex),
        witness,
    }
}

/// Whether a volume is negative by more than its error.
///
/// The volume of a sliver is noise, and can have either sign. A cavity surrounds a whole feature, so
/// it is never a sliver. The first, cheap bound on the error is the `noise` from the tolerance.
fn is_clearly_negative(
    complex: &Complex,
    sides: &[SideKey],
    volume: f64,
    noise: f64,
    bounds: &Bounds,
) -> bool {
    if volume > -noise {
        return false;
    }
    // The bound below is loose on a wide surface with gaps, and is not needed for a stout shell.
    let size = bounds.diameter();
    if -volume > STOUT * size.powi(3)
        && -volume > STOUT_NOISE * noise
        && size > contact_zone(complex.tolerance())
    {
        return true;
    }
    let mut greatest = volume + noise;
    for side in sides.iter().take(FEW_SIDES) {
        greatest += volume_error(complex, side.face());
        if greatest > 0.0 {
            return false;
        }
    }
    true
}

/// A bound on the error in a face's share of a volume, from rounding and from vertices that are off
/// its surface or its edges.
fn volume_error(complex: &Complex, key: FaceKey) -> f64 {
    let (face, surface) = (&complex.faces[key], complex.face_surface(key));
    let mut gaps = 0.0;
    for coedge in complex.coedges_of(key).take(FEW_SIDES) {
        let edge = &complex.edges[coedge.edge()];
        for (&end, is_start) in edge.vertices().iter().zip([true, false]) {
            let point = complex.vertices[end].point;
            gaps += surface.distance(&point).abs() + (edge.span.tip(is_start) - point).norm();
        }
    }
    // A curved face is integrated from its surface's axis or centre, so that is its lever.
    let size = if surface.is_plane() {
        face.bounds.diameter()
    } else {
        2.0 * surface.girth(&face.bounds.centre())
    };
    (gaps + FIT * size) * size * size
}
