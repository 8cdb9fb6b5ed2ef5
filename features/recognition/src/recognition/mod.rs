//! The result: a model in which the stock, less the instances, is the part.

mod compose;
mod edit;

use std::collections::BTreeMap;

use locule_cells::{FeatureId, Interaction, Model, Nature, Selection};
use locule_exchange::{Export, Layer, Stage};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Frame, Vector};

use crate::tool::Tool;
use crate::{Class, Error, Part, Reading, Result, Stock, Volume, maximal_volumes};

/// A recognised feature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// Its class and a number, as `blind_hole 2`. The feature in the model has this name.
    pub name: String,
    /// That feature.
    pub feature: FeatureId,
    /// The class of its best reading.
    pub class: Class,
    /// The names of the part's faces that it made.
    pub faces: Vec<String>,
    /// The parameters of its best reading.
    pub parameters: BTreeMap<&'static str, f64>,
    /// The directions from which a cutter reaches it in a straight line. They point out of the part.
    pub access: Vec<Vector>,
    /// Where its shape is, with z along its axis. An instance that was copied from cells has none.
    pub frame: Option<Frame>,
    /// All that it may be, best first.
    pub readings: Vec<Reading>,
    tool: Option<Tool>,
}

/// A lump of the removal volume that is in no instance, or faces that are in none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unrecognised {
    /// The feature that keeps it out of the model's material, if it has a volume.
    pub feature: Option<FeatureId>,
    /// The names of the part's faces around it that are in no instance.
    pub faces: Vec<String>,
    /// Its volume.
    pub volume: f64,
}

/// A part as stock and features, which share cells.
#[derive(Clone, Debug)]
pub struct Recognition {
    model: Model,
    part: FeatureId,
    stock: FeatureId,
    instances: Vec<Instance>,
    unrecognised: Vec<Unrecognised>,
    misfit: f64,
}

impl Recognition {
    /// Recognises `part` in the stock that fits it.
    pub fn of(part: &Part) -> Result<Self> {
        Self::in_stock(part, &Stock::fit(part))
    }

    /// Recognises `part` as cut from `stock`.
    pub fn in_stock(part: &Part, stock: &Stock) -> Result<Self> {
        Self::compose(part, stock, maximal_volumes(part, stock)?)
    }

    /// Divides the removal volume into cells by some of its [`maximal_volumes`], and makes an instance of each. The
    /// cells decide: a volume that proves to cut the part is left unrecognised.
    pub fn compose(part: &Part, stock: &Stock, volumes: Vec<Volume>) -> Result<Self> {
        compose::run(part, stock, volumes)
    }

    /// The instances, by class and then from the largest.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The instance with this name.
    pub fn instance(&self, name: &str) -> Result<&Instance> {
        let found = self.instances.iter().find(|instance| instance.name == name);
        found.ok_or_else(|| Error::invalid(name, "no instance has this name"))
    }

    /// What is in no instance.
    pub fn unrecognised(&self) -> &[Unrecognised] {
        &self.unrecognised
    }

    /// The volume by which the stock less the instances differed from the part, when it was recognised.
    pub fn misfit(&self) -> f64 {
        self.misfit
    }

    /// The model. It has the `part` as a neutral feature, the `stock`, the instances and what is unrecognised.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model, to edit freely.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// The solids of the stock.
    pub fn stock(&self) -> Selection<'_> {
        self.model.solids().owned_by(self.stock)
    }

    /// The solids of the part as it was given.
    pub fn part(&self) -> Selection<'_> {
        self.model.solids().owned_by(self.part)
    }

    /// The solids of the stock that are not material.
    pub fn removal(&self) -> Selection<'_> {
        self.stock().air()
    }

    /// The solids of the stock that an instance removes, or for a boss or a fillet, keeps. Instances may share them.
    pub fn cells(&self, instance: &Instance) -> Selection<'_> {
        let owned = self
            .model
            .union([instance.feature])
            .of_dim(3)
            .owned_by(self.stock);
        let adds = self
            .model
            .feature(instance.feature)
            .is_ok_and(|member| member.definition().nature == Nature::Add);
        if adds { owned.material() } else { owned.air() }
    }

    /// The pairs of instances that meet within the stock.
    pub fn interactions(&self) -> Vec<Interaction<'_>> {
        let instances: rustc_hash::FxHashSet<FeatureId> = self
            .instances
            .iter()
            .map(|instance| instance.feature)
            .collect();
        let mut found = self.model.interactions();
        found.retain(|pair| {
            pair.features().iter().all(|id| instances.contains(id))
                && !pair.cells().owned_by(self.stock).is_empty()
        });
        found
    }

    /// The cells of the stock, ready to be written. A page gives the parameters of each instance.
    pub fn export(&self) -> Export<'_> {
        let note = |instance: &Instance| {
            let sizes = instance
                .parameters
                .iter()
                .map(|(name, value)| format!("{name} {}", (value * 1e3).round() / 1e3));
            sizes.collect::<Vec<_>>().join(", ")
        };
        let stage = |title: &str, is_inside_out: bool| {
            let layer = |cells: Selection, colour: Option<FeatureId>, is_air: bool| Layer {
                cells: cells.ids(),
                colour,
                clear: is_air != is_inside_out,
            };
            let left = self
                .unrecognised
                .iter()
                .filter_map(|left| left.feature)
                .map(|id| layer(self.removal().owned_by(id), Some(id), true));
            // A cell that two instances share is drawn as the smaller's.
            let mut instances: Vec<_> = self
                .instances
                .iter()
                .map(|instance| (self.cells(instance), instance.feature))
                .collect();
            instances.compact_sort_by(|a, b| b.0.volume().total_cmp(&a.0.volume()));
            let instances = instances
                .into_iter()
                .map(|(cells, id)| (!cells.clone().air().is_empty(), cells, id));
            let layers = [layer(self.stock().material(), None, false)]
                .into_iter()
                .chain(left)
                .chain(instances.map(|(is_air, cells, id)| layer(cells, Some(id), is_air)));
            Stage {
                title: title.into(),
                layers: layers.collect(),
                ..Stage::default()
            }
        };
        let export = Export::of(self.stock())
            .cell_by_cell()
            .stage(stage("The part", false))
            .stage(stage("What is removed", true));
        self.instances.iter().fold(export, |export, instance| {
            export.note(instance.feature, note(instance))
        })
    }
}
