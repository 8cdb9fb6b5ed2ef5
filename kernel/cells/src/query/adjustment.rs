//! What the tolerance did.

use locule_geometry::tolerance::ROUNDING;

use super::Member;
use crate::Model;

/// A place where the model differs from its features as given, by about the tolerance or less.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Adjustment<'a> {
    /// A face was put on the nearly identical surface of another face.
    Merged {
        /// The feature whose face moved.
        feature: Member<'a>,
        /// The name of the face.
        face: String,
        /// A bound on how far it moved, in millimetres.
        gap: f64,
    },
    /// A feature was near a contact that the model's tolerance could not decide, and was given another.
    Tolerance {
        /// The feature.
        feature: Member<'a>,
        /// The tolerance that holds for its contacts, in millimetres.
        tolerance: f64,
    },
}

impl Model {
    /// The faces that were moved by more than rounding, and the features that needed another tolerance.
    pub fn adjustments(&self) -> Vec<Adjustment<'_>> {
        let (complex, mut found) = (&self.complex, Vec::new());
        for feature in self.features() {
            let operands = complex.features[feature.key].operands.iter().map(|operand| &complex.operands[*operand]);
            let rung = operands.clone().map(|operand| operand.rung).max().filter(|rung| *rung > 0);
            found.extend(rung.map(|rung| Adjustment::Tolerance { feature, tolerance: complex.tolerance_on(rung) }));
            for (patch, carrier) in operands.flat_map(|operand| operand.boundary.patches.iter().zip(&operand.carriers))
            {
                let gap = patch.surface.deviation(complex.surface(carrier.surface), &patch.bounds);
                let magnitude =
                    patch.bounds.magnitude().max(complex.surface(carrier.surface).frame.origin.coords.amax());
                if gap > 8.0 * ROUNDING * magnitude {
                    found.push(Adjustment::Merged { feature, face: patch.label.to_string(), gap });
                }
            }
        }
        found
    }
}
