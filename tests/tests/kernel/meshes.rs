//! Meshes, and the files that are made of them.

use std::collections::HashMap;

use approx::assert_relative_eq;
use locule::{Collider, Export, Feature, Fineness, Format, Geometry, Mesh, Model, Point, Shape};
use locule_tests::{Case, Style};
use serde_json::Value;

use crate::{block, built, hole, slot};

/// The volume of each solid's triangles, having checked that they are closed.
pub fn closed_volumes(model: &Model, mesh: &Mesh) -> Vec<f64> {
    let volume = |solid: locule::Cell| {
        let (mut sides, mut volume, origin) =
            (HashMap::<_, i32>::new(), 0.0, solid.bounds().centre());
        for face in solid
            .boundary()
            .into_iter()
            .filter(|face| face.dim() == 2 && face.sides()[0] != face.sides()[1])
        {
            for &[a, b, c] in mesh.triangles(face.id()) {
                let [a, b, c] = if face.sides()[0] == Some(solid) {
                    [a, c, b]
                } else {
                    [a, b, c]
                };
                [[a, b], [b, c], [c, a]].into_iter().for_each(|[a, b]| {
                    *sides.entry([a.min(b), a.max(b)]).or_default() += if a < b { 1 } else { -1 }
                });
                let [a, b, c] = [a, b, c].map(|corner| mesh.points[corner as usize] - origin);
                volume += a.dot(&b.cross(&c)) / 6.0;
            }
        }
        assert!(sides.values().all(|sum| *sum == 0), "{solid:?} is open");
        volume
    };
    model.solids().iter().map(volume).collect()
}

#[test]
fn hard_scenes_give_closed_meshes_within_the_chord() {
    const CHORD: f64 = 0.05;
    let count = std::env::var("LOCULE_MESHES").map_or(150, |count| count.parse().unwrap());
    let mut failures = Vec::new();
    for case in (0..count)
        .map(Case::new)
        .filter(|case| case.style != Style::Nudged)
    {
        let Ok(model) = Model::build(case.features) else {
            continue;
        };
        let mesh = match Mesh::of(&model.cells(), Fineness::chord(CHORD)) {
            Ok(mesh) => mesh,
            Err(error) => {
                failures.push((case.seed, error.to_string()));
                continue;
            }
        };
        for (solid, volume) in model.solids().iter().zip(closed_volumes(&model, &mesh)) {
            let area = model.select([solid.id()]).unwrap().area();
            assert!(
                (volume - solid.measure()).abs() <= CHORD * area,
                "case {}: {solid:?}",
                case.seed
            );
        }
        for (face, triangles) in &mesh.faces {
            let Geometry::Surface(surface) = model.cell(*face).unwrap().geometry() else {
                unreachable!()
            };
            for corners in triangles
                .iter()
                .map(|triangle| triangle.map(|corner| mesh.points[corner as usize].coords))
            {
                let middle = Point::from(corners.iter().sum::<locule::Vector>() / 3.0);
                if surface.distance(&middle).abs() > CHORD {
                    failures.push((
                        case.seed,
                        format!("{face} strays by {}", surface.distance(&middle)),
                    ));
                    break;
                }
            }
        }
    }
    assert_eq!(failures, []);
}

#[test]
fn no_side_is_longer_than_asked() {
    let (model, _) = built([block(), hole(), Feature::add("knob", Shape::sphere(12.0))]);
    let mut fineness = Fineness::chord(0.5);
    fineness.longest = Some(3.0);
    let mesh = Mesh::of(&model.cells(), fineness).unwrap();
    let sides = mesh
        .faces
        .iter()
        .flat_map(|face| &face.1)
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    assert!(
        sides
            .map(|[a, b]| (mesh.points[a as usize] - mesh.points[b as usize]).norm())
            .all(|length| length <= 3.0 + 1e-9)
    );
    assert_eq!(closed_volumes(&model, &mesh).len(), 4);
}

