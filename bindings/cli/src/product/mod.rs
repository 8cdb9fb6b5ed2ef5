//! The commands for products.

mod change;
mod export;
mod knowledge;
mod print;
mod versions;

use std::io::Write;
use std::path::{Path, PathBuf};

use locule::database::{Database, Error as DatabaseError};
use locule::graph::Graph;
use locule::product::{Error, Product, Request, Severity};
use serde_json::json;

use crate::Refusal;

const EXAMPLES: &str = "\
Examples:
  locule create examples/ejector.locule mould.db
  locule set mould.db wall '1 mm'
  locule explain mould.db pin_type
  locule export mould.db --view core -o core.step";

#[derive(clap::Args)]
pub struct Source {
    /// A product database, or the text of a product
    product: PathBuf,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a product database from a text file
    #[command(after_help = EXAMPLES)]
    Create {
        /// The text (- is standard input), or a graph as .json
        text: PathBuf,
        /// The file to make
        database: PathBuf,
        #[command(flatten)]
        author: change::Author,
    },
    /// List the features and values of a product, or give the value of a formula
    Show {
        #[command(flatten)]
        source: Source,
        /// Such as bore, bore.depth or 'area(bore.wall)'
        formula: Option<String>,
        /// Print JSON in place of tables
        #[arg(long)]
        json: bool,
    },
    /// Set parameters of a product, and carry the change to all that depends on them
    Set {
        #[command(flatten)]
        options: change::Options,
        /// A path such as bore.diameter and a formula such as '12 mm', and any more such pairs
        #[arg(value_names = ["PATH", "FORMULA"], num_args = 2.., required = true, allow_negative_numbers = true)]
        pairs: Vec<String>,
    },
    /// Add features, constraints or rules to a product
    Add {
        #[command(flatten)]
        options: change::Options,
        /// The statements, such as 'hole bore { on = base.top, x = 20, y = 20, diameter = 8, through = true }'
        #[arg(required_unless_present = "file", conflicts_with = "file")]
        statements: Option<String>,
        /// A file of statements; - is standard input
        #[arg(short, long)]
        file: Option<PathBuf>,
    },
    /// Remove features, parameters, constraints or rules from a product
    Remove {
        #[command(flatten)]
        options: change::Options,
        /// What to remove
        #[arg(required = true)]
        names: Vec<String>,
    },
    /// Make a change that was published
    Accept(change::Verdict),
    /// Turn down a change that was published
    Reject(change::Verdict),
    /// Check a product from scratch, and exit with status 1 if it is not valid
    Check {
        #[command(flatten)]
        source: Source,
        /// Print JSON in place of a list
        #[arg(long)]
        json: bool,
    },
    /// Say why a feature, a value, a constraint or a fact of a product is as it is
    Explain {
        #[command(flatten)]
        source: Source,
        /// Such as bore, bore.depth or 'wanted(eject)'
        name: String,
        /// Print a Graphviz graph in place of a tree
        #[arg(long, conflicts_with = "json")]
        dot: bool,
        /// Print JSON in place of a tree
        #[arg(long)]
        json: bool,
    },
    /// List the changes to a product database, and those that wait
    History {
        /// The product database
        database: PathBuf,
        /// Print JSON in place of a list
        #[arg(long)]
        json: bool,
    },
    /// Write a product as text, or one of its views as geometry
    Export(export::Options),
    /// Trace a change through a product, from a specification down to features, cells and operations
    Impact(knowledge::Impact),
    /// Print the graph of a product as JSON
    Graph(knowledge::Traced),
    /// Say whether one part can replace another, and exit with status 1 if not
    Replace(knowledge::Replace),
    /// List, branch, select, copy and compare the versions of an artifact
    Versions(versions::Options),
}

/// `error`, with the name of the file in front unless it has it already.
pub fn in_file(path: &Path, error: impl Into<DatabaseError>) -> Refusal {
    match error.into() {
        DatabaseError::Product(Error::File(error)) => crate::build::in_file(path, error),
        error if path == Path::new("-") => format!("standard input: {error}").into(),
        error => format!("{}: {error}", path.display()).into(),
    }
}

impl Source {
    /// The product, and its revision if it is in a database.
    fn read(&self) -> Result<(Product, Option<u64>), Refusal> {
        let path = &self.product;
        if is_graph(path) {
            return Ok((of_graph(path).map_err(|error| in_file(path, error))?, None));
        }
        match (path != Path::new("-")).then(|| Database::open(path)) {
            Some(Ok(database)) => Ok((database.product().clone(), Some(database.revision()))),
            None | Some(Err(DatabaseError::Foreign)) if !is_sqlite(path) => Ok((
                Product::read_unchecked(path).map_err(|error| in_file(path, error))?,
                None,
            )),
            other => Err(in_file(
                path,
                other
                    .and_then(Result::err)
                    .unwrap_or(DatabaseError::Foreign),
            )),
        }
    }
}

