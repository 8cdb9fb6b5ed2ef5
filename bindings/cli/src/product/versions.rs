//! `locule versions`.

use std::io::{self, Write};
use std::path::PathBuf;

use locule::database::{Database, Result, Version};
use locule::product::{Comparison, Outcome};
use serde_json::{Value as Json, json};

use super::{change, in_file, print};
use crate::Refusal;
use crate::table::{self, number, printable};

#[derive(clap::Args)]
pub struct Options {
    /// The product database
    database: PathBuf,
    #[command(subcommand)]
    action: Action,
    /// Print JSON in place of tables
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    author: change::Author,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the versions of an artifact or a view
    List { artifact: String },
    /// Mark an artifact as it is with its next baseline
    Baseline {
        artifact: String,
        /// Why
        #[arg(short, long, default_value = "", hide_default_value = true)]
        message: String,
    },
    /// Start an alternative from an artifact as it is
    Alternative { artifact: String, name: String },
    /// Derive a view of an artifact for some purpose, such as analysis
    View { artifact: String, name: String },
    /// List the derived views whose design has changed since
    Stale,
    /// Put a version back in the product
    Select { id: u64 },
    /// Add a copy of a version that goes its own way
    Copy { id: u64, name: String },
    /// Compare two versions by their values, and by the volume that each part gains and loses
    Compare { old: u64, new: u64 },
}

enum Answer {
    Versions(Vec<Version>),
    Change(Outcome),
    Comparison(Comparison),
}

fn versions(out: &mut impl Write, versions: &[Version], json: bool) -> io::Result<()> {
    if json {
        let one = |one: &Version| {
            json!({
                "id": one.id, "artifact": one.artifact, "alternative": one.alternative, "view": one.view,
                "baseline": one.baseline, "revision": one.revision, "parent": one.parent, "source": one.source,
                "selected": one.is_selected, "note": one.note,
            })
        };
        return writeln!(out, "{}", versions.iter().map(one).collect::<Json>());
    }
    let row = |one: &Version| {
        let (parent, selected) = (
            one.parent.map(|id| id.to_string()),
            if one.is_selected { "yes" } else { "" },
        );
        vec![
            one.id.to_string(),
            one.artifact.clone(),
            one.to_string(),
            parent.unwrap_or_default(),
            selected.into(),
            one.note.clone(),
        ]
    };
    table::print(
        out,
        &[">Id", "Artifact", "Version", ">From", "Selected", "Note"],
        versions.iter().map(row),
    )
}

fn comparison(
    out: &mut impl Write,
    Comparison {
        values,
        added,
        removed,
        parts,
        ..
    }: &Comparison,
    json: bool,
) -> io::Result<()> {
    let parts = parts
        .iter()
        .map(|part| (part.view(), part.gained().volume(), part.lost().volume()));
    if json {
        let values = values.iter().map(
            |one| json!({"path": one.path, "old": print::value_json(&one.old), "new": print::value_json(&one.new)}),
        );
        let parts: Json = parts
            .map(|(name, gained, lost)| json!({"name": name, "gained": gained, "lost": lost}))
            .collect();
        return writeln!(
            out,
            "{}",
            json!({"values": values.collect::<Json>(), "added": added, "removed": removed, "parts": parts})
        );
    }
    let values = values
        .iter()
        .map(|one| format!("{}: {:#} → {:#}", one.path, one.old, one.new));
    let names = [("added", added), ("removed", removed)]
        .into_iter()
        .filter(|list| !list.1.is_empty());
    let parts = parts.map(|(name, gained, lost)| {
        format!(
            "{name} gains {} mm³ and loses {} mm³",
            number(gained),
            number(lost)
        )
    });
    let mut lines = values
        .chain(names.map(|(head, names)| format!("{head}: {}", names.join(", "))))
        .chain(parts);
    lines.try_for_each(|line| writeln!(out, "{}", printable(&line)))
}

impl Action {
    fn take(&self, database: &mut Database) -> Result<Answer> {
        Ok(match self {
            Self::List { artifact } => Answer::Versions(database.versions(artifact)?),
            Self::Baseline { artifact, message } => {
                Answer::Versions(vec![database.baseline(artifact, message)?])
            }
            Self::Alternative { artifact, name } => {
                Answer::Versions(vec![database.alternative(artifact, name)?])
            }
            Self::View { artifact, name } => {
                Answer::Versions(vec![database.derive_view(artifact, name)?])
            }
            Self::Stale => Answer::Versions(database.stale_views()?),
            Self::Select { id } => Answer::Change(database.select(*id)?),
            Self::Copy { id, name } => {
                let version = database.version(*id)?;
                let copy = database
                    .product_with(*id)?
                    .detached_copy(&version.artifact, name)?;
                Answer::Change(
                    database.commit(copy, &format!("copy {} {version}", version.artifact))?,
                )
            }
            Self::Compare { old, new } => Answer::Comparison(
                database
                    .product_with(*old)?
                    .compare(&database.product_with(*new)?)?,
            ),
        })
    }
}

impl Options {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Refusal> {
        let mut database = self.author.open(&self.database)?;
        Ok(match self
            .action
            .take(&mut database)
            .map_err(|error| in_file(&self.database, error))?
        {
            Answer::Versions(found) => versions(out, &found, self.json),
            Answer::Change(outcome) => {
                print::outcome(out, &outcome, database.revision(), None, self.json)
            }
            Answer::Comparison(found) => comparison(out, &found, self.json),
        }?)
    }
}
