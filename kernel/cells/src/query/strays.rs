//! Finds the solids that hold *strays*: edges that are on no face, and vertices that are on no edge
//! and no face. No record links a stray to the solid around it, so that is found by position.

use rustc_hash::FxHashMap;

use crate::Model;
use crate::inspect::solid_holding;
use crate::store::{CellKey, Complex, SolidKey};

/// The strays inside each solid.
#[derive(Clone, Debug)]
pub(crate) struct Strays(FxHashMap<SolidKey, Vec<CellKey>>);

impl Strays {
    fn new(complex: &Complex) -> Self {
        let mut strays: FxHashMap<SolidKey, Vec<CellKey>> = FxHashMap::default();
        let mut file = |cell: CellKey| {
            if let Some(solid) = host(complex, cell) {
                strays.entry(solid).or_default().push(cell);
            }
        };
        for (key, edge) in complex.edges.iter() {
            if edge.fins.is_empty() {
                file(CellKey::Edge(key));
            }
        }
        for (key, vertex) in complex.vertices.iter() {
            if vertex.edges.is_empty() {
                file(CellKey::Vertex(key));
            }
        }
        Self(strays)
    }
}

/// The owned solid around `cell`, if that is a stray.
pub(super) fn host(complex: &Complex, cell: CellKey) -> Option<SolidKey> {
    let point = complex.stray_point(cell)?;
    if !complex.above(cell).is_empty() {
        return None;
    }
    let owners = complex.operands_around(&point, complex.support_of(cell));
    if owners.is_empty() {
        return None;
    }
    solid_holding(complex, &point, &owners)
}

/// The first call after an edit scans the model.
pub(super) fn strays_in(model: &Model, solid: SolidKey) -> &[CellKey] {
    // The scan may run on rayon, and so must not hold the lock.
    let Strays(by_solid) = model.strays.get().unwrap_or_else(|| {
        let strays = Strays::new(&model.complex);
        model.strays.get_or_init(|| strays)
    });
    by_solid.get(&solid).map_or(&[], Vec::as_slice)
}
