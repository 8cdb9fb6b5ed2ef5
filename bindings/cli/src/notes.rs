//! How commands read STEP files, and what they say on standard error when they go on regardless.

use std::io::{self, Write};
use std::path::Path;

use locule::{Error, FileError, LeftOut, Member, Model, Monitor, Skipped, StepFile, StepOptions};

use crate::Refusal;
use crate::build::in_file;
use crate::table::printable;

/// The flags of the commands that read STEP files.
#[derive(clap::Args)]
#[group(skip)]
pub struct Reading {
    /// Skip a part that cannot be read or built, say why, and go on
    #[arg(long)]
    pub keep_going: bool,
    /// Read the surfaces of a STEP file beside its solids, as sheets and as more solids
    #[arg(long)]
    surfaces: bool,
}

impl Reading {
    pub fn options(&self) -> StepOptions {
        StepOptions::new()
            .keep_going(self.keep_going)
            .surfaces(self.surfaces)
    }
}

/// Reads a STEP file, and lists what it left out.
pub fn read_step(path: &Path, options: &StepOptions) -> Result<StepFile, Refusal> {
    let file = StepFile::read_with(path, options).map_err(|error| in_file(path, error))?;
    skipped(file.skipped());
    Ok(file)
}

/// Prints a line for each thing that was left out. A closed standard error stops no run.
pub fn skipped(list: &[Skipped]) {
    let mut out = io::BufWriter::new(io::stderr().lock());
    for skipped in list {
        let _ = writeln!(out, "locule: skipped {}", printable(&skipped.to_string()));
    }
}

/// Prints a line for each feature that could not be built.
pub fn left_out(list: &[LeftOut]) {
    for LeftOut { feature, error, .. } in list {
        let why = printable(&error.to_string());
        let _ = writeln!(io::stderr(), "locule: left out {:?}: {why}", feature.name);
    }
}

/// The greatest of some features' figures, and in words whose they are.
fn greatest(figures: &[(Member, f64)]) -> Option<(f64, String)> {
    let (feature, greatest) = figures.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let whose = match figures.len() {
        1 => format!("{:?}", feature.name()),
        count => format!("{count} features, most for {:?}", feature.name()),
    };
    Some((*greatest, whose))
}

/// Prints one line if any feature of `model` needed a wider tolerance, and one if any was moved.
pub fn widened(model: &Model) {
    if let Some((widest, whose)) = greatest(&model.widened_tolerances()) {
        let _ = writeln!(
            io::stderr(),
            "locule: widened the tolerance from {:.1e} mm to as much as {widest:.1e} mm for {whose}",
            model.tolerance()
        );
    }
    if let Some((farthest, whose)) = greatest(&model.moved_features()) {
        let _ = writeln!(
            io::stderr(),
            "locule: made near contacts exact by moves of up to {farthest:.1e} mm for {whose}"
        );
    }
}

/// What follows a refusal: the faces at its place, if it has one.
pub fn faces_at_fault(error: &FileError, monitor: &Monitor) -> String {
    let (FileError::Model(Error::Unresolved { .. })
    | FileError::Edit {
        source: Error::Unresolved { .. },
        ..
    }) = error
    else {
        return String::new();
    };
    let mut names = Vec::new();
    for (feature, face) in monitor.unresolved_faces() {
        names.push(format!("{face:?} of {feature:?}"));
    }
    if names.is_empty() {
        return String::new();
    }
    format!(". The faces there are {}", names.join(", "))
}
