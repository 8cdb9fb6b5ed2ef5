//! Turns requests into the user's claims.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use locule_reasoning::{
    Dimension, Fault, Formula, Line, Name, Quantity, Statement, Value, evaluate, parse,
    parse_formula, parse_target,
};

use super::{
    Attachment, Claim, Fact, Freedom, Key, Origin, Place, Run, State, Symbols, What, constant,
};
use crate::assembly::{ARTIFACT, WITHIN};
use crate::feature::is_property;
use crate::functions::is_function;
use crate::prelude::BUILT_IN;
use crate::request::all_lines;
use crate::{Error, Request, Result};

/// The view of statements that name none.
pub(crate) const DESIGN: &str = "design";

/// The user's statements have places from about the first to the last of these, and the built-in ones around them.
pub(crate) const FIRST_PLACE: i64 = 1 << 32;
pub(crate) const LAST_PLACE: i64 = 1 << 62;

/// The properties of a conceptual feature's interacting faces.
const INTERACTING: [&str; 3] = ["on", "states", "surface"];

/// Whether a field can be given without `let`, although it is no parameter.
pub(crate) fn is_known(kind: &str, field: &str) -> bool {
    is_property(field)
        || (kind == "concept"
            && field
                .rsplit_once('.')
                .is_some_and(|end| INTERACTING.contains(&end.1)))
}

fn refused(problem: String) -> Error {
    Error::Request(problem)
}

/// The line of each subject in the text that is being added.
pub(crate) type Lines = HashMap<Name, usize>;

