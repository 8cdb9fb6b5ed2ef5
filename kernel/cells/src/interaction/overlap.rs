//! Finds all the overlaps of a solid feature of few cells at once, with one bit for each solid.
//!
//! The feature's solids are numbered from zero, so that a set of them is `N` machine words. Taking
//! another feature away is then a mask, and a search of what is left takes a few instructions for
//! each solid. A word is indexed as `index / 64 % N`, where the `% N` only spares a bounds check.

use smallvec::SmallVec;

use super::remainder::Remainder;
use super::summary::Summaries;
use crate::store::{CellKey, Complex, Face, FeatureKey, SolidKey};
use crate::work::Groups;

/// What another feature takes from the one in hand.
#[derive(Clone, Copy)]
pub(super) struct Overlap {
    pub other: FeatureKey,
    pub volume: f64,
    /// What is left of the one in hand.
    pub remainder: Remainder,
}

/// For each solid, the solids in lower slots that it has a face with. Some may be listed twice.
pub(super) struct SolidGraph {
    neighbours: Vec<SolidKey>,
    /// By the slot of a solid, where its neighbours begin.
    starts: Vec<u32>,
}

impl SolidGraph {
    pub fn new(complex: &Complex) -> Self {
        // The graph is searched only for features that overlap.
        let mut solids = complex.solids.iter();
        if solids.all(|(_, solid)| solid.owners.len() < 2) {
            return Self {
                neighbours: Vec::new(),
                starts: vec![0; complex.solids.capacity() + 1],
            };
        }
        let runs = complex
            .faces
            .scan(|faces| solid_pairs(faces.slots(), faces.map(|(_, face)| face)));
        let (neighbours, starts) =
            Groups::dense(runs.iter().flatten().copied(), complex.solids.capacity());
        Self { neighbours, starts }
    }

    /// The solid features that overlap `feature`, which is one operand and whose `solids` ascend.
    /// `None` if it has too many solids for this method.
    pub fn overlaps(
        &self,
        complex: &Complex,
        feature: FeatureKey,
        solids: &[CellKey],
        summaries: &Summaries,
    ) -> Option<Vec<Overlap>> {
        debug_assert!(solids.is_sorted());
        match solids.len() {
            1..=64 => Some(self.search::<1>(complex, feature, solids, summaries)),
            65..=128 => Some(self.search::<2>(complex, feature, solids, summaries)),
            129..=MOST_SOLIDS => Some(self.search::<8>(complex, feature, solids, summaries)),
            _ => None,
        }
    }

    fn search<const N: usize>(
        &self,
        complex: &Complex,
        feature: FeatureKey,
        solids: &[CellKey],
        summaries: &Summaries,
    ) -> Vec<Overlap> {
        let mut links = [[[0; N]; 64]; N];
        let links = links.as_flattened_mut();
        self.link(solids, links);
        let mut owners = OwnerSets::<N>::default();
        owners.gather(complex, solids, summaries);

        let own = owners.features.iter().position(|other| *other == feature);
        let all = own.map_or([0; N], |index| owners.owned[index].solids);
        let mut overlaps = Vec::with_capacity(owners.features.len() - 1);
        for (&other, owned) in owners.features.iter().zip(&owners.owned) {
            if other != feature {
                let left = std::array::from_fn(|word| all[word] & !owned.solids[word]);
                overlaps.push(Overlap {
                    other,
                    volume: owned.volume,
                    remainder: remainder(links, left),
                });
            }
        }
        overlaps
    }

    /// Fills `links` with the set of neighbours that each of `solids` has among them.
    #[inline]
    fn link<const N: usize>(&self, solids: &[CellKey], links: &mut [[u64; N]]) {
        // The index of each solid so far, plus one, by the low bits of its slot. Where two collide,
        // the index is searched for.
        const COLLISION: u16 = u16::MAX;
        let mut indices = [0u16; MOST_SOLIDS];
        for (index, solid) in solids.iter().enumerate() {
            let slot = solid.slot() as usize;
            let range = self.starts[slot] as usize..self.starts[slot + 1] as usize;
            for neighbour in &self.neighbours[range] {
                let other = match indices[neighbour.0 as usize % MOST_SOLIDS] {
                    COLLISION => solids.partition_point(|solid| solid.slot() < neighbour.0),
                    entry => usize::from(entry.saturating_sub(1)),
                };
                // The bit is zero if the neighbour is not among the solids. A branch here would
                // often be mispredicted.
                let bit = u64::from(solids[other].slot() == neighbour.0);
                links[index][other / 64 % N] |= bit << (other % 64);
                links[other][index / 64 % N] |= bit << (index % 64);
            }
            let entry = &mut indices[slot % MOST_SOLIDS];
            *entry = if *entry == 0 {
                index as u16 + 1
            } else {
                COLLISION
            };
        }
    }
}

