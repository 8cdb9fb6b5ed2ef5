//! Expands a curve that lies on two surfaces into Chebyshev segments, halving until each follows both.

use super::Unresolved;
use crate::series::{DEGREE, Segment, node};
use crate::tolerance::{FIT, FIT_TAIL, ROUNDING};
use crate::{Point, Surface};

const DEEPEST: u32 = 48;
const MOST_SEGMENTS: usize = 400;

type Samples = [Point; DEGREE + 1];
type Path<'a> = &'a dyn Fn(f64) -> Option<Point>;

pub(super) struct Fit<'a> {
    surfaces: [&'a Surface; 2],
    /// How far a segment may stray from either surface.
    precision: f64,
    tolerance: f64,
    segments: Vec<Segment>,
}

impl<'a> Fit<'a> {
    pub fn new(a: &'a Surface, b: &'a Surface, size: f64, tolerance: f64) -> Self {
        let noise = ROUNDING
            * (a.frame
                .origin
                .coords
                .amax()
                .max(b.frame.origin.coords.amax())
                + size);
        Self {
            surfaces: [a, b],
            precision: (FIT * size).min(0.01 * tolerance).max(noise),
            tolerance,
            segments: Vec::new(),
        }
    }

    pub fn finish(self) -> Result<Vec<Segment>, Unresolved> {
        if self.segments.is_empty() {
            Err(Unresolved)
        } else {
            Ok(self.segments)
        }
    }

    /// Appends `path`, from 0 to 1, in at least `parts` segments. Its `tips` are known better than it knows them.
    pub fn add(&mut self, path: Path, tips: [Point; 2], parts: u32) -> Result<(), Unresolved> {
        let mut from = (0.0, tips[0]);
        for part in 1..=parts {
            let s = f64::from(part) / f64::from(parts);
            let to = (
                s,
                if part == parts {
                    tips[1]
                } else {
                    path(s).ok_or(Unresolved)?
                },
            );
            self.refine(path, from, to, 0)?;
            from = to;
        }
        Ok(())
    }

    fn refine(
        &mut self,
        path: Path,
        from: (f64, Point),
        to: (f64, Point),
        depth: u32,
    ) -> Result<(), Unresolved> {
        if depth > DEEPEST || self.segments.len() > MOST_SEGMENTS {
            return Err(Unresolved);
        }
        let mut samples = [from.1; DEGREE + 1];
        samples[DEGREE] = to.1;
        for (index, sample) in samples.iter_mut().enumerate().take(DEGREE).skip(1) {
            *sample = path(from.0 + (to.0 - from.0) * node(index)).ok_or(Unresolved)?;
        }
        if samples
            .iter()
            .all(|sample| (sample - from.1).norm() <= self.precision)
        {
            return Ok(());
        }
        let again = || {
            (depth >= 3)
                .then(|| self.evenly_spaced(&samples))
                .flatten()
                .and_then(|even| self.accepted(&even))
        };
        if let Some(segment) = self.accepted(&samples).or_else(again) {
            self.segments.push(segment);
            return Ok(());
        }
        let middle = (0.5 * (from.0 + to.0), samples[DEGREE / 2]);
        self.refine(path, from, middle, depth + 1)?;
        self.refine(path, middle, to, depth + 1)
    }

    fn stray(&self, point: &Point) -> f64 {
        self.surfaces[0].gap(point).max(self.surfaces[1].gap(point))
    }

    fn accepted(&self, samples: &Samples) -> Option<Segment> {
        let chord = samples[DEGREE] - samples[0];
        let length = chord.norm();
        if length <= 0.1 * self.tolerance
            && samples
                .iter()
                .all(|sample| (sample - samples[0]).norm() <= 0.1 * self.tolerance)
        {
            return Some(Segment::through(&std::array::from_fn(|index| {
                samples[0] + chord * node(index)
            })));
        }
        let segment = Segment::through(samples);
        // Where a gap within tolerance was closed, the samples themselves are that far off.
        let inherent = [0, 1, DEGREE / 2, DEGREE - 1, DEGREE]
            .iter()
            .map(|index| self.stray(&samples[*index]))
            .fold(0.0, f64::max);
        let allowed = self.precision + 2.0 * inherent.min(2.0 * self.tolerance);
        let smooth = segment.tail() <= FIT_TAIL * length + allowed;
        let advances = || {
            samples.windows(2).all(|pair| {
                (pair[1] - pair[0]).dot(&chord) > 0.5 * (pair[1] - pair[0]).norm() * length
            })
        };
        let follows = || {
            [0, DEGREE / 4, DEGREE / 2, 3 * DEGREE / 4, DEGREE - 1]
                .iter()
                .all(|&index| {
                    self.stray(&segment.point(0.5 * (node(index) + node(index + 1)))) <= allowed
                })
        };
        (smooth && advances() && follows()).then_some(segment)
    }

    /// The same stretch of curve sampled evenly along its chord, for where the sweep crawls or races.
    fn evenly_spaced(&self, samples: &Samples) -> Option<Samples> {
        let chord = samples[DEGREE] - samples[0];
        let along = samples.map(|sample| (sample - samples[0]).dot(&chord) / chord.norm_squared());
        if !along.is_sorted() {
            return None;
        }
        let mut even = *samples;
        for (index, sample) in even.iter_mut().enumerate().take(DEGREE).skip(1) {
            let after = along
                .partition_point(|fraction| *fraction < node(index))
                .clamp(1, DEGREE);
            let (before, step) = (samples[after - 1], samples[after] - samples[after - 1]);
            let guess = before
                + step * ((node(index) - along[after - 1]) / (along[after] - along[after - 1]));
            *sample = guess;
            for _ in 0..6 {
                let [(a, first), (b, second)] = self.surfaces.map(|surface| surface.probe(sample));
                let (across_second, across_first) = (second.cross(&chord), chord.cross(&first));
                *sample -= (across_second * a + across_first * b) / first.dot(&across_second);
            }
            // A long move may have reached another branch.
            let settled = (*sample - guess).norm() <= 0.05 * step.norm()
                && self.stray(sample) <= self.precision;
            if !settled {
                return None;
            }
        }
        Some(even)
    }
}
