//! An entity and its arguments, read where they stand. Every error names the entity and its line.

use std::fmt::Display;

use smallvec::SmallVec;

use super::syntax::{Table, reference};
use crate::{Error, Result};

/// The longest chain of entities that only wrap another. A longer one goes round in a circle.
pub(super) const LONGEST_CHAIN: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub table: &'a Table,
    /// Its [`number`](Self::number), unless that is too large; then one that the file does not use.
    pub id: u32,
    pub line: u32,
    /// `NAME(...)`, or for a complex entity `(NAME(...)NAME(...))`.
    pub text: &'a [u8],
}

/// One argument of an entity, or one item of a list in it.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    owner: Entity<'a>,
    text: &'a [u8],
}

/// Splits `text` at each `mark` that is in no bracket and no string. A closing bracket stays with its piece.
pub(super) fn split(mut text: &[u8], mark: u8) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let (mut depth, mut quoted) = (0, false);
        let end = text.iter().position(|&byte| {
            quoted ^= byte == b'\'';
            depth += i64::from(!quoted && byte == b'(') - i64::from(!quoted && byte == b')');
            byte == mark && depth == 0 && !quoted
        });
        let piece = &text[..end.map_or(text.len(), |end| end + usize::from(mark == b')'))];
        let ended = text.is_empty();
        text = &text[end.map_or(text.len(), |end| end + 1)..];
        (!ended).then_some(piece)
    })
}

/// The name and the inside of `NAME(...)`.
fn opened(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let open = text.iter().position(|byte| *byte == b'(')?;
    Some((&text[..open], text[open + 1..].strip_suffix(b")")?))
}

impl<'a> Entity<'a> {
    fn records(self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let complex = self
            .text
            .strip_prefix(b"(")
            .and_then(|text| text.strip_suffix(b")"));
        let simple = complex.is_none().then_some(self.text);
        simple
            .into_iter()
            .chain(split(complex.unwrap_or_default(), b')'))
            .filter_map(opened)
    }

    /// Its type; empty if it is complex.
    pub fn kind(self) -> &'a str {
        opened(self.text)
            .and_then(|record| str::from_utf8(record.0).ok())
            .unwrap_or_default()
    }

    /// Its type, or each of its types if it is complex.
    pub fn kinds(self) -> impl Iterator<Item = &'a str> {
        self.records()
            .filter_map(|record| str::from_utf8(record.0).ok())
    }

    /// The number that the file gives it.
    pub fn number(self) -> u64 {
        self.table.number_of(self.id)
    }

    /// A reference to it, for a reader that takes one.
    pub fn as_value(self) -> Value<'a> {
        Value {
            owner: self,
            text: self.text,
        }
    }

    /// Its type or types, to show.
    pub fn title(self) -> String {
        let names: Vec<_> = self
            .records()
            .take(8)
            .map(|record| String::from_utf8_lossy(record.0))
            .collect();
        names.join("+").chars().take(160).collect()
    }

    /// Whether `kind` is its type, or one of them.
    pub fn is(self, kind: &str) -> bool {
        self.records().any(|record| record.0 == kind.as_bytes())
    }

    pub fn error(self, problem: impl Display) -> Error {
        Error::Content {
            line: self.line as usize,
            problem: format!("#{} {}: {problem}", self.number(), self.title()),
        }
    }

    /// The error for an entity that stands where only a `wanted` can.
    pub fn unexpected(self, wanted: &str) -> Error {
        self.error(format_args!("expected {wanted} here"))
    }

    pub fn cyclic(self) -> Error {
        self.error("it refers to itself, directly or through others")
    }

    /// Counts `work` against what the file may ask for.
    pub fn charge(self, work: usize) -> Result<()> {
        let problem = "the file refers to the same entities too many times for its size";
        if self.table.affords(work) {
            Ok(())
        } else {
            Err(self.error(problem))
        }
    }

    fn take<const N: usize>(self, inside: &'a [u8], skipped: usize) -> Result<[Value<'a>; N]> {
        let values: SmallVec<[_; 9]> = split(inside, b',').skip(skipped).take(N).collect();
        if values.len() < N {
            return Err(self.error(format_args!("it needs at least {} arguments", skipped + N)));
        }
        Ok(std::array::from_fn(|index| Value {
            owner: self,
            text: values[index],
        }))
    }

    /// Its first arguments, given that it is of one of the `kinds`.
    pub fn of<const N: usize>(self, kinds: &[&str]) -> Result<[Value<'a>; N]> {
        let record = self
            .records()
            .find(|record| kinds.iter().any(|kind| kind.as_bytes() == record.0));
        self.take(record.ok_or_else(|| self.unexpected(kinds[0]))?.1, 0)
    }

    /// Its first arguments.
    pub fn arguments<const N: usize>(self) -> Result<[Value<'a>; N]> {
        self.take(opened(self.text).map_or(&[], |record| record.1), 0)
    }

    /// The arguments that belong to the type `kind`. In a simple entity they follow so many `inherited` ones.
    pub fn own<const N: usize>(self, kind: &str, inherited: usize) -> Result<[Value<'a>; N]> {
        if self.kind().is_empty() {
            self.of(&[kind])
        } else {
            self.take(opened(self.text).map_or(&[], |record| record.1), inherited)
        }
    }
}

