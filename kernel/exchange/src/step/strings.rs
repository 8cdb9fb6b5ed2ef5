//! The escapes in STEP strings.

use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

/// The units of `\X2\` or `\X4\`, each of so many hexadecimal `digits`, and the text after them.
fn units(text: &str, digits: usize) -> Option<(Vec<u32>, &str)> {
    let (hex, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_hexdigit).count());
    let rest = rest
        .strip_prefix("\\X0\\")
        .filter(|_| hex.len().is_multiple_of(digits))?;
    let unit = |start: usize| u32::from_str_radix(&hex[start..start + digits], 16).ok();
    Some((
        (0..hex.len())
            .step_by(digits)
            .map(unit)
            .collect::<Option<_>>()?,
        rest,
    ))
}

/// Appends the escape that `text` begins with, and returns what follows it.
fn escape<'a>(text: &'a str, page: &mut &'static Encoding, out: &mut String) -> Option<&'a str> {
    let unknown = char::REPLACEMENT_CHARACTER;
    match text.as_bytes() {
        [b'\\', b'\\', ..] => out.push('\\'),
        [b'\\', b'S', b'\\', byte @ 0x20..0x7f, ..] => {
            out.push_str(&page.decode_without_bom_handling(&[byte + 0x80]).0);
            return Some(&text[if text[3..].starts_with("\\\\") { 5 } else { 4 }..]);
        }
        [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", letter - b'A' + 1).as_bytes())?;
            return Some(&text[4..]);
        }
        [b'\\', b'X', b'\\', ..] => {
            out.push(u8::from_str_radix(text.get(3..5)?, 16).ok()?.into());
            return Some(&text[5..]);
        }
        [b'\\', b'X', b'2', b'\\', ..] => {
            let (units, rest) = units(&text[4..], 4)?;
            out.extend(
                char::decode_utf16(units.into_iter().map(|unit| unit as u16))
                    .map(|c| c.unwrap_or(unknown)),
            );
            return Some(rest);
        }
        [b'\\', b'X', b'4', b'\\', ..] => {
            let (units, rest) = units(&text[4..], 8)?;
            out.extend(
                units
                    .into_iter()
                    .map(|unit| char::from_u32(unit).unwrap_or(unknown)),
            );
            return Some(rest);
        }
        _ => return None,
    }
    Some(&text[2..])
}

/// The text of a string, given what is between its quotes. Bytes that are not UTF-8 are read as Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> String {
    let raw = str::from_utf8(bytes).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
        Into::into,
    );
    let raw = raw.replace("''", "'");
    let (mut rest, mut page, mut out) = (&raw[..], WINDOWS_1252, String::new());
    while let Some(next) = rest.chars().next() {
        rest = escape(rest, &mut page, &mut out).unwrap_or_else(|| {
            out.push(next);
            &rest[next.len_utf8()..]
        });
    }
    out
}

/// `text` as a string in a file, quotes included.
pub(super) fn encode(text: &str) -> String {
    let mut out = String::from("'");
    for (at, character) in text.char_indices() {
        let _ = match character {
            // Open CASCADE ends a string at any apostrophe before one of these, even a doubled one.
            '\'' if text[at + 1..]
                .trim_start_matches([' ', '"'])
                .starts_with([')', ',']) =>
            {
                write!(out, "\\X\\27")
            }
            '\'' | '\\' => write!(out, "{character}{character}"),
            ' '..='~' => write!(out, "{character}"),
            ..='\u{ffff}' => write!(out, "\\X2\\{:04X}\\X0\\", u32::from(character)),
            _ => write!(out, "\\X4\\{:08X}\\X0\\", u32::from(character)),
        };
    }
    out + "'"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_name_reads_the_same() {
        for bytes in [
            &br"Geh\X2\00E4\X0\use"[..],
            br"Geh\X\E4use",
            br"Geh\S\duse",
            b"Geh\xe4use",
            "Gehäuse".as_bytes(),
        ] {
            assert_eq!(decode(bytes), "Gehäuse");
        }
        assert_eq!(decode(br"\PE\\S\P C:\parts\X2\"), "а C:\\parts\\X2\\");
    }

    #[test]
    fn any_text_comes_back() {
        let text = "it's \\X2\\ 穴\n🔩';";
        let quoted = encode(text);
        assert_eq!(decode(&quoted.as_bytes()[1..quoted.len() - 1]), text);
    }
}
