//! Results that remember what they read, and are worked out again only when some of that has changed.

use std::cmp::Reverse;
use std::sync::Arc;

use locule_reasoning::{Fault, FaultKind, Gap, Name, Set, Strength};
use rustc_hash::FxHashSet;

use super::matching::Firing;
use super::values::Defined;
use super::{Engine, State, What};
use crate::feature::Form;
use crate::geometry::Breach;

/// Something that can be read. The first six have memos, and are brought up to date in this order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    /// The firings of a rule whose first pattern matches one fact.
    Match(Name, Name),
    Value(Name),
    /// The form of something in an artifact, in that artifact's coordinates.
    Own(Name),
    /// A form in the world's coordinates.
    Form(Name),
    Constraint(Name),
    Conditions(Name),
    /// The claims filed under an owner.
    Claims(Name),
    Choice(Name),
    /// The facts of a predicate in one slot, or the one with this text.
    Facts(Name, Name),
    File(Name),
    /// The bodies of a feature in the shared model.
    Placed(Name),
    /// The cells of a feature and those beside them.
    Around(Name),
    /// All the cells of a view.
    Material(Name),
    /// One firing. Nothing reads it, but it is among the grounds of what it concludes.
    Firing(Name),
}

impl Key {
    pub fn subject(&self) -> &Name {
        use Key::*;
        let (Match(name, _)
        | Value(name)
        | Own(name)
        | Form(name)
        | Constraint(name)
        | Conditions(name)
        | Claims(name)
        | Choice(name)
        | Facts(name, _)
        | File(name)
        | Placed(name)
        | Around(name)
        | Material(name)
        | Firing(name)) = self;
        name
    }

    pub fn has_memo(&self) -> bool {
        self.is_geometry()
            || matches!(
                self,
                Self::Match(..) | Self::Constraint(_) | Self::Conditions(_)
            )
    }

