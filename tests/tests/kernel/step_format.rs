//! The corners of the STEP format, and what a reading leaves out.

use std::path::Path;

use approx::assert_relative_eq;
use locule::{Feature, Model, Scene, Shape, StepFile, StepOptions};

use crate::{built, data};

/// Most samples have two cubes of 10 mm: `base`, and `child` at x = 50.
fn sample(name: &str) -> String {
    std::fs::read_to_string(data("data/format").join(name)).unwrap()
}

fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from} is not in the sample");
    text.replace(from, to)
}

fn with(text: &str, more: &str) -> String {
    changed(text, "DATA;", &format!("DATA;{more}"))
}

fn keep_going() -> StepOptions {
    StepOptions::new().keep_going(true)
}

/// The volume of `shape` that is in a cube of 200 mm with this least corner.
fn volume_beyond(shape: Shape, [x, y, z]: [f64; 3]) -> f64 {
    let (whole, _) = built([Feature::add("part", shape.clone())]);
    let cube = Feature::remove("cube", Shape::cuboid(200.0, 200.0, 200.0)).at(x, y, z);
    whole.volume() - built([Feature::add("part", shape), cube]).0.volume()
}

#[test]
fn each_sample_has_its_volume_and_leaves_nothing_out() {
    for (name, volume) in [
        ("assembly.stpZ", 2000.0),
        ("cto_mirror.step", 2000.0),
        ("external_reference.step", 2000.0),
        ("gz.stpZ", 1000.0),
        ("no_product_inch.step", 25.4 * 25.4 * 25.4),
        ("null_pds.step", 1000.0),
        ("scope.step", 1000.0),
        ("section_sign.step", 1000.0),
        ("shape_aspect_body.step", 2000.0),
        ("short_names.step", 1000.0),
    ] {
        let file = StepFile::read(data("data/format").join(name)).unwrap();
        assert_relative_eq!(file.volume(), volume, max_relative = 1e-12);
        assert_eq!(file.skipped(), [], "{name}");
    }
}

#[test]
fn swapped_items_place_a_part_as_those_in_order_do() {
    let file = StepFile::parse(sample("items_swapped.step")).unwrap();
    assert_eq!(file.assembly()[0].children[1].frame.origin.x, 50.0);
}

#[test]
fn a_curved_part_is_mirrored_and_scaled() {
    // The pin runs from z = 0 to 1.5 inches, and its last half inch is a cone.
    let plate = std::fs::read_to_string(data("data/pinned-plate.step")).unwrap();
    let cone = std::f64::consts::PI * 0.25 * 0.5 / 3.0 * 25.4f64.powi(3);
    for (z, scale) in [("-1.", "2."), ("1.", "-0.5")] {
        let operator = format!(
            "#900=DIRECTION('',(0.,0.,{z}));#901=CARTESIAN_POINT('',(0.,0.,0.));
             #362=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#901,{scale},#900)"
        );
        let text = changed(
            &plate,
            "#362=ITEM_DEFINED_TRANSFORMATION('','',#10,#13)",
            &operator,
        );
        let file = StepFile::parse(text).unwrap();
        let pin = &file.assembly()[0].children[2];
        assert!(pin.is_mirrored && pin.scale == 2.0 && file.unit() == "inch");
        let tip = volume_beyond(file.shape_of("pin (2)").unwrap(), [-100.0, -100.0, -250.8]);
        assert_relative_eq!(tip, 8.0 * cone, max_relative = 1e-9);
    }
}

#[test]
fn a_negative_scale_divides_the_placed_points() {
    let operator = "#900=CARTESIAN_POINT('',(1.,2.,3.));
        #362=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#900,-0.5,$)";
    let plate = std::fs::read_to_string(data("data/pinned-plate.step")).unwrap();
    let usual = "#362=ITEM_DEFINED_TRANSFORMATION('','',#10,#13)";
    let file = StepFile::parse(changed(&plate, usual, operator)).unwrap();
    let origin = file.assembly()[0].children[2].frame.origin;
    assert_relative_eq!(origin.z / origin.x, 3.0, max_relative = 1e-12);
    assert!(origin.x < 0.0);
}

#[test]
fn every_spelling_of_the_section_sign_reads() {
    for (written, name) in [
        (r"'A\S\'B'", "A§B"),
        (r"'A\S\''B'", "A§B"),
        (r"'A\S\''", "A§"),
        (r"'A\S\'''", "A§"),
        (r"'A\S\', B'", "A§, B"),
        (r"'C:\S\'", r"C:\S\"),
    ] {
        let text = changed(&sample("section_sign.step"), r"'A\S\'B'", written);
        assert_eq!(StepFile::parse(text).unwrap().assembly()[0].name, name);
    }
}

#[test]
fn large_numbers_and_nested_scopes_read() {
    let scopes = "#7001=&SCOPE #7002=&SCOPE ENDSCOPE DRCTN('',(1.,0.,0.));
        ENDSCOPE /#7002/ VECTOR('',#7002,1.);#4294967295=DRCTN('',(1.,0.,0.));";
    let text = with(&sample("external_child.step"), scopes).replace("#14", "#50000000014");
    let file = StepFile::parse(&text).unwrap();
    assert_eq!(file.solids()[0].name, "child/#500000000141");
    assert_relative_eq!(file.volume(), 1000.0, max_relative = 1e-12);
    let error = StepFile::parse(with(&text, "#8000=&SCOPE #8001=A();")).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the scope of #8000 has no ENDSCOPE")
    );
}

