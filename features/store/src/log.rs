//! The log of changes.

use locule_product::{Outcome, Request};
use rusqlite::{Connection, Row};

use crate::tables::rows;
use crate::{Error, Result};

/// What became of a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Its author made it.
    Committed,
    /// It waits for someone to accept or reject it.
    Published,
    /// It was published, and then made.
    Accepted,
    /// It was published, and then turned down.
    Rejected,
}

impl Status {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        ["committed", "published", "accepted", "rejected"][self as usize]
    }
}

/// One thing that a change did, or would do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The name or the path of what changed.
    pub subject: String,
    /// `added`, `removed`, `reshaped` or `changed`.
    pub effect: String,
    /// The value before, if a value changed.
    pub old: Option<String>,
    /// The value after.
    pub new: Option<String>,
}

/// A change in the log.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// Its number.
    pub id: u64,
    /// When it was committed or published, in UTC, as `2026-01-31T12:00:00Z`.
    pub time: String,
    /// Who made it.
    pub author: String,
    /// Why.
    pub message: String,
    /// The revision that it was made on.
    pub base: u64,
    /// What became of it.
    pub status: Status,
    /// The revision that it led to.
    pub revision: Option<u64>,
    /// Who accepted or rejected it.
    pub judge: Option<String>,
    /// Why they did.
    pub reason: Option<String>,
    /// What was asked.
    pub requests: Vec<Request>,
    /// What followed.
    pub effects: Vec<Effect>,
}

pub(crate) fn write_effects(connection: &Connection, change: i64, outcome: &Outcome) -> Result<()> {
    connection.execute("DELETE FROM effects WHERE change = ?", [change])?;
    let mut insert = connection.prepare_cached("INSERT INTO effects VALUES (?, ?, ?, ?, ?)")?;
    for value in &outcome.values {
        insert.execute((
            change,
            &value.path,
            "changed",
            format!("{:#}", value.old),
            format!("{:#}", value.new),
        ))?;
    }
    for (effect, subjects) in [
        ("added", &outcome.added),
        ("removed", &outcome.removed),
        ("reshaped", &outcome.reshaped),
    ] {
        subjects.iter().try_for_each(|subject| {
            insert
                .execute((change, subject, effect, None::<&str>, None::<&str>))
                .map(drop)
        })?;
    }
    Ok(())
}

/// Appends a change that has led to `revision`, or with none one that is published. Returns its number.
pub(crate) fn append(
    connection: &Connection,
    [author, message]: [&str; 2],
    base: i64,
    revision: Option<i64>,
    requests: &[Request],
) -> Result<i64> {
    let status = if revision.is_some() {
        Status::Committed
    } else {
        Status::Published
    };
    let values = (author, message, base, status.name(), revision);
    connection.execute(
        "INSERT INTO changes (author, message, base, status, revision) VALUES (?, ?, ?, ?, ?)",
        values,
    )?;
    let change = connection.last_insert_rowid();
    for (position, request) in (1..).zip(requests) {
        let (verb, subject, text, content) = match request {
            Request::Add(text) => ("add", None, Some(text), None),
            Request::Set { path, formula } => ("set", Some(path), Some(formula), None),
            Request::Replace { name, text } => ("replace", Some(name), Some(text), None),
            Request::Remove(name) => ("remove", Some(name), None, None),
            Request::Move { name, before } => ("move", Some(name), before.as_ref(), None),
            Request::Attach { name, content } => ("attach", Some(name), None, Some(&content[..])),
            _ => {
                return Err(locule_product::Error::Request(format!(
                    "the log cannot hold {request:?}"
                ))
                .into());
            }
        };
        connection.execute(
            "INSERT INTO requests VALUES (?, ?, ?, ?, ?, ?)",
            (change, position, verb, subject, text, content),
        )?;
    }
    Ok(change)
}

fn request(row: &Row) -> rusqlite::Result<Request> {
    Ok(match row.get_ref(0)?.as_str()? {
        "add" => Request::Add(row.get(2)?),
        "set" => Request::Set {
            path: row.get(1)?,
            formula: row.get(2)?,
        },
        "replace" => Request::Replace {
            name: row.get(1)?,
            text: row.get(2)?,
        },
        "remove" => Request::Remove(row.get(1)?),
        "move" => Request::Move {
            name: row.get(1)?,
            before: row.get(2)?,
        },
        _ => Request::Attach {
            name: row.get(1)?,
            content: row.get::<_, Vec<u8>>(3)?.into(),
        },
    })
}

/// The changes that meet `condition`, in which `?1` is `value`.
pub(crate) fn records(
    connection: &Connection,
    condition: &'static str,
    value: i64,
) -> Result<Vec<Record>> {
    let record = |row: &Row| {
        let statuses = [
            Status::Committed,
            Status::Published,
            Status::Accepted,
            Status::Rejected,
        ];
        let status: String = row.get("status")?;
        Ok(Record {
            id: row.get::<_, i64>("id")? as u64,
            time: row.get("time")?,
            author: row.get("author")?,
            message: row.get("message")?,
            base: row.get::<_, i64>("base")? as u64,
            status: statuses
                .into_iter()
                .find(|known| known.name() == status)
                .ok_or(rusqlite::Error::InvalidQuery)?,
            revision: row
                .get::<_, Option<i64>>("revision")?
                .map(|revision| revision as u64),
            judge: row.get("judge")?,
            reason: row.get("reason")?,
            requests: Vec::new(),
            effects: Vec::new(),
        })
    };
    let effect = |row: &Row| {
        Ok(Effect {
            subject: row.get(0)?,
            effect: row.get(1)?,
            old: row.get(2)?,
            new: row.get(3)?,
        })
    };
    let filled = |record: Record| {
        let id = [record.id as i64];
        let requests = rows(
            connection,
            "SELECT verb, subject, text, content FROM requests WHERE change = ? ORDER BY position",
            id,
            request,
        )?;
        let effects = rows(
            connection,
            "SELECT subject, effect, old, new FROM effects WHERE change = ? ORDER BY rowid",
            id,
            effect,
        )?;
        Ok::<_, Error>(Record {
            requests,
            effects,
            ..record
        })
    };
    rows(
        connection,
        &format!("SELECT * FROM changes WHERE {condition} ORDER BY id"),
        [value],
        record,
    )?
    .into_iter()
    .map(filled)
    .collect()
}

impl Record {
    /// The names and the paths that it sets, removes or has an effect on.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = &str> {
        let named = self.requests.iter().filter_map(|request| match request {
            Request::Set { path: name, .. }
            | Request::Remove(name)
            | Request::Move { name, .. }
            | Request::Replace { name, .. } => Some(name.trim()),
            _ => None,
        });
        named.chain(
            self.effects
                .iter()
                .filter(|effect| effect.effect != "reshaped")
                .map(|effect| &*effect.subject),
        )
    }
}
