//! Curves that are given as functions or by points, such as splines. They are sampled and held as
//! [series](crate::series).

use std::f64::consts::TAU;

use crate::series::{DEGREE, Samples, Segment, node};
use crate::spline::{Knots, Weighted, bernstein, unweighted, weighted};
use crate::tolerance::{DEFAULT, FIT, FIT_TAIL, HEALED, RECOGNISED, ROUNDING};
use crate::{Bounds, Conic, Point, Span, Vector};

/// How often a path is halved before its parts are taken as they are.
const MOST_HALVINGS: u32 = 5;

/// mm. A part that is smaller than this is left out.
const SMALLEST_PART: f64 = 0.01 * DEFAULT;

/// Relative to a chord of up to 1 mm: the size of a segment's last terms. It is stricter than for a
/// section, since there are no surfaces to check the segment against.
const MOST_TAIL: f64 = 0.01 * FIT_TAIL;

/// The cosine of the most that a segment's direction may differ from its chord.
const LEAST_ADVANCE: f64 = 0.5;

/// Relative to a segment's box: a shorter chord means that the segment nearly closes.
const SHORTEST_CHORD: f64 = 0.25;

/// mm. A smaller curve is not closed, however near its ends are.
const SMALLEST_LOOP: f64 = 10.0 * HEALED;

/// The rounds of relaxation for the slopes of a cubic spline. Each at least halves the error, so
/// these reach full precision.
const RELAXATIONS: usize = 60;

/// The points on each piece of a span that are compared with a line or a circle.
const RECOGNITION_SAMPLES: u32 = 6;

/// mm. A larger span has to be as close to a line or a circle as one of this size.
const RECOGNITION_SIZE: f64 = 10.0;

impl Span {
    /// The curve that is made of these `paths`, one after the other, each of them smooth from 0 to
    /// 1. `None` if it has no length or is not finite.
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
        for path in paths {
            add_segments(&path, [0.0, 1.0], slack, 0, &mut segments)?;
        }
        span_of(segments)
    }

    /// The cubic spline through `points`, no two neighbours of which are equal. Its parameter goes
    /// with the chords. A `closed` one returns smoothly to the first point, and an open one is
    /// straight at its ends.
    pub fn through(points: &[Point], closed: bool) -> Option<Self> {
        let count = points.len();
        let pieces = if closed {
            count
        } else {
            count.saturating_sub(1)
        };
        let chords: Vec<Vector> = (0..pieces)
            .map(|index| points[(index + 1) % count] - points[index])
            .collect();
        let slopes = cubic_slopes(&chords, count);

        let mut segments = Vec::new();
        for (index, chord) in chords.iter().enumerate() {
            // The piece is its chord, plus a cubic that gives it the right slope at each end.
            let start_bend = slopes[index] * chord.norm() - chord;
            let end_bend = slopes[(index + 1) % count] * chord.norm() - chord;
            let piece = |t: f64| {
                points[index]
                    + chord * t
                    + (start_bend * (1.0 - t) - end_bend * t) * (t * (1.0 - t))
            };
            add_segments(&piece, [0.0, 1.0], 0.0, 0, &mut segments)?;
        }
        span_of(segments)
    }

    /// The uniform B-spline with these `controls`, cubic if there are enough. An open one begins
    /// and ends on them.
    pub fn guided(controls: &[Point], closed: bool) -> Option<Self> {
        // A closed spline repeats its first controls, and an open one its first and last knots.
        let degree = if closed {
            3
        } else {
            controls.len().saturating_sub(1).min(3)
        };
        let count = if closed {
            controls.len() + degree
        } else {
            controls.len()
        };
        let controls: Vec<Weighted> = controls
            .iter()
            .cycle()
            .take(count)
            .map(|point| weighted(*point, 1.0))
            .collect();
        let mut knots = Vec::new();
        for index in 0..=count + degree {
            let knot = if closed {
                index
            } else {
                index.clamp(degree, count)
            };
            knots.push(knot as f64);
        }
        let bezier = Knots::new(degree, knots, controls.len())
            .ok()?
            .bezier(&controls);

        let mut segments = Vec::new();
        for piece in bezier.windows(degree + 1).step_by(degree) {
            add_segments(
                &|t| bezier_point(piece, t),
                [0.0, 1.0],
                0.0,
                0,
                &mut segments,
            )?;
        }
        span_of(segments)
    }

    /// Points along it, ends included: `count` steps on each of its [`pieces`](Self::pieces).
    #[doc(hidden)]
    pub fn samples(&self, count: u32) -> impl Iterator<Item = Point> {
        let steps = move |[a, b]: [f64; 2]| {
            (0..count).map(move |step| a + (b - a) * f64::from(step) / f64::from(count))
        };
        let parameters = self.pieces().flat_map(steps).chain([self.end]);
        parameters.map(|t| self.curve.point(t))
    }

    /// The line or the circle that this span really is, running the same way; or else itself.
    #[doc(hidden)]
    pub fn simplified(self) -> Self {
        let points: Vec<Point> = self.samples(RECOGNITION_SAMPLES).collect();
        let slack = RECOGNISED * self.bounds().diameter().min(RECOGNITION_SIZE);
        let fits = |span: &Self| points.iter().all(|point| span.distance(point) <= slack);
        if !self.is_closed() {
            let line = Self::segment(points[0], points[points.len() - 1]);
            if fits(&line) {
                return line;
            }
        }
        match arc_through(&points, self.is_closed()) {
            Some(arc) if fits(&arc) => arc,
            _ => self,
        }
    }
}

