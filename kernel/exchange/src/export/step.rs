//! Sorts bodies into the products of a STEP file, and names them and their faces.

use std::collections::HashMap;

use locule_cells::CellId;
use locule_cells::raw::{Skin, SkinFace};
use rayon::prelude::*;

use super::{Export, ExportedBody};
use crate::Result;
use crate::step::{Part, Solid, UNDATED, time_stamp};

/// The body as a solid. If it is all from one imported solid, it keeps that one's name.
fn solid(body: &ExportedBody) -> Solid {
    let appearances: Vec<_> = body
        .cells
        .iter()
        .map(|cell| Some(cell.appearance()?.0))
        .collect();
    let first = appearances.iter().flatten().next().copied();
    let is_of_one = appearances
        .iter()
        .flatten()
        .all(|other| first.is_some_and(|first| std::ptr::eq(first, *other)));
    let own_name = first
        .and_then(|first| first.name.clone())
        .filter(|_| body.is_part && is_of_one);
    Solid {
        name: own_name.unwrap_or_else(|| body.name.clone()),
        skin: Skin::coloured(&body.cells),
        colour: first.and_then(|first| first.colour),
    }
}

/// Each imported part is a product. All other bodies are in one, which is called `title`.
fn parts(bodies: &[ExportedBody], title: &str) -> Vec<Part> {
    let solids: Vec<Solid> = bodies.par_iter().map(solid).collect();
    let (mut parts, mut places) = (Vec::new(), HashMap::new());
    for (body, solid) in bodies.iter().zip(solids) {
        let name = if body.is_part { &body.name } else { title };
        let place = *places.entry(name).or_insert(parts.len());
        if place == parts.len() {
            parts.push(Part {
                name: name.into(),
                solids: Vec::new(),
            });
        }
        parts[place].solids.push(solid);
    }
    parts
}

pub(super) fn write(export: &Export, bodies: &[ExportedBody], title: &str) -> Result<Vec<u8>> {
    let stamp = if export.is_dated {
        time_stamp()?
    } else {
        UNDATED.into()
    };
    let mut parts = parts(bodies, title);
    if let ([only], Some(title)) = (&mut parts[..], &export.title) {
        only.name.clone_from(title);
    }
    // The last feature to have a face there made it.
    let name = |face: &SkinFace| {
        let source = export
            .selection
            .model()
            .cell(face.cell)
            .ok()?
            .sources()
            .pop()?;
        Some(match source.title {
            Some(title) => title.to_owned(),
            None => format!("{}.{}", source.feature.name(), source.face),
        })
    };
    let (text, _) = crate::step::write(title, &stamp, &parts, &|face| {
        name(face).unwrap_or_default()
    });
    Ok(text.into())
}

/// A file with no names, colours or date, and the entity id and the largest cell of each face.
pub(super) fn write_unnamed(bodies: &[ExportedBody], title: &str) -> (String, Vec<(u32, CellId)>) {
    let solid = |body: &ExportedBody| Solid {
        name: String::new(),
        skin: Skin::of(&body.cells),
        colour: None,
    };
    let part = Part {
        name: title.into(),
        solids: bodies.iter().map(solid).collect(),
    };
    crate::step::write(title, UNDATED, &[part], &|_| String::new())
}
