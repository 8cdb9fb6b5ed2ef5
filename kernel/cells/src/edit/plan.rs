//! Turns edits into changes to the list of features, and into operands that go and come.

use std::sync::Arc;

use locule_geometry::Bounds;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::history::Entry;
use super::{Edit, remedy};
use crate::operand::Boundary;
use crate::pipeline::Insertion;
use crate::shape::boundaries;
use crate::store::{Complex, FeatureKey, FeatureRecord, Name, OperandKey};
use crate::work::{distinct, map};
use crate::{Error, Feature, FeatureRef, MOST_FEATURES, Monitor, Result, Step};

/// The gap that appending leaves in the order. It takes twenty moves into one gap to use it up.
const SPACING: u64 = 1 << 20;

type Boundaries = SmallVec<[Arc<Boundary>; 1]>;

/// An edit, with the boundaries of any feature that it brings.
pub(super) type Prepared = (Edit, Boundaries);

pub(super) fn prepare(
    complex: &Complex,
    monitor: &Monitor,
    edits: Vec<Edit>,
) -> Result<Vec<Prepared>> {
    let count = |wanted: fn(&Edit) -> bool| edits.iter().filter(|edit| wanted(edit)).count();
    let total = (complex.features.len() + count(|edit| matches!(edit, Edit::Insert(_))))
        .saturating_sub(count(|edit| matches!(edit, Edit::Remove(_))));
    if total > MOST_FEATURES {
        return Err(Error::TooManyFeatures(total));
    }
    let shaped = |edit: &Edit| match edit {
        _ if monitor.is_cancelled() => Err(Box::new(Error::Cancelled)),
        Edit::Insert(feature) | Edit::Replace(feature) => {
            Ok(boundaries(feature, complex.tolerance())?
                .into_iter()
                .map(Arc::new)
                .collect())
        }
        _ => Ok(Boundaries::new()),
    };
    let shapes = monitor.run(Step::Shapes, || map(&edits, 64, shaped));
    edits
        .into_iter()
        .zip(shapes)
        .map(|(edit, shapes)| Ok((edit, shapes.map_err(|error| *error)?)))
        .collect()
}

/// Boxes around everything that the edits can change.
pub(super) fn windows(complex: &Complex, steps: &[Prepared]) -> Vec<Bounds> {
    let mut windows = Vec::with_capacity(steps.len());
    for (edit, shapes) in steps {
        let old = match edit {
            Edit::Insert(_) => None,
            Edit::Replace(feature) => complex.named(&feature.name).ok(),
            Edit::Remove(feature) | Edit::Reorder { feature, .. } => complex.find(feature).ok(),
        };
        windows.extend(
            old.into_iter()
                .flat_map(|key| &complex.features[key].operands)
                .map(|operand| complex.operands[*operand].bounds),
        );
        windows.extend(shapes.iter().map(|shape| shape.bounds));
    }
    windows
}

/// Does the edits, and leaves the journals of what it did in `entry`, also when it fails.
pub(super) fn carry_out(
    complex: &mut Complex,
    monitor: &Monitor,
    steps: Vec<Prepared>,
    entry: &mut Entry,
) -> Result<()> {
    complex.begin();
    let mut plan = Plan {
        complex,
        doomed: Vec::new(),
        arrivals: Vec::new(),
        withdrawn: FxHashMap::default(),
        restyled: Vec::new(),
        entry,
    };
    let listed = monitor.run(Step::Shapes, || {
        plan.complex.names.reserve(steps.len());
        plan.complex.features.reserve(steps.len());
        plan.arrivals.reserve(steps.len());
        steps
            .into_iter()
            .try_for_each(|(edit, shapes)| plan.take(edit, shapes))
    });
    let Plan {
        doomed,
        arrivals,
        withdrawn,
        restyled,
        ..
    } = plan;
    entry.journals.push(complex.commit());
    listed?;

    let stands = |(index, arrival): &(usize, Insertion)| {
        withdrawn
            .get(&arrival.feature)
            .is_none_or(|before| index >= before)
    };
    remedy::reshape(
        complex,
        monitor,
        doomed,
        arrivals
            .into_iter()
            .enumerate()
            .filter(stands)
            .map(|entry| entry.1)
            .collect(),
        entry,
    )?;
    if !restyled.is_empty() {
        let operands = restyled
            .iter()
            .filter_map(|key| complex.features.get(*key))
            .flat_map(|record| &record.operands);
        let solids = complex.solids_near(
            &operands
                .map(|operand| complex.operands[*operand].bounds)
                .collect::<Vec<_>>(),
        );
        complex.begin();
        for key in solids {
            let material = complex.is_material(complex.solids[key].owners.iter().copied());
            if material != complex.solids[key].material {
                complex.solids[key].material = material;
            }
        }
        entry.journals.push(complex.commit());
    }
    entry.reshaped = distinct(std::mem::take(&mut entry.reshaped));
    Ok(())
}

