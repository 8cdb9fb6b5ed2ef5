//! Checks edits and makes the boundaries of the features that they bring, before anything changes.

use std::sync::Arc;

use locule_geometry::Bounds;
use smallvec::SmallVec;

use super::Edit;
use super::untangle::untangle_all;
use crate::operand::Boundary;
use crate::shape::boundaries;
use crate::store::Complex;
use crate::work::map;
use crate::{Error, MOST_FEATURES, Monitor, Result, Step};

/// The boundaries of more features than this are made in parallel.
const FEATURES_GRAIN: usize = 64;

/// One for each operand of a feature.
pub(super) type Boundaries = SmallVec<[Arc<Boundary>; 1]>;

/// An edit, with the boundaries of any feature that it brings.
pub(super) struct PreparedEdit {
    pub edit: Edit,
    pub boundaries: Boundaries,
}

pub(super) fn prepare(
    complex: &Complex,
    monitor: &Monitor,
    edits: Vec<Edit>,
) -> Result<Vec<PreparedEdit>> {
    check_feature_count(complex, &edits)?;
    monitor.run(Step::Shapes, || untangle_all(&edits, monitor))?;
    let results = monitor.run(Step::Shapes, || {
        map(&edits, FEATURES_GRAIN, |edit| {
            boundaries_of(edit, complex.tolerance(), monitor)
        })
    });
    let mut prepared = Vec::with_capacity(edits.len());
    for (edit, result) in edits.into_iter().zip(results) {
        let boundaries = result.map_err(|error| *error)?;
        prepared.push(PreparedEdit { edit, boundaries });
    }
    Ok(prepared)
}

fn check_feature_count(complex: &Complex, edits: &[Edit]) -> Result<()> {
    let (mut inserted, mut removed) = (0, 0);
    for edit in edits {
        match edit {
            Edit::Insert(_) => inserted += 1,
            Edit::Remove(_) => removed += 1,
            Edit::Replace(_) | Edit::Reorder { .. } => {}
        }
    }
    let total = (complex.features.len() + inserted).saturating_sub(removed);
    if total > MOST_FEATURES {
        return Err(Error::TooManyFeatures(total));
    }
    Ok(())
}

/// The error is boxed because there is a result for each of perhaps millions of features.
fn boundaries_of(edit: &Edit, tolerance: f64, monitor: &Monitor) -> Result<Boundaries, Box<Error>> {
    if monitor.is_cancelled() {
        return Err(Box::new(Error::Cancelled));
    }
    match edit {
        Edit::Insert(feature) | Edit::Replace(feature) => {
            let made = boundaries(feature, tolerance)?;
            Ok(made.into_iter().map(Arc::new).collect())
        }
        Edit::Remove(_) | Edit::Reorder { .. } => Ok(Boundaries::new()),
    }
}

/// Boxes around everything that the edits can change.
pub(super) fn windows(complex: &Complex, edits: &[PreparedEdit]) -> Vec<Bounds> {
    let mut windows = Vec::with_capacity(edits.len());
    for PreparedEdit { edit, boundaries } in edits {
        // A feature that is not found may be one that an earlier edit of this batch inserts.
        let old = match edit {
            Edit::Insert(_) => None,
            Edit::Replace(feature) => complex.named(&feature.name).ok(),
            Edit::Remove(feature) | Edit::Reorder { feature, .. } => complex.find(feature).ok(),
        };
        if let Some(key) = old {
            windows.extend(complex.boxes_of(key));
        }
        windows.extend(boundaries.iter().map(|boundary| boundary.bounds));
    }
    windows
}
