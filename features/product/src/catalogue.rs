//! Tables of standard parts and terms, from CSV.

use std::sync::{Arc, LazyLock};

use locule_reasoning::{Fault, Name, Quantity, Value, parse_formula};

use crate::engine::{Engine, constant};
use crate::prelude::CATALOGUES;

/// Rows that are named by their first column.
pub(crate) struct Catalogue {
    name: String,
    columns: Vec<String>,
    rows: Vec<(Name, Vec<Value>)>,
}

fn is_same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// The name and the unit in a heading such as `bore [mm]`.
fn heading(text: &str) -> (String, String) {
    let (name, unit) = text.split_once(['[', '(']).unwrap_or((text, ""));
    let unit = unit.trim_end_matches([']', ')']).trim();
    // Mixed case is meant: mPa is not MPa.
    let has_lost_case = unit == unit.to_uppercase() || unit == unit.to_lowercase();
    let respelt = |piece: &str| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
        Quantity::spelling(word)
            .filter(|_| has_lost_case)
            .unwrap_or(word)
            .to_owned()
            + &piece[word.len()..]
    };
    (
        name.trim().to_owned(),
        unit.split_inclusive(|c: char| !c.is_alphabetic())
            .map(respelt)
            .collect(),
    )
}

/// Where commas do not part the fields, they may be decimal points.
fn cell(text: &str, unit: &str, has_commas: bool) -> Result<Value, String> {
    let number = if has_commas {
        text.to_owned()
    } else {
        text.replace(',', ".")
    };
    match number
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite())
    {
        _ if text.is_empty() => Ok(Value::None),
        None if unit.is_empty() => Ok(text.into()),
        None => Err(format!("{text:?} is not a number of {unit}")),
        Some(number) => {
            let formula = parse_formula(&format!("{number} {unit}"), None, &|_| false).ok();
            let value = formula
                .filter(|formula| formula.is_constant())
                .and_then(|formula| constant(&formula).ok());
            value.ok_or_else(|| format!("there is no unit {unit:?}"))
        }
    }
}

impl Catalogue {
    fn parse(name: &str, bytes: &[u8]) -> Result<Arc<Self>, Fault> {
        let text = locule_exchange::decode_text(bytes)
            .map_err(|error| Fault::new(format!("{name}: {error}")))?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // A title, or a spreadsheet's `sep=;`, may stand above the heading, so the first lines vote.
        let count = |mark: &u8| {
            text.lines()
                .take(20)
                .filter(|line| line.contains(char::from(*mark)))
                .count()
        };
        let delimiter = [b'\t', b';']
            .into_iter()
            .find(|mark| count(mark) > 0 && count(mark) >= count(&b','));
        let delimiter = delimiter.unwrap_or(b',');
        let mut builder = csv::ReaderBuilder::new();
        builder
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .trim(csv::Trim::All);
        let records = builder
            .from_reader(text.as_bytes())
            .into_records()
            .collect::<Result<Vec<_>, _>>();
        let mut records = records.map_err(|error| Fault::new(format!("{name}: {error}")))?;
        records.retain(|record| record.iter().any(|field| !field.is_empty()));
        let is_wide = |record: &csv::StringRecord| {
            record.iter().filter(|field| !field.is_empty()).count() > 1
        };
        let records = &records[records.iter().position(is_wide).unwrap_or(0)..];
        let (head, records) = records
            .split_first()
            .ok_or_else(|| Fault::new(format!("{name} is empty")))?;
        let (columns, units): (Vec<String>, Vec<String>) = head.iter().skip(1).map(heading).unzip();
        let (mut rows, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for record in records {
            let line = record.position().map_or(0, csv::Position::line);
            let wrong = |problem: String| Fault::new(format!("{name}, line {line}: {problem}"));
            if record.len() != head.len() {
                return Err(wrong(format!(
                    "it has {} fields, and the heading has {}",
                    record.len(),
                    head.len()
                )));
            } else if !seen.insert(record[0].to_lowercase()) {
                return Err(wrong(format!("{:?} is there twice", &record[0])));
            }
            let cells = record
                .iter()
                .skip(1)
                .zip(&units)
                .map(|(text, unit)| cell(text, unit, delimiter == b','));
            rows.push((
                record[0].into(),
                cells.collect::<Result<_, _>>().map_err(wrong)?,
            ));
        }
        Ok(Self {
            name: name.to_owned(),
            columns,
            rows,
        }
        .into())
    }

    pub fn keys(&self) -> Value {
        Value::List(
            self.rows
                .iter()
                .map(|row| Value::Text(row.0.clone()))
                .collect(),
        )
    }

    pub fn lookup(&self, key: &Value, column: &str) -> Result<Value, Fault> {
        let key = key.text().map_or_else(|_| key.to_string(), str::to_owned);
        let lacks = |what: &str, wanted: &str, known: Vec<&str>| {
            let more = if known.len() > 60 { ", …" } else { "" };
            let known = known[..known.len().min(60)].join(", ");
            Fault::new(format!(
                "{} has no {what} {wanted:?}; it has {known}{more}",
                self.name
            ))
        };
        let row = self.rows.iter().find(|row| is_same(&row.0, &key));
        let row =
            row.ok_or_else(|| lacks("row", &key, self.rows.iter().map(|row| &*row.0).collect()))?;
        let place = self.columns.iter().position(|known| is_same(known, column));
        let place = place.ok_or_else(|| {
            lacks(
                "column",
                column,
                self.columns.iter().map(|name| &**name).collect(),
            )
        })?;
        Ok(row.1[place].clone())
    }
}

impl Engine<'_> {
    pub(crate) fn catalogue(&mut self, name: &str) -> Result<Arc<Catalogue>, Fault> {
        static PARSED: LazyLock<[Result<Arc<Catalogue>, Fault>; CATALOGUES.len()]> =
            LazyLock::new(|| {
                CATALOGUES.map(|(name, text)| Catalogue::parse(name, text.as_bytes()))
            });
        if let Some(place) = CATALOGUES.iter().position(|known| known.0 == name) {
            return PARSED[place].clone();
        }
        let file = self.attachment(name)?;
        file.catalogue
            .get_or_init(|| Catalogue::parse(name, &file.content))
            .clone()
    }
}
