//! Types of features, and their parameters.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use locule_reasoning::{Dimension, Fault, Name, Quantity, Value};

use super::{Body, Form, Input};

/// A type of feature. Register it in [`Types`], and products can use it like one that is built in.
pub trait FeatureType: Send + Sync {
    /// The word that starts its statements.
    fn name(&self) -> &str;

    /// Its parameters.
    fn parameters(&self) -> Vec<Parameter>;

    /// The geometry of one feature, and what has to stay true of it. It may depend on `input` alone, as it is
    /// called again only when something that it read there has changed.
    fn build(&self, input: &mut Input) -> Result<Vec<Body>, Fault>;
}

/// A parameter of a [`FeatureType`].
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub(crate) name: Name,
    pub(crate) dimension: Option<Dimension>,
    pub(crate) default: Option<Value>,
    /// Whether its value is a range, and not free within one.
    pub(crate) is_range: bool,
    /// Whether the feature's form does without it.
    pub(crate) is_remark: bool,
}

impl Parameter {
    /// One that takes any value.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            dimension: None,
            default: None,
            is_range: false,
            is_remark: false,
        }
    }

    /// One that takes a number of `dimension`. A plain number is given that dimension.
    pub fn number(name: &str, dimension: Dimension) -> Self {
        Self {
            dimension: Some(dimension),
            ..Self::new(name)
        }
    }

    /// One in millimetres.
    pub fn length(name: &str) -> Self {
        Self::number(name, Dimension::LENGTH)
    }

    /// One in degrees.
    pub fn angle(name: &str) -> Self {
        Self::number(name, Dimension::ANGLE)
    }

    /// This parameter with a default.
    #[must_use]
    pub fn or(self, default: impl Into<Value>) -> Self {
        let default = default.into();
        Self {
            default: Some(self.admit(default.clone()).unwrap_or(default)),
            ..self
        }
    }

    /// This parameter with the default `none`.
    #[must_use]
    pub fn optional(self) -> Self {
        self.or(Value::None)
    }

    /// The parameters that [`Input::site`] reads.
    pub fn placement() -> Vec<Self> {
        let [x, y, z] = ["x", "y", "z"].map(|name| Self::length(name).or(0.0));
        let [angle, around] = ["angle", "around"].map(|name| Self::angle(name).or(0.0));
        vec![
            Self::new("on").optional(),
            x,
            y,
            z,
            angle,
            around,
            Self::new("axis").optional(),
        ]
    }

    /// `value` as the parameter holds it.
    pub(crate) fn admit(&self, value: Value) -> Result<Value, Fault> {
        match self.dimension {
            Some(dimension) if self.is_range && value != Value::None => {
                let Value::Range(low, high) = value else {
                    return Err(value.is_not("a range such as `-5 .. 5`"));
                };
                let end = |end| Quantity::new(Value::Number(end).number(dimension)?, dimension);
                Ok(Value::Range(end(low)?, end(high)?))
            }
            Some(dimension) if value != Value::None => {
                Quantity::new(value.number(dimension)?, dimension).map(Value::Number)
            }
            _ => Ok(value),
        }
    }
}

/// A type as the engine sees it.
pub(crate) struct Kind {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    /// Things of a type without one have no geometry.
    pub builder: Option<Box<dyn FeatureType>>,
    /// For a type that this program does not know: the stored geometry of each feature.
    pub stored: Option<BTreeMap<Name, Arc<Form>>>,
    /// Whether an embedder defined it.
    pub is_foreign: bool,
}

impl Kind {
    /// Every feature has `allow` and `forbid`.
    pub fn new(
        name: &str,
        mut parameters: Vec<Parameter>,
        builder: Option<Box<dyn FeatureType>>,
    ) -> Self {
        parameters.extend(
            builder
                .iter()
                .flat_map(|_| ["allow", "forbid"])
                .map(|name| Parameter::new(name).optional()),
        );
        Self {
            name: name.into(),
            parameters,
            builder,
            stored: None,
            is_foreign: false,
        }
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters
            .iter()
            .find(|parameter| *parameter.name == *name)
    }
}

/// The types of features that a product can use. The default has the design features.
#[derive(Clone)]
pub struct Types(pub(crate) BTreeMap<Name, Arc<Kind>>);

impl Types {
    /// These types and one more, which replaces any of its name.
    #[must_use]
    pub fn with(self, kind: impl FeatureType + 'static) -> Self {
        self.and(Box::new(kind), true)
    }

    fn and(mut self, builder: Box<dyn FeatureType>, is_foreign: bool) -> Self {
        let name = Name::from(builder.name());
        let kind = Kind {
            is_foreign,
            ..Kind::new(&name, builder.parameters(), Some(builder))
        };
        self.0.insert(name, kind.into());
        self
    }
}

impl Default for Types {
    fn default() -> Self {
        crate::design::TYPES
            .into_iter()
            .chain(crate::assembly::TYPES)
            .fold(Self(BTreeMap::new()), |types, kind| {
                types.and(Box::new(kind), false)
            })
    }
}

impl fmt::Debug for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}
