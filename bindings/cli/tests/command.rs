//! The command, run as a user would.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const EXAMPLE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../examples/pocketed-block.json"
);

/// The exit status, standard output and standard error.
fn locule(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_locule"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn report(arguments: &[&str], input: &str) -> Value {
    let (status, out, error) = locule(arguments, input);
    assert_eq!((status, &error[..]), (0, ""));
    serde_json::from_str(&out).unwrap()
}

fn ball(name: &str, radius: f64) -> Value {
    json!({"name": name, "shape": {"type": "sphere", "radius": radius}})
}

#[test]
fn the_example_prints_tables() {
    let (status, out, _) = locule(&["build", EXAMPLE, "--check"], "");
    assert_eq!(status, 0);
    for line in [
        "Cells: 5 solids, 25 faces",
        "pocket  bore         adjacent",
        "bore is completely adjacent",
        "Valid: yes",
    ] {
        assert!(out.contains(line), "{line} is not in\n{out}");
    }
}

#[test]
fn a_summary_is_the_report_without_its_lists() {
    let (full, summary) = (
        report(&["build", EXAMPLE, "--json"], ""),
        report(
            &["build", EXAMPLE, "--json", "--summary", "--threads", "1"],
            "",
        ),
    );
    assert_eq!(
        (&full["counts"], &full["material"]),
        (&summary["counts"], &summary["material"])
    );
    assert_eq!(
        (
            full["interactions"].as_array().unwrap().len(),
            summary.get("cells")
        ),
        (5, None)
    );
}

#[test]
fn edits_are_reported_one_by_one() {
    let scene = json!({"features": [ball("a", 2.0)], "edits": [{"insert": ball("b", 1.0)}, {"remove": "a"}]});
    let edits = &report(&["build", "-", "--json"], &scene.to_string())["edits"];
    assert_eq!(
        [0, 1].map(|index| edits[index]["counts"]["solids"].as_u64()),
        [Some(2), Some(1)]
    );
}

#[test]
fn refusals_exit_with_1_and_wrong_usage_with_2() {
    let (status, out, error) = locule(
        &["build", "-"],
        &json!({"features": [ball("pea", -1.0)]}).to_string(),
    );
    assert_eq!(
        (status, &out[..], &error[..]),
        (
            1,
            "",
            "locule: standard input: feature \"pea\": shape.radius: must be positive, not -1\n"
        )
    );
    assert!(
        locule(
            &["build", "-"],
            r#"{"features": [], "edits": [{"remove": "x"}]}"#
        )
        .2
        .contains("edits[0]: there is no feature \"x\"")
    );
    assert_eq!(locule(&["build", "no-such-file.json"], "").0, 1);
    assert_eq!(
        [
            locule(&["build"], "").0,
            locule(&["build", EXAMPLE, "--threads", "0"], "").0
        ],
        [2, 2]
    );
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 30) + 1).unwrap();
    assert!(
        locule(&["build", file.path().to_str().unwrap()], "")
            .2
            .contains("larger than the limit of 1024 MiB")
    );
}

#[test]
fn a_name_stays_text() {
    let name = "\u{1b}[2J\"穴\"\n";
    let scene = json!({"features": [ball(name, 1.0)]}).to_string();
    assert!(
        locule(&["build", "-"], &scene)
            .1
            .contains("\\u{1b}[2J\"穴\"\\n")
    );
    assert_eq!(
        report(&["build", "-", "--json"], &scene)["cells"][0]["owners"],
        json!([name])
    );
}

#[test]
fn bench_times_workloads_and_scenes() {
    let outcomes = report(
        &[
            "bench",
            "plate",
            EXAMPLE,
            "--features",
            "9,100",
            "--runs",
            "1",
            "--check",
            "--json",
        ],
        "",
    );
    assert_eq!(
        [0, 1, 2].map(|index| outcomes[index]["interactions"].as_u64().unwrap()),
        [9, 100, 5]
    );
    assert!(outcomes[1]["valid"] == true && outcomes[1]["steps"]["faces"].as_f64() > Some(0.0));
    assert!(outcomes[1]["retries"] == 0 && outcomes[1]["panics"] == 0);
    let scene = locule(&["bench", "plate", "--features", "9", "--scene"], "").1;
    assert_eq!(
        report(&["build", "-", "--json"], &scene)["material"]["volume"],
        outcomes[0]["volume"]
    );
    assert_eq!(locule(&["bench", "gravel"], "").0, 1);
}

