//! Step 1: finds a seed on every branch of the section, by halving the tiles of the spline.
//!
//! Control points bound where a tile is and how it faces. A tile that cannot reach the other
//! surface is dropped. One whose normals all differ well from the other's holds no loop, only one
//! nearly straight arc, so one seed is enough. Where the surfaces are nearly parallel,
//! [`shallow_tiles`] decides. A tile that none of these settles is halved.

use super::pair_point::PairPoint;
use super::tracker::Tracker;
use super::{SEED_MARGIN, SurfacePair, Unresolved, shallow_tiles};
use crate::spline::{Leaf, Slab, Spline, Tile};
use crate::{Point, Surface, Vector};

/// If this many tiles are looked at, the surfaces stay about a tolerance apart over an area.
const MOST_TILES: usize = 100_000;

/// Radians. The height is modelled only on a tile over which both surfaces turn by less.
const MOST_MODELLED_TURN: f64 = 0.25;

/// Radii of a tile: how far from the tile's middle its seed may be found.
pub(super) const SEED_REACH: f64 = 3.0;

/// Relative to the window's radius: a larger tile is halved before its bounds are looked at.
const LARGEST_TILE: f64 = 0.3;

/// Relative to the window's radius: a smaller tile is not halved if the surfaces cross steeply.
const SMALLEST_STEEP_TILE: f64 = 0.004;

/// Tolerances. No tile with a smaller radius is halved.
const SMALLEST_TILE: f64 = 0.25;

/// The same, relative to the spline's size. The normals of a smaller tile are mostly rounding.
const SMALLEST_RELATIVE_TILE: f64 = 1e-7;

/// The surfaces cross steeply if their normals differ by this many times as much as they vary.
const STEEP: f64 = 2.0;

/// Radians per radius of a tile: the curvature that the other surface is taken to have at least,
/// so that a long, flat tile is halved across its length.
const LEAST_CURVATURE: f64 = 0.05;

/// The share of the way to the middle of its leaf by which a tracker's start is moved. A foot at a
/// pole has no tangent plane to start from.
const OFF_POLE: f64 = 1e-3;

/// The points from which the section is explored.
#[derive(Default)]
pub(super) struct Seeds<'a> {
    /// Points on both surfaces.
    pub crossings: Vec<PairPoint<'a>>,
    /// Points near which the surfaces may touch.
    pub contacts: Vec<PairPoint<'a>>,
}

impl<'a> Seeds<'a> {
    /// Adds the point of the section that is reached from `guess`, if it is within `reach` of that.
    /// Says whether it was. The feet start from those of `start`.
    pub fn try_add_crossing(
        &mut self,
        pair: &SurfacePair,
        start: PairPoint<'a>,
        guess: Point,
        reach: f64,
    ) -> bool {
        if let Some(seed) = start.onto_section(guess, None, pair.noise)
            && (seed.point - guess).norm() <= reach
            && seed.is_on_pieces()
            && pair.outer_window.contains(&seed.point)
        {
            self.crossings.push(seed);
            return true;
        }
        false
    }

    /// Adds the seed for a disc of this `radius`, over which the height hardly changes.
    pub fn add_for_level_disc(&mut self, pair: &SurfacePair, centre: PairPoint<'a>, radius: f64) {
        if pair.is_near_tangent(&centre.height_model(), SEED_MARGIN) {
            self.contacts.push(centre);
        } else {
            self.try_add_crossing(pair, centre, centre.point, SEED_REACH * radius);
        }
    }
}

pub(super) fn find<'a>(pair: &SurfacePair<'a>) -> Result<Seeds<'a>, Unresolved> {
    let window = Slab::from(&pair.window);
    let mut search = Search {
        pair,
        window,
        tiles_seen: 0,
        seeds: Seeds::default(),
    };
    let is_exhausted = pair.spline.any_leaf(&window, 0.0, |leaf| {
        search.cull(&leaf.tile);
        search.tiles_seen > MOST_TILES
    });
    if is_exhausted {
        Err(Unresolved)
    } else {
        Ok(search.seeds)
    }
}

