//! Checked plane figures of lines, arcs and splines.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use locule_geometry::{Conic, Frame, Span};
use smallvec::{SmallVec, smallvec};

use super::Label;

pub(super) type Spot = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Bend {
    pub centre: Spot,
    pub radius: f64,
    /// Radians, positive anticlockwise.
    pub sweep: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Side {
    pub from: Spot,
    pub to: Spot,
    pub bend: Option<Bend>,
    /// In the xy plane.
    pub spline: Option<Arc<Span>>,
    pub label: Label,
}

impl Side {
    pub fn is_straight(&self) -> bool {
        self.bend.is_none() && self.spline.is_none()
    }

    /// Whether it is a whole loop.
    pub fn is_closed(&self) -> bool {
        self.bend.is_some_and(|bend| bend.sweep.abs() == TAU)
            || self.spline.as_ref().is_some_and(|span| span.is_closed())
    }

    pub fn reversed(&self) -> Self {
        let (bend, spline) = (
            self.bend.map(|bend| Bend {
                sweep: -bend.sweep,
                ..bend
            }),
            self.spline.as_ref().map(|span| span.reversed().into()),
        );
        Self {
            from: self.to,
            to: self.from,
            bend,
            spline,
            label: self.label,
        }
    }

    /// The side drawn in the xy plane of `frame`.
    pub fn span(&self, frame: &Frame) -> Span {
        let point = |[x, y]: Spot| frame.point(x, y, 0.0);
        let Some(Bend {
            centre,
            radius,
            sweep,
        }) = self.bend
        else {
            return self.spline.as_ref().map_or_else(
                || Span::segment(point(self.from), point(self.to)),
                |span| span.placed(frame),
            );
        };
        let [x, y] = [self.from[0] - centre[0], self.from[1] - centre[1]];
        let [x, y] = [x, y].map(|c| c / x.hypot(y));
        Span::arc(
            Conic::circle(
                point(centre),
                frame.vector(x, y, 0.0),
                frame.vector(-y, x, 0.0) * sweep.signum(),
                radius,
            ),
            sweep.abs(),
        )
    }

    /// Its share of the area on its left, about `origin`.
    pub fn area(&self, origin: Spot) -> f64 {
        let [a, b] = [self.from, self.to].map(|spot| [spot[0] - origin[0], spot[1] - origin[1]]);
        self.spline.as_ref().map_or(0.0, |span| span.bulge().z)
            + 0.5
                * (a[0] * b[1] - a[1] * b[0]
                    + self.bend.map_or(0.0, |bend| {
                        bend.radius * bend.radius * (bend.sweep - bend.sweep.sin())
                    }))
    }

    /// How far an arc turns, in radians from its start, before it first faces `direction` from its centre.
    pub fn turn_to(&self, bend: &Bend, direction: f64) -> f64 {
        let start = (self.from[1] - bend.centre[1]).atan2(self.from[0] - bend.centre[0]);
        ((direction - start) * bend.sweep.signum()).rem_euclid(TAU)
    }
}

pub(super) type Sides = SmallVec<[Side; 4]>;

/// Loops that neither cross nor touch, with the figure on their left. A loop of one side is smooth.
#[derive(Clone, Debug)]
pub(super) struct Outline(pub SmallVec<[Sides; 1]>);

impl Outline {
    /// An anticlockwise polygon; each corner names the side that starts there. Sides of no length are left out.
    pub fn polygon(corners: &[(Spot, Label)]) -> Self {
        let side = |index: usize| {
            let ((from, name), (to, _)) = (corners[index], corners[(index + 1) % corners.len()]);
            (from != to).then_some(Side {
                from,
                to,
                bend: None,
                spline: None,
                label: name,
            })
        };
        Self(smallvec![(0..corners.len()).filter_map(side).collect()])
    }

    /// The part with x ≥ 0 of the disc about `(centre, 0)`.
    pub fn disc(centre: f64, radius: f64, label: Label, tolerance: f64) -> Self {
        let arc = |from, to, sweep| Side {
            from,
            to,
            bend: Some(Bend {
                centre: [centre, 0.0],
                radius,
                sweep,
            }),
            spline: None,
            label,
        };
        if centre >= radius - tolerance {
            return Self(smallvec![smallvec![arc(
                [centre + radius, 0.0],
                [centre + radius, 0.0],
                TAU
            )]]);
        }
        let height = ((radius - centre) * (radius + centre)).sqrt();
        let (low, high) = ([0.0, -height], [0.0, height]);
        Self(smallvec![smallvec![
            arc(low, high, 2.0 * height.atan2(-centre)),
            Side {
                from: high,
                to: low,
                bend: None,
                spline: None,
                label
            }
        ]])
    }

    pub fn has_splines(&self) -> bool {
        self.sides().any(|side| side.spline.is_some())
    }

    pub fn sides(&self) -> impl Iterator<Item = &Side> + Clone {
        self.0.iter().flatten()
    }
}

/// A piece of a side along which y only rises or only falls.
#[derive(Clone, Copy, Debug)]
struct Stroke {
    heights: [f64; 2],
    /// For a line, x at each height. For an arc, its centre.
    spot: Spot,
    /// Zero for a line; negative for the left half of a circle.
    radius: f64,
}

/// Answers whether a figure holds a point, by counting the strokes to its right. A spline counts as a polyline.
#[derive(Clone, Debug)]
pub(crate) struct Stencil(SmallVec<[Stroke; 2]>);

impl Stencil {
    pub(super) fn new<'a>(sides: impl Iterator<Item = &'a Side>) -> Self {
        let mut strokes = SmallVec::new();
        for side in sides {
            let Some(bend) = side.bend else {
                let inner = side
                    .spline
                    .iter()
                    .flat_map(|span| span.samples(64))
                    .map(|point| [point.x, point.y]);
                inner.chain([side.to]).fold(side.from, |from, to| {
                    strokes.extend((from[1] != to[1]).then_some(Stroke {
                        heights: [from[1], to[1]],
                        spot: [from[0], to[0]],
                        radius: 0.0,
                    }));
                    to
                });
                continue;
            };
            let (top, bottom) = (
                side.turn_to(&bend, FRAC_PI_2),
                side.turn_to(&bend, -FRAC_PI_2),
            );
            let (mut turn, mut rising, mut height) = (top.min(bottom), top < bottom, side.from[1]);
            loop {
                let last = turn >= bend.sweep.abs();
                let next = if last {
                    side.to[1]
                } else {
                    bend.centre[1] + if rising { bend.radius } else { -bend.radius }
                };
                let radius = if rising == (bend.sweep > 0.0) {
                    bend.radius
                } else {
                    -bend.radius
                };
                strokes.push(Stroke {
                    heights: [height, next],
                    spot: bend.centre,
                    radius,
                });
                if last {
                    break;
                }
                (turn, rising, height) = (turn + PI, !rising, next);
            }
        }
        Self(strokes)
    }

    pub fn contains(&self, [x, y]: Spot) -> bool {
        let crosses = |&&Stroke {
                           heights: [a, b],
                           spot,
                           radius,
                       }: &&Stroke| {
            (a > y) != (b > y)
                && x < match radius {
                    0.0 => spot[0] + (spot[1] - spot[0]) * (y - a) / (b - a),
                    _ => {
                        spot[0]
                            + (radius * radius - (y - spot[1]).powi(2))
                                .max(0.0)
                                .sqrt()
                                .copysign(radius)
                    }
                }
        };
        self.0.iter().filter(crosses).count() % 2 == 1
    }
}
