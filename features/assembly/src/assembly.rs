//! Parts as sets of solids in one model.

use std::collections::BTreeSet;

use locule_cells::{Model, Selection};
use locule_geometry::{Bounds, BoxTree};
use rayon::prelude::*;

use crate::fit::{Barrel, barrels};
use crate::tolerance::WIDEST_CLEARANCE;
use crate::{Joint, Mobility};

pub(crate) struct Body<'a> {
    pub solids: Selection<'a>,
    /// Its outer faces, with their edges and vertices.
    pub skin: Selection<'a>,
    pub bounds: Bounds,
    pub barrels: Vec<Barrel>,
}

/// Some parts, and the joints that their geometry makes.
#[derive(Clone, Debug)]
pub struct Assembly {
    names: Vec<String>,
    joints: Vec<Joint>,
    bounds: Bounds,
}

impl Assembly {
    /// Each solid feature of `model` as a part, as in the model of a STEP file's parts.
    pub fn of(model: &Model) -> Self {
        let solids = model.features().filter(|member| member.definition().shape.dim() == 3);
        Self::new(solids.map(|member| (member.name(), member.cells())))
    }

    /// Named selections of one model as parts, such as the material of a product's views.
    pub fn new<'a>(parts: impl IntoIterator<Item = (impl Into<String>, Selection<'a>)>) -> Self {
        let (names, cells): (Vec<String>, Vec<_>) = parts.into_iter().map(|(name, cells)| (name.into(), cells)).unzip();
        let body = |cells: Selection<'a>| {
            let solids = cells.of_dim(3);
            Body { skin: solids.boundary().closure(), bounds: solids.bounds(), barrels: barrels(&solids), solids }
        };
        let bodies: Vec<Body> = cells.into_par_iter().map(body).collect();
        let filled = || bodies.iter().zip(0..).filter(|(body, _)| !body.solids.is_empty());
        let (tree, mut pairs) = (BoxTree::new(filled().map(|(body, place)| (place, body.bounds))), BTreeSet::new());
        for (body, place) in filled() {
            tree.search(&body.bounds.padded(WIDEST_CLEARANCE), |other| {
                pairs.extend((place < other).then_some([place as usize, other as usize]))
            });
        }
        let joints =
            pairs.into_par_iter().filter_map(|pair| Joint::between(pair, pair.map(|part| &bodies[part]))).collect();
        Self { names, joints, bounds: Bounds::of(bodies.iter().map(|body| body.bounds)) }
    }

    /// The names of the parts.
    pub fn parts(&self) -> &[String] {
        &self.names
    }

    /// One for each pair of parts that touch, fit or interfere, in the parts' order.
    pub fn joints(&self) -> &[Joint] {
        &self.joints
    }

    /// How the parts can move against each other, from where they are.
    pub fn mobility(&self) -> Mobility {
        Mobility::of(self.names.len(), &self.joints, &self.bounds)
    }
}
