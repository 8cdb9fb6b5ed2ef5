//! A random cutter of each class.
//!
//! Each is drawn on one face of the stock. That face is the rectangle from the origin to (width, height), and z points
//! into the material.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_8, TAU};

use fastrand::Rng;
use locule_cells::{Path, Profile, Shape};
use locule_geometry::planar::{Vector2, left, spoke};
use locule_geometry::{Frame, Point, Vector};

use crate::Class::{self, *};

/// mm. The least wall between a cutter and a side of the stock that it does not open.
const MARGIN: f64 = 1.0;

pub(super) struct Cutter {
    pub class: Class,
    pub shape: Shape,
    pub frame: Frame,
    /// About the area of the faces that it would make in whole stock.
    pub area: f64,
}

struct Sketch<'a> {
    rng: &'a mut Rng,
    frame: Frame,
    /// The face's width and height, and the stock's thickness behind it.
    size: Vector,
    /// How large features are, up to 1.
    scale: f64,
}

fn straight(corners: impl IntoIterator<Item = [f64; 2]>) -> Path {
    Path::from_iter(corners.into_iter().map(|[x, y]| [x, y, 0.0]))
}

impl Sketch<'_> {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.f64()
    }

    /// A feature's size, within `room`.
    fn part_of(&mut self, room: f64) -> f64 {
        room * self.between(0.15, 0.6) * self.scale
    }

    /// A place along `axis` that is at least `reach` from both sides.
    fn inside(&mut self, axis: usize, reach: f64) -> f64 {
        self.between(reach + MARGIN, self.size[axis] - reach - MARGIN)
    }

    fn depth(&mut self, class: Class) -> f64 {
        let is_through = class <= CircularThroughSlot || class == Round;
        if is_through {
            self.size.z
        } else {
            self.size.z * self.between(0.1, 0.7)
        }
    }

    /// The cutter with this outline, whose walls are `walls` long.
    fn cut(&self, class: Class, profile: impl Into<Profile>, depth: f64, walls: f64) -> Cutter {
        Cutter {
            class,
            shape: Shape::extrude(profile, depth),
            frame: self.frame,
            area: walls * depth,
        }
    }

    /// The classes that lie within the face.
    fn inner(&mut self, class: Class) -> Vec<Cutter> {
        let radius = 0.5 * self.part_of(self.size.xy().min());
        let centre = Vector2::new(self.inside(0, radius), self.inside(1, radius));
        let (depth, start, share) = (
            self.depth(class),
            self.between(0.0, TAU),
            self.between(0.35, 0.7),
        );
        let circle = |radius: f64| Path::circle(centre.x, centre.y, radius);
        let way = if self.rng.f64() < 0.25 {
            spoke(start)
        } else {
            spoke((start / FRAC_PI_2).floor() * FRAC_PI_2)
        };
        let placed =
            |x: f64, y: f64| <[f64; 2]>::from(centre + (way * x + left(&way) * y) * radius);
        let oblong = |half: f64| {
            straight(
                [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)]
                    .map(|(x, y)| placed(x * (1.0 - half * half).sqrt(), y * half)),
            )
        };
        let around = |turns: &[f64]| {
            straight(
                turns
                    .iter()
                    .map(|turn| (centre + spoke(start + turn * TAU) * radius).into()),
            )
        };
        let (main, hole) = (
            |path: Profile| self.cut(class, path, depth, 5.0 * radius),
            self.cut(
                ThroughHole,
                circle(share * radius),
                self.size.z,
                share * radius * 4.0,
            ),
        );
        match class {
            TriangularPassage | TriangularPocket => {
                vec![main(
                    around(&[0.0, 0.2 + 0.25 * share, 0.5 + 0.4 * share]).into(),
                )]
            }
            RectangularPassage | RectangularPocket => vec![main(oblong(share).into())],
            SixSidedPassage | SixSidedPocket => {
                vec![main(
                    around(&[0, 1, 2, 3, 4, 5].map(|k| f64::from(k) / 6.0)).into(),
                )]
            }
            CircularEndPocket => {
                let corners = [
                    (1.0, -1.0, 1.0),
                    (1.0, 1.0, 0.0),
                    (-1.0, 1.0, 1.0),
                    (-1.0, -1.0, 0.0),
                ];
                let corner =
                    |(x, y, bulge): (f64, f64, f64)| (placed(x * (1.0 - share), y * share), bulge);
                vec![main(
                    Path::from_iter(corners.map(corner).map(|([x, y], bulge)| [x, y, bulge]))
                        .into(),
                )]
            }
            ORing => vec![main(
                Profile::from(circle(radius)).with_hole(circle(share * radius)),
            )],
            Counterbore => vec![main(circle(radius).into()), hole],
            Countersink => {
                let frame = self.frame.at(self.frame.point(centre.x, centre.y, 0.0));
                let cone = Shape::cone(
                    radius,
                    0.25 * radius,
                    (0.75 * radius).min(0.5 * self.size.z),
                );
                vec![
                    Cutter {
                        class,
                        shape: cone,
                        frame,
                        area: 2.0 * radius * radius,
                    },
                    hole,
                ]
            }
            Boss => {
                let (boss, height) = (0.7 * share * radius, depth * (0.3 + share));
                let frame = self
                    .frame
                    .at(self.frame.point(centre.x, centre.y, depth - height));
                let pocket = self.cut(RectangularPocket, oblong(0.7), depth, 5.0 * radius);
                vec![
                    pocket,
                    Cutter {
                        class,
                        shape: Shape::cylinder(boss, height),
                        frame,
                        area: 5.0 * boss * height,
                    },
                ]
            }
            _ => vec![main(circle(radius).into())],
        }
    }

    /// The classes that open the side y = 0 of the face, and perhaps the sides at its ends.
    fn outer(&mut self, class: Class) -> Cutter {
        let (width, height, depth) = (
            self.part_of(self.size.x),
            self.part_of(self.size.y),
            self.depth(class),
        );
        let (middle, whole, low) = (
            self.inside(0, 0.5 * width),
            self.size.x,
            height * self.between(0.3, 0.8),
        );
        let (from, to, radius) = (
            middle - 0.5 * width,
            middle + 0.5 * width,
            height.min(0.4 * width),
        );
        let quarter = FRAC_PI_8.tan();
        let (path, walls) = match class {
            Chamfer => (straight([[0.0, 0.0], [radius, 0.0], [0.0, radius]]), radius),
            Round => (
                Path::from([[0.0, 0.0, 0.0], [radius, 0.0, -quarter], [0.0, radius, 0.0]]),
                radius,
            ),
            TriangularThroughSlot => (
                straight([[from, 0.0], [to, 0.0], [middle, height]]),
                2.0 * height,
            ),
            CircularThroughSlot => (
                Path::from([[middle - radius, 0.0, 0.0], [middle + radius, 0.0, 1.0]]),
                3.0 * radius,
            ),
            RectangularThroughStep => (Path::rectangle(whole, height), whole),
            TwoSidedThroughStep => {
                let (ends, fold) = if self.rng.bool() {
                    (low, height)
                } else {
                    (height, low)
                };
                (
                    straight([
                        [0.0, 0.0],
                        [whole, 0.0],
                        [whole, ends],
                        [0.5 * whole, fold],
                        [0.0, ends],
                    ]),
                    whole,
                )
            }
            SlantedThroughStep => (
                straight([[0.0, 0.0], [whole, 0.0], [whole, height], [0.0, low]]),
                whole,
            ),
            VerticalCircularEndBlindSlot => {
                let (from, to) = (middle - 0.5 * radius, middle + 0.5 * radius);
                (
                    Path::from([
                        [from, 0.0, 0.0],
                        [to, 0.0, 0.0],
                        [to, height, 1.0],
                        [from, height, 0.0],
                    ]),
                    2.0 * height,
                )
            }
            HorizontalCircularEndBlindSlot => (
                Path::from([
                    [from, 0.0, 0.0],
                    [to, 0.0, quarter],
                    [to - radius, radius, 0.0],
                    [from + radius, radius, quarter],
                ]),
                width,
            ),
            TriangularBlindStep => (
                straight([[0.0, 0.0], [width, 0.0], [0.0, height]]),
                width.hypot(height),
            ),
            CircularBlindStep => (
                Path::from([[0.0, 0.0, 0.0], [radius, 0.0, quarter], [0.0, radius, 0.0]]),
                1.5 * radius,
            ),
            RectangularBlindStep => (Path::rectangle(width, height), width + height),
            _ => (
                straight([[from, 0.0], [to, 0.0], [to, height], [from, height]]),
                width + 2.0 * height,
            ),
        };
        self.cut(class, path, depth, walls)
    }
}

/// A cutter of `class` on a random face of a box, with any that it needs beside it.
pub(super) fn draw(class: Class, size: Vector, scale: f64, rng: &mut Rng) -> Vec<Cutter> {
    let (first, step) = (rng.u32(..3) as usize, rng.u32(1..3) as usize);
    let [x, y] = [first, (first + step) % 3]
        .map(|axis| Vector::ith(axis, if rng.bool() { 1.0 } else { -1.0 }));
    let z = x.cross(&y);
    let origin =
        Point::from((x + y + z).zip_map(&size, |way, length| if way < 0.0 { length } else { 0.0 }));
    let frame = Frame { origin, x, y, z };
    let mut sketch = Sketch {
        rng,
        frame,
        size: frame.components(&size).abs(),
        scale,
    };
    if class.is_enclosed() || class >= Counterbore {
        sketch.inner(class)
    } else {
        vec![sketch.outer(class)]
    }
}
