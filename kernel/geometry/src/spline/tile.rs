//! Parts of a spline with bounds on their points and their normals, which their control points
//! give.

use smallvec::SmallVec;

use super::{Net, Uv};
use crate::tolerance::{RECOGNISED, ROUNDING};
use crate::{Bounds, Frame, Point, Vector};

/// A box at any tilt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slab {
    /// At its centre.
    pub frame: Frame,
    pub half: Vector,
}

impl Slab {
    /// The slab with the axes of `frame` around some boxes, which are given in that frame.
    pub(super) fn around(frame: &Frame, boxes: impl Iterator<Item = Bounds>) -> Self {
        let bounds = Bounds::of(boxes);
        Self {
            frame: frame.at(frame.place(&bounds.centre())),
            half: (bounds.max - bounds.min) * 0.5,
        }
    }

    /// The slab around a curve that keeps within `aside` of the segment between two points.
    pub fn along(from: Point, to: Point, aside: f64) -> Self {
        let frame = Frame::about(
            nalgebra::center(&from, &to),
            (to - from).try_normalize(0.0).unwrap_or(Vector::z()),
        );
        Self {
            frame,
            half: Vector::new(aside, aside, 0.5 * (to - from).norm() + aside),
        }
    }

    pub fn radius(&self) -> f64 {
        self.half.norm()
    }

    /// How far it reaches from its centre along the unit vector `way`.
    pub fn reach(&self, way: &Vector) -> f64 {
        self.frame.components(way).abs().dot(&self.half)
    }

    pub fn distance(&self, point: &Point) -> f64 {
        (self.frame.local(point).abs() - self.half)
            .sup(&Vector::zeros())
            .norm()
    }

    /// Whether it may come within `margin` of `other`.
    pub fn may_meet(&self, other: &Self, margin: f64) -> bool {
        let overlaps = |a: &Self, b: &Self| {
            let offset = a.frame.local(&b.frame.origin);
            [(2, a.frame.z), (1, a.frame.y), (0, a.frame.x)]
                .iter()
                .all(|(axis, way)| offset[*axis].abs() <= a.half[*axis] + b.reach(way) + margin)
        };
        overlaps(self, other) && overlaps(other, self)
    }
}

impl From<&Bounds> for Slab {
    fn from(bounds: &Bounds) -> Self {
        Self::around(&Frame::WORLD, [*bounds].into_iter())
    }
}

/// A rectangle of parameters within one piece.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    net: Net,
    pub piece: [usize; 2],
    /// The range of u, and of v.
    pub ranges: [[f64; 2]; 2],
    /// Its z is the mean normal.
    pub slab: Slab,
    /// Radians. How far the tangents turn along each parameter.
    pub bend: [f64; 2],
    /// Its extent along each parameter.
    pub length: [f64; 2],
    /// Radians. How far a normal can be from the mean.
    pub spread: f64,
}

/// The unit vectors between neighbouring control points along one axis, line after line; zero where
/// they coincide.
struct Steps {
    ways: SmallVec<[Vector; 16]>,
    per_line: usize,
    mean: Vector,
    length: f64,
}

impl Steps {
    fn new(net: &Net, points: &[Point], axis: usize) -> Self {
        let per_line = net.counts[axis] - 1;
        let mut ways: SmallVec<[Vector; 16]> = SmallVec::new();
        for line in 0..net.counts[1 - axis] {
            ways.extend((0..per_line).map(|step| {
                points[net.index(axis, line, step + 1)] - points[net.index(axis, line, step)]
            }));
        }
        let mean = ways
            .iter()
            .sum::<Vector>()
            .try_normalize(0.0)
            .unwrap_or(Vector::x());
        let mut length = 0.0f64;
        for line in ways.chunks(per_line) {
            length = length.max(line.iter().map(Vector::norm).sum());
        }
        let noise = RECOGNISED * length + 10.0 * ROUNDING * points[0].coords.amax();
        for way in &mut ways {
            *way = way.try_normalize(noise).unwrap_or_default();
        }
        Self {
            ways,
            per_line,
            mean,
            length,
        }
    }

