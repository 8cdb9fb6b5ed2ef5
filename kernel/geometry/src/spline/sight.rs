//! A ball may meet a spline in several pieces, so the nearest border of a face can be on another fold. It tells on
//! which side a point is only if it is *in sight*. Otherwise the point walks over the spline, in steps too short to
//! pass a border, until one is.

use super::{Foot, Spline, Uv};
use crate::{Place, Point};

const MOST_STEPS: usize = 4000;

impl Spline {
    /// The parameters of `target` that the straight way from `from` leads to.
    fn aim(&self, from: Uv, target: &Foot, tolerance: f64) -> Uv {
        [0, 1].map(|axis| {
            let is_free = self.axes[1 - axis]
                .poles
                .iter()
                .flatten()
                .any(|pole| (pole - target.jet.point).norm() <= tolerance);
            if is_free {
                from[axis]
            } else {
                self.axes[axis].beside(target.uv[axis], from[axis])
            }
        })
    }

    fn between(&self, from: Uv, to: Uv, share: f64) -> Foot {
        let uv = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share);
        Foot {
            uv,
            jet: self.jet(uv),
            gap: 0.0,
        }
    }

    fn is_in_sight(&self, from: &Foot, target: &Foot, tolerance: f64) -> bool {
        let (to, chord, normal) = (
            self.aim(from.uv, target, tolerance),
            target.jet.point - from.jet.point,
            self.normal(from),
        );
        [0.31, 0.72, 0.99]
            .into_iter()
            .map(|share| self.between(from.uv, to, share))
            .all(|way| {
                (way.jet.point - from.jet.point).cross(&chord).norm() <= 0.25 * chord.norm_squared()
                    && self.normal(&way).dot(&normal) > 0.7
            })
    }

    /// The place of `point`. `nearest` gives the place of any point as its nearest border tells it, and the foot on that.
    pub(crate) fn place(
        &self,
        point: &Point,
        tolerance: f64,
        nearest: impl Fn(&Point) -> (Place, Point),
    ) -> Place {
        let (mut found, foot) = nearest(point);
        if found.distance <= 2.0 * tolerance || found.distance.is_infinite() {
            return found;
        }
        let (mut at, mut border) = (self.foot(point), self.foot(&foot));
        let (goal, mut clearance) = (self.aim(at.uv, &border, tolerance), found.distance - at.gap);
        for _ in 0..MOST_STEPS {
            if clearance <= tolerance || self.is_in_sight(&at, &border, tolerance) {
                break;
            }
            let stays = |share: f64| {
                (self.between(at.uv, goal, share).jet.point - at.jet.point).norm() < 0.8 * clearance
            };
            let mut shares = (1..80).map(|power| 0.7f64.powi(power));
            let Some(share) = shares.find(|share| {
                [1.0, 0.31, 0.72]
                    .into_iter()
                    .all(|part| stays(share * part))
            }) else {
                break;
            };
            at = self.between(at.uv, goal, share);
            let (next, foot) = nearest(&at.jet.point);
            found.inside = if next.distance > tolerance {
                next.inside
            } else {
                found.inside
            };
            (border, clearance) = (self.foot(&foot), next.distance);
        }
        found
    }
}
