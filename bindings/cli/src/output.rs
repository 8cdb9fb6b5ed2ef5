//! The files that `locule build` writes.

use std::path::{Path, PathBuf};

use locule::{Export, Fineness, Format, Model};

use crate::Refusal;

fn file(text: &str) -> Result<PathBuf, String> {
    Format::of(text)
        .map(|_| text.into())
        .map_err(|error| error.to_string())
}

fn length(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|length: &f64| *length > 0.0 && length.is_finite())
        .ok_or_else(|| "must be a positive number".into())
}

/// Refuses to write over a file that is read.
pub fn spare<'a>(
    outputs: &[PathBuf],
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Refusal> {
    let outputs: Vec<PathBuf> = outputs
        .iter()
        .filter_map(|output| output.canonicalize().ok())
        .collect();
    let mut inputs = inputs.into_iter().take_while(|_| !outputs.is_empty());
    match inputs.find(|input| {
        input
            .canonicalize()
            .is_ok_and(|input| outputs.contains(&input))
    }) {
        Some(input) => {
            Err(format!("{} is an input; write to another file", input.display()).into())
        }
        None => Ok(()),
    }
}

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Files")]
pub struct Options {
    /// Write a .step, .stl, .obj, .glb, .vtu, .msh or .html file; can be given more than once
    #[arg(short, long, value_name = "FILE", value_parser = file)]
    output: Vec<PathBuf>,
    /// The cells to write: material, air, all, and names of features, joined by &, | and - [default: material; for
    /// .html, all]
    #[arg(long, value_name = "CELLS", requires = "output")]
    select: Option<String>,
    /// Write each solid by itself, named by its owners; without --select, write all cells
    #[arg(long, requires = "output")]
    cells: bool,
    /// The farthest that a mesh may be from the faces [default: 1/5000 of the diagonal]
    #[arg(long, value_name = "MM", value_parser = length, requires = "output")]
    chord: Option<f64>,
    /// The longest side of a triangle
    #[arg(long, value_name = "MM", value_parser = length, requires = "output")]
    longest: Option<f64>,
}

impl Options {
    pub fn count(&self) -> usize {
        self.output.len()
    }

    pub fn spare<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Refusal> {
        spare(&self.output, inputs)
    }

    /// Writes each file, and calls `done` after it.
    pub fn write(&self, model: &Model, done: impl Fn()) -> Result<(), Refusal> {
        let mut fineness = Fineness::default();
        (fineness.chord, fineness.longest) = (self.chord, self.longest);
        for path in &self.output {
            let usual = if self.cells || Format::of(path)? == Format::Html {
                "all"
            } else {
                "material"
            };
            let select = self.select.as_deref().unwrap_or(usual);
            let export = Export::of(crate::select::cells(model, select)?).fineness(fineness);
            let export = if self.cells || select == "all" {
                export.cell_by_cell()
            } else {
                export
            };
            export
                .write(path)
                .map_err(|error| crate::build::in_file(path, error))?;
            done();
        }
        Ok(())
    }
}
