//! A product, or a part of one, as statements.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Name, VERSION, Value};

use crate::engine::{Claim, DESIGN, State, What, is_known};
use crate::{Product, Result};

/// A believed statement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// `view`, `feature`, `field`, `parameter`, `constraint`, `rule`, `fact`, `type` or `choice`.
    pub kind: &'static str,
    /// Its name, path or text.
    pub name: String,
    /// Its view.
    pub view: String,
    /// The statement.
    pub text: String,
    /// The rule that made it, if one did.
    pub rule: Option<String>,
    /// The parameters and the things that its formula names.
    pub mentions: Vec<String>,
}

impl Claim {
    /// Its statement, with its path written as `name`.
    pub(crate) fn text(&self, name: &str) -> String {
        match &self.what {
            What::View => format!("view {name}"),
            What::Type(_, text) => text.to_string(),
            What::Thing(kind) => format!("{kind} {name}"),
            What::Field(formula) => format!("let {name} = {formula}"),
            What::Constraint(constraint) => constraint.text(name),
            What::Fact(_) => format!("fact {name}"),
            What::Rule(rule) => rule.text.clone(),
        }
    }

    fn is_built_in(&self) -> bool {
        self.rule.is_none() && self.place.is_built_in()
    }
}

impl State {
    pub(crate) fn in_order(&self) -> Vec<&Claim> {
        let mut claims: Vec<&Claim> = self
            .all_claims()
            .filter(|claim| !claim.is_built_in())
            .collect();
        claims.compact_sort_by_key(|claim| {
            (
                !matches!(claim.what, What::Type(..)),
                &claim.place,
                &claim.subject,
            )
        });
        claims
    }

    /// Whether `view` is `outer`, or an artifact within it.
    fn lies_in(&self, view: &str, outer: &str) -> bool {
        let mut seen = HashSet::new();
        let views = std::iter::successors(Some(view), |view| Some(&*self.thing(view)?.view));
        views
            .take_while(|view| seen.insert(*view))
            .any(|view| view == outer)
    }

    /// Whether a name or a path is of an artifact or a view, or of something in it at any depth.
    pub(crate) fn belongs(&self, subject: &str, to: &str) -> bool {
        let rule = self
            .firings
            .get(subject)
            .map(|firing| &firing.antecedents[0].view);
        crate::engine::owner_of(subject) == to
            || rule
                .or(self.view_of(subject))
                .is_some_and(|view| self.lies_in(view, to))
    }

    /// The user's statements that belong to an artifact or a view, in order.
    pub(crate) fn source_of(&self, name: &str) -> Vec<&Claim> {
        let is_own = |claim: &&Claim| claim.rule.is_none() && !matches!(claim.what, What::Type(..));
        self.in_order()
            .into_iter()
            .filter(is_own)
            .filter(|claim| self.belongs(&claim.subject, name))
            .collect()
    }

    /// The choices in force that belong to an artifact or a view.
    pub(crate) fn choices_in(&self, name: &str) -> BTreeSet<&Name> {
        self.choices
            .keys()
            .filter(|subject| self.is_choice(subject) && self.belongs(subject, name))
            .collect()
    }

    pub(crate) fn choice_text(&self, subject: &Name) -> String {
        let name = if self.firings.contains_key(subject) {
            Value::Text(subject.clone()).to_string()
        } else {
            subject.to_string()
        };
        format!("choose {name} = {}", self.choices[subject])
    }
}

impl Product {
    fn thing_text(&self, thing: &Claim) -> String {
        let kind = self.ask(|engine| engine.kind_of(thing)).ok();
        let mut fields: Vec<&Claim> = self
            .state
            .claims_of(&thing.subject)
            .iter()
            .filter(|claim| claim.rule.is_none())
            .collect();
        fields.compact_sort_by_key(|claim| &claim.place);
        let line = |claim: &Claim| {
            let (field, text) = claim.field().map(|field| (field, claim.text(field)))?;
            let is_declared = kind
                .as_ref()
                .is_some_and(|kind| kind.parameter(field).is_some() || is_known(&kind.name, field));
            Some(
                text.strip_prefix("let ")
                    .filter(|_| is_declared)
                    .map_or(text.clone(), str::to_owned),
            )
        };
        let (head, lines) = (
            thing.text(&thing.subject),
            fields.into_iter().filter_map(line).collect::<Vec<_>>(),
        );
        match format!("{head} {{ {} }}", lines.join(", ")) {
            _ if lines.is_empty() => head,
            short if short.len() <= 120 => short,
            _ => format!("{head} {{\n    {}\n}}", lines.join("\n    ")),
        }
    }

