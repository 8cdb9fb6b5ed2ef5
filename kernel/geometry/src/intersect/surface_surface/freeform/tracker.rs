//! The foot of a moving point on one surface.
//!
//! On a spline, each foot is found by Newton's method from the one before, and the tracker knows
//! which polynomial piece it is in. On an analytic surface the foot has a closed form.

use crate::spline::{Axis, Jet, Spline, Uv};
use crate::{Point, Surface, Vector};

/// The most steps towards a foot. One that takes more did not start nearby.
const MOST_STEPS: usize = 12;

/// Radians. A foot is good enough once the line to the point is this close to the normal.
const FOOT_ANGLE: f64 = 1e-5;

/// A step that is to leave a piece is this many times the estimated distance to the piece's side.
const OVERSHOOT: f64 = 1.2;

/// Relative to the piece's width: what is added to that step, so that it is never zero.
const LEAST_OVERSHOOT: f64 = 0.02;

/// One of the four sides of a piece.
#[derive(Clone, Copy)]
pub(super) struct PieceSide {
    /// 0 for u, and 1 for v.
    axis: usize,
    /// Whether it is where that parameter is greatest.
    is_upper: bool,
}

impl PieceSide {
    pub const ALL: [Self; 4] = [
        Self {
            axis: 0,
            is_upper: false,
        },
        Self {
            axis: 0,
            is_upper: true,
        },
        Self {
            axis: 1,
            is_upper: false,
        },
        Self {
            axis: 1,
            is_upper: true,
        },
    ];
}

#[derive(Clone, Copy)]
pub(super) struct Tracker<'a> {
    surface: &'a Surface,
    uv: Uv,
    piece: [usize; 2],
    /// Whether it keeps to the polynomial of its piece, even past the sides of that.
    pub keeps_piece: bool,
    jet: Jet,
    /// The unit normal at the foot.
    pub normal: Vector,
    /// The signed distance of the point from the tangent plane at the foot.
    pub height: f64,
}

impl<'a> Tracker<'a> {
    /// A tracker that starts at `uv`, in one piece of the spline of `surface`.
    pub fn on_spline(surface: &'a Surface, piece: [usize; 2], uv: Uv) -> Self {
        let jet = match surface.spline() {
            Some(spline) => spline.jet_in(piece, uv),
            None => Jet::default(),
        };
        Self {
            surface,
            uv,
            piece,
            keeps_piece: false,
            jet,
            normal: jet.area().normalize(),
            height: 0.0,
        }
    }

    /// A tracker that needs no start. It has no foot or normal until its first step.
    pub fn on_analytic(surface: &'a Surface) -> Self {
        Self::on_spline(surface, [0; 2], [0.0; 2])
    }

    pub fn foot(&self) -> Point {
        self.jet.point
    }

    /// Takes a step towards the foot of `point`, and returns about how far it still has to go.
    pub fn step_towards(&mut self, point: &Point) -> f64 {
        let Some(spline) = self.surface.spline() else {
            (self.height, self.normal) = self.surface.probe(point);
            self.jet.point = point - self.normal * self.height;
            return 0.0;
        };
        let rates = self.jet.rates(&(point - self.jet.point));
        for (index, axis) in spline.axes().iter().enumerate() {
            self.uv[index] += rates[index];
            if !self.keeps_piece {
                self.uv[index] = axis.wrapped(self.uv[index]);
                self.piece[index] = axis.piece(self.uv[index]);
            }
        }
        self.evaluate(spline);
        let offset = point - self.jet.point;
        self.height = offset.dot(&self.normal);
        offset.cross(&self.normal).norm()
    }

    /// Goes to the foot of `point`; `None` if that does not converge.
    pub fn go_to(&mut self, point: &Point, precision: f64) -> Option<()> {
        for _ in 0..MOST_STEPS {
            let remaining = self.step_towards(point);
            if remaining <= precision.max(FOOT_ANGLE * self.height.abs()) {
                return Some(());
            }
        }
        None
    }

