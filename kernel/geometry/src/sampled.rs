//! Curves that are given as functions, such as splines.

use std::f64::consts::TAU;

use crate::series::{DEGREE, Segment, node};
use crate::spline::{Knots, bernstein, unweighted, weighted};
use crate::tolerance::{DEFAULT, FIT, FIT_TAIL, HEALED, RECOGNISED, ROUNDING};
use crate::{Bounds, Conic, Point, Span, Vector};

/// How often a stretch is halved before it is taken as it is.
const DEEPEST: u32 = 5;

fn follow(
    path: &dyn Fn(f64) -> Point,
    [from, to]: [f64; 2],
    slack: f64,
    depth: u32,
    segments: &mut Vec<Segment>,
) -> Option<()> {
    let samples: [Point; DEGREE + 1] =
        std::array::from_fn(|index| path(from + (to - from) * node(index)));
    samples
        .iter()
        .all(|sample| sample.iter().all(|c| c.is_finite()))
        .then_some(())?;
    let (segment, chord) = (Segment::through(&samples), samples[DEGREE] - samples[0]);
    let bounds = segment.bounds();
    let noise = FIT * DEFAULT.sqrt() + ROUNDING * bounds.magnitude();
    let advances = |pair: &[Point]| {
        (pair[1] - pair[0]).dot(&chord) >= 0.5 * (pair[1] - pair[0]).norm() * chord.norm()
    };
    let is_plain = chord.norm() > 0.25 * bounds.diameter() && samples.windows(2).all(advances);
    if bounds.diameter() <= 0.01 * DEFAULT + noise {
        return Some(());
    } else if depth == DEEPEST
        || is_plain && segment.tail() <= 0.01 * FIT_TAIL * chord.norm().min(1.0) + noise + slack
    {
        segments.push(segment);
        return Some(());
    }
    [[from, from.midpoint(to)], [from.midpoint(to), to]]
        .into_iter()
        .try_for_each(|half| follow(path, half, slack, depth + 1, segments))
}

impl Span {
    /// The curve that is made of these `paths`, one after the other, each of them smooth from 0 to 1.
    /// `None` if it has no length or is not finite.
    #[doc(hidden)]
    pub fn along(paths: impl IntoIterator<Item = impl Fn(f64) -> Point>) -> Option<Self> {
        Self::within(paths, 0.0)
    }

    /// As [`along`](Self::along), for paths that need to be followed only to within about `slack`.
    pub fn within(
        paths: impl IntoIterator<Item = impl Fn(f64) -> Point>,
        slack: f64,
    ) -> Option<Self> {
        let mut segments = Vec::new();
        paths
            .into_iter()
            .try_for_each(|path| follow(&path, [0.0, 1.0], slack, 0, &mut segments))?;
        let closed = (segments.first()?.point(0.0) - segments.last()?.point(1.0)).norm() <= HEALED;
        let size = Bounds::of(segments.iter().map(Segment::bounds)).diameter();
        Some(Self::uneven(segments, closed && size > 10.0 * HEALED))
    }

    /// The cubic spline through `points`, no two neighbours of which are equal. Its parameter goes with the chords. A
    /// `closed` one returns smoothly to the first point, and an open one is straight at its ends.
    pub fn through(points: &[Point], closed: bool) -> Option<Self> {
        let (count, pieces) = (
            points.len(),
            points.len().saturating_sub(usize::from(!closed)),
        );
        let chords: Vec<Vector> = (0..pieces)
            .map(|index| points[(index + 1) % count] - points[index])
            .collect();
        // Equal curvature on both sides of each point gives equations whose diagonal is twice the rest. Each sweep at least halves the error.
        let mut slopes = vec![Vector::zeros(); count];
        for index in (0..60).flat_map(|_| 0..count) {
            let (before, after) = ((index + count - 1) % count, (index + 1) % count);
            let sides = [(before, before), (index, after)]
                .into_iter()
                .filter_map(|(piece, far)| Some((chords.get(piece)?, far)));
            let share = |(chord, far): (&Vector, usize)| {
                (
                    (chord.normalize() * 3.0 - slopes[far]) / chord.norm(),
                    2.0 / chord.norm(),
                )
            };
            let (pull, weight) = sides.map(share).fold((Vector::zeros(), 0.0), |sum, next| {
                (sum.0 + next.0, sum.1 + next.1)
            });
            slopes[index] = pull / weight;
        }
        Self::along(chords.iter().enumerate().map(|(index, chord)| {
            let [first, last] =
                [index, (index + 1) % count].map(|end| slopes[end] * chord.norm() - chord);
            move |t: f64| {
                points[index] + chord * t + (first * (1.0 - t) - last * t) * (t * (1.0 - t))
            }
        }))
    }

    /// The uniform B-spline with these `controls`, cubic if there are enough. An open one begins and ends on them.
    pub fn guided(controls: &[Point], closed: bool) -> Option<Self> {
        let degree = if closed {
            3
        } else {
            3.min(controls.len().saturating_sub(1))
        };
        let count = controls.len() + if closed { degree } else { 0 };
        let controls: Vec<_> = controls
            .iter()
            .cycle()
            .take(count)
            .map(|point| weighted(*point, 1.0))
            .collect();
        let knot = |index: usize| if closed { index } else { index.clamp(degree, count) } as f64;
        let points = Knots::new(
            degree,
            (0..=count + degree).map(knot).collect(),
            controls.len(),
        )
        .ok()?
        .bezier(&controls);
        Self::along(points.windows(degree + 1).step_by(degree).map(|piece| {
            move |t: f64| {
                unweighted(
                    &piece
                        .iter()
                        .zip(bernstein(degree, t))
                        .map(|(point, share)| point * share)
                        .sum(),
                )
            }
        }))
    }

    /// Points along it, ends included: `count` steps on each of its [`pieces`](Self::pieces).
    #[doc(hidden)]
    pub fn samples(&self, count: u32) -> impl Iterator<Item = Point> {
        let steps = move |[a, b]: [f64; 2]| {
            (0..count).map(move |step| a + (b - a) * f64::from(step) / f64::from(count))
        };
        self.pieces()
            .flat_map(steps)
            .chain([self.end])
            .map(|t| self.curve.point(t))
    }

    /// The line or the circle that this span really is, running the same way; or else itself.
    #[doc(hidden)]
    pub fn simplified(self) -> Self {
        let points: Vec<Point> = self.samples(6).collect();
        let slack = RECOGNISED * self.bounds().diameter().min(10.0);
        let fits = |span: &Self| {
            points
                .iter()
                .all(|point| (span.closest(point).1 - point).norm() <= slack)
        };
        let (first, last, closed) = (points[0], points[points.len() - 1], self.is_closed());
        let line = (!closed).then(|| Self::segment(first, last));
        let circle = || {
            let [a, b] = [1, 2].map(|third| {
                points[third * (points.len() - 1) / if closed { 3 } else { 2 }] - first
            });
            let normal = a.cross(&b);
            let centre = first
                + (b * a.norm_squared() - a * b.norm_squared()).cross(&normal)
                    * (0.5 / normal.norm_squared());
            let x = (first - centre).try_normalize(0.0)?;
            let circle = Conic::circle(
                centre,
                x,
                normal.cross(&x).try_normalize(0.0)?,
                (first - centre).norm(),
            );
            Some(Self::arc(
                circle,
                if closed {
                    TAU
                } else {
                    circle.angle(&last).rem_euclid(TAU)
                },
            ))
        };
        line.filter(fits)
            .or_else(|| circle().filter(fits))
            .unwrap_or(self)
    }
}
