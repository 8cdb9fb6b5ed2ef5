//! Merges candidates that are within tolerance of each other, and keeps the most accurate.
//!
//! A candidate is dropped if a more accurate point is within its reach and lies on everything that it
//! was found on. So a tangent contact, which is vague along its curve, is merged into the operand's
//! vertex or the clean crossing that it belongs to. An old vertex is never dropped.
//!
//! To find the neighbours, all points are sorted by their height along a skew direction. Points that
//! are close have close heights, and no row or layer of a designed model has one height.

use locule_geometry::{Point, SKEW};
use rayon::prelude::*;

use crate::pipeline::step3_sections::{Candidate, OperandSections};
use crate::store::{Complex, Element, VertexKey, element_of};
use crate::work::map_chunks;

/// More points than this are sorted and compared in parallel.
const POINTS_GRAIN: usize = 2000;

/// Tolerances. Points this close are the same without a look at what they lie on.
const SURELY_SAME: f64 = 0.01;

/// Heights are compared with this much room, for their own rounding.
const HEIGHT_MARGIN: f64 = 1.01;

/// A candidate or an old vertex.
#[derive(Clone, Copy)]
struct Entry<'a> {
    height: f64,
    point: &'a Point,
    candidate: Option<&'a Candidate>,
    /// Its number: the old vertices come first, and then the candidates in their order.
    index: u32,
}

impl Entry<'_> {
    /// The elements that it is known to be on.
    fn on<'c>(&'c self, complex: &'c Complex, old: &[VertexKey]) -> &'c [Element] {
        match self.candidate {
            Some(candidate) => &candidate.on,
            None => &complex.vertices[old[self.index as usize]].support,
        }
    }

    /// Less is more accurate. An old vertex comes before any candidate, and the number breaks ties.
    fn inaccuracy(&self) -> (f32, u32) {
        let spread = self.candidate.map_or(-1.0, |candidate| candidate.spread);
        (spread, self.index)
    }
}

/// For each candidate of each operand, in order, whether it becomes a vertex.
pub(super) fn choose_representatives(
    complex: &Complex,
    old: &[VertexKey],
    sections: &[OperandSections],
) -> Vec<bool> {
    let entries = sorted_entries(complex, old, sections);
    let places: Vec<u32> = (0..entries.len() as u32).collect();
    let dropped = map_chunks(&places, POINTS_GRAIN, |places| {
        let mut dropped = Vec::new();
        for &place in places {
            if has_better_neighbour(complex, old, &entries, place as usize) {
                dropped.push(entries[place as usize].index);
            }
        }
        dropped
    });
    let mut is_kept = vec![true; entries.len() - old.len()];
    for &index in dropped.iter().flatten() {
        is_kept[index as usize - old.len()] = false;
    }
    is_kept
}

fn sorted_entries<'a>(
    complex: &'a Complex,
    old: &[VertexKey],
    sections: &'a [OperandSections],
) -> Vec<Entry<'a>> {
    let count: usize = sections.iter().map(|found| found.candidates.len()).sum();
    let mut entries: Vec<Entry> = Vec::with_capacity(old.len() + count);
    let mut add = |point: &'a Point, candidate: Option<&'a Candidate>| {
        entries.push(Entry {
            height: point.coords.dot(&SKEW),
            point,
            candidate,
            index: entries.len() as u32,
        });
    };
    for &key in old {
        add(&complex.vertices[key].point, None);
    }
    for found in sections {
        for candidate in &found.candidates {
            add(&candidate.point, Some(candidate));
        }
    }
    let order = |a: &Entry, b: &Entry| a.height.total_cmp(&b.height).then(a.index.cmp(&b.index));
    if entries.len() > POINTS_GRAIN {
        entries.par_sort_unstable_by(order);
    } else {
        entries.sort_unstable_by(order);
    }
    entries
}

/// Whether the entry at `place` is a candidate that a more accurate point stands for.
fn has_better_neighbour(
    complex: &Complex,
    old: &[VertexKey],
    entries: &[Entry],
    place: usize,
) -> bool {
    let entry = &entries[place];
    let Some(candidate) = entry.candidate else {
        return false;
    };
    let tolerance = complex.tolerance_at(candidate.level);
    let reach = tolerance + f64::from(candidate.spread);
    let is_level = |other: &&Entry| (other.height - entry.height).abs() <= HEIGHT_MARGIN * reach;
    let is_better = |other: &Entry| {
        let distance = (other.point - entry.point).norm();
        if distance > reach || other.inaccuracy() >= entry.inaccuracy() {
            return false;
        }
        if candidate.level.import > 0 {
            return stands_for(complex, other.point, other.on(complex, old), candidate);
        }
        distance <= SURELY_SAME * tolerance || lies_on_all(complex, other.point, candidate)
    };
    let mut below = entries[..place].iter().rev().take_while(is_level);
    let mut above = entries[place + 1..].iter().take_while(is_level);
    below.any(is_better) || above.any(is_better)
}

/// Whether a `point` that is known to be `on` some elements can take the place of a `candidate` on
/// an imported operand. Two elements of one operand stay apart however near they are, unless one bounds the other.
fn stands_for(complex: &Complex, point: &Point, on: &[Element], candidate: &Candidate) -> bool {
    candidate.on.iter().all(|&element| {
        if element_of(on, element.operand).is_some() {
            return complex.is_on(on, element);
        }
        let found = complex.element_at(element.operand, point, candidate.level);
        found.is_some_and(|found| complex.is_on(&[found], element))
    })
}

/// Whether `point` is in the closure of each element that `candidate` was found on.
fn lies_on_all(complex: &Complex, point: &Point, candidate: &Candidate) -> bool {
    let lies_on = |element: &Element| {
        let found = complex.element_at(element.operand, point, candidate.level);
        found.is_some_and(|found| complex.is_on(&[found], *element))
    };
    candidate.on.iter().all(lies_on)
}
