//! The point of a spline that is nearest to another, and what follows from that.

use super::{Jet, Leaf, Slab, Spline, Tile, Uv};
use crate::tolerance::{FOOT, ROUNDING};
use crate::{Bounds, OFF_CENTRE, Point, Vector};

/// A point of a spline, as near to some other as it can be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub uv: Uv,
    pub jet: Jet,
    /// How far away the other point is.
    pub gap: f64,
}

/// Newton's step towards the least distance from `point`, kept within `ranges`.
fn step(foot: &Foot, point: &Point, ranges: &[[f64; 2]; 2]) -> Uv {
    let (offset, [su, sv]) = (foot.jet.point - point, foot.jet.first);
    let (slope, plain) = (
        [offset.dot(&su), offset.dot(&sv)],
        [su.dot(&su), su.dot(&sv), sv.dot(&sv)],
    );
    let full = [0, 1, 2].map(|index| plain[index] + offset.dot(&foot.jet.second[index]));
    let is_convex =
        |[uu, uv, vv]: [f64; 3]| uu > 0.0 && uu * vv - uv * uv > 1e3 * ROUNDING * uu * vv;
    let [uu, uv, vv] = if is_convex(full) {
        full
    } else {
        [plain[0].max(full[0]), plain[1], plain[2].max(full[2])]
    };
    let within = |axis: usize, step: f64| {
        if step.is_finite() {
            step.max(ranges[axis][0] - foot.uv[axis])
                .min(ranges[axis][1] - foot.uv[axis])
        } else {
            0.0
        }
    };
    let u = if is_convex([uu, uv, vv]) {
        within(0, (uv * slope[1] - vv * slope[0]) / (uu * vv - uv * uv))
    } else {
        0.0
    };
    let v = within(1, -(slope[1] + uv * u) / vv);
    [within(0, -(slope[0] + uv * v) / uu), v]
}

/// The foot of `point` within `ranges`, downhill from `uv`.
fn descend(
    jet: impl Fn(Uv) -> Jet,
    uv: Uv,
    point: &Point,
    ranges: &[[f64; 2]; 2],
    noise: f64,
) -> Foot {
    let at = |uv: Uv| {
        let jet = jet(uv);
        Foot {
            uv,
            jet,
            gap: (jet.point - point).norm(),
        }
    };
    let mut foot = at(uv);
    for _ in 0..24 {
        let step = step(&foot, point, ranges);
        let length = (foot.jet.first[0] * step[0] + foot.jet.first[1] * step[1]).norm();
        let shares = [1.0, 0.4, 0.1, 0.02]
            .into_iter()
            .take_while(|_| length > FOOT + noise);
        let mut tries =
            shares.map(|share| at([0, 1].map(|axis| foot.uv[axis] + share * step[axis])));
        let Some(next) = tries.find(|next| next.gap <= foot.gap * (1.0 + ROUNDING) + noise) else {
            break;
        };
        foot = next;
    }
    foot
}

impl Spline {
    /// mm. The error in one of its points.
    pub(crate) fn noise(&self) -> f64 {
        ROUNDING * self.hull.magnitude()
    }

    pub(crate) fn foot_on(&self, tile: &Tile, point: &Point) -> Foot {
        descend(
            |uv| self.jet_in(tile.piece, uv),
            tile.at([0.5; 2]),
            point,
            &tile.ranges,
            self.noise(),
        )
    }

    /// The foot of `point` downhill from `uv`, margins included. It may go round a closed spline.
    pub(super) fn foot_from(&self, uv: Uv, point: &Point) -> Foot {
        descend(
            |uv| self.jet(uv),
            uv,
            point,
            &self.axes.each_ref().map(|axis| axis.range()),
            self.noise(),
        )
    }

    /// The nearest foot of `point` without the margins, if it is nearer than `reach`.
    fn foot_within(&self, point: &Point, reach: f64) -> Option<(Foot, &Leaf)> {
        let mut best: Option<(Foot, &Leaf)> = None;
        self.tree().nearest(point, reach, |leaf| {
            let foot = self.foot_on(&leaf.tile, point);
            if foot.gap < best.map_or(reach, |best| best.0.gap) {
                best = Some((foot, leaf));
            }
            best.map_or(reach, |best| best.0.gap - 10.0 * FOOT)
        });
        best
    }

