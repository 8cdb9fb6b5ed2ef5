//! Products.

use std::path::{Path, PathBuf};

use locule::product::{
    Comparison, Explanation, Outcome, Product, Request, Snapshot, Types, Value, ValueChange,
};
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::failure::{Failure, Result, invalid};
use crate::store::{Data, Held, Ids, Store, bits, data};
use crate::wait::compute;

/// A verb and its two arguments.
pub type Asked = (String, String, Option<String>);

/// The text, the rules that fired, the files and the foreign types.
type Stored = (
    String,
    Vec<(String, String)>,
    Vec<(String, Vec<u8>)>,
    String,
);

/// The requests for what was asked. A copy is made from `product`.
pub fn requests(asked: Vec<Asked>, product: &Product) -> Result<Vec<Request>> {
    let one = |(verb, subject, text): Asked| match &*verb {
        "add" => Request::Add(subject).with_files(Path::new("")),
        "read" => Request::read(subject),
        "set" => Request::set(subject, text.unwrap_or_default()).with_files(Path::new("")),
        "move" => Ok(vec![Request::Move {
            name: subject,
            before: text,
        }]),
        "copy" => product.detached_copy(&subject, &text.unwrap_or_default()),
        _ => Ok(vec![Request::Remove(subject)]),
    };
    Ok(asked
        .into_iter()
        .map(one)
        .collect::<std::result::Result<Vec<_>, _>>()?
        .concat())
}

/// What has no Python value of its own is an object with one key.
fn value(given: &Value) -> Json {
    match given {
        Value::None => Json::Null,
        Value::Flag(flag) => json!(flag),
        Value::Number(number) => json!(number.value),
        Value::Text(text) => json!(**text),
        Value::Range(low, high) => json!({"range": [low.value, high.value]}),
        Value::List(items) => items.iter().map(value).collect(),
        other => json!({"name": other.to_string()}),
    }
}

fn values(changes: &[ValueChange]) -> Json {
    changes
        .iter()
        .map(|change| {
            (
                change.path.clone(),
                json!([value(&change.old), value(&change.new)]),
            )
        })
        .collect()
}

pub fn outcome(
    Outcome {
        values: changes,
        added,
        removed,
        reshaped,
        views,
        warnings,
        ..
    }: Outcome,
) -> Result<Data> {
    data!({"values": values(&changes), "added": added, "removed": removed, "reshaped": reshaped, "views": views, "warnings": warnings})
}

pub fn explanation(explanation: Explanation) -> Result<Data> {
    data!({"text": explanation.to_string(), "dot": explanation.to_dot(), "reasons": explanation.reasons})
}

impl From<Product> for Store {
    fn from(product: Product) -> Self {
        Held::Product(product).into()
    }
}

fn own(held: &mut Held) -> Result<&mut Product> {
    if let Held::Product(product) = held {
        Ok(product)
    } else {
        Err(invalid("this product has a plan; change it through that"))
    }
}

fn ask<T: Send + 'static>(
    py: Python,
    store: &Store,
    question: impl FnOnce(&Product) -> Result<T> + Send + 'static,
) -> Result<T> {
    store.read(py, |held| question(held.product()?))
}

pub fn copy(py: Python, store: &Store) -> Result<Product> {
    ask(py, store, |product| Ok(product.clone()))
}

#[pyfunction]
fn product_parse(py: Python, text: String) -> Result<Store> {
    compute(py, move || Ok(Product::parse(&text)?.into()))
}

#[pyfunction]
fn product_read(py: Python, path: PathBuf) -> Result<Store> {
    compute(py, move || {
        Product::read(&path)
            .map(Store::from)
            .map_err(|error| Failure::from(error).within(path.display()))
    })
}

#[pyfunction]
fn product_copy(py: Python, store: &Store) -> Result<Store> {
    copy(py, store).map(Store::from)
}

#[pyfunction]
fn product_store(py: Python, store: &Store) -> Result<Stored> {
    ask(py, store, |product| {
        let Snapshot {
            text,
            fired,
            files,
            types,
            ..
        } = product.snapshot();
        Ok((
            text,
            fired,
            files
                .into_iter()
                .map(|(name, content)| (name, content.to_vec()))
                .collect(),
            types,
        ))
    })
}

#[pyfunction]
fn product_restore(py: Python, stored: Stored) -> Result<Store> {
    let (text, fired, files, types) = stored;
    let mut snapshot = Snapshot::of_text(text);
    (snapshot.fired, snapshot.types) = (fired, types);
    snapshot.files = files
        .into_iter()
        .map(|(name, content)| (name, content.into()))
        .collect();
    compute(py, || {
        Ok(Product::restore(snapshot, Types::default())?.into())
    })
}

