//! Conditions on a cell's owners.

use std::ops::{BitAnd, BitOr, Not, Sub};

use crate::FeatureId;

/// A condition on a cell's owners. Combine them, and feature ids, with `&`, `|`, `-` and `!`.
///
/// ```
/// # use locule_cells::{Feature, Model, Owners, Shape};
/// let mut model = Model::new();
/// let a = model.insert(Feature::add("a", Shape::cuboid(2.0, 1.0, 1.0)))?;
/// let b = model.insert(Feature::add("b", Shape::cuboid(2.0, 1.0, 1.0)).at(1.0, 0.0, 0.0))?;
///
/// assert_eq!(model.solids().matching(a & b).len(), 1);
/// assert_eq!(model.solids().matching((a | b) - (a & b)).len(), 2);
/// assert_eq!(model.solids().matching(Owners::exactly([a])).len(), 1);
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Owners {
    /// This feature is among them.
    Include(FeatureId),
    /// They are these features and no others.
    Exactly(Vec<FeatureId>),
    /// Every condition holds.
    All(Vec<Owners>),
    /// Some condition holds.
    Any(Vec<Owners>),
    /// The condition does not hold.
    Not(Box<Owners>),
}

impl Owners {
    /// Some of these features are among the owners.
    pub fn any_of(features: impl IntoIterator<Item = FeatureId>) -> Self {
        Self::Any(features.into_iter().map(Self::Include).collect())
    }

    /// All of these features are among the owners.
    pub fn all_of(features: impl IntoIterator<Item = FeatureId>) -> Self {
        Self::All(features.into_iter().map(Self::Include).collect())
    }

    /// The owners are these features and no others.
    pub fn exactly(features: impl IntoIterator<Item = FeatureId>) -> Self {
        Self::Exactly(features.into_iter().collect())
    }

    /// Whether the condition holds for a cell with these `owners`, which may repeat.
    pub(crate) fn hold_for(&self, owners: &[FeatureId]) -> bool {
        match self {
            Self::Include(feature) => owners.contains(feature),
            Self::Exactly(features) => {
                features.iter().all(|feature| owners.contains(feature))
                    && owners.iter().all(|owner| features.contains(owner))
            }
            Self::All(conditions) => conditions
                .iter()
                .all(|condition| condition.hold_for(owners)),
            Self::Any(conditions) => conditions
                .iter()
                .any(|condition| condition.hold_for(owners)),
            Self::Not(condition) => !condition.hold_for(owners),
        }
    }

    /// A chain of `&` stays one flat list, so that testing it does not recurse once for each term.
    fn both(self, other: Self) -> Self {
        let mut conditions = match self {
            Self::All(conditions) => conditions,
            single => vec![single],
        };
        conditions.push(other);
        Self::All(conditions)
    }

    fn either(self, other: Self) -> Self {
        let mut conditions = match self {
            Self::Any(conditions) => conditions,
            single => vec![single],
        };
        conditions.push(other);
        Self::Any(conditions)
    }

    fn except(self, other: Self) -> Self {
        self.both(!other)
    }
}

impl From<FeatureId> for Owners {
    fn from(feature: FeatureId) -> Self {
        Self::Include(feature)
    }
}

/// Gives `&`, `|`, `-` and `!` to a type that converts into a condition.
macro_rules! operators {
    ($operand:ty) => {
        impl<T: Into<Owners>> BitAnd<T> for $operand {
            type Output = Owners;

            fn bitand(self, other: T) -> Owners {
                Owners::both(self.into(), other.into())
            }
        }

        impl<T: Into<Owners>> BitOr<T> for $operand {
            type Output = Owners;

            fn bitor(self, other: T) -> Owners {
                Owners::either(self.into(), other.into())
            }
        }

        impl<T: Into<Owners>> Sub<T> for $operand {
            type Output = Owners;

            fn sub(self, other: T) -> Owners {
                Owners::except(self.into(), other.into())
            }
        }

        impl Not for $operand {
            type Output = Owners;

            fn not(self) -> Owners {
                Owners::Not(Box::new(self.into()))
            }
        }
    };
}

operators!(Owners);
operators!(FeatureId);
