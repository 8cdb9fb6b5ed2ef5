//! Checks owners against each other and against the features.

use locule_geometry::tolerance::ON_SECTION;

use super::{Check, Verdict, require};
use crate::store::{CellKey, Complex, SolidKey};

pub(super) fn inheritance(complex: &Complex, cell: CellKey) -> Verdict {
    let inherits = |holds: bool, problem| require(holds, Check::Inheritance, problem);
    if let CellKey::Face(key) = cell {
        inherits(
            complex.owners_agree(key),
            "does not bound exactly the features that own one side of it",
        )?;
    } else if let CellKey::Solid(key) = cell {
        let solid = &complex.solids[key];
        return inherits(
            solid.material == complex.is_material(solid.owners.iter().copied()),
            "does not have the nature of its last owner",
        );
    }
    let owners = complex.raw_owners(cell);
    complex.below(cell).into_iter().try_for_each(|lower| {
        let (below, support) = (complex.raw_owners(lower), complex.support_of(lower));
        inherits(
            owners.iter().all(|owner| below.contains(owner)),
            "has an owner that its boundary lacks",
        )?;
        let on_closure = complex.support_of(cell).iter().all(|whole| {
            support.iter().any(|part| {
                part.operand == whole.operand
                    && complex.operands[whole.operand]
                        .boundary
                        .holds(whole.local, part.local)
            })
        });
        inherits(
            on_closure,
            "has a boundary that leaves the face or edge it came from",
        )
    })
}

pub(super) fn membership(complex: &Complex, cell: CellKey) -> Verdict {
    let CellKey::Solid(key) = cell else {
        return Ok(());
    };
    let solid = &complex.solids[key];
    if key == SolidKey::OUTSIDE || solid.sides.len() == 0 {
        return require(
            solid.owners.is_empty(),
            Check::Membership,
            "is unbounded and has an owner",
        );
    }
    let (clearance, point) = complex.solid_point(key);
    let tolerance = complex
        .sides_of(key)
        .map(|side| complex.tolerance_of(&complex.faces[side.face()].support))
        .fold(complex.tolerance(), f64::max);
    // A point of a sliver is too near the boundary for the features to say. Any thicker solid has a clear one.
    if clearance <= 2.0 * tolerance {
        let area: f64 = complex
            .sides_of(key)
            .map(|side| complex.area(side.face()))
            .sum();
        let slack = ON_SECTION * tolerance * (ON_SECTION * area + solid.bounds.diameter());
        return require(solid.volume <= slack, Check::Membership, "has no inside");
    }
    require(
        complex.operands_around(&point, &[]) == solid.owners,
        Check::Membership,
        "is not inside exactly the features that own it",
    )
}
