//! The versions of artifacts, after Jacobs (1998): revisions, baselines, alternatives and views.

use std::collections::BTreeSet;
use std::fmt;

use locule_product::{Outcome, Product, Request, Value};
use rusqlite::{Connection, Row, params};

use crate::database::lock;
use crate::tables::rows;
use crate::{Database, Error, Result};

/// The first alternative, and the view that others are derived from.
const MAIN: &str = "main";

/// The statements of an artifact, and of those within it, at one time. It prints as `alternative.view.baseline.revision`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Version {
    /// Its number in the database.
    pub id: u64,
    /// The artifact, or the view of the product, that it is a version of.
    pub artifact: String,
    /// Which of the competing designs it is of. The first is `main`.
    pub alternative: String,
    /// `main` for the design itself, or else the purpose for which it was derived from that, such as analysis.
    pub view: String,
    /// How many baselines have been set in that alternative and view.
    pub baseline: u64,
    /// How many changes there have been since the baseline.
    pub revision: u64,
    /// The version that it was made from.
    pub parent: Option<u64>,
    /// For a derived view, the version of the design that it stands for.
    pub source: Option<u64>,
    /// The message of the change that made it.
    pub note: String,
    /// Its statements.
    pub text: String,
    /// Whether it is the one in the product.
    pub is_selected: bool,
    /// The product's revision when it was made.
    made: i64,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}.{}.{}.{}",
            self.alternative, self.view, self.baseline, self.revision
        )
    }
}

/// The versions that meet `condition`, the oldest first.
fn find(
    connection: &Connection,
    condition: &'static str,
    values: impl rusqlite::Params,
) -> Result<Vec<Version>> {
    let version = |row: &Row| {
        let number = |name: &str| {
            row.get::<_, Option<i64>>(name)
                .map(|number| number.map(|number| number as u64))
        };
        let version = Version {
            id: number("id")?.unwrap_or(0),
            artifact: row.get("artifact")?,
            alternative: row.get("alternative")?,
            view: row.get("view")?,
            baseline: number("baseline")?.unwrap_or(0),
            revision: number("revision")?.unwrap_or(0),
            parent: number("parent")?,
            source: number("source")?,
            note: row.get("note")?,
            text: row.get("text")?,
            is_selected: row.get("is_selected")?,
            made: row.get("made")?,
        };
        Ok((version, row.get::<_, u32>("checksum")?))
    };
    let query = format!(
        "SELECT *, id IN (SELECT version FROM selected) AS is_selected FROM versions WHERE {condition} ORDER BY id"
    );
    let checked =
        |(version, sum): (Version, u32)| match crc32fast::hash(version.text.as_bytes()) == sum {
            true => Ok(version),
            false => Err(Error::Damaged(format!(
                "version {} does not match its checksum",
                version.id
            ))),
        };
    rows(connection, &query, values, version)?
        .into_iter()
        .map(checked)
        .collect()
}

fn selected(connection: &Connection, artifact: &str) -> Result<Option<Version>> {
    Ok(find(
        connection,
        "id = (SELECT version FROM selected WHERE artifact = ?)",
        [artifact],
    )?
    .pop())
}

fn select(connection: &Connection, id: u64) -> Result<()> {
    connection.execute(
        "REPLACE INTO selected SELECT artifact, id FROM versions WHERE id = ?",
        [id as i64],
    )?;
    Ok(())
}

/// Stores and selects `new`, as the next revision of its baseline.
fn append(connection: &Connection, new: &Version) -> Result<u64> {
    let insert = "INSERT INTO versions
        SELECT NULL, ?1, ?2, ?3, ?4, coalesce(max(revision) + 1, 0), ?5, ?6, ?7, ?8, ?9, ?10 FROM versions
        WHERE artifact = ?1 AND alternative = ?2 AND view = ?3 AND baseline = ?4";
    let ([parent, source], sum) = (
        [new.parent, new.source].map(|id| id.map(|id| id as i64)),
        crc32fast::hash(new.text.as_bytes()),
    );
    let baseline = new.baseline as i64;
    connection.execute(
        insert,
        params![
            new.artifact,
            new.alternative,
            new.view,
            baseline,
            parent,
            source,
            new.made,
            new.note,
            new.text,
            sum
        ],
    )?;
    let id = connection.last_insert_rowid() as u64;
    select(connection, id).map(|()| id)
}

