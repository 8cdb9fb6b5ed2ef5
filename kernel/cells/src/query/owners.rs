//! Conditions on a cell's owners.

use std::ops::{BitAnd, BitOr, Not, Sub};

use crate::FeatureId;

/// A condition on a cell's owners. Combine them, and feature ids, with `&`, `|`, `-` and `!`.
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

    fn both(self, other: Self) -> Self {
        let mut conditions = if let Self::All(conditions) = self {
            conditions
        } else {
            vec![self]
        };
        conditions.push(other);
        Self::All(conditions)
    }

    fn either(self, other: Self) -> Self {
        let mut conditions = if let Self::Any(conditions) = self {
            conditions
        } else {
            vec![self]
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

macro_rules! operators {
    ($($operand:ty),*) => {$(
        operators!($operand: BitAnd bitand both, BitOr bitor either, Sub sub except);

        impl Not for $operand {
            type Output = Owners;

            fn not(self) -> Owners {
                Owners::Not(Box::new(self.into()))
            }
        }
    )*};
    ($operand:ty: $($operator:ident $method:ident $combine:ident),*) => {$(
        impl<T: Into<Owners>> $operator<T> for $operand {
            type Output = Owners;

            fn $method(self, other: T) -> Owners {
                Owners::$combine(self.into(), other.into())
            }
        }
    )*};
}

operators!(Owners, FeatureId);
