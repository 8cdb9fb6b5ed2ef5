//! Orders the faces around an edge.
//!
//! Each face is compared by the direction of a chord that leaves the edge at a right angle. Where faces
//! are tangent, their curvatures then decide. No two surfaces agree to second order along a curve,
//! splines aside. Those are tangent only roughly, so they are followed until they are a tolerance apart.

use locule_geometry::tolerance::{
    CLOSED_GAP, COARSEST, FIT, SAME_BEARING, SMOOTH, contact_zone, ordering_step,
};
use locule_geometry::{Curve, Point, Span, Surface, Vector, turn};
use smallvec::SmallVec;

use super::Failure;
use crate::store::{Complex, Covers, Element, FaceKey, Fin, LoopKey, UNSET};

/// The direction in which a face on `surface` leaves an edge at `point`, a short step away.
#[inline]
fn bearing(
    surface: &Surface,
    forward: bool,
    span: &Span,
    point: &Point,
    tangent: &Vector,
    tolerance: f64,
) -> Vector {
    let normal = surface.normal(point);
    let away = if forward {
        normal.cross(tangent)
    } else {
        tangent.cross(&normal)
    };
    if surface.is_plane() {
        return away;
    }
    let pace = if span.is_straight() {
        1.0
    } else {
        span.curve.jet(span.at(0.5)).1.norm()
    };
    let step = ordering_step(tolerance)
        .min(0.05 * (pace * (span.end - span.start)).min(surface.radius_near(point)));
    away + normal * (0.5 * step * surface.curvature(point, &away))
}

/// Sine of an angle. The tangent planes of splines that are meant to be tangent differ by less.
const ROUGHLY: f64 = 0.1;

/// How much faster `other` rises than `own`, where they part beside `point` in the direction `away`. Zero if they do not.
fn parting(own: &Surface, other: &Surface, point: &Point, away: &Vector, tolerance: f64) -> f64 {
    let (normal, mut found) = (own.normal(point), (0.0, 1.0));
    let (mut step, farthest) = (
        4.0 * tolerance,
        own.radius_near(point).min(other.radius_near(point)),
    );
    loop {
        let ahead = own.project(&(point + away * step));
        let gap = other.project(&ahead) - ahead;
        let height = gap.dot(&own.normal(&ahead));
        // Past the side of a spline nothing more is learnt.
        if gap.norm() > 2.0 * height.abs() + tolerance
            || (ahead - point).norm() < 0.5 * step
            || own.normal(&ahead).dot(&normal) < 0.5
        {
            break;
        }
        found = (height, step);
        if height.abs() > tolerance || step > 4.0 * farthest {
            break;
        }
        step *= 2.0;
    }
    if found.0.abs() > CLOSED_GAP * tolerance {
        found.0 / (found.1 * found.1)
    } else {
        0.0
    }
}

/// The directions in which the faces of `fins` leave an edge at `point`.
pub(crate) fn bearings(
    complex: &Complex,
    fins: &[Fin],
    span: &Span,
    point: &Point,
    tangent: &Vector,
    tolerance: f64,
) -> SmallVec<[Vector; 8]> {
    let surface = |index: usize| complex.surface(fins[index].surface);
    let mut ways: SmallVec<[Vector; 8]> = (0..fins.len())
        .map(|index| {
            bearing(
                surface(index),
                fins[index].forward,
                span,
                point,
                tangent,
                tolerance,
            )
        })
        .collect();
    for index in 0..fins.len() {
        let is_rough = |pair: [&Surface; 2]| {
            pair.iter().any(|surface| {
                surface.spline().is_some() || tolerance > COARSEST && !surface.is_plane()
            })
        };
        let is_alike = |first: &usize| {
            is_rough([surface(*first), surface(index)])
                && ways[*first].dot(&ways[index]) > 0.0
                && ways[*first].cross(&ways[index]).norm() < ROUGHLY
        };
        if let Some(first) = (0..index).find(is_alike) {
            let rise = parting(
                surface(first),
                surface(index),
                point,
                &ways[first],
                tolerance,
            );
            ways[index] = ways[first] + surface(first).normal(point) * (0.1 * SMOOTH * rise.atan());
        }
    }
    ways
}

/// The fins of an edge with these covers, in order and in no face yet, and whether two of its faces are all
/// but tangent, yet not exactly.
pub(super) fn fins(
    complex: &Complex,
    covers: &Covers,
    span: &Span,
    point: &Point,
    tangent: &Vector,
    support: &[Element],
) -> Result<(SmallVec<[Fin; 4]>, bool), Failure> {
    let mut fins: SmallVec<[Fin; 4]> = SmallVec::new();
    for &(surface, forward, _) in covers {
        if !fins
            .iter()
            .any(|fin| (fin.surface, fin.forward) == (surface, forward))
        {
            fins.push(Fin {
                surface,
                forward,
                face: FaceKey(UNSET),
                loop_key: LoopKey(UNSET),
            });
        }
    }
    if fins.len() < 3 {
        return Ok((fins, false));
    }
    let tolerance = complex.tolerance_of(support);
    let order = |point: &Point, tangent: &Vector| {
        let ways = bearings(complex, &fins, span, point, tangent, tolerance);
        let x = ways[0];
        let y = tangent.cross(&x);
        let mut turns: SmallVec<[(f64, usize); 8]> = (1..fins.len())
            .map(|index| (turn(&ways[index], &x, &y), index))
            .collect();
        turns.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let gaps = turns
            .iter()
            .map(|entry| entry.0)
            .chain([4.0])
            .scan(0.0, |last, turn| Some(turn - std::mem::replace(last, turn)));
        let narrowest = gaps.fold(
            f64::INFINITY,
            |least, gap| if gap > least { least } else { gap },
        );
        (turns, narrowest)
    };
    let (turns, narrowest) = order(point, tangent);
    if narrowest.is_nan() || narrowest <= SAME_BEARING {
        return Err(Failure::new(
            *point,
            support,
            "two faces leave an edge in the same direction",
        ));
    }
    // Faces that are all but tangent could change places along the edge, where a vertex was missed.
    let agrees = |fraction: f64| {
        let (point, velocity) = span.curve.jet(span.at(fraction));
        order(&point, &velocity.normalize())
            .0
            .iter()
            .map(|entry| entry.1)
            .eq(turns.iter().map(|entry| entry.1))
    };
    if narrowest < SMOOTH && ![0.17, 0.61, 0.87].into_iter().all(agrees) {
        return Err(Failure::new(
            *point,
            support,
            "two faces change places along an edge",
        ));
    }
    let lean = |a: &Fin, b: &Fin| {
        complex
            .surface(a.surface)
            .normal(point)
            .cross(&complex.surface(b.surface).normal(point))
            .norm()
    };
    let almost = |lean: f64| {
        lean < contact_zone(tolerance) && (lean > FIT || matches!(span.curve, Curve::Series(_)))
    };
    let grazing = || {
        fins.iter().any(|a| {
            fins.iter()
                .any(|b| a.surface < b.surface && almost(lean(a, b)))
        })
    };
    let grazing = narrowest < SMOOTH && grazing();
    Ok((
        [0].into_iter()
            .chain(turns.iter().map(|entry| entry.1))
            .map(|index| fins[index])
            .collect(),
        grazing,
    ))
}
