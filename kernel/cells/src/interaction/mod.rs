//! How pairs of features meet.
//!
//! What two features share, and whether one holds or splits the other, does not depend on any third.
//! So an edit classifies again only the pairs of the features that it reshaped.

mod adjacency;
mod classify;
mod graph;
mod survey;
mod touch;

use std::fmt;

use locule_geometry::Bounds;

use self::classify::Pair;
use crate::store::{Complex, FeatureKey};
use crate::work::distinct;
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
        ["overlap", "adjacent", "touch", "separate"][self as usize]
    }
}

/// Each pair is filed under the feature that has the lower dimension or, failing that, the lesser extent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interactions {
    filed: Vec<Vec<Pair>>,
    count: usize,
}

impl Interactions {
    fn of(complex: &Complex) -> Self {
        let filed = survey::all(complex);
        Self {
            count: filed.iter().map(Vec::len).sum(),
            filed,
        }
    }

    /// Classifies again the pairs of the `reshaped` features, whose old and new boxes are among `windows`.
    /// Returns the pairs that were dropped or added.
    pub fn update(
        &mut self,
        complex: &Complex,
        reshaped: &[FeatureKey],
        windows: &[Bounds],
    ) -> Vec<[FeatureId; 2]> {
        let mut changed = Vec::new();
        if !reshaped.is_empty() {
            self.filed
                .resize_with(self.filed.len().max(complex.features.capacity()), Vec::new);
            let near = windows
                .iter()
                .flat_map(|window| complex.operands_near(window))
                .map(|operand| complex.feature_of(operand));
            let near = distinct(near.chain(reshaped.iter().copied()));
            for feature in &near {
                let Some(pairs) = self.filed.get_mut(feature.0 as usize) else {
                    continue;
                };
                let stale = |pair: &mut Pair| {
                    pair.features
                        .iter()
                        .any(|id| reshaped.binary_search(&id.key).is_ok())
                };
                changed.extend(pairs.extract_if(.., stale).map(|pair| pair.features));
                pairs.iter_mut().for_each(|pair| pair.measure = None);
            }
            self.count -= changed.len();
            for pair in classify::some(complex, reshaped, &near) {
                changed.push(pair.features);
                self.filed[pair.features[0].key.0 as usize].push(pair);
                self.count += 1;
            }
        }
        distinct(changed.into_iter().map(|[a, b]| [a.min(b), a.max(b)]))
    }

    fn under(&self, feature: FeatureKey) -> &[Pair] {
        self.filed
            .get(feature.0 as usize)
            .map_or(&[], Vec::as_slice)
    }
}

/// How two features meet, if they do.
#[derive(Clone, Copy)]
pub struct Interaction<'a> {
    model: &'a Model,
    features: [FeatureId; 2],
    pair: Option<&'a Pair>,
}

impl Model {
    pub(crate) fn classified(&self) -> &Interactions {
        // Classifying runs on rayon, and so must not hold the lock.
        let made = self.interactions.get().is_none().then(|| {
            self.monitor
                .run(Step::Interactions, || Interactions::of(&self.complex))
        });
        self.interactions.get_or_init(|| made.unwrap_or_default())
    }

    /// Classifies every pair of features that meet, in parallel and from scratch, and returns how many do.
    ///
    /// The other calls do this once by themselves, and edits keep the result up to date.
    pub fn classify(&mut self) -> usize {
        self.interactions.take();
        self.interaction_count()
    }

    /// How many pairs of features own a cell together.
    pub fn interaction_count(&self) -> usize {
        self.classified().count
    }