const STEP: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../tests/data/pinned-plate.step"
);

#[test]
fn info_describes_an_assembly_and_build_finds_its_contacts() {
    // The file has a wireframe, which is not read.
    let report = |arguments: &[&str], input: &str| -> Value {
        let (status, out, error) = locule(arguments, input);
        assert!(
            status == 0 && error.starts_with("locule: skipped #172"),
            "{error}"
        );
        assert_eq!(error.lines().count(), 1);
        serde_json::from_str(&out).unwrap()
    };
    let info = report(&["info", STEP, "--json"], "");
    assert_eq!(
        (&info["solids"], &info["unit"], &info["surfaces"]["cone"]),
        (&json!(3), &json!("inch"), &json!(2))
    );
    assert_eq!(
        info["assembly"][0]["children"][2]["origin"],
        json!([50.8, 0.0, 6.35])
    );
    assert!(
        locule(&["info", STEP], "")
            .1
            .contains("\n  pinned plate\n    Plättchen: 1 solid\n")
    );
    let found = &report(
        &["build", "-", "--json"],
        &std::fs::read_to_string(STEP).unwrap(),
    )["interactions"];
    assert_eq!(
        (&found[1]["features"], &found[1]["relation"]),
        (&json!(["Plättchen", "pin (2)"]), &json!("overlap"))
    );
    assert_eq!(locule(&["info", EXAMPLE], "").0, 1);
}

#[test]
fn selections_are_written_to_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.STP").to_str().unwrap().to_owned();
    let solids = |flags: &[&str]| {
        report(
            &[&["build", EXAMPLE, "--json", "-o", &path], flags].concat(),
            "",
        );
        report(&["info", &path, "--json"], "")["solids"]
            .as_u64()
            .unwrap()
    };
    let plugs = "block & (pocket|'bore') - material";
    assert_eq!(
        [
            &[][..],
            &["--cells"],
            &["--select", plugs],
            &["--select", plugs, "--cells"]
        ]
        .map(solids),
        [1, 5, 1, 2]
    );

    let before = std::fs::read(&path).unwrap();
    let refusal = |arguments: &[&str]| {
        Some(locule(arguments, ""))
            .map(|done| (done.0, done.2))
            .unwrap()
    };
    for (select, words) in [
        ("block & boar", "no feature \"boar\""),
        ("(block", "not closed"),
        ("pocket & side_hole_1", "no solid"),
    ] {
        let (status, error) = refusal(&["build", EXAMPLE, "-o", &path, "--select", select]);
        assert!(status == 1 && error.contains(words), "{error}");
    }
    assert!(
        refusal(&["build", &path, "-o", &path])
            .1
            .contains("is an input")
    );
    assert_eq!(refusal(&["build", EXAMPLE, "-o", "part.dwg"]).0, 2);
    assert_eq!(std::fs::read(&path).unwrap(), before);
}

