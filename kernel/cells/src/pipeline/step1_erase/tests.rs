use super::run;
use crate::pipeline::testing::{assert_measures, block, hole, with_pass};
use crate::store::{Complex, OperandKey};
use crate::{Feature, Shape};

fn operand_of(complex: &Complex, name: &str) -> OperandKey {
    complex.features[complex.named(name).unwrap()].operands[0]
}

#[test]
fn erasing_a_hole_leaves_the_bare_block() {
    with_pass(&[block(), hole()], &[], |pass, _| {
        run(pass, &[operand_of(pass.complex(), "hole")]).unwrap();
        let complex = pass.complex();
        assert_eq!((complex.vertices.len(), complex.edges.len()), (8, 12));
        assert_eq!((complex.loops.len(), complex.surfaces.len()), (6, 6));
        let areas = complex.faces.keys().map(|face| complex.area(face));
        assert_measures(areas, &[200.0, 200.0, 200.0, 200.0, 400.0, 400.0]);
        let volumes = complex.solids.iter().map(|(_, solid)| solid.volume);
        assert_measures(volumes, &[0.0, 4000.0]);
    });
}

#[test]
fn a_vertex_that_another_feature_needs_stays_alone_in_its_face() {
    let boss = Feature::add("boss", Shape::cuboid(4.0, 4.0, 4.0)).at(5.0, 5.0, 10.0);
    let mark = Feature::neutral("mark", Shape::Point).at(5.0, 5.0, 10.0);
    with_pass(&[block(), boss, mark], &[], |pass, _| {
        run(pass, &[operand_of(pass.complex(), "boss")]).unwrap();
        let complex = pass.complex();
        assert_eq!((complex.vertices.len(), complex.faces.len()), (9, 6));
        let lone = complex.loops.iter().filter(|(_, it)| it.vertex.is_some());
        assert_eq!(lone.count(), 1);
    });
}
