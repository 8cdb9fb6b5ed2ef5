//! Tidies up after a change.

use locule_reasoning::{Formula, Name, Value};

use super::{Freedom, Key, Lines, Output, State, What};
use crate::request::catalogues_in;
use crate::{Error, Result};

impl State {
    /// Refuses a `choose` that has nothing to choose.
    pub fn vet_strays(&self, lines: &Lines) -> Result<()> {
        let stray = self.work.insisted.iter().find_map(|subject| {
            Some((subject, *lines.get(subject)?)).filter(|_| !self.is_choice(subject))
        });
        stray.map_or(Ok(()), |(subject, line)| {
            Err(Error::Text {
                line,
                problem: format!("`{subject}` has no options to choose from"),
            })
        })
    }

    /// Whether the stored choice for `subject` is the one in force.
    pub fn is_choice(&self, subject: &Name) -> bool {
        let taken = match (
            self.firings.get(subject),
            self.output(&Key::Value(subject.clone())),
        ) {
            (Some(firing), _) => Some(Value::from(firing.alternative[0] as f64)),
            (_, Some(Ok(Output::Value(defined)))) if defined.freedom != Freedom::Fixed => {
                Some(defined.value.clone())
            }
            _ => None,
        };
        taken.is_some() && taken.as_ref() == self.choices.get(subject)
    }

    /// Drops the choices, memos and files that a change has left unused.
    pub fn sweep(&mut self, changed: &locule_reasoning::Set<Name>) {
        for subject in changed {
            if self.choices.contains_key(subject) && !self.is_choice(subject) {
                self.choices.remove_mut(subject);
            }
            self.forget(subject);
        }
        let is_lookup = |formula: &Formula| !catalogues_in(formula).is_empty();
        let named = |name: &Name| {
            let mut rules = self.all_claims().filter_map(|claim| match &claim.what {
                What::Rule(rule) => Some(rule.text.clone()),
                What::Field(formula)
                    if claim
                        .field()
                        .is_some_and(|field| ["file", "catalogue"].contains(&&**field)) =>
                {
                    Some(formula.to_string())
                }
                What::Field(formula) if is_lookup(formula) => Some(formula.to_string()),
                What::Constraint(constraint) if is_lookup(&constraint.test) => {
                    Some(constraint.test.to_string())
                }
                _ => None,
            });
            self.readers_of(&Key::File(name.clone())).next().is_some()
                || rules.any(|text| text.contains(&Value::Text(name.clone()).to_string()))
        };
        let unused: Vec<Name> = self
            .files
            .keys()
            .filter(|name| !named(name))
            .cloned()
            .collect();
        unused
            .iter()
            .for_each(|name| _ = self.files.remove_mut(name));
    }
}
