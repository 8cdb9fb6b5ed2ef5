//! Lays a face flat, keeping its orientation, with no seam through it.
//!
//! A cone is seen along its axis, and a sphere or a spindle from a point of itself. A cylinder or a ring is
//! unrolled; if the face goes all the way around, the chart repeats. A spline has an [`Unfolding`].

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use locule_geometry::sorting::CompactSort;
use locule_geometry::{Bounds, Form, Frame, OFF_CENTRE, Point, Region, Surface, Vector};

use super::Limits;
use super::order::scrambled;
use super::unfolding::Unfolding;
use crate::seams::directions;

/// A point in the plane of a chart, or a size along each of its two axes.
pub(super) type ChartPoint = [f64; 2];

/// The units of an unrolled chart in one side of a triangle. Places are whole numbers, so that their repeats are exact.
const UNITS: f64 = (1u64 << 36) as f64;

/// The share of the chord tolerance at which points are first sown.
pub(super) const SHARE: f64 = 0.3;

enum Kind {
    Flat,
    /// The radius on the chart is `(v - low) / height`.
    Fan {
        low: f64,
        height: f64,
    },
    /// From the point in the direction of `pole.z`, which is `clear` radians from any edge.
    Globe {
        pole: Frame,
        clear: f64,
    },
    Unrolled {
        start: ChartPoint,
        scale: ChartPoint,
        extent: ChartPoint,
    },
}

pub(super) struct Chart<'a> {
    surface: &'a Surface,
    kind: Kind,
    unfolding: Option<Unfolding<'a>>,
    /// How far apart its repeats are along each axis; infinite if there are none.
    pub periods: ChartPoint,
    tolerance: f64,
}

/// The middle of the widest gap between `angles`, if no side could reach across it.
fn opening(mut angles: Vec<f64>) -> Option<f64> {
    angles.compact_sort_by(f64::total_cmp);
    angles.push(*angles.first()? + TAU);
    let widest = angles
        .array_windows()
        .max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)))?;
    (widest[1] - widest[0] > 2.0 * Limits::TURN).then(|| widest[0].midpoint(widest[1]))
}

pub(super) fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

impl<'a> Chart<'a> {
    /// `border` is the points along the edges of `region`, and `lone` those alone in it.
    pub fn new(
        region: &Region<'a>,
        border: &[Point],
        lone: &[Point],
        limits: &Limits,
        tolerance: f64,
    ) -> Self {
        let surface = region.surface;
        let size = || {
            Bounds::of(border.iter().copied().map(Bounds::at))
                .diameter()
                .max(0.1 * surface.girth(&surface.frame.origin))
        };
        let unfolding = surface
            .spline()
            .map(|spline| Unfolding::new(surface, spline, border, size(), limits));
        let mut chart = Self {
            surface,
            kind: Kind::Flat,
            unfolding,
            periods: [f64::INFINITY; 2],
            tolerance,
        };
        let all = || border.iter().chain(lone);
        match surface.form {
            Form::Plane => {}
            Form::Cone { .. } => {
                let [low, high] = range(all().map(|point| surface.parameters(point).1));
                // A far apex is brought near, or the face would be a thin ring.
                let low = surface.latitudes()[0].max(low - (high - low));
                chart.kind = Kind::Fan {
                    low,
                    height: high - low,
                };
            }
            _ if surface.is_closed() && !surface.is_ring() => {
                let ways: Vec<Vector> = all()
                    .map(|point| chart.direction(point, point))
                    .chain([Vector::z(), -Vector::z()])
                    .collect();
                let clearance = |pole: &Vector| {
                    ways.iter()
                        .map(|way| way.dot(pole))
                        .fold(-1.0, f64::max)
                        .min(1.0)
                        .acos()
                };
                let best = directions(48)
                    .map(|pole| (clearance(&pole), pole))
                    .max_by(|a, b| a.0.total_cmp(&b.0));
                let (clear, pole) = best.unwrap_or((0.0, Vector::z()));
                chart.kind = Kind::Globe {
                    pole: Frame::about(Point::origin(), pole),
                    clear,
                };
            }
            _ if let Some(unfolding) = &chart.unfolding => {
                chart.periods = [0, 1].map(|axis| {
                    if unfolding.repeats(axis) {
                        unfolding.counts[axis] * UNITS
                    } else {
                        f64::INFINITY
                    }
                });
            }
            _ => chart.unroll(region, border, limits),
        }
        chart
    }

