//! Types of feature that an embedder defines.

use locule::product::{
    Body, Cause, Condition, Fault, FeatureType, Input, Parameter, Snapshot, Types,
};
use locule::{Nature, Shape};

use super::*;

pub struct Socket;

impl FeatureType for Socket {
    fn name(&self) -> &str {
        "socket"
    }

    fn parameters(&self) -> Vec<Parameter> {
        [
            vec![
                Parameter::length("size"),
                Parameter::length("depth").or(5.0),
            ],
            Parameter::placement(),
        ]
        .concat()
    }

    fn build(&self, input: &mut Input) -> Result<Vec<Body>, Fault> {
        let (size, depth) = (input.size("size")?, input.size("depth")?);
        let body = Body::new(
            Nature::Remove,
            Shape::cuboid(size, size, depth),
            &input.site()?.frame(-depth),
        );
        Ok(vec![
            body.face("seat", "bottom").keeps("seat", Condition::Backed),
        ])
    }
}

pub fn with_socket() -> Product {
    let mut part = Product::with_types(Types::default().with(Socket));
    part.add(&format!(
        "{BASE}socket s {{ on = base.top, x = 10, y = 10, size = 8 }}"
    ))
    .unwrap();
    part
}

#[test]
fn an_embedders_type_is_like_any_other() {
    let mut part = with_socket();
    part.add("view plan\nrule broach when feature(?f), ?f.depth > 4 mm, ?f.size > 0 then { fact broached(?f) }")
        .unwrap();
    assert_eq!(part.facts("broached").len(), 1);
    near(&part, "volume(base & s)", 320.0);
    assert_eq!(
        conflict(&mut part, |part| part.set("s.depth", 30.0)).violations[0].cause,
        Cause::Transmutation
    );
    assert!(
        conflict(&mut part, |part| part.set("s.size", -1.0))
            .to_string()
            .contains("s: `size`: -1 mm is not positive")
    );
}

#[test]
fn a_program_without_the_type_reads_the_feature_and_builds_on_it() {
    let mut part = Product::restore(with_socket().snapshot(), Types::default()).unwrap();
    let socket = part.feature("s").unwrap();
    assert_eq!(
        (socket.kind(), socket.value("depth").unwrap().to_string()),
        ("socket", "5 mm".into())
    );
    part.add("hole h { on = s.seat, x = 4, y = 4, diameter = 2, through = true }")
        .unwrap();
    near(&part, "distance(h.wall, base.left)", 14.0);
    for path in ["s.size", "base.height"] {
        assert!(
            conflict(&mut part, |part| part.set(path, 9.0))
                .to_string()
                .contains("has the type `socket`")
        );
    }
    is_sound(&part);

    let mut again = Product::restore(part.snapshot(), Types::default().with(Socket)).unwrap();
    assert_eq!(again.set("s.depth", 9.0).unwrap().reshaped, ["h", "s"]);
}

#[test]
fn a_stored_type_outlives_a_later_one_of_its_name() {
    let text = "type socket { pins = 3 }\nsocket s";
    let stored = Product::restore(Snapshot::of_text(text), Types::default().with(Socket)).unwrap();
    assert_eq!(
        (number(&stored, "s.pins"), stored.violations().len()),
        (3.0, 0)
    );
    assert!(
        with_socket()
            .add(text)
            .unwrap_err()
            .to_string()
            .contains("there is a type `socket` already")
    );
}
