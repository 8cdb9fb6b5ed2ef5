//! Finds the operands that were adjusted for the sake of one that is now removed.
//!
//! They are done again with the model's own tolerance, so that an edited model stays like a fresh
//! build of its features.

use locule_geometry::tolerance::STRAIN;
use rustc_hash::FxHashSet;

use super::is_crowded;
use crate::inspect::closed_gap;
use crate::store::{Complex, Element, OperandKey, Support};
use crate::work::distinct;

/// The neighbours of the `removed` operands that have been retried, and those that were joined across
/// a gap at a vertex which would outlive the removed ones.
pub(super) fn strained_by(complex: &Complex, removed: &[OperandKey]) -> Vec<OperandKey> {
    let windows = complex.boxes_of_operands(removed);
    let mut strained = Vec::new();
    for window in &windows {
        for operand in complex.operands_near(window) {
            if complex.operands[operand].level.retry > 0 {
                strained.push(operand);
            }
        }
    }

    let removed: FxHashSet<OperandKey> = removed.iter().copied().collect();
    for key in complex.vertices_near(&windows) {
        let support = &complex.vertices[key].support;
        let mut staying = Support::from_slice(support);
        staying.retain(|element| !removed.contains(&element.operand));
        // An imported operand has gaps of its own, which no removal closes.
        if staying.len() < support.len()
            && meet_in_a_point(&staying)
            && complex.level_of(support).import == 0
            && closed_gap(complex, key, STRAIN).is_some()
        {
            for element in staying {
                if !is_crowded(complex, element.operand) {
                    strained.push(element.operand);
                }
            }
        }
    }
    distinct(strained)
}

/// Whether several elements in general position share at most a point. A face takes away one of a
/// point's three freedoms, an edge two and a vertex all.
fn meet_in_a_point(elements: &[Element]) -> bool {
    let constraints: u32 = elements.iter().map(|element| 3 - element.dim()).sum();
    elements.len() >= 2 && constraints >= 3
}
