//! Editing a model in place.

mod change;
mod data;
mod history;
mod plan;
mod remedy;

pub use self::change::Change;
use self::change::Watch;
pub(crate) use self::data::Data;
use self::history::Entry;
pub(crate) use self::history::History;
pub use self::history::Open;
use crate::{Feature, FeatureId, FeatureRef, Model, Result};

/// One change to the list of features.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    /// Appends a feature.
    Insert(Feature),
    /// Removes a feature.
    Remove(FeatureRef),
    /// Changes the feature of this name, which keeps its id and its place in the order.
    Replace(Feature),
    /// Moves a feature in the order.
    Reorder {
        /// The feature that moves.
        feature: FeatureRef,
        /// The feature that will follow it; with none it goes last.
        before: Option<FeatureRef>,
    },
}

impl Model {
    /// Appends a feature. [`apply`](Self::apply) does the same and says what changed.
    pub fn insert(&mut self, feature: Feature) -> Result<FeatureId> {
        let name = feature.name.clone();
        self.extend([feature])?;
        Ok(self.complex.feature_id(self.complex.named(&name)?))
    }

    /// Removes a feature. Cells merge back as if it had never been there.
    pub fn remove(&mut self, feature: impl Into<FeatureRef>) -> Result<Change> {
        self.apply([Edit::Remove(feature.into())])
    }

    /// Changes the feature of this name. If only its nature differs, every cell keeps its id.
    pub fn replace(&mut self, feature: Feature) -> Result<Change> {
        self.apply([Edit::Replace(feature)])
    }

    /// Moves a feature to just before another, or with `None` to the end. Every cell keeps its id.
    pub fn reorder(
        &mut self,
        feature: impl Into<FeatureRef>,
        before: Option<FeatureRef>,
    ) -> Result<Change> {
        self.apply([Edit::Reorder {
            feature: feature.into(),
            before,
        }])
    }

    /// Makes several edits as one: all of them, in order, or none. The cells are redone once.
    pub fn apply(&mut self, edits: impl IntoIterator<Item = Edit>) -> Result<Change> {
        self.perform(edits.into_iter().collect(), true)
    }

    /// Makes the edits. The change is filled in only if it is `wanted`, or the cells carry data.
    pub(crate) fn perform(&mut self, edits: Vec<Edit>, wanted: bool) -> Result<Change> {
        let steps = plan::prepare(&self.complex, &self.monitor, edits)?;
        let windows = plan::windows(&self.complex, &steps);
        let watch = (wanted || !self.data.is_empty()).then(|| Watch::new(self, &windows));
        let mut entry = Entry {
            windows,
            ..Entry::default()
        };
        if let Err(error) = plan::carry_out(&mut self.complex, &self.monitor, steps, &mut entry) {
            entry
                .journals
                .iter_mut()
                .rev()
                .for_each(|journal| self.complex.exchange(journal));
            return Err(error);
        }
        let change = self.settle(&entry, watch, false);
        entry.buried = self.data.follow(&self.complex, &change);
        self.record(entry);
        Ok(change)
    }

    /// Brings what is derived from the complex up to date, after `entry` was done or `undone`.
    fn settle(&mut self, entry: &Entry, watch: Option<Watch>, undone: bool) -> Change {
        self.strays.take();
        self.sealed.take();
        let mut pairs = Vec::new();
        if let Some(interactions) = self.interactions.get_mut() {
            pairs = self.monitor.run(crate::Step::Interactions, || {
                interactions.update(&self.complex, &entry.reshaped, &entry.windows)
            });
        }
        watch
            .map(|watch| watch.change(&self.complex, entry, undone, pairs))
            .unwrap_or_default()
    }
}
