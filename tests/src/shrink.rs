//! Makes a failing case as small as it can be while it still fails.

use locule::{Edit, Feature, FeatureRef, Model};

use crate::{Case, Verdict, judge, turned};

fn names(edit: &Edit, name: &str) -> bool {
    let is = |feature: &FeatureRef| *feature == name.into();
    match edit {
        Edit::Insert(feature) | Edit::Replace(feature) => feature.name == name,
        Edit::Remove(feature) => is(feature),
        Edit::Reorder { feature, before } => is(feature) || before.as_ref().is_some_and(is),
        _ => false,
    }
}

/// The case with its first edit made part of its features.
fn advanced(case: &Case) -> Option<Case> {
    let mut next = case.clone();
    match case.edits.first()? {
        Edit::Insert(feature) => next.features.push(feature.clone()),
        Edit::Replace(feature) => next
            .features
            .iter_mut()
            .filter(|old| old.name == feature.name)
            .for_each(|old| *old = feature.clone()),
        edit @ Edit::Remove(_) => next.features.retain(|old| !names(edit, &old.name)),
        _ => {}
    }
    next.edits.remove(0);
    Some(next)
}

fn smaller(case: &Case) -> impl Iterator<Item = Case> {
    let without = |feature: &Feature| {
        let mut next = case.clone();
        next.features.retain(|other| other.name != feature.name);
        next.edits.retain(|edit| !names(edit, &feature.name));
        next
    };
    let cut = case.edits.split_last().map(|(_, edits)| Case {
        edits: edits.to_vec(),
        ..case.clone()
    });
    // A case that is refused only in its second pose is put in that pose.
    let posed = Case {
        features: turned(&case.features, case.seed)
            .into_iter()
            .rev()
            .collect(),
        ..case.clone()
    };
    let builds = |case: &Case| Model::build(case.features.clone()).is_ok();
    let posed = (case.edits.is_empty() && builds(case) && !builds(&posed)).then_some(posed);
    cut.into_iter().chain(posed).chain(advanced(case)).chain(
        case.features
            .iter()
            .filter(|_| case.features.len() > 1)
            .map(without),
    )
}

/// Drops features and edits for as long as the verdict stays of the same kind.
pub fn shrink(mut case: Case, mut verdict: Verdict) -> (Case, Verdict) {
    loop {
        let alike = |next: &(Case, Verdict)| {
            std::mem::discriminant(&next.1) == std::mem::discriminant(&verdict)
        };
        let Some(next) = smaller(&case)
            .map(|case| (case.clone(), judge(&case)))
            .find(alike)
        else {
            return (case, verdict);
        };
        (case, verdict) = next;
    }
}
