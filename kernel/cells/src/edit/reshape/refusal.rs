//! Says in the user's words what could not be resolved.

use crate::Error;
use crate::pipeline::Failure;
use crate::store::{Complex, OperandKey};
use crate::work::distinct;

/// A refusal names at most this many features, and as many faces.
const MOST_NAMED: usize = 12;

pub(super) struct Refusal {
    pub error: Error,
    /// The names of a feature and of its face, for each face that is involved.
    pub faces: Vec<(String, String)>,
}

impl Refusal {
    /// It names the operands of the failure or, unless that knows of two, all those at its `site`.
    pub fn new(complex: &Complex, failure: &Failure, site: &[OperandKey]) -> Self {
        let mut elements = distinct(failure.elements.iter().copied());
        elements.retain(|element| complex.operands.contains(element.operand));
        let mut operands = distinct(elements.iter().map(|element| element.operand));
        if operands.len() < 2 {
            operands = site.to_vec();
        }
        let mut features = Vec::new();
        for key in distinct(operands.iter().map(|operand| complex.feature_of(*operand))) {
            if let Some(record) = complex.features.get(key) {
                features.push(record.feature.name.clone());
            }
        }
        features.truncate(MOST_NAMED);

        let mut faces = Vec::new();
        for element in elements {
            let Some(record) = complex.features.get(complex.feature_of(element.operand)) else {
                continue;
            };
            let boundary = complex.boundary(element.operand);
            boundary.faces_at(element.local, |face| {
                let label = boundary.faces[face as usize].label;
                let title = record.feature.shape.title(label);
                let name = title.map_or_else(|| label.to_string(), str::to_owned);
                faces.push((record.feature.name.clone(), name));
            });
        }
        let mut faces = distinct(faces);
        faces.truncate(MOST_NAMED);

        let error = Error::Unresolved {
            features,
            place: failure.place,
            reason: failure.reason,
        };
        Self { error, faces }
    }
}
