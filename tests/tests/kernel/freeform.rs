//! Spline faces: from profiles, and as copies of analytic ones.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use fastrand::Rng;
use locule::{
    Bow, Export, Feature, Fineness, Format, Geometry, Mesh, Model, Path, Profile, Scene, Shape,
    StepFile,
};
use locule_tests::{Case, Style, Verdict, arch, judge_splined, same_complex, splined, turned};
use rayon::prelude::*;

use crate::meshes::closed_volumes;
use crate::{block, built, counts};

/// The paraboloid z = 9 − r², whose volume above a height h is π (9 − h)² / 2.
fn dome() -> Feature {
    let half = Path::from([[0.0, 0.0], [3.0, 0.0], [0.0, 9.0]])
        .with_spline(1, Bow::Controls(vec![[1.5, 9.0]]));
    Feature::add("dome", Shape::revolve(half, 360.0))
}

fn shared(model: &Model, names: [&str; 2]) -> f64 {
    (model.feature(names[0]).unwrap().cells() & model.feature(names[1]).unwrap().cells()).volume()
}

/// A smooth closed curve that stays about `radius` from `centre`.
fn blob(rng: &mut Rng, centre: [f64; 2], radius: f64) -> Path {
    let count = rng.usize(4..8);
    let point = |index: usize| {
        let (angle, radius) = (
            2.0 * PI * index as f64 / count as f64,
            radius * (0.7 + 0.5 * rng.f64()),
        );
        [
            centre[0] + radius * angle.cos(),
            centre[1] + radius * angle.sin(),
        ]
    };
    let points: Vec<[f64; 2]> = (0..count).map(point).collect();
    Path::from([points[0]]).with_spline(
        0,
        [Bow::Through, Bow::Controls][rng.usize(..2)](points[1..].to_vec()),
    )
}

/// Two shapes with spline sides and an analytic one. With an odd `seed` they are on a grid, so that faces are flush.
fn blobs(seed: u64) -> Vec<Feature> {
    let rng = &mut Rng::with_seed(seed);
    let mut feature = |index: usize| {
        let shape = match (index, rng.u8(..4)) {
            (2, 0) => Shape::sphere(4.0),
            (2, 1) => Shape::cylinder(2.0, 8.0),
            (2, _) => Shape::cuboid(8.0, 6.0, 4.0),
            (_, 0) => Shape::revolve(blob(rng, [6.0, 0.0], 3.0), [360.0, 90.0][rng.usize(..2)]),
            (_, 1) => dome().shape,
            _ => Shape::extrude(blob(rng, [0.0, 0.0], 5.0), 4.0),
        };
        let [x, y, z] = [(); 3].map(|()| {
            if seed % 2 == 1 {
                2.0 * f64::from(rng.u8(..3))
            } else {
                4.0 * rng.f64()
            }
        });
        let tilt = if seed % 2 == 1 { 0.0 } else { rng.f64() };
        Feature::add(format!("f{index}"), shape)
            .at(x, y, z)
            .along(tilt, 0.3 * tilt, 1.0)
    };
    (0..3).map(&mut feature).collect()
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("LOCULE_SPLINES").map_or(count, |count| count.parse().unwrap())
}

#[test]
fn analytic_shapes_give_the_same_solids_as_nurbs() {
    let cases = seeds(40)
        .chain([112, 231, 357, 451, 812])
        .map(Case::new)
        .filter(|case| case.style != Style::Nudged);
    let verdicts = cases
        .par_bridge()
        .map(|case| (case.seed, judge_splined(&case)));
    assert_eq!(
        verdicts
            .filter(|outcome| outcome.1 != Verdict::Right)
            .collect::<Vec<_>>(),
        []
    );
}

