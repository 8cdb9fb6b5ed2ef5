//! A point that is moved over two surfaces at once, and how they lie against each other there.

use crate::spline::{Jet, Spline, Uv};
use crate::{Frame, Point, Surface, Vector};

/// A foot that follows a point over one surface.
#[derive(Clone, Copy)]
pub(super) struct Track<'a> {
    surface: &'a Surface,
    uv: Uv,
    piece: [usize; 2],
    /// Whether it keeps to the polynomial of its piece, even past the ends of that.
    pub locked: bool,
    jet: Jet,
    pub normal: Vector,
    /// The signed distance of the point.
    height: f64,
}

/// An axis, and one of its two ends.
pub(super) type Exit = (usize, usize);

impl<'a> Track<'a> {
    /// On an analytic surface, `piece` and `uv` mean nothing.
    pub fn new(surface: &'a Surface, piece: [usize; 2], uv: Uv) -> Self {
        let jet = surface
            .spline()
            .map_or_else(Jet::default, |spline| spline.jet_in(piece, uv));
        Self {
            surface,
            uv,
            piece,
            locked: false,
            jet,
            normal: jet.area().normalize(),
            height: 0.0,
        }
    }

    pub fn foot(&self) -> Point {
        self.jet.point
    }

    /// Takes a step towards the foot of `point`, and returns how far it still has to go.
    fn chase(&mut self, point: &Point) -> f64 {
        let Some(spline) = self.surface.spline() else {
            (self.height, self.normal) = self.surface.probe(point);
            self.jet.point = point - self.normal * self.height;
            return 0.0;
        };
        let rates = self.jet.rates(&(point - self.jet.point));
        for (index, axis) in spline.axes().iter().enumerate() {
            self.uv[index] += rates[index];
            if !self.locked {
                self.uv[index] = axis.wrapped(self.uv[index]);
                self.piece[index] = axis.piece(self.uv[index]);
            }
        }
        self.jet = spline.jet_in(self.piece, self.uv);
        self.normal = self.jet.area().normalize();
        self.height = (point - self.jet.point).dot(&self.normal);
        (point - self.jet.point).cross(&self.normal).norm()
    }

    fn settle(&mut self, point: &Point, precision: f64) -> Option<()> {
        (0..12)
            .any(|_| self.chase(point) <= precision.max(1e-5 * self.height.abs()))
            .then_some(())
    }

    /// The second fundamental form of two unit tangents.
    fn bending(&self, a: &Vector, b: &Vector) -> f64 {
        if self.surface.spline().is_some() {
            return self.jet.bending(&self.normal, a, b);
        }
        let along = |way: Vector| {
            let way = way - self.normal * way.dot(&self.normal);
            way.try_normalize(0.0).map_or(0.0, |unit| {
                way.norm_squared() * self.surface.curvature(&self.jet.point, &unit)
            })
        };
        if a == b {
            along(*a)
        } else {
            0.25 * (along(a + b) - along(a - b))
        }
    }

    /// The parameter at which its piece is left, margins included; and the width of the piece.
    fn limit(&self, spline: &Spline, (axis, end): Exit) -> (f64, f64) {
        let (own, piece) = (&spline.axes()[axis], self.piece[axis]);
        let is_side = !own.closed && piece + end == end * own.pieces();
        (
            if is_side {
                own.range()[end]
            } else {
                own.breaks[piece + end]
            },
            own.breaks[piece + 1] - own.breaks[piece],
        )
    }

    /// How many widths of its piece it is past an exit.
    pub fn past(&self, exit: Exit) -> f64 {
        let Some((limit, width)) = self.surface.spline().map(|spline| self.limit(spline, exit))
        else {
            return -1.0;
        };
        (self.uv[exit.0] - limit) / width * if exit.1 == 0 { -1.0 } else { 1.0 }
    }

    /// About how far it can go along `way` until it is a little out of its piece.
    pub fn room(&self, way: &Vector) -> f64 {
        let Some(spline) = self.surface.spline() else {
            return f64::INFINITY;
        };
        let rates = self.jet.rates(way);
        let room = |axis: usize| {
            let (limit, width) = self.limit(spline, (axis, usize::from(rates[axis] > 0.0)));
            (1.2 * (limit - self.uv[axis]).abs() + 0.02 * width) / rates[axis].abs()
        };
        room(0).min(room(1))
    }

    /// Goes on to the next piece, if there is one.
    pub fn pass(&mut self, (axis, end): Exit) -> Option<()> {
        let (spline, piece) = (self.surface.spline()?, self.piece[axis]);
        let own = &spline.axes()[axis];
        if piece + end == end * own.pieces() {
            own.closed.then_some(())?;
            (self.piece[axis], self.uv[axis]) = if end == 0 {
                (own.pieces() - 1, self.uv[axis] + 1.0)
            } else {
                (0, self.uv[axis] - 1.0)
            };
        } else {
            self.piece[axis] = piece + 2 * end - 1;
        }
        self.jet = spline.jet_in(self.piece, self.uv);
        self.normal = self.jet.area().normalize();
        Some(())
    }
}

