//! Finds the ways in which a rule's conditions hold, and what it concludes from each.

use std::sync::Arc;

use locule_reasoning::{Clause, Fault, FaultKind, Formula, Name, Rule, Value, evaluate};

use super::beliefs::slot;
use super::{Claim, Engine, Fact, Key, Origin, Place, What};

/// The most firings from one fact, and the longest name of one. Only a rule that feeds on itself reaches either.
const MOST_FIRINGS: usize = 200_000;
const LONGEST_NAME: usize = 4000;

/// One way in which a rule's conditions hold.
#[derive(PartialEq)]
pub(crate) struct Firing {
    /// The rule's name and the values that it matched.
    pub name: Name,
    pub antecedents: Vec<Claim>,
    pub consequents: Vec<Claim>,
    /// What its tests read.
    pub reads: Vec<Key>,
    /// The alternative that was taken, from 1, and how many there are.
    pub alternative: [usize; 2],
}

/// A match in progress.
#[derive(Clone, Default)]
struct Branch {
    bindings: Vec<(Name, Value)>,
    /// The values that tell it from other branches.
    trail: Vec<Value>,
    antecedents: Vec<Claim>,
    reads: Vec<Key>,
}

struct Search<'a> {
    claim: &'a Claim,
    rule: &'a Rule,
    first: &'a Name,
    found: Vec<Arc<Firing>>,
}

fn fits(pattern: &[Option<Value>], fact: &Fact) -> bool {
    let fits = |(wanted, found): (&Option<Value>, &Value)| match wanted {
        Some(range @ Value::Range(..)) => range.holds(found),
        _ => wanted.as_ref().is_none_or(|wanted| wanted == found),
    };
    pattern.len() == fact.arguments.len() && pattern.iter().zip(&fact.arguments).all(fits)
}

fn runaway(rule: &Rule, problem: &str) -> Fault {
    Fault::of(
        FaultKind::Unsettled,
        format!("it never settles: {problem}"),
        vec![rule.name.clone()],
    )
}

