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
                let (centre, x, y) = (
                    frame.place(&conic.centre),
                    frame.turn(&conic.x),
                    frame.turn(&conic.y),
                );
                Curve::Conic(Conic {
                    centre,
                    x,
                    y,
                    ..*conic
                })
            }
            Curve::Series(series) => {
                let moved = |index: usize| {
                    let segment = series.segment(index as f64).0;
                    Segment::through(&std::array::from_fn(|k| {
                        frame.place(&segment.point(node(k)))
                    }))
                };
                Curve::Series(
                    Series::new(
                        (0..series.end() as usize).map(moved).collect(),
                        series.is_closed(),
                        series.is_uneven,
                    )
                    .into(),
                )
            }
        };
        Self { curve, ..*self }
    }
}
