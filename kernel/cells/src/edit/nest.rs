//! Nests sewn shells. Whether two of them meet is found by building them as a model.

use std::sync::Arc;

use locule_geometry::Frame;

use crate::import::{Brep, Nested, RawSolid, nest_with};
use crate::shape::Import;
use crate::{Error, Feature, Model, Shape};

/// The solids that the closed `shells` bound.
pub fn nest(shells: &[RawSolid]) -> Nested {
    nest_with(shells, meets_another)
}

/// Shells that meet have a vertex, an edge or a face in common.
fn meets_another(solids: &[Arc<Brep>]) -> Option<Vec<bool>> {
    let mut features = Vec::with_capacity(solids.len());
    for (index, solid) in solids.iter().enumerate() {
        let import = Import {
            solids: vec![(solid.clone(), Frame::WORLD)],
            ..Import::default()
        };
        features.push(Feature::add(
            index.to_string(),
            Shape::Imported(import.into()),
        ));
    }
    let complex = match Model::build(features) {
        Ok(model) => model.complex,
        // The reader reports this as its own internal error, and does not blame the file.
        Err(error @ Error::Internal { .. }) => panic!("{error}"),
        Err(_) => return None,
    };
    // The features were stored in their order.
    let mut meets = vec![false; solids.len()];
    for cell in (0..3).flat_map(|dim| complex.cells_of_dim(dim)) {
        let support = complex.support_of(cell);
        if support.len() > 1 {
            for element in support {
                meets[complex.feature_of(element.operand).0 as usize] = true;
            }
        }
    }
    Some(meets)
}
