//! Runs rules, builds geometry and solves constraints until none of them has anything left to do.

use std::collections::BTreeMap;

use locule_reasoning::{Fault, FaultKind, Name};

use super::{Key, Output, Run};

/// Beyond one for each claim: the longest chain of firings, and the most firings in one change.
const LONGEST_CHAIN: usize = 1000;
const MOST_FIRINGS: usize = 200_000;

/// The most times that measures, rules and free values may feed each other.
const MOST_ROUNDS: usize = 200;

/// How many firings there have been, and the last of each rule.
#[derive(Default)]
struct Tally {
    count: usize,
    last: BTreeMap<Name, usize>,
}

impl Tally {
    /// The fault of the rules that have fired since the `since`th firing.
    fn unsettled(&self, since: usize) -> Option<Fault> {
        let rules: Vec<Name> = self
            .last
            .iter()
            .filter(|rule| *rule.1 > since)
            .map(|rule| rule.0.clone())
            .collect();
        let (first, names) = (rules.first()?.clone(), rules.join(", "));
        let problem = if rules.len() == 1 {
            "this rule never settles".into()
        } else {
            format!("the rules {names} never settle")
        };
        Some(Fault::of(FaultKind::Unsettled, problem, rules).at(&first))
    }
}

impl Run<'_> {
    fn reason(&mut self, tally: &mut Tally, size: usize) -> Result<(), Fault> {
        let from = tally.count;
        while let Some((.., generation, key)) = self.state.work.agenda.pop_first() {
            if generation > LONGEST_CHAIN + size || tally.count > MOST_FIRINGS + 50 * size {
                return tally
                    .unsettled(tally.count - (tally.count - from) / 10 - 1)
                    .map_or(Ok(()), Err);
            }
            self.state.work.generation = generation + 1;
            let firings = match self.engine().refresh(&key) {
                Ok(Output::Firings(firings)) => firings,
                Ok(_) => Default::default(),
                Err(_) => continue,
            };
            let changes = self.state.fire(&key, firings);
            if changes > 0 {
                tally.count += changes;
                tally.last.insert(key.subject().clone(), tally.count);
            }
        }
        self.state.work.generation = 0;
        Ok(())
    }

    /// Brings the pending memos up to date, in the order of their keys, for as long as they pass `test`.
    pub(super) fn refresh_while(&mut self, test: fn(&Key) -> bool) {
        let mut engine = self.engine();
        while let Some(key) = engine
            .state
            .work
            .pending
            .first()
            .filter(|key| test(key))
            .cloned()
        {
            engine.state.work.pending.remove(&key);
            // A fault stays in its memo, where it is found if it lasts.
            let _ = engine.refresh(&key);
            engine.evidence.clear();
        }
    }

    /// Brings values and forms up to date, and then the shared cells.
    pub(super) fn regenerate(&mut self) {
        self.refresh_while(Key::is_geometry);
        self.flush();
    }

    /// `size` is how many names the user has given.
    pub(super) fn settle(&mut self, size: usize) -> Result<(), Fault> {
        let (mut tally, mut halfway) = (Tally::default(), 0);
        for round in 0..MOST_ROUNDS {
            halfway = if round == MOST_ROUNDS / 2 {
                tally.count
            } else {
                halfway
            };
            self.reason(&mut tally, size)?;
            self.regenerate();
            let work = &self.state.work;
            if !work.agenda.is_empty() || work.pending.first().is_some_and(Key::is_geometry) {
                continue;
            }
            self.refresh_while(|key| matches!(key, Key::Constraint(_)));
            if !self.solve()? {
                if self.state.work.jam.is_none() {
                    self.refresh_while(|_| true);
                }
                return Ok(());
            }
        }
        let work = &self.state.work;
        let moving = work
            .pending
            .iter()
            .map(Key::subject)
            .chain(&work.unsolved)
            .chain(&work.reshaped)
            .next()
            .cloned()
            .unwrap_or_default();
        let measures = || {
            Fault::of(
                FaultKind::Unsettled,
                "it keeps changing what it is measured from",
                Vec::new(),
            )
            .at(&moving)
        };
        Err(tally.unsettled(halfway).unwrap_or_else(measures))
    }
}