/// The point at these `fractions` of a tile. Its foot on the other surface is yet to be found, from
/// where `other` is.
pub(super) fn point_of_tile<'a>(
    pair: &SurfacePair<'a>,
    tile: &Tile,
    fractions: [f64; 2],
    other: Tracker<'a>,
) -> PairPoint<'a> {
    let own = Tracker::on_spline(pair.surfaces[0], tile.piece, tile.at(fractions));
    PairPoint {
        point: own.foot(),
        trackers: [own, other],
    }
}

/// The part of the other surface that is within reach of a tile, and bounds on its shape.
struct Opposite<'a> {
    tracker: Tracker<'a>,
    /// The foot of the tile's centre.
    foot: Point,
    normal: Vector,
    /// The greatest curvature.
    curvature: f64,
    /// Radians. How far a normal can be from that at the foot.
    turn: f64,
    /// mm. How far a point can be from the tangent plane at the foot.
    sag: f64,
}

impl<'a> Opposite<'a> {
    /// The part of an analytic surface within `radius` of `centre`, if any.
    fn of_analytic(surface: &'a Surface, centre: &Point, radius: f64) -> Option<Self> {
        let (height, normal) = surface.probe(centre);
        let is_in_reach = height.abs() <= radius;
        if !is_in_reach {
            return None;
        }
        let curvature = (surface.radius_near(centre) - 2.0 * radius)
            .max(0.0)
            .recip();
        Some(Self {
            tracker: Tracker::on_analytic(surface),
            foot: centre - normal * height,
            normal,
            curvature,
            turn: curvature * radius,
            sag: 0.5 * curvature * radius * radius,
        })
    }

    /// The same for one leaf of a surface's spline.
    fn of_leaf(
        surface: &'a Surface,
        spline: &Spline,
        leaf: &Leaf,
        centre: &Point,
        radius: f64,
    ) -> Option<Self> {
        let foot = spline.foot_on(&leaf.tile, centre);
        let is_in_reach = foot.gap <= radius;
        if !is_in_reach {
            return None;
        }
        let reach = radius + foot.gap;
        let curvature = leaf.curvature(spline, &foot.jet.point, reach);
        let turn = (curvature * reach).min(2.0 * leaf.tile.spread);
        let middle = leaf.tile.at([0.5; 2]);
        let start = [0, 1].map(|axis| foot.uv[axis] + OFF_POLE * (middle[axis] - foot.uv[axis]));
        Some(Self {
            tracker: Tracker::on_spline(surface, leaf.tile.piece, start),
            foot: foot.jet.point,
            normal: spline.normal(&foot),
            curvature,
            turn,
            sag: reach * turn.min(0.5 * curvature * reach),
        })
    }
}

struct Search<'a, 'p> {
    pair: &'p SurfacePair<'a>,
    window: Slab,
    tiles_seen: usize,
    seeds: Seeds<'a>,
}

