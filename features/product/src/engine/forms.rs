//! Asks a feature's type for its geometry.

use std::sync::Arc;

use locule_exchange::StepFile;
use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Fault, FaultKind, Name, Value};

use super::coordinates::Local;
use super::{Attachment, Claim, Engine, Key, Output, What};
use crate::Input;
use crate::feature::{Form, Kind, Surroundings};
use crate::geometry::INTERACTIONS;

fn interactions(input: &Input, parameter: &str) -> Result<Vec<Name>, Fault> {
    let names = INTERACTIONS.map(|known| known.0);
    let known = |item: &Value| match item {
        Value::Text(name) if names.contains(&&**name) => Ok(name.clone()),
        _ => Err(item.is_not(&format!("one of {names:?}"))),
    };
    input.read(parameter, |list| list.items().iter().map(known).collect())
}

impl Engine<'_> {
    /// A type that a stored product declares keeps its name if a later release builds one in.
    pub fn kind_named(&mut self, name: &str) -> Result<Arc<Kind>, Fault> {
        let subject = format!("type {name}");
        if let Some(kind) = self
            .types
            .0
            .get(name)
            .filter(|_| !self.state.claims.contains_key(subject.as_str()))
        {
            return Ok(kind.clone());
        }
        let claims = self.claims(&subject.into());
        let declared = claims.iter().find_map(|claim| {
            if let What::Type(kind, _) = &claim.what {
                Some(kind.clone())
            } else {
                None
            }
        });
        declared.ok_or_else(|| {
            let known = self
                .types
                .0
                .keys()
                .map(|name| &**name)
                .collect::<Vec<_>>()
                .join(", ");
            Fault::new(format!(
                "there is no type `{name}`; those with geometry are {known}"
            ))
        })
    }

    pub fn kind_of(&mut self, thing: &Claim) -> Result<Arc<Kind>, Fault> {
        self.kind_named(thing.kind().map_or("", |kind| kind))
            .map_err(|fault| fault.at(&thing.subject))
    }

    pub(super) fn shape(&mut self, name: &Name) -> Result<Option<Form>, Fault> {
        let claims = self.claims(name);
        let Some(thing) = self.state.thing(name).cloned() else {
            return Ok(None);
        };
        if let Some(other) = claims.iter().find(|other| {
            other.field().is_none() && (&other.what, &other.view) != (&thing.what, &thing.view)
        }) {
            let rules = [&thing, other]
                .into_iter()
                .filter_map(|claim| Some(claim.rule.clone()?.0))
                .collect();
            let problem = format!(
                "{} and {} give this name to different things",
                thing.author(),
                other.author()
            );
            return Err(Fault::of(FaultKind::Conflict, problem, rules));
        } else if !self.claims(&thing.view).iter().any(Claim::is_view) {
            return Err(Fault::new(format!("there is no view `{}`", thing.view)));
        }
        let (kind, mut values) = (self.kind_of(&thing)?, Vec::new());
        for name in kind
            .parameters
            .iter()
            .filter(|parameter| !parameter.is_remark)
            .map(|parameter| &parameter.name)
        {
            match self.own_field(&thing, name) {
                Err(fault)
                    if fault.is_unbound() && kind.builder.is_none() && kind.stored.is_none() => {}
                value => values.push((
                    name.clone(),
                    value?.ok_or_else(|| Fault::new(format!("`{name}` needs a value")))?,
                )),
            }
        }
        let stored = kind
            .stored
            .as_ref()
            .map(|stored| self.thaw(&kind, stored.get(name), &values))
            .transpose()?;
        let mut around = Local {
            engine: self,
            view: thing.view.clone(),
        };
        let mut input = Input {
            around: &mut around,
            values,
            site: None,
            host: None,
        };
        let (allowed, forbidden) = (
            interactions(&input, "allow")?,
            interactions(&input, "forbid")?,
        );
        if let Some(stored) = stored {
            return Ok(Some(Form {
                allowed,
                forbidden,
                ..stored
            }));
        }
        let bodies = kind
            .builder
            .as_ref()
            .map(|builder| builder.build(&mut input))
            .transpose()?
            .unwrap_or_default();
        let mut parts = rustc_hash::FxHashSet::default();
        if let Some(body) = bodies.iter().find(|body| !parts.insert(&body.feature.name)) {
            return Err(Fault::new(format!(
                "its type gives two bodies the name {:?}",
                body.feature.name
            )));
        }
        let form = Form {
            bodies,
            site: input.site,
            host: input.host,
            allowed,
            forbidden,
        };
        let values = input.values;
        if kind.is_foreign {
            Ok(Some(form))
        } else {
            self.assembled(&thing, &values, form).map(Some)
        }
    }

    /// The stored form of a feature whose type this program lacks. It is asked for again only if something that the
    /// form may depend on has changed, and then there is no way to follow.
    fn thaw(
        &mut self,
        kind: &Kind,
        stored: Option<&Arc<Form>>,
        values: &[(Name, Value)],
    ) -> Result<Form, Fault> {
        let mut next: Vec<Name> = values
            .iter()
            .flat_map(|value| value.1.things())
            .cloned()
            .collect();
        while let Some(name) = next.pop() {
            if !self.claims(&name).is_empty() && !self.state.is_view(&name) {
                next.extend(self.own(&name)?.host.clone());
            }
        }
        let unknown = || {
            Fault::new(format!(
                "only a program that has the type `{}` can build it",
                kind.name
            ))
        };
        stored
            .filter(|_| self.state.work.loading)
            .map(|form| Form::clone(form))
            .ok_or_else(unknown)
    }
}

impl Engine<'_> {
    pub fn attachment(&mut self, name: &str) -> Result<Arc<Attachment>, Fault> {
        self.note(Key::File(name.into()));
        self.state
            .files
            .get(name)
            .cloned()
            .ok_or_else(|| Fault::new(format!("the file {name:?} is not attached")))
    }
}

impl Surroundings for Engine<'_> {
    fn form(&mut self, feature: &Name) -> Result<Arc<Form>, Fault> {
        match self.get(Key::Form(feature.clone()))? {
            Output::Form(form) => Ok(form),
            _ => Err(Fault::new(format!("`{feature}` is not a feature"))),
        }
    }

    fn file(&mut self, name: &str) -> Result<Arc<StepFile>, Fault> {
        let file = self.attachment(name)?;
        // Parsing runs on rayon, and so must not hold the lock.
        let parse = || {
            StepFile::parse(&file.content)
                .map(Arc::new)
                .map_err(|error| Fault::new(format!("{name}: {error}")))
        };
        let parsed = file.parsed.get().cloned().unwrap_or_else(parse);
        file.parsed.get_or_init(|| parsed).clone()
    }

    fn sort(&mut self, features: &mut [Name]) {
        features
            .iter()
            .for_each(|name| self.note(Key::Claims(name.clone())));
        features
            .compact_sort_by_key(|name| self.state.thing(name).map(|thing| thing.place.clone()));
    }
}
