//! The one place where bytes are read and become text.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// The most bytes that are read from one file: 1 GiB.
pub const LARGEST_FILE: u64 = 1 << 30;

/// Reads a whole file, or standard input if `path` is `-`, unless it is larger than [`LARGEST_FILE`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let failed = |source| Error::Io {
        path: path.to_owned(),
        source,
    };
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin()
            .take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)
            .map_err(failed)?;
    } else {
        let file = std::fs::File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        if size > LARGEST_FILE {
            return Err(Error::TooLarge);
        }
        bytes.reserve(size as usize + 1);
        file.take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)
            .map_err(failed)?;
    }
    if bytes.len() as u64 > LARGEST_FILE {
        Err(Error::TooLarge)
    } else {
        Ok(bytes)
    }
}

/// Reads a whole file of UTF-8, UTF-16 or UTF-32, as [`read_bytes`] does.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let text = decode(&bytes).map_err(|error| crate::foreign::explained(error, &bytes, path))?;
    Ok(text.into_owned())
}

/// The line, from 1, of the byte at `offset`. A line may end in LF, CRLF or CR.
pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    let ends_line = |index: &usize| {
        text[*index] == b'\n' || (text[*index] == b'\r' && text.get(index + 1) != Some(&b'\n'))
    };
    1 + (0..offset.min(text.len())).filter(ends_line).count()
}

/// Decodes UTF-8, UTF-16 or UTF-32. Our formats begin with ASCII, so the zero bytes tell the encoding
/// where no byte-order mark does.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        _ => {
            let problem = |at: usize| {
                format!(
                    "byte {:#04x} is not UTF-8; save the file as UTF-8 or UTF-16",
                    bytes[at]
                )
            };
            let text = std::str::from_utf8(bytes).map_err(|error| Error::Content {
                line: line_at(bytes, error.valid_up_to()),
                problem: problem(error.valid_up_to()),
            })?;
            return Ok(Cow::Borrowed(text.trim_start_matches('\u{feff}')));
        }
    };
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes.chunks_exact(width).map(|unit| {
        if big_endian {
            unit.iter().fold(0, push)
        } else {
            unit.iter().rev().fold(0, push)
        }
    });
    let characters: Box<dyn Iterator<Item = Option<char>>> = match width {
        2 => Box::new(char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok)),
        _ => Box::new(units.map(char::from_u32)),
    };
    let mut text = String::with_capacity(bytes.len() / width);
    for character in characters.chain((!bytes.len().is_multiple_of(width)).then_some(None)) {
        let broken = || Error::Content {
            line: line_at(text.as_bytes(), text.len()),
            problem: format!("the text is not valid UTF-{}", 8 * width),
        };
        let character = character.ok_or_else(broken)?;
        text.extend((character != '\u{feff}' || !text.is_empty()).then_some(character));
    }
    Ok(Cow::Owned(text))
}

/// Text as bytes with ASCII in one byte each: UTF-16 and UTF-32 become UTF-8, and all else stays as it is.
pub(crate) fn narrowed(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if bytes.iter().take(4).any(|byte| *byte == 0) {
        return Ok(decode(bytes)?.into_owned().into_bytes().into());
    }
    Ok(bytes
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(bytes)
        .into())
}
