//! The boundary of some solids as a conventional kernel holds it: manifold, with its faces and edges merged.
//!
//! It is worked out on *darts*, the uses of edges by the faces of the skin as seen from outside. Each dart has
//! a *next* in its loop and a *mate*, found by turning about the edge through the solids. Where the skin
//! touches itself, that gives each sheet its own edge, and each fan of faces its own vertex.

use locule_geometry::tolerance::ON_SECTION;
use locule_geometry::{Curve, Point, Span, Surface};
use rustc_hash::FxHashMap;

use super::Selection;
use crate::store::{CellKey, Coedge, Complex, SideKey};
use crate::work::{Groups, Sets};

/// An edge of a [`Skin`].
#[derive(Clone, Debug)]
pub struct SkinEdge {
    /// Where it runs.
    pub span: Span,
    /// The vertices at its start and its end, which are one if it is closed.
    pub ends: [usize; 2],
}

/// A face of a [`Skin`].
#[derive(Clone, Debug)]
pub struct SkinFace {
    /// What it lies on.
    pub surface: Surface,
    /// Whether the surface's normal points inwards.
    pub reversed: bool,
    /// Its edges, and whether each is run forward. The face is on their left, seen from outside.
    pub loops: Vec<Vec<(usize, bool)>>,
    /// The apexes of its surface that are inside it.
    pub apexes: Vec<Point>,
    /// The largest of the cells that it is made of.
    pub cell: crate::CellId,
}

/// The boundary of one lump.
#[derive(Clone, Debug, Default)]
pub struct Skin {
    /// The places of its vertices.
    pub vertices: Vec<Point>,
    /// Its edges.
    pub edges: Vec<SkinEdge>,
    /// The faces of the outer shell, and then those of each void.
    pub shells: Vec<Vec<SkinFace>>,
    /// The widest tolerance that holds for any of it.
    pub tolerance: f64,
}

#[derive(Clone, Copy)]
struct Dart {
    /// The place of its side among those of the skin.
    side: usize,
    /// The way that it runs, seen from outside.
    run: Coedge,
    next: usize,
    mate: usize,
}

fn darts(lump: &Selection, sides: &[SideKey]) -> Vec<Dart> {
    let (complex, mut darts, mut places) = (&lump.model.complex, Vec::new(), FxHashMap::default());
    for (place, side) in sides.iter().enumerate() {
        for runs in complex
            .loops_of(side.face())
            .map(|ring| &complex.loops[ring].coedges)
        {
            let (first, step) = (
                darts.len(),
                if side.is_front() {
                    runs.len().saturating_sub(1)
                } else {
                    1
                },
            );
            for (index, run) in runs.iter().enumerate() {
                places.insert((*side, *run), darts.len());
                let run = Coedge::new(run.edge(), run.forward() != side.is_front());
                darts.push(Dart {
                    side: place,
                    run,
                    next: first + (index + step) % runs.len(),
                    mate: 0,
                });
            }
        }
    }
    for dart in &mut darts {
        // A dart and its mate run opposite ways, and so does each side that is met from its far side.
        let (mut side, edge) = (sides[dart.side], dart.run.edge());
        dart.mate = loop {
            let met = complex.side_across(
                side,
                Coedge::new(edge, dart.run.forward() != side.is_front()),
            );
            match places.get(&(met, Coedge::new(edge, dart.run.forward() == met.is_front()))) {
                Some(mate) => break *mate,
                None => side = met.opposite(),
            }
        };
    }
    // Turning through the air joins the material across the edge. That is chosen where it lets a face run on.
    let kind = |dart: &Dart| {
        (
            complex.faces[sides[dart.side].face()].surface,
            sides[dart.side].is_front(),
        )
    };
    let mut by_edge: Vec<usize> = (0..darts.len())
        .filter(|dart| complex.edges[darts[*dart].run.edge()].fins.len() > 3)
        .collect();
    by_edge.sort_by_key(|dart| darts[*dart].run);
    let crowded: Vec<[usize; 4]> = by_edge
        .chunk_by(|a, b| darts[*a].run.edge() == darts[*b].run.edge())
        .filter_map(|four| four.try_into().ok())
        .collect();
    for [a, b, ..] in crowded {
        let (first, second) = (darts[a].mate, darts[b].mate);
        if kind(&darts[a]) == kind(&darts[second]) || kind(&darts[b]) == kind(&darts[first]) {
            (
                darts[a].mate,
                darts[second].mate,
                darts[b].mate,
                darts[first].mate,
            ) = (second, a, first, b);
        }
    }
    darts
}

