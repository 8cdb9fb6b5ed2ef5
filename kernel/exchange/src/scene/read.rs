//! Reads a scene. One quick scan finds where each feature is, and they are then parsed in parallel.
//! Only when something is wrong is that part parsed again, slowly, to say where.

use std::collections::BTreeMap;

use locule_cells::{Edit, Feature, MOST_FEATURES, Reference};
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::format::FeatureText;
use super::{Scene, VERSION};
use crate::text::line_at;
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a scene: an object with \"features\""
)]
struct SceneText<'a> {
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    version: Option<serde::de::IgnoredAny>,
    tolerance: Option<f64>,
    #[serde(borrow)]
    features: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    edits: Vec<&'a RawValue>,
    #[serde(default)]
    references: BTreeMap<String, Reference>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an edit")]
struct EditText<'a> {
    #[serde(borrow)]
    insert: Option<&'a RawValue>,
    #[serde(borrow)]
    replace: Option<&'a RawValue>,
    remove: Option<String>,
    reorder: Option<String>,
    before: Option<String>,
}

/// A file's text, which gives the line of any part of it.
#[derive(Clone, Copy)]
struct File<'a>(&'a str);

pub(super) fn scene(text: &str) -> Result<Scene> {
    let file = File(text);
    let parts: SceneText = match file.parse(text, String::new) {
        Ok(scene) => scene,
        // JSON has no word for these, but many writers do. As numbers out of range they get a field.
        Err(error) => {
            return Err(newer_version(text)
                .or_else(|| spelled_as_numbers(text).and_then(|text| scene(&text).err()))
                .unwrap_or(error));
        }
    };
    if let Some(error) = parts.version.and_then(|_| newer_version(text)) {
        return Err(error);
    } else if parts.features.len().max(parts.edits.len()) > MOST_FEATURES {
        return Err(locule_cells::Error::TooManyFeatures(
            parts.features.len().max(parts.edits.len()),
        )
        .into());
    }
    let features = each(&parts.features, |index, raw| {
        file.feature(raw.get(), &|| format!("features[{index}]"))
    })?;
    let edits = each(&parts.edits, |index, raw| file.edit(raw.get(), index))?;
    Ok(Scene {
        tolerance: parts.tolerance,
        features,
        edits,
        references: parts.references,
        ..Scene::default()
    })
}

/// Parses each item, and returns the first error in the file's order.
fn each<T: Send>(
    items: &[&RawValue],
    parse: impl Fn(usize, &RawValue) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    const RUN: usize = 512;
    let run = |(run, items): (usize, &[&RawValue])| {
        (run * RUN..)
            .zip(items)
            .map(|(index, raw)| parse(index, raw))
            .collect::<Result<Vec<T>>>()
    };
    if items.len() <= RUN {
        return run((0, items));
    }
    let mut all = Vec::with_capacity(items.len());
    for parsed in items
        .par_chunks(RUN)
        .enumerate()
        .map(run)
        .collect::<Vec<_>>()
    {
        all.extend(parsed?);
    }
    Ok(all)
}

fn newer_version(text: &str) -> Option<Error> {
    #[derive(Deserialize)]
    struct Head<'a> {
        #[serde(borrow)]
        version: &'a RawValue,
    }

    let version = serde_json::from_str::<Head>(text)
        .ok()
        .filter(|_| text.trim_start().starts_with('{'))?
        .version
        .get();
    let shown: String = version.chars().take(20).collect();
    (version.parse() != Ok(VERSION as f64)).then(|| {
        File(text).error(
            version,
            0,
            format!("version: {shown} is not known; this Locule reads version {VERSION}"),
        )
    })
}

