//! Finds a seed on every branch of a section, by halving the tiles of a spline.
//!
//! Control points bound where a tile is and how it faces. A tile that cannot reach the other surface is dropped. One
//! whose normals are all far from the other's holds no loop, only one nearly straight arc. Where the surfaces are
//! nearly parallel those bounds would need tiles of the size of the tolerance's root, so there the height is modelled
//! to the second order, and the tile is halved until the model's measured error does not matter.

use super::spot::{Relation, Spot, Track};
use super::{Pair, SLACK, Unresolved};
use crate::spline::{Leaf, Slab, Tile};
use crate::{Point, Vector};

/// The surfaces stay about a tolerance apart, if so many tiles are looked at.
const MOST_TILES: usize = 100_000;

/// Radians. The height is modelled on a tile over which both surfaces turn by less.
const GENTLE: f64 = 0.25;

struct Search<'a, 'p> {
    pair: &'p Pair<'a>,
    window: Slab,
    tiles: usize,
    crossings: Vec<Spot<'a>>,
    contacts: Vec<Spot<'a>>,
}

/// The other surface beside a tile.
struct Opposite<'a> {
    track: Track<'a>,
    foot: Point,
    normal: Vector,
    /// Bounds on its curvature, on the turn of its normal, and on its distance from the tangent plane.
    curvature: f64,
    swing: f64,
    sag: f64,
}

