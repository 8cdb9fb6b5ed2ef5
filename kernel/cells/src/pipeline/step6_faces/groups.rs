//! Sorts open fins and seeds into groups with one support and one parent, and has each traced.
//!
//! The groups are shared out among the workers by the smallest operand in their supports.

use smallvec::SmallVec;

use super::Seed;
use super::divide::FaceBatch;
use super::tracer::{OpenFin, TracedLoop, Tracer};
use crate::pipeline::pass::KeptChains;
use crate::pipeline::step3_sections::OPERANDS_GRAIN;
use crate::pipeline::{Failure, Halt, Pass};
use crate::store::{Coedge, Complex, Element, FaceKey, Support};
use crate::work::{ChunkedGroups, Groups, distinct};

/// The fins of more edges than this are gathered in parallel.
const EDGES_GRAIN: usize = 1000;

/// Stands for a support, in any order. Two that differ agree once in 2⁶⁴ times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    #[inline]
    pub fn of(support: &[Element]) -> Self {
        let mut sum = 0u64;
        for element in support {
            // Multiplying by large odd numbers and folding the high bits down mixes all the bits.
            let mut bits = u64::from(element.operand.0) << 32 | u64::from(element.local.bits());
            bits = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            bits = (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            sum = sum.wrapping_add(bits ^ bits >> 32);
        }
        Self(sum)
    }
}

/// What the members of a group have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupKey {
    support: Fingerprint,
    parent: FaceKey,
}

impl GroupKey {
    #[inline]
    fn new(support: &[Element], parent: FaceKey) -> Self {
        let support = Fingerprint::of(support);
        Self { support, parent }
    }

    fn of_seed(seed: &Seed) -> Self {
        Self::new(&seed.support, seed.parent)
    }
}

/// Makes faces of the loops of one group. It may leave anything in the list of loops.
type MakeFaces = fn(&Tracer, &mut Vec<TracedLoop>, &mut FaceBatch) -> Result<(), Failure>;

/// Traces every open fin, and hands the loops of each group to `make_faces`. `parent_of` gives the
/// parent for the face that a fin was in.
pub(super) fn trace_all(
    pass: &mut Pass,
    seeds: &[Seed],
    parent_of: &(dyn Fn(FaceKey) -> FaceKey + Sync),
    make_faces: MakeFaces,
) -> Result<Vec<FaceBatch>, Halt> {
    pass.keep_chains();
    pass.tidy_open_edges();
    let (complex, chains) = (pass.complex(), pass.kept_chains());
    let mut fins = open_fins(pass, parent_of)?;
    if !chains.is_empty() {
        fins.push(chains_as_fins(complex, chains));
    }
    let fins = ChunkedGroups::new(fins, complex.operands.capacity());
    let numbered = seeds.iter().map(|seed| {
        let operand = complex.smallest_in(&seed.support);
        (operand.map_or(0, |operand| operand.0), seed)
    });
    let seeds = Groups::new(numbered, complex.operands.capacity());
    let operands = distinct(fins.numbers().chain(seeds.iter().map(|(slot, _)| slot)));

    pass.each(&operands, OPERANDS_GRAIN, |&slot, batch: &mut FaceBatch| {
        let mut fins: SmallVec<[OpenFin; 128]> = fins.get(slot).collect();
        fins.sort_unstable_by_key(|fin| (fin.group, fin.from, fin.coedge));
        let mut seeds = seeds.get(slot).to_vec();
        seeds.sort_by_key(|seed| GroupKey::of_seed(seed));

        let (mut fins, mut seeds) = (&fins[..], &seeds[..]);
        let mut loops = std::mem::take(&mut batch.spare_loops);
        while let Some(group) = take_group(&mut fins, &mut seeds) {
            let support = group.support(complex);
            let tracer = Tracer::new(complex, &support, group.key.parent, chains);
            loops.clear();
            tracer.trace(group.fins, &mut loops)?;
            for seed in group.seeds {
                if let Some(vertex) = seed.vertex {
                    loops.push(TracedLoop::lone(complex, vertex, seed.upper));
                }
            }
            make_faces(&tracer, &mut loops, batch)?;
        }
        batch.spare_loops = loops;
        Ok(())
    })
}

