//! Mends what a change broke by trying the other values of the choices that it depends on (Chen, 6.5).
//!
//! One broken thing is taken at a time. The fewest choices are changed that mend it and break nothing else.

use std::collections::BTreeSet;

use locule_reasoning::{Fault, Name, Value};

use super::constraints::closure;
use super::{Freedom, Key, Output, Run, State};
use crate::Severity;

/// For one broken thing: the most choices that are changed together, and the most trials.
const DEEPEST: usize = 6;
const MOST_TRIALS: usize = 2000;

struct Search {
    size: usize,
    /// What is to be mended, and all that may stay broken meanwhile.
    target: Key,
    tolerated: BTreeSet<Key>,
    trials: usize,
    /// Whether a deeper search would try more.
    was_cut: bool,
    tried: Vec<Name>,
}

impl State {
    /// What makes a change fail.
    pub fn broken(&self) -> BTreeSet<Key> {
        let jammed = self
            .work
            .jam
            .iter()
            .filter_map(|fault| fault.subject.clone())
            .map(Key::Form);
        self.failing
            .iter()
            .filter(|key| self.severity(key) == Severity::Error)
            .cloned()
            .chain(jammed)
            .collect()
    }

    /// The choices that `key` depends on, the nearest first, each with its other values.
    pub(super) fn choices_behind(&self, key: &Key) -> Vec<(Name, Vec<Value>)> {
        let others = |key: &Key| match (key, self.output(key)) {
            (Key::Firing(name), _) => {
                let [taken, count] = self.firings.get(name)?.alternative;
                Some(
                    (1..=count)
                        .filter(|other| *other != taken)
                        .map(|other| Value::from(other as f64))
                        .collect(),
                )
            }
            (_, Some(Ok(Output::Value(defined))))
                if let Freedom::Any(options) = &defined.freedom =>
            {
                Some(
                    options
                        .iter()
                        .filter(|option| !option.agrees(&defined.value))
                        .cloned()
                        .collect::<Vec<_>>(),
                )
            }
            _ => None,
        };
        let behind = closure([key.clone()], |key| self.grounds(key));
        behind
            .iter()
            .filter_map(|key| {
                Some((
                    key.subject().clone(),
                    others(key).filter(|others| !others.is_empty())?,
                ))
            })
            .collect()
    }
}

impl Run<'_> {
    /// Whether changing at most `depth` choices leaves only what is tolerated broken. If not, nothing is changed.
    fn explore(&mut self, search: &mut Search, depth: usize) -> bool {
        let broken = self.state.broken();
        let mut open = broken
            .get(&search.target)
            .into_iter()
            .chain(broken.difference(&search.tolerated));
        let Some(key) = &open.next().cloned() else {
            return true;
        };
        // Cells are costly to try, so a choice that leaves a measure just as it was is not built on.
        let measured = self
            .state
            .output(key)
            .filter(|_| self.state.measures(key))
            .cloned();
        for (choice, others) in self.state.choices_behind(key) {
            if self.state.work.locked.contains(&choice) {
                continue;
            } else if depth == 0 {
                search.was_cut = true;
                break;
            }
            search
                .tried
                .extend((!search.tried.contains(&choice)).then(|| choice.clone()));
            for value in others.into_iter().take(MOST_TRIALS) {
                if search.trials == MOST_TRIALS {
                    return false;
                }
                search.trials += 1;
                let (mut state, types) = (self.state.clone(), self.types);
                state.choose(&choice, value);
                state.work.locked.insert_mut(choice.clone());
                let trial = self.model.transaction(|model| {
                    let mut run = Run {
                        state: &mut state,
                        model,
                        types,
                    };
                    let matters = run.settle(search.size).is_ok()
                        && (measured.is_none() || run.state.output(key) != measured.as_ref());
                    (matters && run.explore(search, depth - 1))
                        .then_some(())
                        .ok_or(())
                });
                if trial.is_ok() {
                    state.work.locked.remove_mut(&choice);
                    *self.state = state;
                    return true;
                }
            }
        }
        false
    }

    /// Settles, and mends all that is broken and not `tolerated`. What cannot be mended stays broken, and the choices
    /// that were tried for it are returned.
    pub fn propagate(&mut self, tolerated: &BTreeSet<Key>) -> Result<Vec<Name>, Fault> {
        let size = self.state.claims.size();
        self.settle(size)?;
        loop {
            let broken = self.state.broken();
            let Some(target) = broken.difference(tolerated).next().cloned() else {
                return Ok(Vec::new());
            };
            let tolerated = broken.union(tolerated).cloned().collect();
            let mut search = Search {
                size,
                target,
                tolerated,
                trials: 0,
                was_cut: true,
                tried: Vec::new(),
            };
            let mended = (1..=DEEPEST).any(|depth| {
                std::mem::take(&mut search.was_cut) && self.explore(&mut search, depth)
            });
            if !mended {
                return Ok(search.tried);
            }
        }
    }
}
