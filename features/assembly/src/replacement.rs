//! Whether one part can take the place of another, after Baysal (2012).

use std::collections::BTreeSet;

use locule_cells::{CellId, Model, Selection};
use locule_geometry::sorting::CompactSort;
use locule_product::raw::overlay;
use locule_product::{Error, Product, Result, UnifiedFeature, Value, View};

use crate::Assembly;
use crate::tolerance::WIDEST_CLEARANCE;

/// Material that has to be taken off a candidate.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Rework {
    /// The parts that it runs into, and the ports and screw holes that it covers.
    pub against: Vec<String>,
    /// Its volume.
    pub volume: f64,
    /// Its solids in the [`model`](Replacement::model).
    #[serde(skip)]
    pub cells: Vec<CellId>,
}

/// What keeps a candidate from replacing a part.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Replacement {
    /// Each lump that the candidate has and the part has not, if it is in the way.
    pub rework: Vec<Rework>,
    /// The neighbours that would hold the candidate in other ways than they do the part, even after the rework.
    pub loosened: Vec<String>,
    /// The functions and the ports that the candidate lacks, in words.
    pub lacks: Vec<String>,
    /// The part, the candidate in its place, and their neighbours. Owners' names start with `0/`, `1/` and so on.
    #[serde(skip)]
    pub model: Model,
}

fn ports(part: View<'_>) -> Vec<UnifiedFeature<'_>> {
    part.features()
        .into_iter()
        .filter(|feature| feature.kind() == "port")
        .collect()
}

fn lacks(product: &Product, [part, candidate]: [View; 2]) -> Vec<String> {
    let serves = |part: View| {
        product
            .value(&format!("{}.serves", part.name()))
            .unwrap_or(Value::None)
    };
    let (wanted, offered) = (serves(part), serves(candidate));
    let unserved = wanted
        .items()
        .iter()
        .filter(|goal| !offered.items().contains(goal));
    let mut lacks: Vec<String> = unserved
        .map(|goal| format!("it does not serve {goal}"))
        .collect();
    let mut spare = ports(candidate);
    for port in ports(part) {
        let mut fields = port.fields();
        fields.retain(|field| {
            !["on", "text", "level"].contains(&&*field.name) && !field.value.items().is_empty()
        });
        let suits = |other: &UnifiedFeature| {
            fields.iter().all(|field| {
                other
                    .value(&field.name)
                    .is_ok_and(|own| own.agrees(&field.value))
            })
        };
        match spare.iter().position(suits) {
            Some(place) => _ = spare.remove(place),
            None => {
                let fields: Vec<String> = fields
                    .iter()
                    .map(|field| format!("{} = {:#}", field.name, field.value))
                    .collect();
                lacks.push(format!(
                    "it has no port like {}, with {}",
                    port.name(),
                    fields.join(", ")
                ));
            }
        }
    }
    lacks
}

impl Replacement {
    /// Tries the artifact `candidate` in the place of `part`, with the origin and the axes of the one on those of the other.
    pub fn check(product: &Product, part: &str, candidate: &str) -> Result<Self> {
        let pair = [product.view(part)?, product.view(candidate)?];
        let (pose, near) = (pair[0].pose()?, pair[0].material().bounds());
        if let Some(bare) = pair.iter().find(|view| view.material().is_empty()) {
            return Err(Error::Request(format!(
                "`{}` has no material of its own",
                bare.name()
            )));
        }
        let mut layers = vec![pair[0].bodies_at(&pose)?, pair[1].bodies_at(&pose)?];
        let reach = overlay(&layers[1..])?
            .0
            .cells()
            .bounds()
            .union(&near)
            .padded(WIDEST_CLEARANCE);
        let mut others = product.views();
        others.retain(|view| {
            ![part, candidate].contains(&view.name()) && view.material().bounds().meets(&reach)
        });
        for other in &others {
            layers.push(other.bodies_at(&other.pose()?)?);
        }
        let (model, materials) = overlay(&layers)?;
        let select = |solids: &BTreeSet<CellId>| {
            model
                .select(solids.iter().copied())
                .expect("the cells are of this model")
        };
        let (old, mut new) = (select(&materials[0]), select(&materials[1]));
        let faces = |port: UnifiedFeature<'_>| {
            Some((
                port.name().to_owned(),
                product.cells(&format!("{}.on", port.name())).ok()?,
            ))
        };
        let mut ports: Vec<(String, Selection)> =
            ports(pair[0]).into_iter().filter_map(faces).collect();
        // A screw is not modelled, so only its hole shows that it needs room.
        let is_connecting = |one: &UnifiedFeature| {
            one.rule()
                .is_some_and(|rule| rule.starts_with("std:screws"))
        };
        ports.extend(
            pair[0]
                .features()
                .into_iter()
                .filter(is_connecting)
                .map(|one| (one.name().to_owned(), one.cells())),
        );
        let mut rework = Vec::new();
        for lump in (new.clone() - old.clone()).lumps() {
            let parts = others
                .iter()
                .zip(&materials[2..])
                .filter(|(_, solids)| lump.iter().any(|solid| solids.contains(&solid.id())));
            let beneath: Vec<_> = (lump.boundary() & old.boundary())
                .iter()
                .filter_map(|face| product.model().cell_at(face.point()))
                .collect();
            let covered = ports
                .iter()
                .filter(|(_, faces)| beneath.iter().any(|cell| faces.contains(*cell)));
            let against: Vec<String> = parts
                .map(|part| part.0.name().to_owned())
                .chain(covered.map(|port| port.0.clone()))
                .collect();
            if !against.is_empty() {
                rework.push(Rework {
                    against,
                    volume: lump.volume(),
                    cells: lump.ids(),
                });
                new = new - lump;
            }
        }
        rework.compact_sort_by(|a, b| {
            a.against
                .cmp(&b.against)
                .then(b.volume.total_cmp(&a.volume))
        });
        let held = |body: &Selection, other: &BTreeSet<CellId>| {
            let assembly = Assembly::new([("", body.clone()), ("", select(other))]);
            assembly
                .joints()
                .first()
                .map(|joint| (joint.kind, joint.freedoms))
        };
        let loosened = others
            .iter()
            .zip(&materials[2..])
            .filter(|(_, other)| held(&old, other) != held(&new, other));
        let loosened = loosened.map(|other| other.0.name().to_owned()).collect();
        Ok(Self {
            rework,
            loosened,
            lacks: lacks(product, pair),
            model,
        })
    }

    /// Whether the candidate can replace the part as it is.
    pub fn is_ready(&self) -> bool {
        self.rework.is_empty() && self.loosened.is_empty() && self.lacks.is_empty()
    }
}
