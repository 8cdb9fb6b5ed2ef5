use super::testing::{block, hole, with_pass};
use super::*;

/// The figures of the example in `docs/architecture.md`.
#[test]
fn a_block_and_a_hole_go_through_every_step() {
    with_pass(&[], &[block(), hole()], |pass, insertions| {
        let scope = step2_intern::run(pass, insertions);
        assert_eq!(pass.complex().surfaces.len(), 9);

        let mut sections = step3_sections::run(pass, &scope).unwrap();
        let found = sections.iter();
        let found = found.map(|found| (found.curves.len(), found.candidates.len()));
        assert_eq!(found.collect::<Vec<_>>(), [(0, 8), (2, 0)]);

        let vertices = step4_vertices::run(pass, &scope, &mut sections).unwrap();
        assert_eq!(pass.complex().vertices.len(), 8);

        let seeds = step5_edges::run(pass, &scope, sections, &vertices).unwrap();
        assert_eq!(pass.complex().edges.len(), 16);

        let faces = step6_faces::run(pass, &seeds).unwrap();
        assert_eq!(pass.complex().faces.len(), 13);

        step7_solids::run(pass, &faces).unwrap();
        assert_eq!(pass.complex().solids.len(), 5, "with the outside");

        step8_owners::run(pass, &scope, &faces).unwrap();
    });
}
