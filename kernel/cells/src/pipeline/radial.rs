//! Orders the faces around an edge.
//!
//! Each face is compared by the direction of a chord that leaves the edge at a right angle. Where faces
//! are tangent, their curvatures then decide. No two of our surfaces agree to second order along a curve.

use locule_geometry::tolerance::{FIT, SAME_BEARING, SMOOTH, contact_zone, ordering_step};
use locule_geometry::{Curve, Point, Span, Surface, Vector, turn};
use smallvec::SmallVec;

use super::Failure;
use crate::store::{Complex, Covers, Element, FaceKey, Fin, LoopKey, UNSET};

/// The direction in which a face on `surface` leaves an edge at `point`, a short step away.
#[inline]
pub(crate) fn bearing(
    surface: &Surface,
    forward: bool,
    span: &Span,
    point: &Point,
    tangent: &Vector,
    tolerance: f64,
) -> Vector {
    let normal = surface.normal(point);
    let away = if forward { normal.cross(tangent) } else { tangent.cross(&normal) };
    if surface.is_plane() {
        return away;
    }
    let pace = if span.is_straight() { 1.0 } else { span.curve.jet(span.at(0.5)).1.norm() };
    let step = ordering_step(tolerance).min(0.05 * (pace * (span.end - span.start)).min(surface.radius_near(point)));
    away + normal * (0.5 * step * surface.curvature(point, &away))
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
        if !fins.iter().any(|fin| (fin.surface, fin.forward) == (surface, forward)) {
            fins.push(Fin { surface, forward, face: FaceKey(UNSET), ring: LoopKey(UNSET) });
        }
    }
    if fins.len() < 3 {
        return Ok((fins, false));
    }
    let tolerance = complex.tolerance_of(support);
    let order = |point: &Point, tangent: &Vector| {
        let way = |fin: &Fin| bearing(complex.surface(fin.surface), fin.forward, span, point, tangent, tolerance);
        let x = way(&fins[0]);
        let y = tangent.cross(&x);
        let mut turns: SmallVec<[(f64, usize); 8]> =
            (1..fins.len()).map(|index| (turn(&way(&fins[index]), &x, &y), index)).collect();
        turns.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let gaps = turns
            .iter()
            .map(|entry| entry.0)
            .chain([4.0])
            .scan(0.0, |last, turn| Some(turn - std::mem::replace(last, turn)));
        let narrowest = gaps.fold(f64::INFINITY, |least, gap| if gap > least { least } else { gap });
        (turns, narrowest)
    };
    let (turns, narrowest) = order(point, tangent);
    if narrowest.is_nan() || narrowest <= SAME_BEARING {
        return Err(Failure::new(*point, support, "two faces leave an edge in the same direction"));
    }
    // Faces that are all but tangent could change places along the edge, where a vertex was missed.
    let agrees = |fraction: f64| {
        let (point, velocity) = span.curve.jet(span.at(fraction));
        order(&point, &velocity.normalize()).0.iter().map(|entry| entry.1).eq(turns.iter().map(|entry| entry.1))
    };
    if narrowest < SMOOTH && ![0.17, 0.61, 0.87].into_iter().all(agrees) {
        return Err(Failure::new(*point, support, "two faces change places along an edge"));
    }
    let lean = |a: &Fin, b: &Fin| {
        complex.surface(a.surface).normal(point).cross(&complex.surface(b.surface).normal(point)).norm()
    };
    let almost = |lean: f64| lean < contact_zone(tolerance) && (lean > FIT || matches!(span.curve, Curve::Series(_)));
    let grazing = || fins.iter().any(|a| fins.iter().any(|b| a.surface < b.surface && almost(lean(a, b))));
    let grazing = narrowest < SMOOTH && grazing();
    Ok(([0].into_iter().chain(turns.iter().map(|entry| entry.1)).map(|index| fins[index]).collect(), grazing))
}
