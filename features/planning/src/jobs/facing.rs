//! The allowance on each side of the blank, taken by the end of a cutter or by its side.

use locule_geometry::Bounds;
use locule_recognition::raw::Tool;

use super::{Family, Job, Step, Way, Ways, Workshop};
use crate::blank::Direction;
use crate::shop::{Cutter, Kind};

/// How much dearer it is to face a side with the side of an end mill.
const BY_SIDE: f64 = 3.0;

pub(super) fn block(up: Direction, bounds: &Bounds) -> Tool {
    Tool::new(up.view(), up.outline(bounds), up.heights(bounds))
}

impl Workshop<'_> {
    /// The stock on one side, but for `stock` next to the part.
    fn slab(&self, side: Direction, stock: f64) -> Bounds {
        side.between(
            self.blank.bounds,
            [
                side.heights(&self.blank.hull)[1] + stock,
                self.blank.top(side),
            ],
        )
    }

    pub(super) fn facings(&self) -> Vec<Job> {
        let job = |side: Direction| {
            let level = side.heights(&self.blank.hull)[1];
            let is_on = |face: &usize| {
                let face = &self.part.faces[*face];
                face.facing().and_then(|normal| Direction::of(&normal)) == Some(side)
                    && side.heights(&face.bounds)[0] >= level - self.slack
            };
            let faces = (0..self.part.faces.len()).filter(is_on).collect();
            (self.blank.top(side) > level + self.slack).then(|| {
                Job::new(
                    format!("side {side}"),
                    Family::Facing,
                    faces,
                    block(side, &self.slab(side, 0.0)),
                )
            })
        };
        Direction::all().filter_map(job).collect()
    }

    pub(super) fn face(&self, job: &Job) -> Ways {
        let Some(side) = Direction::of(&job.volume.sweep.frame.z) else {
            return Ways::default();
        };
        let (route, whole) = (
            self.longest(job.faces.iter().copied(), Family::Facing),
            self.slab(side, 0.0),
        );
        let way = |up: Direction| {
            let depth = self.blank.top(up) - up.heights(&whole)[0];
            let narrowest = up
                .across()
                .map(|axis| self.blank.size()[axis])
                .into_iter()
                .fold(f64::INFINITY, f64::min);
            let usable = |kind| {
                self.shop.cutters(kind).filter(move |cutter| {
                    cutter.reach() >= depth && !self.is_banned(job, up, cutter.diameter)
                })
            };
            let face_mill = usable(Kind::FaceMill)
                .rev()
                .find(|cutter| cutter.diameter >= narrowest)
                .or(usable(Kind::FaceMill).next());
            let end_mill = usable(Kind::EndMill)
                .find(|cutter| 2.0 * cutter.diameter <= depth)
                .or(usable(Kind::EndMill).next_back());
            let cutter: &Cutter = if up == side {
                face_mill.or(usable(Kind::EndMill).next())
            } else {
                end_mill
            }?;
            let step = |(done, method): (usize, &usize)| {
                let cut = Some(self.slab(side, self.stock(&route, done + 1)))
                    .filter(|cut| side.heights(cut)[0] + self.slack < self.blank.top(side))?;
                let mut room = up.between(cut.padded(cutter.diameter), up.heights(&cut));
                if up != side {
                    room = side.between(
                        room,
                        [0.0, cutter.diameter.max(self.shop.allowance)]
                            .map(|out| side.heights(&cut)[0] + out),
                    );
                }
                Some(Step {
                    method: *method,
                    cutter: cutter.clone(),
                    cut: block(up, &cut),
                    envelope: block(up, &room),
                    floor: up.heights(&cut)[0],
                    nose: self.blank.top(up),
                })
            };
            let steps = route.iter().enumerate().filter_map(step).collect();
            Some(Way {
                up,
                steps,
                left: 0.0,
                is_short: false,
                is_shaded: false,
                cost: if up == side { 1.0 } else { BY_SIDE },
                needs: Vec::new(),
            })
        };
        Ways {
            open: Direction::all()
                .filter(|up| *up != side.opposite() && !route.is_empty())
                .filter_map(way)
                .collect(),
            ..Ways::default()
        }
    }
}