#[test]
fn a_converted_shape_has_only_spline_faces() {
    for shape in [
        Shape::cuboid(1.0, 2.0, 3.0),
        Shape::cone(2.0, 0.0, 3.0),
        Shape::sphere(2.0),
        Shape::torus(3.0, 1.0),
    ] {
        let feature = Feature::add("part", shape);
        let [(exact, _), (copy, _)] =
            [feature.clone(), splined(&feature).unwrap()].map(|feature| built([feature]));
        assert!(
            copy.faces()
                .iter()
                .all(|face| matches!(face.geometry(), Geometry::Surface(surface) if surface.kind() == "spline"))
        );
        let [a, b] = [&exact, &copy].map(|model| model.material().mass().unwrap());
        assert_relative_eq!(a.centroid, b.centroid, epsilon = 1e-8);
        assert_relative_eq!(a.inertia, b.inertia, epsilon = 1e-6);
        let [a, b] = [&exact, &copy].map(|model| model.material().bounds());
        assert_relative_eq!(a.min, b.min, epsilon = 1e-6);
        assert_relative_eq!(a.max, b.max, epsilon = 1e-6);
    }
}

#[test]
fn spline_sides_have_their_closed_form_measures() {
    let length = 3.0 * 37f64.sqrt() + 0.5 * 6f64.asinh();
    let (prism, _) = built([Feature::add("arch", Shape::extrude(arch(), 2.0))]);
    assert_eq!(counts(&prism), [4, 6, 4, 1]);
    assert_relative_eq!(prism.volume(), 72.0, max_relative = 1e-10);
    assert_relative_eq!(
        prism.material().area(),
        72.0 + 2.0 * (6.0 + length),
        max_relative = 1e-10
    );

    let (dome, _) = built([dome()]);
    assert_relative_eq!(dome.volume(), 40.5 * PI, max_relative = 1e-10);
    assert_relative_eq!(
        dome.material().area(),
        PI * (9.0 + (37f64.powf(1.5) - 1.0) / 6.0),
        max_relative = 1e-9
    );

    let open =
        Path::from([[-3.0, 0.0], [3.0, 0.0]]).with_spline(0, Bow::Controls(vec![[0.0, 18.0]]));
    let holed = Profile(vec![
        [[-5.0, -1.0], [5.0, -1.0], [5.0, 10.0], [-5.0, 10.0]].into(),
        arch(),
    ]);
    for (shape, area) in [
        (Shape::wall(open, 2.0), 2.0 * length),
        (Shape::sheet(holed), 74.0),
    ] {
        let (model, _) = built([Feature::neutral("face", shape)]);
        assert_relative_eq!(
            model.faces().iter().map(|face| face.measure()).sum::<f64>(),
            area,
            max_relative = 1e-10
        );
    }
}

#[test]
fn a_small_closed_section_is_found() {
    for depth in [1.0, 1e-2, 1e-4] {
        let lid =
            Feature::remove("lid", Shape::cuboid(40.0, 40.0, 5.0)).at(-17.0, -21.0, 9.0 - depth);
        let (model, _) = built([dome(), lid]);
        assert_relative_eq!(
            shared(&model, ["dome", "lid"]),
            0.5 * PI * depth * depth,
            max_relative = 1e-5
        );
    }
}

#[test]
fn a_tangent_plane_touches_in_a_point_or_a_line() {
    let lid = Feature::add("lid", Shape::cuboid(40.0, 40.0, 40.0));
    let prism = Feature::add("arch", Shape::extrude(arch(), 2.0));
    for (part, lid, dim) in [
        (dome(), lid.clone().at(-17.0, -21.0, 9.0), 0),
        (prism, lid.at(-17.0, 9.0, -5.0), 1),
    ] {
        let (model, _) = built([part, lid]);
        assert_eq!(
            model
                .interactions()
                .iter()
                .map(|found| found.dim())
                .collect::<Vec<_>>(),
            [Some(dim)]
        );
    }
}

#[test]
fn a_spline_face_coincides_with_its_copy() {
    let prism =
        |name: &str, z: f64| Feature::add(name, Shape::extrude(arch(), 2.0)).at(0.0, 0.0, z);
    let (slid, _) = built([prism("a", 0.0), prism("b", 0.5)]);
    assert_eq!(counts(&slid), [8, 14, 10, 3]);
    assert_relative_eq!(shared(&slid, ["a", "b"]), 54.0, max_relative = 1e-10);

    let (stacked, _) = built([prism("a", 0.0), prism("b", 2.0)]);
    assert_eq!(stacked.interactions()[0].dim(), Some(2));

    let (mut twice, _) = built([dome(), Feature::remove("copy", dome().shape)]);
    assert_eq!((twice.solids().len(), twice.volume()), (1, 0.0));
    twice.remove("copy").unwrap();
    assert_relative_eq!(twice.volume(), 40.5 * PI, max_relative = 1e-10);
}

