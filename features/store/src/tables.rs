//! Writes a product into its tables, and reads it back.

use std::collections::HashMap;

use locule_cells::{CellId, Geometry, Model};
use locule_product::{Product, Snapshot, Value};
use rusqlite::{Connection, params};

use crate::{Error, Result};

/// SQLite checks its own structure, but not what a row holds.
fn checksum(revision: i64, snapshot: &Snapshot) -> u32 {
    let fired = snapshot
        .fired
        .iter()
        .flat_map(|(rule, fact)| [rule.as_bytes(), fact.as_bytes()]);
    let files = snapshot
        .files
        .iter()
        .flat_map(|(name, content)| [name.as_bytes(), content]);
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&revision.to_be_bytes());
    for part in [snapshot.text.as_bytes(), snapshot.types.as_bytes()]
        .into_iter()
        .chain(fired)
        .chain(files)
    {
        hasher.update(&(part.len() as u64).to_be_bytes());
        hasher.update(part);
    }
    hasher.finalize()
}

pub(crate) fn rows<T>(
    connection: &Connection,
    query: &str,
    values: impl rusqlite::Params,
    read: impl FnMut(&rusqlite::Row) -> rusqlite::Result<T>,
) -> Result<Vec<T>> {
    Ok(connection
        .prepare_cached(query)?
        .query_map(values, read)?
        .collect::<rusqlite::Result<_>>()?)
}

pub(crate) fn revision(connection: &Connection) -> Result<i64> {
    Ok(connection.query_one("SELECT revision FROM product", [], |row| row.get(0))?)
}

/// Has to run within a transaction, so that all of it is of one revision.
pub(crate) fn read(connection: &Connection) -> Result<(i64, Snapshot)> {
    let (revision, text, types, sum): (i64, String, String, u32) = connection.query_one(
        "SELECT revision, text, types, checksum FROM product",
        [],
        |row| row.try_into(),
    )?;
    let mut snapshot = Snapshot::of_text(text);
    snapshot.types = types;
    snapshot.fired = rows(
        connection,
        "SELECT rule, fact FROM fired ORDER BY rule, fact",
        [],
        |row| row.try_into(),
    )?;
    let file = |row: &rusqlite::Row| Ok((row.get(0)?, row.get::<_, Vec<u8>>(1)?.into()));
    snapshot.files = rows(
        connection,
        "SELECT name, content FROM files ORDER BY name",
        [],
        file,
    )?;
    let changed = || Error::Damaged("the product does not match its checksum".into());
    (checksum(revision, &snapshot) == sum)
        .then_some((revision, snapshot))
        .ok_or_else(changed)
}

fn number(value: &Value) -> Option<f64> {
    value.quantity().ok().map(|quantity| quantity.value)
}

fn lower(name: impl std::fmt::Debug) -> String {
    format!("{name:?}").to_lowercase()
}

fn write_cells(connection: &Connection, model: &Model) -> Result<()> {
    connection.execute_batch("DELETE FROM cells; DELETE FROM owners; DELETE FROM boundaries")?;
    let (cells, statement) = (model.cells(), |text| connection.prepare_cached(text));
    let ids: HashMap<CellId, i64> = cells.ids().into_iter().zip(1..).collect();
    let mut add_cell = statement("INSERT INTO cells VALUES (?, ?, ?, ?)")?;
    let mut add_owner = statement("INSERT INTO owners VALUES (?, ?)")?;
    let mut add_boundary = statement("INSERT OR IGNORE INTO boundaries VALUES (?, ?)")?;
    for cell in cells.iter() {
        let geometry = match cell.geometry() {
            Geometry::Point(_) => "point",
            Geometry::Curve(span) => span.curve.kind(),
            Geometry::Surface(surface) => surface.kind(),
            Geometry::Space => "space",
        };
        let id = ids[&cell.id()];
        add_cell.execute((id, cell.dim(), geometry, cell.measure()))?;
        cell.owners()
            .iter()
            .try_for_each(|owner| add_owner.execute((id, owner.name())).map(drop))?;
        cell.boundary()
            .iter()
            .try_for_each(|lower| add_boundary.execute((id, ids[&lower.id()])).map(drop))?;
    }
    Ok(())
}

fn write_features(connection: &Connection, product: &Product) -> Result<()> {
    connection.execute_batch("DELETE FROM features; DELETE FROM fields; DELETE FROM bodies")?;
    let (insert, mut bodies) = (
        |text, values: &[&dyn rusqlite::ToSql]| connection.prepare_cached(text)?.execute(values),
        0,
    );
    for (position, feature) in (1..).zip(product.features()) {
        let name = feature.name();
        insert(
            "INSERT INTO features VALUES (?, ?, ?, ?, ?)",
            params![
                name,
                feature.kind(),
                feature.view(),
                position,
                feature.rule()
            ],
        )?;
        for field in feature.fields() {
            let values = params![
                name,
                field.name,
                lower(field.role),
                field.value.to_string(),
                number(&field.value),
                field.formula
            ];
            insert("INSERT INTO fields VALUES (?, ?, ?, ?, ?, ?)", values)?;
        }
        for (body, nature) in feature.bodies() {
            bodies += 1;
            insert(
                "INSERT INTO bodies VALUES (?, ?, ?, ?)",
                params![body, name, bodies, lower(nature)],
            )?;
        }
    }
    Ok(())
}

/// Replaces all but the log.
pub(crate) fn write(connection: &Connection, revision: i64, product: &Product) -> Result<()> {
    connection.execute_batch(
        "DELETE FROM product; DELETE FROM files; DELETE FROM fired; DELETE FROM statements; DELETE FROM associations",
    )?;
    let (insert, snapshot) = (
        |text, values: &[&dyn rusqlite::ToSql]| connection.prepare_cached(text)?.execute(values),
        product.snapshot(),
    );
    insert(
        "INSERT INTO product VALUES (?, ?, ?, ?)",
        params![
            revision,
            snapshot.text,
            snapshot.types,
            checksum(revision, &snapshot)
        ],
    )?;
    for (name, content) in &snapshot.files {
        insert(
            "INSERT INTO files VALUES (?, ?)",
            params![name, &content[..]],
        )?;
    }
    for (rule, fact) in &snapshot.fired {
        insert("INSERT INTO fired VALUES (?, ?)", params![rule, fact])?;
    }
    for entry in product.entries() {
        let value = (entry.kind == "parameter")
            .then(|| product.value(&entry.name).ok())
            .flatten();
        let (text, number) = (
            value.as_ref().map(Value::to_string),
            value.as_ref().and_then(number),
        );
        insert(
            "INSERT INTO statements VALUES (?, ?, ?, ?, ?, ?, ?)",
            params![
                entry.kind, entry.name, entry.view, entry.text, entry.rule, text, number
            ],
        )?;
    }
    let reasons = product.associations();
    for (reason, ground) in reasons
        .iter()
        .flat_map(|reason| reason.grounds.iter().map(move |ground| (reason, *ground)))
    {
        let ground = &reasons[ground];
        insert(
            "INSERT INTO associations VALUES (?, ?, ?, ?)",
            params![reason.kind, reason.subject, ground.kind, ground.subject],
        )?;
    }
    write_features(connection, product)?;
    write_cells(connection, product.model())
}
