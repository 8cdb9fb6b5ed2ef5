//! One view of a product: its features, its material and its own division of space.

use std::collections::HashMap;
use std::fmt;

use locule_cells::{Cell, CellId, Model, Nature, Selection};
use locule_geometry::Frame;
use locule_geometry::sorting::CompactSort;

use crate::geometry::Material;
use crate::{Error, Product, Result, UnifiedFeature};

/// The features of one stage or one part of a product, such as its concept, its design or its process plan.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) product: &'a Product,
    name: &'a str,
}

impl Product {
    /// The view of this name.
    pub fn view(&self, name: &str) -> Result<View<'_>> {
        let claim = self
            .state
            .claims_of(name)
            .iter()
            .find(|claim| claim.is_view());
        let claim = claim.ok_or_else(|| Error::Request(format!("there is no view {name:?}")))?;
        Ok(View {
            product: self,
            name: &claim.subject,
        })
    }

    /// Its views and artifacts, in order. The first is `design`.
    pub fn views(&self) -> Vec<View<'_>> {
        let mut claims: Vec<_> = self
            .state
            .all_claims()
            .filter(|claim| claim.is_view())
            .collect();
        claims.compact_sort_by_key(|claim| &claim.place);
        claims.dedup_by_key(|claim| &claim.subject);
        claims
            .into_iter()
            .map(|claim| View {
                product: self,
                name: &claim.subject,
            })
            .collect()
    }
}

impl<'a> View<'a> {
    fn nature(self) -> Material<'a> {
        Material {
            state: &self.product.state,
            view: self.name,
        }
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        self.name
    }

    /// It, and the artifacts within it at any depth.
    pub fn family(self) -> Vec<Self> {
        let family = self.product.ask(|engine| engine.family(&self.name.into()));
        family
            .iter()
            .filter_map(|name| self.product.view(name).ok())
            .collect()
    }

    /// Where its coordinates lie in the world. Only an artifact has its own.
    pub fn pose(self) -> Result<Frame> {
        Ok(self
            .product
            .ask(|engine| engine.relative(&self.name.into(), &Default::default()))?)
    }

    /// Its features, in order.
    pub fn features(self) -> Vec<UnifiedFeature<'a>> {
        if self.name == crate::engine::DESIGN {
            return self
                .product
                .features()
                .into_iter()
                .filter(|feature| feature.view() == self.name)
                .collect();
        }
        let members = self.product.ask(|engine| engine.members(&self.name.into()));
        members
            .iter()
            .filter_map(|name| self.product.feature(name).ok())
            .collect()
    }

    /// Whether a shared cell is, bounds or lies in this view's material.
    pub fn is_material(self, cell: Cell) -> bool {
        if cell.dim() == 3 {
            self.nature().fills(cell)
        } else {
            cell.coboundary()
                .into_iter()
                .any(|above| self.is_material(above))
        }
    }

    /// The shared solids that are its material: those whose last owner in this view that adds or removes, adds.
    pub fn material(self) -> Selection<'a> {
        let (model, features) = (&self.product.model, self.features());
        let bodies = features
            .iter()
            .flat_map(|feature| feature.bodies())
            .filter(|body| body.1 == Nature::Add);
        let added = model.union(bodies.filter_map(|body| Some(model.feature(body.0).ok()?.id())));
        added.of_dim(3).filter(|solid| self.nature().fills(solid))
    }

    /// A model of its own features alone, with their natures.
    pub fn to_model(self) -> Result<Model> {
        let built = self
            .features()
            .into_iter()
            .filter_map(|feature| self.product.state.built.get(feature.name()));
        let bodies = built.flat_map(|built| {
            built
                .form
                .bodies
                .iter()
                .map(|body| body.named(body.name_in(&built.thing.subject), body.feature.nature))
        });
        Ok(Model::build(bodies).map_err(locule_exchange::Error::from)?)
    }

    /// Its own cells, which no other view divides, and the shared cells in each.
    pub fn division(self) -> Result<Division<'a>> {
        let (model, shared) = (self.to_model()?, &self.product.model);
        let owned = shared
            .cells()
            .filter(|cell| !self.nature().owners(cell).is_empty());
        let wholes: HashMap<CellId, CellId> = owned
            .iter()
            .filter_map(|cell| Some((cell.id(), model.cell_at(cell.point())?.id())))
            .collect();
        let mut parts: HashMap<CellId, Vec<CellId>> = HashMap::new();
        wholes
            .iter()
            .for_each(|(part, whole)| parts.entry(*whole).or_default().push(*part));
        Ok(Division {
            model,
            shared,
            wholes,
            parts,
        })
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "view {}", self.name)
    }
}

/// The cells of one view, and how they map to the shared cells (Chen, 4.3.3).
#[derive(Clone, Debug)]
pub struct Division<'a> {
    model: Model,
    shared: &'a Model,
    wholes: HashMap<CellId, CellId>,
    parts: HashMap<CellId, Vec<CellId>>,
}

impl<'a> Division<'a> {
    /// The view's own model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The shared cells, of any dimension, into which other views divide one of its own.
    pub fn parts(&self, own: Cell) -> Selection<'a> {
        let ids = self
            .parts
            .get(&own.id())
            .filter(|_| self.model.cell(own.id()) == Ok(own))
            .cloned()
            .unwrap_or_default();
        self.shared
            .select(ids)
            .expect("the shared model cannot change while it is borrowed")
    }

    /// Its own cell that holds a shared one, if any does.
    pub fn whole(&self, shared: Cell) -> Option<Cell<'_>> {
        self.model
            .cell(
                *self
                    .wholes
                    .get(&shared.id())
                    .filter(|_| self.shared.cell(shared.id()) == Ok(shared))?,
            )
            .ok()
    }
}
