//! A feature as any view can read it, without knowing its type.

use std::fmt;

use locule_cells::Selection;
use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Name, Value};

use super::{Specification, Surroundings, is_property};
use crate::engine::{Claim, Key, What, owner_of};
use crate::{Error, Product, Result};

/// What a [`Field`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// The feature's type declares it.
    Parameter,
    /// It describes the feature.
    Attribute,
    /// It names other things.
    Link,
    /// It names cells.
    Reference,
    /// It is part of a [`Specification`].
    Specification,
}

/// A value that a feature has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Its name within the feature.
    pub name: String,
    /// What it is for.
    pub role: Role,
    /// Its value.
    pub value: Value,
    /// Its definition, unless it has the default.
    pub formula: Option<String>,
}

/// A feature of any type, or a thing without geometry such as a function.
#[derive(Clone, Copy)]
pub struct UnifiedFeature<'a> {
    product: &'a Product,
    pub(crate) thing: &'a Claim,
}

impl Product {
    /// The feature of this name.
    pub fn feature(&self, name: &str) -> Result<UnifiedFeature<'_>> {
        let thing = self
            .state
            .thing(name)
            .ok_or_else(|| Error::Request(format!("there is no feature {name:?}")))?;
        Ok(UnifiedFeature {
            product: self,
            thing,
        })
    }

    /// The features of every view, in order.
    pub fn features(&self) -> Vec<UnifiedFeature<'_>> {
        let mut features: Vec<_> = self
            .state
            .built
            .keys()
            .filter_map(|name| self.feature(name).ok())
            .collect();
        features.compact_sort_by_key(|feature| &feature.thing.place);
        features
    }
}

impl<'a> UnifiedFeature<'a> {
    /// Its name.
    pub fn name(self) -> &'a str {
        &self.thing.subject
    }

    /// The name of its type.
    pub fn kind(self) -> &'a str {
        self.thing.kind().map_or("", |kind| kind)
    }

    /// The name of its view.
    pub fn view(self) -> &'a str {
        &self.thing.view
    }

    /// The rule that made it, if one did.
    pub fn rule(self) -> Option<&'a str> {
        self.thing.rule.as_ref().map(|rule| &*rule.0)
    }

    /// Its parameters in its type's order, and then its other fields. Those that are `none` are left out.
    pub fn fields(self) -> Vec<Field> {
        let claims = self.product.state.claims_of(self.name());
        self.product.ask(|engine| {
            let kind = engine.kind_of(self.thing).ok();
            let declared = kind
                .iter()
                .flat_map(|kind| &kind.parameters)
                .map(|parameter| (parameter.name.clone(), true));
            let others = engine
                .extra_fields(self.thing)
                .into_iter()
                .map(|name| (name, false));
            let field = |(name, declared): (Name, bool)| {
                let defined = engine
                    .own_field(self.thing, &name)
                    .ok()?
                    .filter(|value| *value != Value::None)?;
                let role = match defined.items().first() {
                    _ if declared => Role::Parameter,
                    _ if is_property(&name) => Role::Specification,
                    Some(Value::Thing(_)) => Role::Link,
                    Some(Value::Face(..) | Value::Meet(_)) => Role::Reference,
                    _ => Role::Attribute,
                };
                let given =
                    Claim::prevailing(claims.iter().filter(|claim| claim.field() == Some(&name)));
                let formula = given
                    .first()
                    .and_then(|claim| claim.formula())
                    .map(ToString::to_string);
                Some(Field {
                    name: name.to_string(),
                    role,
                    value: defined,
                    formula,
                })
            };
            declared
                .chain(others)
                .collect::<Vec<_>>()
                .into_iter()
                .filter_map(field)
                .collect()
        })
    }

    /// The value of a field, or a face.
    pub fn value(self, field: &str) -> Result<Value> {
        self.product.value(&format!("{}.{field}", self.name()))
    }

    /// The dimensions, tolerances and finishes of its faces.
    pub fn specifications(self) -> Vec<Specification> {
        let fields: Vec<(Name, Value)> = self
            .fields()
            .into_iter()
            .map(|field| (field.name.into(), field.value))
            .collect();
        Specification::all(&fields).flatten().collect()
    }

    /// The names of the constraints that belong to it or mention it, the firmest first.
    pub fn constraints(self) -> Vec<String> {
        let state = &self.product.state;
        let mentions = |name: &Name| {
            let reads = state.reads_of(&Key::Constraint(name.clone()));
            reads
                .iter()
                .any(|read| owner_of(read.subject()) == self.name())
        };
        let mut found: Vec<_> = state
            .all_claims()
            .filter_map(|claim| {
                if let What::Constraint(constraint) = &claim.what {
                    Some((claim, constraint))
                } else {
                    None
                }
            })
            .filter(|(claim, _)| mentions(&claim.subject))
            .map(|(claim, constraint)| {
                (
                    std::cmp::Reverse(constraint.strength),
                    claim.subject.to_string(),
                )
            })
            .collect();
        found.sort();
        found.dedup();
        found.into_iter().map(|entry| entry.1).collect()
    }

    /// The names of its faces.
    pub fn face_names(self) -> Vec<String> {
        self.product
            .ask(|engine| engine.form(&self.thing.subject)?.face_names())
            .unwrap_or_default()
    }

    /// The names of its bodies in the shared model, each with its nature in the feature's view.
    pub fn bodies(self) -> Vec<(String, locule_cells::Nature)> {
        let bodies = self
            .product
            .state
            .built
            .get(self.name())
            .into_iter()
            .flat_map(|built| &built.form.bodies);
        bodies
            .map(|body| (body.name_in(self.name()), body.feature.nature))
            .collect()
    }

    /// The shared cells of every dimension that it owns.
    pub fn cells(self) -> Selection<'a> {
        let model = self.product.model();
        model.union(
            self.bodies()
                .into_iter()
                .filter_map(|body| Some(model.feature(body.0).ok()?.id())),
        )
    }
}

impl fmt::Debug for UnifiedFeature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind(), self.name())
    }
}
