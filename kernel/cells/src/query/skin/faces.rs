//! Makes the merged faces of a skin, and sorts them into shells.

use locule_geometry::Point;
use locule_geometry::tolerance::ON_SECTION;
use rustc_hash::FxHashMap;

use super::darts::Darts;
use super::{Skin, SkinFace};
use crate::appearance::Colour;
use crate::orientation::EdgeUse;
use crate::store::{CellKey, Complex, SideKey};
use crate::work::{DisjointSets, Groups};

type Loops = Vec<Vec<EdgeUse>>;

struct MeasuredShell {
    /// The index of its first side.
    label: u32,
    /// Positive for the outer shell, and negative for that of a void.
    volume: f64,
    faces: Vec<SkinFace>,
}

/// The shells of `skin`, the outer one first. `edges` has the edge that each dart begins, if any.
pub(super) fn shells(
    skin: &Skin,
    darts: &Darts,
    outer: &[usize],
    edges: &[Option<EdgeUse>],
) -> Vec<Vec<SkinFace>> {
    let Darts { complex, sides, .. } = *darts;
    let Some(first_side) = sides.first() else {
        return Vec::new();
    };
    let origin = complex.faces[first_side.face()].bounds.centre();
    let (face_labels, shell_labels) = label_sides(darts);
    let mut loops = trace_loops(skin, darts, outer, edges, &face_labels);

    let labelled = face_labels.iter().copied().zip(sides.iter().copied());
    let mut shells: FxHashMap<u32, MeasuredShell> = FxHashMap::default();
    for (face, members) in Groups::new(labelled, sides.len()).iter() {
        let label = shell_labels[face as usize];
        let shell = shells.entry(label).or_insert(MeasuredShell {
            label,
            volume: 0.0,
            faces: Vec::new(),
        });
        let share = |side: &SideKey| complex.volume_share(*side, &origin);
        shell.volume += members.iter().map(share).sum::<f64>();
        let loops = loops.remove(&face).unwrap_or_default();
        let colour = darts.colours[face as usize];
        shell
            .faces
            .push(merged_face(skin, complex, members, loops, colour));
    }
    let mut shells: Vec<MeasuredShell> = shells.into_values().collect();
    shells.sort_by(|a, b| b.volume.total_cmp(&a.volume).then(a.label.cmp(&b.label)));
    shells.into_iter().map(|shell| shell.faces).collect()
}

/// For each side, the index of the first side of its merged face, and that of its shell.
fn label_sides(darts: &Darts) -> (Vec<u32>, Vec<u32>) {
    let mut faces = DisjointSets::new(darts.sides.len());
    let mut shells = DisjointSets::new(darts.sides.len());
    for (index, dart) in darts.darts.iter().enumerate() {
        let own = dart.side as u32;
        let neighbour = darts.darts[dart.mate].side as u32;
        shells.join(own, neighbour);
        if darts.is_inner(index) {
            faces.join(own, neighbour);
        }
    }
    (faces.into_labels(), shells.into_labels())
}

/// The loops of each merged face, by its label.
fn trace_loops(
    skin: &Skin,
    darts: &Darts,
    outer: &[usize],
    edges: &[Option<EdgeUse>],
    face_labels: &[u32],
) -> FxHashMap<u32, Loops> {
    let mut loops: FxHashMap<u32, Loops> = FxHashMap::default();
    let mut seen = vec![false; darts.darts.len()];
    for &first in outer {
        let mut cycle = Vec::new();
        let mut dart = first;
        while !seen[dart] {
            seen[dart] = true;
            if let Some(edge) = edges[dart] {
                cycle.push(edge);
            }
            dart = darts.darts[dart].next;
        }
        if cycle.is_empty() {
            continue;
        }
        // Where a hole touches the outline, readers expect two loops on a plane, and one on a
        // curved face.
        let face = face_labels[darts.darts[first].side];
        let of_face = loops.entry(face).or_default();
        if darts.complex.surface(darts.surface_of(first)).is_plane() {
            of_face.extend(simple_loops(skin, cycle));
        } else {
            of_face.push(cycle);
        }
    }
    loops
}

/// Divides `cycle` wherever it comes back to a vertex.
fn simple_loops(skin: &Skin, cycle: Vec<EdgeUse>) -> Loops {
    let tail = |(edge, forward): EdgeUse| skin.edges[edge].ends[usize::from(!forward)];
    let head = |(edge, forward): EdgeUse| skin.edges[edge].ends[usize::from(forward)];
    let mut loops = Vec::new();
    let mut path = Vec::new();
    // The index in `path` of the edge that leaves each vertex.
    let mut leaving = FxHashMap::default();
    for coedge in cycle {
        leaving.insert(tail(coedge), path.len());
        path.push(coedge);
        if let Some(&start) = leaving.get(&head(coedge)) {
            let closed = path.split_off(start);
            for &coedge in &closed {
                leaving.remove(&tail(coedge));
            }
            loops.push(closed);
        }
    }
    loops
}

fn merged_face(
    skin: &Skin,
    complex: &Complex,
    members: &[SideKey],
    loops: Loops,
    colour: Option<Colour>,
) -> SkinFace {
    let mut largest = members[0].face();
    let surface = complex.surface(complex.faces[largest].surface).clone();
    for side in members {
        if complex.area(side.face()) > complex.area(largest) {
            largest = side.face();
        }
    }
    // An apex is inside the merged face if it is a vertex of a member, yet on none of the loops.
    let reach = ON_SECTION * skin.tolerance;
    let mut apexes = surface.apexes().into_vec();
    apexes.retain(|apex| {
        let passes_apex = |&(edge, _): &EdgeUse| {
            let (_, foot) = skin.edges[edge].span.closest(apex);
            (foot - apex).norm() <= reach
        };
        let has_vertex = |side: &SideKey| has_vertex_at(complex, *side, apex, reach);
        members.iter().any(has_vertex) && !loops.iter().flatten().any(passes_apex)
    });
    SkinFace {
        surface,
        reversed: members[0].is_front(),
        loops,
        apexes,
        colour,
        cell: complex.id(CellKey::Face(largest)),
    }
}

/// Whether the face of `side` has a vertex within `reach` of `point`.
fn has_vertex_at(complex: &Complex, side: SideKey, point: &Point, reach: f64) -> bool {
    let is_at_point = |cell: CellKey| match cell {
        CellKey::Vertex(key) => (complex.vertices[key].point - point).norm() <= reach,
        _ => false,
    };
    let mut boundary = complex.below(CellKey::Face(side.face())).into_iter();
    boundary.any(|cell| is_at_point(cell) || complex.below(cell).into_iter().any(is_at_point))
}