/// The open fins, each with the slot of the smallest operand that covers it.
fn open_fins(
    pass: &Pass,
    parent_of: &(dyn Fn(FaceKey) -> FaceKey + Sync),
) -> Result<Vec<Vec<(u32, OpenFin)>>, Halt> {
    let complex = pass.complex();
    pass.each(pass.open_edges(), EDGES_GRAIN, |&key, open: &mut Vec<_>| {
        let edge = &complex.edges[key];
        let covers = complex.covers_of(edge);
        for fin in edge.fins.iter().filter(|fin| fin.is_open()) {
            let support = covers.of_fin(fin.surface, fin.forward);
            let Some(operand) = complex.smallest_in(&support) else {
                let (point, _) = edge.span.witness();
                let reason = "a face ends at an edge that it does not reach";
                return Err(Failure::new(point, &edge.support, reason));
            };
            let [from, to] = edge.ends_going(fin.forward);
            let open_fin = OpenFin {
                group: GroupKey::new(&support, parent_of(fin.face)),
                from,
                to,
                coedge: Coedge::new(key, fin.forward),
            };
            open.push((operand.0, open_fin));
        }
        Ok(())
    })
}

/// Each kept chain as one fin, which has the chain's ends and its first coedge.
fn chains_as_fins(complex: &Complex, chains: &KeptChains) -> Vec<(u32, OpenFin)> {
    let ends = |coedge: Coedge| complex.edges[coedge.edge()].ends_going(coedge.forward());
    let mut fins = Vec::new();
    for chain in chains.values() {
        let support = &complex.faces[chain.face].support;
        let [from, _] = ends(chain.coedges[0]);
        let [_, to] = ends(chain.coedges[chain.coedges.len() - 1]);
        let fin = OpenFin {
            group: GroupKey::new(support, chain.face),
            from,
            to,
            coedge: chain.coedges[0],
        };
        if let Some(operand) = complex.smallest_in(support) {
            fins.push((operand.0, fin));
        }
    }
    fins
}

/// The fins and seeds with one key. There is at least one of either.
struct Group<'a> {
    key: GroupKey,
    fins: &'a [OpenFin],
    seeds: &'a [&'a Seed],
}

/// Takes the group with the least key off the front of two sorted lists.
fn take_group<'a>(fins: &mut &'a [OpenFin], seeds: &mut &'a [&'a Seed]) -> Option<Group<'a>> {
    let key = match (fins.first(), seeds.first()) {
        (Some(fin), Some(seed)) => fin.group.min(GroupKey::of_seed(seed)),
        (Some(fin), None) => fin.group,
        (None, Some(seed)) => GroupKey::of_seed(seed),
        (None, None) => return None,
    };
    let fin_count = fins.iter().take_while(|fin| fin.group == key).count();
    let has_key = |seed: &&&Seed| GroupKey::of_seed(seed) == key;
    let seed_count = seeds.iter().take_while(has_key).count();
    Some(Group {
        key,
        fins: fins.split_off(..fin_count)?,
        seeds: seeds.split_off(..seed_count)?,
    })
}

impl Group<'_> {
    /// The support that the key's fingerprint stands for.
    fn support(&self, complex: &Complex) -> Support {
        let Some(fin) = self.fins.first() else {
            return self.seeds[0].support.clone();
        };
        let covers = complex.covers_of(&complex.edges[fin.coedge.edge()]);
        for cover in covers.iter() {
            let support = covers.of_fin(cover.surface, fin.coedge.forward());
            if Fingerprint::of(&support) == self.key.support {
                return support;
            }
        }
        unreachable!("a fin's support is among the covers of its edge")
    }
}