/// `text` with `NaN` and `Infinity` outside strings turned into a number that is too large, if it has any.
fn spelled_as_numbers(text: &str) -> Option<String> {
    let (mut result, mut rest, mut changed) = (String::with_capacity(text.len()), text, false);
    let (mut quoted, mut escaped) = (false, false);
    while let Some(character) = rest.chars().next() {
        if let Some(after) = ["NaN", "Infinity", "nan", "inf"]
            .iter()
            .filter(|_| !quoted)
            .find_map(|word| rest.strip_prefix(word))
        {
            result.push_str("1e999");
            (rest, changed) = (after, true);
            continue;
        }
        quoted ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        result.push(character);
        rest = &rest[character.len_utf8()..];
    }
    changed.then_some(result)
}

impl<'a> File<'a> {
    /// An error at `offset` in `part`, which is a slice of the file.
    fn error(self, part: &str, offset: usize, problem: String) -> Error {
        Error::Content {
            line: line_at(
                self.0.as_bytes(),
                part.as_ptr().addr() - self.0.as_ptr().addr() + offset,
            ),
            problem,
        }
    }

    /// Parses an object. `subject` begins the message of any error.
    fn parse<T: Deserialize<'a>>(self, part: &'a str, subject: impl Fn() -> String) -> Result<T> {
        if !part.trim_start().starts_with('{') {
            return Err(self.error(
                part,
                part.len() - part.trim_start().len(),
                format!("{}expected a JSON object", subject()),
            ));
        }
        serde_json::from_str(part).map_err(|error| {
            let traced = serde_path_to_error::deserialize::<_, T>(
                &mut serde_json::Deserializer::from_str(part),
            );
            let field = traced
                .err()
                .map(|error| error.path().to_string())
                .filter(|path| !matches!(&path[..], "." | "?"));
            let message = error.to_string();
            let message = match message
                .rsplit_once(" at line ")
                .map_or(&message[..], |parts| parts.0)
            {
                "number out of range" => "must be a finite number",
                "trailing characters" if field.is_some() => "has too many items",
                message => message,
            };
            let message: String = message
                .replace("unknown field", "unknown key")
                .chars()
                .take(300)
                .collect();
            let offset = part
                .split_inclusive('\n')
                .take(error.line().saturating_sub(1))
                .map(str::len)
                .sum::<usize>()
                + error.column().saturating_sub(1);
            self.error(
                part,
                offset,
                format!(
                    "{}{}{message}",
                    subject(),
                    field.map(|field| field + ": ").unwrap_or_default()
                ),
            )
        })
    }

    fn feature(self, part: &'a str, place: &dyn Fn() -> String) -> Result<Feature> {
        #[derive(Deserialize)]
        struct Named {
            name: String,
        }

        let subject = || {
            serde_json::from_str::<Named>(part).map_or_else(
                |_| format!("{}: ", place()),
                |named| format!("feature {:?}: ", named.name),
            )
        };
        let text: FeatureText = self.parse(part, subject)?;
        text.into_feature().map_err(|(field, problem)| {
            self.error(part, 0, format!("{}{field}: {problem}", subject()))
        })
    }

    fn edit(self, part: &'a str, index: usize) -> Result<Edit> {
        let EditText {
            insert,
            replace,
            remove,
            reorder,
            before,
        } = self.parse(part, || format!("edits[{index}]: "))?;
        match (insert, replace, remove, reorder, before) {
            (Some(raw), None, None, None, None) => {
                Ok(Edit::Insert(self.feature(raw.get(), &|| {
                    format!("edits[{index}].insert")
                })?))
            }
            (None, Some(raw), None, None, None) => {
                Ok(Edit::Replace(self.feature(raw.get(), &|| {
                    format!("edits[{index}].replace")
                })?))
            }
            (None, None, Some(name), None, None) => Ok(Edit::Remove(name.into())),
            (None, None, None, Some(name), before) => Ok(Edit::Reorder {
                feature: name.into(),
                before: before.map(Into::into),
            }),
            _ => Err(self.error(
                part,
                0,
                format!("edits[{index}]: needs exactly one of insert, remove, replace and reorder"),
            )),
        }
    }
}
