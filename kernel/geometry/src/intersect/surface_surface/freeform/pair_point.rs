//! A point that is moved over two surfaces at once, and how they lie against each other there.
//!
//! Each move is Newton's method from where the point is, and gives `None` if it does not converge.

use super::tracker::{PieceSide, Tracker};
use crate::{Frame, Point, Vector};

/// The most steps towards a point on both surfaces.
const MOST_CROSSING_STEPS: usize = 12;

/// The most steps towards a place where the height is level.
const MOST_LEVELLING_STEPS: usize = 10;

/// The height of the first surface over the second around a point, to the second order.
#[derive(Clone, Copy)]
pub(super) struct HeightModel {
    pub height: f64,
    /// Its gradient, whose length is the sine of the angle between the surfaces.
    pub slope: Vector,
    /// Its principal curvatures, the greater in size first.
    pub curvatures: [f64; 2],
    /// Their unit directions: across a valley, and along it.
    pub axes: [Vector; 2],
}

impl HeightModel {
    /// The change of the slope over a `step`.
    pub fn slope_change(&self, step: &Vector) -> Vector {
        (0..2)
            .map(|index| self.axes[index] * (self.curvatures[index] * self.axes[index].dot(step)))
            .sum()
    }

    /// The step from the place where the height is level to here.
    fn step_from_level(&self) -> Vector {
        (0..2)
            .map(|index| {
                self.axes[index] * (self.slope.dot(&self.axes[index]) / self.curvatures[index])
            })
            .sum()
    }
}

/// A point, with its foot on each of the two surfaces.
#[derive(Clone, Copy)]
pub(super) struct PairPoint<'a> {
    pub point: Point,
    pub trackers: [Tracker<'a>; 2],
}

impl PairPoint<'_> {
    /// Whether both feet are within their pieces, and so within the margins of their surfaces.
    pub fn is_on_pieces(&self) -> bool {
        self.is_past_no_side(|past| past <= 0.0)
    }

    /// Whether `allows` holds for how far each foot is [past](Tracker::past) each side of its
    /// piece.
    pub fn is_past_no_side(&self, allows: fn(f64) -> bool) -> bool {
        self.trackers.iter().all(|tracker| {
            PieceSide::ALL
                .iter()
                .all(|side| allows(tracker.past(*side)))
        })
    }

    /// Sets whether the feet keep to the polynomials of their present pieces.
    pub fn keep_pieces(&mut self, keeps: bool) {
        for tracker in &mut self.trackers {
            tracker.keeps_piece = keeps;
        }
    }

    /// The unit normal of the first surface.
    pub fn normal(&self) -> Vector {
        self.trackers[0].normal
    }

    /// The direction of the section, times the sine of the angle between the surfaces.
    pub fn tangent(&self) -> Vector {
        self.normal().cross(&self.trackers[1].normal)
    }

    /// Moves to the point of the first surface that is nearest `point`.
    pub fn moved_to(mut self, point: Point, precision: f64) -> Option<Self> {
        self.trackers[0].go_to(&point, precision)?;
        self.point = self.trackers[0].foot();
        self.trackers[1].go_to(&self.point, precision)?;
        Some(self)
    }

    /// Moves from `point` onto both surfaces, at right angles to `heading` or else to the section.
    pub fn onto_section(
        mut self,
        mut point: Point,
        heading: Option<&Vector>,
        noise: f64,
    ) -> Option<Self> {
        for _ in 0..MOST_CROSSING_STEPS {
            let lag = self.trackers[0].step_towards(&point) + self.trackers[1].step_towards(&point);
            // The step leads to the point that the two tangent planes share with the plane at right
            // angles to the heading.
            let [a, b] = &self.trackers;
            let tangent = self.tangent();
            let heading = heading.unwrap_or(&tangent);
            let step = (b.normal.cross(heading) * a.height + heading.cross(&a.normal) * b.height)
                / tangent.dot(heading);
            point -= step;
            if lag + step.norm() * tangent.norm() <= noise {
                return Some(Self { point, ..self });
            }
        }
        None
    }

    /// Moves from `point` over the first surface, along `across`, to where the height is level that
    /// way.
    pub fn onto_valley_floor(
        mut self,
        mut point: Point,
        across: &Vector,
        precision: f64,
    ) -> Option<Self> {
        for _ in 0..MOST_LEVELLING_STEPS {
            self = self.moved_to(point, precision)?;
            let across = (across - self.normal() * across.dot(&self.normal())).normalize();
            let step = self.slope().dot(&across) / self.bending(&across, &across);
            if step.abs() <= precision {
                return Some(self);
            }
            point = self.point - across * step;
        }
        None
    }

    /// Moves over the first surface to where the height is level in every direction, so that the
    /// surfaces are parallel.
    pub fn onto_level_point(mut self, precision: f64) -> Option<Self> {
        for _ in 0..MOST_LEVELLING_STEPS {
            let step = self.height_model().step_from_level();
            if step.norm() <= precision {
                return Some(self);
            }
            self = self.moved_to(self.point - step, precision)?;
        }
        None
    }

    /// 1 if the normals point the same way, and −1 if not. The height is measured along the first.
    fn orientation(&self) -> f64 {
        self.normal().dot(&self.trackers[1].normal).signum()
    }

    /// The gradient of the height.
    fn slope(&self) -> Vector {
        self.tangent().cross(&self.normal()) * self.orientation()
    }

    /// The second derivative of the height along two unit tangents.
    fn bending(&self, a: &Vector, b: &Vector) -> f64 {
        self.trackers[0].bending(a, b) - self.orientation() * self.trackers[1].bending(a, b)
    }

    pub fn height_model(&self) -> HeightModel {
        // The curvatures and their axes are the eigenvalues and eigenvectors of the second
        // derivatives in any frame of the tangent plane.
        let Frame { x, y, .. } = Frame::about(self.point, self.normal());
        let xx = self.bending(&x, &x);
        let xy = self.bending(&x, &y);
        let yy = self.bending(&y, &y);
        let mean = 0.5 * (xx + yy);
        let half_difference = 0.5 * (xx - yy);
        let deviation = (half_difference * half_difference + xy * xy).sqrt();
        let (sin, cos) = (0.5 * xy.atan2(half_difference)).sin_cos();
        let mut curvatures = [mean + deviation, mean - deviation];
        let mut axes = [x * cos + y * sin, y * cos - x * sin];
        if mean < 0.0 {
            curvatures.reverse();
            axes.reverse();
        }
        HeightModel {
            height: self.trackers[1].height * self.orientation(),
            slope: self.slope(),
            curvatures,
            axes,
        }
    }
}