    /// The nearest foot of `point`, and the leaf that it is on or beside.
    pub(crate) fn foot_and_leaf(&self, point: &Point) -> (Foot, &Leaf) {
        let any = || {
            (
                self.foot_on(&self.tree().leaves[0].tile, point),
                &self.tree().leaves[0],
            )
        };
        let (foot, leaf) = self.foot_within(point, f64::INFINITY).unwrap_or_else(any);
        let is_at_side = |axis: usize| {
            !self.axes[axis].closed && foot.uv[axis].min(1.0 - foot.uv[axis]) <= ROUNDING
        };
        let beyond = (is_at_side(0) || is_at_side(1)).then(|| self.foot_from(foot.uv, point));
        (
            beyond
                .filter(|beyond| beyond.jet.area().dot(&foot.jet.area()) > 0.0)
                .unwrap_or(foot),
            leaf,
        )
    }

    pub(crate) fn foot(&self, point: &Point) -> Foot {
        self.foot_and_leaf(point).0
    }

    /// The unit normal at `foot`. At a pole that the spline surrounds, it is the mean.
    pub(crate) fn normal(&self, foot: &Foot) -> Vector {
        let at = |uv: Uv, jet: Jet| {
            self.regular(uv, jet)
                .area()
                .try_normalize(0.0)
                .unwrap_or(Vector::z())
        };
        if self.axes[0].closed
            && self
                .poles()
                .any(|pole| (pole - foot.jet.point).norm() <= 10.0 * FOOT)
        {
            let around = (0..8)
                .map(|eighth| [f64::from(eighth) / 8.0, foot.uv[1]])
                .map(|uv| at(uv, self.jet(uv)));
            return around.sum::<Vector>().normalize();
        }
        at(foot.uv, foot.jet)
    }

    /// Whether `point` is on the `normal` at `foot`, as it is unless it is past a side.
    pub(crate) fn is_above(&self, foot: &Foot, normal: &Vector, point: &Point) -> bool {
        (point - foot.jet.point).cross(normal).norm() <= 20.0 * (FOOT + self.noise())
    }

    /// The signed distance of `point` from its `foot`, and the normal there.
    pub(crate) fn height(&self, foot: &Foot, point: &Point) -> (f64, Vector) {
        let normal = self.normal(foot);
        let height = (point - foot.jet.point).dot(&normal);
        (
            if self.is_above(foot, &normal, point) {
                height
            } else {
                foot.gap.copysign(height)
            },
            normal,
        )
    }

    /// A jet with a tangent plane, at the foot of `point`.
    pub(crate) fn jet_near(&self, point: &Point) -> Jet {
        let foot = self.foot(point);
        self.regular(foot.uv, foot.jet)
    }

    /// Points among which are those that are highest along the unit vector `way`, away from the sides.
    pub fn summits(&self, way: Vector) -> impl Iterator<Item = Point> {
        let tiles = self.tree().leaves.iter().map(|leaf| &leaf.tile);
        let facing = tiles.filter(move |tile| {
            !self.is_ruled() && tile.slab.frame.z.cross(&way).norm() <= tile.spread + FOOT
        });
        // From far enough away, the nearest point is the highest.
        facing
            .map(move |tile| {
                self.foot_on(tile, &(tile.slab.frame.origin + way * (1e5 * self.size)))
                    .jet
                    .point
            })
            .chain(self.poles())
    }

    /// Whether `other` is within `tolerance` of all that this has in `window`; and if so, whether their normals agree.
    pub(crate) fn lies_in(&self, other: &Self, window: &Bounds, tolerance: f64) -> Option<bool> {
        let is_same = |(a, b): (&super::Weighted, &super::Weighted)| {
            a.w == b.w && (a - b).norm() <= tolerance * a.w
        };
        let degrees = |spline: &Self| spline.axes.each_ref().map(|axis| axis.degree);
        if (self.net.counts, degrees(self)) == (other.net.counts, degrees(other))
            && self.net.points.iter().zip(&other.net.points).all(is_same)
        {
            return Some(true);
        }
        let (slab, mut agrees) = (Slab::from(window), None);
        let strays = self.any_leaf(&slab, 0.0, |leaf| {
            let mut pending = vec![leaf.tile.clone()];
            while let Some(tile) = pending.pop() {
                if tile.slab.radius() > 0.25 * slab.radius() {
                    pending.extend(
                        tile.halves(tile.length)
                            .into_iter()
                            .filter(|half| half.slab.may_meet(&slab, 0.0)),
                    );
                    continue;
                }
                let places = [0.0, 0.21, OFF_CENTRE, 0.76, 1.0];
                let jets = places
                    .iter()
                    .flat_map(|u| places.map(|v| self.jet_in(tile.piece, tile.at([*u, v]))));
                for jet in jets.filter(|jet| window.contains(&jet.point)) {
                    let Some((foot, _)) = other.foot_within(&jet.point, tolerance) else {
                        return true;
                    };
                    *agrees.get_or_insert(0.0) += foot.jet.area().dot(&jet.area());
                }
            }
            false
        });
        agrees.filter(|_| !strays).map(|sum: f64| sum > 0.0)
    }
}
