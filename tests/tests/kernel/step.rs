//! STEP files in and out.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::{Export, Feature, Format, Model, Reference, Relation, Scene, Shape, StepFile};
use locule_tests::{Case, Style};

use crate::{block, built, counts, data, hole, slot};

/// In inches and degrees: a drilled plate, and twice a pin whose wall is a spline and whose tip is a cone.
fn sample() -> String {
    std::fs::read_to_string(data("data/pinned-plate.step")).unwrap()
}

const CUBIC_INCH: f64 = 25.4 * 25.4 * 25.4;
const PIN: f64 = PI * 0.25 * (1.0 + 0.5 / 3.0) * CUBIC_INCH;
const VOLUME: f64 = PI * (9.0 - 0.25) * 0.5 * CUBIC_INCH + 2.0 * PIN;

fn changed(from: &str, to: &str) -> String {
    assert!(sample().contains(from), "{from} is not in the sample");
    sample().replace(from, to)
}

fn refusal(text: impl AsRef<[u8]>) -> String {
    StepFile::parse(text).unwrap_err().to_string()
}

#[test]
fn an_assembly_has_its_units_names_and_places() {
    let file = StepFile::parse(sample()).unwrap();
    assert_eq!(
        (file.unit(), file.schema(), file.solid_count()),
        ("inch", "AUTOMOTIVE_DESIGN", 3)
    );
    assert_relative_eq!(file.volume(), VOLUME, max_relative = 1e-9);
    assert_eq!(
        Vec::from_iter(file.surfaces()),
        [("cone", 2), ("cylinder", 4), ("plane", 4)]
    );

    let model = Model::build(file.parts()).unwrap();
    assert_eq!(model.validate(), Ok(()));
    let [plate, fitted, stray] =
        ["Plättchen", "pin", "pin (2)"].map(|name| model.feature(name).unwrap().id());
    let (fit, clash) = (
        model.interaction(plate, fitted),
        model.interaction(plate, stray),
    );
    assert_eq!(
        (fit.relation(), clash.relation()),
        (Relation::Adjacent, Relation::Overlap)
    );
    assert_relative_eq!(fit.measure(), PI * 0.5 * 25.4 * 25.4, max_relative = 1e-9);
    assert_relative_eq!(
        clash.measure(),
        PI * 0.25 * 0.25 * CUBIC_INCH,
        max_relative = 1e-9
    );
    assert_eq!(file.solids()[1].name, "pin/body");
}

#[test]
fn seams_are_not_cells_and_faces_keep_their_names() {
    let file = StepFile::parse(sample()).unwrap();
    let (mut model, _) = built([Feature::add("plate", file.shape_of("Plättchen").unwrap())]);
    assert_eq!(counts(&model), [0, 4, 4, 1]);
    model
        .insert(Feature::remove("cut", Shape::cuboid(100.0, 100.0, 100.0)))
        .unwrap();
    let [by_name, by_id] =
        ["bore", "#163"].map(|face| model.resolve(&Reference::face("plate", face)).unwrap());
    assert_eq!((&by_name, by_name.len()), (&by_id, 2));
    let source = by_id.iter().next().unwrap().sources().remove(0);
    assert_eq!((&source.face[..], source.title), ("#163", Some("bore")));
}

