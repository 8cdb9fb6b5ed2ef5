//! A product: its statements, and all that follows from them.

use std::collections::VecDeque;
use std::fmt;
use std::path::Path;

use locule_cells::{Model, Selection};
use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Name, Value, evaluate, parse_formula};

use crate::engine::{Engine, Lines, Run, State, owner_of};
use crate::functions::is_function;
use crate::prelude::EMPTY;
use crate::{Conflict, Error, Outcome, Request, Result, Severity, Types};

/// How many changes can be undone.
const HISTORY: usize = 100;

/// The features of several views in one cell complex, with the constraints and rules that tie them together.
///
/// A change is carried to everything that depends on it, or it is refused and leaves the product as it was.
/// Queries take `&self`, and can run on many threads at once.
#[derive(Clone)]
pub struct Product {
    pub(crate) state: State,
    pub(crate) model: Model,
    pub(crate) types: Types,
    /// The state before each change, and whether the change edited the model.
    history: VecDeque<(State, bool)>,
}

impl Product {
    /// An empty product that has the design features.
    pub fn new() -> Self {
        Self::with_types(Types::default())
    }

    /// An empty product that has these types of feature.
    pub fn with_types(types: Types) -> Self {
        Self::of_state(EMPTY.clone(), types)
    }

    pub(crate) fn of_state(state: State, types: Types) -> Self {
        let mut model = Model::new();
        model.set_history_limit(HISTORY);
        Self {
            state,
            model,
            types,
            history: VecDeque::new(),
        }
    }

