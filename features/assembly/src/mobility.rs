//! The freedoms of a whole assembly, from the wrenches of all its joints.
//!
//! Each part has a twist, and each wrench of a joint asks that the two parts' twists differ by none that works against
//! it. The solutions, less the six of the whole moving as one, are the freedoms. Unlike a count of joints, that is
//! right for linkages whose axes are parallel or meet.

use locule_geometry::Bounds;
use locule_geometry::screws::{Bond, motions};
use nalgebra::DMatrix;

use crate::tolerance::{NOTICEABLE, WEAK};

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

/// Two parts by their places, and what they carry between them.
pub(crate) type Tie<'a> = ([usize; 2], &'a Bond);

/// All the ways in which some parts can move.
pub(crate) struct Motions {
    /// For each part, the cluster that rigid joints put it in. Only clusters have twists, which keeps the matrix small.
    clusters: Vec<usize>,
    basis: DMatrix<f64>,
    constraints: usize,
}

impl Motions {
    pub fn of(count: usize, ties: &[Tie], bounds: &Bounds) -> Self {
        let mut labels: Vec<usize> = (0..count).collect();
        for (parts, _) in ties.iter().filter(|tie| tie.1.wrenches.len() == 6) {
            let [kept, gone] = parts.map(|part| labels[part]);
            labels
                .iter_mut()
                .filter(|label| **label == gone)
                .for_each(|label| *label = kept);
        }
        let mut used = labels.clone();
        used.sort_unstable();
        used.dedup();
        let clusters: Vec<usize> = labels
            .iter()
            .map(|label| used.partition_point(|other| other < label))
            .collect();
        let between = ties
            .iter()
            .map(|(parts, bond)| (parts.map(|part| clusters[part]), *bond));
        let basis = motions(
            used.len(),
            between.filter(|([a, b], _)| a != b),
            bounds,
            WEAK,
        );
        Self {
            clusters,
            basis,
            constraints: ties.iter().map(|tie| tie.1.wrenches.len()).sum(),
        }
    }

    /// The twists, in columns, that one part can have against another.
    pub fn between(&self, parts: [usize; 2]) -> DMatrix<f64> {
        let [a, b] = parts.map(|part| self.basis.rows(6 * self.clusters[part], 6));
        a - b
    }

    pub fn mobility(&self) -> Mobility {
        let (count, mut groups) = (self.clusters.len(), Vec::<Vec<usize>>::new());
        for part in 0..count {
            match groups
                .iter_mut()
                .find(|group| self.between([part, group[0]]).norm() <= NOTICEABLE)
            {
                Some(group) => group.push(part),
                None => groups.push(vec![part]),
            }
        }
        let freedoms = self.basis.ncols().saturating_sub(6);
        Mobility {
            freedoms,
            redundant: (self.constraints + freedoms).saturating_sub(6 * count.saturating_sub(1)),
            groups,
        }
    }
}
