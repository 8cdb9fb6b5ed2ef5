//! Recognition, generated parts and process plans.

use std::path::{Path, PathBuf};

use locule::planning::{Design, Pad, Plan, Planned, Shop};
use locule::recognition::{CellGraph, Class, Generator, Part, Recognition, Stock};
use locule::{Feature, Format};
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::failure::{Result, invalid};
use crate::model::{Changed, changed, features};
use crate::product::{Asked, copy, explanation, requests};
use crate::shapes::{PyFeature, PyShape};
use crate::store::{Array, Data, Held, Ids, Store, data};
use crate::wait::compute;

/// The text of a shop, a material and an allowance.
type Shopping = (Option<String>, Option<String>, Option<f64>);

/// A face, its grade and its roughness.
type Finish = (String, Option<u8>, Option<f64>);

fn shop((text, material, allowance): Shopping) -> Result<Shop> {
    let shop = text.map_or_else(|| Ok(Shop::default()), |text| Shop::parse(&text))?;
    let shop = material
        .iter()
        .try_fold(shop, |shop, material| shop.with_material(material))?;
    Ok(allowance.into_iter().try_fold(shop, Shop::with_allowance)?)
}

fn found(held: &Held) -> Result<(&Recognition, &Stock)> {
    if let Held::Recognition(found, stock) = held {
        Ok((found, stock))
    } else {
        Err(invalid("it is not a recognition"))
    }
}

fn plan(held: &Held) -> Result<&Plan> {
    match held {
        Held::Plan(plan) => Ok(plan),
        Held::Planned(planned) => Ok(planned.plan()),
        _ => Err(invalid("it is not a plan")),
    }
}

/// Objects with these keys, as a list for each key.
fn columns(rows: Json, keys: &[&str]) -> Json {
    keys.iter()
        .map(|key| {
            (
                *key,
                rows.as_array()
                    .into_iter()
                    .flatten()
                    .map(|row| row[key].clone())
                    .collect::<Json>(),
            )
        })
        .collect()
}

#[pyfunction]
fn classes() -> Vec<&'static str> {
    Class::ALL.iter().map(|class| class.name()).collect()
}

#[pyfunction]
fn default_shop() -> &'static str {
    Shop::DEFAULTS
}

#[pyfunction]
fn read_text(py: Python, path: PathBuf) -> Result<String> {
    compute(py, move || Ok(locule::read_text(&path)?))
}

#[pyfunction]
fn recognize(
    py: Python,
    shape: PyShape,
    fit: String,
    given: Option<PyFeature>,
    allowance: Option<f64>,
) -> Result<Store> {
    compute(py, move || {
        let part = Part::new(shape.0)?;
        let stock = match (given, &*fit) {
            (Some(given), _) => Stock::new(given.0)?,
            (_, "auto") => Stock::fit(&part),
            (_, "box") => Stock::fit_box(&part),
            (_, "cylinder") => Stock::fit_cylinder(&part),
            _ => {
                return Err(invalid(format!(
                    "stock: {fit:?} is not auto, box, cylinder or a Feature"
                )));
            }
        };
        let stock = allowance
            .into_iter()
            .try_fold(stock, Stock::with_allowance)?;
        Ok(Held::Recognition(Recognition::in_stock(&part, &stock)?, stock).into())
    })
}

#[pyfunction]
fn recognition_report(py: Python, store: &Store) -> Result<Data> {
    store.read(py, |held| {
        found(held).map(|(found, stock)| {
            Data(json!(locule_cli::RecognitionReport::new(
                Path::new(""),
                stock,
                found
            )))
        })
    })
}

#[pyfunction]
fn recognition_cells(py: Python, store: &Store, which: u8, name: String) -> Result<Ids> {
    store.read(py, move |held| {
        let (found, _) = found(held)?;
        Ok(match which {
            0 => found.stock(),
            1 => found.part(),
            2 => found.removal(),
            _ => found.cells(found.instance(&name)?),
        }
        .into())
    })
}

#[pyfunction]
fn recognition_edit(
    py: Python,
    store: &Store,
    name: String,
    size: Option<(String, f64)>,
) -> Result<Changed> {
    store.edit(py, move |held| {
        let Held::Recognition(found, _) = held else {
            return Err(invalid("it is not a recognition"));
        };
        let change = match size {
            Some((parameter, value)) => found.resize(&name, &parameter, value),
            None => found.remove(&name),
        };
        Ok(changed(found.model(), change?))
    })
}

#[pyfunction]
fn recognition_page(py: Python, store: &Store) -> Result<Vec<u8>> {
    store.read(py, |held| {
        Ok(found(held)?.0.export().to_bytes(Format::Html)?)
    })
}