#[test]
fn a_mesh_is_the_same_on_any_number_of_threads() {
    let model = Model::build(
        locule_workloads::Workload::named("truss")
            .unwrap()
            .features(30, 0),
    )
    .unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            [Format::Glb, Format::Step].map(|format| {
                Export::of(model.material())
                    .undated()
                    .to_bytes(format)
                    .unwrap()
            })
        })
    };
    assert!(on(1) == on(3));
}

#[test]
fn senseless_requests_are_refused() {
    let (model, _) = built([Feature::add("ball", Shape::sphere(1000.0))]);
    let refusal = |chord| {
        Mesh::of(&model.cells(), Fineness::chord(chord))
            .unwrap_err()
            .to_string()
    };
    assert!(
        refusal(f64::NAN).contains("must be positive")
            && refusal(-1.0).contains("not -1")
            && refusal(1e-6).contains("too fine")
    );
    assert_eq!(
        Export::of(model.faces())
            .to_bytes(Format::Stl)
            .unwrap_err()
            .to_string(),
        "there is no solid to write"
    );
}

#[test]
fn owners_are_kept_and_stay_text() {
    let name = "a\"<b>&\n</script> #\\";
    let (model, _) = built([block(), hole(), Feature::remove(name, Shape::sphere(5.0))]);
    let bytes = |format| {
        Export::of(model.cells())
            .cell_by_cell()
            .to_bytes(format)
            .unwrap()
    };
    let text = |format| String::from_utf8(bytes(format)).unwrap();
    assert!(text(Format::Obj).contains("\ng block a\"<b>&_</script>___\n"));
    assert!(
        text(Format::Vtu)
            .contains("Name=\"owners: block, a&#34;&#60;b&#62;&#38;&#10;&#60;/script&#62; #\\\"")
    );
    assert!(text(Format::Msh).contains("\n3 3 \"a_<b>&_</script> #_\"\n"));
    assert_eq!(text(Format::Html).matches("</script>").count(), 2);
    let glb = bytes(Format::Glb);
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap()) as usize;
    let head: Value = serde_json::from_slice(&glb[20..20 + word(12)]).unwrap();
    assert_eq!(
        (word(8), head["nodes"].as_array().unwrap().len()),
        (glb.len(), 1 + model.counts().solids)
    );
    assert!(
        head["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|node| node["extras"]["owners"] == serde_json::json!([name]))
    );
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let (folder, (model, _)) = (tempfile::tempdir().unwrap(), built([block()]));
    let path = folder.path().join("part.STL");
    Export::of(model.material()).write(&path).unwrap();
    assert!(Export::of(model.faces()).write(&path).is_err());
    assert!(
        Export::of(model.material())
            .write(folder.path().join("missing/part.stl"))
            .is_err()
    );
    assert_eq!(
        (
            path.metadata().unwrap().len(),
            folder.path().read_dir().unwrap().count()
        ),
        (84 + 12 * 50, 1)
    );
}

#[test]
fn rays_and_clearances() {
    let (model, [_, hole, slot, pin]) = built([
        block(),
        hole(),
        slot(),
        Feature::add("pin", Shape::sphere(2.0)).at(10.0, 25.0, 21.0),
    ]);
    let of = |feature| {
        Collider::of(
            &model.feature(feature).unwrap().cells(),
            Fineness::chord(1e-3),
        )
        .unwrap()
    };
    let part = Collider::of(&model.material(), Fineness::default()).unwrap();
    let hit = part.cast([40.0, 5.0, 100.0], [0.0, 0.0, -3.0]).unwrap();
    assert_relative_eq!(hit.distance, 90.0, epsilon = 1e-9);
    assert_eq!(model.cell(hit.face).unwrap().sources()[0].face, "bottom");
    assert_eq!(
        [
            part.cast([40.0, 5.0, 100.0], [0.0, 0.0, 1.0]),
            part.cast([0.0; 3], [0.0; 3])
        ],
        [None; 2]
    );
    assert_relative_eq!(of(pin).clearance(&of(slot)), 18.0, epsilon = 2e-3);
    assert_eq!(of(pin).clearance(&of(hole)), 0.0);
}
