//! Splines in and out. truck evaluates them, and all conversion to its points and vectors is here.

use locule_geometry::tolerance::{EXPORTED, ROUNDING};
use locule_geometry::{Point, Span, Surface, Vector};
use nalgebra::SMatrix;
use truck_modeling::{
    BSplineCurve, BSplineSurface, KnotVec, NurbsCurve, NurbsSurface, ParametricCurve, ParametricSurface3D, Point3,
    Vector3, Vector4,
};

/// The highest degree that is read.
pub(crate) const HIGHEST_DEGREE: usize = 25;

/// The degree of the splines that are written.
pub(crate) const DEGREE: usize = 7;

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

pub(crate) fn weighted(point: Point, weight: f64) -> Vector4 {
    vector_out(point.coords * weight).extend(weight)
}

/// The knots of a spline in one direction.
pub(crate) struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    pub fn new(degree: usize, values: Vec<f64>, controls: usize) -> Result<Self, &'static str> {
        match () {
            _ if degree == 0 || degree > HIGHEST_DEGREE => Err("the spline's degree is not from 1 to 25"),
            _ if controls <= degree || values.len() != controls + degree + 1 => {
                Err("the spline's knots do not fit its degree and its control points")
            }
            _ if !values.is_sorted() || values[degree] == values[controls] => Err("the spline's knots do not ascend"),
            _ => Ok(Self { degree, values }),
        }
    }

    /// For each polynomial piece, its first control point and its own knots, scaled so that it runs from 0 to 1.
    /// truck's time for one point grows with the whole spline, so it is given one piece at a time.
    fn pieces(&self) -> Vec<(usize, KnotVec)> {
        let whole = self.values[self.values.len() - 1] - self.values[0];
        let piece = |(first, knots): (usize, &[f64])| {
            let (from, width) = (knots[self.degree], knots[self.degree + 1] - knots[self.degree]);
            let own = || knots.iter().map(|knot| (knot - from) / width).collect::<Vec<_>>().into();
            (width > ROUNDING * whole).then(|| (first, own()))
        };
        self.values.windows(2 * self.degree + 2).enumerate().filter_map(piece).collect()
    }
}

/// The curve of a spline: a line or a circle if it really is one. `None` if it has no length.
pub(crate) fn curve(knots: &Knots, controls: &[Vector4]) -> Option<Span> {
    let path = |(first, own): (usize, KnotVec)| {
        let piece = NurbsCurve::new(BSplineCurve::new_unchecked(own, controls[first..=first + knots.degree].to_vec()));
        move |fraction: f64| point_in(piece.subs(fraction.min(1f64.next_down())))
    };
    Span::along(knots.pieces().into_iter().map(path)).map(Span::simplified)
}

/// The analytic surface that a spline really is, if any, and whether their normals are opposite.
pub(crate) fn surface(knots: &[Knots; 2], controls: &[Vec<Vector4>]) -> Option<(Surface, bool)> {
    let [along, across] = [0, 1].map(|way| knots[way].pieces());
    let [us, vs] = [0, 1].map(|way| {
        let count = (2 * knots[way].degree + 2) as u32;
        (0..count).map(|step| (f64::from(step) + 0.5) / f64::from(count)).collect::<Vec<_>>()
    });
    let samples = |most: usize| {
        let mut samples = Vec::new();
        for (row, u_knots) in along.iter().step_by(along.len().div_ceil(most).max(1)) {
            for (column, v_knots) in across.iter().step_by(across.len().div_ceil(most).max(1)) {
                let rows = controls[*row..=row + knots[0].degree].iter();
                let net = rows.map(|row| row[*column..=column + knots[1].degree].to_vec()).collect();
                let piece = NurbsSurface::new(BSplineSurface::new_unchecked((u_knots.clone(), v_knots.clone()), net));
                let sample = |u: f64, v: f64| (point_in(piece.subs(u, v)), vector_in(piece.normal(u, v)));
                samples.extend(us.iter().flat_map(|u| vs.iter().map(|v| sample(*u, *v))));
            }
        }
        samples
    };
    // A few pieces are enough to refuse most.
    const FEW: usize = 4;
    let guess = Surface::recognise(&samples(FEW))?;
    if along.len().max(across.len()) <= FEW { Some(guess) } else { Surface::recognise(&samples(usize::MAX)) }
}

fn bernstein(t: f64) -> [f64; DEGREE + 1] {
    let mut values = [0.0; DEGREE + 1];
    values[0] = 1.0;
    for degree in 1..=DEGREE {
        for index in (0..=degree).rev() {
            values[index] = values[index] * (1.0 - t) + if index > 0 { values[index - 1] * t } else { 0.0 };
        }
    }
    values
}

/// A spline of [`DEGREE`] that follows `span`: its distinct knots, and its control points. The inner knots
/// have the degree as their multiplicity, and are spaced so that the speed does not jump.
pub(crate) fn fitted(span: &Span) -> (Vec<f64>, Vec<Point>) {
    type Square = SMatrix<f64, { DEGREE + 1 }, { DEGREE + 1 }>;
    let node = |index: f64| 0.5 - 0.5 * (std::f64::consts::PI * index / DEGREE as f64).cos();
    let inverse = Square::from_fn(|row, column| bernstein(node(row as f64))[column]).try_inverse().unwrap_or_default();
    let (mut knots, mut controls) = (vec![0.0], vec![span.tip(true)]);
    let mut pending: Vec<([f64; 2], u32)> = span.pieces().map(|piece| (piece, 0)).collect();
    pending.reverse();
    let mut speed = None;
    while let Some(([a, b], depth)) = pending.pop() {
        let first = span.curve.point(a);
        let at = |fraction: f64| span.curve.point(a + (b - a) * fraction) - first;
        let samples: [Vector; DEGREE + 1] = std::array::from_fn(|index| at(node(index as f64)));
        let net: [Vector; DEGREE + 1] = std::array::from_fn(|row| {
            samples.iter().zip(&inverse.row(row)).map(|(sample, share)| sample * *share).sum()
        });
        let error =
            |t: f64| (net.iter().zip(bernstein(t)).map(|(point, share)| point * share).sum::<Vector>() - at(t)).norm();
        if depth < 8 && (0..DEGREE).any(|index| error(node(index as f64 + 0.5)) > EXPORTED) {
            pending.extend([([a.midpoint(b), b], depth + 1), ([a, a.midpoint(b)], depth + 1)]);
        } else if samples[DEGREE].norm() > EXPORTED || pending.is_empty() && knots.len() == 1 {
            // Within reason, since a section can all but stop.
            let width = (net[1].norm() / speed.unwrap_or(net[1].norm()))
                .max(1e-2 * knots[knots.len() - 1] / knots.len() as f64)
                .min(1e2);
            knots.push(knots[knots.len() - 1] + width);
            controls.extend(net[1..].iter().map(|offset| first + offset));
            speed = Some((net[DEGREE] - net[DEGREE - 1]).norm() / width);
        }
    }
    (knots, controls)
}
