//! What has to be removed, and the ways in which the shop's cutters can remove it.
//!
//! A *job* is one volume. Each of its *ways* comes from one direction, as a list of cuts with all the space that their
//! cutters and holders pass through. Nothing here depends on the order of the jobs, so a job whose surroundings have not
//! changed keeps its ways.

mod facing;
mod holes;
mod memory;
mod milling;
mod remainder;
mod shadows;
mod surfacing;
mod volumes;

use std::sync::Arc;

use locule_geometry::planar::{self, Circle};
use locule_geometry::{Bounds, Point};
use locule_recognition::raw::{Obstacles, On, Tool};
use locule_recognition::{Part, Stock, maximal_volumes};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::shadows::Shadows;
use crate::blank::{Blank, Direction};
use crate::shop::{Cutter, FaceType, Shop};
use crate::tolerance::AS_GOOD;
use crate::{Design, Result, route};

/// A plane region whose segments know what they lie on.
type Region = planar::Region<On>;

/// Radii. The room that a cutter is given to get past the end of a wall, and to get clear of the stock altogether. They
/// are a little over 1 and 2, so that the room's own sides line up with nothing.
const PAST: f64 = 1.07;
const CLEAR: f64 = 2.13;

/// Why some stock cannot be removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Hindrance {
    /// It is in a corner or a gap that is tighter than any cutter that reaches it.
    SharpCorner,
    /// No cutter that fits is long enough.
    TooDeep,
    /// The part hides it from all six directions.
    Undercut,
    /// It can be seen, but no cutter or move of three square axes gives its faces.
    NoCutter,
    /// No machine or vice holds the workpiece for its cut.
    NotHeld,
    /// The kernel could not place its cut in the cells.
    Unresolved,
}

impl std::fmt::Display for Hindrance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(
            [
                "sharp corner",
                "too deep",
                "undercut",
                "no cutter",
                "not held",
                "unresolved",
            ][*self as usize],
        )
    }
}

/// One cutter's work on a job.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub method: usize,
    /// With its actual diameter.
    pub cutter: Cutter,
    /// What it would take from a whole blank, and all that the cutter passes through.
    pub cut: Tool,
    pub envelope: Tool,
    /// The height of its tip at the lowest, and that of the holder's nose.
    pub floor: f64,
    pub nose: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub up: Direction,
    pub steps: Vec<Step>,
    /// The volume of the job that it leaves, and whether that is because it stops above the floor.
    pub left: f64,
    pub is_short: bool,
    /// Whether something that stands in the volume hides some of it.
    pub is_shaded: bool,
    /// Only ranks the ways of one job.
    pub cost: f64,
    /// Points of the blank that the holder reaches, which other jobs have to clear first.
    pub needs: Vec<Point>,
}

/// Why a job cannot be done from one direction.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub up: Direction,
    pub rule: &'static str,
    pub hindrance: Hindrance,
    pub why: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ways {
    pub open: Vec<Way>,
    pub refused: Vec<Refusal>,
    /// Whether each of its two ways is a half of the job.
    pub are_halves: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Facing,
    Milling,
    Hole,
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub name: String,
    pub family: Family,
    pub faces: Vec<usize>,
    /// The space that it is meant to clear.
    pub volume: Tool,
    /// The same in each sweep that reads it.
    sweeps: Vec<Tool>,
    /// Whether no boss or blend stands in it.
    is_bare: bool,
    pub ways: Ways,
    /// Whether its ways were worked out for this plan, and not kept from the last.
    pub is_fresh: bool,
}

/// A cutter that failed at a job from one direction, when it was checked in the cells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ban {
    pub job: String,
    pub up: Direction,
    pub diameter: f64,
}

/// The ways of jobs, by all that they depend on.
pub(crate) type Memory = FxHashMap<u64, Arc<Ways>>;

