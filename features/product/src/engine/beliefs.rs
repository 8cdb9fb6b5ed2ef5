//! Keeps the claims, the facts that mirror them and the agenda in step with the truth maintenance system.

use std::sync::Arc;

use locule_reasoning::{Clause, Name, Value};

use super::matching::Firing;
use super::{Claim, DESIGN, Fact, Key, State, What};
use crate::assembly::WITHIN;

type Backed = (Arc<Fact>, Claim);

pub(super) fn slot(position: usize, argument: &Value) -> Name {
    format!("{position}={argument}").into()
}

impl State {
    /// Believes one of the user's claims, or stops believing it.
    pub fn assume(&mut self, claim: Claim, believed: bool) {
        let flips = match claim.what {
            // These are never antecedents: a rule that reads one is matched again when it changes.
            What::Field(_) | What::Constraint(_) | What::View | What::Type(..) => {
                vec![(claim, believed)]
            }
            _ if believed => self.network.assume(claim),
            _ => self.network.retract(&claim),
        };
        self.flip_all(flips);
    }

    /// Makes the justifications of one match those of `firings`. Returns how many changed.
    pub(super) fn fire(&mut self, key: &Key, firings: Arc<[Arc<Firing>]>) -> usize {
        let (old, mut changes) = (self.matches.get(key).cloned().unwrap_or_default(), 0);
        for firing in firings.iter() {
            if self.firings.get(&firing.name) != Some(firing) {
                self.firings.insert_mut(firing.name.clone(), firing.clone());
                let flips = self.network.justify(
                    firing.name.clone(),
                    firing.antecedents.clone(),
                    firing.consequents.clone(),
                );
                self.flip_all(flips);
                changes += 1;
            }
        }
        let kept: rustc_hash::FxHashSet<&Name> =
            firings.iter().map(|firing| &firing.name).collect();
        for firing in old.iter().filter(|firing| !kept.contains(&firing.name)) {
            // A rule that was replaced may have fired under this name from another fact.
            if self.firings.get(&firing.name) == Some(firing) {
                self.firings.remove_mut(&firing.name);
                self.work.changed.insert_mut(firing.name.clone());
                let flips = self.network.withdraw(&firing.name);
                self.flip_all(flips);
                changes += 1;
            }
        }
        if firings.is_empty() {
            _ = self.matches.remove_mut(key)
        } else {
            self.matches.insert_mut(key.clone(), firings)
        }
        changes
    }

    /// The facts of `predicate` in one slot, each with its text and the claim behind it.
    pub fn facts_in<'a>(
        &'a self,
        predicate: &Name,
        slot: &Name,
    ) -> impl Iterator<Item = (&'a Name, &'a Backed)> {
        let from = self
            .facts
            .range((predicate.clone(), slot.clone(), Name::default())..);
        from.take_while(move |(filing, _)| filing.0 == *predicate && filing.1 == *slot)
            .map(|(filing, fact)| (&filing.2, fact))
    }

    /// The oldest claim stands for a fact, since a later one may rest on what follows from it.
    fn facts_of(&self, owner: &Name) -> Vec<Backed> {
        let mirror = |predicate: &Name| {
            Arc::new(Fact {
                predicate: predicate.clone(),
                arguments: vec![Value::Thing(owner.clone())],
            })
        };
        let facts = self
            .claims_of(owner)
            .iter()
            .find_map(|claim| match &claim.what {
                What::Thing(kind) => {
                    let within = (*claim.view != *DESIGN || claim.is_view()).then(|| {
                        let arguments = [owner, &claim.view]
                            .map(|name| Value::Thing(name.clone()))
                            .into();
                        Arc::new(Fact {
                            predicate: WITHIN.into(),
                            arguments,
                        })
                    });
                    let facts = [mirror(kind), mirror(&"feature".into())]
                        .into_iter()
                        .chain(within);
                    Some(facts.map(|fact| (fact, claim.clone())).collect())
                }
                What::Fact(fact) => Some(vec![(fact.clone(), claim.clone())]),
                _ => None,
            });
        facts.unwrap_or_default()
    }

    fn file(&mut self, backed: &Backed, believed: bool) {
        let (predicate, text) = (&backed.0.predicate, backed.0.text());
        let slots = backed
            .0
            .arguments
            .iter()
            .enumerate()
            .map(|(position, argument)| slot(position, argument));
        for slot in slots.chain([Name::default()]) {
            let filing = (predicate.clone(), slot.clone(), text.clone());
            if believed {
                self.facts.insert_mut(filing, backed.clone())
            } else {
                _ = self.facts.remove_mut(&filing)
            }
            self.touch(&Key::Facts(predicate.clone(), slot));
        }
        self.touch(&Key::Facts(predicate.clone(), text.clone()));
        for rule in self
            .triggers
            .get(predicate)
            .filter(|_| believed)
            .cloned()
            .unwrap_or_default()
        {
            self.schedule(Key::Match(rule, text.clone()));
        }
    }

    fn enlist(&mut self, rule: &Name, first: &Clause, believed: bool) {
        let mut facts = vec![Name::default()];
        if let Clause::Pattern(predicate, _) = first {
            let mut rules = self.triggers.get(predicate).cloned().unwrap_or_default();
            rules.retain(|other| other != rule);
            rules.extend(believed.then(|| rule.clone()));
            self.triggers.insert_mut(predicate.clone(), rules);
            facts = self
                .facts_in(predicate, &Name::default())
                .map(|fact| fact.0.clone())
                .collect();
        }
        facts
            .into_iter()
            .filter(|_| believed)
            .for_each(|fact| self.schedule(Key::Match(rule.clone(), fact)));
    }

    fn flip_all(&mut self, flips: Vec<(Claim, bool)>) {
        flips
            .into_iter()
            .for_each(|(claim, believed)| self.flip(&claim, believed));
    }

    fn flip(&mut self, claim: &Claim, believed: bool) {
        let (owner, subject) = (&claim.owner, claim.subject.clone());
        let mirrored = |state: &Self| {
            if claim.field().is_none() {
                state.facts_of(owner)
            } else {
                Vec::new()
            }
        };
        let (before, mut claims) = (mirrored(self), self.claims_of(owner).to_vec());
        if believed {
            claims.push(claim.clone())
        } else {
            claims.retain(|other| other != claim)
        }
        if claims.is_empty() {
            _ = self.claims.remove_mut(owner)
        } else {
            self.claims.insert_mut(owner.clone(), claims.into())
        }
        let after = mirrored(self);
        if before != after {
            before.iter().for_each(|fact| self.file(fact, false));
            after.iter().for_each(|fact| self.file(fact, true));
        }
        self.touch(&Key::Claims(owner.clone()));
        self.work.changed.insert_mut(subject.clone());
        match &claim.what {
            What::Thing(_) => {
                self.work.unbuilt.insert(subject.clone());
                self.schedule(Key::Form(subject.clone()));
                self.schedule(Key::Conditions(subject));
            }
            // A feature reads its own constant fields without a memo for each.
            What::Field(formula)
                if formula.is_constant() && claim.field().is_some() && claim.rule.is_none() => {}
            What::Field(_) => self.schedule(Key::Value(subject)),
            What::Constraint(_) => self.schedule(Key::Constraint(subject)),
            What::Rule(rule) => self.enlist(&subject, &rule.clauses[0], believed),
            What::View | What::Type(..) | What::Fact(_) => {}
        }
    }
}
