//! Classifies every pair at once. The cells are read in the order in which they are stored, and what is
//! asked often of an operand is first copied to a small table, since the time is that of reaching memory.

use super::classify::{Pair, pairs_of};
use super::graph::Graph;
use super::touch::{Findings, Touch};
use crate::store::{CellKey, Complex, FeatureKey, OperandKey};
use crate::work::{Filed, Groups, map};

#[derive(Clone, Copy)]
pub(super) struct Brief {
    /// The feature's [extent](Complex::extent), which ends in its key.
    pub extent: (u8, u32, FeatureKey),
    pub grazed: bool,
    /// Whether it is the feature's first operand, and whether its only one.
    first: bool,
    pub only: bool,
}

fn brief(complex: &Complex, key: OperandKey) -> Brief {
    let Some(operand) = complex.operands.get(key) else {
        return Brief {
            extent: (0, 0, FeatureKey(0)),
            grazed: false,
            first: false,
            only: false,
        };
    };
    let all = &complex.features[operand.feature].operands;
    let extent = match all.len() {
        1 if operand.solid => (3, operand.size.to_bits(), operand.feature),
        // The others take it from the first.
        _ if all[0] != key => (0, 0, operand.feature),
        _ => complex.extent(operand.feature),
    };
    Brief {
        extent,
        grazed: operand.grazed,
        first: all[0] == key,
        only: all.len() == 1,
    }
}

/// For each feature, in descending dimension: its solids, or all its cells if it is not a solid; and its touches.
fn gather(complex: &Complex, briefs: &[Brief]) -> ((Vec<CellKey>, Vec<u32>), Filed<Touch>) {
    let mut runs = complex.solids.scan(|run| {
        let mut entries = Vec::with_capacity(3 * run.slots());
        for (key, solid) in run {
            entries.extend(
                solid
                    .owners
                    .iter()
                    .map(|owner| (briefs[owner.0 as usize].extent.2.0, CellKey::Solid(key))),
            );
        }
        entries
    });
    let mut touches = Vec::new();
    macro_rules! gather {
        ($arena:ident, $cell:path) => {
            for found in complex.$arena.scan(|run| {
                Findings::of(
                    complex,
                    briefs,
                    run.map(|(key, record)| ($cell(key), &record.support[..])),
                )
            }) {
                runs.push(found.cells);
                touches.push(found.touches);
            }
        };
    }
    if briefs.iter().any(|brief| brief.grazed) {
        gather!(faces, CellKey::Face);
        gather!(edges, CellKey::Edge);
        gather!(vertices, CellKey::Vertex);
    }
    (
        Groups::dense(runs.iter().flatten().copied(), complex.features.capacity()),
        Filed::new(touches, complex.features.capacity()),
    )
}

/// The pairs filed under each feature, by slot.
pub(super) fn all(complex: &Complex) -> Vec<Vec<Pair>> {
    let operands: Vec<OperandKey> = (0..complex.operands.capacity() as u32)
        .map(OperandKey)
        .collect();
    let mut briefs = map(&operands, 2000, |key| brief(complex, *key));
    // In the order of their operands, features follow each other in space and so in memory.
    let firsts: Vec<OperandKey> = operands
        .into_iter()
        .filter(|key| briefs[key.0 as usize].first)
        .collect();
    let mut places = vec![0; complex.features.capacity()];
    for (place, first) in (0u32..).zip(&firsts) {
        let Brief { extent, only, .. } = briefs[first.0 as usize];
        places[extent.2.0 as usize] = place;
        if !only {
            complex.features[extent.2]
                .operands
                .iter()
                .for_each(|key| briefs[key.0 as usize].extent = extent);
        }
    }
    let (graph, ((cells, starts), touches)) = match complex.faces.len() {
        ..2000 => (Graph::new(complex), gather(complex, &briefs)),
        _ => rayon::join(|| Graph::new(complex), || gather(complex, &briefs)),
    };
    let feature_of = |operand: OperandKey| briefs[operand.0 as usize].extent.2;
    let cells = |feature: FeatureKey| {
        &cells[starts[feature.0 as usize] as usize..starts[feature.0 as usize + 1] as usize]
    };
    let overlaps = map(&firsts, 64, |first| {
        let Brief {
            extent: (dim, _, feature),
            only,
            ..
        } = briefs[first.0 as usize];
        (only && dim == 3).then(|| graph.overlaps(complex, feature, cells(feature), &briefs))?
    });
    let known = |feature: FeatureKey| {
        let place = places[feature.0 as usize] as usize;
        Some((firsts[place], overlaps[place].as_deref()?))
    };
    let classify = |first: &OperandKey| {
        let own = briefs[first.0 as usize].extent;
        let partner = |operand: OperandKey| {
            let other = briefs[operand.0 as usize].extent;
            (own < other).then_some(other.2)
        };
        pairs_of(
            complex,
            own.2,
            cells(own.2),
            touches.get(own.2.0),
            partner,
            known,
        )
    };
    let mut filed = vec![Vec::new(); places.len()];
    for (first, pairs) in firsts.iter().zip(map(&firsts, 32, classify)) {
        filed[feature_of(*first).0 as usize] = pairs;
    }
    filed
}
