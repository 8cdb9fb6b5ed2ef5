//! Splines from files and from truck. truck evaluates them to find what they really are, and all conversion to its
//! points and vectors is here.

use locule_geometry::spline::{Knots, Spline, Weighted};
use locule_geometry::{Point, Span, Surface, Vector};
use truck_modeling::{
    BSplineCurve, BSplineSurface, KnotVec, NurbsCurve, NurbsSurface, ParametricCurve,
    ParametricSurface3D, Point3, Vector3, Vector4,
};

pub(crate) fn point_in(point: Point3) -> Point {
    Point::new(point.x, point.y, point.z)
}

pub(crate) fn vector_in(vector: Vector3) -> Vector {
    Vector::new(vector.x, vector.y, vector.z)
}

pub(crate) fn point_out(point: Point) -> Point3 {
    Point3::new(point.x, point.y, point.z)
}

pub(crate) fn vector_out(vector: Vector) -> Vector3 {
    Vector3::new(vector.x, vector.y, vector.z)
}

pub(crate) fn controls_in(controls: &[Vector4]) -> Vec<Weighted> {
    controls
        .iter()
        .map(|point| Weighted::new(point.x, point.y, point.z, point.w))
        .collect()
}

pub(crate) fn controls_out(controls: &[Weighted]) -> Vec<Vector4> {
    controls
        .iter()
        .map(|point| Vector4::new(point.x, point.y, point.z, point.w))
        .collect()
}

/// How often each of so many breaks counts as a knot, in a chain of Bézier pieces.
pub(crate) fn multiplicities(degree: usize, breaks: usize) -> impl Iterator<Item = usize> {
    (0..breaks).map(move |index| degree + usize::from(index == 0 || index + 1 == breaks))
}

/// For each polynomial piece, its first control point and its own knots, scaled so that it runs from 0 to 1.
/// truck's time for one point grows with the whole spline, so it is given one piece at a time.
fn pieces(knots: &Knots) -> Vec<(usize, KnotVec)> {
    let scaled = |(first, own): (usize, &[f64])| {
        let (from, to) = (own[knots.degree()], own[knots.degree() + 1]);
        (
            first,
            own.iter()
                .map(|knot| (knot - from) / (to - from))
                .collect::<Vec<_>>()
                .into(),
        )
    };
    knots.pieces().map(scaled).collect()
}

/// The curve of a spline: a line or a circle if it really is one. `None` if it has no length.
pub(crate) fn curve(knots: &Knots, controls: &[Weighted]) -> Option<Span> {
    let path = |(first, own): (usize, KnotVec)| {
        let piece = NurbsCurve::new(BSplineCurve::new_unchecked(
            own,
            controls_out(&controls[first..=first + knots.degree()]),
        ));
        move |fraction: f64| point_in(piece.subs(fraction.min(1f64.next_down())))
    };
    Span::along(pieces(knots).into_iter().map(path)).map(Span::simplified)
}

/// The analytic surface that a spline really is, if any, and whether their normals are opposite.
fn recognised(knots: &[Knots; 2], controls: &[Vec<Weighted>]) -> Option<(Surface, bool)> {
    let [along, across] = knots.each_ref().map(pieces);
    let [us, vs] = [0, 1].map(|way| {
        let count = (2 * knots[way].degree() + 2) as u32;
        (0..count)
            .map(|step| (f64::from(step) + 0.5) / f64::from(count))
            .collect::<Vec<_>>()
    });
    let samples = |most: usize| {
        let mut samples = Vec::new();
        for (row, u_knots) in along.iter().step_by(along.len().div_ceil(most).max(1)) {
            for (column, v_knots) in across.iter().step_by(across.len().div_ceil(most).max(1)) {
                let rows = controls[*row..=row + knots[0].degree()].iter();
                let net = rows
                    .map(|row| controls_out(&row[*column..=column + knots[1].degree()]))
                    .collect();
                let piece = NurbsSurface::new(BSplineSurface::new_unchecked(
                    (u_knots.clone(), v_knots.clone()),
                    net,
                ));
                let sample =
                    |u: f64, v: f64| (point_in(piece.subs(u, v)), vector_in(piece.normal(u, v)));
                samples.extend(us.iter().flat_map(|u| vs.iter().map(|v| sample(*u, *v))));
            }
        }
        samples
    };
    // A few pieces are enough to refuse most.
    const FEW: usize = 4;
    let guess = Surface::recognise(&samples(FEW))?;
    if along.len().max(across.len()) <= FEW {
        Some(guess)
    } else {
        Surface::recognise(&samples(usize::MAX))
    }
}

/// The surface of a spline, analytic if it really is; and whether their normals are opposite. `None` if it has no area.
pub(crate) fn surface(knots: &[Knots; 2], controls: &[Vec<Weighted>]) -> Option<(Surface, bool)> {
    recognised(knots, controls).or_else(|| Some((Spline::new(knots, controls)?.into(), false)))
}
