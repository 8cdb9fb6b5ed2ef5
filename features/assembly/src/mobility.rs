//! The freedoms of a whole assembly, from the wrenches of all its joints.
//!
//! Each part has a twist, and each wrench of a joint asks that the two parts' twists differ by none that works against
//! it. The solutions, less the six of the whole moving as one, are the freedoms. Unlike a count of joints, that is
//! right for linkages whose axes are parallel or meet.

use locule_geometry::Bounds;
use locule_planning::raw::Screw;
use nalgebra::DMatrix;

use crate::Joint;
use crate::tolerance::WEAK;

/// How the parts of an assembly can move against each other, in its present pose.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Mobility {
    /// How many independent motions there are. A part that meets no other has six.
    pub freedoms: usize,
    /// How many of the joints' constraints repeat what others already do.
    pub redundant: usize,
    /// The parts that cannot move against each other, in groups by their places. Each part is in one.
    pub groups: Vec<Vec<usize>>,
}

/// For each part, the number of the cluster that rigid joints put it in; and how many clusters there are.
fn clusters(count: usize, joints: &[Joint]) -> (Vec<usize>, usize) {
    let mut labels: Vec<usize> = (0..count).collect();
    for joint in joints.iter().filter(|joint| joint.freedoms == 0) {
        let [kept, gone] = joint.parts.map(|part| labels[part]);
        labels.iter_mut().filter(|label| **label == gone).for_each(|label| *label = kept);
    }
    let mut used = labels.clone();
    used.sort_unstable();
    used.dedup();
    (labels.iter().map(|label| used.partition_point(|other| other < label)).collect(), used.len())
}

impl Mobility {
    pub(crate) fn of(count: usize, joints: &[Joint], bounds: &Bounds) -> Self {
        let (labels, size) = clusters(count, joints);
        if size < 2 {
            let redundant = joints.iter().map(|joint| 6 - joint.freedoms).sum::<usize>() - 6 * count.saturating_sub(1);
            return Self {
                freedoms: 0,
                redundant,
                groups: (count > 0).then(|| (0..count).collect()).into_iter().collect(),
            };
        }
        let mut squares = DMatrix::<f64>::zeros(6 * size, 6 * size);
        for Joint { parts, wrenches: (wrenches, centre, own), .. } in joints {
            let moved = |wrench: &Screw| {
                let (force, moment) = (wrench.fixed_rows::<3>(0), wrench.fixed_rows::<3>(3));
                let moment = (moment * *own + (centre - bounds.centre()).cross(&force)) / bounds.diameter();
                Screw::from_iterator(force.iter().chain(&moment).copied())
            };
            // Taken about another centre they are no longer orthonormal, and a small joint's would seem weak.
            let mut basis: Vec<Screw> = wrenches.iter().map(moved).collect();
            Screw::orthonormalize(&mut basis);
            let square = basis.iter().map(|wrench| wrench * wrench.transpose()).sum::<nalgebra::Matrix6<f64>>();
            let [a, b] = parts.map(|part| 6 * labels[part]);
            for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                let mut block = squares.fixed_view_mut::<6, 6>(row, column);
                block += square * sign;
            }
        }
        let eigen = squares.symmetric_eigen();
        let free: Vec<usize> = (0..6 * size).filter(|column| eigen.eigenvalues[*column] <= WEAK * WEAK).collect();
        let motions = eigen.eigenvectors.select_columns(&free);
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for part in 0..count {
            let moves_with = |other: usize| {
                (motions.rows(6 * labels[part], 6) - motions.rows(6 * labels[other], 6)).norm() <= WEAK.sqrt()
            };
            match groups.iter_mut().find(|group| moves_with(group[0])) {
                Some(group) => group.push(part),
                None => groups.push(vec![part]),
            }
        }
        let (freedoms, constraints) =
            (free.len().saturating_sub(6), joints.iter().map(|joint| 6 - joint.freedoms).sum::<usize>());
        Self { freedoms, redundant: (constraints + freedoms).saturating_sub(6 * (count - 1)), groups }
    }
}