/// The version after `old` that holds `text`.
fn successor(old: Option<Version>, artifact: &str, text: String, made: i64, note: &str) -> Version {
    let (parent, artifact, note) = (
        old.as_ref().map(|old| old.id),
        artifact.to_owned(),
        note.to_owned(),
    );
    let first = || (MAIN.into(), MAIN.into(), 0, None);
    let (alternative, view, baseline, source) = old.map_or_else(first, |old| {
        (old.alternative, old.view, old.baseline, old.source)
    });
    Version {
        id: 0,
        artifact,
        alternative,
        view,
        baseline,
        revision: 0,
        parent,
        source,
        note,
        text,
        is_selected: true,
        made,
    }
}

/// Makes a revision of each artifact that has changed, and of each view that has versions. Where an old version is
/// brought back, so are those of the artifacts that it was made with.
pub(crate) fn record(
    connection: &Connection,
    made: i64,
    product: &Product,
    note: &str,
    back: Option<u64>,
) -> Result<()> {
    back.map(|id| select(connection, id)).transpose()?;
    let mut names: BTreeSet<String> =
        rows(connection, "SELECT artifact FROM selected", [], |row| {
            row.get(0)
        })?
        .into_iter()
        .collect();
    let artifacts = product
        .facts("artifact")
        .concat()
        .into_iter()
        .map(|name| name.to_string());
    names.extend(artifacts.filter(|name| {
        product
            .feature(name)
            .is_ok_and(|artifact| artifact.rule().is_none())
    }));
    for name in names {
        let (Ok(text), old) = (product.source(&name), selected(connection, &name)?) else {
            connection.execute("DELETE FROM selected WHERE artifact = ?", [&name])?;
            continue;
        };
        if old.as_ref().is_some_and(|old| old.text == text) {
            continue;
        }
        match back
            .map(|_| find(connection, "artifact = ? AND text = ?", [&name, &text]))
            .transpose()?
            .and_then(|mut same| same.pop())
        {
            Some(same) => select(connection, same.id)?,
            None => _ = append(connection, &successor(old, &name, text, made, note))?,
        }
    }
    Ok(())
}

impl Database {
    /// The versions of an artifact or a view, the oldest first. Each commit makes a revision of the artifacts that it
    /// changes. A plain view has versions from its first baseline, alternative or derived view.
    pub fn versions(&self, artifact: &str) -> Result<Vec<Version>> {
        let versions = find(&self.connection, "artifact = ?", [artifact])?;
        if versions.is_empty() {
            self.product.view(artifact)?;
        }
        Ok(versions)
    }

    /// The version with this number.
    pub fn version(&self, id: u64) -> Result<Version> {
        find(&self.connection, "id = ?", [id as i64])?
            .pop()
            .ok_or_else(|| Error::Version(format!("there is no version {id}")))
    }

    fn branch(
        &mut self,
        artifact: &str,
        note: &str,
        place: impl FnOnce(Version, &[Version]) -> Result<Version, String>,
    ) -> Result<Version> {
        let (text, writing) = (
            self.product.source(artifact)?,
            lock(&mut self.connection, self.revision)?,
        );
        if selected(&writing, artifact)?.is_none() {
            append(
                &writing,
                &successor(None, artifact, text.clone(), self.revision, ""),
            )?;
        }
        let new = successor(
            selected(&writing, artifact)?,
            artifact,
            text,
            self.revision,
            note,
        );
        let id = append(
            &writing,
            &place(new, &find(&writing, "artifact = ?", [artifact])?).map_err(Error::Version)?,
        )?;
        writing.commit()?;
        self.version(id)
    }

