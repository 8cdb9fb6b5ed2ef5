//! Finds the analytic surface that some points and their normals lie on.
//!
//! Every normal of a surface of revolution meets its axis. In Plücker coordinates that is a linear
//! condition on the axis, which least squares solve. The points then fall on one meridian: a line
//! or a circle.

use nalgebra::{Matrix2, Vector2};

use crate::tolerance::{FIT, HEALED, RECOGNISED, TINY_LOOP};
use crate::{Bounds, Frame, Matrix, Point, Surface, Vector};

/// A point and the unit normal there.
type Sample = (Point, Vector);

fn mean(vectors: impl ExactSizeIterator<Item = Vector>) -> Vector {
    let count = vectors.len() as f64;
    vectors.sum::<Vector>() / count
}

/// The inverse of a symmetric matrix on the directions where it has one.
fn pseudo_inverse(matrix: Matrix) -> Option<Matrix> {
    let mut eigen = matrix.try_symmetric_eigen(f64::EPSILON, 200)?;
    let floor = FIT * eigen.eigenvalues.amax();
    eigen
        .eigenvalues
        .apply(|value| *value = if *value > floor { value.recip() } else { 0.0 });
    Some(eigen.recompose())
}

fn sphere(samples: &[Sample], middle: Point) -> Option<Surface> {
    let across = |normal: &Vector| Matrix::identity() - normal * normal.transpose();
    let pull: Vector = samples
        .iter()
        .map(|(point, normal)| across(normal) * (point - middle))
        .sum();
    let centre = middle
        + samples
            .iter()
            .map(|sample| across(&sample.1))
            .sum::<Matrix>()
            .try_inverse()?
            * pull;
    let radius = samples
        .iter()
        .map(|sample| (sample.0 - centre).norm())
        .sum::<f64>()
        / samples.len() as f64;
    Some(Surface::sphere(centre, radius))
}

fn axis(samples: &[Sample], middle: Point) -> Option<Frame> {
    let [mut moments, mut mixed, mut normals] = [Matrix::zeros(); 3];
    for (point, normal) in samples {
        let moment = (point - middle).cross(normal);
        moments += moment * moment.transpose();
        mixed += normal * moment.transpose();
        normals += normal * normal.transpose();
    }
    let to_moment = -pseudo_inverse(normals)? * mixed;
    let reduced = moments + mixed.transpose() * to_moment;
    let eigen = reduced.try_symmetric_eigen(f64::EPSILON, 200)?;
    let rough: Vector = eigen.eigenvectors.column(eigen.eigenvalues.imin()).into();
    // One step of inverse iteration, by the adjugate, gives the last digits.
    let [a, b, c] = [0, 1, 2].map(|index| Vector::from(reduced.column(index)));
    let z = (b.cross(&c) * rough.x + c.cross(&a) * rough.y + a.cross(&b) * rough.z)
        .try_normalize(0.0)
        .unwrap_or(rough);
    Some(Frame::about(middle + z.cross(&(to_moment * z)), z))
}

/// The cylinder, the cone and the torus about `frame` that fit best.
fn revolved(samples: &[Sample], frame: Frame) -> [Option<Surface>; 3] {
    let flat = |(point, normal): &Sample| {
        let (at, way) = (frame.local(point), frame.components(normal));
        (
            Vector2::new(at.xy().norm(), at.z),
            Vector2::new(way.xy().dot(&at.xy()) / at.xy().norm(), way.z),
        )
    };
    let meridian: Vec<(Vector2<f64>, Vector2<f64>)> = samples.iter().map(flat).collect();
    let count = meridian.len() as f64;
    let mut middle = Vector2::zeros();
    let mut normal = Vector2::zeros();
    for (point, own_normal) in &meridian {
        middle += point / count;
        normal += own_normal;
    }
    let at = |z: f64| frame.at(frame.point(0.0, 0.0, z));
    let across = |normal: &Vector2<f64>| Matrix2::identity() - normal * normal.transpose();
    let torus = meridian
        .iter()
        .map(|sample| across(&sample.1))
        .sum::<Matrix2<f64>>()
        .try_inverse()
        .map(|inverse| {
            let centre = inverse
                * meridian
                    .iter()
                    .map(|(point, normal)| across(normal) * point)
                    .sum::<Vector2<f64>>();
            let minor = meridian
                .iter()
                .map(|sample| (sample.0 - centre).norm())
                .sum::<f64>()
                / count;
            // A tube that just reaches the axis has its apex there, and not a hole made of noise.
            let is_horn = (centre.x - minor).abs() <= HEALED;
            Surface::torus(at(centre.y), if is_horn { minor } else { centre.x }, minor)
        });
    let cone = Surface::cone(at(middle.y), middle.x, -normal.y, normal.x);
    [
        Some(Surface::cylinder(at(middle.y), middle.x)),
        Some(cone),
        torus,
    ]
}

