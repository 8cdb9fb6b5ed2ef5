//! Drilling, boring and countersinking: a cutter whose own outline is the hole's.

use std::f64::consts::TAU;

use locule_geometry::planar::{self, Circle, Limit, Line, Vector2, clip, extent, polygon};
use locule_geometry::{Bounds, Frame, Point};
use locule_recognition::Class;
use locule_recognition::raw::{On, Role, Segment, Sweep, Tool};

use super::{Family, Hindrance, Job, Refusal, Step, Way, Ways, Workshop};
use crate::blank::Direction;
use crate::route::is_bore;
use crate::shop::{Cutter, Kind};
use crate::tolerance::{ALIGNED, TANGENT};

/// The length of a drill's point over its radius: that of 118 degrees.
const POINT: f64 = 0.6009;

/// A hole as a cutter sees it, in (radius, height).
#[derive(Clone)]
struct Bore {
    up: Direction,
    sweep: Sweep,
    /// From the lowest point outwards and up.
    wall: Vec<Segment>,
    kind: Kind,
    is_through: bool,
}

fn chain(spots: &[[f64; 2]]) -> Vec<Segment> {
    spots
        .windows(2)
        .map(|pair| Segment::straight(pair[0].into(), pair[1].into(), On::Wall(0)))
        .collect()
}

/// The walls of an outline as one run, if they are one and do not close.
pub(super) fn run_of_walls(outline: &[Segment]) -> Option<Vec<Segment>> {
    let is_wall = |index: usize| matches!(outline[index % outline.len()].tag, On::Wall(_));
    let mut starts = (1..=outline.len()).filter(|index| is_wall(*index) && !is_wall(index - 1));
    let start = starts.next().filter(|_| starts.next().is_none())?;
    Some(
        (start..)
            .take_while(|index| is_wall(*index))
            .map(|index| outline[index % outline.len()])
            .collect(),
    )
}

impl Bore {
    fn radius(&self) -> f64 {
        extent(&self.wall, &Vector2::x())[1]
    }

    fn floor(&self) -> f64 {
        self.wall[0].from.y
    }

    /// All that the cutter passes through on its way down from `top`.
    fn tool(&self, top: f64, slack: f64) -> Tool {
        let (first, last) = (self.wall[0].from, self.wall[self.wall.len() - 1].to);
        let rest = polygon(
            &[
                last,
                Vector2::new(last.x, top),
                Vector2::new(0.0, top),
                Vector2::new(0.0, first.y),
                first,
            ],
            On::Stock,
        );
        let outline = self
            .wall
            .iter()
            .chain(&rest[..4])
            .filter(|side| side.length() > slack)
            .copied()
            .collect();
        Tool::new(self.sweep, outline, [0.0, TAU])
    }
}

