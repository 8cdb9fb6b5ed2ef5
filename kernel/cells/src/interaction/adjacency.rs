//! Complete adjacency, after Chen (2007), section 4.3.5.
//!
//! An *area* of a feature is a largest set of its boundary faces that are on one surface and are
//! connected across edges.

use rustc_hash::FxHashSet;

use crate::store::{CellKey, Complex, FaceKey, FeatureKey};

/// Whether some area of `feature` consists only of `shared` faces, which ascend.
pub(super) fn is_complete(complex: &Complex, feature: FeatureKey, shared: &[CellKey]) -> bool {
    let mut seen = FxHashSet::default();
    for cell in shared {
        let start = FaceKey(cell.slot());
        if seen.insert(start) && area_is_shared(complex, feature, shared, start, &mut seen) {
            return true;
        }
    }
    false
}

/// Spreads over the shared faces from `start`. It goes on after meeting a face that is not shared,
/// so that no face of this area is taken for the start of another.
fn area_is_shared(
    complex: &Complex,
    feature: FeatureKey,
    shared: &[CellKey],
    start: FaceKey,
    seen: &mut FxHashSet<FaceKey>,
) -> bool {
    let surface = complex.faces[start].surface;
    let mut is_shared = true;
    let mut pending = vec![start];
    while let Some(face) = pending.pop() {
        for coedge in complex.coedges_of(face) {
            for fin in &complex.edges[coedge.edge()].fins {
                if fin.surface != surface || !bounds_feature(complex, fin.face, feature) {
                    continue;
                }
                if shared.binary_search(&CellKey::Face(fin.face)).is_err() {
                    is_shared = false;
                } else if seen.insert(fin.face) {
                    pending.push(fin.face);
                }
            }
        }
    }
    is_shared
}

/// Whether `feature` owns the solid on just one side of `face`.
fn bounds_feature(complex: &Complex, face: FaceKey, feature: FeatureKey) -> bool {
    let owns = |side| complex.owns(feature, CellKey::Solid(complex.solid_at(side)));
    let [front, back] = face.sides();
    owns(front) != owns(back)
}
