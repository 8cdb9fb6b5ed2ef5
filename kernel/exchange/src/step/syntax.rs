//! Finds the entities of an ISO 10303-21 file.
//!
//! One pass tidies the text and notes where each entity is. An entity's arguments are split only if
//! it is needed, and most of a file's are not.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::entity::Entity;
use super::scanner::Scanner;
use super::short_names;
use crate::{Error, Result};

/// How many times over a file may be read by following its references. Real ones need about three.
const MOST_READINGS: usize = 50;

#[derive(Clone, Copy)]
struct Entry {
    id: u32,
    line: u32,
    start: u32,
    end: u32,
}

pub(super) struct Table {
    text: Vec<u8>,
    /// By ascending id.
    entries: Vec<Entry>,
    /// Each number that is too large for an id, with the id that stands for it. Both ascend.
    aliases: Vec<(u64, u32)>,
    /// Its index among the files of one reading.
    pub source: usize,
    schema: Option<Entry>,
    work: AtomicUsize,
}

pub(super) fn error(line: u32, problem: impl Into<String>) -> Error {
    Error::Content {
        line: line as usize,
        problem: problem.into(),
    }
}

/// The number in `#123`.
pub(super) fn reference(text: &[u8]) -> Option<u64> {
    let digits = text
        .strip_prefix(b"#")
        .filter(|digits| !digits.is_empty())?;
    digits.iter().try_fold(0u64, |number, digit| {
        number
            .checked_mul(10)?
            .checked_add(char::from(*digit).to_digit(10)?.into())
    })
}

/// Whether `bytes` begin as a STEP file does.
pub(super) fn is_step(bytes: &[u8]) -> bool {
    let mut scanner = Scanner::new(&bytes[..bytes.len().min(1 << 16)]);
    scanner.statement().is_ok() && scanner.text == b"ISO-10303-21"
}

/// The number of the entity that a statement of the data defines, and the entity's own text.
///
/// A *scope* puts other entities between the two, as in `#1=&SCOPE #2=A(); ENDSCOPE /#2/ B();`.
/// Numbers are unique in the whole file, so only the owners of the open `scopes` need be kept.
fn definition<'t>(mut statement: &'t [u8], scopes: &mut Vec<u64>) -> Option<(u64, &'t [u8])> {
    loop {
        if let Some(mut rest) = statement.strip_prefix(b"ENDSCOPE") {
            if let Some(exports) = rest.strip_prefix(b"/") {
                rest = &exports[exports.iter().position(|byte| *byte == b'/')? + 1..];
            }
            return Some((scopes.pop()?, rest));
        }
        let split = statement.iter().position(|byte| *byte == b'=')?;
        let (number, rest) = (reference(&statement[..split])?, &statement[split + 1..]);
        let Some(inner) = rest.strip_prefix(b"&SCOPE") else {
            return Some((number, rest));
        };
        scopes.push(number);
        statement = inner;
    }
}

/// Finds the entity in the last statement of `text`, which begins at `start`, and spells out its
/// short names. Returns its number, and where its own text begins.
fn last_entity(text: &mut Vec<u8>, start: usize, scopes: &mut Vec<u64>) -> Option<(u64, usize)> {
    let (number, entity) = definition(&text[start..], scopes)?;
    if !entity.ends_with(b")") {
        return None;
    }
    let start = text.len() - entity.len();
    if let Some(full) = short_names::expanded(entity) {
        text.truncate(start);
        text.extend(full);
    }
    Some((number, start))
}

fn defined_twice(number: u64, first: &Entry, again: &Entry) -> Error {
    error(
        again.line,
        format!("#{number} is already defined on line {}", first.line),
    )
}