    /// Its statements and the choices that were made, as a text that gives the same product. Comments are not kept,
    /// except within rules.
    pub fn to_text(&self) -> String {
        let claims = self
            .state
            .in_order()
            .into_iter()
            .filter(|claim| claim.rule.is_none())
            .collect();
        self.text_of(
            claims,
            self.state
                .choices
                .keys()
                .filter(|subject| self.state.is_choice(subject))
                .collect(),
        )
    }

    /// As [`to_text`](Self::to_text), for one artifact or view and the artifacts within it.
    pub fn source(&self, name: &str) -> Result<String> {
        self.view(name)
            .map(|_| self.text_of(self.state.source_of(name), self.state.choices_in(name)))
    }

    fn text_of(&self, claims: Vec<&Claim>, choices: BTreeSet<&Name>) -> String {
        let (mut text, mut view) = (format!("version {VERSION}\n\n"), DESIGN);
        for claim in claims {
            if claim.field().is_some()
                && self
                    .state
                    .claims_on(&claim.owner)
                    .any(|owner| owner.kind().is_some() && owner.rule.is_none())
            {
                continue;
            } else if *claim.view != *view
                && claim.field().is_none()
                && !matches!(claim.what, What::Type(..))
            {
                view = &claim.view;
                text += &format!("\nview {view}\n");
            }
            text += &match claim.what {
                What::View => continue,
                What::Thing(_) => self.thing_text(claim),
                _ => claim.text(&claim.subject),
            };
            text.push('\n');
        }
        choices.into_iter().fold(text, |text, subject| {
            text + &self.state.choice_text(subject) + "\n"
        })
    }

    /// Writes [`to_text`](Self::to_text) to a file, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(locule_exchange::write_whole(
            path.as_ref(),
            self.to_text().as_bytes(),
        )?)
    }

    /// Its parameters, constraints, rules, facts and types, in order. Those that every product has are left out.
    #[doc(hidden)]
    pub fn entries(&self) -> Vec<Entry> {
        self.entries_where(|claim| {
            claim.kind().is_none()
                && !claim.is_view()
                && (claim.field().is_none() || claim.formula().is_none())
        })
    }

    /// All its statements in order, and then its choices.
    #[doc(hidden)]
    pub fn statements(&self) -> Vec<Entry> {
        let choices: BTreeSet<&Name> = self
            .state
            .choices
            .keys()
            .filter(|subject| self.state.is_choice(subject))
            .collect();
        let choice = |subject: &Name| Entry {
            kind: "choice",
            name: subject.to_string(),
            view: DESIGN.into(),
            text: self.state.choice_text(subject),
            rule: None,
            mentions: Vec::new(),
        };
        self.entries_where(|_| true)
            .into_iter()
            .chain(choices.into_iter().map(choice))
            .collect()
    }

    fn entries_where(&self, test: impl Fn(&Claim) -> bool) -> Vec<Entry> {
        let entry = |claim: &Claim| {
            let (kind, formula) = match &claim.what {
                What::View => ("view", None),
                What::Thing(_) => ("feature", None),
                What::Field(formula) => (
                    if claim.field().is_none() {
                        "parameter"
                    } else {
                        "field"
                    },
                    Some(formula),
                ),
                What::Constraint(constraint) => ("constraint", Some(&constraint.test)),
                What::Rule(_) => ("rule", None),
                What::Fact(_) => ("fact", None),
                What::Type(..) => ("type", None),
            };
            let (name, view) = (
                claim.subject.to_string(),
                self.state
                    .view_of(&claim.subject)
                    .unwrap_or(&claim.view)
                    .to_string(),
            );
            let mentions = formula
                .iter()
                .flat_map(|formula| formula.names())
                .map(|name| name.to_string())
                .collect();
            Entry {
                kind,
                text: claim.text(&name),
                name,
                view,
                rule: claim.rule.as_ref().map(|rule| rule.0.to_string()),
                mentions,
            }
        };
        self.state
            .in_order()
            .into_iter()
            .filter(|claim| test(claim))
            .map(entry)
            .collect()
    }
}
