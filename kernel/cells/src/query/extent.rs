//! An order of features by size, so that a question about several is asked near the smallest.

use crate::store::{Complex, FeatureKey};

/// Orders features by dimension, then by size, then by key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Extent {
    pub dim: u8,
    /// Floats that are not negative have the same order as their bits.
    size_bits: u32,
    pub feature: FeatureKey,
}

impl Extent {
    #[inline]
    pub const fn new(dim: u8, size: f32, feature: FeatureKey) -> Self {
        Self {
            dim,
            size_bits: size.to_bits(),
            feature,
        }
    }

    /// The least extent that `feature` could have.
    pub const fn least(feature: FeatureKey) -> Self {
        Self::new(0, 0.0, feature)
    }
}

pub(crate) fn extent(complex: &Complex, feature: FeatureKey) -> Extent {
    let operands = complex.features[feature].operands.iter();
    let size = operands.map(|key| complex.operands[*key].size).sum();
    Extent::new(complex.dim_of(feature), size, feature)
}
