//! A product and the file that holds it.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use locule_product::{Outcome, Product, Request, Snapshot, Types};
use rusqlite::{Connection, Transaction, TransactionBehavior};

use crate::{Error, Record, Result, Status, file, log, tables, versions};

/// An open product database. Each process, or thread, opens its own.
///
/// It holds the product as of one revision, and locks the file only while it reads or writes. A change is on the disk
/// when the call that makes it returns.
pub struct Database {
    pub(crate) connection: Connection,
    types: Types,
    pub(crate) product: Product,
    pub(crate) revision: i64,
    author: String,
}

fn listed(subjects: impl Iterator<Item = impl ToString>) -> String {
    let names: BTreeSet<String> = subjects.map(|subject| subject.to_string()).collect();
    if names.is_empty() {
        "the product".into()
    } else {
        names.into_iter().take(5).collect::<Vec<_>>().join(", ")
    }
}

/// Locks the file for writing, unless it has moved on from `revision`.
pub(crate) fn lock(connection: &mut Connection, revision: i64) -> Result<Transaction<'_>> {
    let writing = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let latest = tables::revision(&writing)?;
    if latest != revision {
        let what = listed(
            log::records(&writing, "revision > ?1", revision)?
                .iter()
                .flat_map(Record::subjects),
        );
        return Err(Error::Stale {
            seen: revision as u64,
            latest: latest as u64,
            what,
        });
    }
    Ok(writing)
}

impl Database {
    /// Makes a file with `product` as its revision 1. It refuses a name that is taken.
    pub fn create(path: impl AsRef<Path>, product: Product, author: &str) -> Result<Self> {
        file::create(path.as_ref(), |connection| {
            let Snapshot { text, files, .. } = product.snapshot();
            let files = files
                .into_iter()
                .map(|(name, content)| Request::Attach { name, content });
            log::append(
                connection,
                [author, "created"],
                0,
                Some(1),
                &files.chain([Request::Add(text)]).collect::<Vec<_>>(),
            )?;
            versions::record(connection, 1, &product, "created", None)?;
            tables::write(connection, 1, &product)
        })?;
        let connection = file::open(path.as_ref())?;
        Ok(Self {
            connection,
            types: product.types().clone(),
            product,
            revision: 1,
            author: author.into(),
        })
    }

