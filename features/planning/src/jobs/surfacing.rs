//! Slanted and curved walls, milled with a ball that runs along them.

use locule_geometry::planar::{Vector2, area, extent, left, polygon};
use locule_recognition::raw::{On, Segment, Tool};

use super::holes::run_of_walls;
use super::{CLEAR, Job, PAST, Region, Step, Way, Workshop};
use crate::blank::Direction;
use crate::shop::{Cutter, Kind};
use crate::tolerance::{ALIGNED, SAME_AREA, TANGENT};

/// How much dearer a ball is than an end mill that is as long.
const BY_BALL: f64 = 4.0;

impl Workshop<'_> {
    /// The section that a ball of `radius` sweeps when it is brought down on some walls, from the height `top` along `up`.
    fn ball_section(
        &self,
        walls: &[Segment],
        up: &Vector2,
        top: f64,
        radius: f64,
    ) -> Option<Region> {
        let (first, last, right) = (walls[0], walls[walls.len() - 1], -left(up));
        // Beyond a wall's end the ball runs on along its tangent, which is in the air at a convex edge.
        let [before, after] = [
            first.from - left(&first.normal(0.0)) * (PAST * radius),
            last.to + left(&last.normal(1.0)) * (PAST * radius),
        ];
        let [start, end] = [
            before - right * (CLEAR * radius),
            after + right * (CLEAR * radius),
        ];
        let ceiling = top.max(start.dot(up)).max(end.dot(up)) + 3.0 * radius;
        let raised = |spot: Vector2| spot + up * (ceiling - spot.dot(up));
        let rest = polygon(
            &[
                last.to,
                after,
                end,
                raised(end),
                raised(start),
                start,
                before,
                first.from,
            ],
            On::VirtualFace,
        );
        Region {
            loops: vec![walls.iter().chain(&rest[..7]).copied().collect()],
        }
        .swept(radius, 0.0, On::VirtualFace, self.slack)?
        .components()
        .into_iter()
        .next()
    }

    fn balled(&self, job: &Job, tool: &Tool, up: Direction, cutter: &Cutter) -> Option<Way> {
        let (sweep, plane, top, radius) = (
            tool.sweep,
            tool.sweep.plane(0.0),
            self.blank.top(up),
            cutter.radius(),
        );
        let way = plane.components(&up.vector()).xy();
        (way.norm() >= ALIGNED.cos() && (!sweep.is_turned || way.x.abs() <= ALIGNED))
            .then_some(())?;
        let walls = run_of_walls(&tool.outline)?;
        let rise = |side: &Segment, at: f64| -side.normal(at).dot(&way);
        let is_sloped = walls
            .iter()
            .any(|side| (TANGENT..ALIGNED.cos()).contains(&rise(side, 0.47)));
        (is_sloped
            && walls
                .iter()
                .all(|side| rise(side, 0.0).min(rise(side, 1.0)) >= -TANGENT))
        .then_some(())?;
        let base = plane.origin.coords.dot(&up.vector());
        let section = self
            .ball_section(&walls, &way, top - base, radius)?
            .loops
            .swap_remove(0);
        let floor = base + extent(&section, &way)[0];
        (top - floor <= cutter.reach() && !self.is_banned(job, up, cutter.diameter))
            .then_some(())?;
        let inner = extent(&section, &Vector2::x())[0];
        (!sweep.is_turned || inner > self.slack).then_some(())?;
        let (mut cut, overrun) = (
            Tool::new(sweep, section, tool.range),
            if sweep.is_turned {
                (radius / (inner + radius)).asin()
            } else {
                radius
            },
        );
        let reached = |cut: &Tool| {
            if cut.is_ring() {
                cut.clone()
            } else {
                cut.with_range([cut.range[0] - overrun, cut.range[1] + overrun])
            }
        };
        let middle = 0.5 * (tool.range[0] + tool.range[1]);
        for (end, sign) in [(0, -1.0), (1, 1.0)]
            .into_iter()
            .filter(|_| !tool.is_ring())
        {
            let far = tool.range[end] + sign * overrun;
            if !self
                .obstacles
                .is_clear(&cut.with_range([middle.min(far), middle.max(far)]), &[])
            {
                cut.range[end] -= sign * overrun;
            }
        }
        let share = (cut.range[1] - cut.range[0]) / (tool.range[1] - tool.range[0]);
        (share > 0.0 && self.obstacles.is_clear(&reached(&cut), &[])).then_some(())?;
        let cleared = Region::within(tool.outline.clone())
            .intersection(&Region::within(cut.outline.clone()), self.slack)?
            .area();
        let length = (tool.range[1] - tool.range[0])
            * if sweep.is_turned {
                walls[0].from.x
            } else {
                1.0
            };
        let step = Step {
            method: self.shop.method("surfacing"),
            cutter: cutter.clone(),
            envelope: reached(&cut),
            cut,
            floor,
            nose: top,
        };
        let (left, cost) = (
            (area(&tool.outline) - share * cleared) * length,
            BY_BALL * (top - floor) / cutter.diameter,
        );
        Some(Way {
            up,
            steps: vec![step],
            left: if left > SAME_AREA * cleared * length {
                left
            } else {
                0.0
            },
            is_short: false,
            is_shaded: false,
            cost,
            needs: Vec::new(),
        })
    }

    /// From each direction that sees all of a job's walls, the way with the largest ball that leaves the least.
    pub(super) fn surfaced(&self, job: &Job) -> Vec<Way> {
        let best = |tool: &Tool, up: Direction| {
            let mut best: Option<Way> = None;
            for cutter in self.shop.cutters(Kind::BallMill) {
                if best.as_ref().is_none_or(|best| best.left > 0.0) {
                    best = self
                        .balled(job, tool, up, cutter)
                        .filter(|way| best.as_ref().is_none_or(|best| way.left < best.left))
                        .or(best);
                }
            }
            best
        };
        let sweeps = job.sweeps.iter().filter(|_| {
            job.is_bare && self.longest(job.faces.iter().copied(), job.family).len() == 1
        });
        sweeps
            .flat_map(|tool| Direction::all().filter_map(move |up| best(tool, up)))
            .collect()
    }
}