pub(crate) struct Workshop<'a> {
    pub design: &'a Design,
    pub part: &'a Part,
    pub shop: &'a Shop,
    pub blank: Blank,
    pub slack: f64,
    /// For each face, its methods if it is milled, and if it is a hole's.
    routes: Vec<[Vec<usize>; 2]>,
    obstacles: Obstacles<'a>,
    shadows: Shadows,
    pub bans: Vec<Ban>,
}

impl Job {
    fn new(name: String, family: Family, faces: Vec<usize>, volume: Tool) -> Self {
        Self {
            name,
            family,
            faces,
            sweeps: vec![volume.clone()],
            volume,
            is_bare: true,
            ways: Ways::default(),
            is_fresh: true,
        }
    }

    /// Why what it leaves at `point` is left, if it is done in this `way`.
    pub fn hindrance(&self, way: Option<&Way>, point: &Point) -> Option<Hindrance> {
        let is_below = |way: &Way| {
            way.steps
                .iter()
                .all(|step| point.coords.dot(&way.up.vector()) < step.floor)
        };
        match way {
            Some(way) if way.is_short && is_below(way) => Some(Hindrance::TooDeep),
            Some(way) if !way.is_shaded && self.family == Family::Milling => {
                Some(Hindrance::SharpCorner)
            }
            Some(_) => None,
            None => self
                .ways
                .refused
                .iter()
                .map(|refusal| refusal.hindrance)
                .min(),
        }
    }
}

impl<'a> Workshop<'a> {
    pub fn new(design: &'a Design, shop: &'a Shop) -> Result<Self> {
        let routes = |face: usize| {
            let (milled, bored) = (
                route::methods(design, shop, face, FaceType::Other),
                route::methods(design, shop, face, FaceType::Hole),
            );
            match (milled, bored) {
                (milled, Ok(bored)) if route::is_bore(design, face) => {
                    Ok([milled.unwrap_or_default(), bored])
                }
                (milled, bored) => Ok([milled?, bored.unwrap_or_default()]),
            }
        };
        let (part, routes) = (
            &design.part,
            (0..design.wanted.len())
                .map(routes)
                .collect::<Result<_>>()?,
        );
        let (blank, obstacles) = (Blank::new(design, shop.allowance), Obstacles::new(part));
        Ok(Self {
            design,
            part,
            shop,
            blank,
            slack: part.slack,
            routes,
            obstacles,
            shadows: Shadows::default(),
            bans: Vec::new(),
        })
    }

    pub fn route(&self, face: usize, family: Family) -> &[usize] {
        &self.routes[face][usize::from(family == Family::Hole)]
    }

    /// The longest of the routes of some faces, or the plainest that there is.
    fn longest(&self, faces: impl IntoIterator<Item = usize>, family: Family) -> Vec<usize> {
        let kind = if family == Family::Hole {
            FaceType::Hole
        } else {
            FaceType::Other
        };
        let plainest = self
            .shop
            .routes
            .iter()
            .find(|route| route.face == kind)
            .map(|route| {
                route
                    .methods
                    .iter()
                    .map(|name| self.shop.method(name))
                    .collect()
            });
        let routes = faces
            .into_iter()
            .map(|face| self.route(face, family).to_vec());
        plainest
            .into_iter()
            .chain(routes)
            .max_by_key(Vec::len)
            .unwrap_or_default()
    }

    /// What has to be left after the first `done` methods of a route, for the rest.
    fn stock(&self, route: &[usize], done: usize) -> f64 {
        route
            .iter()
            .skip(done)
            .map(|method| self.shop.methods[*method].stock)
            .sum()
    }

    fn is_banned(&self, job: &Job, up: Direction, diameter: f64) -> bool {
        self.bans
            .iter()
            .any(|ban| ban.job == job.name && ban.up == up && ban.diameter == diameter)
    }

