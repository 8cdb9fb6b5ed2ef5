//! Finds the entities of an ISO 10303-21 file.
//!
//! One pass drops comments, line ends and spaces, puts keywords in upper case, and notes where each entity
//! is. An entity's arguments are split only if it is needed, and most of a file's are not.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::entity::Entity;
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
    schema: Option<Entry>,
    work: AtomicUsize,
}

fn error(line: u32, problem: impl Into<String>) -> Error {
    Error::Content {
        line: line as usize,
        problem: problem.into(),
    }
}

struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    line: u32,
    text: Vec<u8>,
}

impl Scanner<'_> {
    /// The next byte that is not part of a line end, which may fall anywhere.
    #[inline]
    fn next(&mut self) -> Option<u8> {
        loop {
            let byte = *self.bytes.get(self.at)?;
            self.at += 1;
            match byte {
                b'\n' => self.line += 1,
                b'\r' => self.line += u32::from(self.bytes.get(self.at) != Some(&b'\n')),
                _ => return Some(byte),
            }
        }
    }

    fn cut_short(&self, what: &str, line: u32) -> Error {
        error(
            self.line,
            format!("the file ends inside {what} that begins on line {line}; it is truncated"),
        )
    }

    fn string(&mut self) -> Result<()> {
        let line = self.line;
        self.text.push(b'\'');
        loop {
            let byte = self
                .next()
                .ok_or_else(|| self.cut_short("a string", line))?;
            self.text.push(byte);
            if byte == b'\'' {
                return Ok(());
            }
        }
    }

    fn comment(&mut self) -> Result<()> {
        let (line, mut last) = (self.line, 0);
        loop {
            let byte = self
                .next()
                .ok_or_else(|| self.cut_short("a comment", line))?;
            if (std::mem::replace(&mut last, byte), byte) == (b'*', b'/') {
                return Ok(());
            }
        }
    }

    /// Appends the next statement without its semicolon, and returns the line that it begins on.
    fn statement(&mut self) -> Result<u32> {
        let (start, mut line, mut depth, mut spaced) = (self.text.len(), self.line, 0u32, false);
        loop {
            let Some(byte) = self.next() else {
                return Err(match self.text.len() > start {
                    true => self.cut_short("a statement", line),
                    false => error(
                        self.line,
                        "the file ends before END-ISO-10303-21; it is truncated",
                    ),
                });
            };
            if self.text.len() == start {
                line = self.line;
            }
            match byte {
                b' ' | b'\t' | 0x0b | 0x0c => {
                    spaced = true;
                    continue;
                }
                b'/' if self.bytes.get(self.at) == Some(&b'*') => {
                    self.at += 1;
                    self.comment()?;
                    continue;
                }
                b'\'' => self.string()?,
                b';' if depth == 0 => return Ok(line),
                b';' => return Err(error(self.line, "a bracket is not closed")),
                b'(' | b')' => {
                    depth = (if byte == b'(' {
                        depth.checked_add(1)
                    } else {
                        depth.checked_sub(1)
                    })
                    .ok_or_else(|| error(self.line, "a bracket is closed that was not opened"))?;
                    self.text.push(byte);
                }
                b'0'..=b'9'
                    if spaced
                        && self.text[start..]
                            .last()
                            .is_some_and(|last| matches!(last, b'0'..=b'9' | b'.')) =>
                {
                    return Err(error(self.line, "two numbers have no comma between them"));
                }
                0x21..=0x7e => self.text.push(byte.to_ascii_uppercase()),
                _ => {
                    return Err(error(
                        self.line,
                        format!("byte {byte:#04x} cannot stand outside a string"),
                    ));
                }
            }
            spaced = false;
        }
    }
}

/// The number in `#123`.
pub(super) fn reference(text: &[u8]) -> Option<u32> {
    let digits = text
        .strip_prefix(b"#")
        .filter(|digits| !digits.is_empty())?;
    digits.iter().try_fold(0u32, |id, digit| {
        id.checked_mul(10)?
            .checked_add(char::from(*digit).to_digit(10)?)
    })
}

/// Whether `bytes` begin as a STEP file does.
pub(super) fn is_step(bytes: &[u8]) -> bool {
    let mut scanner = Scanner {
        bytes: &bytes[..bytes.len().min(1 << 16)],
        at: 0,
        line: 1,
        text: Vec::new(),
    };
    scanner.statement().is_ok() && scanner.text == b"ISO-10303-21"
}

impl Table {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        if !is_step(bytes) {
            return Err(error(
                1,
                "this is not a STEP file: it does not begin with ISO-10303-21;",
            ));
        }
        let mut scanner = Scanner {
            bytes,
            at: 0,
            line: 1,
            text: Vec::with_capacity(bytes.len()),
        };
        let (mut entries, mut schema, mut in_data) = (Vec::new(), None, false);
        loop {
            let start = scanner.text.len();
            let line = scanner.statement()?;
            let (statement, end) = (&scanner.text[start..], scanner.text.len() as u32);
            match statement {
                b"END-ISO-10303-21" => break,
                b"ENDSEC" => in_data = false,
                b"" => {}
                _ if in_data => {
                    let split = statement.iter().position(|byte| *byte == b'=');
                    let named = split.and_then(|split| {
                        Some((reference(&statement[..split])?, start + split + 1))
                    });
                    let (id, start) = named.filter(|_| statement.ends_with(b")")).ok_or_else(|| {
                        error(line, format!("expected an entity, as in #1=NAME(...), with a number up to {}", u32::MAX))
                    })?;
                    entries.push(Entry {
                        id,
                        line,
                        start: start as u32,
                        end,
                    });
                }
                _ if statement.starts_with(b"FILE_SCHEMA(") => {
                    schema = Some(Entry {
                        id: 0,
                        line,
                        start: start as u32,
                        end,
                    })
                }
                _ => in_data = statement == b"DATA" || statement.starts_with(b"DATA("),
            }
        }
        entries.sort_by_key(|entry| entry.id);
        if let Some([first, again]) = entries.array_windows().find(|[a, b]| a.id == b.id) {
            return Err(error(
                again.line,
                format!("#{} is already defined on line {}", again.id, first.line),
            ));
        }
        Ok(Self {
            text: scanner.text,
            entries,
            schema,
            work: AtomicUsize::new(0),
        })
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

    /// The header's `FILE_SCHEMA`.
    pub fn schema(&self) -> Option<Entity<'_>> {
        self.schema.as_ref().map(|entry| self.entity(entry))
    }

    /// Counts work, in bytes read. False once there has been more than any honest file of this size needs.
    pub fn affords(&self, work: usize) -> bool {
        self.work.fetch_add(work, Relaxed) + work <= MOST_READINGS * self.text.len() + (1 << 24)
    }
}