impl Table {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        if !is_step(bytes) {
            return Err(error(
                1,
                "this is not a STEP file: it does not begin with ISO-10303-21;",
            ));
        }
        let mut scanner = Scanner::new(bytes);
        let (mut entries, mut large, mut scopes) = (Vec::new(), Vec::new(), Vec::new());
        let (mut schema, mut in_data) = (None, false);
        loop {
            let start = scanner.text.len();
            let line = scanner.statement()?;
            let entry = |id: u32, start: usize, text: &[u8]| -> Result<Entry> {
                let end = u32::try_from(text.len()).map_err(|_| Error::TooLarge)?;
                let start = start as u32;
                Ok(Entry {
                    id,
                    line,
                    start,
                    end,
                })
            };
            match &scanner.text[start..] {
                b"END-ISO-10303-21" | b"ENDSEC" if let Some(owner) = scopes.last() => {
                    return Err(error(
                        line,
                        format!("the scope of #{owner} has no ENDSCOPE"),
                    ));
                }
                b"END-ISO-10303-21" => break,
                b"ENDSEC" => in_data = false,
                b"" => {}
                _ if in_data => {
                    let Some((number, start)) = last_entity(&mut scanner.text, start, &mut scopes)
                    else {
                        let form = "expected an entity, as in #1=NAME(...)";
                        return Err(error(
                            line,
                            format!("{form}, with a number up to {}", u64::MAX),
                        ));
                    };
                    match u32::try_from(number) {
                        Ok(id) => entries.push(entry(id, start, &scanner.text)?),
                        Err(_) => large.push((number, entry(0, start, &scanner.text)?)),
                    }
                }
                header if header.starts_with(b"FILE_SCHEMA(") => {
                    schema = Some(entry(0, start, &scanner.text)?);
                }
                other => in_data = other == b"DATA" || other.starts_with(b"DATA("),
            }
        }
        entries.sort_by_key(|entry| entry.id);
        if let Some([first, again]) = entries.array_windows().find(|[a, b]| a.id == b.id) {
            return Err(defined_twice(again.id.into(), first, again));
        }
        let mut table = Self {
            text: scanner.text,
            entries,
            aliases: Vec::new(),
            source: 0,
            schema,
            work: AtomicUsize::new(0),
        };
        table.add_large(large)?;
        Ok(table)
    }

    /// Adds the entities whose numbers need more than 32 bits, under the highest ids that are free.
    fn add_large(&mut self, mut large: Vec<(u64, Entry)>) -> Result<()> {
        if large.is_empty() {
            return Ok(());
        }
        large.sort_by_key(|(number, _)| *number);
        if let Some([first, again]) = large.array_windows().find(|[a, b]| a.0 == b.0) {
            return Err(defined_twice(again.0, &first.1, &again.1));
        }
        let mut id = u32::MAX;
        for (_, entry) in large.iter_mut().rev() {
            while self.get(id).is_some() {
                id -= 1;
            }
            entry.id = id;
            id -= 1;
        }
        for (number, entry) in large {
            self.aliases.push((number, entry.id));
            self.entries.push(entry);
        }
        self.entries.sort_by_key(|entry| entry.id);
        Ok(())
    }

    pub fn has_large_numbers(&self) -> bool {
        !self.aliases.is_empty()
    }

    /// The id for a number in the file, unless no entity can have that number.
    #[inline]
    pub fn id_of(&self, number: u64) -> Option<u32> {
        if let Ok(id) = u32::try_from(number) {
            return (self.number_of(id) == number).then_some(id);
        }
        let index = self.aliases.binary_search_by_key(&number, |alias| alias.0);
        Some(self.aliases[index.ok()?].1)
    }

    /// The number in the file for an id.
    #[inline]
    pub fn number_of(&self, id: u32) -> u64 {
        let index = self.aliases.binary_search_by_key(&id, |alias| alias.1);
        index.map_or(id.into(), |index| self.aliases[index].0)
    }

    fn entity(&self, entry: &Entry) -> Entity<'_> {
        Entity {
            table: self,
            id: entry.id,
            line: entry.line,
            text: &self.text[entry.start as usize..entry.end as usize],
        }
    }

    pub fn get(&self, id: u32) -> Option<Entity<'_>> {
        self.entries
            .binary_search_by_key(&id, |entry| entry.id)
            .ok()
            .map(|index| self.entity(&self.entries[index]))
    }

    pub fn iter(&self) -> impl Iterator<Item = Entity<'_>> {
        self.entries.iter().map(|entry| self.entity(entry))
    }

    /// The first name in the header's `FILE_SCHEMA`, in upper case and without its version.
    pub fn schema_name(&self) -> String {
        let first = |entry| {
            let [names] = self.entity(entry).arguments().ok()?;
            Some(names.list().ok()?.next()?.text())
        };
        let name = self.schema.as_ref().and_then(first).unwrap_or_default();
        name.split([' ', '{'])
            .next()
            .unwrap_or_default()
            .to_uppercase()
    }

    /// Counts work, in bytes read. False once there has been more than any honest file of this size needs.
    pub fn affords(&self, work: usize) -> bool {
        self.work.fetch_add(work, Relaxed) + work <= MOST_READINGS * self.text.len() + (1 << 24)
    }
}
