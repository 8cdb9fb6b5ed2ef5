//! Turns a path that lies on two surfaces into [`Segment`]s, halving it until each follows both.

use super::Unresolved;
use crate::series::{DEGREE, Samples, Segment, node};
use crate::tolerance::{FIT, FIT_TAIL, ROUNDING};
use crate::{Point, Surface, Vector};

/// How often a part is halved at most. Its parameter has few digits left by then.
const MOST_HALVINGS: u32 = 48;

/// A curve that needs more segments than this is noise.
const MOST_SEGMENTS: usize = 400;

/// After this many halvings, the fault may be with the path's parameter and not with its shape.
const HALVINGS_BEFORE_RESAMPLING: u32 = 3;

/// Tolerances. The most that a segment may stray from a surface, however large that is.
const MOST_STRAY: f64 = 0.01;

/// Tolerances. A part that stays this near its start is replaced by its chord.
const TINY_PART: f64 = 0.1;

/// The cosine of the most that a segment's direction may differ from its chord.
const LEAST_ADVANCE: f64 = 0.5;

/// The samples at which the path's own distance from the surfaces is measured.
const PATH_CHECKS: [usize; 5] = [0, 1, DEGREE / 2, DEGREE - 1, DEGREE];

/// A segment's distance from the surfaces is measured half way from these samples to the next.
const SEGMENT_CHECKS: [usize; 5] = [0, DEGREE / 4, DEGREE / 2, 3 * DEGREE / 4, DEGREE - 1];

/// The steps of Newton's method that bring a point from a chord back onto both surfaces.
const NEWTON_STEPS: usize = 6;

/// Relative to that chord: a point that moves farther may have reached another branch.
const LONGEST_CORRECTION: f64 = 0.05;

/// A curve over the parameters from 0 to 1, which gives `None` where it is lost.
type Path<'a> = &'a dyn Fn(f64) -> Option<Point>;

/// A point of a path, and its parameter.
#[derive(Clone, Copy)]
struct Joint {
    at: f64,
    point: Point,
}

/// The segments of one curve, as far as it has been fitted.
pub(super) struct Fit<'a> {
    surfaces: [&'a Surface; 2],
    /// mm. How far a segment may stray from either surface.
    precision: f64,
    tolerance: f64,
    segments: Vec<Segment>,
}

impl<'a> Fit<'a> {
    /// `size` is a length typical of the section.
    pub fn new(a: &'a Surface, b: &'a Surface, size: f64, tolerance: f64) -> Self {
        let magnitude = a
            .frame
            .origin
            .coords
            .amax()
            .max(b.frame.origin.coords.amax());
        let noise = ROUNDING * (magnitude + size);
        Self {
            surfaces: [a, b],
            precision: (FIT * size).min(MOST_STRAY * tolerance).max(noise),
            tolerance,
            segments: Vec::new(),
        }
    }

    /// Appends `path`, cut into at least so many `parts`. Its `ends` are given, since they are
    /// known more accurately than the path gives them.
    pub fn add(&mut self, path: Path, ends: [Point; 2], parts: u32) -> Result<(), Unresolved> {
        let mut from = Joint {
            at: 0.0,
            point: ends[0],
        };
        for part in 1..=parts {
            let at = f64::from(part) / f64::from(parts);
            let point = if part == parts {
                ends[1]
            } else {
                path(at).ok_or(Unresolved)?
            };
            let to = Joint { at, point };
            self.add_part(path, from, to, 0)?;
            from = to;
        }
        Ok(())
    }

    /// The segments. It fails if the curve has no length.
    pub fn finish(self) -> Result<Vec<Segment>, Unresolved> {
        if self.segments.is_empty() {
            Err(Unresolved)
        } else {
            Ok(self.segments)
        }
    }

