//! Copies of an artifact that go their own way.

use locule_reasoning::{Constraint, Name, Value, parse_target};

use crate::assembly::ARTIFACT;
use crate::engine::{Claim, Fact, What, owner_of};
use crate::{Error, Product, Request, Result};

impl Product {
    /// The requests that add a copy of `artifact` called `name`, which does not follow it. What is in the copy has
    /// `name` and an underscore before its old name. Rules are not copied, as they hold for the whole product.
    pub fn detached_copy(&self, artifact: &str, name: &str) -> Result<Vec<Request>> {
        let state = &self.state;
        if !state
            .thing(artifact)
            .is_some_and(|thing| thing.is(ARTIFACT))
        {
            return Err(Error::Request(format!("there is no artifact {artifact:?}")));
        } else if !parse_target(name).is_ok_and(|target| {
            target.field.is_none() && target.owner.names() == [&Name::from(name)]
        }) {
            return Err(Error::Request(format!(
                "{name:?} cannot be the name of an artifact"
            )));
        }
        let rename = |old: &Name| -> Name {
            // What a rule makes is named after what it matched.
            let is_made = state.claims_on(old).all(|claim| claim.rule.is_some());
            match old
                .strip_prefix(artifact)
                .filter(|rest| rest.is_empty() || (is_made && rest.starts_with('_')))
            {
                _ if !state.belongs(old, artifact) => old.clone(),
                Some(rest) => format!("{name}{rest}").into(),
                None => format!("{name}_{old}").into(),
            }
        };
        let path = |path: &str| {
            format!(
                "{}{}",
                rename(&owner_of(path).into()),
                &path[owner_of(path).len()..]
            )
        };
        let statement = |claim: &Claim| {
            let text = match &claim.what {
                What::Thing(_) => claim.text(&path(&claim.subject)),
                What::Field(formula) => format!(
                    "let {} = {}",
                    path(&claim.subject),
                    formula.renamed(&rename)
                ),
                What::Constraint(constraint) => Constraint {
                    test: constraint.test.renamed(&rename),
                    ..constraint.clone()
                }
                .text(path(&claim.subject)),
                What::Fact(fact) => {
                    let arguments = fact
                        .arguments
                        .iter()
                        .map(|argument| argument.renamed(&rename))
                        .collect();
                    claim.text(
                        &Fact {
                            predicate: fact.predicate.clone(),
                            arguments,
                        }
                        .text(),
                    )
                }
                _ => return None,
            };
            Some(format!(
                "view {}\n{text}\n",
                rename(state.view_of(&claim.subject)?)
            ))
        };
        let choices = state
            .choices_in(artifact)
            .into_iter()
            .filter(|subject| !state.firings.contains_key(*subject));
        let choice = |subject: &Name| {
            format!(
                "choose {} = {}\n",
                path(subject),
                Value::renamed(&state.choices[subject], &rename)
            )
        };
        let text: String = state
            .source_of(artifact)
            .into_iter()
            .filter_map(statement)
            .chain(choices.map(choice))
            .collect();
        let files = state
            .files
            .iter()
            .filter(|(name, _)| text.contains(&Value::Text((*name).clone()).to_string()));
        let files: Vec<Request> = files
            .map(|(name, file)| Request::Attach {
                name: name.to_string(),
                content: file.content.clone(),
            })
            .collect();
        Ok([files, vec![Request::Add(text)]].concat())
    }
}
