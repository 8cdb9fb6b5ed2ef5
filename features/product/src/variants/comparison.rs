//! What differs between two products.

use std::collections::{BTreeMap, BTreeSet};

use locule_cells::{Cell, CellId, Feature, Model, Nature, Selection};
use locule_geometry::Frame;
use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Name, Value};

use crate::{Product, Result, ValueChange, View};

/// What has to change to make one product into another. Each list is sorted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The parameters, and the fields of the features that both have, whose values differ. One that is unbound or not
    /// there is `none`.
    pub values: Vec<ValueChange>,
    /// The features that only the second has.
    pub added: Vec<String>,
    /// Those that only the first has.
    pub removed: Vec<String>,
    /// Each view or artifact whose material differs.
    pub parts: Vec<Difference>,
}

/// Two forms of one view or artifact, laid over each other in its own coordinates.
#[derive(Clone, Debug)]
pub struct Difference {
    view: String,
    model: Model,
    gained: Vec<CellId>,
    lost: Vec<CellId>,
}

impl Difference {
    /// The name of the view or the artifact.
    pub fn view(&self) -> &str {
        &self.view
    }

    /// The solids that are material of the second only. The names of their owners start with `0/` or `1/`.
    pub fn gained(&self) -> Selection<'_> {
        self.model
            .select(self.gained.iter().copied())
            .expect("the cells are of this model")
    }

    /// Those of the first only.
    pub fn lost(&self) -> Selection<'_> {
        self.model
            .select(self.lost.iter().copied())
            .expect("the cells are of this model")
    }
}

/// One model of several lists of features, and the solids that each list would have as material by itself.
pub fn overlay(layers: &[Vec<Feature>]) -> Result<(Model, Vec<BTreeSet<CellId>>)> {
    let all = layers
        .iter()
        .enumerate()
        .flat_map(|(layer, features)| features.iter().map(move |feature| (layer, feature)));
    let neutral = |(layer, feature): (usize, &Feature)| {
        let mut feature = feature.clone();
        (feature.name, feature.nature) = (format!("{layer}/{}", feature.name), Nature::None);
        feature
    };
    let model = Model::build(all.clone().map(neutral)).map_err(locule_exchange::Error::from)?;
    let places: rustc_hash::FxHashMap<_, _> = model
        .features()
        .map(|member| member.id())
        .zip(all.enumerate())
        .collect();
    let mut materials = vec![BTreeSet::new(); layers.len()];
    for solid in model.solids().iter() {
        let mut owners: Vec<_> = Cell::owners(solid)
            .iter()
            .map(|owner| places[&owner.id()])
            .collect();
        owners.compact_sort_by_key(|owner| owner.0);
        for (_, (layer, feature)) in owners {
            match feature.nature {
                Nature::Add => _ = materials[layer].insert(solid.id()),
                Nature::Remove => _ = materials[layer].remove(&solid.id()),
                _ => {}
            }
        }
    }
    Ok((model, materials))
}

impl View<'_> {
    /// Its bodies that add or remove, in order, with its coordinates placed in `frame`.
    #[doc(hidden)]
    pub fn bodies_at(self, frame: &Frame) -> Result<Vec<Feature>> {
        let mut bodies = Vec::new();
        for feature in self
            .features()
            .into_iter()
            .filter(|feature| !feature.bodies().is_empty())
        {
            let name = Name::from(feature.name());
            let form = self.product.ask(|engine| engine.own(&name)?.moved(frame))?;
            let acting = form
                .bodies
                .iter()
                .filter(|body| body.feature.nature != Nature::None);
            bodies.extend(acting.map(|body| body.named(body.name_in(&name), body.feature.nature)));
        }
        Ok(bodies)
    }
}

impl Product {
    /// Each parameter, and each field of the features that `other` has too.
    fn values_beside(&self, other: &Self) -> BTreeMap<String, Value> {
        let parameters = self
            .entries()
            .into_iter()
            .filter(|entry| entry.kind == "parameter");
        let parameters =
            parameters.filter_map(|entry| Some((self.value(&entry.name).ok()?, entry.name)));
        let features = self
            .features()
            .into_iter()
            .filter(|feature| other.feature(feature.name()).is_ok());
        let fields = features.flat_map(|feature| {
            feature
                .fields()
                .into_iter()
                .map(move |field| (field.value, format!("{}.{}", feature.name(), field.name)))
        });
        parameters
            .chain(fields)
            .map(|(value, path)| (path, value))
            .collect()
    }

    /// What differs in `new`: values, features, and the cells that each part gains and loses. Moving a part changes
    /// none of its cells.
    pub fn compare(&self, new: &Self) -> Result<Comparison> {
        let only = |one: &Self, other: &Self| -> BTreeSet<String> {
            one.state
                .built
                .keys()
                .filter(|name| !other.state.built.contains_key(*name))
                .map(|name| name.to_string())
                .collect()
        };
        let values = [self.values_beside(new), new.values_beside(self)];
        let change = |path: &String| {
            let [old, new] = values
                .each_ref()
                .map(|values| values.get(path).cloned().unwrap_or(Value::None));
            (old != new && !old.agrees(&new)).then(|| ValueChange {
                path: path.clone(),
                old,
                new,
            })
        };
        let paths: BTreeSet<&String> = values.iter().flat_map(BTreeMap::keys).collect();
        let mut comparison = Comparison {
            values: paths.into_iter().filter_map(change).collect(),
            added: only(new, self).into_iter().collect(),
            removed: only(self, new).into_iter().collect(),
            parts: Vec::new(),
        };
        for view in [self, new]
            .into_iter()
            .flat_map(Self::views)
            .map(View::name)
            .collect::<BTreeSet<_>>()
        {
            let bodies = |product: &Self| {
                product
                    .view(view)
                    .map_or(Ok(Vec::new()), |view| view.bodies_at(&Frame::WORLD))
            };
            let layers = [bodies(self)?, bodies(new)?];
            if layers[0] != layers[1] {
                let (model, materials) = overlay(&layers)?;
                let [lost, gained] = [0, 1].map(|one| {
                    materials[one]
                        .difference(&materials[1 - one])
                        .copied()
                        .collect::<Vec<_>>()
                });
                let differs = !lost.is_empty() || !gained.is_empty();
                comparison.parts.extend(differs.then(|| Difference {
                    view: view.to_owned(),
                    model,
                    gained,
                    lost,
                }));
            }
        }
        Ok(comparison)
    }
}