struct Plan<'a> {
    complex: &'a mut Complex,
    doomed: Vec<OperandKey>,
    arrivals: Vec<Insertion>,
    /// For a feature that a later edit changed again, how many arrivals there were by then.
    withdrawn: FxHashMap<FeatureKey, usize>,
    /// Features with a new nature or place in the order.
    restyled: Vec<FeatureKey>,
    entry: &'a mut Entry,
}

impl Plan<'_> {
    fn take(&mut self, edit: Edit, shapes: Boundaries) -> Result<()> {
        let key = match edit {
            Edit::Insert(feature) => self.insert(feature, shapes)?,
            Edit::Replace(feature) => self.replace(feature, shapes)?,
            Edit::Reorder { feature, before } => self.reorder(&feature, before.as_ref())?,
            Edit::Remove(feature) => {
                let key = self.complex.find(&feature)?;
                self.withdraw(key);
                let record = self.complex.features[key].clone();
                self.complex.names.remove(record.feature.name.as_str());
                self.complex.order.remove(&record.order);
                self.complex.features.remove(key);
                key
            }
        };
        self.entry.features.push(self.complex.feature_id(key));
        Ok(())
    }

    fn withdraw(&mut self, key: FeatureKey) {
        self.doomed
            .extend(self.complex.features[key].operands.drain(..));
        self.withdrawn.insert(key, self.arrivals.len());
        self.entry.reshaped.push(key);
    }

    fn bring(&mut self, feature: FeatureKey, shapes: Boundaries) {
        self.arrivals
            .extend(shapes.into_iter().map(|boundary| Insertion {
                feature,
                boundary,
                step: 0,
            }));
        self.entry.reshaped.push(feature);
    }

    fn last_place(&self) -> u64 {
        self.complex
            .order
            .last_key_value()
            .map_or(0, |last| *last.0)
            + SPACING
    }

    fn insert(&mut self, feature: Feature, shapes: Boundaries) -> Result<FeatureKey> {
        let (feature, order) = (Arc::new(feature), self.last_place());
        let std::collections::hash_map::Entry::Vacant(name) =
            self.complex.names.entry(Name(feature.clone()))
        else {
            return Err(Error::DuplicateName(feature.name.clone()));
        };
        let key = *name.insert(self.complex.features.insert(FeatureRecord {
            feature,
            order,
            operands: SmallVec::new(),
        }));
        self.complex.order.insert(order, key);
        self.bring(key, shapes);
        Ok(key)
    }

    fn replace(&mut self, feature: Feature, shapes: Boundaries) -> Result<FeatureKey> {
        let key = self.complex.named(&feature.name)?;
        let old = &self.complex.features[key].feature;
        if (old.origin, old.z, old.x, &old.shape)
            == (feature.origin, feature.z, feature.x, &feature.shape)
        {
            self.restyled.push(key);
        } else {
            self.withdraw(key);
            self.bring(key, shapes);
        }
        self.complex.features[key].feature = Arc::new(feature);
        Ok(key)
    }

    fn reorder(&mut self, feature: &FeatureRef, before: Option<&FeatureRef>) -> Result<FeatureKey> {
        let (key, next) = (
            self.complex.find(feature)?,
            before.map(|before| self.complex.find(before)).transpose()?,
        );
        while next != Some(key) {
            let place = match next.map(|next| self.complex.features[next].order) {
                None => Some(self.last_place()),
                Some(high) => {
                    let low = self
                        .complex
                        .order
                        .range(..high)
                        .next_back()
                        .map_or(0, |entry| *entry.0);
                    Some(low.midpoint(high)).filter(|place| *place > low)
                }
            };
            if let Some(place) = place {
                self.complex.order.remove(&std::mem::replace(
                    &mut self.complex.features[key].order,
                    place,
                ));
                self.complex.order.insert(place, key);
                break;
            }
            self.complex.order = (1..)
                .map(|index| index * SPACING)
                .zip(std::mem::take(&mut self.complex.order).into_values())
                .collect();
            self.complex
                .order
                .iter()
                .for_each(|(order, key)| self.complex.features[*key].order = *order);
        }
        self.restyled.push(key);
        Ok(key)
    }
}
