//! Lays a spline flat, so that a unit in either direction is about one side of a triangle.

use std::f64::consts::{PI, TAU};

use locule_geometry::spline::{Axis, Spline};
use locule_geometry::{Point, Surface, Vector};

use super::Limits;
use super::chart::{ChartPoint, SHARE};

/// Parameters, ascending, each with the number of sides up to it.
struct Ruler(Vec<[f64; 2]>);

impl Ruler {
    /// The ruler of `axis`, over the `ranges` of a face that is about `size` across.
    fn new(
        surface: &Surface,
        axis: usize,
        breaks: &[f64],
        ranges: [[f64; 2]; 2],
        size: f64,
        limits: &Limits,
    ) -> Self {
        let ([low, high], [from, to]) = (ranges[axis], ranges[1 - axis]);
        let inner = breaks
            .iter()
            .copied()
            .filter(|knot| low < *knot && *knot < high);
        let knots: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        let mut marks = vec![[low, 0.0]];
        for end in knots
            .array_windows()
            .flat_map(|&[a, b]| (1..=8).map(move |step| a + (b - a) * f64::from(step) / 8.0))
        {
            let [start, count] = marks[marks.len() - 1];
            let sides = |share: f64| {
                let across = from + (to - from) * share;
                let [a, middle, b] = [start, start.midpoint(end), end].map(|at| {
                    if axis == 0 {
                        surface.point(at, across)
                    } else {
                        surface.point(across, at)
                    }
                });
                let (length, sag) = (
                    (b - a).norm(),
                    (middle - a).cross(&(b - a)).norm() / (b - a).norm(),
                );
                let turns = if length > 0.01 * limits.chord {
                    8.0 * sag / length / Limits::TURN
                } else {
                    0.0
                };
                (sag / (SHARE * limits.chord))
                    .sqrt()
                    .max(turns)
                    .max(length / limits.longest.min(size))
            };
            marks.push([
                end,
                count
                    + [0.02, 0.25, 0.5, 0.75, 0.98]
                        .map(sides)
                        .into_iter()
                        .fold(f64::EPSILON.sqrt(), f64::max),
            ]);
        }
        Self(marks)
    }

    fn total(&self) -> f64 {
        self.0[self.0.len() - 1][1]
    }

    /// Turns a parameter (column 0) into a count (column 1), or back.
    fn convert(&self, value: f64, column: usize) -> f64 {
        let after = self
            .0
            .partition_point(|mark| mark[column] < value)
            .clamp(1, self.0.len() - 1);
        let [a, b] = [self.0[after - 1], self.0[after]];
        a[1 - column]
            + (b[1 - column] - a[1 - column]) * (value - a[column]) / (b[column] - a[column])
    }
}

pub(super) struct Unfolding<'a> {
    surface: &'a Surface,
    axes: &'a [Axis; 2],
    rulers: [Ruler; 2],
    /// How many sides it has along each axis.
    pub counts: ChartPoint,
}

impl<'a> Unfolding<'a> {
    /// `border` is the points along the edges of a face that is about `size` across.
    pub fn new(
        surface: &'a Surface,
        spline: &'a Spline,
        border: &[Point],
        size: f64,
        limits: &Limits,
    ) -> Self {
        let (axes, places) = (
            spline.axes(),
            border
                .iter()
                .map(|point| surface.parameters(point).into())
                .collect::<Vec<ChartPoint>>(),
        );
        let has_pole = axes.iter().any(|axis| axis.poles != [None; 2]);
        let ranges =
            [0, 1].map(
                |axis| match super::chart::range(places.iter().map(|place| place[axis])) {
                    [low, high] if low < high && !has_pole && !axes[axis].closed => [low, high],
                    _ => [0.0, 1.0],
                },
            );
        let rulers =
            [0, 1].map(|axis| Ruler::new(surface, axis, &axes[axis].breaks, ranges, size, limits));
        let counts = [0, 1].map(|axis| {
            if axes[axis].closed {
                (0.5 * rulers[axis].total()).ceil().max(8.0) * 2.0
            } else {
                rulers[axis].total()
            }
        });
        Self {
            surface,
            axes,
            rulers,
            counts,
        }
    }

    /// Whether it repeats along `axis`.
    pub fn repeats(&self, axis: usize) -> bool {
        self.axes[axis].closed && !self.is_round()
    }

    /// Whether it goes around a pole.
    fn is_round(&self) -> bool {
        self.axes[0].closed && self.axes[1].poles[0].is_some()
    }

