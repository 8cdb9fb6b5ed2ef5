//! Makes the edges: has every curve [cut](super::cutter), and puts the pieces into the complex.

use locule_geometry::Bounds;
use locule_geometry::tolerance::ON_SECTION;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ancestors::Ancestors;
use super::brood::Seed;
use super::cutter::{Cutter, Made};
use super::sections::Task;
use super::{Halt, Pass};
use crate::store::{CellKey, Complex, Edge, EdgeKey, OperandKey, VertexKey};
use crate::work::{Filed, map_runs};

/// `edges` without those that repeat an earlier one.
fn without_twins(complex: &Complex, edges: impl Iterator<Item = Edge>) -> Vec<Edge> {
    let mut known: FxHashMap<_, SmallVec<[usize; 2]>> = FxHashMap::default();
    let mut kept: Vec<Edge> = Vec::new();
    for edge in edges {
        let alike = known
            .entry((
                edge.ends.map(|[a, b]| [a.min(b), a.max(b)]),
                edge.support.clone(),
            ))
            .or_default();
        let (point, reach) = (
            edge.span.witness().0,
            ON_SECTION * complex.tolerance_of(&edge.support),
        );
        if alike
            .iter()
            .all(|twin| (kept[*twin].span.closest(&point).1 - point).norm() > reach)
        {
            alike.push(kept.len());
            kept.push(edge);
        }
    }
    kept
}

impl Pass<'_> {
    /// Returns the faces' seeds that are not edges.
    pub(super) fn edges(
        &mut self,
        mut tasks: Vec<Task>,
        touched: &[VertexKey],
        windows: &[Bounds],
    ) -> Result<Vec<Seed>, Halt> {
        let complex = &*self.complex;
        let on = |key: &VertexKey| {
            let key = *key;
            complex.vertices[key]
                .support
                .iter()
                .map(move |element| (element.operand.0, (key, element.local)))
        };
        let vertices = Filed::new(
            map_runs(touched, 1000, |run| run.iter().flat_map(on).collect()),
            complex.operands.capacity(),
        );
        let ancestors = Ancestors::near(complex, windows);
        let cutter = Cutter {
            complex,
            vertices,
            ancestors: &ancestors,
        };
        let fresh: Vec<OperandKey> = tasks
            .iter()
            .map(|task| task.operand)
            .filter(|operand| complex.operands.is_fresh(*operand))
            .collect();
        let made = self.each(&tasks, 24, |task, made| cutter.cut_task(task, made))?;
        let old = if windows.is_empty() {
            Vec::new()
        } else {
            complex.edges_near(windows)
        };
        let recut = self.each(&old, 2000, |key, recut: &mut Vec<(EdgeKey, Made)>| {
            recut.extend(
                Some(cutter.recut(*key, &fresh)?)
                    .filter(|made| !made.edges.is_empty())
                    .map(|made| (*key, made)),
            );
            Ok(())
        })?;
        // What is freed now is used again for the arena.
        drop(cutter);
        tasks.iter_mut().for_each(|task| task.cuts = Vec::new());
        let recut: Vec<(EdgeKey, Made)> = recut.into_iter().flatten().collect();
        self.graze(
            made.iter()
                .chain(recut.iter().map(|recut| &recut.1))
                .flat_map(|made| made.grazed.iter().copied()),
        );
        self.add_edges(made);
        let pieces: Vec<&Edge> = recut.iter().flat_map(|recut| &recut.1.edges).collect();
        let mut seeds = ancestors.lone_vertices(self, touched, &pieces)?;
        let whole = ancestors.whole_surfaces(self, &tasks, &pieces)?;
        self.graze(
            whole
                .iter()
                .filter(|seed| seed.support.len() > 1)
                .flat_map(|seed| &seed.support)
                .map(|patch| patch.operand),
        );
        seeds.extend(whole);
        drop(tasks);

        for &vertex in touched.iter().take_while(|_| !windows.is_empty()) {
            self.open_loops_at(vertex);
        }
        recut
            .into_iter()
            .for_each(|(key, made)| self.replace_edge(key, made.edges));
        self.graze_at_vertices();
        let vertices = &self.complex.vertices;
        let idle = map_runs(touched, 4000, |run| {
            run.iter()
                .copied()
                .filter(|key| vertices[*key].edges.len() < 3)
                .collect::<Vec<_>>()
        });
        idle.into_iter()
            .flatten()
            .for_each(|vertex| self.dissolve(vertex));
        let complex = &*self.complex;
        seeds.retain(|seed| {
            seed.vertex
                .is_none_or(|vertex| complex.vertices.get(vertex).is_some())
        });
        // A face's edge that meets a surface in a point alone may have lost the section that begins there.
        let lone = seeds
            .iter()
            .filter_map(|seed| seed.vertex)
            .map(|vertex| &complex.vertices[vertex]);
        let bordered = lone.filter(|vertex| {
            vertex
                .edges
                .iter()
                .any(|edge| !complex.edges[*edge].fins.is_empty())
        });
        self.doubts
            .extend(bordered.map(|vertex| Bounds::at(vertex.point)));
        Ok(seeds)
    }

    fn add_edges(&mut self, mut made: Vec<Made>) {
        self.doubts
            .extend(made.iter().flat_map(|made| &made.doubts));
        let shared = without_twins(
            self.complex,
            made.iter_mut().flat_map(|made| made.shared.drain(..)),
        );
        let keys = self.complex.edges.append(
            made.into_iter()
                .map(|made| made.edges)
                .chain([shared])
                .collect(),
        );
        let edges = &self.complex.edges;
        let ends = |key: &EdgeKey| {
            let key = *key;
            edges[key]
                .ends
                .into_iter()
                .flatten()
                .map(move |end| (end, key))
        };
        self.complex.vertices.update(
            &map_runs(&keys, 2000, |run| run.iter().flat_map(ends).collect()),
            |vertex, edge| vertex.edges.push(*edge),
        );
        self.loose.extend(keys);
    }

    fn replace_edge(&mut self, key: EdgeKey, mut pieces: Vec<Edge>) {
        if pieces.len() == 1 {
            return self.rewrite_edge(key, pieces.remove(0));
        }
        let id = self.complex.id(CellKey::Edge(key));
        self.remove_edge(key);
        for piece in pieces {
            let piece = self.add_edge(piece);
            self.descend(id, CellKey::Edge(piece));
        }
    }
}
