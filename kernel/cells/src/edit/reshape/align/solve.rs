//! Finds the least motions of some bodies that meet conditions on the differences between them.

use locule_geometry::Vector;

/// A condition of unit length adds nothing new unless this much of it is outside the earlier ones.
const INDEPENDENT: f64 = 0.05;

/// Asks that the motion of one body less that of another, along the unit vector `along`, be `wanted`.
pub(super) struct Condition {
    /// A number past the last body's stands for one that stays still.
    pub bodies: [usize; 2],
    pub along: Vector,
    pub wanted: f64,
}

/// A vector for each of `count` bodies.
///
/// The conditions that are nearest to holding come first. One that follows from those before it is
/// left out: it then holds too if they all stem from one exact model, and else cannot be met. So no
/// contact is made worse for the sake of another.
pub(super) fn least_motions(mut conditions: Vec<Condition>, count: usize) -> Vec<Vector> {
    conditions.sort_by(|a, b| a.wanted.abs().total_cmp(&b.wanted.abs()));
    let mut motions = vec![Vector::zeros(); count];
    // The conditions so far, made orthonormal by Gram and Schmidt's method.
    let mut basis: Vec<Vec<Vector>> = Vec::new();
    for condition in conditions {
        let value = |vectors: &[Vector]| {
            let [a, b] = condition
                .bodies
                .map(|body| vectors.get(body).copied().unwrap_or_default());
            (a - b).dot(&condition.along)
        };
        let mut new = vec![Vector::zeros(); count];
        for (body, sign) in condition.bodies.into_iter().zip([1.0, -1.0]) {
            if let Some(entry) = new.get_mut(body) {
                *entry = condition.along * sign;
            }
        }
        let shares: Vec<f64> = basis.iter().map(|earlier| value(earlier)).collect();
        let left = value(&new) - shares.iter().map(|share| share * share).sum::<f64>();
        if left < INDEPENDENT * INDEPENDENT {
            continue;
        }
        for (earlier, share) in basis.iter().zip(shares) {
            for (entry, part) in new.iter_mut().zip(earlier) {
                *entry -= part * share;
            }
        }
        let length = left.sqrt();
        let step = (condition.wanted - value(&motions)) / length;
        for (motion, entry) in motions.iter_mut().zip(&mut new) {
            *entry /= length;
            *motion += *entry * step;
        }
        basis.push(new);
    }
    motions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_condition_that_contradicts_nearer_ones_is_left_out() {
        let along_x = |bodies, wanted| Condition {
            bodies,
            along: Vector::x(),
            wanted,
        };
        let conditions = vec![
            along_x([0, 2], 9.0),
            along_x([0, 1], 2.0),
            along_x([1, 2], 1.0),
        ];
        let motions = least_motions(conditions, 2);
        assert!((motions[0].x - 3.0).abs() < 1e-12 && (motions[1].x - 1.0).abs() < 1e-12);
    }
}
