use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::{Adjustment, Feature, Model, Shape};

use crate::{block, built, counts};

/// How many vertices, edges, faces and solids the block shares with `other`.
fn shared_with_block(other: Feature) -> [usize; 4] {
    let (model, pair) = built([block(), other]);
    [0, 1, 2, 3].map(|dim| model.intersection(pair).of_dim(dim).len())
}

#[test]
fn a_contact_is_a_cell() {
    let on_top = |shape, height: f64| Feature::add("part", shape).at(40.0, 25.0, 30.0 + height);
    assert_eq!(
        shared_with_block(on_top(Shape::sphere(5.0), 5.0)),
        [1, 0, 0, 0]
    );
    assert_eq!(
        shared_with_block(on_top(Shape::cone(0.0, 5.0, 5.0), 0.0)),
        [1, 0, 0, 0]
    );
    assert_eq!(
        shared_with_block(on_top(Shape::torus(8.0, 2.0), 2.0)),
        [0, 1, 0, 0]
    );
    assert_eq!(
        shared_with_block(on_top(Shape::cylinder(2.0, 9.0), 2.0).along(1.0, 0.3, 0.0)),
        [2, 1, 0, 0]
    );
}

#[test]
fn a_hole_that_grazes_a_wall_divides_it() {
    let (model, _) = built([
        block(),
        Feature::remove("hole", Shape::cylinder(5.0, 30.0)).at(40.0, 5.0, 0.0),
    ]);
    assert_eq!(counts(&model), [10, 17, 10, 2]);
    assert_relative_eq!(model.volume(), 120_000.0 - 750.0 * PI, max_relative = 1e-13);
}

#[test]
fn equal_bores_share_a_steinmetz_solid() {
    let bore = |name: &str, x: f64, y: f64| {
        Feature::add(name, Shape::cylinder(3.0, 20.0))
            .at(-10.0 * x, -10.0 * y, 0.0)
            .along(x, y, 0.0)
    };
    let (model, pair) = built([bore("a", 1.0, 0.0), bore("b", 0.0, 1.0)]);
    assert_eq!(model.solids().len(), 5);
    assert_relative_eq!(
        model.intersection(pair).volume(),
        16.0 * 27.0 / 3.0,
        max_relative = 1e-11
    );
}

#[test]
fn vivianis_solid_has_its_known_volume() {
    let (model, pair) = built([
        Feature::add("ball", Shape::sphere(20.0)),
        Feature::remove("bore", Shape::cylinder(10.0, 60.0)).at(10.0, 0.0, -30.0),
    ]);
    assert_eq!(counts(&model), [1, 4, 8, 4]);
    assert_relative_eq!(
        model.intersection(pair).volume(),
        8000.0 * (2.0 * PI / 3.0 - 8.0 / 9.0),
        max_relative = 1e-11
    );
}

#[test]
fn identical_features_share_every_cell() {
    for shape in [
        Shape::cuboid(1.0, 2.0, 3.0),
        Shape::sphere(2.0),
        Shape::torus(2.0, 2.0),
        Shape::cone(2.0, 0.0, 3.0),
    ] {
        let (model, pair) = built(["a", "b"].map(|name| {
            Feature::add(name, shape.clone())
                .at(7.0, 8.0, 9.0)
                .along(1.0, 2.0, 3.0)
        }));
        assert_eq!(
            (model.intersection(pair), model.solids().len()),
            (model.cells(), 1)
        );
    }
}

#[test]
fn a_near_miss_has_the_right_volume_on_either_side_of_the_tolerance() {
    for (exponent, sign) in (4..=12).flat_map(|exponent| [(exponent, 1.0), (exponent, -1.0)]) {
        let miss = sign * 10f64.powi(-exponent);
        let (model, _) = built([
            block(),
            Feature::remove("hole", Shape::cylinder(5.0, 30.0)).at(40.0, 5.0 + miss, miss),
        ]);
        assert_relative_eq!(
            model.volume(),
            120_000.0 - 750.0 * PI,
            epsilon = 100.0 * miss.abs() + 1e-5
        );
    }
}

#[test]
fn the_model_says_what_the_tolerance_merged() {
    let mut model = Model::with_tolerance(1e-3).unwrap();
    model
        .extend([
            block(),
            Feature::add("boss", Shape::cylinder(5.0, 5.0)).at(40.0, 25.0, 30.0002),
        ])
        .unwrap();
    let [Adjustment::Merged { feature, face, gap }] = &model.adjustments()[..] else {
        panic!("not one merge")
    };
    assert_eq!(
        (feature.name(), &face[..], model.material().lumps().len()),
        ("boss", "bottom", 1)
    );
    assert_relative_eq!(*gap, 2e-4, max_relative = 1e-6);
}
