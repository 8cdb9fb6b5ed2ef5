//! Brings the shared model in step with the forms of the features, in one edit.
//!
//! Every body is neutral there. Each view reads its own material off the owners.

use std::collections::{BTreeMap, BTreeSet};

use locule_cells::{Edit, Error, Feature, Nature};
use locule_reasoning::{Fault, Name};

use super::state::Built;
use super::{Key, Output, Placed, Run};
use crate::feature::unbuildable;
use crate::geometry::{Inspection, Material};

fn bodies(name: &str, built: Option<&Built>) -> BTreeMap<String, Feature> {
    let bodies = built.into_iter().flat_map(|built| &built.form.bodies);
    bodies
        .map(|body| {
            (
                body.name_in(name),
                body.named(body.name_in(name), Nature::None),
            )
        })
        .collect()
}

fn feature_of(body: &str) -> Name {
    body.split('/').next().unwrap_or(body).into()
}

fn refusal(error: Error, first: &Name) -> Fault {
    let involved: Vec<Name> = match &error {
        Error::Invalid { feature, .. } => vec![feature_of(feature)],
        Error::Unresolved { features, .. } => {
            features.iter().map(|body| feature_of(body)).collect()
        }
        _ => Vec::new(),
    };
    let mut fault = unbuildable(error).at(involved.last().unwrap_or(first));
    fault.involved = involved;
    fault
}

impl Run<'_> {
    /// Whether a body of `feature` is all that joins two lumps. Without it, a cut that is far away may part them.
    fn is_bridge(&self, feature: &Name, old: &Built) -> bool {
        let material = Material {
            state: self.state,
            view: &old.thing.view,
        };
        let adding = old
            .form
            .bodies
            .iter()
            .filter(|body| body.feature.nature == Nature::Add);
        let mut lumps = adding.filter_map(|body| {
            Inspection::new(self.model, material, &body.name_in(feature))?.lumps()
        });
        lumps.any(|(_, with, without)| without > with)
    }

    fn neighbours(&self, feature: &str) -> Vec<Name> {
        let members = self
            .state
            .body_names(feature)
            .into_iter()
            .filter_map(|body| self.model.feature(body).ok());
        let met = members
            .flat_map(|member| member.interactions())
            .flat_map(|interaction| interaction.features());
        met.filter_map(|id| Some(feature_of(self.model.feature(id).ok()?.name())))
            .collect()
    }

    pub(super) fn flush(&mut self) {
        let (mut changes, mut edits, mut disturbed) = (Vec::new(), Vec::new(), BTreeSet::new());
        for name in &self.state.work.unbuilt {
            let new = match (
                self.state.thing(name),
                self.state.output(&Key::Form(name.clone())),
            ) {
                (Some(thing), Some(Ok(Output::Form(form)))) => Some(Built {
                    thing: thing.clone(),
                    form: form.clone(),
                }),
                (Some(thing), Some(Err(fault))) if fault.is_unbound() => Some(Built {
                    thing: thing.clone(),
                    form: Default::default(),
                }),
                // It keeps its old bodies while it has a fault.
                (Some(_), _) => continue,
                (None, _) => None,
            };
            let old = self.state.built.get(name);
            if old == new.as_ref() {
                continue;
            } else if let Some(old) = old.filter(|old| self.is_bridge(name, old)) {
                let members = self
                    .state
                    .built
                    .iter()
                    .filter(|other| other.1.thing.view == old.thing.view);
                disturbed.extend(members.map(|other| other.0.clone()));
            }
            disturbed.extend(self.neighbours(name));
            let mut before = bodies(name, old);
            for (body, feature) in bodies(name, new.as_ref()) {
                match before.remove(&body) {
                    None => edits.push(Edit::Insert(feature)),
                    Some(was) => edits.extend((was != feature).then_some(Edit::Replace(feature))),
                }
            }
            edits.extend(before.into_keys().map(|body| Edit::Remove(body.into())));
            changes.push((name.clone(), new));
        }
        self.state.work.jam = None;
        let was_empty = self.model.features().len() == 0;
        if let Some((first, _)) = changes.first().filter(|_| !edits.is_empty()) {
            let inserted = |edit| {
                if let Edit::Insert(feature) = edit {
                    Some(feature)
                } else {
                    None
                }
            };
            let done = if was_empty {
                self.model.extend(edits.into_iter().filter_map(inserted))
            } else {
                self.model.apply(edits).map(drop)
            };
            if let Err(error) = done {
                self.state.work.jam = Some(refusal(error, first));
                return;
            }
            self.state.work.edited = true;
        }
        self.state.work.unbuilt.clear();
        for (name, new) in changes {
            self.record(&name, new);
            disturbed.extend(if was_empty {
                Vec::new()
            } else {
                self.neighbours(&name)
            });
            disturbed.insert(name);
        }
        disturbed
            .into_iter()
            .for_each(|name| self.state.touch(&Key::Around(name)));
    }

    fn record(&mut self, name: &Name, new: Option<Built>) {
        let (old, state) = (self.state.built.get(name).cloned(), &mut *self.state);
        state
            .body_names(name)
            .iter()
            .for_each(|body| _ = state.bodies.remove_mut(body));
        for built in old
            .iter()
            .chain(&new)
            .filter(|built| !built.form.bodies.is_empty())
        {
            state.touch(&Key::Material(built.thing.view.clone()));
            state.work.reshaped.insert_mut(name.clone());
        }
        state.touch(&Key::Placed(name.clone()));
        let Some(new) = new else {
            state.built.remove_mut(name);
            return;
        };
        for (index, body) in new.form.bodies.iter().enumerate() {
            state.bodies.insert_mut(
                body.name_in(name),
                Placed {
                    thing: new.thing.clone(),
                    index,
                    nature: body.feature.nature,
                },
            );
        }
        state.built.insert_mut(name.clone(), new);
    }
}
