//! Cuts the text of an ISO 10303-21 file into statements.
//!
//! It drops comments, line ends and spaces, and puts keywords in upper case.

use super::syntax::error;
use crate::{Error, Result};

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    line: u32,
    /// The statements so far.
    pub text: Vec<u8>,
}

/// Whether `text` ends with the escape `\S\`, whose first backslash is not itself escaped.
fn ends_with_shift(text: &[u8]) -> bool {
    let Some(before) = text.strip_suffix(b"\\S\\") else {
        return false;
    };
    // Backslashes before it pair off, unless the first ends another escape, as in `\X0\`.
    let run = before
        .iter()
        .rev()
        .take_while(|byte| **byte == b'\\')
        .count();
    let stem = &before[..before.len() - run];
    let ends_escape = run > 0 && matches!(stem, [.., b'\\', b'X', b'0'] | [.., b'\\', b'P', _]);
    (run - usize::from(ends_escape)).is_multiple_of(2)
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            at: 0,
            line: 1,
            text: Vec::with_capacity(bytes.len()),
        }
    }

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
            if byte != b'\'' {
                self.text.push(byte);
            } else if !ends_with_shift(&self.text) {
                self.text.push(byte);
                return Ok(());
            } else if self.shifted_quotes() {
                return Ok(());
            }
        }
    }

    /// Reads the quotes after `\S\`, of which one has been taken, and says if they end the string.
    ///
    /// The section sign is `\S\'` with a single quote, but some writers double it, and others end a
    /// string with a bare backslash. What follows the quotes tells these apart. The text gets the
    /// doubled form, so that every later step can count quotes in pairs.
    fn shifted_quotes(&mut self) -> bool {
        let mut quotes: usize = 1;
        while self.bytes[self.at..]
            .iter()
            .find(|byte| !matches!(byte, b'\r' | b'\n'))
            == Some(&b'\'')
        {
            self.next();
            quotes += 1;
        }
        let mut after = self.bytes[self.at..]
            .iter()
            .filter(|byte| !byte.is_ascii_whitespace());
        let is_end = match (after.next(), after.next()) {
            (Some(b',' | b')'), _) if quotes > 1 => true,
            (Some(b','), Some(next)) => b"'#$*(".contains(next),
            (Some(b')'), Some(next)) => b";,)".contains(next),
            _ => false,
        };
        let inside = (quotes - usize::from(is_end)).next_multiple_of(2);
        self.text
            .extend(std::iter::repeat_n(b'\'', inside + usize::from(is_end)));
        is_end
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
    pub fn statement(&mut self) -> Result<u32> {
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
