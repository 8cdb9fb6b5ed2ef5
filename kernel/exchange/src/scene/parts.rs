//! Reads the STEP files that a scene names, each once.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use locule_cells::{Edit, Shape};

use super::Scene;
use crate::{Error, Result, StepFile, StepOptions};

pub(super) fn load(scene: &mut Scene, folder: &Path, options: &StepOptions) -> Result<()> {
    let edited = scene.edits.iter_mut().filter_map(|edit| match edit {
        Edit::Insert(feature) | Edit::Replace(feature) => Some(feature),
        _ => None,
    });
    let mut files: BTreeMap<(PathBuf, StepOptions), StepFile> = BTreeMap::new();
    // By file: the skipped things that are listed already, since features may share a part.
    let mut listed: BTreeMap<(PathBuf, StepOptions), BTreeSet<usize>> = BTreeMap::new();
    let mut sheets_listed = BTreeSet::new();
    for feature in scene.features.iter_mut().chain(edited) {
        let Shape::Imported(named) = &feature.shape else {
            continue;
        };
        let path = located(folder, named.file().unwrap_or(folder));
        let invalid = |field: &str, problem: String| -> Error {
            locule_cells::Error::Invalid {
                feature: feature.name.clone(),
                field: field.into(),
                problem,
            }
            .into()
        };
        let refused = |error| match error {
            Error::Io { .. } => invalid("shape.file", error.to_string()),
            _ => Error::Part {
                feature: feature.name.clone(),
                path: path.clone(),
                source: Box::new(error),
            },
        };
        let options = options
            .clone()
            .keep_going(options.keep_going || named.keeps_going())
            .surfaces(options.surfaces || named.has_surfaces());
        let key = (path.clone(), options.clone());
        let file = match files.entry(key.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(_) if path.exists() && !path.is_file() => {
                return Err(invalid(
                    "shape.file",
                    format!("{} is not a regular file", path.display()),
                ));
            }
            Entry::Vacant(new) => {
                let file = StepFile::read_with(&path, &options).map_err(refused)?;
                scene
                    .referenced_files
                    .extend_from_slice(file.referenced_files());
                new.insert(file)
            }
        };
        let listed = listed.entry(key).or_default();
        for index in file.skipped_range(named.part()) {
            if listed.insert(index) {
                scene.skipped.push(file.skipped()[index].clone());
            }
        }
        if sheets_listed.insert((path.clone(), named.part().map(str::to_owned))) {
            scene
                .skipped
                .extend(file.sheets_left_out(named.part()).into_iter().cloned());
        }
        let unknown = |part: &str| {
            invalid(
                "shape.part",
                format!(
                    "{} has no {part:?}; `locule info` lists its parts",
                    path.display()
                ),
            )
        };
        feature.shape = named.part().map_or_else(
            || Ok(file.shape()),
            |part| file.shape_of(part).ok_or_else(|| unknown(part)),
        )?;
    }
    Ok(())
}

/// The path of `file`, which may have been written on Windows.
fn located(folder: &Path, file: &Path) -> PathBuf {
    let folder = if folder == Path::new("") {
        Path::new(".")
    } else {
        folder
    };
    let (plain, turned) = (
        folder.join(file),
        folder.join(file.to_string_lossy().replace('\\', "/")),
    );
    if !plain.exists() && turned.exists() {
        turned
    } else {
        plain
    }
}
