//! Writes a scene.

use std::path::Path;

use locule_cells::{Edit, Feature, FeatureRef};
use serde::Serialize;

use super::format::FeatureText;
use super::{Scene, VERSION};
use crate::{Error, Result};

fn unwritable(feature: &str, field: &str, problem: &str) -> Error {
    locule_cells::Error::Invalid {
        feature: feature.into(),
        field: field.into(),
        problem: problem.into(),
    }
    .into()
}

fn json(value: &impl Serialize) -> String {
    // Only a map with keys that are not text can fail, and there is none.
    serde_json::to_string(value).unwrap_or_default()
}

fn feature(feature: &Feature, folder: &Path) -> Result<String> {
    FeatureText::of(feature, folder)
        .map(|text| json(&text))
        .ok_or_else(|| {
            unwritable(
                &feature.name,
                "shape",
                "a scene can hold an imported shape only as the name of its file",
            )
        })
}

fn name(feature: &FeatureRef) -> Result<String> {
    match feature {
        FeatureRef::Name(name) => Ok(json(name)),
        FeatureRef::Id(_) => Err(unwritable(
            "",
            "name",
            "an edit in a scene must name its feature, not give its id",
        )),
    }
}

fn edit(edit: &Edit, folder: &Path) -> Result<String> {
    Ok(match edit {
        Edit::Insert(new) => format!("{{\"insert\":{}}}", feature(new, folder)?),
        Edit::Replace(new) => format!("{{\"replace\":{}}}", feature(new, folder)?),
        Edit::Remove(old) => format!("{{\"remove\":{}}}", name(old)?),
        Edit::Reorder {
            feature,
            before: None,
        } => format!("{{\"reorder\":{}}}", name(feature)?),
        Edit::Reorder {
            feature,
            before: Some(before),
        } => {
            format!(
                "{{\"reorder\":{},\"before\":{}}}",
                name(feature)?,
                name(before)?
            )
        }
        _ => return Err(unwritable("", "edits", "a scene cannot hold this edit")),
    })
}

pub(super) fn scene(scene: &Scene, folder: &Path) -> Result<String> {
    let block = |key: &str, [open, close]: [char; 2], lines: Vec<String>| {
        format!(
            "\"{key}\": {open}\n    {}\n  {close}",
            lines.join(",\n    ")
        )
    };
    let mut entries = vec![format!("\"version\": {VERSION}")];
    entries.extend(
        scene
            .tolerance
            .map(|tolerance| format!("\"tolerance\": {}", json(&tolerance))),
    );
    entries.push(block(
        "features",
        ['[', ']'],
        scene
            .features
            .iter()
            .map(|one| feature(one, folder))
            .collect::<Result<_>>()?,
    ));
    if !scene.edits.is_empty() {
        entries.push(block(
            "edits",
            ['[', ']'],
            scene
                .edits
                .iter()
                .map(|one| edit(one, folder))
                .collect::<Result<_>>()?,
        ));
    }
    if !scene.references.is_empty() {
        entries.push(block(
            "references",
            ['{', '}'],
            scene
                .references
                .iter()
                .map(|(label, reference)| format!("{}: {}", json(label), json(reference)))
                .collect(),
        ));
    }
    Ok(format!("{{\n  {}\n}}\n", entries.join(",\n  ")))
}