impl<'a> Search<'a, '_> {
    /// `None` if the surface, or the `leaf` of it, is out of the tile's reach.
    fn opposite(&self, tile: &Tile, leaf: Option<&Leaf>) -> Option<Opposite<'a>> {
        let (other, tolerance) = (self.pair.surfaces[1], self.pair.tolerance);
        let (centre, radius) = (tile.slab.frame.origin, tile.slab.radius() + tolerance);
        let Some((spline, leaf)) = other.spline().zip(leaf) else {
            let (height, normal) =
                Some(other.probe(&centre)).filter(|probe| probe.0.abs() <= radius)?;
            let curvature = (other.radius_near(&centre) - 2.0 * radius).max(0.0).recip();
            let (track, foot) = (
                Track::new(other, [0; 2], [0.0; 2]),
                centre - normal * height,
            );
            return Some(Opposite {
                track,
                foot,
                normal,
                curvature,
                swing: curvature * radius,
                sag: 0.5 * curvature * radius * radius,
            });
        };
        tile.slab
            .may_meet(&leaf.tile.slab, tolerance)
            .then_some(())?;
        let foot = Some(spline.foot_on(&leaf.tile, &centre)).filter(|foot| foot.gap <= radius)?;
        let reach = radius + foot.gap;
        let curvature = leaf.curvature(spline, &foot.jet.point, reach);
        let swing = (curvature * reach).min(2.0 * leaf.tile.spread);
        // At a pole the foot has no tangent plane to start from.
        let middle = leaf.tile.at([0.5; 2]);
        let track = Track::new(
            other,
            leaf.tile.piece,
            [0, 1].map(|axis| foot.uv[axis] + 1e-3 * (middle[axis] - foot.uv[axis])),
        );
        let sag = reach * swing.min(0.5 * curvature * reach);
        Some(Opposite {
            track,
            foot: foot.jet.point,
            normal: spline.normal(&foot),
            curvature,
            swing,
            sag,
        })
    }

    fn spot(&self, tile: &Tile, fractions: [f64; 2], other: Track<'a>) -> Spot<'a> {
        let track = Track::new(self.pair.surfaces[0], tile.piece, tile.at(fractions));
        Spot {
            point: track.foot(),
            tracks: [track, other],
        }
    }

    /// Adds the crossing within `reach` of `point`, and says whether there is one.
    fn cross(&mut self, spot: Spot<'a>, point: Point, reach: f64) -> bool {
        let is_good = |seed: &Spot| {
            (seed.point - point).norm() <= reach
                && seed.is_within()
                && self.pair.outer.contains(&seed.point)
        };
        let seed = spot.crossing(point, None, self.pair.noise).filter(is_good);
        self.crossings.extend(seed);
        seed.is_some()
    }

    /// Adds what there is at a spot around which the height hardly changes.
    fn touch(&mut self, spot: Spot<'a>, reach: f64) {
        let relation = spot.relation();
        if self.pair.is_faint(&relation, SLACK) {
            self.contacts.push(spot);
        } else {
            self.cross(spot, spot.point, 3.0 * reach);
        }
    }

    /// Settles a tile across which the height curves one way, by the height along its crest.
    fn valley(&mut self, tile: &Tile, spot: Spot<'a>, relation: &Relation) -> Option<()> {
        let ([across, along], tolerance) = (relation.axes, self.pair.tolerance);
        let (curvature, width) = (relation.curvatures[0], self.pair.width(relation));
        let crest = |side: f64| {
            let start = spot.point + along * (side * tile.slab.reach(&along));
            spot.crest(start, &across, 1e-3 * width)
                .filter(|crest| (crest.point - start).norm() <= 4.0 * tile.slab.radius())
        };
        let crests = [crest(0.0)?, crest(-1.0)?, crest(1.0)?];
        let gaps = crests.map(|crest| crest.relation().height * curvature.signum());
        let (low, high) = (
            gaps[0].min(gaps[1]).min(gaps[2]),
            gaps[0].max(gaps[1]).max(gaps[2]),
        );
        let (low, high) = (low - 0.5 * (high - low), high + 0.5 * (high - low));
        if high < -tolerance {
            let half = (-2.0 * gaps[0] / curvature.abs()).sqrt();
            for side in [-1.0, 1.0].map(|side| crests[0].point + across * (side * half)) {
                let is_far = tile.slab.distance(&side) > half + tile.slab.radius();
                (self.cross(crests[0], side, half)
                    || is_far
                    || !crests[0].moved(side, width)?.is_within())
                .then_some(())?;
            }
        } else if low >= -tolerance && high <= tolerance {
            self.contacts.push(crests[0]);
        } else if low <= tolerance {
            return None;
        }
        Some(())
    }

    /// Settles a gentle tile from a model of the height, if that is good enough.
    fn graze(&mut self, tile: &Tile, other: Track<'a>) -> Option<()> {
        let (tolerance, precision, radius) = (
            self.pair.tolerance,
            self.pair.precision(),
            tile.slab.radius(),
        );
        let at = |fractions: [f64; 2]| {
            let spot = self.spot(tile, fractions, other);
            spot.moved(spot.point, precision)
                .map(|spot| (spot, spot.relation()))
        };
        let (spot, middle) = at([0.5; 2])?;
        let corners = [
            at([0.02, 0.02])?,
            at([0.02, 0.98])?,
            at([0.98, 0.02])?,
            at([0.98, 0.98])?,
        ];
        let error = corners.iter().map(|(corner, relation)| {
            let step = corner.point - spot.point;
            let slope = middle.slope + middle.change(&step);
            let height = middle.height + 0.5 * (middle.slope + slope).dot(&step);
            2.0 * (relation.height - height).abs() + (relation.slope - slope).dot(&step).abs()
        });
        let error = error.fold(0.0, f64::max);
        let (mut low, mut high) = (middle.height - error, middle.height + error);
        for (axis, curvature) in middle.axes.iter().zip(middle.curvatures) {
            let reach =
                tile.slab.reach(axis) + (tile.slab.frame.origin - spot.point).dot(axis).abs();
            let (tilt, sag) = (
                middle.slope.dot(axis).abs() * reach,
                0.5 * curvature * reach * reach,
            );
            (low, high) = (low - tilt + sag.min(0.0), high + tilt + sag.max(0.0));
        }
        let is_steady = |relation: &Relation| {
            (relation.slope - middle.slope).norm() < 0.5 * middle.slope.norm()
        };
        let curves_alike = |relation: &Relation| {
            (0.5..2.0).contains(
                &(relation.change(&middle.axes[0]).dot(&middle.axes[0]) / middle.curvatures[0]),
            )
        };
        if low > tolerance || high < -tolerance {
            Some(())
        } else if low >= -tolerance && high <= tolerance || high - low <= 0.5 * tolerance {
            self.touch(spot, radius + tolerance / middle.slope.norm());
            Some(())
        } else if corners.iter().all(|corner| is_steady(&corner.1))
            && self.cross(spot, spot.point, 3.0 * radius)
        {
            Some(())
        } else {
            corners
                .iter()
                .all(|corner| curves_alike(&corner.1))
                .then(|| self.valley(tile, spot, &middle))?
        }
    }

    fn against(&mut self, tile: &Tile, leaf: Option<&Leaf>) {
        let (pair, radius) = (self.pair, tile.slab.radius());
        self.tiles += 1;
        if self.tiles > MOST_TILES
            || !tile.slab.may_meet(&self.window, 0.0)
            || pair.pole_distance(&tile.slab.frame.origin) + radius <= pair.poles.1
        {
            return;
        }
        let Some(other) = self.opposite(tile, leaf) else {
            return;
        };
        let [low, high] = tile.heights(&other.foot, &other.normal);
        if low > other.sag + pair.tolerance || high < -other.sag - pair.tolerance {
            return;
        }
        let (spot, bend) = (
            self.spot(tile, [0.5; 2], other.track),
            tile.bend[0].max(tile.bend[1]),
        );
        let is_least = radius <= (0.25 * pair.tolerance).max(1e-7 * pair.spline.size());
        if tile.slab.frame.z.cross(&other.normal).norm() > 2.0 * (tile.spread + other.swing) {
            // If the arc is not found, it runs just outside a margin or clips a corner.
            if self.cross(spot, spot.point, 3.0 * radius + pair.tolerance)
                || is_least
                || radius < 0.004 * self.window.radius()
            {
                return;
            }
        } else if bend <= GENTLE && other.swing <= GENTLE && self.graze(tile, other.track).is_some()
        {
            return;
        } else if is_least {
            return spot
                .moved(spot.point, pair.precision())
                .into_iter()
                .for_each(|spot| self.touch(spot, pair.tolerance));
        }
        let weight = other.curvature.min(other.swing / radius).min(1.0 / radius) + 0.05 / radius;
        for half in tile.halves([0, 1].map(|axis| tile.bend[axis] + weight * tile.length[axis])) {
            self.against(&half, leaf);
        }
    }

    /// Searches a tile of any size.
    fn approach(&mut self, tile: &Tile) {
        let (other, tolerance) = (self.pair.surfaces[1], self.pair.tolerance);
        let reaches = match other.spline() {
            Some(spline) => spline.any_leaf(&tile.slab, tolerance, |leaf| {
                leaf.tile.slab.may_meet(&self.window, 0.0)
            }),
            None if other.is_plane() => {
                other.distance(&tile.slab.frame.origin).abs()
                    <= tile.slab.reach(&other.frame.z) + tolerance
            }
            None => other.distance(&tile.slab.frame.origin).abs() <= tile.slab.radius() + tolerance,
        };
        if !reaches || !tile.slab.may_meet(&self.window, 0.0) {
        } else if tile.slab.radius() > 0.3 * self.window.radius() {
            tile.halves(tile.length)
                .iter()
                .for_each(|half| self.approach(half));
        } else if let Some(spline) = other.spline() {
            spline.any_leaf(&tile.slab, tolerance, |leaf| {
                self.against(tile, Some(leaf));
                false
            });
        } else {
            self.against(tile, None);
        }
    }
}

impl<'a> Pair<'a> {
    /// Spots where the surfaces cross, and spots where they may touch.
    pub(super) fn seeds(&self) -> Result<(Vec<Spot<'a>>, Vec<Spot<'a>>), Unresolved> {
        let window = Slab::from(&self.window);
        let mut search = Search {
            pair: self,
            window,
            tiles: 0,
            crossings: Vec::new(),
            contacts: Vec::new(),
        };
        let is_spent = self.spline.any_leaf(&window, 0.0, |leaf| {
            search.approach(&leaf.tile);
            search.tiles > MOST_TILES
        });
        if is_spent {
            Err(Unresolved)
        } else {
            Ok((search.crossings, search.contacts))
        }
    }
}
