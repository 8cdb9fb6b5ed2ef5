//! How a tool changes with one of its parameters: each corner and each end moves at a steady rate.

use locule_geometry::planar::{self, Line, Vector2};

use super::Tool;
use crate::outline::{On, Segment};
use crate::tolerance::ALIGNED;

#[derive(Clone, Debug)]
pub(crate) struct Motion {
    /// For the start of each side; none if the outline stays.
    corners: Vec<Vector2>,
    ends: [f64; 2],
}

impl Motion {
    /// One end moves outwards.
    pub fn end(end: usize) -> Self {
        Self {
            corners: Vec::new(),
            ends: if end == 0 { [-1.0, 0.0] } else { [0.0, 1.0] },
        }
    }

    fn of(corners: impl Iterator<Item = Vector2>) -> Self {
        Self {
            corners: corners.collect(),
            ends: [0.0; 2],
        }
    }

    /// The outline grows about `centre`, in proportion to a parameter that is now `value`.
    pub fn scale(tool: &Tool, centre: &Vector2, value: f64) -> Self {
        Self::of(tool.outline.iter().map(|side| (side.from - centre) / value))
    }

    /// The two halves of the outline move apart along `way`.
    pub fn stretch(tool: &Tool, way: &Vector2) -> Self {
        let [low, high] = planar::extent(&tool.outline, way);
        Self::of(
            tool.outline
                .iter()
                .map(|side| way * 0.5f64.copysign(side.from.dot(way) - 0.5 * (low + high))),
        )
    }

    /// Each wall moves outwards at its own `rate`, and rounded corners are carried along.
    pub fn offset(tool: &Tool, rate: impl Fn(usize) -> f64) -> Self {
        let sides = &tool.outline;
        let side = |k: usize, step: isize| {
            &sides[(k + sides.len()).wrapping_add_signed(step) % sides.len()]
        };
        let moving = |side: &Segment, fraction: f64| Line {
            normal: side.normal(fraction),
            offset: if let On::Wall(wall) = side.tag {
                rate(wall)
            } else {
                0.0
            },
        };
        let across = |before: &Segment, arc: &Segment, after: &Segment| {
            let is_corner =
                arc.arc.is_some() && before.normal(1.0).perp(&arc.normal(0.0)).abs() <= ALIGNED;
            moving(before, 1.0)
                .crossing(&moving(after, 0.0))
                .filter(|_| is_corner && before.arc.or(after.arc).is_none())
        };
        Self::of((0..sides.len()).map(|k| {
            let (before, after) = (moving(side(k, -1), 1.0), moving(side(k, 0), 0.0));
            let carried = across(side(k, -1), side(k, 0), side(k, 1))
                .or_else(|| across(side(k, -2), side(k, -1), side(k, 0)));
            carried
                .or_else(|| before.crossing(&after))
                .unwrap_or(after.normal * after.offset.max(before.offset))
        }))
    }

    /// `tool` after its parameter has grown by `step`, unless some side or its length would turn over.
    pub fn apply(&self, tool: &Tool, step: f64) -> Option<Tool> {
        let corner = |k: usize| {
            tool.outline[k].from
                + self
                    .corners
                    .get(k)
                    .map_or(Vector2::zeros(), |rate| rate * step)
        };
        let count = tool.outline.len();
        let outline: Vec<Segment> = (0..count)
            .map(|k| tool.outline[k].moved(corner(k), corner((k + 1) % count)))
            .collect();
        let range = [0, 1].map(|end| tool.range[end] + self.ends[end] * step);
        let keeps_way =
            |(new, old): (&Segment, &Segment)| (new.to - new.from).dot(&(old.to - old.from)) > 0.0;
        (range[0] < range[1] && outline.iter().zip(&tool.outline).all(keeps_way)).then(|| Tool {
            outline,
            range,
            ..tool.clone()
        })
    }
}
