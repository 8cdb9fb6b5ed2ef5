use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::Scene;

fn sample() -> String {
    std::fs::read_to_string(crate::data("data/scene-v1.json")).unwrap()
}

#[test]
fn a_version_1_scene_opens_whole() {
    let scene = Scene::parse(sample()).unwrap();
    let model = scene.build().unwrap();
    assert_eq!(
        (model.features().len(), model.tolerance(), model.validate()),
        (12, 1e-6, Ok(()))
    );
    let (removed, added) = (
        4000.0 + PI * 16.0 * 76.0 + 36.0 * PI,
        (40.0 + 2.0 * PI) * 5.0 + 9.0 * PI + 36.0,
    );
    assert_relative_eq!(
        model.volume(),
        120_000.0 - removed + added,
        max_relative = 1e-12
    );
    assert_eq!(model.resolve(&scene.references["bore"]).unwrap().len(), 3);
    assert_eq!(Scene::parse(scene.to_json().unwrap()).unwrap(), scene);
}

#[test]
fn encoding_line_ends_and_letter_case_change_nothing() {
    let marked = format!(
        "\u{feff}{}",
        sample().replace('\n', "\r\n").replace("\"box\"", "\"Box\"")
    );
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let utf32 = marked
        .chars()
        .flat_map(|c| u32::from(c).to_le_bytes())
        .collect();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&sample(), u16::to_le_bytes),
        utf32,
    ] {
        assert_eq!(
            Scene::parse(bytes).unwrap(),
            Scene::parse(sample()).unwrap()
        );
    }
}

#[test]
fn an_error_gives_the_line_the_feature_and_the_field() {
    for (old, new, message) in [
        (
            "\"radius\": 5",
            "\"raduis\": 5",
            "line 7: feature \"hole\": shape.raduis: unknown key",
        ),
        (
            "\"radius\": 5",
            "\"radius\": NaN",
            "line 7: feature \"hole\": shape.radius: must be a finite number",
        ),
        (
            "\"radius\": 5",
            "\"radius\": \"5\"",
            "line 7: feature \"hole\": shape.radius: invalid type",
        ),
        (
            "\"radius\": 5, ",
            "",
            "line 6: feature \"hole\": shape.radius: missing",
        ),
        (
            "\"radius\": 5",
            "\"radius\": 5, \"angle\": 1",
            "line 6: feature \"hole\": shape.angle: unknown key for a cylinder",
        ),
        (
            "\"none\"",
            "\"maybe\"",
            "line 10: feature \"ring\": nature: must be add, remove or none",
        ),
        (
            "\"name\": \"block\", ",
            "",
            "line 5: features[0]: missing field `name`",
        ),
        (
            "\"version\": 1",
            "\"version\": 2, \"layers\": []",
            "line 2: version: 2 is not known",
        ),
        ("\"tolerance\"", "\"tol\"", "line 3: tol: unknown key"),
        (
            "{\"remove\": \"spike\"}",
            "{}",
            "line 25: edits[3]: needs exactly one of",
        ),
    ] {
        let error = Scene::parse(sample().replacen(old, new, 1))
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(message), "{error}");
    }
    assert!(
        Scene::parse(b"{\n\"features\": [{\"name\": \"K\xfc\"}]}")
            .unwrap_err()
            .to_string()
            .starts_with("line 2: byte 0xfc is not UTF-8")
    );
}

#[test]
fn no_prefix_of_a_scene_and_no_depth_of_nesting_is_accepted() {
    let text = sample();
    assert!(
        (0..text.trim_end().len()).all(|length| Scene::parse(&text.as_bytes()[..length]).is_err())
    );
    assert!(
        Scene::parse(format!(
            "{{\"features\": [{}{}]}}",
            "[".repeat(1_000_000),
            "]".repeat(1_000_000)
        ))
        .is_err()
    );
}

#[test]
fn the_published_schema_is_current() {
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(
        json(&std::fs::read_to_string(crate::data("../docs/scene.schema.json")).unwrap()),
        json(&Scene::schema())
    );
}
