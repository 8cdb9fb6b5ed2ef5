//! Brings a model to a list of features, and leaves those that it has already alone.

use locule_cells::{Edit, Feature, Model, Nature};

/// Makes `model` hold the features of `design` in their order, and the `own` neutral ones, but for any of those
/// that the kernel refuses.
pub(super) fn sync(model: &mut Model, design: &Model, own: &[Feature]) {
    let designed = || design.features().map(|member| member.definition());
    let is_kept =
        |feature: &Feature| design.feature(feature.name.as_str()).is_ok() || own.contains(feature);
    let stale = model
        .features()
        .map(|member| member.definition())
        .filter(|feature| !is_kept(feature));
    // What is neutral and keeps no other from its name does no harm if the kernel will not take it out.
    let is_idle = |feature: &&Feature| {
        feature.nature == Nature::None && own.iter().all(|other| other.name != feature.name)
    };
    let (idle, stale): (Vec<_>, Vec<_>) = stale.partition(is_idle);
    let [idle, stale] = [idle, stale].map(|features| {
        features
            .iter()
            .map(|feature| Edit::Remove(feature.name.as_str().into()))
            .collect::<Vec<_>>()
    });
    let edit = |feature: &Feature| match model.feature(feature.name.as_str()) {
        Ok(member) => (member.definition() != feature).then(|| Edit::Replace(feature.clone())),
        Err(_) => Some(Edit::Insert(feature.clone())),
    };
    let edits: Vec<Edit> = stale
        .into_iter()
        .chain(designed().filter_map(edit))
        .collect();
    if !idle.is_empty() {
        _ = model.apply(idle);
    }
    let order = |model: &Model| {
        model
            .features()
            .filter(|member| member.definition().nature != Nature::None)
            .map(|member| member.name().to_owned())
            .collect::<Vec<_>>()
    };
    let moves = designed().map(|feature| Edit::Reorder {
        feature: feature.name.as_str().into(),
        before: None,
    });
    if !edits.is_empty() && model.apply(edits).is_err()
        || order(model) != order(design) && model.apply(moves).is_err()
    {
        *model = design.clone();
    }
    let new = own
        .iter()
        .filter(|feature| model.feature(feature.name.as_str()).is_err())
        .cloned()
        .collect::<Vec<_>>();
    if model.extend(new.clone()).is_err() {
        new.into_iter()
            .for_each(|feature| _ = model.insert(feature));
    }
    model.forget_history();
}
