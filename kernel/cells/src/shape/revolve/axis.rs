//! Fits an outline to the axis that it is turned about. The x of the outline is the radius.

use std::f64::consts::PI;

use locule_geometry::planar::{Circle, Segment, Vector2};
use locule_geometry::{Frame, Point, Span, Surface, Vector, intersect_curve_surface};

use crate::operand::Label;
use crate::shape::outline::{Chain, OutlineSide};

/// The place between the ends of an arc where it touches or crosses the axis.
pub(super) struct Pinch {
    pub circle: Circle,
    /// The signed sweep of the arc up to that place.
    sweep_before: f64,
    /// The signed sweep of the rest of the arc.
    sweep_after: f64,
}

impl Pinch {
    /// Where the leftmost point of an arc is on or beyond the axis, unless that is at an end.
    pub fn of(segment: &Segment<Label>, tolerance: f64) -> Option<Self> {
        let (circle, sweep) = segment.arc?;
        if circle.centre.x - circle.radius > tolerance {
            return None;
        }
        let turn = segment.turn_to(PI);
        let is_between_ends = turn.min(sweep.abs() - turn) * circle.radius > tolerance;
        if !is_between_ends && !segment.is_whole_circle() {
            return None;
        }
        let sweep_before = turn.copysign(sweep);
        Some(Self {
            circle,
            sweep_before,
            sweep_after: sweep - sweep_before,
        })
    }
}

/// Whether a side runs along the axis, and so sweeps no face. It must have been fitted to the axis.
pub(super) fn is_on_axis(side: &OutlineSide) -> bool {
    side.is_straight() && side.segment.from.x == 0.0 && side.segment.to.x == 0.0
}

/// The sides of a loop, with the corners that are within the tolerance of the axis put on it. It is
/// `None` if the loop crosses the axis, or if a spline touches it between its ends.
pub(super) fn fit_to_axis(
    sides: &[OutlineSide],
    is_partial: bool,
    tolerance: f64,
) -> Option<Chain> {
    let mut fitted = Chain::new();
    for side in sides {
        let mut side = side.clone();
        side.segment.from = snap(side.segment.from, tolerance)?;
        side.segment.to = snap(side.segment.to, tolerance)?;
        if let Some(spline) = &side.spline
            && reaches_axis(spline, tolerance)
        {
            return None;
        }

        let segment = side.segment;
        let Some(pinch) = Pinch::of(&segment, tolerance) else {
            fitted.push(side);
            continue;
        };
        let circle = pinch.circle;
        if circle.centre.x - circle.radius < -tolerance {
            return None;
        }
        let touch = Vector2::new(0.0, circle.centre.y);
        if segment.is_whole_circle() {
            // The circle starts where it touches, so that its one corner is there.
            fitted.push(
                Segment {
                    from: touch,
                    to: touch,
                    ..segment
                }
                .into(),
            );
        } else if is_partial {
            // The two end faces meet where the arc touches, so they need a vertex there.
            let before = Some((circle, pinch.sweep_before));
            let after = Some((circle, pinch.sweep_after));
            fitted.push(
                Segment {
                    to: touch,
                    arc: before,
                    ..segment
                }
                .into(),
            );
            fitted.push(
                Segment {
                    from: touch,
                    arc: after,
                    ..segment
                }
                .into(),
            );
        } else {
            fitted.push(side);
        }
    }
    Some(fitted)
}

/// `corner`, put on the axis if it is within the tolerance of it, or `None` if it is beyond that.
fn snap(corner: Vector2, tolerance: f64) -> Option<Vector2> {
    if corner.x > tolerance {
        Some(corner)
    } else if corner.x >= -tolerance {
        Some(Vector2::new(0.0, corner.y))
    } else {
        None
    }
}

/// Whether a spline is on or beyond the axis anywhere between its ends.
fn reaches_axis(spline: &Span, tolerance: f64) -> bool {
    let (inner_point, _) = spline.witness();
    if inner_point.x <= 0.0 {
        return true;
    }
    let axis_plane = Surface::plane(Frame::about(Point::origin(), Vector::x()));
    !intersect_curve_surface(spline, &axis_plane, tolerance)
        .contacts()
        .is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The half circle from `(x, 1)` to `(x, -1)` that bulges towards the axis.
    fn half_circle(x: f64) -> [OutlineSide; 1] {
        [Segment::bulging(
            Vector2::new(x, 1.0),
            Vector2::new(x, -1.0),
            1.0,
            Label::Wall,
        )
        .into()]
    }

    #[test]
    fn an_arc_that_touches_the_axis_is_split_only_for_a_partial_turn() {
        assert_eq!(
            fit_to_axis(&half_circle(1.0), false, 1e-7).unwrap().len(),
            1
        );
        let halves = fit_to_axis(&half_circle(1.0), true, 1e-7).unwrap();
        assert_eq!(halves[0].segment.to, Vector2::zeros());
        assert_eq!(halves[1].segment.from, Vector2::zeros());
    }

    #[test]
    fn an_arc_may_not_cross_the_axis() {
        assert!(fit_to_axis(&half_circle(0.9), false, 1e-7).is_none());
    }
}
