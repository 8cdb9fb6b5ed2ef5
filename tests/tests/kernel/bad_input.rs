use locule::{Error, Feature, Model, Path, Profile, Shape};

fn refusal(feature: Feature) -> (String, String) {
    let mut model = Model::new();
    let Err(Error::Invalid {
        feature,
        field,
        problem,
    }) = model.insert(feature)
    else {
        panic!("not refused")
    };
    assert_eq!((&feature[..], model.features().len()), ("bad", 0));
    (field, problem)
}

#[test]
fn a_bad_shape_names_its_field() {
    let square = || Profile::from(Path::rectangle(10.0, 10.0));
    let corners = [
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [1.0, 1.0, 0.5],
    ];
    for (shape, field, words) in [
        (Shape::cuboid(1.0, 0.0, 1.0), "shape.size[1]", "positive"),
        (Shape::cylinder(-1.0, 1.0), "shape.radius", "positive"),
        (Shape::cylinder(1.0, f64::NAN), "shape.height", "finite"),
        (Shape::sphere(f64::INFINITY), "shape.radius", "finite"),
        (Shape::sphere(1e9), "shape.radius", "limit"),
        (Shape::sphere(1e-9), "shape.radius", "tolerance"),
        (Shape::cone(0.0, 0.0, 1.0), "shape.radius", "positive"),
        (Shape::torus(1.0, 0.0), "shape.minor_radius", "positive"),
        (
            Shape::extrude([[0.0, 0.0], [1.0, 0.0]], 1.0),
            "shape.profile[0]",
            "open",
        ),
        (
            Shape::extrude([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]], 1.0),
            "shape.profile[0]",
            "itself at (1.0",
        ),
        (
            Shape::extrude([[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [0.0, 2.0]], 1.0),
            "shape.profile[0]",
            "itself",
        ),
        (
            Shape::sheet([
                [0.0, 0.0, -1.0],
                [4.0, 0.0, 0.0],
                [4.0, 1.0, 0.0],
                [0.0, 1.0, 0.0],
            ]),
            "shape.profile[0]",
            "itself",
        ),
        (
            Shape::sheet(square().with_hole(Path::circle(5.0, 5.0, 5.0))),
            "shape.profile[1]",
            "touches loop 0",
        ),
        (
            Shape::sheet(square().with_hole(Path::circle(50.0, 5.0, 1.0))),
            "shape.profile[1]",
            "not inside",
        ),
        (Shape::sheet(Profile::default()), "shape.profile", "outline"),
        (
            Shape::revolve(Path::circle(1.0, 0.0, 2.0), 360.0),
            "shape.profile[0]",
            "axis",
        ),
        (Shape::revolve(square(), 361.0), "shape.angle", "360"),
        (
            Shape::wall([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]], 1.0),
            "shape.path",
            "open",
        ),
        (
            Shape::wire([[0.0; 3], [0.0; 3]]),
            "shape.points[1]",
            "repeats",
        ),
        (
            Shape::polyhedron(corners, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 4]]),
            "shape.faces",
            "closed shell",
        ),
        (
            Shape::polyhedron(corners, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 9]]),
            "shape.faces[3]",
            "no point 9",
        ),
        (
            Shape::polyhedron(corners, vec![vec![0, 1, 4, 2]; 4]),
            "shape.faces[0]",
            "not planar",
        ),
    ] {
        let found = refusal(Feature::add("bad", shape));
        assert!(
            found.0 == field && found.1.contains(words),
            "{found:?} is not {field}: {words}"
        );
    }
}

#[test]
fn a_bad_placement_names_its_field() {
    let ball = || Feature::add("bad", Shape::sphere(1.0));
    assert_eq!(refusal(ball().along(0.0, 0.0, 0.0)).0, "z");
    assert_eq!(refusal(ball().facing(0.0, 0.0, -2.0)).0, "x");
    assert_eq!(refusal(ball().at(0.0, f64::NAN, 0.0)).0, "origin");
    assert_eq!(refusal(ball().at(0.0, 1e8, 0.0)).0, "origin");
    assert_eq!(
        Model::with_tolerance(0.0).err(),
        Some(Error::Tolerance(0.0))
    );
}