    fn unroll(&mut self, region: &Region, border: &[Point], limits: &Limits) {
        let surface = self.surface;
        let places: Vec<ChartPoint> = border
            .iter()
            .map(|point| surface.parameters(point).into())
            .collect();
        let (mut start, mut scale, mut extent) = ([0.0; 2], [0.0; 2], [[0.0; 2]; 2]);
        let radii = match surface.form {
            Form::Torus { major, minor } => [major + minor, minor],
            _ => [surface.girth(&surface.frame.origin); 2],
        };
        for axis in 0..2 {
            if axis == 1 && !surface.is_ring() {
                // A cylinder is squashed, which makes its triangles as long as they may be.
                let [low, high] = range(places.iter().map(|place| place[1]));
                (start[1], scale[1]) = (low, UNITS / limits.longest.min(10.0 * (high - low)));
                extent[1] = [0.0, (high - low) * scale[1]];
                continue;
            }
            let is_outside = |cut: &f64| {
                let [u, v] = if axis == 0 {
                    [*cut, places[0][1]]
                } else {
                    [places[0][0], *cut]
                };
                !region.place(&surface.point(u, v)).inside
            };
            let cut = opening(places.iter().map(|place| place[axis]).collect()).filter(is_outside);
            let period = (TAU / limits.angle(radii[axis], SHARE) / 2.0).ceil() * 2.0 * UNITS;
            (start[axis], scale[axis]) = (cut.unwrap_or(OFF_CENTRE), period / TAU);
            extent[axis] = match cut {
                Some(cut) => range(
                    places
                        .iter()
                        .map(|place| (place[axis] - cut).rem_euclid(TAU) * scale[axis]),
                ),
                None => [0.0, period],
            };
            self.periods[axis] = if cut.is_none() { period } else { f64::INFINITY };
        }
        // The chart begins where the face does.
        let (start, extent) = (
            [0, 1].map(|axis| start[axis] + extent[axis][0] / scale[axis]),
            extent.map(|[low, high]| high - low),
        );
        self.kind = Kind::Unrolled {
            start,
            scale,
            extent,
        };
    }

    /// Where a point of a sphere or a spindle is on the unit sphere. A pinch is at the pole nearer to `beside`.
    fn direction(&self, point: &Point, beside: &Point) -> Vector {
        if let Some(unfolding) = &self.unfolding {
            return unfolding.direction(point);
        } else if self.is_pinch(point) {
            return Vector::z() * self.surface.frame.local(beside).z.signum();
        }
        let (u, v) = self.surface.parameters(point);
        let (sin, cos) = (FRAC_PI_2 * (v / self.surface.latitudes()[1]).clamp(-1.0, 1.0)).sin_cos();
        Vector::new(u.cos() * cos, u.sin() * cos, sin)
    }

    fn point_towards(&self, way: &Vector) -> Point {
        if let Some(unfolding) = &self.unfolding {
            return unfolding.point_towards(way);
        }
        self.surface.point(
            way.y.atan2(way.x),
            way.z.atan2(way.xy().norm()) / FRAC_PI_2 * self.surface.latitudes()[1],
        )
    }

    /// Whether `point` has two places on the chart.
    pub fn is_pinch(&self, point: &Point) -> bool {
        self.surface.is_pinch(point, self.tolerance)
    }

    /// The place of `point`, which is the end of a side that goes to `beside`.
    pub fn flat(&self, point: &Point, beside: &Point) -> ChartPoint {
        match self.kind {
            Kind::Flat if let Some(unfolding) = &self.unfolding => {
                unfolding.flat(point).map(|part| part * UNITS)
            }
            Kind::Flat => self.surface.frame.local(point).xy().into(),
            Kind::Fan { low, height } => {
                let (u, v) = self.surface.parameters(point);
                [u.cos(), -u.sin()].map(|part| part * ((v - low) / height).max(0.0))
            }
            Kind::Globe { pole, .. } => {
                let way = pole.components(&self.direction(point, beside));
                [way.x, -way.y].map(|part| part / (1.0 - way.z))
            }
            Kind::Unrolled {
                start,
                scale,
                extent,
            } => {
                let place: ChartPoint = self.surface.parameters(point).into();
                [0, 1].map(|axis| {
                    let (offset, middle) =
                        (place[axis] - start[axis], 0.5 * extent[axis] / scale[axis]);
                    let round = axis == 0 || self.surface.is_ring();
                    scale[axis]
                        * if round {
                            (offset - middle + PI).rem_euclid(TAU) + middle - PI
                        } else {
                            offset
                        }
                })
            }
        }
    }

    pub fn lift(&self, [x, y]: ChartPoint) -> Point {
        match self.kind {
            Kind::Flat if let Some(unfolding) = &self.unfolding => {
                unfolding.lift([x / UNITS, y / UNITS])
            }
            Kind::Flat => self.surface.frame.point(x, y, 0.0),
            Kind::Fan { low, height } => {
                self.surface.point((-y).atan2(x), low + height * x.hypot(y))
            }
            Kind::Globe { pole, .. } => {
                self.point_towards(&pole.vector(2.0 * x, -2.0 * y, x * x + y * y - 1.0))
            }
            Kind::Unrolled { start, scale, .. } => self
                .surface
                .point(start[0] + x / scale[0], start[1] + y / scale[1]),
        }
    }

