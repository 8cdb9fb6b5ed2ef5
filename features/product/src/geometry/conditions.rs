//! What has to stay true of a feature, checked on the cells near it.

use locule_cells::{Cell, CellId, Member, Model, Nature, Reference, Relation, Selection};
use locule_reasoning::{Fault, Name, Value};

use super::Material;
use crate::engine::{Engine, Key, Placed};
use crate::feature::{Body, Condition, Form, Specification};
use crate::{Cause, Severity};

/// The names by which `allow` and `forbid` know the interactions.
pub(crate) const INTERACTIONS: [(&str, Cause); 6] = [
    ("splitting", Cause::Splitting),
    ("transmutation", Cause::Transmutation),
    ("absorption", Cause::Absorption),
    ("closure", Cause::Closure),
    ("disconnection", Cause::Disconnection),
    ("blocked_mouth", Cause::BlockedMouth),
];

/// A condition of a feature that does not hold.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Breach {
    pub cause: Cause,
    pub severity: Severity,
    pub problem: String,
    pub at_fault: Vec<Name>,
    pub cells: Vec<CellId>,
}

fn is_of(cell: Cell, member: Member) -> bool {
    cell.is_owned_by(member.id())
}

/// One body in the shared model.
pub(crate) struct Inspection<'a> {
    model: &'a Model,
    material: Material<'a>,
    member: Member<'a>,
    placed: &'a Placed,
}

impl<'a> Inspection<'a> {
    pub fn new(model: &'a Model, material: Material<'a>, body: &str) -> Option<Self> {
        Some(Self {
            model,
            material,
            member: model.feature(body).ok()?,
            placed: material.state.bodies.get(body)?,
        })
    }

    fn select(&self, cells: impl IntoIterator<Item = Cell<'a>>) -> Option<Selection<'a>> {
        self.model.select(cells.into_iter().map(Cell::id)).ok()
    }

    fn resolve(&self, reference: &Reference) -> Vec<Cell<'a>> {
        self.model
            .resolve(reference)
            .map(|cells| cells.iter().collect())
            .unwrap_or_default()
    }