    /// Every pair of features that own a cell together, in feature order.
    pub fn interactions(&self) -> Vec<Interaction<'_>> {
        self.in_order(self.classified().filed.iter().flatten())
    }

    /// How two features meet. A feature that has been removed meets nothing.
    pub fn interaction(&self, a: FeatureId, b: FeatureId) -> Interaction<'_> {
        let filed = self.classified();
        let pair = filed
            .under(a.key)
            .iter()
            .find(|pair| pair.features == [a, b])
            .or_else(|| {
                filed
                    .under(b.key)
                    .iter()
                    .find(|pair| pair.features == [b, a])
            });
        Interaction {
            model: self,
            features: [a, b],
            pair,
        }
    }

    fn in_order<'a>(&'a self, pairs: impl Iterator<Item = &'a Pair>) -> Vec<Interaction<'a>> {
        let order = |id: FeatureId| self.complex.features[id.key].order;
        let view = |pair: &'a Pair| {
            let [a, b] = pair.features;
            Interaction {
                model: self,
                features: if order(a) < order(b) { [a, b] } else { [b, a] },
                pair: Some(pair),
            }
        };
        let mut interactions: Vec<Interaction> = pairs.map(view).collect();
        interactions.sort_by_cached_key(|interaction| interaction.features.map(order));
        interactions
    }
}

impl<'a> Member<'a> {
    /// Its interactions with the features that it meets, in feature order.
    pub fn interactions(self) -> Vec<Interaction<'a>> {
        let (complex, filed) = (&self.model.complex, self.model.classified());
        let near = distinct(
            complex
                .boxes_of(self.key)
                .iter()
                .flat_map(|window| complex.operands_near(window))
                .map(|operand| complex.feature_of(operand)),
        );
        self.model.in_order(
            near.into_iter()
                .flat_map(|feature| filed.under(feature))
                .filter(|pair| pair.features.contains(&self.id())),
        )
    }
}

impl<'a> Interaction<'a> {
    /// The two features.
    pub fn features(self) -> [FeatureId; 2] {
        self.features
    }

    /// How they meet.
    pub fn relation(self) -> Relation {
        let gap = |pair: &Pair| self.model.complex.dim_of(pair.features[0].key) - pair.dim;
        self.pair.map_or(Relation::Separate, |pair| {
            [Relation::Overlap, Relation::Adjacent, Relation::Touch][gap(pair).min(2) as usize]
        })
    }

    /// The highest dimension of a cell that they share.
    pub fn dim(self) -> Option<u8> {
        self.pair.map(|pair| pair.dim)
    }

    /// The total measure that they share in that dimension.
    pub fn measure(self) -> f64 {
        let complex = &self.model.complex;
        let summed = |pair: &Pair| {
            let shared = complex
                .cells_owned(pair.features[0].key, pair.dim)
                .into_iter()
                .filter(|cell| complex.owns(pair.features[1].key, *cell));
            shared.map(|cell| complex.measure(cell)).sum()
        };
        self.pair
            .map_or(0.0, |pair| pair.measure.unwrap_or_else(|| summed(pair)))
    }

    /// The cells that they share, of every dimension.
    pub fn cells(self) -> Selection<'a> {
        self.model.intersection(self.features)
    }

    fn flag(self, feature: FeatureId, flags: impl Fn(&Pair) -> [bool; 2]) -> bool {
        self.pair.is_some_and(|pair| {
            pair.features
                .into_iter()
                .zip(flags(pair))
                .any(|entry| entry == (feature, true))
        })
    }

    /// Whether `feature`, one of the two, lies wholly in the other.
    pub fn is_inside(self, feature: FeatureId) -> bool {
        self.flag(feature, |pair| pair.inside)
    }

    /// Whether `feature`, one of the two, falls into more pieces when the other's cells are taken away.
    pub fn is_split(self, feature: FeatureId) -> bool {
        self.flag(feature, |pair| pair.split)
    }

    /// Whether `feature`, one of two adjacent solids, is completely adjacent to the other: some whole,
    /// connected area of its boundary on one surface lies on the other's boundary.
    pub fn is_completely_adjacent(self, feature: FeatureId) -> bool {
        let adjacent = self.pair.filter(|pair| {
            pair.dim == 2
                && self.relation() == Relation::Adjacent
                && pair.features.contains(&feature)
        });
        adjacent.is_some_and(|pair| {
            adjacency::is_complete(
                &self.model.complex,
                pair.features.map(|id| id.key),
                feature.key,
            )
        })
    }
}

impl fmt::Debug for Interaction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.features.map(|feature| {
            self.model
                .feature(feature)
                .map_or("(removed)", Member::name)
        });
        write!(f, "{:?} of {names:?}", self.relation())
    }
}