/// The most solids in a set. The links between that many take 32 kB of the stack.
const MOST_SOLIDS: usize = 512;

/// The solids on the two sides of each of at most `limit` faces, as the higher slot and the lower
/// key. The outside is left out.
///
/// The faces between two solids lie close together in memory, so a small table of recent pairs
/// drops most repeats.
fn solid_pairs<'a>(limit: usize, faces: impl Iterator<Item = &'a Face>) -> Vec<(u32, SolidKey)> {
    /// 2⁶⁴ over the golden ratio, which spreads successive numbers over the top bits of a product.
    const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    const HASH_BITS: u32 = 8;
    let mut recent = [0u64; 1 << HASH_BITS];
    let mut pairs = vec![(0, SolidKey::OUTSIDE); limit];
    let mut count = 0;
    for face in faces {
        let [a, b] = face.sides.map(|side| side.solid);
        let (high, low) = (a.max(b), a.min(b));
        let code = u64::from(high.0) << 32 | u64::from(low.0);
        let entry = &mut recent[(code.wrapping_mul(HASH_FACTOR) >> (64 - HASH_BITS)) as usize];
        let is_new = std::mem::replace(entry, code) != code;
        // The pair is always written, and is kept by counting it, so that there is no branch.
        pairs[count] = (high.0, low);
        count += usize::from(is_new & (low != SolidKey::OUTSIDE));
    }
    pairs[..count].to_vec()
}

/// The solids of the feature in hand that some feature owns.
struct Owned<const N: usize> {
    solids: [u64; N],
    volume: f64,
}

/// The features that own solids of the one in hand, itself included, with what each owns.
#[derive(Default)]
struct OwnerSets<const N: usize> {
    features: SmallVec<[FeatureKey; 32]>,
    owned: SmallVec<[Owned<N>; 32]>,
}

impl<const N: usize> OwnerSets<N> {
    #[inline]
    fn gather(&mut self, complex: &Complex, solids: &[CellKey], summaries: &Summaries) {
        // The index at which a feature was last found, by the low bits of its slot.
        let mut hints = [0u8; 128];
        for (index, solid) in solids.iter().enumerate() {
            let solid = &complex.solids[SolidKey(solid.slot())];
            let word = index / 64 % N;
            let bit = 1 << (index % 64);
            for &operand in &solid.owners {
                let feature = summaries.feature_of(operand);
                let hint = &mut hints[feature.0 as usize % hints.len()];
                let found = self.find_or_add(feature, usize::from(*hint));
                *hint = found as u8;
                // Two operands of one feature may both own the solid.
                let owned = &mut self.owned[found];
                if owned.solids[word] & bit == 0 {
                    owned.solids[word] |= bit;
                    owned.volume += solid.volume.max(0.0);
                }
            }
        }
    }

    #[inline]
    fn find_or_add(&mut self, feature: FeatureKey, hint: usize) -> usize {
        if self.features.get(hint) == Some(&feature) {
            return hint;
        }
        if let Some(index) = self.features.iter().position(|other| *other == feature) {
            return index;
        }
        self.features.push(feature);
        self.owned.push(Owned {
            solids: [0; N],
            volume: 0.0,
        });
        self.features.len() - 1
    }
}

/// Takes the lowest member out of a set.
#[inline]
fn pop<const N: usize>(set: &mut [u64; N]) -> Option<usize> {
    let word = set.iter().position(|word| *word != 0)?;
    let member = 64 * word + set[word].trailing_zeros() as usize;
    set[word] &= set[word] - 1;
    Some(member)
}

/// Spreads along the `links` from one of the solids that are `left`. They are split if it does not
/// reach them all.
#[inline]
fn remainder<const N: usize>(links: &[[u64; N]], left: [u64; N]) -> Remainder {
    let mut unreached = left;
    let mut pending = [0; N];
    let mut next = pop(&mut unreached);
    while let Some(solid) = next
        && unreached != [0; N]
    {
        for word in 0..N {
            pending[word] |= links[solid][word] & unreached[word];
            unreached[word] &= !links[solid][word];
        }
        next = pop(&mut pending);
    }
    Remainder {
        is_empty: left == [0; N],
        is_split: unreached != [0; N],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_three_is_split_only_by_its_middle() {
        let links = [[0b010], [0b101], [0b010]];
        assert_eq!(remainder(&links, [0b011]), Remainder::INTACT);
        assert!(remainder(&links, [0b101]).is_split);
        assert!(remainder(&links, [0b000]).is_empty);
    }
}