    /// Marks the artifact as it is with the next baseline.
    pub fn baseline(&mut self, artifact: &str, note: &str) -> Result<Version> {
        self.branch(artifact, note, |new, all| {
            Ok(Version {
                baseline: next_baseline(&new, all),
                ..new
            })
        })
    }

    /// Starts an alternative from the artifact as it is. Later changes are revisions of that.
    pub fn alternative(&mut self, artifact: &str, name: &str) -> Result<Version> {
        self.branch(artifact, "", |new, all| match name {
            _ if name.trim().is_empty() => Err("an alternative needs a name".into()),
            _ if all.iter().any(|old| old.alternative == name) => {
                Err(format!("`{artifact}` has an alternative {name:?} already"))
            }
            _ => Ok(Version {
                alternative: name.into(),
                view: MAIN.into(),
                baseline: 0,
                source: None,
                ..new
            }),
        })
    }

    /// Derives a view for some purpose from the design as it is, or derives it afresh. Later changes are revisions of
    /// the view, until a version of the design is selected again.
    pub fn derive_view(&mut self, artifact: &str, name: &str) -> Result<Version> {
        self.branch(artifact, "", |new, all| {
            if name.trim().is_empty() || name == MAIN {
                return Err(format!("a view needs a name other than {MAIN:?}"));
            } else if new.view != MAIN {
                return Err(format!(
                    "the view {:?} of `{artifact}` is selected; select its design first",
                    new.view
                ));
            }
            let new = Version {
                view: name.into(),
                source: new.parent,
                ..new
            };
            Ok(Version {
                baseline: next_baseline(&new, all),
                ..new
            })
        })
    }

    /// The latest version of each derived view whose design has changed since.
    pub fn stale_views(&self) -> Result<Vec<Version>> {
        let condition = "id IN (SELECT max(id) FROM versions WHERE source IS NOT NULL GROUP BY artifact, alternative, view)
            AND (SELECT text FROM versions AS old WHERE old.id = versions.source) != (
                SELECT text FROM versions AS new WHERE source IS NULL AND new.artifact = versions.artifact AND new.alternative = versions.alternative
                ORDER BY id IN (SELECT version FROM selected) DESC, id DESC LIMIT 1
            )";
        find(&self.connection, condition, [])
    }

    /// The requests that put a version in the product, with those of its files that the product has since let go.
    fn recall(&self, version: &Version) -> Result<Vec<Request>> {
        let query = "SELECT subject, content, max(revision) FROM requests JOIN changes ON change = id
            WHERE verb = 'attach' AND revision <= ?1 AND subject NOT IN (SELECT name FROM files) GROUP BY subject";
        let attach = |row: &Row| Ok((row.get::<_, String>(0)?, row.get::<_, Vec<u8>>(1)?));
        let mut files = rows(&self.connection, query, [version.made], attach)?;
        files.retain(|file| version.text.contains(&Value::from(&*file.0).to_string()));
        let files = files.into_iter().map(|(name, content)| Request::Attach {
            name,
            content: content.into(),
        });
        Ok(files
            .chain([Request::Replace {
                name: version.artifact.clone(),
                text: version.text.clone(),
            }])
            .collect())
    }

    /// Commits the change that puts a version back in the product. It is refused if that would break anything.
    pub fn select(&mut self, id: u64) -> Result<Outcome> {
        let version = self.version(id)?;
        let message = format!("select {} {version}", version.artifact);
        Ok(self
            .submit(self.recall(&version)?, &message, true, Some(id))?
            .1)
    }

    /// The product as it would be with a version in it, whatever that breaks. [`Product::compare`] takes two of these.
    pub fn product_with(&self, id: u64) -> Result<Product> {
        let mut product = self.product.clone();
        product.force(self.recall(&self.version(id)?)?)?;
        Ok(product)
    }
}

fn next_baseline(new: &Version, all: &[Version]) -> u64 {
    let line = all
        .iter()
        .filter(|old| (&old.alternative, &old.view) == (&new.alternative, &new.view));
    line.map(|old| old.baseline + 1).max().unwrap_or(0)
}