#[test]
fn other_ways_to_save_it_change_nothing() {
    let text = sample();
    let wrapped: Vec<u8> = text
        .replace('\n', "")
        .as_bytes()
        .chunks(37)
        .collect::<Vec<_>>()
        .join(&b"\r\n"[..]);
    let latin: Vec<u8> = changed(r"\X2\00E4\X0\", "ä")
        .chars()
        .map(|c| c as u8)
        .collect();
    let wide: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let lower = text
        .replace("CARTESIAN_POINT(", "cartesian_point /* it's; */ (")
        .replace(".T.", ".t.");
    for bytes in [
        wrapped,
        latin,
        wide,
        lower.into(),
        text.replace('\n', "\r").into(),
        format!("\u{feff}{text}\u{1a}").into(),
    ] {
        let file = StepFile::parse(bytes).unwrap();
        assert_relative_eq!(file.volume(), VOLUME, max_relative = 1e-9);
        assert_eq!(file.parts()[0].name, "Plättchen");
    }
}

#[test]
fn an_edge_that_is_off_its_faces_is_healed() {
    // A tenth of a millimetre.
    let file = StepFile::parse(changed(
        "#122=CIRCLE('',#11,3.)",
        "#122=CIRCLE('',#11,3.0039)",
    ))
    .unwrap();
    assert!(file.gap() < 1e-8);
    assert_relative_eq!(file.volume(), VOLUME, max_relative = 1e-9);
}

#[test]
fn a_broken_file_is_refused_with_its_place() {
    let line = |entity: &str| {
        1 + sample()
            .lines()
            .position(|line| line.starts_with(entity))
            .unwrap()
    };
    for (text, entity, words) in [
        (
            changed("#122=CIRCLE('',#11,3.);", ""),
            "#132=",
            "refers to #122, which is not in the file",
        ),
        (
            changed(
                "#122=CIRCLE('',#11,3.)",
                "#122=TRIMMED_CURVE('',#122,(),(),.T.,$)",
            ),
            "#122=",
            "refers to itself",
        ),
        (
            changed("(#160,#161,#162,#163)", "(#160,#162,#163)"),
            "#131=",
            "the shell is open along this edge, in solid #171",
        ),
        (
            changed("#11,3.)", "#11,3.E999)"),
            "#122=",
            "expected a finite number",
        ),
        (
            changed("#122=CIRCLE('',#11,3.)", "#122=CIRCLE('',#11,4.)"),
            "#132=",
            "mm from a face",
        ),
        (
            changed("#122=CIRCLE('',#11,3.)", "#122=CIRCLE('',#11,3."),
            "#122=",
            "a bracket is not closed",
        ),
        (
            changed("#122=", "#121="),
            "#122=",
            "#121 is already defined",
        ),
        (
            changed("'second pin','',#312,#332", "'second pin','',#332,#332"),
            "#332=",
            "contains itself",
        ),
    ] {
        let error = refusal(text);
        assert!(
            error.starts_with(&format!("line {}: ", line(entity))) && error.contains(words),
            "{error}"
        );
    }
    assert!(refusal("solid cube").contains("not a STEP file"));
    let text = sample();
    assert!(
        (20..text.trim_end().len())
            .step_by(13)
            .all(|length| refusal(&text.as_bytes()[..length]).contains("truncated"))
    );
}

#[test]
fn an_assembly_that_explodes_is_refused() {
    let mut more = String::new();
    for level in 1000..1040 {
        let child = if level == 1039 { 322 } else { level + 1 };
        more += &format!("#{level}=PRODUCT_DEFINITION('','',#311,#301);");
        more.extend([1, 2].map(|copy| {
            format!("#{copy}{level}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#{level},#{child},$);")
        }));
    }
    assert!(refusal(changed("DATA;", &format!("DATA;{more}"))).contains("too many times"));
}

#[test]
fn what_we_write_is_merged_and_reads_back() {
    let (model, _) = built([
        block(),
        hole(),
        slot(),
        Feature::remove("void", Shape::sphere(3.0)).at(10.0, 10.0, 8.0),
    ]);
    let file =
        StepFile::parse(Export::of(model.material()).to_bytes(Format::Step).unwrap()).unwrap();
    let (back, _) = built([Feature::add("back", file.shape())]);
    assert_eq!((counts(&back), back.voids().len()), ([16, 28, 13, 1], 1));
    assert_relative_eq!(back.volume(), model.volume(), max_relative = 1e-12);
    assert_eq!(
        back.resolve(&Reference::face("back", "hole.wall"))
            .unwrap()
            .len(),
        2
    );

    let cells = StepFile::parse(
        Export::of(model.solids())
            .cell_by_cell()
            .title("it's")
            .to_bytes(Format::Step)
            .unwrap(),
    )
    .unwrap();
    assert_eq!(cells.solid_count(), model.counts().solids);
    assert_eq!(
        cells
            .solids()
            .iter()
            .filter(|solid| solid.name.starts_with("it's/s") && solid.name.ends_with(" block, hole"))
            .count(),
        2
    );
}

#[test]
fn hard_scenes_read_back() {
    let count = std::env::var("LOCULE_MESHES").map_or(200, |count| count.parse().unwrap());
    let mut failures = Vec::new();
    for case in (0..count)
        .map(Case::new)
        .filter(|case| case.style != Style::Nudged)
    {
        let Some(model) = Model::build(case.features)
            .ok()
            .filter(|model| model.volume() > 0.0)
        else {
            continue;
        };
        let read = StepFile::parse(Export::of(model.material()).to_bytes(Format::Step).unwrap())
            .map(|file| file.volume());
        if !read
            .as_ref()
            .is_ok_and(|volume| (volume / model.volume() - 1.0).abs() < 1e-6)
        {
            failures.push(format!("{}: {read:?}, not {}", case.seed, model.volume()));
        }
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
fn what_meets_a_solid_where_it_touches_itself_meets_both_its_faces() {
    // The ball hangs from the top of a slot and rests on its floor.
    let (made, _) = built([
        Feature::add("block", Shape::cuboid(40.0, 30.0, 20.0)),
        Feature::remove("slot", Shape::cuboid(30.0, 30.0, 10.0)).at(10.0, 0.0, 5.0),
        Feature::add("ball", Shape::sphere(6.0)).at(25.0, 15.0, 11.0),
    ]);
    let folder = tempfile::tempdir().unwrap();
    Export::of(made.material())
        .write(folder.path().join("part.step"))
        .unwrap();
    let scene = |height: f64, first: &str| {
        let rod = format!(
            r#"{{"name": "rod", "origin": [15, 15, {height}], "z": [1, 0, 0],
                "shape": {{"type": "cylinder", "radius": 5, "height": 30}}}}"#
        );
        let part = r#"{"name": "part", "shape": {"type": "step", "file": "part.step"}}"#;
        let text = match first {
            "both" => format!(r#"{{"features": [{part}, {rod}]}}"#),
            "rod" => format!(r#"{{"features": [{rod}], "edits": [{{"insert": {part}}}]}}"#),
            _ => format!(r#"{{"features": [{part}], "edits": [{{"insert": {rod}}}]}}"#),
        };
        std::fs::write(folder.path().join("scene.json"), text).unwrap();
        Scene::read(folder.path().join("scene.json"))
            .unwrap()
            .build()
    };
    for first in ["both", "part", "rod"] {
        let model = scene(10.0, first).unwrap();
        assert_eq!(model.validate(), Ok(()));
        let contact = model.cell_at([25.0, 15.0, 5.0]).unwrap();
        assert_eq!((contact.dim(), contact.owners().len()), (0, 2));
        assert_eq!(scene(10.5, first).unwrap().interaction_count(), 1);
    }
}

#[test]
fn a_scene_names_its_files_from_its_own_folder() {
    let folder = tempfile::tempdir().unwrap();
    let [first, moved] = ["first", "moved"].map(|name| folder.path().join(name));
    std::fs::create_dir_all(first.join("parts")).unwrap();
    std::fs::write(first.join("parts/a.stp"), sample()).unwrap();
    Scene::read(first.join("parts/a.stp"))
        .unwrap()
        .write(first.join("scene.json"))
        .unwrap();
    std::fs::rename(&first, &moved).unwrap();
    let model = Scene::read(moved.join("scene.json"))
        .unwrap()
        .build()
        .unwrap();
    assert_relative_eq!(
        model.feature("pin (2)").unwrap().cells().volume(),
        PIN,
        max_relative = 1e-9
    );

    std::fs::write(moved.join("parts/a.stp"), changed("'pin'", "'peg'")).unwrap();
    assert!(
        Scene::read(moved.join("scene.json"))
            .unwrap_err()
            .to_string()
            .starts_with("feature \"pin\": shape.part: ")
    );
    std::fs::remove_file(moved.join("parts/a.stp")).unwrap();
    assert!(
        Scene::read(moved.join("scene.json"))
            .unwrap_err()
            .to_string()
            .contains("shape.file: ")
    );
}

#[test]
fn the_stored_sample_of_a_scene_with_step_shapes_opens() {
    let model = Scene::read(data("data/scene-v1-step.json"))
        .unwrap()
        .build()
        .unwrap();
    assert_relative_eq!(
        model.feature("spare").unwrap().cells().volume(),
        PIN,
        max_relative = 1e-9
    );
    assert_eq!((model.validate(), model.interaction_count()), (Ok(()), 0));
}