/// One span for two that follow each other on one curve, if they do.
fn continued(
    first: &Span,
    forward: bool,
    (second, way): (&Span, bool),
    tolerance: f64,
) -> Option<Span> {
    if first.curve.kind() != second.curve.kind()
        || matches!(first.curve, Curve::Series(_)) && first.curve != second.curve
    {
        return None;
    }
    Some(first.joined(second, !forward, forward != way, tolerance))
        .filter(|joined| joined.curve == first.curve)
}

struct Weaver<'a> {
    complex: &'a Complex,
    darts: Vec<Dart>,
    skin: Skin,
    /// For each dart, the vertex of the skin that it leaves, and the edge that it begins.
    vertices: Vec<Option<usize>>,
    edges: Vec<Option<(usize, bool)>>,
    woven: Vec<bool>,
}

impl Weaver<'_> {
    fn span(&self, dart: usize) -> (&Span, bool) {
        (
            &self.complex.edges[self.darts[dart].run.edge()].span,
            self.darts[dart].run.forward(),
        )
    }

    /// Whether a dart and the next are the only edges at the vertex between them, and are on one curve.
    fn runs_on(&self, dart: usize) -> bool {
        let Dart { next, mate, .. } = self.darts[dart];
        let (span, forward) = self.span(dart);
        self.darts[self.darts[next].mate].next == mate
            && next != dart
            && next != mate
            && continued(span, forward, self.span(next), self.skin.tolerance).is_some()
    }

    fn vertex(&mut self, start: usize) -> usize {
        if let Some(vertex) = self.vertices[start] {
            return vertex;
        }
        let (run, vertex, mut dart) = (self.darts[start].run, self.skin.vertices.len(), start);
        let edge = &self.complex.edges[run.edge()];
        let end = edge
            .ends
            .map(|ends| self.complex.vertices[ends[usize::from(!run.forward())]].point);
        self.skin
            .vertices
            .push(end.unwrap_or_else(|| edge.span.tip(true)));
        while self.vertices[dart].replace(vertex).is_none() {
            dart = self.darts[self.darts[dart].mate].next;
        }
        vertex
    }

    /// Makes the edge that begins with `first` and goes on for as long as its curve does.
    fn weave(&mut self, first: usize) {
        let ((span, forward), mut last) = (self.span(first), first);
        let mut span = span.clone();
        loop {
            let Dart { next, mate, .. } = self.darts[last];
            (self.woven[last], self.woven[mate]) = (true, true);
            let goes_on = !self.woven[next] && self.runs_on(last);
            let Some(longer) = goes_on
                .then(|| continued(&span, forward, self.span(next), self.skin.tolerance))
                .flatten()
            else {
                break;
            };
            (span, last) = (longer, next);
        }
        let (back, edge) = (self.darts[last].mate, self.skin.edges.len());
        let (from, to) = (self.vertex(first), self.vertex(back));
        (self.edges[first], self.edges[back]) = (Some((edge, forward)), Some((edge, !forward)));
        self.skin.edges.push(SkinEdge {
            span,
            ends: if forward { [from, to] } else { [to, from] },
        });
    }
}

