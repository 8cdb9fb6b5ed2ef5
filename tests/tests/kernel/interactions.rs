use approx::assert_relative_eq;
use locule::{Feature, Member, Path, Relation, Shape};

use crate::{block, built, hole, slot};

fn cube(x: f64, y: f64, z: f64) -> Feature {
    Feature::add("cube", Shape::cuboid(10.0, 10.0, 10.0)).at(x, y, z)
}

#[test]
fn the_relation_follows_from_the_shared_dimension() {
    let with_block = |other| {
        let (model, [a, b]) = built([block(), other]);
        let interaction = model.interaction(a, b);
        (
            interaction.relation(),
            interaction.dim(),
            (interaction.measure() * 1e9).round() / 1e9,
        )
    };
    assert_eq!(
        with_block(cube(75.0, 0.0, 0.0)),
        (Relation::Overlap, Some(3), 500.0)
    );
    assert_eq!(
        with_block(cube(80.0, 0.0, 0.0)),
        (Relation::Adjacent, Some(2), 100.0)
    );
    assert_eq!(
        with_block(cube(80.0, 50.0, 0.0)),
        (Relation::Touch, Some(1), 10.0)
    );
    assert_eq!(
        with_block(cube(80.0, 50.0, 30.0)),
        (Relation::Touch, Some(0), 0.0)
    );
    assert_eq!(
        with_block(cube(81.0, 0.0, 0.0)),
        (Relation::Separate, None, 0.0)
    );
}

#[test]
fn a_slot_splits_a_hole_and_a_clamp() {
    let clamp =
        Feature::neutral("clamp", Shape::sheet(Path::rectangle(60.0, 5.0))).at(10.0, 2.0, 30.0);
    let (model, [block, hole, slot, clamp]) = built([block(), hole(), slot(), clamp]);
    let crossing = model.interaction(slot, hole);
    assert_eq!(
        [hole, slot].map(|feature| crossing.is_split(feature)),
        [true, false]
    );
    assert!(
        model.interaction(clamp, slot).is_split(clamp)
            && model.interaction(block, hole).is_inside(hole)
    );
    assert_relative_eq!(crossing.cells().volume(), crossing.measure());
    assert_eq!(
        (
            model.interactions().len(),
            model.feature(hole).unwrap().interactions().len()
        ),
        (5, 2)
    );
}

#[test]
fn complete_adjacency_needs_a_whole_face() {
    let complete = |x: f64| {
        let (model, pair) = built([block(), cube(x, 5.0, 30.0)]);
        pair.map(|feature| {
            model
                .interaction(pair[0], pair[1])
                .is_completely_adjacent(feature)
        })
    };
    assert_eq!(
        (complete(70.0), complete(75.0)),
        ([false, true], [false, false])
    );
}

#[test]
fn features_are_absorbed_closed_or_disconnecting() {
    let effects = |member: Member| {
        [
            member.is_absorbed(),
            member.is_closed(),
            member.disconnects(),
        ]
    };
    let ball = |name: &str, x: f64| Feature::remove(name, Shape::sphere(2.0)).at(x, 25.0, 20.0);
    let saw = Feature::remove("saw", Shape::cuboid(1.0, 50.0, 30.0)).at(70.0, 0.0, 0.0);
    let (model, _) = built([
        block(),
        slot(),
        ball("lost", 40.0),
        ball("bubble", 10.0),
        saw,
    ]);
    let none = [false; 3];
    assert_eq!(
        model.features().map(effects).collect::<Vec<_>>(),
        [
            none,
            none,
            [true, false, false],
            [false, true, false],
            [false, false, true]
        ]
    );
}