#[test]
fn crossing_splines_add_up_in_any_pose_and_after_an_edit() {
    let check = |seed: u64| -> Result<(), Verdict> {
        let features = blobs(seed);
        let mut model = Model::build(features.clone())?;
        assert_eq!(model.validate(), Ok(()), "{seed}");
        for feature in &features {
            let (sum, whole) = (
                model.feature(&feature.name[..])?.cells().volume(),
                Model::build([feature.clone()])?,
            );
            assert_relative_eq!(sum, whole.volume(), max_relative = 1e-7);
        }
        same_complex(
            &model,
            &Model::build(turned(&features, seed).into_iter().rev())?,
            0.0,
            "Pose",
        )?;
        model.remove("f1")?;
        same_complex(
            &model,
            &Model::build([features[0].clone(), features[2].clone()])?,
            0.0,
            "Edit",
        )
    };
    assert_eq!(
        seeds(12)
            .into_par_iter()
            .filter_map(|seed| Some((seed, check(seed).err()?)))
            .collect::<Vec<_>>(),
        []
    );
}

#[test]
fn spline_faces_give_closed_meshes_and_come_back_from_step() {
    const CHORD: f64 = 0.02;
    let check = |seed: u64| -> Result<(), Box<dyn std::error::Error>> {
        let model = Model::build(blobs(seed))?;
        let mesh = Mesh::of(&model.cells(), Fineness::chord(CHORD))?;
        for (solid, volume) in model.solids().iter().zip(closed_volumes(&model, &mesh)) {
            assert!(
                (volume - solid.measure()).abs() <= CHORD * model.select([solid.id()])?.area(),
                "{seed}"
            );
        }
        let file = StepFile::parse(Export::of(model.material()).to_bytes(Format::Step)?)?;
        assert!(
            (file.volume() / model.volume() - 1.0).abs() < 1e-6,
            "{seed}: {} {}",
            file.volume(),
            model.volume()
        );
        Ok(())
    };
    let failures = seeds(8)
        .into_par_iter()
        .filter_map(|seed| Some((seed, check(seed).err()?.to_string())));
    assert_eq!(failures.collect::<Vec<_>>(), []);
}

#[test]
fn a_stored_scene_with_splines_opens_and_is_written_alike() {
    let scene = Scene::read(crate::data("data/splines.json")).unwrap();
    assert_eq!(
        Scene::parse(scene.to_json().unwrap()).unwrap().features,
        scene.features
    );
    assert_eq!(scene.features[0].shape, dome().shape);
    assert_eq!(Model::build(scene.features).unwrap().validate(), Ok(()));
}

#[test]
fn a_bad_spline_is_refused_with_its_place() {
    let side = |points: &[[f64; 2]]| {
        Path::rectangle(10.0, 10.0).with_spline(2, Bow::Through(points.to_vec()))
    };
    for (path, words) in [
        (side(&[]), "needs three points"),
        (side(&[[5.0, f64::NAN]]), "must be finite"),
        (side(&[[5.0, 12.0], [5.0, 12.0]]), "repeats a point"),
        (
            side(&[[3.0, 14.0], [5.0, 18.0], [7.0, 14.0]]),
            "crosses or touches itself",
        ),
        (side(&[[5.0, -3.0]]), "cross"),
        (
            Path::rectangle(10.0, 10.0).with_spline(7, Bow::Through(vec![[1.0, 1.0]])),
            "7",
        ),
    ] {
        let (mut model, _) = built([block()]);
        let error = model
            .insert(Feature::add("wavy", Shape::extrude(path, 1.0)))
            .unwrap_err()
            .to_string();
        assert!(error.contains("wavy") && error.contains(words), "{error}");
        assert_eq!(counts(&model), [8, 12, 6, 1]);
    }
}