impl Engine<'_> {
    /// The facts that fit, looked up by the first argument that is known.
    pub(crate) fn facts_like(
        &mut self,
        predicate: &Name,
        pattern: &[Option<Value>],
    ) -> Vec<(Arc<Fact>, Claim)> {
        let known = |(position, wanted): (usize, &Option<Value>)| {
            wanted
                .as_ref()
                .filter(|wanted| !matches!(wanted, Value::Range(..)))
                .map(|wanted| slot(position, wanted))
        };
        let slot = pattern
            .iter()
            .enumerate()
            .find_map(known)
            .unwrap_or_default();
        self.note(Key::Facts(predicate.clone(), slot.clone()));
        self.state
            .facts_in(predicate, &slot)
            .map(|fact| fact.1)
            .filter(|fact| fits(pattern, &fact.0))
            .cloned()
            .collect()
    }

    pub(super) fn firings(
        &mut self,
        rule: &Name,
        first: &Name,
    ) -> Result<Option<Vec<Arc<Firing>>>, Fault> {
        let claims = self.claims(rule);
        let found = claims.iter().find_map(|claim| {
            if let What::Rule(rule) = &claim.what {
                Some((claim, rule))
            } else {
                None
            }
        });
        let Some((claim, rule)) = found else {
            return Ok(None);
        };
        if let Clause::Pattern(predicate, _) = &rule.clauses[0] {
            self.note(Key::Facts(predicate.clone(), first.clone()));
            if !self
                .state
                .facts
                .contains_key(&(predicate.clone(), Name::default(), first.clone()))
            {
                return Ok(None);
            }
        } else if !first.is_empty() {
            return Ok(None);
        }
        let mut search = Search {
            claim,
            rule,
            first,
            found: Vec::new(),
        };
        self.descend(
            &mut search,
            0,
            Branch {
                antecedents: vec![claim.clone()],
                ..Branch::default()
            },
        )?;
        search.found.sort_by(|a, b| a.name.cmp(&b.name));
        search.found.dedup_by(|a, b| a.name == b.name);
        Ok(Some(search.found))
    }

    /// The value of `formula` on a branch, or `None` if it needs a field that is not there.
    fn tested(&mut self, formula: &Formula, branch: &mut Branch) -> Result<Option<Value>, Fault> {
        let from = self.reads.len();
        let value = evaluate(&formula.with(&branch.bindings), self);
        branch.reads.extend_from_slice(&self.reads[from..]);
        match value {
            Err(fault) if fault.kind == FaultKind::Missing || fault.is_unbound() => Ok(None),
            Err(fault) if fault.subject.is_none() => Err(Fault::new(format!(
                "`{}`: {fault}",
                formula.with(&branch.bindings)
            ))),
            other => other.map(Some),
        }
    }

    fn descend(
        &mut self,
        search: &mut Search,
        index: usize,
        mut branch: Branch,
    ) -> Result<(), Fault> {
        match search.rule.clauses.get(index) {
            None => self.conclude(search, branch),
            Some(Clause::Test(test)) => match self.tested(test, &mut branch)? {
                Some(value) if value.flag()? => self.descend(search, index + 1, branch),
                _ => Ok(()),
            },
            Some(Clause::Bind(name, formula)) => match self.tested(formula, &mut branch)? {
                None | Some(Value::None) => Ok(()),
                Some(value) => {
                    branch.bindings.push((name.clone(), value));
                    self.descend(search, index + 1, branch)
                }
            },
            Some(Clause::Each(name, list)) => self
                .tested(list, &mut branch)?
                .iter()
                .flat_map(Value::items)
                .try_for_each(|item| {
                    let mut branch = branch.clone();
                    branch.bindings.push((name.clone(), item.clone()));
                    branch.trail.push(item.clone());
                    self.descend(search, index + 1, branch)
                }),
            Some(Clause::Pattern(predicate, arguments)) => {
                self.join(search, index, predicate, arguments, branch)
            }
        }
    }

    fn join(
        &mut self,
        search: &mut Search,
        index: usize,
        predicate: &Name,
        arguments: &[Formula],
        mut branch: Branch,
    ) -> Result<(), Fault> {
        let mut pattern = Vec::new();
        for argument in arguments {
            pattern.push(match argument.with(&branch.bindings) {
                Formula::Variable(_) | Formula::Wildcard => None,
                _ if let Some(value) = self.tested(argument, &mut branch)? => Some(value),
                _ => return Ok(()),
            });
        }
        let facts = match index {
            0 => Vec::from_iter(
                self.state
                    .facts
                    .get(&(predicate.clone(), Name::default(), search.first.clone()))
                    .cloned(),
            ),
            _ => self.facts_like(predicate, &pattern),
        };
        'facts: for (fact, claim) in facts.into_iter().filter(|fact| fits(&pattern, &fact.0)) {
            let mut branch = branch.clone();
            for ((argument, wanted), found) in arguments.iter().zip(&pattern).zip(&fact.arguments) {
                branch
                    .trail
                    .extend(matches!(wanted, None | Some(Value::Range(..))).then(|| found.clone()));
                match argument.with(&branch.bindings) {
                    Formula::Variable(name) => branch.bindings.push((name, found.clone())),
                    // A variable that comes twice in one pattern.
                    Formula::Literal(value) if wanted.is_none() && value != *found => {
                        continue 'facts;
                    }
                    _ => {}
                }
            }
            branch.antecedents.push(claim);
            self.descend(search, index + 1, branch)?;
        }
        Ok(())
    }

    fn conclude(&mut self, search: &mut Search, mut branch: Branch) -> Result<(), Fault> {
        let (rule, from) = (search.rule, self.reads.len());
        let name = Fact {
            predicate: rule.name.clone(),
            arguments: branch.trail.clone(),
        }
        .text();
        if name.len() > LONGEST_NAME || search.found.len() >= MOST_FIRINGS {
            return Err(runaway(rule, "what it matches keeps growing"));
        }
        let (count, mut taken) = (rule.alternatives.len(), 1);
        if count > 1 {
            self.note(Key::Choice(name.clone()));
            let chosen = self
                .state
                .choices
                .get(&name)
                .map(|choice| (1..=count).find(|k| Value::from(*k as f64) == *choice));
            if chosen == Some(None) && self.state.work.insisted.contains(&name) {
                return Err(Fault::new(format!(
                    "{name} has the alternatives 1 to {count}"
                )));
            }
            taken = chosen.flatten().unwrap_or(1);
        }
        let lines = &rule.alternatives[taken - 1];
        for variable in lines.iter().filter_map(|line| line.statement.made()) {
            if branch.bindings.iter().all(|binding| binding.0 != *variable) {
                branch.bindings.push((
                    variable.clone(),
                    Value::Thing(made_name(&branch.trail, variable)),
                ));
            }
        }
        let mut consequents = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            // Only a thing needs a place of its own. Anything else is one claim, however many firings make it.
            let firing = matches!(line.statement, locule_reasoning::Statement::Thing { .. })
                .then(|| (name.clone(), index));
            let place = Place {
                firing,
                ..search.claim.place.clone()
            };
            let origin = Origin {
                view: search.claim.view.clone(),
                place,
                rule: Some((rule.name.clone(), rule.salience)),
            };
            consequents.push(Claim::of(&line.statement, &branch.bindings, origin, self)?);
        }
        branch.reads.extend_from_slice(&self.reads[from..]);
        branch
            .antecedents
            .extend(self.derived_grounds(&branch.reads));
        let Branch {
            antecedents, reads, ..
        } = branch;
        search.found.push(
            Firing {
                name,
                antecedents,
                consequents,
                reads,
                alternative: [taken, count],
            }
            .into(),
        );
        Ok(())
    }
}

/// The name of something that a firing makes: the values that it matched, and then the variable.
fn made_name(trail: &[Value], variable: &str) -> Name {
    let word = |value: &Value| {
        let text = value
            .text()
            .map_or_else(|_| value.to_string(), str::to_owned)
            .replace('-', "minus ");
        text.chars()
            .map(|c| if c.is_alphanumeric() { c } else { '_' })
            .collect::<String>()
    };
    let name = trail
        .iter()
        .map(word)
        .chain([variable.to_owned()])
        .collect::<Vec<_>>()
        .join("_");
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{name}")
    } else {
        name
    }
    .into()
}
