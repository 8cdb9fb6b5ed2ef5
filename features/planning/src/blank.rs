//! The blank, and the six directions from which a cutter can come.

use locule_cells::{Feature, Shape};
use locule_geometry::planar::rectangle;
use locule_geometry::{Bounds, Frame, Point, Vector};
use locule_recognition::raw::{On, Segment, Sweep};

use crate::Design;
use crate::tolerance::ALIGNED;

/// One way along an axis. For a setup it is up, towards the spindle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Direction {
    pub axis: usize,
    pub is_positive: bool,
}

impl Direction {
    /// From +z, which is the usual top.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [2, 0, 1]
            .into_iter()
            .flat_map(|axis| [true, false].map(|is_positive| Self { axis, is_positive }))
    }

    pub fn of(way: &Vector) -> Option<Self> {
        Self::all().find(|known| (known.vector() - way).norm() <= ALIGNED)
    }

    pub fn sign(self) -> f64 {
        if self.is_positive { 1.0 } else { -1.0 }
    }

    pub fn vector(self) -> Vector {
        Vector::ith(self.axis, self.sign())
    }

    pub fn opposite(self) -> Self {
        Self {
            is_positive: !self.is_positive,
            ..self
        }
    }

    /// The two axes across it.
    pub fn across(self) -> [usize; 2] {
        [(self.axis + 1) % 3, (self.axis + 2) % 3]
    }

    /// The sweep along it, whose levels are heights.
    pub fn view(self) -> Sweep {
        Sweep::along(Frame::new(
            Point::origin(),
            self.vector(),
            Vector::ith(self.across()[0], 1.0),
        ))
    }

    /// The lowest and the highest of a box.
    pub fn heights(self, bounds: &Bounds) -> [f64; 2] {
        let [low, high] = [bounds.min[self.axis], bounds.max[self.axis]];
        if self.is_positive {
            [low, high]
        } else {
            [-high, -low]
        }
    }

    /// `bounds`, between other heights.
    pub fn between(self, mut bounds: Bounds, [low, high]: [f64; 2]) -> Bounds {
        (bounds.min[self.axis], bounds.max[self.axis]) = if self.is_positive {
            (low, high)
        } else {
            (-high, -low)
        };
        bounds
    }

    /// A box as it is seen from this direction.
    pub fn outline(self, bounds: &Bounds) -> Vec<Segment> {
        let [a, b] = [bounds.min, bounds.max].map(|corner| self.view().spot(&corner));
        rectangle(
            [a.x.min(b.x), a.x.max(b.x)],
            [a.y.min(b.y), a.y.max(b.y)],
            On::Stock,
        )
    }
}

impl std::fmt::Display for Direction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            if self.is_positive { '+' } else { '-' },
            ['x', 'y', 'z'][self.axis]
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blank {
    /// The box of the part, and that of the blank.
    pub hull: Bounds,
    pub bounds: Bounds,
}

impl Blank {
    pub fn new(design: &Design, allowance: f64) -> Self {
        let part = &design.part;
        let [x, y, z] =
            [0, 1, 2].map(|axis| part.extent(0..part.faces.len(), &Vector::ith(axis, 1.0)));
        let hull = Bounds {
            min: Point::new(x[0], y[0], z[0]),
            max: Point::new(x[1], y[1], z[1]),
        };
        let raw = part
            .faces
            .iter()
            .zip(&design.wanted)
            .filter(|(_, wanted)| wanted.is_raw);
        let trim = |bounds: Bounds, side: Direction| {
            side.between(bounds, [side.heights(&bounds)[0], side.heights(&hull)[1]])
        };
        Self {
            hull,
            bounds: raw
                .filter_map(|(face, _)| Direction::of(&face.facing()?))
                .fold(hull.padded(allowance), trim),
        }
    }

    pub fn top(&self, up: Direction) -> f64 {
        up.heights(&self.bounds)[1]
    }

    pub fn size(&self) -> Vector {
        self.bounds.max - self.bounds.min
    }
}

/// A neutral feature that fills a box.
pub(crate) fn cuboid(name: &str, bounds: &Bounds) -> Feature {
    let (size, corner) = (bounds.max - bounds.min, bounds.min);
    Feature::neutral(name, Shape::cuboid(size.x, size.y, size.z))
        .at(corner.x, corner.y, corner.z)
        .facing(1.0, 0.0, 0.0)
}
