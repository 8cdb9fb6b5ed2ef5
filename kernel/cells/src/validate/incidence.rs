//! Checks the links between cells.

use locule_geometry::tolerance::MEASURE;

use super::{Check, Verdict, require};
use crate::store::{CellKey, Coedge, Complex, FaceKey, Loop, LoopKey, SolidKey};

fn linked(holds: bool, problem: &'static str) -> Verdict {
    require(holds, Check::Incidence, problem)
}

pub(super) fn links(complex: &Complex, cell: CellKey) -> Verdict {
    let support = complex.support_of(cell);
    linked(
        support
            .iter()
            .all(|element| complex.operands.get(element.operand).is_some()),
        "lies on a feature that is gone",
    )?;
    linked(
        cell.dim() == 3 || (!support.is_empty() && support.is_sorted()),
        "lies on no feature",
    )?;
    match cell {
        CellKey::Vertex(key) => {
            let vertex = &complex.vertices[key];
            let ends_here = |edge| {
                complex.edges.get(edge).map(|edge| {
                    edge.ends
                        .iter()
                        .flatten()
                        .filter(|end| **end == key)
                        .count()
                })
            };
            let listed = |edge| Some(vertex.edges.iter().filter(|other| **other == edge).count());
            linked(
                vertex
                    .edges
                    .iter()
                    .all(|edge| ends_here(*edge) == listed(*edge)),
                "lists an edge that does not end at it",
            )?;
            linked(
                vertex.loops.iter().all(|ring| {
                    complex
                        .loops
                        .get(*ring)
                        .is_some_and(|ring| ring.vertex == Some(key))
                }),
                "lists a loop that it is not",
            )
        }
        CellKey::Edge(key) => {
            let edge = &complex.edges[key];
            let knows = |end| {
                complex
                    .vertices
                    .get(end)
                    .is_some_and(|vertex| vertex.edges.contains(&key))
            };
            linked(
                edge.ends
                    .map_or(edge.span.is_closed(), |ends| ends.into_iter().all(knows)),
                "has an end that does not list it",
            )?;
            edge.fins.iter().try_for_each(|fin| {
                // A long loop is searched from its own side, once.
                let runs_here = |ring: &Loop| {
                    ring.coedges.len() > 64 || ring.coedges.contains(&Coedge::new(key, fin.forward))
                };
                let in_loop = complex
                    .loops
                    .get(fin.loop_key)
                    .is_some_and(|ring| ring.face == fin.face && runs_here(ring));
                linked(
                    in_loop
                        && complex
                            .faces
                            .get(fin.face)
                            .is_some_and(|face| face.surface == fin.surface),
                    "has a fin that no loop runs along",
                )
            })
        }
        CellKey::Face(key) => {
            linked(
                complex.faces[key]
                    .sides
                    .iter()
                    .all(|side| complex.solids.get(side.solid).is_some()),
                "has a side in no solid",
            )?;
            complex
                .loops_of(key)
                .try_for_each(|ring| closes(complex, key, ring))
        }
        CellKey::Solid(key) => linked(
            complex
                .sides_of(key)
                .all(|side| complex.solid_at(side) == key),
            "lists a side of another solid",
        ),
    }
}

fn closes(complex: &Complex, face: FaceKey, key: LoopKey) -> Verdict {
    let ring = &complex.loops[key];
    let lone = ring.vertex.is_some_and(|vertex| {
        complex
            .vertices
            .get(vertex)
            .is_some_and(|vertex| vertex.loops.contains(&key))
    });
    linked(
        ring.face == face && lone == ring.coedges.is_empty(),
        "has a loop that is not its own",
    )?;
    let has_fin = |run: &Coedge| {
        complex.edges.get(run.edge()).is_some_and(|edge| {
            edge.fins
                .iter()
                .any(|fin| (fin.loop_key, fin.forward) == (key, run.forward()))
        })
    };
    linked(
        ring.coedges.iter().all(has_fin),
        "runs along an edge that has no fin for it",
    )?;
    let end = |run: &Coedge, last: bool| {
        complex.edges[run.edge()]
            .ends
            .map(|ends| ends[usize::from(run.forward() == last)])
    };
    let following = ring.coedges.iter().cycle().skip(1);
    linked(
        ring.coedges
            .iter()
            .zip(following)
            .all(|(a, b)| end(a, true) == end(b, false)),
        "has a loop that does not close",
    )
}

pub(super) fn shells(complex: &Complex, cell: CellKey) -> Verdict {
    match cell {
        CellKey::Edge(key) => {
            let edge = &complex.edges[key];
            let closed = (0..edge.fins.len())
                .map(|index| edge.wedge(index))
                .all(|[a, b]| complex.solid_at(a) == complex.solid_at(b));
            require(
                closed,
                Check::Shells,
                "has a wedge between the sides of two solids, so their shells are open",
            )
        }
        CellKey::Solid(key) if key != SolidKey::OUTSIDE => {
            let (stored, volume) = (
                complex.solids[key].volume,
                complex.volume_of(complex.sides_of(key)),
            );
            // Faces that were merged across a gap close up only to within it.
            let leak = |face: FaceKey| {
                let support = &complex.faces[face].support;
                let size = complex.operands[support[0].operand].boundary.faces
                    [support[0].local.index()]
                .bounds
                .diameter();
                complex.tolerance_of(support).max(complex.tolerance()) * size * size
            };
            let slack = complex
                .sides_of(key)
                .map(|side| leak(side.face()))
                .sum::<f64>();
            require(
                complex.solids[key].sides.len() > 0 && volume > -slack,
                Check::Shells,
                "is inside out",
            )?;
            require(
                (stored - volume).abs() <= MEASURE * volume.abs() + slack,
                Check::Shells,
                "does not have the volume that its faces enclose",
            )
        }
        _ => Ok(()),
    }
}