/// The height of the first surface over the second, to the second order.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub height: f64,
    pub slope: Vector,
    /// The principal curvatures of the height, the greater in size first.
    pub curvatures: [f64; 2],
    /// Their directions.
    pub axes: [Vector; 2],
}

impl Relation {
    /// The change of the slope over a `step`.
    pub fn change(&self, step: &Vector) -> Vector {
        (0..2)
            .map(|index| self.axes[index] * (self.curvatures[index] * self.axes[index].dot(step)))
            .sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub point: Point,
    pub tracks: [Track<'a>; 2],
}

impl Spot<'_> {
    pub const EXITS: [(usize, Exit); 8] = [
        (0, (0, 0)),
        (0, (0, 1)),
        (0, (1, 0)),
        (0, (1, 1)),
        (1, (0, 0)),
        (1, (0, 1)),
        (1, (1, 0)),
        (1, (1, 1)),
    ];

    /// Whether it is within the margins of both surfaces.
    pub fn is_within(&self) -> bool {
        Self::EXITS
            .iter()
            .all(|(track, exit)| self.tracks[*track].past(*exit) <= 0.0)
    }

    /// The direction of the section, times the sine of the angle between the surfaces.
    pub fn tangent(&self) -> Vector {
        self.tracks[0].normal.cross(&self.tracks[1].normal)
    }

    /// The spot on the first surface that is nearest `point`.
    pub fn moved(mut self, point: Point, precision: f64) -> Option<Self> {
        self.tracks[0].settle(&point, precision)?;
        self.point = self.tracks[0].foot();
        self.tracks[1].settle(&self.point, precision).map(|()| self)
    }

    /// The spot on both surfaces near `point`. It gets there at right angles to `along`, or else to the section.
    pub fn crossing(
        mut self,
        mut point: Point,
        along: Option<&Vector>,
        noise: f64,
    ) -> Option<Self> {
        for _ in 0..12 {
            let aside = self.tracks[0].chase(&point) + self.tracks[1].chase(&point);
            let ([a, b], tangent) = (&self.tracks, self.tangent());
            let along = along.unwrap_or(&tangent);
            let step = (b.normal.cross(along) * a.height + along.cross(&a.normal) * b.height)
                / tangent.dot(along);
            point -= step;
            if aside + step.norm() * tangent.norm() <= noise {
                return Some(Self { point, ..self });
            }
        }
        None
    }

    /// The spot near `point` where the height is level along the unit vector `across`.
    pub fn crest(mut self, mut point: Point, across: &Vector, precision: f64) -> Option<Self> {
        for _ in 0..10 {
            self = self.moved(point, precision)?;
            let across =
                (across - self.tracks[0].normal * across.dot(&self.tracks[0].normal)).normalize();
            let step = self.slope().dot(&across) / self.bending(&across, &across);
            if step.abs() <= precision {
                return Some(self);
            }
            point = self.point - across * step;
        }
        None
    }

    /// The spot nearby where the height is level in every direction.
    pub fn summit(mut self, precision: f64) -> Option<Self> {
        for _ in 0..10 {
            let Relation {
                slope,
                curvatures,
                axes,
                ..
            } = self.relation();
            let step: Vector = (0..2)
                .map(|index| axes[index] * (slope.dot(&axes[index]) / curvatures[index]))
                .sum();
            if step.norm() <= precision {
                return Some(self);
            }
            self = self.moved(self.point - step, precision)?;
        }
        None
    }

    fn sense(&self) -> f64 {
        self.tracks[0].normal.dot(&self.tracks[1].normal).signum()
    }

    fn slope(&self) -> Vector {
        self.tangent().cross(&self.tracks[0].normal) * self.sense()
    }

    fn bending(&self, a: &Vector, b: &Vector) -> f64 {
        self.tracks[0].bending(a, b) - self.sense() * self.tracks[1].bending(a, b)
    }

    pub fn relation(&self) -> Relation {
        let Frame { x, y, .. } = Frame::about(self.point, self.tracks[0].normal);
        let [xx, xy, yy] = [(x, x), (x, y), (y, y)].map(|(a, b)| self.bending(&a, &b));
        let (mean, half) = (0.5 * (xx + yy), 0.5 * (xx - yy));
        let (swing, (sin, cos)) = (
            (half * half + xy * xy).sqrt(),
            (0.5 * xy.atan2(half)).sin_cos(),
        );
        let (mut curvatures, mut axes) = (
            [mean + swing, mean - swing],
            [x * cos + y * sin, y * cos - x * sin],
        );
        if mean < 0.0 {
            curvatures.reverse();
            axes.reverse();
        }
        Relation {
            height: self.tracks[1].height * self.sense(),
            slope: self.slope(),
            curvatures,
            axes,
        }
    }
}
