//! What the tolerance did.

use locule_geometry::tolerance::{CLOSED_GAP, ROUNDING};

use super::{Cell, Member};
use crate::Model;
use crate::store::{CellKey, Complex, VertexKey};
use crate::tolerance::ToleranceLevel;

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
    /// A vertex was put on a face that it misses.
    Contact {
        /// The vertex.
        vertex: Cell<'a>,
        /// Its distance from the farthest of its faces, in millimetres.
        gap: f64,
    },
    /// A feature was given another tolerance: it was imported with wider gaps, or is near a contact that the
    /// model's could not decide.
    Tolerance {
        /// The feature.
        feature: Member<'a>,
        /// The tolerance that holds for its contacts, in millimetres.
        tolerance: f64,
    },
}

impl Complex {
    /// How far a vertex is from its faces, if that is more than rounding and this `share` of the tolerance.
    pub(crate) fn closed_gap(&self, key: VertexKey, share: f64) -> Option<f64> {
        let point = &self.vertices[key].point;
        let gaps = self
            .faces_at(key)
            .map(|face| self.surface(self.faces[face].surface).distance(point).abs());
        Some(gaps.fold(0.0, f64::max))
            .filter(|gap| *gap > share * self.tolerance() + 8.0 * ROUNDING * point.coords.amax())
    }
}

impl Model {
    /// The faces and vertices that were merged across more than rounding, and the features that needed another tolerance.
    pub fn adjustments(&self) -> Vec<Adjustment<'_>> {
        let (complex, mut found) = (&self.complex, Vec::new());
        for feature in self.features() {
            let operands = complex.features[feature.key]
                .operands
                .iter()
                .map(|operand| &complex.operands[*operand]);
            let rung = operands
                .clone()
                .map(|operand| operand.level)
                .reduce(ToleranceLevel::max)
                .filter(|rung| *rung != ToleranceLevel::default());
            found.extend(rung.map(|rung| Adjustment::Tolerance {
                feature,
                tolerance: complex.tolerance_at(rung),
            }));
            for (patch, carrier) in
                operands.flat_map(|operand| operand.boundary.faces.iter().zip(&operand.carriers))
            {
                let gap = patch
                    .surface
                    .deviation(complex.surface(carrier.surface), &patch.bounds);
                let magnitude = patch
                    .bounds
                    .magnitude()
                    .max(complex.surface(carrier.surface).frame.origin.coords.amax());
                if gap > 8.0 * ROUNDING * magnitude {
                    found.push(Adjustment::Merged {
                        feature,
                        face: patch.label.to_string(),
                        gap,
                    });
                }
            }
        }
        for (key, _) in complex
            .vertices
            .iter()
            .filter(|(_, vertex)| vertex.support.len() > 1)
        {
            let contact = |gap| Adjustment::Contact {
                vertex: self.view(CellKey::Vertex(key)),
                gap,
            };
            found.extend(complex.closed_gap(key, CLOSED_GAP).map(contact));
        }
        found
    }
}
