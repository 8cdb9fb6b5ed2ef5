//! What users ask of a product.

use std::path::Path;
use std::sync::Arc;

use locule_reasoning::{Clause, Formula, Line, Name, Statement, Value, parse, parse_formula};

use crate::functions::is_function;
use crate::prelude::BUILT_IN;
use crate::{Error, Result};

/// One change to a product.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Request {
    /// Appends the statements in a text.
    Add(String),
    /// Gives a parameter or a field a new formula. If it has options or is free, a plain value picks one.
    Set {
        /// As in `width` or `bore.diameter`.
        path: String,
        /// As in `12 mm` or `width / 2`.
        formula: String,
    },
    /// Removes the statement of this name or path, and a feature's fields with it.
    Remove(String),
    /// Moves a feature or a rule in the order.
    Move {
        /// What moves.
        name: String,
        /// What will follow it; with none it goes last.
        before: Option<String>,
    },
    /// Puts other statements in place of all those of an artifact or a view, and of the artifacts within it.
    Replace {
        /// The artifact or the view.
        name: String,
        /// The statements, as [`Product::source`](crate::Product::source) gives them.
        text: String,
    },
    /// Gives the product the content of a file that a feature names. The product keeps it while it is used.
    Attach {
        /// The file's name, as the feature gives it.
        name: String,
        /// Its content.
        content: Arc<[u8]>,
    },
}

/// Each statement, and those in each rule.
pub(crate) fn all_lines(lines: &[Line]) -> impl Iterator<Item = &Line> {
    lines.iter().flat_map(|line| {
        let inner = if let Statement::Rule(rule) = &line.statement {
            &rule.alternatives[..]
        } else {
            &[]
        };
        [line].into_iter().chain(inner.iter().flatten())
    })
}

fn texts(formula: &Formula) -> Vec<Name> {
    match formula {
        Formula::Literal(Value::Text(text)) => vec![text.clone()],
        Formula::Call(name, options) if **name == *"any" => {
            options.iter().flat_map(texts).collect()
        }
        _ => Vec::new(),
    }
}

/// The files that the calls of `lookup` and `keys` in a formula name.
pub(crate) fn catalogues_in(formula: &Formula) -> Vec<Name> {
    let own = match formula {
        Formula::Call(name, arguments) if ["lookup", "keys"].contains(&&**name) => {
            arguments.first().map(texts)
        }
        _ => None,
    };
    own.into_iter()
        .flatten()
        .chain(formula.parts().iter().flat_map(catalogues_in))
        .collect()
}

fn is_step(name: &str) -> bool {
    locule_exchange::StepFile::is_named(name)
}

fn files_in(statement: &Statement) -> Vec<Name> {
    match statement {
        Statement::Let {
            target,
            formula,
            of,
        } => match (of.as_deref(), target.field.as_deref()) {
            (Some("part"), Some("file"))
            | (Some("screw_pattern" | "bearing_stack"), Some("catalogue")) => texts(formula),
            (None, Some("file")) => texts(formula)
                .into_iter()
                .filter(|name| is_step(name))
                .collect(),
            (None, Some("catalogue")) => texts(formula)
                .into_iter()
                .filter(|name| name.to_lowercase().ends_with(".csv"))
                .collect(),
            _ => catalogues_in(formula),
        },
        Statement::Constraint(_, constraint) => catalogues_in(&constraint.test),
        Statement::Rule(rule) => rule
            .clauses
            .iter()
            .flat_map(Clause::formulas)
            .flat_map(catalogues_in)
            .collect(),
        _ => Vec::new(),
    }
}

impl Request {
    /// A [`Set`](Self::Set). A number or a [`Value`] stands for itself, and a `&str` is a formula.
    pub fn set(path: impl Into<String>, formula: impl std::fmt::Display) -> Self {
        Self::Set {
            path: path.into(),
            formula: formula.to_string(),
        }
    }

    /// The requests that add the text in a file, and attach the files that it names. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let text = locule_exchange::read_text(path.as_ref())?;
        if text.trim().is_empty() {
            return Err(Error::Text {
                line: 1,
                problem: "the file is empty".into(),
            });
        }
        Self::Add(text).with_files(path.as_ref().parent().unwrap_or(Path::new("")))
    }

    /// This request, after one that attaches each file that it names. Relative names start at `folder`.
    pub fn with_files(self, folder: &Path) -> Result<Vec<Self>> {
        let mut names: Vec<Name> = match &self {
            Self::Add(text)
                if ["file", "catalogue", "lookup", "keys"]
                    .iter()
                    .any(|word| text.contains(word)) =>
            {
                all_lines(&parse(text, &is_function)?)
                    .flat_map(|line| files_in(&line.statement))
                    .collect()
            }
            Self::Set { path, formula }
                if let Ok(formula) = parse_formula(formula, None, &is_function) =>
            {
                let is_file = |name: &Name| match path.rsplit('.').next() {
                    Some("file") => is_step(name),
                    last => last == Some("catalogue") && path.contains('.'),
                };
                texts(&formula)
                    .into_iter()
                    .filter(is_file)
                    .chain(catalogues_in(&formula))
                    .collect()
            }
            _ => Vec::new(),
        };
        names.sort_unstable();
        names.dedup();
        names.retain(|name| !name.starts_with(BUILT_IN));
        let attach = |name: Name| {
            // A STEP file is stored with the files that it refers to.
            let content = if is_step(&name) {
                locule_exchange::StepFile::self_contained(&folder.join(&*name))?
            } else {
                locule_exchange::read_bytes(&folder.join(&*name))?
            };
            Ok(Self::Attach {
                content: content.into(),
                name: name.to_string(),
            })
        };
        names.into_iter().map(attach).chain([Ok(self)]).collect()
    }
}