impl Run<'_> {
    pub(crate) fn request(&mut self, request: Request, lines: &mut Lines) -> Result<()> {
        match request {
            Request::Add(text) => self.add(&text, None, lines),
            Request::Replace { name, text } => self.replace(&name, &text, lines),
            Request::Set { path, formula } => {
                self.set(&path, &formula).map_err(|error| match error {
                    Error::Text { problem, .. } | Error::Request(problem) => {
                        refused(format!("{path}: {problem}"))
                    }
                    other => other,
                })
            }
            Request::Remove(name) => self.remove(&name),
            Request::Move { name, before } => self.reorder(&name, before.as_deref()),
            Request::Attach { name, content } => {
                let name = Name::from(name);
                if self
                    .state
                    .files
                    .get(&name)
                    .is_none_or(|old| old.content != content)
                {
                    self.state.files.insert_mut(
                        name.clone(),
                        Attachment {
                            content,
                            parsed: OnceLock::new(),
                            catalogue: OnceLock::new(),
                        }
                        .into(),
                    );
                    self.state.touch(&Key::File(name));
                }
                Ok(())
            }
        }
    }

    /// Whether the types and the parameters that a statement names exist.
    fn vet(&mut self, statement: &Statement) -> Result<(), Fault> {
        match statement {
            Statement::Thing { kind, .. } => self.engine().kind_named(kind).map(drop),
            Statement::Type { name, .. } if self.types.0.contains_key(name) => {
                Err(Fault::new(format!("there is a type `{name}` already")))
            }
            Statement::Fact(name, _)
                if ["feature", WITHIN].contains(&&**name)
                    || self.engine().kind_named(name).is_ok() =>
            {
                Err(Fault::new(format!(
                    "the facts `{name}(…)` mirror features, and cannot be stated"
                )))
            }
            Statement::Let {
                target,
                of: Some(kind),
                ..
            } => {
                let (field, known) = (
                    target.field.as_deref().unwrap_or(""),
                    self.engine().kind_named(kind)?,
                );
                let names = || {
                    known
                        .parameters
                        .iter()
                        .map(|parameter| &*parameter.name)
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                let unknown = || {
                    Fault::new(format!(
                        "`{kind}` has no parameter `{field}`; it has {}. Start an attribute with `let`",
                        names()
                    ))
                };
                (known.parameter(field).is_some() || is_known(kind, field))
                    .then_some(())
                    .ok_or_else(unknown)
            }
            _ => Ok(()),
        }
    }

    /// The statements go last, or else at `place`, which the first artifact among them takes itself.
    fn add(&mut self, text: &str, mut place: Option<Place>, lines: &mut Lines) -> Result<()> {
        let (mut view, loading) = (Name::from(DESIGN), self.state.work.loading);
        let at = |line: usize| {
            move |fault: Fault| Error::Text {
                line,
                problem: fault.problem,
            }
        };
        let statements = parse(text, &is_function)?;
        let artifact = |line: &Line| match &line.statement {
            Statement::Thing { kind, target, .. } if **kind == *ARTIFACT => {
                target.owner.names().first().copied().cloned()
            }
            _ => None,
        };
        let coming: HashSet<Name> = statements.iter().filter_map(artifact).collect();
        let (mut count, stem) = (0, place.clone());
        for mut line in statements {
            all_lines(std::slice::from_ref(&line))
                .filter(|_| !loading)
                .try_for_each(|line| self.vet(&line.statement).map_err(at(line.number)))?;
            match &line.statement {
                Statement::Choose(subject, formula) => {
                    self.state
                        .choose(subject, constant(formula).map_err(at(line.number))?);
                    self.state.work.insisted.insert_mut(subject.clone());
                    lines.entry(subject.clone()).or_insert(line.number);
                    continue;
                }
                Statement::View(name)
                | Statement::Thing {
                    view: Some(Formula::Name(name)),
                    ..
                } if let Some(made) =
                    self.state.thing(name).filter(|thing| thing.rule.is_some()) =>
                {
                    return Err(at(line.number)(Fault::new(format!(
                        "`{name}` is made by {}, and takes no statements",
                        made.author()
                    ))));
                }
                Statement::Thing {
                    view: Some(Formula::Name(view)),
                    ..
                } if !self.state.is_view(view) && !coming.contains(view) => {
                    return Err(at(line.number)(Fault::new(format!(
                        "there is no view `{view}`"
                    ))));
                }
                Statement::View(name) => {
                    view = name.clone();
                    if self.state.is_view(name) || coming.contains(name) {
                        continue;
                    }
                }
                _ => {}
            }
            let last = self.state.next_place();
            if let (Statement::Rule(rule), true) = (&mut line.statement, last.is_built_in()) {
                Arc::make_mut(rule).name = format!("{BUILT_IN}{}", rule.name).into();
            }
            count += 1;
            let next = |stem: &Place| Place {
                digits: [&stem.digits[..], &[count]].concat().into(),
                firing: None,
            };
            let first = place.take_if(|_| artifact(&line).is_some());
            let origin = Origin {
                view: view.clone(),
                place: first.or(stem.as_ref().map(next)).unwrap_or(last),
                rule: None,
            };
            let claim =
                Claim::of(&line.statement, &[], origin, &mut Symbols).map_err(at(line.number))?;
            if self.given(&claim.subject).is_some() {
                return Err(at(line.number)(Fault::new(format!(
                    "there is a `{}` already",
                    claim.subject
                ))));
            }
            lines.insert(claim.subject.clone(), line.number);
            self.state.assume(claim, true);
        }
        Ok(())
    }

    fn replace(&mut self, name: &str, text: &str, lines: &mut Lines) -> Result<()> {
        let old: Vec<Claim> = self
            .state
            .source_of(name)
            .into_iter()
            .filter(|claim| claim.what != What::View)
            .cloned()
            .collect();
        let choices: Vec<Name> = self.state.choices_in(name).into_iter().cloned().collect();
        let place = old
            .iter()
            .find(|claim| *claim.subject == *name)
            .or(old.first())
            .map(|claim| claim.place.clone());
        old.into_iter()
            .for_each(|claim| self.state.assume(claim, false));
        for choice in choices {
            self.state.choices.remove_mut(&choice);
            self.state.touch(&Key::Choice(choice));
        }
        self.add(text, place, lines)?;
        // With another choice it would be another version.
        self.state.work.locked = self.state.work.insisted.clone();
        Ok(())
    }

    fn given(&self, subject: &str) -> Option<Claim> {
        self.state
            .claims_on(subject)
            .find(|claim| claim.rule.is_none())
            .cloned()
    }

    /// The user's claim about a name, a path, a type or a fact.
    fn own(&self, name: &str) -> Result<Claim> {
        let subject = self.state.subject_of(name);
        match (self.given(&subject), self.state.claims_on(&subject).next()) {
            (Some(claim), _) if claim.place.is_built_in() => {
                Err(refused(format!("`{name}` is part of every product")))
            }
            (Some(claim), _) => Ok(claim),
            (None, Some(claim)) => Err(refused(format!(
                "`{name}` is made by {}, and lasts as long as that holds",
                claim.author()
            ))),
            (None, None) => Err(refused(format!("there is no `{name}`"))),
        }
    }

    fn remove(&mut self, name: &str) -> Result<()> {
        let claim = self.own(name)?;
        let is_member = |other: &&Claim| {
            other.view == claim.subject
                && **other != claim
                && other.field().is_none()
                && (other.rule.is_none() || claim.what == What::View)
        };
        if let Some(member) = self
            .state
            .all_claims()
            .take_while(|_| claim.is_view())
            .find(is_member)
        {
            return Err(refused(format!(
                "the view `{name}` still has `{}`",
                member.subject
            )));
        }
        let owned = self
            .state
            .claims_of(&claim.subject)
            .iter()
            .filter(|other| other.rule.is_none() && other.field().is_some());
        owned
            .cloned()
            .chain([claim.clone()])
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|claim| self.state.assume(claim, false));
        Ok(())
    }

    fn reorder(&mut self, name: &str, before: Option<&str>) -> Result<()> {
        let claim = self.own(name)?;
        let place = match before.map(|before| self.own(before)).transpose()? {
            None => self.state.next_place(),
            Some(next) => {
                let next = &next.place.digits;
                let earlier = self.state.all_claims().map(|claim| &claim.place.digits);
                let last = earlier
                    .filter(|digits| *digits < next && digits[0] > FIRST_PLACE / 2)
                    .max()
                    .cloned()
                    .unwrap_or_default();
                let digit = if next.starts_with(&last) {
                    next[last.len()] - 1
                } else {
                    0
                };
                Place {
                    digits: [&last[..], &[digit]].concat().into(),
                    firing: None,
                }
            }
        };
        self.state.assume(claim.clone(), false);
        self.state.assume(claim.at(place), true);
        Ok(())
    }

    fn insist(&mut self, subject: &Name, value: Value) {
        self.state.choose(subject, value);
        self.state.work.insisted.insert_mut(subject.clone());
        self.state.work.locked.insert_mut(subject.clone());
    }

    fn set(&mut self, path: &str, formula: &str) -> Result<()> {
        let firing = self.state.subject_of(path);
        if self
            .state
            .firings
            .get(&firing)
            .is_some_and(|firing| firing.alternative[1] > 1)
        {
            self.insist(
                &firing,
                constant(&parse_formula(formula, None, &is_function)?)?,
            );
            return Ok(());
        }
        let target = parse_target(path)?;
        let Formula::Name(owner) = target.owner else {
            return Err(refused("it is not a path".into()));
        };
        let mut formula = parse_formula(formula, Some(&owner), &is_function)?;
        let origin = Origin {
            view: DESIGN.into(),
            place: self.state.next_place(),
            rule: None,
        };
        let subject = Claim::new(
            owner.clone(),
            target.field.clone(),
            What::View,
            origin.clone(),
        )
        .subject
        .clone();
        let is_defined = self
            .state
            .claims_on(&subject)
            .any(|claim| claim.formula().is_some());
        match (&target.field, self.state.thing(&owner).cloned()) {
            _ if is_defined => {}
            _ if self.state.claims_on(&subject).next().is_some() => {
                return Err(refused("it is not a parameter or a field".into()));
            }
            (Some(_), Some(thing)) => self.vet(&Statement::Let {
                target: locule_reasoning::Target {
                    owner: Formula::Wildcard,
                    field: target.field.clone(),
                },
                formula: Formula::Wildcard,
                of: thing.kind().cloned(),
            })?,
            _ => {
                return Err(refused(format!(
                    "there is no parameter or feature `{owner}`"
                )));
            }
        }
        let now = self.engine().defined(subject.clone()).ok().flatten();
        let units = now
            .as_ref()
            .and_then(|now| now.value.quantity().ok())
            .map_or(Dimension::NONE, |now| now.dimension);
        let mut value = (formula.is_constant() || matches!(formula, Formula::Name(_)))
            .then(|| evaluate(&formula, &mut self.engine()))
            .filter(|value| !value.as_ref().is_err_and(Fault::is_unbound))
            .transpose()?;
        value = value.filter(|value| formula.is_constant() || value.thing().is_ok());
        // A plain number keeps the units that were there.
        if let Some(Value::Number(Quantity {
            value: number,
            dimension: Dimension::NONE,
        })) = value.clone().filter(|_| units != Dimension::NONE)
        {
            formula = Formula::Literal(
                value
                    .insert(Value::Number(Quantity::new(number, units)?))
                    .clone(),
            );
        }
        if let Some(value) = value.filter(|_| now.is_some_and(|now| now.freedom != Freedom::Fixed))
        {
            self.insist(&subject, value);
            return Ok(());
        }
        let old = self.given(&subject);
        let origin = old.as_ref().map_or(origin, |old| Origin {
            view: old.view.clone(),
            place: old.place.clone(),
            rule: None,
        });
        old.into_iter()
            .for_each(|old| self.state.assume(old, false));
        self.state.assume(
            Claim::new(owner, target.field, What::Field(formula), origin),
            true,
        );
        Ok(())
    }
}

impl State {
    /// The subject that a user means by `name`, however a fact or a firing is spaced in it.
    pub(crate) fn subject_of(&self, name: &str) -> Name {
        let fact = || {
            let Formula::Fact(predicate, arguments) =
                parse_formula(&format!("fact {name}"), None, &is_function).ok()?
            else {
                return None;
            };
            Some(
                Fact {
                    predicate,
                    arguments: arguments
                        .iter()
                        .map(constant)
                        .collect::<Result<_, _>>()
                        .ok()?,
                }
                .text(),
            )
        };
        let kind = Some(Name::from(format!("type {name}")))
            .filter(|kind| !self.claims.contains_key(name) && self.claims.contains_key(kind));
        kind.or_else(fact).unwrap_or_else(|| name.trim().into())
    }
}
