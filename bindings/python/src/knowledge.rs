//! Assemblies and the product graph.

use std::path::PathBuf;
use std::sync::Arc;

use locule::assembly::{Assembly, Joint, Mobility, Replacement, Stack};
use locule::graph::{Direction, Graph, Reached};
use locule::planning::{Design, Plan, Shop};
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::failure::{Result, failure};
use crate::store::{Data, Held, Store, bits, data};
use crate::wait::compute;

#[pyclass(frozen, module = "locule._native")]
pub struct Index(Arc<Graph>);

#[pymethods]
impl Index {
    #[staticmethod]
    fn of(py: Python, product: &Store, planned: Vec<String>) -> Result<Self> {
        product.read(py, move |held| {
            let (product, mut graph) = (held.product()?, Graph::of(held.product()?)?);
            for part in &planned {
                graph.add_plan(
                    part,
                    &Plan::new(&Design::of(product, part)?, &Shop::default())?,
                )?;
            }
            Ok(Self(graph.into()))
        })
    }

    #[staticmethod]
    fn parse(py: Python, json: Vec<u8>) -> Result<Self> {
        compute(py, || {
            Ok(Self(
                Graph::from_json(json)
                    .map_err(|error| failure("FormatError", error))?
                    .into(),
            ))
        })
    }

    fn to_json(&self, py: Python) -> String {
        py.detach(|| self.0.to_json())
    }

    fn to_product(&self, py: Python, folder: PathBuf) -> Result<Store> {
        let graph = self.0.clone();
        compute(py, move || Ok(graph.to_product(folder)?.into()))
    }

    fn impact(&self, py: Python, name: String, backwards: bool) -> Result<Data> {
        let (graph, direction) = (
            self.0.clone(),
            if backwards {
                Direction::Backwards
            } else {
                Direction::Forwards
            },
        );
        compute(py, move || {
            let impact = graph
                .impact(&name, direction)
                .map_err(|error| failure("NotFoundError", error))?;
            let one = |one: Reached| {
                let (node, path): (_, Json) = (
                    one.node(),
                    one.path()
                        .iter()
                        .map(|(link, node)| json!([link, node.name]))
                        .collect(),
                );
                json!({"name": node.name, "kind": node.kind, "effect": one.effect(), "path": path, "cells": bits(&node.cells)})
            };
            data!({"parts": impact.parts(), "reached": impact.reached().map(one).collect::<Json>()})
        })
    }
}

#[pyfunction]
fn assembly(py: Python, store: &Store, within: Option<String>, bare: bool) -> Result<Data> {
    store.read(py, move |held| {
        let assembly = match (held, within) {
            (Held::Product(_) | Held::Planned(_), Some(name)) => Assembly::of_artifact(held.product()?, &name)?,
            (Held::Product(_) | Held::Planned(_), None) if !bare => Assembly::of_product(held.product()?)?,
            _ => Assembly::of(held.model()),
        };
        let names = assembly.parts();
        let mobility = |Mobility { freedoms, redundant, groups, .. }| {
            let groups: Json =
                groups.iter().map(|group| group.iter().map(|part| &*names[*part]).collect::<Json>()).collect();
            json!({"freedoms": freedoms, "redundant": redundant, "groups": groups})
        };
        let joint = |joint: &Joint| {
            json!({
                "parts": joint.parts.map(|part| &names[part]), "kind": joint.kind, "freedoms": joint.freedoms,
                "axis": joint.axis.map(<[f64; 3]>::from), "fit": joint.fit, "area": joint.area,
                "interference": joint.interference, "contact": bits(&joint.contact), "overlap": bits(&joint.overlap),
            })
        };
        data!({
            "parts": names, "joints": assembly.joints().iter().map(joint).collect::<Json>(),
            "mobility": mobility(assembly.mobility()), "declared_mobility": mobility(assembly.declared_mobility()),
            "contradictions": assembly.contradictions(),
        })
    })
}

#[pyfunction]
fn stack(py: Python, store: &Store, start: String, end: String) -> Result<Data> {
    store.read(py, move |held| {
        data!(Stack::between(held.product()?, &start, &end)?)
    })
}

#[pyfunction]
fn replacement(
    py: Python,
    store: &Store,
    part: String,
    candidate: String,
) -> Result<(Data, Store)> {
    store.read(py, move |held| {
        let Replacement {
            rework,
            loosened,
            lacks,
            model,
            ..
        } = Replacement::check(held.product()?, &part, &candidate)?;
        let rework: Json = rework
            .iter()
            .map(|one| json!([one.against, bits(&one.cells)]))
            .collect();
        Ok((
            Data(json!({"rework": rework, "loosened": loosened, "lacks": lacks})),
            model.into(),
        ))
    })
}

pub fn add(module: &Bound<PyModule>) -> PyResult<()> {
    crate::functions!(module: assembly, stack, replacement);
    Ok(())
}