    fn solids(&self) -> Vec<Cell<'a>> {
        self.resolve(&Reference::feature(self.member.name()).of_dim(3))
    }

    fn decides(&self, solid: Cell) -> bool {
        self.material.fills(solid) != self.material.fills_without(solid, Some(self.placed))
    }

    /// `problem` has `{}` where the features at fault go. With none at fault, the feature itself is.
    fn breach(
        &self,
        cause: Cause,
        problem: [&str; 2],
        others: Vec<&Placed>,
        cells: &[Cell],
    ) -> Breach {
        let mut at_fault: Vec<Name> = others
            .iter()
            .map(|other| other.thing.subject.clone())
            .collect();
        at_fault.sort_unstable();
        at_fault.dedup();
        let problem = if at_fault.is_empty() {
            problem[1].to_owned()
        } else {
            problem[0].replacen("{}", &at_fault.join(" and "), 1)
        };
        at_fault.extend(
            at_fault
                .is_empty()
                .then(|| self.placed.thing.subject.clone()),
        );
        let problem = self
            .member
            .name()
            .split_once('/')
            .map_or(problem.clone(), |(_, part)| {
                format!("part {part}: {problem}")
            });
        Breach {
            cause,
            severity: Severity::Error,
            problem,
            at_fault,
            cells: cells.iter().map(|cell| cell.id()).collect(),
        }
    }

    fn absorption(&self) -> Option<Breach> {
        // A few points spare a large body the list of its cells.
        let bounds = self.member.bounds();
        let probe = |k: u8| {
            bounds.min
                + (bounds.max - bounds.min)
                    .zip_map(&[0.618, 0.755, 0.382].into(), |size, step: f64| {
                        size * (0.47 + step * f64::from(k)).fract()
                    })
        };
        let probed = (0..12).filter_map(|k| self.model.cell_at(probe(k)));
        if probed
            .filter(|cell| cell.dim() == 3)
            .any(|solid| self.decides(solid))
        {
            return None;
        }
        let solids = self.solids();
        let others = solids
            .iter()
            .filter_map(|solid| self.material.decider(*solid, Some(self.placed)))
            .collect();
        let problem = [
            "it makes no difference to the material, because of {}",
            "it is not in any material",
        ];
        (!solids.iter().any(|solid| self.decides(*solid)))
            .then(|| self.breach(Cause::Absorption, problem, others, &solids))
    }

    fn closure(&self) -> Option<Breach> {
        let empty: Vec<Cell> = self
            .solids()
            .into_iter()
            .filter(|solid| !self.material.fills(*solid))
            .collect();
        if empty.is_empty()
            || !self
                .select(empty.iter().copied())?
                .is_enclosed_by(|solid| self.material.fills(solid))
        {
            return None;
        }
        let walls = empty
            .iter()
            .flat_map(|solid| solid.adjacent())
            .filter_map(|wall| self.material.decider(wall, None));
        let lids = walls
            .filter(|wall| wall.nature == Nature::Add && wall.order() > self.placed.order())
            .collect();
        Some(self.breach(
            Cause::Closure,
            ["{} closes it into a void", "it is a void with no way out"],
            lids,
            &empty,
        ))
    }

    /// The solids that it decides, and how many lumps of material are around them with it and without it.
    pub fn lumps(&self) -> Option<(Vec<Cell<'a>>, usize, usize)> {
        let decided: Vec<Cell> = self
            .solids()
            .into_iter()
            .filter(|solid| self.decides(*solid))
            .collect();
        let near = self.select(
            decided
                .iter()
                .flat_map(|solid| solid.adjacent())
                .chain(decided.iter().copied()),
        )?;
        let with = near.lumps_among(|solid| self.material.fills(solid));
        Some((
            decided,
            with,
            near.lumps_among(|solid| self.material.fills_without(solid, Some(self.placed))),
        ))
    }

    fn disconnection(&self) -> Option<Breach> {
        let (decided, with, without) = self.lumps()?;
        let problem = match self.placed.nature {
            Nature::Add => "it does not hold on to the material".to_owned(),
            _ => format!("it cuts the material into {with} lumps"),
        };
        (with > without)
            .then(|| self.breach(Cause::Disconnection, ["", &problem], Vec::new(), &decided))
    }

    fn splitting(&self) -> impl Iterator<Item = Breach> {
        self.member
            .interactions()
            .into_iter()
            .filter_map(|interaction| {
                let other = self
                    .model
                    .feature(
                        interaction
                            .features()
                            .into_iter()
                            .find(|id| *id != self.member.id())?,
                    )
                    .ok()?;
                let placed = self.material.state.bodies.get(other.name())?;
                let cuts =
                    placed.nature == Nature::Remove && *placed.thing.view == *self.material.view;
                (cuts
                    && interaction.relation() == Relation::Overlap
                    && interaction.is_split(self.member.id()))
                .then(|| {
                    let cells: Vec<Cell> = interaction
                        .cells()
                        .of_dim(interaction.dim().unwrap_or(3))
                        .iter()
                        .collect();
                    self.breach(Cause::Splitting, ["{} splits it", ""], vec![placed], &cells)
                })
            })
    }

    fn face(&self, body: &Body, face: &str, condition: Condition) -> Option<Breach> {
        let references = body
            .faces_called(face)
            .ok()?
            .into_iter()
            .map(|name| Reference::face(self.member.name(), &*name));
        let cells: Vec<Cell> = references
            .flat_map(|reference| self.resolve(&reference))
            .collect();
        let beyond = |cell: Cell<'a>| {
            cell.sides()
                .into_iter()
                .flatten()
                .filter(|solid| !is_of(*solid, self.member))
        };
        let deciders =
            |cell: Cell<'a>| beyond(cell).filter_map(|solid| self.material.decider(solid, None));
        let is_guest = |other: &Placed| {
            let host = self
                .material
                .state
                .built
                .get(&other.thing.subject)
                .and_then(|built| built.form.host.as_ref());
            host == Some(&self.placed.thing.subject)
        };
        let wants_material = matches!(condition, Condition::Backed | Condition::PartlyBacked);
        let is_wrong = |cell: &Cell<'a>| {
            beyond(*cell).any(|solid| self.material.fills(solid)) != wants_material
        };
        let wrong: Vec<Cell> = cells
            .iter()
            .copied()
            .filter(|cell| is_wrong(cell) && !deciders(*cell).any(is_guest))
            .collect();
        if wrong.is_empty() || (condition == Condition::PartlyBacked && wrong.len() < cells.len()) {
            return None;
        }
        let (cause, problem) = match condition {
            Condition::Mouth => (
                Cause::BlockedMouth,
                [format!("{{}} covers its {face}"), String::new()],
            ),
            Condition::Exit => (
                Cause::Transmutation,
                [
                    format!("it ends in {{}}, which covers its {face}"),
                    String::new(),
                ],
            ),
            _ => (
                Cause::Transmutation,
                [
                    format!("{{}} opens its {face}"),
                    format!("there is no material behind its {face}"),
                ],
            ),
        };
        let others = wrong.iter().flat_map(|cell| deciders(*cell)).collect();
        Some(self.breach(cause, [&problem[0], &problem[1]], others, &wrong))
    }

    fn breaches(&self, body: &Body, is_guest: bool) -> Vec<Breach> {
        let nature = self.placed.nature;
        let solid = nature != Nature::None && body.feature.shape.dim() == 3;
        if let Some(absorbed) = solid.then(|| self.absorption()).flatten() {
            return vec![absorbed];
        }
        let removes = solid && nature == Nature::Remove;
        let mut breaches: Vec<Breach> = body
            .conditions
            .iter()
            .filter_map(|(face, kept)| self.face(body, face, *kept))
            .collect();
        breaches.extend(removes.then(|| self.closure()).flatten());
        breaches.extend(
            (removes || (solid && is_guest))
                .then(|| self.disconnection())
                .flatten(),
        );
        breaches.extend(
            (removes || is_guest || !body.conditions.is_empty())
                .then(|| self.splitting())
                .into_iter()
                .flatten(),
        );
        breaches
    }
}

