//! Boxes around a span.

use super::Span;
use crate::roots::{signs_differ, solve_within};
use crate::tolerance::FOOT;
use crate::{Bounds, Conic, Curve};

/// The intervals in which a segment is searched for the extrema of a coordinate.
const SEGMENT_INTERVALS: u32 = 8;

impl Span {
    /// A box that holds the span: the smallest, except on a section.
    #[doc(hidden)]
    pub fn bounds(&self) -> Bounds {
        match &self.curve {
            Curve::Line { .. } => Bounds::at(self.tip(true)).with(self.tip(false)),
            Curve::Conic(conic) => self.bounds_on_conic(conic),
            Curve::Series(series) => {
                Bounds::of(self.pieces().map(|[a, b]| series.bounds_at(0.5 * (a + b))))
            }
        }
    }

    #[inline]
    fn bounds_on_conic(&self, conic: &Conic) -> Bounds {
        // Each coordinate is a sinusoid about the centre.
        let a = conic.x * conic.major;
        let b = conic.y * conic.minor;
        let amplitude = a.zip_map(&b, |a, b| (a * a + b * b).sqrt());
        if self.is_closed() {
            return Bounds {
                min: conic.centre - amplitude,
                max: conic.centre + amplitude,
            };
        }
        let (sin, cos) = self.at(0.5).sin_cos();
        let (half_sin, half_cos) = (0.5 * (self.end - self.start)).sin_cos();
        let to_middle = a * cos + b * sin;
        let chord_middle = conic.centre + to_middle * half_cos;
        let half_chord = (b * cos - a * sin) * half_sin;
        let mut bounds = Bounds::at(chord_middle + half_chord).with(chord_middle - half_chord);

        // A peak is on the arc if the cosine of its angle from the middle is at least that of an
        // end.
        for axis in 0..3 {
            if to_middle[axis] >= half_cos * amplitude[axis] {
                bounds.max[axis] = conic.centre[axis] + amplitude[axis];
            }
            if -to_middle[axis] >= half_cos * amplitude[axis] {
                bounds.min[axis] = conic.centre[axis] - amplitude[axis];
            }
        }
        bounds
    }

    /// The smallest box that holds the span.
    #[doc(hidden)]
    pub fn tight_bounds(&self) -> Bounds {
        if !matches!(self.curve, Curve::Series(_)) {
            return self.bounds();
        }
        let mut bounds = Bounds::at(self.tip(true)).with(self.tip(false));
        for [a, b] in self.pieces() {
            for axis in 0..3 {
                self.add_extrema([a, b], axis, &mut bounds);
                bounds = bounds.with(self.curve.point(b));
            }
        }
        bounds
    }

    /// Grows `bounds` to hold the points of one piece at which a coordinate is stationary.
    fn add_extrema(&self, [a, b]: [f64; 2], axis: usize, bounds: &mut Bounds) {
        let slope = |t: f64| {
            let (_, velocity) = self.curve.jet(t);
            velocity[axis]
        };
        // The speed jumps at a joint, so the last sample is taken just before it.
        let sample = |index: u32| {
            let t =
                (a + (b - a) * f64::from(index) / f64::from(SEGMENT_INTERVALS)).min(b.next_down());
            (t, slope(t))
        };
        let (mut from, mut from_slope) = sample(0);
        for index in 1..=SEGMENT_INTERVALS {
            let (to, to_slope) = sample(index);
            if signs_differ(from_slope, to_slope) {
                let t = solve_within(FOOT, slope, (from, from_slope), (to, to_slope));
                *bounds = bounds.with(self.curve.point(t));
            }
            (from, from_slope) = (to, to_slope);
        }
    }
}
