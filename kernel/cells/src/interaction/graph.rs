//! Containment and splitting for a feature of few solids, with one bit for each.

use smallvec::SmallVec;

use crate::store::{Complex, FeatureKey, OperandKey, SolidKey};
use crate::work::Groups;

/// Whether nothing of one feature is left without another, and whether more pieces are.
pub(super) type Remainder = (bool, bool);

/// The most solids of a feature that this deals with.
const MOST_SOLIDS: usize = u128::BITS as usize;

/// What another feature takes from the one in hand.
#[derive(Clone, Copy)]
pub(super) struct Overlap {
    pub other: FeatureKey,
    pub volume: f64,
    pub remainder: Remainder,
}

/// For each solid, the neighbours that come before it and may share an owner with it.
pub(super) struct Graph {
    neighbours: Vec<SolidKey>,
    /// By slot, where its neighbours begin.
    starts: Vec<u32>,
}

impl Graph {
    pub fn new(complex: &Complex) -> Self {
        if complex.solids.iter().all(|(_, solid)| solid.owners.len() < 2) {
            return Self { neighbours: Vec::new(), starts: vec![0; complex.solids.capacity() + 1] };
        }
        let runs = complex.faces.scan(|faces| {
            // The faces between two solids lie close together in memory, so a small table drops most repeats.
            let (mut pairs, mut count, mut recent) = (vec![(0, SolidKey::OUTSIDE); faces.slots()], 0, [0u64; 256]);
            for [a, b] in faces.map(|(_, face)| face.sides.map(|side| side.solid)) {
                let code = u64::from(a.0.max(b.0)) << 32 | u64::from(a.0.min(b.0));
                let seen = &mut recent[(code.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
                pairs[count] = (a.0.max(b.0), a.min(b));
                count += usize::from((std::mem::replace(seen, code) != code) & (a.min(b) != SolidKey::OUTSIDE));
            }
            pairs[..count].to_vec()
        });
        let (neighbours, starts) = Groups::dense(runs.iter().flatten().copied(), complex.solids.capacity());
        Self { neighbours, starts }
    }

    /// The solid features that overlap `feature`, which is one operand and whose `solids` ascend.
    pub fn overlaps(
        &self,
        complex: &Complex,
        feature: FeatureKey,
        solids: impl Iterator<Item = SolidKey>,
        feature_of: impl Fn(OperandKey) -> FeatureKey,
    ) -> Option<Vec<Overlap>> {
        let solids: SmallVec<[SolidKey; 64]> = solids.take(MOST_SOLIDS + 1).collect();
        if solids.is_empty() || solids.len() > MOST_SOLIDS {
            return None;
        }
        let mut links: SmallVec<[u128; 64]> = smallvec::smallvec![0; solids.len()];
        let mut taken: SmallVec<[(FeatureKey, f64, u128); 24]> = SmallVec::new();
        // The place of each solid so far, by the low bits of its slot. Two that collide are searched for.
        const SHARED: u8 = u8::MAX;
        let mut places = [0u8; 512];
        for (index, key) in solids.iter().enumerate() {
            let (slot, solid) = (key.0 as usize, &complex.solids[*key]);
            for other in &self.neighbours[self.starts[slot] as usize..self.starts[slot + 1] as usize] {
                let place = match places[other.0 as usize % 512] {
                    0 => continue,
                    SHARED => solids.partition_point(|key| key < other),
                    place => usize::from(place - 1),
                };
                let joined = u128::from(solids[place] == *other);
                links[index] |= joined << place;
                links[place] |= joined << index;
            }
            places[slot % 512] = if places[slot % 512] == 0 { index as u8 + 1 } else { SHARED };
            let (bit, volume) = (1 << index, solid.volume.max(0.0));
            for owner in solid.owners.iter().map(|operand| feature_of(*operand)).filter(|owner| *owner != feature) {
                match taken.iter_mut().find(|entry| entry.0 == owner) {
                    Some(entry) if entry.2 & bit == 0 => (entry.1, entry.2) = (entry.1 + volume, entry.2 | bit),
                    Some(_) => {}
                    None => taken.push((owner, volume, bit)),
                }
            }
        }
        let overlap = |&(other, volume, gone): &(FeatureKey, f64, u128)| {
            let left = (u128::MAX >> (MOST_SOLIDS - solids.len())) & !gone;
            let mut pending = left & left.wrapping_neg();
            let mut unreached = left & !pending;
            while pending != 0 && unreached != 0 {
                let next = links[pending.trailing_zeros() as usize] & unreached;
                (pending, unreached) = (pending & (pending - 1) | next, unreached & !next);
            }
            Overlap { other, volume, remainder: (left == 0, unreached != 0) }
        };
        Some(taken.iter().map(overlap).collect())
    }
}
