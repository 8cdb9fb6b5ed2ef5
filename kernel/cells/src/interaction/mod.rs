//! How pairs of features meet.
//!
//! What two features share, and whether one holds or splits the other, does not depend on any
//! third. So all pairs are classified once ([`survey`]), and an edit classifies again only the
//! pairs of the features that it reshaped ([`update`]). Both go through [`classify`], and keep
//! their results in a [`table`]. This file has the public view of that table.

mod adjacency;
mod classify;
mod overlap;
mod remainder;
mod summary;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod touch;
mod update;

use std::fmt;

pub(crate) use self::table::Interactions;
use self::table::Pair;
use crate::{FeatureId, Member, Model, Selection, Step};

/// How two features meet. With n the lower of their dimensions:
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// They share a cell of dimension n.
    Overlap,
    /// They share a cell of dimension n − 1, and none of n.
    Adjacent,
    /// They share only lower cells.
    Touch,
    /// They share no cell.
    Separate,
}

impl Relation {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Overlap => "overlap",
            Self::Adjacent => "adjacent",
            Self::Touch => "touch",
            Self::Separate => "separate",
        }
    }
}

/// How two features meet, if they do.
///
/// ```
/// # use locule_cells::{Feature, Model, Relation, Shape};
/// let mut model = Model::new();
/// let bar = model.insert(Feature::add("bar", Shape::cuboid(9.0, 2.0, 2.0)))?;
/// let cut = model.insert(Feature::remove("cut", Shape::cuboid(1.0, 2.0, 2.0)).at(4.0, 0.0, 0.0))?;
///
/// let interaction = model.interaction(bar, cut);
/// assert_eq!(interaction.relation(), Relation::Overlap);
/// assert!(interaction.is_inside(cut) && interaction.is_split(bar));
/// assert!((interaction.measure() - 4.0).abs() < 1e-9);
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Interaction<'a> {
    model: &'a Model,
    features: [FeatureId; 2],
    /// `None` if the features are separate.
    pair: Option<&'a Pair>,
}

impl Model {
    pub(crate) fn classified(&self) -> &Interactions {
        if let Some(interactions) = self.interactions.get() {
            return interactions;
        }
        // Classifying runs on rayon, which may steal a task that asks for the same result. It
        // would deadlock if it held the lock.
        let classify = || Interactions::new(&self.complex);
        let interactions = self.monitor.run(Step::Interactions, classify);
        self.interactions.get_or_init(|| interactions)
    }

    /// Classifies every pair of features that meet, in parallel and from scratch, and returns how
    /// many do.
    ///
    /// The other calls do this once by themselves, and edits keep the result up to date.
    pub fn classify(&mut self) -> usize {
        self.interactions.take();
        self.interaction_count()
    }

    /// How many pairs of features own a cell together.
    pub fn interaction_count(&self) -> usize {
        self.classified().count()
    }

    /// Every pair of features that own a cell together, in feature order.
    pub fn interactions(&self) -> Vec<Interaction<'_>> {
        in_feature_order(self, self.classified().pairs())
    }

    /// How two features meet. A feature that has been removed meets nothing.
    pub fn interaction(&self, a: FeatureId, b: FeatureId) -> Interaction<'_> {
        Interaction {
            model: self,
            features: [a, b],
            pair: self.classified().find(a, b),
        }
    }
}

fn in_feature_order<'a>(
    model: &'a Model,
    pairs: impl Iterator<Item = &'a Pair>,
) -> Vec<Interaction<'a>> {
    let order = |id: FeatureId| model.complex.features[id.key].order;
    let mut interactions = Vec::new();
    for pair in pairs {
        let [a, b] = pair.features;
        interactions.push(Interaction {
            model,
            features: if order(a) < order(b) { [a, b] } else { [b, a] },
            pair: Some(pair),
        });
    }
    interactions.sort_by_cached_key(|interaction| interaction.features.map(order));
    interactions
}

impl<'a> Member<'a> {
    /// Its interactions with the features that it meets, in feature order.
    pub fn interactions(self) -> Vec<Interaction<'a>> {
        let complex = &self.model.complex;
        let table = self.model.classified();
        let near = table::features_near(complex, &complex.boxes_of(self.key), &[]);
        let pairs = near.into_iter().flat_map(|feature| table.under(feature));
        let own = pairs.filter(|pair| pair.features.contains(&self.id()));
        in_feature_order(self.model, own)
    }
}

impl<'a> Interaction<'a> {
    /// The two features.
    pub fn features(self) -> [FeatureId; 2] {
        self.features
    }

    /// How they meet.
    pub fn relation(self) -> Relation {
        let Some(pair) = self.pair else {
            return Relation::Separate;
        };
        let lower_dim = self.model.complex.dim_of(pair.features[0].key);
        match lower_dim - pair.dim {
            0 => Relation::Overlap,
            1 => Relation::Adjacent,
            _ => Relation::Touch,
        }
    }

    /// The highest dimension of a cell that they share.
    pub fn dim(self) -> Option<u8> {
        self.pair.map(|pair| pair.dim)
    }

    /// The total measure that they share in that dimension.
    pub fn measure(self) -> f64 {
        let Some(pair) = self.pair else {
            return 0.0;
        };
        if let Some(measure) = pair.measure {
            return measure;
        }
        let complex = &self.model.complex;
        let shared = pair.shared_cells(complex);
        shared.iter().map(|cell| complex.measure(*cell)).sum()
    }

    /// The cells that they share, of every dimension.
    pub fn cells(self) -> Selection<'a> {
        self.model.intersection(self.features)
    }

    /// Whether `feature`, one of the two, lies wholly in the other.
    pub fn is_inside(self, feature: FeatureId) -> bool {
        let remainder = self.pair.and_then(|pair| pair.remainder_of(feature));
        remainder.is_some_and(|remainder| remainder.is_empty)
    }

    /// Whether `feature`, one of the two, falls into more pieces when the other's cells are taken
    /// away.
    pub fn is_split(self, feature: FeatureId) -> bool {
        let remainder = self.pair.and_then(|pair| pair.remainder_of(feature));
        remainder.is_some_and(|remainder| remainder.is_split)
    }

    /// Whether `feature`, one of two adjacent solids, is completely adjacent to the other: some
    /// whole, connected area of its boundary on one surface lies on the other's boundary.
    pub fn is_completely_adjacent(self, feature: FeatureId) -> bool {
        let Some(pair) = self.pair else {
            return false;
        };
        let complex = &self.model.complex;
        pair.dim == 2
            && self.relation() == Relation::Adjacent
            && pair.features.contains(&feature)
            && adjacency::is_complete(complex, feature.key, &pair.shared_cells(complex))
    }
}

impl fmt::Debug for Interaction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.features.map(|id| match self.model.feature(id) {
            Ok(member) => member.name(),
            Err(_) => "(removed)",
        });
        write!(f, "{:?} of {names:?}", self.relation())
    }
}
