//! Which solid or face holds a point.
//!
//! Where one of several is known to hold it, the largest is found by elimination and never read.
//! That keeps the cost of an edit from growing with the stock.

use locule_geometry::{Bounds, Point, Span};
use smallvec::SmallVec;

use crate::parity::{self, RayCrossings};
use crate::store::{Complex, FaceKey, OperandKey, SideKey, SolidKey};

/// Whether `point` is enclosed by the faces of `sides`, which make closed shells within `bounds`.
/// `None` if every ray grazes something.
pub(crate) fn encloses(
    complex: &Complex,
    sides: impl Iterator<Item = SideKey> + Clone,
    bounds: &Bounds,
    point: &Point,
) -> Option<bool> {
    if !bounds.contains(point) {
        return Some(false);
    }
    let cast = |ray: &Span| {
        let direction = ray.heading(point);
        let mut crossings = RayCrossings::default();
        for side in sides.clone() {
            let bounds = complex.faces[side.face()]
                .bounds
                .padded(complex.tolerance());
            let within_box = bounds.clip(point, &direction, [ray.start, ray.end]);
            if within_box.is_none() {
                continue;
            }
            let cast = complex.region(side.face()).cast(ray);
            if cast.grazes {
                crossings.grazes = true;
                break;
            }
            crossings.count += cast.hits.len();
        }
        crossings
    };
    let parity = parity::classify(point, bounds, 1, &cast);
    parity.is_certain.then_some(parity.is_inside)
}

/// The solid, the void or the outside that holds `point`, given its owners. The point is on no face.
pub(crate) fn solid_holding(
    complex: &Complex,
    point: &Point,
    owners: &[OperandKey],
) -> Option<SolidKey> {
    let mut candidates = complex.solids_around(point, owners);
    candidates.sort_unstable_by_key(|key| (complex.solids[*key].sides.len(), *key));
    let largest = if owners.is_empty() {
        SolidKey::OUTSIDE
    } else {
        candidates.pop()?
    };
    for key in candidates {
        let bounds = &complex.solids[key].bounds;
        if encloses(complex, complex.sides_of(key), bounds, point)? {
            return Some(key);
        }
    }
    Some(largest)
}

/// The face among `candidates` that holds `point`, given that one does.
pub(crate) fn face_holding(
    complex: &Complex,
    point: &Point,
    candidates: impl Iterator<Item = FaceKey>,
) -> Option<FaceKey> {
    let mut near: SmallVec<[FaceKey; 4]> = SmallVec::new();
    for key in candidates {
        let face = &complex.faces[key];
        // The point and the face's edges may each be a tolerance off.
        let tolerance = complex.tolerance_of(&face.support).max(complex.tolerance());
        if face.bounds.distance(point) <= 2.0 * tolerance {
            near.push(key);
        }
    }
    near.sort_unstable_by_key(|face| (complex.boundary_size(*face), *face));
    let largest = near.pop()?;
    for face in near {
        if complex.region(face).contains(point) {
            return Some(face);
        }
    }
    Some(largest)
}
