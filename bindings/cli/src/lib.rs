//! The `locule` command, as a function, so that the Python package can install it too.

mod assembly;
mod bench;
mod build;
mod generate;
mod info;
mod memory;
mod notes;
mod output;
mod plan;
mod product;
mod progress;
mod recognize;
mod report;
mod select;
mod table;

use std::io::{self, Write};

use clap::{Parser, Subcommand};

#[doc(hidden)]
pub use crate::{plan::json as plan_json, recognize::Report as RecognitionReport};

/// A cellular geometric kernel: features in, owned cells and their interactions out.
#[derive(Parser)]
#[command(
    name = "locule",
    version,
    after_help = "Exit status: 0 done, 1 refused (with the reason on standard error), 2 wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Build a scene or STEP files, print the cells and interactions, and write them to files
    #[command(after_help = build::EXAMPLES)]
    Build(build::Options),
    /// Describe a STEP file: its solids, measures, surfaces and assembly
    Info(info::Options),
    /// Find the machining features of a STEP part, or of each in a folder
    #[command(alias = "recognise", after_help = recognize::EXAMPLES)]
    Recognize(recognize::Options),
    /// Make random parts as STEP files, with a label for every face
    Generate(generate::Options),
    /// Plan the machining of a product, a scene or a STEP part, and print its setup sheet
    #[command(after_help = plan::EXAMPLES)]
    Plan(plan::Options),
    /// Print the default machines, cutters, materials and rules, as a file to edit for `plan --shop`
    Shop,
    /// Report the contacts, interferences, joints and mobility of an assembly
    Assembly(assembly::Options),
    /// Time the built-in workloads, or your own scenes
    #[command(after_help = bench::help())]
    Bench(bench::Options),
    /// Print the JSON Schema of scenes
    Schema,
    #[command(flatten)]
    Product(product::Command),
}

/// Why a command gave up.
type Refusal = Box<dyn std::error::Error + Send + Sync>;

/// Runs `work` on a pool of `threads`, by default one for each core. The calling thread is one of them.
fn on_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T, Refusal> + Send,
) -> Result<T, Refusal> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global()?;
    locule::catch_panic(work).unwrap_or_else(|message| {
        let advice = "This is a defect in Locule. Please report it with the command and its input";
        Err(format!("internal error: {message}. {advice}").into())
    })
}

/// Runs the command once for this process, and returns its exit status. The first argument is the program's name.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    run_with(arguments.into_iter().collect())
}

/// The body of [`run`]. It is not generic, so the whole command is compiled here and not in each caller.
fn run_with(arguments: Vec<std::ffi::OsString>) -> u8 {
    let command = Cli::parse_from(arguments).command;
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout());
    let outcome = match command {
        Command::Build(options) => on_threads(options.threads, || build::run(&options, &mut out)),
        Command::Bench(options) => on_threads(options.threads, || bench::run(&options, &mut out)),
        Command::Recognize(options) => {
            on_threads(options.threads, || recognize::run(&options, &mut out))
        }
        Command::Generate(options) => {
            on_threads(options.threads, || generate::run(&options, &mut out))
        }
        Command::Plan(options) => on_threads(None, || plan::run(&options, &mut out)),
        Command::Shop => out
            .write_all(locule::planning::Shop::DEFAULTS.as_bytes())
            .map_err(Into::into),
        Command::Assembly(options) => on_threads(None, || assembly::run(&options, &mut out)),
        Command::Info(options) => on_threads(None, || info::run(&options, &mut out)),
        Command::Product(command) => on_threads(None, || product::run(command, &mut out)),
        Command::Schema => out
            .write_all(locule::Scene::schema().as_bytes())
            .map_err(Into::into),
    };
    match out.flush().map_err(Into::into).and(outcome) {
        Ok(()) => 0,
        // The reader has seen all that it wants.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            0
        }
        Err(error) => {
            let _ = writeln!(
                io::stderr(),
                "locule: {}",
                table::printable(&error.to_string())
            );
            1
        }
    }
}