/// Appends the segments of `path` between two parameters. `None` if it is not finite.
fn add_segments(
    path: &dyn Fn(f64) -> Point,
    [from, to]: [f64; 2],
    slack: f64,
    depth: u32,
    segments: &mut Vec<Segment>,
) -> Option<()> {
    let samples: Samples = std::array::from_fn(|index| path(from + (to - from) * node(index)));
    if !samples
        .iter()
        .all(|sample| sample.iter().all(|c| c.is_finite()))
    {
        return None;
    }
    let segment = Segment::through(&samples);
    let bounds = segment.bounds();
    let noise = FIT * DEFAULT.sqrt() + ROUNDING * bounds.magnitude();
    if bounds.diameter() <= SMALLEST_PART + noise {
        return Some(());
    }

    let chord = samples[DEGREE] - samples[0];
    let advances = |pair: &[Point]| {
        let step = pair[1] - pair[0];
        step.dot(&chord) >= LEAST_ADVANCE * step.norm() * chord.norm()
    };
    let is_good = chord.norm() > SHORTEST_CHORD * bounds.diameter()
        && samples.windows(2).all(advances)
        && segment.tail() <= MOST_TAIL * chord.norm().min(1.0) + noise + slack;
    if is_good || depth == MOST_HALVINGS {
        segments.push(segment);
        return Some(());
    }
    let middle = from.midpoint(to);
    add_segments(path, [from, middle], slack, depth + 1, segments)?;
    add_segments(path, [middle, to], slack, depth + 1, segments)
}

/// The span of the segments, which is closed if their ends meet. `None` if there are none.
fn span_of(segments: Vec<Segment>) -> Option<Span> {
    let gap = (segments.first()?.point(0.0) - segments.last()?.point(1.0)).norm();
    let size = Bounds::of(segments.iter().map(Segment::bounds)).diameter();
    Some(Span::uneven(
        segments,
        gap <= HEALED && size > SMALLEST_LOOP,
    ))
}

/// The derivatives by chord length, at each of `count` points, that make the curvature continuous.
///
/// Each point gives one linear equation in its own slope and its neighbours', with twice the weight
/// on its own. An end of an open spline has one neighbour, and the same equation makes it straight.
fn cubic_slopes(chords: &[Vector], count: usize) -> Vec<Vector> {
    let mut slopes = vec![Vector::zeros(); count];
    for _ in 0..RELAXATIONS {
        for index in 0..count {
            let before = (index + count - 1) % count;
            let after = (index + 1) % count;
            let mut sum = Vector::zeros();
            let mut weight = 0.0;
            for (piece, neighbour) in [(before, before), (index, after)] {
                if let Some(chord) = chords.get(piece) {
                    sum += (chord.normalize() * 3.0 - slopes[neighbour]) / chord.norm();
                    weight += 2.0 / chord.norm();
                }
            }
            slopes[index] = sum / weight;
        }
    }
    slopes
}

fn bezier_point(controls: &[Weighted], t: f64) -> Point {
    let mut sum = Weighted::zeros();
    for (control, share) in controls.iter().zip(bernstein(controls.len() - 1, t)) {
        sum += control * share;
    }
    unweighted(&sum)
}

/// The circular arc from the first of `points` to the last, through three that are evenly spread.
fn arc_through(points: &[Point], closed: bool) -> Option<Span> {
    let first = points[0];
    let last = points.len() - 1;
    let gaps = if closed { 3 } else { 2 };
    let a = points[last / gaps] - first;
    let b = points[2 * last / gaps] - first;

    let normal = a.cross(&b);
    let centre = first
        + (b * a.norm_squared() - a * b.norm_squared()).cross(&normal)
            * (0.5 / normal.norm_squared());
    let x = (first - centre).try_normalize(0.0)?;
    let y = normal.cross(&x).try_normalize(0.0)?;
    let circle = Conic::circle(centre, x, y, (first - centre).norm());
    let angle = if closed {
        TAU
    } else {
        circle.angle(&points[last]).rem_euclid(TAU)
    };
    Some(Span::arc(circle, angle))
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn an_open_cubic_spline_has_its_textbook_slopes() {
        // Equal chords up and down: level at the top, and half as steep again at the ends.
        let chords = [Vector::new(0.6, 0.8, 0.0), Vector::new(0.6, -0.8, 0.0)];
        let slopes = cubic_slopes(&chords, 3);
        assert_abs_diff_eq!(slopes[0], Vector::new(0.6, 1.2, 0.0), epsilon = 1e-15);
        assert_abs_diff_eq!(slopes[1], Vector::new(0.6, 0.0, 0.0), epsilon = 1e-15);
    }

    #[test]
    fn a_sampled_arc_is_recognised_and_a_parabola_is_not() {
        let arc = Span::along([|t: f64| Point::new((4.0 * t).cos(), (4.0 * t).sin(), 0.0)]);
        let arc = arc.unwrap().simplified();
        assert_eq!(arc.curve.kind(), "circle");
        assert_abs_diff_eq!(arc.length(), 4.0, epsilon = 1e-12);
        let parabola = Span::along([|t: f64| Point::new(t, t * t, 0.0)]);
        assert_eq!(parabola.unwrap().simplified().curve.kind(), "section");
    }

    #[test]
    fn a_path_without_length_or_with_a_pole_is_refused() {
        assert_eq!(Span::along([|_| Point::new(1.0, 2.0, 3.0)]), None);
        assert_eq!(Span::along([|t: f64| Point::new(1.0 / t, 0.0, 0.0)]), None);
    }
}
