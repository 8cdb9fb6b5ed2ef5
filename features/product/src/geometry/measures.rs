//! The functions of formulas that look at geometry.

use locule_cells::{Cell, Model, Reference, Selection};
use locule_reasoning::{DIGITS, Dimension, Fault, Gap, Name, Quantity, Value};

use super::{Datum, Material, relation};
use crate::engine::{Engine, Key};
use crate::feature::{Surroundings, unbuildable};

/// The most combinations of bodies in which a meeting is looked for.
const MOST_REFERENCES: usize = 1_000_000;

const TESTS: [&str; 7] = [
    "coaxial",
    "completely_adjacent",
    "coplanar",
    "inside",
    "parallel",
    "perpendicular",
    "separate",
];
const MEASURES: [&str; 9] = [
    "area", "contact", "distance", "exposed", "length", "lumps", "overlap", "surface", "volume",
];

pub(crate) fn is_measure(name: &str) -> bool {
    TESTS.contains(&name) || MEASURES.contains(&name)
}

/// The kernel's references whose cells together are those that `value` names.
pub(super) fn references(
    value: &Value,
    around: &mut dyn Surroundings,
) -> Result<Vec<Reference>, Fault> {
    let (feature, face) = match value {
        Value::Thing(feature) => (feature, None),
        Value::Face(feature, face) => (feature, Some(&**face)),
        Value::List(items) => {
            return Ok(items
                .iter()
                .map(|item| references(item, around))
                .collect::<Result<Vec<_>, _>>()?
                .concat());
        }
        Value::Meet(parts) => {
            return parts
                .iter()
                .try_fold(vec![Reference::default()], |so_far, part| {
                    let more = references(part, around)?;
                    if so_far.len() * more.len() > MOST_REFERENCES {
                        return Err(Fault::new(format!("{value} joins too many bodies")));
                    }
                    Ok(so_far
                        .iter()
                        .flat_map(|old| more.iter().map(|new| old.clone().and(new.clone())))
                        .collect())
                });
        }
        _ => return Err(value.is_not("a feature or a face")),
    };
    let form = around.form(feature)?;
    Ok(form
        .patches(feature, face)?
        .iter()
        .map(|patch| patch.reference(patch.body.name_in(feature)))
        .collect())
}

pub(super) fn resolve<'a>(
    model: &'a Model,
    references: &[Reference],
) -> Result<Selection<'a>, Fault> {
    let found = references
        .iter()
        .map(|reference| Ok(model.resolve(reference)?.ids()));
    found
        .collect::<locule_cells::Result<Vec<_>>>()
        .and_then(|ids| model.select(ids.concat()))
        .map_err(unbuildable)
}