/// Splitting is a warning unless it is forbidden, and the rest are errors unless they are allowed.
fn judged(breach: Breach, form: &Form) -> Option<Breach> {
    let listed = |list: &[Name]| {
        INTERACTIONS
            .iter()
            .any(|known| known.1 == breach.cause && list.iter().any(|name| **name == *known.0))
    };
    let mild = breach.cause == Cause::Splitting && !listed(&form.forbidden);
    (!listed(&form.allowed)).then_some(Breach {
        severity: if mild {
            Severity::Warning
        } else {
            Severity::Error
        },
        ..breach
    })
}

impl Engine<'_> {
    pub(crate) fn breaches(&mut self, feature: &Name) -> Result<Option<Vec<Breach>>, Fault> {
        self.note(Key::Around(feature.clone()));
        self.note(Key::Claims(feature.clone()));
        let (Some(built), Some(thing)) = (
            self.state.built.get(feature).cloned(),
            self.state.thing(feature).cloned(),
        ) else {
            return Ok(None);
        };
        self.get(Key::Form(feature.clone()))?;
        let view = self.state.judging_view(feature).unwrap_or(&thing.view);
        let host = built
            .form
            .host
            .as_ref()
            .and_then(|host| self.state.thing(host));
        let is_guest = host.is_some_and(|host| host.view == *view);
        let mut breaches = Vec::new();
        for body in &built.form.bodies {
            let inspection = Inspection::new(
                self.model,
                Material {
                    state: self.state,
                    view,
                },
                &body.name_in(feature),
            );
            let found = inspection
                .into_iter()
                .flat_map(|inspection| inspection.breaches(body, is_guest));
            breaches.extend(found.filter_map(|breach| judged(breach, &built.form)));
        }
        // The choices behind a feature that is at fault are worth trying.
        for other in breaches.iter().flat_map(|breach| &breach.at_fault) {
            self.get(Key::Form(other.clone()))?;
        }
        let mut fields: Vec<(Name, Value)> = Vec::new();
        for name in self.extra_fields(&thing) {
            match self.own_field(&thing, &name) {
                Err(fault) if fault.is_unbound() => {}
                value => fields.extend(value?.map(|value| (name, value))),
            }
        }
        let plain = |cause, problem| Breach {
            cause,
            severity: Severity::Error,
            problem,
            at_fault: vec![feature.clone()],
            cells: Vec::new(),
        };
        for (name, value) in fields
            .iter()
            .filter(|field| matches!(field.1, Value::Meet(_)))
        {
            let lost = self.cells(value)?.is_empty();
            breaches.extend(
                lost.then(|| plain(Cause::LostReference, format!("{name}: {value} do not meet"))),
            );
        }
        for specification in Specification::all(&fields).filter(|_| !built.form.bodies.is_empty()) {
            let checked = specification.and_then(|one| {
                one.check(feature, self)
                    .map_err(|fault| fault.within(format!("{}.{}", one.face, one.property)))
            });
            breaches.extend(
                checked
                    .err()
                    .filter(|fault| !fault.is_unbound())
                    .map(|fault| plain(Cause::Specification, fault.problem)),
            );
        }
        Ok(Some(breaches))
    }
}
