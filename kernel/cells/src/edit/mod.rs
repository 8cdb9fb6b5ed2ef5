//! Editing a model in place.
//!
//! An edit goes through these stages:
//!
//! 1. `prepare` checks the new features and makes their boundaries. It changes nothing. An imported
//!    solid first goes through `untangle`.
//! 2. `feature_list` changes the list of features, and notes which operands go and come.
//! 3. `reshape` runs the pipeline on those, and retries where a self-check fails.
//! 4. `change` reads what happened off the journals, and `history` keeps those for undo.
//!
//! Whatever stops an edit, be it a refusal, a cancellation or a panic, its journals are applied in
//! reverse and the model is as it was.

mod change;
mod data;
mod feature_list;
mod history;
mod keep_going;
mod nest;
mod prepare;
mod reshape;
#[cfg(test)]
mod tests;
mod untangle;

pub use self::change::Change;
use self::change::MaterialBefore;
pub(crate) use self::data::Data;
pub(crate) use self::history::History;
use self::history::HistoryStep;
pub use self::history::Open;
pub use self::keep_going::LeftOut;
pub use self::nest::nest;
use crate::panics::catch_panic;
use crate::store::{Complex, FeatureKey};
use crate::work::distinct;
use crate::{Feature, FeatureId, FeatureRef, Model, Result, Step};

/// One change to the list of features.
///
/// ```
/// use locule_cells::{Edit, Feature, Model, Shape};
///
/// let cube = |name: &str| Feature::add(name, Shape::cuboid(2.0, 2.0, 2.0));
/// let mut model = Model::build([cube("a"), cube("b").at(1.0, 0.0, 0.0)])?;
/// model.apply([Edit::Remove("b".into()), Edit::Insert(cube("c").at(5.0, 0.0, 0.0))])?;
/// assert_eq!(model.counts().solids, 2);
/// # Ok::<(), locule_cells::Error>(())
/// ```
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
        let feature = feature.into();
        self.apply([Edit::Reorder { feature, before }])
    }

    /// Makes several edits as one: all of them, in order, or none. The cells are redone once.
    pub fn apply(&mut self, edits: impl IntoIterator<Item = Edit>) -> Result<Change> {
        self.perform(edits.into_iter().collect(), true)
    }

    /// Makes the edits. The change is filled in only if it is wanted, or the cells carry data.
    pub(crate) fn perform(&mut self, edits: Vec<Edit>, wants_change: bool) -> Result<Change> {
        let mut step = HistoryStep::default();
        let error = match catch_panic(|| self.try_edits(edits, wants_change, &mut step)) {
            Ok(Ok(change)) => {
                self.record(step);
                return Ok(change);
            }
            Ok(Err(error)) => error,
            Err(message) => {
                // These may be half updated. They are worked out again when next asked for.
                self.interactions.take();
                self.forget_queries();
                self.monitor.count_panic(message)
            }
        };
        self.complex.abandon();
        step.roll_back_to(0, &mut self.complex);
        Err(error)
    }

    /// Leaves the journals of what it did in `step`, also when it fails.
    fn try_edits(
        &mut self,
        edits: Vec<Edit>,
        wants_change: bool,
        step: &mut HistoryStep,
    ) -> Result<Change> {
        let edits = prepare::prepare(&self.complex, &self.monitor, edits)?;
        step.windows = prepare::windows(&self.complex, &edits);
        let mut before = None;
        if wants_change || !self.data.is_empty() {
            before = Some(self.before_change(step));
        }

        let complex = &mut self.complex;
        let work = self
            .monitor
            .run(Step::Shapes, || feature_list::edit(complex, edits, step))?;
        reshape::reshape(complex, &self.monitor, work.removed, work.inserted, step)?;
        update_material(complex, &work.reranked, step);
        step.reshaped = distinct(std::mem::take(&mut step.reshaped));

        let change = self.after_change(step, before, false);
        step.cells_gone = self.data.hand_down(&self.complex, &change);
        Ok(change)
    }

    /// Notes what a [`Change`] has to know of the state before `step` is done or undone.
    fn before_change(&self, step: &HistoryStep) -> MaterialBefore {
        // Interactions that end can be listed only if they were known.
        self.classified();
        MaterialBefore::new(&self.complex, &step.windows)
    }

    /// Brings what is derived from the complex up to date, after `step` was done or undone. The
    /// change is empty unless the state `before` is given.
    fn after_change(
        &mut self,
        step: &HistoryStep,
        before: Option<MaterialBefore>,
        is_undone: bool,
    ) -> Change {
        self.forget_queries();
        let mut pairs = Vec::new();
        if let Some(interactions) = self.interactions.get_mut() {
            pairs = self.monitor.run(Step::Interactions, || {
                interactions.update(&self.complex, &step.reshaped, &step.windows)
            });
        }
        match before {
            Some(before) => Change::new(&self.complex, step, is_undone, before, pairs),
            None => Change::default(),
        }
    }

    fn forget_queries(&mut self) {
        self.strays.take();
        self.sealed.take();
    }
}

/// Decides again which solids are material, near features with a new nature or place in the order.
fn update_material(complex: &mut Complex, reranked: &[FeatureKey], step: &mut HistoryStep) {
    if reranked.is_empty() {
        return;
    }
    let mut windows = Vec::new();
    for &key in reranked {
        if complex.features.contains(key) {
            windows.extend(complex.boxes_of(key));
        }
    }
    let solids = complex.solids_near(&windows);
    complex.begin();
    for key in solids {
        let material = complex.is_material(complex.solids[key].owners.iter().copied());
        // The test spares the journal a record that would not change.
        if material != complex.solids[key].material {
            complex.solids[key].material = material;
        }
    }
    step.journals.push(complex.commit());
}