#[test]
fn a_product_is_made_changed_checked_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let [file, step, text] = ["p.db", "p.step", "p.locule"]
        .map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let run = |command: &str, rest: &[&str], status: i32, wanted: &str| {
        let (found, out, error) = locule(&[&[command, &file], rest].concat(), "");
        assert!(
            found == status && (out.clone() + &error).contains(wanted),
            "{command} {rest:?}: {out}{error}"
        );
    };
    let block = "let h = 30 mm\nblock base { length = 80, width = 50, height = h }";
    assert_eq!(
        locule(&["create", "-", &file], block).1,
        "Revision 1 has 1 features.\n"
    );
    run(
        "add",
        &["hole bore { on = base.top, x = 20, y = 20, diameter = 8, depth = 20 }"],
        0,
        "added: bore",
    );
    run(
        "set",
        &["h", "25", "base.z", "-5", "-m", "lower"],
        0,
        "h: 30 mm → 25 mm",
    );
    run(
        "set",
        &["h", "15"],
        1,
        "bore: there is no material behind its bottom",
    );
    run(
        "set",
        &["h", "15", "--json"],
        1,
        r#""cause":"transmutation""#,
    );
    run("set", &["h", "26", "--base", "2"], 1, "conflict");
    run("set", &["h", "26", "--publish"], 0, "Change 4 is published");
    run("reject", &["4"], 1, "needs a reason");
    run(
        "reject",
        &["4", "-m", "too tall", "--author", "planning"],
        0,
        "rejected",
    );
    run("remove", &["bore", "--publish"], 0, "removed: bore");
    run("history", &[], 0, "planning: too tall");
    run("show", &["base.height"], 0, "25 mm\n");
    run(
        "explain",
        &["base.height"],
        0,
        "base.height = 25 mm, from h\n  h = 25 mm\n",
    );
    run("explain", &["bore", "--dot"], 0, "digraph");
    run("check", &[], 0, "Valid: yes");
    run("export", &["--text", &file], 1, "is an input");
    run("accept", &["5"], 0, "Revision 4");
    run("export", &["-o", &step, "--text", &text], 0, "");
    assert_eq!(
        report(&["info", &step, "--json"], "")["volume"]
            .as_f64()
            .unwrap()
            .round(),
        100_000.0
    );
    assert_eq!(
        report(&["show", &text, "--json"], "")["parameters"]["h"]["number"],
        25.0
    );
    assert_eq!(
        locule(&["check", "-"], &format!("{block}\nrequire low: h < 9 mm")).0,
        1
    );
}

