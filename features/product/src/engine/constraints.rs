//! Checks constraints, and solves for the free values that they drive.
//!
//! Constraints that share free values form a system. The required ones are solved together. Each preference is then
//! added in the order of priority, and kept if all that were kept before it can still be met.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use locule_reasoning::{Fault, Gap, Name, Quantity, Strength, Value, gaps, solve};

use super::{Engine, Freedom, Key, Output, Run, State, What};

/// The most free values in one system. Solving takes time by the cube of their number.
const MOST_UNKNOWNS: usize = 1000;

/// In a system of more constraints than this, the fewest that conflict are not looked for.
const MOST_SIFTED: usize = 40;

struct Unknown {
    path: Name,
    start: Quantity,
    limits: [f64; 2],
}

impl Engine<'_> {
    pub(super) fn verdict(&mut self, name: &Name) -> Result<Option<(Strength, Vec<Gap>)>, Fault> {
        let (mut strength, mut all) = (None, Vec::new());
        for claim in self
            .claims(&super::owner_of(name).into())
            .iter()
            .filter(|claim| claim.subject == *name)
        {
            if let What::Constraint(constraint) = &claim.what {
                strength = strength.max(Some(constraint.strength));
                all.extend(gaps(&constraint.test, self)?);
            }
        }
        Ok(strength.map(|strength| (strength, all)))
    }
}

/// All that is reached from `start` by `next`, in order.
pub(super) fn closure(
    start: impl IntoIterator<Item = Key>,
    mut next: impl FnMut(&Key) -> Vec<Key>,
) -> Vec<Key> {
    let mut found: Vec<Key> = start.into_iter().collect();
    let mut seen: rustc_hash::FxHashSet<Key> = found.iter().cloned().collect();
    for index in 0.. {
        let Some(key) = found.get(index) else { break };
        let more = next(key);
        found.extend(more.into_iter().filter(|key| seen.insert(key.clone())));
    }
    found
}

impl State {
    fn unknown(&self, key: &Key) -> Option<Unknown> {
        let Some(Ok(Output::Value(defined))) = self.output(key) else {
            return None;
        };
        let Freedom::Free(limits) = defined.freedom else {
            return None;
        };
        Some(Unknown {
            path: key.subject().clone(),
            start: defined.value.quantity().ok()?,
            limits,
        })
    }

    fn strength(&self, key: &Key) -> Option<Strength> {
        if let Some(Ok(Output::Gaps(strength, _))) = self.output(key) {
            Some(*strength)
        } else {
            None
        }
    }

    /// The constraints that drive a free value.
    pub(super) fn drivers(&self, key: &Key) -> Vec<Key> {
        let readers = |key: &Key| {
            self.readers_of(key)
                .filter(|reader| !matches!(reader, Key::Match(..)))
                .cloned()
                .collect()
        };
        let above = closure(self.unknown(key).map(|_| key.clone()), readers);
        above
            .into_iter()
            .filter(|key| {
                self.strength(key)
                    .is_some_and(|strength| strength != Strength::Expect)
            })
            .collect()
    }

    /// The constraints and the free values that are tied to one constraint.
    fn system(&self, constraint: Key) -> Vec<Key> {
        closure([constraint], |key| match key {
            Key::Constraint(_) => {
                let below = closure([key.clone()], |key| self.reads_of(key).to_vec());
                below
                    .into_iter()
                    .filter(|key| {
                        self.unknown(key).is_some() && !self.work.locked.contains(key.subject())
                    })
                    .collect()
            }
            _ => self.drivers(key),
        })
    }

    pub fn choose(&mut self, subject: &Name, value: Value) {
        if self.choices.get(subject) != Some(&value) {
            self.choices.insert_mut(subject.clone(), value);
            self.work.changed.insert_mut(subject.clone());
            self.touch(&Key::Choice(subject.clone()));
        }
    }
}