impl<'a> Value<'a> {
    fn wrong(self, wanted: &str) -> Error {
        let shown: String = String::from_utf8_lossy(&self.text[..self.text.len().min(40)]).into();
        self.owner
            .error(format_args!("expected {wanted}, not {shown:?}"))
    }

    /// Itself, unless it is left out.
    pub fn given(self) -> Option<Self> {
        (!matches!(self.text, b"$" | b"*")).then_some(self)
    }

    /// The id that it refers to, if it is a reference.
    pub fn id(self) -> Option<u32> {
        self.owner.table.id_of(reference(self.text)?)
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        if std::ptr::eq(self.text, self.owner.text) {
            return Ok(self.owner);
        }
        let number = reference(self.text).ok_or_else(|| self.wrong("a reference"))?;
        let table = self.owner.table;
        let entity = table.id_of(number).and_then(|id| table.get(id));
        let entity = entity.ok_or_else(|| {
            self.owner.error(format_args!(
                "it refers to #{number}, which is not in the file"
            ))
        })?;
        if entity.id == self.owner.id {
            return Err(entity.cyclic());
        }
        entity.charge(entity.text.len()).map(|()| entity)
    }

    /// The value within a type's name, as in `LENGTH_MEASURE(1.)`, or else itself.
    pub fn untyped(self) -> Self {
        if !self.text.ends_with(b")") {
            return self;
        }
        let text = opened(self.text).map_or(self.text, |typed| typed.1);
        Self { text, ..self }
    }

    /// A finite number, bare or as in `LENGTH_MEASURE(1.)`.
    pub fn number(self) -> Result<f64> {
        let number = str::from_utf8(self.untyped().text)
            .ok()
            .and_then(|text| text.parse::<f64>().ok());
        number
            .filter(|number| number.is_finite())
            .ok_or_else(|| self.wrong("a finite number"))
    }

    /// A whole number, up to `most`.
    pub fn count(self, most: usize) -> Result<usize> {
        let number = self
            .number()
            .ok()
            .filter(|number| number.fract() == 0.0 && (1.0..=most as f64).contains(number));
        number
            .map(|number| number as usize)
            .ok_or_else(|| self.wrong(&format!("a whole number from 1 to {most}")))
    }

    /// The word in `.WORD.`; empty for anything else.
    pub fn word(self) -> &'a str {
        let word = self
            .text
            .strip_prefix(b".")
            .and_then(|text| text.strip_suffix(b"."));
        word.and_then(|word| str::from_utf8(word).ok())
            .unwrap_or_default()
    }

    pub fn flag(self) -> Result<bool> {
        match self.word() {
            "T" | "TRUE" => Ok(true),
            "F" | "FALSE" => Ok(false),
            _ => Err(self.wrong(".T. or .F.")),
        }
    }

    /// A string; empty for anything else.
    pub fn text(self) -> String {
        let quoted = self
            .text
            .strip_prefix(b"'")
            .and_then(|text| text.strip_suffix(b"'"));
        quoted.map(super::strings::decode).unwrap_or_default()
    }

    /// A string that someone chose as a name. Systems fill the gap with `NONE` or with spaces.
    pub fn name(self) -> Option<String> {
        Some(self.text().trim().to_owned())
            .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"))
    }

    pub fn list(self) -> Result<impl Iterator<Item = Self> + Clone> {
        let inside = self
            .text
            .strip_prefix(b"(")
            .and_then(|text| text.strip_suffix(b")"));
        Ok(split(inside.ok_or_else(|| self.wrong("a list"))?, b',')
            .map(move |text| Self { text, ..self }))
    }

    /// `read` of each item of a list.
    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.map(read).collect()
    }
}