    fn add_part(
        &mut self,
        path: Path,
        from: Joint,
        to: Joint,
        depth: u32,
    ) -> Result<(), Unresolved> {
        if depth > MOST_HALVINGS || self.segments.len() > MOST_SEGMENTS {
            return Err(Unresolved);
        }
        let mut samples = [from.point; DEGREE + 1];
        samples[DEGREE] = to.point;
        for (index, sample) in (1..).zip(&mut samples[1..DEGREE]) {
            *sample = path(from.at + (to.at - from.at) * node(index)).ok_or(Unresolved)?;
        }
        if stays_within(&samples, self.precision) {
            return Ok(());
        }

        let mut segment = self.segment_through(&samples);
        if segment.is_none()
            && depth >= HALVINGS_BEFORE_RESAMPLING
            && let Some(resampled) = self.resampled_along_chord(&samples)
        {
            segment = self.segment_through(&resampled);
        }
        if let Some(segment) = segment {
            self.segments.push(segment);
            return Ok(());
        }

        let middle = Joint {
            at: 0.5 * (from.at + to.at),
            point: samples[DEGREE / 2],
        };
        self.add_part(path, from, middle, depth + 1)?;
        self.add_part(path, middle, to, depth + 1)
    }

    /// The distance of `point` from the farther of the two surfaces.
    fn stray(&self, point: &Point) -> f64 {
        self.surfaces[0].gap(point).max(self.surfaces[1].gap(point))
    }

    /// The segment through the samples, if it is smooth, runs along its chord and follows both
    /// surfaces.
    fn segment_through(&self, samples: &Samples) -> Option<Segment> {
        let chord = samples[DEGREE] - samples[0];
        let length = chord.norm();
        if stays_within(samples, TINY_PART * self.tolerance) {
            let straight = std::array::from_fn(|index| samples[0] + chord * node(index));
            return Some(Segment::through(&straight));
        }

        // Where a gap within tolerance was closed, the samples themselves are that far off.
        let mut own_stray = 0.0f64;
        for index in PATH_CHECKS {
            own_stray = own_stray.max(self.stray(&samples[index]));
        }
        let allowed = self.precision + 2.0 * own_stray.min(2.0 * self.tolerance);

        let segment = Segment::through(samples);
        let advances = |pair: &[Point]| {
            let step = pair[1] - pair[0];
            step.dot(&chord) > LEAST_ADVANCE * step.norm() * length
        };
        let follows_after = |index: &usize| {
            let between = 0.5 * (node(*index) + node(index + 1));
            self.stray(&segment.point(between)) <= allowed
        };
        let is_good = segment.tail() <= FIT_TAIL * length + allowed
            && samples.windows(2).all(advances)
            && SEGMENT_CHECKS.iter().all(follows_after);
        is_good.then_some(segment)
    }

    /// The same arc, with the distance along its chord as the parameter. This helps where the
    /// path's speed varies greatly. `None` if the arc is not a graph over its chord.
    fn resampled_along_chord(&self, samples: &Samples) -> Option<Samples> {
        let chord = samples[DEGREE] - samples[0];
        let fractions =
            samples.map(|sample| (sample - samples[0]).dot(&chord) / chord.norm_squared());
        if !fractions.is_sorted() {
            return None;
        }
        let mut resampled = *samples;
        for (index, sample) in (1..).zip(&mut resampled[1..DEGREE]) {
            // Interpolate between the two samples around the node, and return to the surfaces.
            let after = fractions
                .partition_point(|fraction| *fraction < node(index))
                .clamp(1, DEGREE);
            let before = after - 1;
            let step = samples[after] - samples[before];
            let share = (node(index) - fractions[before]) / (fractions[after] - fractions[before]);
            let guess = samples[before] + step * share;
            *sample = self.onto_both_surfaces(guess, &chord);
            let is_on_arc = (*sample - guess).norm() <= LONGEST_CORRECTION * step.norm()
                && self.stray(sample) <= self.precision;
            if !is_on_arc {
                return None;
            }
        }
        Some(resampled)
    }

    /// Moves `point` at right angles to `chord`, each time to where the tangent planes meet.
    fn onto_both_surfaces(&self, mut point: Point, chord: &Vector) -> Point {
        for _ in 0..NEWTON_STEPS {
            let (first_height, first_normal) = self.surfaces[0].probe(&point);
            let (second_height, second_normal) = self.surfaces[1].probe(&point);
            let within_second = second_normal.cross(chord);
            let within_first = chord.cross(&first_normal);
            point -= (within_second * first_height + within_first * second_height)
                / first_normal.dot(&within_second);
        }
        point
    }
}

/// Whether all the samples are within `reach` of the first.
fn stays_within(samples: &Samples, reach: f64) -> bool {
    samples
        .iter()
        .all(|sample| (sample - samples[0]).norm() <= reach)
}
