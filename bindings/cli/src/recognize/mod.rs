//! `locule recognize`.

mod report;

use std::io::Write;
use std::path::{Path, PathBuf};

use locule::recognition::{CellGraph, Part, Recognition, Stock};
use locule::{Feature, Format, StepFile, StepOptions};
use rayon::prelude::*;

pub use self::report::Report;
use crate::build::in_file;
use crate::table::printable;
use crate::{Refusal, notes, progress};

pub const EXAMPLES: &str = "Examples:
  locule recognize part.step -o part.html
  locule recognize part.step --stock casting.step --json
  locule recognize parts/ --json --graphs --samples 10 > parts.jsonl";

/// How many files of a folder are done before their reports are printed.
const BATCH: usize = 256;

#[derive(clap::Args)]
pub struct Options {
    /// A STEP file, - for standard input, or a folder whose .step and .stp files are all taken
    input: PathBuf,
    /// Print JSON in place of text; for a folder, one line for each file
    #[arg(long)]
    json: bool,
    /// Add the face-adjacency graph and the cell graph to the JSON
    #[arg(long, requires = "json")]
    graphs: bool,
    /// Add a grid of N by N points to each face of the graph
    #[arg(long, value_name = "N", default_value_t = 0, requires = "graphs")]
    samples: usize,
    /// The stock: box, cylinder, or a STEP file [default: whichever of box and cylinder fits]
    #[arg(long, value_name = "STOCK")]
    stock: Option<PathBuf>,
    /// Make a fitted stock this much larger on every side
    #[arg(long, value_name = "MM")]
    allowance: Option<f64>,
    /// Take only this component or solid of an assembly, by the path that `locule info` prints
    #[arg(long, value_name = "PATH")]
    part: Option<String>,
    /// Write the cells as a .html page or in any format of `locule build`; for a folder, a folder of pages
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

/// How the stock of each part is made.
enum Supply {
    Fitted(fn(&Part) -> Stock),
    Given(Box<Stock>),
}

impl Supply {
    fn new(options: &Options) -> Result<Self, Refusal> {
        Ok(match &options.stock {
            None => Self::Fitted(Stock::fit),
            Some(name) if name.as_os_str().eq_ignore_ascii_case("box") => {
                Self::Fitted(Stock::fit_box)
            }
            Some(name) if name.as_os_str().eq_ignore_ascii_case("cylinder") => {
                Self::Fitted(Stock::fit_cylinder)
            }
            Some(_) if options.allowance.is_some() => {
                return Err("--allowance is for a fitted stock, not for a file".into());
            }
            Some(path) => {
                let shape = notes::read_step(path, &StepOptions::new())?.shape();
                Self::Given(
                    Stock::new(Feature::add("stock", shape))
                        .map(Box::new)
                        .map_err(|error| format!("{}: {error}", path.display()))?,
                )
            }
        })
    }
}

fn recognize(
    options: &Options,
    supply: &Supply,
    path: &Path,
    output: Option<&Path>,
) -> Result<Report, Refusal> {
    let file = notes::read_step(path, &StepOptions::new())?;
    let work = || {
        let shape = match &options.part {
            Some(name) => file
                .shape_of(name)
                .ok_or_else(|| format!("it has no part {name:?}"))?,
            None => file.shape(),
        };
        let part = Part::new(shape)?;
        let stock = match supply {
            Supply::Fitted(fit) => options
                .allowance
                .into_iter()
                .try_fold(fit(&part), Stock::with_allowance)?,
            Supply::Given(stock) => Stock::clone(stock),
        };
        let found = Recognition::in_stock(&part, &stock)?;
        notes::widened(found.model());
        let mut report = Report::new(path, &stock, &found);
        if options.graphs {
            (report.face_graph, report.cell_graph) = (
                Some(part.graph(options.samples)?),
                Some(CellGraph::of(&found.stock())),
            );
        }
        Ok::<_, Refusal>((found, report))
    };
    let (found, report) = work().map_err(|error| format!("{}: {error}", path.display()))?;
    if let Some(output) = output {
        found
            .export()
            .write(output)
            .map_err(|error| in_file(output, error))?;
    }
    Ok(report)
}

/// The STEP files in a folder and below it. Links to folders are not followed.
fn step_files(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), Refusal> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    for entry in entries.map_err(|error| format!("{}: {error}", folder.display()))? {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            step_files(&entry.path(), found)?;
        } else if StepFile::is_named(entry.path()) {
            found.push(entry.path());
        }
    }
    Ok(())
}

fn run_folder(options: &Options, supply: &Supply, out: &mut impl Write) -> Result<(), Refusal> {
    let (folder, mut files) = (&options.input, Vec::new());
    step_files(folder, &mut files)?;
    files.sort();
    if files.is_empty() {
        return Err(format!("{}: it has no .step or .stp file", folder.display()).into());
    }
    let (bar, mut refused) = (progress::bar("recognising", files.len()), 0);
    let one = |path: &PathBuf| {
        let page = options.output.as_ref().map(|pages| {
            pages
                .join(path.strip_prefix(folder).unwrap_or(path))
                .with_added_extension("html")
        });
        if let Some(parent) = page.as_deref().and_then(Path::parent) {
            std::fs::create_dir_all(parent)
                .map_err(|error| format!("{}: {error}", parent.display()))?;
        }
        recognize(options, supply, path, page.as_deref())
    };
    for batch in files.chunks(BATCH) {
        let reports: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(one)
            .inspect(|_| bar.inc(1))
            .collect();
        for (path, report) in batch.iter().zip(reports) {
            refused += usize::from(report.is_err());
            let line = match (report, options.json) {
                (Ok(report), true) => serde_json::to_string(&report)?,
                (Ok(report), false) => printable(&report.summary()),
                (Err(error), true) => {
                    serde_json::json!({"file": path.to_string_lossy(), "error": error.to_string()})
                        .to_string()
                }
                (Err(error), false) => printable(&format!("refused: {error}")),
            };
            bar.suspend(|| writeln!(out, "{line}").and_then(|()| out.flush()))?;
        }
    }
    if refused > 0 {
        Err(format!("{refused} of {} files were refused", files.len()).into())
    } else {
        Ok(())
    }
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let supply = Supply::new(options)?;
    if options.input.is_dir() {
        return run_folder(options, &supply, out);
    }
    if let Some(output) = &options.output {
        Format::of(output)?;
        crate::output::spare(
            std::slice::from_ref(output),
            [&options.input]
                .into_iter()
                .chain(&options.stock)
                .map(PathBuf::as_path),
        )?;
    }
    let report = recognize(options, &supply, &options.input, options.output.as_deref())?;
    if options.json {
        Ok(writeln!(out, "{}", serde_json::to_string(&report)?)?)
    } else {
        Ok(report.print(out)?)
    }
}
