//! Products, changes and violations, for people and as JSON.

use std::io::{self, Write};

use locule::database::Record;
use locule::product::{Outcome, Product, Request, Role, UnifiedFeature, Value, Violation};
use serde_json::{Value as Json, json};

use crate::table::{self, printable};

/// The most names in one line of a report.
const MOST: usize = 20;

pub fn value_json(value: &Value) -> Json {
    json!({"text": value.to_string(), "number": value.quantity().ok().map(|quantity| quantity.value)})
}

fn feature_json(feature: UnifiedFeature) -> Json {
    let fields = feature.fields().into_iter();
    let fields = fields.map(|field| json!({"name": field.name, "role": field.role, "value": value_json(&field.value), "formula": field.formula}));
    json!({"name": feature.name(), "type": feature.kind(), "view": feature.view(), "rule": feature.rule(), "fields": fields.collect::<Json>()})
}

pub fn violations(out: &mut impl Write, violations: &[Violation]) -> io::Result<()> {
    violations.iter().try_for_each(|violation| {
        writeln!(
            out,
            "{}: {}",
            json!(violation.severity).as_str().unwrap_or(""),
            printable(&violation.to_string())
        )
    })
}

fn feature(out: &mut impl Write, feature: UnifiedFeature) -> io::Result<()> {
    let made = feature
        .rule()
        .map_or(String::new(), |rule| format!(", made by rule {rule}"));
    writeln!(
        out,
        "{} {} in view {}{made}\n",
        feature.kind(),
        feature.name(),
        feature.view()
    )?;
    let rows = feature.fields().into_iter().map(|field| {
        let role = json!(field.role).as_str().unwrap_or("").to_owned();
        vec![
            field.name,
            role,
            format!("{:#}", field.value),
            field.formula.unwrap_or_default(),
        ]
    });
    table::print(out, &["Field", "Role", "Value", "Definition"], rows)?;
    for (head, names) in [
        ("Faces", feature.face_names()),
        ("Constraints", feature.constraints()),
    ] {
        names.first().map_or(Ok(()), |_| {
            writeln!(out, "\n{head}: {}", printable(&names.join(", ")))
        })?;
    }
    Ok(())
}

/// All of a product, or with a value just that.
pub fn product(
    out: &mut impl Write,
    product: &Product,
    revision: Option<u64>,
    value: Option<Value>,
    json: bool,
) -> io::Result<()> {
    match (
        value.as_ref().map(|value| {
            value
                .thing()
                .ok()
                .and_then(|name| product.feature(name).ok())
                .ok_or(value)
        }),
        json,
    ) {
        (Some(Ok(one)), true) => return writeln!(out, "{}", feature_json(one)),
        (Some(Ok(one)), false) => return feature(out, one),
        (Some(Err(value)), true) => return writeln!(out, "{}", value_json(value)),
        (Some(Err(value)), false) => return writeln!(out, "{value:#}"),
        (None, _) => {}
    }
    let parameters = product
        .entries()
        .into_iter()
        .filter(|entry| entry.kind == "parameter");
    let mut parameters: Vec<_> = parameters
        .filter_map(|entry| Some((product.value(&entry.name).ok()?, entry.name)))
        .collect();
    parameters.dedup();
    if json {
        let parameters: Json = parameters
            .iter()
            .map(|(value, name)| (name, value_json(value)))
            .collect();
        let features: Json = product.features().into_iter().map(feature_json).collect();
        let report = json!({"revision": revision, "parameters": parameters, "features": features, "violations": product.violations()});
        return writeln!(out, "{report}");
    }
    revision.map_or(Ok(()), |revision| writeln!(out, "Revision {revision}\n"))?;
    if !parameters.is_empty() {
        table::print(
            out,
            &["Parameter", "Value"],
            parameters
                .into_iter()
                .map(|(value, name)| vec![name, format!("{value:#}")]),
        )?;
        writeln!(out)?;
    }
    let rows = product.features().into_iter().map(|feature| {
        let given = feature
            .fields()
            .into_iter()
            .filter(|field| field.formula.is_some() && field.role == Role::Parameter);
        let short = given
            .map(|field| format!("{} = {:#}", field.name, field.value))
            .filter(|text| text.len() <= 40);
        vec![
            feature.view().into(),
            feature.name().into(),
            feature.kind().into(),
            short.collect::<Vec<_>>().join(", "),
        ]
    });
    table::print(out, &["View", "Feature", "Type", "Parameters"], rows)?;
    violations(out, &product.violations())
}