/// The product in a database or a text.
pub fn read(path: &Path) -> Result<Product, Refusal> {
    Ok(Source {
        product: path.into(),
    }
    .read()?
    .0)
}

/// Whether a file is a product by its name or its content.
pub fn is_product(path: &Path) -> bool {
    is_sqlite(path)
        || is_graph(path)
        || path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("locule"))
}

pub fn is_graph(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        && !is_sqlite(path)
}

pub fn read_graph(path: &Path) -> Result<Graph, Error> {
    Graph::from_json(locule::read_text(path)?)
}

fn of_graph(path: &Path) -> Result<Product, Error> {
    read_graph(path)?.to_product(path.parent().unwrap_or(path))
}

fn is_sqlite(path: &Path) -> bool {
    let mut start = [0; 16];
    let read = |mut file: std::fs::File| std::io::Read::read_exact(&mut file, &mut start);
    path.is_file()
        && std::fs::File::open(path).and_then(read).is_ok()
        && start == *b"SQLite format 3\0"
}

pub fn run(command: Command, out: &mut impl Write) -> Result<(), Refusal> {
    match command {
        Command::Create {
            text,
            database,
            author,
        } => {
            let product = if is_graph(&text) {
                of_graph(&text)
            } else {
                Product::read(&text)
            };
            let product = product.map_err(|error| in_file(&text, error))?;
            let made = Database::create(&database, product, &author.name())
                .map_err(|error| in_file(&database, error))?;
            writeln!(
                out,
                "Revision 1 has {} features.",
                made.product().features().len()
            )?;
            Ok(print::violations(out, &made.product().violations())?)
        }
        Command::Show {
            source,
            formula,
            json,
        } => {
            let (product, revision) = source.read()?;
            let value = formula.map(|formula| product.value(&formula)).transpose();
            Ok(print::product(
                out,
                &product,
                revision,
                value.map_err(|error| in_file(&source.product, error))?,
                json,
            )?)
        }
        Command::Set { options, pairs } => {
            let (pairs, []) = pairs.as_chunks() else {
                return Err("each path needs a formula".into());
            };
            let requests = pairs
                .iter()
                .map(|[path, formula]| Request::set(path, formula).with_files(Path::new("")));
            options.make(requests.collect::<Result<Vec<_>, _>>()?.concat(), out)
        }
        Command::Add {
            options,
            statements,
            file,
        } => match file {
            Some(file) => options.make(
                Request::read(&file).map_err(|error| in_file(&file, error))?,
                out,
            ),
            None => options.make(
                Request::Add(statements.unwrap_or_default()).with_files(Path::new(""))?,
                out,
            ),
        },
        Command::Remove { options, names } => {
            options.make(names.into_iter().map(Request::Remove).collect(), out)
        }
        Command::Accept(verdict) => verdict.give(true, out),
        Command::Reject(verdict) => verdict.give(false, out),
        Command::Check { source, json } => {
            let violations = source.read()?.0.check();
            let is_valid = violations
                .iter()
                .all(|violation| violation.severity == Severity::Warning);
            if json {
                writeln!(
                    out,
                    "{}",
                    json!({"valid": is_valid, "violations": violations})
                )?;
            } else {
                print::violations(out, &violations)?;
                writeln!(out, "Valid: {}", if is_valid { "yes" } else { "no" })?;
            }
            is_valid.then_some(()).ok_or_else(|| {
                format!("{}: the product is not valid", source.product.display()).into()
            })
        }
        Command::Explain {
            source,
            name,
            dot,
            json,
        } => {
            let explanation = source
                .read()?
                .0
                .explain(&name)
                .map_err(|error| in_file(&source.product, error))?;
            let text = match () {
                () if json => format!("{}\n", json!(explanation)),
                () if dot => explanation.to_dot(),
                () => explanation.to_string(),
            };
            Ok(out.write_all(text.as_bytes())?)
        }
        Command::History { database, json } => {
            let history = Database::open(&database).and_then(|open| open.history());
            Ok(print::history(
                out,
                &history.map_err(|error| in_file(&database, error))?,
                json,
            )?)
        }
        Command::Export(options) => options.run(out),
        Command::Impact(options) => options.run(out),
        Command::Graph(options) => Ok(writeln!(out, "{}", options.graph()?.to_json())?),
        Command::Replace(options) => options.run(out),
        Command::Versions(options) => options.run(out),
    }
}
