//! Jobs for the stock that no recognised volume accounts for.
//!
//! Points of that stock vote for a direction and a floor. The job is all that a cutter sees there above that floor.

use locule_geometry::sorting::CompactSort;
use locule_geometry::{Point, Vector};
use locule_recognition::raw::{On, Role};

use super::milling::prism;
use super::{Family, Job, Region, Workshop};
use crate::blank::Direction;
use crate::tolerance::descending;

const POINTS: usize = 1200;
const MOST_JOBS: usize = 16;
/// How many floors are tried from each direction.
const FLOORS_TRIED: usize = 12;
/// Steps whose multiples fill a cube evenly: the powers of the inverse of the root of x⁴ = x + 1.
const STRIDE: Vector = Vector::new(
    0.819_172_513_396_164_4,
    0.671_043_606_703_789_2,
    0.549_700_477_901_970_3,
);

impl Workshop<'_> {
    /// Points of the air that is in no job that can be done: some all over the part's box, and one before each such face.
    fn strays(&self, jobs: &[Job]) -> Vec<Point> {
        let (hull, planned) = (
            self.blank.hull,
            jobs.iter().filter(|job| !job.ways.open.is_empty()),
        );
        let spread = (1..=POINTS).map(|k| {
            hull.min
                + (STRIDE * k as f64)
                    .map(f64::fract)
                    .component_mul(&(hull.max - hull.min))
        });
        let faces = (0..self.part.faces.len())
            .filter(|face| !planned.clone().any(|job| job.faces.contains(face)));
        let before = faces
            .map(|face| &self.part.faces[face])
            .map(|face| face.inner() + face.normal(&face.inner()) * (0.02 * face.area.sqrt()));
        let volumes: Vec<_> = planned
            .clone()
            .map(|job| (job.volume.bounds(), job))
            .collect();
        let is_taken = |point: &Point| {
            volumes.iter().any(|(bounds, job)| {
                bounds.contains(point)
                    && job.volume.holds(point, 0.0)
                    && (!job.ways.open[0].is_shaded
                        || job.ways.open[0]
                            .steps
                            .iter()
                            .any(|step| step.cut.holds(point, 0.0)))
            })
        };
        spread
            .chain(before)
            .filter(|point| {
                hull.contains(point)
                    && !is_taken(point)
                    && !self
                        .part
                        .model
                        .cell_at(*point)
                        .is_some_and(|cell| cell.is_material())
            })
            .collect()
    }

    /// The floors to try from one direction, from the lowest.
    fn floors(&self, up: Direction) -> Vec<f64> {
        let [bottom, brim] = up.heights(&self.blank.hull);
        let mut shadows: Vec<_> = self
            .shadows(up, bottom)
            .filter(|shadow| shadow.top < brim - self.slack)
            .collect();
        shadows.compact_sort_by_key(|shadow| descending(shadow.region.area()));
        let mut floors = vec![bottom];
        for top in shadows.iter().map(|shadow| shadow.top) {
            floors.extend(
                (floors.len() < FLOORS_TRIED
                    && floors.iter().all(|known| (known - top).abs() > self.slack))
                .then_some(top),
            );
        }
        floors.compact_sort_by(f64::total_cmp);
        floors
    }

    fn seen_job(&self, up: Direction, floor: f64, points: &[Point], jobs: &[Job]) -> Option<Job> {
        let (hull, view) = (Region::within(up.outline(&self.blank.hull)), up.view());
        let regions: Vec<&Region> = [&hull]
            .into_iter()
            .chain(self.shadows(up, floor).map(|shadow| &shadow.region))
            .collect();
        let votes = |piece: &Region| {
            points
                .iter()
                .filter(|point| piece.contains(&view.spot(point)))
                .count()
        };
        let free = Region::combine(&regions, self.slack, |has| !(1..regions.len()).any(has))?;
        let mut piece = free.components().into_iter().rev().max_by_key(votes)?;
        for segment in piece.loops.iter_mut().flatten() {
            segment.tag = On::VirtualFace;
        }
        let volume = prism(up, piece, [floor, up.heights(&self.blank.hull)[1]]);
        let is_made = |index: &usize| {
            let face = &self.part.faces[*index];
            let is_free = !jobs
                .iter()
                .any(|job| !job.ways.open.is_empty() && job.faces.contains(index));
            is_free
                && !matches!(view.role(face, self.slack), None | Some(Role::Floor(1, _)))
                && volume.holds(
                    &(face.inner() + face.normal(&face.inner()) * (4.0 * self.slack)),
                    self.slack,
                )
        };
        let faces = (0..self.part.faces.len()).filter(is_made).collect();
        Some(Job::new(
            Self::numbered("clearing", true, jobs),
            Family::Milling,
            faces,
            volume,
        ))
    }

    /// Adds jobs for what `jobs` leave out, each after `plan` has found its ways.
    pub(super) fn add_remainder(&self, jobs: &mut Vec<Job>, mut plan: impl FnMut(&mut Job)) {
        let points = self.strays(jobs);
        // From each direction, a point is seen down to the highest thing in its line, if that is below it.
        let cover = |up: Direction, point: &Point| {
            let over = self
                .shadows(up, f64::NEG_INFINITY)
                .filter(|shadow| shadow.region.contains(&up.view().spot(point)));
            over.map(|shadow| shadow.top)
                .fold(f64::NEG_INFINITY, f64::max)
        };
        let mut offers: Vec<(Direction, f64, Vec<usize>)> = Vec::new();
        for up in Direction::all().filter(|_| !points.is_empty()) {
            let covers: Vec<f64> = points.iter().map(|point| cover(up, point)).collect();
            let sees = |floor: f64| {
                (0..points.len())
                    .filter(|k| {
                        covers[*k] <= floor + self.slack && up.view().level(&points[*k]) > floor
                    })
                    .collect()
            };
            offers.extend(
                self.floors(up)
                    .into_iter()
                    .map(|floor| (up, floor, sees(floor))),
            );
        }
        for _ in 0..MOST_JOBS {
            // Of two that see as much, the shallower is better.
            let merit = |offer: &(Direction, f64, Vec<usize>)| {
                (offer.2.len(), descending(self.blank.top(offer.0) - offer.1))
            };
            let Some(best) = (0..offers.len())
                .max_by_key(|offer| merit(&offers[*offer]))
                .filter(|best| !offers[*best].2.is_empty())
            else {
                break;
            };
            let (up, floor, voters) = offers[best].clone();
            let Some(mut job) = self.seen_job(
                up,
                floor,
                &voters.iter().map(|k| points[*k]).collect::<Vec<_>>(),
                jobs,
            ) else {
                offers[best].2.clear();
                continue;
            };
            plan(&mut job);
            let halves = super::halved(job.clone());
            let is_cut = |k: &usize| {
                halves
                    .iter()
                    .flat_map(|job| job.ways.open.iter().take(1))
                    .flat_map(|way| &way.steps)
                    .any(|step| step.cut.holds(&points[*k], 0.0))
            };
            let cut: Vec<usize> = (0..points.len()).filter(is_cut).collect();
            let gains = cut
                .iter()
                .any(|k| offers.iter().any(|offer| offer.2.contains(k)));
            offers
                .iter_mut()
                .for_each(|offer| offer.2.retain(|k| !cut.contains(k)));
            let count = offers[best].2.len();
            offers[best]
                .2
                .retain(|k| !job.volume.holds(&points[*k], -self.slack));
            if !gains && offers[best].2.len() == count {
                offers[best].2.clear();
            }
            jobs.extend(halves.into_iter().filter(|_| gains));
        }
    }
}
