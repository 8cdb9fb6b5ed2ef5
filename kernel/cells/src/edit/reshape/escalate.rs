//! Chooses what to retry after an attempt has failed, and with which tolerance.

use std::sync::Arc;

use locule_geometry::Bounds;
use locule_geometry::tolerance::RETRY_FACTORS;
use rustc_hash::FxHashMap;

use super::is_crowded;
use crate::operand::Boundary;
use crate::pipeline::{Failure, Insertion};
use crate::store::{Complex, OperandKey};
use crate::tolerance::ToleranceLevel;
use crate::work::distinct;

/// Each place goes through the schedule by itself, and mending one can uncover another. This bounds
/// the attempts of them all.
const MOST_ATTEMPTS: usize = 3 * RETRY_FACTORS.len();

/// Moves the `inserted` operands around the failures on in the retry schedule. Returns the old
/// operands that have to join them, each with its place in the schedule, or else the failure for
/// which the schedule has run out.
///
/// The complex is as the attempt left it, and so many attempts have `failed` by now.
pub(super) fn escalate<'f>(
    complex: &Complex,
    inserted: &mut [Insertion],
    failures: &'f [Failure],
    failed: usize,
) -> Result<Vec<(OperandKey, u8)>, &'f Failure> {
    let mut retries: FxHashMap<OperandKey, u8> = FxHashMap::default();
    for failure in failures {
        let site = operands_at(complex, failure);
        let around = neighbourhood(complex, &site);
        let is_old = |operand: &OperandKey| !complex.operands.is_fresh(*operand);
        // The first remedy for an edit is to do what a fresh build would.
        let next = if failed == 1 && around.iter().any(is_old) {
            Some(0)
        } else {
            next_retry(complex, failure, &site)
        };
        let retry = match next {
            Some(retry) if failed < MOST_ATTEMPTS && !site.is_empty() => retry,
            _ => return Err(failure),
        };
        for operand in around {
            let latest = retries.entry(operand).or_default();
            *latest = retry.max(*latest);
        }
    }

    // A fresh operand's key goes with the attempt, so its insertion is found by its boundary.
    let mut by_boundary: FxHashMap<*const Boundary, u8> = FxHashMap::default();
    let mut joining = Vec::new();
    for (operand, retry) in retries {
        by_boundary.insert(Arc::as_ptr(&complex.operands[operand].boundary), retry);
        if !complex.operands.is_fresh(operand) {
            joining.push((operand, retry));
        }
    }
    for insertion in inserted {
        if let Some(&retry) = by_boundary.get(&Arc::as_ptr(&insertion.boundary)) {
            insertion.retry = insertion.retry.max(retry);
        }
    }
    Ok(distinct(joining))
}

/// The *site* of a failure: the operands that it names, and those whose boxes hold its place.
pub(super) fn operands_at(complex: &Complex, failure: &Failure) -> Vec<OperandKey> {
    let mut site: Vec<OperandKey> = failure.operands().collect();
    site.retain(|operand| complex.operands.contains(*operand));
    site.extend(complex.operands_near(&Bounds::at(failure.place)));
    distinct(site)
}

/// The operands of a site and their neighbours, less the crowded ones. The smallest of the site is
/// always among them, so that something changes.
pub(super) fn neighbourhood(complex: &Complex, site: &[OperandKey]) -> Vec<OperandKey> {
    let smallest = complex.smallest(site.iter().copied());
    let can_redo = |operand: OperandKey| Some(operand) == smallest || !is_crowded(complex, operand);
    let mut around = Vec::new();
    for &operand in site {
        if can_redo(operand) {
            around.extend(complex.operands_near(&complex.operands[operand].bounds));
        }
    }
    let mut around = distinct(around);
    around.retain(|operand| can_redo(*operand));
    around
}

/// The next place in the schedule that is worth trying at a site.
fn next_retry(complex: &Complex, failure: &Failure, site: &[OperandKey]) -> Option<u8> {
    let (mut first_untried, mut import, mut bounds) = (0, 0, Bounds::EMPTY);
    for &key in site {
        let operand = &complex.operands[key];
        if complex.operands.is_fresh(key) {
            first_untried = first_untried.max(operand.level.retry + 1);
        }
        import = import.max(operand.level.import);
        bounds = bounds.union(&operand.bounds);
    }
    let is_imported = |key: OperandKey| {
        let operand = complex.operands.get(key);
        operand.is_some_and(|operand| operand.level.import > 0)
    };
    let names_an_import = failure.operands().any(is_imported);

    let level = |retry: u8| ToleranceLevel {
        retry,
        import,
        tube: 0,
    };
    for retry in first_untried..RETRY_FACTORS.len() as u8 {
        // The wide retries of an imported part are all cut back to one tolerance, which is worth
        // one try.
        let tolerance = complex.tolerance_at(level(retry));
        let is_repeat = names_an_import
            && (0..retry).any(|earlier| complex.tolerance_at(level(earlier)) == tolerance);
        if !is_repeat && complex.tolerances.is_usable(level(retry), &bounds) {
            return Some(retry);
        }
    }
    None
}