    /// The most that the steps turn along one line, and from line to line.
    fn turns(&self) -> [f64; 2] {
        let mut along = 0.0f64;
        for line in self.ways.chunks(self.per_line) {
            along = along.max(total_turn(line, 1));
        }
        let mut across = 0.0f64;
        for step in 0..self.per_line {
            across = across.max(total_turn(&self.ways[step..], self.per_line));
        }
        [along, across]
    }

    /// The most that a step rises along `normal`, and that it differs from the mean.
    fn strays(&self, normal: &Vector) -> (f64, f64) {
        let mut rise = 0.0;
        let mut fan = 0.0;
        for way in &self.ways {
            if *way != Vector::zeros() {
                rise = way.dot(normal).abs().max(rise);
                fan = (way - self.mean).norm().max(fan);
            }
        }
        (rise, fan)
    }
}

/// About the sum of the angles between every `stride`-th of some unit vectors. Zeros are skipped.
fn total_turn(ways: &[Vector], stride: usize) -> f64 {
    let mut sum = 0.0;
    let mut previous: Option<&Vector> = None;
    for way in ways.iter().step_by(stride) {
        if *way != Vector::zeros() {
            if let Some(previous) = previous {
                sum += (way - previous).norm();
            }
            previous = Some(way);
        }
    }
    sum
}

impl Tile {
    pub(super) fn new(net: Net, piece: [usize; 2], ranges: [[f64; 2]; 2]) -> Self {
        let points: SmallVec<[Point; 16]> = net.positions().collect();
        let [u, v] = [0, 1].map(|axis| Steps::new(&net, &points, axis));
        let normal = u.mean.cross(&v.mean);
        let longer = if u.length > v.length { u.mean } else { v.mean };
        let frame = match normal.try_normalize(RECOGNISED) {
            Some(z) => Frame::new(points[0], z, longer),
            None => Frame::about(points[0], longer),
        };
        let slab = Slab::around(
            &frame,
            points
                .iter()
                .map(|point| Bounds::at(frame.local(point).into())),
        );
        let [u_along, u_across] = u.turns();
        let [v_along, v_across] = v.turns();
        let (u_rise, u_fan) = u.strays(&frame.z);
        let (v_rise, v_fan) = v.strays(&frame.z);
        // The least sine of the angle between a tangent along u and one along v.
        let opening = normal.norm() - u_fan - v_fan;
        let spread = if opening > 0.0 {
            (u_rise + v_rise) / opening
        } else {
            f64::INFINITY
        };
        let bend = [u_along.max(v_across), v_along.max(u_across)];
        Self {
            net,
            piece,
            ranges,
            slab,
            bend,
            length: [u.length, v.length],
            spread,
        }
    }

    /// The parameters at these fractions of its ranges.
    pub fn at(&self, fractions: Uv) -> Uv {
        [0, 1].map(|axis| {
            self.ranges[axis][0] + (self.ranges[axis][1] - self.ranges[axis][0]) * fractions[axis]
        })
    }

    /// Its halves, across the axis with the greater of two `scores`.
    pub fn halves(&self, scores: [f64; 2]) -> [Self; 2] {
        let axis = usize::from(scores[1] > scores[0]);
        let mut ranges = [self.ranges; 2];
        let middle = self.at([0.5; 2])[axis];
        ranges[0][axis][1] = middle;
        ranges[1][axis][0] = middle;
        let [low, high] = self.net.halves(axis);
        [
            Self::new(low, self.piece, ranges[0]),
            Self::new(high, self.piece, ranges[1]),
        ]
    }

    /// Bounds on the height of its points over the plane through `origin` with this `normal`.
    pub fn heights(&self, origin: &Point, normal: &Vector) -> [f64; 2] {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for point in self.net.positions() {
            let height = (point - origin).dot(normal);
            low = low.min(height);
            high = high.max(height);
        }
        [low, high]
    }
}