    /// Whether it has to be up to date before the shared cells can be.
    pub fn is_geometry(&self) -> bool {
        matches!(self, Self::Value(_) | Self::Own(_) | Self::Form(_))
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Output {
    /// The subject does not exist.
    Nothing,
    Firings(Arc<[Arc<Firing>]>),
    Value(Arc<Defined>),
    Form(Arc<Form>),
    Gaps(Strength, Arc<[Gap]>),
    Breaches(Arc<[Breach]>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Age {
    Fresh,
    /// Something that it read may have changed.
    Suspect,
    Stale,
}

#[derive(Clone)]
pub(super) struct Memo {
    output: Result<Output, Fault>,
    reads: Arc<[Key]>,
    age: Age,
    is_running: bool,
    /// Whether it depends on the shared cells.
    measures: bool,
}

impl State {
    pub fn output(&self, key: &Key) -> Option<&Result<Output, Fault>> {
        self.memos.get(key).map(|memo| &memo.output)
    }

    pub fn reads_of(&self, key: &Key) -> &[Key] {
        self.memos.get(key).map_or(&[], |memo| &memo.reads)
    }

    pub fn readers_of(&self, key: &Key) -> impl Iterator<Item = &Key> + use<'_> {
        self.readers.get(key).into_iter().flatten()
    }

    pub(super) fn measures(&self, key: &Key) -> bool {
        matches!(key, Key::Placed(_) | Key::Around(_) | Key::Material(_))
            || self.memos.get(key).is_some_and(|memo| memo.measures)
    }

    pub(super) fn schedule(&mut self, key: Key) {
        let Key::Match(rule, fact) = &key else {
            self.work.pending.insert(key);
            return;
        };
        let salience = self.claims_of(rule).iter().find_map(|claim| {
            if let What::Rule(rule) = &claim.what {
                Some(rule.salience)
            } else {
                None
            }
        });
        let is_new = !self.work.remembered.contains(&(rule.clone(), fact.clone()));
        self.work.agenda.insert((
            is_new,
            Reverse(salience.unwrap_or(i32::MAX)),
            self.work.generation,
            key,
        ));
    }

    /// Notes that `key`, which has no memo, has changed.
    pub fn touch(&mut self, key: &Key) {
        let mut pending: Vec<(Key, Age)> = self
            .readers_of(key)
            .map(|reader| (reader.clone(), Age::Stale))
            .collect();
        while let Some((key, age)) = pending.pop() {
            let Some(was) = self
                .memos
                .get(&key)
                .map(|memo| memo.age)
                .filter(|was| *was < age)
            else {
                continue;
            };
            self.set_age(&key, age);
            if was == Age::Fresh {
                pending.extend(
                    self.readers_of(&key)
                        .map(|reader| (reader.clone(), Age::Suspect)),
                );
                self.schedule(key);
            }
        }
    }

    fn set_age(&mut self, key: &Key, age: Age) {
        self.memos
            .get_mut(key)
            .into_iter()
            .for_each(|memo| memo.age = age);
    }

    fn relink(&mut self, key: &Key, old: &[Key], new: &[Key]) {
        if old == new {
            return;
        }
        for read in old {
            if self
                .readers
                .get_mut(read)
                .is_some_and(|readers| readers.remove_mut(key) && readers.is_empty())
            {
                self.readers.remove_mut(read);
            }
        }
        for read in new {
            match self.readers.get_mut(read) {
                Some(readers) => readers.insert_mut(key.clone()),
                None => self
                    .readers
                    .insert_mut(read.clone(), Set::from_iter([key.clone()])),
            }
        }
    }

    fn store(
        &mut self,
        key: &Key,
        old: &Memo,
        output: &Result<Output, Fault>,
        mut reads: Vec<Key>,
    ) {
        let mut seen = FxHashSet::default();
        reads.retain(|read| seen.insert(read.clone()));
        if *output != old.output {
            let suspects = self.readers_of(key).filter(|reader| {
                self.memos
                    .get(reader)
                    .is_some_and(|memo| memo.age == Age::Suspect)
            });
            suspects
                .cloned()
                .collect::<Vec<_>>()
                .iter()
                .for_each(|reader| self.set_age(reader, Age::Stale));
            match key {
                Key::Form(name) => _ = self.work.unbuilt.insert(name.clone()),
                Key::Value(path) => self.work.changed.insert_mut(path.clone()),
                _ => {}
            }
        }
        if let Key::Constraint(name) = key {
            self.work.unsolved.insert(name.clone());
        }
        let fails = match output {
            Ok(Output::Gaps(_, gaps)) => !gaps.iter().all(Gap::is_closed),
            Ok(Output::Breaches(breaches)) => !breaches.is_empty(),
            other => other.is_err(),
        };
        if fails {
            self.failing.insert_mut(key.clone())
        } else {
            _ = self.failing.remove_mut(key)
        }
        if *output == Ok(Output::Nothing) && !self.readers.contains_key(key) && !key.is_geometry() {
            self.relink(key, &old.reads, &[]);
            self.memos.remove_mut(key);
            return;
        }
        self.relink(key, &old.reads, &reads);
        let measures = reads.iter().any(|read| self.measures(read));
        self.memos.insert_mut(
            key.clone(),
            Memo {
                output: output.clone(),
                reads: reads.into(),
                age: Age::Fresh,
                is_running: false,
                measures,
            },
        );
    }

    /// Drops the memos of a subject that is gone, unless something still asks for them.
    pub fn forget(&mut self, subject: &Name) {
        for key in [Key::Value, Key::Form, Key::Own].map(|key| key(subject.clone())) {
            if self.output(&key) == Some(&Ok(Output::Nothing)) && !self.readers.contains_key(&key) {
                let reads = self.reads_of(&key).to_vec();
                self.relink(&key, &reads, &[]);
                self.memos.remove_mut(&key);
            }
        }
    }
}

impl Engine<'_> {
    /// Makes `key` a dependency of the memo in hand.
    pub fn note(&mut self, key: Key) {
        self.reads.push(key);
    }

    pub fn get(&mut self, key: Key) -> Result<Output, Fault> {
        self.note(key.clone());
        self.refresh(&key)
    }

    pub fn refresh(&mut self, key: &Key) -> Result<Output, Fault> {
        match self.state.memos.get(key) {
            Some(memo) if memo.is_running => Err(self.cycle(key)),
            Some(memo) if memo.age == Age::Fresh => memo.output.clone(),
            // A chain of dependencies can be as long as the product. One link needs far less than this much stack.
            _ => stacker::maybe_grow(1 << 19, 1 << 23, || self.update(key)),
        }
    }

    fn cycle(&self, key: &Key) -> Fault {
        let mut names: Vec<Name> = self
            .stack
            .iter()
            .skip_while(|other| *other != key)
            .map(|key| key.subject().clone())
            .collect();
        names.dedup();
        let chain = names
            .iter()
            .skip(1)
            .take(20)
            .map(|name| format!("{name}, which depends on "))
            .collect::<String>();
        Fault::of(
            FaultKind::Cycle,
            format!(
                "it depends on {chain}{}",
                if chain.is_empty() { "itself" } else { "it" }
            ),
            names,
        )
        .at(key.subject())
    }

    fn update(&mut self, key: &Key) -> Result<Output, Fault> {
        let new = || Memo {
            output: Ok(Output::Nothing),
            reads: Arc::default(),
            age: Age::Stale,
            is_running: false,
            measures: false,
        };
        let old = self.state.memos.get(key).cloned().unwrap_or_else(new);
        self.state.memos.insert_mut(
            key.clone(),
            Memo {
                is_running: true,
                ..old.clone()
            },
        );
        self.stack.push(key.clone());
        // The reads are taken in their order, as a later one may have been made only because of an earlier.
        let stands = old.age == Age::Suspect
            && old.reads.iter().filter(|read| read.has_memo()).all(|read| {
                self.refresh(read).is_ok()
                    && self
                        .state
                        .memos
                        .get(key)
                        .is_some_and(|memo| memo.age == Age::Suspect)
            });
        let output = if stands {
            let measures = old.reads.iter().any(|read| self.state.measures(read));
            self.state.memos.insert_mut(
                key.clone(),
                Memo {
                    age: Age::Fresh,
                    measures,
                    ..old.clone()
                },
            );
            old.output
        } else {
            let outer = std::mem::take(&mut self.reads);
            let output = self
                .compute(key)
                .map(|output| output.unwrap_or(Output::Nothing))
                .map_err(|fault| fault.at(key.subject()));
            let reads = std::mem::replace(&mut self.reads, outer);
            self.state.store(key, &old, &output, reads);
            output
        };
        self.stack.pop();
        output
    }

    fn compute(&mut self, key: &Key) -> Result<Option<Output>, Fault> {
        Ok(match key {
            Key::Match(rule, fact) => self
                .firings(rule, fact)?
                .map(|firings| Output::Firings(firings.into())),
            Key::Value(path) => self
                .define(path)?
                .map(|defined| Output::Value(defined.into())),
            Key::Own(name) => self.shape(name)?.map(|form| Output::Form(form.into())),
            Key::Form(name) => self.placed(name)?.map(Output::Form),
            Key::Constraint(name) => self
                .verdict(name)?
                .map(|(strength, gaps)| Output::Gaps(strength, gaps.into())),
            Key::Conditions(name) => self
                .breaches(name)?
                .map(|breaches| Output::Breaches(breaches.into())),
            _ => None,
        })
    }
}
