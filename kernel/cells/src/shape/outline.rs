//! Plane figures that are known to be valid, and so can be swept.
//!
//! Their lines and arcs are those of [`locule_geometry::planar`]. This adds splines.

use std::f64::consts::TAU;
use std::sync::Arc;

use locule_geometry::planar::{Circle, Segment, Stencil, Vector2};
use locule_geometry::{Frame, Span};
use smallvec::{SmallVec, smallvec};

use crate::operand::Label;

/// The number of chords that stand for each piece of a spline in a stencil.
const STENCIL_CHORDS: u32 = 64;

/// A line, an arc or a spline of an outline.
#[derive(Clone, Debug)]
pub(super) struct OutlineSide {
    /// The line or the arc, or the chord of the spline. Its tag names the face that the side
    /// sweeps.
    pub segment: Segment<Label>,
    /// The spline, in the xy plane.
    pub spline: Option<Arc<Span>>,
}

/// The sides of a loop or of an open path, in order.
pub(super) type Chain = SmallVec<[OutlineSide; 4]>;

impl From<Segment<Label>> for OutlineSide {
    fn from(segment: Segment<Label>) -> Self {
        Self {
            segment,
            spline: None,
        }
    }
}

impl OutlineSide {
    pub fn is_straight(&self) -> bool {
        self.segment.arc.is_none() && self.spline.is_none()
    }

    /// Whether it is a whole loop.
    pub fn is_closed(&self) -> bool {
        self.segment.is_whole_circle() || self.spline.as_ref().is_some_and(|span| span.is_closed())
    }

    pub fn reversed(&self) -> Self {
        Self {
            segment: self.segment.reversed(),
            spline: self.spline.as_ref().map(|span| Arc::new(span.reversed())),
        }
    }

    /// The side as a curve in space, drawn in the xy plane of `frame`.
    pub fn span(&self, frame: &Frame) -> Span {
        match &self.spline {
            Some(spline) => spline.placed(frame),
            None => self.segment.span(frame),
        }
    }

    /// The signed area that a line from `origin` sweeps as it follows the side.
    pub fn area_about(&self, origin: &Vector2) -> f64 {
        let beyond_chord = self.spline.as_ref().map_or(0.0, |span| span.bulge().z);
        beyond_chord + self.segment.area_about(origin)
    }

    /// Adds the side to `stencil`. A spline is added as a polyline, so that stencil is not exact.
    pub fn add_to(&self, stencil: &mut Stencil) {
        let mut rest = self.segment;
        if let Some(spline) = &self.spline {
            for sample in spline.samples(STENCIL_CHORDS) {
                let to = sample.coords.xy();
                stencil.add(&Segment { to, ..rest });
                rest.from = to;
            }
        }
        stencil.add(&rest);
    }
}

/// The stencil of the region that `sides` bound.
pub(super) fn stencil<'a>(sides: impl IntoIterator<Item = &'a OutlineSide>) -> Stencil {
    let mut stencil = Stencil::default();
    for side in sides {
        side.add_to(&mut stencil);
    }
    stencil
}

/// A connected plane figure.
#[derive(Clone, Debug)]
pub(super) struct Outline {
    /// The outer loop and then the holes, with the figure on their left. They neither cross nor
    /// touch. A loop of one side has no corner.
    pub loops: SmallVec<[Chain; 1]>,
}

impl Outline {
    /// An anticlockwise polygon. Each corner names the side that starts there. Sides of no length
    /// are left out.
    pub fn polygon(corners: &[([f64; 2], Label)]) -> Self {
        let mut sides = Chain::new();
        for (index, &(from, label)) in corners.iter().enumerate() {
            let (to, _) = corners[(index + 1) % corners.len()];
            if from != to {
                sides.push(Segment::straight(from.into(), to.into(), label).into());
            }
        }
        Self {
            loops: smallvec![sides],
        }
    }

    /// The part with x ≥ 0 of the disc about `(centre_x, 0)`.
    pub fn disc(centre_x: f64, radius: f64, label: Label, tolerance: f64) -> Self {
        let circle = Circle {
            centre: Vector2::new(centre_x, 0.0),
            radius,
        };
        let arc = |from, to, sweep| Segment {
            from,
            to,
            arc: Some((circle, sweep)),
            tag: label,
        };
        let mut sides = Chain::new();
        if centre_x >= radius - tolerance {
            let start = Vector2::new(centre_x + radius, 0.0);
            sides.push(arc(start, start, TAU).into());
        } else {
            // The y axis cuts the circle at this height above and below the x axis.
            let height = ((radius - centre_x) * (radius + centre_x)).sqrt();
            let (low, high) = (Vector2::new(0.0, -height), Vector2::new(0.0, height));
            sides.push(arc(low, high, 2.0 * height.atan2(-centre_x)).into());
            sides.push(Segment::straight(high, low, label).into());
        }
        Self {
            loops: smallvec![sides],
        }
    }

    pub fn has_splines(&self) -> bool {
        self.sides().any(|side| side.spline.is_some())
    }

    pub fn sides(&self) -> impl Iterator<Item = &OutlineSide> {
        self.loops.iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_disc_is_cut_off_at_the_y_axis() {
        for (centre_x, count, expected) in [(0.0, 2, 2.0 * PI), (2.0, 1, 4.0 * PI)] {
            let disc = Outline::disc(centre_x, 2.0, Label::Wall, 1e-7);
            let area: f64 = disc
                .sides()
                .map(|side| side.area_about(&Vector2::zeros()))
                .sum();
            assert_eq!(disc.sides().count(), count);
            assert!((area - expected).abs() < 1e-12);
            assert!(stencil(disc.sides()).contains([1.0, 1.0]));
            assert!(!stencil(disc.sides()).contains([-1.0, 1.0]));
        }
    }
}
