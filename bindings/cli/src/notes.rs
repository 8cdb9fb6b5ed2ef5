//! How commands read STEP files, and what they say on standard error when they go on regardless.

use std::io::{self, Write};
use std::path::Path;

use locule::{Model, Skipped, StepFile, StepOptions};

use crate::Refusal;
use crate::build::in_file;
use crate::table::printable;

/// The flags of the commands that read STEP files.
#[derive(clap::Args)]
#[group(skip)]
pub struct Reading {
    /// Skip a solid or a product of a STEP file that cannot be read, say why, and go on
    #[arg(long)]
    keep_going: bool,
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

/// Prints one line if any feature of `model` needed a wider tolerance.
pub fn widened(model: &Model) {
    let widened = model.widened_tolerances();
    let Some((feature, widest)) = widened.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return;
    };
    let whose = match widened.len() {
        1 => format!("{:?}", feature.name()),
        count => format!("{count} features, most for {:?}", feature.name()),
    };
    let _ = writeln!(
        io::stderr(),
        "locule: widened the tolerance from {:.1e} mm to as much as {widest:.1e} mm for {whose}",
        model.tolerance()
    );
}