    /// Whether `point` can be seen from any of the six directions.
    pub fn is_visible(&self, point: &Point) -> bool {
        let lane = |up: Direction| {
            facing::block(
                up,
                &up.between(
                    Bounds::around(*point, 4.0 * self.slack),
                    [up.view().level(point), self.blank.top(up) + self.part.size],
                ),
            )
        };
        Direction::all().any(|up| self.obstacles.is_clear(&lane(up), &[]))
    }

    /// Whether two jobs have faces that meet, or that lie in one surface.
    pub fn are_neighbours(&self, first: &Job, second: &Job) -> bool {
        let is_kin = |a: usize, b: usize| {
            self.part.faces[a].kin == self.part.faces[b].kin
                && self.part.faces[a]
                    .bounds
                    .padded(self.slack)
                    .meets(&self.part.faces[b].bounds)
        };
        first.faces.iter().any(|face| {
            second.faces.iter().any(|other| is_kin(*face, *other))
                || self
                    .part
                    .around(*face)
                    .any(|(_, beyond)| second.faces.contains(&beyond))
        })
    }

    fn ways(&self, job: &Job) -> Ways {
        let mut ways = match job.family {
            Family::Facing => self.face(job),
            Family::Hole => self.drill(job),
            Family::Milling => self.mill(job),
        };
        let least = ways
            .open
            .iter()
            .map(|way| way.left)
            .fold(f64::INFINITY, f64::min);
        let size = job.volume.bounds().intersection(&self.blank.hull);
        let margin = AS_GOOD * (size.max - size.min).product().max(0.0);
        let is_whole = ways
            .open
            .iter()
            .any(|way| !way.is_short && way.left <= least + margin);
        ways.open.retain(|way| {
            ways.are_halves || way.left <= least + margin && !(is_whole && way.is_short)
        });
        ways
    }

    /// Every job with its ways, which are taken from `memory` where they can be. Returns what to remember.
    pub fn jobs(&self, memory: &Memory) -> Result<(Vec<Job>, Memory)> {
        let volumes = maximal_volumes(self.part, &Stock::fit_box(self.part))?;
        let mut jobs: Vec<Job> = self
            .facings()
            .into_iter()
            .chain(self.recognised(volumes))
            .collect();
        let plan = |job: &mut Job| {
            let key = self.key(job);
            job.is_fresh = !memory.contains_key(&key);
            let ways = memory
                .get(&key)
                .cloned()
                .unwrap_or_else(|| Arc::new(self.ways(job)));
            job.ways = Ways::clone(&ways);
            (key, ways)
        };
        let mut kept: Memory = jobs.par_iter_mut().map(plan).collect();
        let mut jobs: Vec<Job> = jobs.into_iter().flat_map(halved).collect();
        self.add_remainder(&mut jobs, |job| kept.extend([plan(job)]));
        Ok((jobs, kept))
    }
}

/// A job that has to be done from both ends, as two.
fn halved(job: Job) -> Vec<Job> {
    let half = |way: &Way| {
        let ways = Ways {
            open: vec![way.clone()],
            refused: job.ways.refused.clone(),
            are_halves: false,
        };
        Job {
            name: format!("{} from {}", job.name, way.up),
            ways,
            ..job.clone()
        }
    };
    if job.ways.are_halves {
        job.ways.open.iter().map(half).collect()
    } else {
        vec![job]
    }
}

impl Step {
    /// All that the holder passes through. Where it stays above the blank, that is a box.
    pub fn holder(&self, up: Direction, top: f64) -> Tool {
        let (radius, range) = (
            0.5 * self.cutter.holder,
            [self.nose, top.max(self.nose) + self.cutter.holder],
        );
        if self.cutter.kind.plunges() {
            let centre = up.view().spot(&self.cut.sweep.frame.origin);
            return Tool::new(
                up.view(),
                Circle { centre, radius }.outline(On::Stock),
                range,
            );
        }
        facing::block(
            up,
            &up.between(
                self.envelope
                    .bounds()
                    .padded((radius - self.cutter.radius()).max(0.0)),
                range,
            ),
        )
    }
}