impl Surface {
    /// The simplest surface that all `samples`, points with their unit normals, lie on; and whether
    /// their normals are opposite to its own.
    #[doc(hidden)]
    pub fn recognise(samples: &[(Point, Vector)]) -> Option<(Self, bool)> {
        let is_finite = |sample: &Sample| sample.0.iter().chain(&sample.1).all(|c| c.is_finite());
        if !samples.iter().all(is_finite) {
            return None;
        }
        let first = samples.first()?;
        let middle = Point::from(mean(samples.iter().map(|sample| sample.0.coords)));
        let size = Bounds::of(samples.iter().map(|sample| Bounds::at(sample.0))).diameter();
        let slack = RECOGNISED * size.min(100.0);
        let fitted = |surface: Self| {
            // Any speck of a smooth surface fits some huge sphere or torus, which proves nothing.
            if surface.is_closed() && size < TINY_LOOP * surface.girth(&middle) {
                return None;
            }
            let reversed = surface.normal(&first.0).dot(&first.1) < 0.0;
            let fits = |(point, normal): &Sample| {
                let (distance, own) = surface.probe(point);
                distance.abs() <= slack
                    && (own.dot(normal) < 0.0) == reversed
                    && own.cross(normal).norm() <= RECOGNISED.sqrt()
            };
            samples.iter().all(fits).then_some((surface, reversed))
        };
        let normal = mean(samples.iter().map(|sample| sample.1)).try_normalize(0.0);
        if let Some(normal) = normal
            && let Some(found) = fitted(Self::plane(Frame::about(middle, normal)))
        {
            return Some(found);
        }
        if let Some(found) = sphere(samples, middle).and_then(fitted) {
            return Some(found);
        }
        let candidates = revolved(samples, axis(samples, middle)?);
        candidates
            .into_iter()
            .find_map(|candidate| fitted(candidate?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patch(surface: &Surface, bump: f64) -> Vec<Sample> {
        let sample = |index: i32| {
            let point = surface.point(0.1 * f64::from(index % 7), 0.3 + 0.1 * f64::from(index / 7));
            (
                point + surface.normal(&point) * if index == 24 { bump } else { 0.0 },
                -surface.normal(&point),
            )
        };
        (0..49).map(sample).collect()
    }

    #[test]
    fn each_kind_is_found_from_a_small_patch_unless_a_point_is_off() {
        let frame = Frame::about(Point::new(300.0, -20.0, 7.0), crate::SKEW.normalize());
        for surface in [
            Surface::plane(frame),
            Surface::cylinder(frame, 4.0),
            Surface::cone(frame, 4.0, 1.0, 2.0),
            Surface::sphere(frame.origin, 6.0),
            Surface::torus(frame, 9.0, 2.0),
            Surface::torus(frame, -1.0, 5.0),
        ] {
            let (found, reversed) = Surface::recognise(&patch(&surface, 0.0)).unwrap();
            assert_eq!(
                (found.kind(), reversed),
                (surface.kind(), !surface.is_plane())
            );
            assert!(
                found.distance(&surface.point(3.0, 0.1)).abs() < 1e-7,
                "{found:?}"
            );
            assert_eq!(Surface::recognise(&patch(&surface, 1e-3)), None);
        }
    }
}
