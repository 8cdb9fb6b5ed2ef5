//! Opens a file only once it is known to be ours, and makes one whole or not at all.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, ffi};

use crate::{Error, Result};

/// The version of the schema, kept in SQLite's `user_version`.
pub(crate) const VERSION: i64 = 1;

/// "Locu", kept in SQLite's `application_id`.
const APPLICATION: i64 = 0x4c6f_6375;

/// How long to wait for another process to finish writing.
const PATIENCE: Duration = Duration::from_secs(60);

const SCHEMA: &str = include_str!("schema.sql");

fn connect(path: &Path, flags: OpenFlags) -> rusqlite::Result<Connection> {
    let connection = Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(PATIENCE)?;
    connection.pragma_update(None, "trusted_schema", false)?;
    Ok(connection)
}

fn marks(connection: &Connection) -> rusqlite::Result<[i64; 2]> {
    let read = |name| connection.pragma_query_value(None, name, |row| row.get(0));
    Ok([read("application_id")?, read("user_version")?])
}

fn vet([application, version]: [i64; 2]) -> Result<()> {
    match version {
        _ if application != APPLICATION => Err(Error::Foreign),
        1..=VERSION => Ok(()),
        ..=0 => Err(Error::Damaged("it has no version".into())),
        _ => Err(Error::Newer(version)),
    }
}

/// Whether the file, or one that is read as it lies on the disk, bears our marks.
fn marks_of(path: &Path) -> Result<[i64; 2]> {
    match connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY).and_then(|connection| marks(&connection))
    {
        // A writer died, and only another can roll its journal back. That would change a file that may not be ours.
        // No process holds a lock now, so closing the file drops none.
        Err(error)
            if error.sqlite_error().is_some_and(|error| {
                error.extended_code.get() == ffi::SQLITE_READONLY_ROLLBACK
            }) =>
        {
            let mut header = [0; 72];
            std::fs::File::open(path)?
                .read_exact(&mut header)
                .map_err(|_| Error::Foreign)?;
            Ok([68, 60]
                .map(|at| i32::from_be_bytes(std::array::from_fn(|k| header[at + k])).into()))
        }
        marks => Ok(marks?),
    }
}

pub(crate) fn open(path: &Path) -> Result<Connection> {
    // A full path is never one of SQLite's special names.
    let path = &std::path::absolute(path)?;
    if !path.metadata()?.is_file() {
        return Err(Error::Foreign);
    }
    vet(marks_of(path)?)?;
    let connection = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    connection.pragma_update(None, "synchronous", "EXTRA")?;
    vet(marks(&connection)?)?;
    let verdict: String =
        connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(Error::Damaged(verdict.replace('\n', " ")));
    }
    for table in SCHEMA
        .split("CREATE TABLE ")
        .skip(1)
        .filter_map(|rest| rest.split(' ').next())
    {
        connection.prepare(&format!("SELECT * FROM {table}"))?;
    }
    Ok(connection)
}

/// Fills a new file beside `path` and then gives it that name, unless the name is taken.
pub(crate) fn create(path: &Path, fill: impl FnOnce(&Connection) -> Result<()>) -> Result<()> {
    let path = std::path::absolute(path)?;
    let new = tempfile::Builder::new()
        .prefix(".locule-")
        .make_in(path.parent().unwrap_or(&path), |path| {
            std::fs::File::create_new(path)
        });
    let new = new?.into_temp_path();
    let connection = connect(&new, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    connection.execute_batch(&format!(
        "BEGIN; PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {VERSION}; {SCHEMA}"
    ))?;
    fill(&connection)?;
    connection.execute_batch("COMMIT")?;
    drop(connection);
    new.persist_noclobber(path)
        .map_err(|error| error.error.into())
}
