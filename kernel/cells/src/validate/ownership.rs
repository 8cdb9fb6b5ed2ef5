//! Checks owners against each other and against the features.

use locule_geometry::tolerance::ON_SECTION;

use super::{Verdict, require};
use crate::inspect::{owners_agree, solid_point};
use crate::store::{CellKey, Complex, Element, SolidKey};

/// Tolerances. A point must be farther than this from a boundary for the features to classify it.
const LEAST_CLEARANCE: f64 = 2.0;

/// A feature is a closed set, so whatever owns a cell owns the cell's boundary.
pub(super) fn check_inheritance(complex: &Complex, cell: CellKey) -> Verdict {
    if let CellKey::Solid(key) = cell {
        let solid = &complex.solids[key];
        return require(
            solid.material == complex.is_material(solid.owners.iter().copied()),
            "does not have the nature of its last owner",
        );
    }
    if let CellKey::Face(key) = cell {
        require(
            owners_agree(complex, key),
            "does not bound exactly the features that own one side of it",
        )?;
    }
    let owners = complex.raw_owners(cell);
    for lower in complex.below(cell) {
        let lower_owners = complex.raw_owners(lower);
        require(
            owners.iter().all(|owner| lower_owners.contains(owner)),
            "has an owner that its boundary lacks",
        )?;
        for &element in complex.support_of(cell) {
            require(
                is_in_closure(complex, lower, element),
                "has a boundary that leaves the face or edge it came from",
            )?;
        }
    }
    Ok(())
}

fn is_in_closure(complex: &Complex, cell: CellKey, whole: Element) -> bool {
    let boundary = &complex.operands[whole.operand].boundary;
    let mut support = complex.support_of(cell).iter();
    support.any(|part| part.operand == whole.operand && boundary.holds(whole.local, part.local))
}

/// Classifies one point of a solid against the features themselves.
pub(super) fn check_membership(complex: &Complex, cell: CellKey) -> Verdict {
    let CellKey::Solid(key) = cell else {
        return Ok(());
    };
    let solid = &complex.solids[key];
    if key == SolidKey::OUTSIDE || solid.sides.len() == 0 {
        return require(solid.owners.is_empty(), "is unbounded and has an owner");
    }
    let mut tolerance = complex.tolerance();
    for side in complex.sides_of(key) {
        tolerance = tolerance.max(complex.widest_tolerance_in(&complex.faces[side.face()].support));
    }
    let (clearance, point) = solid_point(complex, key);
    if clearance <= LEAST_CLEARANCE * tolerance {
        return check_sliver(complex, key, tolerance);
    }
    require(
        complex.operands_around(&point, &[]) == solid.owners,
        "is not inside exactly the features that own it",
    )
}

/// Only a solid that is about as thin as the tolerance may lack a point clear of its boundary.
fn check_sliver(complex: &Complex, key: SolidKey, tolerance: f64) -> Verdict {
    let solid = &complex.solids[key];
    let sides = complex.sides_of(key);
    let area: f64 = sides.map(|side| complex.area(side.face())).sum();
    let slack = ON_SECTION * tolerance * (ON_SECTION * area + solid.bounds.diameter());
    require(solid.volume <= slack, "has no inside")
}
