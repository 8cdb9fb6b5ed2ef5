//! Rigid motions. Something *placed* in a frame has there the coordinates that it had in the world.

use crate::series::{Segment, node};
use crate::{Conic, Curve, Frame, Point, Series, Span, Surface, Vector};

impl Frame {
    /// `point`, placed in this frame.
    #[doc(hidden)]
    pub fn place(&self, point: &Point) -> Point {
        self.point(point.x, point.y, point.z)
    }

    fn turn(&self, vector: &Vector) -> Vector {
        self.vector(vector.x, vector.y, vector.z)
    }

    /// This frame, placed in `outer`.
    pub fn placed(&self, outer: &Self) -> Self {
        let [x, y, z] = [self.x, self.y, self.z].map(|axis| outer.turn(&axis));
        Self {
            origin: outer.place(&self.origin),
            x,
            y,
            z,
        }
    }

    /// The world's frame as seen from this one.
    pub fn inverse(&self) -> Self {
        let [x, y, z] = [Vector::x(), Vector::y(), Vector::z()].map(|axis| self.components(&axis));
        Self {
            origin: self.local(&Point::origin()).into(),
            x,
            y,
            z,
        }
    }
}

impl Surface {
    /// This surface, placed in `frame`.
    pub fn placed(&self, frame: &Frame) -> Self {
        match self.spline() {
            Some(spline) if *frame != Frame::WORLD => spline.placed(frame).into(),
            _ => self.in_frame(self.frame.placed(frame)),
        }
    }
}

impl Span {
    /// This span, placed in `frame`.
    pub fn placed(&self, frame: &Frame) -> Self {
        let curve = match &self.curve {
            _ if *frame == Frame::WORLD => self.curve.clone(),
            Curve::Line { origin, direction } => Curve::Line {
                origin: frame.place(origin),
                direction: frame.turn(direction),
            },
            Curve::Conic(conic) => {
                let centre = frame.place(&conic.centre);
                let x = frame.turn(&conic.x);
                let y = frame.turn(&conic.y);
                Curve::Conic(Conic {
                    centre,
                    x,
                    y,
                    ..*conic
                })
            }
            Curve::Series(series) => Curve::Series(placed_series(series, frame).into()),
        };
        Self { curve, ..*self }
    }
}

/// Each segment is fitted again, since its box and its terms in single precision cannot be turned.
fn placed_series(series: &Series, frame: &Frame) -> Series {
    let mut segments = Vec::new();
    for index in 0..series.end() as usize {
        let (segment, _) = series.segment(index as f64);
        let samples = std::array::from_fn(|sample| frame.place(&segment.point(node(sample))));
        segments.push(Segment::through(&samples));
    }
    Series::new(segments, series.is_closed(), series.is_uneven)
}