impl<'a> Engine<'a> {
    /// The shared cells that `value` names, or the material of a view.
    pub(crate) fn cells(&mut self, value: &Value) -> Result<Selection<'a>, Fault> {
        if let Some(view) = self.as_view(value) {
            let family = self.family(&view);
            family
                .iter()
                .for_each(|view| self.note(Key::Material(view.clone())));
            let (model, state) = (self.model, self.state.clone());
            let solids = model.solids().filter(|solid| {
                family.iter().any(|view| {
                    Material {
                        state: &state,
                        view,
                    }
                    .fills(solid)
                })
            });
            let members = state.built.iter().filter(|(_, built)| {
                family.contains(&built.thing.view) && self.has_bodies(&built.thing)
            });
            self.depend_on(members.map(|(name, _)| name.clone()).collect())?;
            return Ok(solids);
        }
        value
            .things()
            .into_iter()
            .for_each(|feature| self.note(Key::Placed(feature.clone())));
        resolve(self.model, &references(value, self)?)
    }

    /// Reads the forms of features that a measure depends on, so that one which depends on the measure is a cycle.
    fn depend_on(&mut self, mut features: Vec<Name>) -> Result<(), Fault> {
        features.sort_unstable();
        features.dedup();
        features
            .into_iter()
            .try_for_each(|feature| self.get(Key::Form(feature)).map(drop))
    }

    /// The features that `value` names, with each view's family in place of it.
    fn holders(&mut self, value: &Value) -> Vec<Name> {
        let named = |name: &Name| {
            if self.state.is_view(name) {
                self.family(name)
            } else {
                vec![name.clone()]
            }
        };
        value.things().into_iter().flat_map(named).collect()
    }

    /// Whether `solid` is material of any of some views, or of some features in their own views.
    fn is_of(&self, solid: Cell, holders: &[Name], seen: &mut Vec<Name>) -> bool {
        holders.iter().any(|name| {
            let view = self
                .state
                .thing(name)
                .filter(|thing| !thing.is_view())
                .map_or(name, |thing| &thing.view);
            let material = Material {
                state: self.state,
                view,
            };
            let owners = material.owners(solid);
            seen.extend(owners.iter().map(|owner| owner.thing.subject.clone()));
            (view == name || owners.iter().any(|owner| owner.thing.subject == *name))
                && material.fills(solid)
        })
    }

    /// The cells of `value`, which will be asked about the material around them.
    fn watched(&mut self, value: &Value) -> Result<Selection<'a>, Fault> {
        value
            .things()
            .into_iter()
            .for_each(|name| self.note(Key::Around(name.clone())));
        self.cells(value)
    }

    /// The solids that are material of both, or the faces between the material of one and of the other.
    fn between(&mut self, mut pair: [&Value; 2], faces: bool) -> Result<Selection<'a>, Fault> {
        if self.as_view(pair[0]).is_some() {
            pair.reverse();
        }
        let [first, second] = pair.map(|value| self.holders(value));
        match self.as_view(pair[1]) {
            Some(_) if self.as_view(pair[0]).is_some() => second
                .iter()
                .for_each(|view| self.note(Key::Material(view.clone()))),
            Some(_) => {}
            None => drop(references(pair[1], self)?),
        }
        let (mut seen, mut found) = (Vec::new(), Vec::new());
        for solid in self.watched(pair[0])?.of_dim(3).iter() {
            if !self.is_of(solid, &first, &mut seen) {
                continue;
            } else if !faces {
                found.extend(self.is_of(solid, &second, &mut seen).then(|| solid.id()));
                continue;
            }
            for face in solid.boundary() {
                let mut beyond = face
                    .sides()
                    .into_iter()
                    .flatten()
                    .filter(|other| *other != solid);
                let meets = beyond.any(|other| {
                    self.is_of(other, &second, &mut seen) && !self.is_of(other, &first, &mut seen)
                });
                found.extend(meets.then(|| face.id()));
            }
        }
        self.depend_on(seen)?;
        self.model.select(found).map_err(unbuildable)
    }

    /// The faces of `value` that are on the boundary of the material of its view.
    fn exposed(&mut self, value: &Value) -> Result<Selection<'a>, Fault> {
        let (cells, mut seen) = (self.watched(value)?, Vec::new());
        let faces = if cells.iter().any(|cell| cell.dim() == 3) {
            cells.boundary()
        } else {
            cells.of_dim(2)
        };
        let first = value
            .things()
            .first()
            .map_or_else(Name::default, |name| (*name).clone());
        let view = self
            .state
            .judging_view(&first)
            .filter(|_| !self.state.is_view(&first))
            .unwrap_or(&first)
            .clone();
        let material = Material {
            state: self.state,
            view: &view,
        };
        let beside = faces.iter().flat_map(|face| face.sides()).flatten();
        seen.extend(
            beside
                .flat_map(|solid| material.owners(solid))
                .map(|owner| owner.thing.subject.clone()),
        );
        let found = faces
            .iter()
            .filter(|face| material.ends_at(*face))
            .map(Cell::id)
            .collect::<Vec<_>>();
        self.depend_on(seen)?;
        self.model.select(found).map_err(unbuildable)
    }

    /// The faces of the two in pairs: in order if they are as many, or else each with the only one.
    fn pairs(&mut self, a: &Value, b: &Value) -> Result<Option<Vec<[Datum; 2]>>, Fault> {
        let (a, b) = (Datum::all(a, self)?, Datum::all(b, self)?);
        let pair = |index: usize| {
            [
                a[index.min(a.len() - 1)].clone(),
                b[index.min(b.len() - 1)].clone(),
            ]
        };
        let fit = a.len().min(b.len()) == 1 || a.len() == b.len();
        Ok(fit.then(|| (0..a.len().max(b.len())).map(pair).collect()))
    }

    fn related(&mut self, name: &str, a: &Value, b: &Value) -> Result<Vec<Gap>, Fault> {
        let Some(pairs) = self.pairs(a, b)? else {
            return Ok(vec![Gap::of(false)]);
        };
        let gaps = pairs
            .iter()
            .map(|[a, b]| relation(name, a, b))
            .collect::<Result<Vec<_>, _>>();
        Ok(gaps
            .map_err(|fault| Fault::new(format!("`{name}` of {a} and {b}: {fault}")))?
            .concat())
    }

    /// Met if there are no such `cells`.
    fn none_of(&mut self, cells: &Selection) -> Gap {
        self.evidence.extend(cells.ids());
        Gap::of(cells.is_empty())
    }

    /// Those of the cells of `inner` that are not on `outer`.
    fn outside(&mut self, inner: &Value, outer: &Value) -> Result<Selection<'a>, Fault> {
        let both = self.cells(&Value::Meet([inner.clone(), outer.clone()].into()))?;
        Ok(self.cells(inner)? - both)
    }

    pub(crate) fn test(&mut self, name: &str, arguments: &[Value]) -> Result<Vec<Gap>, Fault> {
        let [a, b] = arguments else {
            return Err(Fault::new(format!("`{name}` takes two arguments")));
        };
        Ok(match (name, a) {
            ("separate", _) => {
                let shared = self.cells(&Value::Meet(arguments.into()))?;
                vec![self.none_of(&shared)]
            }
            ("inside", _) => {
                let outside = self.outside(a, b)?;
                vec![self.none_of(&outside)]
            }
            ("completely_adjacent", Value::Thing(_)) => {
                let shared = self.cells(&Value::Meet(arguments.into()))?;
                self.evidence.extend(shared.ids());
                let ids = |value: &Value| {
                    let bodies = value
                        .things()
                        .into_iter()
                        .flat_map(|name| self.state.body_names(name));
                    bodies
                        .filter_map(|body| Some(self.model.feature(body).ok()?.id()))
                        .collect::<Vec<_>>()
                };
                let (inner, outer) = (ids(a), ids(b));
                let lies = |a: &_| {
                    outer
                        .iter()
                        .any(|b| self.model.interaction(*a, *b).is_completely_adjacent(*a))
                };
                vec![Gap::of(inner.iter().all(lies))]
            }
            // The cells are looked at only once the surfaces agree, so the solver needs none on its way there.
            ("completely_adjacent", _) => {
                let gaps = self.related("cosurface", a, b)?;
                let outside = gaps
                    .iter()
                    .all(Gap::is_closed)
                    .then(|| self.outside(a, b))
                    .transpose()?;
                [
                    gaps,
                    vec![outside.map_or(Gap::of(false), |outside| self.none_of(&outside))],
                ]
                .concat()
            }
            _ if TESTS.contains(&name) => self.related(name, a, b)?,
            _ => return Err(Fault::new(format!("`{name}` is not true or false"))),
        })
    }

    pub(crate) fn measure(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Fault> {
        // Rounded, a measure does not depend on how other features divide its cells.
        let number = |value, dimension| {
            Ok(Value::Number(
                Quantity::new(value, dimension)?.rounded(DIGITS),
            ))
        };
        let cells = match (name, arguments) {
            _ if TESTS.contains(&name) => {
                return Ok(self
                    .test(name, arguments)?
                    .iter()
                    .all(Gap::is_closed)
                    .into());
            }
            ("distance", [a, b]) => {
                let (all, others) = (Datum::all(a, self)?, Datum::all(b, self)?);
                let mut distances = all
                    .iter()
                    .flat_map(|one| others.iter().map(|other| one.distance(other)));
                let least = distances.try_fold(f64::INFINITY, |least, distance| {
                    distance.map(|distance| least.min(distance))
                });
                let least = least.map_err(|fault| Fault::new(format!("{a} and {b}: {fault}")))?;
                return Quantity::new(least, Dimension::LENGTH)
                    .map(|length| Value::Number(length.rounded(DIGITS + 2)));
            }
            ("surface", [face]) => {
                let datums = Datum::all(face, self)?;
                let mut kinds: Vec<_> = datums
                    .iter()
                    .map(|datum| {
                        datum
                            .surface
                            .as_ref()
                            .map_or("none", |surface| surface.kind())
                    })
                    .collect();
                kinds.dedup();
                return Ok(if let [kind] = kinds[..] {
                    kind
                } else {
                    "mixed"
                }
                .into());
            }
            ("contact" | "overlap", [a, b]) => self.between([a, b], name == "contact")?,
            ("exposed", [value]) => self.exposed(value)?,
            ("area" | "length" | "lumps" | "volume", [value]) => self.cells(value)?,
            _ => {
                return Err(Fault::new(format!(
                    "`{name}` does not take {} arguments",
                    arguments.len()
                )));
            }
        };
        self.evidence.extend(cells.ids());
        match name {
            "lumps" => number(cells.lumps().len() as f64, Dimension::NONE),
            "length" => number(cells.length(), Dimension::LENGTH),
            "volume" | "overlap" => number(cells.volume(), Dimension::VOLUME),
            _ => number(cells.area(), Dimension::AREA),
        }
    }
}
