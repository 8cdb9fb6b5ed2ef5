//! What the ways of a job depend on. While that stays the same, they are kept from the last plan.

use std::hash::{Hash, Hasher};

use locule_geometry::Bounds;
use rustc_hash::FxHasher;

use super::{Family, Job, Workshop};
use crate::tolerance::SAME_SIZE;

impl Workshop<'_> {
    /// Sums up a job, its routes, and the faces that are in line with it.
    pub(super) fn key(&self, job: &Job) -> u64 {
        let rounded = |values: &[f64]| {
            values
                .iter()
                .map(|value| (value / SAME_SIZE).round() as i64)
                .collect::<Vec<_>>()
        };
        let sketch = |bounds: &Bounds| {
            rounded(&[bounds.min.coords.as_slice(), bounds.max.coords.as_slice()].concat())
        };
        let (own, mut hasher) = (job.volume.bounds(), FxHasher::default());
        let room = own.padded(if job.family == Family::Hole {
            self.slack
        } else {
            self.shop
                .cutters
                .first()
                .map_or(0.0, |cutter| cutter.diameter)
        });
        let in_line = |bounds: &Bounds| {
            (0..3)
                .filter(|axis| {
                    bounds.min[*axis] <= room.max[*axis] && room.min[*axis] <= bounds.max[*axis]
                })
                .count()
        };
        let is_near = |face: &usize| {
            !self.is_self_contained(job) && in_line(&self.part.faces[*face].bounds) >= 2
        };
        let mut faces: Vec<_> = (0..self.routes.len())
            .filter(|face| job.faces.contains(face) || is_near(face))
            .map(|face| {
                (
                    sketch(&self.part.faces[face].bounds),
                    self.part.faces[face].surface.kind(),
                    job.faces.contains(&face).then(|| &self.routes[face]),
                )
            })
            .collect();
        if job.family == Family::Facing {
            faces.iter_mut().for_each(|face| face.0.clear());
        }
        faces.sort();
        faces.dedup();
        let bans: Vec<_> = self
            .bans
            .iter()
            .filter(|ban| ban.job == job.name)
            .map(|ban| (ban.up, ban.diameter.to_bits()))
            .collect();
        (
            &job.name,
            sketch(&own),
            sketch(&self.blank.bounds),
            sketch(&self.blank.hull),
            faces,
            bans,
        )
            .hash(&mut hasher);
        hasher.finish()
    }

    /// Whether the ways of a job follow from its own faces and the blank.
    fn is_self_contained(&self, job: &Job) -> bool {
        job.family == Family::Facing
            || job.is_bare
                && job.family == Family::Milling
                && job.sweeps.iter().all(|tool| self.is_plain(tool))
    }
}
