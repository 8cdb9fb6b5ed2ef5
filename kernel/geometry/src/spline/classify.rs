//! Point classification on a spline: whether a point is inside a face or outside.
//!
//! The side of the nearest border tells that only if the border is also near along the surface. A
//! spline can fold back, so that the nearest border in space is on another fold. The point is then
//! moved over the spline towards that border, in steps too short to pass any border, until the
//! surface between it and its nearest border is nearly flat.

use super::{Foot, Jet, Spline, Uv};
use crate::{Place, Point};

/// The most steps that the point is moved.
const MOST_STEPS: usize = 4000;

/// The fractions of the way to a border at which the surface is tested for being flat.
const FLATNESS_SAMPLES: [f64; 3] = [0.31, 0.72, 0.99];

/// Relative to the chord to a border: how far from it the way over a flat surface may be.
const MOST_SAG: f64 = 0.25;

/// The cosine of the most that the normal of a flat surface turns.
const LEAST_ALIGNMENT: f64 = 0.7;

/// Relative to the distance from the nearest border: how far one step may go.
const LONGEST_STEP: f64 = 0.8;

/// The fractions of a step at which its distance is tested, the likeliest to fail first.
const STEP_SAMPLES: [f64; 3] = [1.0, 0.31, 0.72];

/// The factor by which a step that goes too far is shortened.
const SHRINK: f64 = 0.7;

/// How often that is done at most. The step is then about 10⁻¹² of the way.
const MOST_SHRINKS: i32 = 79;

/// The parameters a `fraction` of the way from `from` to `to`.
fn interpolate(from: Uv, to: Uv, fraction: f64) -> Uv {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * fraction)
}

impl Spline {
    /// The place of `point`. `nearest` gives the place of any point as its nearest border tells it,
    /// and the nearest point of that border.
    pub(crate) fn classify(
        &self,
        point: &Point,
        tolerance: f64,
        nearest: &dyn Fn(&Point) -> (Place, Point),
    ) -> Place {
        let (mut place, on_border) = nearest(point);
        if place.distance <= 2.0 * tolerance || place.distance.is_infinite() {
            return place;
        }
        let mut at = self.foot(point);
        let mut border = self.foot(&on_border);
        let mut clearance = place.distance - at.gap;
        let goal = self.parameters_seen_from(at.uv, &border, tolerance);
        for _ in 0..MOST_STEPS {
            if clearance <= tolerance || self.is_flat_between(&at, &border, tolerance) {
                break;
            }
            let Some(next) = self.step_towards(&at, goal, LONGEST_STEP * clearance) else {
                break;
            };
            at = next;
            let (here, on_border) = nearest(&at.jet.point);
            if here.distance > tolerance {
                place.inside = here.inside;
            }
            border = self.foot(&on_border);
            clearance = here.distance;
        }
        place
    }

    /// The parameters of `target` that are nearest to `from`. They are not unique across a seam,
    /// and at a pole one of them is arbitrary.
    fn parameters_seen_from(&self, from: Uv, target: &Foot, tolerance: f64) -> Uv {
        let is_target = |pole: &Point| (pole - target.jet.point).norm() <= tolerance;
        let mut uv = self.beside(target.uv, from);
        for axis in 0..2 {
            if self.axes[1 - axis].poles.iter().flatten().any(is_target) {
                uv[axis] = from[axis];
            }
        }
        uv
    }

    /// Whether the straight way in the parameters from `from` to `target` stays near its chord, and
    /// the normal turns little along it.
    fn is_flat_between(&self, from: &Foot, target: &Foot, tolerance: f64) -> bool {
        let to = self.parameters_seen_from(from.uv, target, tolerance);
        let chord = target.jet.point - from.jet.point;
        let normal = self.normal(from);
        FLATNESS_SAMPLES.iter().all(|fraction| {
            let between = self.foot_at(interpolate(from.uv, to, *fraction));
            let offset = between.jet.point - from.jet.point;
            offset.cross(&chord).norm() <= MOST_SAG * chord.norm_squared()
                && self.normal(&between).dot(&normal) > LEAST_ALIGNMENT
        })
    }

    /// The end of the longest step towards `goal` that stays within `reach` of `from`.
    fn step_towards(&self, from: &Foot, goal: Uv, reach: f64) -> Option<Foot> {
        let is_in_reach = |fraction: f64| {
            let Jet { point, .. } = self.jet(interpolate(from.uv, goal, fraction));
            (point - from.jet.point).norm() < reach
        };
        for shrinks in 1..=MOST_SHRINKS {
            let fraction = SHRINK.powi(shrinks);
            if STEP_SAMPLES.iter().all(|part| is_in_reach(fraction * part)) {
                return Some(self.foot_at(interpolate(from.uv, goal, fraction)));
            }
        }
        None
    }

    fn foot_at(&self, uv: Uv) -> Foot {
        Foot {
            uv,
            jet: self.jet(uv),
            gap: 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Curve, Frame, Span, Surface};

    #[test]
    fn a_border_on_another_fold_does_not_decide() {
        // The border is on the outer equator. From the inner one, the wrong side of it is seen.
        let torus = Surface::torus(Frame::WORLD, 5.0, 1.0);
        let Curve::Conic(meridian) = torus.generator(0.0) else {
            unreachable!()
        };
        let surface = Surface::revolution(&Span::arc(meridian, 6.0), &Frame::WORLD).unwrap();
        let border = torus.point(0.0, 0.1);
        let nearest = |point: &Point| {
            let distance = (point - border).norm();
            (
                Place {
                    inside: distance < 1.9,
                    distance,
                    border: 0,
                },
                border,
            )
        };
        let start = torus.point(0.0, 3.0);
        assert!(!nearest(&start).0.inside);
        let place = surface.spline().unwrap().classify(&start, 1e-7, &nearest);
        assert!(place.inside);
        assert_eq!(place.distance, (start - border).norm());
    }
}
