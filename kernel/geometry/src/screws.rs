//! Screws: the freedoms that forces take from rigid bodies. Locating, gear trains and mobility all
//! rest on these.

use nalgebra::{DMatrix, Matrix6, Vector6};

use crate::{Bounds, Point, Vector};

/// A force and its moment, or a velocity and the turn that gives it.
pub type Screw = Vector6<f64>;

/// The screw of two halves.
pub fn screw(first: &Vector, second: &Vector) -> Screw {
    Screw::from_iterator(first.iter().chain(second).copied())
}

/// The wrench of a unit force at `point`. Moments are about `centre`, in units of `size`, so that
/// both halves compare.
pub fn wrench(point: &Point, force: &Vector, centre: &Point, size: f64) -> Screw {
    screw(force, &((point - centre) / size).cross(force))
}

/// Orthonormal bases of what some screws span, and of all that is square to them. For wrenches, the
/// second are the twists that they leave free. A direction that they reach by less than `weak` of
/// the strongest is not spanned.
pub fn split(screws: &[Screw], weak: f64) -> [Vec<Screw>; 2] {
    let eigen = screws
        .iter()
        .map(|screw| screw * screw.transpose())
        .sum::<Matrix6<f64>>()
        .symmetric_eigen();
    let is_spanned =
        |column: usize| eigen.eigenvalues[column] > weak * weak * eigen.eigenvalues.max();
    [true, false].map(|spanned| {
        (0..6)
            .filter(|column| is_spanned(*column) == spanned)
            .map(|column| eigen.eigenvectors.column(column).into())
            .collect()
    })
}

/// All that two bodies can carry between them.
#[derive(Clone, Debug)]
pub struct Bond {
    /// Independent wrenches.
    pub wrenches: Vec<Screw>,
    /// The point that their moments are about.
    pub centre: Point,
    /// The length that their moments are in units of.
    pub size: f64,
}

impl Bond {
    /// An orthonormal basis of its wrenches, about the centre of `bounds` and in units of their
    /// diameter.
    pub fn within(&self, bounds: &Bounds) -> Vec<Screw> {
        let moved = |wrench: &Screw| {
            let (force, moment) = (wrench.xyz(), wrench.fixed_rows::<3>(3));
            screw(
                &force,
                &((moment * self.size + (self.centre - bounds.centre()).cross(&force))
                    / bounds.diameter()),
            )
        };
        // Taken about another centre they are no longer orthonormal, and those of a small joint
        // would seem weak.
        let mut basis: Vec<Screw> = self.wrenches.iter().map(moved).collect();
        Screw::orthonormalize(&mut basis);
        basis
    }
}

/// A basis, in columns, of the motions that `bonds` leave to `count` bodies, with six rows for the
/// twist of each. Twists are taken as in [`Bond::within`]. The six motions of the whole are among
/// them.
pub fn motions<'a>(
    count: usize,
    bonds: impl IntoIterator<Item = ([usize; 2], &'a Bond)>,
    bounds: &Bounds,
    weak: f64,
) -> DMatrix<f64> {
    let mut squares = DMatrix::<f64>::zeros(6 * count, 6 * count);
    for ([a, b], bond) in bonds {
        let square = bond
            .within(bounds)
            .iter()
            .map(|wrench| wrench * wrench.transpose())
            .sum::<Matrix6<f64>>();
        for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
            let mut block = squares.fixed_view_mut::<6, 6>(6 * row, 6 * column);
            block += square * sign;
        }
    }
    if count == 0 {
        return squares;
    }
    let eigen = squares.symmetric_eigen();
    let free: Vec<usize> = (0..6 * count)
        .filter(|column| eigen.eigenvalues[*column] <= weak * weak)
        .collect();
    eigen.eigenvectors.select_columns(&free)
}