#[test]
fn a_folder_is_generated_and_recognised_past_a_bad_file() {
    let folder = tempfile::tempdir().unwrap();
    let [parts, pages] =
        ["parts", "pages"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    for seed in ["0", "2"] {
        assert_eq!(
            locule(
                &[
                    "generate",
                    &parts,
                    "-n",
                    "2",
                    "--seed",
                    seed,
                    "--classes",
                    "Oring",
                    "--features",
                    "1"
                ],
                ""
            )
            .0,
            0
        );
    }
    std::fs::write(format!("{parts}/BAD.STP"), "ISO-10303-21;\nnonsense").unwrap();
    let labels: Value =
        serde_json::from_slice(&std::fs::read(format!("{parts}/labels.json")).unwrap()).unwrap();
    let (status, out, error) = locule(
        &["recognize", &parts, "--json", "--graphs", "-o", &pages],
        "",
    );
    assert_eq!(
        (status, error.trim()),
        (1, "locule: 1 of 5 files were refused")
    );
    let lines: Vec<Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(
        lines[0]["error"]
            .as_str()
            .unwrap()
            .contains("BAD.STP: line 2")
    );
    for (seed, line) in lines[1..].iter().enumerate() {
        let name = format!("part-{seed:06}.step");
        let faces = line["features"][0]["faces"].as_array().unwrap();
        assert!(
            faces.len() == 3
                && faces
                    .iter()
                    .all(|face| labels[&name][face.as_str().unwrap()] == "Oring")
        );
        assert_eq!(line["face_graph"]["nodes"].as_array().unwrap().len(), 10);
        assert!(
            std::fs::read_to_string(format!("{pages}/{name}.html"))
                .unwrap()
                .contains("inner_diameter")
        );
    }
    let first = format!("{parts}/part-000000.step");
    assert!(
        locule(&["recognize", &first, "--allowance", "1"], "")
            .1
            .contains("facing 6")
    );
    assert!(
        locule(&["recognize", &first, "-o", &first], "")
            .2
            .contains("is an input")
    );
}

#[test]
fn a_product_a_scene_and_a_step_file_are_planned() {
    let folder = tempfile::tempdir().unwrap();
    let [step, page, pads] = ["part.STEP", "plan.html", "pads.json"]
        .map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let product = EXAMPLE.replace(".json", ".locule");
    assert_eq!(locule(&["build", EXAMPLE, "-o", &step], "").0, 0);
    for part in [&product, EXAMPLE, &step] {
        let plan = report(&["plan", part, "--json", "-o", &page], "");
        let volume = |of: &Value| of["volume"].as_f64().unwrap();
        let all = |list: &Value| list.as_array().unwrap().iter().map(volume).sum::<f64>();
        let cut: f64 = plan["setups"]
            .as_array()
            .unwrap()
            .iter()
            .map(|setup| all(&setup["operations"]))
            .sum();
        assert!(
            (volume(&plan["part"]) + cut + all(&plan["unmachinable"]) - volume(&plan["blank"]))
                .abs()
                < 1e-6
        );
        assert!(std::fs::read_to_string(&page).unwrap().contains("Setup 2"));
    }
    let (status, sheet, _) = locule(
        &[
            "plan",
            &product,
            "--finish",
            "bore.wall=1.6,it8",
            "--material",
            "Steel",
        ],
        "",
    );
    assert!(
        status == 0
            && sheet.contains("bore: semi_finish_boring")
            && sheet.contains("Held: located on"),
        "{sheet}"
    );
    std::fs::write(
        &pads,
        r#"{"1": [{"role": "clamping", "corners": [[80, 0, 20], [80, 50, 30]], "push": [-1, 0, 0]}]}"#,
    )
    .unwrap();
    assert!(
        locule(&["plan", &product, "--pads", &pads], "")
            .2
            .contains("only 0 of the six freedoms")
    );
}

#[test]
fn the_solids_of_a_step_file_are_an_assembly() {
    let folder = tempfile::tempdir().unwrap();
    let step = folder
        .path()
        .join("stack.step")
        .to_str()
        .unwrap()
        .to_owned();
    let cube = |name: &str, z: f64| json!({"name": name, "shape": {"type": "box", "size": [4, 5, 6]}, "origin": [0, 0, z]});
    let scene = json!({"features": [cube("low", 0.0), cube("high", 6.0)]}).to_string();
    assert_eq!(locule(&["build", "-", "--cells", "-o", &step], &scene).0, 0);
    let found = report(&["assembly", &step, "--json"], "");
    assert_eq!(
        [
            &found["joints"][0]["kind"],
            &found["joints"][0]["area"],
            &found["freedoms"]
        ],
        [&json!("planar"), &json!(20.0), &json!(3)]
    );
    assert!(locule(&["assembly", &step], "").1.contains("planar"));
}

#[test]
fn a_product_is_traced_joined_and_versioned() {
    let (folder, example) = (tempfile::tempdir().unwrap(), |name: &str| {
        EXAMPLE.replace("pocketed-block.json", name)
    });
    let [graph, database] =
        ["graph.json", "spindle.db"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&graph, locule(&["graph", &example("spindle.locule")], "").1).unwrap();
    let impact = report(&["impact", &graph, "bolts", "--json"], "");
    assert_eq!(impact["parts"], json!(["hub", "wheel"]));
    assert_eq!(locule(&["create", &graph, &database], "").0, 0);
    assert_eq!(
        report(
            &["assembly", &database, "--within", "spindle", "--json"],
            ""
        )["joints"][0]["kind"],
        "revolute"
    );
    let old = report(
        &["versions", &database, "baseline", "spindle", "--json"],
        "",
    )[0]["id"]
        .to_string();
    assert_eq!(locule(&["set", &database, "stack.count", "3"], "").0, 0);
    let new =
        report(&["versions", &database, "list", "spindle", "--json"], "")[2]["id"].to_string();
    assert!(
        locule(&["versions", &database, "compare", &old, &new], "")
            .1
            .contains("stack.count: 2 → 3")
    );
    assert_eq!(
        report(&["versions", &database, "select", &old, "--json"], "")["revision"],
        3
    );
    let (status, out, _) = locule(&["replace", &database, "hub", "wheel"], "");
    assert!(status == 1 && out.contains("Ready: no"), "{out}");
}
