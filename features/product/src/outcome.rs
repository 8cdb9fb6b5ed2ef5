//! What a change did.

use std::collections::BTreeSet;

use locule_reasoning::{Name, Value};

use crate::engine::{Engine, Key, Output, State, What, owner_of};
use crate::{Product, Violation};

/// A parameter or a field that has another value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ValueChange {
    /// Its path.
    pub path: String,
    /// What it was; `none` if it was not there.
    pub old: Value,
    /// What it is.
    pub new: Value,
}

/// What a change did, in every view. Each list is sorted.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The values that changed, leaving out those of features that came or went.
    pub values: Vec<ValueChange>,
    /// The features, constraints and rules that came.
    pub added: Vec<String>,
    /// Those that went.
    pub removed: Vec<String>,
    /// The features that stayed, and whose bodies changed or moved in the order.
    pub reshaped: Vec<String>,
    /// The views of all these.
    pub views: Vec<String>,
    /// What has ceased to hold, without being a reason to refuse the change.
    pub warnings: Vec<Violation>,
}

impl Product {
    /// `before` is the state in which the change began.
    pub(crate) fn outcome(
        &self,
        mut before: State,
        changed: &[Name],
        reshaped: &[Name],
    ) -> Outcome {
        let (mut outcome, mut views, mut after) =
            (Outcome::default(), BTreeSet::new(), self.state.clone());
        let is_named = |state: &State, subject: &str| {
            state.claims_on(subject).any(|claim| {
                matches!(
                    claim.what,
                    What::Thing(_) | What::Constraint(_) | What::Rule(_)
                )
            })
        };
        // Every value that measures has a memo, so the old state is read without the old cells.
        let value =
            |state: &mut State, path: &Name| match Engine::new(state, &self.model, &self.types)
                .refresh(&Key::Value(path.clone()))
            {
                Ok(Output::Value(defined)) => defined.value.clone(),
                _ => Value::None,
            };
        for subject in changed {
            let owner = owner_of(subject);
            match [&before, &after].map(|state| is_named(state, subject)) {
                _ if owner != &**subject
                    && before.thing(owner).is_some() != after.thing(owner).is_some() =>
                {
                    continue;
                }
                [false, true] => outcome.added.push(subject.to_string()),
                [true, false] => outcome.removed.push(subject.to_string()),
                [true, true] => continue,
                [false, false] if subject.contains('(') => continue,
                [false, false] => {
                    match [&mut before, &mut after].map(|state| value(state, subject)) {
                        [old, new]
                            if old != new
                                && !after.is_view(subject)
                                && !before.is_view(subject) =>
                        {
                            outcome.values.push(ValueChange {
                                path: subject.to_string(),
                                old,
                                new,
                            });
                        }
                        _ => continue,
                    }
                }
            }
            views.extend(after.view_of(subject).or(before.view_of(subject)).cloned());
        }
        for name in reshaped {
            if let Some((_, new)) = before
                .built
                .get(name)
                .zip(after.built.get(name))
                .filter(|(old, new)| old != new)
            {
                outcome.reshaped.push(name.to_string());
                views.insert(new.thing.view.clone());
            }
        }
        let failing: Vec<Key> = after
            .failing
            .iter()
            .filter(|key| !before.failing.contains(key))
            .cloned()
            .collect();
        outcome.warnings = Engine::new(&mut after, &self.model, &self.types).violations(&failing);
        Outcome {
            views: views.iter().map(|view| view.to_string()).collect(),
            ..outcome
        }
    }
}