#[test]
fn geometry_that_is_not_read_is_listed() {
    let text = changed(
        &sample("items_swapped.step"),
        "(#322,#184)",
        "(#322,#184,#900,#901)",
    );
    let more = "#900=GEOMETRIC_CURVE_SET('sketch',(#4));#901=CSG_SOLID('',#4);
        #902=MANIFOLD_SOLID_BREP('spare',#321);";
    let file = StepFile::parse(with(&text, more)).unwrap();
    let listed = Vec::from_iter(file.skipped().iter().map(|one| (&*one.path, one.entity)));
    assert_eq!(listed, [("asm", 902), ("child", 900), ("child", 901)]);
    assert_eq!(file.skipped()[1].name.as_deref(), Some("sketch"));
}

#[test]
fn going_on_saves_the_rest_and_so_does_its_scene() {
    let folder = tempfile::tempdir().unwrap();
    let [path, scene] = ["bad.step", "scene.json"].map(|name| folder.path().join(name));
    for (from, to, reason) in [
        ("(#228,#256,", "(#256,", "the shell is open"),
        (
            "'',#15,#184)",
            "'',#15,#999)",
            "#999, which is not in the file",
        ),
    ] {
        std::fs::write(&path, changed(&sample("items_swapped.step"), from, to)).unwrap();
        assert!(
            StepFile::read(&path)
                .unwrap_err()
                .to_string()
                .contains(reason)
        );
        let file = StepFile::read_with(&path, &keep_going()).unwrap();
        assert!(file.solid_count() == 1 && file.skipped()[0].reason.contains(reason));

        let model = Model::build([Feature::add("all", file.shape())]).unwrap();
        Scene::of(&model).write(&scene).unwrap();
        let again = Scene::read(&scene).unwrap();
        assert_eq!(again.skipped, file.skipped());
        assert_relative_eq!(
            again.build().unwrap().volume(),
            1000.0,
            max_relative = 1e-12
        );
    }
}

/// Writes an assembly whose second part is in the file `reference`.
fn refer(path: &Path, reference: &str) {
    let text = changed(
        &sample("external_reference.step"),
        "external_child.step",
        reference,
    );
    std::fs::write(path, text).unwrap();
}

#[test]
fn a_reference_stays_in_its_folder() {
    let outer = tempfile::tempdir().unwrap();
    let (folder, outside) = (outer.path().join("in"), outer.path().join("out.step"));
    std::fs::create_dir_all(folder.join("parts")).unwrap();
    std::fs::write(&outside, sample("external_child.step")).unwrap();
    std::fs::copy(&outside, folder.join("parts/a.step")).unwrap();
    let main = folder.join("main.step");
    let mut refused = vec![
        ("../out.step", "outside the folder"),
        (outside.to_str().unwrap(), "a full path"),
        ("file:///out.step", "a URL"),
        ("absent.step", "is missing"),
        ("parts", "not a regular file"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, folder.join("link.step")).unwrap();
        refused.push(("link.step", "outside the folder"));
    }
    for (reference, reason) in refused {
        refer(&main, reference);
        let file = StepFile::read(&main).unwrap();
        assert!(
            file.solid_count() == 1 && file.skipped()[0].reason.contains(reason),
            "{reference}"
        );
    }

    // What pickles and databases store needs no folder.
    refer(&main, r"PARTS\\A.STEP");
    let whole = StepFile::parse(StepFile::self_contained(&main).unwrap()).unwrap();
    assert_relative_eq!(
        volume_beyond(whole.shape(), [45.0, -9.0, -9.0]),
        1000.0,
        epsilon = 1e-9
    );

    refer(&main, "parts/a.step");
    refer(&folder.join("parts/a.step"), "../main.step");
    assert!(
        StepFile::read(&main)
            .unwrap_err()
            .to_string()
            .contains("contains itself")
    );
    assert_eq!(
        StepFile::read_with(&main, &keep_going())
            .unwrap()
            .solid_count(),
        2
    );
}

#[test]
fn a_damaged_archive_is_refused() {
    for name in ["gz.stpZ", "assembly.stpZ"] {
        let bytes = std::fs::read(data("data/format").join(name)).unwrap();
        for length in (4..bytes.len()).step_by(97) {
            let error = StepFile::parse(&bytes[..length]).unwrap_err();
            assert!(
                error.to_string().contains("damaged or truncated"),
                "{error}"
            );
        }
    }
}

#[test]
fn another_format_is_named() {
    let mut stl = [0; 134];
    stl[80] = 1;
    let iges = format!("{:72}S      1\n", "");
    let ifc = changed(&sample("scope.step"), "AUTOMOTIVE_DESIGN", "IFC4");
    for (bytes, format) in [
        (&stl[..], "an STL mesh"),
        (iges.as_bytes(), "an IGES file"),
        (ifc.as_bytes(), "an IFC building model"),
        (b"# cube\nv 0 0 0\n", "an OBJ mesh"),
        (b"%PDF-1.7\n\xe2\xe3", "a PDF document"),
        (
            b"<?xml version='1.0'?><Uos xmlns='iso/10303'>",
            "a STEP XML file",
        ),
    ] {
        let error = StepFile::parse(bytes).unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("this is {format}, not a STEP")),
            "{error}"
        );
    }
}
