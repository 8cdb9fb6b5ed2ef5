//! The jobs of the volumes that recognition finds.

use locule_geometry::sorting::CompactSort;
use locule_recognition::Volume;
use locule_recognition::raw::{On, Segment, Tool};

use super::{Family, Job, Workshop};
use crate::blank::Direction;
use crate::tolerance::descending;

impl Workshop<'_> {
    /// Whether the end of a tool that faces `up` reaches the outside of the part's box.
    pub(super) fn is_open(&self, tool: &Tool, up: Direction) -> bool {
        up.heights(&tool.bounds())[1] >= up.heights(&self.blank.hull)[1] - self.slack
    }

    /// Whether only its own walls and the stock bound a tool, and its walls are square to that.
    pub(super) fn is_plain(&self, tool: &Tool) -> bool {
        let is_square = |side: &Segment| {
            let normal = side.normal(0.0);
            side.arc.is_some()
                || Direction::of(&tool.sweep.frame.vector(normal.x, normal.y, 0.0)).is_some()
        };
        !tool.sweep.is_turned
            && tool
                .outline
                .iter()
                .all(|side| side.tag != On::VirtualFace && is_square(side))
    }

    /// `name`, with a number after it if one of `jobs` has it.
    pub(super) fn numbered(name: &str, always: bool, jobs: &[Job]) -> String {
        let named = |number: usize| {
            if number == 1 && !always {
                name.to_owned()
            } else {
                format!("{name} {number}")
            }
        };
        (1..)
            .map(named)
            .find(|name| jobs.iter().all(|job| job.name != *name))
            .unwrap_or_default()
    }

    pub(super) fn recognised(&self, mut volumes: Vec<Volume>) -> Vec<Job> {
        let area = |face: &usize| self.part.faces[*face].area;
        volumes.sort_by_cached_key(|volume| descending(volume.faces.iter().map(area).sum()));
        let mut jobs: Vec<Job> = Vec::new();
        for volume in volumes {
            let Some(tool) = volume.tool.clone() else {
                continue;
            };
            let mut largest = volume.faces.clone();
            largest.compact_sort_by_key(|face| {
                (
                    self.part.faces[*face].surface.is_plane() && tool.disc().is_some(),
                    descending(area(face)),
                )
            });
            let feature = largest
                .first()
                .and_then(|face| self.design.wanted[*face].feature.as_deref());
            let name = Self::numbered(
                feature.unwrap_or(volume.class().name()),
                feature.is_none(),
                &jobs,
            );
            let mut job = Job::new(name, Family::Milling, volume.faces.clone(), tool);
            job.is_bare = volume.standing.is_empty();
            job.sweeps = volume.sweeps.clone();
            if job.is_bare && self.is_hole(&job, volume.class()) {
                job.family = Family::Hole;
            }
            jobs.push(job);
        }
        jobs
    }
}
