//! Parts as sets of solids in one model.

use std::collections::BTreeSet;

use locule_cells::{Model, Selection};
use locule_geometry::{Bounds, BoxTree};
use rayon::prelude::*;

use crate::declared::Declared;
use crate::fit::{Barrel, Diameters, barrels};
use crate::mobility::{Motions, Tie};
use crate::tolerance::WIDEST_CLEARANCE;
use crate::{Joint, Mobility};

/// The cells of one part, and what contacts and fits need to know about them.
pub(crate) struct PartGeometry<'a> {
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
    pub(crate) declared: Vec<Declared>,
    pub(crate) bounds: Bounds,
}

impl Assembly {
    /// Each solid feature of `model` as a part, as in the model of a STEP file's parts.
    pub fn of(model: &Model) -> Self {
        let solids = model
            .features()
            .filter(|member| member.definition().shape.dim() == 3);
        Self::new(solids.map(|member| (member.name(), member.cells())))
    }

    /// Named selections of one model as parts, such as the material of a product's views.
    pub fn new<'a>(parts: impl IntoIterator<Item = (impl Into<String>, Selection<'a>)>) -> Self {
        let (names, cells) = parts
            .into_iter()
            .map(|(name, cells)| (name.into(), (cells, Diameters::new())))
            .unzip();
        Self::toleranced(names, cells)
    }

    pub(crate) fn toleranced<'a>(
        names: Vec<String>,
        cells: Vec<(Selection<'a>, Diameters)>,
    ) -> Self {
        let body = |(cells, diameters): (Selection<'a>, Diameters)| {
            let solids = cells.of_dim(3);
            PartGeometry {
                skin: solids.boundary().closure(),
                bounds: solids.bounds(),
                barrels: barrels(&solids, &diameters),
                solids,
            }
        };
        let bodies: Vec<PartGeometry> = cells.into_par_iter().map(body).collect();
        let filled = || {
            bodies
                .iter()
                .zip(0..)
                .filter(|(body, _)| !body.solids.is_empty())
        };
        let (tree, mut pairs) = (
            BoxTree::new(filled().map(|(body, place)| (place, body.bounds))),
            BTreeSet::new(),
        );
        for (body, place) in filled() {
            tree.search(&body.bounds.padded(WIDEST_CLEARANCE), |other| {
                pairs.extend((place < other).then_some([place as usize, other as usize]))
            });
        }
        let joints = pairs
            .into_par_iter()
            .filter_map(|pair| Joint::between(pair, pair.map(|part| &bodies[part])))
            .collect();
        Self {
            names,
            joints,
            declared: Vec::new(),
            bounds: Bounds::of(bodies.iter().map(|body| body.bounds)),
        }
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
        self.motions().mobility()
    }

    pub(crate) fn motions(&self) -> Motions {
        let trusted = self
            .declared
            .iter()
            .filter(|joint| joint.is_trusted)
            .map(Declared::tie);
        let ties: Vec<Tie> = self
            .joints
            .iter()
            .map(|joint| (joint.parts, &joint.bond))
            .chain(trusted)
            .collect();
        Motions::of(self.names.len(), &ties, &self.bounds)
    }
}