    fn evaluate(&mut self, spline: &Spline) {
        self.jet = spline.jet_in(self.piece, self.uv);
        self.normal = self.jet.area().normalize();
    }

    /// The second fundamental form of two unit tangents.
    pub fn bending(&self, a: &Vector, b: &Vector) -> f64 {
        if self.surface.spline().is_some() {
            self.jet.bending(&self.normal, a, b)
        } else if a == b {
            self.analytic_bending(*a)
        } else {
            // A symmetric bilinear form follows from its values on the diagonal.
            0.25 * (self.analytic_bending(a + b) - self.analytic_bending(a - b))
        }
    }

    /// The second fundamental form of the tangential part of `vector` with itself.
    fn analytic_bending(&self, vector: Vector) -> f64 {
        let tangent = vector - self.normal * vector.dot(&self.normal);
        match tangent.try_normalize(0.0) {
            Some(unit) => tangent.norm_squared() * self.surface.curvature(&self.jet.point, &unit),
            None => 0.0,
        }
    }

    /// Whether there is no piece beyond `side`, except across a seam.
    fn is_outermost(&self, axis: &Axis, side: PieceSide) -> bool {
        let outermost = if side.is_upper { axis.pieces() - 1 } else { 0 };
        self.piece[side.axis] == outermost
    }

    /// The parameter at a side of its piece, and the width of the piece. At a side of the whole
    /// spline, the parameter includes the margin.
    fn limit_and_width(&self, spline: &Spline, side: PieceSide) -> (f64, f64) {
        let axis = &spline.axes()[side.axis];
        let piece = self.piece[side.axis];
        let end = usize::from(side.is_upper);
        let limit = if !axis.closed && self.is_outermost(axis, side) {
            axis.range()[end]
        } else {
            axis.breaks[piece + end]
        };
        (limit, axis.breaks[piece + 1] - axis.breaks[piece])
    }

    /// How far it is past a side of its piece, in widths of the piece. This is negative within the
    /// piece, and anywhere on an analytic surface.
    pub fn past(&self, side: PieceSide) -> f64 {
        let Some(spline) = self.surface.spline() else {
            return -1.0;
        };
        let (limit, width) = self.limit_and_width(spline, side);
        let beyond = (self.uv[side.axis] - limit) / width;
        if side.is_upper { beyond } else { -beyond }
    }

    /// mm. About how far it can go along the unit `direction` until it is a little out of its
    /// piece.
    pub fn room(&self, direction: &Vector) -> f64 {
        let Some(spline) = self.surface.spline() else {
            return f64::INFINITY;
        };
        let rates = self.jet.rates(direction);
        let room_along = |axis: usize| {
            let side = PieceSide {
                axis,
                is_upper: rates[axis] > 0.0,
            };
            let (limit, width) = self.limit_and_width(spline, side);
            (OVERSHOOT * (limit - self.uv[axis]).abs() + LEAST_OVERSHOOT * width)
                / rates[axis].abs()
        };
        room_along(0).min(room_along(1))
    }

    /// Goes on to the piece beyond `side`. If there is none, it stays and returns `None`.
    pub fn enter_next_piece(&mut self, side: PieceSide) -> Option<()> {
        let spline = self.surface.spline()?;
        let index = side.axis;
        let axis = &spline.axes()[index];
        if !self.is_outermost(axis, side) {
            if side.is_upper {
                self.piece[index] += 1;
            } else {
                self.piece[index] -= 1;
            }
        } else if !axis.closed {
            return None;
        } else if side.is_upper {
            self.piece[index] = 0;
            self.uv[index] -= 1.0;
        } else {
            self.piece[index] = axis.pieces() - 1;
            self.uv[index] += 1.0;
        }
        self.evaluate(spline);
        Some(())
    }
}
