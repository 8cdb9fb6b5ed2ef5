//! Containment and splitting for a feature of few solids, with one bit for each.

use smallvec::SmallVec;

use crate::store::{Complex, FeatureKey, SolidKey};
use crate::work::map;

/// Whether nothing of one feature is left without another, and whether more pieces are.
pub(super) type Remainder = (bool, bool);

/// The most solids of a feature, and the most sides of a solid, that this deals with.
const MOST_SOLIDS: usize = u128::BITS as usize;
const MOST_SIDES: usize = 256;

/// By slot, the neighbours of each solid that come before it; none for a solid of many sides.
pub(super) struct Graph(Vec<Option<SmallVec<[SolidKey; 6]>>>);

impl Graph {
    pub fn new(complex: &Complex) -> Self {
        let neighbours = |&slot: &u32| {
            let (key, mut neighbours) = (SolidKey(slot), SmallVec::new());
            complex.solids.get(key).filter(|solid| solid.sides.len() <= MOST_SIDES)?;
            for other in complex.sides_of(key).map(|side| complex.solid_at(side.opposite())) {
                if other < key && other != SolidKey::OUTSIDE && !neighbours.contains(&other) {
                    neighbours.push(other);
                }
            }
            Some(neighbours)
        };
        Self(map(&(0..complex.solids.capacity() as u32).collect::<Vec<_>>(), 400, neighbours))
    }

    /// What is left of `feature`, whose `solids` ascend, without each solid feature that overlaps it.
    pub fn remainders(
        &self,
        complex: &Complex,
        feature: FeatureKey,
        solids: impl Iterator<Item = SolidKey>,
    ) -> Option<SmallVec<[(FeatureKey, Remainder); 8]>> {
        let solids: SmallVec<[SolidKey; 32]> = solids.take(MOST_SOLIDS + 1).collect();
        if solids.is_empty() || solids.len() > MOST_SOLIDS || complex.features[feature].operands.len() > 1 {
            return None;
        }
        let mut links: SmallVec<[u128; 32]> = smallvec::smallvec![0; solids.len()];
        let mut taken: SmallVec<[(FeatureKey, u128); 16]> = SmallVec::new();
        for (index, key) in solids.iter().enumerate() {
            for other in
                self.0[key.0 as usize].as_ref()?.iter().filter_map(|other| solids[..index].binary_search(other).ok())
            {
                links[index] |= 1 << other;
                links[other] |= 1 << index;
            }
            for owner in complex.solids[*key]
                .owners
                .iter()
                .map(|operand| complex.feature_of(*operand))
                .filter(|owner| *owner != feature)
            {
                match taken.iter_mut().find(|entry| entry.0 == owner) {
                    Some(entry) => entry.1 |= 1 << index,
                    None => taken.push((owner, 1 << index)),
                }
            }
        }
        let remainder = |(owner, gone): (FeatureKey, u128)| {
            let left = (u128::MAX >> (MOST_SOLIDS - solids.len())) & !gone;
            let mut pending = left & left.wrapping_neg();
            let mut unreached = left & !pending;
            while pending != 0 && unreached != 0 {
                let next = links[pending.trailing_zeros() as usize] & unreached;
                (pending, unreached) = (pending & (pending - 1) | next, unreached & !next);
            }
            (owner, (left == 0, unreached != 0))
        };
        Some(taken.into_iter().map(remainder).collect())
    }
}
