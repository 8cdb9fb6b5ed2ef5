//! The joint that the contacts and fits of two parts add up to.
//!
//! Each push is a wrench, and the motions that are left are the twists that do no work against any of them. A contact
//! counts both ways, as if the parts were held together, and has no friction.

use locule_cells::CellId;
use locule_geometry::screws::{Bond, Screw, split, wrench};
use locule_geometry::{Bounds, Matrix, Vector};

use crate::assembly::PartGeometry;
use crate::contact::{Push, pushes, touching};
use crate::fit::{Fit, fits};
use crate::tolerance::WEAK;

/// The motions that a joint leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum JointKind {
    /// None.
    Rigid,
    /// A turn about one axis.
    Revolute,
    /// A slide along one line.
    Prismatic,
    /// A turn and a slide on one axis.
    Cylindrical,
    /// Any turn about one point.
    Spherical,
    /// Any motion within a plane.
    Planar,
    /// Any other, such as those of a ball on a table.
    Other,
}

/// All that is between two parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Joint {
    /// Their places among the parts.
    pub parts: [usize; 2],
    /// What kind of joint that makes.
    pub kind: JointKind,
    /// How many ways they can move against each other, up to 6.
    pub freedoms: usize,
    /// The direction of its one turn or slide, if it has just one axis; for a planar joint, the normal.
    pub axis: Option<Vector>,
    /// The tightest fit of a pin of one in a hole of the other. An interference fit is rigid.
    pub fit: Option<Fit>,
    /// The faces of all its fits.
    pub fitted: Vec<CellId>,
    /// The faces, lone edges and lone vertices in which they touch.
    pub contact: Vec<CellId>,
    /// The area of those.
    pub area: f64,
    /// The solids that are in both.
    pub overlap: Vec<CellId>,
    /// The volume of those.
    pub interference: f64,
    pub(crate) bond: Bond,
}

/// The kind and the axis of some twists, which are orthonormal and have their velocities first.
fn classify(twists: &[Screw]) -> (JointKind, Option<Vector>) {
    let (slide, turn) = (
        |twist: &Screw| twist.fixed_rows::<3>(0).into_owned(),
        |twist: &Screw| twist.fixed_rows::<3>(3).into_owned(),
    );
    let turns = twists
        .iter()
        .map(|twist| turn(twist) * turn(twist).transpose())
        .sum::<Matrix>()
        .symmetric_eigen();
    let axis: Vector = turns.eigenvectors.column(turns.eigenvalues.imax()).into();
    let along = twists
        .iter()
        .map(|twist| slide(twist).dot(&axis).powi(2))
        .sum::<f64>()
        .sqrt();
    // A slide along the axis, and none across it, leaves the whole of one unit there.
    match (
        twists.len(),
        turns
            .eigenvalues
            .iter()
            .filter(|square| **square > WEAK * WEAK)
            .count(),
    ) {
        (0, _) => (JointKind::Rigid, None),
        (1, 0) => (JointKind::Prismatic, Some(slide(&twists[0]).normalize())),
        (1, _) if along <= WEAK => (JointKind::Revolute, Some(axis)),
        (2, 1) if along >= 1.0 - WEAK => (JointKind::Cylindrical, Some(axis)),
        (3, 1) if along <= WEAK => (JointKind::Planar, Some(axis)),
        (3, 3)
            if twists.iter().all(|a| {
                twists
                    .iter()
                    .all(|b| (slide(a).dot(&turn(b)) + slide(b).dot(&turn(a))).abs() <= WEAK)
            }) =>
        {
            (JointKind::Spherical, None)
        }
        _ => (JointKind::Other, None),
    }
}

impl Joint {
    pub(crate) fn between(parts: [usize; 2], bodies: [&PartGeometry; 2]) -> Option<Self> {
        let overlap = bodies[0].solids.clone() & bodies[1].solids.clone();
        let (contact, fits) = (touching(bodies, &overlap), fits(bodies));
        (!contact.is_empty() || !overlap.is_empty() || !fits.is_empty()).then_some(())?;
        let fit = fits.iter().map(|found| found.0).max();
        let fitted = fits
            .iter()
            .flat_map(|found| found.2)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        let all: Vec<Push> = contact
            .iter()
            .flat_map(|cell| pushes(bodies, cell))
            .chain(fits.into_iter().flat_map(|found| found.1))
            .collect();
        let around = Bounds::of(all.iter().map(|push| Bounds::at(push.0)));
        let around = if all.len() > 1 {
            around
        } else {
            bodies[0].bounds
        };
        let (centre, size) = (
            around.centre(),
            around.diameter().max(contact.model().tolerance()),
        );
        let mut wrenches: Vec<Screw> = all
            .iter()
            .map(|(point, normal)| wrench(point, normal, &centre, size))
            .collect();
        if fit == Some(Fit::Interference) {
            wrenches = (0..6).map(|row| Screw::ith(row, 1.0)).collect();
        }
        let [carried, twists] = split(&wrenches, WEAK);
        let (kind, axis) = classify(&twists);
        let axis = axis.map(|axis| (axis * axis[axis.iamax()].signum()).add_scalar(0.0));
        let (area, interference) = (contact.area(), overlap.volume());
        Some(Self {
            parts,
            kind,
            freedoms: twists.len(),
            axis,
            fit,
            fitted,
            contact: contact.ids(),
            area,
            overlap: overlap.ids(),
            interference,
            bond: Bond {
                wrenches: carried,
                centre,
                size,
            },
        })
    }
}
