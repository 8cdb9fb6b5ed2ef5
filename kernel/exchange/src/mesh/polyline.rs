//! Divides an edge.

use locule_cells::{Cell, Geometry};
use locule_geometry::{Curve, Form, Point, Span, Surface, Vector};

use super::{Limits, surface_of};

/// The share of the chord tolerance that an edge may use, which leaves room for the triangles beside it.
const SHARE: f64 = 0.5;

const DEEPEST: u32 = 24;

/// Whether the surface turns by more than `most` from `a` to `b`, about its axis or between its
/// `normals` there.
pub(super) fn turns(
    surface: &Surface,
    [a, b]: [&Point; 2],
    normals: [Vector; 2],
    most: f64,
    limits: &Limits,
) -> bool {
    // Everything turns beside an apex, however short the step.
    if surface.is_plane()
        || [a, b]
            .iter()
            .any(|end| surface.is_apex(end, 0.01 * limits.chord))
    {
        return false;
    }
    let [from, to] = [a, b].map(|end| surface.frame.local(end).xy());
    normals[0].dot(&normals[1]) < most.cos()
        || !matches!(surface.form, Form::Sphere { .. } | Form::Spline)
            && from.dot(&to) < most.cos() * from.norm() * to.norm()
}

fn divide(
    span: &Span,
    surfaces: &[&Surface],
    limits: &Limits,
    [a, b]: [f64; 2],
    depth: u32,
    cuts: &mut Vec<f64>,
) {
    let (from, to) = (span.curve.point(a), span.curve.point(b));
    let chord = to - from;
    let aside = |fraction: f64| {
        (span.curve.point(a + (b - a) * fraction) - from)
            .cross(&chord)
            .norm()
            / chord.norm()
    };
    // An arc that turns by an angle stands off its chord by an eighth of that, times the chord.
    let allowed = (SHARE * limits.chord).min(0.13 * Limits::TURN * chord.norm());
    let is_coarse = chord.norm() > limits.longest
        || (!span.is_straight() || surfaces.iter().any(|surface| surface.spline().is_some()))
            && ([0.25, 0.5, 0.75]
                .into_iter()
                .any(|fraction| aside(fraction) > allowed)
                || surfaces.iter().any(|surface| {
                    let normals = [&from, &to].map(|end| surface.normal(end));
                    turns(surface, [&from, &to], normals, 1.01 * Limits::TURN, limits)
                }));
    if is_coarse && depth < DEEPEST && chord.norm() > 0.01 * limits.chord {
        divide(span, surfaces, limits, [a, a.midpoint(b)], depth + 1, cuts);
        divide(span, surfaces, limits, [a.midpoint(b), b], depth + 1, cuts);
    } else {
        cuts.push(b);
    }
}

/// The parameters of the points along `edge`, both ends included.
pub(super) fn cuts(edge: Cell, limits: &Limits) -> Vec<f64> {
    let Geometry::Curve(span) = edge.geometry() else {
        return Vec::new();
    };
    let surfaces: Vec<&Surface> = edge.radial().into_iter().filter_map(surface_of).collect();
    let even = |count: f64| {
        (0..count as u32)
            .map(|step| [step, step + 1].map(|step| span.at(f64::from(step) / count)))
            .collect()
    };
    // A curve has two sides at least, so that it differs from any other between the same ends.
    let pieces: Vec<[f64; 2]> = match &span.curve {
        Curve::Line { .. } => even((edge.measure() / limits.longest).ceil().max(1.0)),
        Curve::Conic(conic) if conic.is_circle() => even(
            ((span.end - span.start) / limits.angle(conic.major, SHARE))
                .ceil()
                .max(2.0),
        ),
        _ => {
            // The joints of a section can be as near its ends as they like, and are no places to cut.
            even((2 * span.pieces().count()).clamp(3, 64) as f64)
        }
    };
    let mut cuts = vec![span.start];
    pieces
        .into_iter()
        .for_each(|piece| divide(span, &surfaces, limits, piece, 0, &mut cuts));
    cuts
}

/// A parameter of `edge` between two others: the one that is `level` with a point, or else the middle one.
pub(super) fn between(edge: Cell, [a, b]: [f64; 2], level: Option<Point>) -> f64 {
    let (Geometry::Curve(span), Some(level)) = (edge.geometry(), level) else {
        return a.midpoint(b);
    };
    Some(span.between(a, b).closest(&level).0)
        .filter(|t| a < *t && *t < b)
        .unwrap_or(a.midpoint(b))
}