impl Workshop<'_> {
    fn bore(&self, job: &Job, up: Direction) -> Option<Bore> {
        let (tool, view) = (&job.volume, up.view());
        let rise = Some(tool.sweep.frame.z.dot(&up.vector()))
            .filter(|rise| rise.abs() >= ALIGNED.cos())?
            .signum();
        let centre = view.spot(&tool.sweep.point(
            &tool.disc().map_or(Vector2::zeros(), |disc| disc.centre),
            0.0,
        ));
        let sweep = Sweep::about(Frame {
            origin: view.point(&centre, 0.0),
            ..view.frame
        });
        let [low, high] = up.heights(&self.part_bounds(&job.faces));
        let is_through = !job.faces.iter().any(|face| {
            matches!(
                view.role(&self.part.faces[*face], self.slack),
                Some(Role::Floor(..))
            )
        });
        if let Some(Circle { radius, .. }) = tool.disc() {
            let flat = Bore {
                up,
                sweep,
                wall: chain(&[[radius, low], [radius, high]]),
                kind: Kind::FlatDrill,
                is_through,
            };
            return self
                .obstacles
                .is_clear(&flat.tool(self.blank.top(up), self.slack), &[])
                .then(|| self.pointed(flat));
        }
        let base = tool.sweep.frame.origin.coords.dot(&up.vector());
        let moved = |spot: Vector2| Vector2::new(spot.x, base + rise * spot.y);
        let side = |side: &Segment| Segment {
            from: moved(side.from),
            to: moved(side.to),
            arc: side.arc.map(|(circle, turn)| {
                (
                    Circle {
                        centre: moved(circle.centre),
                        ..circle
                    },
                    rise * turn,
                )
            }),
            tag: side.tag,
        };
        let mut wall: Vec<Segment> = run_of_walls(&tool.outline)
            .filter(|_| tool.is_ring())?
            .iter()
            .map(side)
            .collect();
        if rise < 0.0 {
            wall = planar::reversed(&wall);
        }
        // A cone is cut only as wide as its face goes.
        let widest = job
            .faces
            .iter()
            .flat_map(|face| &self.part.faces[*face].points)
            .map(|point| sweep.spot(point).x)
            .fold(0.0, f64::max);
        if let Some(last) = wall.last_mut().filter(|last| {
            last.arc.is_none() && last.to.x > widest + self.slack && last.from.x < widest
        }) {
            *last = last.piece(0.0, (widest - last.from.x) / (last.to.x - last.from.x));
        }
        let is_visible = |side: &Segment| {
            [0.0, 1.0]
                .iter()
                .all(|at| side.normal(*at).x >= -TANGENT && side.normal(*at).y <= TANGENT)
        };
        let kind = if job.faces.iter().any(|face| is_bore(self.design, *face)) {
            Kind::Drill
        } else {
            Kind::Countersink
        };
        let bore = Bore {
            up,
            sweep,
            wall,
            kind,
            is_through: false,
        };
        (bore.wall.iter().all(is_visible)
            && self
                .obstacles
                .is_clear(&bore.tool(self.blank.top(up), self.slack), &[]))
        .then_some(bore)
    }

    /// A through hole, with a drill's point beyond it if there is room for one.
    fn pointed(&self, flat: Bore) -> Bore {
        let (radius, [low, high]) = (flat.radius(), extent(&flat.wall, &Vector2::y()));
        let drilled = Bore {
            wall: chain(&[[0.0, low - POINT * radius], [radius, low], [radius, high]]),
            kind: Kind::Drill,
            ..flat.clone()
        };
        if flat.is_through
            && self
                .obstacles
                .is_clear(&drilled.tool(self.blank.top(flat.up), self.slack), &[])
        {
            drilled
        } else {
            flat
        }
    }

    fn part_bounds(&self, faces: &[usize]) -> Bounds {
        Bounds::of(faces.iter().map(|face| self.part.faces[*face].bounds))
    }

    fn sized(&self, kind: Kind, diameter: f64) -> Option<Cutter> {
        let fits = |cutter: &&Cutter| {
            cutter.diameter - self.slack <= diameter
                && diameter <= cutter.largest.unwrap_or(cutter.diameter) + self.slack
        };
        self.shop.cutters(kind).find(fits).map(|cutter| Cutter {
            diameter,
            largest: None,
            ..cutter.clone()
        })
    }

    /// Whether a job is one for a cutter that plunges.
    pub(super) fn is_hole(&self, job: &Job, class: Class) -> bool {
        let is_round = job.volume.sweep.is_turned
            || matches!(
                class,
                Class::ThroughHole | Class::BlindHole | Class::Counterbore
            );
        let is_bored = self.longest(job.faces.iter().copied(), Family::Hole).len() > 1;
        let has_cutter = |bore: Bore| {
            is_bored && bore.kind != Kind::Countersink
                || self.sized(bore.kind, 2.0 * bore.radius()).is_some()
        };
        is_round
            && Direction::all()
                .filter_map(|up| self.bore(job, up))
                .any(has_cutter)
    }

    /// The height to which the holder has to come down, and the points of the blank that it then reaches.
    fn nose(&self, bore: &Bore, cutter: &Cutter, reach: f64) -> Option<(f64, Vec<Point>)> {
        let (nose, top, radius) = (
            bore.floor() + reach,
            self.blank.top(bore.up),
            0.5 * cutter.holder,
        );
        if nose >= top {
            return Some((top, Vec::new()));
        }
        let clearance = self.shop.rules.clearance;
        let holder = Bore {
            wall: chain(&[
                [radius + clearance, nose - clearance],
                [radius + clearance, top],
            ]),
            ..bore.clone()
        };
        let points = (0..=40).flat_map(|k| {
            [nose, 0.5 * (nose + top), top - self.slack].map(|height| {
                bore.sweep.point(
                    &Vector2::new(radius * (f64::from(k) / 40.0).sqrt(), height),
                    2.4 * f64::from(k),
                )
            })
        });
        self.obstacles
            .is_clear(&holder.tool(top, self.slack), &[])
            .then(|| {
                (
                    nose,
                    points
                        .filter(|point| self.blank.bounds.contains(point))
                        .collect(),
                )
            })
    }

    /// The way that makes a bore, or why there is none.
    fn drilled(&self, job: &Job, bore: &Bore) -> Result<Way, Refusal> {
        let (up, top, rules) = (bore.up, self.blank.top(bore.up), &self.shop.rules);
        let walls = job
            .faces
            .iter()
            .copied()
            .filter(|_| bore.kind != Kind::Countersink);
        let (route, mut way) = (
            self.longest(walls, Family::Hole),
            Way {
                up,
                steps: Vec::new(),
                left: 0.0,
                is_short: false,
                is_shaded: false,
                cost: 0.0,
                needs: Vec::new(),
            },
        );
        let refusal = |rule, hindrance, why| Refusal {
            up,
            rule,
            hindrance,
            why,
        };
        for (done, method) in route.iter().enumerate() {
            let (kind, radius) = (
                if done == 0 {
                    bore.kind
                } else {
                    Kind::BoringBar
                },
                bore.radius() - self.stock(&route, done + 1),
            );
            // A bar opens out a hole that is larger than any drill.
            let largest = self
                .shop
                .cutters(kind)
                .map(|cutter| 0.5 * cutter.largest.unwrap_or(cutter.diameter))
                .fold(0.0, f64::max);
            let radius = if done == 0 && route.len() > 1 {
                radius.min(largest)
            } else {
                radius
            };
            let missing = || {
                refusal(
                    "cutters",
                    Hindrance::NoCutter,
                    format!("there is no {} of {:.3} mm", kind.name(), 2.0 * radius),
                )
            };
            let cutter = self.sized(kind, 2.0 * radius).ok_or_else(missing)?;
            let own = if done > 0 && bore.is_through {
                Bore {
                    wall: bore.wall[bore.wall.len() - 1..].to_vec(),
                    ..bore.clone()
                }
            } else {
                bore.clone()
            };
            let (rule, ratio) = if done == 0 {
                ("drill_ratio", rules.drill_ratio)
            } else {
                ("boring_ratio", rules.boring_ratio)
            };
            let reach = if kind == Kind::Countersink {
                cutter.reach()
            } else {
                cutter.reach().min(ratio * cutter.diameter)
            };
            let long = || {
                refusal(
                    rule,
                    Hindrance::TooDeep,
                    format!(
                        "from {up} the {} is {:.1} diameters long, and may be {ratio}",
                        kind.name(),
                        (top - own.floor()) / cutter.diameter
                    ),
                )
            };
            let is_banned = self.is_banned(job, up, cutter.diameter);
            let (nose, needs) = self
                .nose(&own, &cutter, reach)
                .filter(|_| !is_banned)
                .ok_or_else(long)?;
            let mut cut = own.tool(top, self.slack);
            if radius < bore.radius() - self.slack {
                cut.outline = clip(
                    &cut.outline,
                    &Limit::HalfPlane(
                        Line {
                            normal: Vector2::x(),
                            offset: radius,
                        },
                        On::VirtualFace,
                    ),
                    self.slack,
                );
            }
            way.cost =
                (top - own.floor()) / cutter.diameter * if needs.is_empty() { 1.0 } else { 2.0 };
            way.needs.extend(needs);
            way.steps.push(Step {
                method: *method,
                cutter,
                envelope: cut.clone(),
                cut,
                floor: own.floor(),
                nose,
            });
        }
        Ok(way)
    }

    /// The way that drills from the top as far as `lowest`, or as far as a drill reaches.
    fn partly(&self, job: &Job, bore: &Bore, lowest: f64) -> Option<Way> {
        let (radius, high) = (bore.radius(), bore.wall[bore.wall.len() - 1].to.y);
        let route = self.longest(job.faces.iter().copied(), Family::Hole);
        let ratio = if route.len() > 1 {
            self.shop
                .rules
                .drill_ratio
                .min(self.shop.rules.boring_ratio)
        } else {
            self.shop.rules.drill_ratio
        };
        let reach = ratio * 2.0 * (radius - self.stock(&route, 1)) - self.slack;
        let low = lowest
            .max(self.blank.top(bore.up) - reach + POINT * radius)
            .max(bore.wall[bore.wall.len() - 1].from.y + POINT * radius);
        let shorter = Bore {
            wall: chain(&[[0.0, low - POINT * radius], [radius, low], [radius, high]]),
            kind: Kind::Drill,
            ..bore.clone()
        };
        let way = (bore.kind != Kind::Countersink && low < high - self.slack)
            .then(|| self.drilled(job, &shorter).ok())??;
        Some(Way {
            left: 0.5 * TAU * radius * radius * (low - bore.floor()),
            is_short: true,
            ..way
        })
    }

    pub(super) fn drill(&self, job: &Job) -> Ways {
        let (bores, mut ways): (Vec<Bore>, _) = (
            Direction::all()
                .filter_map(|up| self.bore(job, up))
                .collect(),
            Ways::default(),
        );
        for bore in &bores {
            match self.drilled(job, bore) {
                Ok(way) => ways.open.push(way),
                Err(refusal) => ways.refused.push(refusal),
            }
        }
        if ways.open.is_empty() {
            let own = self.part_bounds(&job.faces).intersection(&self.blank.hull);
            let middle = |up: Direction| up.heights(&self.blank.bounds).iter().sum::<f64>() / 2.0;
            let lowest = |up: Direction| {
                if bores.len() == 2 {
                    middle(up).clamp(up.heights(&own)[0], up.heights(&own)[1])
                } else {
                    f64::NEG_INFINITY
                }
            };
            ways.open = bores
                .iter()
                .filter_map(|bore| self.partly(job, bore, lowest(bore.up)))
                .collect();
            ways.are_halves = ways.open.len() == 2;
        }
        ways
    }
}
