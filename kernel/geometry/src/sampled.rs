//! Curves that are given as functions, such as splines.

use std::f64::consts::TAU;

use crate::series::{DEGREE, Segment, node};
use crate::tolerance::{DEFAULT, FIT, FIT_TAIL, HEALED, RECOGNISED, ROUNDING};
use crate::{Bounds, Conic, Point, Span};

/// How often a stretch is halved before it is taken as it is.
const DEEPEST: u32 = 5;

fn follow(path: &dyn Fn(f64) -> Point, [from, to]: [f64; 2], depth: u32, segments: &mut Vec<Segment>) -> Option<()> {
    let samples: [Point; DEGREE + 1] = std::array::from_fn(|index| path(from + (to - from) * node(index)));
    samples.iter().all(|sample| sample.iter().all(|c| c.is_finite())).then_some(())?;
    let (segment, chord) = (Segment::through(&samples), samples[DEGREE] - samples[0]);
    let bounds = segment.bounds();
    let noise = FIT * DEFAULT.sqrt() + ROUNDING * bounds.magnitude();
    let advances = |pair: &[Point]| (pair[1] - pair[0]).dot(&chord) >= 0.5 * (pair[1] - pair[0]).norm() * chord.norm();
    let is_plain = chord.norm() > 0.25 * bounds.diameter() && samples.windows(2).all(advances);
    if bounds.diameter() <= 0.01 * DEFAULT + noise {
        return Some(());
    } else if depth == DEEPEST || is_plain && segment.tail() <= 0.01 * FIT_TAIL * chord.norm().min(1.0) + noise {
        segments.push(segment);
        return Some(());
    }
    [[from, from.midpoint(to)], [from.midpoint(to), to]]
        .into_iter()
        .try_for_each(|half| follow(path, half, depth + 1, segments))
}

impl Span {
    /// The curve that is made of these `paths`, one after the other, each of them smooth from 0 to 1.
    /// `None` if it has no length or is not finite.
    #[doc(hidden)]
    pub fn along(paths: impl IntoIterator<Item = impl Fn(f64) -> Point>) -> Option<Self> {
        let mut segments = Vec::new();
        paths.into_iter().try_for_each(|path| follow(&path, [0.0, 1.0], 0, &mut segments))?;
        let closed = (segments.first()?.point(0.0) - segments.last()?.point(1.0)).norm() <= HEALED;
        let size = Bounds::of(segments.iter().map(Segment::bounds)).diameter();
        Some(Self::series(segments, closed && size > 10.0 * HEALED))
    }

    /// Points along it, ends included: `count` steps on each of its [`pieces`](Self::pieces).
    #[doc(hidden)]
    pub fn samples(&self, count: u32) -> impl Iterator<Item = Point> {
        let steps =
            move |[a, b]: [f64; 2]| (0..count).map(move |step| a + (b - a) * f64::from(step) / f64::from(count));
        self.pieces().flat_map(steps).chain([self.end]).map(|t| self.curve.point(t))
    }

    /// The line or the circle that this span really is, running the same way; or else itself.
    #[doc(hidden)]
    pub fn simplified(self) -> Self {
        let points: Vec<Point> = self.samples(6).collect();
        let slack = RECOGNISED * self.bounds().diameter().min(10.0);
        let fits = |span: &Self| points.iter().all(|point| (span.closest(point).1 - point).norm() <= slack);
        let (first, last, closed) = (points[0], points[points.len() - 1], self.is_closed());
        let line = (!closed).then(|| Self::segment(first, last));
        let circle = || {
            let [a, b] = [1, 2].map(|third| points[third * (points.len() - 1) / if closed { 3 } else { 2 }] - first);
            let normal = a.cross(&b);
            let centre =
                first + (b * a.norm_squared() - a * b.norm_squared()).cross(&normal) * (0.5 / normal.norm_squared());
            let x = (first - centre).try_normalize(0.0)?;
            let circle = Conic::circle(centre, x, normal.cross(&x).try_normalize(0.0)?, (first - centre).norm());
            Some(Self::arc(circle, if closed { TAU } else { circle.angle(&last).rem_euclid(TAU) }))
        };
        line.filter(fits).or_else(|| circle().filter(fits)).unwrap_or(self)
    }
}