pub fn outcome(
    out: &mut impl Write,
    outcome: &Outcome,
    revision: u64,
    published: Option<u64>,
    json: bool,
) -> io::Result<()> {
    let Outcome {
        values,
        added,
        removed,
        reshaped,
        views,
        warnings,
        ..
    } = outcome;
    if json {
        let values = values
            .iter()
            .map(|one| json!({"path": one.path, "old": value_json(&one.old), "new": value_json(&one.new)}));
        let report = json!({
            "revision": revision, "published": published, "values": values.collect::<Json>(),
            "added": added, "removed": removed, "reshaped": reshaped, "views": views, "warnings": warnings,
        });
        return writeln!(out, "{report}");
    }
    match published {
        Some(change) => writeln!(out, "Change {change} is published. It would do this:")?,
        None => writeln!(out, "Revision {revision}")?,
    }
    let short = |value: &Value| {
        Some(format!("{value:#}"))
            .filter(|text| text.len() <= 60)
            .unwrap_or("…".into())
    };
    for one in values.iter().take(5 * MOST) {
        writeln!(
            out,
            "  {}: {} → {}",
            printable(&one.path),
            short(&one.old),
            short(&one.new)
        )?;
    }
    values.get(5 * MOST).map_or(Ok(()), |_| {
        writeln!(out, "  and {} more values", values.len() - 5 * MOST)
    })?;
    for (head, names) in [
        ("added", added),
        ("removed", removed),
        ("reshaped", reshaped),
    ]
    .into_iter()
    .filter(|list| !list.1.is_empty())
    {
        let more = names.get(MOST).map_or(String::new(), |_| {
            format!(" and {} more", names.len() - MOST)
        });
        writeln!(
            out,
            "  {head}: {}{more}",
            printable(&names[..names.len().min(MOST)].join(", "))
        )?;
    }
    violations(out, warnings)
}

fn request_text(request: &Request) -> String {
    match request {
        Request::Add(text) => format!("add {}", text.trim()),
        Request::Set { path, formula } => format!("set {path} = {formula}"),
        Request::Replace { name, .. } => format!("replace {name}"),
        Request::Remove(name) => format!("remove {name}"),
        Request::Move { name, before } => {
            format!(
                "move {name} {}",
                before
                    .as_ref()
                    .map_or("last".into(), |next| format!("before {next}"))
            )
        }
        Request::Attach { name, content } => format!("attach {name} ({} bytes)", content.len()),
        other => format!("{other:?}"),
    }
}

pub fn history(out: &mut impl Write, records: &[Record], json: bool) -> io::Result<()> {
    if json {
        let record = |record: &Record| {
            let effects = record
                .effects
                .iter()
                .map(|one| json!({"subject": one.subject, "effect": one.effect, "old": one.old, "new": one.new}));
            json!({
                "change": record.id, "time": record.time, "author": record.author, "message": record.message,
                "base": record.base, "status": record.status.name(), "revision": record.revision, "judge": record.judge,
                "reason": record.reason, "requests": record.requests.iter().map(request_text).collect::<Json>(),
                "effects": effects.collect::<Json>(),
            })
        };
        return writeln!(out, "{}", records.iter().map(record).collect::<Json>());
    }
    let rows = records.iter().map(|record| {
        let asked = record
            .requests
            .iter()
            .map(request_text)
            .collect::<Vec<_>>()
            .join("; ")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let asked = asked
            .char_indices()
            .nth(60)
            .map_or(asked.clone(), |(end, _)| format!("{}…", &asked[..end]));
        let verdict = record
            .judge
            .iter()
            .chain(&record.reason)
            .filter(|text| !text.is_empty())
            .cloned()
            .collect::<Vec<_>>()
            .join(": ");
        let revision = record
            .revision
            .map_or(String::new(), |revision| revision.to_string());
        let (who, why) = (record.author.clone(), record.message.clone());
        vec![
            record.id.to_string(),
            revision,
            record.time.clone(),
            record.status.name().into(),
            who,
            asked,
            why,
            verdict,
        ]
    });
    table::print(
        out,
        &[
            ">Change",
            ">Revision",
            "Time",
            "Status",
            "Author",
            "Request",
            "Message",
            "Verdict",
        ],
        rows,
    )
}
