//! Builds as much of a batch as can be built.

use crate::{Error, Feature, Model, Result, Shape};

/// A feature that [`Model::extend_keep_going`] left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The feature.
    pub feature: Feature,
    /// The refusal that it was left out for.
    pub error: Error,
}

impl Model {
    /// Appends features in one edit, without those that stand in its way, and returns those.
    ///
    /// Of the features whose contact cannot be resolved, the last is left out. So is an imported one
    /// that passes through itself. Any other error refuses the whole edit, as in
    /// [`extend`](Self::extend). Each feature that is left out costs another try at the rest.
    ///
    /// ```
    /// # use locule_cells::{Feature, Model, Shape};
    /// let mut model = Model::new();
    /// for left_out in model.extend_keep_going([Feature::add("ball", Shape::sphere(5.0))])? {
    ///     eprintln!("left out {}: {}", left_out.feature.name, left_out.error);
    /// }
    /// assert_eq!(model.counts().solids, 1);
    /// # Ok::<(), locule_cells::Error>(())
    /// ```
    pub fn extend_keep_going(
        &mut self,
        features: impl IntoIterator<Item = Feature>,
    ) -> Result<Vec<LeftOut>> {
        let mut features: Vec<Feature> = features.into_iter().collect();
        let mut left_out = Vec::new();
        while let Err(error) = self.extend(features.iter().cloned()) {
            let Some(index) = features
                .iter()
                .rposition(|feature| is_to_blame(feature, &error))
            else {
                return Err(error);
            };
            let feature = features.remove(index);
            left_out.push(LeftOut { feature, error });
        }
        Ok(left_out)
    }
}

fn is_to_blame(feature: &Feature, error: &Error) -> bool {
    match error {
        Error::Unresolved { features, .. } => features.contains(&feature.name),
        Error::Invalid {
            feature: name,
            field,
            ..
        } => {
            *name == feature.name && field == "shape" && matches!(feature.shape, Shape::Imported(_))
        }
        _ => false,
    }
}