impl Run<'_> {
    fn assign(&mut self, unknowns: &[&Unknown], at: &[f64]) -> Option<()> {
        unknowns.iter().zip(at).try_for_each(|(unknown, value)| {
            let value = Quantity::new(*value, unknown.start.dimension).ok()?;
            self.state.choose(&unknown.path, Value::Number(value));
            Some(())
        })
    }

    fn gaps(&mut self, constraints: &[Key]) -> Option<Vec<Gap>> {
        let read = |run: &mut Self| {
            constraints
                .iter()
                .map(|key| run.engine().refresh(key))
                .collect::<Vec<_>>()
        };
        let mut outputs = read(self);
        if constraints.iter().any(|key| self.state.measures(key)) {
            self.regenerate();
            outputs = read(self);
            self.state.work.jam.is_none().then_some(())?;
        }
        let gaps = outputs.into_iter().map(|output| {
            if let Ok(Output::Gaps(_, gaps)) = output {
                Some(gaps)
            } else {
                None
            }
        });
        Some(gaps.collect::<Option<Vec<_>>>()?.concat())
    }

    fn are_met(&mut self, constraints: &[Key]) -> bool {
        self.gaps(constraints)
            .is_some_and(|gaps| gaps.iter().all(Gap::is_closed))
    }

    /// Moves the unknowns from their start so that they meet `wanted`, or returns some of those that cannot be met.
    /// A constraint that measures costs an edit of the cells at each step, so it takes part only once it is broken.
    fn attempt(&mut self, unknowns: &[Unknown], wanted: &[Key]) -> Result<(), Vec<Key>> {
        let start = |unknowns: &[&Unknown]| {
            unknowns
                .iter()
                .map(|unknown| unknown.start.value)
                .collect::<Vec<_>>()
        };
        let all: Vec<&Unknown> = unknowns.iter().collect();
        self.assign(&all, &start(&all));
        wanted
            .iter()
            .for_each(|key| drop(self.engine().refresh(key)));
        let (mut resting, mut active): (Vec<Key>, Vec<Key>) = wanted
            .iter()
            .cloned()
            .partition(|key| self.state.measures(key));
        for round in 0.. {
            let below: BTreeSet<Key> =
                closure(active.clone(), |key| self.state.reads_of(key).to_vec())
                    .into_iter()
                    .collect();
            let moved: Vec<&Unknown> = unknowns
                .iter()
                .filter(|one| below.contains(&Key::Value(one.path.clone())))
                .collect();
            let limits: Vec<[f64; 2]> = moved.iter().map(|unknown| unknown.limits).collect();
            let gaps = |at: &[f64]| self.assign(&moved, at).and_then(|()| self.gaps(&active));
            let Some(found) = solve(&start(&moved), &limits, round == 0, gaps) else {
                break;
            };
            self.assign(&moved, &found);
            let count = active.len();
            active.extend(resting.extract_if(.., |key| !self.are_met(std::slice::from_ref(key))));
            if active.len() == count {
                return Ok(());
            }
        }
        self.assign(&all, &start(&all));
        Err(active)
    }

    fn solve_system(&mut self, unknowns: &[Unknown], constraints: &[Key]) {
        let mut ranked: Vec<_> = constraints
            .iter()
            .filter_map(|key| Some((Reverse(self.state.strength(key)?), key.clone())))
            .collect();
        ranked.sort();
        let of = |wanted: fn(Strength) -> bool| {
            ranked
                .iter()
                .filter(|entry| wanted(entry.0.0))
                .map(|entry| entry.1.clone())
                .collect()
        };
        let (mut kept, preferred): (Vec<Key>, Vec<Key>) = (
            of(|strength| strength == Strength::Require),
            of(|strength| strength < Strength::Expect),
        );
        let mut is_current = true;
        if let Err(mut rivals) = self.attempt(unknowns, &kept) {
            for key in rivals.clone().iter().take(if rivals.len() <= MOST_SIFTED {
                MOST_SIFTED
            } else {
                0
            }) {
                let rest: Vec<Key> = rivals
                    .iter()
                    .filter(|other| *other != key)
                    .cloned()
                    .collect();
                rivals = if !rest.is_empty() && self.attempt(unknowns, &rest).is_err() {
                    rest
                } else {
                    rivals
                };
            }
            // With all the others met, what shows as broken is the conflict alone.
            kept.retain(|key| Some(key) != rivals.last());
            self.state
                .work
                .rivals
                .push(rivals.iter().map(|key| key.subject().clone()).collect());
            is_current = false;
        } else {
            for preference in preferred {
                kept.push(preference);
                is_current = self.attempt(unknowns, &kept).is_ok();
                kept.pop_if(|_| !is_current);
            }
        }
        if !is_current {
            let _ = self.attempt(unknowns, &kept);
        }
    }

    /// Solves each system in which something has changed and a constraint is not met. Says whether there was any.
    pub(super) fn solve(&mut self) -> Result<bool, Fault> {
        let (mut unsolved, mut done, mut any) = (
            std::mem::take(&mut self.state.work.unsolved),
            BTreeSet::new(),
            false,
        );
        // A constraint that is gone may have been in the way of one that is not met.
        if unsolved
            .iter()
            .any(|name| self.state.output(&Key::Constraint(name.clone())).is_none())
        {
            unsolved.extend(
                self.state
                    .failing
                    .iter()
                    .filter(|key| matches!(key, Key::Constraint(_)))
                    .map(|key| key.subject().clone()),
            );
        }
        for name in unsolved {
            if done.contains(&name) || self.state.failing.is_empty() {
                continue;
            }
            let (constraints, values): (Vec<Key>, Vec<Key>) = self
                .state
                .system(Key::Constraint(name.clone()))
                .into_iter()
                .partition(|key| matches!(key, Key::Constraint(_)));
            let unknowns: Vec<Unknown> = values
                .iter()
                .filter_map(|key| self.state.unknown(key))
                .collect();
            let is_open = |key: &Key| {
                self.state.failing.contains(key)
                    && self
                        .state
                        .strength(key)
                        .is_some_and(|strength| strength != Strength::Expect)
            };
            if !unknowns.is_empty() && constraints.iter().any(is_open) {
                if unknowns.len() > MOST_UNKNOWNS {
                    return Err(Fault::new(format!(
                        "it is one of a system with more than {MOST_UNKNOWNS} free values"
                    ))
                    .at(&name));
                }
                self.solve_system(&unknowns, &constraints);
                any = true;
            }
            done.extend(constraints.iter().map(|key| key.subject().clone()));
        }
        if any {
            self.regenerate();
            self.refresh_while(|key| key.is_geometry() || matches!(key, Key::Constraint(_)));
            self.state.work.unsolved.retain(|name| !done.contains(name));
        }
        Ok(any)
    }
}