    /// Opens a file. Features of an embedder's type can be read and built on, but not changed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, Types::default())
    }

    /// Opens a file whose features may be of these types.
    pub fn open_with(path: impl AsRef<Path>, types: Types) -> Result<Self> {
        let connection = file::open(path.as_ref())?;
        let mut database = Self {
            connection,
            types,
            product: Product::new(),
            revision: -1,
            author: String::new(),
        };
        database.refresh().map(|_| database)
    }

    /// Names who makes, accepts and rejects changes from now on.
    pub fn set_author(&mut self, author: impl Into<String>) {
        self.author = author.into();
    }

    /// The product as of [`revision`](Self::revision).
    pub fn product(&self) -> &Product {
        &self.product
    }

    /// The revision that was last read or written. Each change that is made adds one.
    pub fn revision(&self) -> u64 {
        self.revision as u64
    }

    /// Reads what others have committed, and says whether there was anything.
    pub fn refresh(&mut self) -> Result<bool> {
        let reading = self.connection.transaction()?;
        if tables::revision(&reading)? == self.revision {
            return Ok(false);
        }
        let (revision, snapshot) = tables::read(&reading)?;
        drop(reading);
        (self.product, self.revision) = (Product::restore(snapshot, self.types.clone())?, revision);
        Ok(true)
    }

    /// Every change, the oldest first.
    pub fn history(&self) -> Result<Vec<Record>> {
        log::records(&*self.connection.unchecked_transaction()?, "id > ?1", 0)
    }

    /// The published changes that wait to be accepted or rejected.
    pub fn pending(&self) -> Result<Vec<Record>> {
        log::records(
            &*self.connection.unchecked_transaction()?,
            "id > ?1 AND status = 'published'",
            0,
        )
    }

    /// Locks the file, applies `requests` if the revision is still ours, and has `record` write. The product keeps
    /// the change only if it is to be `kept`, and all went well.
    fn write<T>(
        &mut self,
        requests: &[Request],
        kept: bool,
        record: impl FnOnce(&Transaction, &Product, &Outcome) -> Result<T>,
    ) -> Result<(T, Outcome)> {
        let (writing, latest) = (lock(&mut self.connection, self.revision)?, self.revision);
        let outcome = self.product.apply(requests.iter().cloned())?;
        let written = record(&writing, &self.product, &outcome).and_then(|result| {
            kept.then(|| tables::write(&writing, latest + 1, &self.product))
                .transpose()?;
            Ok(writing.commit().map(|()| result)?)
        });
        if kept && written.is_ok() {
            self.revision += 1
        } else {
            _ = self.product.undo()
        }
        Ok((written?, outcome))
    }

    /// `selected` is the version that the requests bring back, if they do.
    pub(crate) fn submit(
        &mut self,
        requests: Vec<Request>,
        message: &str,
        kept: bool,
        selected: Option<u64>,
    ) -> Result<(i64, Outcome)> {
        let (author, base) = (self.author.clone(), self.revision);
        self.write(&requests, kept, |writing, product, outcome| {
            kept.then(|| versions::record(writing, base + 1, product, message, selected))
                .transpose()?;
            let change = log::append(
                writing,
                [&author, message],
                base,
                kept.then_some(base + 1),
                &requests,
            )?;
            log::write_effects(writing, change, outcome).map(|()| change)
        })
    }

    /// Makes a change. It is [`Stale`](Error::Stale) if anyone has committed since the last
    /// [`refresh`](Self::refresh).
    pub fn commit(
        &mut self,
        requests: impl IntoIterator<Item = Request>,
        message: &str,
    ) -> Result<Outcome> {
        Ok(self
            .submit(requests.into_iter().collect(), message, true, None)?
            .1)
    }

    /// Checks a change, and leaves it for someone to accept or reject. Returns its number, and what it would do.
    pub fn publish(
        &mut self,
        requests: impl IntoIterator<Item = Request>,
        message: &str,
    ) -> Result<(u64, Outcome)> {
        self.submit(requests.into_iter().collect(), message, false, None)
            .map(|(change, outcome)| (change as u64, outcome))
    }

    /// Makes a published change. It is [`Stale`](Error::Stale) if something that it touches has changed since it
    /// was published, and then goes on waiting to be rejected.
    pub fn accept(&mut self, change: u64, reason: &str) -> Result<Outcome> {
        let found = log::records(
            &self.connection,
            "id = ?1 AND status = 'published'",
            change as i64,
        )?;
        let published = found.first().ok_or(Error::NotPending(change))?;
        let ours: BTreeSet<&str> = published.subjects().collect();
        let within = |path: &str, owner: &str| {
            path.strip_prefix(owner)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        for later in log::records(&self.connection, "revision > ?1", published.base as i64)? {
            let mut both = later
                .subjects()
                .filter(|theirs| {
                    ours.iter()
                        .any(|one| within(one, theirs) || within(theirs, one))
                })
                .peekable();
            if both.peek().is_some() {
                return Err(Error::Stale {
                    seen: published.base,
                    latest: later.revision.unwrap_or(0),
                    what: listed(both),
                });
            }
        }
        let (judge, revision) = (self.author.clone(), self.revision + 1);
        let record = |writing: &Transaction, product: &Product, outcome: &Outcome| {
            versions::record(writing, revision, product, &published.message, None)?;
            decide(
                writing,
                change,
                Status::Accepted,
                Some(revision),
                [&judge, reason],
            )?;
            log::write_effects(writing, change as i64, outcome)
        };
        Ok(self.write(&published.requests, true, record)?.1)
    }

    /// Turns a published change down.
    pub fn reject(&mut self, change: u64, reason: &str) -> Result<()> {
        if reason.trim().is_empty() {
            return Err(Error::NoReason);
        }
        decide(
            &self.connection,
            change,
            Status::Rejected,
            None,
            [&self.author, reason],
        )
    }
}

fn decide(
    connection: &Connection,
    change: u64,
    status: Status,
    revision: Option<i64>,
    [judge, reason]: [&str; 2],
) -> Result<()> {
    let update = "UPDATE changes SET status = ?, revision = ?, judge = ?, reason = ? WHERE id = ? AND status = 'published'";
    let rows = connection.execute(
        update,
        (status.name(), revision, judge, reason, change as i64),
    )?;
    (rows == 1).then_some(()).ok_or(Error::NotPending(change))
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database")
            .field("path", &self.connection.path())
            .field("revision", &self.revision)
            .finish()
    }
}
