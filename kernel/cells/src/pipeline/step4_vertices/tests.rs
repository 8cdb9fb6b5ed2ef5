use super::{Touched, run};
use crate::pipeline::testing::{ball, block, cube, with_pass};
use crate::pipeline::{Insertion, Pass, step2_intern, step3_sections};

fn vertices(pass: &mut Pass, insertions: &[Insertion]) -> Touched {
    let scope = step2_intern::run(pass, insertions);
    let mut sections = step3_sections::run(pass, &scope).unwrap();
    run(pass, &scope, &mut sections).unwrap()
}

#[test]
fn vertices_within_the_tolerance_are_one_with_both_supports() {
    let cubes = [cube("a", 4.0), cube("b", 4.0).at(4.0 + 3e-8, 0.0, 0.0)];
    with_pass(&[], &cubes, |pass, insertions| {
        let touched = vertices(pass, insertions);
        assert_eq!((touched.all.len(), touched.contacts.len()), (12, 4));
        for key in touched.contacts {
            let vertex = &pass.complex().vertices[key];
            assert_eq!(vertex.point.x, 4.0, "the first cube's vertex is kept");
            let dims: Vec<u32> = vertex.support.iter().map(|it| it.dim()).collect();
            assert_eq!(dims, [0, 0]);
        }
    });
}

#[test]
fn an_old_vertex_stands_for_a_candidate_and_gains_its_element() {
    let beside = cube("b", 4.0).at(4.0, 0.0, 0.0);
    with_pass(&[cube("a", 4.0)], &[beside], |pass, insertions| {
        let touched = vertices(pass, insertions);
        let arena = &pass.complex().vertices;
        assert_eq!((arena.len(), touched.all.len()), (12, 8));
        for &key in &touched.all[..4] {
            assert!(!arena.is_fresh(key) && arena[key].support.len() == 2);
        }
    });
}

#[test]
fn a_contact_across_a_gap_is_suspected_and_an_exact_one_is_not() {
    for (gap, is_suspected) in [(0.0, false), (5e-8, true)] {
        let resting = ball("ball", 2.0).at(10.0, 10.0, 12.0 + gap);
        with_pass(&[], &[block(), resting], |pass, insertions| {
            assert_eq!(vertices(pass, insertions).contacts.len(), 1);
            assert_eq!(!pass.suspects().is_empty(), is_suspected);
        });
    }
}
