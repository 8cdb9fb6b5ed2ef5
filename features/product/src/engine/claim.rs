//! Statements as the engine holds them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use locule_reasoning::{
    Constraint, Fault, Formula, Name, Rule, Scope, Statement, Target, Value, evaluate,
};

use super::{FIRST_PLACE, LAST_PLACE};
use crate::Parameter;
use crate::assembly::ARTIFACT;
use crate::feature::Kind;

/// The thing or the parameter that a path starts at.
pub(crate) fn owner_of(path: &str) -> &str {
    path.split('.').next().unwrap_or(path)
}

/// A place in the order of statements. What a rule makes stands where the rule does, whenever it was made.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    /// Compared digit by digit, so that there is always room between two.
    pub digits: Arc<[i64]>,
    pub firing: Option<(Name, usize)>,
}

impl Place {
    pub fn is_built_in(&self) -> bool {
        !(FIRST_PLACE / 2..LAST_PLACE).contains(&self.digits[0])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fact {
    pub predicate: Name,
    pub arguments: Vec<Value>,
}

impl Fact {
    pub fn text(&self) -> Name {
        format!(
            "{}({})",
            self.predicate,
            self.arguments
                .iter()
                .map(Value::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        )
        .into()
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum What {
    View,
    /// With its text.
    Type(Arc<Kind>, Name),
    Thing(Name),
    Field(Formula),
    Constraint(Constraint),
    Fact(Arc<Fact>),
    Rule(Arc<Rule>),
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.parameters) == (&other.name, &other.parameters)
    }
}

/// Where a statement comes from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub view: Name,
    pub place: Place,
    /// The name and the salience of the rule that makes it.
    pub rule: Option<(Name, i32)>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Stated {
    /// The name or the path of what it is about; for a fact, its text.
    pub subject: Name,
    /// The name that it is filed under.
    pub owner: Name,
    field: Option<Name>,
    pub what: What,
    pub view: Name,
    pub place: Place,
    pub rule: Option<(Name, i32)>,
}

/// One statement, with no variable left in it.
#[derive(Clone)]
pub(crate) struct Claim(Arc<Stated>);

impl std::ops::Deref for Claim {
    type Target = Stated;

    fn deref(&self) -> &Stated {
        &self.0
    }
}

impl PartialEq for Claim {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

/// Every number in a claim is finite.
impl Eq for Claim {}

impl Hash for Claim {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.subject.hash(hasher);
    }
}

fn type_of(name: &Name, parameters: &[(Name, Option<Formula>)]) -> Result<What, Fault> {
    let parameter = |(name, default): &(Name, Option<Formula>)| {
        let default = default.as_ref().map(super::constant).transpose()?;
        let dimension = default
            .as_ref()
            .and_then(|value| value.quantity().ok())
            .map(|quantity| quantity.dimension);
        Ok(Parameter {
            dimension,
            default,
            ..Parameter::new(name)
        })
    };
    let text = |(name, default): &(Name, Option<Formula>)| {
        default
            .as_ref()
            .map_or(name.to_string(), |default| format!("{name} = {default}"))
    };
    let kind = Kind::new(
        name,
        parameters
            .iter()
            .map(parameter)
            .collect::<Result<_, Fault>>()?,
        None,
    );
    let text = format!(
        "type {name} {{ {} }}",
        parameters.iter().map(text).collect::<Vec<_>>().join(", ")
    );
    Ok(What::Type(kind.into(), text.into()))
}

impl Claim {
    pub fn new(
        owner: Name,
        field: Option<Name>,
        what: What,
        Origin { view, place, rule }: Origin,
    ) -> Self {
        let subject = field
            .as_ref()
            .map_or_else(|| owner.clone(), |field| format!("{owner}.{field}").into());
        Self(
            Stated {
                subject,
                owner,
                field,
                what,
                view,
                place,
                rule,
            }
            .into(),
        )
    }

    /// The claim of a statement. `scope` gives the arguments of a fact their values.
    pub fn of(
        statement: &Statement,
        bindings: &[(Name, Value)],
        mut origin: Origin,
        scope: &mut dyn Scope,
    ) -> Result<Self, Fault> {
        let path = |target: &Target| match target.owner.with(bindings) {
            Formula::Name(name) | Formula::Literal(Value::Thing(name)) => {
                Ok((name, target.field.clone()))
            }
            Formula::Literal(Value::Face(name, face)) if let Some(field) = &target.field => Ok((
                name,
                Some(format!("{}.{field}", locule_reasoning::dotted([&*face])).into()),
            )),
            other => Err(Fault::new(format!(
                "{} is {other}, which cannot have fields",
                target.owner
            ))),
        };
        let ((owner, field), what) = match statement {
            Statement::View(name) => ((name.clone(), None), What::View),
            Statement::Type { name, parameters } => (
                (format!("type {name}").into(), None),
                type_of(name, parameters)?,
            ),
            Statement::Rule(rule) => ((rule.name.clone(), None), What::Rule(rule.clone())),
            Statement::Thing { kind, target, view } => {
                origin.view = match view.as_ref().map(|view| view.with(bindings)) {
                    None => origin.view,
                    Some(Formula::Name(view) | Formula::Literal(Value::Thing(view))) => view,
                    Some(other) => return Err(Fault::new(format!("{other} is not a view"))),
                };
                (path(target)?, What::Thing(kind.clone()))
            }
            Statement::Let {
                target, formula, ..
            } => (path(target)?, What::Field(formula.with(bindings))),
            Statement::Constraint(target, constraint) => (
                path(target)?,
                What::Constraint(Constraint {
                    test: constraint.test.with(bindings),
                    ..constraint.clone()
                }),
            ),
            Statement::Fact(predicate, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| evaluate(&argument.with(bindings), scope));
                let fact = Fact {
                    predicate: predicate.clone(),
                    arguments: arguments.collect::<Result<_, _>>()?,
                };
                ((fact.text(), None), What::Fact(fact.into()))
            }
            Statement::Choose(..) => return Err(Fault::new("`choose` makes no claim")),
        };
        Ok(Self::new(owner, field, what, origin))
    }

    /// It at another place.
    pub fn at(&self, place: Place) -> Self {
        Self(
            Stated {
                place,
                ..(*self.0).clone()
            }
            .into(),
        )
    }

    pub fn field(&self) -> Option<&Name> {
        self.field.as_ref()
    }

    pub fn kind(&self) -> Option<&Name> {
        if let What::Thing(kind) = &self.what {
            Some(kind)
        } else {
            None
        }
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kind().is_some_and(|own| **own == *kind)
    }

    /// Whether it makes a view. An artifact is the view of its own features.
    pub fn is_view(&self) -> bool {
        self.what == What::View || self.is(ARTIFACT)
    }

    pub fn formula(&self) -> Option<&Formula> {
        if let What::Field(formula) = &self.what {
            Some(formula)
        } else {
            None
        }
    }

    /// Who says it, for messages.
    pub fn author(&self) -> String {
        self.rule
            .as_ref()
            .map_or("its own definition".into(), |rule| {
                format!("rule {}", rule.0)
            })
    }

    /// The definitions that count among those of one field: the user's, and those of the rules with the most
    /// salience. A rule with a negative salience gives way to the user.
    pub fn prevailing<'a>(claims: impl Iterator<Item = &'a Self> + Clone) -> Vec<Self> {
        let definitions = claims.filter(|claim| claim.formula().is_some());
        let most = definitions
            .clone()
            .map(|claim| claim.rule.as_ref().map_or(0, |rule| rule.1))
            .max();
        definitions
            .filter(|claim| claim.rule.as_ref().is_none_or(|rule| Some(rule.1) == most))
            .cloned()
            .collect()
    }
}
