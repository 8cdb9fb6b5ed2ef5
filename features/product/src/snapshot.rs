//! A product as text, and building it again from that.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use locule_reasoning::{Name, VERSION, Value};

use crate::engine::{Claim, DESIGN, FIRST_PLACE, Key, State, What, is_known};
use crate::{Product, Request, Result, Types};

/// All that it takes to build a product again as it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Its statements and its choices.
    pub text: String,
    /// Each rule that has fired, with the first fact that it matched. Where rules shut each other out, these win.
    pub fired: Vec<(String, String)>,
    /// The files that it reads, by name.
    pub files: Vec<(String, Arc<[u8]>)>,
    /// As JSON, the embedders' types that it uses and the geometry of their features, for programs that lack them.
    pub types: String,
}

/// A believed statement that is neither a feature nor a field of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// `parameter`, `constraint`, `rule`, `fact` or `type`.
    pub kind: &'static str,
    /// Its name, path or text.
    pub name: String,
    /// Its view.
    pub view: String,
    /// The statement.
    pub text: String,
    /// The rule that made it, if one did.
    pub rule: Option<String>,
}

impl Snapshot {
    /// A snapshot of nothing but a text.
    pub fn of_text(text: impl Into<String>) -> Self {
        Self { text: text.into(), fired: Vec::new(), files: Vec::new(), types: "{}".into() }
    }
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
        self.rule.is_none() && self.place.digits[0] < FIRST_PLACE / 2
    }
}

impl State {
    pub(crate) fn in_order(&self) -> Vec<&Claim> {
        let mut claims: Vec<&Claim> = self.all_claims().filter(|claim| !claim.is_built_in()).collect();
        claims.sort_by_key(|claim| (!matches!(claim.what, What::Type(..)), &claim.place, &claim.subject));
        claims
    }
}

impl Product {
    fn thing_text(&self, thing: &Claim) -> String {
        let kind = self.ask(|engine| engine.kind_of(thing)).ok();
        let mut fields: Vec<&Claim> =
            self.state.claims_of(&thing.subject).iter().filter(|claim| claim.rule.is_none()).collect();
        fields.sort_by_key(|claim| &claim.place);
        let line = |claim: &Claim| {
            let (field, text) = claim.field().map(|field| (field, claim.text(field)))?;
            let is_declared =
                kind.as_ref().is_some_and(|kind| kind.parameter(field).is_some() || is_known(&kind.name, field));
            Some(text.strip_prefix("let ").filter(|_| is_declared).map_or(text.clone(), str::to_owned))
        };
        let (head, lines) = (thing.text(&thing.subject), fields.into_iter().filter_map(line).collect::<Vec<_>>());
        match format!("{head} {{ {} }}", lines.join(", ")) {
            _ if lines.is_empty() => head,
            short if short.len() <= 120 => short,
            _ => format!("{head} {{\n    {}\n}}", lines.join("\n    ")),
        }
    }

    /// Its statements and the choices that were made, as a text that gives the same product. Comments are not kept,
    /// except within rules.
    pub fn to_text(&self) -> String {
        let (mut text, mut view) = (format!("version {VERSION}\n\n"), DESIGN);
        for claim in self.state.in_order().into_iter().filter(|claim| claim.rule.is_none()) {
            if claim.field().is_some()
                && self.state.claims_on(&claim.owner).any(|owner| owner.kind().is_some() && owner.rule.is_none())
            {
                continue;
            } else if *claim.view != *view && claim.field().is_none() && !matches!(claim.what, What::Type(..)) {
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
        let choices: BTreeSet<&Name> =
            self.state.choices.keys().filter(|subject| self.state.is_choice(subject)).collect();
        for subject in choices {
            let name = if self.state.firings.contains_key(subject) {
                Value::Text(subject.clone()).to_string()
            } else {
                subject.to_string()
            };
            text += &format!("choose {name} = {}\n", self.state.choices[subject]);
        }
        text
    }

    /// Writes [`to_text`](Self::to_text) to a file, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(locule_exchange::write_whole(path.as_ref(), self.to_text().as_bytes())?)
    }

    /// Its parameters, constraints, rules, facts and types, in order. Those that every product has are left out.
    #[doc(hidden)]
    pub fn entries(&self) -> Vec<Entry> {
        let entry = |claim: &Claim| {
            let kind = match claim.what {
                What::Field(_) if claim.field().is_none() => "parameter",
                What::Constraint(_) => "constraint",
                What::Rule(_) => "rule",
                What::Fact(_) => "fact",
                What::Type(..) => "type",
                _ => return None,
            };
            let (name, view) = (claim.subject.to_string(), self.state.view_of(&claim.subject)?.to_string());
            Some(Entry {
                kind,
                text: claim.text(&name),
                name,
                view,
                rule: claim.rule.as_ref().map(|rule| rule.0.to_string()),
            })
        };
        self.state.in_order().into_iter().filter_map(entry).collect()
    }

    /// What [`restore`](Self::restore) needs.
    #[doc(hidden)]
    pub fn snapshot(&self) -> Snapshot {
        let fired = |key: &Key| {
            if let Key::Match(rule, fact) = key { Some((rule.to_string(), fact.to_string())) } else { None }
        };
        let mut files: Vec<_> =
            self.state.files.iter().map(|(name, file)| (name.to_string(), file.content.clone())).collect();
        files.sort();
        let fired = self.state.matches.keys().filter_map(fired).collect::<BTreeSet<_>>().into_iter().collect();
        Snapshot { text: self.to_text(), fired, files, types: self.foreign_types() }
    }

    /// Builds a product from scratch. What does not hold in it is no error here: [`check`](Self::check) lists it, and
    /// a later change may mend it or leave it. Features of a type that is not among `types` keep their stored geometry.
    #[doc(hidden)]
    pub fn restore(snapshot: Snapshot, types: Types) -> Result<Self> {
        let mut product = Self::with_types(types.with_stand_ins(&snapshot.types)?);
        let mut state = product.state.clone();
        state.work.loading = true;
        state.work.remembered =
            Arc::new(snapshot.fired.into_iter().map(|(rule, fact)| (rule.into(), fact.into())).collect());
        let files = snapshot.files.into_iter().map(|(name, content)| Request::Attach { name, content });
        product.change(state, files.chain([Request::Add(snapshot.text)]).collect(), true)?;
        product.forget_history();
        Ok(product)
    }

    /// As [`read`](Self::read), but what does not hold is left for [`check`](Self::check) to list.
    pub fn read_unchecked(path: impl AsRef<Path>) -> Result<Self> {
        let mut product = Self::new();
        product.change(product.state.clone(), Request::read(path)?, true)?;
        product.forget_history();
        Ok(product)
    }
}