    /// The product that a text describes. The names of files start at the current folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new().started(Request::Add(text.into()).with_files(Path::new(""))?)
    }

    /// Reads a text in UTF-8, UTF-16 or UTF-32, and the files that it names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::new().started(Request::read(path)?)
    }

    fn started(mut self, requests: Vec<Request>) -> Result<Self> {
        self.change(self.state.clone(), requests, false)?;
        self.forget_history();
        Ok(self)
    }

    /// Appends the statements in `text`. The names of files start at the current folder.
    pub fn add(&mut self, text: &str) -> Result<Outcome> {
        self.apply(Request::Add(text.into()).with_files(Path::new(""))?)
    }

    /// Gives a parameter or a field a value or a formula. See [`Request::set`].
    pub fn set(&mut self, path: &str, formula: impl fmt::Display) -> Result<Outcome> {
        self.apply(Request::set(path, formula).with_files(Path::new(""))?)
    }

    /// Removes a feature, a parameter, a field, a constraint, a rule or a fact.
    pub fn remove(&mut self, name: &str) -> Result<Outcome> {
        self.apply([Request::Remove(name.into())])
    }

    /// Makes several requests as one change: all of them and all that follows from them, or nothing.
    pub fn apply(&mut self, requests: impl IntoIterator<Item = Request>) -> Result<Outcome> {
        let before = self.state.clone();
        let [changed, reshaped] =
            self.change(before.clone(), requests.into_iter().collect(), false)?;
        Ok(self.outcome(before, &changed, &reshaped))
    }

    /// As [`apply`](Self::apply), but what the change breaks stays broken.
    #[doc(hidden)]
    pub fn force(&mut self, requests: Vec<Request>) -> Result<Outcome> {
        let before = self.state.clone();
        let [changed, reshaped] = self.change(before.clone(), requests, true)?;
        Ok(self.outcome(before, &changed, &reshaped))
    }

    /// Takes back the last change, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some((state, edited)) = self.history.pop_back() else {
            return false;
        };
        self.state = state;
        if edited {
            self.model.undo();
        }
        true
    }

    pub(crate) fn forget_history(&mut self) {
        self.history.clear();
        self.model.forget_history();
    }

    /// Returns the subjects that changed, and the features whose bodies did. What is broken stays so if it was
    /// before, or if the change is `lenient`.
    pub(crate) fn change(
        &mut self,
        mut state: State,
        requests: Vec<Request>,
        lenient: bool,
    ) -> Result<[Vec<Name>; 2]> {
        let (tolerated, types) = (state.broken(), &self.types);
        let monitor = self.model.monitor().clone();
        let make = |model: &mut Model| {
            let (mut run, mut lines) = (
                Run {
                    state: &mut state,
                    model,
                    types,
                },
                Lines::new(),
            );
            requests
                .into_iter()
                .try_for_each(|request| run.request(request, &mut lines))?;
            let begun: Vec<Name> = run
                .state
                .work
                .changed
                .iter()
                .take(1000)
                .filter_map(|subject| run.state.view_of(subject))
                .cloned()
                .collect();
            let (mut violations, tried) = match run.propagate(&tolerated) {
                Err(fault) => (vec![run.state.violation_of(&fault)], Vec::new()),
                Ok(_) if lenient && run.state.work.jam.is_none() => return Ok(()),
                Ok(tried) => {
                    let broken = run.state.broken();
                    (
                        run.engine().violations(broken.difference(&tolerated)),
                        tried,
                    )
                }
            };
            violations.retain(|violation| violation.severity == Severity::Error);
            if violations.is_empty() {
                return run.state.vet_strays(&lines);
            }
            for violation in &mut violations {
                let subject = violation.subject.as_str();
                let rule = run
                    .state
                    .claims_on(subject)
                    .find_map(|claim| Some(&*claim.rule.as_ref()?.0));
                violation.line = [subject, owner_of(subject)]
                    .into_iter()
                    .chain(rule)
                    .find_map(|name| lines.get(name))
                    .copied();
            }
            violations.compact_sort_by_key(|violation| {
                !begun.iter().any(|view| **view == violation.view)
            });
            Err(Error::Refused(Conflict {
                violations,
                tried: tried
                    .iter()
                    .map(|choice| run.state.choice_title(choice))
                    .collect(),
            }))
        };
        // The search passes over an alternative that the kernel refuses. A panic is no refusal.
        self.model.transaction(|model| {
            let outcome = monitor.without_panics(|| make(model));
            outcome.map_err(locule_exchange::Error::from)?
        })?;
        let work = std::mem::take(&mut state.work);
        state.sweep(&work.changed);
        self.history
            .push_back((std::mem::replace(&mut self.state, state), work.edited));
        self.history
            .drain(..self.history.len().saturating_sub(HISTORY));
        Ok([work.changed, work.reshaped].map(|names| names.iter().cloned().collect()))
    }

    /// Runs `question` on a copy of the state, which costs nothing to make.
    pub(crate) fn ask<T>(&self, question: impl FnOnce(&mut Engine) -> T) -> T {
        question(&mut Engine::new(
            &mut self.state.clone(),
            &self.model,
            &self.types,
        ))
    }

    /// The value of a formula, such as `bore.depth` or `area(bore.wall) / 2`.
    pub fn value(&self, formula: &str) -> Result<Value> {
        let parsed = parse_formula(formula, None, &is_function)
            .map_err(|error| Error::Request(error.problem))?;
        self.ask(|engine| evaluate(&parsed, engine))
            .map_err(|fault| match &fault.subject {
                Some(subject) if fault.is_unbound() => Error::Unbound(subject.to_string()),
                _ => fault.into(),
            })
    }

    /// The value of a formula that gives a number, in millimetres, newtons, seconds, degrees and kelvins.
    pub fn number(&self, formula: &str) -> Result<f64> {
        Ok(self.value(formula)?.quantity()?.value)
    }

    /// The shared cells that a formula names, such as `base.top & bore.wall`. A view stands for its material.
    pub fn cells(&self, formula: &str) -> Result<Selection<'_>> {
        let value = self.value(formula)?;
        let ids = self.ask(|engine| engine.cells(&value).map(|cells| cells.ids()))?;
        Ok(self
            .model
            .select(ids)
            .map_err(locule_exchange::Error::from)?)
    }

    /// The arguments of each believed fact of `predicate`.
    pub fn facts(&self, predicate: &str) -> Vec<Vec<Value>> {
        self.state
            .facts_in(&predicate.into(), &Name::default())
            .map(|(_, fact)| fact.0.arguments.clone())
            .collect()
    }

    /// The types of feature that it can use.
    #[doc(hidden)]
    pub fn types(&self) -> &Types {
        &self.types
    }

    /// The cells that all views share. Every body is neutral in it, as each [`View`](crate::View) has its own material.
    pub fn model(&self) -> &Model {
        &self.model
    }
}

impl Default for Product {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Product {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Product")
            .field("features", &self.state.built.size())
            .field("cells", &self.model.counts())
            .finish()
    }
}