#[pyfunction]
fn product_apply(py: Python, store: &Store, asked: Vec<Asked>, lenient: bool) -> Result<Data> {
    store.edit(py, move |held| {
        let product = own(held)?;
        let requests = requests(asked, product)?;
        outcome(if lenient {
            product.force(requests)
        } else {
            product.apply(requests)
        }?)
    })
}

#[pyfunction]
fn product_undo(py: Python, store: &Store) -> Result<bool> {
    store.edit(py, |held| Ok(own(held)?.undo()))
}

#[pyfunction]
fn product_text(py: Python, store: &Store, artifact: Option<String>) -> Result<String> {
    ask(py, store, |product| {
        Ok(artifact.map_or_else(|| Ok(product.to_text()), |name| product.source(&name))?)
    })
}

#[pyfunction]
fn product_value(py: Python, store: &Store, formula: String) -> Result<Data> {
    ask(py, store, move |product| {
        data!(value(&product.value(&formula)?))
    })
}

#[pyfunction]
fn product_cells(py: Python, store: &Store, formula: String) -> Result<Ids> {
    ask(py, store, move |product| {
        Ok(product.cells(&formula)?.into())
    })
}

#[pyfunction]
fn product_facts(py: Python, store: &Store, predicate: String) -> Result<Data> {
    ask(py, store, move |product| {
        data!(
            product
                .facts(&predicate)
                .into_iter()
                .map(|fact| value(&Value::List(fact.into())))
                .collect::<Json>()
        )
    })
}

#[pyfunction]
fn product_views(py: Python, store: &Store) -> Result<Vec<String>> {
    ask(py, store, |product| {
        Ok(product
            .views()
            .into_iter()
            .map(|view| view.name().to_owned())
            .collect())
    })
}

#[pyfunction]
fn product_model(py: Python, store: &Store, view: String) -> Result<Store> {
    ask(py, store, move |product| {
        Ok(product.view(&view)?.to_model()?.into())
    })
}

#[pyfunction]
fn product_features(py: Python, store: &Store, name: Option<String>) -> Result<Data> {
    ask(py, store, |product| {
        let features = name.map_or_else(
            || Ok(product.features()),
            |name| product.feature(&name).map(|one| vec![one]),
        );
        let one = |feature: locule::product::UnifiedFeature| {
            let fields: Json = feature
                .fields()
                .iter()
                .map(|field| (field.name.clone(), value(&field.value)))
                .collect();
            json!({"name": feature.name(), "kind": feature.kind(), "view": feature.view(), "rule": feature.rule(), "fields": fields})
        };
        data!(
            features
                .map_err(|error| crate::failure::failure("NotFoundError", error))?
                .into_iter()
                .map(one)
                .collect::<Json>()
        )
    })
}

#[pyfunction]
fn product_violations(py: Python, store: &Store, afresh: bool) -> Result<Data> {
    ask(py, store, move |product| {
        data!(if afresh {
            product.check()
        } else {
            product.violations()
        })
    })
}

#[pyfunction]
fn product_explain(py: Python, store: &Store, name: String) -> Result<Data> {
    ask(py, store, move |product| {
        explanation(product.explain(&name)?)
    })
}

#[pyfunction]
fn product_compare(py: Python, store: &Store, new: &Store) -> Result<(Data, Vec<Store>)> {
    let new = copy(py, new)?;
    ask(py, store, move |product| {
        let Comparison {
            values: changes,
            added,
            removed,
            parts,
            ..
        } = product.compare(&new)?;
        let models = parts
            .iter()
            .map(|part| part.gained().model().clone().into())
            .collect();
        let parts: Json = parts
            .iter()
            .map(|part| {
                json!([
                    part.view(),
                    bits(&part.gained().ids()),
                    bits(&part.lost().ids())
                ])
            })
            .collect();
        Ok((
            Data(
                json!({"values": values(&changes), "added": added, "removed": removed, "parts": parts}),
            ),
            models,
        ))
    })
}

pub fn add(module: &Bound<PyModule>) -> PyResult<()> {
    crate::functions!(module: product_parse, product_read, product_copy, product_store);
    crate::functions!(module: product_restore, product_apply, product_undo, product_text);
    crate::functions!(module: product_value, product_cells, product_facts, product_views);
    crate::functions!(module: product_model, product_features, product_violations, product_explain);
    crate::functions!(module: product_compare);
    Ok(())
}
