//! Commits, publishes, accepts and rejects changes.

use std::io::Write;
use std::path::{Path, PathBuf};

use locule::database::{Database, Error as DatabaseError};
use locule::product::{Error, Request};
use serde_json::json;

use super::{in_file, print};
use crate::Refusal;

#[derive(clap::Args)]
pub struct Author {
    /// Who does it, for the log [default: your login name]
    #[arg(long, value_name = "NAME")]
    author: Option<String>,
}

impl Author {
    pub fn name(&self) -> String {
        self.author
            .clone()
            .or_else(|| {
                ["USER", "USERNAME"]
                    .into_iter()
                    .find_map(|name| std::env::var(name).ok())
            })
            .unwrap_or_default()
    }

    pub fn open(&self, path: &Path) -> Result<Database, Refusal> {
        let mut database = Database::open(path).map_err(|error| match error {
            DatabaseError::Foreign => format!(
                "{}: {error}; `locule create` makes one from a text",
                path.display()
            )
            .into(),
            error => in_file(path, error),
        })?;
        database.set_author(self.name());
        Ok(database)
    }
}

#[derive(clap::Args)]
pub struct Options {
    /// The product database
    database: PathBuf,
    /// Why, for the log
    #[arg(short, long, default_value = "", hide_default_value = true)]
    message: String,
    /// Check the change, and leave it for someone to accept or reject
    #[arg(long)]
    publish: bool,
    /// Refuse the change unless the product is still at this revision
    #[arg(long, value_name = "REVISION")]
    base: Option<u64>,
    /// Print what changed, or the conflict, as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    author: Author,
}

impl Options {
    pub fn make(&self, requests: Vec<Request>, out: &mut impl Write) -> Result<(), Refusal> {
        let mut database = self.author.open(&self.database)?;
        let done = match self.base.filter(|base| *base != database.revision()) {
            Some(seen) => Err(DatabaseError::Stale {
                seen,
                latest: database.revision(),
                what: "the product".into(),
            }),
            None if self.publish => database
                .publish(requests, &self.message)
                .map(|(change, outcome)| (Some(change), outcome)),
            None => database
                .commit(requests, &self.message)
                .map(|outcome| (None, outcome)),
        };
        if let (Err(DatabaseError::Product(Error::Refused(conflict))), true) = (&done, self.json) {
            writeln!(
                out,
                "{}",
                json!({"revision": database.revision(), "conflict": conflict})
            )?;
        }
        let (published, outcome) = done.map_err(|error| in_file(&self.database, error))?;
        Ok(print::outcome(
            out,
            &outcome,
            database.revision(),
            published,
            self.json,
        )?)
    }
}

#[derive(clap::Args)]
pub struct Verdict {
    /// The product database
    database: PathBuf,
    /// The number of the change, as `locule history` gives it
    change: u64,
    /// Why; a rejection needs one
    #[arg(short = 'm', long, default_value = "", hide_default_value = true)]
    reason: String,
    #[command(flatten)]
    author: Author,
}

impl Verdict {
    pub fn give(&self, accepted: bool, out: &mut impl Write) -> Result<(), Refusal> {
        let (mut database, refused) = (self.author.open(&self.database)?, |error| {
            in_file(&self.database, error)
        });
        if accepted {
            let outcome = database
                .accept(self.change, &self.reason)
                .map_err(refused)?;
            return Ok(print::outcome(
                out,
                &outcome,
                database.revision(),
                None,
                false,
            )?);
        }
        database
            .reject(self.change, &self.reason)
            .map_err(refused)?;
        Ok(writeln!(out, "Change {} is rejected.", self.change)?)
    }
}