    /// The signed distance from the surface of `point`, which is near the place `[x, y]`, and the
    /// normal there.
    pub fn probe(&self, [x, y]: ChartPoint, point: &Point) -> (f64, Vector) {
        let (Some(unfolding), Some(spline)) = (&self.unfolding, self.surface.spline()) else {
            return self.surface.probe(point);
        };
        let shares = match self.kind {
            Kind::Globe { pole, .. } => {
                Unfolding::shares_towards(&pole.vector(2.0 * x, -2.0 * y, x * x + y * y - 1.0))
            }
            _ => unfolding.shares_at([x / UNITS, y / UNITS]),
        };
        spline.probe_near(unfolding.parameters(shares), point)
    }

    pub fn repeats(&self) -> bool {
        self.periods.iter().any(|period| period.is_finite())
    }

    /// The place of the node with this number, in the first repeat. Each is moved a hair in its own way, so that
    /// no four are on a circle and every repeat gets the same triangles.
    pub fn settled(&self, spot: ChartPoint, node: usize) -> ChartPoint {
        if !self.repeats() {
            return spot.map(|part| {
                if part.abs() < spade::MIN_ALLOWED_VALUE {
                    0.0
                } else {
                    part
                }
            });
        }
        let noise = scrambled(node);
        [0, 1].map(|axis| {
            let place =
                (8.0 * spot[axis]).round() / 8.0 + (noise >> (40 + 8 * axis) & 255) as f64 / 64.0;
            if self.periods[axis].is_finite() {
                place.rem_euclid(self.periods[axis])
            } else {
                place
            }
        })
    }

    /// Three places that enclose all others, where the chart leaves out a triangle around its pole.
    pub fn rim(&self, limits: &Limits) -> Option<[ChartPoint; 3]> {
        let Kind::Globe { clear, .. } = self.kind else {
            return None;
        };
        let angle = (0.2 * clear)
            .min(0.25 * limits.angle(self.surface.girth(&self.surface.frame.origin), SHARE));
        Some([0.0, 1.0, 2.0].map(|third| {
            [(third * TAU / 3.0).cos(), (third * TAU / 3.0).sin()].map(|part| part * 2.0 / angle)
        }))
    }

    /// Points spread over a face within `bounds` as densely as it needs, each with the room that it wants.
    pub fn seeds(&self, bounds: &Bounds, limits: &Limits) -> Vec<(ChartPoint, f64)> {
        let girth = self.surface.girth(&self.surface.frame.origin);
        match self.kind {
            Kind::Globe { pole, .. } => {
                let angle = limits.angle(girth, SHARE);
                let ways = directions((14.5 / (angle * angle)) as usize)
                    .filter(|way| way.dot(&pole.z) < (0.8 * angle).cos());
                let points = ways
                    .map(|way| self.point_towards(&way))
                    .filter(|point| bounds.contains(point));
                points
                    .map(|point| {
                        (
                            self.flat(&point, &point),
                            0.5 * angle * self.surface.radius_near(&point).min(girth),
                        )
                    })
                    .collect()
            }
            Kind::Unrolled { scale, extent, .. } if self.repeats() || self.surface.is_ring() => {
                // Where the chart repeats, rows beyond the face keep every triangle small.
                let steps = |axis: usize| match self.periods[axis].is_finite() {
                    true => 0..(extent[axis] / UNITS).round() as i32,
                    false => -1..(extent[axis] / UNITS) as i32 + 2,
                };
                let room = 0.4
                    * UNITS
                    * (girth / scale[0])
                        .min(self.surface.radius_near(&self.lift([0.0; 2])) / scale[1]);
                let room = if self.surface.is_ring() {
                    room
                } else {
                    0.4 * UNITS * girth / scale[0]
                };
                let spot = |column: i32, row: i32| {
                    [
                        f64::from(column) + 0.5 * f64::from(row & 1),
                        f64::from(row) + OFF_CENTRE,
                    ]
                };
                let mut seeds = Vec::new();
                for row in steps(1) {
                    seeds.extend(
                        steps(0).map(|column| (spot(column, row).map(|part| part * UNITS), room)),
                    );
                }
                seeds
            }
            _ => self
                .unfolding
                .iter()
                .flat_map(Unfolding::seeds)
                .map(|(spot, room)| (spot.map(|part| part * UNITS), room))
                .collect(),
        }
    }
}
