//! `locule build`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use locule::{FileError, Scene};

use crate::report::{EditReport, Report};
use crate::{Refusal, progress};

pub const EXAMPLES: &str = "\
Examples:
  locule build examples/pocketed-block.json
  locule build scene.json --json --summary --check
  echo '{\"features\": [{\"name\": \"ball\", \"shape\": {\"type\": \"sphere\", \"radius\": 5}}]}' | locule build -

`locule schema` prints the scene format.";

#[derive(clap::Args)]
pub struct Options {
    /// The scene file, or - for standard input
    scene: PathBuf,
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
}

/// `error`, with the name of the file in front unless it has it already.
pub fn in_file(path: &Path, error: impl Into<FileError>) -> Refusal {
    match error.into() {
        error @ FileError::Io { .. } => error.into(),
        error if path == Path::new("-") => format!("standard input: {error}").into(),
        error => format!("{}: {error}", path.display()).into(),
    }
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let path = &options.scene;
    let scene = Scene::read(path).map_err(|error| in_file(path, error))?;
    let mut model = scene.empty_model().map_err(|error| in_file(path, error))?;
    model.set_history_limit(0);
    let (monitor, later) = (model.monitor().clone(), [("edits", scene.edits.len()), ("report", 1)]);
    let report = progress::watch(&monitor, &later, |done| {
        model.extend(scene.features)?;
        model.interaction_count();
        let mut edits = Vec::with_capacity(scene.edits.len());
        for (index, edit) in scene.edits.into_iter().enumerate() {
            done.fetch_add(1, Relaxed);
            let change = model.apply([edit]).map_err(|source| FileError::Edit { index, source })?;
            edits.push(EditReport::new(&model, &change));
        }
        done.fetch_add(1, Relaxed);
        Ok::<_, FileError>(Report::new(&model, edits, &scene.references, options.check, !options.summary)?)
    });
    let report = report.map_err(|error| in_file(path, error))?;
    if options.json {
        serde_json::to_writer(&mut *out, &report).map_err(std::io::Error::from)?;
        writeln!(out)?;
    } else {
        report.print(out)?;
    }
    let verdict = report.defects.first().map(|defect| {
        format!("{}: the validator found {} defects; the first is {defect}", path.display(), report.defects.len())
    });
    // The process is about to end, which frees a million cells faster than dropping them does.
    std::mem::forget(report);
    std::mem::forget(model);
    verdict.map_or(Ok(()), |verdict| Err(verdict.into()))
}
