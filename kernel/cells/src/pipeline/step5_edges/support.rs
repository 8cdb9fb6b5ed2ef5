//! Finds all the elements that a piece of a curve lies in.

use super::pieces::Piece;
use crate::operand::LocalElement;
use crate::pipeline::Failure;
use crate::store::{Complex, Element, OperandKey, Support, element_of};
use crate::tolerance::ToleranceLevel;

/// Which operands may be added to a support.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Among {
    All,
    Fresh,
}

/// Adds to `support` the other elements that `piece` lies in, and checks the result.
///
/// An operand that holds a piece holds both its ends, so only those are tried. For a piece with no
/// ends, the operands that are `near` are.
pub(super) fn complete(
    complex: &Complex,
    piece: &Piece,
    support: &mut Support,
    near: &[OperandKey],
    among: Among,
) -> Result<(), Failure> {
    let level = complex.level_of(support);
    let mut try_operand = |operand: OperandKey| {
        if element_of(support, operand).is_some()
            || (among == Among::Fresh && !complex.operands.is_fresh(operand))
        {
            return;
        }
        if let Some(found) = complex.element_at(operand, &piece.point, level)
            && let Some(local) = confirm(complex, piece, found, level)
        {
            support.push(Element { operand, local });
        }
    };
    if let Some([from, to]) = piece.ends {
        for element in &complex.vertices[from].support {
            if element_of(&complex.vertices[to].support, element.operand).is_some() {
                try_operand(element.operand);
            }
        }
    } else {
        for &operand in near {
            try_operand(operand);
        }
    }
    support.sort_unstable();
    check(complex, piece, support)
}

/// The element that holds `piece`, given the one that was `found` at its inner point.
///
/// That is the same, except on an imported operand. Its tolerance is so wide that pieces hardly longer
/// than it are common, and there an element that does not hold both ends is only nearby.
pub(super) fn confirm(
    complex: &Complex,
    piece: &Piece,
    found: Element,
    level: ToleranceLevel,
) -> Option<LocalElement> {
    let operand = &complex.operands[found.operand];
    let level = level.max(operand.level);
    if level.import > 0
        && let Some([from, to]) = piece.ends
        && let Some(from) = element_of(&complex.vertices[from].support, found.operand)
        && let Some(to) = element_of(&complex.vertices[to].support, found.operand)
    {
        let ends = [from.local, to.local];
        let holds = |end: &LocalElement| operand.boundary.holds(found.local, *end);
        if found.dim() == 0 || !ends.iter().all(holds) {
            let surface = |face: u32| complex.surface(operand.carriers[face as usize].surface);
            let tube = operand.boundary.tube_of(found.local);
            let tolerance = complex.tolerance_at(level.with_tube(tube));
            return operand
                .boundary
                .locate_between(ends, &piece.point, tolerance, surface);
        }
    }
    Some(found.local)
}

fn check(complex: &Complex, piece: &Piece, support: &[Element]) -> Result<(), Failure> {
    let is_at_vertex = support.iter().any(|element| element.dim() == 0);
    if is_at_vertex || piece.span.start >= piece.span.end {
        let reason = "an edge is no longer than the tolerance";
        return Err(Failure::new(piece.point, support, reason));
    }
    let Some(ends) = piece.ends else {
        return Ok(());
    };
    for end in ends {
        let end_support = &complex.vertices[end].support;
        if !support.iter().all(|it| complex.is_on(end_support, *it)) {
            let reason = "an edge lies on a face that its end does not";
            return Err(Failure::new(piece.point, support, reason));
        }
    }
    Ok(())
}
