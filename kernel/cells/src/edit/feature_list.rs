//! Applies edits to the list of features, and finds what the cells then have to follow.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Edit;
use super::history::HistoryStep;
use super::prepare::{Boundaries, PreparedEdit};
use crate::pipeline::Insertion;
use crate::store::{Complex, FeatureKey, FeatureRecord, Name, OperandKey};
use crate::{Error, Feature, FeatureRef, Result};

/// The gap that appending leaves in the order. It takes twenty moves into one gap to use it up.
const SPACING: u64 = 1 << 20;

/// What is left to do to the cells.
#[derive(Default)]
pub(super) struct CellWork {
    pub removed: Vec<OperandKey>,
    pub inserted: Vec<Insertion>,
    /// Features with the same geometry, but perhaps a new nature or place in the order.
    pub reranked: Vec<FeatureKey>,
}

/// Makes the edits in a pass of its own, which is left open if one is refused.
pub(super) fn edit(
    complex: &mut Complex,
    edits: Vec<PreparedEdit>,
    step: &mut HistoryStep,
) -> Result<CellWork> {
    complex.begin();
    complex.names.reserve(edits.len());
    complex.features.reserve(edits.len());
    let mut editor = ListEditor {
        complex,
        step,
        work: CellWork::default(),
        superseded: FxHashMap::default(),
    };
    editor.work.inserted.reserve(edits.len());
    for edit in edits {
        editor.apply(edit)?;
    }
    let work = editor.finish();
    step.journals.push(complex.commit());
    Ok(work)
}

struct ListEditor<'a> {
    complex: &'a mut Complex,
    step: &'a mut HistoryStep,
    work: CellWork,
    /// For a feature that was removed or replaced, how many insertions there were by then. Its own
    /// among those are void.
    superseded: FxHashMap<FeatureKey, usize>,
}

impl ListEditor<'_> {
    fn apply(&mut self, PreparedEdit { edit, boundaries }: PreparedEdit) -> Result<()> {
        let key = match edit {
            Edit::Insert(feature) => self.insert(feature, boundaries)?,
            Edit::Replace(feature) => self.replace(feature, boundaries)?,
            Edit::Reorder { feature, before } => self.reorder(&feature, before.as_ref())?,
            Edit::Remove(feature) => self.remove(&feature)?,
        };
        self.step.features.push(self.complex.feature_id(key));
        Ok(())
    }

    fn finish(mut self) -> CellWork {
        let mut place = 0;
        self.work.inserted.retain(|insertion| {
            let first_valid = self.superseded.get(&insertion.feature).copied();
            place += 1;
            place > first_valid.unwrap_or(0)
        });
        self.work
    }

    fn remove_operands(&mut self, key: FeatureKey) {
        let operands = &mut self.complex.features[key].operands;
        self.work.removed.extend(operands.drain(..));
        self.superseded.insert(key, self.work.inserted.len());
        self.step.reshaped.push(key);
    }

    fn insert_operands(&mut self, feature: FeatureKey, boundaries: Boundaries) {
        for boundary in boundaries {
            self.work.inserted.push(Insertion {
                feature,
                boundary,
                retry: 0,
            });
        }
        self.step.reshaped.push(feature);
    }

    fn insert(&mut self, feature: Feature, boundaries: Boundaries) -> Result<FeatureKey> {
        let (feature, order) = (Arc::new(feature), self.place_after_last());
        let Entry::Vacant(name) = self.complex.names.entry(Name(feature.clone())) else {
            return Err(Error::DuplicateName(feature.name.clone()));
        };
        let key = self.complex.features.insert(FeatureRecord {
            feature,
            order,
            operands: SmallVec::new(),
        });
        name.insert(key);
        self.complex.order.insert(order, key);
        self.insert_operands(key, boundaries);
        Ok(key)
    }

    fn remove(&mut self, feature: &FeatureRef) -> Result<FeatureKey> {
        let key = self.complex.find(feature)?;
        self.remove_operands(key);
        let complex = &mut *self.complex;
        let record = &complex.features[key];
        complex.names.remove(record.feature.name.as_str());
        complex.order.remove(&record.order);
        complex.features.remove(key);
        Ok(key)
    }

    fn replace(&mut self, feature: Feature, boundaries: Boundaries) -> Result<FeatureKey> {
        let key = self.complex.named(&feature.name)?;
        let old = &self.complex.features[key].feature;
        let is_same_geometry = old.origin == feature.origin
            && old.z == feature.z
            && old.x == feature.x
            && old.shape == feature.shape;
        if is_same_geometry {
            self.work.reranked.push(key);
        } else {
            self.remove_operands(key);
            self.insert_operands(key, boundaries);
        }
        self.complex.features[key].feature = Arc::new(feature);
        Ok(key)
    }

    fn reorder(&mut self, feature: &FeatureRef, before: Option<&FeatureRef>) -> Result<FeatureKey> {
        let key = self.complex.find(feature)?;
        match before {
            None => self.move_to(key, self.place_after_last()),
            Some(before) => {
                let next = self.complex.find(before)?;
                if next != key {
                    let place = self.place_before(next);
                    self.move_to(key, place);
                }
            }
        }
        self.work.reranked.push(key);
        Ok(key)
    }

    fn move_to(&mut self, key: FeatureKey, place: u64) {
        let complex = &mut *self.complex;
        complex.order.remove(&complex.features[key].order);
        complex.features[key].order = place;
        complex.order.insert(place, key);
    }

    fn place_after_last(&self) -> u64 {
        let last = self.complex.order.last_key_value();
        last.map_or(0, |(place, _)| *place) + SPACING
    }

    /// A free place just before `next`: the middle of the gap there.
    fn place_before(&mut self, next: FeatureKey) -> u64 {
        loop {
            let high = self.complex.features[next].order;
            let previous = self.complex.order.range(..high).next_back();
            let low = previous.map_or(0, |(place, _)| *place);
            if high - low > 1 {
                return low.midpoint(high);
            }
            self.space_evenly();
        }
    }

    fn space_evenly(&mut self) {
        let complex = &mut *self.complex;
        let keys = std::mem::take(&mut complex.order).into_values();
        for (index, key) in (1..).zip(keys) {
            complex.features[key].order = index * SPACING;
            complex.order.insert(index * SPACING, key);
        }
    }
}