impl<'a> Search<'a, '_> {
    /// Drops a tile that is far from the window or from the other surface, halves one that is large
    /// beside the window, and searches any other.
    fn cull(&mut self, tile: &Tile) {
        if !self.may_reach_other(&tile.slab) || !tile.slab.may_meet(&self.window, 0.0) {
            return;
        }
        if tile.slab.radius() > LARGEST_TILE * self.window.radius() {
            for half in &tile.halves(tile.length) {
                self.cull(half);
            }
        } else if let Some(spline) = self.pair.surfaces[1].spline() {
            spline.any_leaf(&tile.slab, self.pair.tolerance, |leaf| {
                self.search(tile, Some(leaf));
                false
            });
        } else {
            self.search(tile, None);
        }
    }

    fn may_reach_other(&self, slab: &Slab) -> bool {
        let other = self.pair.surfaces[1];
        if let Some(spline) = other.spline() {
            let is_in_window = |leaf: &Leaf| leaf.tile.slab.may_meet(&self.window, 0.0);
            return spline.any_leaf(slab, self.pair.tolerance, is_in_window);
        }
        let reach = if other.is_plane() {
            slab.reach(&other.frame.z)
        } else {
            slab.radius()
        };
        other.distance(&slab.frame.origin).abs() <= reach + self.pair.tolerance
    }

    /// Finds the seeds of a tile against the other surface, or against one `leaf` if it is a
    /// spline.
    fn search(&mut self, tile: &Tile, leaf: Option<&Leaf>) {
        self.tiles_seen += 1;
        let radius = tile.slab.radius();
        if self.tiles_seen > MOST_TILES
            || !tile.slab.may_meet(&self.window, 0.0)
            || self.pair.pole_distance(&tile.slab.frame.origin) + radius <= self.pair.pole_radius
        {
            return;
        }
        let Some(opposite) = self.opposite(tile, leaf) else {
            return;
        };
        if self.settle(tile, &opposite) {
            return;
        }
        // The tile is halved across the parameter along which the two surfaces turn most.
        let curvature = opposite
            .curvature
            .min(opposite.turn / radius)
            .min(1.0 / radius)
            + LEAST_CURVATURE / radius;
        let turns = [0, 1].map(|axis| tile.bend[axis] + curvature * tile.length[axis]);
        for half in &tile.halves(turns) {
            self.search(half, leaf);
        }
    }

    /// `None` if the bounds show the tile to be clear of the other surface, or of the `leaf` of it.
    fn opposite(&self, tile: &Tile, leaf: Option<&Leaf>) -> Option<Opposite<'a>> {
        let other = self.pair.surfaces[1];
        let tolerance = self.pair.tolerance;
        let centre = &tile.slab.frame.origin;
        let radius = tile.slab.radius() + tolerance;
        let opposite = if let (Some(spline), Some(leaf)) = (other.spline(), leaf) {
            if !tile.slab.may_meet(&leaf.tile.slab, tolerance) {
                return None;
            }
            Opposite::of_leaf(other, spline, leaf, centre, radius)?
        } else {
            Opposite::of_analytic(other, centre, radius)?
        };
        let [low, high] = tile.heights(&opposite.foot, &opposite.normal);
        if low > opposite.sag + tolerance || high < -opposite.sag - tolerance {
            return None;
        }
        Some(opposite)
    }

    /// Adds the seeds of a tile without halving it, and says whether that was possible.
    fn settle(&mut self, tile: &Tile, opposite: &Opposite<'a>) -> bool {
        let pair = self.pair;
        let radius = tile.slab.radius();
        let middle = point_of_tile(pair, tile, [0.5; 2], opposite.tracker);
        let is_smallest = radius
            <= (SMALLEST_TILE * pair.tolerance).max(SMALLEST_RELATIVE_TILE * pair.spline.size());

        let sine = tile.slab.frame.z.cross(&opposite.normal).norm();
        if sine > STEEP * (tile.spread + opposite.turn) {
            // If the arc is not found, it runs just outside a margin or only clips a corner.
            let reach = SEED_REACH * radius + pair.tolerance;
            return self
                .seeds
                .try_add_crossing(pair, middle, middle.point, reach)
                || is_smallest
                || radius < SMALLEST_STEEP_TILE * self.window.radius();
        }
        if tile.bend[0].max(tile.bend[1]) <= MOST_MODELLED_TURN
            && opposite.turn <= MOST_MODELLED_TURN
            && shallow_tiles::settle(pair, tile, opposite.tracker, &mut self.seeds)
        {
            return true;
        }
        if is_smallest && let Some(middle) = middle.moved_to(middle.point, pair.precision()) {
            self.seeds.add_for_level_disc(pair, middle, pair.tolerance);
        }
        is_smallest
    }
}
