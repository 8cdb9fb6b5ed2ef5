//! Models: building, editing, and what is asked of their features.

use std::collections::HashMap;
use std::path::PathBuf;

use locule::{Change, Edit, Feature, Model, Relation, Scene};
use pyo3::prelude::*;
use serde_json::Value as Json;

use crate::failure::{Failure, Result, invalid};
use crate::shapes::PyFeature;
use crate::store::{Array, Data, Held, Ids, Store, data};
use crate::wait::compute;

/// The cells that were created, deleted and flipped, those that were split and merged, and the features.
pub type Changed = (Ids, Ids, Ids, Vec<(u64, Ids)>, Vec<(Ids, u64)>, Vec<String>);

/// The places of both features in turn, the relations, the dimensions and the measures.
type Pairs = (Array<i64>, Array<u8>, Array<u8>, Array<f64>);

pub fn changed(model: &Model, change: Change) -> Changed {
    let split = change
        .split
        .into_iter()
        .map(|(whole, parts)| (whole.to_bits(), Ids(parts)))
        .collect();
    let merged = change
        .merged
        .into_iter()
        .map(|(parts, whole)| (Ids(parts), whole.to_bits()))
        .collect();
    let names = change
        .features
        .iter()
        .filter_map(|id| Some(model.feature(*id).ok()?.name().to_owned()))
        .collect();
    (
        Ids(change.created),
        Ids(change.deleted),
        Ids(change.flipped),
        split,
        merged,
        names,
    )
}

fn own(held: &mut Held) -> Result<(&mut Model, &mut Vec<locule::Open>)> {
    match held {
        Held::Model(model, open) => Ok((model, open)),
        _ => Err(invalid(
            "this model follows a product, a recognition or a plan; edit that, or a copy()",
        )),
    }
}

pub fn features(features: Vec<PyFeature>) -> Vec<Feature> {
    features.into_iter().map(|feature| feature.0).collect()
}

#[pyfunction]
fn model_new(tolerance: Option<f64>) -> Result<Store> {
    Ok(tolerance
        .map_or_else(|| Ok(Model::new()), Model::with_tolerance)?
        .into())
}

#[pyfunction]
fn model_read(
    py: Python,
    path: PathBuf,
    keep_going: bool,
    surfaces: bool,
) -> Result<(Store, Data)> {
    let options = locule::StepOptions::new()
        .keep_going(keep_going)
        .surfaces(surfaces);
    let (store, skipped) = compute(py, move || {
        Scene::read_with(&path, &options)
            .and_then(|scene| Ok((Store::from(scene.build()?), scene.skipped)))
            .map_err(|error| Failure::from(error).within(path.display()))
    })?;
    Ok((store, Data(serde_json::json!(skipped))))
}

#[pyfunction]
fn model_write(py: Python, store: &Store, path: PathBuf) -> Result<()> {
    store.read(py, |held| Ok(Scene::of(held.model()).write(path)?))
}

#[pyfunction]
fn model_copy(py: Python, store: &Store) -> Result<Store> {
    store.read(py, |held| match held {
        Held::Model(_, open) if !open.is_empty() => {
            Err(invalid("a model cannot be copied within a transaction"))
        }
        _ => Ok(held.model().clone().into()),
    })
}

#[pyfunction]
fn model_extend(py: Python, store: &Store, added: Vec<PyFeature>) -> Result<()> {
    store.edit(py, |held| Ok(own(held)?.0.extend(features(added))?))
}

#[pyfunction]
fn model_apply(
    py: Python,
    store: &Store,
    removed: Vec<String>,
    replaced: Vec<PyFeature>,
    added: Vec<PyFeature>,
    moved: Vec<(String, Option<String>)>,
) -> Result<Changed> {
    let edits = removed
        .into_iter()
        .map(|name| Edit::Remove(name.into()))
        .chain(features(replaced).into_iter().map(Edit::Replace));
    let moves = moved.into_iter().map(|(name, before)| Edit::Reorder {
        feature: name.into(),
        before: before.map(Into::into),
    });
    let edits: Vec<Edit> = edits
        .chain(features(added).into_iter().map(Edit::Insert))
        .chain(moves)
        .collect();
    store.edit(py, |held| {
        Ok(own(held)?.0.apply(edits)?).map(|change| changed(held.model(), change))
    })
}

#[pyfunction]
fn model_travel(py: Python, store: &Store, back: bool) -> Result<Option<Changed>> {
    store.edit(py, move |held| {
        let (model, _) = own(held)?;
        Ok(if back { model.undo() } else { model.redo() }.map(|change| changed(model, change)))
    })
}

#[pyfunction]
fn model_begin(py: Python, store: &Store) -> Result<()> {
    store.edit(py, |held| {
        own(held).map(|(model, open)| open.push(model.begin()))
    })
}

