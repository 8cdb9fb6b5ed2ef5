//! The Euler–Poincaré relation, in its form without seams.
//!
//! Take the faces with their edges and vertices, and part them wherever they meet at a vertex alone.
//! Each cell has its own characteristic: 1 for a vertex, −1 for an edge with ends and 0 for one without,
//! and 2 − 2·genus − loops for a face. Their sum must be b₀ − b₁ + b₂, each found in another way:
//!
//! - b₀ by joining faces across edges,
//! - b₁ as the sum of the genera of the shells, which are traced afresh through the radial orders,
//! - b₂ as the number of solids and voids that the model has stored.

use super::{Check, Verdict, require};
use crate::store::{Complex, EdgeKey, FaceKey};
use crate::work::Sets;

fn characteristic(complex: &Complex, key: FaceKey) -> i64 {
    let face = &complex.faces[key];
    let handles = i64::from(complex.surface(face.surface).is_ring() && !face.tally.is_enclosed());
    2 - 2 * handles
        - complex
            .loops_of(key)
            .filter(|ring| !complex.loops[*ring].coedges.is_empty())
            .count() as i64
}

pub(super) fn relation(complex: &Complex) -> Verdict {
    // Wedges are numbered edge after edge, and each has a node for its two ends, as has each edge.
    let mut first_wedge = vec![0; complex.edges.capacity()];
    let mut wedges = 0;
    let (mut pieces, mut shells) = (
        Sets::new(complex.faces.capacity()),
        Sets::new(2 * complex.faces.capacity()),
    );
    for (key, edge) in complex.edges.iter() {
        first_wedge[key.0 as usize] = wedges;
        wedges += edge.fins.len() as u32;
        for [a, b] in (0..edge.fins.len()).map(|index| edge.wedge(index)) {
            pieces.join(a.face().0, b.face().0);
            shells.join(a.0, b.0);
        }
    }
    let (mut corners, mut fans) = (
        Sets::new(2 * complex.edges.capacity()),
        Sets::new(2 * wedges as usize),
    );
    for (_, ring) in complex.loops.iter() {
        for (&arriving, &leaving) in ring.coedges.iter().zip(ring.coedges.iter().cycle().skip(1)) {
            let ends = [
                (arriving, arriving.forward()),
                (leaving, !leaving.forward()),
            ];
            let [a, b] = ends.map(|(run, last)| 2 * run.edge().0 + u32::from(last));
            corners.join(a, b);
            for side in ring.face.sides() {
                let [a, b] = ends.map(|(run, last)| {
                    2 * (first_wedge[run.edge().0 as usize] + complex.wedge_of(side, run).1 as u32)
                        + u32::from(last)
                });
                fans.join(a, b);
            }
        }
    }

    let (mut sum, mut of_shell) = (0, vec![0; 2 * complex.faces.capacity()]);
    for face in complex.faces.keys() {
        let own = characteristic(complex, face);
        sum += own;
        face.sides()
            .into_iter()
            .for_each(|side| of_shell[shells.find(side.0) as usize] += own);
    }
    for (EdgeKey(slot), edge) in complex
        .edges
        .iter()
        .filter(|(_, edge)| edge.ends.is_some() && !edge.fins.is_empty())
    {
        // An edge counts −1, and each of its ends 1 if it is the one that stands for its vertex.
        let counted = |sets: &mut Sets, first: u32| {
            [2 * first, 2 * first + 1]
                .into_iter()
                .filter(|end| sets.find(*end) == *end)
                .count() as i64
                - 1
        };
        sum += counted(&mut corners, slot);
        for index in 0..edge.fins.len() {
            of_shell[shells.find(edge.wedge(index)[0].0) as usize] +=
                counted(&mut fans, first_wedge[slot as usize] + index as u32);
        }
    }
    let mut handles = 0;
    for side in complex
        .faces
        .keys()
        .flat_map(FaceKey::sides)
        .filter(|side| shells.find(side.0) == side.0)
    {
        let own = of_shell[side.0 as usize];
        require(
            own <= 2 && own % 2 == 0,
            Check::Euler,
            "a shell is not a closed, orientable surface",
        )?;
        handles += 1 - own / 2;
    }
    let components = complex
        .faces
        .keys()
        .filter(|face| pieces.find(face.0) == face.0)
        .count() as i64;
    require(
        sum == components - handles + (complex.solids.len() as i64 - 1),
        Check::Euler,
        "the cells do not satisfy the Euler–Poincaré relation",
    )
}
