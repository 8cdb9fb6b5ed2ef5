//! The full validator. It trusts nothing that the pipeline derived, and is far slower than a build.
//!
//! Each [`Check`] has a module. A check passes only on a value that it has computed: what cannot be
//! computed is a defect, and each comparison is written so that it fails for a NaN.

mod carriers;
mod crossing;
mod euler;
mod face_search;
mod incidence;
mod ownership;
mod radial;
mod shells;
#[cfg(test)]
mod tests;

use std::fmt;

use locule_geometry::Bounds;
use locule_geometry::tolerance::contact_zone;

use self::face_search::FaceSearch;
use crate::store::{CellKey, Complex, OperandKey, SolidKey};
use crate::work::{distinct, map_chunks};
use crate::{CellId, Model};

/// How many cells are worth a thread.
const GRAIN: usize = 200;

/// The most faces of a model, loops of a face or sides of a solid that an edit can afford to check.
const MOST_LOCAL: usize = 400;

/// Fractions along a curve at which it is examined. They are uneven, so that a symmetric error
/// does not vanish at all of them.
const FRACTIONS: [f64; 5] = [0.0, 0.21, 0.47, 0.83, 1.0];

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
    /// Each vertex is on its edges, each edge is on its faces, and each face has the area of its
    /// loops.
    Carriers,
    /// No face crosses another face or an edge. It fails too where that cannot be computed.
    Crossing,
    /// The owners of each solid are the features that hold a point of it.
    Membership,
    /// The Euler characteristics of the cells add up to what the shells and the solids say.
    Euler,
}

/// Something that the validator found wrong.
///
/// A defect is a bug in the kernel, never in the features, so a model should have none.
///
/// ```
/// # use locule_cells::{Defect, Feature, Model, Shape};
/// let model = Model::build([Feature::add("ball", Shape::sphere(5.0))])?;
/// let defects: Vec<Defect> = model.validate().err().unwrap_or_default();
/// for defect in &defects {
///     eprintln!("{:?} failed at {:?}: {}", defect.check, defect.cell, defect.problem);
/// }
/// assert!(defects.is_empty());
/// # Ok::<(), locule_cells::Error>(())
/// ```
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

impl Model {
    /// Runs every [`Check`], and returns what fails. If links are broken, only those are reported.
    pub fn validate(&self) -> Result<(), Vec<Defect>> {
        let defects = everywhere(&self.complex);
        if defects.is_empty() {
            Ok(())
        } else {
            Err(defects)
        }
    }
}

/// The outcome of a check, with the problem in words if it failed.
type Verdict = Result<(), &'static str>;

fn require(holds: bool, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(problem) }
}

/// What one run of the validator covers.
struct Scope<'a> {
    complex: &'a Complex,
    cells: Vec<CellKey>,
    /// The operands whose faces are intersected afresh with those of larger ones.
    operands: Vec<OperandKey>,
    /// Whether it is the whole model, so that the checks on totals apply.
    is_whole: bool,
}

fn everywhere(complex: &Complex) -> Vec<Defect> {
    let mut cells = Vec::new();
    for dim in 0..3 {
        cells.extend(complex.cells_of_dim(dim));
    }
    // Voids and the outside are checked too, though they are not cells.
    cells.extend(complex.solids.keys().map(CellKey::Solid));
    let scope = Scope {
        complex,
        cells,
        operands: complex.operands.keys().collect(),
        is_whole: true,
    };
    scope.run_checks()
}

/// Checks the cells near `places`, leaving out the very large. A small model is checked whole.
pub(crate) fn around(complex: &Complex, places: &[Bounds]) -> Vec<Defect> {
    if complex.faces.len() <= MOST_LOCAL {
        return everywhere(complex);
    }
    let margin = contact_zone(complex.tolerance());
    let windows: Vec<Bounds> = places.iter().map(|place| place.padded(margin)).collect();
    let mut cells = Vec::new();
    let mut solids = Vec::new();
    for dim in 0..3 {
        for cell in complex.cells_near_once(dim, &windows) {
            if let CellKey::Face(face) = cell {
                if complex.faces[face].loops.len() > MOST_LOCAL {
                    continue;
                }
                solids.extend(complex.above(cell));
            }
            cells.push(cell);
        }
    }
    for solid in distinct(solids) {
        if complex.solids[SolidKey(solid.slot())].sides.len() <= MOST_LOCAL {
            cells.push(solid);
        }
    }
    let mut operands = Vec::new();
    for window in &windows {
        operands.extend(complex.operands_near(window));
    }
    let scope = Scope {
        complex,
        cells,
        operands: distinct(operands),
        is_whole: false,
    };
    scope.run_checks()
}

impl Scope<'_> {
    fn run_checks(&self) -> Vec<Defect> {
        // The other checks follow links, so they can run only if those hold.
        let mut defects = self.check_cells(Check::Incidence, &incidence::check);
        if defects.is_empty() {
            defects.extend(self.check_whole(Check::Incidence, incidence::check_fin_count));
        }
        if !defects.is_empty() {
            return defects;
        }
        let faces = FaceSearch::new(self.complex, &self.cells);
        let check_edge = |_: &Complex, cell| crossing::check_edge(&faces, cell);
        defects.extend(self.check_cells(Check::Shells, &shells::check));
        defects.extend(self.check_cells(Check::RadialOrder, &radial::check));
        defects.extend(self.check_cells(Check::Inheritance, &ownership::check_inheritance));
        defects.extend(self.check_cells(Check::Carriers, &carriers::check));
        defects.extend(self.check_cells(Check::Crossing, &check_edge));
        defects.extend(crossing::check_sections(&faces, &self.operands));
        defects.extend(self.check_cells(Check::Membership, &ownership::check_membership));
        defects.extend(self.check_whole(Check::Euler, euler::check));
        defects
    }

    /// The defects that `test` finds in the cells, in their order.
    fn check_cells(
        &self,
        check: Check,
        test: &(dyn Fn(&Complex, CellKey) -> Verdict + Sync),
    ) -> Vec<Defect> {
        let check_run = |cells: &[CellKey]| {
            let mut defects = Vec::new();
            for &cell in cells {
                if let Err(problem) = test(self.complex, cell) {
                    defects.push(Defect {
                        check,
                        cell: Some(self.complex.id(cell)),
                        problem,
                    });
                }
            }
            defects
        };
        map_chunks(&self.cells, GRAIN, check_run).concat()
    }

    fn check_whole(&self, check: Check, test: fn(&Complex) -> Verdict) -> Option<Defect> {
        if !self.is_whole {
            return None;
        }
        let problem = test(self.complex).err()?;
        Some(Defect {
            check,
            cell: None,
            problem,
        })
    }
}

/// The widest tolerance that holds for `cell` or its boundary, or the model's if that is wider.
fn widest_tolerance(complex: &Complex, cell: CellKey) -> f64 {
    let own = complex.widest_tolerance_in(complex.support_of(cell));
    own.max(complex.tolerance())
}
