//! Turns candidates into vertices.
//!
//! This decides, once, which candidates are one point and what each point lies on. Later steps find
//! the vertices of a curve by their supports, and do not measure that again.
//!
//! Changes: adds vertices, and adds fresh elements to the supports of old ones.

mod cluster;
mod supports;
#[cfg(test)]
mod tests;

use locule_geometry::Bounds;
use locule_geometry::tolerance::{NEAR_MISS, ROUNDING};

use self::supports::NewVertices;
use super::step3_sections::{Candidate, OperandSections};
use super::{Halt, Pass, Scope};
use crate::store::{Complex, Element, VertexKey};
use crate::work::map_chunks;

/// The candidates of more operands than this are searched for near misses in parallel.
const NEAR_MISS_GRAIN: usize = 100;

/// The vertices that lie on a fresh operand.
pub(super) struct Touched {
    /// The old ones first.
    pub all: Vec<VertexKey>,
    /// Those that are no clean crossing, where operands may only touch.
    pub contacts: Vec<VertexKey>,
}

/// Uses up the candidates of `sections`.
pub(super) fn run(
    pass: &mut Pass,
    scope: &Scope,
    sections: &mut [OperandSections],
) -> Result<Touched, Halt> {
    let old = pass.complex().vertices_near(&scope.windows);
    // One point is found once for each set of elements through it, a little apart each time.
    let is_kept = cluster::choose_representatives(pass.complex(), &old, sections);
    let new = supports::of_candidates(pass, sections, &is_kept)?;
    let gained = supports::gained_by_old(pass, scope, &old)?;
    suspect_near_misses(pass, sections);
    for found in sections {
        found.candidates = Vec::new();
    }
    Ok(commit(pass, gained, new))
}

fn suspect_near_misses(pass: &mut Pass, sections: &[OperandSections]) {
    let complex = pass.complex();
    let chunks = map_chunks(sections, NEAR_MISS_GRAIN, |chunk| {
        let mut places = Vec::new();
        for found in chunk {
            for candidate in &found.candidates {
                if is_near_miss(complex, candidate) {
                    places.push(Bounds::at(candidate.point));
                }
            }
        }
        places
    });
    for place in chunks.concat() {
        pass.suspect(place);
    }
}

/// Whether a candidate is farther from one of its faces than rounding explains. The tolerance has
/// then closed a gap, which another decision nearby may have left open.
fn is_near_miss(complex: &Complex, candidate: &Candidate) -> bool {
    let noise = NEAR_MISS * complex.tolerance_at(candidate.level)
        + ROUNDING * candidate.point.coords.amax();
    candidate.on.iter().any(|&element| {
        element.dim() == 2 && complex.surface_of(element).distance(&candidate.point).abs() > noise
    })
}

fn commit(pass: &mut Pass, gained: Vec<(VertexKey, Element)>, new: Vec<NewVertices>) -> Touched {
    let mut all = Vec::new();
    for (key, element) in gained {
        pass.add_to_support(key, element);
        all.push(key);
    }
    all.dedup();
    let mut contacts = all.clone();

    let (mut chunks, mut is_contact) = (Vec::with_capacity(new.len()), Vec::new());
    for mut chunk in new {
        chunks.push(chunk.vertices);
        is_contact.append(&mut chunk.is_contact);
    }
    let keys = pass.add_vertices(chunks);
    for (&key, is_contact) in keys.iter().zip(is_contact) {
        if is_contact {
            contacts.push(key);
        }
    }
    all.extend(keys);
    Touched { all, contacts }
}
