//! Reports where the tolerance made the model differ from its features as given.

use locule_geometry::tolerance::{CLOSED_GAP, ROUNDING};

use super::{Cell, Member};
use crate::Model;
use crate::inspect::closed_gap;
use crate::store::CellKey;
use crate::tolerance::ToleranceLevel;

/// Relative to a coordinate: a gap no wider than this is rounding, and is not reported.
const NOISE: f64 = 8.0 * ROUNDING;

/// A place where the model differs from its features as given, by about the tolerance or by
/// about the rounding of their numbers.
///
/// ```
/// # use locule_cells::{Adjustment, Feature, Model, Shape};
/// // The lid is less than a tolerance above the box, so the two share a face.
/// let model = Model::build([
///     Feature::add("box", Shape::cuboid(9.0, 9.0, 9.0)),
///     Feature::add("lid", Shape::cuboid(9.0, 9.0, 1.0)).at(0.0, 0.0, 9.0 + 5e-8),
/// ])?;
/// let Adjustment::Merged { gap, .. } = model.adjustments()[0] else {
///     panic!("no face was merged");
/// };
/// assert!((gap - 5e-8).abs() < 1e-12);
/// # Ok::<(), locule_cells::Error>(())
/// ```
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
    /// A feature was given another tolerance: it was imported with wider gaps, or is near a contact
    /// that the model's could not decide.
    Tolerance {
        /// The feature.
        feature: Member<'a>,
        /// The tolerance that holds for its contacts, in millimetres.
        tolerance: f64,
    },
    /// A feature was moved, so that contacts which it nearly made are exact.
    #[non_exhaustive]
    Moved {
        /// The feature.
        feature: Member<'a>,
        /// A bound on how far any of its points moved, in millimetres.
        distance: f64,
    },
}

impl Model {
    /// The faces and vertices that were merged across more than rounding, and the features that
    /// were moved or needed another tolerance.
    pub fn adjustments(&self) -> Vec<Adjustment<'_>> {
        let mut found = Vec::new();
        for feature in self.features() {
            add_changed_tolerance(feature, &mut found);
            add_merged_faces(feature, &mut found);
            if let Some(distance) = distance_moved(feature) {
                found.push(Adjustment::Moved { feature, distance });
            }
        }
        for (key, vertex) in self.complex.vertices.iter() {
            // A vertex of one operand alone is where that operand put it.
            if vertex.support.len() > 1
                && let Some(gap) = closed_gap(&self.complex, key, CLOSED_GAP)
            {
                let vertex = self.view(CellKey::Vertex(key));
                found.push(Adjustment::Contact { vertex, gap });
            }
        }
        found
    }

    /// The features that were moved, each with how far. It looks at no cell.
    #[doc(hidden)]
    pub fn moved_features(&self) -> Vec<(Member<'_>, f64)> {
        let moved = |feature| Some((feature, distance_moved(feature)?));
        self.features().filter_map(moved).collect()
    }

    /// The features that needed a wider tolerance than the model's, each with its own. Unlike
    /// [`adjustments`](Self::adjustments), it looks at no cell.
    #[doc(hidden)]
    pub fn widened_tolerances(&self) -> Vec<(Member<'_>, f64)> {
        let (mut changed, mut widened) = (Vec::new(), Vec::new());
        for feature in self.features() {
            add_changed_tolerance(feature, &mut changed);
        }
        for adjustment in changed {
            if let Adjustment::Tolerance { feature, tolerance } = adjustment
                && tolerance > self.tolerance()
            {
                widened.push((feature, tolerance));
            }
        }
        widened
    }
}

fn distance_moved(feature: Member) -> Option<f64> {
    let complex = &feature.model.complex;
    let operands = complex.features[feature.key].operands.iter();
    let motions = operands.filter_map(|operand| complex.boundary(*operand).motion.as_ref());
    motions.map(|motion| motion.distance).reduce(f64::max)
}

fn add_changed_tolerance<'a>(feature: Member<'a>, found: &mut Vec<Adjustment<'a>>) {
    let complex = &feature.model.complex;
    let mut level = ToleranceLevel::default();
    for &operand in &complex.features[feature.key].operands {
        let operand = &complex.operands[operand];
        level = level
            .max(operand.level)
            .with_tube(operand.boundary.widest_tube());
    }
    if level != ToleranceLevel::default() {
        let tolerance = complex.tolerance_at(level);
        found.push(Adjustment::Tolerance { feature, tolerance });
    }
}

fn add_merged_faces<'a>(feature: Member<'a>, found: &mut Vec<Adjustment<'a>>) {
    let complex = &feature.model.complex;
    for &operand in &complex.features[feature.key].operands {
        let operand = &complex.operands[operand];
        for (face, carrier) in operand.boundary.faces.iter().zip(&operand.carriers) {
            let shared = complex.surface(carrier.surface);
            let gap = face.surface.deviation(shared, &face.bounds);
            let magnitude = face
                .bounds
                .magnitude()
                .max(shared.frame.origin.coords.amax());
            if gap > NOISE * magnitude {
                let face = face.label.to_string();
                found.push(Adjustment::Merged { feature, face, gap });
            }
        }
    }
}
