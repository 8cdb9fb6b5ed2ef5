//! Solid cells as a shape, which can enter any model as a feature.

use std::sync::Arc;

use locule_geometry::{Frame, Point};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cell, Geometry, Selection, Skin, SkinEdge};
use crate::import::{Brep, RawEdge, RawFace, RawSolid};
use crate::shape::Import;
use crate::{CellId, Error, Result, Shape};

fn draft(skin: Skin, first_face: u32) -> RawSolid {
    let edge = |(SkinEdge { span, ends }, id): (SkinEdge, u32)| RawEdge {
        id,
        ends,
        carrier: Some(span),
    };
    let faces = skin
        .shells
        .into_iter()
        .enumerate()
        .flat_map(|(shell, faces)| faces.into_iter().map(move |f| (shell, f)));
    let faces = faces.zip(first_face..).map(|((shell, face), id)| RawFace {
        id,
        shell,
        surface: face.surface,
        reversed: face.reversed,
        edges: face.loops.concat(),
    });
    RawSolid {
        faces: faces.collect(),
        vertices: skin.vertices,
        edges: skin.edges.into_iter().zip(0..).map(edge).collect(),
    }
}

/// The draft of a lump cell by cell. Where the lump touches itself, that keeps the one edge or vertex that all share.
fn unmerged(lump: &Selection, first_face: u32) -> RawSolid {
    let (mut draft, mut places) = (RawSolid::default(), FxHashMap::<CellId, usize>::default());
    for (face, id) in lump.boundary().iter().zip(first_face..) {
        let Geometry::Surface(surface) = face.geometry() else {
            continue;
        };
        let (reversed, mut edges) = (
            face.sides()[0].is_some_and(|solid| lump.contains(solid)),
            Vec::new(),
        );
        for (edge, forward) in face.loops().concat() {
            let Geometry::Curve(span) = edge.geometry() else {
                continue;
            };
            if !places.contains_key(&edge.id()) {
                let ends = edge.boundary();
                let ends =
                    [ends.first(), ends.last()].map(|end| end.map(|end| (end.id(), end.point())));
                let ends = match ends {
                    [Some(from), Some(to)] => [from, to].map(|(id, point)| {
                        *places
                            .entry(id)
                            .or_insert_with(|| pushed(&mut draft.vertices, point))
                    }),
                    _ => [pushed(&mut draft.vertices, span.tip(true)); 2],
                };
                let id = draft.edges.len() as u32;
                places.insert(
                    edge.id(),
                    pushed(
                        &mut draft.edges,
                        RawEdge {
                            id,
                            ends,
                            carrier: Some(span.clone()),
                        },
                    ),
                );
            }
            edges.push((places[&edge.id()], forward != reversed));
        }
        if reversed {
            edges.reverse();
        }
        draft.faces.push(RawFace {
            id,
            shell: 0,
            surface: surface.clone(),
            reversed,
            edges,
        });
    }
    draft
}

fn pushed<T>(items: &mut Vec<T>, item: T) -> usize {
    items.push(item);
    items.len() - 1
}

fn touches_itself(lump: &Selection, skin: &Skin) -> bool {
    let mut edges: Vec<CellId> = lump
        .boundary()
        .iter()
        .flat_map(Cell::boundary)
        .filter(|cell| cell.dim() == 1)
        .map(Cell::id)
        .collect();
    edges.sort_unstable();
    let places: FxHashSet<[u64; 3]> = skin
        .vertices
        .iter()
        .map(|point| [0, 1, 2].map(|axis| point[axis].to_bits()))
        .collect();
    edges.windows(3).any(|three| three[0] == three[2]) || places.len() < skin.vertices.len()
}

impl Selection<'_> {
    /// A copy of the union of its solids, in their place. The faces are `face_0` and so on.
    pub fn to_shape(&self) -> Result<Shape> {
        let (mut solids, mut count) = (Vec::new(), 0);
        for lump in self.clone().of_dim(3).lumps() {
            let skin = Skin::of(&lump);
            let draft = if touches_itself(&lump, &skin) {
                unmerged(&lump, count)
            } else {
                draft(skin, count)
            };
            count += draft.faces.len() as u32;
            let lone = lump
                .boundary()
                .iter()
                .flat_map(Cell::boundary)
                .filter(|cell| cell.dim() == 0)
                .collect::<Vec<_>>();
            let touches: Vec<Point> = self
                .model
                .select(lone.into_iter().map(Cell::id))?
                .iter()
                .map(Cell::point)
                .collect();
            let brep = Brep::touching(draft, &touches).map_err(|_| Error::Unresolved {
                features: lump
                    .iter()
                    .take(1)
                    .flat_map(|cell| cell.owners())
                    .map(|owner| owner.name().into())
                    .collect(),
                place: lump.bounds().centre(),
                reason: "the cells are too thin to copy",
            })?;
            solids.push((Arc::new(brep), Frame::WORLD));
        }
        Ok(Shape::Imported(
            Import {
                solids,
                ..Import::default()
            }
            .into(),
        ))
    }
}
