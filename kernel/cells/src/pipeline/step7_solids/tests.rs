use std::f64::consts::PI;

use super::run;
use crate::Feature;
use crate::pipeline::step6_faces;
use crate::pipeline::testing::{assert_measures, block, cube, hole, up_to_edges, with_pass};

/// The volumes of the solids but the outside, which are in closed shells, and their numbers of owners.
fn solids(old: &[Feature], new: &[Feature]) -> (Vec<f64>, Vec<usize>) {
    with_pass(old, new, |pass, insertions| {
        let seeds = up_to_edges(pass, insertions);
        let faces = step6_faces::run(pass, &seeds).unwrap();
        run(pass, &faces).unwrap();
        let complex = pass.complex();
        let mut solids = Vec::new();
        for (key, solid) in complex.solids.iter().skip(1) {
            let summed = crate::inspect::volume_of(complex, complex.sides_of(key));
            assert_measures([summed].into_iter(), &[solid.volume]);
            solids.push((solid.volume, solid.owners.len()));
        }
        solids.sort_by(|a, b| a.partial_cmp(b).unwrap());
        solids.into_iter().unzip()
    })
}

#[test]
fn a_build_and_an_edit_cut_off_the_same_solids() {
    for (old, new) in [
        (vec![], vec![block(), hole()]),
        (vec![block()], vec![hole()]),
    ] {
        let (volumes, owners) = solids(&old, &new);
        let expected = [45.0 * PI, 45.0 * PI, 90.0 * PI, 4000.0 - 90.0 * PI];
        assert_measures(volumes.into_iter(), &expected);
        assert_eq!(owners, [1, 1, 2, 1]);
    }
}

#[test]
fn each_cavity_goes_to_the_smallest_solid_around_it() {
    let nested = [
        cube("outer", 10.0),
        cube("middle", 6.0).at(2.0, 2.0, 2.0),
        cube("inner", 2.0).at(4.0, 4.0, 4.0),
    ];
    let (volumes, owners) = solids(&[], &nested);
    assert_measures(volumes.into_iter(), &[8.0, 208.0, 784.0]);
    assert_eq!(owners, [3, 2, 1]);
}

#[test]
fn an_old_cavity_moves_into_the_solid_that_is_cut_off_around_it() {
    let old = [cube("outer", 10.0), cube("inner", 2.0).at(4.0, 4.0, 4.0)];
    let (volumes, _) = solids(&old, &[cube("middle", 6.0).at(2.0, 2.0, 2.0)]);
    assert_measures(volumes.into_iter(), &[8.0, 208.0, 784.0]);
}
