//! Each scene is classified by a survey and by updates, and both must give the stated answer.

use crate::{Feature, Model, Relation, Shape};

fn cuboid(name: &str, [x, y, z]: [f64; 3], size: [f64; 3]) -> Feature {
    Feature::add(name, Shape::cuboid(size[0], size[1], size[2])).at(x, y, z)
}

/// A bar of 9 × 2 × 2, named `a`.
fn bar() -> Feature {
    cuboid("a", [0.0; 3], [9.0, 2.0, 2.0])
}

/// Checks how `a` and `b` meet. `facts` lists what holds of each, such as `a split`.
fn check(features: &[Feature], relation: Relation, measure: f64, facts: &[&str]) {
    let mut surveyed = Model::build(features.to_vec()).unwrap();
    surveyed.classify();
    let mut updated = Model::new();
    updated.classify();
    for feature in features.iter().rev() {
        updated.insert(feature.clone()).unwrap();
    }
    assert_eq!(surveyed.interaction_count(), updated.interaction_count());
    for model in [surveyed, updated] {
        let [a, b] = ["a", "b"].map(|name| model.feature(name).unwrap().id());
        let interaction = model.interaction(a, b);
        assert_eq!(interaction.relation(), relation);
        assert!((interaction.measure() - measure).abs() < 1e-9);
        let mut found = Vec::new();
        for (name, id) in [("a", a), ("b", b)] {
            for (holds, fact) in [
                (interaction.is_inside(id), "inside"),
                (interaction.is_split(id), "split"),
                (interaction.is_completely_adjacent(id), "complete"),
            ] {
                if holds {
                    found.push(format!("{name} {fact}"));
                }
            }
        }
        assert_eq!(found, facts);
    }
}

#[test]
fn solids_that_overlap() {
    let notch = cuboid("b", [4.0, 1.0, 1.0], [1.0, 2.0, 2.0]);
    check(&[bar(), notch], Relation::Overlap, 1.0, &[]);
    let slice = cuboid("b", [4.0, 0.0, 0.0], [1.0, 2.0, 2.0]);
    let facts = ["a split", "b inside"];
    check(&[bar(), slice], Relation::Overlap, 4.0, &facts);
    let cross = cuboid("b", [4.0, -3.0, 0.0], [1.0, 8.0, 2.0]);
    let facts = ["a split", "b split"];
    check(&[bar(), cross], Relation::Overlap, 4.0, &facts);
}

#[test]
fn solids_that_share_a_face_an_edge_a_vertex_or_nothing() {
    let with_cube = |corner| [bar(), cuboid("b", corner, [1.0; 3])];
    let on_top = with_cube([4.0, 0.5, 2.0]);
    check(&on_top, Relation::Adjacent, 1.0, &["b complete"]);
    check(&with_cube([4.0, 1.5, 2.0]), Relation::Adjacent, 0.5, &[]);
    check(&with_cube([4.0, 2.0, 2.0]), Relation::Touch, 1.0, &[]);
    check(&with_cube([9.0, 2.0, 2.0]), Relation::Touch, 0.0, &[]);
    check(&with_cube([4.0, 3.0, 2.0]), Relation::Separate, 0.0, &[]);
}

#[test]
fn a_wire_inside_a_solid_and_through_it() {
    let wire = |from, to| Feature::neutral("b", Shape::wire([[4.0, 1.0, from], [4.0, 1.0, to]]));
    let inside = [bar(), wire(0.5, 1.5)];
    check(&inside, Relation::Overlap, 1.0, &["b inside"]);
    let through = [bar(), wire(-1.0, 3.0)];
    check(&through, Relation::Overlap, 2.0, &["b split"]);
}

#[test]
fn other_features_change_nothing_however_many_solids_they_make() {
    // The counts take the bar through sets of one, two and eight words.
    for count in [3, 40, 70] {
        let mut features = vec![bar(), cuboid("b", [8.0, -1.0, -1.0], [0.5, 4.0, 4.0])];
        for index in 0..count {
            let corner = [0.1 * f64::from(index + 1), -1.0, -1.0];
            features.push(cuboid(&format!("slice {index}"), corner, [0.05, 4.0, 4.0]));
        }
        check(&features, Relation::Overlap, 2.0, &["a split"]);
    }
}

#[test]
fn removing_a_feature_drops_its_pairs() {
    let mut model = Model::build([bar(), cuboid("b", [1.0; 3], [2.0; 3])]).unwrap();
    assert_eq!(model.interaction_count(), 1);
    assert_eq!(model.remove("b").unwrap().interactions.len(), 1);
    assert_eq!(model.interaction_count(), 0);
}
