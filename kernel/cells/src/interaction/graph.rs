//! Containment and splitting for a feature of few solids, with one bit for each.

use smallvec::SmallVec;

use super::survey::Brief;
use crate::store::{CellKey, Complex, FeatureKey, SolidKey};
use crate::work::Groups;

/// Whether nothing of one feature is left without another, and whether more pieces are.
pub(super) type Remainder = (bool, bool);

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
        if complex
            .solids
            .iter()
            .all(|(_, solid)| solid.owners.len() < 2)
        {
            return Self {
                neighbours: Vec::new(),
                starts: vec![0; complex.solids.capacity() + 1],
            };
        }
        let runs = complex.faces.scan(|faces| {
            // The faces between two solids lie close together in memory, so a small table drops most repeats.
            let (mut pairs, mut count, mut recent) =
                (vec![(0, SolidKey::OUTSIDE); faces.slots()], 0, [0u64; 256]);
            for [a, b] in faces.map(|(_, face)| face.sides.map(|side| side.solid)) {
                let code = u64::from(a.0.max(b.0)) << 32 | u64::from(a.0.min(b.0));
                let seen = &mut recent[(code.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
                pairs[count] = (a.0.max(b.0), a.min(b));
                count += usize::from(
                    (std::mem::replace(seen, code) != code) & (a.min(b) != SolidKey::OUTSIDE),
                );
            }
            pairs[..count].to_vec()
        });
        let (neighbours, starts) =
            Groups::dense(runs.iter().flatten().copied(), complex.solids.capacity());
        Self { neighbours, starts }
    }

    /// The solid features that overlap `feature`, which is one operand and whose `solids` ascend.
    pub fn overlaps(
        &self,
        complex: &Complex,
        feature: FeatureKey,
        solids: &[CellKey],
        briefs: &[Brief],
    ) -> Option<Vec<Overlap>> {
        match solids.len() {
            1..=64 => Some(self.search::<1>(complex, feature, solids, briefs)),
            65..=128 => Some(self.search::<2>(complex, feature, solids, briefs)),
            129..=512 => Some(self.search::<8>(complex, feature, solids, briefs)),
            _ => None,
        }
    }

    /// With sets of `N` words.
    fn search<const N: usize>(
        &self,
        complex: &Complex,
        feature: FeatureKey,
        solids: &[CellKey],
        briefs: &[Brief],
    ) -> Vec<Overlap> {
        let mut links = [[[0u64; N]; 64]; N];
        let links = links.as_flattened_mut();
        let (mut others, mut taken) = (
            SmallVec::<[FeatureKey; 32]>::new(),
            SmallVec::<[(f64, [u64; N]); 32]>::new(),
        );
        // Where a solid or a feature was last put, by the low bits of its slot. Two that collide are searched for.
        const SHARED: u16 = u16::MAX;
        let (mut places, mut hints) = ([0u16; 512], [0u8; 128]);
        for (index, slot) in solids.iter().map(|solid| solid.slot() as usize).enumerate() {
            for other in
                &self.neighbours[self.starts[slot] as usize..self.starts[slot + 1] as usize]
            {
                let place = match places[other.0 as usize % 512] {
                    SHARED => solids.partition_point(|solid| solid.slot() < other.0),
                    place => usize::from(place.saturating_sub(1)),
                };
                let joined = u64::from(solids[place].slot() == other.0);
                links[index][place / 64 % N] |= joined << (place % 64);
                links[place][index / 64 % N] |= joined << (index % 64);
            }
            places[slot % 512] = if places[slot % 512] == 0 {
                index as u16 + 1
            } else {
                SHARED
            };
            let (solid, word, bit) = (
                &complex.solids[SolidKey(slot as u32)],
                index / 64 % N,
                1 << (index % 64),
            );
            for owner in solid
                .owners
                .iter()
                .map(|operand| briefs[operand.0 as usize].extent.2)
            {
                let hint = &mut hints[owner.0 as usize % 128];
                let known =
                    Some(usize::from(*hint)).filter(|place| others.get(*place) == Some(&owner));
                let place = known
                    .or_else(|| others.iter().position(|other| *other == owner))
                    .unwrap_or_else(|| {
                        others.push(owner);
                        taken.push((0.0, [0; N]));
                        others.len() - 1
                    });
                let (volume, gone) = &mut taken[place];
                // Two operands of one feature may both own it.
                *volume += if gone[word] & bit == 0 {
                    solid.volume.max(0.0)
                } else {
                    0.0
                };
                (gone[word], *hint) = (gone[word] | bit, place as u8);
            }
        }
        let all = others
            .iter()
            .position(|other| *other == feature)
            .map_or([0; N], |own| taken[own].1);
        let overlap = |(&other, &(volume, gone)): (&FeatureKey, &(f64, [u64; N]))| Overlap {
            other,
            volume,
            remainder: remainder(links, std::array::from_fn(|word| all[word] & !gone[word])),
        };
        let mut overlaps = Vec::with_capacity(others.len() - 1);
        overlaps.extend(
            others
                .iter()
                .zip(&taken)
                .filter(|entry| *entry.0 != feature)
                .map(overlap),
        );
        overlaps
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

/// Spreads along the `links` from one of the solids that are `left`.
#[inline]
fn remainder<const N: usize>(links: &[[u64; N]], mut left: [u64; N]) -> Remainder {
    let (mut pending, mut next) = ([0; N], pop(&mut left));
    let is_empty = next.is_none();
    while let Some(solid) = next.filter(|_| left != [0; N]) {
        for word in 0..N {
            pending[word] |= links[solid][word] & left[word];
            left[word] &= !links[solid][word];
        }
        next = pop(&mut pending);
    }
    (is_empty, left != [0; N])
}
