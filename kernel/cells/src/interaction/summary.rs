//! What a survey asks most often of each operand, copied into a table small enough for the cache.

use crate::query::{Extent, extent};
use crate::store::{Complex, FeatureKey, OperandKey};
use crate::work::map;

/// How many operands are worth a thread.
const GRAIN: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// The extent of its feature, which includes the feature's key.
    pub extent: Extent,
    /// Whether it may touch another operand without overlapping it.
    pub grazed: bool,
    /// Whether it is its feature's first operand, and whether its only one.
    pub is_first: bool,
    pub is_only: bool,
}

impl Summary {
    /// The entry for a slot that holds no operand.
    const VACANT: Self = Self {
        extent: Extent::least(FeatureKey(0)),
        grazed: false,
        is_first: false,
        is_only: false,
    };
}

pub(super) struct Summaries {
    /// By the slot of the operand.
    entries: Vec<Summary>,
    /// The first operand of each feature, ascending. In this order features follow each other in
    /// space, and so their cells do in memory.
    pub firsts: Vec<OperandKey>,
}

impl Summaries {
    pub fn new(complex: &Complex) -> Self {
        let slots = 0..complex.operands.capacity() as u32;
        let keys: Vec<OperandKey> = slots.map(OperandKey).collect();
        let mut entries = map(&keys, GRAIN, |key| summarize(complex, *key));
        let mut firsts = Vec::with_capacity(complex.features.len());
        for key in keys {
            let summary = entries[key.0 as usize];
            if !summary.is_first {
                continue;
            }
            firsts.push(key);
            if !summary.is_only {
                for other in &complex.features[summary.extent.feature].operands {
                    entries[other.0 as usize].extent = summary.extent;
                }
            }
        }
        Self { entries, firsts }
    }

    #[inline]
    pub fn of(&self, operand: OperandKey) -> &Summary {
        &self.entries[operand.0 as usize]
    }

    #[inline]
    pub fn feature_of(&self, operand: OperandKey) -> FeatureKey {
        self.of(operand).extent.feature
    }

    pub fn any_grazed(&self) -> bool {
        self.entries.iter().any(|summary| summary.grazed)
    }
}

/// The extent is a sum over the feature's operands, so it is worked out only for the first.
fn summarize(complex: &Complex, key: OperandKey) -> Summary {
    let Some(operand) = complex.operands.get(key) else {
        return Summary::VACANT;
    };
    let siblings = &complex.features[operand.feature].operands;
    let is_first = siblings[0] == key;
    let is_only = siblings.len() == 1;
    let extent = if is_only && operand.solid {
        Extent::new(3, operand.size, operand.feature)
    } else if is_first {
        extent(complex, operand.feature)
    } else {
        Extent::least(operand.feature)
    };
    Summary {
        extent,
        grazed: operand.grazed,
        is_first,
        is_only,
    }
}