#[pyfunction]
fn model_end(py: Python, store: &Store, keep: bool) -> Result<()> {
    store.edit(py, move |held| {
        own(held).map(|(model, open)| {
            open.pop()
                .into_iter()
                .for_each(|open| model.end(open, keep))
        })
    })
}

#[pyfunction]
fn model_summary(py: Python, store: &Store) -> Result<(usize, [usize; 4], f64)> {
    store.peek(py, |held| {
        Ok(held.model()).map(|model| {
            (
                model.features().len(),
                model.counts().into(),
                model.tolerance(),
            )
        })
    })
}

#[pyfunction]
fn model_names(py: Python, store: &Store) -> Result<Vec<String>> {
    store.peek(py, |held| {
        Ok(held
            .model()
            .features()
            .map(|member| member.name().to_owned())
            .collect())
    })
}

#[pyfunction]
fn model_features(py: Python, store: &Store, name: Option<&str>) -> Result<Vec<PyFeature>> {
    store.peek(py, |held| {
        let members = name.map_or_else(
            || Ok(held.model().features().collect()),
            |name| held.model().feature(name).map(|one| vec![one]),
        )?;
        Ok(members
            .into_iter()
            .map(|member| PyFeature(member.definition().clone()))
            .collect())
    })
}

#[pyfunction]
fn model_faces(py: Python, store: &Store, name: &str) -> Result<Vec<String>> {
    store.peek(py, |held| Ok(held.model().feature(name)?.face_names()))
}

#[pyfunction]
fn model_effect(py: Python, store: &Store, name: String) -> Result<Data> {
    store.read(py, |held| {
        let member = held.model().feature(name)?;
        data!({"absorbed": member.is_absorbed(), "closed": member.is_closed(), "disconnects": member.disconnects()})
    })
}

#[pyfunction]
fn model_defects(py: Python, store: &Store) -> Result<Vec<String>> {
    store.read(py, |held| {
        Ok(held
            .model()
            .validate()
            .err()
            .iter()
            .flatten()
            .map(ToString::to_string)
            .collect())
    })
}

#[pyfunction]
fn model_voids(py: Python, store: &Store) -> Result<Vec<(f64, Ids)>> {
    store.read(py, |held| {
        Ok(held
            .model()
            .voids()
            .into_iter()
            .map(|void| (void.volume(), void.boundary().into()))
            .collect())
    })
}

#[pyfunction]
fn model_interactions(py: Python, store: &Store, names: Vec<String>) -> Result<Data> {
    store.read(py, move |held| {
        let model = held.model();
        let found = match &names[..] {
            [] => model.interactions(),
            [one] => model.feature(&**one)?.interactions(),
            [a, b, ..] => {
                vec![model.interaction(model.feature(&**a)?.id(), model.feature(&**b)?.id())]
            }
        };
        let one = |pair: locule::Interaction| {
            let names = |test: &dyn Fn(locule::FeatureId) -> bool| {
                let ids = pair.features().into_iter().filter(|id| test(*id));
                ids.filter_map(|id| Some(model.feature(id).ok()?.name()))
                    .collect::<Vec<_>>()
            };
            serde_json::json!({
                "features": names(&|_| true), "relation": pair.relation().name(),
                "dim": pair.dim(), "measure": pair.measure(),
                "inside": names(&|id| pair.is_inside(id)), "split": names(&|id| pair.is_split(id)),
                "completely_adjacent": names(&|id| pair.is_completely_adjacent(id)),
            })
        };
        data!(found.into_iter().map(one).collect::<Json>())
    })
}

#[pyfunction]
fn model_pairs(py: Python, store: &Store) -> Result<Pairs> {
    store.read(py, |held| {
        let (model, found) = (held.model(), held.model().interactions());
        let places: HashMap<_, i64> = model
            .features()
            .map(|member| member.id())
            .zip(0..)
            .collect();
        let relation = |relation| {
            [Relation::Overlap, Relation::Adjacent]
                .iter()
                .take_while(|other| **other != relation)
                .count() as u8
        };
        Ok((
            found
                .iter()
                .flat_map(|pair| pair.features())
                .map(|id| places[&id])
                .collect(),
            found.iter().map(|pair| relation(pair.relation())).collect(),
            found.iter().map(|pair| pair.dim().unwrap_or(0)).collect(),
            found.iter().map(|pair| pair.measure()).collect(),
        ))
    })
}

pub fn add(module: &Bound<PyModule>) -> PyResult<()> {
    crate::functions!(module: model_new, model_read, model_write, model_copy);
    crate::functions!(module: model_extend, model_apply, model_travel, model_begin);
    crate::functions!(module: model_end, model_summary, model_names, model_features);
    crate::functions!(module: model_faces, model_effect, model_defects, model_voids);
    crate::functions!(module: model_interactions, model_pairs);
    Ok(())
}
