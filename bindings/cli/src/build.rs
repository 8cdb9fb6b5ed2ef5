//! `locule build`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use locule::{Edit, Feature, FileError, Scene, Shape, StepOptions};

use crate::report::{EditReport, LeftOutReport, Report};
use crate::{Refusal, notes, output, progress};

pub const EXAMPLES: &str = "\
Examples:
  locule build examples/pocketed-block.json
  locule build scene.json --json --summary --check
  locule build scene.json -o part.step -o cells.html
  locule build scene.json -o plug.stl --select 'block & bore' --chord 0.01
  locule build gearbox.step --keep-going
  echo '{\"features\": [{\"name\": \"ball\", \"shape\": {\"type\": \"sphere\", \"radius\": 5}}]}' | locule build -

`locule schema` prints the scene format.";

#[derive(clap::Args)]
pub struct Options {
    /// A scene, or STEP files, whose parts become features; - is standard input
    #[arg(value_name = "SCENE|STEP", required = true)]
    inputs: Vec<PathBuf>,
    /// Make a feature of each solid in the STEP files, and not of each part
    #[arg(long)]
    solids: bool,
    /// Print a JSON report in place of tables
    #[arg(long)]
    json: bool,
    /// Leave out the lists of cells and interactions
    #[arg(long)]
    summary: bool,
    /// Run the full validator, and exit with status 1 if it finds a defect
    #[arg(long)]
    check: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    reading: notes::Reading,
    #[command(flatten)]
    files: output::Options,
}

/// `error`, with the name of the file in front unless it has it already.
pub fn in_file(path: &Path, error: impl Into<FileError>) -> Refusal {
    match error.into() {
        error @ FileError::Io { .. } => error.into(),
        error if path == Path::new("-") => format!("standard input: {error}").into(),
        error => format!("{}: {error}", path.display()).into(),
    }
}

/// The scene of one input, or the parts of several STEP files, each named from its file on.
fn read(inputs: &[PathBuf], solids: bool, options: &StepOptions) -> Result<Scene, Refusal> {
    if let ([path], false) = (inputs, solids) {
        let scene = Scene::read_with(path, options).map_err(|error| in_file(path, error))?;
        notes::skipped(&scene.skipped);
        return Ok(scene);
    }
    let mut scene = Scene::default();
    for path in inputs {
        let file = notes::read_step(path, options)?;
        scene.skipped.extend_from_slice(file.skipped());
        scene
            .referenced_files
            .extend_from_slice(file.referenced_files());
        let parts = if solids {
            [file.solids(), file.sheets()].concat()
        } else {
            file.parts()
        };
        for mut part in parts {
            if inputs.len() > 1 {
                part.name = format!("{}: {}", path.display(), part.name);
            }
            scene.features.push(part);
        }
    }
    Ok(scene)
}

fn file_of(feature: &Feature) -> Option<&Path> {
    if let Shape::Imported(imported) = &feature.shape {
        imported.file()
    } else {
        None
    }
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let path = &options.inputs[0];
    let scene = read(&options.inputs, options.solids, &options.reading.options())?;
    let edited = scene.edits.iter().filter_map(|edit| match edit {
        Edit::Insert(feature) | Edit::Replace(feature) => Some(feature),
        _ => None,
    });
    let parts = scene.features.iter().chain(edited).filter_map(file_of);
    let inputs = options.inputs.iter().chain(&scene.referenced_files);
    options
        .files
        .spare(inputs.map(PathBuf::as_path).chain(parts))?;
    let mut model = scene.empty_model().map_err(|error| in_file(path, error))?;
    let monitor = model.monitor().clone();
    let refused = |error: FileError| -> Refusal {
        let faces = notes::faces_at_fault(&error, &monitor);
        let refusal = if options.inputs.len() > 1 {
            error.into()
        } else {
            in_file(path, error)
        };
        if faces.is_empty() {
            return refusal;
        }
        format!("{refusal}{faces}").into()
    };
    model.set_history_limit(0);
    crate::memory::expect(scene.features.len());
    let mut left_out = Vec::new();
    let later = [
        ("edits", scene.edits.len()),
        ("report", 1),
        ("files", options.files.count()),
    ];
    let mut report = progress::watch(&monitor, &later, |done| {
        let built = if options.reading.keep_going {
            model.extend_keep_going(scene.features)
        } else {
            model.extend(scene.features).map(|()| Vec::new())
        };
        left_out = built.map_err(|error| refused(error.into()))?;
        model.interaction_count();
        let mut edits = Vec::with_capacity(scene.edits.len());
        for (index, edit) in scene.edits.into_iter().enumerate() {
            done.fetch_add(1, Relaxed);
            let change = model
                .apply([edit])
                .map_err(|source| refused(FileError::Edit { index, source }))?;
            edits.push(EditReport::new(&model, &change));
        }
        done.fetch_add(1, Relaxed);
        // Someone who asks for files has no use for a table of every cell.
        let lists = !options.summary && (options.json || options.files.count() == 0);
        let report = Report::new(&model, edits, &scene.references, options.check, lists)
            .map_err(|error| refused(error.into()))?;
        done.fetch_add(1, Relaxed);
        if report.defects.is_empty() {
            options
                .files
                .write(&model, || _ = done.fetch_add(1, Relaxed))?;
        }
        Ok::<_, Refusal>(report)
    })?;
    notes::widened(&model);
    notes::left_out(&left_out);
    report.skipped = scene.skipped;
    report.left_out = left_out.iter().map(LeftOutReport::of).collect();
    if options.json {
        serde_json::to_writer(&mut *out, &report).map_err(std::io::Error::from)?;
        writeln!(out)?;
    } else {
        report.print(out)?;
    }
    let verdict = report.defects.first().map(|defect| {
        format!(
            "{}: the validator found {} defects; the first is {defect}",
            path.display(),
            report.defects.len()
        )
    });
    // The process is about to end, which frees a million cells faster than dropping them does.
    std::mem::forget(report);
    std::mem::forget(model);
    verdict.map_or(Ok(()), |verdict| Err(verdict.into()))
}
