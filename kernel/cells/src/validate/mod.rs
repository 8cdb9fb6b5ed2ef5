//! The full validator. It trusts nothing that the pipeline derived, and is far slower than a build.

mod euler;
mod geometry;
mod incidence;
mod ownership;
#[cfg(test)]
mod tests;

use std::fmt;

use locule_geometry::Bounds;
use locule_geometry::tolerance::contact_zone;

use crate::store::{CellKey, Complex, OperandKey, SolidKey};
use crate::work::{distinct, map_runs};
use crate::{CellId, Model};

/// One thing that the validator checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Check {
    /// Each link between two cells is known at both ends, and each loop closes.
    Incidence,
    /// The sides of each solid close up, and enclose its volume.
    Shells,
    /// The faces around each edge are in their true order.
    RadialOrder,
    /// Each cell has the owners of every cell that it bounds, and the nature that they give.
    Inheritance,
    /// Each vertex is on its edges, each edge on its faces, and each face has the area of its loops.
    Carriers,
    /// No face crosses another face or an edge.
    Crossing,
    /// The owners of each solid are the features that hold a point of it.
    Membership,
    /// The Euler characteristics of the cells add up to what the shells and the solids say.
    Euler,
}

/// Something that the validator found wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defect {
    /// The check that failed.
    pub check: Check,
    /// Where, unless it concerns the whole model.
    pub cell: Option<CellId>,
    /// What is wrong.
    pub problem: &'static str,
}

impl fmt::Display for Defect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cell {
            Some(cell) => write!(f, "{:?}: {cell} {}", self.check, self.problem),
            None => write!(f, "{:?}: {}", self.check, self.problem),
        }
    }
}

type Verdict = Result<(), (Check, &'static str)>;

fn require(holds: bool, check: Check, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err((check, problem)) }
}

fn inspect(
    complex: &Complex,
    cells: &[CellKey],
    test: impl Fn(CellKey) -> Verdict + Sync + Send,
) -> Vec<Defect> {
    let defect = |cell: &CellKey| {
        test(*cell).err().map(|(check, problem)| Defect {
            check,
            cell: Some(complex.id(*cell)),
            problem,
        })
    };
    map_runs(cells, 200, |run| {
        run.iter().filter_map(defect).collect::<Vec<_>>()
    })
    .concat()
}

/// Checks `cells`, and the sections of `operands` with larger ones. If links are broken, only those are reported.
fn run(complex: &Complex, cells: &[CellKey], operands: &[OperandKey], whole: bool) -> Vec<Defect> {
    let mut defects = inspect(complex, cells, |cell| incidence::links(complex, cell));
    if defects.is_empty() {
        let faces = geometry::Faces::new(complex, cells);
        defects.extend(inspect(complex, cells, |cell| {
            incidence::shells(complex, cell)
        }));
        defects.extend(inspect(complex, cells, |cell| {
            geometry::radial_order(complex, cell)
        }));
        defects.extend(inspect(complex, cells, |cell| {
            ownership::inheritance(complex, cell)
        }));
        defects.extend(inspect(complex, cells, |cell| {
            geometry::carriers(complex, cell)
        }));
        defects.extend(inspect(complex, cells, |cell| faces.edge_crossing(cell)));
        defects.extend(faces.lost_sections(operands));
        defects.extend(inspect(complex, cells, |cell| {
            ownership::membership(complex, cell)
        }));
        defects.extend(whole.then(|| euler::relation(complex).err()).flatten().map(
            |(check, problem)| Defect {
                check,
                cell: None,
                problem,
            },
        ));
    }
    defects
}

fn everywhere(complex: &Complex) -> Vec<Defect> {
    let cells: Vec<CellKey> = (0..3)
        .flat_map(|dim| complex.cells_of_dim(dim))
        .chain(complex.solids.keys().map(CellKey::Solid))
        .collect();
    run(
        complex,
        &cells,
        &complex.operands.keys().collect::<Vec<_>>(),
        true,
    )
}

/// Checks the cells near `places`, leaving out the very large. A small model is checked whole.
pub(crate) fn around(complex: &Complex, places: &[Bounds]) -> Vec<Defect> {
    const SMALL: usize = 400;
    if complex.faces.len() <= SMALL {
        return everywhere(complex);
    }
    let windows: Vec<Bounds> = places
        .iter()
        .map(|place| place.padded(contact_zone(complex.tolerance())))
        .collect();
    let mut cells: Vec<CellKey> = (0..3)
        .flat_map(|dim| complex.cells_near_once(dim, &windows))
        .collect();
    cells.retain(
        |cell| !matches!(cell, CellKey::Face(face) if complex.faces[*face].loops.len() > SMALL),
    );
    let solids = distinct(
        cells
            .iter()
            .filter(|cell| cell.dim() == 2)
            .flat_map(|face| complex.above(*face)),
    );
    cells.extend(
        solids
            .into_iter()
            .filter(|solid| complex.solids[SolidKey(solid.slot())].sides.len() <= SMALL),
    );
    run(
        complex,
        &cells,
        &distinct(
            windows
                .iter()
                .flat_map(|window| complex.operands_near(window)),
        ),
        false,
    )
}

impl Model {
    /// Runs every [`Check`], and returns what fails. If links are broken, only those are reported.
    pub fn validate(&self) -> Result<(), Vec<Defect>> {
        Some(everywhere(&self.complex))
            .filter(|defects| !defects.is_empty())
            .map_or(Ok(()), Err)
    }
}
