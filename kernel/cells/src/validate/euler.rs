//! The Euler–Poincaré relation, in its form without seams.
//!
//! Take the faces with their edges and vertices, and separate them wherever they meet at a vertex
//! alone. Each cell has its own characteristic: 1 for a vertex, −1 for an edge with ends and 0 for
//! one without, and 2 − 2·genus − loops for a face. Their sum must be b₀ − b₁ + b₂, and each of
//! those Betti numbers is found in a different way:
//!
//! - b₀ by joining faces across edges,
//! - b₁ as the sum of the genera of the shells, which are traced afresh through the radial orders,
//! - b₂ as the number of solids and voids that the model has stored.
//!
//! The stored vertices are not counted, since one of them may be separated into several. Instead,
//! the ends of edges are joined wherever a loop passes from one to the next, and each set of ends
//! is a vertex. A shell has its own copy of an edge for each *wedge*, the space between two
//! successive faces around that edge, and its vertices are sets of ends of wedges.

use super::{Verdict, require};
use crate::store::{Coedge, Complex, FaceKey};
use crate::work::DisjointSets;

pub(super) fn check(complex: &Complex) -> Verdict {
    let components = count_components(complex);
    let handles = count_handles(complex)?;
    // The outside is stored as a solid, but is not enclosed.
    let enclosed = complex.solids.len() as i64 - 1;
    require(
        total_characteristic(complex) == components - handles + enclosed,
        "the cells do not satisfy the Euler–Poincaré relation",
    )
}

/// The two ends of each of some numbered edges or wedges, in sets that are vertices.
struct Ends(DisjointSets);

impl Ends {
    fn new(count: usize) -> Self {
        Self(DisjointSets::new(2 * count))
    }

    /// Joins the end at which a loop leaves one item to that at which it enters the next. Each is
    /// given by its number and its coedge.
    fn join(&mut self, (first, arriving): (u32, Coedge), (second, leaving): (u32, Coedge)) {
        let head = 2 * first + u32::from(arriving.forward());
        let tail = 2 * second + u32::from(!leaving.forward());
        self.0.join(head, tail);
    }

    /// −1 for an item, and 1 for each of its ends that represents its set.
    fn characteristic(&mut self, item: u32) -> i64 {
        let mut sum = -1;
        for end in [2 * item, 2 * item + 1] {
            if self.0.find(end) == end {
                sum += 1;
            }
        }
        sum
    }
}

/// Each coedge of a loop with the one after it.
fn successive(coedges: &[Coedge]) -> impl Iterator<Item = (Coedge, Coedge)> {
    (0..coedges.len()).map(|index| (coedges[index], coedges[(index + 1) % coedges.len()]))
}

fn face_characteristic(complex: &Complex, key: FaceKey) -> i64 {
    let face = &complex.faces[key];
    // Only a torus with nothing but holes in it has a handle.
    let genus = i64::from(complex.surface(face.surface).is_ring() && !face.tally.is_enclosed());
    let loops = complex.loops_of(key);
    let cycles = loops.filter(|key| !complex.loops[*key].coedges.is_empty());
    2 - 2 * genus - cycles.count() as i64
}

/// The sum over the faces, and the edges and vertices on them.
fn total_characteristic(complex: &Complex) -> i64 {
    let mut ends = Ends::new(complex.edges.capacity());
    for (_, record) in complex.loops.iter() {
        for (arriving, leaving) in successive(&record.coedges) {
            ends.join((arriving.edge().0, arriving), (leaving.edge().0, leaving));
        }
    }
    let mut sum = 0;
    for face in complex.faces.keys() {
        sum += face_characteristic(complex, face);
    }
    for (key, edge) in complex.edges.iter() {
        if edge.ends.is_some() && !edge.fins.is_empty() {
            sum += ends.characteristic(key.0);
        }
    }
    sum
}

/// b₀.
fn count_components(complex: &Complex) -> i64 {
    let mut components = DisjointSets::new(complex.faces.capacity());
    let mut count = complex.faces.len() as i64;
    for (_, edge) in complex.edges.iter() {
        for pair in edge.fins.windows(2) {
            if components.join(pair[0].face.0, pair[1].face.0).is_some() {
                count -= 1;
            }
        }
    }
    count
}

/// b₁. A closed, orientable surface with g handles has the characteristic 2 − 2g.
fn count_handles(complex: &Complex) -> Result<i64, &'static str> {
    let mut handles = 0;
    for characteristic in shell_characteristics(complex) {
        require(
            characteristic <= 2 && characteristic % 2 == 0,
            "a shell is not a closed, orientable surface",
        )?;
        handles += 1 - characteristic / 2;
    }
    Ok(handles)
}

fn shell_characteristics(complex: &Complex) -> Vec<i64> {
    // The two sides that bound a wedge are in one shell. Wedges are numbered edge after edge.
    let mut shells = DisjointSets::new(2 * complex.faces.capacity());
    let mut first_wedge = vec![0; complex.edges.capacity()];
    let mut wedge_count = 0;
    for (key, edge) in complex.edges.iter() {
        first_wedge[key.0 as usize] = wedge_count as u32;
        wedge_count += edge.fins.len();
        for index in 0..edge.fins.len() {
            let [a, b] = edge.wedge(index);
            shells.join(a.0, b.0);
        }
    }
    let mut ends = join_wedge_ends(complex, &first_wedge, wedge_count);

    // The sum for each shell is kept under the side that represents it.
    let mut sums = vec![0; 2 * complex.faces.capacity()];
    let mut representatives = Vec::new();
    for face in complex.faces.keys() {
        let own = face_characteristic(complex, face);
        for side in face.sides() {
            let shell = shells.find(side.0);
            sums[shell as usize] += own;
            if shell == side.0 {
                representatives.push(shell as usize);
            }
        }
    }
    for (key, edge) in complex.edges.iter() {
        if edge.ends.is_none() {
            continue;
        }
        for index in 0..edge.fins.len() {
            let [side, _] = edge.wedge(index);
            let wedge = first_wedge[key.0 as usize] + index as u32;
            sums[shells.find(side.0) as usize] += ends.characteristic(wedge);
        }
    }
    representatives.iter().map(|shell| sums[*shell]).collect()
}

/// The vertices of all shells. `first_wedge` has the number of each edge's first wedge, by slot.
fn join_wedge_ends(complex: &Complex, first_wedge: &[u32], wedge_count: usize) -> Ends {
    let mut ends = Ends::new(wedge_count);
    for (_, record) in complex.loops.iter() {
        for side in record.face.sides() {
            let wedge = |coedge: Coedge| {
                let (_, index) = complex.wedge_of(side, coedge);
                first_wedge[coedge.edge().0 as usize] + index as u32
            };
            for (arriving, leaving) in successive(&record.coedges) {
                ends.join((wedge(arriving), arriving), (wedge(leaving), leaving));
            }
        }
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Feature, Model, Shape};

    #[test]
    fn a_torus_beside_a_cube_has_two_components_and_two_shells_with_a_handle() {
        let torus = Feature::add("torus", Shape::torus(5.0, 1.0));
        let cube = Feature::add("cube", Shape::cuboid(1.0, 1.0, 1.0));
        let complex = Model::build([torus, cube]).unwrap().complex;
        let mut shells = shell_characteristics(&complex);
        shells.sort_unstable();
        assert_eq!(shells, [0, 0, 2, 2]);
        assert_eq!(count_components(&complex), 2);
        assert_eq!(total_characteristic(&complex), 2);
    }
}
