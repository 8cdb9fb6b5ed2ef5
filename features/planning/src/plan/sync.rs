//! Brings a model to a list of features, and leaves those that it has already alone.

use locule_cells::{Edit, Feature, Model, Nature};

/// Inserts what the kernel will take of `features`, and notes the names of the others.
fn insert(model: &mut Model, features: &[Feature], refused: &mut Vec<String>) {
    if features.is_empty() || model.extend(features.iter().cloned()).is_ok() {
    } else if let [feature] = features {
        refused.push(feature.name.clone());
    } else {
        features.chunks(features.len().div_ceil(3)).for_each(|some| insert(model, some, refused));
    }
}

/// Makes `model` hold the features of `design` in their order, and the `own` neutral ones. Returns those of `own` that
/// the kernel refused.
pub(super) fn sync(model: &mut Model, design: &Model, own: &[Feature]) -> Vec<String> {
    let designed = || design.features().map(|member| member.definition());
    let is_kept = |feature: &Feature| design.feature(feature.name.as_str()).is_ok() || own.contains(feature);
    let stale =
        model.features().filter(|member| !is_kept(member.definition())).map(|member| Edit::Remove(member.id().into()));
    let edit = |feature: &Feature| match model.feature(feature.name.as_str()) {
        Ok(member) => (member.definition() != feature).then(|| Edit::Replace(feature.clone())),
        Err(_) => Some(Edit::Insert(feature.clone())),
    };
    let edits: Vec<Edit> = stale.chain(designed().filter_map(edit)).collect();
    let order = |model: &Model| {
        model
            .features()
            .filter(|member| member.definition().nature != Nature::None)
            .map(|member| member.name().to_owned())
            .collect::<Vec<_>>()
    };
    let moves = designed().map(|feature| Edit::Reorder { feature: feature.name.as_str().into(), before: None });
    if !edits.is_empty() && model.apply(edits).is_err() || order(model) != order(design) && model.apply(moves).is_err()
    {
        *model = design.clone();
    }
    let (new, mut refused): (Vec<Feature>, _) =
        (own.iter().filter(|feature| model.feature(feature.name.as_str()).is_err()).cloned().collect(), Vec::new());
    insert(model, &new, &mut refused);
    model.forget_history();
    refused
}
