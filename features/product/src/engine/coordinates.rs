//! The coordinates of artifacts. A feature is built in those of its artifact, and then moved to where that is placed.
//! So moving a part builds none of its features again, and a joint can read a part's anchors in order to place it.

use std::sync::Arc;

use locule_exchange::StepFile;
use locule_geometry::Frame;
use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Fault, Name, Value};

use super::{Engine, Key, Output};
use crate::assembly::{ARTIFACT, WITHIN};
use crate::feature::{Form, Site, Surroundings};

/// The most artifacts that may lie one in another.
const DEEPEST: usize = 32;

/// The product as it is seen from one view.
pub(super) struct Local<'a, 'e> {
    pub engine: &'a mut Engine<'e>,
    pub view: Name,
}

impl Surroundings for Local<'_, '_> {
    fn form(&mut self, feature: &Name) -> Result<Arc<Form>, Fault> {
        self.engine.form_in(feature, &self.view)
    }

    fn file(&mut self, name: &str) -> Result<Arc<StepFile>, Fault> {
        self.engine.file(name)
    }

    fn sort(&mut self, features: &mut [Name]) {
        self.engine.sort(features);
    }
}

impl Engine<'_> {
    fn is_artifact(&self, name: &str) -> bool {
        self.state
            .thing(name)
            .is_some_and(|thing| thing.is(ARTIFACT))
    }

    /// The view that a thing is in.
    pub fn view_holding(&mut self, name: &Name) -> Result<Name, Fault> {
        self.note(Key::Claims(name.clone()));
        self.state
            .thing(name)
            .map(|thing| thing.view.clone())
            .ok_or_else(|| Fault::new(format!("`{name}` is not a feature")))
    }

    /// `view` if it is an artifact, and then those that it lies in, the nearest first.
    pub fn lineage(&mut self, view: &Name) -> Result<Vec<Name>, Fault> {
        let (mut lineage, mut next) = (Vec::new(), view.clone());
        while self.claims(&next).iter().any(|claim| claim.is(ARTIFACT)) {
            if lineage.len() == DEEPEST {
                return Err(Fault::new(format!(
                    "it lies within itself, or within more than {DEEPEST} artifacts"
                ))
                .at(&next));
            }
            lineage.push(next.clone());
            next = self.view_holding(&next)?;
        }
        Ok(lineage)
    }

    /// What is directly in a view, in order. Of `design`, only its artifacts are listed.
    pub fn members(&mut self, view: &Name) -> Vec<Name> {
        let mut facts = self.facts_like(&WITHIN.into(), &[None, Some(Value::Thing(view.clone()))]);
        facts.compact_sort_by(|a, b| a.1.place.cmp(&b.1.place));
        facts
            .into_iter()
            .map(|fact| fact.1.subject.clone())
            .collect()
    }

    /// `view`, and the artifacts within it at any depth.
    pub fn family(&mut self, view: &Name) -> Vec<Name> {
        let mut family = vec![view.clone()];
        for index in 0.. {
            let Some(next) = family.get(index).cloned() else {
                break;
            };
            let members = self.members(&next);
            family.extend(
                members
                    .into_iter()
                    .filter(|member| self.is_artifact(member) && member != view),
            );
        }
        family
    }

    /// A form in the coordinates of the view that it is in.
    pub fn own(&mut self, name: &Name) -> Result<Arc<Form>, Fault> {
        if !self
            .state
            .thing(name)
            .is_some_and(|thing| self.is_artifact(&thing.view))
        {
            return self.form(name);
        }
        self.note(Key::Claims(name.clone()));
        match self.get(Key::Own(name.clone()))? {
            Output::Form(form) => Ok(form),
            _ => Err(Fault::new(format!("`{name}` is not a feature"))),
        }
    }

    /// Where the coordinates of the view `from` lie in those of the view `to`.
    pub fn relative(&mut self, from: &Name, to: &Name) -> Result<Frame, Fault> {
        let (mut up, mut down) = (self.lineage(from)?, self.lineage(to)?);
        while up.last().is_some() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        let mut pose = |lineage: &[Name]| {
            lineage.iter().try_fold(Frame::WORLD, |pose, artifact| {
                self.own(artifact).map(|own| pose.placed(&own.frame()))
            })
        };
        Ok(pose(&up)?.placed(&pose(&down)?.inverse()))
    }

    /// A form in the coordinates of `view`.
    pub fn form_in(&mut self, name: &Name, view: &Name) -> Result<Arc<Form>, Fault> {
        if name == view {
            return Ok(Form {
                site: Some(Site {
                    frame: Frame::WORLD,
                    mirrored: false,
                }),
                ..Form::default()
            }
            .into());
        }
        let own = self.own(name)?;
        match self.state.thing(name).map(|thing| thing.view.clone()) {
            Some(home) if home != *view => own.moved(&self.relative(&home, view)?),
            _ => Ok(own),
        }
    }

    /// A form in the world's coordinates.
    pub(super) fn placed(&mut self, name: &Name) -> Result<Option<Arc<Form>>, Fault> {
        match self
            .state
            .thing(name)
            .filter(|thing| self.is_artifact(&thing.view))
        {
            Some(_) => self.form_in(name, &Name::default()).map(Some),
            None => Ok(self.shape(name)?.map(Arc::new)),
        }
    }
}