impl Skin {
    /// The skin of solids that are joined across faces.
    pub fn of(lump: &Selection) -> Self {
        let (complex, mut sides) = (&lump.model.complex, lump.outer_sides());
        sides.sort_unstable();
        let mut darts = darts(lump, &sides);
        let kind = |dart: &Dart| {
            (
                complex.faces[sides[dart.side].face()].surface,
                sides[dart.side].is_front(),
            )
        };
        let inner: Vec<bool> = darts
            .iter()
            .map(|dart| kind(dart) == kind(&darts[dart.mate]))
            .collect();
        let (mut faces, mut shells) = (Sets::new(sides.len()), Sets::new(sides.len()));
        for (dart, inner) in darts.iter().zip(&inner) {
            let pair = (dart.side as u32, darts[dart.mate].side as u32);
            shells.join(pair.0, pair.1);
            inner.then(|| faces.join(pair.0, pair.1));
        }
        let kept: Vec<usize> = (0..darts.len()).filter(|dart| !inner[*dart]).collect();
        for &dart in &kept {
            while inner[darts[dart].next] {
                darts[dart].next = darts[darts[darts[dart].next].mate].next;
            }
        }
        let tolerance = |side: &SideKey| complex.tolerance_of(&complex.faces[side.face()].support);
        let skin = Self {
            tolerance: sides.iter().map(tolerance).fold(0.0, f64::max),
            ..Self::default()
        };
        let count = darts.len();
        let mut weaver = Weaver {
            complex,
            darts,
            skin,
            vertices: vec![None; count],
            edges: vec![None; count],
            woven: inner.clone(),
        };
        // Edges begin at true corners. What is left then is closed curves.
        let corners: Vec<usize> = kept
            .iter()
            .filter(|dart| !weaver.runs_on(**dart))
            .map(|dart| weaver.darts[*dart].next)
            .collect();
        for &dart in corners.iter().chain(&kept) {
            if !weaver.woven[dart] {
                weaver.weave(dart);
            }
        }
        let Weaver {
            darts,
            mut skin,
            edges,
            ..
        } = weaver;
        let (faces, shells, mut seen) = (faces.into_labels(), shells.into_labels(), inner);
        let mut loops: FxHashMap<u32, Vec<Vec<(usize, bool)>>> = FxHashMap::default();
        for &first in &kept {
            let (mut ring, mut dart) = (Vec::new(), first);
            while !std::mem::replace(&mut seen[dart], true) {
                ring.extend(edges[dart]);
                dart = darts[dart].next;
            }
            // Where a hole touches the outline, readers expect two loops on a plane, and one on a round face.
            let flat = complex
                .surface(complex.faces[sides[darts[first].side].face()].surface)
                .is_plane();
            let rings = if flat || ring.is_empty() {
                skin.simple_loops(ring)
            } else {
                vec![ring]
            };
            loops
                .entry(faces[darts[first].side])
                .or_default()
                .extend(rings);
        }
        let mut found: FxHashMap<u32, (f64, u32, Vec<SkinFace>)> = FxHashMap::default();
        let origin = sides.first().map_or(Point::origin(), |side| {
            complex.faces[side.face()].bounds.centre()
        });
        for (first, members) in Groups::new(
            faces.iter().copied().zip(sides.iter().copied()),
            sides.len(),
        )
        .iter()
        {
            let label = shells[first as usize];
            let shell = found.entry(label).or_insert((0.0, label, Vec::new()));
            shell.0 += members
                .iter()
                .map(|side| complex.volume_share(*side, &origin))
                .sum::<f64>();
            shell
                .2
                .push(skin.face(complex, members, loops.remove(&first).unwrap_or_default()));
        }
        let mut found: Vec<_> = found.into_values().collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        skin.shells = found.into_iter().map(|shell| shell.2).collect();
        skin
    }

    /// `ring`, parted wherever it comes back to a vertex.
    fn simple_loops(&self, ring: Vec<(usize, bool)>) -> Vec<Vec<(usize, bool)>> {
        let (mut loops, mut open, mut starts) = (Vec::new(), Vec::new(), FxHashMap::default());
        let end = |&(edge, forward): &(usize, bool), last: bool| {
            self.edges[edge].ends[usize::from(forward == last)]
        };
        for run in ring {
            starts.insert(end(&run, false), open.len());
            open.push(run);
            if let Some(&start) = starts.get(&end(&run, true)) {
                let closed = open.split_off(start);
                closed
                    .iter()
                    .for_each(|run| _ = starts.remove(&end(run, false)));
                loops.push(closed);
            }
        }
        loops
    }

    fn face(
        &self,
        complex: &Complex,
        members: &[SideKey],
        loops: Vec<Vec<(usize, bool)>>,
    ) -> SkinFace {
        let surface = complex
            .surface(complex.faces[members[0].face()].surface)
            .clone();
        let is_near = |a: &Point, b: &Point| (a - b).norm() <= ON_SECTION * self.tolerance;
        let is_inside = |apex: &Point| {
            let mut ends = members
                .iter()
                .flat_map(|side| complex.below(CellKey::Face(side.face())));
            let holds = |cell: CellKey| is_near(&complex.inner_point(cell), apex);
            ends.any(|cell| {
                if cell.dim() == 0 {
                    holds(cell)
                } else {
                    complex.below(cell).into_iter().any(holds)
                }
            }) && !loops
                .iter()
                .flatten()
                .any(|run| is_near(&self.edges[run.0].span.closest(apex).1, apex))
        };
        let apexes = surface.apexes().into_iter().filter(is_inside).collect();
        let larger = |a: SideKey, b: SideKey| {
            if complex.area(b.face()) > complex.area(a.face()) {
                b
            } else {
                a
            }
        };
        let cell = complex.id(CellKey::Face(
            members.iter().copied().fold(members[0], larger).face(),
        ));
        SkinFace {
            surface,
            reversed: members[0].is_front(),
            loops,
            apexes,
            cell,
        }
    }
}
