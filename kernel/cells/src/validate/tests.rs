//! Each test breaks a valid complex in one way, and sees the check for it fail.

use locule_geometry::Vector;

use super::*;
use crate::store::{EdgeKey, Owners, Solid};
use crate::{Feature, Path, Shape};

fn drilled_block() -> Model {
    let block = Feature::add("block", Shape::cuboid(20.0, 20.0, 10.0));
    Model::build([
        block,
        Feature::remove("hole", Shape::cylinder(3.0, 20.0)).at(10.0, 10.0, -5.0),
    ])
    .unwrap()
}

fn failed(mut model: Model, corrupt: impl FnOnce(&mut Complex)) -> Vec<Check> {
    assert_eq!(model.validate(), Ok(()));
    corrupt(&mut model.complex);
    distinct(
        model
            .validate()
            .unwrap_err()
            .into_iter()
            .map(|defect| defect.check),
    )
}

fn mouth(complex: &Complex) -> EdgeKey {
    complex
        .edges
        .iter()
        .find(|(_, edge)| edge.fins.len() == 4)
        .unwrap()
        .0
}

fn plug(complex: &Complex) -> SolidKey {
    complex
        .solids
        .iter()
        .find(|(_, solid)| solid.owners.len() == 2)
        .unwrap()
        .0
}

#[test]
fn a_vertex_that_forgets_an_edge() {
    let forget = |complex: &mut Complex| {
        complex.vertices[crate::store::VertexKey(0)]
            .edges
            .truncate(2)
    };
    assert_eq!(failed(drilled_block(), forget), [Check::Incidence]);
}

#[test]
fn a_side_given_to_the_wrong_solid() {
    let give = |complex: &mut Complex| {
        let (from, to) = (plug(complex), SolidKey::OUTSIDE);
        let side = complex.sides_of(from).next().unwrap();
        complex.solids[from].sides.remove(&mut complex.faces, side);
        complex.solids[to]
            .sides
            .push(&mut complex.faces, side, false);
        complex.faces[side.face()].sides[side.index()].solid = to;
    };
    assert!(failed(drilled_block(), give).contains(&Check::Shells));
}

#[test]
fn faces_swapped_around_an_edge() {
    let swap = |complex: &mut Complex| {
        let edge = mouth(complex);
        complex.edges[edge].fins.swap(1, 2);
    };
    assert!(failed(drilled_block(), swap).contains(&Check::RadialOrder));
}

#[test]
fn an_edge_that_loses_an_owner() {
    let lose = |complex: &mut Complex| {
        let edge = mouth(complex);
        complex.edges[edge].support.truncate(1);
    };
    assert!(failed(drilled_block(), lose).contains(&Check::Inheritance));
}

#[test]
fn a_vertex_moved_off_its_edges() {
    let shift = |complex: &mut Complex| {
        complex.vertices[crate::store::VertexKey(0)].point += Vector::repeat(1e-3)
    };
    assert!(failed(drilled_block(), shift).contains(&Check::Carriers));
}

/// Builds two features while the second is hidden from the first, so that their section is lost.
fn unaware(first: Feature, second: Feature) -> Vec<Check> {
    let mut model = Model::build([first]).unwrap();
    let (key, bounds) = model
        .complex
        .operands
        .iter()
        .map(|(key, operand)| (key, operand.bounds))
        .next()
        .unwrap();
    model.complex.tree.remove(key.0);
    model.insert(second).unwrap();
    model.complex.tree.insert(key.0, &bounds);
    distinct(
        model
            .validate()
            .unwrap_err()
            .into_iter()
            .map(|defect| defect.check),
    )
}

#[test]
fn faces_that_cross() {
    let cube = |name: &str| Feature::add(name, Shape::cuboid(4.0, 4.0, 4.0));
    assert!(unaware(cube("a"), cube("b").at(1.0, 2.0, 3.0)).contains(&Check::Crossing));
    let ball = |name: &str| Feature::add(name, Shape::sphere(4.0));
    assert!(unaware(ball("a"), ball("b").at(7.9, 0.0, 0.0)).contains(&Check::Crossing));
}

#[test]
fn a_solid_that_is_not_in_its_owner() {
    let disown = |complex: &mut Complex| {
        let solid = plug(complex);
        complex.solids[solid].owners.truncate(1);
    };
    assert!(failed(drilled_block(), disown).contains(&Check::Membership));
}

#[test]
fn a_solid_too_many() {
    let invent = |complex: &mut Complex| {
        assert_ne!(
            complex
                .solids
                .insert(Solid::new(Owners::new(), 0.0, Bounds::EMPTY)),
            SolidKey::OUTSIDE
        )
    };
    assert!(failed(drilled_block(), invent).contains(&Check::Euler));
}

/// The defects of two coaxial rods whose radii differ by 20 tolerances, once their tolerance has
/// been widened beyond that. Their walls then have no section, and yet are on two surfaces.
fn defects_of_nearly_equal_rods(second_base: f64) -> Vec<Defect> {
    let first = Feature::add("first", Shape::cylinder(3.0, 10.0));
    let second = Feature::add("second", Shape::cylinder(3.0 + 2e-6, 5.0));
    let mut model = Model::build([first, second.at(0.0, 0.0, second_base)]).unwrap();
    assert_eq!(model.validate(), Ok(()));
    for key in model.complex.operands.keys().collect::<Vec<_>>() {
        model.complex.operands[key].level.retry = 4;
    }
    model.validate().err().unwrap_or_default()
}

#[test]
fn a_section_that_cannot_be_computed() {
    let mut defects = defects_of_nearly_equal_rods(2.0);
    defects.retain(|defect| defect.problem == crossing::UNRESOLVED);
    assert_eq!(defects.len(), 1);
    assert_eq!(defects[0].check, Check::Crossing);
    assert_eq!(defects[0].cell.unwrap().key.dim(), 2);
}

#[test]
fn no_section_is_demanded_of_faces_that_are_apart() {
    // At the smaller distance the padded boxes of the operands' faces still meet.
    for distance in [5e-4, 1.0] {
        assert_eq!(defects_of_nearly_equal_rods(10.0 + distance), []);
    }
}

#[test]
fn a_fin_that_a_long_loop_does_not_run_along() {
    let angles = (0..70).map(|index| f64::from(index) * std::f64::consts::TAU / 70.0);
    let outline: Path = angles.map(|a| [a.cos(), a.sin(), 0.0]).collect();
    let model = Model::build([Feature::add("prism", Shape::extrude(outline, 1.0))]).unwrap();
    let add_fin = |complex: &mut Complex| {
        let mut loops = complex.loops.iter();
        let (key, long) = loops.find(|(_, found)| found.coedges.len() == 70).unwrap();
        let edge = long.coedges[0].edge();
        let fins = &mut complex.edges[edge].fins;
        let mut fin = *fins.iter().find(|fin| fin.loop_key == key).unwrap();
        fin.forward = !fin.forward;
        fins.push(fin);
    };
    assert_eq!(failed(model, add_fin), [Check::Incidence]);
}
