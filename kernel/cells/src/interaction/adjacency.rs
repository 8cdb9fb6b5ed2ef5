//! Complete adjacency, after Chen (2007), section 4.3.5.

use rustc_hash::FxHashSet;

use crate::store::{CellKey, Complex, FaceKey, FeatureKey};

/// Whether a connected area of the boundary of `feature` on one surface consists of faces that both of
/// `pair`, the smaller first, own.
pub(super) fn is_complete(complex: &Complex, pair: [FeatureKey; 2], feature: FeatureKey) -> bool {
    let owned = complex
        .cells_owned(pair[0], 2)
        .into_iter()
        .filter(|face| complex.owns(pair[1], *face));
    let shared: Vec<FaceKey> = owned.map(|face| FaceKey(face.slot())).collect();
    let bounds_feature = |face: FaceKey| {
        face.sides()
            .into_iter()
            .filter(|side| complex.owns(feature, CellKey::Solid(complex.solid_at(*side))))
            .count()
            == 1
    };
    let mut seen = FxHashSet::default();
    shared.iter().any(|&start| {
        let (mut pending, mut complete) = (vec![start], seen.insert(start));
        pending.truncate(usize::from(complete));
        while let Some(face) = pending.pop() {
            for fin in complex
                .coedges_of(face)
                .flat_map(|run| &complex.edges[run.edge()].fins)
            {
                if fin.surface == complex.faces[face].surface && bounds_feature(fin.face) {
                    match shared.binary_search(&fin.face) {
                        Ok(_) => pending.extend(seen.insert(fin.face).then_some(fin.face)),
                        Err(_) => complete = false,
                    }
                }
            }
        }
        complete
    })
}
