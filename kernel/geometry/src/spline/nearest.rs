//! The point of a spline that is nearest to another, and what follows from that.

use super::{Jet, Leaf, Spline, Tile, Uv};
use crate::tolerance::{FOOT, ROUNDING};
use crate::{Point, Vector};

/// The most steps of Newton's method towards a foot.
const MOST_STEPS: usize = 24;

/// The shares of a step that are tried in turn, until one does not increase the distance.
const STEP_SHARES: [f64; 4] = [1.0, 0.4, 0.1, 0.02];

/// The places around a pole whose normals are averaged.
const POLE_SAMPLES: u32 = 8;

/// Sizes of the spline. Seen from this far away, its nearest point is its highest.
const FAR_AWAY: f64 = 1e5;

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
    // These are the derivatives of half the squared distance. If the `full` second derivatives are
    // not those of a minimum, the `plain` ones, which leave out the spline's curvature, stand in.
    let offset = foot.jet.point - point;
    let [su, sv] = foot.jet.first;
    let slope = [offset.dot(&su), offset.dot(&sv)];
    let plain = [su.dot(&su), su.dot(&sv), sv.dot(&sv)];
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
    // A range may cut one part of the step short, so each is solved again given the other.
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
    for _ in 0..MOST_STEPS {
        let step = step(&foot, point, ranges);
        let length = (foot.jet.first[0] * step[0] + foot.jet.first[1] * step[1]).norm();
        let is_significant = length > FOOT + noise;
        if !is_significant {
            break;
        }
        let mut tries = STEP_SHARES
            .iter()
            .map(|share| at([0, 1].map(|axis| foot.uv[axis] + share * step[axis])));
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
    pub(super) fn foot_within(&self, point: &Point, reach: f64) -> Option<(Foot, &Leaf)> {
        let mut best = None;
        let mut least_gap = reach;
        self.tree().nearest(point, reach, |leaf| {
            let foot = self.foot_on(&leaf.tile, point);
            if foot.gap < least_gap {
                least_gap = foot.gap;
                best = Some((foot, leaf));
            }
            // A leaf that could be nearer only by the error of a foot is not worth a visit.
            if best.is_some() {
                least_gap - 10.0 * FOOT
            } else {
                reach
            }
        });
        best
    }

    /// The nearest foot of `point`, and the leaf that it is on or beside.
    pub(crate) fn foot_and_leaf(&self, point: &Point) -> (Foot, &Leaf) {
        let Some((foot, leaf)) = self.foot_within(point, f64::INFINITY) else {
            // Only a point that is not finite has no nearest leaf.
            let leaf = &self.tree().leaves[0];
            return (
                self.onto_margin(self.foot_on(&leaf.tile, point), point),
                leaf,
            );
        };
        (self.onto_margin(foot, point), leaf)
    }

    /// If `foot` is at a side, the foot of `point` in the margin beyond, unless that is folded
    /// over.
    fn onto_margin(&self, foot: Foot, point: &Point) -> Foot {
        let is_at_side = |axis: usize| {
            !self.axes[axis].closed && foot.uv[axis].min(1.0 - foot.uv[axis]) <= ROUNDING
        };
        if is_at_side(0) || is_at_side(1) {
            let beyond = self.foot_from(foot.uv, point);
            if beyond.jet.area().dot(&foot.jet.area()) > 0.0 {
                return beyond;
            }
        }
        foot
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
            let mut sum = Vector::zeros();
            for index in 0..POLE_SAMPLES {
                let uv = [f64::from(index) / f64::from(POLE_SAMPLES), foot.uv[1]];
                sum += at(uv, self.jet(uv));
            }
            return sum.normalize();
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
        if self.is_above(foot, &normal, point) {
            (height, normal)
        } else {
            (foot.gap.copysign(height), normal)
        }
    }

    /// A jet with a tangent plane, at the foot of `point`.
    pub(crate) fn jet_near(&self, point: &Point) -> Jet {
        let foot = self.foot(point);
        self.regular(foot.uv, foot.jet)
    }

    /// Points among which are those that are highest along the unit vector `way`, away from the
    /// sides.
    pub fn summits(&self, way: Vector) -> impl Iterator<Item = Point> {
        let tiles = self.tree().leaves.iter().map(|leaf| &leaf.tile);
        let facing = tiles.filter(move |tile| {
            !self.is_ruled() && tile.slab.frame.z.cross(&way).norm() <= tile.spread + FOOT
        });
        facing
            .map(move |tile| {
                self.foot_on(
                    tile,
                    &(tile.slab.frame.origin + way * (FAR_AWAY * self.size)),
                )
                .jet
                .point
            })
            .chain(self.poles())
    }
}
