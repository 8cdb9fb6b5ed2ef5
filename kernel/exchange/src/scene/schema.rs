//! The JSON Schema of scenes, made from the reader's own table of shapes.

use locule_geometry::tolerance::{RANGE, REACH};
use serde_json::{Map, Value, json};

use super::VERSION;
use super::format::{NATURES, OPTIONAL, SHAPES};

fn object(properties: Value, required: &[&str]) -> Value {
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

fn list(items: Value, least: usize) -> Value {
    json!({"type": "array", "items": items, "minItems": least})
}

fn tuple(items: Value, least: usize) -> Value {
    json!({"type": "array", "items": items, "minItems": least, "maxItems": 3})
}

fn defined(name: &str) -> Value {
    json!({"$ref": format!("#/$defs/{name}")})
}

fn shape(&(kind, fields): &(&str, &[&str])) -> Value {
    let field = |name: &str| match name {
        "size" => tuple(defined("length"), 3),
        "radius" | "top_radius" if kind == "cone" => {
            json!({"type": "number", "minimum": 0, "maximum": REACH})
        }
        "profile" => list(defined("path"), 1),
        "path" => defined("path"),
        "keep_going" | "surfaces" => json!({"type": "boolean"}),
        "file" | "part" => json!({"type": "string"}),
        "angle" => json!({"type": "number", "exclusiveMinimum": 0, "maximum": 360, "default": 360}),
        "points" => list(defined("point"), 2),
        "faces" => list(
            list(list(json!({"type": "integer", "minimum": 0}), 3), 1),
            4,
        ),
        _ => defined("length"),
    };
    let properties: Map<String, Value> = fields
        .iter()
        .map(|name| ((*name).to_owned(), field(name)))
        .chain([("type".to_owned(), json!({"const": kind}))])
        .collect();
    let required: Vec<&str> = ["type"]
        .iter()
        .chain(fields)
        .copied()
        .filter(|name| !OPTIONAL.contains(name))
        .collect();
    object(properties.into(), &required)
}

pub(super) fn schema() -> Value {
    let (text, axis) = (
        json!({"type": "string"}),
        tuple(json!({"type": "number"}), 3),
    );
    let coordinate = json!({"type": "number", "minimum": -REACH, "maximum": REACH});
    let feature = json!({
        "name": text, "nature": {"enum": NATURES.map(|nature| nature.0)}, "origin": defined("point"), "z": axis, "x": axis,
        "shape": {"oneOf": SHAPES.iter().map(shape).collect::<Vec<_>>()},
    });
    let edits = [
        object(json!({"insert": defined("feature")}), &["insert"]),
        object(json!({"replace": defined("feature")}), &["replace"]),
        object(json!({"remove": text}), &["remove"]),
        object(json!({"reorder": text, "before": text}), &["reorder"]),
    ];
    let spline = |key: &str| {
        object(
            json!({"at": defined("spot"), key: list(defined("spot"), 1)}),
            &["at", key],
        )
    };
    let anchor = object(json!({"feature": text, "face": text}), &["feature"]);
    let reference = object(
        json!({"on": list(anchor, 1), "dim": {"enum": [0, 1, 2, 3]}}),
        &["on"],
    );
    let properties = json!({
        "$schema": text,
        "version": {"const": VERSION},
        "tolerance": {"type": "number", "minimum": RANGE.start(), "maximum": RANGE.end()},
        "features": list(defined("feature"), 0),
        "edits": list(json!({"oneOf": edits}), 0),
        "references": {"type": "object", "additionalProperties": reference},
    });
    let mut schema = object(properties, &["features"]);
    schema["$schema"] = json!("https://json-schema.org/draft/2020-12/schema");
    schema["title"] = json!("Locule scene");
    schema["description"] =
        json!("An ordered list of placed shapes. Lengths are millimetres and angles degrees.");
    schema["$defs"] = json!({
        "length": {"type": "number", "exclusiveMinimum": 0, "maximum": REACH},
        "point": tuple(coordinate.clone(), 3),
        "spot": {"type": "array", "items": coordinate, "minItems": 2, "maxItems": 2},
        "path": list(json!({"oneOf": [tuple(coordinate, 2), spline("through"), spline("controls")]}), 1),
        "feature": object(feature, &["name", "shape"]),
    });
    schema
}