#[pyfunction]
fn face_graph(py: Python, shape: PyShape, samples: usize) -> Result<(Data, Array<f64>)> {
    compute(py, move || {
        let mut graph = Part::new(shape.0)?.graph(samples)?;
        let samples = graph
            .nodes
            .iter_mut()
            .flat_map(|node| std::mem::take(&mut node.samples).into_flattened())
            .collect();
        let nodes = columns(json!(graph.nodes), &["face", "surface", "hollow", "area"]);
        let links = columns(
            json!(graph.links),
            &[
                "source",
                "target",
                "curve",
                "length",
                "convexity",
                "dihedral",
            ],
        );
        Ok((Data(json!([nodes, links])), samples))
    })
}

#[pyfunction]
fn cell_graph(py: Python, store: &Store, ids: Ids) -> Result<Data> {
    store.with_cells(py, ids, |cells| {
        let graph = CellGraph::of(&cells);
        data!([
            columns(json!(graph.nodes), &["volume", "centroid", "material"]),
            columns(json!(graph.links), &["source", "target", "area"])
        ])
    })
}

#[pyfunction]
fn generate(
    py: Python,
    seed: u64,
    classes: Option<Vec<String>>,
    count: Option<(usize, usize)>,
    turned: bool,
) -> Result<(String, Data, Vec<PyFeature>)> {
    let classes = classes.map(|names| {
        names
            .iter()
            .map(|name| name.parse::<Class>())
            .collect::<std::result::Result<Vec<_>, _>>()
    });
    let generator = classes
        .transpose()?
        .into_iter()
        .fold(Generator::new().turned(turned), Generator::classes);
    let generator = count
        .into_iter()
        .fold(generator, |generator, (least, most)| {
            generator.features(least..=most)
        });
    compute(py, move || {
        let part = generator.part(seed)?;
        let (step, labels) = part.to_step()?;
        let features = part
            .model()
            .features()
            .map(|member| PyFeature(Feature::clone(member.definition())));
        Ok((step, Data(json!(labels)), features.collect()))
    })
}

#[pyfunction]
fn plan_features(
    py: Python,
    part: Vec<PyFeature>,
    shopping: Shopping,
    raw: Vec<String>,
    finishes: Vec<Finish>,
) -> Result<Store> {
    compute(py, move || {
        let mut design = Design::new(features(part))?;
        raw.iter().try_for_each(|face| design.leave_raw(face))?;
        finishes
            .iter()
            .try_for_each(|(face, grade, roughness)| design.finish(face, *grade, *roughness))?;
        Ok(Held::Plan(Plan::new(&design, &shop(shopping)?)?).into())
    })
}

#[pyfunction]
fn plan_product(py: Python, product: &Store, view: String, shopping: Shopping) -> Result<Store> {
    let product = copy(py, product)?;
    compute(py, move || {
        Ok(Held::Planned(Planned::new(product, &view, &shop(shopping)?)?).into())
    })
}

#[pyfunction]
fn plan_apply(py: Python, store: &Store, asked: Vec<Asked>) -> Result<Data> {
    store.edit(py, |held| {
        let Held::Planned(planned) = held else {
            return Err(invalid("only the plan of a product follows changes"));
        };
        data!(planned.apply(requests(asked, planned.product())?)?)
    })
}

#[pyfunction]
fn plan_place(py: Python, store: &Store, setup: usize, pads: &str) -> Result<()> {
    let pads: Vec<Pad> =
        serde_json::from_str(pads).map_err(|error| invalid(format!("pads: {error}")))?;
    store.edit(py, move |held| match held {
        Held::Plan(plan) => Ok(plan.place(setup, &pads)?),
        Held::Planned(planned) => Ok(planned.place(setup, &pads)?),
        _ => Err(invalid("it is not a plan")),
    })
}

#[pyfunction]
fn plan_report(py: Python, store: &Store) -> Result<Data> {
    store.read(py, |held| Ok(Data(locule_cli::plan_json(plan(held)?))))
}

#[pyfunction]
fn plan_workpiece(py: Python, store: &Store, cuts: usize) -> Result<Ids> {
    store.read(py, move |held| Ok(plan(held)?.workpiece(cuts).into()))
}

#[pyfunction]
fn plan_explain(py: Python, store: &Store, subject: String) -> Result<Data> {
    store.read(py, move |held| explanation(plan(held)?.explain(&subject)?))
}

#[pyfunction]
fn plan_write(py: Python, store: &Store, path: PathBuf) -> Result<()> {
    store.read(py, |held| Ok(plan(held)?.write(path)?))
}

pub fn add(module: &Bound<PyModule>) -> PyResult<()> {
    crate::functions!(module: classes, default_shop, read_text, recognize);
    crate::functions!(module: recognition_report, recognition_cells, recognition_edit, recognition_page);
    crate::functions!(module: face_graph, cell_graph, generate, plan_features);
    crate::functions!(module: plan_product, plan_apply, plan_place, plan_report);
    crate::functions!(module: plan_workpiece, plan_explain, plan_write);
    Ok(())
}
