//! Orients the faces of shells so that neighbours agree about which side is outside.
//!
//! Two faces agree along an edge if their loops run along it in opposite directions. Fixing one
//! face therefore fixes every face that can be reached from it across edges. This is topology
//! alone: it leaves two choices for each shell, and the caller picks one, by the sign of the
//! enclosed volume or by a majority of the faces.

/// The number of an edge, and whether a loop runs along it forward.
pub(crate) type EdgeUse = (usize, bool);

/// Why a shell is not a closed, orientable manifold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShellFault {
    /// No choice of faces to turn makes all neighbours agree.
    NonOrientable,
    /// An edge is used `uses` times, which is not twice. It is the one at `index` among the edges
    /// of `face`.
    UnpairedEdge {
        face: usize,
        index: usize,
        uses: usize,
    },
}

/// Faces that are connected across edges which are used exactly twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shell {
    /// Its faces. The first has the lowest number, and is never turned.
    pub faces: Vec<usize>,
    pub is_orientable: bool,
    /// The first fault that the search met.
    pub fault: Option<ShellFault>,
}

/// The result of [`orient_shells`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Orientation {
    /// For each face, whether it must be turned to agree with the first face of its shell. This
    /// means nothing in a shell that is not orientable.
    pub turned: Vec<bool>,
    /// In the order of their first faces.
    pub shells: Vec<Shell>,
}

/// For each edge, the faces that use it, and whether each does so forward.
pub(crate) fn uses_by_edge(faces: &[&[EdgeUse]], edge_count: usize) -> Vec<Vec<(usize, bool)>> {
    let mut uses = vec![Vec::new(); edge_count];
    for (face, edges) in faces.iter().enumerate() {
        for &(edge, forward) in *edges {
            uses[edge].push((face, forward));
        }
    }
    uses
}

/// Groups `faces` into shells, and orients each shell like its first face. A face is given as the
/// edges of all its loops, whose numbers are below `edge_count`. Takes linear time.
pub(crate) fn orient_shells(faces: &[&[EdgeUse]], edge_count: usize) -> Orientation {
    let uses = uses_by_edge(faces, edge_count);
    let mut turned = vec![None; faces.len()];
    let mut shells = Vec::new();
    for first in 0..faces.len() {
        if turned[first].is_none() {
            shells.push(search_shell(first, faces, &uses, &mut turned));
        }
    }
    Orientation {
        turned: turned.iter().map(|turn| *turn == Some(true)).collect(),
        shells,
    }
}

/// Searches depth first from the face `first`, and records in `turned` each face that it reaches.
fn search_shell(
    first: usize,
    faces: &[&[EdgeUse]],
    uses: &[Vec<(usize, bool)>],
    turned: &mut [Option<bool>],
) -> Shell {
    let mut shell = Shell {
        faces: Vec::new(),
        is_orientable: true,
        fault: None,
    };
    let mut pending = vec![(first, false)];
    while let Some((face, turn)) = pending.pop() {
        if let Some(decided) = turned[face] {
            if decided != turn {
                shell.is_orientable = false;
                shell.fault.get_or_insert(ShellFault::NonOrientable);
            }
            continue;
        }
        turned[face] = Some(turn);
        shell.faces.push(face);
        for (index, &(edge, _)) in faces[face].iter().enumerate() {
            if let [(a, a_forward), (b, b_forward)] = uses[edge][..] {
                // Across a seam, the neighbour is the face itself.
                let neighbour = if a == face { b } else { a };
                let disagree = a_forward == b_forward;
                pending.push((neighbour, turn != disagree));
            } else {
                let uses = uses[edge].len();
                let fault = ShellFault::UnpairedEdge { face, index, uses };
                shell.fault.get_or_insert(fault);
            }
        }
    }
    shell
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Edges 0 to 5 join the points 01, 02, 03, 12, 13 and 23.
    const TETRAHEDRON: [&[EdgeUse]; 4] = [
        &[(1, true), (3, false), (0, false)],
        &[(0, true), (4, true), (2, false)],
        &[(3, true), (5, true), (4, false)],
        &[(2, true), (5, false), (1, false)],
    ];

    #[test]
    fn turns_the_face_that_disagrees_with_the_first() {
        assert_eq!(orient_shells(&TETRAHEDRON, 6).turned, [false; 4]);
        let mut faces = TETRAHEDRON;
        faces[2] = &[(4, true), (5, false), (3, false)];
        let found = orient_shells(&faces, 6);
        assert_eq!(found.turned, [false, false, true, false]);
        assert_eq!((found.shells.len(), found.shells[0].fault), (1, None));
    }

    #[test]
    fn names_the_first_edge_of_a_gap() {
        let shell = &orient_shells(&TETRAHEDRON[..3], 6).shells[0];
        let (face, index, uses) = (0, 0, 1);
        let expected = ShellFault::UnpairedEdge { face, index, uses };
        assert_eq!(shell.fault, Some(expected));
        assert!(shell.is_orientable);
    }

    #[test]
    fn tells_a_torus_from_a_klein_bottle() {
        let torus: &[EdgeUse] = &[(0, true), (1, true), (0, false), (1, false)];
        let bottle: &[EdgeUse] = &[(2, true), (3, true), (2, true), (3, false)];
        let shells = orient_shells(&[torus, bottle], 4).shells;
        assert_eq!(shells[0].fault, None);
        assert_eq!(shells[1].fault, Some(ShellFault::NonOrientable));
        assert_eq!(shells[1].faces, [1]);
    }
}
