//! Finds the old face that something new lies in, while the old faces are still whole.

use locule_geometry::{Bounds, Point};

use crate::inspect::face_holding;
use crate::pipeline::Failure;
use crate::pipeline::step6_faces::Fingerprint;
use crate::store::{Complex, Element, FaceKey, Key, Support};

/// The old faces near the fresh operands, sorted by their supports.
pub(super) struct OldFaces(Vec<(Fingerprint, FaceKey)>);

impl OldFaces {
    pub fn near(complex: &Complex, windows: &[Bounds]) -> Self {
        let mut faces = Vec::new();
        for face in complex.faces_near(windows) {
            faces.push((Fingerprint::of(&complex.faces[face].support), face));
        }
        faces.sort_unstable();
        Self(faces)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The old face at `point`, where a face is going to have this `support`. It is unset if all of
    /// that is fresh.
    pub fn face_at(
        &self,
        complex: &Complex,
        support: &[Element],
        point: &Point,
    ) -> Result<FaceKey, Failure> {
        let mut old = Support::from_slice(support);
        old.retain(|face| !complex.operands.is_fresh(face.operand));
        if old.is_empty() {
            return Ok(FaceKey::UNSET);
        }
        let wanted = Fingerprint::of(&old);
        let start = self.0.partition_point(|(other, _)| *other < wanted);
        let end = self.0.partition_point(|(other, _)| *other <= wanted);
        let candidates = self.0[start..end].iter().map(|(_, face)| *face);
        face_holding(complex, point, candidates)
            .ok_or_else(|| Failure::new(*point, &old, "a new edge lies in no face"))
    }
}