    /// Where `point` is along each ruler, from 0 to 1.
    fn shares(&self, point: &Point) -> ChartPoint {
        let place: ChartPoint = self.surface.parameters(point).into();
        [0, 1].map(|axis| self.rulers[axis].convert(place[axis], 0) / self.rulers[axis].total())
    }

    /// The parameters of the spline at these shares of the rulers.
    pub fn parameters(&self, shares: ChartPoint) -> [f64; 2] {
        [0, 1].map(|axis| {
            let share = if self.axes[axis].closed {
                shares[axis].rem_euclid(1.0)
            } else {
                shares[axis].clamp(0.0, 1.0)
            };
            self.rulers[axis].convert(share * self.rulers[axis].total(), 1)
        })
    }

    fn point(&self, shares: ChartPoint) -> Point {
        let [u, v] = self.parameters(shares);
        self.surface.point(u, v)
    }

    /// How much the other axis is narrowed at this `share` of `axis`, so that a pole is one place.
    fn taper(&self, axis: usize, share: f64) -> f64 {
        self.axes[axis]
            .poles
            .iter()
            .zip([share, 1.0 - share])
            .filter(|end| end.0.is_some())
            .map(|end| end.1)
            .product()
    }

    fn spread(&self, [mut x, mut y]: ChartPoint) -> ChartPoint {
        if self.is_round() {
            return [(TAU * x).cos(), -(TAU * x).sin()].map(|part| part * y * self.counts[1]);
        }
        x = 0.5 + (x - 0.5) * self.taper(1, y);
        y = 0.5 + (y - 0.5) * self.taper(0, x);
        [x * self.counts[0], y * self.counts[1]]
    }

    pub fn flat(&self, point: &Point) -> ChartPoint {
        self.spread(self.shares(point))
    }

    pub fn lift(&self, spot: ChartPoint) -> Point {
        self.point(self.shares_at(spot))
    }

    /// The shares of the rulers at a place of the chart.
    pub fn shares_at(&self, [x, y]: ChartPoint) -> ChartPoint {
        if self.is_round() {
            return [(-y).atan2(x) / TAU, x.hypot(y) / self.counts[1]];
        }
        let (x, y) = (x / self.counts[0], y / self.counts[1]);
        let y = 0.5 + (y - 0.5) / self.taper(0, x).max(f64::EPSILON);
        [0.5 + (x - 0.5) / self.taper(1, y).max(f64::EPSILON), y]
    }

    /// Where a point is on the unit sphere, if the spline is closed between two poles.
    pub fn direction(&self, point: &Point) -> Vector {
        let [x, y] = self.shares(point);
        Vector::new(
            (TAU * x).cos() * (PI * y).sin(),
            (TAU * x).sin() * (PI * y).sin(),
            -(PI * y).cos(),
        )
    }

    pub fn point_towards(&self, way: &Vector) -> Point {
        self.point(Self::shares_towards(way))
    }

    /// The shares of the rulers in a [`direction`](Self::direction).
    pub fn shares_towards(way: &Vector) -> ChartPoint {
        [way.y.atan2(way.x) / TAU, way.xy().norm().atan2(-way.z) / PI]
    }

    /// A grid of places, each with the room that it wants. Where the chart repeats, rows beyond the face keep every
    /// triangle small, and want none.
    pub fn seeds(&self) -> Vec<(ChartPoint, f64)> {
        let (counts, mut seeds) = (self.counts.map(f64::round), Vec::new());
        let guard = i32::from(self.repeats(0) && !self.repeats(1));
        for (row, column) in (-guard..counts[1] as i32 + guard)
            .flat_map(|row| (0..counts[0] as i32).map(move |column| (row, column)))
        {
            let at = [
                (f64::from(column) + 0.25 + 0.5 * f64::from(row & 1)) / counts[0],
                (f64::from(row) + 0.47) / counts[1].max(1.0),
            ];
            let side = |x: f64, y: f64| {
                (self.point([at[0] + x / counts[0], at[1] + y / counts[1]]) - self.point(at)).norm()
            };
            let is_guard = row < 0 || row >= counts[1] as i32;
            let at = if is_guard {
                [
                    at[0],
                    if row < 0 {
                        -1.0 / self.counts[1]
                    } else {
                        1.0 + 1.0 / self.counts[1]
                    },
                ]
            } else {
                at
            };
            seeds.push((
                self.spread(at),
                if is_guard {
                    -1.0
                } else {
                    side(0.4, 0.0).min(side(0.0, 0.4))
                },
            ));
        }
        seeds
    }
}
