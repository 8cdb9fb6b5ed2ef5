//! Recognised features, resized and removed.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::Shape;
use locule::recognition::{Class, Generator, Part, Recognition};

use crate::{block, cut, whole};

#[test]
fn removing_a_hole_fills_only_what_it_alone_took() {
    let part = block([
        cut(Shape::cuboid(80.0, 20.0, 10.0), [0.0, 15.0, 20.0]),
        cut(Shape::cylinder(4.0, 30.0), [40.0, 25.0, 0.0]),
    ]);
    let mut found = whole(&part);
    found.resize("through_hole 1", "diameter", 12.0).unwrap();
    assert_relative_eq!(
        found.model().volume(),
        104_000.0 - PI * 36.0 * 20.0,
        max_relative = 1e-9
    );
    for (name, value, words) in [
        ("depth", 5.0, "only diameter"),
        ("diameter", -1.0, "no shape"),
        ("diameter", f64::NAN, "no shape"),
    ] {
        assert!(
            found
                .resize("through_hole 1", name, value)
                .unwrap_err()
                .to_string()
                .contains(words)
        );
    }
    found.remove("through_hole 1").unwrap();
    assert_relative_eq!(found.model().volume(), 104_000.0, max_relative = 1e-9);
    assert!(found.remove("through_hole 1").is_err());
}

#[test]
fn a_resized_feature_is_recognised_at_its_new_size() {
    let mut resized = 0;
    for (seed, &class) in (0..).zip(Class::ALL.iter().take_while(|class| **class <= Class::Boss)) {
        let made = Generator::new()
            .classes([class])
            .features(1..=1)
            .turned(true)
            .part(seed)
            .unwrap();
        let found = whole(&Part::from_cells(&made.model().material()).unwrap());
        let name = format!("{class} 1");
        let before = resized;
        for (&size, &value) in &found.instance(&name).unwrap().parameters {
            let mut changed = found.clone();
            if changed.resize(&name, size, 0.97 * value).is_ok() {
                let again =
                    Recognition::of(&Part::from_cells(&changed.model().material()).unwrap())
                        .unwrap();
                let now = again
                    .instance(&name)
                    .unwrap_or_else(|error| panic!("{size}: {error}"))
                    .parameters[size];
                assert!(
                    (now / value - 0.97).abs() < 1e-6,
                    "{name}: {size} went from {value} to {now}"
                );
                resized += 1;
            }
        }
        assert!(resized > before, "nothing of {name} can be resized");
    }
}
