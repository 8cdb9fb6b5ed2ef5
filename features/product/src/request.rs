//! What users ask of a product.

use std::path::Path;
use std::sync::Arc;

use locule_reasoning::{Formula, Line, Name, Statement, Value, parse, parse_formula};

use crate::geometry::is_function;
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
        let inner = if let Statement::Rule(rule) = &line.statement { &rule.alternatives[..] } else { &[] };
        [line].into_iter().chain(inner.iter().flatten())
    })
}

fn texts(formula: &Formula) -> Vec<Name> {
    match formula {
        Formula::Literal(Value::Text(text)) => vec![text.clone()],
        Formula::Call(name, options) if **name == *"any" => options.iter().flat_map(texts).collect(),
        _ => Vec::new(),
    }
}

impl Request {
    /// A [`Set`](Self::Set). A number or a [`Value`] stands for itself, and a `&str` is a formula.
    pub fn set(path: impl Into<String>, formula: impl std::fmt::Display) -> Self {
        Self::Set { path: path.into(), formula: formula.to_string() }
    }

    /// The requests that add the text in a file, and attach the STEP files that it names. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let text = locule_exchange::read_text(path.as_ref())?;
        if text.trim().is_empty() {
            return Err(Error::Text { line: 1, problem: "the file is empty".into() });
        }
        Self::Add(text).with_files(path.as_ref().parent().unwrap_or(Path::new("")))
    }

    /// This request, after one that attaches each STEP file that it names. Relative names start at `folder`.
    pub fn with_files(self, folder: &Path) -> Result<Vec<Self>> {
        let mut names: Vec<Name> = match &self {
            Self::Add(text) if text.contains("file") => {
                let file = |line: &Line| match &line.statement {
                    Statement::Let { target, formula, of: Some(kind) }
                        if **kind == *"part" && target.field.as_deref() == Some("file") =>
                    {
                        texts(formula)
                    }
                    _ => Vec::new(),
                };
                all_lines(&parse(text, &is_function)?).flat_map(file).collect()
            }
            Self::Set { path, formula } if path.ends_with(".file") => {
                let names =
                    parse_formula(formula, None, &is_function).map(|formula| texts(&formula)).unwrap_or_default();
                names.into_iter().filter(|name| locule_exchange::Format::of(&**name).is_ok()).collect()
            }
            _ => Vec::new(),
        };
        names.sort_unstable();
        names.dedup();
        let attach = |name: Name| {
            Ok(Self::Attach {
                content: locule_exchange::read_bytes(&folder.join(&*name))?.into(),
                name: name.to_string(),
            })
        };
        names.into_iter().map(attach).chain([Ok(self)]).collect()
    }
}
