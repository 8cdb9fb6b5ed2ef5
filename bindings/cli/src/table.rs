//! Tables for people.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// `text` with its control characters spelled out, so that a name cannot drive the terminal.
pub fn printable(text: &str) -> String {
    let spelled = |c: char| {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    text.chars().map(spelled).collect()
}

/// A measure to three decimals, or to three digits if it is tiny.
pub fn number(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.01 {
        format!("{value:.2e}")
    } else {
        format!("{value:.3}")
    }
}

/// A size to three decimals, without the zeros at its end.
pub fn short(value: f64) -> String {
    ((value * 1e3).round() / 1e3 + 0.0).to_string()
}

/// A unit vector, as `+z` if it is along an axis.
pub fn direction(way: &[f64; 3]) -> String {
    let parts = way.map(short);
    match parts
        .iter()
        .position(|part| part.trim_start_matches('-') == "1")
    {
        Some(axis) => format!(
            "{}{}",
            if way[axis] > 0.0 { '+' } else { '-' },
            ['x', 'y', 'z'][axis]
        ),
        None => format!("({})", parts.join(" ")),
    }
}

/// Prints `rows` in columns under `heads`. A head that begins with `>` has its column set to the right.
pub fn print(
    out: &mut impl Write,
    heads: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> io::Result<()> {
    print_rows(out, heads, &mut rows.into_iter())
}

/// The body of [`print`], kept apart so that it is not compiled again for each table.
fn print_rows(
    out: &mut dyn Write,
    heads: &[&str],
    rows: &mut dyn Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let head = heads
        .iter()
        .map(|head| head.trim_start_matches('>').to_owned())
        .collect();
    let rows: Vec<Vec<String>> = [head]
        .into_iter()
        .chain(rows)
        .map(|row| row.iter().map(|text| printable(text)).collect())
        .collect();
    let widths: Vec<usize> = (0..heads.len())
        .map(|column| {
            rows.iter()
                .map(|row| row[column].width())
                .max()
                .unwrap_or(0)
        })
        .collect();
    for row in &rows {
        let padded = |((text, width), head): ((&String, &usize), &&str)| {
            let padding = " ".repeat(width - text.width());
            if head.starts_with('>') {
                padding + text
            } else {
                text.clone() + &padding
            }
        };
        writeln!(
            out,
            "{}",
            row.iter()
                .zip(&widths)
                .zip(heads)
                .map(padded)
                .collect::<Vec<_>>()
                .join("  ")
                .trim_end()
        )?;
    }
    Ok(())
}
