//! Solid cells as a shape, which can enter any model as a feature.

use std::sync::Arc;

use locule_geometry::{Frame, Point};

use super::{Cell, Selection, Skin, SkinEdge};
use crate::brep::{Brep, Draft, DraftEdge, DraftFace};
use crate::shape::Import;
use crate::{Error, Result, Shape};

fn draft(skin: Skin, first_face: u32) -> Draft {
    let edge = |(SkinEdge { span, ends }, id): (SkinEdge, u32)| DraftEdge { id, ends, carrier: Some(span) };
    let faces =
        skin.shells.into_iter().enumerate().flat_map(|(shell, faces)| faces.into_iter().map(move |f| (shell, f)));
    let faces = faces.zip(first_face..).map(|((shell, face), id)| DraftFace {
        id,
        shell,
        surface: face.surface,
        reversed: face.reversed,
        edges: face.loops.concat(),
    });
    Draft {
        faces: faces.collect(),
        vertices: skin.vertices,
        edges: skin.edges.into_iter().zip(0..).map(edge).collect(),
    }
}

impl Selection<'_> {
    /// A copy of the union of its solids, in their place. The faces are `face_0` and so on.
    pub fn to_shape(&self) -> Result<Shape> {
        let (mut solids, mut count) = (Vec::new(), 0);
        for lump in self.clone().of_dim(3).lumps() {
            let draft = draft(Skin::of(&lump), count);
            count += draft.faces.len() as u32;
            let lone =
                lump.boundary().iter().flat_map(Cell::boundary).filter(|cell| cell.dim() == 0).collect::<Vec<_>>();
            let touches: Vec<Point> =
                self.model.select(lone.into_iter().map(Cell::id))?.iter().map(Cell::point).collect();
            let brep = Brep::touching(draft, &touches).map_err(|_| Error::Unresolved {
                features: lump.iter().take(1).flat_map(|cell| cell.owners()).map(|owner| owner.name().into()).collect(),
                place: lump.bounds().centre(),
                reason: "the cells are too thin to copy",
            })?;
            solids.push((Arc::new(brep), Frame::WORLD));
        }
        Ok(Shape::Imported(Import { solids, ..Import::default() }.into()))
    }
}
