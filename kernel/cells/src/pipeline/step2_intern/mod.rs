//! Stores the fresh operands, and puts each of their faces on a shared surface.
//!
//! Faces that coincide within the tolerance get the same surface here. Every later step compares
//! surface keys, so flush faces are never intersected.
//!
//! Changes: operands, shared surfaces, and the tree of the operands' boxes.

mod order;

use super::{Insertion, Pass, Scope};

pub(super) fn run(pass: &mut Pass, insertions: &[Insertion]) -> Scope {
    // A build meets no old cells, and is spared their index.
    let mut windows = Vec::new();
    if pass.complex().operands.len() > 0 {
        pass.complex().index_cells();
        windows.extend(insertions.iter().map(|new| new.boundary.bounds));
    }
    let ordered = order::storage_order(insertions);
    for insertion in &ordered {
        // An operand is retried only beside a near miss.
        if insertion.retry > 0 {
            pass.suspect(insertion.boundary.bounds);
        }
    }
    let fresh = pass.add_operands(&ordered);
    Scope { fresh, windows }
}

#[cfg(test)]
mod tests {
    use super::run;
    use crate::pipeline::testing::{cube, with_pass};

    fn surfaces_of_two_cubes(gap: f64) -> usize {
        let cubes = [cube("a", 10.0), cube("b", 10.0).at(10.0 + gap, 0.0, 0.0)];
        with_pass(&[], &cubes, |pass, insertions| {
            let scope = run(pass, insertions);
            assert_eq!((scope.fresh.len(), scope.is_incremental()), (2, false));
            pass.complex().surfaces.len()
        })
    }

    #[test]
    fn faces_within_the_tolerance_share_a_surface() {
        // The cubes always share four planes, and a fifth where they touch.
        assert_eq!(surfaces_of_two_cubes(0.5e-7), 7);
        assert_eq!(surfaces_of_two_cubes(1e-5), 8);
    }
}
